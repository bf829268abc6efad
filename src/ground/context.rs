//! What the rules of one call work on, and how they derive atoms.

use super::compound::postponed::Postponed;
use super::emit::circuit::{Circuit, Dependencies};
use super::emit::costs::NewCosts;
use super::host::Host;
use super::inputs::Inputs;
use super::preserved::Preserved;
use super::tables::rows::Row;
use super::tables::{Predicate, Tables};
use crate::error::Error;
use crate::message::{Diagnostic, MessageKind};
use crate::program::{Atom, Literal};
use crate::symbol::Symbol;
use crate::table::Table;
use hashbrown::HashSet;

/// What waits for the end of the call.
#[derive(Default)]
pub(super) struct Directives {
    pub costs: NewCosts,
    pub shown_terms: Vec<Symbol>,
    pub shown_conditions: Table<Literal>,
    pub externals: Vec<(Predicate, Row)>,
    /// The externals that no ended step has given a rule.
    pub inputs: Vec<Atom>,
}

pub(super) struct Context<'a> {
    pub tables: &'a mut Tables,
    pub host: &'a mut Host,
    pub circuit: Circuit<'a>,
    pub directives: Directives,
    /// The atoms of ended steps that may still get rules, and those of them that now have.
    pub inputs: &'a Inputs,
    pub claimed: Vec<Atom>,
    pub preserved: &'a mut Preserved,
    /// The atoms of [on-demand](super::tables::Relation::on_demand) predicates that bodies have.
    pub demanded: HashSet<Literal>,
    /// Counts new rows.
    pub growth: u64,
    /// Whether the component has derived all that it will, so that no atom has to be promised.
    pub complete: bool,
    /// The formulas that wait for the end of the component.
    pub postponed: Postponed,
}

impl<'a> Context<'a> {
    pub fn new(
        tables: &'a mut Tables,
        host: &'a mut Host,
        circuit: Circuit<'a>,
        inputs: &'a Inputs,
        preserved: &'a mut Preserved,
    ) -> Self {
        Context {
            tables,
            host,
            circuit,
            directives: Directives::default(),
            inputs,
            claimed: Vec::new(),
            preserved,
            demanded: HashSet::new(),
            growth: 0,
            complete: false,
            postponed: Postponed::default(),
        }
    }

    /// Keeps the additions to the program. Returns the claimed inputs and what still waits.
    pub fn commit(self) -> (Vec<Atom>, Directives) {
        self.circuit.batch.commit();
        (self.claimed, self.directives)
    }

    /// Starts a component. It is `cyclic` if an atom in one of its formulas is on a positive cycle.
    pub fn begin_component(&mut self, cyclic: bool) {
        self.complete = false;
        let atom_count = self.circuit.batch.program().atoms().len();
        self.circuit.dependencies = cyclic.then(|| Dependencies::new(atom_count));
    }

    /// Ends a component, once all its rules have gone to the circuit.
    pub fn end_component(&mut self) -> Result<(), Error> {
        if let Some(dependencies) = self.circuit.dependencies.take()
            && !self.postponed.is_empty()
        {
            let postponed = std::mem::take(&mut self.postponed);
            postponed.define(&dependencies.cycles(), &mut self.circuit, self.host)?;
        }
        self.circuit.check()
    }

    /// Makes an atom derivable, and returns its literal. A `certain` one becomes a fact.
    #[inline]
    pub fn derive(
        &mut self,
        predicate: Predicate,
        row: &[Symbol],
        certain: bool,
    ) -> Result<Literal, Error> {
        let relation = &mut self.tables[predicate];
        let (position, new) = relation.rows.insert(row);
        let (is_first, is_sealed) = (position == relation.kept, position < relation.sealed);
        let value = if new {
            let value = match relation.promised(row) {
                Some(atom) => atom.into(),
                None if certain => Literal::TRUE,
                None => self.circuit.atom().into(),
            };
            relation.push_value(value);
            self.growth += 1;
            if is_first {
                self.tables.changed.insert(predicate);
            }
            value
        } else {
            relation.value(position)
        };
        if value == Literal::TRUE {
            return Ok(value);
        } else if is_sealed {
            self.claim(predicate, row, value.atom())?;
        }
        if certain {
            self.circuit.rule(&[value.atom()], &[]);
            self.tables.decide(predicate, position, true);
            return Ok(Literal::TRUE);
        }
        Ok(value)
    }

    /// Fails unless an atom that an ended step left open is an input.
    #[cold]
    fn claim(&mut self, predicate: Predicate, row: &[Symbol], atom: Atom) -> Result<(), Error> {
        if self.inputs.is_open(atom, self.circuit.batch.program()) {
            self.claimed.push(atom);
            return Ok(());
        }
        let name =
            self.tables[predicate].signature.map_or(Symbol::EMPTY, |signature| signature.name);
        let atom = name.apply(row).abridged();
        let text = format!("redefinition of atom `{atom}`");
        let hint = "an earlier step has rules for it: give it the step as an argument, or declare it \
                    `#external` there";
        let span = match self.host.statement {
            Some(span) => span,
            None => self.host.messages.add_source("<fact>".into(), atom.into())?.span(),
        };
        let fault = Diagnostic::new(MessageKind::Redefinition, span, text);
        Err(self.host.messages.error([fault.with_hint(Some(hint.into()))]))
    }

    /// The literal of an atom that is not derivable yet, but may become so in this component.
    pub fn expect(&mut self, predicate: Predicate, row: &[Symbol]) -> Literal {
        match self.tables[predicate].value_of(row) {
            Literal::FALSE if !self.complete => {
                self.tables.promise(predicate, row, || self.circuit.atom()).into()
            }
            known => known,
        }
    }
}
