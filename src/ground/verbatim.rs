//! Adding a propositional text to a program just as it stands.
//!
//! The statements become the same rules as in a grounder. Here none is simplified, since a later
//! addition may derive any atom, and each atom gets its name. What only a grounder can take is
//! reported as [`InputErrorKind::NeedsGrounder`], never as malformed.

use super::emit::circuit::Circuit;
use super::emit::costs::NewCosts;
use super::load::constants::Constants;
use super::propositional::builder::Builder;
use super::propositional::screen::{Obstacle, external_value};
use super::propositional::{Effect, GroundRule, split_atom};
use crate::error::{Error, InputErrorKind};
use crate::message::Span;
use crate::program::{Atom, Batch, Edge, External, Literal, Program, RuleRef};
use crate::symbol::{Held, Symbol};
use crate::syntax::ast::{Head, Rule, Signature, Statement};
use crate::syntax::errors::{error_at, refusal, require_short};
use crate::syntax::name::construct;
use crate::syntax::parser::Parser;
use crate::table::Table;
use hashbrown::HashMap;
use std::str::FromStr;
use std::sync::Arc;

impl Program {
    /// Adds the statements of a ground text, in time proportional to its length. For text with
    /// variables, use [`Program::ground`] or a [`Grounder`](crate::Grounder).
    ///
    /// Several texts mean what their concatenation means: they share their atoms, and a `#show`
    /// in one of them governs the atoms that any of them introduces.
    ///
    /// ```
    /// let mut program: lazyasp::Program = "tea ; coffee.".parse()?;
    /// program.add_text("awake :- coffee.  #show awake/0.")?;
    /// assert_eq!(program.shown().collect::<Vec<_>>(), ["awake"]);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// The text is malformed, or [needs a grounder](InputErrorKind::NeedsGrounder). The program
    /// is then unchanged.
    pub fn add_text(&mut self, text: &str) -> Result<(), Error> {
        add_verbatim(text.as_bytes(), self, &mut || Ok(()))
    }
}

impl FromStr for Program {
    type Err = Error;

    /// Reads ground text, as [`Program::add_text`] does.
    fn from_str(text: &str) -> Result<Program, Error> {
        let mut program = Program::new();
        program.add_text(text)?;
        Ok(program)
    }
}

/// Adds all of a text to the program, or none of it. `poll` is called often, and may stop that.
pub(crate) fn add_verbatim(
    text: &[u8],
    program: &mut Program,
    poll: &mut dyn FnMut() -> Result<(), Error>,
) -> Result<(), Error> {
    const STATEMENTS_PER_POLL: usize = 1 << 10;
    require_short(text)?;
    let constants = Constants::default();
    let mut copier = Copier::new(text, Builder::new(&constants), program);
    let locate = |error: Error, span: Span| match error {
        Error::Input(_) => error,
        _ => error_at(text, span, InputErrorKind::Unsupported, error.to_string()),
    };
    let mut parser = Parser::new(text, 0, 0);
    for count in 1usize.. {
        let next = parser.next_statement().map_err(|fault| refusal(text, &fault))?;
        let Some((statement, span)) = next else { break };
        copier.statement(&statement, span).map_err(|error| locate(error, span))?;
        if count.is_multiple_of(STATEMENTS_PER_POLL) {
            poll()?;
        }
    }
    copier.check_externals()?;
    copier.commit().map_err(|error| locate(error, parser.lexer.span()))?.apply(program);
    Ok(())
}

/// The names that a text gives, which wait until it is sure to be added.
#[derive(Default)]
struct Names {
    atoms: Vec<(Held, Atom)>,
    terms: Vec<Symbol>,
    conditions: Table<Literal>,
    /// The signatures to show, if a `#show` hides the others.
    selected: Option<Vec<Signature>>,
}

impl Names {
    fn apply(self, program: &mut Program) {
        // The clones of a program share its names, so writing to them may cost a copy.
        if self.atoms.is_empty() && self.terms.is_empty() && self.selected.is_none() {
            return;
        }
        let symbols = Arc::make_mut(&mut program.symbols);
        if let Some(selected) = &self.selected {
            symbols.select_signatures(selected);
        }
        for (symbol, atom) in self.atoms {
            symbols.add_atom(symbol, atom.into());
        }
        for (&term, condition) in self.terms.iter().zip(self.conditions.rows()) {
            symbols.add_term(term, condition);
        }
    }
}

