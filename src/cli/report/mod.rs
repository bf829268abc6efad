//! The solver's report in clasp's terms: what is printed when, and the exit code.
//!
//! The report always holds the result so far, so that it can be ended from any thread at any
//! moment. The layout is left to a [`Printer`].

mod gap;
mod json;
mod printer;
mod summary;
mod text;
mod witness;

pub use witness::{LinePrinter, Witness};

use crate::cli::exit::Failure;
use crate::cli::stdout::Stdout;
use crate::cli::watch::{self, Cause};
use crate::cli::{console, memory};
use crate::config::{OutputFormat, Print, Quiet, Values};
use crate::control::{SolveResult, TaskKind};
use gap::Gap;
use printer::{Parts, Printer};
use summary::Summary;
use witness::{Content, LinearModel};

/// Output is passed on when this many bytes wait, and on every tick.
const BUFFER_SIZE: usize = 1 << 16;

pub struct Report {
    printer: Option<Box<dyn Printer>>,
    out: String,
    quiet: Quiet,
    stats: bool,
    format: OutputFormat,
    /// Whether the value of `&minimize` is only printed as a part of all costs.
    translates_objective: bool,
    summary: Summary,
    /// The latest witness of the running call.
    last: Option<Witness>,
}

impl Report {
    pub fn start(values: &Values, title: &str, inputs: &[&str]) -> Report {
        let mut printer: Option<Box<dyn Printer>> = match values.format {
            OutputFormat::Text | OutputFormat::Competition => {
                Some(Box::new(text::Text::new(values)))
            }
            OutputFormat::Json => Some(Box::new(json::JsonPrinter::default())),
            OutputFormat::Nothing => None,
        };
        let mut out = String::new();
        if let Some(printer) = &mut printer {
            printer.start(&mut out, title, inputs);
        }
        let usual =
            if values.format == OutputFormat::Competition { Print::Last } else { Print::All };
        let quiet = values.quiet.unwrap_or(Quiet { models: usual, costs: usual });
        let (stats, summary) = (values.has_statistics, Summary::new(values.threads));
        let (format, translates_objective) = (values.format, values.integers.translates_objective);
        Report { printer, out, quiet, stats, format, translates_objective, summary, last: None }
    }

    pub fn start_call(&mut self, kind: TaskKind, warnings: &[String]) {
        warnings.iter().for_each(|warning| console::message("Warn", warning));
        self.summary.start_call(kind);
        if let Some(printer) = &mut self.printer {
            printer.start_call(&mut self.out);
        }
    }

    pub fn witness(&mut self, witness: Witness) {
        self.summary.count_model(witness.is_optimal);
        self.last = Some(witness);
        let at_once = |level| level == Print::All || level == Print::Last && self.all_are_last();
        self.print_last(at_once(self.quiet.models), at_once(self.quiet.costs));
    }

    /// Records a lower bound on the cost, and prints it if every cost is printed.
    pub fn lower_bound(&mut self, lower: Vec<i64>) {
        self.summary.lower = lower;
        if let (Some(gap), Print::All) = (self.gap(), self.quiet.costs)
            && let Some(printer) = &mut self.printer
        {
            printer.progression(&mut self.out, &gap);
        }
    }

    fn gap(&self) -> Option<Gap> {
        Gap::between(&self.summary.lower, self.last.as_ref()?.cost())
    }

    /// Passes the output on, and returns what the progress line should say of the lower bound.
    pub fn tick(&mut self) -> Option<String> {
        self.flush();
        self.gap().map(|gap| format!("gap {gap}"))
    }

    /// Records answer sets that were only counted.
    pub fn count(&mut self, count: u64) {
        if count > 0 {
            self.summary.count_model(false);
            self.summary.models += count - 1;
        }
    }

    /// Whether the names of witnesses are printed at all.
    pub fn prints_names(&self) -> bool {
        self.printer.is_some() && self.quiet.models != Print::Nothing
    }

