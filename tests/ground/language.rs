//! What each construct of the language means.

use super::{answers_of, solve};
use lazyasp::{
    AspifWriter, Error, Grounder, Heuristic, MessageKind, Modifier, Program, Solver, Symbol,
};

type Meanings = &'static [(&'static str, &'static [&'static str])];

const TERMS: Meanings = &[
    ("p(2+3*4, -2**2, 2**3**2, 1?2^3, ~5, |2-7|).", &["p(14,4,512,0,-6,5)"]),
    ("p(-7/2, -7\\2, 0**0, 1**-1).", &["p(-3,-1,1,0)"]),
    ("p(2147483647+1). q(-2147483648/-1, -2147483648\\-1).", &["p(-2147483648) q(-2147483648,0)"]),
    ("n(0..1;a). p(6/X) :- n(X). q(X) :- n(X), not r(1/X). #show p/1. #show q/1.", &["p(6) q(1)"]),
    ("p(-a). q(-X) :- p(X). r(X) :- q(-X). s(-\"x\").", &["p(-a) q(a) r(-a)"]),
    ("p(1,2;3). q((1;2),a). r(;1). s(|1;-2|).", &["p(1,2) p(3) q(1,a) q(2,a) r r(1) s(1) s(2)"]),
    ("p(1). a :- p(1..2). b :- not p(1..2). c :- not p(1..1).", &["a b p(1)"]),
    ("p(5;6). q(X) :- p(2*X+1). r(X) :- p(7-X), X*X = 1. #show q/1. #show r/1.", &["q(2) r(1)"]),
    ("p(X,Y) :- (X,f(Y+1)) = (1,f(3)).", &["p(1,2)"]),
    (
        "p(X,Y) :- 0 < X, 0 < Y, X+Y < 4. q(X) :- X = 1..4, not 1 < X < 4.",
        &["p(1,1) p(1,2) p(2,1) q(1) q(4)"],
    ),
    (
        "p(a). #const a = b+1. #const b = 2. [override] #const b = 9. q(f(-b)). b.",
        &["b p(3) q(f(-2))"],
    ),
    ("p(X) :- -3 < -X, -X < 0.", &["p(1) p(2)"]),
    ("p(@f(1)). q.", &["q"]),
    ("p(1;3). q(X,Y) :- p(Y), X = 1..5, X < Y.", &["p(1) p(3) q(1,3) q(2,3)"]),
    (
        "p(0;1). q(X) :- p(X), (X,1/X) < (2,X). r(X) :- p(X), f(X) < g(0).",
        &["p(0) p(1) q(1) r(0) r(1)"],
    ),
    (
        "p(X) :- X = 1..2147483647, 2 < X, X <= 5, X != 4. q(X) :- X = 1..3, X < a, 2 >= X.",
        &["p(3) p(5) q(1) q(2)"],
    ),
];

