//! Simplifying the rules of one block by the derivable atoms.
//!
//! A rule is dropped unless its body can hold, loses the literals that are decided, and makes a
//! fact of its head if none is left. That is what a join does to an instance.

use super::{Effect, GroundBlock, GroundRule, split_atom};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Graph;
use crate::ground::tables::Predicate;
use crate::ground::tables::rows::Row;
use crate::program::{Atom, Literal, RuleRef};
use crate::symbol::Symbol;

/// The row of an atom that has not been found in its relation.
const ABSENT: Row = Row::MAX;

/// How far a rule has come.
pub(in crate::ground) enum Progress {
    /// It is written, or dropped for good.
    Done,
    /// Its body cannot hold before so many more of its positive atoms are derivable.
    Lacks(u32),
    /// Its head is derivable. Its sum may gain literals until the component is complete.
    Unfinished,
}

/// Where an atom of the block is in the tables.
#[derive(Clone, Copy)]
struct Location {
    predicate: Predicate,
    row: Row,
}

/// The rules of a block, during one call.
pub(in crate::ground) struct GroundJob<'r> {
    block: &'r GroundBlock,
    locations: Vec<Location>,
    /// For each atom, the node of the graph that its uses depend on.
    nodes: &'r [u32],
    graph: &'r Graph,
    /// Room for a simplified rule.
    head: Vec<Atom>,
    body: Vec<Literal>,
    weights: Vec<i64>,
}

impl<'r> GroundJob<'r> {
    /// `nodes` are the graph's for the atoms of this block.
    pub fn new(block: &'r GroundBlock, graph: &'r Graph, nodes: &'r [u32]) -> Self {
        let predicates = block.predicates.iter();
        let locations = predicates.map(|&predicate| Location { predicate, row: ABSENT });
        let (head, body, weights) = Default::default();
        GroundJob { block, locations: locations.collect(), nodes, graph, head, body, weights }
    }