    /// Ends a call. Its last model may now be final consequences.
    pub fn end_search(&mut self, result: SolveResult) {
        watch::record(result.statistics);
        if let (Some(witness), Some(model)) = (&mut self.last, result.last) {
            witness.content = Content::Model(model);
        }
        self.end_call(result.is_complete);
    }

    pub fn end_call(&mut self, exhausted: bool) {
        if !self.all_are_last() {
            self.print_last(self.quiet.models == Print::Last, self.quiet.costs == Print::Last);
        }
        // A model that is kept makes the next step take a snapshot of the atoms.
        if let Some(last) = self.last.take() {
            self.summary.cost = Some(last.cost().to_vec());
            self.summary.bounds = last.bounds();
        }
        self.summary.end_call(exhausted);
    }

    /// Whether the latest call has an answer set, if that is known.
    pub fn satisfiable(&self) -> Option<bool> {
        let found = self.summary.satisfiable();
        (found || self.summary.exhausted).then_some(found)
    }

    /// Whether optimal answer sets are being enumerated, each of which counts as "the last".
    fn all_are_last(&self) -> bool {
        self.last.as_ref().is_some_and(Witness::is_listed_optimum)
    }

    fn print_last(&mut self, names: bool, costs: bool) {
        let (Some(printer), Some(witness)) = (&mut self.printer, &self.last) else { return };
        let mut cost = (costs && self.summary.kind.has_costs).then(|| witness.cost());
        let bounds = if costs { witness.bounds() } else { None };
        if !names && cost.is_none() && bounds.is_none() {
            return;
        }
        // In JSON, clingcon's values are atoms too.
        let linear = if self.format == OutputFormat::Json { None } else { witness.linear_model() };
        let assignment = if names { linear.as_ref().map(LinearModel::assignment) } else { None };
        let mut objective = None;
        if let Some(linear) = &linear
            && self.format == OutputFormat::Text
            && !self.translates_objective
        {
            objective = linear.model.objective();
            if objective.is_some() && !linear.has_other_costs {
                cost = None;
            }
        }
        let extension = if names { witness.extension(linear.is_none()) } else { Vec::new() };
        let mut names = names.then(|| witness.names());
        if !extension.is_empty() {
            names = names.map(|own| Box::new(own.chain(extension.iter().map(String::as_str))) as _);
        }
        let (number, print) = (witness.number, witness.print.as_ref());
        let parts = Parts { number, names, assignment, objective, bounds, cost, print };
        printer.witness(&mut self.out, parts);
        if self.out.len() >= BUFFER_SIZE {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        self.summary.stamp();
        if !self.out.is_empty() {
            Stdout::print(&self.out);
            self.out.clear();
        }
    }

    /// Ends the run with the best result so far.
    pub fn stop(&mut self, cause: Cause) -> ! {
        Stdout::close(self.conclude_stopped(cause))
    }

    pub fn conclude_stopped(&mut self, cause: Cause) -> u8 {
        self.end_call(false);
        self.summary.stopped = Some(cause);
        self.flush();
        cause.print();
        self.conclude()
    }

    /// As in clasp, the report is completed, with no result.
    pub fn conclude_failed(&mut self, failure: &Failure) -> u8 {
        if failure.code == memory::EXIT_CODE {
            self.conclude_stopped(Cause::Memory);
            return failure.code;
        }
        self.end_call(false);
        self.summary.failed = true;
        self.flush();
        failure.print();
        self.conclude();
        failure.code
    }

    /// Prints the ending, and returns the exit code.
    pub fn conclude(&mut self) -> u8 {
        self.summary.total = self.summary.start.elapsed();
        let statistics = watch::statistics().unwrap_or_default();
        self.summary.winner = statistics.winner;
        if self.stats {
            self.summary.set_statistics(statistics);
        }
        if let Some(printer) = &mut self.printer {
            printer.finish(&mut self.out, &self.summary);
        }
        self.flush();
        self.summary.exit_code()
    }
}
