//! Making a block of statements ready to be ground, once the constants are known.

use super::host::Host;
use super::load::Block;
use super::load::constants::{Constants, names_in};
use super::load::facts::Facts;
use super::lower::{Lowered, Lowering};
use super::messages::MAX_ERRORS;
use super::propositional::builder::Builder;
use super::propositional::{GroundBlock, split_atom};
use super::rule::Rule;
use super::tables::{Predicate, Tables};
use super::theories::Theories;
use crate::error::Error;
use crate::message::{Fault, Span};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;

pub(super) struct ReadyBlock {
    pub facts: Facts,
    pub ground: GroundBlock,
    pub rules: Vec<Rule>,
    /// Body atoms whose predicate no head had when they were read, in the order of the text.
    pub doubtful: Vec<(Predicate, Span)>,
}

/// What lowering makes of a block. That stays as it is, since another text may fail the call, and
/// the next call may have other constants.
pub(super) struct Draft {
    lowered: Lowered,
    /// These two take the place of the block's own, if those may have a constant.
    facts: Option<Facts>,
    ground: Option<GroundBlock>,
    predicates: Vec<Predicate>,
}

impl Draft {
    pub fn new(
        block: &Block,
        constants: &Constants,
        theories: &Theories,
        tables: &mut Tables,
        host: &mut Host,
        faults: &mut Vec<Fault>,
    ) -> Result<Draft, Error> {
        let mut statements = block.statements.clone();
        let (mut facts, mut rebuilt) = (None, None);
        if !constants.is_empty() {
            let has_constant = |term| names_in(term).any(|name| constants.has(name));
            if block.ground.terms().any(has_constant) {
                rebuilt = Some(rebuild(block, &mut statements, constants, host)?);
            }
            // A fact without a value is lowered as a rule, which reports the term.
            let undefined = |span: Span| statements.push(span.start - block.source.base);
            facts = Some(block.facts.mapped(|symbol| constants.substitute(symbol), undefined));
            statements.sort();
        }
        let ground = rebuilt.as_ref().unwrap_or(&block.ground);
        let mut registry = Registry { ground, predicates: Vec::new(), rules: 0, auxiliary: None };
        let mut lowering =
            Lowering::new(constants, theories, &block.header.parameters, tables, host);
        let mut rereader = block.rereader();
        for offset in statements {
            if faults.len() >= MAX_ERRORS {
                break;
            }
            registry.advance(block.source.base + offset, lowering.tables);
            if let Some((statement, span)) = rereader.at(offset) {
                faults.extend(lowering.statement(statement, span).err());
                lowering.account().map_err(Error::Stopped)?;
            }
        }
        let lowered = lowering.output;
        let predicates = registry.finish(tables, host)?;
        Ok(Draft { lowered, facts, ground: rebuilt, predicates })
    }

    pub fn complete(self, block: Block, tables: &mut Tables) -> ReadyBlock {
        let Lowered { rules, facts: computed, mut doubtful, .. } = self.lowered;
        let mut facts = self.facts.unwrap_or(block.facts);
        facts.append(computed);
        facts.runs().for_each(|run| tables.declare(run.signature));
        let mut ground = self.ground.unwrap_or(block.ground);
        ground.predicates = self.predicates;
        let mentions = std::mem::take(&mut ground.doubtful).into_iter();
        let mentions = mentions.map(|seen| (ground.predicates[seen.atom.index()], seen.span));
        doubtful.extend(mentions.filter(|&(predicate, _)| !tables[predicate].declared));
        doubtful.sort_by_key(|(_, span)| span.start);
        ReadyBlock { facts, ground, rules, doubtful }
    }
}

/// Reads the rules of a block again, with the constants. Returns those that are propositional now,
/// and leaves the offsets of the others in `others`.
fn rebuild(
    block: &Block,
    others: &mut Vec<u32>,
    constants: &Constants,
    host: &mut Host,
) -> Result<GroundBlock, Error> {
    let mut offsets = std::mem::take(others);
    offsets.extend(block.ground.rules.spans.iter().map(|span| span.start - block.source.base));
    offsets.sort();
    offsets.dedup();
    let mut builder = Builder::new(constants);
    let mut rereader = block.rereader();
    for offset in offsets {
        if let Some((statement, span)) = rereader.at(offset) {
            host.read(span).map_err(Error::Stopped)?;
            let is_taken = builder.take(statement, span);
            if !is_taken {
                others.push(offset);
            }
        }
    }
    Ok(builder.finish())
}

/// Gives the atoms of propositional rules their predicates. It keeps pace with the lowering of the
/// other rules, since predicates are listed in the order of their first mention.
struct Registry<'a> {
    ground: &'a GroundBlock,
    /// One for each atom so far.
    predicates: Vec<Predicate>,
    /// The number of rules so far.
    rules: usize,
    auxiliary: Option<Predicate>,
}

impl Registry<'_> {
    /// Takes the rules that stand before a position.
    fn advance(&mut self, position: u32, tables: &mut Tables) {
        while self.ground.rules.spans.get(self.rules).is_some_and(|span| span.start < position) {
            self.next_rule(tables);
        }
    }

    fn next_rule(&mut self, tables: &mut Tables) {
        let rule = self.ground.rules.get(self.rules).rule;
        self.rules += 1;
        let atoms = rule.head.iter().copied().chain(rule.body.iter().map(|l| l.atom()));
        self.cover(atoms.max().map_or(0, |last| last.index() + 1), tables);
        rule.head.iter().for_each(|atom| tables[self.predicates[atom.index()]].declared = true);
    }

    /// Makes sure that so many atoms have their predicate.
    fn cover(&mut self, count: usize, tables: &mut Tables) {
        for number in self.predicates.len()..count {
            let (name, arguments) = split_atom(&self.ground.atoms[number as u32]);
            self.predicates.push(match name {
                Symbol::EMPTY => *self.auxiliary.get_or_insert_with(|| tables.auxiliary(1)),
                _ => tables.predicate(Signature { name, arity: arguments.len() }),
            });
        }
    }

    fn finish(mut self, tables: &mut Tables, host: &mut Host) -> Result<Vec<Predicate>, Error> {
        while let Some(&span) = self.ground.rules.spans.get(self.rules) {
            host.read(span).map_err(Error::Stopped)?;
            self.next_rule(tables);
        }
        self.cover(self.ground.atoms.len(), tables);
        Ok(self.predicates)
    }
}
