//! The flags that choose the first answer set, and configuration files that hold them.

use crate::support::{Folder, run};

const COVER: &str = "{ a; b; c }.  :- not a, not b.  :- not a, not c.";

#[test]
fn dom_mod_is_read_in_every_spelling() {
    for (values, expected) in [
        (&["5,16", "false,show", "FALSE,[show]", "5", "false,all", "5,0x18", "5,opt,show"][..], 2),
        (&["3,16", "true", "true,0", "[true,scc,show]"], 1),
    ] {
        for value in values {
            let args = ["--heu=domain,95", "--dom-mod", value, "-edomrec", "0"];
            let report = run(&args, COVER);
            assert_eq!((report.exits(30).answers().len(), &*report.stderr), (expected, ""));
        }
    }
}

#[test]
fn what_has_no_effect_draws_a_warning() {
    for (flags, warning) in [
        ("--dom-mod=5,16", "--dom-mod has no effect"),
        ("--heuristic=Domian", "--heuristic=Domian is ignored"),
        ("--heuristic=Domain --dom-mod=5,32", "--dom-mod=5,32 is ignored"),
        ("--rand-freq=2", "--rand-freq=2 is ignored"),
        ("--configuration=missing.cfg", "missing.cfg is ignored"),
        ("-e domRec", "domRec needs --heuristic=Domain"),
        ("-e domRec --heuristic=Domain --dom-mod=neg", "domRec needs an atom"),
        ("-e domRec --heuristic=Domain --dom-mod=5 --no-dom-mod", "domRec needs an atom"),
    ] {
        let args: Vec<&str> = flags.split(' ').chain(["0"]).collect();
        assert_eq!(run(&args, COVER).exits(30).says(warning).answers().len(), 5, "{flags}");
    }
}

#[test]
fn dom_rec_chooses_among_the_optimal_answer_sets() {
    let text = "{ a; b }.  :~ not a. [1]  #heuristic a. [1,false]  #heuristic b. [1,false]";
    let report = run(&["--heuristic=Domain", "-edomRec", "-q1", "0"], text);
    assert_eq!(report.exits(30).prints("OPTIMUM FOUND").answers(), ["a"]);
}

#[test]
fn the_command_line_overrides_a_configuration_file() {
    let folder = Folder::new("configuration");
    let text =
        "# Maximal.\r\n\r\n[one](tweety): --heu=Domain \\\r\n --dom-mod=3,16\r\n[two]: --pre";
    let flag = format!("--configuration={}", folder.file("good.cfg", text));
    assert_eq!(run(&[&flag], "{ a; b }.").exits(10).answers(), ["a b"]);
    assert_eq!(run(&["--dom-mod=5,16", &flag], "{ a; b }.").answers(), [""]);
    let refused = folder.file("bad.cfg", "[one]: --supp-models");
    run(&["--configuration", &refused], "a.").exits(1).says("bad.cfg: --supp-models is not");
}

#[test]
fn random_probes_follow_the_seed() {
    let answer = |seed: u32| {
        run(&["--rand-prob=10", &format!("--seed={seed}")], "1 { p(1..50) } 1.").answers()
    };
    assert_eq!(answer(1), answer(1));
    assert!((2..6).any(|seed| answer(seed) != answer(1)));
}
