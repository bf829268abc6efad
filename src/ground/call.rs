//! One call that grounds some parts. It takes effect as a whole or not at all.

mod between;
mod cleanup;

use super::context::Context;
use super::dependency::Agenda;
use super::emit::circuit::Circuit;
use super::emit::costs::Costs;
use super::emit::names::{Names, Naming};
use super::history::History;
use super::host::Host;
use super::inputs::Inputs;
use super::load::facts::Facts;
use super::parts::Parts;
use super::preserved::Preserved;
use super::profile::Profile;
use super::schedule;
use super::tables::rows::PREFETCHED_ROWS;
use super::tables::{Predicate, Tables};
use crate::error::Error;
use crate::message::MessageKind;
use crate::output::Stream;
use crate::program::{Atom, Batch, NameId, Program};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use cleanup::Cleanup;
use std::mem::take;

/// A part, and the values of its parameters.
pub(super) type Request<'a> = (Signature, &'a [Symbol]);

/// What lasts from call to call.
#[derive(Default)]
pub(super) struct State {
    pub parts: Parts,
    pub tables: Tables,
    pub host: Host,
    pub profile: Profile,
    /// The facts that came as symbols, and wait for the next call.
    pub facts: Facts,
    pub naming: Naming,
    pub preserved: Preserved,
    pub history: History,
    costs: Costs,
    pub inputs: Inputs,
    cleanup: Cleanup,
    /// Whether the next call has to end the program's step of theory atoms.
    pub ends_theory_step: bool,
    /// The numbers of atoms and names that the program had after the latest call.
    atom_count: usize,
    name_count: usize,
}

