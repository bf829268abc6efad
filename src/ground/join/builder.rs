//! The step for each goal of a join, given what the steps before it have bound.

use super::filter::Filter;
use super::matcher::{Matcher, RowMatcher};
use super::question::{Question, Use};
use super::step::{Operation, Step};
use crate::ground::rule::{Goal, Pattern};
use crate::ground::tables::Tables;
use crate::ground::tables::index::Shape;
use crate::ground::tables::rows::Rows;
use crate::ground::term::{Slot, Term};
use crate::syntax::ast::Sign;

/// The most live variables whose combinations are remembered.
const MAX_REMEMBERED: usize = 8;

/// What is known while the steps are laid down.
pub(super) struct Builder<'a> {
    question: &'a Question<'a>,
    tables: &'a mut Tables,
    bound: Vec<bool>,
    /// For each variable, the last step with several solutions that its value depends on.
    chooser: Vec<Option<usize>>,
    live: Vec<Slot>,
    /// The step to go on with when all that follows is done.
    pub retry: Option<usize>,
    pub steps: Vec<Step>,
}

impl<'a> Builder<'a> {
    pub fn new(question: &'a Question<'a>, tables: &'a mut Tables) -> Self {
        let bound = (0..question.slots).map(|slot| slot < question.given).collect();
        let (chooser, steps) =
            (vec![None; question.slots], Vec::with_capacity(question.goals.len()));
        Builder { question, tables, bound, chooser, live: Vec::new(), retry: None, steps }
    }

    /// Whether a goal can have several solutions here.
    pub fn chooses(&self, goal: &Goal, slots: &[Slot]) -> bool {
        !matches!(goal, Goal::Compare(..)) && slots.iter().any(|&slot| !self.bound[slot])
    }

    pub fn add(&mut self, goal: usize, slots: &[Slot], chooses: bool) {
        let culprit = slots.iter().filter_map(|&slot| self.chooser[slot]).max();
        if let Goal::Compare(comparison, sides) = &self.question.goals[goal]
            && culprit.is_some_and(|culprit| culprit + 1 == self.steps.len())
            && slots.iter().all(|&slot| self.bound[slot])
        {
            // The latest step takes the test in, and then fails for the test's other variables too.
            let earlier = |slot: Slot| self.chooser[slot] != culprit;
            let others =
                slots.iter().filter(|&&slot| earlier(slot)).map(|&slot| self.chooser[slot]);
            let step = self.steps.last_mut().expect("a culprit is a step");
            step.culprit = others.fold(step.culprit, Ord::max);
            return step.filters.push(Filter::new(*comparison, sides, &earlier));
        }
        let own = if chooses { Some(self.steps.len()) } else { culprit };
        for &slot in slots.iter().filter(|&&slot| !self.bound[slot]) {
            self.chooser[slot] = own;
            self.live.push(slot);
        }
        let operation = self.operation(goal, chooses);
        slots.iter().for_each(|&slot| self.bound[slot] = true);
        self.steps.push(Step::new(operation, goal, culprit, self.retry));
        if chooses {
            self.retry = own;
        }
    }

    /// Drops the dead variables, and says whether the live ones can now repeat their values.
    pub fn project(&mut self, is_live: impl Fn(Slot) -> bool) -> bool {
        let dead = self.live.extract_if(.., |slot| !is_live(*slot));
        let earliest = dead.filter_map(|slot| self.chooser[slot]).min();
        self.retry = self.live.iter().filter_map(|&slot| self.chooser[slot]).max();
        earliest.is_some() && earliest <= self.retry
    }

    pub fn remember(&mut self) {
        if self.retry.is_some() && self.live.len() <= MAX_REMEMBERED {
            let (slots, seen) = (self.live.clone(), Rows::new(self.live.len()));
            let operation = Operation::Distinct { slots, seen, credit: Operation::CREDIT };
            self.steps.push(Step::new(operation, usize::MAX, self.retry, self.retry));
        }
    }

    fn operation(&mut self, goal: usize, chooses: bool) -> Operation {
        let (question, is_bound) = (self.question, |slot: Slot| self.bound[slot]);
        match &question.goals[goal] {
            Goal::Atom(Sign::Plain, atom) | Goal::Domain(atom) if chooses => self.access(atom),
            Goal::Atom(Sign::Plain, atom) | Goal::Domain(atom) => Operation::Member(atom.clone()),
            Goal::Atom(sign, atom) => Operation::Negated {
                atom: atom.clone(),
                twice: *sign == Sign::NotNot,
                recursive: question.is_recursive(goal),
                classical: question.purpose == Use::Constraint,
            },
            Goal::Compare(comparison, [left, right]) => {
                match (left.is_known(&is_bound), right.is_known(&is_bound)) {
                    (true, true) => Operation::Compare(*comparison, [left.clone(), right.clone()]),
                    (true, _) => {
                        Operation::Match(Matcher::new(right, &mut self.bound), left.clone())
                    }
                    _ => Operation::Match(Matcher::new(left, &mut self.bound), right.clone()),
                }
            }
            Goal::Broken(comparisons, terms) => {
                Operation::Broken(comparisons.clone(), terms.clone())
            }
            Goal::Range(slot, bounds, span) => {
                Operation::Range { slot: *slot, bounds: bounds.clone(), span: *span, chooses }
            }
            Goal::Call(slot, name, arguments, span) => Operation::Call {
                slot: *slot,
                name: *name,
                arguments: arguments.clone(),
                span: *span,
                chooses,
            },
        }
    }

    /// Reads the rows of an atom, through an index if anything is known about its arguments.
    fn access(&mut self, atom: &Pattern) -> Operation {
        let mut key = Vec::new();
        let shapes: Vec<Shape> =
            atom.arguments.iter().map(|term| self.shape(term, &mut key)).collect();
        let (predicate, matcher) =
            (atom.predicate, RowMatcher::new(&atom.arguments, &mut self.bound));
        // Without a key, an index would be read once and only cost its building.
        if key.is_empty() {
            return Operation::Scan { predicate, matcher };
        }
        Operation::Probe { predicate, matcher, index: self.tables[predicate].index(shapes), key }
    }

    fn shape(&self, term: &Term, key: &mut Vec<Term>) -> Shape {
        match term {
            Term::Function(name, arguments) => {
                Shape::Function(*name, arguments.iter().map(|t| self.shape(t, key)).collect())
            }
            _ if term.is_known(&|slot| self.bound[slot]) => {
                key.push(term.clone());
                Shape::Key
            }
            _ => Shape::Any,
        }
    }
}
