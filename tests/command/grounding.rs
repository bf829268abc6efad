//! The built-in grounder: its modes, its messages, and `#include <incmode>`.

use crate::support::{Folder, feed, gzip, lazyasp, run, utf16};

const STEPS: &str = "#include <incmode>. #show at/1.
    #program step(t). at(t).
    #program check(t). :- query(t), t < 2.";

#[test]
fn the_first_example_is_solved_with_nothing_on_the_path() {
    let mut command = lazyasp(&["examples/sudoku.lp", "examples/puzzle.lp", "0"]);
    let report = feed(command.current_dir(env!("CARGO_MANIFEST_DIR")).env("PATH", ""), "");
    assert_eq!(report.exits(30).answers().len(), 1);
    assert_eq!((report.answers()[0].matches("cell(").count(), &*report.stderr), (81, ""));
}

#[test]
fn the_ground_program_is_written_as_aspif_or_as_text() {
    let text = "n(1..k). { p(X) } :- n(X). :- p(1), not p(2). #show p/1.";
    for mode in ["--mode=gringo", "--text"] {
        let ground = run(&[mode, "-c", "k=2"], text);
        assert_eq!(run(&["0"], &ground.exits(0).stdout).answers(), ["", "p(1) p(2)", "p(2)"]);
    }
    run(&["--text", "-ck=2"], text).prints("n(2).\n").prints(":- p(1), not p(2).\n");
    assert_eq!(run(&["--mode=gringo"], "p(X).").exits(65).stdout, "");
    run(&["--mode=gringo", "--stats"], "{ p(1..2) }.").exits(0).says("stdin:1:1-13: { p(1..2) }.");
}

#[test]
fn errors_of_all_files_start_with_their_place() {
    let folder = Folder::new("places");
    folder.file("one.lp", "a.\nb :- a c.\nd(.");
    folder.file("two.lp", "#include \"absent.lp\".");
    let report = feed(lazyasp(&["one.lp", "two.lp"]).current_dir(&folder.0), "");
    let places: Vec<_> =
        report.stderr.lines().filter_map(|line| Some(line.split_once(": error: ")?.0)).collect();
    assert_eq!(places, ["one.lp:2:8-9", "one.lp:3:3-4", "two.lp:1:1-22"]);
    report.refuses("parsing failed");
    run(&["analyze"], "a b.").exits(65).says("stdin:1:3-4: error: ");
    run(&["-c", "n=1", "-c", "n=2"], "p(n).").refuses("redefinition of constant `n`");
}

#[test]
fn messages_are_switched_and_limited() {
    let count =
        |args: &[&str], text: &str| run(args, text).exits(30).stderr.matches(": info: ").count();
    let text = "a :- b. p(1/0).";
    assert_eq!(count(&[], text), 2);
    assert_eq!(count(&["-W", "none"], text), 0);
    assert_eq!(count(&["-Wno-atom-undefined"], text), 1);
    assert_eq!(count(&["-W", "none", "--warn=operation-undefined"], text), 1);
    assert_eq!(count(&[], &"a :- b.".repeat(30)), 20);
    run(&["-W", "nonsense"], text).exits(1).says("atom-undefined");
}

#[test]
fn included_files_may_be_compressed_or_on_the_search_path() {
    let folder = Folder::new("included");
    folder.file("facts.lp", gzip(&utf16("p(1).\r\np(2).")));
    let report = feed(lazyasp(&[]).env("CLINGOPATH", &folder.0), "#include \"facts.lp\".");
    assert_eq!(report.answers(), ["p(1) p(2)"]);
}

#[test]
fn steps_are_added_until_the_wanted_result() {
    let calls = |args: &[&str]| run(&[args, &["--outf=2"]].concat(), STEPS).json()["Calls"].clone();
    assert_eq!(run(&[], STEPS).answers(), ["at(1) at(2)"]);
    assert_eq!([calls(&[]), calls(&["-cimin=5"]), calls(&["-cimax=2"])], [3, 5, 2]);
    assert_eq!(calls(&["-cistop=\"UNSAT\""]), 1);
    run(&["--single-shot"], STEPS).exits(65).says("--single-shot");
    run(&["--text"], STEPS).refuses("imax");
    let ground = run(&["--mode=gringo", "-cimax=3"], STEPS);
    assert_eq!(
        run(&[], &ground.exits(0).stdout).prints("Calls        : 3").answers(),
        ["at(1) at(2)"]
    );
}

#[test]
fn statistics_list_the_costliest_rule_first() {
    let text = "n(1..300).\npair(X,Y) :- n(X), n(Y).\n{ a }. #show a/0.";
    let costs = &run(&["--stats", "--outf=2"], text).json()["Stats"]["Grounding"];
    assert_eq!(costs.as_array().unwrap().len(), 3);
    let pairs =
        costs.as_array().unwrap().iter().find(|cost| cost["Place"] == "stdin:2:1-25").unwrap();
    assert_eq!([&pairs["Atoms"], &pairs["Rules"]], [90_000, 0]);
    assert!(costs.as_array().unwrap().is_sorted_by_key(|cost| -cost["Time"].as_f64().unwrap()));
}

#[test]
fn very_many_rules_are_only_ground_if_they_need_it() {
    let rules: String = (0..30_000).map(|n| format!("p({}) :- p({n}).\n", n + 1)).collect();
    for (last, is_ground) in [("ok :- p(30000).", false), ("ok :- p(X), X > 29999.", true)] {
        let report = run(&["0", "--stats"], format!("{{ p(0) }}. #show ok/0. {rules}{last}"));
        assert_eq!(report.answers(), ["", "ok"]);
        assert_eq!(report.stdout.contains("Costliest rules"), is_ground);
    }
    run(&[], rules + "a b.").exits(65).says("stdin:30001:3-4: error: syntax error, ");
}

#[test]
fn subcommands_see_hidden_atoms_of_text_with_variables() {
    run(&["query", "--skeptical", "q(2)"], "p(1..2). q(X) :- p(X). #show.").exits(0).prints("yes");
}
