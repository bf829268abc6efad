//! Minimality blocks: the paper's F_i^min, which says that MinCheck(X_i) succeeds.
//!
//! A block names a set f(M) for every candidate M, and requires that it is not a proper subset of
//! M that satisfies the reduct. That is sound for any f. Here f fixes the backdoor atoms and takes
//! the least model L of the Horn rules that remain.
//!
//! Each way to satisfy the block only gets easier as L grows. So `u[a]` need only imply that `a`
//! is in L, and outside cycles it is a plain gate: the block is linear, not the paper's p layers.

use super::acyclic::Order;
use super::circuit::Circuit;
use super::component::{ByAtom, Component, LocalAtom, LocalRule};
use super::literal::Lit;
use crate::structure::strongly_connected;
use crate::table::Table;

/// Requires the block for the subset X_i of the backdoor whose atoms are `kept`.
pub(crate) fn add_block(circuit: &mut Circuit, component: &Component, kept: &ByAtom<bool>) {
    let fixed = fix_atoms(circuit, component, kept);
    let u = fixed.iter().map(|value| value.unwrap_or(Lit::FALSE)).collect();
    let mut block = Block { circuit, component, fixed, u, premises: Vec::new(), body: Vec::new() };
    let live: Vec<LocalRule> = component.rules().filter(|&rule| block.is_live(rule)).collect();
    block.derive_least_model(&live);
    block.require_failure(&live);
}

/// The atoms that f(M) does not derive, each with its value as a function of M.
fn fix_atoms(
    circuit: &mut Circuit,
    component: &Component,
    kept: &ByAtom<bool>,
) -> ByAtom<Option<Lit>> {
    let mut fixed: ByAtom<Option<Lit>> = component.by_atom(None);
    let mut absent = Vec::new();
    let is_normal =
        |rule: &LocalRule| component.heads[*rule].len() == 1 && !component.has_weights(*rule);
    let normal_rules = |atom: LocalAtom| component.deriving[atom].iter().copied().filter(is_normal);
    for atom in component.atoms().filter(|&atom| component.in_backdoor[atom]) {
        // The paper has true and false here. These agree with it whenever MinCheck(X_i) fails,
        // and also bite when X_i is not inside M, or when M forces an atom outside X_i.
        let value = if kept[atom] {
            component.truth[atom]
        } else {
            let facts = normal_rules(atom).filter(|&rule| component.premises[rule].is_empty());
            let bodies: Vec<Lit> =
                facts.map(|r| circuit.and(component.conditions[r].iter().copied())).collect();
            circuit.or(bodies)
        };
        fixed[atom] = Some(value);
        absent.extend((!kept[atom]).then_some(atom));
    }
    // `y ← w` with y absent forbids w. Then w need not serve as a premise, which takes the cycles
    // out of a saturation encoding.
    while let Some(atom) = absent.pop() {
        for rule in normal_rules(atom).filter(|&rule| component.conditions[rule].is_empty()) {
            if let [premise] = component.premises[rule]
                && fixed[premise].is_none()
                && fixed[atom] == Some(Lit::FALSE)
            {
                fixed[premise] = Some(Lit::FALSE);
                absent.push(premise);
            }
        }
    }
    fixed
}

struct Block<'a> {
    circuit: &'a mut Circuit,
    component: &'a Component<'a>,
    fixed: ByAtom<Option<Lit>>,
    /// The paper's u[a], which implies that `a` is in f(M).
    u: ByAtom<Lit>,
    premises: Vec<Lit>,
    body: Vec<Lit>,
}

