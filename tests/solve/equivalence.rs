//! On small random programs, every way of solving gives what the definition gives.

use crate::common::{
    Lit, Model, Random, RuleSpec, RulesOnly, Spec, Statement, check, pos, random_literal,
};
use crate::judge::{Call, Onto, Prop, Question, STRATEGIES, Setup, enumerate};
use lazyasp::{Atom, Class, Error, Solver, Stability, Strategy};
use quickcheck::{Arbitrary, Gen};

/// Asks each question of a fresh solver, under each strategy.
fn judge_each(spec: &Spec, setup: Setup, base: &Question, calls: &[Call]) {
    let all = spec.answer_sets();
    for strategy in STRATEGIES {
        for call in calls {
            let question = Question { call: call.clone(), ..base.clone() };
            Setup { strategy, ..setup }.judge(spec, &all, &[question]);
        }
    }
}

impl Arbitrary for Prop {
    fn arbitrary(g: &mut Gen) -> Prop {
        Prop::random(g, 3)
    }
}

impl Arbitrary for Onto {
    fn arbitrary(g: &mut Gen) -> Onto {
        Onto::random(g)
    }
}

/// A program with minimize statements, and enough answer sets for them to matter.
#[derive(Clone, Debug)]
struct Priced(Spec);

impl Arbitrary for Priced {
    fn arbitrary(g: &mut Gen) -> Priced {
        let mut spec = Spec::arbitrary(g);
        let free = g.list(1..=4, |g| g.below(spec.atoms));
        spec.push(RuleSpec::choice(&free, &[]));
        for _ in 0..g.within(1..=3) {
            // The three statements together stay below the limit of 2^61.
            let heaviest = g.pick(&[1, 3, 20, 1 << 33, 1 << 56]);
            let lightest = g.pick(&[-heaviest, 0, 1, heaviest - 1]);
            let term = |g: &mut Gen| (random_literal(g, spec.atoms), g.signed(lightest..=heaviest));
            let priority = g.pick(&[0, 0, 1, i32::MIN, i32::MAX]);
            spec.statements.push(Statement::Minimize(priority, g.list(1..=10, term)));
        }
        Priced(spec)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Priced>> {
        Box::new(self.0.shrink().map(Priced))
    }
}

#[test]
fn every_setup_gives_each_answer_set_once() {
    fn property(spec: Spec) {
        let all = spec.answer_sets();
        for setup in Setup::all() {
            setup.judge(&spec, &all, &[Call::AnswerSets.into()]);
        }
    }
    check(300, property as fn(_));
}

#[test]
fn every_strategy_agrees_on_rules_and_adds_no_block_twice() {
    fn property(RulesOnly(spec): RulesOnly) {
        let all = spec.answer_sets();
        for strategy in STRATEGIES {
            let mut solver =
                Setup { strategy, threads: 1, verify: false, hurry: Some(27) }.solver(&spec);
            assert_eq!(enumerate(&mut solver), all, "{strategy:?}");
            assert_eq!(enumerate(&mut solver), all, "{strategy:?}, the second time");
            let statistics = solver.statistics();
            match strategy {
                Strategy::Nogoods | Strategy::Native => assert_eq!(statistics.blocks, 0),
                Strategy::Blocks | Strategy::Eager => {
                    assert!(
                        statistics.blocks as f64 <= statistics.possible_blocks,
                        "{statistics:?}"
                    );
                }
                _ => {}
            }
        }
    }
    check(2000, property as fn(_));
}

#[test]
fn the_searches_change_hands_within_enumerations_and_optimisations() {
    let g = &mut crate::common::generator();
    let (mut shared_listings, mut shared_descents) = (0, 0);
    for _ in 0..crate::common::cases(1500) {
        let (Priced(spec), hurry) = (Priced::arbitrary(g), Some(g.below(256) as u8));
        let all = spec.answer_sets();
        let setup = Setup { strategy: Strategy::Auto, threads: 1, verify: false, hurry };
        let is_shared = |call: Call| {
            let mut solver = setup.solver(&spec);
            crate::judge::judge(&mut solver, &spec, &all, &call.into());
            let statistics = solver.statistics();
            [statistics.native, statistics.sat].iter().all(|s| s.turns > 1 && s.candidates > 1)
        };
        shared_listings += u32::from(is_shared(Call::AnswerSets));
        shared_descents += u32::from(is_shared(Call::Optimize));
    }
    assert!(shared_listings > 150 && shared_descents > 50, "{shared_listings}, {shared_descents}");
}

#[test]
fn consequences() {
    fn property(spec: Spec, setup: Setup, base: Question) {
        judge_each(&spec, setup, &base, &[true, false].map(|brave| Call::Consequences { brave }));
    }
    check(300, property as fn(_, _, _));
}

#[test]
fn projections() {
    fn property(spec: Spec, setup: Setup, base: Question, onto: Onto) {
        judge_each(&spec, setup, &base, &[Call::Projected(onto)]);
    }
    check(400, property as fn(_, _, _, _));
}

#[test]
fn minimal_and_maximal_answer_sets() {
    fn property(Priced(spec): Priced, setup: Setup, base: Question, over: Onto, distinct: bool) {
        let call = |maximal| Call::Extremal { over: over.clone(), maximal, distinct };
        judge_each(&spec, setup, &base, &[false, true].map(call));
    }
    check(250, property as fn(_, _, _, _, _));
}

#[test]
fn formulas() {
    fn property(spec: Spec, setup: Setup, base: Question, prop: Prop) {
        judge_each(&spec, setup, &base, &[Call::Brave(prop.clone()), Call::Skeptical(prop)]);
    }
    check(300, property as fn(_, _, _, _));
}

#[test]
fn cores() {
    fn property(spec: Spec, setup: Setup, mut base: Question, more: [Question; 3]) {
        base.assumed.extend(more.into_iter().flat_map(|question| question.assumed));
        judge_each(&spec, setup, &base, &[Call::Solve, Call::MinimalCore]);
    }
    check(300, property as fn(_, _, _, _));
}

#[test]
fn optimisation() {
    fn property(Priced(spec): Priced, setup: Setup, base: Question) {
        let calls = [Call::Optimize, base.call.clone()];
        judge_each(&spec, setup, &Question { optimal: true, ..base }, &calls);
    }
    check(400, property as fn(_, _, _));
}

#[test]
fn cost_bounds() {
    fn property(
        Priced(spec): Priced,
        setup: Setup,
        place: usize,
        distances: [bool; 3],
        levels: u8,
    ) {
        let distances = distances.iter().take(usize::from(levels % 4)).map(|&d| -i64::from(d));
        let base = Question { bound: Some((place, distances.collect())), ..Question::default() };
        judge_each(&spec, setup, &base, &[Call::AnswerSets]);
    }
    check(300, property as fn(_, _, _, _, _));
}

#[test]
fn a_given_backdoor_is_used_or_refused() {
    fn property(RulesOnly(spec): RulesOnly, setup: Setup, left_out: u16) {
        let program = spec.program();
        let is_given = |atom: usize| left_out >> atom & 1 == 0;
        let backdoor: Vec<Atom> = program.atoms().filter(|a| is_given(a.index())).collect();
        let mut heads = spec.rules().filter(|rule| !rule.choice).map(|rule| &rule.head);
        let rest =
            |head: &[usize]| head.iter().copied().filter(|&a| !is_given(a)).collect::<Model>();
        let covers = heads.all(|head| rest(head).len() < 2);
        let is_backdoor = program.is_deletion_backdoor(Class::Normal, &backdoor).unwrap();
        let solver = Solver::with_backdoor(program, setup.options(), &backdoor);
        assert_eq!(solver.is_ok(), is_backdoor);
        match solver {
            Ok(mut solver) => assert_eq!(enumerate(&mut solver), spec.answer_sets()),
            Err(error) => assert!(!covers && matches!(error, Error::Invalid(_)), "{error}"),
        }
    }
    check(400, property as fn(_, _, _));
}

#[test]
fn checking_a_set_gives_the_verdict_and_a_true_reason() {
    fn property(spec: Spec, bits: u16) {
        let (program, all) = (spec.program(), spec.answer_sets());
        let any_set = (0..spec.atoms).filter(|atom| bits >> atom & 1 == 1).collect();
        for model in spec.supported_models().into_iter().take(30).chain([any_set]) {
            let atoms: Vec<Atom> =
                model.iter().map(|&atom| pos(atom).of(&program).atom()).collect();
            let stability = program.check(&atoms).unwrap();
            let is_stable = matches!(stability, Stability::Stable);
            assert_eq!(is_stable, all.contains(&model), "{model:?}");
            match stability {
                Stability::ViolatedRule(rule) => {
                    let written =
                        spec.rules().find(|written| written.of(&program) == rule).unwrap();
                    assert!(!Spec::of_rules(spec.atoms, [written.clone()]).is_model(&model));
                }
                Stability::SmallerModel(atoms) => {
                    let smaller: Model = atoms.into_iter().map(Atom::index).collect();
                    assert!(smaller.is_subset(&model) && smaller != model);
                    assert!(spec.satisfies_reduct(&model, &smaller), "{smaller:?} in {model:?}");
                }
                Stability::ViolatedAssumption(literal) => {
                    assert!(!Lit::from(literal).holds(&model))
                }
                Stability::Cycle => assert!(!spec.passes_filters(&model)),
                _ => assert!(is_stable),
            }
        }
    }
    check(1000, property as fn(_, _));
}
