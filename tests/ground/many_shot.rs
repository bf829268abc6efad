//! Parts, steps, constants, functions, and facts as symbols.

use super::{answers_of, errors, solve_base};
use lazyasp::{Body, Error, External, Grounder, MessageKind, Program, Rule, Solver, Symbol};

fn started(text: &str) -> (Grounder, Solver) {
    let (mut grounder, mut solver) = (Grounder::new(), Solver::new(&Program::new()));
    grounder.add_text(text).unwrap();
    grounder.ground(solver.program_mut(), &[("base", &[])]).unwrap();
    grounder.end_step();
    (grounder, solver)
}

/// Grounds `step(t)` for each argument, in one call.
fn step(grounder: &mut Grounder, solver: &mut Solver, times: &[i32]) -> Result<Vec<String>, Error> {
    let arguments: Vec<[Symbol; 1]> = times.iter().map(|&t| [t.into()]).collect();
    let parts: Vec<(&str, &[Symbol])> = arguments.iter().map(|t| ("step", &t[..])).collect();
    grounder.ground(solver.program_mut(), &parts)?;
    grounder.end_step();
    Ok(answers_of(solver))
}

#[test]
fn steps_extend_one_solver_without_a_restart() {
    let text = "at(0,0). #show at/2. #program step(t). 1 { go(1..2,t) } 1. at(X+D,t) :- at(X,t-1), go(D,t).
        :- at(3,t), not go(_,t+1).";
    let (mut grounder, mut solver) = started(text);
    assert_eq!(
        step(&mut grounder, &mut solver, &[1]).unwrap(),
        ["at(0,0) at(1,1)", "at(0,0) at(2,1)"]
    );
    let expected = ["at(0,0) at(1,1) at(2,2)", "at(0,0) at(2,1) at(4,2)"];
    assert_eq!(step(&mut grounder, &mut solver, &[2]).unwrap(), expected);
    assert_eq!(solver.statistics().restarts, 0);

    let (mut grounder, mut solver) = started(text);
    assert_eq!(step(&mut grounder, &mut solver, &[2, 1, 2]).unwrap(), expected);
}

#[test]
fn earlier_steps_are_final() {
    let text =
        "a :- not p(1). c(N) :- N = #count { X : p(X) }. x :- not y, not p(1). y :- not x, p(2).
        #program step(t). p(t). y. n(t,N) :- N = #count { X : p(X) }.";
    let (mut grounder, mut solver) = started(text);
    assert_eq!(step(&mut grounder, &mut solver, &[1]).unwrap(), ["a c(0) n(1,1) p(1) x y"]);
}

#[test]
fn tuples_and_complements_are_shared_between_steps() {
    let (mut grounder, mut solver) =
        started("{ p(1) }. :~ p(1). [5,x] #program step(t). { -p(t) }. :~ -p(t). [5,x]");
    assert_eq!(step(&mut grounder, &mut solver, &[1]).unwrap(), ["-p(1) [5]", "[0]", "p(1) [5]"]);
    assert_eq!(step(&mut grounder, &mut solver, &[2]).unwrap()[0], "-p(1) -p(2) [5]");
}

#[test]
fn an_ended_step_may_only_have_its_inputs_and_settled_atoms_defined() {
    let later = "#program step(t). { p(t) }. a :- p(t).";
    let (mut grounder, mut solver) = started(&format!("{{ a }}. {later}"));
    assert_eq!(errors(step(&mut grounder, &mut solver, &[1]))[0].kind, MessageKind::Redefinition);
    assert_eq!(answers_of(&mut solver), ["", "a"]);

    for (base, expected) in [
        ("#external a. b :- a.", ["", "a b p(1)"]),
        ("{ a }. :- a. b :- a.", ["", "a p(1)"]),
        ("#external a. [release] b :- a.", ["", "a p(1)"]),
        ("{ a }. :- not a.", ["a", "a p(1)"]),
        ("{ a }. :- a. #program step(t). a.", ["a", "a p(1)"]),
    ] {
        let (mut grounder, mut solver) = started(&format!("{base} {later}"));
        assert_eq!(step(&mut grounder, &mut solver, &[1]).unwrap(), expected, "{base}");
    }
}

