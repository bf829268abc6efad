//! Theory atoms, from text, aspif and the backend, and back out again.

use lazyasp::{
    Addition, AspifWriter, Body, Bookmark, Control, Error, Grounder, InputErrorKind, MessageKind,
    Program, Rule, Solver, Symbol, TheoryAtom, TheoryElement, TheoryElementId, TheoryGuard,
    TheorySequenceType, TheoryTerm, TheoryTermId,
};

const THEORY: &str = "#theory t {
    e { - : 4, unary; ** : 3, binary, right; * : 2, binary, left; not : 2, unary; ~ : 1, unary;
        + : 1, binary, left; - : 1, binary, left; ^ : 1, binary, right; ! : 0, unary };
    &any/0 : e, {<=,=}, e, any; &any/1 : e, any;
    &head/0 : e, head; &body/0 : e, body; &note/0 : e, directive }.
";

fn grounded(text: &str) -> Control {
    let mut control = Control::new();
    control.add_text(&format!("{THEORY}{text}")).unwrap();
    control.ground(&[("base", &[])]).unwrap();
    control
}

fn sorted(texts: impl Iterator<Item = impl ToString>) -> Vec<String> {
    let mut texts: Vec<String> = texts.map(|text| text.to_string()).collect();
    texts.sort();
    texts
}

/// The theory atoms of the step, with their elements sorted.
fn atoms(control: &mut Control) -> Vec<String> {
    let theory = control.theory_atoms();
    sorted(theory.atoms().map(|atom| {
        let elements = sorted(atom.elements.iter().map(|&id| theory.display_element(id)));
        let bare = theory.display_atom(TheoryAtom { elements: &[], ..atom }).to_string();
        bare.replacen("{}", &format!("{{{}}}", elements.join(";")), 1)
    }))
}

fn answers(program: &Program) -> Vec<String> {
    let mut solver = Solver::new(program);
    sorted(solver.answer_sets().map(|answer| sorted(answer.unwrap().shown()).join(" ")))
}

fn reloaded(content: &[u8]) -> Control {
    let mut control = Control::new();
    control.add_reader("copy", content).unwrap();
    control.ground(&[("base", &[])]).unwrap();
    control
}

