//! The command together with other tools: clingo as grounder and peer, CaDiCaL and DepQBF.

use crate::support::{Folder, PAPER, Run, feed, run, utf16};
use std::process::{Command, Stdio};

const CLINGO: &str = "--grounder=python3 -m clingo";

const QUEENS: &str = "{ q(R,1..n) } = 1 :- R = 1..n.  :- q(R,C), q(S,C), R < S.
    :- q(R,C), q(S,D), R < S, S-R = |C-D|.";

const STRATEGIC: &str =
    "s(X) ; s(Y) :- made(P,X,Y).  s(W) :- owned(W,X,Y), s(X), s(Y).  #show s/1.";

const COMPANIES: &str = "made(P,P\\6,(P*P+1)\\6) :- P = 1..7.
    owned(C,(C+1)\\6,(C+3)\\6) :- C = 0..3.";

const COVER: &str = "e(X,(3*X+1)\\8) :- X = 0..7.  in(X) ; in(Y) :- e(X,Y).
    #minimize { X\\3-1@X\\2,X : in(X) }.  #show in/1.";

fn peer(words: &[&str], input: &str) -> Run {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    feed(&mut command, input)
}

fn clingo(args: &[&str], input: &str) -> Run {
    peer(&[&["python3", "-m", "clingo"], args].concat(), input)
}

/// A seeded source of numbers below a bound.
fn random(seed: u64) -> impl FnMut(u64) -> u64 {
    let mut state = seed;
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % bound
    }
}

#[test]
#[ignore = "needs clingo 5.8.3"]
fn programs_with_variables_give_clingos_answers() {
    clingo(&["--version"], "").prints("version 5.8.3");
    let folder = Folder::new("variables");
    let (encoding, instance) = (folder.file("e.lp", STRATEGIC), folder.file("i.lp", COMPANIES));
    for (args, input) in [
        (&["-c", "n=6", "0"][..], QUEENS),
        (&["-c", "n=1", "0"], "p(n)."),
        (&[&encoding, &instance, "0"], ""),
        (&[&encoding, "-", "-q1", "--enum-mode=brave"], COMPANIES),
        (&[&encoding, "-", "-q1", "--enum-mode=cautious"], COMPANIES),
        (&["--opt-mode=optN", "-q1"], COVER),
        (&["--opt-mode=enum,2,2", "0"], COVER),
        (&["--project", "0"], "{ p(1..4) }. q(X\\2) :- p(X). #show q/1."),
        (&["0"], "{ e(1..3,1..3) }. #edge (X,Y) : e(X,Y)."),
    ] {
        let expected = clingo(args, input).answers();
        assert!(!expected.is_empty(), "{args:?}");
        assert_eq!(run(&[args, &[CLINGO]].concat(), input).exits(30).answers(), expected);
        assert_eq!(run(args, input).answers(), expected, "with the default grounder");
    }
}

#[test]
#[ignore = "needs clingo 5.8.3"]
fn every_output_format_of_the_grounder_is_read() {
    let program = format!("{STRATEGIC} {COMPANIES}");
    let expected = clingo(&["0"], &program).answers();
    for format in ["--output=intermediate", "--output=smodels", "--output=text"] {
        let ground = clingo(&["--mode=gringo", format], &program).stdout;
        assert_eq!(run(&["0", CLINGO], ground).exits(30).answers(), expected, "{format}");
    }
}

#[test]
#[ignore = "needs clingo 5.8.3"]
fn a_utf16_file_is_grounded_with_its_includes() {
    let folder = Folder::new("includes");
    folder.file("facts.lp", "q(1..2).");
    let main =
        folder.file("main.lp", utf16("#include \"facts.lp\".\r\np(X,\"é\") :- q(X). #show p/2."));
    assert_eq!(run(&[CLINGO, &main], "").answers(), ["p(1,\"é\") p(2,\"é\")"]);
}

