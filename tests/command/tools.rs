//! The subcommands, mostly on the paper's running example.

use crate::support::{Folder, PAPER, gzip, pigeons, run, sorted, utf16};
use serde_json::json;

/// For all x1 there is an x2 that differs from it.
const TRUE_QBF: &str = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n";

#[test]
fn analyze_finds_the_papers_backdoor() {
    let report = run(&["analyze", "--json"], PAPER).exits(0).json();
    let backdoor = &report["backdoor"];
    assert_eq!((&backdoor["size"], &backdoor["proven"]), (&json!(3), &json!(true)));
    let atoms = backdoor["atoms"].as_array().unwrap();
    for head in [["a", "c"], ["b", "c"], ["h", "i"], ["a", "b"]] {
        assert!(atoms.iter().any(|atom| head.contains(&atom.as_str().unwrap())), "{atoms:?}");
    }
    assert_eq!((&report["atoms"], &report["rules"]), (&json!(7), &json!(8)));
    assert!(["normal", "tight", "head_cycle_free"].iter().all(|class| report[class] == false));
    run(&["analyse"], PAPER).prints("Backdoor         : 3 (42.9% of the atoms), proven smallest\n");
}

#[test]
fn analyze_gives_the_backdoor_of_each_component() {
    let text = "x ; y.  w :- x, y.  x :- w.  y :- w.  p ; q.";
    let report = run(&["analyze", "--json"], text).json();
    assert_eq!(report["backdoor"]["size"], 2);
    assert_eq!(report["solver_backdoor"]["size"], 1);
    let component = &report["solver_backdoor"]["components"][0];
    assert!(["x", "y"].contains(&component["backdoor"][0].as_str().unwrap()), "{component}");
}

#[test]
fn analyze_decides_a_size_and_draws() {
    run(&["analyze", "--max-size", "3"], PAPER).exits(0).prints("At most 3      : yes");
    let too_small = run(&["analyze", "--max-size=2", "--json"], PAPER);
    assert_eq!(too_small.exits(1).json()["max_size"]["exists"], false);
    assert_eq!(run(&["analyze", "--dot"], PAPER).exits(0).stdout.matches(" -- ").count(), 4);
}

#[test]
fn analyze_has_bounds_when_time_is_up() {
    let report = run(&["analyze", "--json", "--time-limit=0.000001"], PAPER).exits(0).json();
    let bounds = ["lower_bound", "size"].map(|key| report["backdoor"][key].as_u64().unwrap());
    assert!(bounds[0] <= 3 && 3 <= bounds[1], "{bounds:?}");
}

#[test]
fn check_explains_itself_in_the_users_names() {
    let check = |model| run(&["check", "--model", model], PAPER);
    check("b c g").exits(0).prints("yes\n");
    check("{a, c, g}").exits(0);
    check("a b c g").exits(1).prints("no\n").prints("smaller model: {");
    check("c g").exits(1).prints("violates the rule: a ; b.\n");
    check("b c z").exits(1).prints("has no atom z");
    run(&["check", "--model", ""], "a :- b.").exits(0);
    run(&["check", "--model", "-a"], "-a.").exits(0);
}

#[test]
fn a_model_may_come_from_a_file() {
    let folder = Folder::new("model");
    let (program, model) = (folder.file("p.lp", PAPER), folder.file("m", utf16("b\r\nc g\r\n")));
    run(&["check", "--model", &format!("@{model}")], PAPER).exits(0);
    run(&["check", &program, "--model", "@-"], "c g\n").exits(1).prints("rule: a ; b.");
    run(&["check", "--model", "@-"], PAPER).exits(128).says("empty");
    run(&["check", "--model", "@no-such-file"], PAPER).exits(128).says("no-such-file");
}

#[test]
fn check_searches_over_hidden_atoms() {
    let text =
        "h ; k.  a :- h.  b :- h.  c :- k.  {d}.  #show a/0. #show b/0. #show c/0. #show d/0.";
    let check = |model| run(&["check", "--model", model], text);
    check("a b d").exits(0);
    check("c").exits(0);
    check("a b h").exits(1).prints("hides h");
    let both = check("a b c");
    both.exits(1).prints("No answer set shows ").prints(" and c.\n").prints("only a part");
    check("a d").exits(1).prints("Every answer set ").prints("shows b");
    run(&["check", "--model", ""], "h :- not h. #show.").exits(1).prints("has no answer set");

    let facts = "asp 1 0 0\n1 0 1 1 0 0\n4 1 f 0\n0\n";
    run(&["check", "--model", "f"], facts).exits(0);
    run(&["check", "--model", ""], facts).exits(1).prints("Every answer set shows f.\n");
}

