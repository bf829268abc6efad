//! What is settled for good leaves the searches, and no answer changes for that.

use crate::common::{
    Random, RuleSpec, Spec, Statement, check, pos, random_literal, random_statement,
};
use crate::judge::{Question, Setup, judge};
use lazyasp::{
    AnswerSet, Atom, Body, Domain, External, Literal, Modifier, Options, Pick, Program, Rule,
    Solver, Strategy,
};
use quickcheck::{Arbitrary, Gen};
use std::sync::atomic::{AtomicU64, Ordering};

/// Atoms count modulo the number of atoms at that time.
#[derive(Clone, Debug)]
enum Step {
    Ask(Question),
    /// Adds an external, and statements over two more atoms. The rules need the external.
    Guarded(Vec<Statement>),
    /// Releases one of the open externals, given by its place among them.
    Release(usize),
    /// Gives one of them a rule with this body.
    Define(usize, Option<crate::common::Lit>),
    /// Adds a constraint against a literal.
    Rule(crate::common::Lit),
}

impl Arbitrary for Step {
    fn arbitrary(g: &mut Gen) -> Step {
        match g.below(100) {
            0..55 => Step::Ask(Question::arbitrary(g)),
            55..72 => Step::Guarded(g.list(1..=6, |g| random_statement(g, 60))),
            72..86 => Step::Release(g.below(4)),
            86..93 => Step::Define(g.below(4), g.percent(70).then(|| random_literal(g, 60))),
            _ => Step::Rule(random_literal(g, 60)),
        }
    }
}

fn statements_of(step: Step, spec: &mut Spec, program: &mut Program) -> Vec<Statement> {
    let (old, open) = (spec.atoms, Vec::from_iter(spec.open_externals().into_keys()));
    let rule = |head: Vec<usize>, body: Option<crate::common::Lit>| {
        let body = body.map(|lit| (crate::common::Lit { atom: lit.atom % old, ..lit }, 1));
        Statement::Rule(RuleSpec { choice: false, head, body: Vec::from_iter(body), bound: None })
    };
    match step {
        Step::Guarded(mut statements) if old < 10 => {
            (0..3).for_each(|_| _ = program.atom(&format!("a{}", spec.new_atom())));
            statements.retain(|s| !matches!(s, Statement::External(..) | Statement::Output(..)));
            for statement in &mut statements {
                statement.visit_atoms(|atom| *atom %= old + 3);
                if let Statement::Rule(rule) = statement {
                    rule.head.iter_mut().for_each(|atom| *atom = old + 1 + *atom % 2);
                    rule.body.push((pos(old), 1));
                }
            }
            statements.push(Statement::External(old, External::Free));
            statements
        }
        Step::Release(at) if !open.is_empty() => {
            vec![Statement::External(open[at % open.len()], External::Released)]
        }
        Step::Define(at, body) if !open.is_empty() => vec![rule(vec![open[at % open.len()]], body)],
        Step::Rule(literal) => vec![rule(Vec::new(), Some(literal))],
        _ => Vec::new(),
    }
}

#[test]
fn steps_that_retire_earlier_ones_answer_like_the_oracle() {
    static COMPACTIONS: AtomicU64 = AtomicU64::new(0);
    fn property(steps: Vec<Step>, setup: Setup, variant: u8) {
        let mut spec = Spec::default();
        spec.new_atom();
        spec.statements.push(Statement::External(0, External::Free));
        let mut solver = Setup { hurry: Some(variant), ..setup }.solver(&spec);
        let mut all = None;
        for step in steps.into_iter().take(40) {
            if let Step::Ask(question) = step {
                judge(&mut solver, &spec, all.get_or_insert_with(|| spec.answer_sets()), &question);
                continue;
            }
            for statement in statements_of(step, &mut spec, solver.program_mut()) {
                statement.add_to(solver.program_mut());
                spec.statements.push(statement);
            }
            all = None;
        }
        COMPACTIONS.fetch_add(solver.statistics().compactions, Ordering::Relaxed);
    }
    check(1000, property as fn(_, _, _));
    assert!(COMPACTIONS.load(Ordering::Relaxed) > 500);
}

/// A window of steps that moves on. Each step has a choice with costs, an atom that is true for
/// good, and a loop that the choice starts.
struct Window {
    solver: Solver,
    steps: Vec<WindowStep>,
}

struct WindowStep {
    live: Atom,
    choices: [Atom; 20],
    reached: [Atom; 2],
    past: Atom,
}

const WIDTH: usize = 3;

