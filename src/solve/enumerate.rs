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

use super::call::Call;
use crate::encode::{ByNode, Circuit, Gate, Lit};
use crate::error::Error;
use crate::index::Key;
use std::mem::replace;

/// What tells answers apart.
pub(super) struct Distinction {
    /// Reported gates, each node once.
    gates: Vec<Lit>,
    /// Whether each node is a function of those gates.
    is_determined: ByNode<bool>,
    /// How many variables the searches had at its last update, if it is ever updated.
    variables: Option<usize>,
}

impl Distinction {
    pub fn new(gates: &[Lit]) -> Distinction {
        let mut gates: Vec<Lit> = gates.iter().map(|gate| Lit::of_node(gate.node())).collect();
        gates.retain(|gate| gate.constant().is_none());
        gates.sort_unstable();
        gates.dedup();
        Distinction { gates, is_determined: ByNode::new(), variables: Some(0) }
    }

    /// Like [`new`](Self::new), but a search is only split on `pivots`, which include the gates.
    pub fn among(gates: &[Lit], pivots: &[Lit]) -> Distinction {
        let nodes = pivots.iter().map(|pivot| pivot.node());
        let mut is_determined =
            ByNode::from(vec![false; nodes.clone().max().map_or(0, |last| last.position() + 1)]);
        nodes.for_each(|node| is_determined[node] = true);
        Distinction { is_determined, variables: None, ..Distinction::new(gates) }
    }

    /// Takes in the nodes that the circuit has gained.
    fn update(&mut self, circuit: &Circuit) {
        let Distinction { gates, is_determined, .. } = self;
        let first = is_determined.len();
        is_determined.resize(circuit.len(), false);
        gates.iter().filter(|_| first == 0).for_each(|gate| is_determined[gate.node()] = true);
        for node in circuit.nodes_since(first) {
            // A search may leave a cost bound false although it holds.
            is_determined[node] |= match circuit.gate(node) {
                (Gate::Input | Gate::CostBound, _) => false,
                (_, operands) => operands.iter().all(|operand| is_determined[operand.node()]),
            };
        }
    }

    /// Whether all answers are the same.
    pub fn is_trivial(&self) -> bool {
        self.gates.is_empty()
    }
}

/// The other half of a split.
enum Sibling {
    Fresh,
    /// It holds a listed answer, the only one with these literals.
    Known(Vec<Lit>),
    Done,
}

/// Literals, each with whether its other value is yet to be searched.
pub(super) type Path = Vec<(Lit, bool)>;

pub(super) struct Enumeration {
    pub distinction: Distinction,
    /// The last assumptions of the scope.
    path: Vec<(Lit, Sibling)>,
    /// The literals of a listed answer in the current cube.
    known: Option<Vec<Lit>>,
    guard: Option<Lit>,
    /// The literals of each answer that has a blocking clause.
    blocked: Vec<Vec<Lit>>,
    /// The conflicts before the last answer was looked for.
    conflicts: u64,
    /// Whether the call's current answer set is a listed one that is yet to be excluded.
    has_answer: bool,
    is_exhausted: bool,
    literals: Vec<Lit>,
}

impl Enumeration {
    /// Enumerates within the call's scope, which it then has to itself. With `has_answer`, the
    /// call's current answer set counts as the first.
    pub fn new(distinction: Distinction, has_answer: bool, conflicts: u64) -> Enumeration {
        Enumeration {
            distinction,
            path: Vec::new(),
            known: None,
            guard: None,
            blocked: Vec::new(),
            conflicts,
            has_answer,
            is_exhausted: false,
            literals: Vec::new(),
        }
    }

    /// Before the first search, goes down a path that another enumeration has left.
    pub fn follow(&mut self, call: &mut Call<'_>, path: Path) {
        for (lit, is_open) in path {
            self.path.push((lit, if is_open { Sibling::Fresh } else { Sibling::Done }));
            call.scope.assume([lit]);
        }
    }

