//! Networks that add up weighted literals, digit by digit: sorters in unary, adders in binary.

use super::circuit::Circuit;
use super::literal::Lit;
use std::collections::VecDeque;

/// The literals whose weight has this bit set.
fn digit(terms: &[(Lit, i64)], bit: u32) -> impl Iterator<Item = Lit> {
    terms.iter().filter(move |term| term.1 >> bit & 1 == 1).map(|term| term.0)
}

/// Compares by sorting each binary digit together with the carries of the one below. A tare
/// rounds the bound up to a multiple of the top digit, where one output then decides (the
/// polynomial watchdog of Bailleux, Boufkhad and Roussel).
pub(super) fn sorted_at_least(circuit: &mut Circuit, terms: &[(Lit, i64)], bound: i64) -> Lit {
    let top = terms.iter().map(|term| term.1.ilog2()).max().unwrap_or(0);
    let units = ((bound - 1) >> top) + 1;
    let tare = [(Lit::TRUE, (units << top) - bound)];
    let mut sorted: Vec<Lit> = Vec::new();
    for bit in 0..=top {
        let carries: Vec<Lit> = sorted.iter().copied().skip(1).step_by(2).collect();
        let own = sort(circuit, &digit(terms, bit).collect::<Vec<_>>());
        sorted = digit(&tare, bit).chain(merge(circuit, &own, &carries)).collect();
    }
    sorted.get(units as usize - 1).copied().unwrap_or(Lit::FALSE)
}

/// Output `i` holds when more than `i` inputs do.
fn sort(circuit: &mut Circuit, inputs: &[Lit]) -> Vec<Lit> {
    if inputs.len() < 2 {
        return inputs.to_vec();
    }
    let (left, right) = inputs.split_at(inputs.len() / 2);
    let (left, right) = (sort(circuit, left), sort(circuit, right));
    merge(circuit, &left, &right)
}

/// Batcher's odd-even merge, for any two lengths.
fn merge(circuit: &mut Circuit, left: &[Lit], right: &[Lit]) -> Vec<Lit> {
    match (left, right) {
        ([], only) | (only, []) => return only.to_vec(),
        (&[a], &[b]) => return vec![circuit.or([a, b]), circuit.and([a, b])],
        _ => {}
    }
    let half = |side: &[Lit], from| side.iter().copied().skip(from).step_by(2).collect::<Vec<_>>();
    let even = merge(circuit, &half(left, 0), &half(right, 0));
    let odd = merge(circuit, &half(left, 1), &half(right, 1));
    let mut merged = vec![even[0]];
    for i in 0..even.len() {
        let pair = [even.get(i + 1), odd.get(i)].map(|lit| lit.copied().unwrap_or(Lit::FALSE));
        merged.extend([circuit.or(pair), circuit.and(pair)]);
    }
    merged.truncate(left.len() + right.len());
    merged
}

/// Compares by full adders. They propagate little, but are linear in size and serve every bound.
pub(super) fn added_at_least(circuit: &mut Circuit, terms: &[(Lit, i64)], bound: i64) -> Lit {
    let mut reached = Lit::TRUE;
    let mut carries: Vec<Lit> = Vec::new();
    for bit in 0..i64::BITS - 1 {
        let mut column: VecDeque<Lit> = digit(terms, bit).chain(carries.drain(..)).collect();
        while column.len() > 1 {
            let three = [(); 3].map(|()| column.pop_front().unwrap_or(Lit::FALSE));
            column.push_back(circuit.parity(three));
            carries.push(circuit.majority(three));
        }
        let sum = column.pop_front().unwrap_or(Lit::FALSE);
        reached = circuit.majority([sum, reached, Lit::TRUE.is(bound >> bit & 1 == 0)]);
    }
    reached
}