impl Block<'_> {
    fn is_live(&self, rule: LocalRule) -> bool {
        let has = |atoms: &[LocalAtom], value| atoms.iter().any(|&a| self.fixed[a] == Some(value));
        let blocked =
            !self.component.has_weights(rule) && has(&self.component.premises[rule], Lit::FALSE);
        !blocked && !has(&self.component.heads[rule], Lit::TRUE)
    }

    /// The head atom that is not fixed. The backdoor leaves at most one.
    fn target(&self, rule: LocalRule) -> Option<LocalAtom> {
        self.component.heads[rule].iter().copied().find(|&a| self.fixed[a].is_none())
    }

    /// The rule applies in f(M) and no fixed head atom satisfies it. A premise counts only where
    /// `in_time` holds for it.
    fn fires(
        &mut self,
        rule: LocalRule,
        mut in_time: impl FnMut(&mut Circuit, LocalAtom) -> Lit,
    ) -> Lit {
        self.premises.clear();
        self.body.clear();
        for &atom in &self.component.premises[rule] {
            let (derived, in_time) = (self.u[atom], in_time(self.circuit, atom));
            if self.component.has_weights(rule) {
                self.premises.push(self.circuit.and([derived, in_time]));
            } else {
                self.premises.extend([derived, in_time]);
            }
        }
        self.component.gather_body(self.circuit, rule, &self.premises, &mut self.body);
        let heads = self.component.heads[rule].iter();
        self.body.extend(heads.filter_map(|&atom| self.fixed[atom]).map(|value| !value));
        self.circuit.and(self.body.iter().copied())
    }

    /// The paper's F^lm.
    fn derive_least_model(&mut self, live: &[LocalRule]) {
        let component = self.component;
        let targets: Vec<(LocalAtom, LocalRule)> =
            live.iter().filter_map(|&r| Some((self.target(r)?, r))).collect();
        let deriving = Table::grouped(component.len(), targets.iter().copied());
        let arcs = targets
            .iter()
            .flat_map(|&(atom, r)| component.premises[r].iter().map(move |&p| (atom, p)));
        let graph = Table::grouped(component.len(), arcs);
        let mut vertex: ByAtom<Option<u32>> = component.by_atom(None);
        let mut supports = Vec::new();
        for members in strongly_connected(&graph).rows() {
            let first = members[0];
            if members.len() > 1 || graph[first].contains(&first) {
                members.iter().zip(0..).for_each(|(&atom, at)| vertex[atom] = Some(at));
                self.derive_in_order(members, &deriving, &vertex);
                members.iter().for_each(|&atom| vertex[atom] = None);
            } else if self.fixed[first].is_none() {
                supports.clear();
                supports
                    .extend(deriving[first].iter().map(|&rule| self.fires(rule, |_, _| Lit::TRUE)));
                self.u[first] = self.circuit.or(supports.iter().copied());
            }
        }
    }

    /// On a cycle, each derived atom needs a rule whose premises come earlier in some order.
    fn derive_in_order(
        &mut self,
        members: &[LocalAtom],
        deriving: &Table<LocalRule, LocalAtom>,
        vertex: &ByAtom<Option<u32>>,
    ) {
        for &atom in members {
            // Without a backdoor, the block says that M is its own least model.
            self.u[atom] = if self.component.k == 0 {
                self.component.truth[atom]
            } else {
                self.circuit.input()
            };
        }
        let (mut order, mut clause) = (Order::default(), Vec::new());
        for (&atom, to) in members.iter().zip(0..) {
            clause.push(!self.u[atom]);
            for &rule in &deriving[atom] {
                clause.push(self.fires(rule, |circuit, premise| {
                    vertex[premise].map_or(Lit::TRUE, |from| order.arc(circuit, from, to))
                }));
            }
            self.circuit.require(clause.drain(..));
        }
        order.require_acyclic(self.circuit);
    }

    /// MinCheck's conditions: (a) L violates a constraint, (b) L leaves M, or (c) f(M) is all of M.
    /// With (a) in this form, (d) adds nothing.
    fn require_failure(&mut self, live: &[LocalRule]) {
        let mut clause = Vec::new();
        for &rule in live {
            let outside = match self.target(rule) {
                None => Lit::TRUE,
                // M satisfies a normal rule, so L can only leave M through a disjunctive one.
                Some(atom) if self.component.heads[rule].len() > 1 => !self.component.truth[atom],
                Some(_) => Lit::FALSE,
            };
            if outside != Lit::FALSE {
                let fires = self.fires(rule, |_, _| Lit::TRUE);
                clause.push(self.circuit.and([fires, outside]));
            }
        }
        let pairs = || self.component.truth.iter().zip(&self.u);
        if !pairs().any(|pair| pair == (&Lit::TRUE, &Lit::FALSE)) {
            let covered: Vec<Lit> = pairs().map(|(&v, &u)| self.circuit.or([!v, u])).collect();
            clause.push(self.circuit.and(covered));
        }
        self.circuit.require(clause);
    }
}
