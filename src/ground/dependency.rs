//! Which rules depend on which, and so the order in which they are ground.
//!
//! A body atom depends on the heads that it could unify with, not on its whole predicate. Many
//! encodings keep everything in one predicate such as `holds/2`, and are still stratified.
//!
//! Atoms with the same *outline*, which has wildcards where they have variables, share two nodes:
//! rule → used outline → provided outline → rule.

use super::host::Host;
use super::propositional::{GroundBlock, split_atom};
use super::rule::{Formula, Goal, Head, Pattern, Rule};
use super::tables::Predicate;
use super::tables::tuples::Tuples;
use super::term::Term;
use crate::error::Stop;
use crate::program::Atom;
use crate::structure::{membership, strongly_connected, try_strongly_connected};
use crate::symbol::Symbol;
use crate::syntax::ast::{Sign, Unary};
use crate::table::Table;
use hashbrown::{HashMap, HashSet};
use std::cell::{OnceCell, RefCell};

/// With more pairs of outlines than this, the atoms of a predicate all depend on each other.
const MAX_PAIRS: usize = 1 << 24;

/// Two outlines are taken to unify if this many steps find no reason against it.
const UNIFICATION_STEPS: usize = 256;

/// A rule that a call grounds.
#[derive(Clone, Copy)]
pub(super) enum Instance<'r> {
    /// With the arguments of its part.
    General(&'r Rule, &'r [Symbol]),
    /// By its position in one of the call's blocks.
    Propositional { block: u32, index: u32 },
}

/// All rules of a call, in the order in which they were written.
#[derive(Default)]
pub(super) struct Agenda<'r> {
    pub instances: Vec<Instance<'r>>,
    pub blocks: Vec<&'r GroundBlock>,
}

impl<'r> Agenda<'r> {
    /// Adds both sorts of rules of one block of statements.
    pub fn add(&mut self, rules: &'r [Rule], ground: &'r GroundBlock, arguments: &'r [Symbol]) {
        let block = self.blocks.len() as u32;
        self.blocks.push(ground);
        self.instances.reserve(rules.len() + ground.rules.len());
        let mut rules = rules.iter().peekable();
        for (index, span) in (0..).zip(&ground.rules.spans) {
            while let Some(rule) = rules.next_if(|rule| rule.span.start < span.start) {
                self.instances.push(Instance::General(rule, arguments));
            }
            self.instances.push(Instance::Propositional { block, index });
        }
        self.instances.extend(rules.map(|rule| Instance::General(rule, arguments)));
    }
}

struct Outlines {
    /// The wildcards for any term, and for a number.
    any: Symbol,
    number: Symbol,
    /// Each starts with the [tag] of its predicate.
    known: Tuples,
    /// The node for the uses of the first outline. The next node is that for its heads.
    first_node: u32,
}

fn tag(predicate: Predicate) -> Symbol {
    (predicate.index() as i32).into()
}

impl Outlines {
    /// The node for the uses of an outline.
    fn node(&self, number: u32) -> u32 {
        self.first_node + 2 * number
    }

    fn find_node(&self, outline: &[Symbol]) -> Option<u32> {
        self.known.find(outline).map(|number| self.node(number))
    }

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

    fn of_atom(&self, atom: &Pattern, arguments: &[Symbol]) -> Vec<Symbol> {
        let terms = atom.arguments.iter().map(|term| self.of_term(term, arguments));
        [tag(atom.predicate)].into_iter().chain(terms).collect()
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

/// What is known of an outline.
#[derive(Clone, Copy)]
struct Entry {
    ground: bool,
    used: bool,
    provided: bool,
}

/// From what depends, to what it depends on.
#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    positive: bool,
    /// Whether new atoms at `to` make it worth while to look at `from` again.
    wakes: bool,
}

impl Edge {
    fn positive(from: u32, to: u32) -> Edge {
        Edge { from, to, positive: true, wakes: true }
    }

    fn forward(&self) -> (usize, u32) {
        (self.from as usize, self.to)
    }
}

pub(super) struct Graph {
    outlines: Outlines,
    /// The rules are the first nodes.
    node_count: usize,
    edges: Vec<Edge>,
    /// For each atom of each propositional block, the node for its uses.
    pub block_nodes: Table<u32>,
    /// The [tags](tag) of the predicates that have a ground use and a head with variables. Such a
    /// use is woken by its own row, since a head would wake all of them in each round.
    watched: HashSet<Symbol>,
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

/// A graph without its components.
struct Builder {
    outlines: Outlines,
    entries: Vec<Entry>,
    edges: Vec<Edge>,
    node_count: u32,
    watched: HashSet<Symbol>,
}

impl Builder {
    /// The number of an outline.
    fn outline(&mut self, outline: &[Symbol], ground: bool) -> u32 {
        let number = self.outlines.known.insert(outline);
        match self.entries.get_mut(number as usize) {
            Some(entry) => entry.ground &= ground,
            None => self.entries.push(Entry { ground, used: false, provided: false }),
        }
        number
    }

