//! The statements that are not rules: `#show`, costs, externals, projection and edges.

use super::Parser;
use super::lexer::{Kind, Lexer};
use super::term::Shape;
use crate::program::Edge;
use crate::{Atom, Error, External, Literal};

impl Parser<'_> {
    pub fn statement(&mut self) -> Result<(), Error> {
        let read = match self.lexer.text {
            "#show" => Self::show,
            ":~" => Self::weak_constraint,
            "#minimize" | "#minimise" => |parser: &mut Self| parser.minimize(1),
            "#maximize" | "#maximise" => |parser: &mut Self| parser.minimize(-1),
            "#external" => Self::external,
            "#project" => Self::project,
            "#edge" => Self::edge,
            "#defined" => Self::defined,
            "#program" => Self::part,
            word @ ("#const" | "#include" | "#script" | "#theory" | "#heuristic") => {
                return Err(self.lexer.needs_grounder(&format!("`{word}`")));
            }
            word if word.starts_with("#show") => {
                return Err(self.lexer.needs_grounder("`#show` without a space after it"));
            }
            _ => return self.rule(),
        };
        self.lexer.advance()?;
        read(self)
    }

    fn show(&mut self) -> Result<(), Error> {
        let start = self.lexer;
        let signature = self.signature()?;
        // With a comment in it, gringo 5 takes the signature for a division and hides nothing.
        if signature.is_some() && self.lexer.passed_comment(start.previous_end) {
            return Err(start.needs_grounder("a comment inside a `#show` signature"));
        }
        if signature.is_some() || self.lexer.eat(".")? {
            self.builder.show_signature(signature);
            return Ok(());
        }
        let mut term = String::new();
        self.lexer.term(&mut term)?;
        let mut ahead = self.lexer;
        if ahead.eat(":")? && ahead.text == "." {
            return Err(ahead.expected("a condition"));
        }
        let condition = self.optional_body()?;
        self.builder.show_term(term, condition);
        Ok(())
    }

    /// `#defined` only silences a warning of gringo's.
    fn defined(&mut self) -> Result<(), Error> {
        self.signature()?.map(drop).ok_or_else(|| self.lexer.expected("a signature such as `p/1.`"))
    }

    fn part(&mut self) -> Result<(), Error> {
        let start = self.lexer;
        if self.lexer.eat("base")? && self.lexer.eat(".")? {
            return Ok(());
        }
        Err(start.needs_grounder("a `#program` part other than `base`"))
    }

    fn weak_constraint(&mut self) -> Result<(), Error> {
        let mut condition = Vec::new();
        self.body(false, &mut condition)?;
        self.lexer.expect("[")?;
        let (key, weight, priority) = self.cost(1)?;
        self.builder.costs.insert(&key, weight, priority, condition);
        self.lexer.expect("]")
    }

    fn minimize(&mut self, sign: i32) -> Result<(), Error> {
        self.elements(|parser| {
            let (key, weight, priority) = parser.cost(sign)?;
            let condition = parser.condition()?;
            parser.builder.costs.insert(&key, weight, priority, condition);
            Ok(())
        })?;
        self.lexer.expect(".")
    }

    /// Reads `weight@priority, terms`, and returns the whole tuple, its weight and its priority.
    fn cost(&mut self, sign: i32) -> Result<(String, i32, i32), Error> {
        let start = self.lexer;
        let weight = self.integer("a weight")?.checked_mul(sign);
        let weight = weight.ok_or_else(|| start.malformed("the weight overflows 32 bits"))?;
        let priority = if self.lexer.eat("@")? { self.integer("a priority")? } else { 0 };
        let mut key = format!("{weight}@{priority}");
        self.rest_of_tuple(&mut key)?;
        Ok((key, weight, priority))
    }

    fn external(&mut self) -> Result<(), Error> {
        let start = self.lexer;
        let atom = self.lone_atom("#external")?;
        let mut value = External::False;
        if self.lexer.eat("[")? {
            let (start, mut term) = (self.lexer, String::new());
            self.lexer.term(&mut term)?;
            value = match term.as_str() {
                "true" => External::True,
                "false" => External::False,
                "free" => External::Free,
                "release" => External::Released,
                _ => return Err(start.needs_grounder("this value of an `#external`")),
            };
            self.lexer.expect("]")?;
        }
        // Which of two values wins depends on the order in which gringo grounds them.
        if self.externals.insert(atom, (value, start)).is_some_and(|(other, _)| other != value) {
            return Err(start.needs_grounder("an `#external` with two different values"));
        }
        self.builder.batch.externals.push((atom, value));
        Ok(())
    }

    /// Any rule makes an external an ordinary atom, but gringo first drops the rules that it
    /// finds can never apply. Refuses the texts whose answers could depend on that.
    pub fn check_externals(&self, first_rule: usize) -> Result<(), Error> {
        let rules = &self.builder.batch.program().rules;
        let droppable = (first_rule..rules.len())
            .map(|index| rules.get(index))
            .filter(|r| !r.body.is_empty() || r.bound.is_some() || (!r.choice && r.head.len() > 1));
        for atom in droppable.flat_map(|rule| rule.head) {
            if let Some((External::True | External::Free, start)) = self.externals.get(atom) {
                return Err(start.needs_grounder("a true or free `#external` that also has a rule"));
            }
        }
        Ok(())
    }

    fn project(&mut self) -> Result<(), Error> {
        let start = self.lexer;
        if self.signature()?.is_some() {
            return Err(start.needs_grounder("`#project` with a signature"));
        }
        let atom = self.lone_atom("#project")?;
        self.builder.batch.projection.get_or_insert_default().push(atom);
        Ok(())
    }

    fn edge(&mut self) -> Result<(), Error> {
        self.lexer.expect("(")?;
        let mut pairs = Vec::new();
        while pairs.is_empty() || self.lexer.eat(";")? {
            let from = self.node()?;
            self.lexer.expect(",")?;
            pairs.push((from, self.node()?));
        }
        self.lexer.expect(")")?;
        let mut condition = self.optional_body()?;
        if pairs.len() > 1 && condition.len() > 1 {
            condition = vec![self.builder.define(&[condition])?.into()];
        }
        let edge = |(from, to)| Edge { from, to, condition: condition.clone() };
        self.builder.batch.edges.extend(pairs.into_iter().map(edge));
        Ok(())
    }

    fn node(&mut self) -> Result<u32, Error> {
        self.name.clear();
        self.lexer.term(&mut self.name)?;
        Ok(self.builder.node(&self.name))
    }

    /// Reads `.`, or `:` and a body.
    fn optional_body(&mut self) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        if self.lexer.eat(":")? {
            self.body(false, &mut literals)?;
        } else {
            self.lexer.expect(".")?;
        }
        Ok(literals)
    }

    /// Reads an atom and `.`. A body would only tell gringo whether to keep the statement.
    fn lone_atom(&mut self, directive: &str) -> Result<Atom, Error> {
        let start = self.lexer;
        self.name.clear();
        let Shape::Function { arity } = self.lexer.term(&mut self.name)? else {
            return Err(start.expected("an atom"));
        };
        if self.lexer.eat(":")? && self.lexer.text != "." {
            return Err(start.needs_grounder(&format!("`{directive}` with a condition")));
        }
        self.lexer.expect(".")?;
        self.builder.atom(&self.name, arity)
    }

    fn integer(&mut self, what: &str) -> Result<i32, Error> {
        let start = self.lexer;
        match self.lexer.term(&mut String::new())? {
            Shape::Number(value) => Ok(value),
            _ => Err(start.needs_grounder(&format!("{what} that is not a number"))),
        }
    }

    /// Reads `p/1.` or `-p/1.` if that is what follows, and otherwise nothing.
    fn signature(&mut self) -> Result<Option<String>, Error> {
        let mut ahead: Lexer<'_> = self.lexer;
        let sign = if ahead.eat("-")? { "-" } else { "" };
        let name = ahead.text;
        if !(ahead.kind == Kind::Name && ahead.eat(name)? && ahead.eat("/")?)
            || ahead.kind != Kind::Number
        {
            return Ok(None);
        }
        let arity = ahead.number(false)?;
        if !ahead.eat(".")? {
            return Ok(None);
        }
        self.lexer = ahead;
        Ok(Some(format!("{sign}{name}/{arity}")))
    }
}
