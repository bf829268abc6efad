//! clasp's JSON output. Witnesses are streamed, so the brackets around them are kept by hand.

use super::printer::{Parts, Printer};
use super::summary::{Bounds, Summary};
use crate::{grounding, system};
use lazyasp::{RuleCost, SearchStatistics, Statistics};
use serde_json::{Value, json};
use std::time::Duration;

#[derive(Default)]
pub struct Json {
    in_call: bool,
    in_witnesses: bool,
}

impl Json {
    fn end_call(&mut self, out: &mut String) {
        out.push_str(if self.in_witnesses { "\n      ]\n    }" } else { "}" });
        self.in_witnesses = false;
    }
}

impl Printer for Json {
    fn start(&mut self, out: &mut String, title: &str, inputs: &[&str]) {
        *out += &format!("{{\n  \"Solver\": {},\n", json!(title));
        *out += &format!("  \"Input\": {},\n  \"Call\": [\n    {{", json!(inputs));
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
            serde_json::to_string(&names.collect::<Vec<_>>()).expect("strings are valid JSON")
        });
        let fields = [
            ("Value", names),
            ("Consequences", witness.bounds.map(|counts| bounds(counts).to_string())),
            ("Costs", witness.cost.map(|cost| json!(cost).to_string())),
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
        let mut rest = json!({ "Result": summary.status().text() });
        if let Some(label) = summary.stop_label() {
            rest[label] = json!(1);
        }
        rest["Models"] = models(summary);
        rest["Calls"] = json!(summary.calls.max(1));
        rest["Time"] = json!({
            "Total": seconds(summary.total),
            "Solve": seconds(summary.solving),
            "Model": seconds(summary.first_model),
            "Unsat": seconds(summary.unsat),
            "CPU": system::cpu_time().map(seconds),
        });
        if summary.threads > 1 {
            (rest["Threads"], rest["Winner"]) = (json!(summary.threads), json!(summary.winner));
        }
        if let Some(stats) = &summary.statistics {
            rest["Stats"] = statistics(stats);
            rest["Stats"]["Grounding"] = grounding::costs().iter().map(rule_cost).collect();
        }
        // These fields continue the object that `start` opened.
        out.extend(["\n  ],", &format!("{rest:#}")[1..], "\n"]);
    }
}

fn models(summary: &Summary) -> Value {
    let more = if summary.exhausted { "no" } else { "yes" };
    let mut models = json!({ "Number": summary.models, "More": more });
    if let Some((label, settled)) = summary.reasoning() {
        models[label] = json!(settled);
    }
    if let Some(counts) = summary.consequences() {
        models["Consequences"] = bounds(counts);
    }
    if let (Some(proven), Some(cost)) = (summary.optimum(), summary.best_cost()) {
        models["Optimum"] = json!(proven);
        models["Optimal"] = json!(summary.optimal);
        models["Costs"] = json!(cost);
    }
    models
}

fn search(stats: &SearchStatistics) -> Value {
    json!({
        "Turns": stats.turns,
        "Candidates": stats.candidates,
        "Conflicts": stats.conflicts,
        "Time": seconds(stats.time),
    })
}

fn rule_cost(RuleCost { place, time, rules, atoms, .. }: &RuleCost) -> Value {
    let (place, rule) = (place.to_string(), place.excerpt());
    json!({ "Place": place, "Rule": rule, "Time": seconds(*time), "Rules": rules, "Atoms": atoms })
}

fn statistics(stats: &Statistics) -> Value {
    // JSON has no infinity, and a reader may expect a whole number where one is exact.
    let possible = match stats.possible_blocks {
        count if count < 1e15 => json!(count as u64),
        count => json!(count.min(f64::MAX)),
    };
    json!({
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
        "Restarts": stats.restarts,
        "Native": search(&stats.native),
        "CaDiCaL": search(&stats.sat),
        "Time": {
            "Setup": seconds(stats.setup_time),
            "Search": seconds(stats.search_time),
            "Check": seconds(stats.check_time),
            "Refine": seconds(stats.refine_time),
        },
        // The same figures where readers of clasp's statistics look for them.
        "Core": { "Choices": stats.choices, "Conflicts": stats.conflicts },
        "LP": { "Rules": { "Original": stats.rules }, "Atoms": stats.atoms },
        "Problem": { "Variables": stats.variables, "Constraints": { "Sum": stats.clauses } },
    })
}

fn bounds(bounds: Bounds) -> Value {
    json!({ "True": bounds.certain, "Open": bounds.open })
}

fn seconds(time: Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}
