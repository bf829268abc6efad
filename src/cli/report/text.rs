//! clasp's text output, and its variant for the ASP competition.

use super::gap::Gap;
use super::printer::{Parts, Printer};
use super::summary::{Status, Summary};
use crate::cli::shared::spaced;
use crate::cli::stdout::Stdout;
use crate::cli::{grounding, system};
use crate::config::{AtomFormat, OutputFormat, Values};
use crate::{SearchStatistics, Statistics};
use std::fmt::Display;

pub struct Text {
    competition: bool,
    /// Whether anything is printed beside models, costs and the status.
    verbose: bool,
    atom_format: AtomFormat,
    separator: String,
}

impl Text {
    pub fn new(values: &Values) -> Text {
        let competition = values.format == OutputFormat::Competition;
        let after = if competition { "." } else { "" }.into();
        let usual = AtomFormat { before: String::new(), after };
        Text {
            competition,
            verbose: values.verbosity > 0,
            atom_format: values.atom_format.clone().unwrap_or(usual),
            separator: values.separator.clone(),
        }
    }

    /// A line that the competition format has no place for, and so makes a comment.
    fn comment(&self, out: &mut String, text: &str) {
        out.extend([if self.competition { "% " } else { "" }, text, "\n"]);
    }

    fn field(&self, out: &mut String, label: &str, value: impl Display) {
        let width = if self.competition { 15 } else { 13 };
        self.comment(out, &format!("{label:<width$}: {value}"));
    }

    fn summary(&self, out: &mut String, summary: &Summary) {
        self.comment(out, "");
        if let Some(label) = summary.stop_label() {
            self.field(out, label, 1);
        }
        let more = if summary.exhausted { "" } else { "+" };
        self.field(out, "Models", format_args!("{}{more}", summary.models));
        if let Some((label, settled)) = summary.reasoning() {
            self.field(out, &format!("  {label}"), settled);
        }
        if let Some(proven) = summary.optimum() {
            self.field(out, "  Optimum", proven);
        }
        if summary.optimal > 1 {
            self.field(out, "  Optimal", summary.optimal);
        }
        if let Some(cost) = summary.best_cost() {
            self.field(out, "Optimization", spaced(cost));
            if let Some(gap) =
                summary.open_lower_bound().and_then(|lower| Gap::between(lower, cost))
            {
                self.field(out, "Bounds", gap);
            }
        }
        if let Some(bounds) = summary.consequences() {
            self.field(out, "Consequences", format_args!("{}{more}", bounds.certain));
        }
        self.field(out, "Calls", summary.calls.max(1));
        let [total, solving, model, unsat] =
            [summary.total, summary.solving, summary.first_model, summary.unsat]
                .map(|time| time.as_secs_f64());
        let parts = format!("Solving: {solving:.2}s 1st Model: {model:.2}s Unsat: {unsat:.2}s");
        self.field(out, "Time", format_args!("{total:.3}s ({parts})"));
        if let Some(time) = system::cpu_time() {
            self.field(out, "CPU Time", format_args!("{:.3}s", time.as_secs_f64()));
        }
        if let Summary { threads: threads @ 2.., winner, .. } = summary {
            self.field(out, "Threads", format_args!("{threads:<8} (Winner: {winner})"));
        }
    }

