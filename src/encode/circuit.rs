//! A Boolean circuit with shared gates, and the clauses required of it.
//!
//! Gates fold constants and are hashed, so equal functions built twice are one node. A node's
//! operands come before it. Building a gate costs the SAT solver nothing until a clause needs it.

use super::literal::{ByNode, Lit, Node};
use crate::bound::{Bound, View};
use crate::index::{Key, keys};
use crate::table::Table;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use std::hash::BuildHasher;
use std::ops::Not;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Input,
    And,
    /// `[x, high, low]`: a node of a monotone decision diagram, `high ∧ (x ∨ low)`.
    Branch,
    /// Two of three.
    Majority,
    /// An odd number of two or three.
    Parity,
    /// Weighted literals, heaviest first. It has no truth value, and is the operand of the next two.
    Terms,
    /// The terms reach a number that the program gives.
    Threshold,
    /// The same for a number that a query gives.
    CostBound,
    /// An integer variable is at least a number. Only the native search knows these two.
    Order,
    /// A bound on an integer that a query gives. That it is false says nothing.
    Limit,
}

pub(crate) struct Circuit {
    gates: ByNode<Gate>,
    operands: Table<Lit, Node>,
    /// How many gates and clauses use each node, up to 2.
    uses: ByNode<u8>,
    /// The weights of each node of terms, and the number of each threshold, by `rows`.
    numbers: Table<i64, u32>,
    rows: HashMap<Node, u32>,
    /// Each hashed node with its hash, so that growing the table reads no gates.
    shared: HashTable<(Node, u32)>,
    hasher: DefaultHashBuilder,
    scratch: Vec<Lit>,
    /// What is required, for the searches to take over.
    pub clauses: Table<Lit>,
}

impl Default for Circuit {
    fn default() -> Self {
        // Node 0 is the empty conjunction: the constant true.
        let mut operands = Table::default();
        operands.push([]);
        Circuit {
            gates: vec![Gate::And].into(),
            operands,
            uses: vec![0].into(),
            numbers: Table::default(),
            rows: HashMap::new(),
            shared: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            scratch: Vec::new(),
            clauses: Table::default(),
        }
    }
}

