//! Changes to a program that must not change its answers, or only in a known way. No oracle is
//! needed, so these run on large programs too.

use crate::common::{Model, Random, RuleSpec, Spec, Statement, check, neg, pos, random_literal};
use crate::judge::{Setup, enumerate, model_of};
use crate::large::Large;
use lazyasp::{Program, Solver, Strategy};
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;

/// A small program with statements of every type, or a large one with few answer sets.
#[derive(Clone, Debug)]
struct Subject(Spec);

impl Arbitrary for Subject {
    fn arbitrary(g: &mut Gen) -> Subject {
        if g.percent(90) {
            return Subject(Spec::arbitrary(g));
        }
        let has_few = |spec: &Spec| Solver::new(&spec.program()).answer_sets().nth(60).is_none();
        Subject(std::iter::repeat_with(|| Large::arbitrary(g).0).find(has_few).unwrap())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Subject>> {
        Box::new(Large(self.0.clone()).shrink().map(|large| Subject(large.0)))
    }
}

fn answer_sets(spec: &Spec) -> Vec<Model> {
    enumerate(&mut Solver::new(&spec.program()))
}

/// The shown names and the cost of each answer set, which is all that a file has to preserve.
fn visible(program: &Program) -> Vec<(BTreeSet<String>, Vec<i64>)> {
    let mut solver = Solver::new(program);
    let answers = solver.answer_sets().map(Result::unwrap);
    let mut all: Vec<_> =
        answers.map(|a| (a.shown().map(String::from).collect(), a.cost().to_vec())).collect();
    all.sort();
    all
}

fn seeded(seed: u64) -> Gen {
    Gen::from_size_and_seed(100, seed)
}

#[test]
fn renaming_atoms_renames_the_answer_sets() {
    fn property(Subject(spec): Subject, seed: u64) {
        let mut new: Vec<usize> = (0..spec.atoms).collect();
        seeded(seed).shuffle(&mut new);
        let mut renamed = spec.clone();
        renamed.statements.iter_mut().for_each(|s| s.visit_atoms(|atom| *atom = new[*atom]));
        let rename = |model: &Model| model.iter().map(|&atom| new[atom]).collect();
        let mut expected: Vec<Model> = answer_sets(&spec).iter().map(rename).collect();
        expected.sort();
        assert_eq!(answer_sets(&renamed), expected);
    }
    check(400, property as fn(_, _));
}

#[test]
fn order_and_repetition_of_rules_do_not_matter() {
    fn property(Subject(spec): Subject, seed: u64) {
        let g = &mut seeded(seed);
        let mut rules: Vec<RuleSpec> = spec.rules().cloned().collect();
        rules.extend(spec.rules().filter(|_| g.percent(20)).cloned());
        g.shuffle(&mut rules);
        let mut reordered = spec.clone();
        reordered.statements.retain(|statement| !matches!(statement, Statement::Rule(_)));
        for mut rule in rules {
            g.shuffle(&mut rule.head);
            g.shuffle(&mut rule.body);
            reordered.push(rule);
        }
        assert_eq!(visible(&reordered.program()), visible(&spec.program()));
    }
    check(400, property as fn(_, _));
}

#[test]
fn writing_aspif_and_reading_it_back_changes_nothing() {
    fn property(Subject(spec): Subject) {
        let (program, mut aspif) = (spec.program(), Vec::new());
        program.write_aspif(&mut aspif).unwrap();
        let expected = visible(&program);
        assert_eq!(visible(&Program::read(&aspif[..]).unwrap()), expected);
        assert_eq!(visible(&Program::read(spec.aspif().as_bytes()).unwrap()), expected);
    }
    check(300, property as fn(_));
}

#[test]
fn writing_text_and_reading_it_back_changes_nothing() {
    fn property(Subject(spec): Subject) {
        let (program, mut text) = (spec.program(), Vec::new());
        program.write_text(&mut text).unwrap();
        assert_eq!(visible(&Program::read(&text[..]).unwrap()), visible(&program));
    }
    check(300, property as fn(_));
}

#[test]
fn a_constraint_and_an_assumption_filter_alike() {
    fn property(Subject(spec): Subject, seed: u64) {
        let literal = random_literal(&mut seeded(seed), spec.atoms);
        let mut expected = answer_sets(&spec);
        expected.retain(|model| literal.holds(model));
        let mut constrained = spec.clone();
        constrained.push(RuleSpec::new(&[], &[!literal]));
        assert_eq!(answer_sets(&constrained), expected);
        let mut solver = Solver::new(&spec.program());
        let query = solver.assuming([literal.of(&spec.program())]);
        let mut assumed: Vec<Model> = query.answer_sets().map(|a| model_of(&a.unwrap())).collect();
        assumed.sort();
        assert_eq!(assumed, expected);
    }
    check(300, property as fn(_, _));
}

#[test]
fn a_conjunction_is_a_sum_that_needs_all_its_literals() {
    fn property(Subject(spec): Subject, seed: u64) {
        let (mut weighted, g) = (spec.clone(), &mut seeded(seed));
        for statement in &mut weighted.statements {
            if let Statement::Rule(rule @ RuleSpec { bound: None, .. }) = statement {
                rule.body.iter_mut().for_each(|term| term.1 = g.signed(2..=9));
                rule.bound =
                    Some(rule.body.iter().map(|term| term.1).sum::<i64>() - g.signed(0..=1));
            }
        }
        assert_eq!(answer_sets(&weighted), answer_sets(&spec));
    }
    check(300, property as fn(_, _));
}

/// Rules under an atom that is always false change the components and backdoors, and no more.
#[test]
fn rules_that_never_fire_do_not_matter() {
    fn property(Subject(spec): Subject, seed: u64) {
        let (mut padded, g) = (spec.clone(), &mut seeded(seed));
        let [never, always] = [padded.new_atom(), padded.new_atom()];
        padded.push(RuleSpec::choice(&[never, always], &[]));
        let heads: Vec<usize> =
            spec.rules().flat_map(|rule| rule.head.clone()).chain([always]).collect();
        for _ in 0..g.within(1..=8) {
            let head = g.list(1..=3, |g| g.pick(&heads));
            padded.push(RuleSpec::new(&head, &[pos(g.pick(&heads)), pos(never)]));
        }
        padded
            .statements
            .push(Statement::Assume([spec.assumptions(), vec![neg(never), neg(always)]].concat()));
        assert_eq!(answer_sets(&padded), answer_sets(&spec));
    }
    check(300, property as fn(_, _));
}

#[test]
fn one_thread_is_deterministic() {
    fn property(Subject(spec): Subject, setup: Setup) {
        let strategy =
            if setup.strategy == Strategy::Eager { Strategy::Auto } else { setup.strategy };
        let run = || {
            let mut solver = Setup { strategy, threads: 1, ..setup }.solver(&spec);
            let order: Vec<Model> = solver.answer_sets().map(|a| model_of(&a.unwrap())).collect();
            let statistics = solver.statistics();
            (
                order,
                statistics.candidates,
                statistics.blocks,
                statistics.nogoods,
                statistics.conflicts,
            )
        };
        assert_eq!(run(), run());
    }
    check(300, property as fn(_, _));
}
