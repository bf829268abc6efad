//! The variables that tell projected answer sets apart.
//!
//! The search has to decide all of these before any other, which can ruin its order. So they
//! include what the projection determines, since that changes no count.

use crate::encode::{ByNode, Circuit, Encoding, Gate, Lit};
use crate::limits::Pace;
use crate::program::{Atom, External, Program};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;

/// For each node, whether it has one value in all answer sets that agree on the `projected` gates.
pub(super) async fn determined_nodes(
    program: &Program,
    encoding: &Encoding,
    circuit: &Circuit,
    projected: &[Lit],
) -> ByNode<bool> {
    let mut is_determined = ByNode::from(vec![false; circuit.len()]);
    projected.iter().for_each(|gate| is_determined[gate.node()] = true);
    let node = |atom: Atom| encoding.gate(atom.into()).node();
    let is_given = Vec::from_iter(program.atoms().map(|atom| is_determined[node(atom)]));
    for atom in determined_atoms(program, &is_given).await {
        is_determined[node(atom)] = true;
    }
    for node in circuit.nodes_since(0) {
        let (gate, operands) = circuit.gate(node);
        if gate != Gate::Input && operands.iter().all(|operand| is_determined[operand.node()]) {
            is_determined[node] = true;
        }
    }
    is_determined
}

/// The given atoms, and those that stratified normal rules define from them.
async fn determined_atoms(program: &Program, is_given: &[bool]) -> Vec<Atom> {
    let (mut is_open, mut pace) = (vec![false; is_given.len()], Pace::default());
    for (atom, value) in program.effective_externals() {
        is_open[atom.index()] = value == External::Free && !is_given[atom.index()];
    }
    let mut dependencies = Vec::new();
    for rule in program.rules.iter() {
        for &head in rule.head.iter().filter(|head| !is_given[head.index()]) {
            if rule.choice || rule.head.len() > 1 {
                is_open[head.index()] = true;
            } else {
                dependencies.extend(rule.body.iter().map(|&literal| (head, literal)));
            }
        }
        pace.step(1 + rule.body.len()).await;
    }
    let arcs = dependencies.iter().map(|(head, body)| (head.index(), body.atom().index()));
    let graph: Table<usize> = Table::grouped(is_given.len(), arcs);
    let components = strongly_connected(&graph);
    let component_of = membership(&components, is_given.len());
    for (head, body) in dependencies.iter().filter(|(_, body)| !body.is_positive()) {
        is_open[head.index()] |= component_of[head.index()] == component_of[body.atom().index()];
    }
    for members in components.rows() {
        let reaches_open = |&atom: &usize| is_open[atom] || graph[atom].iter().any(|&b| is_open[b]);
        if members.iter().any(reaches_open) {
            members.iter().for_each(|&atom| is_open[atom] = true);
        }
        pace.step(members.len()).await;
    }
    program.atoms().filter(|atom| !is_open[atom.index()]).collect()
}
