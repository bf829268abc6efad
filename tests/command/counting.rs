//! `count` and `sample`.

use crate::support::{run, sorted};
use serde_json::json;

const CHAIN: &str = "#const n = 3.  { on(1..n) }.  :- on(X), on(X+1).";

/// Nothing splits, and there are far too many answer sets.
const ENDLESS: &str = "1 { q(R,1..20) } 1 :- R = 1..20.  :- C = 1..20, 2 { q(R,C) }.
    :- D = 2..40, 2 { q(R,D-R) }.  :- D = -19..19, 2 { q(R,R+D) }.";

fn printed(arguments: &[&str], text: &str) -> String {
    run(arguments, text).exits(0).stdout.clone()
}

#[test]
fn count_prints_the_number_last() {
    assert_eq!(printed(&["count", "-c", "n=100"], CHAIN), "927372692193078999176\n");
    assert_eq!(printed(&["count"], "a :- not a."), "0\n");
    assert_eq!(printed(&["count", "--marginals"], CHAIN), "on(1) 2\non(2) 1\non(3) 2\n5\n");
    let report = run(&["count", "--marginals", "--json", "-c", "n=1"], CHAIN).json();
    assert_eq!(report, json!({ "count": "2", "marginals": [{ "name": "on(1)", "count": "1" }] }));
}

#[test]
fn count_projects_and_optimises() {
    let text = "{ p(1..70) ; q(1..2) }.  #minimize { X : q(X) }.  #show p/1.  #project q/1.";
    let counts = [&[][..], &["--optimal"], &["--project"], &["--project=show"]];
    let counts = counts.map(|flags| printed(&[&["count"], flags].concat(), text));
    assert_eq!(counts, [72, 70, 2, 70].map(|power| format!("{}\n", 1u128 << power)));
}

#[test]
fn count_enumerates_integers() {
    let text = "{ a }.  &dom { 1..4 } = x.  &dom { 1..4 } = y.  &sum { x ; y } <= 3 :- a.";
    run(&["0", "-q"], text).prints("Models       : 19\n");
    assert_eq!(printed(&["count"], text), "19\n");
    assert_eq!(printed(&["count", "--marginals"], text), "a 3\n19\n");
    assert_eq!(printed(&["sample"], "a.  &dom { 1..4 } = x.  &sum { x } >= 4."), "a x=4\n");
}

#[test]
fn sample_repeats_itself_for_a_seed() {
    let draw = |seed| printed(&["sample", "-n", "5", "--seed", seed, "-c", "n=90"], CHAIN);
    assert_eq!(draw("3").lines().count(), 5);
    assert_eq!(draw("3"), draw("3"));
    assert_ne!(draw("3"), draw("4"));
    let mut lines =
        sorted(printed(&["sample", "-n40", "--json"], "a ; b.").lines().map(String::from));
    lines.dedup();
    assert_eq!(lines, ["[\"a\"]", "[\"b\"]"]);
    assert_eq!(run(&["sample"], "a :- not a.").exits(1).says("no answer set").stdout, "");
}

#[test]
fn a_stop_prints_no_count() {
    for subcommand in ["count", "sample"] {
        let stopped = run(&[subcommand, "--time-limit", "0.2", "--json"], ENDLESS);
        assert_eq!(stopped.exits(3).says("stopped by the time limit").stdout, "");
    }
}