    fn pattern(&mut self, atom: &Pattern, arguments: &[Symbol]) -> u32 {
        let is_fixed = |term: &Term| {
            term.is_known(&|slot| slot < arguments.len()) && term.evaluate(arguments).is_ok()
        };
        self.outline(&self.outlines.of_atom(atom, arguments), atom.arguments.iter().all(is_fixed))
    }

    fn provide(&mut self, rule: u32, outline: u32) {
        self.entries[outline as usize].provided = true;
        self.edges.push(Edge::positive(self.outlines.node(outline) + 1, rule));
    }

    fn depend(&mut self, rule: u32, outline: u32, positive: bool, wakes: bool) {
        self.entries[outline as usize].used = true;
        self.edges.push(Edge { from: rule, to: self.outlines.node(outline), positive, wakes });
    }

    /// The numbers of the outlines for the atoms of a block.
    fn block(&mut self, block: &GroundBlock, host: &mut Host) -> Result<Vec<u32>, Stop> {
        let mut outline = Vec::new();
        let numbers = block.atoms.rows().zip(&block.predicates).map(|(atom, &predicate)| {
            outline.clear();
            outline.push(tag(predicate));
            outline.extend(split_atom(atom).1);
            host.work(outline.len())?;
            Ok(self.outline(&outline, true))
        });
        numbers.collect()
    }

    /// Joins the used outlines to the provided ones. Two ground ones have to be equal.
    fn link(&mut self) {
        let tag_of = |number: u32| self.outlines.known.get(number)[0];
        // The predicates that have an outline with wildcards, each with all its outlines.
        let mut mixed: HashMap<Symbol, Vec<u32>> = HashMap::new();
        for (number, entry) in (0..).zip(&self.entries) {
            let node = self.outlines.node(number);
            if !entry.ground {
                mixed.entry(tag_of(number)).or_default();
            } else if entry.used && entry.provided {
                self.edges.push(Edge::positive(node, node + 1));
            }
        }
        for number in 0..self.entries.len() as u32 {
            if let Some(numbers) = mixed.get_mut(&tag_of(number)) {
                numbers.push(number);
            }
        }
        let mut mixed: Vec<_> = mixed.into_iter().collect();
        mixed.sort_unstable_by_key(|(tag, _)| *tag);
        mixed.iter().for_each(|(tag, numbers)| self.link_predicate(*tag, numbers));
    }