    /// The path that is left, if any, and the literals of the listed answers that it still covers.
    /// The current answer counts as one of them if it `is_listed`.
    pub fn rest(mut self, call: &mut Call<'_>, is_listed: bool) -> Option<(Path, Vec<Vec<Lit>>)> {
        self.has_answer &= is_listed;
        if self.is_exhausted() || (self.has_answer && !self.exclude(call)) {
            return None;
        }
        let (mut path, mut listed) = (Path::new(), self.blocked);
        let within = |path: &Path, rest: &[Lit]| {
            path.iter().map(|step| step.0).chain(rest.iter().copied()).collect::<Vec<_>>()
        };
        for (lit, sibling) in self.path {
            if let Sibling::Known(known) = &sibling {
                listed.push(within(&path, &[&[!lit], &known[..]].concat()));
            }
            path.push((lit, !matches!(sibling, Sibling::Done)));
        }
        listed.extend(self.known.map(|known| within(&path, &known)));
        Some((path, listed))
    }

    /// Whether it is known, without search, that no answer is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted || (self.has_answer && self.distinction.is_trivial())
    }

    /// Makes the call find the next answer set. Returns false if there is none.
    #[inline]
    pub fn advance(&mut self, call: &mut Call<'_>) -> Result<bool, Error> {
        self.is_exhausted = self.is_exhausted() || (self.has_answer && !self.exclude(call));
        (self.has_answer, self.conflicts) = (false, call.statistics.conflicts);
        while !self.is_exhausted {
            self.literals.clear();
            self.literals.extend(self.known.iter().flatten().map(|&lit| !lit));
            let differs = self.known.as_ref().map(|_| &self.literals[..]);
            if differs.is_none_or(|clause| !clause.is_empty()) && call.exists(&[], differs)? {
                self.has_answer = true;
                break;
            }
            self.is_exhausted = !self.turn_to_sibling(call);
        }
        Ok(self.has_answer)
    }

    /// Rules out the current answer. Returns false if that leaves nothing.
    #[inline]
    fn exclude(&mut self, call: &mut Call<'_>) -> bool {
        if let Some(variables) = &mut self.distinction.variables
            && replace(variables, call.statistics.variables) < call.statistics.variables
        {
            call.build(|circuit, _| self.distinction.update(circuit));
        }
        let Distinction { gates, is_determined, .. } = &self.distinction;
        let matters = |lit: Lit| is_determined.get(lit.node()) == Some(&true);
        self.literals.clear();
        let is_identified = call.identify(matters, &mut self.literals);
        if !is_identified {
            self.literals.extend(gates.iter().map(|&gate| gate.is(call.holds(gate))));
        }
        if let Some(mut known) = self.known.take() {
            let at = known.iter().position(|&lit| !call.holds(lit));
            debug_assert!(at.is_some(), "the answer differs from the known one");
            let lit = !known.swap_remove(at.unwrap_or(0));
            self.literals.retain(|&other| other != lit);
            self.path.push((lit, Sibling::Known(known)));
            call.scope.assume([lit]);
        }
        let tuning = &call.portfolio.tuning;
        let is_hard = call.statistics.conflicts - self.conflicts >= tuning.hard_answer;
        if self.path.is_empty()
            && self.blocked.len() < tuning.blocking_clauses
            && (is_hard || !is_identified)
        {
            self.block(call);
        } else if is_identified {
            self.path.extend(self.literals.iter().map(|&lit| (lit, Sibling::Fresh)));
            call.scope.assume(self.literals.iter().copied());
            return self.turn_to_sibling(call);
        } else {
            self.known = Some(self.literals.clone());
        }
        true
    }

    fn block(&mut self, call: &mut Call<'_>) {
        let guard = *self.guard.get_or_insert_with(|| {
            let guard = call.guard();
            call.scope.assume([guard]);
            guard
        });
        call.require(guard, self.literals.iter().map(|&lit| !lit));
        self.blocked.push(self.literals.clone());
    }

    /// Leaves the current cube for the nearest that is still open. Returns false if none is.
    #[inline]
    fn turn_to_sibling(&mut self, call: &mut Call<'_>) -> bool {
        while let Some((lit, sibling)) = self.path.pop() {
            call.scope.retract(call.scope.depth() - 1);
            self.known = match sibling {
                Sibling::Done => continue,
                Sibling::Fresh => None,
                Sibling::Known(known) => Some(known),
            };
            self.path.push((!lit, Sibling::Done));
            call.scope.assume([!lit]);
            return true;
        }
        false
    }
}
