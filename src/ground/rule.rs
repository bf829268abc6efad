//! Rules as they are instantiated: a conjunction of simple goals, and one thing to do with each
//! of its solutions.
//!
//! An aggregate or a conditional literal is a rule of its own, which fills an auxiliary predicate.
//! The body that it came from has an atom of that predicate in its place.

use super::tables::Predicate;
use super::term::{Slot, Term};
use super::theory_atom::TheoryAtom;
use crate::message::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function, Sign};

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub predicate: Predicate,
    pub arguments: Box<[Term]>,
}

#[derive(Clone, Debug)]
pub(super) enum Goal {
    Atom(Sign, Pattern),
    /// An atom that only has to be derivable, and is left out of the ground body.
    Domain(Pattern),
    Compare(Comparison, [Term; 2]),
    /// One of these comparisons between neighbouring terms fails.
    Broken(Box<[Comparison]>, Box<[Term]>),
    /// The variable is an integer between two bounds.
    Range(Slot, Box<[Term; 2]>, Span),
    /// The variable is one of the results of an external function.
    Call(Slot, Symbol, Box<[Term]>, Span),
}

impl Goal {
    pub fn equation(left: Term, right: Term) -> Goal {
        Goal::Compare(Comparison::Equal, [left, right])
    }

    pub fn atom(&self) -> Option<(Sign, &Pattern)> {
        match self {
            Goal::Atom(sign, atom) => Some((*sign, atom)),
            Goal::Domain(atom) => Some((Sign::Plain, atom)),
            _ => None,
        }
    }

    pub fn terms(&self) -> &[Term] {
        match self {
            Goal::Atom(_, atom) | Goal::Domain(atom) => &atom.arguments,
            Goal::Compare(_, sides) => sides,
            Goal::Range(_, bounds, _) => &bounds[..],
            Goal::Broken(_, terms) | Goal::Call(_, _, terms, _) => terms,
        }
    }

    pub fn visit_slots(&self, visit: &mut impl FnMut(Slot)) {
        if let Goal::Range(slot, ..) | Goal::Call(slot, ..) = self {
            visit(*slot);
        }
        self.terms().iter().for_each(|term| term.visit_slots(visit));
    }

    /// Whether the goal can be solved now, which binds all its variables. See [`Term::is_pattern`].
    pub fn is_ready(&self, bound: &impl Fn(Slot) -> bool, strict: bool) -> bool {
        match self {
            Goal::Atom(Sign::Plain, atom) | Goal::Domain(atom) => {
                atom.arguments.iter().all(|term| term.is_pattern(bound, strict))
            }
            Goal::Compare(Comparison::Equal, [left, right]) => {
                left.is_known(bound) && right.is_pattern(bound, strict)
                    || right.is_known(bound) && left.is_pattern(bound, strict)
            }
            _ => self.terms().iter().all(|term| term.is_known(bound)),
        }
    }
}

/// The variables of some goals and terms, in order and each once.
pub(super) fn slots_of<'a>(
    goals: impl IntoIterator<Item = &'a Goal>,
    terms: impl IntoIterator<Item = &'a Term>,
) -> Vec<Slot> {
    let mut slots = Vec::new();
    goals.into_iter().for_each(|goal| goal.visit_slots(&mut |slot| slots.push(slot)));
    terms.into_iter().for_each(|term| term.visit_slots(&mut |slot| slots.push(slot)));
    slots.sort_unstable();
    slots.dedup();
    slots
}

#[derive(Debug)]
pub(super) struct Element {
    /// All tuples of an aggregate have one length.
    pub tuple: Vec<Term>,
    pub condition: Vec<Goal>,
}

#[derive(Debug)]
pub(super) struct Aggregate {
    pub sign: Sign,
    pub function: Function,
    /// Each term is a value or a variable.
    pub guards: Vec<(Comparison, Term)>,
    /// The variable that takes the value, in an assignment. There are no guards then.
    pub target: Option<Slot>,
    pub elements: Vec<Element>,
}

/// One alternative of the literal before a colon.
#[derive(Debug)]
pub(super) struct Case {
    /// In a body, each solution makes the literal true. In a head, each solution gives a value of
    /// `atom`, or without one makes the literal false.
    pub goals: Vec<Goal>,
    pub atom: Option<Pattern>,
}

#[derive(Debug)]
pub(super) struct Conditional {
    pub condition: Vec<Goal>,
    /// The number of variables that are bound once the condition is solved.
    pub slots: usize,
    pub cases: Vec<Case>,
}

#[derive(Debug)]
pub(super) enum Formula {
    Aggregate(Aggregate),
    Conjunction(Vec<Conditional>),
}

impl Formula {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        let (elements, conditionals): (&[Element], &[Conditional]) = match self {
            Formula::Aggregate(aggregate) => (&aggregate.elements, &[]),
            Formula::Conjunction(conditionals) => (&[], conditionals),
        };
        let conditions = elements.iter().flat_map(|element| &element.condition);
        conditions.chain(conditionals.iter().flat_map(Conditional::goals))
    }
}

