//! What ended steps have settled leaves the grounder, and the answer sets stay the same.

use super::common::{Random, cases, generator};
use super::{answers_of, errors};
use lazyasp::{Body, External, Grounder, Program, Rule, Solver, Symbol};
use quickcheck::Gen;

#[derive(Default)]
struct Steps {
    grounder: Grounder,
    program: Program,
}

impl Steps {
    fn new(text: &str) -> Steps {
        let mut steps = Steps::default();
        steps.grounder.add_text(text).unwrap();
        steps.ground("base", &[]);
        steps
    }

    fn ground(&mut self, part: &str, arguments: &[Symbol]) {
        self.grounder.ground(&mut self.program, &[(part, arguments)]).unwrap();
        self.grounder.end_whole_step(&self.program);
    }

    fn set(&mut self, name: &str, value: External) {
        let found = self.grounder.find(name.parse().unwrap());
        if let Some(atom) = found.and_then(|found| found.atom) {
            self.program.set_external(atom, value).unwrap();
        }
    }

    fn clean_up(&mut self) {
        let rules = self.program.rules().len();
        self.grounder.clean_up(&mut self.program, rules).unwrap();
    }

    /// The derivable atoms in order, with a full stop after each fact.
    fn atoms(&self) -> String {
        let mark = |is_fact| if is_fact { "." } else { "" };
        let atoms =
            self.grounder.atoms().map(|a| format!("{}{}", a.symbol, mark(a.atom.is_none())));
        let mut atoms: Vec<_> = atoms.collect();
        atoms.sort();
        atoms.join(" ")
    }

    fn answers(&self) -> Vec<String> {
        answers_of(&mut Solver::new(&self.program))
    }
}

#[test]
fn all_that_hangs_on_a_released_external_leaves() {
    for (rules, left) in [
        ("a :- e. { b } :- a. c :- not b.", "c. x"),
        ("a :- e. a :- b. b :- a.", "x"),
        ("a :- e. a :- b. b :- a. b :- x.", "a b x"),
        ("a :- e. a :- 2 { b; c; x }. b :- a. c :- a.", "x"),
        ("a :- 2 { e; x; not e }. b :- 2 { e; x }.", "a x"),
        ("{ a }. :- a, not e. b ; a.", "b. x"),
        (":- not x. a :- not x, not e.", "a x"),
    ] {
        let mut steps = Steps::new(&format!("#external e. #external x. {rules}"));
        steps.clean_up();
        assert!(steps.atoms().contains('e'), "{rules}");
        steps.set("e", External::Released);
        steps.clean_up();
        assert_eq!(steps.atoms(), left, "{rules}");
    }
}

#[test]
fn a_window_of_steps_keeps_its_size() {
    let mut steps = Steps::new("#program step(t). #external on(t). both(T,t) :- on(T), on(t).");
    for t in 0..300 {
        let before = steps.program.rules().len();
        steps.ground("step", &[t.into()]);
        assert_eq!(steps.program.rules().len() - before, (t as usize + 1).min(4));
        steps.set(&format!("on({})", t - 3), External::Released);
        steps.clean_up();
        assert!(steps.grounder.atom_count() <= 9);
        assert_eq!(steps.grounder.atom_count(), steps.grounder.atoms().count());
    }
}

#[test]
fn a_forgotten_atom_can_come_back_also_after_a_failed_call() {
    let text = "#external p(1..99). { q }. #program again. p(7). r(X) :- p(X), 5 < X < 9.
        #program bad. p(7). { q }.";
    for cleans_up in [false, true] {
        let mut steps = Steps::new(text);
        steps.set("p(7)", External::Released);
        steps.set("p(8)", External::Released);
        if cleans_up {
            steps.clean_up();
        }
        let before = steps.atoms();
        errors(steps.grounder.ground(&mut steps.program, &[("bad", &[])]));
        assert_eq!(steps.atoms(), before);
        steps.ground("again", &[]);
        assert!(steps.atoms().ends_with("q r(6) r(7)."));
        assert_eq!(steps.answers(), ["p(7) q r(7)", "p(7) r(7)"]);
    }
}

#[test]
fn a_late_rule_for_a_hidden_atom_counts() {
    let mut steps = Steps::new("#external e. a :- e.");
    let hidden = steps.program.hidden_atom();
    steps.grounder.end_whole_step(&steps.program);
    steps.clean_up();
    let e = steps.program.find("e").unwrap();
    steps.program.add_rule(Rule::choice([hidden], Body::default())).unwrap();
    steps.program.add_rule(Rule::normal(e, [hidden])).unwrap();
    steps.grounder.end_whole_step(&steps.program);
    steps.clean_up();
    assert_eq!(steps.atoms(), "a e");
}

#[test]
fn an_added_atom_excludes_its_classical_negation() {
    for (text, expected) in [("{ a }.", vec!["-a"]), ("a.", vec![]), ("b.", vec!["-a b"])] {
        let mut steps = Steps::new(text);
        let atom = steps.grounder.add_atom(&mut steps.program, "-a".parse().unwrap()).unwrap();
        steps.program.add_rule(Rule::fact(atom)).unwrap();
        steps.ground("nothing", &[]);
        assert_eq!(steps.answers(), expected, "{text}");
    }
}

/// Rules for the atoms of step `t`, over those of all steps so far.
fn random_step(g: &mut Gen, t: usize) -> String {
    let literal = |g: &mut Gen| {
        let time = if g.percent(60) { t } else { g.below(t + 1) };
        let sign = if g.percent(25) { "not " } else { "" };
        match g.below(8) {
            0 | 1 => format!("{sign}e({time})"),
            2 => format!("{sign}p(_,{time})"),
            _ => format!("{sign}p({},{time})", g.below(3)),
        }
    };
    let mut text = format!("#external e({t}). [free]\n");
    for _ in 0..5 {
        let [one, other] = [g.below(3), g.below(3)].map(|n| format!("p({n},{t})"));
        let [a, b] = [literal(g), literal(g)];
        text += &match g.below(12) {
            0 => format!(":- {a}, {b}, {one}.\n"),
            1 => format!("{{ {one} }} :- {a}.\n"),
            2 => format!("{one} ; {other} :- {a}, {b}.\n"),
            3 | 4 => format!("{one} :- #sum {{ 1,a : {a}; 2,b : {b}; 1,c : {other} }} >= 2.\n"),
            5..=8 => format!("{one} :- {a}.\n"),
            _ => format!("{one} :- {a}, {b}.\n"),
        };
    }
    text
}

#[test]
fn a_cleanup_changes_no_answer_set() {
    let (g, mut forgotten) = (&mut generator(), 0);
    for _ in 0..cases(150) {
        let (mut clean, mut whole) = (Steps::default(), Steps::default());
        for t in 0..5 {
            let (part, text, released) = (format!("s{t}"), random_step(g, t), g.below(t + 2));
            for steps in [&mut clean, &mut whole] {
                steps.grounder.add_part(&part, &[], &text).unwrap();
                steps.ground(&part, &[]);
                steps.set(&format!("e({released})"), External::Released);
            }
            clean.clean_up();
            assert_eq!(clean.answers(), whole.answers(), "{text}");
        }
        forgotten += whole.grounder.atom_count() - clean.grounder.atom_count();
    }
    assert!(forgotten > cases(150) as usize);
}
