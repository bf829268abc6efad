//! Each assignment to some gates that an answer set has, exactly once.
//!
//! Answers that were hard to find get a blocking clause each. Those would slow the searches as
//! they pile up, so the others split the space into cubes, depth first. Nothing is stored but the
//! path to the current cube, which is a list of assumptions. So memory stays flat, and either
//! search can take over at any time.
//!
//! An answer of the native search is the only one in the cube of its decisions, so each of them is
//! flipped in turn. The SAT instance does not tell its decisions. Its answer stays known in its
//! cube, which is searched under a temporary clause against it, and split if it holds another.

use super::answer::AnswerSet;
use super::solver::Solver;
use crate::encode::{ByNode, Circuit, Encoding, Gate, Lit};
use crate::error::Error;
use crate::index::Key;

/// The projection of an enumeration, as gates.
pub(super) struct ProjectedGates {
    /// Reported gates, each node once.
    gates: Vec<Lit>,
    /// Whether each node is a function of those gates.
    is_determined: ByNode<bool>,
    /// How many variables the searches had at its last update, if it is ever updated.
    variables: Option<usize>,
    /// How many of a theory's inputs are among the gates, if all have to be.
    theory_inputs: Option<usize>,
    /// Whether the values of the integer variables belong to it too.
    has_values: bool,
}

impl ProjectedGates {
    pub fn new(gates: &[Lit]) -> ProjectedGates {
        let mut gates: Vec<Lit> = gates.iter().map(|gate| Lit::of_node(gate.node())).collect();
        gates.retain(|gate| gate.constant().is_none());
        gates.sort_unstable();
        gates.dedup();
        ProjectedGates {
            gates,
            is_determined: ByNode::new(),
            variables: Some(0),
            theory_inputs: None,
            has_values: false,
        }
    }

    /// The projection that tells all answer sets apart.
    pub fn inputs(encoding: &Encoding) -> ProjectedGates {
        let gates = encoding.inputs.clone();
        ProjectedGates {
            gates,
            is_determined: ByNode::new(),
            variables: Some(0),
            theory_inputs: Some(0),
            has_values: encoding.integers.tells_values_apart(),
        }
    }

    /// Like [`new`](Self::new), but a search is only split on `pivots`, which include the gates.
    pub fn among(gates: &[Lit], pivots: &[Lit]) -> ProjectedGates {
        let nodes = pivots.iter().map(|pivot| pivot.node());
        let mut is_determined =
            ByNode::from(vec![false; nodes.clone().max().map_or(0, |last| last.position() + 1)]);
        nodes.for_each(|node| is_determined[node] = true);
        ProjectedGates { is_determined, variables: None, ..ProjectedGates::new(gates) }
    }

    /// Takes in the nodes that the circuit has gained.
    fn update(&mut self, circuit: &Circuit) {
        let ProjectedGates { gates, is_determined, has_values, .. } = self;
        let first = is_determined.len();
        is_determined.resize(circuit.len(), false);
        if first == 0 {
            gates.iter().for_each(|gate| is_determined[gate.node()] = true);
        }
        for node in circuit.nodes_since(first) {
            // A search may leave a cost bound false although it holds.
            is_determined[node] |= match circuit.gate(node) {
                (Gate::Input | Gate::CostBound | Gate::Limit, _) => false,
                (Gate::Order, _) => *has_values,
                (_, operands) => operands.iter().all(|operand| is_determined[operand.node()]),
            };
        }
    }

    /// Takes in the inputs that a theory has gained, which it may do in any search.
    #[inline]
    fn follow_theory(&mut self, solver: &mut Solver) {
        let Some(taken) = self.theory_inputs else { return };
        let inputs = solver.portfolio.claim_theory_inputs();
        if taken == inputs.len() {
            return;
        }
        let first = self.gates.len();
        self.gates.extend(&inputs[taken..]);
        self.theory_inputs = Some(inputs.len());
        solver.portfolio.build(|circuit, _| self.update(circuit));
        self.gates[first..].iter().for_each(|gate| self.is_determined[gate.node()] = true);
    }

    /// Whether all answers are the same.
    pub fn is_trivial(&self) -> bool {
        self.gates.is_empty() && !self.has_values
    }
}

