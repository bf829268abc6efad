//! An outside grounder, with shell scripts standing in for grounders.

use crate::support::{Folder, Run, feed, gzip, lazyasp, run, utf16};
use std::fs;
use std::process::Command;

const VARIABLES: &str = "p(X) :- q(X).";
const SCRIPT: &str = "#script (python)\ndef f(): return 1\n#end.\np(@f()).";
const PRINT_PROGRAM: &str = r"printf 'asp 1 0 0\n4 2 ok 0\n0\n'";

/// The `--grounder` flag for a script.
fn script(folder: &Folder, body: &str) -> String {
    format!("--grounder=sh '{}'", folder.file("grounder.sh", body))
}

/// Runs the command on a text with a `#script`, where `scripts` are the only programs on the path.
fn run_with_path(test: &str, scripts: &[(&str, &str)]) -> Run {
    let folder = Folder::new(test);
    for (name, body) in scripts {
        // A file that this process had open for writing may still be so in another test's
        // child, and could then not be executed.
        let source = folder.file("source", format!("#!/bin/sh\n{body}"));
        let installed = Command::new("install").arg(source).arg(folder.0.join(name)).status();
        assert!(installed.unwrap().success());
    }
    feed(lazyasp(&[]).env("PATH", &folder.0), SCRIPT)
}

#[test]
fn ground_text_needs_no_grounder() {
    assert_eq!(run(&["--grounder=false"], "a.").answers(), ["a"]);
    run(&["--grounder=false", "-c", "n=1"], "a.").refuses("'false' failed");
}