const RULES: Meanings = &[
    ("p(1). a(X) v b(X) :- p(X). #show a/1. #show b/1.", &["a(1)", "b(1)"]),
    ("p(1..2) ; q.", &["p(1) p(2)", "q"]),
    ("p(1..2) : r ; q. r.", &["p(1) p(2) r", "q r"]),
    ("{ e(1,1..2) }. :- e(1,2). sink :- not e(1,_).", &["e(1,1)", "sink"]),
    ("{ p(1) ; -p(1) }.", &["", "-p(1)", "p(1)"]),
    ("{ p(1..2) }. X = Y :- p(X), p(Y).", &["", "p(1)", "p(2)"]),
    ("m(1,2;2,3). win(X) :- m(X,Y), not win(Y). #show win/1.", &["win(2)"]),
    ("a :- b : a. b :- a.", &["a b"]),
    ("c(s). c(t) :- a. a : c(C).", &["a c(s) c(t)"]),
    ("c(0,0). c(0,1) :- p(0). p(X) : c(X,_).", &["c(0,0) c(0,1) p(0)"]),
    ("c(0). c(1) :- p(1). p(1..2) : c(0..1).", &["c(0) c(1) p(1) p(2)"]),
    ("{ c(0) }. c(1) :- p. p : c(X).", &["c(0) c(1) p"]),
    ("c(0). c(1) :- p. p : c(0;1).", &[]),
    ("c(0). c(1) :- p(0). p(X/2) : c(X).", &[]),
    ("q. p : q ; p : p.", &[]),
    ("b(1..2). s(3). full :- 2 { b(X) }, s(X;3). #show full/0.", &["full"]),
    ("1 { p(1..3) } 1. :- p(X), X > 2.", &["p(1)", "p(2)"]),
    ("{ a }. c(N) :- N = { a; a; not a; 1 < 2 }.", &["a c(2)", "c(2)"]),
    ("lo(X) :- X = #min { }. s(S) :- S = #sum { 3 : ; 3 ; a ; 4,x }.", &["lo(#sup) s(7)"]),
    ("{ w(1;-4) }. s(S) :- S = #sum { W : w(W) }. #show s/1.", &["s(-3)", "s(-4)", "s(0)", "s(1)"]),
    (
        "{ a }. n(F) :- A = { a }, B = #sum { A+1 }, C = #sum { B*2 }, D = #max { C }, E = #min { D },
            { a } 1, { a } 1, F = #sum { E+1 }, not { a } 0. #show n/1.",
        &["", "n(5)"],
    ),
    ("p(X) :- not X != 3. q(X) :- not not X = 4. r :- not 1 < 2 < 2.", &["p(3) q(4) r"]),
    (
        "w(2147483647,1..2). s(S) :- S = #sum { W,I : w(W,I) }.
            same :- s(S), S = #sum { W,I : w(W,I) }. #show s/1. #show same/0.",
        &["s(-2)"],
    ),
    ("a :- #sum { 1 : a; -1 : b } >= 0. a :- b. b :- a.", &["a b"]),
    ("a :- #count { 1 : a; 2 : b } != 1. a :- b. b :- a.", &["a b"]),
    ("v(a,1;a,2). v(n,N) :- N = #count { X : v(a,X) }.", &["v(a,1) v(a,2) v(n,2)"]),
];

const DIRECTIVES: Meanings = &[
    ("{ a }. :~ a. [2@1,t] #maximize { -2@1,t : a ; 1 : b }. :~ . [3]", &["[0, 3]", "a [2, 3]"]),
    ("{ p(1) }. #show. #show f(X+1) : p(X).", &["", "f(2)"]),
    (
        "n(1). #external e(X) : n(X). [free] #external f. [true] #show e/1. #show f/0.",
        &["e(1) f", "f"],
    ),
    ("{ e(1,2;2,1) }. #edge (X,Y) : e(X,Y).", &["", "e(1,2)", "e(2,1)"]),
    ("a. #program other. b. #program base(k). c.", &["a"]),
];

/// clingo 5.8.3 gives other answers here.
const BY_DEFINITION: Meanings = &[
    (
        "d(1..5). { p(L) : L = 1..1 } :- #count { L : d(L), 0 < L < 9 } = 5. #show p/1.",
        &["", "p(1)"],
    ),
    ("{q(2)}. q(1..2) ; p : q(2) :- q(2).", &["", "p q(2)", "q(1) q(2)"]),
    ("{r(2)}. r(1;2) ; p :- { not r(2) } 0, r(X).", &["", "p r(2)", "r(1) r(2)"]),
    ("a. b :- a. a : a :- b.", &["a b"]),
    ("#sum+ { -1 : p ; 1 : q } = 1.", &["p q", "q"]),
    ("c :- not 1 < 2 < 1/0.", &[""]),
];

fn all() -> impl Iterator<Item = &'static (&'static str, &'static [&'static str])> {
    [TERMS, RULES, DIRECTIVES, BY_DEFINITION].into_iter().flatten()
}

#[test]
fn each_construct_has_its_meaning() {
    all().for_each(|(text, expected)| assert_eq!(solve(text), *expected, "{text}"));
}

#[test]
fn streamed_aspif_and_written_text_mean_the_same() {
    for (text, expected) in all() {
        let [mut streaming, mut naming] = [(); 2].map(|()| Grounder::new());
        let (mut aspif, mut written, mut program) = (Vec::new(), Vec::new(), Program::new());
        let mut writer = AspifWriter::new(&mut aspif, false);
        streaming.add_text(text).unwrap();
        streaming.ground_to(&mut writer, &[("base", &[])]).unwrap();
        writer.end_step().unwrap();
        naming.set_keep_hidden(true);
        naming.add_text(text).unwrap();
        naming.ground(&mut program, &[("base", &[])]).unwrap();
        program.write_text(&mut written).unwrap();
        for bytes in [aspif, written] {
            assert_eq!(
                answers_of(&mut Solver::new(&Program::read(&bytes[..]).unwrap())),
                *expected,
                "{text}"
            );
        }
    }
}