/// The other half of a split.
enum Sibling {
    Fresh,
    /// It holds a listed answer, the only one with these literals.
    Known(Vec<Lit>),
    Done,
}

/// One assumption on the way to the current cube.
struct Split {
    lit: Lit,
    sibling: Sibling,
}

/// A step on the path of an enumeration that is handed over.
pub(super) struct Step {
    pub lit: Lit,
    /// Whether the literal's other value is yet to be searched.
    pub is_open: bool,
}

/// What an enumeration has not listed.
pub(super) struct Rest {
    pub path: Vec<Step>,
    /// The literals of each listed answer that the path still covers.
    pub listed: Vec<Vec<Lit>>,
}

/// What the solver's current answer set is to an enumeration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Current {
    Nothing,
    /// The next to be listed.
    Unlisted,
    /// Listed, and yet to be excluded.
    Listed,
}

pub(super) struct Enumeration {
    pub projected: ProjectedGates,
    /// The last assumptions of the scope.
    path: Vec<Split>,
    /// The literals of a listed answer in the current cube.
    known: Option<Vec<Lit>>,
    guard: Option<Lit>,
    /// The literals of each answer that has a blocking clause.
    blocked: Vec<Vec<Lit>>,
    /// The conflicts before the last answer was looked for.
    conflicts: u64,
    current: Current,
    is_exhausted: bool,
    literals: Vec<Lit>,
}

impl Enumeration {
    /// Enumerates within the solver's scope, which the enumeration then has to itself.
    /// `conflicts` is the solver's count before the search for the first answer.
    pub fn new(projected: ProjectedGates, conflicts: u64) -> Enumeration {
        Enumeration {
            projected,
            path: Vec::new(),
            known: None,
            guard: None,
            blocked: Vec::new(),
            conflicts,
            current: Current::Nothing,
            is_exhausted: false,
            literals: Vec::new(),
        }
    }

    /// The same, but the first step lists the answer set that the solver has by then.
    pub fn from_current(projected: ProjectedGates, conflicts: u64) -> Enumeration {
        Enumeration { current: Current::Unlisted, ..Enumeration::new(projected, conflicts) }
    }

    /// Before the first search, goes down a path that another enumeration has left.
    pub fn follow(&mut self, solver: &mut Solver, path: Vec<Step>) {
        for Step { lit, is_open } in path {
            self.descend(solver, lit, if is_open { Sibling::Fresh } else { Sibling::Done });
        }
    }

    /// What is left, if anything. The current answer counts as listed only if it `was_handed_out`.
    pub fn rest(mut self, solver: &mut Solver, was_handed_out: bool) -> Option<Rest> {
        if was_handed_out {
            self.leave_current(solver);
        }
        if self.is_exhausted {
            return None;
        }
        let (mut path, mut listed) = (Vec::new(), self.blocked);
        let within = |path: &[Step], rest: &[Lit]| {
            path.iter().map(|step| step.lit).chain(rest.iter().copied()).collect::<Vec<_>>()
        };
        for Split { lit, sibling } in self.path {
            if let Sibling::Known(known) = &sibling {
                listed.push(within(&path, &[&[!lit], &known[..]].concat()));
            }
            path.push(Step { lit, is_open: !matches!(sibling, Sibling::Done) });
        }
        listed.extend(self.known.map(|known| within(&path, &known)));
        Some(Rest { path, listed })
    }

