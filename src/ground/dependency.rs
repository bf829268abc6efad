//! Which rules depend on which, and so the order in which they are ground.
//!
//! A body atom depends on the heads that it could unify with, not on its whole predicate. Many
//! encodings keep everything in one predicate such as `holds/2`, and are still stratified.
//!
//! Atoms with the same *outline*, which has wildcards where they have variables, share two nodes:
//! rule → used outline → provided outline → rule.

use super::rule::{Formula, Goal, Head, Pattern, Rule};
use super::term::Term;
use crate::structure::{membership, strongly_connected};
use crate::symbol::Symbol;
use crate::syntax::ast::{Sign, Unary};
use crate::table::Table;
use hashbrown::HashMap;
use std::cell::OnceCell;

/// With more pairs of outlines than this, the atoms of a predicate all depend on each other.
const MAX_PAIRS: usize = 1 << 24;

/// Two outlines are taken to unify if this many steps find no reason against it.
const UNIFICATION_STEPS: usize = 256;

/// A rule, and the arguments of its part.
pub(super) type Instance<'r> = (&'r Rule, &'r [Symbol]);

struct Outlines {
    /// The wildcards for any term, and for a number.
    any: Symbol,
    number: Symbol,
    /// The first node of each outline, which starts with the number of its predicate.
    nodes: HashMap<Box<[Symbol]>, u32>,
}

impl Outlines {
    fn of_term(&self, term: &Term, arguments: &[Symbol]) -> Symbol {
        match term {
            _ if term.is_known(&|slot| slot < arguments.len()) => {
                term.evaluate(arguments).unwrap_or(self.number)
            }
            Term::Function(name, terms) => {
                name.apply(&terms.iter().map(|t| self.of_term(t, arguments)).collect::<Vec<_>>())
            }
            Term::Variable(_) | Term::Unary(Unary::Minus, ..) => self.any,
            _ => self.number,
        }
    }

    fn of_atom(&self, atom: &Pattern, arguments: &[Symbol]) -> Box<[Symbol]> {
        let terms = atom.arguments.iter().map(|term| self.of_term(term, arguments));
        [(atom.predicate.index() as i32).into()].into_iter().chain(terms).collect()
    }

    fn unify(&self, left: Symbol, right: Symbol, steps: &mut usize) -> bool {
        *steps += 1;
        if left == right || left == self.any || right == self.any || *steps > UNIFICATION_STEPS {
            return true;
        } else if left == self.number || right == self.number {
            return left.as_number().or(right.as_number()).is_some();
        }
        left.split().zip(right.split()).is_some_and(|((name, ours), (other, theirs))| {
            (name, ours.len()) == (other, theirs.len())
                && ours.iter().zip(theirs.iter()).all(|(a, b)| self.unify(a, b, steps))
        })
    }
}

/// What is known of an outline. Its node is that for its uses, and the next that for its heads.
struct Entry {
    outline: Box<[Symbol]>,
    ground: bool,
    used: bool,
    provided: bool,
}

pub(super) struct Graph {
    outlines: Outlines,
    /// The rules are the first nodes.
    node_count: usize,
    /// From what depends, to what it depends on, and whether it does so positively.
    edges: Vec<(u32, u32, bool)>,
    /// Each after those that it depends on.
    pub components: Table<u32>,
    pub component_of: Vec<u32>,
    dependents: OnceCell<Table<u32>>,
    positive_component_of: OnceCell<Vec<u32>>,
}

/// The atoms that a rule reads, and whether its head depends on each positively.
fn uses(rule: &Rule) -> impl Iterator<Item = (&Pattern, bool)> {
    let (body_counts, conditions_count) = match &rule.head {
        Head::Compound(compound) => match &compound.formula {
            Formula::Aggregate(aggregate) => (false, aggregate.sign == Sign::Plain),
            Formula::Conjunction(_) => (false, true),
        },
        Head::External(..) | Head::Offer(_) => (false, false),
        _ => (true, true),
    };
    let body = rule.body.iter().map(move |goal| (goal, body_counts));
    let goals = body.chain(rule.conditions().map(move |goal| (goal, conditions_count)));
    goals.filter_map(|(goal, counts)| {
        goal.atom().map(|(sign, atom)| (atom, counts && sign == Sign::Plain))
    })
}

