//! Programs too large for brute force: the strategies against one another, and against clingo.

use crate::common::{Lit, Model, RuleSpec, RulesOnly, Spec, check, generator, neg, pos};
use crate::judge::{Question, STRATEGIES, Setup, enumerate, model_of};
use crate::large::Large;
use lazyasp::{Outcome, Reasoning, Solver, Strategy};
use quickcheck::Arbitrary;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

/// Enumerations stop after this many answer sets.
const MOST: usize = 50;

/// The largest backdoor for which the eager formula is small enough for a quick test.
const EAGER_K: usize = 7;

/// What every correct solver reports alike.
#[derive(Debug, PartialEq)]
struct Report {
    /// All answer sets, unless there are too many.
    all: Option<BTreeSet<Model>>,
    brave: Option<Model>,
    skeptical: Option<Model>,
    optimum: Option<Vec<i64>>,
}

fn atoms_named<'a>(names: impl Iterator<Item = &'a str>) -> Model {
    names.map(|name| name[1..].parse().unwrap()).collect()
}

/// Returns the report, and the first answer sets.
fn examine(solver: &mut Solver) -> (Report, BTreeSet<Model>) {
    let listed: Vec<Model> =
        solver.answer_sets().take(MOST).map(|a| model_of(&a.unwrap())).collect();
    let first: BTreeSet<Model> = listed.iter().cloned().collect();
    assert_eq!(first.len(), listed.len(), "an answer set came twice");
    let [brave, skeptical] = [Reasoning::Brave, Reasoning::Skeptical].map(|reasoning| {
        let found = solver.query().consequences(reasoning).unwrap().found().unwrap();
        found.map(|consequences| atoms_named(consequences.certain()))
    });
    let best = solver.query().optimize().unwrap().found().unwrap();
    let (all, optimum) =
        ((first.len() < MOST).then(|| first.clone()), best.map(|a| a.cost().to_vec()));
    (Report { all, brave, skeptical, optimum }, first)
}

fn accepts(solver: &mut Solver, model: &Model) -> bool {
    let atoms = solver.program().atoms();
    let query = solver.assuming(atoms.map(|atom| atom.is(model.contains(&atom.index()))));
    matches!(query.solve().unwrap(), Outcome::Found(_))
}

fn backdoor(spec: &Spec) -> usize {
    let components = Solver::new(&spec.program()).components();
    components.iter().map(|component| component.backdoor.len()).max().unwrap_or(0)
}

/// The definition, for programs without externals, edges and assumptions. A SAT solver proposes
/// proper subsets, and learns from each rule of the reduct that one of them violates.
fn is_answer_set(spec: &Spec, model: &Model) -> bool {
    let variable = |atom: usize| atom as i32 + 1;
    let mut sat: cadical::Solver = cadical::Solver::new();
    sat.add_clause(model.iter().map(|&atom| -variable(atom)));
    while sat.solve() == Some(true) {
        let subset: Model =
            model.iter().copied().filter(|&a| sat.value(variable(a)) == Some(true)).collect();
        if spec.satisfies_reduct(model, &subset) {
            return false;
        }
        for rule in
            spec.rules().filter(|r| r.fires(|a| model.contains(&a), |a| subset.contains(&a)))
        {
            // The body holds in every subset that keeps these atoms.
            let used = rule.body.iter().filter(|t| t.0.positive && t.0.holds(&subset));
            let escapes = used.map(|term| -variable(term.0.atom));
            let head = rule.head.iter().filter(|a| model.contains(a)).map(|&atom| variable(atom));
            if rule.choice {
                head.for_each(|atom| sat.add_clause(escapes.clone().chain([atom])));
            } else {
                sat.add_clause(escapes.chain(head));
            }
        }
    }
    spec.is_model(model)
}

#[test]
fn the_search_for_smaller_models_agrees_with_brute_force() {
    fn property(RulesOnly(spec): RulesOnly) {
        let mut stable = spec.supported_models();
        stable.retain(|model| is_answer_set(&spec, model));
        stable.sort();
        assert_eq!(stable, spec.answer_sets());
    }
    check(500, property as fn(_));
}

#[test]
fn large_programs_cover_the_range_of_backdoors_and_mostly_have_answer_sets() {
    let g = &mut generator();
    let specs: Vec<Spec> = (0..150).map(|_| Large::arbitrary(g).0).collect();
    assert!(specs.iter().all(|spec| (30..=300).contains(&spec.atoms)));
    let sizes: Vec<usize> = specs.iter().map(backdoor).collect();
    for range in [0..=0, 1..=5, 6..=9, 10..=16, 17..=26, 27..=50] {
        assert!(sizes.iter().filter(|k| range.contains(*k)).count() >= 3, "{range:?} in {sizes:?}");
    }
    let has_several = |spec: &&Spec| Solver::new(&spec.program()).answer_sets().nth(2).is_some();
    assert!(specs.iter().filter(has_several).count() > specs.len() / 2);
    let has_few = |spec: &&Spec| Solver::new(&spec.program()).answer_sets().nth(MOST).is_none();
    assert!(specs.iter().filter(has_few).count() > specs.len() / 3);
}

