//! Nodes for the statements of a faithful parser, with clingo's shapes and
//! locations.
//!
//! The parser keeps only what grounding needs. The few other tokens that a node has, such as the
//! language of a script, are looked up in the text.

use super::CommentType;
use super::node::{Budget, Extent, Failure, Files, Kind, Node, Point, Value};
use crate::message::{Source, Span};
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Aggregate, BodyItem, Conditional, Cost, Element, Head, Literal, LiteralKind, Rule, Sign,
    Signature, Statement, Term, TermKind, Unary,
};
use crate::syntax::lexer::{self, Lexer};
use crate::syntax::theory::{
    AtomDefinition, TermDefinition, TheoryAtom, TheoryDefinition, TheoryTerm, TheoryTermKind,
};
use std::sync::Arc;

type Made = Result<Node, Failure>;

/// A node of a kind, at a span if it has a location, and with these other values.
macro_rules! node {
    ($maker:ident: $kind:ident at $span:expr $(, $value:expr)*) => {
        Node::from_array(Kind::$kind, [$maker.location($span) $(, Value::from($value))*])
    };
    ($kind:ident $(, $value:expr)*) => {
        Node::from_array(Kind::$kind, [$(Value::from($value)),*])
    };
}

fn name(symbol: Symbol) -> Value {
    Value::Text(symbol.with_text(|text| text.into()).unwrap_or_default())
}

fn text_of(symbol: Symbol) -> String {
    symbol.with_text(str::to_owned).unwrap_or_default()
}

fn names(symbols: &[Symbol]) -> Value {
    Value::Texts(symbols.iter().copied().map(text_of).collect())
}

fn flag(value: bool) -> Value {
    Value::Number(value.into())
}

fn each<T>(items: &[T], make: impl Fn(&T) -> Made) -> Result<Vec<Node>, Failure> {
    let mut nodes = Vec::with_capacity(items.len());
    for item in items {
        nodes.push(make(item)?);
    }
    Ok(nodes)
}

/// A statement, and the offset before which comments come ahead of it.
pub(super) struct Placed {
    pub node: Node,
    pub horizon: u32,
}

/// A text whose spans count from 0.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub source: &'a Source,
    pub files: &'a Arc<Files>,
}

impl<'a> Text<'a> {
    fn location(self, span: Span) -> Value {
        let point = |offset: u32| {
            let (line, start) = self.source.line(offset as usize);
            Point { line: line as u32 + 1, column: offset - start as u32 + 1 }
        };
        let files = Arc::clone(self.files);
        Value::Location(Extent { files, begin: point(span.start), end: point(span.end) })
    }

    fn between(self, start: u32, end: u32) -> String {
        String::from_utf8_lossy(&self.source.text[start as usize..end as usize]).into()
    }

