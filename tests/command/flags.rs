//! clasp's flags: those that are ignored, those that are refused, and how they may be spelled.

use crate::support::{COSTS, Folder, PAPER, run};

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
        ("--pre", "--pre"),
        ("--parse-ext=yes", "--parse-ext"),
        ("--output=smodels", "--output"),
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

#[test]
fn values_are_read_as_clasp_writes_them() {
    for args in [
        &["-n 0", "-t 1,compete", "-e auto", "-W none", "-c n=1", "-q 0"][..],
        &["--number", "0", "--no-proj", "--no-stats", "--verbose=-1", "--time-limit=umax"],
        &["--mod=0x10", "--str=local", "--project=OFF", "--stats=false", "--quiet=[0,0]"],
        &["--models=imax", "--supp-models=no", "--parse-ext=0", "--text=off", "--verify=on"],
        &["-n+9", "--project=", "--dlp-old-map", "--no-heuristic", "--no-out-hide-aux", "stdin"],
    ] {
        assert_eq!(run(args, PAPER).exits(30).answers(), ["a c g", "b c g"], "{args:?}");
    }
    assert_eq!(run(&["--opt-mode=enum,[1]", "0"], COSTS).answers(), ["a", "b"]);
    assert_eq!(run(&["--output=text"], "p(1+1).").exits(0).stdout, "p(2).\n");
    run(&["-o", "intermediate"], "a.").exits(0).prints("asp 1 0 0");
}

#[test]
fn files_come_in_the_order_given() {
    let folder = Folder::new("file-flags");
    let [a, b, c] = ["a", "b", "c"].map(|name| folder.file(name, format!("{name}.")));
    let report = run(&["-f", &a, "0", &b, &format!("--file={c}"), "--outf=2"], "");
    assert_eq!(report.exits(30).json()["Input"], serde_json::json!([a, b, c]));
    run(&["query", "--brave", "b", "-f", &b], "").exits(0);
}

#[test]
fn completions_know_flags_and_their_words() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&["--completions", shell], "");
        script.exits(0).prints("opt-stop").prints("domRec").prints("nogoods").prints("max-size");
    }
}

#[test]
#[cfg(unix)]
fn a_link_gives_the_version_of_the_tool_that_it_stands_in_for() {
    let folder = Folder::new("version");
    for (name, version) in [("clingo", "5.8.3"), ("clasp", "3.4.2")] {
        let link = folder.0.join(name);
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_lazyasp"), &link).unwrap();
        let output = std::process::Command::new(link).arg("--version").output().unwrap();
        let line = String::from_utf8(output.stdout).unwrap();
        assert!(line.starts_with(&format!("{name} version {version} ")), "{line}");
        assert!(line.contains("lazyasp version "), "{line}");
    }
}

#[test]
fn a_cluster_is_refused_with_the_way_to_get_one() {
    let report = run(&["--cluster", "local"], PAPER);
    assert!(report.exits(1).says("pip install 'lazyasp[dask]'").stdout.is_empty());
}
