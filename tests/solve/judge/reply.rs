//! What each call has to return, given all the answer sets.

use super::model_of;
use super::question::{Brake, Call, Onto, Prop, Question, fit};
use crate::common::{Lit, Model, Spec};
use lazyasp::{
    AnswerSet, AnswerSets, Consequences, Error, Interrupt, Literal, Outcome, Reasoning, Solver,
    Stop, Verdict,
};
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

type Names = BTreeSet<String>;

/// Asks the question of a solver that holds `spec`, and panics unless the reply is right.
/// `all` is the list of answer sets in ascending order.
pub fn judge(solver: &mut Solver, spec: &Spec, all: &[Model], question: &Question) {
    let case = Case::new(spec, all, question, solver.interrupt_handle());
    solver.set_time_limit((question.brake == Some(Brake::NoTime)).then_some(Duration::ZERO));
    if question.brake == Some(Brake::InterruptBefore) {
        case.interrupt();
    }
    case.ask(solver);
    solver.set_time_limit(None);
    let stopped = case.stopped.get();
    assert!(stopped || question.brake != Some(Brake::InterruptBefore), "the interrupt was lost");
    if case.interrupted.get() && !stopped {
        // An interrupt that came as the call was ending may count for the next one.
        drop(solver.solve().unwrap());
    }
}

struct Case<'a> {
    spec: &'a Spec,
    question: &'a Question,
    assumed: Vec<Lit>,
    bound: Option<Vec<i64>>,
    /// The answer sets that satisfy the formulas and the bound.
    unassumed: Vec<&'a Model>,
    /// Those that satisfy the assumptions too.
    allowed: Vec<&'a Model>,
    /// The cheapest of those if the question says so, else all of them.
    counting: Vec<&'a Model>,
    optimises: bool,
    handle: Interrupt,
    improvements: RefCell<Vec<Vec<i64>>>,
    events: Cell<usize>,
    broke: Cell<bool>,
    interrupted: Cell<bool>,
    stopped: Cell<bool>,
}

fn satisfying<'a>(models: &[&'a Model], literals: &[Lit]) -> Vec<&'a Model> {
    models.iter().copied().filter(|model| literals.iter().all(|l| l.holds(model))).collect()
}

fn once_each<'a>(names: impl Iterator<Item = &'a str>) -> Names {
    let mut set = Names::new();
    names.for_each(|name| assert!(set.insert(name.to_owned()), "{name} is listed twice"));
    set
}

impl<'a> Case<'a> {
    fn new(spec: &'a Spec, all: &'a [Model], question: &'a Question, handle: Interrupt) -> Self {
        let assumed: Vec<Lit> = question.assumed.iter().map(|&l| fit(l, spec)).collect();
        let bound = question.bound.as_ref().map(|(place, distances)| {
            let cost = place.checked_rem(all.len()).map_or(vec![], |i| spec.cost(&all[i]));
            let levels = cost.into_iter().chain(std::iter::repeat(0));
            levels.zip(distances).map(|(cost, distance)| cost + distance).collect::<Vec<_>>()
        });
        let within = |model: &Model, bound: &Vec<i64>| {
            let cost = spec.cost(model);
            let levels = cost.len().min(bound.len());
            cost[..levels] <= bound[..levels]
        };
        let unassumed: Vec<&Model> = all
            .iter()
            .filter(|model| question.such_that.iter().all(|prop| prop.holds(spec, model)))
            .filter(|model| bound.as_ref().is_none_or(|bound| within(model, bound)))
            .collect();
        let allowed = satisfying(&unassumed, &assumed);
        let optimises = question.optimal || question.call == Call::Optimize;
        let mut counting = allowed.clone();
        if optimises {
            let optimum = allowed.iter().map(|model| spec.cost(model)).min();
            counting.retain(|model| Some(spec.cost(model)) == optimum);
        }
        let (improvements, events, broke, interrupted, stopped) = Default::default();
        Case {
            spec,
            question,
            assumed,
            bound,
            unassumed,
            allowed,
            counting,
            optimises,
            handle,
            improvements,
            events,
            broke,
            interrupted,
            stopped,
        }
    }

