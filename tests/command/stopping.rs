//! Runs that end early: time limits, signals, and output that cannot be written.

use crate::support::{feed, lazyasp, pigeons, run};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command};

/// More answer sets than any reader waits for.
fn endless() -> String {
    (0..60).map(|i| format!("a{i} ; b{i}.\n")).collect()
}

/// Starts a run, and reads its output up to the first line that starts with `awaited`.
fn start(args: &[&str], input: &str, awaited: &str) -> (Child, BufReader<ChildStdout>) {
    let mut child = lazyasp(args).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    assert!((&mut stdout).lines().any(|line| line.unwrap().starts_with(awaited)));
    (child, stdout)
}

fn send(signal: &str, child: &Child) {
    let line = format!("kill -s {signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
}

#[test]
fn a_time_limit_ends_the_search() {
    let hard = pigeons() + "hard.";
    let report = run(&["--time-limit=0.3"], &hard);
    report.exits(1).prints("UNKNOWN\n\nTIME LIMIT   : 1\nModels       : 0+\n");
    let report = run(&["--time-limit=0.3", "--outf=2"], &hard).json();
    assert_eq!((&report["Result"], &report["TIME LIMIT"]), (&"UNKNOWN".into(), &1.into()));
    let report = run(&["query", "--brave", "hard", "--time-limit=0.3"], &hard);
    assert_eq!(report.exits(3).says("time limit").stdout, "");
}

#[test]
fn the_parts_of_a_stopped_search_add_up_to_its_time() {
    let report = run(&["--time-limit=1", "--outf=2", "--stats"], pigeons() + "hard.").json();
    let parts = report["Stats"]["Time"].as_object().unwrap().values();
    let sum: f64 = parts.map(|time| time.as_f64().unwrap()).sum();
    assert!(sum + 0.005 >= report["Time"]["Solve"].as_f64().unwrap(), "{report}");
}

#[test]
fn a_time_limit_ends_the_wait_for_input() {
    let mut child = lazyasp(&["--time-limit=0.1"]).spawn().unwrap();
    let _never_closed = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stdout).unwrap().contains("TIME LIMIT"));
}

#[test]
fn a_signal_prints_the_last_answer_so_far() {
    let args = ["0", "--quiet=1,0", "--opt-mode=enum,1"];
    for signal in ["INT", "TERM", "USR1", "USR2", "XCPU", "XFSZ"] {
        let text = endless() + "c.  :~ c. [1]";
        let (mut child, mut stdout) = start(&args, &text, "Optimization: 1");
        send(signal, &child);
        let mut rest = String::new();
        stdout.read_to_string(&mut rest).unwrap();
        let (_, ending) = rest.split_once("Answer: ").unwrap();
        assert_eq!(ending.lines().nth(1).unwrap().split(' ').count(), 61, "{ending}");
        assert!(ending.contains("\nSATISFIABLE\n\nINTERRUPTED  : 1\n"), "{ending}");
        assert_eq!(child.wait().unwrap().code(), Some(11));
    }
}

#[test]
fn a_step_is_reported_before_the_next_arrives() {
    let mut child = lazyasp(&[]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"asp 1 0 0 incremental\n4 5 first 0\n0\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "first"));
    send("INT", &child);
    assert_eq!(lines.next().unwrap().unwrap(), "SATISFIABLE");
    assert_eq!(child.wait().unwrap().code(), Some(11));
}

#[test]
fn a_signal_ends_a_run_whose_output_nobody_reads() {
    let long_name = format!("p(\"{}\").", "x".repeat(1 << 20));
    let (mut child, _unread) = start(&["0"], &(endless() + &long_name), "Answer: 1");
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (child, stdout) = start(&["0"], &endless(), "Answer: 1");
    drop(stdout);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for args in [&["0"][..], &["--outf=2"], &["analyze"], &["translate", "--brave", "a1"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        feed(lazyasp(args).stdout(full), endless()).refuses("cannot write the output");
    }
}
