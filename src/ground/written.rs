//! Looking for an atom in the texts, whether or not it is derivable.

use super::grounder::Grounder;
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Aggregate, BodyItem, Conditional, Head, Literal, LiteralKind, Rule, Statement, Term,
};
use crate::syntax::name::symbol_of;
use crate::syntax::parser::Parser;
use crate::syntax::theory::TheoryAtom;

fn in_conditional(conditional: &Conditional) -> impl Iterator<Item = &Literal> {
    [&conditional.literal].into_iter().chain(conditional.condition.iter().flatten())
}

fn in_aggregate(aggregate: &Aggregate) -> impl Iterator<Item = &Literal> {
    aggregate.elements.iter().flat_map(|element| element.literal.iter().chain(&element.condition))
}

fn in_theory_atom(atom: &TheoryAtom) -> impl Iterator<Item = &Literal> {
    atom.elements.iter().flat_map(|element| &element.condition)
}

fn atoms_in(rule: &Rule) -> Vec<&Term> {
    let (mut atoms, mut literals) = (Vec::new(), Vec::new());
    match &rule.head {
        Head::Disjunction(disjuncts) => literals.extend(disjuncts.iter().flat_map(in_conditional)),
        Head::Aggregate(aggregate) => literals.extend(in_aggregate(aggregate)),
        Head::Theory(atom) => literals.extend(in_theory_atom(atom)),
        Head::External(atom, _) | Head::Project(atom) => atoms.push(atom),
        Head::Heuristic(heuristic) => atoms.push(&heuristic.atom),
        Head::Cost(_) | Head::Show(_) | Head::Edges(_) => {}
    }
    for item in &rule.body {
        match item {
            BodyItem::Literal(conditional) => literals.extend(in_conditional(conditional)),
            BodyItem::Aggregate(_, aggregate) => literals.extend(in_aggregate(aggregate)),
            BodyItem::Theory(_, atom) => literals.extend(in_theory_atom(atom)),
        }
    }
    for literal in literals {
        if let LiteralKind::Atom(atom) = &literal.kind {
            atoms.push(atom);
        }
    }
    atoms
}

impl Grounder {
    /// Whether a statement has just this atom, without variables. This parses all texts again.
    pub(crate) fn writes_out(&self, atom: Symbol) -> bool {
        let has_atom =
            |rule: &Rule| atoms_in(rule).into_iter().any(|term| symbol_of(term) == Some(atom));
        self.state.host.messages.sources().iter().any(|source| {
            let mut parser = Parser::new(&source.text, source.base, 0);
            let mut statements = std::iter::from_fn(|| parser.next_statement().ok().flatten());
            statements.any(|(statement, _)| match &statement {
                Statement::Rule(rule) => has_atom(rule),
                Statement::Optimize(rules) => rules.iter().any(has_atom),
                _ => false,
            })
        })
    }
}
