//! Strong blocks, in which the backdoor atoms are functions of the candidate.
//!
//! The question "is there a smaller model?" is a circuit over the candidate and some guesses. A
//! block is a copy of it, with a function of the candidate for each guess, that must come out as
//! "no". That is sound for any functions. Copies share the gates that they agree on.

use super::circuit::{Circuit, Gate};
use super::component::{ByAtom, Component, LocalAtom};
use super::definitions::{ClauseId, Definitions, Step};
use super::literal::{ByNode, Lit, Node};
use super::logic::{Lanes, Logic};
use super::partners::find_partners;
use super::question::require_smaller_model;
use crate::table::Table;
use hashbrown::{HashMap, HashSet};

/// How a block makes its guesses. Each way builds on the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Guessing {
    /// All are as in the witness.
    Constant,
    /// Those that the rules define are computed.
    Defined,
    /// A free one leaves the witness where a rule over earlier ones forces it to.
    Repaired,
    /// One with a [partner](super::partners) has its value.
    Copied,
}

pub(crate) struct Template {
    question: Circuit,
    /// What a smaller model has to satisfy.
    clauses: Table<Lit, ClauseId>,
    definitions: Definitions,
    /// What a block reads from the candidate.
    pub gates: Vec<Lit>,
    /// The position among those of each input that stands for a gate, and of each guess's partner.
    reads: HashMap<Node, usize>,
    partners: HashMap<Node, usize>,
    /// The atom of each input that is a guess.
    atoms: HashMap<Node, LocalAtom>,
    /// Holds in the candidates that the question is right for.
    guard: Lit,
}

impl Template {
    /// For the witnesses that lack `saturation_atom` although the candidate has it, or for any.
    pub fn new(component: &Component, saturation_atom: Option<LocalAtom>) -> Template {
        let certain = saturation_atom
            .map_or_else(HashSet::new, |saturation_atom| saturated(component, saturation_atom));
        let (mut question, mut inputs) = (Circuit::default(), HashMap::new());
        let (mut gates, mut reads) = (Vec::new(), HashMap::new());
        let read = |question: &mut Circuit, gate: Lit| {
            if gate.constant().is_some() {
                return gate;
            } else if certain.contains(&gate) || certain.contains(&!gate) {
                return Lit::TRUE.is(certain.contains(&gate));
            }
            let input = *inputs.entry(gate.node()).or_insert_with(|| {
                let input = question.input();
                reads.insert(input.node(), gates.len());
                gates.push(Lit::of_node(gate.node()));
                input
            });
            input.is(!gate.is_negated())
        };
        let kept = require_smaller_model(&mut question, component, saturation_atom, |_| None, read);
        let guesses: Vec<Node> = kept.guessed.iter().map(|&atom| kept.gates[atom].node()).collect();
        let clauses = flatten(&mut question);
        Template {
            definitions: Definitions::find(&question, &clauses, &guesses),
            question,
            clauses,
            gates,
            reads,
            partners: HashMap::new(),
            atoms: guesses.into_iter().zip(kept.guessed).collect(),
            guard: saturation_atom
                .map_or(Lit::TRUE, |saturation_atom| component.truth[saturation_atom]),
        }
    }

    /// Looks for partners among some inputs of the candidate's circuit, and adds them to the gates.
    /// Returns whether there are any.
    pub fn match_partners(&mut self, circuit: &Circuit, inputs: &[Lit]) -> bool {
        let context = |clause: &[Lit]| {
            let read =
                |lit: &Lit| Some(self.gates[*self.reads.get(&lit.node())?].is(!lit.is_negated()));
            let mut reads: Vec<Lit> = clause.iter().filter_map(read).collect();
            reads.sort_unstable();
            (reads, clause.iter().copied().filter(|l| self.atoms.contains_key(&l.node())).collect())
        };
        for (guess, partner) in find_partners(circuit, inputs, self.clauses.rows().map(context)) {
            self.partners.insert(guess, self.gates.len());
            self.gates.push(partner);
        }
        !self.partners.is_empty()
    }

    /// The backdoor atoms, and the other atoms on cycles.
    pub fn guesses(&self) -> usize {
        self.atoms.len()
    }

    /// The ways of guessing that differ from the one before them.
    pub fn guessings(&self) -> impl Iterator<Item = Guessing> + use<> {
        let has = |wanted: fn(&Step) -> bool| self.definitions.steps.iter().any(wanted);
        let ways = [
            (Guessing::Defined, has(|step| matches!(step, Step::Forced(..)))),
            (Guessing::Repaired, has(|s| matches!(s, Step::Free(_, ready) if !ready.is_empty()))),
            (Guessing::Copied, !self.partners.is_empty()),
        ];
        ways.into_iter().filter(|way| way.1).map(|way| way.0)
    }

    /// Which of 64 candidates a block refutes, if they meet its guard. Each word of `lanes` has
    /// their values for one of the [gates](Self::gates).
    pub fn refuted(&self, lanes: &[u64], witness: &ByAtom<bool>, guessing: Guessing) -> u64 {
        let values = self.guess(&mut Lanes, lanes, witness, guessing);
        let clauses = self.clauses.rows();
        clauses.fold(u64::MAX, |all, clause| all & !fails(&mut Lanes, clause, &values))
    }

