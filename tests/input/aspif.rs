//! The aspif format: statements, steps, and input that is broken or extreme.

use super::{answers, contents, input_error, read, refused, solve};
use lazyasp::{Error, Format, InputErrorKind, Program, Reader};
use std::io::{self, Read};

/// `{a; b}.`, more statements, and the end.
fn step(statements: &str) -> String {
    format!("asp 1 0 0\n1 1 2 1 2 0 0\n4 1 a 1 1\n4 1 b 1 2\n{statements}\n0\n")
}

#[test]
fn each_statement_has_its_meaning() {
    let cases: [(&str, &[&str]); 13] = [
        ("1 0 0 0 2 1 -2", &["", "a b", "b"]),
        ("1 0 0 0 0", &[]),
        ("1 0 0 1 3 2 1 2 -2 1", &["", "a b", "b"]),
        ("1 0 0 2 2 2 1 1 1 1", &["", "b"]),
        ("6 1 1\n6 1 -2", &["a"]),
        ("6 2 1 2\n1 0 2 3 4 0 1 1\n4 1 c 1 3", &["a b", "a b c"]),
        ("6 2 1 2\n2 0 1 1 -3\n2 5 1 2 7\n2 0 1 2 -2147483648", &["a b [7, -2147483651]"]),
        ("6 2 1 2\n2 0 0", &["a b [0]"]),
        ("6 2 1 2\n5 3 0\n5 4 1\n5 5 2\n4 1 c 1 3\n4 1 d 2 4 -5", &["a b c d", "a b d"]),
        ("6 2 1 2\n5 3 1\n5 3 3\n5 3 1\n4 1 c 1 3", &["a b"]),
        ("8 0 1 1 1\n8 1 0 1 2", &["", "a", "b"]),
        ("6 1 -1 7 4 2 -1 0 1 -1\n10 1 0 0 0 0\n10", &["", "b"]),
        ("6 1 -1\n4 1 a 1 -2\n4 5 \"x y\" 0", &["\"x y\" a", "\"x y\" b"]),
    ];
    for (statements, expected) in cases {
        assert_eq!(solve(step(statements)), expected, "{statements}");
    }
}

#[test]
fn projections_accumulate_and_may_be_empty() {
    let size = |statements| read(step(statements)).projection().map(<[_]>::len);
    assert_eq!([size(""), size("3 0"), size("3 1 1\n3 1 2")], [None, Some(0), Some(2)]);
}

#[test]
fn atom_numbers_cost_no_memory() {
    let program = read("asp 1 0 0\n1 0 1 2147483647 0 1 -2000000000\n4 1 a 1 2147483647\n0\n");
    assert_eq!((program.atoms().len(), answers(&program)), (2, vec!["a".to_owned()]));
}

#[test]
fn an_outlier_stays_one_atom_when_its_neighbours_arrive() {
    let others: String = (1..=100_001).map(|id| format!("5 {id} 2\n")).collect();
    let program = read(format!("asp 1 0 0\n1 0 1 100000 0 0\n{others}4 1 a 1 100000\n0\n"));
    assert_eq!(program.atoms().len(), 100_001);
    assert_eq!(program.find("a"), program.atoms().next());
}

#[test]
fn text_can_build_on_a_fact_that_has_no_atom() {
    let facts = read("asp 1 0 0\n4 1 a 0\n4 2 -c 0\n0\n");
    let mut program = facts.clone();
    program.add_text("b :- a. { c }.").unwrap();
    assert_eq!(answers(&program), ["-c a b"]);
    let mut program = facts;
    let a = program.atom("a");
    program.set_assumptions(&[a.into()]).unwrap();
    assert_eq!(answers(&program), ["-c a"]);
}

#[test]
fn version_2_names_atoms_and_terms() {
    let input = "asp 2 0 0\n1 1 1 1 0 0\n4 0 1 1 a\n4 0 1 1 b\n4 1 7 4 t(1)\n4 2 7 1 -1\n0\n";
    assert_eq!(solve(input), ["a b", "t(1)"]);
    refused("asp 2 0 0\n4 2 7 0\n0\n", 2, "not been declared");
    refused("asp 2 0 0\n4 4 0 1\n0\n", 2, "output type");
}

