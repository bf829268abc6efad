//! The atoms of clingo-dl and clingcon, from text to models and back to text.

use crate::common::{Random, cases, generator};
use lazyasp::{
    Comparison, Condition, Config, Constraint, Control, Error, External, Formula, Linear, Message,
    MessageKind, Model, Program, Symbol, TheoryAtom, TheoryElement, TheoryGuard, TheoryTerm, ast,
};

fn control(flags: &[&str]) -> Control {
    Control::with_config(Config::from_args([&["0", "--verify"], flags].concat()).unwrap()).unwrap()
}

fn add(control: &mut Control, text: &str) -> Result<(), Error> {
    control.add_text(text)?;
    control.ground(&[("base", &[])])
}

fn grounded(text: &str, flags: &[&str]) -> Control {
    let mut control = control(flags);
    add(&mut control, text).unwrap_or_else(|error| panic!("{text}: {error}"));
    control
}

/// The shown atoms in order, and then the shown values.
fn spell(model: &Model) -> String {
    let mut words = Vec::from_iter(model.symbols().iter().map(Symbol::to_string));
    words.sort();
    words.extend(model.assignment().iter().map(|(name, value)| format!("{name}={value}")));
    words.join(" ")
}

fn listed(control: &mut Control) -> Vec<String> {
    let mut all = Vec::from_iter(control.solve(&[]).unwrap().map(|model| spell(&model.unwrap())));
    all.sort();
    all
}

fn models(text: &str) -> Vec<String> {
    listed(&mut grounded(text, &[]))
}

fn optimum(control: &mut Control) -> (String, Vec<i64>) {
    let best = control.solve(&[]).unwrap().finish().unwrap().last.unwrap();
    assert!(best.is_optimal());
    (spell(&best), best.cost().to_vec())
}

fn refusal(text: &str, flags: &[&str]) -> Message {
    match add(&mut control(flags), text) {
        Err(Error::Grounding(mut errors)) => errors.remove(0),
        other => panic!("{text}: {other:?}"),
    }
}