#[test]
fn stratified_parts_leave_no_rules() {
    for text in [
        "e(1,2;2,3). r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), r(Y,Z). far(X) :- e(X,_), not r(X,3).",
        "holds(p(1..3)). holds(q(X)) :- holds(p(X)), not holds(p(X+1)).",
        "e(1,2;2,3). n(1..3). done(Y) :- n(Y), done(X) : e(X,Y).",
        "r(1). r(X) :- X = 2..4, #count { Y : r(Y) } >= X-1.",
    ] {
        assert_eq!(Program::ground(text).unwrap().rules().len(), 0, "{text}");
    }
}

#[test]
fn a_recursive_formula_holds_as_soon_as_its_last_atom_is_derived() {
    // One atom of `r` is derived in each round, up to `r(9)`.
    let chain = "r(1). r(X+1) :- X = 1..8, #count { 1 : r(X) } > 0. r(1) :- ok(_). #show ok/1.";
    for (formula, values) in [
        ("#count { X : r(X) } >= K", "8;9;10"),
        ("#count { X/2 : r(X) } > K", "3;4;5"),
        ("#sum { X : r(X) ; 3,y } >= K", "47;48;49"),
        ("#sum { -X : r(X) } < -K", "43;44;45"),
        ("#max { X : r(X) } >= K", "8;9;10"),
        ("#min { -X : r(X) } < -K", "7;8;9"),
        ("r(X) : X = 1..K, Y = 1..2, X != Y+20", "8;9;10"),
    ] {
        let expected: Vec<_> = values.split(';').take(2).map(|k| format!("ok({k})")).collect();
        let text = format!("{chain} k({values}). ok(K) :- k(K), {formula}.");
        assert_eq!(solve(&text), [expected.join(" ")], "{formula}");
    }
}

#[test]
fn only_cycles_among_ground_atoms_need_disjunctive_rules() {
    for formula in [
        "p(X,S) : q(X,S)",
        "#count { X : p(X,S) } != 1",
        "#sum { 1,X : p(X,S) ; -1,X : q(X,S) } >= 0",
        "#max { X : p(X,S) } != 1",
        "V = #sum { 1,X : p(X,S) ; -1,X : q(X,S) }, V > 0",
    ] {
        for (earlier, is_disjunctive) in [("T-1", false), ("T", true)] {
            let text = format!(
                "{{ p(1..3,0..3) ; q(1..3,0..3) }}. p(X,T) :- q(X,T). q(1..3,T) :- r(T).
                 r(T) :- T = 1..3, S = {earlier}, {formula}."
            );
            let program = Program::ground(&text).unwrap();
            let found = program.rules().any(|rule| !rule.is_choice() && rule.head().len() > 1);
            assert_eq!(found, is_disjunctive, "{text}");
        }
    }
}

#[test]
fn a_variable_that_a_pool_makes_global_and_local_draws_a_warning() {
    for (text, warns) in [
        ("full :- 2 { box(X) }, shelf(X;top).", true),
        ("a :- b(X) : c(X); d(1;X).", true),
        ("p(X) : q(X) :- d(X;1).", true),
        ("{ p(X) : q(X) } 1 :- d(X;1).", true),
        ("{ p(X) : q(X) ; r } :- d(X;1).", true),
        ("#edge (1,2 ; 2,3) : 1 { b(X) }, d(X;1).", true),
        ("{ p(X) : q(X) } :- d(X;1), 1 { b(X) }.", false),
        ("a :- { b(X) }, d(X;1).", false),
        ("a :- 2 { b(X) }, d(X;1,X).", false),
        ("a :- 2 { b(Y) }, d(X;1). a :- 2 { b(X) }, d(1;2).", false),
        ("a :- b(X) : c(X;1).", false),
    ] {
        let (sender, messages) = std::sync::mpsc::channel();
        let mut grounder = Grounder::new();
        grounder.on_message(move |message| sender.send(message.clone()).unwrap());
        grounder.add_text(text).unwrap();
        grounder.ground(&mut Program::new(), &[("base", &[])]).unwrap();
        let warnings = messages.try_iter().filter(|m| m.kind == MessageKind::GlobalVariable);
        let places: Vec<String> = warnings.map(|m| m.place.text().into()).collect();
        assert_eq!(places, ["X"][..usize::from(warns)], "{text}");
    }
}

