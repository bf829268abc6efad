//! The paper's running example from end to end, and its algorithms against the oracle.

use crate::common::{Model, Spec, check};
use lazyasp::{Atom, Class, Error, Formula, Options, Program, Solver, Stability, Strategy};

const RUNNING_EXAMPLE: &str = "
    a ; c :- b.    b :- c, not g.        c :- a.
    b ; c :- e.    h ; i :- g, not c.    a ; b.
    g :- not i.    c.";

/// The atoms that have these letters as their names.
fn atoms(program: &Program, letters: &str) -> Vec<Atom> {
    letters.chars().map(|letter| program.find(&letter.to_string()).unwrap()).collect()
}

fn letters(program: &Program, atoms: impl IntoIterator<Item = Atom>) -> String {
    let mut names: Vec<&str> = atoms.into_iter().map(|atom| program.name(atom).unwrap()).collect();
    names.sort_unstable();
    names.concat()
}

fn answer_sets(mut solver: Solver) -> Vec<Model> {
    let models =
        solver.answer_sets().map(|answer| answer.unwrap().atoms().map(Atom::index).collect());
    let mut models: Vec<Model> = models.collect();
    models.sort();
    models
}

/// The models of the translation, on the variables of the atoms, in ascending order.
fn translated_models(program: &Program, query: impl Into<Formula>) -> Vec<Model> {
    let mut text = Vec::new();
    program.write_dimacs(&query.into(), &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let (comments, formula) = text.split_once("p cnf ").unwrap();
    for atom in program.atoms() {
        let line = program.name(atom).map(|name| format!("c {} {name}", atom.index() + 1));
        assert!(line.is_none_or(|line| comments.lines().any(|comment| comment == line)));
    }
    let numbers: Vec<i32> = formula.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let clauses = numbers[2..].split_inclusive(|&number| number == 0);
    assert_eq!(clauses.clone().count(), numbers[1] as usize);
    assert!(numbers[2..].iter().all(|literal| literal.abs() <= numbers[0]));

    let mut sat: cadical::Solver = cadical::Solver::new();
    sat.reserve(numbers[0]);
    clauses.for_each(|clause| sat.add_clause(clause[..clause.len() - 1].iter().copied()));
    let (indices, mut models) = (0..program.atoms().len(), Vec::new());
    while sat.solve().unwrap() {
        let model: Model = indices.clone().filter(|&i| sat.value(i as i32 + 1).unwrap()).collect();
        let differs = |i: usize| if model.contains(&i) { -(i as i32 + 1) } else { i as i32 + 1 };
        sat.add_clause(indices.clone().map(differs));
        models.push(model);
    }
    models.sort();
    models
}

#[test]
fn the_running_example_has_two_answer_sets() {
    let program: Program = RUNNING_EXAMPLE.parse().unwrap();
    let model = |names| Model::from_iter(atoms(&program, names).into_iter().map(Atom::index));
    let mut expected = [model("acg"), model("bcg")];
    expected.sort();
    assert_eq!(answer_sets(Solver::new(&program)), expected);
    let given = Solver::with_backdoor(program.clone(), Options::default(), &atoms(&program, "bch"));
    assert_eq!(answer_sets(given.unwrap()), expected);

    let verdict = |names| program.check(&atoms(&program, names)).unwrap();
    assert_eq!([verdict("acg"), verdict("bcg")], [Stability::Stable, Stability::Stable]);
    let Stability::SmallerModel(smaller) = verdict("abcg") else { panic!("abcg is not minimal") };
    assert!(["acg", "bcg"].contains(&letters(&program, smaller).as_str()));
    assert_eq!(verdict("cg"), Stability::ViolatedRule(program.rules().nth(5).unwrap()));

    let [b, e, g] = atoms(&program, "beg")[..] else { unreachable!() };
    assert_eq!(translated_models(&program, b), [model("bcg")]);
    assert_eq!(translated_models(&program, !b), [model("acg")]);
    assert_eq!(translated_models(&program, Formula::any([e.into(), !g])), []);
    let mut solver = Solver::new(&program);
    for (atom, brave, skeptical) in [(b, true, false), (e, false, false), (g, true, true)] {
        assert_eq!(solver.query().brave(atom).unwrap().found().unwrap().unwrap().holds, brave);
        let verdict = solver.query().skeptical(atom).unwrap().found().unwrap().unwrap();
        assert_eq!(verdict.holds, skeptical);
    }
}

#[test]
fn the_running_example_has_a_smallest_backdoor_of_three_atoms() {
    let program: Program = RUNNING_EXAMPLE.parse().unwrap();
    let shape = program.shape();
    assert_eq!((shape.atoms, shape.rules, shape.disjunctive_rules), (7, 8, 4));
    assert!(!shape.normal && !shape.tight && !shape.head_cycle_free);
    let smallest = program.smallest_backdoor(Class::Normal, None);
    assert_eq!((smallest.atoms.len(), smallest.lower_bound), (3, 3));
    assert_eq!(program.backdoor_within(Class::Normal, 2, None).exists_within(2), Some(false));
    for (names, expected) in [("bch", true), ("bc", false), ("ahi", false)] {
        let set = atoms(&program, names);
        assert_eq!(program.is_strong_backdoor(Class::Normal, &set).unwrap(), expected);
        assert_eq!(program.is_deletion_backdoor(Class::Normal, &set).unwrap(), expected);
    }
}

#[test]
fn the_running_example_has_the_reducts_of_the_definition() {
    let program: Program = RUNNING_EXAMPLE.parse().unwrap();
    for (values, expected) in [
        ("000", "i :- g.  a.  g :- not i."),
        ("001 010 011 101", "a.  g :- not i."),
        ("100", "a.  i :- g.  g :- not i."),
        ("110 111", "g :- not i."),
    ] {
        let mut extended = program.clone();
        extended.add_text(expected).unwrap();
        let expected: Vec<_> = extended.rules().skip(program.rules().len()).collect();
        for digits in values.split(' ') {
            let pairs = atoms(&program, "bch").into_iter().zip(digits.chars());
            let assignment: Vec<_> = pairs.map(|(atom, digit)| atom.is(digit == '1')).collect();
            let reduct = program.assignment_reduct(&assignment).unwrap();
            assert_eq!(Vec::from_iter(reduct.rules()), expected, "{digits}");
        }
    }
}

#[test]
fn check_agrees_with_the_oracle_and_gives_true_reasons() {
    fn property(spec: Spec) {
        let (program, expected) = (spec.program(), spec.answer_sets());
        let sets = (0..1u32 << spec.atoms)
            .map(|mask| Model::from_iter((0..spec.atoms).filter(|atom| mask >> atom & 1 == 1)));
        // Most sets violate a rule, so a few of those will do.
        for (_, set) in sets.enumerate().filter(|(i, set)| i % 37 == 0 || spec.is_model(set)) {
            let atoms: Vec<Atom> = program.atoms().filter(|a| set.contains(&a.index())).collect();
            let verdict = program.check(&atoms).unwrap();
            assert_eq!(verdict == Stability::Stable, expected.contains(&set), "{set:?}");
            let has = |atom: usize| set.contains(&atom);
            let is_true_reason = match &verdict {
                Stability::ViolatedRule(rule) => spec.rules().any(|r| {
                    let unmet = !r.choice && !r.head.iter().any(|&atom| has(atom));
                    r.of(&program) == *rule && unmet && r.fires(has, has)
                }),
                Stability::ViolatedAssumption(l) => has(l.atom().index()) != l.is_positive(),
                Stability::Cycle => !spec.passes_filters(&set),
                Stability::SmallerModel(atoms) => {
                    let smaller: Model = atoms.iter().map(|atom| atom.index()).collect();
                    smaller.is_subset(&set)
                        && smaller != set
                        && spec.satisfies_reduct(&set, &smaller)
                }
                _ => verdict == Stability::Stable,
            };
            assert!(is_true_reason, "{set:?}: {verdict:?}");
        }
    }
    check(500, property as fn(Spec));
}

#[test]
fn the_translation_agrees_with_the_oracle() {
    fn property(spec: Spec, pick: usize) {
        let (program, expected) = (spec.program(), spec.answer_sets());
        let Some(atom) = program.atoms().nth(pick % spec.atoms.max(1)) else { return };
        let (with, without): (Vec<Model>, Vec<Model>) =
            expected.into_iter().partition(|model| model.contains(&atom.index()));
        assert_eq!(translated_models(&program, atom), with, "brave");
        assert_eq!(translated_models(&program, !atom), without, "skeptical");
    }
    check(1500, property as fn(Spec, usize));
}

#[test]
fn a_translation_that_is_too_large_is_refused_before_any_output() {
    let rules = (0..60).map(|i| format!("x{i} ; y{i}.  x{i} :- w.  y{i} :- w.  w :- x{i}, y{i}."));
    let program: Program = rules.collect::<String>().parse().unwrap();
    let mut text = Vec::new();
    let result = program.write_dimacs(&program.find("w").unwrap().into(), &mut text);
    assert!(matches!(result, Err(Error::TooLarge(message)) if message.contains("60")));
    assert!(text.is_empty());
}

#[test]
fn the_solver_takes_exactly_the_backdoors_and_its_answers_stay_the_same() {
    fn property(spec: Spec, mask: u32) {
        let (program, expected) = (spec.program(), spec.answer_sets());
        let random: Vec<Atom> = program.atoms().filter(|a| mask >> a.index() & 1 == 1).collect();
        for set in [random, program.smallest_backdoor(Class::Normal, None).atoms] {
            let is_backdoor = program.is_strong_backdoor(Class::Normal, &set).unwrap();
            for strategy in [Strategy::Blocks, Strategy::Eager] {
                let mut options = Options::default();
                (options.strategy, options.verify) = (strategy, true);
                match Solver::with_backdoor(program.clone(), options, &set) {
                    Ok(solver) if is_backdoor => assert_eq!(answer_sets(solver), expected),
                    Err(Error::Invalid(_)) if !is_backdoor => {}
                    result => panic!("{set:?} gives {:?}", result.err()),
                }
            }
        }
    }
    check(500, property as fn(Spec, u32));
}
