//! The statements that a grounder holds, by part, and how texts get there.

use super::host::Host;
use super::load::constants::Constants;
use super::load::files::Files;
use super::load::trees::Batch;
use super::load::{Header, Unit};
use super::messages::MAX_ERRORS;
use super::nearest::nearest;
use super::ready::{Draft, ReadyBlock};
use super::tables::Tables;
use super::theories::Theories;
use crate::error::Error;
use crate::message::{Fault, MessageKind, Span};
use crate::program::Language;
use crate::syntax::ast::Signature;
use hashbrown::HashMap;

#[derive(Default)]
pub(super) struct Parts {
    pub files: Files,
    pub constants: Constants,
    theories: Theories,
    /// The trees that have come since the latest text.
    pub batch: Batch,
    /// The part in which that text has ended.
    last_header: Option<Header>,
    /// The texts that have been parsed, but not lowered.
    pending: Vec<Unit>,
    /// By name and number of parameters.
    pub blocks: HashMap<Signature, Vec<ReadyBlock>>,
    /// The signatures of the `#show` statements that no call has taken, if there are such
    /// statements, and those not yet checked.
    pub selected: Option<Vec<Signature>>,
    unchecked: Vec<(Signature, Span)>,
    incremental: bool,
    /// That of the built-in theory atoms in all parts, ground or not.
    pub language: Option<Language>,
}

impl Parts {
    pub fn add(&mut self, mut unit: Unit, host: &Host) -> Result<(), Error> {
        let mut faults = self.constants.define(std::mem::take(&mut unit.definitions), host);
        faults.extend(self.theories.define(std::mem::take(&mut unit.theories), &host.messages));
        if !faults.is_empty() {
            self.discard(&unit);
            return Err(host.messages.error(faults.into_iter().take(MAX_ERRORS)));
        }
        if let Some(header) = unit.last_header.take() {
            self.last_header = Some(header);
        }
        self.pending.push(unit);
        Ok(())
    }

    /// Adds the waiting trees as one text.
    pub fn seal_batch(&mut self, host: &mut Host) -> Result<(), Error> {
        if self.batch.is_empty() {
            return Ok(());
        }
        let header = self.last_header.clone().unwrap_or_else(Header::base);
        let unit = std::mem::take(&mut self.batch).load(header, &mut self.files, host)?;
        self.add(unit, host)
    }

    fn discard(&mut self, unit: &Unit) {
        self.constants.forget(&unit.extent);
        self.theories.forget(&unit.extent);
        unit.paths.iter().for_each(|path| _ = self.files.read.remove(path));
    }

    pub fn is_incremental(&self) -> bool {
        self.incremental || self.pending.iter().any(|unit| unit.incremental.is_some())
    }

    /// Drops the pending texts that have these faults, if there are any, and fails with them.
    fn reject(&mut self, faults: Vec<Fault>, host: &Host) -> Result<(), Error> {
        if faults.is_empty() {
            return Ok(());
        }
        let is_faulty =
            |unit: &mut Unit| faults.iter().any(|f| unit.extent.contains(&f.span.start));
        for unit in self.pending.extract_if(.., is_faulty).collect::<Vec<_>>() {
            self.discard(&unit);
        }
        Err(host.messages.error(faults.into_iter().take(MAX_ERRORS)))
    }

    pub fn resolve_constants(&mut self, host: &mut Host) -> Result<(), Error> {
        self.seal_batch(host)?;
        let faults = self.constants.resolve(host)?;
        self.reject(faults, host)
    }

    /// Lowers the pending texts, with the constants as they now are.
    pub fn prepare(&mut self, tables: &mut Tables, host: &mut Host) -> Result<(), Error> {
        self.resolve_constants(host)?;
        if !self.pending.is_empty() {
            self.reject(self.theories.clashes(&host.messages), host)?;
        }
        let (mut lowered, mut faults) = (Vec::new(), Vec::new());
        for unit in &self.pending {
            let mut own = Vec::new();
            for block in &unit.blocks {
                lowered.push(Draft::new(
                    block,
                    &self.constants,
                    &self.theories,
                    tables,
                    host,
                    &mut own,
                )?);
            }
            faults.append(&mut own);
        }
        self.reject(faults, host)?;
        let mut lowered = lowered.into_iter();
        for unit in self.pending.drain(..) {
            for (block, draft) in unit.blocks.into_iter().zip(&mut lowered) {
                let (name, arity) = (block.header.name, block.header.parameters.len());
                let ready = draft.complete(block, tables);
                let built_in = ready.rules.iter().filter_map(|rule| rule.theory_atom()?.built_in);
                self.language = self.language.max(built_in.map(|atom| atom.kind.language()).max());
                self.blocks.entry(Signature { name, arity }).or_default().push(ready);
            }
            unit.defined.iter().for_each(|&signature| tables.declare(signature));
            for (signature, span) in unit.shown {
                self.selected.get_or_insert_default().extend(signature);
                self.unchecked.extend(signature.zip(Some(span)));
            }
            self.incremental |= unit.incremental.is_some();
        }
        Ok(())
    }

    /// A fact stays one, so a part that is ground again needs neither its facts nor the blocks that
    /// have nothing else.
    pub fn drop_facts(&mut self, part: Signature) {
        let Some(blocks) = self.blocks.get_mut(&part) else { return };
        blocks.retain(|block| !block.rules.is_empty() || block.ground.rules.len() > 0);
        blocks.iter_mut().for_each(|block| block.facts = Default::default());
    }

    /// Remarks on the atoms of these parts, and the shown signatures, that nothing can derive.
    pub fn remark_on_undefined(
        &mut self,
        parts: impl Iterator<Item = Signature>,
        tables: &Tables,
        host: &mut Host,
    ) {
        /// Looking for a similar name takes time in proportion to the number of predicates.
        const MAX_HINTS: usize = 100;
        const MAX_COMPARISONS: usize = 1 << 18;
        let hints = MAX_HINTS.min(MAX_COMPARISONS / tables.len().max(1));
        let mut doubtful = Vec::new();
        for part in parts {
            let blocks = self.blocks.get_mut(&part).into_iter().flatten();
            let atoms = blocks.flat_map(|block| std::mem::take(&mut block.doubtful));
            let heading = "atom does not occur in any rule head";
            doubtful.extend(atoms.filter_map(|(predicate, span)| {
                Some((tables[predicate].signature?, span, heading))
            }));
        }
        let heading = "no atoms over signature occur in program";
        doubtful
            .extend(self.unchecked.drain(..).map(|(signature, span)| (signature, span, heading)));
        doubtful
            .retain(|&(signature, ..)| !tables.find(signature).is_some_and(|p| tables[p].declared));
        for (number, (signature, span, heading)) in doubtful.into_iter().enumerate() {
            let hint = || (number < hints).then(|| nearest(signature, tables)).flatten();
            host.messages.info_with_hint(MessageKind::AtomUndefined, span, heading, hint);
        }
    }
}
