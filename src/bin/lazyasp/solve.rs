//! The bare command: solves each step of the input in the mode that the flags ask for.

use crate::args::{OutputFormat, Project, ReasoningArgs, SolveArgs};
use crate::exit::{self, Failure};
use crate::load::{Input, Purpose, Steps};
use crate::report::{Mode, Report, Witness};
use crate::shared::lock;
use crate::task::Task;
use crate::watch::{self, Watch};
use crate::{console, host};
use lazyasp::{AnswerSet, AnswerSets, Error, Listing, Outcome, Query, Reasoning, Solver};
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// Returns only if an input cannot be opened, which is before there is a report.
pub fn run(args: &SolveArgs) -> Result<Infallible, Failure> {
    if args.cluster.is_some() && !host::is_present() {
        let cause =
            "--cluster needs the command of the Python package: pip install 'lazyasp[dask]'";
        return Err(Failure { code: exit::USAGE, message: cause.into() });
    }
    let inputs = Input::open_all(&args.input.files)?;
    let names: Vec<&str> = inputs.iter().map(|input| input.origin.name.as_str()).collect();
    let title = format!("lazyasp {}", crate::shared::VERSION);
    let report = Report::start(&args.output, &title, &names, args.search.threads);
    let report = Arc::new(Mutex::new(report));
    host::share(&report);
    let (to_flush, to_stop) = (Arc::clone(&report), Arc::clone(&report));
    let progress = args.output.verbose > 0 && args.output.outf != OutputFormat::Nothing;
    Watch { limit: args.search.time_limit(), progress, stalled_code: exit::STOPPED }
        .start(move || lock(&to_flush).flush(), move |cause| lock(&to_stop).stop(cause));
    let Err(failure) = solve_steps(inputs, args, &report);
    lock(&report).fail(&failure)
}

/// Ends the process from within, so that the solver is never dropped.
fn solve_steps(
    inputs: Vec<Input>,
    args: &SolveArgs,
    report: &Mutex<Report>,
) -> Result<Infallible, Failure> {
    let options = args.options();
    let domain = options.domain.clone();
    let (mut program, mut steps) = Steps::open(inputs, &args.input, Purpose::Run(args.mode()))?;
    if !steps.next(&mut program, None)? {
        lock(report).finish()
    }
    let mut solver = Solver::with_options(program, options);
    solver.set_conflict_limit(args.solve_limit);
    watch::follow(&mut solver);
    loop {
        let task = Task::new(&args.reasoning, solver.program(), domain.as_ref())?;
        task.warnings.iter().for_each(|warning| console::message("Warn", warning));
        lock(report).start_call(task.mode);
        let call = Call { args: &args.reasoning, report, mode: task.mode, limit: task.limit };
        let exhausted = match &args.cluster {
            Some(address) => host::spread(address, solver.program(), &task)?,
            None => call.run(&mut solver, task.plan.listing)?,
        };
        watch::record(solver.statistics());
        lock(report).end_call(exhausted);
        let satisfiable = lock(report).satisfiable();
        if !steps.next(solver.program_mut(), satisfiable)? {
            lock(report).finish()
        }
    }
}

/// The solving of one step. Its methods return whether the search was exhausted.
struct Call<'a> {
    args: &'a ReasoningArgs,
    report: &'a Mutex<Report>,
    mode: Mode,
    /// The most witnesses to report, not counting a descent that another phase follows.
    limit: u64,
}

impl<'a> Call<'a> {
    fn run(&self, solver: &mut Solver, listing: Listing) -> Result<bool, Failure> {
        let mut query = solver.query();
        if self.mode.costs && !self.args.opt_mode.bound.is_empty() {
            query = query.cost_at_most(&self.args.opt_mode.bound);
        }
        if self.mode.all_optimal {
            query = query.optimal().on_improvement(self.improvements(u64::MAX));
        } else if self.mode.descends {
            return self.optimize(query);
        }
        let answers = match listing {
            Listing::Consequences(reasoning) => return self.consequences(query, reasoning),
            Listing::Preferred => query.preferred(),
            Listing::Minimal(over) => query.minimal(over),
            Listing::Maximal(over) => query.maximal(over),
            Listing::Projected(onto) => query.projected(onto),
            _ => query.answer_sets(),
        };
        self.enumerate(if self.args.project == Project::No { answers } else { answers.distinct() })
    }

    /// A callback that reports witnesses, and breaks at the last that is wanted.
    fn reporter(&self, mut wanted: u64) -> impl FnMut(Witness) -> ControlFlow<()> + use<'a> {
        let report = self.report;
        move |witness| {
            lock(report).witness(witness);
            wanted = wanted.saturating_sub(1);
            if wanted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }

    /// Likewise for a descent, which also ends at a cost that is good enough.
    fn improvements(&self, wanted: u64) -> impl FnMut(&AnswerSet) -> ControlFlow<()> + use<'a> {
        let (mut report, good_enough) = (self.reporter(wanted), self.args.opt_stop.as_ref());
        move |best| {
            report(Witness::Improvement(best.clone()))?;
            let stops = good_enough.is_some_and(|bound| bound.accepts(best.cost()));
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }

    fn enumerate(&self, mut answers: AnswerSets<'_>) -> Result<bool, Failure> {
        if !self.mode.costs && !lock(self.report).prints_names() {
            return self.count(answers);
        }
        let mut report = self.reporter(self.limit);
        while let Some(answer) = answers.next() {
            if matches!(answer, Err(Error::Stopped(_))) {
                return Ok(false);
            } else if report(Witness::Answer(answer?)).is_break() {
                return Ok(answers.is_exhausted());
            }
        }
        Ok(true)
    }

    /// Likewise where nothing of an answer set is printed.
    fn count(&self, mut answers: AnswerSets<'_>) -> Result<bool, Failure> {
        for _ in 0..self.limit {
            match answers.pass() {
                Ok(true) => lock(self.report).count(1),
                Ok(false) => return Ok(true),
                Err(Error::Stopped(_)) => return Ok(false),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(answers.is_exhausted())
    }

    fn optimize<'q>(&self, query: Query<'q>) -> Result<bool, Failure>
    where
        'a: 'q,
    {
        let query = query.on_improvement(self.improvements(self.limit));
        Ok(!matches!(query.optimize()?, Outcome::Stopped { .. }))
    }

    fn consequences<'q>(&self, query: Query<'q>, reasoning: Reasoning) -> Result<bool, Failure>
    where
        'a: 'q,
    {
        let mut report = self.reporter(self.limit);
        let query = query.on_bounds(move |bounds| report(Witness::Consequences(bounds.clone())));
        match query.consequences(reasoning)? {
            Outcome::Found(result) => lock(self.report).settle(result),
            Outcome::NoAnswerSet { .. } => {}
            Outcome::Stopped { .. } => return Ok(false),
        }
        Ok(true)
    }
}
