//! Text that is malformed, or that is left to a grounder.

use super::{contents, input_error, read, refused};
use lazyasp::InputErrorKind;

/// Texts that gringo refuses too, with words from our message.
pub const MALFORMED: &[(&str, &str)] = &[
    ("a", "cut off"),
    ("a :- b,", "cut off"),
    ("p(1", "cut off"),
    ("a b.", "found `b`"),
    ("a :- b, .", "found `.`"),
    ("p(1,).", "found `)`"),
    ("{ a , b }.", "`;` or `}`"),
    ("a ; { b }.", "whole head"),
    ("(a).", "an atom"),
    ("1.", "an atom"),
    ("a :- not not not b.", "found `not`"),
    ("p(01).", "leading zero"),
    ("p(\"a).", "not closed"),
    (r#"p("a\t")."#, "escapes"),
    ("%* a.", "no closing"),
    ("#hide.", "`#hide`"),
    (":~ a.", "`[`"),
    ("a.\u{a0}b.", "U+00A0"),
    ("p(“a”).", "U+201C"),
];

/// Texts that gringo accepts, with the construct that our message names.
pub const FOR_A_GROUNDER: &[(&str, &str)] = &[
    ("p(X) :- q(X).", "variable `X`"),
    ("a :- p(_).", "variable `_`"),
    ("p(1+1).", "`+`"),
    ("p(2**3).", "`*`"),
    ("p(--1).", "`-`"),
    ("p(-(1)).", "`-`"),
    ("p(-\"a\").", "`-`"),
    ("p(|1|).", "`|`"),
    ("p(~1).", "`~`"),
    ("p(1..3).", "interval"),
    ("p(a;b).", "pool"),
    ("p(@f(1)).", "external function"),
    ("a :- 1 < 2.", "comparison"),
    ("a :- b = c.", "comparison"),
    ("a : b.", "conditional literal"),
    ("{ a : b }.", "conditional literal"),
    ("a :- b : c.", "conditional literal"),
    ("n { a }.", "bound"),
    ("{ a } != 1.", "`!=`"),
    ("a :- #min { 1 : b } < 2.", "`#min`"),
    ("a :- #sum { -1 : b } < 0.", "weight"),
    ("a :- #sum+ { 1 : b } > 0.", "`#sum+`"),
    ("#sum { 1 : a } 1.", "in a head"),
    (":~ a. [w]", "weight"),
    ("p(n). #const n = 1.", "`#const`"),
    ("#program step(t).", "`#program`"),
    ("{a}. #heuristic a. [1, true]", "`#heuristic`"),
    ("#theory t { }.", "`#theory`"),
    ("#show %* p/2 *% p/1.", "a comment inside"),
    ("#showp/1.", "without a space"),
    ("#project p/1.", "signature"),
    ("#external a : b.", "condition"),
    ("#external a. [true] #external a.", "two different values"),
    ("#external a. [true] a :- b.", "also has a rule"),
];

#[test]
fn malformed_text_is_refused_with_its_cause() {
    for (text, words) in MALFORMED {
        assert_eq!(refused(text, 1, words).kind, InputErrorKind::Malformed, "{text}");
    }
}

#[test]
fn the_construct_that_needs_a_grounder_is_named() {
    let external = [("#include \"a.lp\".", "`#include`"), ("&diff { a } <= 1.", "theory atom")];
    for (text, words) in FOR_A_GROUNDER.iter().chain(&external) {
        assert_eq!(refused(text, 1, words).kind, InputErrorKind::NeedsGrounder, "{text}");
    }
}

#[test]
fn numbers_never_wrap_around() {
    for text in
        ["p(2147483648).", "p(-2147483649).", "p(0xffffffffffffffffff).", "#maximize{-2147483648}."]
    {
        assert_eq!(refused(text, 1, "overflows").kind, InputErrorKind::Malformed);
    }
}

#[test]
fn errors_give_line_and_column() {
    let error = refused("a.\n%* x\n*% p(\"é\") q.\n", 3, "found `q`");
    assert_eq!(error.to_string(), "line 3, column 11: expected `.` or `:-`, but found `q`");
    assert_eq!(refused("a.\nb :- c\n\n", 2, "cut off").column, Some(7));
}

#[test]
fn a_refused_text_leaves_no_trace() {
    let start = "{ a }. #show t : a. :~ a. [1] #edge (x,y) : a.";
    let more = "-a. t. #show. #show u. :~ t. [1] #external e. #project a. #edge (z,x).";
    let mut program = read(start);
    for end in ["oops", "p(X).", "#external f. [true] f :- a."] {
        input_error(program.add_text(&format!("{more} {end}")));
        assert_eq!(contents(&program), contents(&read(start)));
    }
    let mut fresh = read(start);
    program.add_text(more).unwrap();
    fresh.add_text(more).unwrap();
    assert_eq!(contents(&program), contents(&fresh));
}
