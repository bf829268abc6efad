//! The positive dependency graph.

use super::scc::strongly_connected_pausing;
use crate::limits::Pace;
use crate::program::Rules;
use crate::table::Table;
use std::ops::Range;

/// The sets of atoms that lie on positive cycles together.
pub(crate) async fn cyclic_components(atom_count: usize, rules: &Rules) -> Table<u32> {
    // A rule with several head atoms is a vertex itself, which keeps the graph linear in size.
    let mut arcs: Vec<(u32, u32)> = Vec::new();
    let mut vertices = atom_count as u32;
    let mut pace = Pace::default();
    for rule in rules.iter() {
        pace.step(1 + rule.body.len()).await;
        let source = match rule.head {
            [] => continue,
            [only] => only.index() as u32,
            several => {
                arcs.extend(several.iter().map(|atom| (atom.index() as u32, vertices)));
                vertices += 1;
                vertices - 1
            }
        };
        arcs.extend(rule.positive_body().map(|atom| (source, atom.index() as u32)));
    }
    let some_arcs = |range: Range<usize>| arcs[range].iter().copied();
    let graph = Table::grouped_pausing(vertices as usize, arcs.len(), some_arcs).await;
    let mut cyclic = Table::default();
    for members in strongly_connected_pausing(&graph).await.rows() {
        if members.len() > 1 || graph[members[0]].contains(&members[0]) {
            let mut atoms: Vec<u32> = members.to_vec();
            atoms.retain(|&vertex| (vertex as usize) < atom_count);
            atoms.sort_unstable();
            cyclic.push(atoms);
        }
    }
    cyclic
}

/// For each atom, the numbers of the rules with it in the head.
pub(crate) async fn deriving_rules(atom_count: usize, rules: &Rules) -> Table<u32> {
    let heads = |numbers: Range<usize>| {
        numbers.flat_map(|at| rules.get(at).head.iter().map(move |atom| (atom.index(), at as u32)))
    };
    Table::grouped_pausing(atom_count, rules.len(), heads).await
}
