//! Runs that are short of memory.

use crate::support::{Run, feed};
use std::process::{Command, Stdio};

fn run_within(kilobytes: u32, args: &str, input: &str) -> Run {
    let mut shell = Command::new("sh");
    let line = format!("ulimit -v {kilobytes} && exec \"$0\" {args}");
    shell.args(["-c", &line, env!("CARGO_BIN_EXE_lazyasp")]);
    feed(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), input)
}

#[test]
fn the_answers_so_far_are_reported_whole() {
    let text = "#include <incmode>. first. #show first/0. #program step(t). p(1..1000000000).";
    let report = run_within(150_000, "-c imin=2", text);
    assert_eq!(report.exits(33).says("out of memory").answers(), ["first"]);
    report.prints("INTERRUPTED  : 1\nModels       : 1+\n");
    let report = run_within(150_000, "-c imin=2 --outf=2", text);
    assert_eq!(report.exits(33).json()["Models"]["Number"], 1);
    run_within(150_000, "query --brave a", "{a}. p(1..1000000000).").exits(33).says("memory");
}

/// These limits are met before the command's threads start, while they do, or soon after.
#[test]
fn a_run_that_is_short_of_memory_from_the_start_has_a_report() {
    for limit in (28_000..=52_000).step_by(1_000) {
        let report = run_within(limit, "", "p(1..1000000000).");
        report.exits(33).says("out of memory").prints("\nModels ");
    }
}

/// Some of these limits are met in Rust, and the others inside the SAT instance.
#[test]
fn no_limit_makes_the_search_abort() {
    let text = "{ p(1..300) }.  :- p(X), p(Y), X < Y, not p((X*Y)\\300+1), not p((X+Y)\\300+1).
        { q(1..60000) }.  :- q(X), q(X+1), not q(X+2).";
    let codes = (40_000..=130_000).step_by(15_000).map(|limit| {
        let report = run_within(limit, "-q --strategy=nogoods", text);
        report.prints("\nModels ");
        report.code
    });
    let mut codes: Vec<i32> = codes.collect();
    codes.dedup();
    assert_eq!(codes, [33, 10]);
}
