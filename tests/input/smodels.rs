//! The smodels format.

use super::{answers, input_error, refused, solve};
use lazyasp::{Format, Program, Reader};

/// `{a; b}.` and more rules, where `c` is atom 3.
fn file(rules: &str, compute: &str) -> String {
    format!("3 2 1 2 0 0\n{rules}\n0\n1 a\n2 b\n3 c\n0\n{compute}\n1\n")
}

const NOTHING: &str = "B+\n0\nB-\n0";

#[test]
fn each_rule_type_has_its_meaning() {
    let cases: [(&str, &[&str]); 7] = [
        ("1 3 2 1 1 2", &["", "a", "a b", "b c"]),
        ("2 3 2 1 1 1 2", &["a", "a b c", "b c", "c"]),
        ("5 3 3 2 1 1 2 2 3", &["", "a", "a b c", "b c"]),
        ("8 2 3 1 0 0", &["a", "a b", "b c", "c"]),
        ("6 0 1 0 1 5\n6 0 1 1 2 7", &["[7, 0]", "a [7, 5]", "a b [0, 5]", "b [0, 0]"]),
        ("91 3 1", &["a b c", "a c", "b c", "c"]),
        ("91 3 2\n92 3", &["", "a", "a b", "b"]),
    ];
    for (rules, expected) in cases {
        assert_eq!(solve(file(rules, NOTHING)), expected, "{rules}");
    }
}

#[test]
fn the_compute_statement_filters_and_gives_no_support() {
    assert_eq!(solve(file("", "B+\n1\n0\nB-\n2\n0")), ["a"]);
    assert_eq!(solve(file("", "B+\n3\n0\nB-\n0")), [""; 0]);
    assert_eq!(solve(file("", "B+\n0\nB-\n1 2\n0\nE\n3\n0")), ["", "c"]);
}

#[test]
fn names_run_to_the_end_of_the_line() {
    assert_eq!(
        solve("1 1 0 0\r\n0\r\n1 p(\"a b\") \r\n0\r\nB+\r\n0\r\nB-\r\n0\r\n1"),
        ["p(\"a b\")"]
    );
}

#[test]
fn numbers_alone_tell_it_from_text() {
    let format = |input: &str| Reader::new(input.as_bytes()).unwrap().format();
    assert_eq!(format("\n 0\n0\nB+\n0\nB-\n0\n1\n"), Format::Smodels);
    for text in ["1 {a;b} 1.", "1\n{a;b}.", "asp.", "asp :- a.", "asp1.", "as", "", " \n"] {
        assert_eq!(format(text), Format::Text, "{text}");
    }
}

#[test]
fn a_marker_allows_further_steps() {
    let input =
        format!("90 0\n91 3 0\n{}90 0\n1 3 0 0\n0\n0\nB+\n1\n2\n0\nB-\n0\n1\n", file("", NOTHING));
    let (mut reader, mut program) = (Reader::new(input.as_bytes()).unwrap(), Program::new());
    for expected in [&["", "a", "a b", "b"][..], &["a b c"]] {
        assert!(reader.read_step(&mut program).unwrap());
        assert_eq!(answers(&program), expected);
    }
    assert!(!reader.read_step(&mut program).unwrap());
    refused(file("", NOTHING).repeat(2), 13, "not incremental");
}

#[test]
fn an_external_allows_further_steps_only_as_the_first_rule() {
    let step = |rules: &str| format!("{rules}\n0\n2 a\n0\n{NOTHING}\n1\n");
    assert_eq!(solve(step("91 2 0") + &step("91 2 1")), ["a"]);
    assert_eq!(solve(step("92 3") + &step("1 2 0 0")), ["a"]);
    refused(step("1 3 0 0\n91 2 0") + &step("91 2 1"), 11, "not incremental");
}

#[test]
fn broken_input_is_refused_with_line_and_cause() {
    refused(file("4 1 0 0", NOTHING), 2, "rule type 4");
    refused(file("1 0 0 0", NOTHING), 2, "an atom");
    refused(file("1 3 1 2 1", NOTHING), 2, "negative literals");
    refused(file("3 0 0 0", NOTHING), 2, "a head size");
    refused(file("5 3 1 1 0 1 -1", NOTHING), 2, "a weight");
    refused(file("", "B-\n0\nB+\n0"), 8, "`B+`");
    refused("1 1 2000000000 0 2", 1, "cut off");
    refused("0\n1\n0\n", 2, "a name");
}

#[test]
fn no_cut_off_file_is_accepted() {
    let input = file("5 3 3 2 1 1 2 2 3", NOTHING);
    for end in 1..input.len() - 1 {
        input_error(Program::read(&input.as_bytes()[..end]));
    }
}