#[test]
#[ignore = "needs clingo 5.8.3"]
fn clingos_failures_are_failures_though_it_exits_0() {
    run(&[CLINGO], "p(1..2). q(X) :- p(Y).").says("stdin:1:").refuses("unsafe");
    run(&[CLINGO], "p(1..2). q(").refuses("syntax error");
    run(&[CLINGO], "p(1..2). #include \"no-such-file\".").refuses("could not be opened");
}

#[test]
#[ignore = "needs clingo 5.8.3"]
fn theory_atoms_from_clingo_are_free() {
    let theory = "#theory t { t {}; &a/0 : t, any }.  p(X) :- &a { X }, X = 1..2.";
    assert_eq!(run(&[CLINGO, "0"], theory).says("nothing checks").answers().len(), 4);
}

#[test]
#[ignore = "needs cadical"]
fn cadical_decides_translated_queries() {
    let satisfiable = |mode, atom, program: &str| {
        let dimacs = run(&["translate", mode, atom], program);
        let code = peer(&["cadical", "-q"], &dimacs.exits(0).stdout).code;
        assert!(code == 10 || code == 20, "cadical ended with {code}");
        code == 10
    };
    for (atom, in_some, in_all) in [("a", true, false), ("g", true, true), ("h", false, false)] {
        assert_eq!(satisfiable("--brave", atom, PAPER), in_some);
        assert_eq!(satisfiable("--skeptical", atom, PAPER), !in_all);
    }
    let mut below = random(1);
    for _ in 0..60 {
        let mut program = String::from("p0 ; p1.");
        for _ in 0..12 {
            let [a, b, c, d] = [(); 4].map(|()| below(7));
            program += &match below(4) {
                0 => format!("p{a} ; p{b} :- p{c}."),
                1 => format!("p{a} ; p{b} :- not p{c}."),
                2 => format!("p{a} :- p{b}, not p{c}, p{d}."),
                _ => format!("p{a} :- p{b}."),
            };
        }
        let answers = run(&["0", "--verify"], &program).answers();
        let with = answers.iter().filter(|answer| answer.contains("p0")).count();
        assert_eq!(satisfiable("--brave", "p0", &program), with > 0, "{program}");
        assert_eq!(satisfiable("--skeptical", "p0", &program), with < answers.len(), "{program}");
    }
}

#[test]
#[ignore = "needs depqbf"]
fn depqbf_confirms_qbf() {
    let mut below = random(2);
    let mut verdicts = Vec::new();
    for round in 0..120 {
        let (prefix, clauses) = match round % 2 {
            0 => ("a 1 2 3 4 5 0\ne 6 7 8 9 10 11 12 0", 8 + below(24)),
            _ => ("e 6 7 8 9 10 11 12 0\na 1 2 3 4 5 0", 6 + below(16)),
        };
        let mut formula = format!("p cnf 12 {clauses}\n{prefix}\n");
        for _ in 0..clauses {
            for variable in [1 + below(5), 6 + below(7), 6 + below(7)] {
                formula += &format!("{}{variable} ", if below(2) == 0 { "-" } else { "" });
            }
            formula += "0\n";
        }
        let code = peer(&["depqbf"], &formula).code;
        assert_eq!(run(&["qbf"], &formula).code, code, "{formula}");
        verdicts.push((round % 2, code));
    }
    assert!([(0, 10), (0, 20), (1, 10), (1, 20)].iter().all(|kind| verdicts.contains(kind)));
}

fn run_script(path: &str) -> Run {
    let script = format!("{}/tests/command/{path}", env!("CARGO_MANIFEST_DIR"));
    peer(&["python3", &script, env!("CARGO_BIN_EXE_lazyasp")], "")
}

#[test]
#[ignore = "needs Python 3.11 and a POSIX shell"]
fn the_expectations_of_clingos_users_are_met() {
    run_script("expectations/run.py").exits(0).prints(" passed, 0 failed");
}

#[test]
#[ignore = "needs clyngor"]
fn a_wrapper_solves_optimises_and_reads_errors() {
    run_script("wrapper.py").exits(0);
}