    /// The tokens from an offset on, up to the first that cannot be read.
    fn tokens(self, offset: u32) -> impl Iterator<Item = Lexer<'a>> {
        let mut lexer = Lexer::before(&self.source.text, 0, offset as usize);
        std::iter::from_fn(move || lexer.advance().ok().map(|()| lexer))
            .take_while(|token| token.kind != lexer::Kind::End)
    }

    /// The `#program base.` that a text opens with.
    pub fn opening(self) -> Node {
        node!(self: Program at Span::default(), Value::Text("base".into()), Vec::new())
    }

    pub fn comment(self, span: Span) -> Node {
        let text = self.between(span.start, span.end);
        let kind = if text.starts_with("%*") { CommentType::Block } else { CommentType::Line };
        node!(self: Comment at span, Value::Text(text.into()), kind)
    }

    /// Most statements are one node. An `#include` is none.
    pub fn statement(
        self,
        statement: &Statement,
        span: Span,
        budget: Budget<'_>,
    ) -> Result<Vec<Placed>, Failure> {
        let maker = Maker { text: self, budget, in_constant: false };
        let signature = |kind, Signature { name: symbol, arity }: Signature| {
            let (arity, positive) = (Value::Number(arity as i32), flag(!symbol.is_negative()));
            Node::from_values(kind, vec![self.location(span), name(symbol), arity, positive])
        };
        let nodes = match statement {
            Statement::Optimize(rules) => return maker.optimize(rules),
            Statement::Include(_) | Statement::Incremental | Statement::IncludeCsp => Vec::new(),
            Statement::Rule(rule) => maker.rule(rule, span)?,
            Statement::Show(shown) => {
                let nothing = Signature { name: Symbol::EMPTY, arity: 0 };
                vec![signature(Kind::ShowSignature, shown.unwrap_or(nothing))]
            }
            Statement::Project(projected) => vec![signature(Kind::ProjectSignature, *projected)],
            Statement::Defined(defined) => vec![signature(Kind::Defined, *defined)],
            Statement::Const(constant) => {
                let value = Maker { in_constant: true, ..maker }.term(&constant.value)?;
                let is_default = flag(!constant.overrides);
                vec![node!(self: Definition at span, name(constant.name), value, is_default)]
            }
            Statement::Part(part, parameters) => {
                let words = self.tokens(span.start).filter(|token| token.kind == lexer::Kind::Name);
                let id = |(&symbol, token): (&Symbol, Lexer<'_>)| node!(self: Id at token.span(), name(symbol));
                let parameters: Vec<_> = parameters.iter().zip(words.skip(1)).map(id).collect();
                vec![node!(self: Program at span, name(*part), parameters)]
            }
            Statement::Script => vec![self.script(span)?],
            Statement::Theory(definition) => vec![self.theory_definition(definition)],
        };
        Ok(nodes.into_iter().map(|node| Placed { node, horizon: span.end }).collect())
    }

    fn script(self, span: Span) -> Made {
        let opening: Vec<_> = self.tokens(span.start).take(4).collect();
        let is_name = |token: Lexer<'_>| token.kind == lexer::Kind::Name;
        let (language, start) = match opening[..] {
            [_, left, language, right]
                if (left.text, right.text) == ("(", ")") && is_name(language) =>
            {
                (language.text, right.span().end)
            }
            _ => return Err(Failure::Invalid("a script starts as in `#script (python)`".into())),
        };
        let rest = self.between(start.min(span.end), span.end);
        let code = rest.split("#end").next().unwrap_or_default().trim_matches([' ', '\t']);
        Ok(node!(self: Script at span, Value::Text(language.into()), Value::Text(code.into())))
    }

    fn theory_definition(self, theory: &TheoryDefinition) -> Node {
        let term = |term: &TermDefinition| {
            let operators = term.operators.iter().map(|operator| {
                let (symbol, priority) = (name(operator.name), Value::Number(operator.priority));
                node!(self: TheoryOperatorDefinition at operator.span, symbol, priority, operator.kind)
            });
            let operators: Vec<_> = operators.collect();
            node!(self: TheoryTermDefinition at term.span, name(term.name), operators)
        };
        let atom = |atom: &AtomDefinition| {
            let guard = atom.guard.as_ref();
            let guard =
                guard.map(|g| node!(TheoryGuardDefinition, names(&g.operators), name(g.term)));
            let (own, arity) = (name(atom.name), Value::Number(atom.arity as i32));
            node!(self: TheoryAtomDefinition at atom.span, atom.kind, own, arity, name(atom.term), guard)
        };
        let terms: Vec<_> = theory.terms.iter().map(term).collect();
        let atoms: Vec<_> = theory.atoms.iter().map(atom).collect();
        node!(self: TheoryDefinition at theory.span, name(theory.name), terms, atoms)
    }
}

/// Makes the nodes that have terms in them.
#[derive(Clone, Copy)]
struct Maker<'a> {
    text: Text<'a>,
    budget: Budget<'a>,
    /// Only in the value of a constant do parentheses count to the location of a tuple.
    in_constant: bool,
}