/// Copies the rules of each statement from the builder to the program.
struct Copier<'a> {
    text: &'a [u8],
    builder: Builder<'a>,
    circuit: Circuit<'a>,
    first_rule: usize,
    /// The program's atom for each of the builder's.
    atoms: Vec<Atom>,
    names: Names,
    /// Whether the program had names, or the text has had an atom with a minus sign.
    may_have_complements: bool,
    costs: NewCosts,
    /// The externals of this text, with the place of each declaration.
    externals: HashMap<Atom, (External, Span)>,
    /// Room for a rule.
    head: Vec<Atom>,
    body: Vec<Literal>,
}

impl<'a> Copier<'a> {
    fn new(text: &'a [u8], builder: Builder<'a>, program: &'a mut Program) -> Self {
        Copier {
            text,
            builder,
            first_rule: program.rules.len(),
            may_have_complements: program.symbols.len() > 0,
            circuit: Circuit::new(Batch::new(program), None),
            atoms: Vec::new(),
            names: Names::default(),
            costs: NewCosts::default(),
            externals: HashMap::new(),
            head: Vec::new(),
            body: Vec::new(),
        }
    }

    fn needs_grounder(&self, span: Span, construct: &str) -> Error {
        let message = format!("{construct} needs a grounder: use `Program::ground`");
        error_at(self.text, span, InputErrorKind::NeedsGrounder, message)
    }

    fn statement(&mut self, statement: &Statement, span: Span) -> Result<(), Error> {
        let source = &self.text[span.start as usize..span.end as usize];
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
        let construct = match statement {
            _ if source.strip_prefix(b"#show").and_then(<[u8]>::first).is_some_and(is_in_name) => {
                "`#show` without a space after it"
            }
            Statement::Rule(rule) => return self.rules(std::slice::from_ref(rule), span),
            Statement::Optimize(rules) => return self.rules(rules, span),
            // With a comment in it, gringo 5 takes the signature for a division and hides nothing.
            Statement::Show(Some(_)) if source[1..].iter().any(|byte| b"%#".contains(byte)) => {
                "a comment inside a `#show` signature"
            }
            Statement::Show(signature) => {
                self.names.selected.get_or_insert_default().extend(signature);
                return Ok(());
            }
            Statement::Defined(_) => return Ok(()),
            Statement::Part(name, parameters) => {
                if name.has_signature("base", 0) && parameters.is_empty() {
                    return Ok(());
                }
                "a `#program` part other than `base`"
            }
            Statement::Project(_) => "`#project` with a signature",
            Statement::Theory(_) => "`#theory`",
            Statement::Const(_) => "`#const`",
            Statement::Include(_) | Statement::Incremental | Statement::IncludeCsp => "`#include`",
            Statement::Script => {
                let message = "`#script` needs clingo as the grounder".into();
                return Err(error_at(self.text, span, InputErrorKind::NeedsGrounder, message));
            }
        };
        Err(self.needs_grounder(span, construct))
    }

    fn rules(&mut self, rules: &[Rule], span: Span) -> Result<(), Error> {
        self.builder.add(rules, span).map_err(|obstacle| match obstacle {
            Obstacle::Term(term) => self.needs_grounder(term.span, &construct(term)),
            Obstacle::Construct(span, construct) => self.needs_grounder(span, construct),
            Obstacle::Overflow(span) => {
                let message = "the weight overflows 32 bits".into();
                error_at(self.text, span, InputErrorKind::Malformed, message)
            }
        })?;
        while self.atoms.len() < self.builder.atoms.len() {
            let atom = self.next_atom()?;
            self.atoms.push(atom);
        }
        let subject = match rules {
            [Rule { head: Head::External(atom, _), .. }] => atom.span,
            _ => span,
        };
        (0..self.builder.rules.len()).try_for_each(|index| self.copy(index, subject))?;
        self.builder.rules.clear();
        self.builder.doubtful.clear();
        self.circuit.check()
    }

    /// What the program had under a name before this text.
    fn earlier(&self, symbol: &Held) -> Earlier {
        let symbols = &self.circuit.batch.program().symbols;
        symbols.find_held(symbol).map_or_else(Earlier::default, |name| Earlier {
            atom: symbols.atom(name),
            is_fact: symbols.literal(name) == Some(Literal::TRUE),
        })
    }

