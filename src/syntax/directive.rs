//! The statements that are not rules.

use super::ast::{
    BodyItem, Conditional, Cost, Definition, Head, Heuristic, Rule, Signature, Statement, Term,
    TermKind,
};
use super::lexer::Kind;
use super::parser::Parser;
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::symbol::Symbol;

type Parsed = Result<Statement, Fault>;

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Parsed {
        let start = self.lexer.span();
        let read: fn(&mut Self, Span) -> Parsed = match self.lexer.text {
            "#show" => Self::show,
            ":~" => Self::weak_constraint,
            "#minimize" | "#minimise" => |parser, _| parser.optimize(false),
            "#maximize" | "#maximise" => |parser, _| parser.optimize(true),
            "#external" => Self::external,
            "#project" => Self::project,
            "#edge" => Self::edge,
            "#heuristic" => Self::heuristic,
            "#defined" => |parser, _| parser.defined(),
            "#const" => |parser, _| parser.constant(),
            "#include" => |parser, _| parser.include(),
            "#program" => |parser, _| parser.part(),
            "#script" => Self::script,
            "#theory" => |parser, start| parser.theory_definition(start).map(Statement::Theory),
            _ => return self.rule().map(Statement::Rule),
        };
        self.lexer.advance()?;
        read(self, start)
    }

    fn finish(&self, head: Head, body: Vec<BodyItem>, start: Span) -> Parsed {
        Ok(Statement::Rule(Rule { head, body, span: self.lexer.since(start) }))
    }

    fn show(&mut self, start: Span) -> Parsed {
        let signature = self.signature()?;
        if signature.is_some() || self.lexer.eat(".")? {
            return Ok(Statement::Show(signature));
        }
        let (term, mut ahead) = (self.term()?, self.lexer);
        if ahead.eat(":")? && ahead.text == "." {
            return Err(ahead.expected("a condition"));
        }
        let body = self.optional_body()?;
        self.finish(Head::Show(term), body, start)
    }

    fn weak_constraint(&mut self, start: Span) -> Parsed {
        let body = self.body()?;
        self.lexer.expect("[")?;
        let cost = self.cost(false)?;
        self.lexer.expect("]")?;
        self.finish(cost, body, start)
    }

    fn optimize(&mut self, maximize: bool) -> Parsed {
        let rules = self.braces(|parser| {
            let (start, head) = (parser.lexer.span(), parser.cost(maximize)?);
            let item = |literal| BodyItem::Literal(Conditional { literal, condition: None });
            let body = parser.condition()?.into_iter().map(item).collect();
            Ok(Rule { head, body, span: parser.lexer.since(start) })
        })?;
        self.lexer.expect(".").map(|()| Statement::Optimize(rules))
    }

    fn cost(&mut self, maximize: bool) -> Result<Head, Fault> {
        let (weight, priority) = self.prioritised()?;
        let terms = if self.lexer.eat(",")? { self.list(",", Self::term)? } else { Vec::new() };
        Ok(Head::Cost(Box::new(Cost { maximize, weight, priority, terms })))
    }

    /// Reads `term` or `term@priority`.
    fn prioritised(&mut self) -> Result<(Term, Option<Term>), Fault> {
        Ok((self.term()?, if self.lexer.eat("@")? { Some(self.term()?) } else { None }))
    }

    fn external(&mut self, start: Span) -> Parsed {
        let (atom, body, mut value) = (self.atom()?, self.optional_body()?, None);
        if self.lexer.eat("[")? {
            value = Some(self.term()?);
            self.lexer.expect("]")?;
        }
        self.finish(Head::External(atom, value), body, start)
    }

    fn project(&mut self, start: Span) -> Parsed {
        if let Some(signature) = self.signature()? {
            return Ok(Statement::Project(signature));
        }
        let (atom, body) = (self.atom()?, self.optional_body()?);
        self.finish(Head::Project(atom), body, start)
    }

    fn edge(&mut self, start: Span) -> Parsed {
        self.lexer.expect("(")?;
        let pairs = self.list(";", |parser| {
            let from = parser.term()?;
            parser.lexer.expect(",")?;
            Ok([from, parser.term()?])
        })?;
        self.lexer.expect(")")?;
        let body = self.optional_body()?;
        self.finish(Head::Edges(pairs), body, start)
    }

    fn heuristic(&mut self, start: Span) -> Parsed {
        let (atom, body) = (self.atom()?, self.optional_body()?);
        self.lexer.expect("[")?;
        let (value, priority) = self.prioritised()?;
        self.lexer.expect(",")?;
        let heuristic = Heuristic { atom, value, priority, modifier: self.term()? };
        self.lexer.expect("]")?;
        self.finish(Head::Heuristic(heuristic.into()), body, start)
    }

    fn defined(&mut self) -> Parsed {
        let signature = self.signature()?.map(Statement::Defined);
        signature.ok_or_else(|| self.lexer.expected("a signature such as `p/1.`"))
    }

    fn constant(&mut self) -> Parsed {
        let mut definition = self.definition()?;
        self.lexer.expect(".")?;
        if self.lexer.eat("[")? {
            definition.overrides = self.lexer.eat("override")?;
            if !definition.overrides && !self.lexer.eat("default")? {
                return Err(self.lexer.expected("`default` or `override`"));
            }
            self.lexer.expect("]")?;
        }
        Ok(Statement::Const(definition))
    }

    /// Reads `name = term`.
    pub fn definition(&mut self) -> Result<Definition, Fault> {
        let name = self.name()?;
        self.lexer.expect("=")?;
        let value = self.term()?;
        value.require_single("the value of a constant")?;
        Ok(Definition { name, value, overrides: false })
    }

    fn include(&mut self) -> Parsed {
        let statement = if self.lexer.kind == Kind::String {
            Statement::Include(self.lexer.string())
        } else {
            let library = self.library()?;
            library.ok_or_else(|| self.lexer.expected("a file name in quotes, or `<incmode>`"))?
        };
        self.lexer.advance()?;
        self.lexer.expect(".").map(|()| statement)
    }

    /// Reads a name in angle brackets, up to the closing one.
    fn library(&mut self) -> Result<Option<Statement>, Fault> {
        let is_open = self.lexer.eat("<")?;
        let statement = match self.lexer.text {
            "incmode" if is_open => Statement::Incremental,
            "csp" if is_open => Statement::IncludeCsp,
            _ => return Ok(None),
        };
        self.lexer.advance()?;
        Ok((self.lexer.text == ">").then_some(statement))
    }

    fn part(&mut self) -> Parsed {
        let (name, mut parameters) = (self.name()?, Vec::new());
        if self.lexer.eat("(")? {
            if self.lexer.text != ")" {
                parameters = self.list(",", Self::name)?;
            }
            self.lexer.expect(")")?;
        }
        self.lexer.expect(".").map(|()| Statement::Part(name, parameters))
    }

    fn script(&mut self, start: Span) -> Parsed {
        if !self.lexer.skip_past("#end")? {
            return Err(Diagnostic::new(MessageKind::Syntax, start, "the script has no `#end.`"));
        }
        self.lexer.expect(".").map(|()| Statement::Script)
    }

    /// Reads `.`, or `:` and a body.
    fn optional_body(&mut self) -> Result<Vec<BodyItem>, Fault> {
        if self.lexer.eat(":")? { self.body() } else { self.lexer.expect(".").map(|()| vec![]) }
    }

    /// Reads `p/1.` or `-p/1.` if that is what follows, and otherwise nothing.
    fn signature(&mut self) -> Result<Option<Signature>, Fault> {
        let mut ahead = self.lexer;
        let negative = ahead.eat("-")?;
        let name = ahead.text;
        if !(ahead.kind == Kind::Name && ahead.eat(name)? && ahead.eat("/")?)
            || ahead.kind != Kind::Number
        {
            return Ok(None);
        }
        let arity = ahead.number(false)? as usize;
        ahead.advance()?;
        if !ahead.eat(".")? {
            return Ok(None);
        }
        self.lexer = ahead;
        let name = Symbol::constant(name);
        Ok(Some(Signature { name: name.negated().filter(|_| negative).unwrap_or(name), arity }))
    }
}

impl Term {
    /// Fails if the term has a variable, an interval or a pool.
    pub fn require_single(&self, what: &str) -> Result<(), Fault> {
        use TermKind::{Anonymous, Interval, Pool, Variable};
        let is_open = |kind: &TermKind| match kind {
            Pool(alternatives) => alternatives.len() > 1,
            other => matches!(other, Variable(_) | Anonymous | Interval(_)),
        };
        match self.find(&is_open) {
            None => Ok(()),
            Some(Term { span, .. }) => {
                let text = format!("{what} may not have a variable, an interval or a pool");
                Err(Diagnostic::new(MessageKind::Syntax, *span, text))
            }
        }
    }
}