    /// Requires the block.
    pub fn add_block(&self, circuit: &mut Circuit, witness: &ByAtom<bool>, guessing: Guessing) {
        let values = self.guess(circuit, &self.gates, witness, guessing);
        let is_open = |&(_, &is_kept): &(_, &bool)| !is_kept || guessing == Guessing::Constant;
        let open = self.clauses.rows().zip(&self.definitions.is_kept).filter(is_open);
        let failures: Vec<Lit> = open.map(|(clause, _)| fails(circuit, clause, &values)).collect();
        circuit.require(failures.into_iter().chain([!self.guard]));
    }

    /// The value of each node of the question, given those of the gates.
    fn guess<L: Logic>(
        &self,
        logic: &mut L,
        gates: &[L::Value],
        witness: &ByAtom<bool>,
        guessing: Guessing,
    ) -> ByNode<L::Value> {
        let mut values = ByNode::from(vec![L::constant(true); self.question.len()]);
        self.reads.iter().for_each(|(&node, &at)| values[node] = gates[at]);
        let as_witness = |node: Node| Lit::of_node(node).is(witness[self.atoms[&node]]);
        let mut reasons = Vec::new();
        for step in &self.definitions.steps {
            // The literal holds just if one of the clauses that have it needs it.
            let (head, clauses) = match *step {
                Step::Gate(node) => {
                    values[node] = copy_gate(logic, self.question.gate(node), &values);
                    continue;
                }
                Step::Free(node, ref ready) => match (guessing, self.partners.get(&node)) {
                    (Guessing::Copied, Some(&at)) => {
                        values[node] = gates[at];
                        continue;
                    }
                    (Guessing::Constant | Guessing::Defined, _) => (!as_witness(node), &[][..]),
                    _ => (!as_witness(node), &ready[..]),
                },
                Step::Forced(head, _) if guessing == Guessing::Constant => {
                    (!as_witness(head.node()), &[][..])
                }
                Step::Forced(head, ref forcing) => (head, &forcing[..]),
            };
            values[head.node()] = L::constant(head.is_negated());
            let clauses = clauses.iter().map(|&clause| &self.clauses[clause]);
            let forcing = clauses.filter(|clause| clause.binary_search(&head).is_ok());
            reasons.extend(forcing.map(|clause| !fails(logic, clause, &values)));
            let is_unforced = logic.all(reasons.drain(..));
            values[head.node()] = if head.is_negated() { is_unforced } else { !is_unforced };
        }
        values
    }
}

fn value<V: Copy + std::ops::Not<Output = V>>(values: &ByNode<V>, lit: Lit) -> V {
    if lit.is_negated() { !values[lit.node()] } else { values[lit.node()] }
}

/// Says that no literal of a clause holds.
fn fails<L: Logic>(logic: &mut L, clause: &[Lit], values: &ByNode<L::Value>) -> L::Value {
    logic.all(clause.iter().map(|&lit| value(values, !lit)))
}

/// The question has no thresholds, and its inputs are no gates to copy.
fn copy_gate<L: Logic>(
    logic: &mut L,
    (gate, operands): (Gate, &[Lit]),
    values: &ByNode<L::Value>,
) -> L::Value {
    debug_assert!(matches!(gate, Gate::And | Gate::Branch | Gate::Majority | Gate::Parity));
    if gate == Gate::And {
        return logic.all(operands.iter().map(|&lit| value(values, lit)));
    }
    let operand = |at: usize| value(values, operands.get(at).copied().unwrap_or(Lit::FALSE));
    logic.combine(gate, [0, 1, 2].map(operand))
}

/// The gates of `saturation_atom`, and of the atoms that it yields by itself.
fn saturated(component: &Component, saturation_atom: LocalAtom) -> HashSet<Lit> {
    let mut gates = HashSet::from([component.truth[saturation_atom]]);
    for rule in component.users(saturation_atom) {
        if let (&[head], [_], [], None) = (
            &component.heads[rule],
            &component.premises[rule],
            &component.conditions[rule],
            component.weights(rule),
        ) {
            gates.insert(component.truth[head]);
        }
    }
    gates
}

/// Takes the circuit's clauses, with the conjunctions that have no other use written out.
fn flatten(circuit: &mut Circuit) -> Table<Lit, ClauseId> {
    let required = std::mem::take(&mut circuit.clauses);
    let mut pending: Vec<Vec<Lit>> = required.rows().map(Vec::from).collect();
    let (mut clauses, mut flat) = (Table::default(), Vec::new());
    let operands = |lit: Lit| match circuit.gate(lit.node()) {
        (Gate::And, operands) if !circuit.is_shared(lit.node()) => Some(operands),
        _ => None,
    };
    pending.reverse();
    while let Some(mut open) = pending.pop() {
        flat.clear();
        while let Some(lit) = open.pop() {
            match operands(lit) {
                Some(operands) if lit.is_negated() => open.extend(operands.iter().map(|&l| !l)),
                _ => flat.push(lit),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [only] if operands(only).is_some() => {
                pending.extend(operands(only).into_iter().flatten().map(|&lit| vec![lit]));
            }
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => clauses.push(flat.iter().copied()),
        }
    }
    clauses
}
