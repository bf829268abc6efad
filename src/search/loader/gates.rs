//! Turns the gates of a circuit into the native search's variables and clauses, on demand.
//!
//! A gate gets a variable when it is first used, and both directions of its definition, so that a
//! model gives it its true value. Only a cost bound that is merely assumed gets one direction. A
//! gate that is required before that becomes a constant, and a conjunction that one clause alone
//! negates gets no variable.

use super::sums::Bound;
use crate::encode::{Assignment, ByNode, Circuit, Gate, Lit};
use crate::native::{self, Link, Search, SumId, Var};
use crate::program::Statement;
use crate::search::heuristic::DomainHeuristic;
use crate::search::request::{Meter, Stopped};
use hashbrown::HashSet;
use index_vec::IndexVec;
use std::collections::BTreeMap;

/// Up to this many terms, the clauses of a threshold take less room than a sum.
const FEW_TERMS: usize = 4;

/// The bytes that the search sets aside for a variable, and for a literal of a clause.
const VARIABLE_BYTES: usize = 90;
const LITERAL_BYTES: usize = 10;

/// The thresholds on some terms, in one direction.
#[derive(Default)]
pub(super) struct Counter {
    /// Present unless clauses have done the job.
    pub sum: Option<SumId>,
    /// Those that have no clauses of their own.
    pub thresholds: Vec<Lit>,
}

/// The native literal of each node that is in use.
pub(super) struct Literals(ByNode<native::Lit>);

impl Literals {
    #[inline]
    pub fn get(&self, lit: Lit) -> Option<native::Lit> {
        let own = self.0.get(lit.node()).filter(|&&own| own != native::Lit::NONE)?;
        Some(own.is(!lit.is_negated()))
    }

    fn set(&mut self, lit: Lit, own: native::Lit) {
        self.0[lit.node()] = own.is(!lit.is_negated());
    }
}

pub(in crate::search) struct Loader {
    pub search: Search,
    /// Has the values of the nodes that are constants, and room for all others.
    pub assignment: Assignment,
    pub(super) literals: Literals,
    /// The node of each variable.
    nodes: IndexVec<Var, Lit>,
    /// The nodes that are tried as true first.
    phases: ByNode<bool>,
    /// Literals that have yet to imply their definition.
    undefined: Vec<Lit>,
    /// Thresholds that wait for [`finish`](Self::finish).
    pub(super) thresholds: Vec<Lit>,
    /// Those that it has sorted, and not added yet. The first to add is the last.
    pub(super) bounds: Vec<Bound>,
    /// The assumed cost bounds whose negation implies nothing.
    switches: HashSet<Lit>,
    /// For a node of terms, or for the negated terms.
    pub(super) counters: BTreeMap<Lit, Counter>,
    clause: Vec<native::Lit>,
    disjuncts: Vec<Lit>,
}

impl Loader {
    pub fn new(search: Search) -> Loader {
        Loader {
            search,
            assignment: Assignment::default(),
            literals: Literals(vec![native::Lit::TRUE].into()),
            nodes: vec![Lit::TRUE].into(),
            phases: ByNode::new(),
            undefined: Vec::new(),
            thresholds: Vec::new(),
            bounds: Vec::new(),
            switches: HashSet::new(),
            counters: BTreeMap::new(),
            clause: Vec::new(),
            disjuncts: Vec::new(),
        }
    }

    /// Makes room for the circuit's nodes.
    pub fn grow(&mut self, circuit: &Circuit) {
        self.literals.0.resize(circuit.len(), native::Lit::NONE);
        self.phases.resize(circuit.len(), false);
        self.assignment.grow(circuit.len());
    }

    /// Makes room for all that the circuit may come to.
    pub fn reserve(&mut self, circuit: &Circuit, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        // The clauses of a gate have each operand twice, and those of a short sum far more often.
        let literals = 2 * circuit.literal_count() + 6 * circuit.term_count();
        meter.reserve(VARIABLE_BYTES * circuit.len() + LITERAL_BYTES * literals)?;
        self.search.reserve(circuit.len(), literals);
        self.nodes.reserve(circuit.len());
        Ok(())
    }

    /// Has a literal that is not in use yet tried first.
    pub fn set_phase(&mut self, lit: Lit) {
        self.phases[lit.node()] = !lit.is_negated();
    }

    /// Starts again from the first phases, or with everything false.
    pub fn rephase(&mut self, as_at_first: bool) {
        self.search.rephase(|var| as_at_first && self.phases[self.nodes[var].node()]);
    }

    #[inline]
    pub fn existing(&self, lit: Lit) -> Option<native::Lit> {
        self.literals.get(lit)
    }