    /// The program's atom for the first of the builder's that has none.
    fn next_atom(&mut self) -> Result<Atom, Error> {
        let (name, arguments) = split_atom(self.builder.atoms.get(self.atoms.len() as u32));
        if name == Symbol::EMPTY {
            return Ok(self.circuit.atom());
        }
        let symbol = Held::apply(name, arguments)?;
        let earlier = self.earlier(&symbol);
        if let Some(atom) = earlier.atom {
            return Ok(atom);
        }
        let atom = self.circuit.atom();
        if earlier.is_fact {
            self.circuit.rule(&[atom], &[]);
        }
        self.may_have_complements |= name.is_negative();
        if self.may_have_complements {
            self.exclude_complement(symbol.symbol(), atom);
        }
        self.names.atoms.push((symbol, atom));
        Ok(atom)
    }

    /// The second of `a` and `-a` brings the constraint against both.
    fn exclude_complement(&mut self, symbol: Symbol, atom: Atom) {
        let complement = symbol.negated().expect("an atom is a function");
        let (name, arguments) = complement.split().expect("an atom is a function");
        let tuple: Vec<Symbol> = [name].into_iter().chain(arguments.iter()).collect();
        let own = self.builder.atoms.find(&tuple).and_then(|own| self.atoms.get(own as usize));
        let earlier = self.earlier(&Held::new(complement));
        if let Some(other) = own.copied().or(earlier.atom) {
            self.circuit.rule(&[], &[other.into(), atom.into()]);
        } else if earlier.is_fact {
            self.circuit.rule(&[], &[atom.into()]);
        }
    }

    /// `subject` is where the statement has its atom, if it declares an external.
    fn copy(&mut self, index: usize, subject: Span) -> Result<(), Error> {
        let GroundRule { effect, rule, terms } = self.builder.rules.get(index);
        let Copier { atoms, head, body, circuit, .. } = self;
        head.clear();
        head.extend(rule.head.iter().map(|atom| atoms[atom.index()]));
        body.clear();
        body.extend(rule.body.iter().map(|l| atoms[l.atom().index()].is(l.is_positive())));
        match effect {
            Effect::Derive => circuit.add(RuleRef { head, body, ..rule }),
            Effect::Cost => self.costs.add(terms, body),
            Effect::Show => {
                self.names.terms.push(terms[0]);
                self.names.conditions.push(body.iter().copied());
            }
            Effect::Project => {
                circuit.batch.projection.get_or_insert_default().push(body[0].atom())
            }
            Effect::Edge => {
                let [from, to] = [0, 1].map(|end| circuit.batch.node(terms[end]));
                circuit.batch.edges.push(Edge { from, to, condition: body.clone() });
            }
            Effect::External => {
                let value = external_value(terms[0]).expect("the value has passed the screen");
                circuit.batch.externals.push((head[0], value));
                let former = self.externals.insert(head[0], (value, subject));
                // Which of two values wins depends on the order in which a grounder takes them.
                if former.is_some_and(|(other, _)| other != value) {
                    let construct = "an `#external` with two different values";
                    return Err(self.needs_grounder(subject, construct));
                }
            }
        }
        Ok(())
    }

    /// Any rule makes an external an ordinary atom, but a grounder first drops the rules that it
    /// finds can never apply. Refuses the texts whose answers could depend on that.
    fn check_externals(&self) -> Result<(), Error> {
        if self.externals.is_empty() {
            return Ok(());
        }
        let rules = &self.circuit.batch.program().rules;
        let droppable = (self.first_rule..rules.len())
            .map(|index| rules.get(index))
            .filter(|r| !r.body.is_empty() || r.bound.is_some() || (!r.choice && r.head.len() > 1));
        for atom in droppable.flat_map(|rule| rule.head) {
            if let Some((External::True | External::Free, span)) = self.externals.get(atom) {
                let construct = "a true or free `#external` that also has a rule";
                return Err(self.needs_grounder(*span, construct));
            }
        }
        Ok(())
    }

    /// Adds the costs and commits all but the names.
    fn commit(self) -> Result<Names, Error> {
        let Copier { mut circuit, costs, names, .. } = self;
        let key = |tuple: &[Symbol]| Symbol::EMPTY.apply(tuple);
        let charged = costs.charge(&mut circuit, |batch, tuple| batch.counted(key(tuple)))?;
        charged.iter().for_each(|(tuple, literal)| circuit.batch.count(key(tuple), literal));
        circuit.check()?;
        circuit.batch.commit();
        Ok(names)
    }
}

/// A fact of an aspif file has a name, but no atom.
#[derive(Default)]
struct Earlier {
    atom: Option<Atom>,
    is_fact: bool,
}
