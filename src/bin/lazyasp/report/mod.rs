//! The solver's report in clasp's terms: what is printed when, and the exit code.
//!
//! The report always holds the result so far, so that it can be ended from any thread at any
//! moment. The layout is left to a [`Printer`].

mod json;
mod printer;
mod summary;
mod text;
mod witness;

pub use summary::Mode;
pub use witness::{LinePrinter, Told, Witness};

use crate::args::{EnumMode, OutputArgs, OutputFormat, Print, Quiet};
use crate::exit::Failure;
use crate::names::is_auxiliary;
use crate::stdout::Stdout;
use crate::watch::{self, Cause};
use lazyasp::Consequences;
use printer::{Parts, Printer};
use summary::Summary;

/// Output is passed on when this many bytes wait, and on every tick.
const BUFFER_SIZE: usize = 1 << 16;

pub struct Report {
    printer: Option<Box<dyn Printer>>,
    out: String,
    quiet: Quiet,
    stats: bool,
    hides_aux: bool,
    summary: Summary,
    /// The latest witness of the running call, and its number.
    last: Option<Witness>,
    number: u64,
}

impl Report {
    pub fn start(args: &OutputArgs, title: &str, inputs: &[&str], threads: usize) -> Report {
        let mut printer: Option<Box<dyn Printer>> = match args.outf {
            OutputFormat::Text | OutputFormat::Competition => Some(Box::new(text::Text::new(args))),
            OutputFormat::Json => Some(Box::new(json::Json::default())),
            OutputFormat::Nothing => None,
        };
        let mut out = String::new();
        if let Some(printer) = &mut printer {
            printer.start(&mut out, title, inputs);
        }
        let usual = if args.outf == OutputFormat::Competition { Print::Last } else { Print::All };
        let quiet = args.quiet.unwrap_or(Quiet { models: usual, costs: usual });
        let (stats, hides_aux, summary) = (args.stats(), args.out_hide_aux, Summary::new(threads));
        Report { printer, out, quiet, stats, hides_aux, summary, last: None, number: 0 }
    }

    pub fn start_call(&mut self, mode: Mode) {
        self.summary.start_call(mode);
        self.number = 0;
        if let Some(printer) = &mut self.printer {
            printer.start_call(&mut self.out);
        }
    }

    pub fn witness(&mut self, witness: Witness) {
        let optimal = self.summary.mode.all_optimal && !witness.is_improvement();
        if optimal && self.summary.optimal == 0 {
            self.number = 0;
        }
        self.number += 1;
        self.summary.count_model(optimal);
        self.last = Some(witness);
        let at_once = |level| level == Print::All || level == Print::Last && self.all_are_last();
        self.print_last(at_once(self.quiet.models), at_once(self.quiet.costs));
    }

    /// Records the final consequences. They only get a witness of their own if the last one
    /// showed other names.
    pub fn settle(&mut self, result: Consequences) {
        let result = Witness::Consequences(result);
        let cautious = self.summary.mode.enum_mode == EnumMode::Cautious;
        let size = |witness: &Witness| {
            witness
                .bounds(self.hides_aux)
                .map(|bounds| bounds.certain + if cautious { bounds.open } else { 0 })
        };
        if self.last.as_ref().and_then(size) == size(&result) {
            self.last = Some(result);
        } else {
            self.witness(result);
        }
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

    pub fn end_call(&mut self, exhausted: bool) {
        if let Some(Witness::Told(Told { bounds: Some((certain, open)), .. })) = &mut self.last
            && exhausted
        {
            let cautious = self.summary.mode.enum_mode == EnumMode::Cautious;
            (*certain, *open) = (*certain + if cautious { *open } else { 0 }, 0);
        }
        if !self.all_are_last() {
            self.print_last(self.quiet.models == Print::Last, self.quiet.costs == Print::Last);
        }
        // An answer set shares its program's names, which the next step would have to copy.
        if let Some(last) = self.last.take() {
            self.summary.cost = Some(last.cost().to_vec());
            self.summary.bounds = last.bounds(self.hides_aux);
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
        self.summary.mode.all_optimal && self.last.as_ref().is_some_and(Witness::is_answer)
    }

    fn print_last(&mut self, names: bool, costs: bool) {
        let (Some(printer), Some(witness)) = (&mut self.printer, &self.last) else { return };
        let mode = self.summary.mode;
        let cost = (costs && mode.costs).then(|| witness.cost());
        let bounds = if costs { witness.bounds(self.hides_aux) } else { None };
        if !names && cost.is_none() && bounds.is_none() {
            return;
        }
        let mut shown: Box<dyn Iterator<Item = &str>> = match witness {
            Witness::Improvement(answer) | Witness::Answer(answer) => Box::new(answer.shown()),
            Witness::Consequences(so_far) if mode.enum_mode == EnumMode::Cautious => {
                Box::new(so_far.certain().chain(so_far.open()))
            }
            Witness::Consequences(so_far) => Box::new(so_far.certain()),
            Witness::Told(told) => Box::new(told.names.iter().map(String::as_str)),
        };
        if self.hides_aux {
            shown = Box::new(shown.filter(|name| !is_auxiliary(name)));
        }
        let names = names.then_some(shown);
        let print = if let Witness::Told(told) = witness { told.print.as_ref() } else { None };
        printer.witness(&mut self.out, Parts { number: self.number, names, bounds, cost, print });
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

    /// Ends the run with an error.
    pub fn fail(&mut self, failure: &Failure) -> ! {
        Stdout::close(self.conclude_failed(failure))
    }

    pub fn finish(&mut self) -> ! {
        Stdout::close(self.conclude())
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
