//! Sizes, and the classes of programs that are easier than the general case.

use super::tautology::proper_rules;
use crate::program::{Program, RuleRef, Rules};
use crate::structure::strongly_connected;
use crate::table::Table;

/// The sizes and classes of a program, from [`Program::shape`].
///
/// Only `atoms`, `rules` and `tautologies` take tautological rules into account.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// The number of atoms, hidden ones too.
    pub atoms: usize,
    /// The number of rules.
    pub rules: usize,
    /// The rules whose body cannot hold while their head is false. They change no answer set.
    pub tautologies: usize,
    /// The rules with an empty head.
    pub constraints: usize,
    /// The rules whose head is a disjunction of two or more atoms.
    pub disjunctive_rules: usize,
    /// The rules whose head is a choice.
    pub choice_rules: usize,
    /// The rules with a weight body.
    pub weight_rules: usize,
    /// The occurrences of atoms in heads and bodies.
    pub literals: usize,
    /// The most atoms in a head that is not a choice.
    pub widest_head: usize,
    /// No rule is disjunctive. Choice rules count as normal.
    pub normal: bool,
    /// The positive dependency graph has no cycle.
    pub tight: bool,
    /// No cycle of that graph passes through two atoms of one disjunction.
    pub head_cycle_free: bool,
}

impl Program {
    /// Measures and classifies the program, in linear time.
    ///
    /// ```
    /// let program: lazyasp::Program = "a ; b.  a :- b.  b :- a.".parse()?;
    /// let shape = program.shape();
    /// assert_eq!((shape.atoms, shape.disjunctive_rules), (2, 1));
    /// assert!(!shape.normal && !shape.tight && !shape.head_cycle_free);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn shape(&self) -> Shape {
        let (atoms, rules) = (self.atoms().len(), proper_rules(self));
        let count = |test: fn(&RuleRef<'_>) -> bool| rules.iter().filter(test).count();
        let disjunctions = rules.iter().filter(|rule| !rule.choice).map(|rule| rule.head);
        let widest_head = disjunctions.clone().map(<[_]>::len).max().unwrap_or(0);

        let components = strongly_connected(&dependency_graph(atoms, &rules));
        let mut component_of = vec![0; atoms + rules.len()];
        for (component, members) in components.rows().enumerate() {
            members.iter().for_each(|&node| component_of[node as usize] = component);
        }
        let mut last_head = vec![None; components.len()];
        let head_cycle_free = disjunctions.enumerate().all(|(index, head)| {
            head.iter().all(|a| last_head[component_of[a.index()]].replace(index) != Some(index))
        });

        Shape {
            atoms,
            rules: self.rules.len(),
            tautologies: self.rules.len() - rules.len(),
            constraints: count(|rule| rule.head.is_empty()),
            disjunctive_rules: count(|rule| !rule.choice && rule.head.len() > 1),
            choice_rules: count(|rule| rule.choice),
            weight_rules: count(|rule| rule.bound.is_some()),
            literals: rules.size(),
            widest_head,
            normal: widest_head <= 1,
            tight: components.len() == component_of.len(),
            head_cycle_free,
        }
    }
}

/// The positive dependency graph, with a node for each rule between its head and its body. That
/// keeps it linear in size, and gives every cycle at least two nodes.
fn dependency_graph(atoms: usize, rules: &Rules) -> Table<u32> {
    let arcs = rules.iter().enumerate().flat_map(|(index, rule)| {
        let node = atoms + index;
        let heads = rule.head.iter().map(move |atom| (atom.index(), node as u32));
        heads.chain(rule.positive_body().map(move |atom| (node, atom.index() as u32)))
    });
    Table::grouped(atoms + rules.len(), arcs)
}
