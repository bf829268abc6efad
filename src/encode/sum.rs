//! Gates that compare a weighted sum with a bound.
//!
//! Three encodings are tried in order of strength, and the first that is small enough is used: a
//! decision diagram, sorting networks, and binary adders.

use super::circuit::Circuit;
use super::literal::{Lit, Node};
use super::network;
use std::collections::BTreeMap;
use std::mem::take;

/// "Two of these" lists the pairs up to this many terms.
const MAX_PAIRED_TERMS: usize = 8;

/// A decision diagram may have this many nodes for each term and bit of the largest weight.
const DIAGRAM_NODES_PER_BIT: usize = 12;

/// No decision diagram has more nodes than this, beyond a few for each term.
pub(super) const MAX_DIAGRAM_NODES: usize = 200_000;

/// The most set bits in all weights that sorting networks take, at O(n log² n) gates.
const MAX_SORTED_BITS: u32 = 5_000;

/// A sum with positive weights on distinct nodes, heaviest first, plus a constant.
///
/// Terms of equal weight keep the order in which they were given. Neighbours there tend to be
/// related, which makes the partial sums of an encoding worth learning about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub terms: Vec<(Lit, i64)>,
    pub constant: i64,
}

impl Sum {
    pub fn new(terms: impl IntoIterator<Item = (Lit, i64)>) -> Sum {
        let mut terms: Vec<(Lit, i64)> = terms.into_iter().collect();
        let mut by_node: Vec<(Node, u32)> = terms.iter().map(|t| t.0.node()).zip(0..).collect();
        by_node.sort_unstable();
        // w·¬x = w − w·x moves all weight on a node to its first term, and makes that positive.
        let mut constant = 0;
        for group in by_node.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            let first = group[0].1 as usize;
            for at in group[1..].iter().map(|entry| entry.1 as usize) {
                let (is_same, weight) = (terms[at].0 == terms[first].0, take(&mut terms[at].1));
                constant += if is_same { 0 } else { weight };
                terms[first].1 += if is_same { weight } else { -weight };
            }
        }
        terms.retain_mut(|(lit, weight)| {
            if *weight < 0 {
                constant += *weight;
                (*lit, *weight) = (!*lit, -*weight);
            }
            constant += if *lit == Lit::TRUE { *weight } else { 0 };
            *weight > 0 && lit.constant().is_none()
        });
        terms.sort_by_key(|term| -term.1);
        Sum { terms, constant }
    }

    /// The gate that holds when the sum is `bound` or more.
    pub fn at_least(&self, circuit: &mut Circuit, bound: i64) -> Lit {
        let mut bound = bound.saturating_sub(self.constant);
        if bound <= 0 {
            return Lit::TRUE;
        }
        // A term that reaches the bound by itself need not be added up.
        let (enough, rest) =
            self.terms.split_at(self.terms.partition_point(|term| term.1 >= bound));
        let divisor = rest.iter().fold(0, |divisor, term| gcd(divisor, term.1)).max(1);
        let rest: Vec<(Lit, i64)> = rest.iter().map(|&(lit, w)| (lit, w / divisor)).collect();
        bound = (bound - 1) / divisor + 1;
        let total: i64 = rest.iter().map(|term| term.1).sum();
        let reached = match rest.last() {
            _ if total < bound => Lit::FALSE,
            Some(lightest) if total - lightest.1 < bound => circuit.and(rest.iter().map(|t| t.0)),
            Some(lightest) if 2 * lightest.1 >= bound && rest.len() <= MAX_PAIRED_TERMS => {
                any_pair(circuit, &rest)
            }
            _ => diagram(circuit, &rest, bound).unwrap_or_else(|| {
                if rest.iter().map(|term| term.1.count_ones()).sum::<u32>() <= MAX_SORTED_BITS {
                    network::sorted_at_least(circuit, &rest, bound)
                } else {
                    network::added_at_least(circuit, &rest, bound)
                }
            }),
        };
        circuit.or(enough.iter().map(|term| term.0).chain([reached]))
    }
}

/// The gate that holds when two of the terms do.
fn any_pair(circuit: &mut Circuit, terms: &[(Lit, i64)]) -> Lit {
    let pairs = (0..terms.len()).flat_map(|i| (0..i).map(move |j| [terms[i].0, terms[j].0]));
    let both: Vec<Lit> = pairs.map(|pair| circuit.and(pair)).collect();
    circuit.or(both)
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A node of a diagram, with the range of bounds for which it is the answer.
#[derive(Clone, Copy)]
struct Interval {
    low: i64,
    high: i64,
    node: usize,
}

/// The reduced decision diagram, built with intervals of bounds (Abío et al.), unless it is large.
fn diagram(circuit: &mut Circuit, terms: &[(Lit, i64)], bound: i64) -> Option<Lit> {
    let bits = terms.first()?.1.ilog2() as usize + 1;
    let limit =
        (DIAGRAM_NODES_PER_BIT * bits * terms.len()).min(MAX_DIAGRAM_NODES + 3 * terms.len());
    let mut remaining = vec![0; terms.len() + 1];
    (0..terms.len()).rev().for_each(|i| remaining[i] = remaining[i + 1] + terms[i].1);

    // Nodes 0 and 1 are true and false. The circuit gets the others once they are known to be few.
    let mut nodes: Vec<(Lit, usize, usize)> = Vec::new();
    let mut known: BTreeMap<(usize, i64), Interval> = BTreeMap::new();
    let find = |known: &BTreeMap<(usize, i64), Interval>, level: usize, bound: i64| {
        if bound <= 0 {
            Some(Interval { low: i64::MIN, high: 0, node: 0 })
        } else if bound > remaining[level] {
            Some(Interval { low: remaining[level] + 1, high: i64::MAX, node: 1 })
        } else {
            let above = known.range((level, bound)..(level + 1, 0)).next();
            above.map(|entry| *entry.1).filter(|interval| interval.low <= bound)
        }
    };
    let mut stack = vec![(0, bound)];
    while let Some(&(level, bound)) = stack.last() {
        let (lit, weight) = terms[level];
        match (find(&known, level + 1, bound - weight), find(&known, level + 1, bound)) {
            (None, _) => stack.push((level + 1, bound - weight)),
            (_, None) => stack.push((level + 1, bound)),
            (Some(with), Some(without)) => {
                let low = without.low.max(with.low.saturating_add(weight));
                let high = without.high.min(with.high.saturating_add(weight));
                known.insert((level, high), Interval { low, high, node: nodes.len() + 2 });
                nodes.push((lit, with.node, without.node));
                stack.pop();
            }
        }
        if nodes.len() > limit {
            return None;
        }
    }
    let mut gates = vec![Lit::TRUE, Lit::FALSE];
    for (lit, with, without) in nodes {
        gates.push(circuit.branch(lit, gates[with], gates[without]));
    }
    gates.pop()
}