    fn statistics(&self, out: &mut String, stats: &Statistics) {
        self.comment(out, "");
        self.field(out, "Atoms", stats.atoms);
        self.field(out, "Rules", stats.rules);
        self.field(out, "Variables", stats.variables);
        self.field(out, "Clauses", stats.clauses);
        self.field(out, "Constraints", stats.clauses);
        self.field(out, "Components", stats.components);
        self.field(out, "Backdoor", format_args!("{} (largest k of a component)", stats.backdoor));
        self.field(out, "Candidates", stats.candidates);
        let possible = match stats.possible_blocks {
            count if count < 1e15 => count.to_string(),
            _ => format!("about 2^{}", stats.backdoor),
        };
        self.field(out, "Blocks", format_args!("{} of {possible} possible", stats.blocks));
        self.field(out, "Strong", format_args!("{} (blocks)", stats.strong_blocks));
        self.field(out, "Nogoods", stats.nogoods);
        self.field(out, "Choices", stats.choices);
        self.field(out, "Conflicts", stats.conflicts);
        self.field(out, "Restarts", stats.search_restarts);
        self.field(out, "Rebuilds", stats.restarts);
        for (label, search) in [("Native", &stats.native), ("CaDiCaL", &stats.sat)] {
            let SearchStatistics { turns, candidates, conflicts, time, .. } = search;
            let counts = format!("Turns: {turns} Candidates: {candidates} Conflicts: {conflicts}");
            self.field(out, label, format_args!("{:.3}s ({counts})", time.as_secs_f64()));
        }
        for (label, time) in [
            ("Setup Time", stats.setup_time),
            ("Search Time", stats.search_time),
            ("Check Time", stats.check_time),
            ("Refine Time", stats.refine_time),
        ] {
            self.field(out, label, format_args!("{:.3}s", time.as_secs_f64()));
        }
    }
}

impl Printer for Text {
    fn start(&mut self, out: &mut String, title: &str, inputs: &[&str]) {
        if self.verbose {
            self.comment(out, title);
            let more = if inputs.len() > 1 { " ..." } else { "" };
            self.comment(out, &format!("Reading from {}{more}", inputs[0]));
        }
    }

    fn start_call(&mut self, out: &mut String) {
        if self.verbose {
            self.comment(out, "Solving...");
        }
    }

    fn witness(&mut self, out: &mut String, witness: Parts<'_>) {
        if let Some(mut names) = witness.names {
            if self.verbose {
                self.comment(out, &format!("Answer: {}", witness.number));
            }
            if self.competition {
                out.push_str("ANSWER\n");
            }
            let start = out.len();
            let AtomFormat { before, after } = &self.atom_format;
            let between = [after.as_str(), &self.separator, before].concat();
            if let Some(first) = names.next() {
                out.extend([before, first]);
                names.for_each(|name| out.extend([&between, name]));
                out.push_str(after);
            }
            out.push('\n');
            if let Some(print) = witness.print {
                let line = out.split_off(start);
                Stdout::print(std::mem::take(out));
                print(&line);
            }
        }
        if let Some(assignment) = &witness.assignment {
            out.extend(["Assignment:\n", assignment, "\n"]);
        }
        if let Some(objective) = witness.objective {
            out.extend(["Cost: ", &objective.to_string(), "\n"]);
        }
        if let Some(bounds) = witness.bounds {
            let (lower, upper) = (bounds.certain, bounds.certain + bounds.open);
            self.comment(out, &format!("Consequences: [{lower};{upper}]"));
        }
        if let Some(cost) = witness.cost {
            let label = if self.competition { "COST " } else { "Optimization: " };
            // As in clasp, a cost on a line of its own has the label too.
            let between =
                [self.separator.as_str(), if self.separator == "\n" { label } else { "" }].concat();
            let levels: Vec<String> = cost.iter().map(i64::to_string).collect();
            out.extend([label, &levels.join(&between), "\n"]);
        }
    }

    fn progression(&mut self, out: &mut String, gap: &Gap) {
        if self.verbose {
            self.comment(out, &format!("Progression : {gap} (Error: {})", gap.error()));
        }
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        match (self.competition, summary.status()) {
            (true, Status::Satisfiable) => {}
            (true, Status::Unsatisfiable) => out.push_str("INCONSISTENT\n"),
            (true, Status::Optimum) => out.push_str("OPTIMUM\n"),
            (_, status) => out.extend([status.text(), "\n"]),
        }
        if self.verbose || summary.statistics.is_some() {
            self.summary(out, summary);
        }
        if let Some(statistics) = &summary.statistics {
            self.statistics(out, statistics);
            for (number, line) in grounding::cost_table().iter().enumerate() {
                if number == 0 {
                    self.comment(out, "");
                }
                self.comment(out, line);
            }
        }
    }
}
