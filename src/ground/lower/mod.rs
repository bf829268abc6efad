//! From statements as they are written to [rules](Rule) as they are instantiated.
//!
//! A statement is lowered once for each choice of alternatives from its pools. Constants are
//! replaced, variables are numbered, and safety is checked on the way.

mod assemble;
mod bounds;
mod element;
mod goal;
mod head;
mod pools;
mod safety;
mod term;
mod theory;

use super::host::Host;
use super::load::constants::Constants;
use super::load::facts::Facts;
use super::rule::{Goal, Head, Pattern, Rule};
use super::tables::{Predicate, Tables};
use super::term::{Slot, Term};
use super::theories::Theories;
use crate::error::Stop;
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Signature, Statement};
use hashbrown::HashMap;
use pools::{Picks, Scopes};

/// How many terms and literals a statement may grow by, through its pools and aggregates.
const MAX_GROWTH: usize = 1 << 23;

/// What a block of statements has become.
#[derive(Default)]
pub(super) struct Lowered {
    pub rules: Vec<Rule>,
    pub facts: Facts,
    /// Body atoms whose predicate no head had when they were read.
    pub doubtful: Vec<(Predicate, Span)>,
}

/// Where a variable first occurs. An auxiliary one has no place.
#[derive(Clone, Copy, Default)]
struct Variable {
    name: Option<Symbol>,
    span: Option<Span>,
    /// Whether it stands for a deep subterm that has `_` among the arguments of its functions.
    wraps_anonymous: bool,
}

pub(super) struct Lowering<'a> {
    constants: &'a Constants,
    theories: &'a Theories,
    parameters: &'a [Symbol],
    pub tables: &'a mut Tables,
    host: &'a mut Host,
    pub output: Lowered,
    /// The auxiliary predicates that leave out anonymous variables, by the atom that they project.
    projections: HashMap<(Predicate, Box<[Term]>), Predicate>,
    statement: Span,
    /// The variables in scope. Those of an element give their slots to the next element.
    variables: Vec<Variable>,
    slots: HashMap<Symbol, Slot>,
    /// The number of global variables once elements are being read, and the most in scope.
    globals: usize,
    peak: usize,
    picks: Picks,
    scopes: Scopes,
    size: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(
        constants: &'a Constants,
        theories: &'a Theories,
        parameters: &'a [Symbol],
        tables: &'a mut Tables,
        host: &'a mut Host,
    ) -> Self {
        Lowering {
            constants,
            theories,
            parameters,
            tables,
            host,
            output: Lowered::default(),
            projections: HashMap::new(),
            statement: Span::default(),
            variables: Vec::new(),
            slots: HashMap::new(),
            globals: 0,
            peak: 0,
            picks: Picks::default(),
            scopes: Scopes::default(),
            size: 0,
        }
    }

    pub fn statement(&mut self, statement: &Statement, span: Span) -> Result<(), Fault> {
        (self.statement, self.size) = (span, 0);
        match statement {
            Statement::Rule(rule) => self.rule(rule),
            Statement::Optimize(rules) => rules.iter().try_for_each(|rule| self.rule(rule)),
            Statement::Project(signature) => self.project(*signature),
            _ => Ok(()),
        }
    }

    /// Counts the latest statement as work, and fails if the call has to stop.
    pub fn account(&mut self) -> Result<(), Stop> {
        self.host.work(self.size)
    }

    fn rule(&mut self, rule: &ast::Rule) -> Result<(), Fault> {
        let edges = if let ast::Head::Edges(pairs) = &rule.head { pairs.len() } else { 1 };
        self.scopes = Scopes::default();
        self.each_pick(&mut |this| {
            this.start_instance();
            let (edge, known) = (this.picks.pick(edges), this.scopes.locals.len());
            this.instance(rule, edge)?;
            this.close_scopes(known);
            Ok(())
        })?;
        self.report_mixed_scopes();
        Ok(())
    }

    fn start_instance(&mut self) {
        self.variables.clear();
        self.variables.resize(self.parameters.len(), Variable::default());
        self.slots.clear();
        (self.globals, self.peak) = (0, self.variables.len());
    }

    fn project(&mut self, signature: Signature) -> Result<(), Fault> {
        self.start_instance();
        self.size += signature.arity;
        self.check_size()?;
        let arguments = (0..signature.arity).map(|_| Term::Variable(self.fresh())).collect();
        let atom = Pattern { predicate: self.tables.predicate(signature), arguments };
        self.push(Head::Project(atom.clone()), vec![Goal::Domain(atom)]);
        Ok(())
    }

    /// Runs `lower` for each choice from the pools that it meets, in a scope of its own.
    fn each_pick(
        &mut self,
        lower: &mut dyn FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (outer, scope) = (std::mem::take(&mut self.picks), self.variables.len());
        loop {
            lower(self)?;
            self.check_size()?;
            for variable in self.variables.drain(scope.min(self.variables.len())..) {
                if let Some(name) = variable.name {
                    self.slots.remove(&name);
                }
            }
            if !self.picks.advance() {
                self.picks = outer;
                return Ok(());
            }
        }
    }

    fn check_size(&self) -> Result<(), Fault> {
        if self.size <= MAX_GROWTH + (self.statement.end - self.statement.start) as usize {
            return Ok(());
        }
        let text = "the statement expands to over 2^23 terms and literals, which is the limit";
        let hint = "each pool multiplies its copies: move the alternatives into facts";
        Err(Diagnostic::new(MessageKind::Limit, self.statement, text).with_hint(Some(hint.into())))
    }

    fn add_variable(&mut self, variable: Variable) -> Slot {
        self.variables.push(variable);
        self.peak = self.peak.max(self.variables.len());
        self.variables.len() - 1
    }

    fn fresh(&mut self) -> Slot {
        self.add_variable(Variable::default())
    }

    /// An atom of a new predicate over the parameters and these variables. With the parameters,
    /// one call can ground a part for several arguments.
    fn auxiliary(&mut self, slots: impl IntoIterator<Item = Slot>) -> Pattern {
        let count = self.parameters.len();
        let slots = (0..count).chain(slots.into_iter().filter(|&slot| slot >= count));
        let arguments: Box<[Term]> = slots.map(Term::Variable).collect();
        Pattern { predicate: self.tables.auxiliary(arguments.len()), arguments }
    }

    fn push(&mut self, head: Head, body: Vec<Goal>) {
        let nests = matches!(head, Head::Compound(_) | Head::Conditional(_) | Head::Theory(_));
        let globals = if nests { self.globals } else { self.peak };
        let rule = Rule { head, body, globals, slots: self.peak, span: self.statement };
        rule.provided().for_each(|atom| self.tables[atom.predicate].declared = true);
        self.output.rules.push(rule);
    }
}
