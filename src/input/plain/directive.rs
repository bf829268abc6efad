//! The statements that are not rules: `#show`, costs, externals, projection and edges.

use super::state::Plain;
use crate::error::{Error, InputErrorKind};
use crate::input::errors::error_at;
use crate::message::Span;
use crate::program::{Atom, Edge, External};
use crate::syntax::ast::{BodyItem, Cost, Head, Rule, Statement, Term};

impl Plain<'_> {
    pub fn statement(&mut self, statement: &Statement, span: Span) -> Result<(), Error> {
        let construct = match statement {
            _ if self.is_glued_show(span) => "`#show` without a space after it",
            Statement::Rule(rule) => return self.headed(rule),
            Statement::Optimize(rules) => return rules.iter().try_for_each(|r| self.headed(r)),
            // With a comment in it, gringo 5 takes the signature for a division and hides nothing.
            Statement::Show(Some(_))
                if self.source(span.start + 1, span.end).iter().any(|b| b"%#".contains(b)) =>
            {
                "a comment inside a `#show` signature"
            }
            Statement::Show(signature) => {
                self.builder.show_signature(signature.map(|signature| signature.to_string()));
                return Ok(());
            }
            Statement::Defined(_) => return Ok(()),
            Statement::Part(name, parameters) => match (name.name(), parameters.len()) {
                (Some("base"), 0) => return Ok(()),
                _ => "a `#program` part other than `base`",
            },
            Statement::Project(_) => "`#project` with a signature",
            Statement::Const(_) => "`#const`",
            Statement::Include(_) | Statement::Incremental => "`#include`",
            Statement::Script => {
                let message = "`#script` needs clingo as the grounder".into();
                return Err(error_at(self.text, span, InputErrorKind::NeedsGrounder, message));
            }
        };
        Err(self.needs_grounder(span, construct))
    }

    fn is_glued_show(&self, span: Span) -> bool {
        let after = self.source(span.start, span.end).strip_prefix(b"#show");
        after
            .and_then(<[u8]>::first)
            .is_some_and(|b| b.is_ascii_alphanumeric() || b"_'".contains(b))
    }

    fn headed(&mut self, Rule { head, body, span }: &Rule) -> Result<(), Error> {
        match head {
            Head::Disjunction(disjuncts) => self.disjunction(disjuncts, body),
            Head::Aggregate(aggregate) => self.choice(aggregate, body),
            Head::Cost(cost) => self.cost(cost, body),
            Head::Show(term) => {
                let mut name = String::new();
                self.term(term, &mut name)?;
                let condition = self.body(body)?;
                self.builder.show_term(name, condition);
                Ok(())
            }
            Head::External(atom, value) => self.external(atom, value.as_ref(), body),
            Head::Project(atom) => {
                let atom = self.lone_atom(atom, body, "#project")?;
                self.builder.batch.projection.get_or_insert_default().push(atom);
                Ok(())
            }
            Head::Edges(pairs) => self.edges(pairs, body),
            Head::Heuristic(_) => Err(self.needs_grounder(*span, "`#heuristic`")),
        }
    }

    fn cost(&mut self, cost: &Cost, body: &[BodyItem]) -> Result<(), Error> {
        let condition = self.body(body)?;
        let sign = if cost.maximize { -1 } else { 1 };
        let Some(weight) = self.integer(&cost.weight, "a weight")?.checked_mul(sign) else {
            let message = "the weight overflows 32 bits".into();
            return Err(error_at(self.text, cost.weight.span, InputErrorKind::Malformed, message));
        };
        let priority = cost.priority.as_ref().map_or(Ok(0), |p| self.integer(p, "a priority"))?;
        let mut key = format!("{weight}@{priority}");
        self.tuple(&cost.terms, &mut key)?;
        self.builder.costs.insert(&key, weight, priority, condition);
        Ok(())
    }

    fn external(
        &mut self,
        term: &Term,
        value: Option<&Term>,
        body: &[BodyItem],
    ) -> Result<(), Error> {
        let atom = self.lone_atom(term, body, "#external")?;
        let value = value.map_or(Ok(External::False), |value| {
            let mut word = String::new();
            self.term(value, &mut word)?;
            let unknown = || self.needs_grounder(value.span, "this value of an `#external`");
            External::from_word(&word).ok_or_else(unknown)
        })?;
        // Which of two values wins depends on the order in which a grounder takes them.
        if self.externals.insert(atom, (value, term.span)).is_some_and(|(other, _)| other != value)
        {
            return Err(self.needs_grounder(term.span, "an `#external` with two different values"));
        }
        self.builder.batch.externals.push((atom, value));
        Ok(())
    }

    /// Any rule makes an external an ordinary atom, but a grounder first drops the rules that it
    /// finds can never apply. Refuses the texts whose answers could depend on that.
    pub fn check_externals(&self, first_rule: usize) -> Result<(), Error> {
        let rules = &self.builder.batch.program().rules;
        let droppable = (first_rule..rules.len())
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

    fn edges(&mut self, pairs: &[[Term; 2]], body: &[BodyItem]) -> Result<(), Error> {
        let mut condition = self.body(body)?;
        if pairs.len() > 1 && condition.len() > 1 {
            condition = vec![self.builder.define(&[condition])?.into()];
        }
        for [from, to] in pairs {
            let (from, to) = (self.node(from)?, self.node(to)?);
            self.builder.batch.edges.push(Edge { from, to, condition: condition.clone() });
        }
        Ok(())
    }

    fn node(&mut self, term: &Term) -> Result<u32, Error> {
        let mut name = String::new();
        self.term(term, &mut name)?;
        Ok(self.builder.batch.node(&name))
    }

    /// A body would only tell a grounder whether to keep the statement.
    fn lone_atom(
        &mut self,
        atom: &Term,
        body: &[BodyItem],
        directive: &str,
    ) -> Result<Atom, Error> {
        let found = self.atom(atom)?;
        if !body.is_empty() {
            return Err(self.needs_grounder(atom.span, &format!("`{directive}` with a condition")));
        }
        Ok(found)
    }
}
