//! Literals as goals.

use super::{Lowering, Variable};
use crate::ground::rule::{Goal, Head, Pattern, Rule};
use crate::ground::term::{Slot, Term};
use crate::message::Fault;
use crate::syntax::ast::{self, Comparison, LiteralKind, Sign, TermKind};

/// What becomes of the anonymous variables of an atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anonymous {
    /// They are variables like any other.
    Kept,
    /// Under `not` they mean "there is none".
    Negated,
    /// Also without `not`, the atom is replaced by one that leaves them out.
    Projected,
}

/// What a projection keeps of an atom.
struct Kept {
    /// The terms that the projection is asked for.
    arguments: Vec<Term>,
    /// The variable of its rule for each of them, and the number of all its variables.
    slots: Vec<Slot>,
    count: usize,
    /// The deep subterms with `_` that its rule has yet to match.
    waiting: Vec<Nested>,
}

/// The variables that stand for a deep subterm, in the statement and in the rule of a projection.
struct Nested {
    in_statement: Slot,
    in_projection: Slot,
}

/// Takes the equation for a deep subterm out of the goals, and returns that subterm.
fn take_subterm(slot: Slot, goals: &mut Vec<Goal>) -> Term {
    let defines =
        |goal: &Goal| matches!(goal, Goal::Compare(_, [Term::Variable(own), _]) if *own == slot);
    match goals.iter().rposition(defines).map(|position| goals.remove(position)) {
        Some(Goal::Compare(_, [_, subterm])) => subterm,
        _ => unreachable!("a deep subterm has an equation"),
    }
}

