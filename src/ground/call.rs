//! One call that grounds some parts. It takes effect as a whole or not at all.

mod between;

use super::context::Context;
use super::dependency::Agenda;
use super::emit::circuit::Circuit;
use super::emit::costs::Costs;
use super::emit::names::Names;
use super::history::History;
use super::host::Host;
use super::load::facts::Facts;
use super::parts::Parts;
use super::preserved::PreserveFacts;
use super::profile::Profile;
use super::schedule;
use super::settled::settled;
use super::tables::{Relation, Tables};
use crate::error::Error;
use crate::message::MessageKind;
use crate::output::Stream;
use crate::program::{Atom, Batch, Literal, NameId, Program};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use hashbrown::HashSet;
use std::sync::Arc;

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
    pub keep_hidden: bool,
    pub preserved: PreserveFacts,
    /// Present once a snapshot has been asked for.
    pub history: Option<History>,
    costs: Costs,
    /// The atoms that may get rules after their step has ended, and those that have in this step.
    pub inputs: HashSet<Atom>,
    claimed: Vec<Atom>,
    false_atoms: HashSet<Atom>,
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
        self.parts.remark_on_undefined(requests.iter().map(|r| r.0), &self.tables, &mut self.host);
        let has_rules = stream.is_none();
        let mut outcome = self.attempt(program, stream, requests);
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
            let relation = &mut self.tables[predicate];
            relation.declared = true;
            if relation.add(&row, value).1 && value.is_open() {
                self.inputs.insert(value.atom());
            }
            relation.kept = relation.rows.len();
        }
        self.note_sizes(program);
        Ok(())
    }

    pub fn note_sizes(&mut self, program: &Program) {
        (self.atom_count, self.name_count) = (program.atoms().len(), program.symbols.len());
    }

    fn attempt(
        &mut self,
        program: &mut Program,
        stream: Option<&mut (dyn Stream + '_)>,
        requests: &[Request<'_>],
    ) -> Result<(), Error> {
        let outcome = self.instantiate(program, stream, requests);
        self.tables.end_call(outcome.is_ok());
        let (mut names, inputs) = outcome?;
        self.inputs.extend(inputs);
        names.apply(self.parts.selected.as_deref(), program);
        for &predicate in &names.complete {
            self.tables[predicate].named = self.tables[predicate].rows.len();
        }
        // A fact stays one, so a part that is ground again has no need of it.
        for (part, _) in requests {
            self.parts
                .blocks
                .get_mut(part)
                .into_iter()
                .flatten()
                .for_each(|b| b.facts = Facts::default());
        }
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
        let symbols = Arc::clone(&program.symbols);
        let replaced = self.forget_settled(program, program.rules.len());
        self.attempt(program, None, requests).inspect_err(|_| {
            program.symbols = symbols;
            for (relation, former) in self.tables.relations_mut().iter_mut().zip(replaced) {
                if let Some(former) = former {
                    *relation = former;
                }
            }
        })
    }

    /// Returns the names for the program, and the new inputs.
    fn instantiate(
        &mut self,
        program: &mut Program,
        stream: Option<&mut (dyn Stream + '_)>,
        requests: &[Request<'_>],
    ) -> Result<(Names, Vec<Atom>), Error> {
        let State { parts, tables, host, inputs, .. } = self;
        let circuit =
            Circuit::new(Batch::new(program), stream.map(|stream| stream as &mut dyn Stream));
        let mut context = Context::new(tables, host, circuit, inputs);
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
        let costs = std::mem::take(&mut context.directives.costs)
            .charge(&mut context.circuit, |_, tuple| self.costs.find(tuple))?;
        let names = Names::collect(&mut context, parts.selected.as_deref(), self.keep_hidden)?;
        context.circuit.check()?;

        context.circuit.batch.commit();
        self.costs.merge(costs);
        self.claimed.append(&mut context.claimed);
        Ok((names, context.directives.inputs))
    }

    pub fn end_step(&mut self) {
        self.tables
            .relations_mut()
            .iter_mut()
            .for_each(|relation| relation.sealed = relation.rows.len());
        self.claimed.drain(..).for_each(|atom| _ = self.inputs.remove(&atom));
    }

    /// Makes facts of the atoms of ended steps that so many `rules` make true, and forgets the
    /// false. Returns the relations that were replaced, by position.
    fn forget_settled(&mut self, program: &mut Program, rules: usize) -> Vec<Option<Relation>> {
        let values = settled(program, rules, |atom| self.inputs.contains(&atom));
        let symbols = Arc::make_mut(&mut program.symbols);
        let mut simplified = |literal: Literal| match values[literal.atom().index()] {
            Some(true) => Literal::TRUE,
            Some(false) => {
                symbols.unbind(literal.atom());
                Literal::FALSE
            }
            None => literal,
        };
        let relations = self.tables.relations_mut().iter_mut();
        relations.map(|relation| relation.simplify(&mut simplified)).collect()
    }
}

fn redefines(outcome: &Result<(), Error>) -> bool {
    matches!(outcome, Err(Error::Grounding(errors)) if errors[0].kind == MessageKind::Redefinition)
}

fn add_facts(facts: &Facts, context: &mut Context<'_>) -> Result<(), Error> {
    for (signature, rows) in facts.runs() {
        let predicate = context.tables.predicate(signature);
        for (row, span) in rows {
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
    for (own, signature) in tables.signatures() {
        let complement = signature.name.negated().map(|name| Signature { name, ..signature });
        let Some(other) = complement.and_then(|complement| tables.find(complement)) else {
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