#[test]
fn version_2_spells_out_symbols() {
    let input = "asp 2 0 0 symbols\n1 0 1 9 0 0\n4 5 0 1 p\n4 4 1 -3\n4 5 2 2 \"\\\n4 3 3 1\n\
        4 6 4 1 1\n4 6 5 0\n4 7 6 0 0 0\n4 7 7 1 0 5 2 3 4 5 6\n4 0 7 9\n4 1 4 8\n4 2 8 0\n0\n";
    assert_eq!(solve(input), [r#"(-3,) -p("\"\\",#sup,(-3,),(),p)"#]);
    refused("asp 2 0 0 symbols\n4 6 0 1 0\n0\n", 2, "not been declared");
}

#[test]
fn a_symbol_of_astronomical_length_is_refused() {
    let leaf = format!("4 5 0 1000 {}\n", "x".repeat(1000));
    let pairs: String = (0..60).map(|id| format!("4 6 {} 2 {id} {id}\n", id + 1)).collect();
    refused(format!("asp 2 0 0 symbols\n{leaf}{pairs}4 0 60 1\n0\n"), 63, "64 MiB");
}

#[test]
fn broken_statements_are_refused_with_line_and_cause() {
    for (statement, words) in [
        ("1 0 1 0 0 0", "an atom from 1"),
        ("1 0 1 -1 0 0", "an atom from 1"),
        ("1 0 1 2147483648 0 0", "2147483648"),
        ("1 0 0 0 1 0", "a literal"),
        ("1 0 0 0 1 -2147483648", "-2147483648"),
        ("1 0 0 0 1 99999999999999999999999", "a literal from"),
        ("1 0 0 1 1 1 1 -1", "a weight from 0"),
        ("2 0 1 1 2147483648", "a weight"),
        ("1 2 0 0 0", "a head type"),
        ("1 0 0 3 0", "a body type"),
        ("1 0 1 1x 0 0", "`1x`"),
        ("1 0 1 1-1 0", "`1-1`"),
        ("1 0 -1 0 0", "a number of atoms"),
        ("4 1 abc 0", "does not end"),
        ("4 2000000000 a 0", "cut off"),
        ("5 1 4", "external"),
        ("7 6 1 0 0 0", "heuristic"),
        ("11", "unknown aspif statement 11"),
        ("\u{1}\0", r"\x01\x00"),
    ] {
        assert_eq!(refused(step(statement), 5, words).kind, InputErrorKind::Malformed);
    }
    refused("asp 1 0 0\n1 0 2000000000 1 2", 2, "cut off");
    refused("asp 1 0 0\n0\n\n1 0 0 0 0\n0\n", 4, "not incremental");
    refused("asp 1 0 0\n4 3 a\nb 0\n12\n", 4, "statement 12");
}

#[test]
fn what_is_not_supported_is_named() {
    for (input, line, words) in [
        ("asp 3 0 0\n0\n".to_string(), 1, "aspif 3.0"),
        ("asp 1 0 0 symbols\n0\n".into(), 1, "`symbols`"),
    ] {
        assert_eq!(refused(input, line, words).kind, InputErrorKind::Unsupported);
    }
}

#[test]
fn no_cut_off_step_is_accepted() {
    let input = step("1 0 1 10 1 10 2 1 10 -2 20\n2 0 1 10 10\n10 comment 0\n4 2 10 0");
    for end in 1..input.len() - 1 {
        input_error(Program::read(&input.as_bytes()[..end]));
    }
}

#[test]
fn steps_share_atoms_and_replace_assumptions() {
    let input = "asp 1 0 7 incremental\n1 1 1 5 0 1 -6\n4 1 a 1 5\n6 1 5\n0\n0\n1 0 1 6 0 0\n0";
    let (mut reader, mut program) = (Reader::new(input.as_bytes()).unwrap(), Program::new());
    assert_eq!(reader.format(), Format::Aspif);
    for expected in [&["a"][..], &["", "a"], &[""]] {
        assert!(reader.read_step(&mut program).unwrap());
        assert_eq!(answers(&program), expected);
        assert!(matches!(reader.read_step(&mut Program::new()), Err(Error::Invalid(_))));
    }
    assert!(!reader.read_step(&mut program).unwrap());
    assert!(!reader.read_step(&mut program).unwrap());
}

#[test]
fn a_broken_step_leaves_no_trace() {
    let input = "asp 1 0 0 incremental\n1 1 1 1 0 0\n6 1 1\n0\n\
        1 0 1 2 0 0\n2 0 1 1 1\n3 1 1\n4 1 a 1 1\n5 3 1\n6 1 -1\n8 0 0 0\n1 0";
    let (mut reader, mut program) = (Reader::new(input.as_bytes()).unwrap(), Program::new());
    assert!(reader.read_step(&mut program).unwrap());
    let before = contents(&program);
    assert_eq!(input_error(reader.read_step(&mut program)).line, 12);
    assert_eq!(contents(&program), before);
    assert!(reader.read_step(&mut program).is_err());
}

#[test]
fn a_step_is_returned_without_asking_for_more() {
    struct Idle;
    impl Read for Idle {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
    let first = "asp 1 0 0 incremental\r\n1 0 1 1 0 0\r\n0\r\n";
    let wide: Vec<u8> = first.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [first.as_bytes(), first.replace('\r', "").as_bytes(), &wide] {
        let (mut reader, mut program) = (Reader::new(input.chain(Idle)).unwrap(), Program::new());
        assert!(reader.read_step(&mut program).unwrap());
        assert!(matches!(reader.read_step(&mut program), Err(Error::Io(_))));
    }
}