impl State {
    pub fn ground(
        &mut self,
        program: &mut Program,
        stream: Option<&mut (dyn Stream + '_)>,
        requests: &[Request<'_>],
    ) -> Result<(), Error> {
        self.host.start_call();
        self.parts.prepare(&mut self.tables, &mut self.host)?;
        self.adopt(program)?;
        if self.ends_theory_step {
            program.end_theory_step();
            self.ends_theory_step = false;
        }
        self.parts.remark_on_undefined(requests.iter().map(|r| r.0), &self.tables, &mut self.host);
        let has_rules = stream.is_none();
        let mut outcome = self.attempt(program, stream, requests, &[]);
        if has_rules && redefines(&outcome) {
            outcome = self.attempt_without_settled(program, requests);
        }
        // Facts that came as symbols would make every later call fail too.
        if redefines(&outcome) && self.host.statement.is_none() {
            self.facts = Facts::default();
        }
        outcome
    }

    /// Takes in the named atoms and the facts that the program has got from elsewhere.
    pub fn adopt(&mut self, program: &Program) -> Result<(), Error> {
        if program.atoms().len() < self.atom_count {
            return Err(Error::Invalid("the program lacks what was ground before".into()));
        }
        let (symbols, mut row) = (&program.symbols, Vec::new());
        for id in self.name_count as NameId..symbols.len() as NameId {
            let Some(value) = symbols.literal(id) else { continue };
            let Some((name, arguments)) = symbols.symbol(id).split() else { continue };
            row.clear();
            row.extend(arguments.iter());
            let predicate = self.tables.predicate(Signature { name, arity: row.len() });
            self.tables[predicate].declared = true;
            let (_, is_new) = self.tables.add(predicate, &row, value);
            if is_new && value.is_open() {
                self.inputs.insert(value.atom());
            }
        }
        self.tables.commit();
        self.note_sizes(program);
        Ok(())
    }

    pub fn note_sizes(&mut self, program: &Program) {
        (self.atom_count, self.name_count) = (program.atoms().len(), program.symbols.len());
    }

    /// `forgotten` are the atoms that were found false for this very call.
    fn attempt(
        &mut self,
        program: &mut Program,
        stream: Option<&mut (dyn Stream + '_)>,
        requests: &[Request<'_>],
        forgotten: &[Atom],
    ) -> Result<(), Error> {
        self.naming.select(&mut self.parts.selected);
        let outcome = self.instantiate(program, stream, requests);
        let names = outcome.inspect_err(|_| {
            self.tables.roll_back();
            self.preserved.roll_back(program);
        })?;
        self.tables.commit();
        cleanup::unbind(forgotten, program);
        self.naming.apply(names, &mut self.tables, program);
        requests.iter().for_each(|request| self.parts.drop_facts(request.0));
        self.facts = Facts::default();
        self.note_sizes(program);
        Ok(())
    }

    /// Lets the call define settled atoms anew. If it fails all the same, they are not forgotten.
    fn attempt_without_settled(
        &mut self,
        program: &mut Program,
        requests: &[Request<'_>],
    ) -> Result<(), Error> {
        let decided = self.decide_settled(program, program.rules.len());
        let outcome = self.attempt(program, None, requests, &decided.forgotten);
        outcome.inspect_err(|_| self.cleanup.undo(decided))
    }

    /// Returns the names for the program.
    fn instantiate(
        &mut self,
        program: &mut Program,
        stream: Option<&mut (dyn Stream + '_)>,
        requests: &[Request<'_>],
    ) -> Result<Names, Error> {
        let State { parts, tables, host, inputs, preserved, .. } = self;
        let mut batch = Batch::new(program);
        if let Some(language) = parts.language {
            batch.use_language(language);
        }
        let circuit = Circuit::new(batch, stream.map(|stream| stream as &mut dyn Stream));
        let mut context = Context::new(tables, host, circuit, inputs, preserved);
        let mut agenda = Agenda::default();
        add_facts(&self.facts, &mut context)?;
        for &(part, arguments) in requests {
            for block in parts.blocks.get(&part).into_iter().flatten() {
                add_facts(&block.facts, &mut context)?;
                agenda.add(&block.rules, &block.ground, arguments);
            }
        }
        schedule::ground(&agenda, &mut context, &mut self.profile)?;
        context.host.statement = None;
        exclude_complements(&mut context);
        let costs = take(&mut context.directives.costs)
            .charge(&mut context.circuit, |_, tuple| self.costs.find(tuple))?;
        let names = self.naming.collect(&mut context, &|atom| self.cleanup.is_false(atom))?;
        context.circuit.check()?;

        let (mut claimed, directives) = context.commit();
        self.costs.merge(costs);
        self.inputs.claimed.append(&mut claimed);
        directives.inputs.into_iter().for_each(|atom| self.inputs.insert(atom));
        Ok(names)
    }

    pub fn end_step(&mut self) {
        self.tables.seal();
        self.inputs.end_step();
        self.cleanup.end_step(self.atom_count);
    }
}

fn redefines(outcome: &Result<(), Error>) -> bool {
    matches!(outcome, Err(Error::Grounding(errors)) if errors[0].kind == MessageKind::Redefinition)
}

fn add_facts(facts: &Facts, context: &mut Context<'_>) -> Result<(), Error> {
    for run in facts.runs() {
        let predicate = context.tables.predicate(run.signature);
        context.tables[predicate].rows.reserve(run.arguments);
        for (number, (row, span)) in run.rows().enumerate() {
            if number.is_multiple_of(PREFETCHED_ROWS) {
                context.tables[predicate]
                    .rows
                    .prefetch_places(&run.arguments[number * row.len()..]);
            }
            context.host.statement = (span.start < span.end).then_some(span);
            context.host.work(1).map_err(Error::Stopped)?;
            context.derive(predicate, row, true)?;
        }
    }
    Ok(())
}

/// Adds `:- p(X), -p(X).` for each pair of which at least one atom is new.
fn exclude_complements(context: &mut Context<'_>) {
    let Context { tables, circuit, .. } = context;
    let is_paired = |&own: &Predicate| tables.complement(own).is_some();
    let mut paired: Vec<_> =
        tables.changed.predicates().iter().copied().filter(is_paired).collect();
    paired.sort_unstable();
    for own in paired {
        let Some((other, signature)) = tables.complement(own).zip(tables[own].signature) else {
            continue;
        };
        let (own, other) = (&tables[own], &tables[other]);
        for position in own.kept..own.rows.len() {
            let twin = other.rows.find(own.rows.get(position));
            if let Some(twin) =
                twin.filter(|&twin| twin < other.kept || signature.name.is_negative())
            {
                circuit.simplified_rule(&[], &[own.value(position), other.value(twin)]);
            }
        }
    }
}
