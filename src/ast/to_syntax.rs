//! From nodes to the statements that the parser would have made of their text.
//!
//! Here a tree's shape is checked. Names are not, so the text need not parse: it only serves to be
//! quoted. Each span points into it, and a [`Mark`] leads from there to the node's own location.

use super::field::Code;
use super::node::Value::{Node as One, Nodes, Number, Symbol as Held, Text, Texts};
use super::node::{Budget, Failure, Kind, Node, Printed, Value, within_limits};
use crate::error::Error;
use crate::message::{Mark, Span};
use crate::symbol::{Symbol, SymbolKind};
use crate::syntax::ast::{
    Aggregate, BodyItem, Comparison, Conditional, Cost, Definition, Element, Head, Heuristic,
    Literal, LiteralKind, Rule, Sign, Signature, Statement, Term, TermKind, Unary,
};
use crate::syntax::theory::{
    AtomDefinition, GuardDefinition, OperatorDefinition, TermDefinition, TheoryAtom,
    TheoryDefinition, TheoryElement, TheoryGuard, TheoryTerm, TheoryTermKind,
};
use std::cell::RefCell;
use std::cmp::Reverse;

type Checked<T> = Result<T, Failure>;

/// A statement with all that messages need of it.
pub(crate) struct Converted {
    pub statement: Statement,
    pub span: Span,
    pub text: String,
    /// By their starts, and the longer first.
    pub marks: Vec<Mark>,
}

/// Converts a statement whose text is to stand at the offset `base`.
pub(crate) fn convert(node: &Node, base: u32) -> Result<Converted, Error> {
    let printed = node.printed()?;
    let end = base.checked_add(printed.text.len() as u32).filter(|&end| end < u32::MAX - 1);
    let end =
        end.ok_or_else(|| Error::TooLarge("the texts of a grounder hold at most 4 GiB".into()))?;
    let span = Span { start: base, end };
    let (statement, mut marks) = within_limits(|budget| {
        let marks = RefCell::default();
        let statement =
            Cursor { printed: &printed, base, marks: &marks, budget, span }.statement(node)?;
        Ok((statement, marks.into_inner()))
    })?;
    marks.sort_by_key(|mark| (mark.span.start, Reverse(mark.span.end)));
    // Where all nodes have one made-up location, a single mark serves.
    if marks.iter().all(|mark| mark.location == marks[0].location) {
        marks.truncate(1);
    }
    Ok(Converted { statement, span, text: printed.text, marks })
}

fn each<T>(nodes: &[Node], convert: impl Fn(&Node) -> Checked<T>) -> Checked<Vec<T>> {
    let mut items = Vec::with_capacity(nodes.len());
    for node in nodes {
        items.push(convert(node)?);
    }
    Ok(items)
}

fn constants(names: &[String]) -> Vec<Symbol> {
    names.iter().map(|name| Symbol::constant(name)).collect()
}

fn arity(node: &Node, number: i32) -> Checked<usize> {
    usize::try_from(number).map_err(|_| Failure::at(node, "an arity is negative"))
}

/// As in the parser, a function of symbols is a symbol.
fn function(name: Symbol, arguments: Vec<Term>) -> TermKind {
    match arguments.iter().map(Term::as_symbol).collect::<Option<Vec<_>>>() {
        Some(symbols) => TermKind::Symbol(name.apply(&symbols)),
        None => TermKind::Function(name, arguments),
    }
}

/// As in the parser, a minus sign becomes part of a number, and of a function that has none.
fn unary(operator: Unary, operand: Term) -> TermKind {
    let signable = |symbol: &Symbol| operator == Unary::Minus && !symbol.is_negative();
    match operand.as_symbol().filter(signable).and_then(Symbol::negated) {
        Some(negated) => TermKind::Symbol(negated),
        None => TermKind::Unary(operator, operand.into()),
    }
}

/// Stands on a node, whose children it converts.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    printed: &'a Printed,
    base: u32,
    marks: &'a RefCell<Vec<Mark>>,
    budget: Budget<'a>,
    span: Span,
}