    /// The same, if it is sure to imply `lit`.
    #[inline]
    pub fn assumable(&self, lit: Lit) -> Option<native::Lit> {
        let is_one_sided = !self.switches.is_empty() && self.switches.contains(&!lit);
        if is_one_sided { None } else { self.existing(lit) }
    }

    /// The literal of the circuit that a native one stands for.
    #[inline]
    pub fn meaning(&self, lit: native::Lit) -> Lit {
        self.nodes[lit.var()].is(lit.is_positive())
    }

    /// Brings the assignment up to the search's model, and shows `changed` what has turned true.
    #[inline]
    pub fn read_model(&mut self, mut changed: impl FnMut(Lit)) {
        for &lit in self.search.read_changes() {
            let lit = self.nodes[lit.var()].is(lit.is_positive());
            let is_change = self.assignment.set(lit);
            if is_change {
                changed(lit);
            }
        }
        if self.search.has_integers() {
            self.search.read_values(&mut self.assignment.integers);
        }
    }

    fn bind(&mut self, lit: Lit, var: Var) -> native::Lit {
        debug_assert_eq!(var, self.nodes.next_idx());
        self.nodes.push(lit);
        self.literals.set(lit, var.is(true));
        var.is(true)
    }

    /// The native literal of a gate. Its definition waits for [`finish`](Self::finish).
    #[inline]
    pub fn using(&mut self, circuit: &Circuit, lit: Lit) -> native::Lit {
        let gate = circuit.gate(lit.node()).0;
        match self.existing(lit) {
            Some(existing) if matches!(gate, Gate::Order | Gate::Limit) => {
                self.search.make_decided(existing.var());
                existing
            }
            Some(existing) if gate != Gate::CostBound => existing,
            Some(existing) => {
                if let Some(one) = [lit, !lit].into_iter().find(|l| self.switches.contains(l)) {
                    self.switches.remove(&one);
                    self.search.make_decided(existing.var());
                    self.undefined.push(!one);
                }
                existing
            }
            None => {
                let node = Lit::of_node(lit.node());
                let var = self.search.add_variable(self.phases[lit.node()]);
                if gate != Gate::Input {
                    self.undefined.extend([node, !node]);
                }
                self.bind(node, var).is(!lit.is_negated())
            }
        }
    }

    /// A native literal that implies `lit`.
    pub fn assumption(&mut self, circuit: &Circuit, lit: Lit) -> native::Lit {
        if circuit.gate(lit.node()).0 == Gate::CostBound && self.existing(lit).is_none() {
            self.switches.insert(lit);
            self.undefined.push(lit);
            let var = self.search.add_switch();
            return self.bind(lit, var);
        }
        if matches!(circuit.gate(lit.node()).0, Gate::Order | Gate::Limit)
            && self.existing(lit).is_none()
        {
            let var = self.search.add_switch();
            match (circuit.bound_of(lit), circuit.bound_of(!lit)) {
                (Some(bound), None) => self.search.add_limit(var.is(true), bound),
                (Some(bound), Some(opposite)) => {
                    self.search.add_assumable_bound(var.is(true), bound);
                    self.search.add_assumable_bound(var.is(false), opposite);
                }
                (None, _) => unreachable!("a limit is only assumed to hold"),
            }
            return self.bind(lit, var);
        }
        self.assumable(lit).unwrap_or_else(|| self.using(circuit, lit))
    }

    /// Requires a literal. This should come before any other use of its node.
    pub fn add_fact(&mut self, circuit: &Circuit, fact: Lit) {
        let mut facts = vec![fact];
        while let Some(lit) = facts.pop() {
            if self.existing(lit).is_some() {
                let unit = self.using(circuit, lit);
                self.search.constraints().add_clause([unit]);
                continue;
            }
            self.literals.set(lit, native::Lit::TRUE);
            self.assignment.set(lit);
            match circuit.gate(lit.node()) {
                (Gate::And, operands) if !lit.is_negated() => facts.extend(operands),
                _ => self.undefined.push(lit),
            }
        }
    }

    /// Requires one of the literals.
    #[inline]
    pub fn add_clause(&mut self, circuit: &Circuit, clause: &[Lit]) {
        self.clause.clear();
        for &first in clause {
            let mut next = Some(first);
            while let Some(lit) = next {
                match circuit.gate(lit.node()) {
                    (Gate::And, operands)
                        if lit.is_negated()
                            && !circuit.is_shared(lit.node())
                            && self.existing(lit).is_none() =>
                    {
                        self.disjuncts.extend(operands.iter().map(|&operand| !operand));
                    }
                    _ => {
                        let lit = self.using(circuit, lit);
                        self.clause.push(lit);
                    }
                }
                next = self.disjuncts.pop();
            }
        }
        self.search.constraints().add_clause(self.clause.iter().copied());
    }