#[test]
fn differences_give_least_solutions_of_the_active_constraints() {
    let text = "{ a }.  &diff { x } >= 1.  &diff { y } >= x + 10 :- a.";
    assert_eq!(models(text), ["a x=1 y=11", "x=1"]);
    assert_eq!(models(r#"&diff { 0 - (j,1) } <= -2*3.  &diff { "s" - (j,1) } > "4"."#).len(), 1);
    assert_eq!(models(r#"&diff { 0 - "s" } < "-4"."#), [r#""s"=5"#]);
    assert_eq!(models("&diff { x - x } < 0."), [""; 0]);
}

#[test]
fn an_atom_is_strict_in_a_body_and_not_in_a_head_even_if_it_is_in_both() {
    let text = "{ a }.  &dom { 0..1 } = x.  &sum { x } = 1 :- a.  b :- &sum { x } = 1.";
    assert_eq!(models(text), ["a b x=1", "b x=1", "x=0"]);
    let text = "&dom { 0..1 } = x.  a :- not &sum { x } = 1.  b :- not not &sum { x } = 1.";
    assert_eq!(models(text), ["a x=0", "b x=1"]);
}

#[test]
fn arithmetic_in_names_is_done() {
    let text =
        r##"#const n = 2.  &sum { f(n+1, -a, -(-3), 7/2, 7\2, 2**3, (1,), "q\"", #sup) } = 1."##;
    assert_eq!(models(text), [r##"f(3,-a,3,3,1,8,(1,),"q\"",#sup)=1"##]);
    assert_eq!(
        models("p(f(-1)).  &sum { X } = 1 :- p(X).  &sum { f(0-1) } > 0.  #show."),
        ["f(-1)=1"]
    );
    assert_eq!(models(r"&sum { -7/2; -7\2; 2**3**2; -2**2; 2** -1 } = y."), ["y=512"]);
}

#[test]
fn elements_count_once_for_each_binding_of_their_named_variables() {
    for (elements, value) in [
        ("x; x", 6),
        ("x : p(I)", 4),
        ("x : p(I), p(J), I < J; x", 3),
        ("x : p(_)", 12),
        ("x : p(1..2)", 12),
        ("x : p(1;2)", 6),
        ("x; 3; 3; 2 : p(9)", 6),
    ] {
        let text = format!("p(1..3).  &sum {{ {elements} }} = 12.  #show.");
        assert_eq!(models(&text), [format!("x={value}")], "{elements}");
    }
    assert!(models("&dom { 1..2 } = x.  &distinct { x; x }.").is_empty());
    assert!(models("p(1..2).  &dom { 1..2 } = x.  &disjoint { x@1 : p(I) }.").is_empty());
}

#[test]
fn domains_intersect_and_an_empty_one_cannot_hold() {
    assert_eq!(models("&dom { 1..3; 7 } = s(1+1).  &dom { 3..9 } = s(2)."), ["s(2)=3", "s(2)=7"]);
    assert_eq!(models("{ a }.  &dom { 1 } = x.  &dom { I : p(I) } = x :- a."), ["x=1"]);
    assert!(models("&dom { 2..1 } = x.").is_empty());
    assert_eq!(listed(&mut grounded("&dom { 0..9 } = x.", &["--min-int=8"])), ["x=8", "x=9"]);
}

#[test]
fn intervals_without_a_length_are_ignored() {
    let text = "&dom { 0..1 } = x.  &dom { 0..2 } = y.  &disjoint { x@2; y@1; y@0; x@ -1 }.";
    assert_eq!(models(text), ["x=0 y=2", "x=1 y=0"]);
}

#[test]
fn all_products_count_in_heads_and_in_bodies() {
    let domains = "&dom { 1..2 } = x.  &dom { 1..2 } = y.";
    assert_eq!(models(&format!("{domains}  &nsum {{ x*y; x*x }} = 6.")), ["x=2 y=1"]);
    let text = format!("{domains}  a :- &nsum {{ (x+1)*(y-1) }} > x*y - 2.  :- a.");
    assert_eq!(models(&text), ["x=2 y=1"]);
}

#[test]
fn show_hides_values_and_not_models() {
    let text = "&dom { 0..1 } = x.  &dom { 5 } = s(1).  &dom { 6 } = s(1,2).  &dom { 7 } = t.";
    assert_eq!(models(&format!("{text}  &show {{ s/1 }}.  &show {{ t }}.")), ["t=7 s(1)=5"; 2]);
    let mut hidden = grounded(&format!("{text}  &show {{ }}."), &[]);
    let model = hidden.solve(&[]).unwrap().finish().unwrap().last.unwrap();
    assert_eq!((model.assignment().len(), model.value(Symbol::constant("t"))), (0, Some(7)));
    assert_eq!(model.value(Symbol::constant("unknown")), None);
}

#[test]
fn one_atom_of_clingcon_makes_differences_list_their_values() {
    let differences = "&diff { x } >= 0.  &diff { x } <= 1.";
    assert_eq!(models(differences), ["x=0"]);
    assert_eq!(models(&format!("{differences}  &sum {{ x }} = 0 :- never.")), ["x=0", "x=1"]);
    assert_eq!(models("&dom { 0..1 } = x.  :- &diff { x - 0 } <= 0."), ["x=1"]);
    let mut control = grounded(differences, &[]);
    assert_eq!(listed(&mut control), ["x=0"]);
    control.add_part("more", &[], "&sum { x; x } = y.").unwrap();
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(listed(&mut control), ["x=0 y=0", "x=1 y=2"]);
}

#[test]
fn a_definition_of_the_programs_own_takes_only_its_atoms() {
    let own = "#theory mine { t { }; &sum/0 : t, { = }, t, any }.";
    let text = format!("{own}  &sum {{ x }} = 1.  &sum {{ x }} = 2.  &diff {{ y }} >= 3.");
    assert_eq!(models(&text), ["y=3"]);
    assert_eq!(models("#include <csp>.  &show_assignment { x }.  &diff { x } >= 1."), ["x=1"]);
}

#[test]
fn atoms_and_integers_have_one_objective() {
    let text = "{ a }.  &dom { 0..9 } = x.  &sum { x } >= 4 :- not a.  &minimize { x; 1 }.";
    for (costs, best, cost) in [
        ("#minimize { 3 : a }.", "a x=0", vec![4]),
        ("#minimize { 5 : a }.", "x=4", vec![5]),
        ("#minimize { 1@1 : a }.", "x=4", vec![0, 5]),
        ("&maximize { 2*x }.  :- a.", "x=9", vec![-8]),
    ] {
        let mut control = grounded(&format!("{text} {costs}"), &[]);
        // A second call has the same constant.
        for _ in 0..2 {
            assert_eq!(optimum(&mut control), (best.into(), cost.clone()), "{costs}");
        }
    }
}

#[test]
fn the_minimized_variable_counts_before_all_costs() {
    let text =
        "{ a }.  &diff { s(1) } >= 2.  &diff { s(1) } >= 5 :- not a.  #minimize { 1@9 : a }.";
    let mut control = grounded(text, &["--minimize-variable=s(1)"]);
    assert_eq!(optimum(&mut control), ("a s(1)=2".into(), vec![2, 1]));
    control.config_mut().set("minimize-variable", "other").unwrap();
    assert!(control.solve(&[]).is_err());
    assert!(listed(&mut grounded(text, &["--minimize-variable=s(1),1"])).is_empty());
    let error = grounded(text, &["--minimize-variable=t"]).solve(&[]).map(drop).unwrap_err();
    assert_eq!(error.to_string(), "--minimize-variable: the program has no variable t");
}

#[test]
fn steps_add_constraints_and_externals_switch_them() {
    let mut control = grounded(
        "&diff { at(0) } >= 0.  #program step(t).  #external slow(t).
         &diff { at(t) - at(t-1) } >= 1.  &diff { at(t) - at(t-1) } >= 5 :- slow(t).
         late(t) :- &diff { at(t) } >= 0.  #show.",
        &[],
    );
    for (time, expected) in [(1, "at(0)=0 at(1)=1"), (2, "at(0)=0 at(1)=1 at(2)=2")] {
        control.ground(&[("step", &[time.into()])]).unwrap();
        assert_eq!(listed(&mut control), [expected]);
    }
    control.set_external(Symbol::function("slow", [1]), External::True).unwrap();
    assert_eq!(listed(&mut control), ["at(0)=0 at(1)=5 at(2)=6"]);
    control.set_external(Symbol::function("slow", [1]), External::Released).unwrap();
    assert_eq!(listed(&mut control), ["at(0)=0 at(1)=1 at(2)=2"]);
}

#[test]
fn real_numbers_are_exact_in_millionths() {
    let text =
        r#"&diff { x } >= "0.1".  &diff { y - x } > "2e-1".  &diff { z - y } >= 3*"0.5" + 1/4."#;
    assert_eq!(listed(&mut grounded(text, &["--rdl"])), ["x=100000 y=300010 z=2050010"]);
    let text = r#"&diff { x } = "0.1" + "0.2".  &diff { x } = "0.3000000"."#;
    assert_eq!(listed(&mut grounded(text, &["--rdl"])), ["x=300000"]);
    for (text, cause) in [
        (r#"&diff { x } <= "0.0000001"."#, "more than six decimal places"),
        (r#"&diff { x } <= "0.001" * "0.0001"."#, "more than six decimal places"),
        (r#"&diff { x } <= "1e30"."#, "too large"),
        ("a :- &diff { x } <= 1.", "a constraint in a body"),
        ("&sum { x } <= 1.", "clingcon's atoms"),
    ] {
        assert!(refusal(text, &["--rdl"]).text.contains(cause), "{text}");
    }
}

#[test]
fn an_error_names_its_cause_and_its_atom() {
    use MessageKind::{Limit, Theory};
    for (atom, kind, cause) in [
        ("&sum { x*y } = 1", Theory, "`(x*y)` is not linear"),
        ("&sum { x/2 } = 1", Theory, "works on numbers only"),
        ("&nsum { x*y*z } = 1", Theory, "more than two variables"),
        ("&sum { x : a } = 1", Theory, "a condition that grounding does not settle"),
        ("&sum { x,1 } = 1", Theory, "each element must be one term"),
        ("&sum { x }", Theory, "missing guard"),
        ("&sum { 1/0 } = x", Theory, "divided by zero"),
        ("&sum { 1..2 } = x", Theory, "is no arithmetic term"),
        ("&sum { [x] } = 1", Theory, "has no value"),
        ("&sum { f(x+1) } = 1", Theory, "has no value"),
        ("&sum { f(2**31) } = 1", Theory, "32 bits"),
        ("&sum { 2**63 } = x", Limit, "64 bits"),
        ("&sum { 2**62*x; 2**62*x } = 0", Limit, "64 bits"),
        ("&sum { 2**59*x } = 0", Limit, "2^58"),
        ("&minimize { 2**30*x }", Limit, "2^29"),
        ("&diff { x + y } <= 3", Theory, "`u - v`"),
        (r#"&diff { x } <= "1.5""#, Theory, "--rdl"),
        ("&dom { 1..y } = x", Theory, "`y` is no number"),
        ("&dom { 1 } = x+1", Theory, "is no variable"),
        ("&disjoint { x }", Theory, "is no interval"),
        ("&show { 3 }", Theory, "is no variable"),
    ] {
        let message = refusal(&format!("{{ a }}.\n  {atom}."), &[]);
        assert!(message.text.contains(cause), "{message}");
        assert_eq!((message.kind, message.place.start()), (kind, (2, 3)), "{message}");
        assert_eq!(message.place.text(), atom);
    }
    assert!(refusal("a :- &dom { 1 } = x.", &[]).text.contains("head atom used in body"));
    assert!(refusal("{ a }.  &minimize { x } :- a.", &[]).text.contains("directive used with"));
}

#[test]
fn a_call_that_fails_leaves_no_variable_constraint_cost_or_selection() {
    let mut control = grounded("&dom { 1..2 } = x.", &[]);
    let bad = "p(1..2).  &sum { x } = 1.  &minimize { x }.  &show { }.  &sum { 2**(40*I) } < y(I) :- p(I).";
    control.add_part("bad", &[], bad).unwrap();
    assert!(control.ground(&[("bad", &[])]).is_err());
    assert_eq!(control.program().unwrap().priorities().len(), 0);
    assert_eq!(listed(&mut control), ["x=1", "x=2"]);
}

const ALL_ATOMS: &str = "{ a; b }.  p(1..2).  &dom { -1..2 } = x.  &dom { 0..2 } = y(1+1).
    &dom { 0; 2 } = z.  &sum { x : p(I); -z } <= 2 :- a.  c :- not &diff { x - y(2) } < 0.
    d :- &nsum { x*z } = 2, b.  &distinct { x; y(2) - 1 }.  &disjoint { x@1; z@2 } :- b.
    &sum { x } != 0 :- a.  e :- &sum { x } != 0.  &show { x; y/1 }.";

#[test]
fn what_is_written_reads_back_alike() {
    let differences = "{ a }.  &diff { x } >= 1.  &diff { y - x } > 2 :- a.  b :- &diff { x } > 5.";
    let costs = "&dom { 0..3 } = x.  &maximize { x; x; 1 }.";
    for text in [ALL_ATOMS, differences, costs] {
        let (program, mut aspif, mut rules) = (Program::ground(text).unwrap(), vec![], vec![]);
        program.write_aspif(&mut aspif).unwrap();
        program.write_text(&mut rules).unwrap();
        for written in [aspif, rules].map(|bytes| String::from_utf8(bytes).unwrap()) {
            if text == costs {
                assert_eq!(optimum(&mut grounded(&written, &[])), ("x=3".into(), vec![-7]));
            } else {
                assert_eq!(models(&written), models(text), "{written}");
            }
        }
        assert!(program.write_dimacs(&Formula::any(program.atoms()), Vec::new()).is_err());
        assert!(program.check(&[]).is_err());
    }
}

#[test]
fn an_objective_that_two_steps_have_counts_twice() {
    let mut control = grounded("&dom { 1..2 } = x.  #program more.  &minimize { x }.", &[]);
    for cost in [1, 2] {
        control.ground(&[("more", &[])]).unwrap();
        assert_eq!(optimum(&mut control).1, [cost]);
    }
    let (program, mut aspif) = (control.program().unwrap(), Vec::new());
    program.write_aspif(&mut aspif).unwrap();
    assert_eq!(optimum(&mut grounded(str::from_utf8(&aspif).unwrap(), &[])).1, [2]);
    assert!(program.write_text(Vec::new()).unwrap_err().to_string().contains("two steps"));
}

#[test]
fn trees_mean_what_their_text_does() {
    let mut control = control(&[]);
    control.add_statements(&ast::parse(ALL_ATOMS).unwrap()).unwrap();
    control.ground(&[("base", &[])]).unwrap();
    assert_eq!(listed(&mut control), models(ALL_ATOMS));
}

#[test]
fn typed_constraints_share_variables_with_text_and_cannot_be_written() {
    let mut control = grounded("{ a }.  &dom { 1..3 } = x.", &[]);
    let mut backend = control.backend().unwrap();
    let a = backend.atom(Symbol::constant("a")).unwrap();
    let x = backend.integer(Symbol::constant("x")).unwrap();
    let above_two = Constraint::Linear(Linear::new([(1, x)], -2), Comparison::Greater);
    backend.add_constraint(Condition::Iff(a.into()), above_two).unwrap();
    assert_eq!(listed(&mut control), ["a x=3", "x=1", "x=2"]);
    let program = control.program().unwrap();
    let error = program.write_aspif(Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "aspif has no form for integers that were added typed");
    assert!(program.write_text(Vec::new()).is_err());
    assert!(program.write_reified(Vec::new(), Default::default()).is_err());
}

#[test]
fn a_reserved_name_is_built_in_also_from_a_backend() {
    let mut control = grounded("&dom { 1..3 } = x.", &[]);
    let mut backend = control.backend().unwrap();
    let [name, x, term] =
        [TheoryTerm::Symbol("__sum_h"), TheoryTerm::Symbol("x"), TheoryTerm::Number(2)]
            .map(|term| backend.add_theory_term(term).unwrap());
    let element = TheoryElement { terms: &[x], condition: &[] };
    let elements = &[backend.add_theory_element(element).unwrap()];
    let guarded = |operator| Some(TheoryGuard { operator, term });
    let atom = |guard| TheoryAtom { atom: None, name, elements, guard };
    assert!(backend.add_theory_atom(atom(guarded("~"))).is_err());
    assert!(backend.add_theory_atom(atom(None)).is_err());
    backend.add_theory_atom(atom(guarded("!="))).unwrap();
    assert_eq!(listed(&mut control), ["x=1", "x=3"]);
}

/// A term in x and y of at most this degree, with its values for x and y from -1 to 1.
fn random_term(random: &mut impl Random, depth: usize, degree: usize) -> (String, [i64; 9]) {
    if depth == 0 {
        let number = random.below(4) as i64;
        return match random.below(if degree == 0 { 1 } else { 3 }) {
            0 => (number.to_string(), [number; 9]),
            1 => ("x".into(), std::array::from_fn(|point| point as i64 / 3 - 1)),
            _ => ("y".into(), std::array::from_fn(|point| point as i64 % 3 - 1)),
        };
    }
    let operator = random.below(4);
    let left_degree = if operator == 0 { random.below(degree + 1) } else { degree };
    let right_degree = if operator == 0 { degree - left_degree } else { degree };
    let (left, a) = random_term(random, depth - 1, left_degree);
    let (right, b) = random_term(random, depth - 1, right_degree);
    match operator {
        0 => (format!("({left} * {right})"), std::array::from_fn(|i| a[i] * b[i])),
        1 => (format!("({left} + {right})"), std::array::from_fn(|i| a[i] + b[i])),
        2 => (format!("({left} - {right})"), std::array::from_fn(|i| a[i] - b[i])),
        _ => (format!("(- {left})"), a.map(|value| -value)),
    }
}

#[test]
fn random_terms_have_their_values() {
    let mut random = generator();
    for _ in 0..cases(100) {
        let (term, values) = random_term(&mut random, 3, 2);
        let text = format!("&dom {{ -1..1 }} = x.  &dom {{ -1..1 }} = y.  &nsum {{ {term} }} = z.");
        let at = |point: usize| (point as i64 / 3 - 1, point as i64 % 3 - 1, values[point]);
        let mut expected =
            Vec::from_iter((0..9).map(at).map(|(x, y, z)| format!("x={x} y={y} z={z}")));
        expected.sort();
        assert_eq!(models(&text), expected, "{term}");
    }
}