impl Window {
    fn advance(&mut self) -> AnswerSet {
        let program = self.solver.program_mut();
        let mut atom = || program.hidden_atom();
        let (choices, reached) = ([(); 20].map(|()| atom()), [atom(), atom()]);
        let (live, past, idle) = (atom(), atom(), atom());
        let two = Body::at_least(2, choices.map(|choice| (choice, 1)));
        let none: Vec<Literal> = choices.iter().map(|&c| !c).chain([live.into()]).collect();
        for rule in [
            Rule::choice(choices, [live]),
            Rule::constraint(two),
            Rule::constraint(none),
            Rule::normal(reached[0], [choices[0]]),
            Rule::normal(reached[0], [reached[1]]),
            Rule::normal(reached[1], [reached[0]]),
            Rule::normal(past, [!live]),
        ] {
            program.add_rule(rule).unwrap();
        }
        let weights = choices.into_iter().zip(1..).chain([(past, 100), (idle, 7)]);
        program.add_minimize(0, weights).unwrap();
        program.set_external(live, External::True).unwrap();
        self.steps.push(WindowStep { live, choices, reached, past });
        if let Some(old) = self.steps.iter().rev().nth(WIDTH) {
            program.set_external(old.live, External::Released).unwrap();
        }
        self.solver.query().optimize().unwrap().found().unwrap().unwrap()
    }

    /// The atoms of the one optimum, in order.
    fn optimum(&self) -> Vec<Atom> {
        let (old, current) = self.steps.split_at(self.steps.len().saturating_sub(WIDTH));
        let current =
            current.iter().flat_map(|s| [s.choices[0], s.reached[0], s.reached[1], s.live]);
        old.iter().map(|step| step.past).chain(current).collect()
    }
}

#[test]
fn a_moving_window_keeps_its_searches_small() {
    for strategy in [Strategy::Auto, Strategy::Native, Strategy::Blocks] {
        let mut options = Options::default();
        options.strategy = strategy;
        let solver = Solver::with_options(Program::new(), options);
        let (mut window, mut answers, mut sizes) =
            (Window { solver, steps: vec![] }, vec![], vec![]);
        for step in 1..=600usize {
            let answer = window.advance();
            let cost = 100 * step.saturating_sub(WIDTH) + step.min(WIDTH);
            assert_eq!(answer.cost(), [cost as i64]);
            answers.push((answer, window.optimum()));
            sizes.push(window.solver.statistics().variables);
        }
        for (answer, optimum) in answers {
            assert_eq!(Vec::from_iter(answer.atoms()), optimum);
            assert!(optimum.iter().all(|&atom| answer.contains(atom)));
        }
        let (early, late) = sizes.split_at(200);
        assert!(late.iter().max().unwrap() <= &(2 * early.iter().max().unwrap()), "{strategy:?}");
        assert!(window.solver.statistics().compactions > 2);
    }
}

#[test]
fn an_unused_atom_among_settled_ones_can_still_get_rules_and_costs_can_be_cleared() {
    let mut options = Options::default();
    options.hurry(0);
    let mut window =
        Window { solver: Solver::with_options(Program::new(), options), steps: vec![] };
    let spare = window.solver.program_mut().hidden_atom();
    (0..20).for_each(|_| _ = window.advance());
    let Window { mut solver, steps } = window;
    let before = solver.statistics();
    assert!(before.compactions > 0);
    solver.program_mut().clear_minimize();
    solver.program_mut().add_minimize(0, [(steps[0].past, 5), (spare, 1)]).unwrap();
    solver.program_mut().add_rule(Rule::choice([spare], [steps[0].past])).unwrap();
    let answers: Vec<AnswerSet> = solver.answer_sets().map(Result::unwrap).collect();
    assert_eq!(answers.len(), 2 * 20usize.pow(WIDTH as u32));
    assert_eq!(answers.iter().filter(|answer| answer.contains(spare)).count(), answers.len() / 2);
    assert!(answers.iter().all(|a| a.cost() == [5 + i64::from(a.contains(spare))]));
    assert_eq!(solver.statistics().restarts, before.restarts);
}

#[test]
fn a_settled_subject_still_decides_what_is_preferred() {
    let texts = ["#heuristic a. [1,false]", "#heuristic a. [-1,sign]", ""];
    let domains = [Domain::default(), Domain::with_default(Modifier::False, [Pick::Shown])];
    let mut counts = Vec::new();
    for (text, domain) in texts.into_iter().flat_map(|t| domains.clone().map(|d| (t, d))) {
        let mut options = Options::default();
        options.hurry(0);
        options.domain = Some(domain);
        let text = format!("#external e. [free] {{a}} :- e. {{b}}. #show a/0. {text}");
        let mut solver = Solver::with_options(Program::ground(&text).unwrap(), options);
        let (external, _) = solver.program().externals().next().unwrap();
        assert_eq!(solver.answer_sets().count(), 6);
        solver.program_mut().set_external(external, External::Released).unwrap();
        let before = solver.query().preferred().count();
        assert_eq!(solver.query().preferred().count(), before);
        assert_eq!(solver.statistics().compactions, 1);
        counts.push(before);
    }
    assert_eq!(counts, [1, 1, 2, 2, 2, 1]);
}