#[test]
fn an_assignment_has_rules_only_for_the_values_that_matter() {
    let text = "{ p(1..100) }. limit(5049). :- S = #sum { X : p(X) }, limit(L), S > L.";
    assert!(Program::ground(text).unwrap().rules().len() < 10);
}

#[test]
fn heuristics_are_ground_and_written() {
    let text = "{ p(1..2) ; q }. f. #heuristic p(X) : f, not q, X > 1. [X@3,false]
        #heuristic f. [1,true] #heuristic r. [1,true] #heuristic q. [1@-1,sign] #heuristic q. [-5,init]";
    let program = Program::ground(text).unwrap();
    let (mut aspif, mut written) = (Vec::new(), Vec::new());
    program.write_aspif(&mut aspif).unwrap();
    program.write_text_with_heuristics(&mut written).unwrap();
    let copies = [Program::read(&aspif[..]), Program::ground(str::from_utf8(&written).unwrap())];
    for program in copies.into_iter().map(Result::unwrap).chain([program]) {
        let [p, q] = ["p(2)", "q"].map(|name| program.find(name).unwrap());
        let mut first = Heuristic::new(p, Modifier::False, 2);
        (first.priority, first.condition) = (3, vec![!q]);
        assert_eq!(program.heuristics(), [first, Heuristic::new(q, Modifier::Init, -5)]);
    }
}

#[test]
fn projections_are_ground() {
    let program =
        Program::ground("{ p(1..2) ; q(1..2) }. #project p/1. #project q(X) : X > 1.").unwrap();
    let names: Vec<_> =
        program.projection().unwrap().iter().flat_map(|&atom| program.name(atom)).collect();
    assert_eq!(names, ["p(1)", "p(2)", "q(2)"]);
}

#[test]
fn depth_and_length_cost_no_stack() {
    let nested = |depth, core: &str| format!("{}{core}{}", "f(".repeat(depth), ")".repeat(depth));
    let text = format!(
        "#const k = 1. p({}). q(X) :- p(f(X)), X < g(1,1). #show q/1.",
        nested(200_000, "k")
    );
    assert_eq!(solve(&text), [format!("q({})", nested(199_999, "1"))]);
    let text = format!(
        "n(1). p({0}). q(X{1}) :- p({0}). p({0}) :- n(X). #show q/1.",
        nested(990, "X"),
        "+1".repeat(990)
    );
    assert_eq!(solve(&text.replacen('X', "1", 1)), ["q(991)"]);
    assert_eq!(
        solve(&format!("p({}).", nested(5000, "1+1"))),
        [format!("p({})", nested(5000, "2"))]
    );
    assert_eq!(solve(&format!("p({}1).", "~-".repeat(5000))), ["p(-4999)"]);
    assert_eq!(solve(&format!("p :- 0{} = 5000.", "+1".repeat(5000))), ["p"]);
    let chain: String = (0..3000).map(|i| format!(", e(X{i},X{})", i + 1)).collect();
    assert_eq!(
        solve(&format!("e(0,1;1,0). a(X0,X3000) :- #true{chain}. #show a/2.")),
        ["a(0,0) a(1,1)"]
    );
}

/// Each way to nest, as the text before and after the inner term, and the value around `1`.
fn nestings(depth: usize) -> Vec<(String, String, String)> {
    let (functions, sum) = ("f(".repeat(depth) + "1" + &")".repeat(depth), (depth + 1).to_string());
    let ways = [
        ("f(", ")", functions.clone()),
        ("(0,", ")", functions.replace("f(", "(0,")),
        ("", "+1", sum.clone()),
        ("(1+", ")", sum),
        ("1**", "", "1".into()),
        ("-", "", "1".into()),
        ("~", "", "1".into()),
        ("|", "|", "1".into()),
        ("(1..", ")", "1".into()),
        ("(1/0;", ")", "1".into()),
        ("@same(", ")", "1".into()),
    ];
    ways.map(|(before, after, value)| (before.repeat(depth), after.repeat(depth), value)).into()
}

