//! Clark's completion of a layer: F^mod, and a support for each true atom.
//!
//! An atom that its rules define is simply the gate of that definition, so equivalent atoms share
//! a node. Only choices, and one atom on each cycle of definitions, become inputs.

use super::circuit::Circuit;
use super::factoring::{Pairs, SMALLEST_GROUP};
use super::literal::Lit;
use super::sum::Sum;
use crate::limits::Pace;
use crate::program::{Atom, Literal, RuleRef};
use crate::simplify::{Layer, Value};
use crate::structure::deriving_rules;
use crate::table::Table;
use std::ops::Range;

/// Heads up to this size repeat their other atoms in each support. Wider ones share gates.
pub(super) const MAX_REPEATED_HEAD: usize = 6;

/// The gate of each atom of a layer, and those of them that are new inputs.
pub(crate) struct Completion {
    pub truth: Vec<Lit>,
    pub inputs: Vec<Lit>,
    /// The choices among them that have rivals, as in "at most one of these".
    pub contested: Vec<Lit>,
}

/// Says "the head atoms outside this range are false" in a bounded number of literals.
pub(super) struct OtherHeads {
    head: Vec<Lit>,
    /// For a wide head: none of the first `i` atoms holds, and none from `i` on.
    before: Vec<Lit>,
    after: Vec<Lit>,
}

impl OtherHeads {
    pub fn new(circuit: &mut Circuit, head: Vec<Lit>) -> OtherHeads {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if head.len() > MAX_REPEATED_HEAD {
            (before, after) = (vec![Lit::TRUE; head.len() + 1], vec![Lit::TRUE; head.len() + 1]);
            for (i, j) in (0..head.len()).zip((0..head.len()).rev()) {
                before[i + 1] = circuit.and([before[i], !head[i]]);
                after[j] = circuit.and([after[j + 1], !head[j]]);
            }
        }
        OtherHeads { head, before, after }
    }

    pub fn false_outside(&self, range: Range<usize>) -> impl Iterator<Item = Lit> {
        let wide = !self.before.is_empty();
        let shared = wide.then(|| [self.before[range.start], self.after[range.end]]);
        let listed =
            (!wide).then(|| self.head[..range.start].iter().chain(&self.head[range.end..]));
        shared.into_iter().flatten().chain(listed.into_iter().flatten().map(|&atom| !atom))
    }
}

/// Requires the completion. `given` has the gates of the layer's input atoms, and `cyclic` has
/// its components with positive cycles.
pub(crate) async fn complete(
    circuit: &mut Circuit,
    layer: &Layer,
    given: Vec<Option<Lit>>,
    cyclic: &Table<u32>,
) -> Completion {
    let mut is_cyclic = vec![false; layer.values.len()];
    cyclic.items().iter().for_each(|&atom| is_cyclic[atom as usize] = true);
    let deriving = deriving_rules(layer.values.len(), &layer.rules).await;
    let mut builder = Builder {
        circuit,
        layer,
        deriving: &deriving,
        is_cyclic,
        truth: given,
        pairs: Pairs::default(),
        inputs: Vec::new(),
        wide: hashbrown::HashMap::new(),
        forcing: Vec::new(),
        allowing: Vec::new(),
        scratch: Vec::new(),
        pace: Pace::default(),
    };
    builder.fix_values();
    let contested = builder.guess_choices().await;
    builder.define_all().await;
    for rule in layer.rules.iter() {
        if rule.head.len() != 1 {
            builder.require_rule(rule);
            builder.pace.step(1 + rule.body.len()).await;
        }
    }
    Completion {
        contested,
        truth: builder.truth.into_iter().flatten().collect(),
        inputs: builder.inputs,
    }
}

#[derive(Clone, Copy)]
enum Visit {
    Enter(Atom),
    Define(Atom),
}

struct Builder<'a> {
    circuit: &'a mut Circuit,
    layer: &'a Layer,
    deriving: &'a Table<u32>,
    is_cyclic: Vec<bool>,
    truth: Vec<Option<Lit>>,
    pairs: Pairs,
    inputs: Vec<Lit>,
    wide: hashbrown::HashMap<u32, OtherHeads>,
    /// The supports of one atom: those of normal rules, which imply it, and the others.
    forcing: Vec<Lit>,
    allowing: Vec<Lit>,
    scratch: Vec<Lit>,
    pace: Pace,
}

