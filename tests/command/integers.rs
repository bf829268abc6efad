//! Programs for clingo-dl and clingcon: their reports, flags and refusals.

use crate::support::{Run, run};
use serde_json::json;

const DIFFERENCES: &str = "a.  &diff { y } >= 0.  &diff { x - y } >= 3.";
const SUMS: &str =
    "a.  &dom { 3 } = x.  &dom { 0 } = (y,1).  &dom { 1 } = hidden.  &show { x; (y,1) }.";
const OBJECTIVE: &str = "&dom { 1..9 } = x.  &maximize { x; 3 }.";

/// The last model and the verdict.
fn last(flags: &[&str], text: &str) -> Run {
    run(&[&["-V0", "--quiet=1", "--verify"], flags].concat(), text)
}

#[test]
fn values_are_printed_as_the_tool_of_the_language_does() {
    for (text, report, value) in [
        (DIFFERENCES, "a dl(x,3) dl(y,0)\n", json!(["a", "dl(x,3)", "dl(y,0)"])),
        (SUMS, "a\nAssignment:\nx=3 (y,1)=0\n", json!(["a", "__csp(x,3)", "__csp((y,1),0)"])),
        ("&sum { x } = 1 :- #false.", "\nAssignment:\n\n", json!([])),
    ] {
        let ran = last(&["0"], text);
        assert_eq!(ran.exits(30).stdout, format!("{report}SATISFIABLE\n"));
        assert_eq!(ran.stderr, "");
        assert_eq!(last(&["--outf=2"], text).json()["Call"][0]["Witnesses"][0]["Value"], value);
    }
    last(&[], "&diff { x - y } < 0.  &diff { y - x } < 0.").exits(20);
    let real = last(&["--rdl"], r#"&diff { x } = "-0.5".  &diff { y - x } = 2."#);
    real.prints("dl(x,\"-0.500000\") dl(y,\"1.500000\")\n");
}

#[test]
fn an_optimum_is_called_one() {
    let with_atoms = format!("{OBJECTIVE}  #minimize {{ 2@1 }}.");
    for (flags, text, costs) in [
        (&[][..], OBJECTIVE, "Cost: -12"),
        (&["--translate-opt=max"], OBJECTIVE, "Optimization: -12"),
        (&[], &with_atoms, "Cost: -12\nOptimization: 2 -12"),
    ] {
        let report = format!("\nAssignment:\nx=9\n{costs}\nOPTIMUM FOUND\n");
        assert_eq!(last(flags, text).exits(30).stdout, report);
    }
    let report = last(&["--outf=2"], OBJECTIVE).json();
    let witness = json!({ "Value": ["__csp(x,9)", "__csp_cost(\"-12\")"], "Costs": [-12] });
    assert_eq!(report["Call"][0]["Witnesses"][0], witness);
    assert_eq!(report["Result"], "OPTIMUM FOUND");
}

#[test]
fn the_job_shop_has_its_shortest_schedule() {
    let ran =
        last(&["--minimize-variable=makespan", "-n1"], include_str!("../../examples/job_shop.lp"));
    ran.exits(30).prints("dl(makespan,160)").prints("Optimization: 160\nOPTIMUM FOUND\n");
}

#[test]
fn incmode_adds_constraints_step_by_step() {
    let text = "#include <incmode>.  &dom { 0 } = at(0).  &show { at/1 }.  #show.
        #program step(t).  &dom { 0..99 } = at(t).  &sum { at(t) - at(t-1) } <= 2.
        #program check(t).  :- query(t), &sum { at(t) } < 4.";
    run(&[], text).prints("at(0)=0 at(1)=2 at(2)=4\n").prints("Calls        : 3");
}

#[test]
fn the_flags_of_both_tools_are_taken() {
    let flags = "--propagate=zero,1 --propagate-root 3 --add-mutexes=2 --sort-edges=no \
        --no-shift-constraints --minimize-factor=1.5 --translate-clauses=0,0 --literals-only \
        --sign-value=+ --split-all=yes --check-state --min-int=-5 --max-int=5";
    let flags = Vec::from_iter(flags.split(' '));
    last(&flags, DIFFERENCES).prints("dl(x,3)");
    last(&flags, "&maximize { x }.").prints("x=5\n");
    for (flags, cause) in [
        (&["--min-int=3", "--max-int=2"][..], "above the 2 of --max-int"),
        (&["--max-int=4000000000"], "32-bit"),
        (&["--minimize-variable=X"], "the name of a variable"),
        (&["--minimize-variable=x,y"], "the name of a variable"),
        (&["--minimize-variable=x", "--rdl"], "cannot be combined"),
    ] {
        run(flags, DIFFERENCES).exits(1).says(cause);
    }
    run(&["--minimize-variable=z"], DIFFERENCES).refuses("has no variable z");
}

#[test]
fn the_ground_program_is_solved_alike() {
    for (text, mode) in [DIFFERENCES, SUMS, OBJECTIVE]
        .into_iter()
        .flat_map(|text| ["--mode=gringo", "--text"].map(|mode| (text, mode)))
    {
        let again = last(&[], &run(&[mode], text).exits(0).stdout);
        assert_eq!((again.stdout, again.stderr), (last(&[], text).stdout, String::new()));
    }
}

#[test]
fn what_cannot_honour_integers_says_so() {
    for command in [&["analyze"][..], &["check", "--model=a"], &["query", "--brave=a"]] {
        run(command, DIFFERENCES).refuses("does not support constraints on integers");
    }
    run(&[], "{ a }.\n&sum { x : a } = 1.").says(":2:1-19: error: `x` has a condition").exits(65);
    let own = "#theory t { e { }; &own/0 : e, head }.  &own { }.";
    run(&[], format!("{own} {DIFFERENCES}")).says("nothing checks").prints("dl(x,3)");
}