impl Conditional {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.condition.iter().chain(self.cases.iter().flat_map(|case| &case.goals))
    }

    /// The variables of the literal before the colon.
    pub fn literal_slots(&self) -> Vec<Slot> {
        let atoms = self.cases.iter().flat_map(|case| &case.atom);
        let goals = self.cases.iter().flat_map(|case| &case.goals);
        slots_of(goals, atoms.flat_map(|atom| &atom.arguments))
    }
}

/// An aggregate or a conditional literal, to be evaluated for each value of its global variables.
#[derive(Debug)]
pub(super) struct Compound {
    pub formula: Formula,
    /// The variables that the elements take from outside.
    pub inputs: Vec<Slot>,
    /// The values of those and of the guards' variables for which the formula was asked.
    pub asked: Pattern,
    /// The values for which it can hold, with that of an assignment last.
    pub holds: Pattern,
}

#[derive(Debug)]
pub(super) enum Head {
    /// With one atom a normal rule, and with none a constraint.
    Disjunction(Vec<Pattern>),
    Choice(Pattern),
    /// Makes an atom derivable, ahead of the conditional disjunction or the theory atom that
    /// gives it its meaning.
    Offer(Pattern),
    Conditional(Vec<Conditional>),
    Compound(Box<Compound>),
    /// Its body is the one auxiliary atom that stands for it in its statement.
    Theory(Box<TheoryAtom>),
    Show(Term),
    /// The weight, the priority and the other terms.
    Cost(Vec<Term>),
    External(Pattern, Term),
    Project(Pattern),
    Edge(Box<[Term; 2]>),
    /// With the value, the priority and the modifier.
    Heuristic(Pattern, Box<[Term; 3]>),
}

impl Head {
    /// The atom and the other terms of a directive.
    pub fn operands(&self) -> (Option<&Pattern>, &[Term]) {
        match self {
            Head::Show(term) => (None, std::slice::from_ref(term)),
            Head::Cost(terms) => (None, terms),
            Head::External(atom, value) => (Some(atom), std::slice::from_ref(value)),
            Head::Project(atom) => (Some(atom), &[]),
            Head::Edge(nodes) => (None, &nodes[..]),
            Head::Heuristic(atom, terms) => (Some(atom), &terms[..]),
            _ => (None, &[]),
        }
    }
}

#[derive(Debug)]
pub(super) struct Rule {
    pub head: Head,
    pub body: Vec<Goal>,
    /// The number of variables that are not local to an element, and of all variables.
    pub globals: usize,
    pub slots: usize,
    /// The statement that it came from.
    pub span: Span,
}

impl Rule {
    /// The atoms that the rule can make derivable.
    pub fn provided(&self) -> impl Iterator<Item = &Pattern> {
        let (atoms, conditionals): (&[Pattern], &[Conditional]) = match &self.head {
            Head::Disjunction(atoms) => (atoms, &[]),
            Head::Choice(atom) | Head::Offer(atom) | Head::External(atom, _) => {
                (std::slice::from_ref(atom), &[])
            }
            Head::Compound(compound) => (std::slice::from_ref(&compound.holds), &[]),
            Head::Conditional(conditionals) => (&[], conditionals),
            _ => (&[], &[]),
        };
        let cases = conditionals.iter().flat_map(|conditional| &conditional.cases);
        atoms.iter().chain(cases.flat_map(|case| &case.atom))
    }

    /// The goals inside the head.
    pub fn conditions(&self) -> impl Iterator<Item = &Goal> {
        let (formula, conditionals): (_, &[Conditional]) = match &self.head {
            Head::Compound(compound) => (Some(&compound.formula), &[]),
            Head::Conditional(conditionals) => (None, conditionals),
            _ => (None, &[]),
        };
        let goals = formula.into_iter().flat_map(Formula::goals);
        let in_theory = self.theory_atom().into_iter().flat_map(TheoryAtom::goals);
        goals.chain(conditionals.iter().flat_map(Conditional::goals)).chain(in_theory)
    }

    pub fn theory_atom(&self) -> Option<&TheoryAtom> {
        if let Head::Theory(atom) = &self.head { Some(atom) } else { None }
    }

    /// The variables that the head reads from a solution of the body.
    pub fn outputs(&self) -> Vec<Slot> {
        if let Head::Compound(compound) = &self.head {
            return slots_of([], &compound.asked.arguments);
        } else if let Head::Theory(_) = &self.head {
            return slots_of(&self.body, []);
        }
        let (atom, terms) = self.head.operands();
        let arguments = self.provided().chain(atom).flat_map(|atom| &atom.arguments);
        let mut slots = slots_of(self.conditions(), arguments.chain(terms));
        slots.retain(|&slot| slot < self.globals);
        slots
    }
}
