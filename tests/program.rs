//! Names as symbols and as text, and what a program reports of them as it grows.

use lazyasp::{
    Addition, AnswerSet, AspifWriter, Bookmark, External, Grounder, Program, Rule, Solver, Symbol,
};

fn answer(program: &Program) -> AnswerSet {
    Solver::new(program).solve().unwrap().found().unwrap().unwrap()
}

fn symbol(text: &str) -> Symbol {
    text.parse().unwrap()
}

/// Grounds a text as a part of its own.
fn extend(grounder: &mut Grounder, program: &mut Program, part: &str, text: &str) {
    grounder.add_part(part, &[], text).unwrap();
    grounder.ground(program, &[(part, &[])]).unwrap();
}

fn with_facts(facts: &[Symbol]) -> Program {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    facts.iter().for_each(|&fact| grounder.add_fact(fact).unwrap());
    grounder.ground(&mut program, &[]).unwrap();
    program
}

#[test]
fn symbols_come_back_as_they_went_in_however_they_print() {
    let arguments = ["42", "x,y", "1", "X", "a b", "\"s\""].map(Symbol::constant);
    let arguments = arguments.into_iter().chain([1.into(), Symbol::string("s")]);
    let facts: Vec<_> = arguments.map(|argument| Symbol::function("p", [argument])).collect();
    let answer = answer(&with_facts(&facts));
    assert_eq!(answer.symbols().collect::<Vec<_>>(), facts);
    assert_eq!(answer.to_string(), r#"p(42) p(x,y) p(1) p(X) p(a b) p("s") p(1) p("s")"#);
}

#[test]
fn text_finds_the_symbol_that_it_reads_as_or_else_one_that_prints_as_it() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    let symbols = [Symbol::constant("1"), 1.into(), Symbol::constant("X")];
    let [_, number, capital] = symbols.map(|argument| {
        grounder.add_atom(&mut program, Symbol::function("p", [argument])).unwrap()
    });
    grounder.ground(&mut program, &[]).unwrap();
    assert_eq!((program.find("p(1)"), program.find("p(X)")), (Some(number), Some(capital)));
    assert_eq!(program.name(capital), Some("p(X)"));
    assert_eq!(program.find("p( 1)"), None);
}

#[test]
fn a_name_from_text_and_the_same_from_the_grounder_are_one() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    let first = program.atom("-p(\"a\",(1,))");
    program.add_rule(Rule::fact(first)).unwrap();
    program.add_output("t(1)", &[]).unwrap();
    extend(&mut grounder, &mut program, "one", "-p(\"a\",(1,)).  { q(1..600) }.  #show t(1).");
    let later = program.atom("q(600)");
    assert_eq!(grounder.find(symbol("q(600)")).unwrap().atom, Some(later));
    program.add_output("no term", &[]).unwrap();
    extend(&mut grounder, &mut program, "two", "r.  :- q(X).");
    assert_eq!(program.shown().count(), 604);
    let answer = answer(&program);
    assert_eq!(answer.to_string(), "-p(\"a\",(1,)) t(1) no term r");
    let symbols = ["-p(\"a\",(1,))", "t(1)", "\"no term\"", "r"].map(symbol);
    assert_eq!(answer.symbols().collect::<Vec<_>>(), symbols);
}

#[test]
fn a_name_has_at_most_16_mib() {
    let fits = |length: usize, filler: &str| {
        let (mut grounder, mut program) = (Grounder::new(), Program::new());
        let text = Symbol::string(&filler.repeat(length));
        grounder.add_fact(Symbol::function("p", [text])).unwrap();
        grounder.ground(&mut program, &[]).is_ok()
    };
    let room = (1 << 24) - "p(\"\")".len();
    assert!(fits(room, "x") && !fits(room + 1, "x"));
    assert!(!fits(room / 2 + 1, "\n"));
}

#[test]
fn a_kept_answer_set_shows_what_it_did() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    extend(&mut grounder, &mut program, "one", "p(1..1500).  #show t : p(1).");
    let (kept, text) = (answer(&program), answer(&program).to_string());
    extend(&mut grounder, &mut program, "two", "q.  #show q/0.  #show u.");
    assert_eq!(answer(&program).to_string(), "t q u");
    assert_eq!(kept.to_string(), text);
    assert_eq!(kept.symbols().count(), 1501);
    let mut line = b"line: ".to_vec();
    kept.write_shown(&mut line);
    assert_eq!(line, format!("line: {text}").as_bytes());
}

#[test]
fn additions_report_an_atom_when_it_is_first_shown() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    let mut bookmark = Bookmark::default();
    let mut shown = |part, text| {
        extend(&mut grounder, &mut program, part, text);
        let additions = program.additions(&mut bookmark).into_iter();
        let symbols = additions.filter_map(|addition| match addition {
            Addition::ShownAtom(symbol, _) | Addition::ShownTerm(symbol, _) => Some(symbol),
            _ => None,
        });
        symbols.map(|symbol| symbol.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(shown("one", "{ a }."), ["a"]);
    assert_eq!(shown("two", "#external e.  #show.  #show t : e."), ["t"]);
    assert_eq!(shown("three", "#show e/0.  #show a/0.  #show t : a."), ["e", "t"]);
    assert!(shown("four", "").is_empty());
}

#[test]
fn additions_report_only_the_externals_whose_value_differs() {
    let (mut program, mut bookmark) = (Program::new(), Bookmark::default());
    let atoms = [(); 3].map(|()| program.hidden_atom());
    atoms.iter().for_each(|&atom| program.set_external(atom, External::False).unwrap());
    assert_eq!(program.additions(&mut bookmark).len(), 3);
    program.set_external(atoms[2], External::Free).unwrap();
    for value in [External::True, External::False].repeat(20) {
        program.set_external(atoms[0], value).unwrap();
    }
    assert_eq!(program.additions(&mut bookmark), [Addition::External(atoms[2], External::Free)]);
}

#[test]
fn a_later_step_writes_the_new_conditions_of_an_old_name() {
    let mut aspif = Vec::new();
    let mut writer = AspifWriter::new(&mut aspif, true);
    for _ in 0..2 {
        let atom = writer.program_mut().hidden_atom();
        writer.program_mut().add_output("t", &[!atom]).unwrap();
        writer.end_step().unwrap();
    }
    assert_eq!(aspif, b"asp 1 0 0 incremental\n4 1 t 1 -1\n0\n4 1 t 1 -2\n0\n");
}
