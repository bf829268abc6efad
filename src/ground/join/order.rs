//! The order in which goals are solved.
//!
//! Tests and assignments come as early as they can. Among the goals with several solutions, the
//! greedy choice is the one expected to have the fewest. Where that leads to a costly join, each
//! choice is instead judged by the cost of completing it greedily.

use super::estimate::{Estimate, Sampler};
use super::question::Question;
use crate::ground::rule::Goal;
use crate::ground::tables::Tables;
use crate::ground::term::{Slot, Term};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Sign};
use std::collections::VecDeque;

/// In a longer body, only this many goals are looked at while one of them is ready.
const WINDOW: usize = 32;

/// The expected number of steps that pays for looking ahead, for each goal cubed.
const WORTH_LOOKING_AHEAD: f64 = 20.0;

/// The guess for the number of values of a range or a call, if nothing better is known.
const UNKNOWN_SIZE: f64 = 16.0;

/// An order under construction, with what is expected of it.
#[derive(Clone)]
struct Prefix {
    order: Vec<usize>,
    waiting: VecDeque<usize>,
    /// For each variable the number of its values, or 0 while it is unbound.
    domains: Vec<f64>,
    /// For each variable, how many waiting goals have it, and one more if it is needed after.
    uses: Vec<u32>,
    rows: f64,
    cost: f64,
}

pub(super) struct Planner<'a> {
    question: &'a Question<'a>,
    /// The variables of each goal, parameters aside.
    slots: &'a [Vec<Slot>],
    values: &'a [Symbol],
    /// For each goal, or empty if there is no choice to make.
    estimates: Vec<Estimate>,
}

fn generates(goal: &Goal) -> bool {
    matches!(goal, Goal::Atom(Sign::Plain, _) | Goal::Domain(_) | Goal::Range(..) | Goal::Call(..))
}

impl<'a> Planner<'a> {
    pub fn new(question: &'a Question<'a>, slots: &'a [Vec<Slot>], values: &'a [Symbol]) -> Self {
        Planner { question, slots, values, estimates: Vec::new() }
    }

    /// All goals in order, from `first` on if that is ready. `kept` are the variables whose
    /// values matter after the join.
    pub fn order(mut self, first: Option<usize>, kept: &[bool], tables: &Tables) -> Vec<usize> {
        let Question { goals, given, parameters, .. } = self.question;
        let mut uses: Vec<u32> = kept.iter().map(|&kept| kept.into()).collect();
        self.slots.iter().flatten().for_each(|&slot| uses[slot] += 1);
        let domains = (0..kept.len()).map(|slot| f64::from(slot < *given)).collect();
        let (order, waiting) = (Vec::with_capacity(goals.len()), (0..goals.len()).collect());
        let mut prefix = Prefix { order, waiting, domains, uses, rows: 1.0, cost: 0.0 };

        let is_choice = |&goal: &usize| {
            Some(goal) != first && generates(&goals[goal]) && !self.is_bound(goal, &prefix)
        };
        if (0..goals.len()).filter(is_choice).count() > 1 {
            let mut sampler = Sampler::new(*parameters, self.values);
            let estimate = |(goal, slots): (&Goal, &Vec<Slot>)| match goal.atom() {
                Some((Sign::Plain, atom)) if !slots.is_empty() => {
                    sampler.estimate(atom, slots, tables)
                }
                _ => Estimate::default(),
            };
            self.estimates = goals.iter().zip(self.slots).map(estimate).collect();
        }
        self.settle(&mut prefix);
        let forced = prefix.waiting.iter().position(|&goal| Some(goal) == first);
        if let Some(position) = forced.filter(|&at| self.is_ready(prefix.waiting[at], &prefix)) {
            self.extend(&mut prefix, position);
        }
        if self.estimates.is_empty() || goals.len() > WINDOW {
            return self.complete(prefix).order;
        }
        let mut best = self.complete(prefix.clone());
        while best.cost - prefix.cost > WORTH_LOOKING_AHEAD * prefix.waiting.len().pow(3) as f64
            && !prefix.waiting.is_empty()
        {
            for position in self.candidates(&prefix, WINDOW).collect::<Vec<_>>() {
                let mut trial = prefix.clone();
                self.extend(&mut trial, position);
                best =
                    std::cmp::min_by(best, self.complete(trial), |a, b| a.cost.total_cmp(&b.cost));
            }
            let next =
                prefix.waiting.iter().position(|&goal| goal == best.order[prefix.order.len()]);
            self.extend(&mut prefix, next.expect("the best order extends the prefix"));
        }
        best.order
    }

    fn is_bound(&self, goal: usize, prefix: &Prefix) -> bool {
        self.slots[goal].iter().all(|&slot| prefix.domains[slot] > 0.0)
    }

    fn is_ready(&self, goal: usize, prefix: &Prefix) -> bool {
        self.question.goals[goal].is_ready(&|slot| prefix.domains[slot] > 0.0, false)
    }

