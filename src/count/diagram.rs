//! The trace of a search as a smooth decision-DNNF (Darwiche), and the passes over it.
//!
//! Only the literals that later questions need are recorded. Models that have none of them are
//! just a number, so a plain count stores nodes only for what does not fit a machine word.

use super::number::{Number, random_below};
use crate::encode::{ByNode, Lit};
use crate::limits::Pace;
use num_bigint::BigUint;
use std::borrow::Cow;
use std::ops::Range;

/// The models of a component: a number of them below 2^63, or a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Models(u64);

impl Models {
    pub const NONE: Models = Models(0);
    pub const ONE: Models = Models(1);
    const FIRST_NODE: u64 = 1 << 63;

    #[inline]
    fn node(self) -> Option<usize> {
        self.0.checked_sub(Models::FIRST_NODE).map(|index| index as usize)
    }
}

enum Node {
    /// The models of either, which have none in common.
    Sum([Models; 2]),
    /// Each model of one with each of the other, which have no variable in common.
    Product([Models; 2]),
    /// The models of `rest`, each with some of the diagram's literals.
    Extended { literals: Range<usize>, rest: Models },
}

impl Node {
    fn children(&self) -> &[Models] {
        match self {
            Node::Sum(children) | Node::Product(children) => children,
            Node::Extended { rest, .. } => std::slice::from_ref(rest),
        }
    }
}

/// Each node comes after its children.
#[derive(Default)]
pub(super) struct Diagram {
    nodes: Vec<Node>,
    /// Roughly how many models each node has.
    sizes: Vec<f32>,
    literals: Vec<Lit>,
}

/// The weight of each node's models.
pub(super) struct Evaluation<T>(Vec<T>);

impl<T: Number> Evaluation<T> {
    pub fn of(&self, models: Models) -> Cow<'_, T> {
        models.node().map_or_else(|| Cow::Owned(T::of(models.0)), |at| Cow::Borrowed(&self.0[at]))
    }
}