impl Cursor<'_> {
    /// Moves to a child. One that has no text of its own keeps the span of its parent.
    fn enter(mut self, node: &Node) -> Checked<Self> {
        self.budget = self.budget.enter()?;
        if let Some(place) = self.printed.places.get(&node.address()) {
            self.span = Span { start: self.base + place.start, end: self.base + place.end };
            let mark = node.location().map(|location| Mark { span: self.span, location });
            self.marks.borrow_mut().extend(mark);
        }
        Ok(self)
    }

    fn terms(self, nodes: &[Node]) -> Checked<Vec<Term>> {
        each(nodes, |node| self.term(node))
    }

    fn term(self, node: &Node) -> Checked<Term> {
        let this = self.enter(node)?;
        let values = node.values();
        let kind = match (node.kind(), &values[1..]) {
            (Kind::Variable, [Text(name)]) if name == "_" => TermKind::Anonymous,
            (Kind::Variable, [Text(name)]) => TermKind::Variable(Symbol::constant(name)),
            (Kind::SymbolicTerm, [Held(symbol)]) => TermKind::Symbol(symbol.symbol().pinned()),
            (Kind::UnaryOperation, [Number(operator), One(operand)]) => {
                unary(Code::decode(*operator)?, this.term(operand)?)
            }
            (Kind::BinaryOperation, [Number(operator), One(left), One(right)]) => {
                let pair = Box::new([this.term(left)?, this.term(right)?]);
                TermKind::Binary(Code::decode(*operator)?, pair)
            }
            (Kind::Interval, [One(left), One(right)]) => {
                TermKind::Interval(Box::new([this.term(left)?, this.term(right)?]))
            }
            (Kind::Function, [Text(name), Nodes(arguments), Number(0)]) => {
                function(Symbol::constant(name), this.terms(arguments)?)
            }
            (Kind::Function, [Text(name), Nodes(arguments), _]) => {
                TermKind::Call(Symbol::constant(name), this.terms(arguments)?)
            }
            (Kind::Pool, [Nodes(alternatives)]) => pool(node, this.terms(alternatives)?)?,
            _ => return Err(Failure::unexpected(node, "a term")),
        };
        Ok(Term { kind, span: this.span })
    }

    /// The minus signs of an atom move inside its pools.
    fn atom_term(self, node: &Node, is_negative: bool) -> Checked<Term> {
        let this = self.enter(node)?;
        let (span, values) = (this.span, node.values());
        let (name, arguments) = match (node.kind(), &values[1..]) {
            (Kind::UnaryOperation, [Number(operator), One(operand)])
                if *operator == Unary::Minus.code() =>
            {
                let mut atom = this.atom_term(operand, !is_negative)?;
                atom.span = span;
                return Ok(atom);
            }
            (Kind::Pool, [Nodes(alternatives)]) => {
                let alternatives = each(alternatives, |node| this.atom_term(node, is_negative))?;
                return Ok(Term { kind: pool(node, alternatives)?, span });
            }
            (Kind::Function, [Text(name), Nodes(arguments), Number(0)]) => {
                (Symbol::constant(name), this.terms(arguments)?)
            }
            (Kind::SymbolicTerm, [Held(held)]) if held.symbol().kind() == SymbolKind::Function => {
                let (name, arguments) = held.symbol().pinned().split().expect("it is a function");
                let term = |symbol| Term { kind: TermKind::Symbol(symbol), span };
                (name, arguments.iter().map(term).collect())
            }
            _ => return Err(Failure::unexpected(node, "an atom")),
        };
        if name.unsigned() == Symbol::EMPTY {
            return Err(Failure::at(node, "expected an atom, but found a tuple"));
        }
        let kind = match arguments[..] {
            [] => TermKind::Symbol(name.unsigned()),
            _ => TermKind::Function(name.unsigned(), arguments),
        };
        let atom = Term { kind, span };
        let has_sign = is_negative != name.is_negative();
        Ok(if has_sign { Term { kind: unary(Unary::Minus, atom), span } } else { atom })
    }

    fn atom(self, node: &Node) -> Checked<Term> {
        match (node.kind(), &node.values()[..]) {
            (Kind::SymbolicAtom, [One(symbol)]) => self.atom_term(symbol, false),
            _ => Err(Failure::unexpected(node, "a symbolic atom")),
        }
    }

    fn guard(self, node: &Node) -> Checked<(Comparison, Term)> {
        match (node.kind(), &node.values()[..]) {
            (Kind::Guard, [Number(comparison), One(term)]) => {
                Ok((Code::decode(*comparison)?, self.term(term)?))
            }
            _ => Err(Failure::unexpected(node, "a guard")),
        }
    }

    fn literals(self, nodes: &[Node]) -> Checked<Vec<Literal>> {
        each(nodes, |node| self.literal(node))
    }

    fn literal(self, node: &Node) -> Checked<Literal> {
        let (this, values) = (self.enter(node)?, node.values());
        let (Kind::Literal, [_, Number(sign), One(atom)]) = (node.kind(), &values[..]) else {
            return Err(Failure::unexpected(node, "a literal"));
        };
        let kind = match (atom.kind(), &atom.values()[..]) {
            (Kind::BooleanConstant, [Number(value)]) => LiteralKind::Boolean(*value != 0),
            (Kind::SymbolicAtom, [One(symbol)]) => {
                LiteralKind::Atom(this.atom_term(symbol, false)?)
            }
            (Kind::Comparison, [_, Nodes(guards)]) if guards.is_empty() => {
                return Err(Failure::at(node, "a comparison has no guard"));
            }
            (Kind::Comparison, [One(term), Nodes(guards)]) => {
                LiteralKind::Chain(this.term(term)?, each(guards, |guard| this.guard(guard))?)
            }
            _ => return Err(Failure::unexpected(atom, "an atom or a comparison")),
        };
        Ok(Literal { sign: Code::decode(*sign)?, kind, span: this.span })
    }

    fn conditional(self, node: &Node) -> Checked<(Literal, Vec<Literal>)> {
        let this = self.enter(node)?;
        match (node.kind(), &node.values()[..]) {
            (Kind::ConditionalLiteral, [_, One(literal), Nodes(condition)]) => {
                Ok((this.literal(literal)?, this.literals(condition)?))
            }
            _ => Err(Failure::unexpected(node, "a conditional literal")),
        }
    }

    fn element(self, node: &Node, aggregate: Kind) -> Checked<Element> {
        let this = self.enter(node)?;
        let with_literal = |tuple, (literal, condition)| Element {
            tuple,
            literal: Some(literal),
            condition,
            span: this.span,
        };
        if aggregate == Kind::Aggregate {
            return Ok(with_literal(Vec::new(), self.conditional(node)?));
        }
        match (aggregate, node.kind(), &node.values()[..]) {
            (Kind::HeadAggregate, Kind::HeadAggregateElement, [Nodes(tuple), One(conditional)]) => {
                Ok(with_literal(this.terms(tuple)?, this.conditional(conditional)?))
            }
            (Kind::BodyAggregate, Kind::BodyAggregateElement, [Nodes(tuple), Nodes(condition)]) => {
                let (tuple, condition) = (this.terms(tuple)?, this.literals(condition)?);
                Ok(Element { tuple, literal: None, condition, span: this.span })
            }
            _ => Err(Failure::unexpected(node, &format!("an element of a {}", aggregate.name()))),
        }
    }

    fn aggregate(self, node: &Node) -> Checked<Aggregate> {
        let (this, values) = (self.enter(node)?, node.values());
        let [_, left, function @ .., Nodes(elements), right] = &values[..] else {
            return Err(Failure::unexpected(node, "an aggregate"));
        };
        let function =
            if let [Number(code)] = function { Some(Code::decode(*code)?) } else { None };
        let mut guards = Vec::new();
        for guard in left.children() {
            let (comparison, term) = this.guard(guard)?;
            guards.push((comparison.mirrored(), term));
        }
        guards.append(&mut each(right.children(), |guard| this.guard(guard))?);
        let elements = each(elements, |element| this.element(element, node.kind()))?;
        Ok(Aggregate { function, guards, elements, span: this.span })
    }

    fn theory_terms(self, nodes: &[Node]) -> Checked<Vec<TheoryTerm>> {
        each(nodes, |node| self.theory_term(node))
    }

    fn theory_term(self, node: &Node) -> Checked<TheoryTerm> {
        let (this, values) = (self.enter(node)?, node.values());
        let kind = match (node.kind(), &values[1..]) {
            (Kind::SymbolicTerm, [Held(symbol)]) => {
                TheoryTermKind::Symbol(symbol.symbol().pinned())
            }
            (Kind::Variable, [Text(name)]) => TheoryTermKind::Variable(Symbol::constant(name)),
            (Kind::TheoryFunction, [Text(name), Nodes(arguments)]) => {
                TheoryTermKind::Function(Symbol::constant(name), this.theory_terms(arguments)?)
            }
            (Kind::TheorySequence, [Number(brackets), Nodes(terms)]) => {
                TheoryTermKind::Sequence(Code::decode(*brackets)?, this.theory_terms(terms)?)
            }
            (Kind::TheoryUnparsedTerm, [Nodes(elements)]) => {
                let elements = each(elements, |element| this.enter(element)?.operand(element))?;
                let (operators, operands): (Vec<_>, _) = elements.into_iter().unzip();
                if operators.is_empty() || operators[1..].iter().any(Vec::is_empty) {
                    return Err(Failure::at(node, "a theory term lacks an operand or an operator"));
                }
                TheoryTermKind::Unparsed { operators, operands }
            }
            _ => return Err(Failure::unexpected(node, "a theory term")),
        };
        Ok(TheoryTerm { kind, span: this.span })
    }

    fn operand(self, node: &Node) -> Checked<(Vec<Symbol>, TheoryTerm)> {
        match (node.kind(), &node.values()[..]) {
            (Kind::TheoryUnparsedTermElement, [Texts(operators), One(term)]) => {
                Ok((constants(operators), self.theory_term(term)?))
            }
            _ => Err(Failure::unexpected(node, "an element of an unparsed theory term")),
        }
    }

    fn theory_atom(self, node: &Node) -> Checked<Box<TheoryAtom>> {
        let (this, values) = (self.enter(node)?, node.values());
        let [_, One(name), Nodes(elements), guard] = &values[..] else {
            return Err(Failure::unexpected(node, "a theory atom"));
        };
        let name = this.atom_term(name, false)?;
        let elements = each(elements, |node| match (node.kind(), &node.values()[..]) {
            (Kind::TheoryAtomElement, [Nodes(tuple), Nodes(condition)]) => {
                let (tuple, condition) = (this.theory_terms(tuple)?, this.literals(condition)?);
                Ok(TheoryElement { tuple, condition })
            }
            _ => Err(Failure::unexpected(node, "an element of a theory atom")),
        })?;
        let mut guard = each(guard.children(), |node| match (node.kind(), &node.values()[..]) {
            (Kind::TheoryGuard, [Text(operator), One(term)]) => Ok(TheoryGuard {
                operator: Symbol::constant(operator),
                term: this.theory_term(term)?,
            }),
            _ => Err(Failure::unexpected(node, "the guard of a theory atom")),
        })?;
        Ok(Box::new(TheoryAtom { name, elements, guard: guard.pop(), span: this.span }))
    }

    fn body(self, nodes: &[Node]) -> Checked<Vec<BodyItem>> {
        each(nodes, |node| self.body_item(node))
    }

    fn body_item(self, node: &Node) -> Checked<BodyItem> {
        if node.kind() == Kind::ConditionalLiteral {
            let (literal, condition) = self.conditional(node)?;
            return Ok(BodyItem::Literal(Conditional { literal, condition: Some(condition) }));
        }
        if let (Kind::Literal, [_, Number(sign), One(atom)]) = (node.kind(), &node.values()[..]) {
            let sign = Code::decode(*sign)?;
            match atom.kind() {
                Kind::Aggregate | Kind::BodyAggregate => {
                    return Ok(BodyItem::Aggregate(sign, self.aggregate(atom)?));
                }
                Kind::TheoryAtom => return Ok(BodyItem::Theory(sign, self.theory_atom(atom)?)),
                _ => {}
            }
        }
        Ok(BodyItem::Literal(Conditional { literal: self.literal(node)?, condition: None }))
    }

    fn head(self, node: &Node) -> Checked<Head> {
        Ok(match node.kind() {
            Kind::Literal => Head::Disjunction(match self.literal(node)? {
                Literal { sign: Sign::Plain, kind: LiteralKind::Boolean(false), .. } => Vec::new(),
                literal => vec![Conditional { literal, condition: None }],
            }),
            Kind::Disjunction => Head::Disjunction(each(node.values()[1].children(), |element| {
                let (literal, condition) = self.conditional(element)?;
                let condition = if condition.is_empty() { None } else { Some(condition) };
                Ok(Conditional { literal, condition })
            })?),
            Kind::Aggregate | Kind::HeadAggregate => Head::Aggregate(self.aggregate(node)?),
            Kind::TheoryAtom => Head::Theory(self.theory_atom(node)?),
            _ => return Err(Failure::unexpected(node, "a head")),
        })
    }

    fn statement(self, node: &Node) -> Checked<Statement> {
        let (this, values) = (self.enter(node)?, node.values());
        let (head, body) = match (node.kind(), &values[1..]) {
            (Kind::Rule, [One(head), Nodes(body)]) => (this.head(head)?, body),
            (Kind::ShowTerm, [One(term), Nodes(body)]) => (Head::Show(this.term(term)?), body),
            (Kind::Minimize, [One(weight), One(priority), Nodes(terms), Nodes(body)]) => {
                let (weight, priority) = (this.term(weight)?, Some(this.term(priority)?));
                let cost = Cost { maximize: false, weight, priority, terms: this.terms(terms)? };
                (Head::Cost(cost.into()), body)
            }
            (Kind::External, [One(atom), Nodes(body), One(value)]) => {
                (Head::External(this.atom(atom)?, Some(this.term(value)?)), body)
            }
            (Kind::Edge, [One(from), One(to), Nodes(body)]) => {
                (Head::Edges(vec![[this.term(from)?, this.term(to)?]]), body)
            }
            (
                Kind::Heuristic,
                [One(atom), Nodes(body), One(bias), One(priority), One(modifier)],
            ) => {
                let (atom, value) = (this.atom(atom)?, this.term(bias)?);
                let (priority, modifier) = (Some(this.term(priority)?), this.term(modifier)?);
                (Head::Heuristic(Heuristic { atom, value, priority, modifier }.into()), body)
            }
            (Kind::ProjectAtom, [One(atom), Nodes(body)]) => {
                (Head::Project(this.atom(atom)?), body)
            }
            (_, fields) => return this.declaration(node, fields),
        };
        Ok(Statement::Rule(Rule { head, body: this.body(body)?, span: this.span }))
    }

    /// A statement without a body, of which these are the fields after the location.
    fn declaration(self, node: &Node, fields: &[Value]) -> Checked<Statement> {
        let signature = |name: &str, count: &i32, positive: &i32| {
            let name = Symbol::constant(name);
            let name = if *positive == 0 { name.negated().unwrap_or(name) } else { name };
            arity(node, *count).map(|arity| Signature { name, arity })
        };
        Ok(match (node.kind(), fields) {
            (Kind::ShowSignature, [Text(name), ..]) if name.is_empty() => Statement::Show(None),
            (Kind::ShowSignature, [Text(name), Number(arity), Number(positive)]) => {
                Statement::Show(Some(signature(name, arity, positive)?))
            }
            (Kind::ProjectSignature, [Text(name), Number(arity), Number(positive)]) => {
                Statement::Project(signature(name, arity, positive)?)
            }
            (Kind::Defined, [Text(name), Number(arity), Number(positive)]) => {
                Statement::Defined(signature(name, arity, positive)?)
            }
            (Kind::Definition, [Text(name), One(term), Number(is_default)]) => {
                let (name, value) = (Symbol::constant(name), self.term(term)?);
                let checked = value.require_single("the value of a constant");
                checked.map_err(|fault| Failure::at(term, &fault.text))?;
                Statement::Const(Definition { name, value, overrides: *is_default == 0 })
            }
            (Kind::Program, [Text(name), Nodes(parameters)]) => {
                let parameters = each(parameters, |id| match (id.kind(), &id.values()[..]) {
                    (Kind::Id, [_, Text(name)]) => Ok(Symbol::constant(name)),
                    _ => Err(Failure::unexpected(id, "an Id")),
                })?;
                Statement::Part(Symbol::constant(name), parameters)
            }
            (Kind::Script, _) => Statement::Script,
            (Kind::TheoryDefinition, [Text(name), Nodes(terms), Nodes(atoms)]) => {
                Statement::Theory(TheoryDefinition {
                    name: Symbol::constant(name),
                    terms: each(terms, |term| self.term_definition(term))?,
                    atoms: each(atoms, |atom| self.atom_definition(atom))?,
                    span: self.span,
                })
            }
            _ => return Err(Failure::unexpected(node, "a statement")),
        })
    }

    fn term_definition(self, node: &Node) -> Checked<TermDefinition> {
        let (this, values) = (self.enter(node)?, node.values());
        let (Kind::TheoryTermDefinition, [_, Text(name), Nodes(operators)]) =
            (node.kind(), &values[..])
        else {
            return Err(Failure::unexpected(node, "the definition of a theory term"));
        };
        let operators = each(operators, |node| match (node.kind(), &node.values()[..]) {
            (Kind::TheoryOperatorDefinition, [_, Text(name), Number(priority), Number(kind)]) => {
                let (name, kind) = (Symbol::constant(name), Code::decode(*kind)?);
                Ok(OperatorDefinition {
                    name,
                    priority: *priority,
                    kind,
                    span: this.enter(node)?.span,
                })
            }
            _ => Err(Failure::unexpected(node, "the definition of an operator")),
        })?;
        Ok(TermDefinition { name: Symbol::constant(name), operators, span: this.span })
    }

    fn atom_definition(self, node: &Node) -> Checked<AtomDefinition> {
        let (this, values) = (self.enter(node)?, node.values());
        let (
            Kind::TheoryAtomDefinition,
            [_, Number(kind), Text(name), Number(count), Text(term), guard],
        ) = (node.kind(), &values[..])
        else {
            return Err(Failure::unexpected(node, "the definition of a theory atom"));
        };
        let mut guard = each(guard.children(), |node| match (node.kind(), &node.values()[..]) {
            (Kind::TheoryGuardDefinition, [Texts(operators), Text(term)]) => Ok(GuardDefinition {
                operators: constants(operators),
                term: Symbol::constant(term),
            }),
            _ => Err(Failure::unexpected(node, "the definition of a guard")),
        })?;
        Ok(AtomDefinition {
            name: Symbol::constant(name),
            arity: arity(node, *count)?,
            term: Symbol::constant(term),
            guard: guard.pop(),
            kind: Code::decode(*kind)?,
            span: this.span,
        })
    }
}

/// A pool of one term is that term.
fn pool(node: &Node, mut alternatives: Vec<Term>) -> Checked<TermKind> {
    match &mut alternatives[..] {
        [] => Err(Failure::at(node, "a pool is empty")),
        [only] => Ok(std::mem::replace(&mut only.kind, TermKind::Anonymous)),
        _ => Ok(TermKind::Pool(alternatives)),
    }
}