/// Runs the work on a stack as small as the threads of some C libraries have.
fn on_a_small_stack(work: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn deep_answers(text: &str) -> Result<Vec<String>, Error> {
    let (mut grounder, mut solver) = (Grounder::new(), Solver::new(&Program::new()));
    grounder.set_function("same", |arguments| Ok(arguments.to_vec()));
    grounder.add_text(&format!("#show ok/0. #const k = 1. n(1). {text}"))?;
    grounder.ground(solver.program_mut(), &[("base", &[]), ("step", &[1.into()])])?;
    Ok(answers_of(&mut solver))
}

#[test]
fn a_term_within_the_nesting_limit_needs_little_stack_in_any_position() {
    // `<T>` is a deep term around `T`, and `V` its value.
    const POSITIONS: [&str; 19] = [
        "p(<X>) :- n(X). ok :- p(V).",
        "p(<1>). ok :- p(V).",
        "p(<k>). ok :- p(V).",
        "#program step(t). p(<t>). ok :- p(V).",
        "p(V). ok :- n(X), p(<X>).",
        "p(V). no :- n(X), not p(<X>), X = 2. ok :- not no.",
        "ok :- n(X), Y = <X>, <X> <= Y <= V, Y = V.",
        "ok :- n(X), not <X> < V < <X>.",
        "ok :- V = #max { <X> : n(X) }.",
        "ok :- n(X), #min { V } = <X>.",
        "p(V). ok :- 1 { p(<X>) : n(X) }.",
        "p(V). ok :- p(<X>) : n(X); n(X) : n(X), p(<X>).",
        "p(<X>) : n(X). ok :- p(V).",
        "1 { p(<X>) : n(X) }. ok :- p(V).",
        "#max { <X> : ok : n(X) } = V.",
        "#external p(<X>) : n(X). [true] ok :- p(V).",
        "{ p(V) }. #edge (<X>,V) : n(X), p(V). ok.",
        "#heuristic p(<X>) : n(X). [<X>,sign] #project p(<X>) : n(X). #show <X> : n(X), X > 1. ok.",
        ":~ n(X), X > 1. [<X>@<X>,<X>] ok.",
    ];
    on_a_small_stack(|| {
        for (before, after, value) in nestings(994) {
            // Each alternative of a pool is a rule, and several such pools pass the limit on size.
            let fits =
                |position: &&&str| !before.contains(';') || position.matches('>').count() < 2;
            for position in POSITIONS.iter().filter(fits) {
                let mut text = position.replace('V', &value);
                for core in ["X", "1", "k", "t"] {
                    text = text.replace(&format!("<{core}>"), &format!("{before}{core}{after}"));
                }
                assert_eq!(deep_answers(&text).unwrap(), ["ok"], "{before:.9} in {position}");
            }
        }
    });
}

#[test]
fn deep_terms_are_matched_read_and_refused_on_a_small_stack() {
    on_a_small_stack(|| {
        let nested = |core: &str| format!("{}{core}{}", "f(".repeat(990), ")".repeat(990));
        let (fact, sum) = (nested("g(4,2)"), "+1".repeat(990));
        for text in [
            format!("p({fact}). ok :- p({}), X = 2.", nested("g(X*X,X)")),
            format!("p({fact}). ok :- not p({}), not not p({}).", nested("g(_,3)"), nested("_")),
            format!("p({fact}). ok :- n(X), p({}), not p({}).", nested("g(_,X+1)"), nested("h(_)")),
            format!("ok :- {fact} = {}, X = 4.", nested("g(X,_)")),
            format!("p(995). ok :- p(X{sum}), X = 5."),
            format!("p(995). ok :- p(X+(k{sum})), X = 4."),
            format!("ok :- 990 < X{sum} < 992, X = 1. no :- n(X+(a{sum})). :- no."),
            format!("#const m = k{sum}. #const n = {}. ok :- m = 991, n != m.", nested("-m")),
        ] {
            assert_eq!(deep_answers(&text).unwrap(), ["ok"], "{text:.60}");
        }
        for (before, after, value) in nestings(994) {
            for text in ["p(<X>).", "p(<X>) q.", "#const c = <X>.", "#show <X>/1.", "<X> :- n(X)"] {
                let text = text.replace("<X>", &format!("{before}X{after}"));
                assert!(matches!(deep_answers(&text), Err(Error::Grounding(_))), "{text:.60}");
            }
            let atom = format!("p({before}X{after})");
            assert!(matches!(format!("{atom}.").parse::<Program>(), Err(Error::Input(_))));
            assert_eq!(Program::new().find(&atom), None);
            let parsed = format!("{before}1{after}").parse::<Symbol>();
            let is_single = !before.contains(['.', ';', '@']);
            assert_eq!(parsed.ok().map(|symbol| symbol.to_string()), is_single.then_some(value));
        }
    });
}
