//! The questions that count.

use super::compilation::{Job, Onto, Progress, Trace, compile};
use super::compiled::{Compiled, Form};
use super::turns::{Clock, Rival, race};
use crate::encode::Lit;
use crate::error::Error;
use crate::limits::Pausable;
use crate::program::{Formula, NameId, Program};
use crate::solve::{AnswerSet, Event, Listing, Plan, Projection, Query, Run, Solver};
use num_bigint::BigUint;
use std::sync::Arc;
use std::time::Instant;

/// A list of up to so many answer sets is sorted, so that its samples do not depend on what the
/// solver has learnt before.
const LONGEST_SORTED_LIST: usize = 1 << 16;

impl Query<'_> {
    /// The number of answer sets, found without listing them where the program allows that.
    ///
    /// ```
    /// use lazyasp::{Program, Solver};
    ///
    /// let program = Program::ground("{ p(1..100) }.  :- p(X), p(X+1).")?;
    /// let count = Solver::new(&program).query().count()?;
    /// assert_eq!(count.to_string(), "927372692193078999176");
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of every question, and [`Error::Stopped`].
    pub fn count(self) -> Result<BigUint, Error> {
        Counting::new(self, None)?.count()
    }

    /// The number of different projections of the answer sets.
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn count_projected(self, onto: Projection) -> Result<BigUint, Error> {
        Counting::new(self, Some(onto))?.count()
    }

    /// All answer sets in a form that gives counts, marginals and samples at little cost.
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn compile(self) -> Result<Compiled, Error> {
        Counting::new(self, None)?.compile()
    }

    /// Like [`compile`](Self::compile), with one answer set for each projection.
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn compile_projected(self, onto: Projection) -> Result<Compiled, Error> {
        Counting::new(self, Some(onto))?.compile()
    }
}

/// An enumeration that has not begun to list, and the compilation that may overtake it.
struct Counting<'a> {
    run: Run<&'a mut Solver>,
    onto: Onto,
    /// Absent if a theory has a say in what is an answer set.
    job: Option<Job>,
    /// The first of the optimal answer sets, which the run has handed out on its way to their cost.
    first: Option<AnswerSet>,
}

impl<'a> Counting<'a> {
    fn new(query: Query<'a>, projection: Option<Projection>) -> Result<Counting<'a>, Error> {
        let (solver, plan) = query.into_parts();
        let program = solver.program();
        let mentioned = plan.formulas.iter().flat_map(Formula::literals);
        program.require(mentioned.chain(plan.assumptions.iter().copied()))?;
        let onto = look_up(program, projection.as_ref())?;
        let optimises = plan.optimal && program.priorities().len() > 0;
        let mut job = None;
        if !solver.has_theory() {
            job = Some(Job {
                program: program.clone(),
                assumptions: plan.assumptions.clone(),
                formulas: plan.formulas.clone(),
                bound: plan.bound.clone(),
                onto: onto.clone(),
                names: None,
                tuning: solver.tuning(),
                limits: solver.limits_for_companion(),
            });
        }
        let listing = projection.map_or(Listing::All, Listing::Projected);
        let mut run = Run::new(solver, Plan { listing, ..plan });
        let mut first = None;
        if optimises {
            first = next_answer(&mut run)?;
            job =
                job.zip(first.as_ref()).map(|(job, best)| Job { bound: best.cost().into(), ..job });
        }
        Ok(Counting { run, onto, job, first })
    }

    fn count(mut self) -> Result<BigUint, Error> {
        let rival = self.job.map(|job| {
            rival(job, Clock::Time(Instant::now()), |trace| {
                Box::pin(async move {
                    let Trace { diagram, root, .. } = trace.await?;
                    Some(diagram.total(root, |_: &[Lit], count: &BigUint| count.clone()).await)
                })
            })
        });
        let mut listed = u64::from(self.first.is_some());
        let counted = race(&mut self.run, rival, |run| {
            while run.pass()? {
                listed += 1;
            }
            Ok(())
        })?;
        Ok(counted.unwrap_or_else(|| listed.into()))
    }

    fn compile(mut self) -> Result<Compiled, Error> {
        let mut compiled = Compiled::empty(self.run.program(), &self.onto);
        let names = Some(compiled.names().to_vec());
        let rival = self.job.map(|job| rival(Job { names, ..job }, Clock::Work, |trace| trace));
        let mut listed = Vec::from_iter(self.first);
        let trace = race(&mut self.run, rival, |run| {
            while let Some(answer) = next_answer(run)? {
                listed.push(answer);
            }
            Ok(())
        })?;
        if trace.is_none() && listed.len() <= LONGEST_SORTED_LIST {
            listed.sort_by(|one, other| one.atoms().cmp(other.atoms()));
        }
        compiled.form = trace.map_or(Form::List(listed), |trace| Form::Diagram(Box::new(trace)));
        Ok(compiled)
    }
}

/// The compilation of a job, followed by what `finish` does with it.
fn rival<T>(
    job: Job,
    clock: Clock,
    finish: impl FnOnce(Pausable<Option<Trace>>) -> Pausable<Option<T>>,
) -> Rival<T> {
    let (progress, head_start) = (Arc::new(Progress::default()), job.tuning.counting_head_start);
    let compilation = finish(Box::pin(compile(job, Arc::clone(&progress))));
    Rival { compilation, progress, clock, head_start }
}

fn next_answer(run: &mut Run<&mut Solver>) -> Result<Option<AnswerSet>, Error> {
    for event in run {
        if let Event::Answer(answer) = event? {
            return Ok(Some(answer));
        }
    }
    Ok(None)
}

fn look_up(program: &Program, projection: Option<&Projection>) -> Result<Onto, Error> {
    let find = |name: &String| -> Result<NameId, Error> {
        let unknown = || Error::Invalid(format!("the program has no name `{name}`"));
        program.symbols.find(name).ok_or_else(unknown)
    };
    Ok(match projection {
        None => Onto::Everything,
        Some(Projection::Atoms(atoms)) => {
            program.require(atoms.iter().copied())?;
            Onto::Atoms(atoms.clone())
        }
        Some(Projection::Names(names)) => {
            Onto::Names(names.iter().map(find).collect::<Result<_, _>>()?)
        }
        Some(Projection::Shown) => Onto::Names(program.symbols.shown().collect()),
    })
}
