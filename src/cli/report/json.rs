//! clasp's JSON output. Witnesses are streamed, so the brackets around them are kept by hand.

use super::printer::{Parts, Printer};
use super::summary::{Bounds, Summary};
use crate::cli::json::{Json, object, quote};
use crate::cli::{grounding, system};
use crate::{RuleCost, SearchStatistics, Statistics};
use std::time::Duration;

#[derive(Default)]
pub struct JsonPrinter {
    in_call: bool,
    in_witnesses: bool,
}

impl JsonPrinter {
    fn end_call(&mut self, out: &mut String) {
        out.push_str(if self.in_witnesses { "\n      ]\n    }" } else { "}" });
        self.in_witnesses = false;
    }
}

impl Printer for JsonPrinter {
    fn start(&mut self, out: &mut String, title: &str, inputs: &[&str]) {
        *out += &format!("{{\n  \"Solver\": {},\n", Json::from(title));
        *out += &format!("  \"Input\": {},\n  \"Call\": [\n    {{", Json::from(inputs));
    }

    fn start_call(&mut self, out: &mut String) {
        // The first call is opened at the start: clasp has one even if reading fails.
        if std::mem::replace(&mut self.in_call, true) {
            self.end_call(out);
            out.push_str(",\n    {");
        }
    }

    fn witness(&mut self, out: &mut String, witness: Parts<'_>) {
        let first = !std::mem::replace(&mut self.in_witnesses, true);
        out.push_str(if first { "\n      \"Witnesses\": [" } else { "," });
        let names = witness.names.map(|names| {
            let mut list = String::from("[");
            for (position, name) in names.enumerate() {
                list.push_str(if position > 0 { "," } else { "" });
                quote(name, &mut list);
            }
            list + "]"
        });
        let fields = [
            ("Value", names),
            ("Consequences", witness.bounds.map(|counts| bounds(counts).to_string())),
            ("Costs", witness.cost.map(|cost| Json::from(cost).to_string())),
        ];
        let mut before = "\n        {";
        for (key, value) in fields {
            if let Some(value) = value {
                out.extend([before, "\"", key, "\": ", &value]);
                before = ", ";
            }
        }
        out.push('}');
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        self.end_call(out);
        let mut rest = object! { "Result": summary.status().text() };
        if let Some(label) = summary.stop_label() {
            rest.insert(label, 1_u64);
        }
        rest.insert("Models", models(summary));
        rest.insert("Calls", summary.calls.max(1));
        rest.insert(
            "Time",
            object! {
                "Total": seconds(summary.total),
                "Solve": seconds(summary.solving),
                "Model": seconds(summary.first_model),
                "Unsat": seconds(summary.unsat),
                "CPU": system::cpu_time().map(seconds),
            },
        );
        if summary.threads > 1 {
            rest.insert("Threads", summary.threads);
            rest.insert("Winner", summary.winner);
        }
        if let Some(stats) = &summary.statistics {
            let mut all = statistics(stats);
            all.insert("Grounding", Json::from_iter(grounding::costs().iter().map(rule_cost)));
            rest.insert("Stats", all);
        }
        // These fields continue the object that `start` opened.
        out.extend(["\n  ],", &format!("{rest:#}")[1..], "\n"]);
    }
}

fn models(summary: &Summary) -> Json {
    let more = if summary.exhausted { "no" } else { "yes" };
    let mut models = object! { "Number": summary.models, "More": more };
    if let Some((label, settled)) = summary.reasoning() {
        models.insert(label, settled);
    }
    if let Some(counts) = summary.consequences() {
        models.insert("Consequences", bounds(counts));
    }
    if let (Some(proven), Some(cost)) = (summary.optimum(), summary.best_cost()) {
        models.insert("Optimum", proven);
        models.insert("Optimal", summary.optimal);
        models.insert("Costs", cost);
    }
    if let Some(lower) = summary.open_lower_bound() {
        models.insert("Lower", lower);
    }
    models
}

fn search(stats: &SearchStatistics) -> Json {
    object! {
        "Turns": stats.turns,
        "Candidates": stats.candidates,
        "Conflicts": stats.conflicts,
        "Time": seconds(stats.time),
    }
}

fn rule_cost(RuleCost { place, time, rules, atoms, .. }: &RuleCost) -> Json {
    let (place, rule) = (place.to_string(), place.excerpt());
    object! { "Place": place, "Rule": rule, "Time": seconds(*time), "Rules": *rules, "Atoms": *atoms }
}

fn statistics(stats: &Statistics) -> Json {
    // JSON has no infinity, and a reader may expect a whole number where one is exact.
    let possible = match stats.possible_blocks {
        count if count < 1e15 => Json::from(count as u64),
        count => Json::from(count.min(f64::MAX)),
    };
    object! {
        "Atoms": stats.atoms,
        "Rules": stats.rules,
        "Variables": stats.variables,
        "Clauses": stats.clauses,
        "Components": stats.components,
        "Backdoor": stats.backdoor,
        "Candidates": stats.candidates,
        "Blocks": stats.blocks,
        "PossibleBlocks": possible,
        "StrongBlocks": stats.strong_blocks,
        "Nogoods": stats.nogoods,
        "Conflicts": stats.conflicts,
        "Restarts": stats.search_restarts,
        "Rebuilds": stats.restarts,
        "Native": search(&stats.native),
        "CaDiCaL": search(&stats.sat),
        "Time": object! {
            "Setup": seconds(stats.setup_time),
            "Search": seconds(stats.search_time),
            "Check": seconds(stats.check_time),
            "Refine": seconds(stats.refine_time),
        },
        // The same figures where readers of clasp's statistics look for them.
        "Core": object! { "Choices": stats.choices, "Conflicts": stats.conflicts, "Restarts": stats.search_restarts },
        "LP": object! { "Rules": object! { "Original": stats.rules }, "Atoms": stats.atoms },
        "Problem": object! { "Variables": stats.variables, "Constraints": object! { "Sum": stats.clauses } },
    }
}

fn bounds(bounds: Bounds) -> Json {
    object! { "True": bounds.certain, "Open": bounds.open }
}

fn seconds(time: Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}
