//! A join as a list of steps, and the loop that backtracks over them.
//!
//! A variable is *live* while a later step, the visitor or an open literal needs it. What follows
//! a step depends on the live variables alone. So the loop goes straight back to the last step that
//! chose one of them, and skips a combination of their values that it has been through.

use super::matcher::Matcher;
use super::order::Planner;
use super::step::{Operation, Step};
use super::{Question, Use, Visitor};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::rule::{Goal, Pattern, slots_of};
use crate::ground::tables::index::Shape;
use crate::ground::tables::rows::{Row, Rows};
use crate::ground::tables::{Predicate, Tables};
use crate::ground::term::{Slot, Term};
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Sign};
use std::ops::Range;

/// The most live variables whose combinations are remembered.
const MAX_REMEMBERED: usize = 8;

pub(super) struct Plan {
    steps: Vec<Step>,
    /// The step to go on with after a solution.
    resume: Option<usize>,
    /// The steps that may contribute a literal, and whether that has to be demanded.
    open: Vec<(usize, bool)>,
    /// For each recursive atom the size that the plan is good for, and whether it relies on all
    /// rows being facts.
    premises: Vec<(Predicate, Row, bool)>,
    literals: Vec<Literal>,
    row: Vec<Symbol>,
}

/// What is known while the steps are laid down.
struct Builder<'a> {
    question: &'a Question<'a>,
    tables: &'a mut Tables,
    bound: Vec<bool>,
    /// For each variable, the last step with several solutions that its value depends on.
    chooser: Vec<Option<usize>>,
    live: Vec<Slot>,
    /// The step to go on with when all that follows is done.
    retry: Option<usize>,
    steps: Vec<Step>,
}

impl Plan {
    pub fn new(
        question: &Question<'_>,
        first: Option<usize>,
        tables: &mut Tables,
        values: &[Symbol],
    ) -> Plan {
        let goals = &question.goals;
        let mut slots: Vec<Vec<Slot>> = goals.iter().map(|goal| slots_of([goal], [])).collect();
        slots.iter_mut().for_each(|slots| slots.retain(|&slot| slot >= question.parameters));
        let is_open = |goal: usize| match &goals[goal] {
            Goal::Atom(sign, atom) if question.purpose != Use::Domain => {
                tables[atom.predicate].open > 0
                    || *sign != Sign::Plain && question.is_recursive(goal)
            }
            _ => false,
        };
        let is_open: Vec<bool> = (0..goals.len()).map(is_open).collect();
        let mut kept = vec![false; question.slots];
        let of_open = slots.iter().zip(&is_open).filter(|pair| *pair.1).flat_map(|pair| pair.0);
        of_open.chain(&question.outputs).for_each(|&slot| kept[slot] = true);
        let premise = |&goal: &usize| {
            let predicate = goals[goal].atom()?.1.predicate;
            let facts = !is_open[goal] && question.purpose != Use::Domain;
            Some((
                predicate,
                tables[predicate].rows.len().saturating_mul(2).saturating_add(16),
                facts,
            ))
        };
        let premises = question.recursive.iter().filter_map(premise).collect();

        let order = Planner::new(question, &slots, values).order(first, &kept, tables);
        let mut last_use = vec![0; question.slots];
        for (position, &goal) in order.iter().enumerate() {
            slots[goal].iter().for_each(|&slot| last_use[slot] = position);
        }
        let bound = (0..question.slots).map(|slot| slot < question.given).collect();
        let (chooser, steps) = (vec![None; question.slots], Vec::with_capacity(order.len()));
        let mut builder =
            Builder { question, tables, bound, chooser, live: Vec::new(), retry: None, steps };
        let (mut open, mut repeats) = (Vec::new(), false);
        for (position, &goal) in order.iter().enumerate() {
            let chooses = builder.chooses(&goals[goal], &slots[goal]);
            if chooses && std::mem::take(&mut repeats) {
                builder.remember();
            }
            let on_demand = goals[goal]
                .atom()
                .is_some_and(|(_, atom)| builder.tables[atom.predicate].on_demand);
            open.extend(is_open[goal].then_some((builder.steps.len(), on_demand)));
            builder.add(goal, &order[position + 1..], &slots[goal], chooses);
            let is_live = |slot: Slot| kept[slot] || last_use[slot] > position;
            if !slots[goal].iter().all(|&slot| is_live(slot)) {
                repeats |= builder.project(is_live);
            }
        }
        let Builder { steps, retry, .. } = builder;
        Plan { steps, resume: retry, open, premises, literals: Vec::new(), row: Vec::new() }
    }

    pub fn is_outdated(&self, tables: &Tables) -> bool {
        self.premises.iter().any(|&(predicate, size, facts)| {
            tables[predicate].rows.len() > size || facts && tables[predicate].open > 0
        })
    }

