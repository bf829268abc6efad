//! Finds the guesses that a set of clauses defines, and an order in which to compute them.
//!
//! Nodes become known one by one. A clause is ready for a guess once all its other nodes are known,
//! and the guess is defined once its ready clauses force it whatever those are. When no guess is
//! defined, one is taken as free.

use super::circuit::{Circuit, Gate};
use super::literal::{ByNode, Lit, Node};
use crate::index::{index_type, keys};
use crate::table::Table;
use crate::truth::TRUTH_TABLES;
use hashbrown::HashSet;
use index_vec::IndexVec;

/// The most clauses that are looked at together, which keeps the pass linear.
const WINDOW: usize = 32;

index_type!(pub(super) struct ClauseId);

/// How a node gets its value from earlier ones.
pub(super) enum Step {
    Gate(Node),
    /// A guess that nothing settles, with its ready clauses.
    Free(Node, Vec<ClauseId>),
    /// The literal holds just if all others of one of these clauses fail.
    Forced(Lit, Vec<ClauseId>),
}

/// If the clauses have a model, and the free guesses take their values from it, the steps give one.
pub(super) struct Definitions {
    pub steps: Vec<Step>,
    /// For each clause, whether the steps satisfy it whatever the inputs are.
    pub is_kept: IndexVec<ClauseId, bool>,
}

impl Definitions {
    /// Inputs that are no `guesses` are known from the start. Clauses are sorted sets.
    pub fn find(
        circuit: &Circuit,
        clauses: &Table<Lit, ClauseId>,
        guesses: &[Node],
    ) -> Definitions {
        let mut finder = Finder::new(circuit, clauses, guesses);
        finder.settle();
        // A guess that heads a conjunction will be defined once the others are known.
        let mut order = guesses.to_vec();
        order.sort_by_cached_key(|&guess| finder.heads_conjunction(guess));
        for guess in order {
            if finder.is_open[guess] {
                finder.give(guess);
                finder.settle();
            }
        }
        finder.found
    }
}

struct Finder<'a> {
    circuit: &'a Circuit,
    clauses: &'a Table<Lit, ClauseId>,
    binary: HashSet<[Lit; 2]>,
    /// For each node, the clauses and the gates that have it.
    occurrences: Table<ClauseId, Node>,
    users: Table<Node, Node>,
    /// The nodes of each clause, and the operands of each gate, that are not yet passed on.
    waiting: IndexVec<ClauseId, u32>,
    waiting_operands: ByNode<u32>,
    /// Whether each node is a guess without a step.
    is_open: ByNode<bool>,
    ready: ByNode<Vec<ClauseId>>,
    /// Known nodes whose clauses and gates have yet to hear of it.
    queue: Vec<Node>,
    found: Definitions,
}

