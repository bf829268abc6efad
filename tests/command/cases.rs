//! The programs in `tests/cases`, on many of which other solvers go wrong.
//!
//! Beside each `NAME.aspif`, `NAME.json` holds its flags and what the definition of answer sets
//! gives: some of `models`, `consequences` and `cost`.

use crate::support::{cases, run, sorted};
use serde_json::{Value, json};
use std::fs;

fn check_all(extra: &[&str]) {
    let paths = sorted(fs::read_dir(cases()).unwrap().map(|entry| entry.unwrap().path()));
    let is_program = |extension: &std::ffi::OsStr| extension == "aspif" || extension == "smodels";
    let programs: Vec<_> = paths.iter().filter(|p| p.extension().is_some_and(is_program)).collect();
    assert!(programs.len() > 30);
    for path in programs {
        let case: Value =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        let args = [&strings(&case["args"]), extra, &["--outf=2"]].concat();
        let found = results(&run(&args, fs::read(path).unwrap()).json());
        for (key, expected) in case.as_object().unwrap().iter().filter(|(key, _)| *key != "args") {
            assert_eq!(&found[key], expected, "the {key} of {path:?} with {args:?}");
        }
    }
}

fn strings(array: &Value) -> Vec<&str> {
    array.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

fn results(report: &Value) -> Value {
    let last_call = report["Call"].as_array().unwrap().last().unwrap();
    let mut witnesses = last_call["Witnesses"].as_array().map_or(&[][..], Vec::as_slice);
    if let Some(optimal) = report["Models"]["Optimal"].as_u64() {
        witnesses = &witnesses[witnesses.len() - optimal as usize..];
    }
    let values: Vec<_> = witnesses.iter().map(|w| sorted(strings(&w["Value"]))).collect();
    let cost = witnesses.last().map(|witness| &witness["Costs"]);
    json!({ "consequences": values.last(), "models": sorted(&values), "cost": cost })
}

#[test]
fn every_strategy_follows_the_definition() {
    for strategy in ["auto", "native", "blocks", "nogoods", "eager"] {
        check_all(&["--strategy", strategy]);
    }
}

#[test]
fn two_threads_follow_the_definition() {
    check_all(&["-t2", "--verify"]);
}
