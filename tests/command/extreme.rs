//! Bad input gets its line and cause, and extreme input is solved.

use crate::support::{Folder, Run, feed, lazyasp};
use std::process::{Command, Stdio};

/// Runs the command with 2 GB of address space, where the system can enforce that.
fn run(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    if !cfg!(target_os = "linux") {
        return feed(&mut lazyasp(args), input);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v 2000000 && exec "$0" "$@""#, env!("CARGO_BIN_EXE_lazyasp")]);
    feed(
        shell.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()),
        input,
    )
}

fn aspif(statements: &str) -> String {
    format!("asp 1 0 0\n{statements}\n0\n")
}

fn numbers(count: usize, each: impl Fn(usize) -> String) -> String {
    (1..=count).map(each).collect::<Vec<_>>().join(" ")
}

/// A rule from each atom to the next, and from the last to the first.
fn ring(atoms: usize) -> String {
    (1..=atoms).map(|atom| format!("1 0 1 {} 0 1 {atom}\n", atom % atoms + 1)).collect()
}

#[test]
fn cut_off_input_gets_no_answer() {
    run(&[], "asp 1 0 0\n1 0 1 1 0 0\n1 0 2 2").refuses("stdin: line 3");
    run(&[], "asp 1 0 0\n1 0 1 1 0 0\n").refuses("stdin: line ");
    run(&[], "1 2 0 0\n0\n2 a\n").refuses("stdin: line ");
    run(&[], "a.\nb :- a,").refuses("stdin: line 2");
}

#[test]
fn bad_numbers_and_junk_are_refused() {
    for statement in [
        "1 0 2000000000 1",
        "1 0 1 1 1 1 2000000000 1 1",
        "4 2000000000 a 0",
        "1 0 1 0 0 0",
        "1 0 0 0 1 -2147483648",
        "1 0 1 99999999999999999999 0 0",
    ] {
        run(&[], aspif(statement)).refuses("stdin: line ");
    }
    run(&[], aspif("9 5 0 1 0")).refuses("theory");
    run(&[], (0..=255u8).cycle().step_by(7).take(4000).collect::<Vec<_>>()).refuses("stdin");
    run(&[], "a.\nb.\0").refuses("stdin: line 2: a NUL byte");
    if cfg!(unix) {
        run(&["/dev/zero"], "").refuses("line 1: a NUL byte");
    }
}

#[test]
fn endless_grounding_is_stopped_at_its_rule() {
    for rule in ["p(X+1) :- p(X).", "p(f(X,X)) :- p(X)."] {
        let report = run(&["--time-limit=1", "--stats"], format!("p(0).\n{rule}"));
        let place = format!("stdin:2:1-{}: {rule}", rule.len() + 1);
        report.exits(1).says(&format!("time limit while grounding {place}")).prints(&place);
    }
}

#[test]
fn long_bodies_and_pools_and_many_facts_are_ground() {
    let atoms = numbers(10_000, |n| format!(", p(X+{n})"));
    for text in [
        format!("{{ p(0..10000) }}. ok :- X = 0, p(X) {atoms}. :- not ok."),
        format!("p(0..10000). ok :- p(X) {atoms}. p(X+1) :- ok, p(X), X < 10002."),
        format!("p(0 {}). ok :- p(100000).", numbers(100_000, |n| format!(";{n}"))),
        format!("ok :- X = (0 {}), X > 99999.", numbers(100_000, |n| format!(";{n}"))),
        format!(
            "ok :- p(X,X+1), X > 999999. {}",
            numbers(1_000_000, |n| format!("p({n},{}).", n + 1))
        ),
        format!(
            "ok :- p(X), X < 1. p(100000). {}",
            numbers(100_000, |n| format!("p({}) :- p({n}).", n - 1))
        ),
    ] {
        assert_eq!(run(&[], text + "#show ok/0.").answers(), ["ok"]);
    }
}

#[test]
fn a_huge_atom_number_is_solved() {
    let program = aspif("1 0 1 2000000000 0 0\n4 1 a 1 2000000000");
    assert_eq!(run(&["0"], program).answers(), ["a"]);
}

#[test]
fn a_long_loop_is_solved() {
    let program = format!("{}1 1 1 1000001 0 0\n1 0 1 1 0 1 1000001\n4 1 a 1 777", ring(1_000_000));
    assert_eq!(run(&["0"], aspif(&program)).answers(), ["", "a"]);
}

#[test]
fn a_wide_head_is_solved() {
    let head = format!("1 0 20000 {} 0 0\n4 1 a 1 777", numbers(20_000, |atom| atom.to_string()));
    run(&[], aspif(&head)).exits(10);
    assert_eq!(run(&["0"], aspif(&(ring(20_000) + &head))).answers(), ["a"]);
}

#[test]
fn a_wide_weight_body_is_solved() {
    let choice = format!("1 1 100000 {} 0 0", numbers(100_000, |atom| atom.to_string()));
    let terms = numbers(100_000, |atom| format!("{atom} {}", atom % 7 + 1));
    let program =
        format!("{choice}\n1 0 1 100001 1 200000 100000 {terms}\n6 1 100001\n4 1 a 1 100001");
    assert_eq!(run(&["--verify"], aspif(&program)).exits(10).answers(), ["a"]);
}

#[test]
fn deep_nesting_needs_no_stack() {
    let term = format!("{}a{}", "f(".repeat(200_000), ")".repeat(200_000));
    assert!(run(&[], format!("{term}.")).answers() == [term]);
    let formula = format!("{}a{}", "!(b & ".repeat(200_000), ")".repeat(200_000));
    let file = format!("@{}", Folder::new("deep").file("formula", formula));
    run(&["query", "--skeptical", "--formula", &file], "{ a ; b }. :- b, not a.").exits(0);
    run(&["query", "--skeptical", "--formula", &file], "{ a ; b }.")
        .exits(1)
        .prints("example: b\n");
}

#[test]
fn too_large_an_eager_formula_is_refused() {
    let pairs: String =
        (0..60).map(|i| format!("x{i} ; y{i}. x{i} :- w. y{i} :- w. w :- x{i}, y{i}.\n")).collect();
    run(&["--strategy=eager"], &pairs).refuses("60");
    assert_eq!(run(&["translate", "--brave", "w"], &pairs).exits(65).says("60").stdout, "");
}