impl Builder<'_> {
    fn fix_values(&mut self) {
        for (truth, &value) in self.truth.iter_mut().zip(&self.layer.values) {
            match (*truth, value) {
                (_, Value::Unknown) => {}
                (Some(given), _) => self.circuit.require([given.is(value != Value::False)]),
                (None, _) => *truth = Some(Lit::TRUE.is(value != Value::False)),
            }
        }
    }

    /// Makes inputs of the atoms that are guessed. Returns those in a body that asks for two.
    async fn guess_choices(&mut self) -> Vec<Lit> {
        let mut has_rivals = vec![false; self.truth.len()];
        for rule in self.layer.rules.iter().filter(|rule| rule.bound == Some(2)) {
            rule.positive_body().for_each(|atom| has_rivals[atom.index()] = true);
        }
        let mut contested = Vec::new();
        for rule in self.layer.rules.iter() {
            self.pace.step(1).await;
            if !rule.choice && rule.head.len() <= 2 {
                continue;
            }
            for &atom in rule.head {
                let is_new = self.truth[atom.index()].is_none();
                let gate = self.gate(atom.into());
                if is_new && has_rivals[atom.index()] {
                    contested.push(gate);
                }
            }
        }
        contested
    }

    /// The gate of a literal. An atom that is needed before it is defined becomes an input.
    #[inline]
    fn gate(&mut self, literal: Literal) -> Lit {
        let truth = self.truth[literal.atom().index()].get_or_insert_with(|| {
            self.inputs.push(self.circuit.input());
            self.inputs[self.inputs.len() - 1]
        });
        truth.is(literal.is_positive())
    }

    /// Defines atoms in depth-first order, each after those that its rules mention.
    async fn define_all(&mut self) {
        let mut is_entered = vec![false; self.truth.len()];
        let mut stack = Vec::new();
        for root in (0..self.truth.len()).map(Atom::new) {
            stack.push(Visit::Enter(root));
            while let Some(visit) = stack.pop() {
                match visit {
                    Visit::Enter(atom) if is_entered[atom.index()] => {}
                    Visit::Enter(atom) => {
                        is_entered[atom.index()] = true;
                        stack.push(Visit::Define(atom));
                        let literals = self.visit_mentioned(atom, &is_entered, &mut stack);
                        self.pace.step(1 + literals).await;
                    }
                    Visit::Define(atom) => {
                        self.define(atom);
                        self.pace.step(1 + self.deriving[atom.index()].len()).await;
                    }
                }
            }
        }
    }

    /// Stacks the undefined atoms that an atom's rules mention. Returns the size of their bodies.
    #[inline]
    fn visit_mentioned(&self, atom: Atom, is_entered: &[bool], stack: &mut Vec<Visit>) -> usize {
        let is_open = |atom: &Atom| !is_entered[atom.index()] && self.truth[atom.index()].is_none();
        let mut literals = 0;
        for &index in &self.deriving[atom.index()] {
            let rule = self.layer.rules.get(index as usize);
            let partners = rule.head.iter().copied().take(2);
            let mentioned = rule.body.iter().map(|literal| literal.atom()).chain(partners);
            stack.extend(mentioned.filter(is_open).map(Visit::Enter));
            literals += rule.body.len();
        }
        literals
    }

    fn define(&mut self, atom: Atom) {
        let value = self.layer.values[atom.index()];
        if self.layer.is_input[atom.index()] || matches!(value, Value::Fact | Value::False) {
            return;
        }
        self.gather_supports(atom);
        let supports = self.forcing.iter().chain(&self.allowing).copied();
        let Some(truth) = self.truth[atom.index()] else {
            self.truth[atom.index()] = Some(self.circuit.or(supports));
            return;
        };
        self.circuit.require(supports.chain([!truth]));
        self.forcing.iter().for_each(|&support| self.circuit.require([!support, truth]));
    }

    #[inline]
    fn gather_supports(&mut self, atom: Atom) {
        let rules = &self.deriving[atom.index()];
        // The check for unfounded sets needs a gate for each body of an atom on a cycle anyway.
        let is_factored = rules.len() >= SMALLEST_GROUP && !self.is_cyclic[atom.index()];
        self.forcing.clear();
        self.allowing.clear();
        for &index in rules {
            let rule = self.layer.rules.get(index as usize);
            let is_normal = !rule.choice && rule.head.len() == 1;
            if let &[first, second] = rule.body
                && is_factored
                && is_normal
                && rule.bound.is_none()
            {
                self.gather_body(rule);
                self.pairs.push([first, second]);
            } else {
                let support = self.support(index, atom);
                if is_normal { &mut self.forcing } else { &mut self.allowing }.push(support);
            }
        }
        if is_factored {
            let gate = |literal: Literal| {
                let truth = self.truth[literal.atom().index()];
                truth.expect("a gathered body has its gates").is(literal.is_positive())
            };
            self.pairs.drain_into(self.circuit, gate, &mut self.forcing);
        }
    }

    /// The body holds, and no head atom but `atom` does.
    fn support(&mut self, index: u32, atom: Atom) -> Lit {
        let rule = self.layer.rules.get(index as usize);
        self.gather_body(rule);
        if rule.head.len() > MAX_REPEATED_HEAD {
            if !self.wide.contains_key(&index) {
                let head = rule.head.iter().map(|&atom| self.gate(atom.into())).collect();
                self.wide.insert(index, OtherHeads::new(self.circuit, head));
            }
            let at = rule.head.partition_point(|&other| other < atom);
            self.scratch.extend(self.wide[&index].false_outside(at..at + 1));
        } else {
            for &other in rule.head.iter().filter(|&&other| other != atom) {
                let absent = self.gate(!other);
                self.scratch.push(absent);
            }
        }
        self.circuit.and(self.scratch.iter().copied())
    }

    fn require_rule(&mut self, rule: RuleRef<'_>) {
        self.gather_body(rule);
        for &atom in rule.head {
            let absent = self.gate(!atom);
            self.scratch.push(absent);
        }
        self.circuit.require(self.scratch.iter().map(|&lit| !lit));
    }

    /// Leaves gates in `scratch` whose conjunction is the body.
    fn gather_body(&mut self, rule: RuleRef<'_>) {
        self.scratch.clear();
        if let Some(bound) = rule.bound {
            let sum = Sum::new(rule.terms().map(|(literal, weight)| (self.gate(literal), weight)));
            self.scratch.push(sum.threshold(self.circuit, bound));
        } else {
            for &literal in rule.body {
                let gate = self.gate(literal);
                self.scratch.push(gate);
            }
        }
    }
}