#[test]
fn check_names_a_rule_or_smaller_model_even_beside_hidden_atoms() {
    let text = "{ h ; a ; b }.  :- a, b.  #show a/0.  #show b/0.";
    run(&["check", "--model", "a b"], text).exits(1).prints("violates the rule: :- a, b.\n");
    let grounded =
        "asp 1 0 0\n1 0 1 1 0 0\n1 0 1 2 0 1 3\n1 0 1 3 0 1 2\n4 1 f 0\n4 1 a 1 2\n4 1 b 1 3\n0\n";
    run(&["check", "--model", "f a b"], grounded).exits(1).prints("model: {f}\nUnfounded: a b\n");
}

/// Every set of the shown names, against the answers that the solver prints.
#[test]
fn check_agrees_with_enumeration() {
    let rules = "a ; h.  b :- h, not c.  { c } :- a.  h :- b.  f.  a :- 2 { c ; f }.";
    for shows in
        ["#show a/0. #show b/0. #show c/0.", "#show. #show a : h. #show b : not c. #show c : f."]
    {
        let text = format!("{rules} {shows}");
        let answers = run(&["0", "--verify"], &text).answers();
        for model in ["", "a", "b", "c", "a b", "a c", "b c", "a b c"] {
            let code = if answers.contains(&model.into()) { 0 } else { 1 };
            run(&["check", "--model", model], &text).exits(code);
        }
    }
}

#[test]
fn check_does_not_search_when_it_has_all_the_atoms() {
    run(&["check", "--model", "hard"], pigeons() + "hard.").exits(1).prints("violates the rule");
}

#[test]
fn query_gives_a_witness_or_counterexample() {
    let query = |args: &[&str]| run(&[&["query"], args].concat(), PAPER);
    let example = |output: &str, start| {
        sorted(output.strip_prefix(start).unwrap().split_whitespace()).join(" ")
    };
    assert_eq!(example(&query(&["--brave", "b"]).exits(0).stdout, "yes\nWitness:"), "b c g");
    assert_eq!(
        example(&query(&["--skeptical", "b"]).exits(1).stdout, "no\nCounterexample:"),
        "a c g"
    );
    query(&["--brave", "h"]).exits(1).prints("holds in none");
    query(&["--skeptical", "g"]).exits(0).prints("holds in all");
    query(&["--skeptical", "--formula", "a <-> not b"]).exits(0);
    query(&["--formula", "a & b"]).exits(1);
    query(&["--brave", "z"]).exits(65).says("no atom `z` (a grounder drops");
    query(&["--formula", "a &"]).exits(65).says("the query");
    query(&["--brave", "a(X)"]).exits(65).says("`X`").says("never grounded");

    run(&["query", "--skeptical", "a"], "a :- not a.").exits(0).prints("only holds because");
    run(&["query", "--brave", "a"], "a :- not a.").exits(1).prints("no answer set");
    run(&["query", "--brave", "-a"], "-a ; b.").exits(0);
    let file = Folder::new("query").file("paper.lp", PAPER);
    run(&["query", "--formula", "a | b", "--skeptical", &file], "").exits(0);
}

#[test]
fn translate_writes_dimacs_with_a_true_header() {
    let report = run(&["translate", "--brave", "b"], PAPER);
    let mut lines = report.exits(0).stdout.lines().filter(|line| !line.starts_with('c'));
    let header: Vec<&str> = lines.next().unwrap().split(' ').collect();
    let literals = lines.flat_map(str::split_whitespace).map(|word| word.parse::<i64>().unwrap());
    assert_eq!(header[..2], ["p", "cnf"]);
    assert!(literals.clone().all(|literal| literal.abs() <= header[2].parse().unwrap()));
    assert_eq!(literals.filter(|&literal| literal == 0).count().to_string(), header[3]);
}

#[test]
fn qbf_reports_as_qbf_solvers_do() {
    assert_eq!(run(&["qbf"], gzip(TRUE_QBF.as_bytes())).exits(10).stdout, "s cnf 1 2 2\n");
    let refuted = run(&["qbf"], "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n");
    assert_eq!(refuted.exits(20).stdout, "s cnf 0 2 2\nV -1 0\n");
    let witnessed = run(&["qbf"], "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n1 -2 0\n");
    assert_eq!(witnessed.exits(10).stdout, "s cnf 1 2 2\nV 1 0\n");
    run(&["qbf"], "p cnf 3 1\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n").refuses("two");
    run(&[], format!("c By A. N. Other\n{TRUE_QBF}")).refuses("use `lazyasp qbf`");
    // An answer set would be a counterexample.
    run(&[], &run(&["qbf", "--emit"], TRUE_QBF).exits(0).stdout).exits(20);
}