    fn link_predicate(&mut self, tag: Symbol, numbers: &[u32]) {
        let Builder { outlines, entries, edges, .. } = self;
        let those = |test: fn(Entry) -> bool| -> Vec<u32> {
            numbers.iter().copied().filter(|&number| test(entries[number as usize])).collect()
        };
        let (used, provided) = (those(|entry| entry.used), those(|entry| entry.provided));
        let general = those(|entry| entry.provided && !entry.ground);
        let is_ground = |number: u32| entries[number as usize].ground;
        if !general.is_empty() && used.iter().any(|&number| is_ground(number)) {
            self.watched.insert(tag);
        }
        let rivals = |number: u32| if is_ground(number) { &general } else { &provided };
        let edge = |number: u32, to: u32| Edge {
            wakes: !is_ground(number),
            ..Edge::positive(outlines.node(number), to)
        };
        if used.iter().map(|&number| rivals(number).len()).sum::<usize>() > MAX_PAIRS {
            let predicate_node = self.node_count;
            self.node_count += 1;
            edges.extend(used.iter().map(|&number| edge(number, predicate_node)));
            let heads = provided.iter().map(|&head| outlines.node(head) + 1);
            return edges.extend(heads.map(|head| Edge::positive(predicate_node, head)));
        }
        for &number in &used {
            let unifying = rivals(number).iter().filter(|&&head| {
                let pairs = outlines.known.get(number).iter().zip(outlines.known.get(head));
                pairs.skip(1).all(|(&ours, &theirs)| outlines.unify(ours, theirs, &mut 0))
            });
            edges.extend(unifying.map(|&head| edge(number, outlines.node(head) + 1)));
        }
    }
}

/// For each node, the nodes that it depends on.
fn successors(node_count: usize, edges: &[Edge], host: &mut Host) -> Result<Table<u32>, Stop> {
    const EDGES_PER_POLL: usize = 1 << 12;
    let shared = RefCell::new(&mut *host);
    // A call that is stopped stays so, and then no further edge is sorted.
    let goes_on = |chunk: &&[Edge]| shared.borrow_mut().work(chunk.len()).is_ok();
    let pairs = edges.chunks(EDGES_PER_POLL).take_while(goes_on).flatten().map(Edge::forward);
    let table = Table::grouped(node_count, pairs);
    host.work(1).map(|()| table)
}

impl Graph {
    pub fn new(agenda: &Agenda<'_>, host: &mut Host) -> Result<Graph, Stop> {
        let (any, number) = (Symbol::constant("_"), Symbol::constant("_0"));
        let (mut known, first_node) = (Tuples::default(), agenda.instances.len() as u32);
        known.reserve(agenda.blocks.iter().map(|block| block.atoms.len()).sum());
        let outlines = Outlines { any, number, known, first_node };
        let (entries, edges, watched) = Default::default();
        let mut builder = Builder { outlines, entries, edges, node_count: 0, watched };
        let numbers = agenda.blocks.iter().map(|block| builder.block(block, host));
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
        for (own, &instance) in (0..).zip(&agenda.instances) {
            let edge_count = builder.edges.len();
            match instance {
                Instance::General(rule, arguments) => {
                    for atom in rule.provided() {
                        let outline = builder.pattern(atom, arguments);
                        builder.provide(own, outline);
                    }
                    for (atom, positive) in uses(rule) {
                        let outline = builder.pattern(atom, arguments);
                        builder.depend(own, outline, positive, true);
                    }
                }
                Instance::Propositional { block, index } => {
                    let rule = agenda.blocks[block as usize].rules.get(index as usize).rule;
                    let outline = |atom: Atom| numbers[block as usize][atom.index()];
                    rule.head.iter().for_each(|&atom| builder.provide(own, outline(atom)));
                    for literal in rule.body {
                        let positive = literal.is_positive();
                        builder.depend(own, outline(literal.atom()), positive, positive);
                    }
                }
            }
            host.work(builder.edges.len() - edge_count)?;
        }
        builder.node_count = builder.outlines.node(builder.entries.len() as u32);
        builder.link();
        let Builder { outlines, edges, node_count, watched, .. } = builder;
        let (node_count, mut block_nodes) = (node_count as usize, Table::default());
        for numbers in numbers {
            block_nodes.push(numbers.into_iter().map(|number| outlines.node(number)));
        }
        let successors = successors(node_count, &edges, host)?;
        let components = try_strongly_connected(&successors, |steps| host.work(steps))?;
        drop(successors);
        host.work(edges.len())?;
        Ok(Graph {
            outlines,
            node_count,
            edges,
            block_nodes,
            watched,
            component_of: membership(&components, node_count),
            components,
            dependents: OnceCell::new(),
            positive_component_of: OnceCell::new(),
        })
    }

    /// Whether two nodes depend on each other.
    #[inline]
    pub fn are_together(&self, one: u32, other: u32) -> bool {
        self.component_of[one as usize] == self.component_of[other as usize]
    }

    /// The nodes of its own component that new atoms at a node wake.
    pub fn dependents(&self, node: u32) -> &[u32] {
        let table = self.dependents.get_or_init(|| {
            let waking = self.edges.iter().filter(|edge| edge.wakes);
            let inner = waking.filter(|edge| self.are_together(edge.from, edge.to));
            Table::grouped(self.node_count, inner.map(|edge| (edge.to as usize, edge.from)))
        });
        &table[node as usize]
    }

    /// Whether each new row of a predicate has to wake [its own use](Self::ground_use).
    pub fn is_watched(&self, predicate: Predicate) -> bool {
        self.watched.contains(&tag(predicate))
    }

    /// The node for the uses of just this atom, if there are any. `room` is overwritten.
    pub fn ground_use(
        &self,
        predicate: Predicate,
        row: &[Symbol],
        room: &mut Vec<Symbol>,
    ) -> Option<u32> {
        room.clear();
        room.push(tag(predicate));
        room.extend(row);
        self.outlines.find_node(room)
    }

    fn positive_component_of(&self) -> &[u32] {
        self.positive_component_of.get_or_init(|| {
            let pairs = self.edges.iter().filter(|edge| edge.positive).map(Edge::forward);
            let successors = Table::<u32>::grouped(self.node_count, pairs);
            membership(&strongly_connected(&successors), self.node_count)
        })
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
        if components[own as usize].len() == 1 {
            return None;
        }
        let (_, atom) = goal.atom()?;
        let node = outlines.find_node(&outlines.of_atom(atom, self.arguments))? as usize;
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
        if !matches!(goal, Goal::Atom(Sign::Plain, _)) {
            return false;
        }
        self.recursive_node(goal).is_some_and(|node| {
            let component_of = self.graph.positive_component_of();
            component_of[node] == component_of[self.node as usize]
        })
    }
}