    /// Whether the search has all these literals, with their full definitions.
    pub fn has_all(&self, circuit: &Circuit, clause: &[Lit]) -> bool {
        let is_known = |&lit: &Lit| {
            self.existing(lit).is_some()
                && !matches!(
                    circuit.gate(lit.node()).0,
                    Gate::CostBound | Gate::Order | Gate::Limit
                )
        };
        clause.iter().all(is_known)
    }

    /// Requires one of the literals, which the search [has](Self::has_all), and keeps the trail as
    /// far as that allows.
    pub fn add_during_search(&mut self, clause: &[Lit]) {
        self.clause.clear();
        self.clause.extend(clause.iter().filter_map(|&lit| self.literals.get(lit)));
        self.search.add_during_search(&mut self.clause);
    }

    /// Whether no gate in use waits for its definition.
    #[inline]
    pub fn is_finished(&self) -> bool {
        self.undefined.is_empty() && self.thresholds.is_empty() && self.bounds.is_empty()
    }

    /// Has the search stop for a check once these gates have values.
    pub fn check_early(&mut self, circuit: &Circuit, gates: impl Iterator<Item = Lit>) {
        for gate in gates {
            let var = self.using(circuit, gate).var();
            self.search.check_early(var);
        }
    }

    pub fn set_heuristic(&mut self, circuit: &Circuit, heuristic: &DomainHeuristic) {
        let subjects: Vec<_> =
            heuristic.subjects.iter().map(|&gate| self.using(circuit, gate)).collect();
        let translate = |&Statement { subject, modifier, value, priority, condition }| Statement {
            subject,
            modifier,
            value,
            priority,
            condition: self.using(circuit, condition),
        };
        let statements: Vec<_> = heuristic.statements.iter().map(translate).collect();
        self.search.set_heuristic(&subjects, &statements);
    }

    /// Writes the clauses that define the gates in use.
    #[inline]
    pub fn define(&mut self, circuit: &Circuit, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        while let Some(&lit) = self.undefined.last() {
            meter.step(2 * circuit.gate(lit.node()).1.len())?;
            self.undefined.pop();
            let Some(premise) = self.existing(lit) else { continue };
            match circuit.gate(lit.node()) {
                (Gate::And, operands) if !lit.is_negated() => {
                    for &operand in operands {
                        let operand = self.using(circuit, operand);
                        self.search.constraints().add_clause([!premise, operand]);
                    }
                }
                (Gate::Threshold, &[terms]) if circuit.gate(terms.node()).1.len() <= FEW_TERMS => {
                    self.spell_out(circuit, lit, premise);
                }
                (Gate::Threshold | Gate::CostBound, terms) => {
                    self.thresholds.push(lit);
                    // A node of terms has no value, so a constant can say that it was seen.
                    if self.existing(terms[0]).is_none() {
                        self.literals.set(terms[0], native::Lit::TRUE);
                        for &term in circuit.gate(terms[0].node()).1 {
                            self.using(circuit, term);
                        }
                    }
                }
                (gate @ (Gate::Order | Gate::Limit), _) => {
                    let link = if gate == Gate::Order { Link::Equivalent } else { Link::Implies };
                    if let Some(bound) = circuit.bound_of(lit) {
                        self.search.constraints().add_integer_bound(premise, bound, link);
                    }
                }
                _ => circuit.define(lit, |implied| {
                    self.clause.clear();
                    self.clause.push(!premise);
                    for lit in implied {
                        let lit = self.using(circuit, lit);
                        self.clause.push(lit);
                    }
                    self.search.constraints().add_clause(self.clause.iter().copied());
                }),
            }
        }
        Ok(())
    }

    /// Writes a clause for each least set of terms that a threshold cannot do without.
    fn spell_out(&mut self, circuit: &Circuit, lit: Lit, premise: native::Lit) {
        let (node, number) = circuit.threshold_of(lit.node());
        let helpful =
            |(term, weight): (Lit, i64)| (self.using(circuit, term.is(!lit.is_negated())), weight);
        let terms: Vec<_> = circuit.terms_of(node).map(helpful).collect();
        let total: i64 = terms.iter().map(|term| term.1).sum();
        let slack = if lit.is_negated() { number - 1 } else { total - number };
        for set in 0..1u32 << terms.len() {
            let members = terms.iter().zip(0..).filter(|term| set >> term.1 & 1 == 1).map(|t| *t.0);
            let weight: i64 = members.clone().map(|term| term.1).sum();
            if weight > slack && members.clone().all(|term| weight - term.1 <= slack) {
                self.search.constraints().add_clause(members.map(|term| term.0).chain([!premise]));
            }
        }
    }
}