    /// Whether it is known, without search, that no answer is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted || (self.current == Current::Listed && self.projected.is_trivial())
    }

    #[inline]
    pub fn next_answer(&mut self, solver: &mut Solver) -> Result<Option<AnswerSet>, Error> {
        let is_found = self.advance(solver)?;
        if is_found { solver.answer_set().map(Some) } else { Ok(None) }
    }

    /// Makes the solver find the next answer set. Returns false if there is none.
    #[inline]
    pub fn advance(&mut self, solver: &mut Solver) -> Result<bool, Error> {
        if self.current == Current::Unlisted {
            self.list_current(solver);
            return Ok(true);
        }
        self.leave_current(solver);
        self.conflicts = solver.statistics.conflicts;
        while !self.is_exhausted {
            self.literals.clear();
            self.literals.extend(self.known.iter().flatten().map(|&lit| !lit));
            let differs = self.known.as_ref().map(|_| &self.literals[..]);
            let is_found = match differs {
                Some([]) => false,
                _ => solver.exists(&[], differs)?,
            };
            if is_found {
                self.list_current(solver);
                return Ok(true);
            }
            self.turn_to_sibling(solver);
        }
        Ok(false)
    }

    #[inline]
    fn list_current(&mut self, solver: &mut Solver) {
        self.current = Current::Listed;
        self.projected.follow_theory(solver);
    }

    #[inline]
    fn leave_current(&mut self, solver: &mut Solver) {
        self.is_exhausted = self.is_exhausted();
        if self.current == Current::Listed && !self.is_exhausted {
            self.exclude(solver);
        }
        self.current = Current::Nothing;
    }

    /// Rules out the current answer.
    #[inline]
    fn exclude(&mut self, solver: &mut Solver) {
        let variables = solver.statistics.variables;
        if self.projected.variables.is_some_and(|before| before < variables) {
            self.projected.variables = Some(variables);
            solver.portfolio.build(|circuit, _| self.projected.update(circuit));
        }
        let ProjectedGates { gates, is_determined, has_values, .. } = &self.projected;
        let matters = |lit: Lit| is_determined.get(lit.node()) == Some(&true);
        self.literals.clear();
        let has_decisions = solver.decision_literals(matters, &mut self.literals);
        if !has_decisions {
            self.literals.extend(gates.iter().map(|&gate| gate.is(solver.holds(gate))));
        }
        if *has_values {
            // The search gives no values to the gates that are only assumed, so no clause may hold them.
            solver.portfolio.value_literals(has_decisions.then_some(matters), &mut self.literals);
            return self.flip_literals(solver);
        }
        if let Some(mut known) = self.known.take() {
            let at = known.iter().position(|&lit| !solver.holds(lit));
            debug_assert!(at.is_some(), "the answer differs from the known one");
            let lit = !known.swap_remove(at.unwrap_or(0));
            self.literals.retain(|&other| other != lit);
            self.descend(solver, lit, Sibling::Known(known));
        }
        let tuning = &solver.portfolio.tuning;
        let is_hard = solver.statistics.conflicts - self.conflicts >= tuning.hard_answer;
        if self.path.is_empty()
            && self.blocked.len() < tuning.blocking_clauses
            && (is_hard || !has_decisions)
        {
            self.block(solver);
        } else if has_decisions {
            self.flip_literals(solver);
        } else {
            self.known = Some(self.literals.clone());
        }
    }

    /// Splits the current cube on each of the literals, which only the current answer has together.
    #[inline]
    fn flip_literals(&mut self, solver: &mut Solver) {
        self.path.extend(self.literals.iter().map(|&lit| Split { lit, sibling: Sibling::Fresh }));
        solver.scope.assume(self.literals.iter().copied());
        self.turn_to_sibling(solver);
    }

    fn block(&mut self, solver: &mut Solver) {
        let guard = *self.guard.get_or_insert_with(|| {
            let guard = solver.portfolio.new_guard();
            solver.scope.assume([guard]);
            guard
        });
        solver.portfolio.require(guard, self.literals.iter().map(|&lit| !lit));
        self.blocked.push(self.literals.clone());
    }

    #[inline]
    fn descend(&mut self, solver: &mut Solver, lit: Lit, sibling: Sibling) {
        self.path.push(Split { lit, sibling });
        solver.scope.assume([lit]);
    }

    /// Leaves the current cube for the nearest that is still open, or else ends the enumeration.
    #[inline]
    fn turn_to_sibling(&mut self, solver: &mut Solver) {
        while let Some(Split { lit, sibling }) = self.path.pop() {
            solver.scope.retract(solver.scope.depth() - 1);
            self.known = match sibling {
                Sibling::Done => continue,
                Sibling::Fresh => None,
                Sibling::Known(known) => Some(known),
            };
            return self.descend(solver, !lit, Sibling::Done);
        }
        self.is_exhausted = true;
    }
}
