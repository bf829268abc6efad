//! The bare command: solves each step of the input in the mode that the flags ask for.

use crate::args::{EnumMode, Goal, OutputFormat, Project, ReasoningArgs, SolveArgs};
use crate::exit::{self, Failure};
use crate::load::{Input, Purpose, Steps};
use crate::report::{Mode, Report, Witness};
use crate::watch::{self, Watch};
use crate::{console, lock, names};
use lazyasp::{AnswerSet, AnswerSets, Domain, Error, Modifier, Outcome, Pick, Program, Query};
use lazyasp::{Reasoning, Solver};
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// Returns only if an input cannot be opened, which is before there is a report.
pub fn run(args: &SolveArgs) -> Result<Infallible, Failure> {
    let inputs = Input::open_all(&args.input.files)?;
    let names: Vec<&str> = inputs.iter().map(|input| input.origin.name.as_str()).collect();
    let report = Arc::new(Mutex::new(Report::start(&args.output, &names, args.search.threads)));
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
        let call = Call::new(&args.reasoning, solver.program(), domain.as_ref(), report);
        lock(report).start_call(call.mode);
        let exhausted = call.run(&mut solver)?;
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
    fn new(
        args: &'a ReasoningArgs,
        program: &Program,
        domain: Option<&Domain>,
        report: &'a Mutex<Report>,
    ) -> Call<'a> {
        let mut enum_mode = args.enum_mode;
        if enum_mode == EnumMode::Preferred && !domain.is_some_and(|d| raises_atoms(d, program)) {
            let need = if domain.is_some() {
                "an atom with a level above 0"
            } else {
                "--heuristic=Domain"
            };
            console::message("Warn", &format!("domRec needs {need}, so every answer set counts"));
            enum_mode = EnumMode::AnswerSets;
        }
        let goal = args.opt_mode.goal;
        let costs = program.priorities().len() > 0 && goal != Goal::Ignore;
        let descends = costs && goal != Goal::WithinBound;
        let consequences = enum_mode.reasoning().is_some();
        let subsets =
            args.minimal.is_some() || args.maximal.is_some() || enum_mode == EnumMode::Preferred;
        // Consequences of whichever answer sets a descent happens to meet would mean nothing.
        let all_optimal = descends && (goal == Goal::AllOptimal || consequences || subsets);
        let converges = consequences || descends && !all_optimal;
        let wants_all = converges || descends && goal == Goal::AllOptimal;
        let limit = args.limit().unwrap_or(if wants_all { u64::MAX } else { 1 });

        if converges && limit < u64::MAX {
            console::message(
                "Warn",
                "the number of models is limited, so the last may not be final",
            );
        }
        if costs && !descends && args.opt_mode.bound.is_empty() {
            console::message("Warn", "--opt-mode=enum has no bound, so every answer set counts");
        }
        let mode = Mode { enum_mode, costs, descends, all_optimal };
        Call { args, report, mode, limit }
    }

    fn run(&self, solver: &mut Solver) -> Result<bool, Failure> {
        let ReasoningArgs { minimal, maximal, project, .. } = self.args;
        let program = solver.program();
        let projection = match minimal.as_ref().or(maximal.as_ref()) {
            Some(Some(chosen)) => Some(names::chosen(program, chosen)?),
            None if *project == Project::No => None,
            _ => Some(names::projection(program, *project)),
        };

        let mut query = solver.query();
        if self.mode.costs && !self.args.opt_mode.bound.is_empty() {
            query = query.cost_at_most(&self.args.opt_mode.bound);
        }
        if self.mode.all_optimal {
            query = query.optimal().on_improvement(self.improvements(u64::MAX));
        } else if self.mode.descends {
            return self.optimize(query);
        }
        if let Some(reasoning) = self.args.enum_mode.reasoning() {
            return self.consequences(query, reasoning);
        }
        let answers = match projection {
            _ if self.mode.enum_mode == EnumMode::Preferred => query.preferred(),
            None => return self.enumerate(query.answer_sets()),
            Some(over) if minimal.is_some() => query.minimal(over),
            Some(over) if maximal.is_some() => query.maximal(over),
            Some(onto) => return self.enumerate(query.projected(onto)),
        };
        self.enumerate(if *project == Project::No { answers } else { answers.distinct() })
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

/// Whether the heuristic gives some atom a level above 0 whatever else holds.
fn raises_atoms(domain: &Domain, program: &Program) -> bool {
    let is_level =
        |modifier| matches!(modifier, Modifier::Level | Modifier::True | Modifier::False);
    let picks_none = domain.picks == [Pick::Shown] && program.shown().next().is_none();
    let mut statements = program.heuristics().iter();
    domain.default.is_some_and(is_level) && !picks_none
        || statements.any(|s| is_level(s.modifier) && s.value > 0 && s.condition.is_empty())
}