impl Circuit {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    /// The nodes after the first `count`.
    pub fn nodes_since(
        &self,
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Node> + Clone + use<> {
        keys(count..self.len())
    }

    /// The number of nodes and clauses.
    pub fn size(&self) -> usize {
        self.len() + self.clauses.len()
    }

    /// The number of literals in all gates and clauses.
    pub fn literal_count(&self) -> usize {
        self.operands.items().len() + self.clauses.items().len()
    }

    /// The number of terms in all sums.
    pub fn term_count(&self) -> usize {
        self.numbers.items().len()
    }

    #[inline]
    pub fn gate(&self, node: Node) -> (Gate, &[Lit]) {
        (self.gates[node], &self.operands[node])
    }

    /// Whether more than one gate or clause uses the node.
    #[inline]
    pub fn is_shared(&self, node: Node) -> bool {
        self.uses[node] > 1
    }

    /// The literals and weights of a node of terms.
    pub fn terms_of(&self, node: Node) -> impl DoubleEndedIterator<Item = (Lit, i64)> + Clone {
        let weights = &self.numbers[self.rows[&node]];
        self.operands[node].iter().copied().zip(weights.iter().copied())
    }

    /// The node of terms of a threshold or cost bound, and the number that they have to reach.
    pub fn threshold_of(&self, node: Node) -> (Node, i64) {
        (self.operands[node][0].node(), self.numbers[self.rows[&node]][0])
    }

    /// Shows `write` clauses that hold when a literal does, and whose truth in turn implies it.
    /// Inputs and thresholds have none.
    pub fn define(&self, lit: Lit, mut write: impl FnMut(&mut dyn Iterator<Item = Lit>)) {
        let positive = !lit.is_negated();
        let mut implies = |clause: &[Lit]| write(&mut clause.iter().map(|l| l.is(positive)));
        match self.gate(lit.node()) {
            (Gate::And, operands) if positive => operands.chunks(1).for_each(implies),
            (Gate::And, operands) => implies(operands),
            (Gate::Branch, &[x, high, low]) => {
                let (certain, other) = if positive { (high, low) } else { (low, high) };
                implies(&[certain]);
                implies(&[x, other]);
            }
            (Gate::Majority, &[a, b, c]) => {
                [[a, b], [a, c], [b, c]].iter().for_each(|c| implies(c))
            }
            (Gate::Parity, operands) => {
                // One clause against each assignment of the wrong parity.
                let all = 0u32..1 << operands.len();
                for bits in all.filter(|bits| (bits.count_ones() % 2 == 1) != positive) {
                    write(&mut operands.iter().enumerate().map(|(i, l)| l.is(bits >> i & 1 == 0)));
                }
            }
            _ => {}
        }
    }

    /// Runs `build`, and returns the clauses that it requires instead of keeping them.
    pub fn apart(&mut self, build: impl FnOnce(&mut Circuit)) -> Table<Lit> {
        let shared = std::mem::take(&mut self.clauses);
        build(self);
        std::mem::replace(&mut self.clauses, shared)
    }

    pub fn input(&mut self) -> Lit {
        self.push(Gate::Input, &[])
    }

    /// The node of these terms, which are on distinct nodes and heaviest first.
    pub fn terms(&mut self, terms: &[(Lit, i64)]) -> Lit {
        debug_assert!(terms.is_sorted_by(|a, b| a.1 >= b.1) && terms.iter().all(|t| t.1 > 0));
        let (operands, weights): (Vec<Lit>, Vec<i64>) = terms.iter().copied().unzip();
        self.share_with(Gate::Terms, &operands, &weights)
    }

    /// A threshold or cost bound on a node of terms.
    pub fn threshold(&mut self, gate: Gate, terms: Lit, number: i64) -> Lit {
        debug_assert_eq!(self.gate(terms.node()).0, Gate::Terms);
        self.share_with(gate, &[terms], &[number])
    }

    /// The gate that holds exactly when a bound does.
    pub fn order(&mut self, bound: Bound) -> Lit {
        let is_negated = bound.view.is_negated();
        self.share_bound(Gate::Order, if is_negated { !bound } else { bound }).is(!is_negated)
    }

    /// A gate that implies a bound.
    pub fn limit(&mut self, bound: Bound) -> Lit {
        self.share_bound(Gate::Limit, bound)
    }

    fn share_bound(&mut self, gate: Gate, bound: Bound) -> Lit {
        self.share_with(gate, &[], &[bound.view.position() as i64, bound.value])
    }

    /// The bound that a literal of an order or limit gate implies.
    pub fn bound_of(&self, lit: Lit) -> Option<Bound> {
        let numbers = &self.numbers[self.rows[&lit.node()]];
        let bound = View::from_position(numbers[0] as usize).at_least(numbers[1]);
        match lit.is_negated() {
            false => Some(bound),
            true => (self.gates[lit.node()] == Gate::Order).then_some(!bound),
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        if !self.gather(operands, Lit::TRUE) {
            return Lit::FALSE;
        }
        let operands = std::mem::take(&mut self.scratch);
        let gate = match operands[..] {
            [] => Lit::TRUE,
            [only] => only,
            _ => self.share(Gate::And, &operands),
        };
        self.scratch = operands;
        gate
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(operands.into_iter().map(Lit::not))
    }

    /// If `x` then `high` else `low`, where `low` implies `high`.
    pub fn branch(&mut self, x: Lit, high: Lit, low: Lit) -> Lit {
        match (high, low) {
            _ if high == low => high,
            (Lit::TRUE, _) => self.or([x, low]),
            (_, Lit::FALSE) => self.and([x, high]),
            _ => self.share(Gate::Branch, &[x, high, low]),
        }
    }

    pub fn majority(&mut self, mut operands: [Lit; 3]) -> Lit {
        operands.sort_unstable();
        match operands {
            [Lit::TRUE, a, b] => self.or([a, b]),
            [Lit::FALSE, a, b] => self.and([a, b]),
            _ => self.share(Gate::Majority, &operands),
        }
    }

    pub fn parity(&mut self, mut operands: [Lit; 3]) -> Lit {
        // With the signs taken out, `TRUE` stands for either constant.
        let mut plain = operands.iter().filter(|operand| operand.is_negated()).count() % 2 == 0;
        operands = operands.map(|operand| Lit::of_node(operand.node()));
        operands.sort_unstable();
        let constants = operands.iter().filter(|&&operand| operand == Lit::TRUE).count();
        plain ^= constants % 2 == 1;
        match operands[constants..] {
            [] => Lit::FALSE.is(plain),
            [only] => only.is(plain),
            ref several => self.share(Gate::Parity, several).is(plain),
        }
    }

    /// Requires one of the literals to hold.
    pub fn require(&mut self, clause: impl IntoIterator<Item = Lit>) {
        if self.gather(clause, Lit::FALSE) {
            count_uses(&mut self.uses, &self.scratch);
            self.clauses.push(self.scratch.iter().copied());
        }
    }

    /// Leaves the literals other than `neutral` in `scratch` as a sorted set. Returns false if
    /// they hold its opposite or a complementary pair, which settles the result.
    fn gather(&mut self, literals: impl IntoIterator<Item = Lit>, neutral: Lit) -> bool {
        self.scratch.clear();
        for literal in literals {
            if literal == !neutral {
                return false;
            } else if literal != neutral {
                self.scratch.push(literal);
            }
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        self.scratch.windows(2).all(|pair| pair[0] != !pair[1])
    }

    fn share(&mut self, gate: Gate, wanted: &[Lit]) -> Lit {
        self.share_with(gate, wanted, &[])
    }

    #[inline]
    fn share_with(&mut self, gate: Gate, wanted: &[Lit], with: &[i64]) -> Lit {
        let Circuit { gates, operands, numbers, rows, shared, hasher, .. } = self;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = match with {
            [] => hasher.hash_one((gate, wanted)) as u32,
            _ => hasher.hash_one((gate, wanted, with)) as u32,
        };
        let is_same = |&(node, other): &(Node, u32)| {
            other == hash
                && (gates[node], &operands[node]) == (gate, wanted)
                && (with.is_empty() || numbers[rows[&node]] == *with)
        };
        let entry = shared.entry(spread(hash), is_same, |entry| spread(entry.1));
        let node = entry.or_insert((gates.next_idx(), hash)).get().0;
        if node < gates.next_idx() {
            return Lit::of_node(node);
        }
        if !with.is_empty() {
            rows.insert(node, numbers.next_key());
            numbers.push(with.iter().copied());
        }
        self.push(gate, wanted)
    }

    fn push(&mut self, gate: Gate, operands: &[Lit]) -> Lit {
        count_uses(&mut self.uses, operands);
        self.uses.push(0);
        self.operands.push(operands.iter().copied());
        Lit::of_node(self.gates.push(gate))
    }
}

fn count_uses(uses: &mut ByNode<u8>, literals: &[Lit]) {
    literals.iter().for_each(|lit| uses[lit.node()] = 2.min(uses[lit.node()] + 1));
}