    /// Unless `old` is empty, only the solutions with a [new](Step::is_new) row are visited.
    pub fn run<'c>(
        &mut self,
        windows: &[Range<Row>],
        old: &[Row],
        context: &mut Context<'c>,
        values: &mut [Symbol],
        visit: &mut Visitor<'_, 'c>,
    ) -> Result<(), Error> {
        self.steps.iter_mut().for_each(|step| step.reset(windows));
        let mut at = 0;
        loop {
            let mut back = loop {
                let Some(step) = self.steps.get_mut(at) else {
                    let is_new = old.is_empty() || self.steps.iter().any(|step| step.is_new(old));
                    if is_new
                        && self.gather(context, values)
                        && !visit(context, values, &self.literals)?
                    {
                        return Ok(());
                    }
                    break self.resume;
                };
                if !step.enter(context, values, &mut self.row)? {
                    break step.culprit;
                }
                at += 1;
            };
            at = loop {
                context.host.work(1).map_err(Error::Stopped)?;
                let Some(position) = back else { return Ok(()) };
                let step = &mut self.steps[position];
                if step.advance(context, values) {
                    break position + 1;
                }
                back = step.previous;
            };
        }
    }

    /// Collects the open literals of a solution, and says whether none has become false.
    #[inline]
    fn gather(&mut self, context: &mut Context<'_>, values: &[Symbol]) -> bool {
        self.literals.clear();
        for &(position, on_demand) in &self.open {
            match self.steps[position].literal(context, values, &mut self.row) {
                Literal::FALSE => return false,
                Literal::TRUE => {}
                literal => {
                    self.literals.push(literal);
                    if on_demand {
                        context.demanded.insert(literal);
                    }
                }
            }
        }
        true
    }
}

impl Question<'_> {
    fn is_recursive(&self, goal: usize) -> bool {
        self.recursive.binary_search(&goal).is_ok()
    }
}

impl Builder<'_> {
    /// Whether a goal can have several solutions here.
    fn chooses(&self, goal: &Goal, slots: &[Slot]) -> bool {
        !matches!(goal, Goal::Compare(..)) && slots.iter().any(|&slot| !self.bound[slot])
    }

    fn add(&mut self, goal: usize, later: &[usize], slots: &[Slot], chooses: bool) {
        let culprit = slots.iter().filter_map(|&slot| self.chooser[slot]).max();
        let own = if chooses { Some(self.steps.len()) } else { culprit };
        for &slot in slots.iter().filter(|&&slot| !self.bound[slot]) {
            self.chooser[slot] = own;
            self.live.push(slot);
        }
        let operation = self.operation(goal, later, chooses);
        slots.iter().for_each(|&slot| self.bound[slot] = true);
        self.steps.push(Step::new(operation, goal, culprit, self.retry));
        if chooses {
            self.retry = own;
        }
    }

    /// Drops the dead variables, and says whether the live ones can now repeat their values.
    fn project(&mut self, is_live: impl Fn(Slot) -> bool) -> bool {
        let dead = self.live.extract_if(.., |slot| !is_live(*slot));
        let earliest = dead.filter_map(|slot| self.chooser[slot]).min();
        self.retry = self.live.iter().filter_map(|&slot| self.chooser[slot]).max();
        earliest.is_some() && earliest <= self.retry
    }

    fn remember(&mut self) {
        if self.retry.is_some() && self.live.len() <= MAX_REMEMBERED {
            let (slots, seen) = (self.live.clone(), Rows::new(self.live.len()));
            let operation = Operation::Distinct { slots, seen, credit: Operation::CREDIT };
            self.steps.push(Step::new(operation, usize::MAX, self.retry, self.retry));
        }
    }

    fn operation(&mut self, goal: usize, later: &[usize], chooses: bool) -> Operation {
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
                let limits = if chooses { self.limits(*slot, later) } else { Vec::new() };
                Operation::Range {
                    slot: *slot,
                    bounds: bounds.clone(),
                    span: *span,
                    chooses,
                    limits,
                }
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

    /// The comparisons of an unbound variable with known terms that the goals start with.
    fn limits(&self, slot: Slot, goals: &[usize]) -> Vec<(Comparison, Term)> {
        let tests = goals.iter().map_while(|&goal| match &self.question.goals[goal] {
            Goal::Compare(comparison, [left, right]) => {
                Some([(*comparison, left, right), (comparison.mirrored(), right, left)])
            }
            _ => None,
        });
        let limits = tests.flatten().filter(|(_, variable, other)| {
            **variable == Term::Variable(slot) && other.is_known(&|slot| self.bound[slot])
        });
        limits.map(|(comparison, _, other)| (comparison, other.clone())).collect()
    }

    /// Reads the rows of an atom, through an index if anything is known about its arguments.
    fn access(&mut self, atom: &Pattern) -> Operation {
        let mut key = Vec::new();
        let shapes: Vec<Shape> =
            atom.arguments.iter().map(|term| self.shape(term, &mut key)).collect();
        let unknown = |term: &Term| !term.is_known(&|slot| self.bound[slot]);
        let columns: Vec<usize> =
            (0..shapes.len()).filter(|&c| unknown(&atom.arguments[c])).collect();
        let matcher =
            |column: usize| (column, Matcher::new(&atom.arguments[column], &mut self.bound));
        let (predicate, matchers) = (atom.predicate, columns.into_iter().map(matcher).collect());
        // Without a key, an index would be read once and only cost its building.
        if key.is_empty() {
            return Operation::Scan { predicate, matchers };
        }
        Operation::Probe { predicate, matchers, index: self.tables[predicate].index(shapes), key }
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