    fn arguments(&self, atom: Atom) -> &'r [Symbol] {
        split_atom(&self.block.atoms[atom.index() as u32]).1
    }

    /// What stands for an atom of the block in the program.
    #[inline]
    fn value(&mut self, atom: Atom, context: &Context<'_>) -> Literal {
        let Location { predicate, mut row } = self.locations[atom.index()];
        let relation = &context.tables[predicate];
        if row == ABSENT {
            let Some(found) = relation.rows.find(self.arguments(atom)) else {
                return Literal::FALSE;
            };
            row = found;
            self.locations[atom.index()].row = row;
        }
        relation.value(row)
    }

    /// Whether the component of the rule at `node` may yet derive an atom.
    fn is_pending(&self, atom: Atom, node: u32, context: &Context<'_>) -> bool {
        !context.complete && self.graph.are_together(self.nodes[atom.index()], node)
    }

    /// What stands for a literal in the program. A negated atom that is pending is promised.
    fn literal(&mut self, literal: Literal, node: u32, context: &mut Context<'_>) -> Literal {
        let (atom, value) = (literal.atom(), self.value(literal.atom(), context));
        if literal.is_positive() {
            value
        } else if value == Literal::FALSE && self.is_pending(atom, node, context) {
            !context.expect(self.locations[atom.index()].predicate, self.arguments(atom))
        } else {
            !value
        }
    }

    /// Takes a rule, which is at `node` in the graph, as far as it can go now.
    pub fn run(
        &mut self,
        index: usize,
        node: u32,
        context: &mut Context<'_>,
    ) -> Result<Progress, Error> {
        let written = self.block.rules.get(index);
        context.host.work(1 + written.rule.body.len()).map_err(Error::Stopped)?;
        self.body.clear();
        context.preserved.in_body = 0;
        let progress = match written.rule.bound {
            None => self.conjunction(written, node, context)?,
            Some(bound) => self.sum(written.rule, bound, node, context)?,
        };
        context.circuit.check().map(|()| progress)
    }

    fn conjunction(
        &mut self,
        written: GroundRule<'_>,
        node: u32,
        context: &mut Context<'_>,
    ) -> Result<Progress, Error> {
        let mut lacking = 0;
        for &literal in written.rule.body {
            match (self.value(literal.atom(), context), literal.is_positive()) {
                (Literal::TRUE, false) => return Ok(Progress::Done),
                (Literal::FALSE, true) => lacking += 1,
                _ => {}
            }
        }
        if lacking > 0 {
            return Ok(Progress::Lacks(lacking));
        }
        let preserves_facts = written.effect == Effect::Derive && context.preserved.in_bodies();
        for &literal in written.rule.body {
            let value = self.literal(literal, node, context);
            if value.is_open() {
                self.body.push(value);
            } else if preserves_facts && literal.is_positive() {
                let Location { predicate, row } = self.locations[literal.atom().index()];
                context.preserve(predicate, row, &mut self.body);
            }
        }
        let GroundRule { effect, rule, terms } = written;
        match effect {
            Effect::Derive => self.write(rule, None, context)?,
            Effect::Show => context.show(terms[0], &self.body),
            Effect::Cost => context.cost(terms, &self.body),
            Effect::Edge => context.edge(terms[0], terms[1], &self.body)?,
            Effect::External => {
                let predicate = self.locations[rule.head[0].index()].predicate;
                context.external(predicate, self.arguments(rule.head[0]), terms[0])?;
            }
            Effect::Project => {
                let value = self.value(rule.body[0].atom(), context);
                context.project(value);
            }
        }
        Ok(Progress::Done)
    }

    fn sum(
        &mut self,
        rule: RuleRef<'_>,
        bound: i64,
        node: u32,
        context: &mut Context<'_>,
    ) -> Result<Progress, Error> {
        // The weights of the literals that hold, and of those that can.
        let (mut certain, mut possible) = (0, 0);
        let (mut heaviest_lacking, mut may_grow) = (0, false);
        self.weights.clear();
        for (literal, weight) in rule.terms().filter(|term| term.1 > 0) {
            let value = self.value(literal.atom(), context);
            if value == Literal::FALSE && self.is_pending(literal.atom(), node, context) {
                may_grow = true;
                if literal.is_positive() {
                    heaviest_lacking = heaviest_lacking.max(weight);
                } else {
                    possible += weight;
                }
                continue;
            }
            match if literal.is_positive() { value } else { !value } {
                Literal::FALSE => continue,
                Literal::TRUE => certain += weight,
                open => {
                    self.body.push(open);
                    self.weights.push(weight);
                }
            }
            possible += weight;
        }
        if possible < bound {
            return Ok(match heaviest_lacking {
                0 => Progress::Done,
                weight => {
                    let atoms = (bound - possible).unsigned_abs().div_ceil(weight.unsigned_abs());
                    Progress::Lacks(atoms.min(rule.body.len() as u64) as u32)
                }
            });
        }
        if certain >= bound {
            self.body.clear();
            self.write(rule, None, context)?;
        } else if may_grow {
            self.derive_head(rule, false, context)?;
            return Ok(Progress::Unfinished);
        } else {
            let needs_all = possible == bound || self.body.len() == 1;
            self.write(rule, (!needs_all).then_some(bound - certain), context)?;
        }
        Ok(Progress::Done)
    }

    /// Makes the head of a rule derivable, and puts its open atoms in `head`. Says whether the
    /// rule is still needed.
    fn derive_head(
        &mut self,
        rule: RuleRef<'_>,
        is_body_true: bool,
        context: &mut Context<'_>,
    ) -> Result<bool, Error> {
        self.head.clear();
        let is_disjunction = !rule.choice && rule.head.len() > 1;
        if is_disjunction && rule.head.iter().any(|&a| self.value(a, context) == Literal::TRUE) {
            return Ok(false);
        }
        let certain = is_body_true && !rule.choice && !is_disjunction;
        for &atom in rule.head {
            let predicate = self.locations[atom.index()].predicate;
            let next_row = context.tables[predicate].rows.len();
            let value = context.derive(predicate, self.arguments(atom), certain)?;
            if context.tables[predicate].rows.len() > next_row {
                self.locations[atom.index()].row = next_row;
            }
            if value.is_open() {
                self.head.push(value.atom());
            }
        }
        self.head.sort_unstable();
        self.head.dedup();
        Ok(!self.head.is_empty() || rule.head.is_empty() && !rule.choice)
    }

    /// Writes a rule with `body` for its own, which with a bound has `weights`.
    fn write(
        &mut self,
        rule: RuleRef<'_>,
        bound: Option<i64>,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        let is_body_true = self.body.len() == context.preserved.in_body;
        let is_needed = self.derive_head(rule, is_body_true, context)?;
        if is_needed {
            let weights = if bound.is_some() { &self.weights[..] } else { &[] };
            let (head, body) = (&self.head[..], &self.body[..]);
            context.circuit.add(RuleRef { choice: rule.choice, head, body, weights, bound });
        }
        Ok(())
    }
}
