//! What is left of a formula under an assignment.
//!
//! A constraint is *live* until it is satisfied for good, and a variable is *open* until it has a
//! value. The open variables, the live constraints with their counters, and the paths between
//! underived atoms say all about the models that remain. Each change to them is logged, which
//! serves to undo it, to update a fingerprint, and to find where a component may have split.

mod derivations;
mod head_cycles;
mod paths;
mod propagation;
mod unfounded;

pub(super) use head_cycles::HeadCycles;
pub(super) use unfounded::Unfounded;

use super::fingerprint::Fingerprint;
use super::formula::{ConstraintId, Formula, Kind, Role};
use crate::encode::{ByNode, Lit, Node};
use crate::index::{Key, keys};
use crate::limits::Pace;
use index_vec::IndexVec;
use paths::Paths;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    False,
    True,
    Open,
    /// Without a value, since nothing that is left depends on it.
    Dropped,
}

/// The assignment has no model.
pub(super) struct Conflict;

#[derive(Clone, Copy)]
struct Counters {
    /// The weight that true terms still have to add to reach the bound.
    missing: i64,
    /// The weight that may still turn false.
    slack: i64,
    /// As of the end of the last step. It is empty if the constraint is dead.
    fingerprint: Fingerprint,
    result: Lit,
    open_terms: u32,
    /// The length of the log just after these counters were last saved there.
    saved_at: u32,
    kind: Kind,
    is_live: bool,
}

struct Saved {
    constraint: ConstraintId,
    counters: Counters,
}

/// A point to which the changes can be undone.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    trail: u32,
    log: u32,
    paths: u32,
}

/// A vertex of the graph whose connected parts are the components.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Variable(Node),
    Constraint(ConstraintId),
}

pub(super) struct Residual<'a> {
    pub formula: &'a Formula,
    states: ByNode<State>,
    counters: IndexVec<ConstraintId, Counters>,
    paths: Paths,
    head_cycles: HeadCycles<'a>,
    /// The gates whose value nobody asks for, and that can be dropped with their last use.
    is_droppable: ByNode<bool>,
    trail: Vec<Lit>,
    log: Vec<Saved>,
    /// Where the running or latest step began.
    step: Mark,
    propagated: usize,
    /// The constraints that have died in that step.
    dead: Vec<ConstraintId>,
    /// Rules with one open term.
    unit_rules: Vec<ConstraintId>,
    /// Derivations that have lost a rule, a use or a path.
    loosened: Vec<Node>,
    /// Head cycles without an open term.
    unchecked: Vec<ConstraintId>,
    /// The work done so far, in steps of a few nanoseconds.
    pub ticks: u64,
}

