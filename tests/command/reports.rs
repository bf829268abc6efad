//! What each mode prints, and its exit code.

use crate::support::{COSTS, PAPER, run, sorted};
use serde_json::json;

#[test]
fn text_has_clasps_layout() {
    let report = run(&["0"], "a.");
    let summary = ["SATISFIABLE", "", "Models       : 1", "Calls        : 1"];
    let start = ["Reading from stdin", "Solving...", "Answer: 1", "a"];
    assert_eq!(report.exits(30).steady_lines(), [start, summary].concat());
    assert_eq!(report.stderr, "");
    assert_eq!(run(&["0", "-V0"], "a.").stdout, "a\nSATISFIABLE\n");
    assert_eq!(run(&["0", "-V0"], ":- a.").stdout, "\nSATISFIABLE\n");
    assert_eq!(run(&["--outf=3"], "a. :- a.").exits(20).stdout, "");
}

#[test]
fn the_number_of_answer_sets_is_limited() {
    assert_eq!(run(&["0"], PAPER).exits(30).answers(), ["a c g", "b c g"]);
    for (args, count) in [(&[][..], 1), (&["3"], 3), (&["-n2"], 2), (&["-n", "-1"], 1)] {
        let report = run(args, "{a;b;c}.");
        report.exits(10).prints(&format!("Models       : {count}+\n"));
        assert_eq!(report.answers().len(), count);
    }
    run(&[], "a :- not a.").exits(20).prints("UNSATISFIABLE\n\nModels       : 0\n");
}

#[test]
fn quiet_levels_choose_what_is_printed() {
    assert!(run(&["0", "-q"], PAPER).exits(30).prints("Models       : 2\n").printed().is_empty());
    assert_eq!(run(&["0", "-q1"], PAPER).prints("Answer: 2\n").printed().len(), 1);
    assert_eq!(run(&["-q2,1", "-V0"], COSTS).stdout, "Optimization: 1\nOPTIMUM FOUND\n");
    assert!(!run(&["--quiet=0,2"], COSTS).prints("Answer: 1").stdout.contains("Optimization:"));
    assert!(run(&["-q", "--outf=2"], PAPER).json()["Call"][0].get("Witnesses").is_none());
}

#[test]
fn optimisation_descends_strictly() {
    let report = run(&[], COSTS);
    report.exits(30).prints("OPTIMUM FOUND\n").prints("  Optimum    : yes\nOptimization : 1\n");
    let costs = report.stdout.lines().filter_map(|line| line.strip_prefix("Optimization: "));
    let costs: Vec<i64> = costs.map(|cost| cost.parse().unwrap()).collect();
    assert!(costs.is_sorted_by(|a, b| a > b) && costs.last() == Some(&1), "{costs:?}");

    run(&["1"], COSTS).exits(10).says("Warn").prints("  Optimum    : unknown\n");
    run(&["--opt-mode=opt,1"], COSTS).exits(30).prints("Models       : 1\n");
    run(&["--opt-mode=opt,0"], COSTS).exits(20);
}

#[test]
fn the_other_optimisation_modes_enumerate() {
    let optimal = run(&["--opt-mode=optN", "-q1"], COSTS);
    assert_eq!(optimal.exits(30).prints("Answer: 1\n").answers(), ["a", "b"]);
    optimal.prints("  Optimal    : 2\n");
    run(&["--opt-mode=optN", "1"], COSTS).exits(10).prints("OPTIMUM FOUND\n");
    assert_eq!(run(&["--opt-mode=enum,2", "0"], COSTS).answers(), ["a", "a b", "b", "c"]);
    let ignored = run(&["--opt-mode=ignore", "0"], COSTS);
    assert_eq!(ignored.exits(30).answers().len(), 5);
    assert!(!ignored.stdout.to_lowercase().contains("optim"));
}

#[test]
fn consequences_end_with_the_result() {
    let brave = run(&["-e", "brave"], PAPER);
    assert_eq!(brave.exits(30).printed().last().unwrap(), "a b c g");
    brave.prints("  Brave      : yes\nConsequences : 4\n");
    for mode in ["--enum-mode=cautious", "--enum-mode=query"] {
        assert_eq!(run(&[mode, "-q1"], PAPER).prints("Consequences: [2;2]\n").answers(), ["c g"]);
    }
    run(&["-e", "brave", "1"], PAPER).exits(10).prints("  Brave      : unknown\n");
    assert!(!run(&["-e", "cautious"], "a. :- a.").exits(20).stdout.contains("Consequences"));
}

#[test]
fn consequences_respect_costs() {
    for (mode, result) in [("opt", "a b"), ("optN", "a b"), ("enum,2", "a b c")] {
        assert_eq!(run(&["-ebrave", "-q1", "--opt-mode", mode], COSTS).answers(), [result]);
    }
}

#[test]
fn projection_takes_its_atoms_from_statements_or_names() {
    let shown = "asp 1 0 0\n1 1 4 1 2 3 4 0 0\n4 1 a 1 1\n4 1 b 1 2\n4 2 _c 1 3\n";
    let count = |flag, rest| run(&[flag, "0"], format!("{shown}{rest}0\n")).answers().len();
    assert_eq!(count("--project=no", "3 1 4\n"), 16);
    assert_eq!(count("--project", "3 1 4\n"), 2);
    assert_eq!(count("--project=show,3", "3 1 4\n"), 4);
    assert_eq!(count("--project", ""), 4);
    assert_eq!(count("--project=project", ""), 1);
}