#[test]
fn a_fact_that_redefines_an_atom_has_its_place() {
    let (mut grounder, mut solver) = started("{ a }.\n#program later. b. a.");
    let found = errors(grounder.ground(solver.program_mut(), &[("later", &[])]));
    assert_eq!(found[0].place.to_string(), "<text>:2:20-22");

    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    let atom = grounder.add_atom(&mut program, Symbol::constant("a")).unwrap();
    program.add_rule(Rule::choice([atom], Body::default())).unwrap();
    program.set_external(atom, External::Released).unwrap();
    grounder.end_step();
    grounder.add_fact(Symbol::constant("a")).unwrap();
    assert_eq!(errors(grounder.ground(&mut program, &[]))[0].place.to_string(), "<fact>:1:1-2");
    // The faulty fact is gone, like a faulty text.
    grounder.ground(&mut program, &[]).unwrap();
}

#[test]
fn a_failed_call_loses_no_fact_that_waits_and_no_atom_of_earlier_steps() {
    let text = "{ a(1..2) }. :- a(2). #program bad. { b }. a(1) :- b.
        #program step(t). c(X) :- a(X), f.";
    let (mut grounder, mut solver) = started(text);
    grounder.add_fact(Symbol::constant("f")).unwrap();
    let found = errors(grounder.ground(solver.program_mut(), &[("bad", &[])]));
    assert_eq!(found[0].kind, MessageKind::Redefinition);
    assert_eq!(step(&mut grounder, &mut solver, &[1]).unwrap(), ["a(1) c(1) f", "f"]);
}

#[test]
fn a_failed_call_leaves_settled_atoms_as_they_were() {
    let text = "{ no; open; yes }. :- no. :- not yes. #program bad. { no; open; yes }.";
    let (mut grounder, mut solver) = started(text);
    let atoms: Vec<_> = grounder.atoms().collect();
    let found = errors(grounder.ground(solver.program_mut(), &[("bad", &[])]));
    assert_eq!(found[0].kind, MessageKind::Redefinition);
    assert_eq!(grounder.atoms().collect::<Vec<_>>(), atoms);
    for atom in atoms {
        assert_eq!(solver.program().find(&atom.symbol.to_string()), atom.atom);
    }
}

#[test]
fn a_failed_call_loses_no_atom_that_was_cleaned_up() {
    let text = "{ a(1..2) }. :- a(2). #program bad. { a(1) }. #program step(t). c(X) :- a(X).";
    let (mut grounder, mut solver) = started(text);
    let rules = solver.program().rules().len();
    grounder.clean_up(solver.program_mut(), rules).unwrap();
    errors(grounder.ground(solver.program_mut(), &[("bad", &[])]));
    assert_eq!(step(&mut grounder, &mut solver, &[1]).unwrap(), ["", "a(1) c(1)"]);
}

#[test]
fn a_definition_overrides_the_text_and_a_cyclic_one_is_dropped() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    grounder.add_text("#const n = 1. p(n,m).").unwrap();
    grounder.define("n = 2").unwrap();
    grounder.define("m = f(m)").unwrap();
    let found = errors(grounder.ground(&mut program, &[("base", &[])]));
    assert_eq!(found[0].kind, MessageKind::Constant);
    grounder.ground(&mut program, &[("base", &[])]).unwrap();
    assert_eq!(answers_of(&mut Solver::new(&program)), ["p(2,m)"]);
}

#[test]
fn a_name_from_elsewhere_keeps_its_atom_and_stays_shown() {
    for keep_hidden in [false, true] {
        let (mut grounder, mut program) = (Grounder::new(), Program::new());
        let [a, b] = ["p(1)", "p(2)"].map(|name| program.atom(name));
        program.add_rule(Rule::choice([a, b], Body::default())).unwrap();
        grounder.set_keep_hidden(keep_hidden);
        grounder.add_text("p(1). p(3). #show q/0.").unwrap();
        grounder.ground(&mut program, &[("base", &[])]).unwrap();
        assert_eq!(["p(1)", "p(2)"].map(|name| program.find(name)), [Some(a), Some(b)]);
        assert_eq!(answers_of(&mut Solver::new(&program)), ["p(1)", "p(1) p(2)"]);
    }
}