    fn ask(&self, solver: &mut Solver) {
        let (spec, program) = (self.spec, solver.program().clone());
        let mut query = solver
            .assuming(self.assumed.iter().map(|literal| literal.of(&program)))
            .on_improvement(|answer| self.improvement(answer))
            .on_bounds(|bounds| {
                self.bounds(bounds);
                self.callback()
            });
        for prop in &self.question.such_that {
            query = query.such_that(prop.of(spec, &program));
        }
        if let Some(bound) = &self.bound {
            query = query.cost_at_most(bound);
        }
        if self.question.optimal {
            query = query.optimal();
        }
        match &self.question.call {
            Call::Solve => self.single(query.solve()),
            Call::Optimize => self.single(query.optimize()),
            Call::MinimalCore => self.single(query.minimal_core()),
            Call::Brave(prop) => self.verdict(query.brave(prop.of(spec, &program)), prop, true),
            Call::Skeptical(prop) => {
                self.verdict(query.skeptical(prop.of(spec, &program)), prop, false)
            }
            Call::Consequences { brave } => {
                let reasoning = if *brave { Reasoning::Brave } else { Reasoning::Skeptical };
                if let Some(result) =
                    self.outcome(query.consequences(reasoning), |b| self.bounds(b))
                {
                    self.bounds(&result);
                    assert_eq!(result.open().count(), 0, "the result leaves names open");
                }
            }
            Call::AnswerSets => self.iteration(query.answer_sets(), &self.counting, None),
            Call::Projected(onto) => {
                self.iteration(
                    query.projected(onto.of(spec, &program)),
                    &self.counting,
                    Some(onto),
                );
            }
            Call::Extremal { over, maximal, distinct } => {
                let projection = over.of(spec, &program);
                let answers =
                    if *maximal { query.maximal(projection) } else { query.minimal(projection) };
                let answers = if *distinct { answers.distinct() } else { answers };
                self.iteration(answers, &self.extremal(over, *maximal), distinct.then_some(over));
            }
        }
    }

    fn interrupt(&self) {
        self.interrupted.set(true);
        self.handle.interrupt();
    }

    /// Counts an answer set or callback, and interrupts if it is time.
    fn event(&self) {
        self.events.set(self.events.get() + 1);
        if self.question.brake == Some(Brake::InterruptAfter(self.events.get())) {
            self.interrupt();
        }
    }

