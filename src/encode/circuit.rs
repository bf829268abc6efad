//! A Boolean circuit with shared gates, and the clauses required of it.
//!
//! Gates fold constants and are hashed, so equal functions built twice are one node. A node's
//! operands come before it. Building a gate costs the SAT solver nothing until a clause needs it.

use crate::table::Table;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use std::hash::BuildHasher;
use std::ops::Not;

/// A node of a circuit, or its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn of_node(node: usize) -> Lit {
        Lit((node as u32) << 1)
    }

    #[inline]
    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The literal that holds when this one has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Lit {
        Lit(self.0 ^ u32::from(!value))
    }

    pub fn constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self == Lit::TRUE)
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        self.is(false)
    }
}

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
    /// A weighted sum that reaches a bound, and that has no clauses yet.
    Deferred,
}

pub(crate) struct Circuit {
    gates: Vec<Gate>,
    operands: Table<Lit>,
    /// How many gates and clauses use each node, up to 2.
    uses: Vec<u8>,
    /// The bound and weights of each deferred sum, by node.
    sums: HashMap<usize, (i64, Vec<i64>)>,
    /// Each hashed node with its hash, so that growing the table reads no gates.
    shared: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    scratch: Vec<Lit>,
    /// What is required, for a [`Cnf`](super::Cnf) to take over.
    pub clauses: Table<Lit>,
}

impl Default for Circuit {
    fn default() -> Self {
        // Node 0 is the empty conjunction: the constant true.
        let mut operands = Table::default();
        operands.push([]);
        Circuit {
            gates: vec![Gate::And],
            operands,
            uses: vec![0],
            sums: HashMap::new(),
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

    #[inline]
    pub fn gate(&self, node: usize) -> (Gate, &[Lit]) {
        (self.gates[node], &self.operands[node])
    }

    /// Whether more than one gate or clause uses the node.
    #[inline]
    pub fn is_shared(&self, node: usize) -> bool {
        self.uses[node] > 1
    }

    /// The terms and the bound of a deferred sum.
    pub fn deferred_sum(&self, node: usize) -> (impl Iterator<Item = (Lit, i64)> + Clone, i64) {
        let (bound, weights) = &self.sums[&node];
        (self.operands[node].iter().copied().zip(weights.iter().copied()), *bound)
    }

    pub fn input(&mut self) -> Lit {
        self.push(Gate::Input, &[])
    }

    pub fn deferred(&mut self, terms: &[(Lit, i64)], bound: i64) -> Lit {
        let (operands, weights): (Vec<Lit>, Vec<i64>) = terms.iter().copied().unzip();
        self.sums.insert(self.len(), (bound, weights));
        self.push(Gate::Deferred, &operands)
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
        let Circuit { gates, operands, shared, hasher, .. } = self;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = hasher.hash_one((gate, wanted)) as u32;
        let is_same = |&(node, other): &(u32, u32)| {
            other == hash && (gates[node as usize], &operands[node as usize]) == (gate, wanted)
        };
        let entry = shared.entry(spread(hash), is_same, |entry| spread(entry.1));
        let node = entry.or_insert((gates.len() as u32, hash)).get().0 as usize;
        if node == gates.len() { self.push(gate, wanted) } else { Lit::of_node(node) }
    }

    fn push(&mut self, gate: Gate, operands: &[Lit]) -> Lit {
        count_uses(&mut self.uses, operands);
        self.uses.push(0);
        self.gates.push(gate);
        self.operands.push(operands.iter().copied());
        Lit::of_node(self.len() - 1)
    }
}

fn count_uses(uses: &mut [u8], literals: &[Lit]) {
    literals.iter().for_each(|lit| uses[lit.node()] = 2.min(uses[lit.node()] + 1));
}