#[test]
fn a_later_show_governs_earlier_atoms() {
    let (mut grounder, mut solver) = started("f. g. { a }. :- not a.");
    for (text, expected) in
        [("#show f/0.", "f"), ("h. { i }. :- not i.", "f"), ("#show h/0. #show i/0.", "f h i")]
    {
        grounder.add_part("step", &["t"], text).unwrap();
        grounder.ground(solver.program_mut(), &[("step", &[1.into()])]).unwrap();
        assert_eq!(answers_of(&mut solver), [expected]);
    }
}

#[test]
fn hidden_atoms_are_found_by_their_symbols() {
    let (grounder, mut solver) = started("f(1). #external e(1). -h(X) :- e(X), f(X). #show.");
    let [f, e, h] =
        ["f(1)", "e(1)", "-h(1)"].map(|name| grounder.find(name.parse().unwrap()).unwrap());
    assert_eq!((f.atom, e.atom), (None, solver.program().find("e(1)")));
    assert!(grounder.atoms_of("-h", 1).eq([h]) && grounder.atoms().count() == 3);
    assert!(grounder.find(Symbol::constant("e")).is_none());
    solver.program_mut().set_external(e.atom.unwrap(), External::True).unwrap();
    assert!(solver.solve().unwrap().found().unwrap().unwrap().contains(h.atom.unwrap()));
}

#[test]
fn facts_atoms_and_constants_need_no_text() {
    let (mut grounder, mut program) =
        (Grounder::new(), "{ given(k) }. :- not given(k).".parse::<Program>().unwrap());
    grounder.add_text("#const k = 1. p(X,k,m) :- f(X). q(X) :- g(X). r(X) :- given(X). #show p/3. #show q/1. #show r/1.").unwrap();
    grounder.set_constant("k", 7);
    grounder.define("m = k+1").unwrap();
    errors(grounder.define("m = 2"));
    assert_eq!(grounder.constant("m").unwrap(), Some(8.into()));
    grounder.add_fact(Symbol::function("f", [Symbol::string("a \"b\"")])).unwrap();
    assert!(matches!(grounder.add_fact(Symbol::tuple([1, 2])), Err(Error::Invalid(_))));
    let atom = grounder.add_atom(&mut program, Symbol::function("g", [3])).unwrap();
    assert_eq!(grounder.add_atom(&mut program, Symbol::function("g", [3])).unwrap(), atom);
    program.add_rule(Rule::fact(atom)).unwrap();
    grounder.ground(&mut program, &[("base", &[])]).unwrap();
    assert_eq!(answers_of(&mut Solver::new(&program)), [r#"p("a \"b\"",7,8) q(3) r(k)"#]);
    assert!(matches!(grounder.ground(&mut Program::new(), &[]), Err(Error::Invalid(_))));
}

#[test]
fn texts_call_closures() {
    let (mut grounder, mut calls) = (Grounder::new(), 0);
    grounder.set_function("divisors", |arguments| {
        let n = arguments[0].as_number().ok_or("not a number")?;
        Ok((1..=n).filter(|d| n % d == 0).map(Symbol::from).collect())
    });
    grounder.set_fallback(move |name, _| {
        calls += 1;
        (name == "next").then(|| Ok(vec![calls.into()]))
    });
    grounder.add_text("#program bad. p(@divisors(a)).").unwrap();
    let failure = grounder.ground(&mut Program::new(), &[("bad", &[])]);
    assert!(matches!(failure, Err(Error::Function(cause)) if cause.to_string() == "not a number"));
    // The body is joined once for the aggregate and once for the head, and sees one value.
    grounder.add_text("d(@divisors(4)). n(X) :- X = @next, #count { Y : d(Y) } > X.").unwrap();
    assert_eq!(solve_base(&mut grounder), ["d(1) d(2) d(4) n(1)"]);
}

#[test]
fn a_grounder_can_move_to_another_thread() {
    let mut grounder = Grounder::new();
    grounder.add_text("p(1..2).").unwrap();
    assert_eq!(
        std::thread::spawn(move || solve_base(&mut grounder)).join().unwrap(),
        ["p(1) p(2)"]
    );
}