    fn callback(&self) -> ControlFlow<()> {
        assert!(!self.broke.get(), "a callback was called after it asked to stop");
        self.event();
        self.broke.set(self.question.brake == Some(Brake::Callback(self.events.get())));
        if self.broke.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn improvement(&self, answer: &AnswerSet) -> ControlFlow<()> {
        assert!(self.optimises && !answer.cost().is_empty(), "there is nothing to improve");
        self.answer(answer, &self.allowed);
        let mut costs = self.improvements.borrow_mut();
        assert!(costs.last().is_none_or(|last| answer.cost() < last), "no improvement");
        costs.push(answer.cost().to_vec());
        self.callback()
    }

    /// Checks an answer set, which must be among the sorted `expected`.
    fn answer(&self, answer: &AnswerSet, expected: &[&Model]) -> Model {
        let model = model_of(answer);
        assert!(expected.binary_search(&&model).is_ok(), "{model:?} is a wrong answer");
        assert_eq!(answer.cost(), self.spec.cost(&model), "the cost of {model:?}");
        assert_eq!(once_each(answer.shown()), self.spec.shown(&model), "the names of {model:?}");
        assert!(answer.atoms().all(|atom| answer.contains(atom) && !answer.contains(!atom)));
        model
    }

    fn stop(&self, reason: Stop) {
        let has_cause = match reason {
            Stop::Interrupted => self.interrupted.get(),
            Stop::Callback => self.broke.get(),
            _ => self.question.brake == Some(Brake::NoTime),
        };
        assert!(has_cause, "the call stopped without cause: {reason:?}");
        self.stopped.set(true);
    }

    fn core(&self, core: &[Literal]) {
        assert_eq!(self.allowed.first(), None, "an answer set was missed");
        let core: Vec<Lit> = core.iter().map(|&literal| literal.into()).collect();
        assert!(core.iter().all(|l| self.assumed.contains(l)), "{core:?} was not assumed");
        assert!(satisfying(&self.unassumed, &core).is_empty(), "{core:?} is no core");
        for i in (0..core.len()).filter(|_| self.question.call == Call::MinimalCore) {
            let rest = [&core[..i], &core[i + 1..]].concat();
            assert!(!satisfying(&self.unassumed, &rest).is_empty(), "{core:?} is not minimal");
        }
    }

    /// Checks all but what was found, which it returns.
    fn outcome<T>(&self, outcome: Result<Outcome<T>, Error>, partial: impl Fn(&T)) -> Option<T> {
        match outcome.unwrap() {
            Outcome::Found(found) => return Some(found),
            Outcome::NoAnswerSet { core } => self.core(&core),
            Outcome::Stopped { reason, best } => {
                self.stop(reason);
                best.iter().for_each(partial);
            }
        }
        None
    }

    fn single(&self, outcome: Result<Outcome<AnswerSet>, Error>) {
        let latest = self.improvements.borrow().last().cloned();
        if let Ok(Outcome::Stopped { best, .. }) = &outcome {
            let keeps_best = |latest| best.as_ref().is_some_and(|best| best.cost() <= latest);
            assert!(latest.as_deref().is_none_or(keeps_best), "the best answer so far was lost");
        }
        if let Some(answer) = self.outcome(outcome, |best| drop(self.answer(best, &self.allowed))) {
            self.answer(&answer, &self.counting);
            if self.optimises && !answer.cost().is_empty() {
                assert_eq!(latest.as_deref(), Some(answer.cost()), "the last improvement");
            }
        }
    }

    fn verdict(&self, outcome: Result<Outcome<Verdict>, Error>, prop: &Prop, brave: bool) {
        let partial = |verdict: &Verdict| drop(self.answer(&verdict.example, &self.allowed));
        let Some(verdict) = self.outcome(outcome, partial) else { return };
        let mut values = self.counting.iter().map(|model| prop.holds(self.spec, model));
        let expected = if brave { values.any(|value| value) } else { values.all(|value| value) };
        assert_eq!(verdict.holds, expected, "the verdict");
        let example = self.answer(&verdict.example, &self.counting);
        assert_eq!(prop.holds(self.spec, &example), expected, "the example {example:?}");
    }

    fn bounds(&self, bounds: &Consequences) {
        self.answer(bounds.example(), &self.counting);
        let brave = self.question.call == Call::Consequences { brave: true };
        let shown = self.counting.iter().map(|model| self.spec.shown(model));
        let exact = shown.reduce(|a, b| if brave { &a | &b } else { &a & &b }).unwrap();
        let (lower, upper) =
            (once_each(bounds.certain()), once_each(bounds.certain().chain(bounds.open())));
        assert!(lower.is_subset(&exact), "{lower:?} is no lower bound of {exact:?}");
        assert!(exact.is_subset(&upper), "{upper:?} is no upper bound of {exact:?}");
    }

    fn extremal(&self, over: &Onto, maximal: bool) -> Vec<&'a Model> {
        let image = over.image(self.spec);
        let mut images: Vec<Names> = self.counting.iter().map(|model| image(model)).collect();
        images.sort_by_key(|set| if maximal { -(set.len() as i64) } else { set.len() as i64 });
        let mut best = BTreeSet::<Names>::new();
        for set in images {
            if !best.iter().any(|b| if maximal { set.is_subset(b) } else { b.is_subset(&set) }) {
                best.insert(set);
            }
        }
        self.counting.iter().copied().filter(|model| best.contains(&image(model))).collect()
    }

    /// Expects each of `expected` once, or one of them for each projection.
    fn iteration(&self, mut answers: AnswerSets<'_>, expected: &[&Model], onto: Option<&Onto>) {
        let image = onto.map(|onto| onto.image(self.spec));
        let key = |model: &Model| image.as_ref().map(|image| image(model)).ok_or(model.clone());
        let mut missing: BTreeSet<_> = expected.iter().map(|model| key(model)).collect();
        for count in 0.. {
            assert!(!answers.is_exhausted() || missing.is_empty(), "exhausted before {missing:?}");
            if self.question.brake == Some(Brake::Drop(count)) {
                return;
            }
            match answers.next() {
                Some(Ok(answer)) => {
                    let model = self.answer(&answer, expected);
                    assert!(missing.remove(&key(&model)), "{model:?} repeats an answer");
                    if matches!(self.question.brake, Some(Brake::InterruptAfter(_))) {
                        self.event();
                    }
                }
                Some(Err(Error::Stopped(reason))) => {
                    assert!(answers.next().is_none(), "the iterator goes on after an error");
                    assert!(answers.core().is_none(), "a stop was taken for a refutation");
                    assert!(
                        !answers.is_exhausted() || missing.is_empty(),
                        "a stop was taken for the end"
                    );
                    return self.stop(reason);
                }
                Some(Err(error)) => panic!("{error}"),
                None => break,
            }
        }
        assert_eq!(missing.first(), None, "an answer was missed");
        assert!(answers.is_exhausted() && answers.next().is_none());
        assert_eq!(answers.core().is_some(), expected.is_empty(), "whether there is a core");
        answers.core().into_iter().for_each(|core| self.core(core));
    }
}