    /// The positions of the ready goals among the first that wait.
    fn candidates(&self, prefix: &Prefix, window: usize) -> impl Iterator<Item = usize> {
        (0..prefix.waiting.len().min(window))
            .filter(|&at| self.is_ready(prefix.waiting[at], prefix))
    }

    fn complete(&self, mut prefix: Prefix) -> Prefix {
        while !prefix.waiting.is_empty() {
            let fanouts = self
                .candidates(&prefix, WINDOW)
                .map(|at| (self.fanout(prefix.waiting[at], &prefix), at));
            let best = fanouts.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
            let position = best.or_else(|| self.candidates(&prefix, usize::MAX).next());
            self.extend(&mut prefix, position.expect("the goals are safe"));
        }
        prefix
    }

    fn extend(&self, prefix: &mut Prefix, position: usize) {
        self.place(prefix, position);
        self.settle(prefix);
    }

    /// Places what has at most one solution: comparisons, then lookups, then assignments.
    fn settle(&self, prefix: &mut Prefix) {
        loop {
            let rank = |(position, &goal): (usize, &usize)| {
                let written = &self.question.goals[goal];
                match self.is_bound(goal, prefix) {
                    true => Some((u8::from(written.atom().is_some()), position)),
                    false => (!generates(written) && self.is_ready(goal, prefix))
                        .then_some((2, position)),
                }
            };
            match prefix.waiting.iter().take(WINDOW).enumerate().filter_map(rank).min() {
                Some((_, position)) => self.place(prefix, position),
                None => return,
            }
        }
    }

    fn place(&self, prefix: &mut Prefix, position: usize) {
        let goal = prefix.waiting.remove(position).expect("the position is that of a goal");
        let (fanout, slots) = (self.fanout(goal, prefix), &self.slots[goal]);
        let written = &self.question.goals[goal];
        let lookup = if written.atom().is_some() { 3.0 } else { 0.5 };
        prefix.cost += prefix.rows * (lookup + fanout);
        prefix.rows *= fanout;
        let widest = slots.iter().map(|&slot| prefix.domains[slot]).fold(1.0, f64::max);
        let distinct = self.estimates.get(goal).map_or(&[][..], |estimate| &estimate.distinct);
        let mut projects = false;
        for (number, &slot) in slots.iter().enumerate() {
            let domain = &mut prefix.domains[slot];
            *domain = match (distinct.get(number), *domain > 0.0) {
                (Some(&count), true) => count.min(*domain),
                (Some(&count), false) => count,
                (None, true) => *domain,
                (None, false) => widest.max(fanout),
            };
            prefix.uses[slot] -= 1;
            projects |= prefix.uses[slot] == 0;
        }
        if projects && self.slots.len() <= WINDOW {
            let live =
                prefix.domains.iter().zip(&prefix.uses).filter(|(d, uses)| **d > 0.0 && **uses > 0);
            prefix.rows = prefix.rows.min(live.map(|pair| pair.0).product());
        }
        prefix.order.push(goal);
    }

    /// The expected number of solutions of a goal, for each solution of the prefix.
    fn fanout(&self, goal: usize, prefix: &Prefix) -> f64 {
        let is_test = self.is_bound(goal, prefix);
        match &self.question.goals[goal] {
            Goal::Atom(Sign::Plain, _) | Goal::Domain(_) => {
                let estimate = self.estimates.get(goal).filter(|estimate| estimate.rows > 0.0);
                let Some(Estimate { rows, distinct }) = estimate else { return 1.0 };
                let (mut keys, mut hits) = (1.0, 1.0);
                for (&slot, &count) in self.slots[goal].iter().zip(distinct) {
                    if prefix.domains[slot] > 0.0 {
                        keys *= count;
                        hits *= f64::min(1.0, count / prefix.domains[slot]);
                    }
                }
                // Variables are seldom as independent as the product of their counts supposes.
                let share = rows / keys;
                hits * if share < 1.0 {
                    share.sqrt()
                } else if is_test {
                    1.0
                } else {
                    share
                }
            }
            Goal::Range(_, bounds, _) if !is_test => {
                let fixed = |term: &Term| {
                    let known = term.is_known(&|slot| slot < self.question.parameters);
                    known.then(|| term.integer(self.values)).flatten().map(f64::from)
                };
                match (fixed(&bounds[0]), fixed(&bounds[1])) {
                    (Some(low), Some(high)) => (high - low + 1.0).max(0.1),
                    (None, Some(high)) => (high / 2.0).max(2.0),
                    _ => UNKNOWN_SIZE,
                }
            }
            Goal::Call(..) if !is_test => UNKNOWN_SIZE.sqrt(),
            Goal::Compare(Comparison::Equal, _) => {
                if is_test {
                    0.1
                } else {
                    1.0
                }
            }
            Goal::Compare(Comparison::Unequal, _) => 0.9,
            _ => 0.5,
        }
    }
}
