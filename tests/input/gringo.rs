//! Text against gringo: the text itself and gringo's aspif for it must have the same answers.

use super::common::{Random, Spec, cases, generator};
use super::mutation::mutate;
use super::round_trip::{awkwardly_named, text_of};
use super::text::MEANINGS;
use super::text_errors::{FOR_A_GROUNDER, MALFORMED};
use super::{answers, input_error, read};
use lazyasp::{InputErrorKind, Program, Solver};
use quickcheck::{Arbitrary, Gen};
use std::io::Write;
use std::process::{Command, Stdio};

/// What gringo makes of each text, or `None` where it refuses.
fn ground(texts: &[impl AsRef<str>]) -> Vec<Option<Program>> {
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("gringo.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = python.stderr(Stdio::null()).spawn().unwrap();
    let input: String = texts.iter().flat_map(|text| [text.as_ref(), "\0"]).collect();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let programs =
        output.split_terminator('\0').map(|aspif| (aspif != "error").then(|| read(aspif)));
    let programs: Vec<_> = programs.collect();
    assert_eq!(programs.len(), texts.len(), "is Python's clingo module installed?");
    programs
}

/// Names and costs by priority. Costs of 0 are left out, since gringo may drop their level.
fn meaning(program: &Program) -> Vec<String> {
    let mut solver = Solver::new(program);
    let answers = solver.answer_sets().map(Result::unwrap).map(|answer| {
        let mut names: Vec<_> = answer.shown().collect();
        names.sort_unstable();
        let costs = program.priorities().zip(answer.cost()).filter(|(_, cost)| **cost != 0);
        format!("{names:?} {:?}", costs.collect::<Vec<_>>())
    });
    let mut answers: Vec<_> = answers.collect();
    answers.sort();
    answers
}

fn joined(
    g: &mut Gen,
    most: usize,
    separator: &str,
    item: impl FnMut(&mut Gen) -> String,
) -> String {
    let fewest = usize::from(g.percent(93));
    g.list(fewest..=most, item).join(separator)
}

fn atom(g: &mut Gen) -> String {
    g.pick(&["a", "a()", "b", "c", "-a", "p(1)", "p( (0x1) )", "-p(1)", "p(-0)"]).into()
}

fn literal(g: &mut Gen) -> String {
    let atom = if g.percent(4) { g.pick(&["#true", "#false"]).into() } else { atom(g) };
    format!("{}{atom}", g.pick(&["", "", "", "", "not ", "not ", "not not "]))
}

fn element(g: &mut Gen, tuples: &[&str]) -> String {
    format!("{} : {}", g.pick(tuples), joined(g, 2, ",", literal))
}

fn guarded(g: &mut Gen, aggregate: &str) -> String {
    let [left, right] =
        [(); 2].map(|()| (g.signed(-1..=3), g.pick(&["", "<", "<=", "=", ">", ">="])));
    let left = if g.percent(50) { format!("{} {}", left.0, left.1) } else { String::new() };
    let right = if g.percent(40) { format!("{} {}", right.1, right.0) } else { String::new() };
    format!("{left} {aggregate} {right}")
}

fn body(g: &mut Gen) -> String {
    joined(g, 2, ", ", |g| {
        let aggregate = match g.below(10) {
            0 => format!("{{{}}}", joined(g, 3, ";", literal)),
            1 => format!("#count{{{}}}", joined(g, 3, ";", |g| element(g, &["", "x", "y", "1,x"]))),
            2 => format!("#sum{{{}}}", joined(g, 4, ";", |g| element(g, &["0", "1", "1,x", "2"]))),
            _ => return literal(g),
        };
        format!("{}{}", g.pick(&["", "", "not ", "not not "]), guarded(g, &aggregate))
    })
}

fn statement(g: &mut Gen) -> String {
    const COSTS: [&str; 5] = ["1", "1@0", "-1", "1,x", "2@1"];
    match g.below(20) {
        0..4 => format!("{{{}}}.", joined(g, 3, ";", atom)),
        4..8 => format!("{} :- {}.", atom(g), body(g)),
        8..11 => format!("{} :- {}.", joined(g, 3, ";", literal), body(g)),
        11 | 12 => {
            let choice = format!("{{{}}}", joined(g, 3, ";", literal));
            format!("{} :- {}.", guarded(g, &choice), body(g))
        }
        13 => format!("#show {}.", g.pick(&["", "a/0", "-a/0", "p/1", "-p/1", "t"])),
        14 => format!("#show {} : {}.", g.pick(&["a", "t", "(1,)"]), body(g)),
        15 => format!(":~ {}. [{}]", body(g), g.pick(&COSTS)),
        16 => {
            let word = g.pick(&["#minimize", "#maximize"]);
            format!("{word}{{{}}}.", joined(g, 3, ";", |g| element(g, &COSTS)))
        }
        17 => format!("#external {}. [{}]", atom(g), g.pick(&["true", "false", "free", "release"])),
        _ => format!("#edge ({}) : {}.", g.pick(&["1,x", "x,1", "x,-1", "-1,1;1,x"]), body(g)),
    }
}

#[test]
#[ignore = "needs Python's clingo module"]
fn the_tables_of_the_text_tests_are_gringos() {
    let texts = |table: &[(&'static str, &str)]| table.iter().map(|row| row.0).collect::<Vec<_>>();
    for (row, program) in MALFORMED.iter().zip(ground(&texts(MALFORMED))) {
        assert!(program.is_none(), "{row:?}");
    }
    for (row, program) in FOR_A_GROUNDER.iter().zip(ground(&texts(FOR_A_GROUNDER))) {
        assert!(program.is_some(), "{row:?}");
    }
    let texts: Vec<_> = MEANINGS.iter().map(|row| row.0).collect();
    for ((text, expected), program) in MEANINGS.iter().zip(ground(&texts)) {
        assert_eq!(answers(&program.unwrap()), *expected, "{text}");
    }
}

#[test]
#[ignore = "needs Python's clingo module"]
fn random_and_damaged_texts_mean_the_same_to_gringo() {
    let (g, mut texts) = (&mut generator(), Vec::new());
    for _ in 0..cases(2000) {
        texts.push(joined(g, 7, "\n", statement));
        let sample = if g.percent(50) { g.pick(MEANINGS).0.into() } else { statement(g) };
        // An interval may be too long to ground, and a large number is refused on purpose.
        let tame = |text: &String| !["\0", "..", "214", "999"].iter().any(|s| text.contains(s));
        texts.extend(String::from_utf8(mutate(g, &sample)).ok().filter(tame));
    }
    let mut compared = 0;
    for (text, theirs) in texts.iter().zip(ground(&texts)) {
        match (text.parse::<Program>(), theirs) {
            (Ok(ours), Some(theirs)) => {
                compared += 1;
                assert_eq!(meaning(&ours), meaning(&theirs), "{text}");
            }
            (Ok(_), None) => assert!(text.contains(['v', '\x0c']), "{text}"),
            (ours, Some(_)) => {
                assert_eq!(input_error(ours).kind, InputErrorKind::NeedsGrounder, "{text}")
            }
            (Err(_), None) => {}
        }
    }
    assert!(compared > texts.len() / 3);
}

#[test]
#[ignore = "needs Python's clingo module"]
fn written_text_means_the_same_to_gringo() {
    let g = &mut generator();
    let programs: Vec<_> = (0..cases(1000)).map(|_| awkwardly_named(&Spec::arbitrary(g))).collect();
    let texts: Vec<_> = programs.iter().map(text_of).collect();
    for ((ours, text), theirs) in programs.iter().zip(&texts).zip(ground(&texts)) {
        let theirs = theirs.unwrap();
        assert_eq!(answers(ours), answers(&theirs), "{text}");
        assert!(
            answers(ours).is_empty()
                || ours.projection().is_some() == theirs.projection().is_some(),
            "{text}"
        );
    }
}