impl<'a> Residual<'a> {
    /// The whole formula, which has yet to be [started](Self::start).
    pub fn new(
        formula: &'a Formula,
        head_cycles: HeadCycles<'a>,
        is_droppable: ByNode<bool>,
    ) -> Residual<'a> {
        let constraints = formula.constraints.iter().zip(formula.terms.rows());
        let counters = constraints.map(|(constraint, terms)| Counters {
            missing: constraint.bound,
            slack: terms.iter().map(|term| term.weight).sum::<i64>() - constraint.bound,
            fingerprint: Fingerprint::EMPTY,
            open_terms: terms.len() as u32,
            saved_at: 0,
            result: constraint.result,
            kind: constraint.kind,
            is_live: true,
        });
        let state = |role: &Role| if *role == Role::Unused { State::Dropped } else { State::Open };
        Residual {
            formula,
            states: formula.roles.iter().map(state).collect(),
            counters: counters.collect(),
            paths: Paths::new(formula.first_derivation, formula.roles.len()),
            head_cycles,
            is_droppable,
            trail: Vec::new(),
            log: Vec::new(),
            step: Mark::default(),
            propagated: 0,
            dead: Vec::new(),
            unit_rules: Vec::new(),
            loosened: Vec::new(),
            unchecked: Vec::new(),
            ticks: 0,
        }
    }

    /// Takes the first step, which is never undone, and returns the fingerprint of all that is left.
    pub async fn start(&mut self) -> Result<Fingerprint, Conflict> {
        let (formula, mut pace) = (self.formula, Pace::default());
        let mut whole = Fingerprint::EMPTY;
        self.open_variables().for_each(|variable| whole ^= Fingerprint::of_variable(variable));
        self.assign(Lit::TRUE)?;
        for constraint in formula.constraints.indices() {
            self.save(constraint);
            self.examine(constraint, None)?;
            pace.step(1).await;
        }
        self.loosened.extend(keys::<Node>(formula.first_derivation.position()..self.states.len()));
        while self.propagate_once()? {
            pace.step(4).await;
        }
        formula.roles.indices().for_each(|variable| self.drop_if_unused(variable));
        Ok(whole ^ self.finish_step())
    }

    /// Takes a step: makes the literals true, and draws the consequences. Returns by what the
    /// fingerprint has changed. After a conflict, only [`undo`](Self::undo) may follow.
    pub fn assume(&mut self, literals: &[Lit]) -> Result<Fingerprint, Conflict> {
        self.step = self.mark();
        self.propagated = self.trail.len();
        self.dead.clear();
        self.unit_rules.clear();
        self.loosened.clear();
        self.unchecked.clear();
        literals.iter().try_for_each(|&lit| self.assign(lit))?;
        while self.propagate_once()? {}
        Ok(self.finish_step())
    }

    fn finish_step(&mut self) -> Fingerprint {
        self.drop_unused_gates();
        let mut change = Fingerprint::EMPTY;
        for lit in &self.trail[self.step.trail as usize..] {
            change ^= Fingerprint::of_variable(lit.node());
        }
        for Saved { constraint, counters } in &self.log[self.step.log as usize..] {
            let fingerprint = self.current_fingerprint(*constraint);
            change ^= counters.fingerprint ^ fingerprint;
            self.counters[*constraint].fingerprint = fingerprint;
        }
        for path in self.paths.changed_since(self.step.paths) {
            change ^= Fingerprint::of_path(path.from, path.to);
        }
        self.ticks += 8 + 2 * (self.log.len() - self.step.log as usize) as u64;
        change
    }

    /// Which of a constraint's terms are open need not be part of this, since their variables are
    /// in the same component.
    #[inline]
    fn current_fingerprint(&self, constraint: ConstraintId) -> Fingerprint {
        let Counters { missing, kind, result, is_live, .. } = self.counters[constraint];
        match kind {
            _ if !is_live => Fingerprint::EMPTY,
            Kind::Sum | Kind::Rule => {
                let result = self.states[result.node()];
                Fingerprint::of_constraint(constraint, (missing as u64) << 2 | result as u64)
            }
            Kind::HeadCycle => {
                let terms = self.formula.terms[constraint].iter().zip(1..);
                let held = terms.filter(|(term, _)| self.value(term.lit) == Some(true));
                held.fold(Fingerprint::of_constraint(constraint, 0), |all, (_, place)| {
                    all ^ Fingerprint::of_constraint(constraint, place)
                })
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len() as u32,
            log: self.log.len() as u32,
            paths: self.paths.mark(),
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for lit in self.trail.drain(mark.trail as usize..) {
            self.states[lit.node()] = State::Open;
        }
        for saved in self.log.drain(mark.log as usize..).rev() {
            self.counters[saved.constraint] = saved.counters;
        }
        self.paths.undo(mark.paths);
    }

    /// The literals that have turned true since a mark.
    pub fn assigned_since(&self, mark: Mark) -> impl Iterator<Item = Lit> {
        let trail = self.trail[mark.trail as usize..].iter().copied();
        trail.filter(|lit| self.states[lit.node()] != State::Dropped)
    }

    #[inline]
    pub fn is_open(&self, variable: Node) -> bool {
        self.states[variable] == State::Open
    }

    #[inline]
    pub fn is_live(&self, constraint: ConstraintId) -> bool {
        self.counters[constraint].is_live
    }

    pub fn open_variables(&self) -> impl Iterator<Item = Node> {
        self.states.indices().filter(|&variable| self.is_open(variable))
    }

    /// The most states that the counters of a live constraint can take.
    pub fn states_of(&self, constraint: ConstraintId) -> u64 {
        let Counters { missing, slack, kind, open_terms, .. } = self.counters[constraint];
        match kind {
            Kind::Sum | Kind::Rule => missing.min(slack + 1).max(2) as u64,
            Kind::HeadCycle => 1 << open_terms.min(63),
        }
    }

    #[inline]
    fn value(&self, lit: Lit) -> Option<bool> {
        match self.states[lit.node()] {
            State::False => Some(lit.is_negated()),
            State::True => Some(!lit.is_negated()),
            State::Open | State::Dropped => None,
        }
    }

    /// An item's part in the fingerprint of its component. A path belongs to its end.
    #[inline]
    pub fn fingerprint(&self, item: Item) -> Fingerprint {
        match item {
            Item::Constraint(constraint) => self.counters[constraint].fingerprint,
            Item::Variable(to) => {
                let paths =
                    self.paths.sources(to).iter().map(|&from| Fingerprint::of_path(from, to));
                paths.fold(Fingerprint::of_variable(to), |all, path| all ^ path)
            }
        }
    }

    /// Visits the items next to one, and returns how many candidates there were.
    #[inline(always)]
    pub fn for_each_neighbour(&self, item: Item, mut visit: impl FnMut(Item)) -> usize {
        match item {
            Item::Constraint(constraint) => {
                let terms = &self.formula.terms[constraint];
                for variable in terms.iter().map(|term| term.lit.node()) {
                    if self.is_open(variable) {
                        visit(Item::Variable(variable));
                    }
                }
                let result = self.counters[constraint].result.node();
                if self.is_open(result) {
                    visit(Item::Variable(result));
                }
                terms.len()
            }
            Item::Variable(variable) => {
                let occurrences = &self.formula.occurrences[variable];
                for occurrence in occurrences {
                    if self.is_live(occurrence.constraint) {
                        visit(Item::Constraint(occurrence.constraint));
                    }
                }
                if self.formula.is_derivation(variable) {
                    let ends =
                        self.paths.sources(variable).iter().chain(self.paths.targets(variable));
                    ends.for_each(|&other| visit(Item::Variable(other)));
                }
                occurrences.len()
            }
        }
    }

    /// Visits the items that have lost a neighbour in the latest step. If that step has split a
    /// component, each part has one of them.
    #[inline]
    pub fn for_each_exposed(&self, mut visit: impl FnMut(Item)) {
        for &Saved { constraint, .. } in &self.log[self.step.log as usize..] {
            if self.is_live(constraint) {
                visit(Item::Constraint(constraint));
            } else {
                self.for_each_neighbour(Item::Constraint(constraint), &mut visit);
            }
        }
        let ends = self.paths.changed_since(self.step.paths).flat_map(|path| [path.from, path.to]);
        ends.filter(|&end| self.is_open(end)).for_each(|end| visit(Item::Variable(end)));
    }
}