impl Graph {
    pub fn new(instances: &[Instance<'_>]) -> Graph {
        let (any, number) = (Symbol::constant("_"), Symbol::constant("_0"));
        let mut outlines = Outlines { any, number, nodes: HashMap::new() };
        let (mut entries, mut edges) = (Vec::<Entry>::new(), Vec::new());
        let node_of = |entry: usize| (instances.len() + 2 * entry) as u32;
        for (own, &(rule, arguments)) in (0..).zip(instances) {
            let provided = rule.provided().map(|atom| (atom, None));
            for (atom, positive) in
                provided.chain(uses(rule).map(|(atom, positive)| (atom, Some(positive))))
            {
                let outline = outlines.of_atom(atom, arguments);
                let node = *outlines.nodes.entry(outline).or_insert_with_key(|outline| {
                    let is_fixed = |term: &Term| term.is_known(&|slot| slot < arguments.len());
                    let ground =
                        atom.arguments.iter().all(|t| is_fixed(t) && t.evaluate(arguments).is_ok());
                    entries.push(Entry {
                        outline: outline.clone(),
                        ground,
                        used: false,
                        provided: false,
                    });
                    node_of(entries.len() - 1)
                });
                let entry = &mut entries[(node as usize - instances.len()) / 2];
                *(if positive.is_some() { &mut entry.used } else { &mut entry.provided }) = true;
                edges
                    .push(positive.map_or((node + 1, own, true), |positive| (own, node, positive)));
            }
        }
        let mut node_count = node_of(entries.len());
        let mut numbered: Vec<(u32, &Entry)> =
            entries.iter().enumerate().map(|(at, e)| (node_of(at), e)).collect();
        numbered.sort_by_key(|(_, entry)| entry.outline[0]);
        for predicate in numbered.chunk_by(|a, b| a.1.outline[0] == b.1.outline[0]) {
            link(predicate, &outlines, &mut node_count, &mut edges);
        }
        let node_count = node_count as usize;
        let pairs = edges.iter().map(|&(from, to, _)| (from as usize, to));
        let components = strongly_connected(&Table::grouped(node_count, pairs));
        let component_of = membership(&components, node_count);
        let (dependents, positive_component_of) = Default::default();
        Graph {
            outlines,
            node_count,
            edges,
            components,
            component_of,
            dependents,
            positive_component_of,
        }
    }

    /// The nodes of its own component that depend directly on a node.
    pub fn dependents(&self, node: u32) -> &[u32] {
        let table = self.dependents.get_or_init(|| {
            let component = |node: u32| self.component_of[node as usize];
            let inner = self.edges.iter().filter(|edge| component(edge.0) == component(edge.1));
            Table::grouped(self.node_count, inner.map(|&(from, to, _)| (to as usize, from)))
        });
        &table[node as usize]
    }

    fn positive_component_of(&self) -> &[u32] {
        self.positive_component_of.get_or_init(|| {
            let pairs =
                self.edges.iter().filter(|edge| edge.2).map(|&(from, to, _)| (from as usize, to));
            membership(
                &strongly_connected(&Table::grouped(self.node_count, pairs)),
                self.node_count,
            )
        })
    }
}

/// Joins the used outlines of one predicate to the provided ones. Two ground ones have to be equal.
fn link(
    entries: &[(u32, &Entry)],
    outlines: &Outlines,
    node_count: &mut u32,
    edges: &mut Vec<(u32, u32, bool)>,
) {
    let used = entries.iter().filter(|(_, entry)| entry.used);
    let provided: Vec<_> = entries.iter().filter(|(_, entry)| entry.provided).collect();
    let general: Vec<_> = provided.iter().copied().filter(|(_, entry)| !entry.ground).collect();
    let rivals = |entry: &Entry| if entry.ground { &general } else { &provided };
    if used.clone().map(|(_, entry)| rivals(entry).len()).sum::<usize>() > MAX_PAIRS {
        let hub = std::mem::replace(node_count, *node_count + 1);
        edges.extend(used.map(|(node, _)| (*node, hub, true)));
        return edges.extend(provided.iter().map(|(node, _)| (hub, node + 1, true)));
    }
    for &(node, entry) in used {
        edges.extend((entry.ground && entry.provided).then_some((node, node + 1, true)));
        let unifying = rivals(entry).iter().filter(|(_, head)| {
            entry.outline.iter().zip(&head.outline).all(|(&a, &b)| outlines.unify(a, b, &mut 0))
        });
        edges.extend(unifying.map(|(head, _)| (node, head + 1, true)));
    }
}

/// Tells which goals of one rule are recursive.
pub(super) struct Recursion<'a> {
    pub graph: &'a Graph,
    pub node: u32,
    pub arguments: &'a [Symbol],
}

impl Recursion<'_> {
    /// The node of an atom that depends on this rule in turn.
    fn recursive_node(&self, goal: &Goal) -> Option<usize> {
        let Graph { components, component_of, outlines, .. } = self.graph;
        let own = component_of[self.node as usize];
        let atom = goal.atom().filter(|_| components[own as usize].len() > 1)?.1;
        let node = *outlines.nodes.get(&outlines.of_atom(atom, self.arguments))? as usize;
        (component_of[node] == own).then_some(node)
    }

    pub fn has(&self, goal: &Goal) -> bool {
        self.recursive_node(goal).is_some()
    }

    /// The positions of the recursive goals.
    pub fn among(&self, goals: &[Goal]) -> Vec<usize> {
        (0..goals.len()).filter(|&position| self.has(&goals[position])).collect()
    }

    /// Whether a goal is on a positive cycle with this rule.
    pub fn is_cyclic(&self, goal: &Goal) -> bool {
        let node = self.recursive_node(goal).filter(|_| matches!(goal, Goal::Atom(Sign::Plain, _)));
        node.is_some_and(|node| {
            let component_of = self.graph.positive_component_of();
            component_of[node] == component_of[self.node as usize]
        })
    }
}