impl Diagram {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// What it holds, and so what it may soon allocate anew.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.literals[..])
    }

    /// Roughly how many models there are. This may be infinite.
    #[inline]
    pub fn size(&self, models: Models) -> f32 {
        models.node().map_or(models.0 as f32, |at| self.sizes[at])
    }

    fn push(&mut self, node: Node, size: f32) -> Models {
        self.nodes.push(node);
        self.sizes.push(size);
        Models(Models::FIRST_NODE + self.nodes.len() as u64 - 1)
    }

    #[inline]
    pub fn sum(&mut self, one: Models, other: Models) -> Models {
        match one.0.checked_add(other.0) {
            Some(sum) if sum < Models::FIRST_NODE || one.0 == 0 || other.0 == 0 => Models(sum),
            _ => self.push(Node::Sum([one, other]), self.size(one) + self.size(other)),
        }
    }

    /// The product of some factors, which are used up. It is a balanced tree, so that few
    /// multiplications have long numbers.
    pub fn product(&mut self, factors: &mut [Models]) -> Models {
        let mut stride = 1;
        while stride < factors.len() {
            for at in (0..factors.len() - stride).step_by(2 * stride) {
                let (one, other) = (factors[at], factors[at + stride]);
                factors[at] = match one.0.checked_mul(other.0) {
                    Some(product) if product < Models::FIRST_NODE || one.0 == 1 || other.0 == 1 => {
                        Models(product)
                    }
                    _ => self.push(Node::Product([one, other]), self.size(one) * self.size(other)),
                };
            }
            stride *= 2;
        }
        factors.first().copied().unwrap_or(Models::ONE)
    }

    #[inline]
    pub fn extended(&mut self, rest: Models, literals: impl Iterator<Item = Lit>) -> Models {
        let start = self.literals.len();
        if rest != Models::NONE {
            self.literals.extend(literals);
        }
        let literals = start..self.literals.len();
        if literals.is_empty() {
            return rest;
        }
        self.push(Node::Extended { literals, rest }, self.size(rest))
    }

    /// `weigh` multiplies a number by the weights of some literals.
    fn value<T: Number>(
        &self,
        node: &Node,
        values: &Evaluation<T>,
        weigh: &impl Fn(&[Lit], &T) -> T,
    ) -> T {
        match node {
            Node::Sum([one, other]) => {
                let mut sum = values.of(*one).into_owned();
                sum.add(&values.of(*other));
                sum
            }
            Node::Product([one, other]) => values.of(*one).times(&values.of(*other)),
            Node::Extended { literals, rest } => {
                weigh(&self.literals[literals.clone()], &values.of(*rest))
            }
        }
    }

    pub fn evaluate<T: Number>(&self, weigh: &impl Fn(&[Lit], &T) -> T) -> Evaluation<T> {
        let mut values = Evaluation(Vec::with_capacity(self.len()));
        for node in &self.nodes {
            let value = self.value(node, &values, weigh);
            values.0.push(value);
        }
        values
    }

    /// The weight of the root's models. Each other number is freed after its last use, since those
    /// along a chain would together take quadratic space.
    pub async fn total<T: Number>(&self, root: Models, weigh: impl Fn(&[Lit], &T) -> T) -> T {
        let (mut last_use, mut pace) = (vec![None; self.len()], Pace::default());
        root.node().into_iter().for_each(|at| last_use[at] = Some(usize::MAX));
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if last_use[at].is_some() {
                for child in node.children().iter().filter_map(|child| child.node()) {
                    last_use[child].get_or_insert(at);
                }
            }
        }
        let mut values = Evaluation(vec![T::of(0); self.len()]);
        for (at, node) in self.nodes.iter().enumerate().filter(|&(at, _)| last_use[at].is_some()) {
            values.0[at] = self.value(node, &values, &weigh);
            for child in node.children().iter().filter_map(|child| child.node()) {
                if last_use[child] == Some(at) {
                    values.0[child] = T::of(0);
                }
            }
            pace.step(4).await;
        }
        values.of(root).into_owned()
    }

    /// For each of so many variables, the weight of the root's models in which it is true, and of
    /// those in which it is false. This is Darwiche's pass of partial derivatives.
    pub fn marginals<T: Number>(
        &self,
        root: Models,
        variables: usize,
        values: &Evaluation<T>,
        weigh: &impl Fn(&[Lit], &T) -> T,
    ) -> ByNode<[T; 2]> {
        let mut marginals = ByNode::from(vec![[T::of(0), T::of(0)]; variables]);
        // For each node, the weight of all ways to complete one of its models.
        let mut contexts = vec![T::of(0); root.node().map_or(0, |at| at + 1)];
        contexts.last_mut().into_iter().for_each(|context| *context = T::of(1));
        while let Some(context) = contexts.pop() {
            let at = contexts.len();
            let mut pass = |child: Models, context: &T| {
                child.node().into_iter().for_each(|child| contexts[child].add(context));
            };
            match &self.nodes[at] {
                Node::Sum(children) => children.iter().for_each(|&child| pass(child, &context)),
                &Node::Product([one, other]) => {
                    pass(one, &context.times(&values.of(other)));
                    pass(other, &context.times(&values.of(one)));
                }
                Node::Extended { literals, rest } => {
                    let literals = &self.literals[literals.clone()];
                    pass(*rest, &weigh(literals, &context));
                    let through = context.times(&values.0[at]);
                    for lit in literals {
                        marginals[lit.node()][usize::from(lit.is_negated())].add(&through);
                    }
                }
            }
        }
        marginals
    }

    /// Reports the literals of one of the root's models, each of which is as likely. `counts` are
    /// the numbers of the models that may be drawn, and that of the root is not zero.
    pub fn sample(
        &self,
        root: Models,
        counts: &Evaluation<BigUint>,
        state: &mut u64,
        mut report: impl FnMut(Lit),
    ) {
        let mut stack = vec![root];
        while let Some(models) = stack.pop() {
            match models.node().map(|at| &self.nodes[at]) {
                None => {}
                Some(&Node::Sum([one, other])) => {
                    let is_first = random_below(&counts.of(models), state) < *counts.of(one);
                    stack.push(if is_first { one } else { other });
                }
                Some(Node::Product(children)) => stack.extend(children),
                Some(Node::Extended { literals, rest }) => {
                    self.literals[literals.clone()].iter().for_each(|&lit| report(lit));
                    stack.push(*rest);
                }
            }
        }
    }
}