/// Each program with its theory atoms and its answer sets.
const CASES: &[(&str, &[&str], &[&str])] = &[
    ("&any { 1+2*3; -2**2; !1+2 }.", &["&any{(!(1+2));((-2)**2);(1+(2*3))}"], &[""]),
    ("&any { 1-2-3; 2**3**4 }.", &["&any{((1-2)-3);(2**(3**4))}"], &[""]),
    ("&any { ~1+2; ~1^2; not a*b }.", &["&any{((not a)*b);((~1)+2);(~(1^2))}"], &[""]),
    ("&any { f(); (f); (f,); {2,1,1}; [] }.", &["&any{(f,);[];f;f();{2,1,1}}"], &[""]),
    ("#const n = -f(a). &any { g(n) } = n.", &["&any{g((-f(a)))}=(-f(a))"], &[""]),
    (r#"&any { X : X = (-1;"\n";#sup;-(1,)) }."#, &[r#"&any{"\n";#sup;(-(1,));(-1)}"#], &[""]),
    ("&any(1+2;5..6;1/0) { }.", &["&any(3){}", "&any(5){}", "&any(6){}"], &[""]),
    ("&any { X } <= X :- X = 1..2.", &["&any{1}<=1", "&any{2}<=2"], &[""]),
    ("p. &note { x : p; y : not p; z : r; : }.", &["&note{: ;x}"], &["p"]),
    ("{ p }. &note { x : p; x : not not p, p; x }.", &["&note{x;x: p}"], &["", "p"]),
    ("&any { x; y }. &any { y; x }. p :- &any { x; y; x }.", &["&any{x;y}"], &["p"]),
    ("p :- &body { }. q :- not &body { }.", &["&body{}"], &["p", "q"]),
    ("&head { } :- &body { }.", &["&body{}", "&head{}"], &["", ""]),
    ("{ q }. p :- &any { }. &any { } :- q.", &["&any{}"], &["", "p q"]),
    ("{ q; r }. &any { } :- q. &any { } :- r. :- &any { }.", &["&any{}"], &[""]),
    ("&any { } :- p. p :- &any { }.", &["&any{}"], &[""]),
    ("&any { } :- q. p :- &any { }.", &["&any{}"], &["", "p"]),
    ("p :- &body { x : p }.", &["&body{x: p}"], &["", "p"]),
    ("p(1). p(2) :- &body { X : p(X) }.", &["&body{1;2: p(2)}"], &["p(1)", "p(1) p(2)"]),
    ("p. p :- &body { }. q :- &any { }, 1 { r }. #external e : &any { }.", &[], &["p"]),
    ("#show t : &body { }. #show u : not not &body { }.", &["&body{}"], &["", "t u"]),
    ("1 { p; q } 1 :- &body { }.", &["&body{}"], &["", "p", "q"]),
];

#[test]
fn text_grounds_to_these_atoms_and_answer_sets() {
    for &(text, expected, models) in CASES {
        let mut control = grounded(text);
        assert_eq!(atoms(&mut control), expected, "{text}");
        assert_eq!(answers(control.program().unwrap()), models, "{text}");
    }
}

#[test]
fn aspif_and_text_read_back_alike() {
    for &(text, expected, models) in CASES {
        let mut control = grounded(text);
        let (mut aspif, mut written, mut streamed) = (Vec::new(), Vec::new(), Vec::new());
        control.program().unwrap().write_aspif(&mut aspif).unwrap();
        control.program().unwrap().write_text(&mut written).unwrap();
        let (mut grounder, mut writer) = (Grounder::new(), AspifWriter::new(&mut streamed, false));
        grounder.add_text(&format!("{THEORY}{text}")).unwrap();
        grounder.ground_to(&mut writer, &[("base", &[])]).unwrap();
        writer.end_step().unwrap();
        for content in [aspif, written, streamed] {
            let (mut copy, shown) = (reloaded(&content), String::from_utf8_lossy(&content));
            assert_eq!(atoms(&mut copy), expected, "{shown}");
            assert_eq!(answers(copy.program().unwrap()), models, "{shown}");
        }
    }
}

#[test]
fn errors_name_what_does_not_fit() {
    for (text, words) in [
        ("&any { 1--2 }.", "missing definition for operator:\n  --"),
        ("&any { *2 }.", "missing definition for operator:\n  *"),
        ("&head(1) { }.", "no definition found for theory atom:\n  head/1"),
        ("#program later. &z { }.", "no definition found"),
        ("&head { } = 1.", "unexpected guard"),
        ("&any { } < 1.", "unexpected operator:\n  <"),
        ("p :- &head { }.", "head atom used in body"),
        ("&body { }.", "body atom used in head"),
        ("p :- &note { }.", "directive used in body"),
        ("&note { X } :- X = 1.", "directive used with body"),
        ("#theory u { &x/0 : e, any }. &x.", "missing definition for term:\n  e"),
        ("#theory u { &any/0 : e, any }.", "multiple definitions for theory atom:\n  any/0"),
        ("#theory t { }.", "redefinition of theory:\n  t"),
        ("#theory u { a { }; a { } }.", "redefinition of theory term"),
        ("#theory u { a { + : 1, unary; + : 2, unary } }.", "redefinition of theory operator"),
        ("#theory u { &x/0 : a, any; &x/0 : a, head }.", "redefinition of theory atom"),
        ("p :- &body { X }.", "unsafe variable `X`"),
        ("p(X) :- &any(X) { }.", "unsafe variable `X`"),
        ("&any { } = X.", "unsafe variable `X`"),
    ] {
        let mut control = grounded("");
        let outcome = control.add_text(text).and_then(|()| control.ground(&[("base", &[])]));
        let Err(Error::Grounding(errors)) = outcome else { panic!("{text} is accepted") };
        assert!(errors[0].text.contains(words), "{text}: {}", errors[0]);
        assert!(matches!(errors[0].kind, MessageKind::Theory | MessageKind::Unsafe));
        // The text is dropped whole, with its definitions.
        control.add_text("#theory u { }. &head { 1 }.").unwrap();
        control.ground(&[("base", &[])]).unwrap();
        assert_eq!(atoms(&mut control), ["&head{1}"]);
    }
}

#[test]
fn atoms_merge_within_a_step_and_not_across_steps() {
    let text = "p :- &body { }. #program a. q :- &body { }. #program b. r :- &body { }.";
    let mut control = grounded(text);
    control.ground(&[("a", &[])]).unwrap();
    let first = control.theory_atoms();
    control.solve(&[]).unwrap().finish().unwrap();
    assert_eq!(control.theory_atoms().atoms().len(), 0);
    control.ground(&[("b", &[])]).unwrap();
    assert_eq!(format!("{first:?}"), r#"["&body{}"]"#);
    let program = control.program().unwrap();
    assert_eq!(answers(program), ["", "p q", "p q r", "r"]);
    assert_eq!(program.theory_steps().map(|step| step.atoms().len()).collect::<Vec<_>>(), [1, 1]);

    let mut aspif = Vec::new();
    program.write_aspif(&mut aspif).unwrap();
    assert_eq!(answers(&Program::read(&aspif[..]).unwrap()), answers(program));
    let refusal = program.write_text(Vec::new()).unwrap_err();
    assert!(refusal.to_string().contains("independent"), "{refusal}");
}

#[test]
fn a_grounder_ends_the_step_and_takes_parameters() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    grounder
        .add_text(&format!("{THEORY} #program s(t). &any(t) {{ t+1 }}. p(t) :- &body."))
        .unwrap();
    for t in [1, 2] {
        grounder.ground(&mut program, &[("s", &[t.into()])]).unwrap();
        grounder.end_step();
    }
    assert_eq!(answers(&program), ["", "p(1)", "p(1) p(2)", "p(2)"]);
    let theory = program.theory();
    let atom = theory.atoms().find(|atom| !atom.elements.is_empty()).unwrap();
    let terms = [atom.name, theory.element(atom.elements[0]).terms[0]];
    assert_eq!(terms.map(|id| theory.display_term(id).to_string()), ["any(2)", "(2+1)"]);
}

#[test]
fn a_head_in_a_later_call_of_the_step_defines_a_free_atom() {
    let mut control = grounded("{ q }. p :- &any { }. #program more. &any { } :- q.");
    assert_eq!(answers(control.program().unwrap()).len(), 4);
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(answers(control.program().unwrap()), ["", "p q"]);
}

#[test]
fn a_long_sum_needs_no_stack() {
    let text = format!("&any {{ {} }}.", vec!["x"; 20_000].join("+"));
    let print = move || atoms(&mut grounded(&text))[0].len();
    let thread = std::thread::Builder::new().stack_size(1 << 19).spawn(print).unwrap();
    assert_eq!(thread.join().unwrap(), "&any{x}".len() + 19_999 * "(+x)".len());
}

#[test]
fn the_backend_merges_equal_parts_and_checks_ids() {
    let mut control = Control::new();
    let mut backend = control.backend().unwrap();
    let name = backend.add_theory_term(TheoryTerm::Symbol("a")).unwrap();
    assert_eq!(backend.add_theory_symbol(Symbol::constant("a")).unwrap(), name);
    let value = backend.add_theory_symbol(Symbol::function("f", [-1])).unwrap();
    let list = TheoryTerm::Sequence(TheorySequenceType::List, &[value]);
    let terms = &[backend.add_theory_term(list).unwrap()];
    let p = backend.atom(Symbol::constant("p")).unwrap();
    let elements =
        &[backend.add_theory_element(TheoryElement { terms, condition: &[!p] }).unwrap()];
    let guard = Some(TheoryGuard { operator: "<", term: name });
    let atom = backend.theory_atom(name, elements, guard).unwrap();
    assert_eq!(backend.theory_atom(name, elements, guard).unwrap(), atom);
    let directive = TheoryAtom { atom: None, name: value, elements: &[], guard: None };
    assert_eq!(backend.add_theory_atom(directive).unwrap(), None);
    backend.add_rule(Rule::choice([p], Body::from(vec![atom.is(true)]))).unwrap();
    assert!(backend.add_theory_term(TheoryTerm::Function("g", &[TheoryTermId(99)])).is_err());
    assert!(backend.theory_atom(name, &[TheoryElementId(1)], None).is_err());

    let expected = ["&a{[f((-1))]: not p}<a", "&f((-1)){}"];
    assert_eq!(atoms(&mut control), expected);
    let program = control.program().unwrap();
    assert_eq!(answers(program), ["", "", "p"]);
    let additions = program.additions(&mut Bookmark::default());
    assert!(!additions.iter().any(|addition| matches!(addition, Addition::External(..))));
    let mut text = Vec::new();
    program.write_text(&mut text).unwrap();
    assert_eq!(atoms(&mut reloaded(&text)), expected);
}

#[test]
fn text_links_an_atom_that_stands_where_a_theory_atom_cannot() {
    // `{ &a }.` and `p :- 1 { &b; &c }.`, where `&c` has no rule and is an external that is false.
    let aspif = "asp 1 0 0\n1 1 1 1 0 0\n1 0 1 4 1 1 2 2 1 3 1\n5 3 2\n9 1 0 1 a\n9 1 1 1 b\n\
                 9 1 2 1 c\n9 5 1 0 0\n9 5 2 1 0\n9 5 3 2 0\n4 1 p 1 4\n0\n";
    let (program, mut text) = (Program::read(aspif.as_bytes()).unwrap(), Vec::new());
    program.write_text(&mut text).unwrap();
    let mut copy = reloaded(&text);
    assert_eq!(atoms(&mut copy), ["&a{}", "&b{}", "&c{}"]);
    assert_eq!(answers(&program), ["", "", "p", "p"]);
    assert_eq!(answers(copy.program().unwrap()), answers(&program));

    let odd =
        Program::read("asp 1 0 0\n9 1 0 1 a\n9 1 1 1 X\n9 4 0 1 1 0\n9 5 0 0 1 0\n0\n".as_bytes());
    assert!(odd.unwrap().write_text(Vec::new()).unwrap_err().to_string().contains("`X`"));
}

#[test]
fn aspif_defines_its_parts_in_any_order_and_step() {
    let aspif = "asp 1 0 0 incremental\n9 5 1 7 1 0\n9 4 0 1 8 0\n9 2 8 7 1 9\n9 0 9 -3\n9 1 7 1 a\n0\n\
                 9 0 9 4\n9 5 0 7 1 0\n0\n";
    assert_eq!(atoms(&mut reloaded(aspif.as_bytes())), ["&a{a((-3))}", "&a{a(4)}"]);
}

#[test]
fn faulty_aspif_is_named_and_leaves_no_trace() {
    let doubling: String = (1..=30).map(|id| format!("9 2 {id} -1 2 {0} {0}\n", id - 1)).collect();
    for (statements, words) in [
        ("9 5 0 1 0\n", "term 1 is not defined"),
        ("9 5 0 0 1 3\n", "element 3 is not defined"),
        ("9 0 0 1\n", "redefinition of theory term 0"),
        ("9 4 0 0 0\n9 4 0 0 0\n", "redefinition of theory element 0"),
        ("9 2 1 -1 1 2\n9 2 2 0 1 1\n9 5 0 1 0\n", "part of itself"),
        ("9 0 1 5\n9 2 2 1 0\n9 5 0 2 0\n", "name of a theory function"),
        ("9 0 1 5\n9 6 0 0 0 1 1\n", "operator 1"),
        ("9 2 1 -4 0\n", "from -3"),
        ("9 3 0\n", "unknown theory statement 3"),
        (&format!("{doubling}9 5 0 30 0\n"), "2^24"),
    ] {
        let aspif = format!("asp 1 0 0\n9 1 0 1 a\n9 5 1 0 0\n{statements}0\n");
        let mut program = Program::new();
        let outcome = lazyasp::Reader::new(aspif.as_bytes()).unwrap().read_step(&mut program);
        let Err(Error::Input(error)) = outcome else { panic!("{statements} is accepted") };
        assert!(error.message.contains(words), "{statements}: {error}");
        assert_eq!(error.kind, InputErrorKind::Malformed);
        assert_eq!(program.additions(&mut Bookmark::default()), []);
        assert_eq!(program.add_theory_term(TheoryTerm::Symbol("a")).unwrap(), TheoryTermId(0));
    }
}
