//! The positive dependency graph.

use super::scc::strongly_connected;
use crate::program::Rules;
use crate::table::Table;

/// The sets of atoms that lie on positive cycles together.
pub(crate) fn cyclic_components(atom_count: usize, rules: &Rules) -> Table<u32> {
    // A rule with several head atoms is a vertex itself, which keeps the graph linear in size.
    let mut arcs: Vec<(u32, u32)> = Vec::new();
    let mut vertices = atom_count as u32;
    for rule in rules.iter() {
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
    let graph = Table::grouped(vertices as usize, arcs.iter().map(|arc| (arc.0 as usize, arc.1)));
    let mut cyclic = Table::default();
    for members in strongly_connected(&graph).rows() {
        if members.len() > 1 || graph[members[0] as usize].contains(&members[0]) {
            let mut atoms: Vec<u32> = members.to_vec();
            atoms.retain(|&vertex| (vertex as usize) < atom_count);
            atoms.sort_unstable();
            cyclic.push(atoms);
        }
    }
    cyclic
}
