//! clasp's flags: those that are ignored, those that are refused, and how they may be spelled.

use crate::support::{PAPER, run};

#[test]
fn tuning_flags_are_accepted_in_clasps_spellings() {
    for flags in [
        "--eq=0 --sat-prepro --trans-ext=all --opt-strategy=usc,oll --configuration=trendy",
        "--heuristic Domain --seed 1 --sat-prepro=2,20 --no-gamma --no-init-moms --backprop",
        "--heu=vsids --conf=jumpy --opt-strat=bb,1 --no-lookback --restarts=D,100,0.7",
        "-r no -dbasic,50 --save-progress --fast-exit --mode=clasp -e record --no-parse-ext",
        "-t 2,split --time-limit=0 --stats=2,1 -s -V --quiet=0,0,2 -W none",
    ] {
        let args: Vec<&str> = flags.split(' ').chain(["0"]).collect();
        assert_eq!(run(&args, PAPER).exits(30).answers(), ["a c g", "b c g"], "{flags}");
    }
}

#[test]
fn an_optional_value_must_be_attached() {
    for flag in ["--stats", "-q", "--project", "--sat-prepro", "-V"] {
        run(&[flag, "2"], "{a;b}.").exits(10).prints("Models       : 2+\n");
    }
}

#[test]
fn a_value_is_not_taken_for_a_subcommand() {
    for flag in ["-e", "--enum-mode", "--enum"] {
        assert_eq!(run(&[flag, "query", "-q1"], PAPER).exits(30).answers(), ["c g"]);
    }
}

#[test]
fn flags_that_would_change_the_result_are_refused_by_name() {
    for (flag, name) in [
        ("--supp-models", "--supp-models"),
        ("--supp", "--supp-models"),
        ("--no-ufs-check", "--no-ufs-check"),
        ("--compute=1", "--compute"),
        ("--solve-limit=10", "--solve-limit"),
        ("--pre", "--pre"),
        ("--enum-mode=domRec", "domRec"),
    ] {
        let report = run(&[flag], PAPER);
        assert_eq!(report.exits(1).says(&format!("{name} is not supported")).stdout, "");
    }
}

#[test]
fn a_wrong_command_line_says_what_is_wrong() {
    for (args, cause) in [
        (&["--colour"][..], "--colour"),
        (&["--opt=1"], "ambiguous"),
        (&["--eq"], "needs a value"),
        (&["--outf=4"], "--outf"),
        (&["--opt-mode=opt,x"], "'x'"),
        (&["--time-limit=-1"], "seconds"),
        (&["-t0"], "1 to 64"),
        (&["-c", "n="], "NAME=TERM"),
        (&["1", "-n2"], "twice"),
        (&["-t2", "query", "--brave", "a"], "query must come first"),
        (&["--minimal", "-ebrave"], "cannot be combined"),
    ] {
        assert_eq!(run(args, PAPER).exits(1).says(cause).stdout, "");
    }
    run(&["check"], PAPER).exits(2).says("--model");
    run(&["query", "--brave"], PAPER).exits(2).says("need an atom");
}

#[test]
fn help_is_short_and_starts_with_examples() {
    for flag in ["-h", "--help", "--help=3"] {
        let help = run(&[flag], "");
        help.exits(0).prints("Exit codes:").prints("--strategy");
        assert_eq!(help.stdout.lines().nth(2), Some("Examples:"));
        assert!(help.stdout.lines().count() <= 64, "{}", help.stdout);
    }
    run(&["check", "--help"], "").exits(0).prints("--model");
    let version = concat!("lazyasp version ", env!("CARGO_PKG_VERSION"), "\n");
    assert_eq!(run(&["--version"], "").exits(0).stdout, version);
}
