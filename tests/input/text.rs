//! What ground text means. The expected answers are also checked against gringo, in `gringo`.

use super::{answers, read, solve};
use lazyasp::{Program, Solver};

/// Texts with their answer sets.
pub const MEANINGS: &[(&str, &[&str])] = &[
    ("", &[""]),
    ("a ; b | c , d.", &["a", "b", "c", "d"]),
    ("a :- b ; not c. b :- . ", &["a b"]),
    (":- .", &[]),
    ("{ }. { a ; not b } :- not c.", &["", "a"]),
    ("a :- not not a.", &["", "a"]),
    ("{a ; b}. not a ; not not b.", &["", "a b", "b"]),
    ("a :- #true, not #false. b :- #false. c ; #false. d ; #true.", &["a c"]),
    ("{ a ; -a ; - b(1) }. :- not -b(1).", &["-a -b(1)", "-b(1)", "-b(1) a"]),
    ("p( -0 , - 1 , 0x1F , 0o17 , 0b11 , -2147483648 ).", &["p(0,-1,31,15,3,-2147483648)"]),
    (
        "p(). q(f(), (), (,), ((a)), (1,), (1,2,), -(1,2), (-g)).",
        &["p q(f,(),(),a,(1,),(1,2),-(1,2),-g)"],
    ),
    ("a :- p((1)). p(1).", &["a p(1)"]),
    (r#"p("a\n\\\"%* é", #infimum, #sup)."#, &[r#"p("a\n\\\"%* é",#inf,#sup)"#]),
    ("a'. _b. 'c. nota. not'.", &["'c _b a' not' nota"]),
    ("#!x\n%* a. %* b. *% c. % *% \n *% d. % e.", &["d"]),
    ("a. #show.", &[""]),
    ("a. a(1). -a(2). #show a/1.", &["a(1)"]),
    ("#show - a / 1 . a. a(1). -a(2).", &["-a(2)"]),
    ("{a}. #show t : a. #show (1, 2) : not a. #show 3.", &["(1,2) 3", "3 a t"]),
    ("{a}. #show t : a. b :- t.", &["", "a t"]),
    ("#show a. b :- a.", &["a"]),
    ("1 { a ; b ; c } 1.", &["a", "b", "c"]),
    ("{ a ; b ; a } = 2 :- c. {c}.", &["", "a b c"]),
    ("2 > { a ; b } > 0.", &["a", "b"]),
    ("{a;b}. c :- 2 { a ; a ; not b }.", &["", "a b", "a c", "b"]),
    ("{a;b}. c :- #sum { 1 : a ; 1 : b } >= 2.", &["", "a", "a b", "b"]),
    ("{a;b}. c :- 2 #sum { 2,x : a ; 1,y : b } 2.", &["", "a b", "a c", "b"]),
    ("{a;b}. c :- a, not #count { x : a, b ; y } < 2.", &["", "a", "a b c", "b"]),
    ("a :- 1 { a ; not a }.", &[]),
    ("{a}. :~ a. [1@2,x] :~ a. [1@2,x] :~ not a. [3]", &["[0, 3]", "a [1, 0]"]),
    (
        "{a;b}. :- not a. #maximize { 2 : a ; 2 : b }. #minimise { -2 : b ; 5 }.",
        &["a [3]", "a b [3]"],
    ),
    ("#minimize { }.", &[""]),
    ("#external a. [free] #external b. [true] #external c. #external d. [release]", &["a b", "b"]),
    ("#external a. [free] a.", &["a"]),
    ("{a;b}. #edge (x, 1) : a. #edge (1, f(y) ; f(y), x) : b, not c.", &["", "a", "b"]),
    ("#program base. #defined b/0. {a}. #project a.", &["", "a"]),
];

#[test]
fn texts_mean_what_they_mean_to_gringo() {
    for (text, expected) in MEANINGS {
        assert_eq!(solve(text), *expected, "{text}");
    }
}

#[test]
fn v_is_a_disjunction_only_after_an_atom() {
    assert_eq!(solve("a v b v\nv. c :- v."), ["a", "b", "c v"]);
}

#[test]
fn several_texts_mean_their_concatenation() {
    let cases: [&[&str]; 6] = [
        &["a. b(1).", "c. #show b/1.", "d. b(2).", "#show a/0."],
        &["a.", "#show."],
        &["{ a }.", "{ -a }."],
        &["#show t : a. { a }.", "b :- t."],
        &["{a;b;c}. :~ a. [2,x]", ":~ b. [2,x]", ":~ c. [2,x] :~ a. [2,y]"],
        &["{a;b}. #edge (x,y) : a.", "#edge (z,x).", "#edge (y,z) : b."],
    ];
    for texts in cases {
        let mut solver = Solver::new(&Program::new());
        for (index, text) in texts.iter().enumerate() {
            solver.program_mut().add_text(text).unwrap();
            let mut found: Vec<_> =
                solver.answer_sets().map(|a| super::describe(&a.unwrap())).collect();
            found.sort();
            assert_eq!(found, solve(texts[..=index].concat()), "{texts:?}");
        }
    }
}

#[test]
fn hidden_atoms_keep_their_names() {
    let program = read("a. #show.");
    assert_eq!(program.name(program.find("a").unwrap()), Some("a"));
    assert_eq!(program.shown().count(), 0);
}

#[test]
fn text_shares_atoms_and_nodes_with_the_builder() {
    let mut program = Program::new();
    let a = program.atom("a");
    program.add_edge(1, 2, &[a.into()]).unwrap();
    program.add_text("{ a ; b }. #edge (2,1) : b. #show.").unwrap();
    assert_eq!(answers(&program), ["", "", "a"]);
}

#[test]
fn depth_costs_no_stack() {
    const DEPTH: usize = 200_000;
    let nested = |opening: &str| format!("p({}a{})", opening.repeat(DEPTH), ")".repeat(DEPTH));
    assert_eq!(solve(nested("f(") + "."), [nested("f(")]);
    assert_eq!(solve(nested("(") + "."), ["p(a)"]);
    assert_eq!(solve(format!("{}{} a.", "%* ".repeat(DEPTH), "*% ".repeat(DEPTH))), ["a"]);
}