impl Lowering<'_> {
    /// Appends the goals for a literal, under this sign instead of its own. For an atom, the
    /// last is that atom.
    pub(super) fn literal(
        &mut self,
        literal: &ast::Literal,
        sign: Sign,
        anonymous: Anonymous,
        goals: &mut Vec<Goal>,
    ) -> Result<(), Fault> {
        self.size += 1;
        match &literal.kind {
            LiteralKind::Atom(term) => {
                let atom = self.body_atom(term, sign, anonymous, goals)?;
                goals.push(Goal::Atom(sign, atom));
            }
            LiteralKind::Boolean(value) if *value != (sign == Sign::Not) => {}
            LiteralKind::Boolean(_) => goals.push(Goal::equation(Term::number(0), Term::number(1))),
            LiteralKind::Chain(first, links) => {
                self.chain(first, links, sign == Sign::Not, goals)?
            }
        }
        Ok(())
    }

    pub(super) fn condition(
        &mut self,
        literals: &[ast::Literal],
        goals: &mut Vec<Goal>,
    ) -> Result<(), Fault> {
        literals.iter().try_for_each(|l| self.literal(l, l.sign, Anonymous::Negated, goals))
    }

    fn chain(
        &mut self,
        first: &ast::Term,
        links: &[(Comparison, ast::Term)],
        negated: bool,
        goals: &mut Vec<Goal>,
    ) -> Result<(), Fault> {
        if let ([(Comparison::Equal, second)], false) = (links, negated)
            && let (TermKind::Variable(name), TermKind::Interval(bounds)) =
                (&first.kind, &second.kind)
        {
            let (slot, bounds) = (self.variable(*name, first.span), self.pair(bounds, goals)?);
            goals.push(Goal::Range(slot, bounds, second.span));
            return Ok(());
        }
        let mut terms = vec![self.term(first, goals)?];
        for (_, term) in links {
            terms.push(self.term(term, goals)?);
        }
        let comparisons = links.iter().map(|link| link.0);
        if negated && links.len() > 1 {
            goals.push(Goal::Broken(comparisons.collect(), terms.into()));
        } else {
            goals.extend(comparisons.zip(terms.windows(2)).map(|(comparison, sides)| {
                let comparison = if negated { comparison.negated() } else { comparison };
                Goal::Compare(comparison, [sides[0].clone(), sides[1].clone()])
            }));
        }
        Ok(())
    }

    pub(super) fn body_atom(
        &mut self,
        term: &ast::Term,
        sign: Sign,
        anonymous: Anonymous,
        goals: &mut Vec<Goal>,
    ) -> Result<Pattern, Fault> {
        let known = goals.len();
        let mut atom = self.atom(term, goals)?;
        let relation = &self.tables[atom.predicate];
        if !relation.declared && self.output.doubtful.last() != Some(&(atom.predicate, term.span)) {
            self.output.doubtful.push((atom.predicate, term.span));
        }
        let classical = relation.signature.is_some_and(|signature| signature.name.is_negative());
        let projects = match anonymous {
            Anonymous::Kept => false,
            _ if sign != Sign::Plain => !classical,
            _ => anonymous == Anonymous::Projected,
        };
        if projects && atom.arguments.iter().any(|argument| self.has_anonymous(argument)) {
            atom = self.projection(&atom, goals);
        }
        if sign == Sign::Plain {
            // The equations for deep subterms are matched as the atom itself is.
            let mut own = goals.split_off(known);
            for goal in &mut own {
                if let Goal::Compare(_, [_, subterm]) = goal {
                    self.make_pattern(subterm, goals);
                }
            }
            goals.append(&mut own);
            atom.arguments.iter_mut().for_each(|argument| self.make_pattern(argument, goals));
        }
        Ok(atom)
    }

    pub(super) fn has_anonymous(&self, term: &Term) -> bool {
        match term {
            Term::Variable(slot) => {
                let Variable { name, span, wraps_anonymous } = self.variables[*slot];
                wraps_anonymous || name.is_none() && span.is_some()
            }
            Term::Function(_, arguments) => arguments.iter().any(|term| self.has_anonymous(term)),
            _ => false,
        }
    }

    /// An auxiliary atom that holds if the atom does for some values of its anonymous variables.
    fn projection(&mut self, atom: &Pattern, goals: &mut Vec<Goal>) -> Pattern {
        let parameters = self.parameters.len();
        let arguments = (0..parameters).map(Term::Variable).collect();
        let mut kept =
            Kept { arguments, slots: Vec::new(), count: parameters, waiting: Vec::new() };
        // The arguments, and then both sides of each equation.
        let mut general: Vec<Term> =
            atom.arguments.iter().map(|t| self.generalise(t, &mut kept)).collect();
        while let Some(Nested { in_statement, in_projection }) = kept.waiting.pop() {
            let subterm = self.generalise(&take_subterm(in_statement, goals), &mut kept);
            general.extend([Term::Variable(in_projection), subterm]);
        }
        let key = (atom.predicate, general.into_boxed_slice());
        let predicate = self.projections.get(&key).copied().unwrap_or_else(|| {
            let head = self.auxiliary(kept.slots);
            self.projections.insert(key.clone(), head.predicate);
            let (predicate, slots) = (head.predicate, kept.count);
            let (arguments, equations) = key.1.split_at(atom.arguments.len());
            let projected = Pattern { predicate: atom.predicate, arguments: arguments.into() };
            let mut body = vec![Goal::Atom(Sign::Plain, projected)];
            body.extend(equations.chunks(2).map(|s| Goal::equation(s[0].clone(), s[1].clone())));
            let head = Head::Disjunction(vec![head]);
            self.output.rules.push(Rule {
                head,
                body,
                globals: slots,
                slots,
                span: self.statement,
            });
            predicate
        });
        Pattern { predicate, arguments: kept.arguments.into() }
    }

    /// The term as the rule of a projection has it. Functions and constants stay, so that the
    /// rule depends on no more heads than the atom did. The slots tell which variables are kept.
    fn generalise(&mut self, term: &Term, kept: &mut Kept) -> Term {
        if term.is_known(&|slot| slot < self.parameters.len()) {
            return term.clone();
        } else if let Term::Function(name, arguments) = term {
            return Term::Function(
                *name,
                arguments.iter().map(|t| self.generalise(t, kept)).collect(),
            );
        }
        let slot = kept.count;
        kept.count += 2;
        if let (Term::Variable(anonymous), true) = (term, self.has_anonymous(term)) {
            if self.variables[*anonymous].wraps_anonymous {
                kept.waiting.push(Nested { in_statement: *anonymous, in_projection: slot + 1 });
            }
            // It is gone from the statement, so nothing has to bind it.
            self.variables[*anonymous].span = None;
            return Term::Variable(slot + 1);
        }
        kept.arguments.push(term.clone());
        kept.slots.push(slot);
        Term::Variable(slot)
    }
}
