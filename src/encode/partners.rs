//! Finds the guesses of a minimality check that repeat a guess of the candidate.
//!
//! A program that asks for a minimal or maximal solution often states its constraints twice: on
//! the candidate, and on the counterexample. The candidate's own solution is then the first
//! counterexample to try. Two literals are partners if they stand beside the same gates in many
//! clauses. A wrong match does no harm, since a block is sound for any guesses.

use super::circuit::{Circuit, Gate};
use super::literal::{Lit, Node};
use hashbrown::{HashMap, HashSet};

/// Longer clauses, and the gates that more clauses share, tell too little for their cost.
const MAX_LITERALS: usize = 32;

/// What one clause of the check reads from the candidate, as a sorted set, and its guesses.
pub(super) type Context = (Vec<Lit>, Vec<Lit>);

/// The input of `circuit` that each guess is most like, if any, by the node of the guess.
pub(super) fn find_partners(
    circuit: &Circuit,
    contexts: impl Iterator<Item = Context>,
) -> Vec<(Node, Lit)> {
    let mut guesses: HashMap<Vec<Lit>, Vec<Lit>> = HashMap::new();
    for (reads, literals) in contexts.filter(|context| !context.0.is_empty()) {
        guesses.entry(reads).or_default().extend(literals);
    }
    let read: HashSet<Node> = guesses.keys().flatten().map(|lit| lit.node()).collect();
    guesses.retain(|_, literals| literals.len() <= MAX_LITERALS);

    let mut votes: HashMap<(Node, Lit), u32> = HashMap::new();
    let (mut open, mut reads, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
    for clause in circuit.clauses.rows().filter(|clause| clause.len() <= MAX_LITERALS) {
        clause.clone_into(&mut open);
        reads.clear();
        inputs.clear();
        for _ in 0..2 * MAX_LITERALS {
            let Some(lit) = open.pop() else { break };
            match circuit.gate(lit.node()) {
                _ if read.contains(&lit.node()) => reads.push(lit),
                (Gate::Input, _) => inputs.push(lit),
                (Gate::And, operands) if lit.is_negated() => {
                    open.extend(operands.iter().take(2 * MAX_LITERALS).map(|&operand| !operand));
                }
                _ => {}
            }
        }
        reads.sort_unstable();
        for guess in guesses.get(&reads).into_iter().flatten() {
            for input in &inputs {
                *votes.entry((guess.node(), input.is(!guess.is_negated()))).or_default() += 1;
            }
        }
    }
    let mut ranked = Vec::from_iter(votes);
    ranked.sort_unstable_by_key(|&((guess, input), votes)| (guess, !votes, input));
    ranked.dedup_by_key(|entry| entry.0.0);
    ranked.into_iter().map(|entry| entry.0).collect()
}
