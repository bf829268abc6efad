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

/// Which of the `eligible` inputs each guess is most like, if any, by the node of the guess.
///
/// A partner is read from candidates. The clauses have other inputs too, which a candidate has no
/// value for if another thread has added them since it was found.
pub(super) fn find_partners(
    circuit: &Circuit,
    eligible: &[Lit],
    contexts: impl Iterator<Item = Context>,
) -> Vec<(Node, Lit)> {
    let mut guesses: HashMap<Vec<Lit>, Vec<Lit>> = HashMap::new();
    for (reads, literals) in contexts.filter(|context| !context.0.is_empty()) {
        guesses.entry(reads).or_default().extend(literals);
    }
    let read: HashSet<Node> = guesses.keys().flatten().map(|lit| lit.node()).collect();
    guesses.retain(|_, literals| literals.len() <= MAX_LITERALS);

    let eligible: HashSet<Node> = eligible.iter().map(|lit| lit.node()).collect();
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
                (Gate::Input, _) if eligible.contains(&lit.node()) => inputs.push(lit),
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

#[test]
fn an_input_that_a_search_has_added_is_no_partner() {
    let mut circuit = Circuit::default();
    let [read, own, added, guess] = [(); 4].map(|()| circuit.input());
    circuit.require([read, added]);
    circuit.require([read, added, own]);
    let partners = |eligible: &[Lit]| {
        find_partners(&circuit, eligible, [(vec![read], vec![guess])].into_iter())
    };
    assert_eq!(partners(&[read, own, added]), [(guess.node(), added)]);
    assert_eq!(partners(&[read, own]), [(guess.node(), own)]);
}