#[test]
fn all_strategies_and_thread_counts_agree() {
    fn property(Large(spec): Large, variant: u8) {
        let (expected, witnesses) = examine(&mut Solver::new(&spec.program()));
        assert!(witnesses.iter().take(2).all(|model| is_answer_set(&spec, model)));
        let k = backdoor(&spec);
        for strategy in STRATEGIES.into_iter().filter(|&s| s != Strategy::Eager || k <= EAGER_K) {
            for (threads, hurry) in [(1, None), (1, Some(variant)), (2, Some(variant))] {
                let setup = Setup { strategy, threads, verify: true, hurry };
                let mut solver = setup.solver(&spec);
                assert_eq!(examine(&mut solver).0, expected, "{setup:?}");
                assert!(witnesses.iter().all(|model| accepts(&mut solver, model)), "{setup:?}");
            }
        }
    }
    check(40, property as fn(_, _));
}

/// One search is the standard for the other. This is the test to run at scale.
#[test]
fn any_setup_gives_the_right_reply_to_any_question() {
    fn property(Large(spec): Large, mut setup: Setup, questions: (Question, Question, Question)) {
        if setup.strategy == Strategy::Eager && backdoor(&spec) > EAGER_K {
            setup.strategy = Strategy::Blocks;
        }
        setup.threads += usize::from(setup.threads > 1) * (spec.atoms % 3);
        let is_native = matches!(setup.strategy, Strategy::Auto | Strategy::Native);
        let strategy = if is_native { Strategy::Nogoods } else { Strategy::Native };
        let standard =
            &mut Setup { strategy, threads: 1, verify: false, hurry: None }.solver(&spec);
        if standard.answer_sets().nth(MOST).is_some() {
            let (report, witnesses) = examine(&mut setup.solver(&spec));
            assert!(witnesses.iter().all(|model| accepts(standard, model)), "{setup:?}");
            assert_eq!(report, examine(standard).0, "{setup:?}");
        } else {
            let all = enumerate(standard);
            assert!(all.iter().take(1).all(|model| is_answer_set(&spec, model)));
            setup.judge(&spec, &all, &<[Question; 3]>::from(questions));
        }
    }
    check(100, property as fn(_, _, _));
}

/// The answer sets that clingo prints. The flags avoid the features behind its known faults.
fn clingo(spec: &Spec, arguments: &[&str]) -> Vec<Model> {
    let mut child = Command::new("python3")
        .args(["-m", "clingo", "--mode=clasp", "--eq=0", "--trans-ext=weight"])
        .args(arguments)
        .env_remove("PYTHONUNBUFFERED")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("python3 starts");
    child.stdin.take().unwrap().write_all(spec.aspif().as_bytes()).unwrap();
    let text = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(
        text.contains("SATISFIABLE") || text.contains("OPTIMUM FOUND"),
        "clingo failed: {text}"
    );
    let answers =
        text.lines().zip(text.lines().skip(1)).filter(|pair| pair.0.starts_with("Answer:"));
    answers.map(|pair| atoms_named(pair.1.split_whitespace())).collect()
}

/// Asks clingo for answer sets that would contradict the report. The definition then says who is
/// right, so a fault of clingo's does not fail the test.
#[test]
#[ignore = "needs python3 -m clingo"]
fn clingo_agrees_or_is_wrong() {
    fn property(Large(spec): Large) {
        let mut solver = Solver::new(&spec.program());
        let (report, ours) = examine(&mut solver);
        let refute = |model: &Model| {
            assert!(!is_answer_set(&spec, model), "the answer set {model:?} was missed");
            eprintln!("clingo reports {model:?}, which is no answer set of {spec:?}");
        };
        let theirs = clingo(&spec, &["--opt-mode=ignore", &MOST.to_string()]);
        for model in &theirs {
            if report.all.as_ref().is_some_and(|all| !all.contains(model))
                || !accepts(&mut solver, model)
            {
                refute(model);
            }
        }
        for model in ours.iter().filter(|model| !theirs.contains(model)) {
            assert!(is_answer_set(&spec, model), "{model:?} is no answer set");
        }
        let (Some(brave), Some(skeptical), Some(optimum)) =
            (report.brave, report.skeptical, report.optimum)
        else {
            return;
        };
        let never = (0..spec.atoms).filter(|atom| !brave.contains(atom)).map(neg);
        let in_every_answer_set: Vec<Lit> = never.chain(skeptical.into_iter().map(pos)).collect();
        let mut contrary = spec.clone();
        contrary.push(RuleSpec::new(&[], &in_every_answer_set));
        for model in clingo(&contrary, &["--opt-mode=ignore"]) {
            assert!(!is_answer_set(&contrary, &model), "{model:?} contradicts the consequences");
        }
        clingo(&spec, &[]).iter().filter(|model| spec.cost(model) < optimum).for_each(refute);
    }
    check(60, property as fn(_));
}
