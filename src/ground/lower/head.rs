//! Heads and directives.

use super::Lowering;
use super::goal::Anonymous;
use crate::ground::rule::{Case, Conditional, Formula, Goal, Head, Pattern, slots_of};
use crate::ground::term::{Slot, Term};
use crate::message::Fault;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, BodyItem, LiteralKind, Sign, Unary};

impl Lowering<'_> {
    /// Lowers a statement with one choice from its global pools, and of its edges.
    pub(super) fn instance(&mut self, rule: &ast::Rule, edge: usize) -> Result<(), Fault> {
        let mut body = Vec::with_capacity(rule.body.len());
        let goals = &mut body;
        let head = match &rule.head {
            ast::Head::Disjunction(disjuncts) => {
                return self.disjunction(disjuncts, &rule.body, body);
            }
            ast::Head::Aggregate(aggregate) => return self.choice(aggregate, &rule.body, body),
            ast::Head::Theory(atom) => return self.theory_rule(atom, &rule.body, body),
            ast::Head::Show(term) => Head::Show(self.term(term, goals)?),
            ast::Head::Edges(pairs) => Head::Edge(self.pair(&pairs[edge], goals)?),
            ast::Head::Cost(cost) => {
                let mut weight = self.term(&cost.weight, goals)?;
                if cost.maximize {
                    weight = Term::Unary(Unary::Minus, weight.into(), cost.weight.span).folded();
                }
                let mut terms = vec![weight, self.optional(&cost.priority, 0.into(), goals)?];
                terms.append(&mut self.terms(&cost.terms, goals)?);
                Head::Cost(terms)
            }
            ast::Head::External(atom, value) => {
                let atom = self.atom(atom, goals)?;
                Head::External(atom, self.optional(value, Symbol::constant("false"), goals)?)
            }
            ast::Head::Project(atom) => Head::Project(self.subject(atom, goals)?),
            ast::Head::Heuristic(heuristic) => {
                let atom = self.subject(&heuristic.atom, goals)?;
                let value = self.term(&heuristic.value, goals)?;
                let priority = self.optional(&heuristic.priority, 0.into(), goals)?;
                Head::Heuristic(
                    atom,
                    [value, priority, self.term(&heuristic.modifier, goals)?].into(),
                )
            }
        };
        self.body(&rule.body, goals)?;
        self.push(head, body);
        Ok(())
    }

    fn optional(
        &mut self,
        term: &Option<ast::Term>,
        default: Symbol,
        goals: &mut Vec<Goal>,
    ) -> Result<Term, Fault> {
        term.as_ref().map_or(Ok(Term::Value(default)), |term| self.term(term, goals))
    }

    /// The atom of `#project` or `#heuristic`, which binds its own variables.
    fn subject(&mut self, atom: &ast::Term, goals: &mut Vec<Goal>) -> Result<Pattern, Fault> {
        let atom = self.body_atom(atom, Sign::Plain, Anonymous::Kept, goals)?;
        goals.push(Goal::Domain(atom.clone()));
        Ok(atom)
    }

    /// `p(1..2) ; q` means `p(1) ; q` and `p(2) ; q`, so pools and intervals without a condition
    /// are global. A literal that is no atom derives nothing, and its opposite goes to the body.
    fn disjunction(
        &mut self,
        disjuncts: &[ast::Conditional],
        items: &[BodyItem],
        mut body: Vec<Goal>,
    ) -> Result<(), Fault> {
        let (mut atoms, mut conditionals) = (Vec::with_capacity(disjuncts.len()), Vec::new());
        for ast::Conditional { literal, .. } in disjuncts.iter().filter(|d| d.condition.is_none()) {
            match (&literal.kind, literal.sign) {
                (LiteralKind::Atom(atom), Sign::Plain) => atoms.push(self.atom(atom, &mut body)?),
                (_, sign) => self.literal(literal, sign.opposite(), Anonymous::Kept, &mut body)?,
            }
        }
        self.body(items, &mut body)?;
        for disjunct in disjuncts.iter().filter(|disjunct| disjunct.condition.is_some()) {
            self.conditional(disjunct, true, &body, &mut conditionals)?;
        }
        if !conditionals.is_empty() {
            let (case, slots) = (|atom| Case { goals: Vec::new(), atom: Some(atom) }, self.globals);
            let plain =
                |atom| Conditional { condition: Vec::new(), slots, cases: vec![case(atom)] };
            conditionals.extend(atoms.into_iter().map(plain));
            self.conditional_disjunction(conditionals, body);
        } else if !(body.is_empty() && self.take_fact(&atoms)) {
            self.push(Head::Disjunction(atoms), body);
        }
        Ok(())
    }

    fn take_fact(&mut self, atoms: &[Pattern]) -> bool {
        let [atom] = atoms else { return false };
        let value = |term: &Term| if let Term::Value(value) = term { Some(*value) } else { None };
        let arguments: Option<Vec<Symbol>> = atom.arguments.iter().map(value).collect();
        let fact = self.tables[atom.predicate].signature.zip(arguments);
        let Some((signature, row)) = fact else { return false };
        self.output.facts.push(signature.name, row.into_iter(), self.statement);
        true
    }

    /// Replaces a body that several rules would repeat by one atom over these variables.
    fn share(&mut self, body: Vec<Goal>, mut slots: Vec<Slot>) -> Vec<Goal> {
        slots.retain(|&slot| slot < self.globals);
        let is_everything = || slots_of(&body, []).iter().all(|slot| slots.contains(slot));
        if body.is_empty() || body.len() == 1 && is_everything() {
            return body;
        }
        let atom = self.auxiliary(slots);
        self.push(Head::Disjunction(vec![atom.clone()]), body);
        vec![Goal::Atom(Sign::Plain, atom)]
    }

    fn conditional_disjunction(&mut self, conditionals: Vec<Conditional>, body: Vec<Goal>) {
        let cases = || conditionals.iter().flat_map(|c| c.cases.iter().map(move |case| (c, case)));
        let arguments = cases().flat_map(|(_, case)| &case.atom).flat_map(|atom| &atom.arguments);
        let body =
            self.share(body, slots_of(conditionals.iter().flat_map(Conditional::goals), arguments));
        for (conditional, case) in cases() {
            if let Some(atom) = &case.atom {
                let goals = [&body[..], &conditional.condition, &case.goals].concat();
                self.push(Head::Offer(atom.clone()), goals);
            }
        }
        self.push(Head::Conditional(conditionals), body);
    }

    /// A choice for each atom, and a constraint against the aggregate's being false.
    fn choice(
        &mut self,
        written: &ast::Aggregate,
        items: &[BodyItem],
        mut body: Vec<Goal>,
    ) -> Result<(), Fault> {
        let (guards, mut choices) = (self.guards(written, &mut body)?, Vec::new());
        self.body(items, &mut body)?;
        let aggregate = self.aggregate((Sign::Not, written), guards, &body, Some(&mut choices))?;
        let bounded = !aggregate.guards.is_empty();
        if bounded || !matches!(&choices[..], [(_, condition)] if condition.is_empty()) {
            let goals = choices.iter().flat_map(|choice| &choice.1);
            let goals =
                goals.chain(aggregate.elements.iter().flat_map(|element| &element.condition));
            let arguments = choices.iter().flat_map(|choice| &choice.0.arguments);
            let tuples = aggregate.elements.iter().flat_map(|element| &element.tuple);
            let terms =
                arguments.chain(tuples).chain(aggregate.guards.iter().map(|guard| &guard.1));
            body = self.share(body, slots_of(goals, terms));
        }
        for (atom, condition) in choices {
            self.push(Head::Choice(atom), [&body[..], &condition].concat());
        }
        if bounded {
            self.assemble(vec![Formula::Aggregate(aggregate)], &mut body)?;
            self.push(Head::Disjunction(Vec::new()), body);
        }
        Ok(())
    }
}
