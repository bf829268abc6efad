//! What a program has gained, for those who follow it as it grows.

use super::atom::{Atom, Literal};
use super::external::{External, ExternalCursor};
use super::heuristic::Heuristic;
use super::rule::Rule;
use super::statements::Program;
use super::symbols::OutputCursor;
use super::theory::{TheoryMark, TheoryStatement};
use crate::symbol::Symbol;
use std::collections::BTreeMap;
use std::mem::replace;

/// How much of a program has been seen. The default is none of it.
#[derive(Clone, Debug, Default)]
pub struct Bookmark {
    rules: usize,
    edges: usize,
    heuristics: usize,
    outputs: OutputCursor,
    externals: ExternalCursor,
    /// The value that was last reported for each external.
    values: BTreeMap<Atom, External>,
    /// How often the costs had been cleared, and the number of terms at each priority.
    cleared_costs: u64,
    costs: BTreeMap<i32, usize>,
    /// Likewise for the projection.
    cleared_projections: u64,
    projection: Option<usize>,
    /// A position among the steps of theory data, and how much of that step has been seen.
    theory_step: usize,
    theory: TheoryMark,
}

/// A statement of a ground program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addition {
    /// A rule.
    Rule(Rule),
    /// An edge from a node to a node, under a condition.
    Edge(u32, u32, Vec<Literal>),
    /// A heuristic statement.
    Heuristic(Heuristic),
    /// Atoms to project on.
    Projection(Vec<Atom>),
    /// A new external, or a new value for one.
    External(Atom, External),
    /// Costs at a priority.
    Minimize(i32, Vec<(Literal, i64)>),
    /// A shown atom, or without one a shown fact.
    ShownAtom(Symbol, Option<Atom>),
    /// A term that is shown under a condition.
    ShownTerm(Symbol, Vec<Literal>),
    /// A theory term, element or atom. Ids start anew with each [step](Program::theory_steps).
    Theory(TheoryStatement),
}

/// The items from `seen` on, which then counts them all.
fn unseen<'a, T>(items: &'a [T], seen: &mut usize) -> &'a [T] {
    items.get(replace(seen, items.len())..).unwrap_or_default()
}

impl Program {
    /// The statements that were added since the bookmark, which then moves to the end.
    ///
    /// ```
    /// use lazyasp::{Addition, Bookmark, Program, Rule};
    ///
    /// let (mut program, mut bookmark) = (Program::ground("{ a }.")?, Bookmark::default());
    /// assert_eq!(program.additions(&mut bookmark).len(), 2);
    /// let rule = Rule::constraint([program.atom("a")]);
    /// program.add_rule(rule.clone())?;
    /// assert_eq!(program.additions(&mut bookmark), [Addition::Rule(rule)]);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn additions(&self, seen: &mut Bookmark) -> Vec<Addition> {
        let rules = replace(&mut seen.rules, self.rules.len())..self.rules.len();
        let mut all: Vec<_> =
            rules.map(|at| Addition::Rule(self.rules.get(at).to_rule())).collect();
        for (number, step) in self.theory_steps_from(seen.theory_step).enumerate() {
            let since = if number == 0 { seen.theory } else { TheoryMark::default() };
            all.extend(step.statements(since).map(Addition::Theory));
        }
        (seen.theory_step, seen.theory) = (self.theory_step(), self.theory().mark());
        let edges = unseen(&self.edges, &mut seen.edges).iter();
        all.extend(edges.map(|edge| Addition::Edge(edge.from, edge.to, edge.condition.clone())));
        let heuristics = unseen(&self.heuristics, &mut seen.heuristics);
        all.extend(heuristics.iter().cloned().map(Addition::Heuristic));

        if seen.cleared_projections != self.cleared_projections {
            (seen.cleared_projections, seen.projection) = (self.cleared_projections, None);
        }
        if let Some(atoms) = self.projection().filter(|all| Some(all.len()) != seen.projection) {
            let atoms = unseen(atoms, seen.projection.get_or_insert(0));
            all.push(Addition::Projection(atoms.to_vec()));
        }
        for atom in self.changed_externals(&mut seen.externals) {
            let value = self.externals[&atom];
            let reported = seen.values.insert(atom, value);
            let is_implied = reported.is_none() && self.is_implied_external(atom, value);
            if reported != Some(value) && !is_implied {
                all.push(Addition::External(atom, value));
            }
        }
        if seen.cleared_costs != self.cleared_costs {
            (seen.cleared_costs, seen.costs) = (self.cleared_costs, BTreeMap::new());
        }
        for (&priority, level) in &self.levels {
            if seen.costs.get(&priority) != Some(&level.terms.len()) {
                let terms = unseen(&level.terms, seen.costs.entry(priority).or_default());
                all.push(Addition::Minimize(priority, terms.to_vec()));
            }
        }
        self.new_outputs(seen, &mut all);
        all
    }

    fn new_outputs(&self, seen: &mut Bookmark, all: &mut Vec<Addition>) {
        let symbols = &self.symbols;
        let seen = replace(&mut seen.outputs, symbols.output_cursor());
        let changed = symbols.changed_names(seen);
        for name in changed.clone().filter(|change| change.is_revealed).map(|change| change.name) {
            all.push(Addition::ShownAtom(symbols.symbol(name), symbols.atom(name)));
        }
        for name in changed.map(|change| change.name) {
            all.extend(symbols.listed_conditions(name, seen.conditions).map(|condition| {
                if condition.is_empty() && symbols.is_bare_fact(name) {
                    return Addition::ShownAtom(symbols.symbol(name), None);
                }
                Addition::ShownTerm(symbols.symbol(name), condition.to_vec())
            }));
        }
    }
}
