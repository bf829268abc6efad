//! Formulas and names that users type.

use super::{describe, input_error, read};
use lazyasp::{Formula, Program, Solver};

fn satisfying(program: &Program, formula: Formula) -> Vec<String> {
    let mut solver = Solver::new(program);
    let answers = solver.query().such_that(formula).answer_sets();
    let mut found: Vec<_> = answers.map(|answer| describe(&answer.unwrap())).collect();
    found.sort();
    found
}

#[test]
fn connectives_bind_as_documented() {
    type Truth = fn(bool, bool, bool) -> bool;
    let cases: [(&str, Truth); 11] = [
        ("not a & b | c", |a, b, c| (!a && b) || c),
        ("a or b and !c", |a, b, c| a || (b && !c)),
        ("~(a ; b) , not not c", |a, b, c| !(a || b) && c),
        ("a -> b -> c", |a, b, c| !a || !b || c),
        ("(a -> b) -> c", |a, b, c| (a && !b) || c),
        ("a | b -> c", |a, b, c| !(a || b) || c),
        ("a->b&c", |a, b, c| !a || (b && c)),
        ("a <-> b -> c", |a, b, c| a == (!b || c)),
        ("a <-> b <-> c", |a, b, c| (a == b) == c),
        ("a & #true | #false", |a, _, _| a),
        ("a & (b) & (c & a)", |a, b, c| a && b && c),
    ];
    let program = read("{ a ; b ; c }.");
    for (text, truth) in cases {
        let mut expected = super::answers(&program);
        expected.retain(|set| truth(set.contains('a'), set.contains('b'), set.contains('c')));
        assert_eq!(satisfying(&program, program.formula(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn a_name_means_that_it_is_shown_or_else_its_hidden_atom() {
    let program = read("{ h ; -p(1,x) }. #show -p/2. #show t : h. #show t : -p(1,x). #show 7.");
    let holding = |text| satisfying(&program, program.formula(text).unwrap());
    assert_eq!(holding("h & not -p( 1 , (x) )"), ["7 t"]);
    assert_eq!(holding("t & !h"), ["-p(1,x) 7 t"]);
    assert_eq!(holding("7 & !t"), ["7"]);
}

#[test]
fn the_exact_spelling_comes_first() {
    let mut program = Program::new();
    let atoms = ["p(1)", "p( 1)", "two words", "Big"].map(|name| program.atom(name));
    assert_eq!(program.condition("p( 1)"), Some(atoms[1].into()));
    assert_eq!(program.condition("p(1 )"), Some(atoms[0].into()));
    assert_eq!(program.condition("two words"), Some(atoms[2].into()));
    assert_eq!(program.condition("p(2)"), None);
    assert_eq!(program.formula("p( 1)").unwrap(), atoms[1].into());
    assert_eq!(program.formula("Big").unwrap(), atoms[3].into());
}

#[test]
fn errors_give_column_and_cause() {
    let program = read("{ a ; b }.");
    for (text, column, words) in [
        ("a & c(1)", 5, "no atom `c(1)`"),
        ("", 1, "cut off"),
        ("a &", 4, "cut off"),
        ("a b", 3, "a connective"),
        ("a | | b", 5, "a name"),
        ("(a", 3, "`)`"),
        ("a)", 2, "closes nothing"),
    ] {
        let error = input_error(program.formula(text));
        assert!(error.column == Some(column) && error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn depth_costs_no_stack() {
    let program = read("{ a }.");
    let text = format!("{}a{}", "not (a & ".repeat(200_001), ")".repeat(200_001));
    assert_eq!(satisfying(&program, program.formula(&text).unwrap()), [""]);
}

#[test]
fn a_printed_answer_set_splits_into_names() {
    let mut program = Program::new();
    program.atom("q( 1)");
    let names = program.split_names(r#" b -c	p("a \") b", 1) q( 1) r(()) ?? "#);
    assert_eq!(names, ["b", "-c", r#"p("a \") b",1)"#, "q( 1)", "r(())", "??"]);
    assert_eq!(program.split_names("{a, f(1, 2)}"), ["a", "f(1,2)"]);
    assert_eq!(program.split_names("a. b()."), ["a", "b"]);
    assert!(program.split_names(" { } ").is_empty());
}