impl<'a> Finder<'a> {
    fn new(
        circuit: &'a Circuit,
        clauses: &'a Table<Lit, ClauseId>,
        guesses: &[Node],
    ) -> Finder<'a> {
        let (nodes, ids) = (circuit.nodes_since(0), keys::<ClauseId>(0..clauses.len()));
        let in_clause = |id| clauses[id].iter().map(move |lit| (lit.node(), id));
        let in_gate = |node| circuit.gate(node).1.iter().map(move |lit| (lit.node(), node));
        let operands = nodes.clone().map(|node| circuit.gate(node).1);
        let mut is_open: ByNode<bool> = vec![false; circuit.len()].into();
        guesses.iter().for_each(|&guess| is_open[guess] = true);
        let is_known = |&node: &Node| circuit.gate(node).1.is_empty() && !is_open[node];
        let mut finder = Finder {
            circuit,
            clauses,
            binary: clauses.rows().filter_map(|clause| clause.try_into().ok()).collect(),
            occurrences: Table::grouped(circuit.len(), ids.clone().flat_map(in_clause)),
            users: Table::grouped(circuit.len(), nodes.clone().flat_map(in_gate)),
            waiting: clauses.rows().map(|clause| clause.len() as u32).collect(),
            waiting_operands: operands.map(|operands| operands.len() as u32).collect(),
            queue: nodes.filter(is_known).collect(),
            is_open,
            ready: vec![Vec::new(); circuit.len()].into(),
            found: Definitions { steps: Vec::new(), is_kept: vec![false; clauses.len()].into() },
        };
        ids.filter(|&c| clauses[c].len() == 1).for_each(|c| finder.offer(c));
        finder
    }

    /// Propagates the queue, until no more nodes become known.
    fn settle(&mut self) {
        while let Some(node) = self.queue.pop() {
            for at in 0..self.users[node].len() {
                let gate = self.users[node][at];
                self.waiting_operands[gate] -= 1;
                if self.waiting_operands[gate] == 0 {
                    self.found.steps.push(Step::Gate(gate));
                    self.queue.push(gate);
                }
            }
            for at in 0..self.occurrences[node].len() {
                let clause = self.occurrences[node][at];
                self.waiting[clause] -= 1;
                if self.waiting[clause] == 1 {
                    self.offer(clause);
                }
            }
        }
    }

    /// Takes a clause with one waiting node. If that is an open guess, it may now be defined.
    fn offer(&mut self, clause: ClauseId) {
        let Some(&lit) = self.clauses[clause].iter().find(|lit| self.is_open[lit.node()]) else {
            return;
        };
        self.ready[lit.node()].push(clause);
        if self.is_conjunction(lit, clause) {
            self.force(lit, vec![clause]);
        } else if let Some(mut covering) = self.cover(lit.node()) {
            covering.retain(|&clause| self.has(clause, lit));
            self.force(lit, covering);
        }
    }

    fn has(&self, clause: ClauseId, lit: Lit) -> bool {
        self.clauses[clause].binary_search(&lit).is_ok()
    }

    /// Whether binary clauses forbid `head` unless this clause forces it.
    fn is_conjunction(&self, head: Lit, clause: ClauseId) -> bool {
        let excludes = |&other: &Lit| {
            other == head || self.binary.contains(&[(!head).min(!other), (!head).max(!other)])
        };
        self.clauses[clause].iter().all(excludes)
    }

    fn heads_conjunction(&self, guess: Node) -> bool {
        self.occurrences[guess].iter().any(|&clause| {
            let head = Lit::of_node(guess).is(self.has(clause, Lit::of_node(guess)));
            self.clauses[clause].len() > 2 && self.is_conjunction(head, clause)
        })
    }

    /// Ready clauses on at most six nodes, of which one forces the guess whatever those are.
    fn cover(&self, guess: Node) -> Option<Vec<ClauseId>> {
        let (mut nodes, mut covering, mut unforced) = (Vec::new(), Vec::new(), u64::MAX);
        for &clause in self.ready[guess].iter().rev().take(WINDOW) {
            let others = self.clauses[clause].iter().filter(|lit| lit.node() != guess);
            let new = others.clone().filter(|lit| !nodes.contains(&lit.node()));
            let new: Vec<Node> = new.take(TRUTH_TABLES.len() + 1).map(|lit| lit.node()).collect();
            if nodes.len() + new.len() <= TRUTH_TABLES.len() {
                nodes.extend(new);
                let table = |lit: &Lit| {
                    let table = TRUTH_TABLES[nodes.iter().position(|&node| node == lit.node())?];
                    Some(if lit.is_negated() { !table } else { table })
                };
                unforced &= others.filter_map(table).fold(0, |any, table| any | table);
                covering.push(clause);
            }
            if unforced == 0 {
                return Some(covering);
            }
        }
        None
    }

    /// Settles a guess that is not defined. If later clauses want one value only, it has that value
    /// unless it is forced. This follows the one-sided definitions of Plaisted and Greenbaum.
    fn give(&mut self, guess: Node) {
        let later = self.occurrences[guess].iter().filter(|&&c| self.waiting[c] > 1);
        let is_wanted = |lit| later.clone().any(|&clause| self.has(clause, lit));
        let unwanted = [true, false].map(|value| Lit::of_node(guess).is(value));
        match unwanted.into_iter().find(|&lit| self.users[guess].is_empty() && !is_wanted(lit)) {
            Some(lit) => {
                let ready = self.ready[guess].iter().copied();
                self.force(lit, ready.filter(|&clause| self.has(clause, lit)).collect());
            }
            None => {
                let ready = std::mem::take(&mut self.ready[guess]);
                self.add_step(guess, Step::Free(guess, ready));
            }
        }
    }

    fn force(&mut self, head: Lit, forcing: Vec<ClauseId>) {
        forcing.iter().for_each(|&clause| self.found.is_kept[clause] = true);
        // A clause against the head holds too if it cannot apply together with a forcing one.
        let against =
            if forcing.len() <= WINDOW { &self.occurrences[head.node()][..] } else { &[] };
        for &clause in against {
            let clashes = |&other: &ClauseId| {
                let literals = self.clauses[clause].iter();
                literals.filter(|&&lit| lit != !head).any(|&lit| self.has(other, !lit))
            };
            let is_kept = self.has(clause, !head) && forcing.iter().all(clashes);
            self.found.is_kept[clause] |= is_kept;
        }
        self.add_step(head.node(), Step::Forced(head, forcing));
    }

    fn add_step(&mut self, guess: Node, step: Step) {
        debug_assert_eq!(self.circuit.gate(guess).0, Gate::Input);
        self.is_open[guess] = false;
        self.found.steps.push(step);
        self.queue.push(guess);
    }
}
