//! A quick, seeded version of the parsers' fuzz targets: damaged input is read or refused, never
//! a panic, and a refusal changes nothing.

use super::common::{Random, cases, generator};
use super::text::MEANINGS;
use super::{contents, read};
use lazyasp::{Error, Options, Qbf, Reader};
use quickcheck::Gen;

const NUMERIC: [&str; 4] = [
    "asp 1 0 0 incremental\n1 1 2 1 2 1 1 2 3 1 -4 2\n2 0 1 1 -1\n3 1 1\n4 1 a 1 1\n5 3 0\n0\n\
     6 1 -2\n7 0 1 1 0 0\n8 0 1 1 2\n10 note\n0\n",
    "asp 2 0 0\n1 0 2 1 2 0 0\n4 0 1 1 a\n4 1 0 1 t\n4 2 0 1 -1\n0\n",
    "asp 2 0 0 symbols\n4 5 0 1 p\n4 4 1 3\n4 6 2 1 1\n4 7 3 1 0 2 1 2\n4 0 3 1\n4 1 2 0\n4 2 0 0\n0\n",
    "90 0\n2 1 2 1 1 2 3\n5 2 1 1 0 3 2\n6 0 1 0 1 1\n8 2 1 2 0 0\n91 3 2\n0\n1 a\n0\nB+\n0\nB-\n2\n0\nE\n0\n1\n",
];

const PIECES: [&str; 21] = [
    " ",
    "\n",
    "\r",
    "0",
    "1",
    "-",
    "2147483647",
    "99999999999",
    "(",
    ")",
    ",",
    ";",
    ".",
    ":",
    "\"",
    "%*",
    "%**%",
    "not ",
    "é",
    "{",
    "\0",
];

/// The sample after a few random edits.
pub fn mutate(g: &mut Gen, sample: &str) -> Vec<u8> {
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..g.pick(&[1, 1, 2, 4]) {
        let start = g.below(bytes.len() + 1);
        let end = bytes.len().min(start + g.pick(&[0, 0, 1, 1, 2, 8]));
        let new = match g.below(8) {
            0 => vec![g.below(256) as u8],
            1 | 2 => Vec::new(),
            3 | 4 => sample.bytes().skip(g.below(sample.len() + 1)).take(g.below(6)).collect(),
            _ => g.pick(&PIECES).into(),
        };
        bytes.splice(start..end, new);
    }
    bytes
}

#[test]
fn damaged_programs_are_read_or_refused_cleanly() {
    let (g, start) = (&mut generator(), read("{ a ; -b }. #show t : a."));
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..cases(20_000) {
        let sample = if g.percent(50) { g.pick(&NUMERIC) } else { g.pick(MEANINGS).0 };
        let (bytes, mut program) = (mutate(g, sample), start.clone());
        let Ok(mut reader) = Reader::new(&bytes[..]) else { continue };
        let before = contents(&program);
        match reader.read_step(&mut program) {
            Ok(_) => accepted += 1,
            Err(Error::Input(error)) => {
                refused += 1;
                assert!((1..=bytes.len() + 1).contains(&error.line));
                assert_eq!(contents(&program), before, "{}", bytes.escape_ascii());
            }
            Err(other) => panic!("{}: {other}", bytes.escape_ascii()),
        }
    }
    assert!(accepted > refused / 20 && refused > accepted / 20, "{accepted} and {refused}");
}

#[test]
fn damaged_formulas_are_read_or_refused_cleanly() {
    let (g, program) = (&mut generator(), read("{ a ; p(\"é\",1) }."));
    for _ in 0..cases(10_000) {
        let bytes = mutate(g, "not (a -> p(\"é\", 1)) <-> !a & #true | a");
        let text = String::from_utf8_lossy(&bytes);
        assert!(matches!(program.formula(&text), Ok(_) | Err(Error::Input(_))));
        assert!(program.split_names(&text).iter().all(|name| !name.is_empty()));
    }
}

#[test]
fn damaged_qdimacs_is_decided_or_refused_cleanly() {
    let (g, mut decided) = (&mut generator(), 0);
    for _ in 0..cases(5_000) {
        let bytes = mutate(g, "c note\np cnf 4 3\na 1 2 0\ne 3 4 0\n1 -3 0\n-1 3 4 0\n2 -4 0\n");
        match Qbf::read(&bytes[..]) {
            Ok(qbf) => {
                let answer = qbf.solve(Options::default(), None).unwrap();
                assert!(answer.certificate.is_empty() || answer.truth != qbf.starts_universal());
                decided += 1;
            }
            Err(error) => assert!(matches!(error, Error::Input(_)), "{}", bytes.escape_ascii()),
        }
    }
    assert!(decided > cases(5_000) / 20, "{decided}");
}