#[test]
fn subset_minimal_and_maximal_answer_sets() {
    let text = "{ ab(1) ; ab(f(1,2)) ; x }.  :- not ab(1), not ab(f(1,2)).";
    assert_eq!(run(&["--minimal", "0"], text).exits(30).answers(), ["ab(1)", "ab(f(1,2))"]);
    assert_eq!(run(&["--maximal", "0"], text).answers(), ["ab(1) ab(f(1,2)) x"]);
    let over_ab = ["ab(1)", "ab(1) x", "ab(f(1,2))", "ab(f(1,2)) x"];
    assert_eq!(run(&["--minimal=ab/1", "0"], text).answers(), over_ab);
    assert_eq!(run(&["--minimal=ab/1", "--project", "0"], text).answers().len(), 2);
    assert_eq!(run(&["--minimal=x, ab(1)", "0"], text).answers(), ["ab(f(1,2))"]);
    run(&["--minimal=ab/2"], text).refuses("ab/2");
    assert_eq!(run(&["--maximal", "0", "-q1"], COSTS).answers(), ["a", "b"]);
}

#[test]
fn competition_format_prints_the_last_model_only() {
    let optimum = run(&["--outf=1"], "a ; b.  c.  :~ a. [2]  :~ b. [1]");
    let lines: Vec<&str> = optimum.stdout.lines().filter(|line| !line.starts_with('%')).collect();
    assert_eq!([lines[0], lines[2], lines[3]], ["ANSWER", "COST 1", "OPTIMUM"]);
    assert_eq!((lines.len(), sorted(lines[1].split(' '))), (4, vec!["b.", "c."]));
    assert_eq!(run(&["--outf=1", "-V0"], "a. :- a.").stdout, "INCONSISTENT\n");
}

#[test]
fn names_can_be_wrapped_and_separated() {
    let report = run(&["-V0", "--out-atomf=holds(%s).", "--out-ifs=\\n"], "a. b.");
    assert_eq!(sorted(report.stdout.lines()), ["SATISFIABLE", "holds(a).", "holds(b)."]);
}

#[test]
fn formats_have_escapes() {
    let first_line = |flag| run(&["-V0", flag], "a. #show a/0. #show a.").stdout;
    assert_eq!(first_line("--out-atomf=%%0<%0>%%s"), "%0<a>%s\nSATISFIABLE\n");
    run(&["--out-ifs=\\\\n"], "a. b.").prints("a\\nb\n");
    run(&["--out-ifs=\\n"], ":~. [1@1] :~. [2@2]").prints("Optimization: 2\nOptimization: 1\n");
}

#[test]
fn auxiliary_names_can_be_hidden() {
    assert_eq!(run(&["--out-hide-aux", "0"], "{ _a }. b.").answers(), ["b", "b"]);
    let brave = run(&["--out-hide-aux", "-ebrave", "-q1"], "{ _a; b }.");
    assert_eq!(brave.prints("Consequences: [1;1]\n").prints("Consequences : 1\n").answers(), ["b"]);
}

#[test]
fn statistics_stand_where_clasp_has_them() {
    let text = "{ a; b; c }. :- a, b.";
    let report = run(&["--outf=2", "--stats", "-t2"], text).json();
    let stats = &report["Stats"];
    assert!(stats["Core"]["Choices"].is_u64() && report["Winner"].as_u64() < Some(2), "{report}");
    assert_eq!((&report["Threads"], &stats["LP"]["Atoms"]), (&json!(2), &stats["Atoms"]));
    run(&["--stats", "--strategy=native"], "{ a; b }.").prints("\nChoices      : 2\n");
    run(&["-t2"], text).prints("\nThreads      : 2        (Winner: ");
}

#[test]
fn json_holds_any_name_and_the_statistics() {
    let name = "\"\\\t\u{1}é 1";
    let aspif = format!("asp 1 0 0\n4 {} {name} 0\n0\n", name.len());
    let report = run(&["--outf=2", "0"], aspif).json();
    assert_eq!(report["Call"], json!([{ "Witnesses": [{ "Value": [name] }] }]));
    assert_eq!(report["Models"], json!({ "Number": 1, "More": "no" }));
    assert_eq!((&report["Result"], &report["Input"]), (&json!("SATISFIABLE"), &json!(["stdin"])));

    let saturated = "x ; y.  w :- x, y.  x :- w.  y :- w.  :- not w.";
    let report = run(&["--outf=2", "--stats", "--strategy=blocks"], saturated).json();
    let stats = &report["Stats"];
    assert_eq!((&stats["Backdoor"], &stats["PossibleBlocks"]), (&json!(1), &json!(2)));
    assert!((1..=2).contains(&stats["Blocks"].as_u64().unwrap()), "{stats}");
    run(&["--stats"], saturated).prints(" of 2 possible\n");
}

#[test]
fn each_step_is_solved_and_the_last_decides() {
    let steps = "asp 1 0 0 incremental\n1 1 1 1 0 0\n4 1 a 1 1\n0\n6 1 1\n0\n";
    let report = run(&["0"], steps);
    assert_eq!(report.exits(30).prints("Models       : 3\nCalls        : 2\n").printed()[2], "a");
    assert_eq!(report.stdout.matches("Answer: 1\n").count(), 2);

    let report = run(&["0", "--outf=2"], format!("{steps}1 0 0 0 0\n0\n"));
    assert_eq!(report.exits(20).json()["Call"].as_array().unwrap().len(), 3);

    let report = run(&["0", "--outf=2"], format!("{steps}1 0 1"));
    assert_eq!(report.exits(65).says("line 7").json()["Result"], "UNKNOWN");
}