impl Maker<'_> {
    fn location(self, span: Span) -> Value {
        self.text.location(span)
    }

    fn deeper(self) -> Result<Self, Failure> {
        Ok(Maker { budget: self.budget.enter()?, ..self })
    }

    fn symbol(self, symbol: Symbol, span: Span) -> Node {
        node!(self: SymbolicTerm at span, Value::Symbol(symbol.into()))
    }

    fn terms(self, terms: &[Term]) -> Result<Vec<Node>, Failure> {
        each(terms, |term| self.term(term))
    }

    fn term(self, term: &Term) -> Made {
        self.term_at(term, term.span)
    }

    fn term_at(self, term: &Term, span: Span) -> Made {
        if let Some(inner) = term.in_parentheses() {
            let is_tuple = matches!(inner.kind, TermKind::Function(Symbol::EMPTY, _));
            return self
                .term_at(inner, if self.in_constant && is_tuple { span } else { inner.span });
        }
        let this = self.deeper()?;
        Ok(match &term.kind {
            TermKind::Symbol(symbol) => self.symbol(*symbol, span),
            TermKind::Variable(symbol) => node!(self: Variable at span, name(*symbol)),
            TermKind::Anonymous => node!(self: Variable at span, Value::Text("_".into())),
            TermKind::Function(symbol, arguments) | TermKind::Call(symbol, arguments) => {
                let external = flag(matches!(term.kind, TermKind::Call(..)));
                node!(self: Function at span, name(*symbol), this.terms(arguments)?, external)
            }
            TermKind::Pool(alternatives) => this.pool(alternatives, span)?,
            TermKind::Interval(pair) => {
                node!(self: Interval at span, this.term(&pair[0])?, this.term(&pair[1])?)
            }
            TermKind::Unary(operator, operand) => {
                node!(self: UnaryOperation at span, *operator, this.term(operand)?)
            }
            TermKind::Binary(operator, pair) => {
                let (left, right) = (this.term(&pair[0])?, this.term(&pair[1])?);
                node!(self: BinaryOperation at span, *operator, left, right)
            }
        })
    }

    /// The functions of `f(1;2)` lie where their pool does, and `|1;2|` has its pool inside.
    fn pool(self, alternatives: &[Term], span: Span) -> Made {
        Ok(match alternatives[0].kind {
            TermKind::Unary(Unary::Absolute, _) => {
                let operands = each(alternatives, |term| self.term(&term.children()[0]))?;
                let pool = node!(self: Pool at span, operands);
                node!(self: UnaryOperation at span, Unary::Absolute, pool)
            }
            TermKind::Pool(_) => node!(self: Pool at span, self.terms(alternatives)?),
            _ => node!(self: Pool at span, each(alternatives, |term| self.term_at(term, span))?),
        })
    }

    /// As an atom a name is a function, and all its parts lie where the whole does.
    fn atom_term(self, term: &Term, span: Span) -> Made {
        match &term.kind {
            TermKind::Symbol(symbol) => {
                Ok(node!(self: Function at span, name(*symbol), Vec::new(), flag(false)))
            }
            TermKind::Unary(operator, operand) => {
                Ok(node!(self: UnaryOperation at span, *operator, self.atom_term(operand, span)?))
            }
            _ => self.term_at(term, span),
        }
    }

    fn atom(self, term: &Term) -> Made {
        Ok(node!(SymbolicAtom, self.atom_term(term, term.span)?))
    }

    fn boolean(self, value: bool, span: Span) -> Node {
        node!(self: Literal at span, Sign::Plain, node!(BooleanConstant, flag(value)))
    }

    fn literal(self, Literal { sign, kind, span }: &Literal) -> Made {
        let atom = match kind {
            LiteralKind::Boolean(value) => {
                return Ok(self.boolean(*value != (*sign == Sign::Not), *span));
            }
            LiteralKind::Atom(atom) => self.atom(atom)?,
            LiteralKind::Chain(first, links) => {
                let guards = each(links, |(comparison, term)| {
                    Ok(node!(Guard, *comparison, self.term(term)?))
                })?;
                node!(Comparison, self.term(first)?, guards)
            }
        };
        Ok(node!(self: Literal at *span, *sign, atom))
    }

    fn literals(self, literals: &[Literal]) -> Result<Vec<Node>, Failure> {
        each(literals, |literal| self.literal(literal))
    }

    fn conditional(self, literal: &Literal, condition: &[Literal], span: Span) -> Made {
        let (literal, condition) = (self.literal(literal)?, self.literals(condition)?);
        Ok(node!(self: ConditionalLiteral at span, literal, condition))
    }

    /// The literal with its colon and its condition.
    fn extent(self, Conditional { literal, condition }: &Conditional) -> Span {
        let last = match condition.as_deref() {
            Some([]) => self.text.tokens(literal.span.end).next().map(|colon| colon.span()),
            Some([.., last]) => Some(last.span),
            None => None,
        };
        literal.span.to(last.unwrap_or(literal.span))
    }

    fn element(self, element: &Element, has_tuple: bool) -> Made {
        let Some(literal) = &element.literal else {
            let (terms, condition) =
                (self.terms(&element.tuple)?, self.literals(&element.condition)?);
            return Ok(node!(BodyAggregateElement, terms, condition));
        };
        let conditional = self.conditional(literal, &element.condition, literal.span)?;
        if !has_tuple {
            return Ok(conditional);
        }
        Ok(node!(HeadAggregateElement, self.terms(&element.tuple)?, conditional))
    }

    /// `kind` is that of an aggregate with a function.
    fn aggregate(self, aggregate: &Aggregate, kind: Kind) -> Made {
        let Aggregate { function, guards, elements, span } = aggregate;
        let (mut left, mut right) = (None, None);
        if let Some((comparison, term)) = guards.first() {
            left = Some(node!(Guard, comparison.mirrored(), self.term(term)?));
        }
        if let Some((comparison, term)) = guards.get(1) {
            right = Some(node!(Guard, *comparison, self.term(term)?));
        }
        let elements = each(elements, |element| self.element(element, function.is_some()))?;
        let Some(function) = *function else {
            return Ok(node!(self: Aggregate at *span, left, elements, right));
        };
        let location = self.location(*span);
        let values = vec![location, left.into(), function.into(), elements.into(), right.into()];
        Ok(Node::from_values(kind, values))
    }

    fn theory_terms(self, terms: &[TheoryTerm]) -> Result<Vec<Node>, Failure> {
        each(terms, |term| self.theory_term(term))
    }

    fn theory_term(self, term: &TheoryTerm) -> Made {
        let (span, children) = (term.span, self.deeper()?.theory_terms(term.children())?);
        Ok(match &term.kind {
            TheoryTermKind::Symbol(symbol) => self.symbol(*symbol, span),
            TheoryTermKind::Variable(symbol) => node!(self: Variable at span, name(*symbol)),
            TheoryTermKind::Function(symbol, _) => {
                node!(self: TheoryFunction at span, name(*symbol), children)
            }
            TheoryTermKind::Sequence(brackets, _) => {
                node!(self: TheorySequence at span, *brackets, children)
            }
            TheoryTermKind::Unparsed { operators, .. } => {
                let elements = operators.iter().zip(children);
                let elements =
                    elements.map(|(o, term)| node!(TheoryUnparsedTermElement, names(o), term));
                node!(self: TheoryUnparsedTerm at span, elements.collect::<Vec<_>>())
            }
        })
    }

    fn theory_atom(self, atom: &TheoryAtom) -> Made {
        let elements = each(&atom.elements, |element| {
            let terms = self.theory_terms(&element.tuple)?;
            Ok(node!(TheoryAtomElement, terms, self.literals(&element.condition)?))
        })?;
        let guard = match &atom.guard {
            Some(guard) => {
                Some(node!(TheoryGuard, name(guard.operator), self.theory_term(&guard.term)?))
            }
            None => None,
        };
        let span = atom.name.span;
        Ok(node!(self: TheoryAtom at span, self.atom_term(&atom.name, span)?, elements, guard))
    }

    fn body(self, body: &[BodyItem]) -> Result<Vec<Node>, Failure> {
        each(body, |item| match item {
            BodyItem::Literal(Conditional { literal, condition: None }) => self.literal(literal),
            BodyItem::Literal(whole @ Conditional { literal, condition: Some(condition) }) => {
                self.conditional(literal, condition, self.extent(whole))
            }
            BodyItem::Aggregate(sign, aggregate) => {
                let atom = self.aggregate(aggregate, Kind::BodyAggregate)?;
                Ok(node!(self: Literal at aggregate.span, *sign, atom))
            }
            BodyItem::Theory(sign, atom) => {
                Ok(node!(self: Literal at atom.span, *sign, self.theory_atom(atom)?))
            }
        })
    }

    fn disjunction(self, disjuncts: &[Conditional], rule: Span) -> Made {
        let last = match disjuncts {
            [] => return Ok(self.boolean(false, rule)),
            [Conditional { literal, condition: None }] => return self.literal(literal),
            [.., last] => last,
        };
        let elements = each(disjuncts, |Conditional { literal, condition }| {
            self.conditional(literal, condition.as_deref().unwrap_or_default(), literal.span)
        })?;
        Ok(node!(self: Disjunction at disjuncts[0].literal.span.to(self.extent(last)), elements))
    }

    /// The term, or else a default value that lies at a span.
    fn optional(self, term: &Option<Term>, default: Symbol, span: Span) -> Made {
        term.as_ref().map_or_else(|| Ok(self.symbol(default, span)), |term| self.term(term))
    }

    fn cost(self, cost: &Cost, body: Vec<Node>, span: Span) -> Made {
        let mut weight = self.term(&cost.weight)?;
        if cost.maximize {
            let both = cost.weight.span.to(cost.priority.as_ref().unwrap_or(&cost.weight).span);
            weight = node!(self: UnaryOperation at both, Unary::Minus, weight);
        }
        let priority = self.optional(&cost.priority, 0.into(), cost.weight.span)?;
        Ok(node!(self: Minimize at span, weight, priority, self.terms(&cost.terms)?, body))
    }

    /// Each element lies from the start of the first to its own end.
    fn optimize(self, rules: &[Rule]) -> Result<Vec<Placed>, Failure> {
        let mut placed = Vec::new();
        for rule in rules {
            let next = self.text.tokens(rule.span.end).next();
            let horizon = next.map_or(rule.span.end, |token| token.span().start);
            let nodes = self.rule(rule, rules[0].span.to(rule.span))?;
            placed.extend(nodes.into_iter().map(|node| Placed { node, horizon }));
        }
        Ok(placed)
    }

    fn rule(self, rule: &Rule, span: Span) -> Result<Vec<Node>, Failure> {
        let body = || self.body(&rule.body);
        let with_head = |head: Node| body().map(|body| node!(self: Rule at span, head, body));
        let node = match &rule.head {
            Head::Disjunction(disjuncts) => with_head(self.disjunction(disjuncts, span)?)?,
            Head::Aggregate(head) => with_head(self.aggregate(head, Kind::HeadAggregate)?)?,
            Head::Theory(atom) => with_head(self.theory_atom(atom)?)?,
            Head::Cost(cost) => self.cost(cost, body()?, span)?,
            Head::Show(term) => node!(self: ShowTerm at span, self.term(term)?, body()?),
            Head::External(atom, value) => {
                let value = self.optional(value, Symbol::constant("false"), span)?;
                node!(self: External at span, self.atom(atom)?, body()?, value)
            }
            Head::Project(atom) => node!(self: ProjectAtom at span, self.atom(atom)?, body()?),
            Head::Edges(pairs) => {
                return each(pairs, |[from, to]| {
                    Ok(node!(self: Edge at span, self.term(from)?, self.term(to)?, body()?))
                });
            }
            Head::Heuristic(heuristic) => {
                let (atom, bias) = (self.atom(&heuristic.atom)?, self.term(&heuristic.value)?);
                let priority = self.optional(&heuristic.priority, 0.into(), span)?;
                let modifier = self.term(&heuristic.modifier)?;
                node!(self: Heuristic at span, atom, body()?, bias, priority, modifier)
            }
        };
        Ok(vec![node])
    }
}