#[test]
fn the_grounder_gets_constants_paths_and_clean_text() {
    let folder = Folder::new("clean");
    let body = format!(r#"echo "$@ [$PYTHONUNBUFFERED]" >&2; cat > piped; {PRINT_PROGRAM}"#);
    folder.file("plain; $x.lp", VARIABLES);
    folder.file("wide.lp", utf16("q(1).\r\nq(2)."));
    let grounder = script(&folder, &body);
    let mut command = lazyasp(&[&grounder, "-c", "n=8", "plain; $x.lp", "wide.lp", "-"]);
    let report = feed(command.current_dir(&folder.0).env("PYTHONUNBUFFERED", "1"), gzip(b"r."));
    assert_eq!(report.says("-c n=8 plain; $x.lp - []\n").answers(), ["ok"]);
    let piped = fs::read_to_string(folder.0.join("piped")).unwrap();
    assert_eq!(piped, "q(1).\nq(2).\n#program base.\nr.");
}

#[test]
fn messages_about_piped_text_name_its_file() {
    let folder = Folder::new("messages");
    let grounder = script(&folder, &format!("echo '-:4:1-2: info: odd' >&2; {PRINT_PROGRAM}"));
    let wide = folder.file("wide.lp", utf16("q(1).\nq(2)."));
    run(&[&grounder, &wide, "-"], VARIABLES).says("stdin:1:1-2: info: odd\n").prints("ok\n");
}

#[test]
fn the_output_of_a_failed_grounder_is_never_solved() {
    let folder = Folder::new("failed");
    let two_steps = r"printf 'asp 1 0 0 incremental\n4 2 ok 0\n0\n1 0 1 1 0 0\n'; exit 1";
    for (body, cause) in [
        (format!("{PRINT_PROGRAM}; exit 3"), "exit status: 3"),
        (format!("{PRINT_PROGRAM}; kill -9 $$"), "signal"),
        (format!("{PRINT_PROGRAM}; echo '*** ERROR: (pyclingo): oops' >&2"), "oops"),
        (format!("echo '<cmd>: error: no file' >&2; {PRINT_PROGRAM}"), "reported an error"),
        (r"printf 'asp 1 0 0\n4 2 ok 0\n'".into(), "the output of"),
        (r"printf 'asp 1 0 0\n'; yes".into(), "line 2"),
        ("true".into(), "wrote no program"),
        (two_steps.into(), "exit status: 1"),
    ] {
        run(&[&script(&folder, &body)], VARIABLES).refuses(cause);
    }
    run(&["--grounder=no-such-grounder"], VARIABLES).refuses("cannot start");
    run(&["--grounder=true"], "#include <incmode>.").refuses("incmode");
}

#[test]
fn the_first_grounder_that_works_is_used() {
    let python = format!(r#"[ "$*" = "-m clingo --mode=gringo" ] && {PRINT_PROGRAM}"#);
    let report = run_with_path("fallback", &[("gringo", "exit 127"), ("python3", &python)]);
    assert_eq!(report.answers(), ["ok"]);

    let sound = r#"[ "$1" = --version ] && echo gringo version 5"#;
    let report = run_with_path("wrong-program", &[("gringo", sound), ("python3", &python)]);
    report.refuses("'gringo' failed");
}

#[test]
fn without_a_grounder_the_construct_and_the_cure_are_named() {
    let report = run_with_path("none", &[("python3", "exit 1")]);
    report.says("stdin: line 1").says("#script").refuses("pip install clingo");
}

#[test]
fn the_command_never_starts_itself() {
    let folder = Folder::new("links");
    for name in ["gringo", "clingo"] {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_lazyasp"), folder.0.join(name)).unwrap();
    }
    feed(lazyasp(&[]).env("PATH", &folder.0), SCRIPT).refuses("No grounder was found");
    let wrapper = format!(r#"exec '{}' "$@""#, env!("CARGO_BIN_EXE_lazyasp"));
    run_with_path("wrapper", &[("gringo", &wrapper)]).refuses("lazyasp itself");

    let ground =
        Command::new(folder.0.join("gringo")).arg(folder.file("p.lp", "{ p(1..1) }.")).output();
    assert_eq!(ground.unwrap().stdout, b"asp 1 0 0\n1 1 1 1 0 0\n4 4 p(1) 1 1\n0\n");
}

#[test]
fn a_script_that_solves_is_refused_in_an_included_file_too() {
    let folder = Folder::new("solving");
    let grounder = script(&folder, PRINT_PROGRAM);
    let main = folder.file("main.lp", "a. #include \"loop.lp\".");
    for code in ["(python)\ndef main(ctl): ctl.solve()", "(lua)\nfunction main(c) c:solve{} end"] {
        folder.file("loop.lp", format!("{SCRIPT}\n#script {code}\n#end."));
        run(&[&main, &grounder], "").says("loop.lp:5:1-7:6: error: ").refuses("script that solves");
        run(&[&main], "").refuses("script that solves");
    }
    for code in ["def main(c): c.resolve\n# no c.solve()", "def f(a, b): return linalg.solve(a, b)"]
    {
        folder.file("loop.lp", format!("#script (python)\n{code}\n#end."));
        assert_eq!(run(&[&main, &grounder], "").answers(), ["ok"]);
    }
    folder.file("loop.lp", "#script (python)\nfrom elsewhere import *\n#end.");
    let stepping = script(&folder, "echo 'asp 1 0 0 incremental'; while echo 0; do sleep 1; done");
    run(&[&main, &stepping], "").refuses("loop.lp: line 1: a script that solves");
    run(&[], format!("#include <incmode>. {SCRIPT}")).refuses("incmode");
}

#[test]
fn no_process_is_left_behind() {
    let folder = Folder::new("left-behind");
    let fifo = folder.0.join("alive");
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let grounder = script(&folder, "sleep 1000 > alive & wait");
    let mut command = lazyasp(&[&grounder, "--time-limit=1"]);
    // The pipe reaches its end when the last process that holds it is gone.
    let all_gone = std::thread::spawn(|| fs::read(fifo).unwrap());
    feed(command.current_dir(&folder.0), VARIABLES).exits(1).prints("TIME LIMIT");
    assert_eq!(all_gone.join().unwrap(), b"");
}

#[test]
fn analyze_waits_for_a_slow_grounder_unless_it_has_a_time_limit() {
    let grounder = script(&Folder::new("slow"), &format!("sleep 6; {PRINT_PROGRAM}"));
    run(&["analyze", &grounder], VARIABLES).exits(0).prints("Backdoor");
    let stuck = script(&Folder::new("stuck"), "sleep 600");
    run(&["analyze", "--time-limit=0.1", &stuck], VARIABLES).exits(3).says("time limit");
}
