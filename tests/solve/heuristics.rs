//! What domain heuristics and seeds promise, against full enumeration and under every strategy.

use crate::common::{Lit, Model, Random, RuleSpec, Spec, check, pos, random_literal};
use crate::judge::{STRATEGIES, Setup, enumerate, model_of};
use lazyasp::{
    Domain, Heuristic, Modifier, Options, Outcome, Pick, Program, Projection, Sign, Solver, Stop,
};
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;

/// A program with one statement for some atoms: the literal to prefer, and its level.
#[derive(Clone, Debug)]
struct Advised {
    spec: Spec,
    wishes: Vec<(Lit, i32)>,
}

impl Arbitrary for Advised {
    fn arbitrary(g: &mut Gen) -> Advised {
        let mut spec = Spec::arbitrary(g);
        let free = g.list(1..=4, |g| g.below(spec.atoms));
        spec.push(RuleSpec::choice(&free, &[]));
        let mut wishes =
            g.list(1..=7, |g| (random_literal(g, spec.atoms), g.signed(-1..=3) as i32));
        wishes.sort();
        wishes.dedup_by_key(|wish| wish.0.atom);
        Advised { spec, wishes }
    }
}

fn with_domain(program: Program, setup: Setup, domain: Domain) -> Solver {
    let mut options = setup.options();
    options.domain = Some(domain);
    Solver::with_options(program, options)
}

fn first(solver: &mut Solver) -> Option<Model> {
    solver.solve().unwrap().found().unwrap().as_ref().map(model_of)
}

impl Advised {
    fn solver(&self, setup: Setup) -> Solver {
        let mut program = self.spec.program();
        for &(wish, level) in &self.wishes {
            let atom = wish.of(&program).atom();
            let [right, wrong] = match wish.positive {
                true => [Modifier::True, Modifier::False],
                false => [Modifier::False, Modifier::True],
            };
            let mut winner = Heuristic::new(atom, right, level);
            winner.priority = 2;
            program.add_heuristic(winner).unwrap();
            program.add_heuristic(Heuristic::new(atom, wrong, 9)).unwrap();
        }
        with_domain(program, setup, Domain::default())
    }

    /// The atoms on these levels that lack their sign.
    fn departures(&self, model: &Model, levels: std::ops::RangeInclusive<i32>) -> Model {
        let missed = self.wishes.iter().filter(|w| levels.contains(&w.1) && !w.0.holds(model));
        missed.map(|wish| wish.0.atom).collect()
    }

    /// Whether no answer set agrees above some level, and departs less on it.
    fn is_best(&self, model: &Model, all: &[Model]) -> bool {
        let beats = |other: &Model, level: i32| {
            let [ours, theirs] = [model, other].map(|m| self.departures(m, level..=level));
            self.departures(model, level + 1..=3) == self.departures(other, level + 1..=3)
                && theirs.is_subset(&ours)
                && theirs != ours
        };
        all.contains(model) && !all.iter().any(|other| (1..=3).any(|level| beats(other, level)))
    }
}

fn minimal_sets(sets: impl Iterator<Item = Model>) -> Vec<Model> {
    let sets: BTreeSet<Model> = sets.collect();
    let is_minimal = |set: &&Model| !sets.iter().any(|other| other != *set && other.is_subset(set));
    sets.iter().filter(is_minimal).cloned().collect()
}

#[test]
fn the_first_answer_set_is_the_best_and_none_is_lost() {
    fn property(advised: Advised, setup: Setup) {
        let all = advised.spec.answer_sets();
        for strategy in STRATEGIES {
            let mut solver = advised.solver(Setup { strategy, ..setup });
            let is_right = |found: Option<Model>| match found {
                Some(model) => advised.is_best(&model, &all),
                None => all.is_empty(),
            };
            assert!(is_right(first(&mut solver)), "{strategy:?}");
            assert_eq!(enumerate(&mut solver), all, "{strategy:?}");
            let again = solver.answer_sets().next().map(|answer| model_of(&answer.unwrap()));
            assert!(is_right(again), "{strategy:?}, after an enumeration");
            let best = solver.query().optimize().unwrap().found().unwrap();
            let least = all.iter().map(|model| advised.spec.cost(model)).min();
            assert_eq!(best.map(|answer| answer.cost().to_vec()), least, "{strategy:?}");
        }
    }
    check(500, property as fn(_, _));
}

#[test]
fn preferred_lists_each_minimal_set_of_departures_once() {
    fn property(advised: Advised, setup: Setup) {
        let all = advised.spec.answer_sets();
        let departures = |model: &Model| advised.departures(model, 1..=3);
        for strategy in STRATEGIES {
            let mut solver = advised.solver(Setup { strategy, ..setup });
            let mut found: Vec<Model> =
                solver.query().preferred().map(|a| model_of(&a.unwrap())).collect();
            if advised.wishes.iter().all(|wish| wish.1 <= 0) {
                found.sort();
                assert_eq!(found, all, "{strategy:?}");
                continue;
            }
            assert!(found.iter().all(|model| all.contains(model)), "{strategy:?}");
            assert!(found.first().is_none_or(|model| advised.is_best(model, &all)), "{strategy:?}");
            let mut sets: Vec<Model> = found.iter().map(departures).collect();
            sets.sort();
            assert_eq!(sets, minimal_sets(all.iter().map(departures)), "{strategy:?}");
        }
    }
    check(500, property as fn(_, _));
}

#[test]
fn a_default_on_shown_names_gives_the_minimal_or_maximal_ones() {
    fn property(Advised { spec, .. }: Advised, setup: Setup, maximal: bool) {
        let shown = |answers: lazyasp::AnswerSets<'_>| {
            let names = |answer: lazyasp::AnswerSet| answer.shown().map(String::from).collect();
            let mut all: Vec<BTreeSet<String>> = answers.map(|a| names(a.unwrap())).collect();
            all.sort();
            all
        };
        let mut plain = Solver::new(&spec.program());
        let query = plain.query();
        let extreme = if maximal {
            query.maximal(Projection::Shown)
        } else {
            query.minimal(Projection::Shown)
        };
        let modifier = if maximal { Modifier::True } else { Modifier::False };
        let mut solver =
            with_domain(spec.program(), setup, Domain::with_default(modifier, [Pick::Shown]));
        if !spec.names().is_empty() {
            assert_eq!(shown(solver.query().preferred()), shown(extreme.distinct()));
        }
    }
    check(600, property as fn(_, _, _));
}

/// The names in the first answer set of a text, the same under every strategy.
fn preferred_by(
    text: &str,
    domain: &Domain,
    statements: &[(&str, Modifier, i32, u32, &str)],
) -> String {
    let mut program: Program = text.parse().unwrap();
    for &(name, modifier, value, priority, condition) in statements {
        let mut heuristic = Heuristic::new(program.atom(name), modifier, value);
        heuristic.priority = priority;
        heuristic.condition.extend(program.find(condition).map(|atom| atom.is(true)));
        program.add_heuristic(heuristic).unwrap();
    }
    let results = STRATEGIES.map(|strategy| {
        let setup = Setup { strategy, threads: 1, verify: true, hurry: None };
        let answer = with_domain(program.clone(), setup, domain.clone()).solve().unwrap();
        let answer = answer.found().unwrap().unwrap();
        Vec::from_iter(BTreeSet::from_iter(answer.shown())).join(" ")
    });
    assert!(results.iter().all(|names| *names == results[0]), "{results:?}");
    results[0].clone()
}

#[test]
fn conditions_and_priorities_act_on_level_and_sign_apart() {
    use Modifier::{False, Level, Sign, True};
    let plain = &Domain::default();
    let follows = |lead| [("a", lead, 3, 0, ""), ("c", False, 1, 0, ""), ("c", True, 1, 1, "b")];
    assert_eq!(preferred_by("{a; c}. b :- a.", plain, &follows(True)), "a b c");
    assert_eq!(preferred_by("{a; c}. b :- a.", plain, &follows(False)), "");
    let resigned = [("a", False, 2, 0, ""), ("a", Sign, 1, 1, ""), ("b", True, 1, 0, "")];
    assert_eq!(preferred_by("{a; b}. :- a, b.", plain, &resigned), "a");
    let lowered = [("a", True, 2, 0, ""), ("a", Level, -1, 1, ""), ("b", Sign, 1, 0, "")];
    assert_eq!(preferred_by("{a; b}. :- a, b.", plain, &lowered), "b");
}

#[test]
fn a_statement_counts_just_while_its_condition_holds() {
    let mut program: Program = "{a; b; c}.".parse().unwrap();
    let [a, b, c] = ["a", "b", "c"].map(|name| program.atom(name));
    let mut follower = Heuristic::new(b, Modifier::True, 1);
    follower.priority = 1;
    follower.condition.push(a.into());
    program.add_heuristic(follower).unwrap();
    program.add_heuristic(Heuristic::new(b, Modifier::False, 1)).unwrap();
    for setup in Setup::all() {
        let mut solver = with_domain(program.clone(), setup, Domain::default());
        for (value, other) in [(true, true), (true, false), (false, false), (true, false)] {
            let query = solver.assuming([a.is(value), c.is(other)]);
            let answer = query.solve().unwrap().found().unwrap().unwrap();
            assert_eq!(answer.contains(b), value, "{setup:?}");
        }
    }
}

#[test]
fn a_default_reaches_the_picked_atoms_only() {
    let text = "{p; x; y; z}. l :- m. m :- l. l :- x. a ; b :- y. a :- b. b :- a. \
                c ; d :- z. :- d. #minimize{1 : p}.";
    let against = ["p", "x", "y", "z"].map(|name| (name, Modifier::Sign, -1, 0, ""));
    for (pick, expected) in [
        (Pick::Cycles, "a b l m x y"),
        (Pick::HeadCycles, "a b y"),
        (Pick::Disjunctions, "a b c y z"),
    ] {
        assert_eq!(
            preferred_by(text, &Domain::with_default(Modifier::True, [pick]), &against),
            expected
        );
    }
    let costs = Domain::with_default(Modifier::False, [Pick::Costs]);
    assert_eq!(preferred_by("{a; b}. #minimize{1,a : a; -1,b : b}.", &costs, &[]), "b");
}

#[test]
fn a_seed_repeats_its_answer_and_others_differ() {
    let mut spec = Spec::of_rules(24, [RuleSpec::choice(&Vec::from_iter(0..24), &[])]);
    for strategy in STRATEGIES {
        let answer = |spec: &Spec, sign: Sign, frequency: f64, seed: u64| {
            let mut options = Options::default();
            (options.strategy, options.sign) = (strategy, sign);
            (options.random_frequency, options.seed) = (frequency, seed);
            first(&mut Solver::with_options(spec.program(), options)).unwrap()
        };
        spec.statements.truncate(1);
        assert_eq!([Sign::True, Sign::False].map(|s| answer(&spec, s, 0.0, 1).len()), [24, 0]);
        let by_sign = |seed| answer(&spec, Sign::Random, 0.0, seed);
        assert_eq!(by_sign(7), by_sign(7));
        assert_eq!(BTreeSet::from_iter((0..8).map(by_sign)).len(), 8);
        spec.push(RuleSpec::new(&[], &Vec::from_iter((0..24).map(|atom| !pos(atom)))));
        let by_order = (0..8).map(|seed| answer(&spec, Sign::False, 1.0, seed));
        assert!(BTreeSet::from_iter(by_order).len() > 3, "{strategy:?}");
    }
}

#[test]
fn a_conflict_limit_stops_each_call_alike() {
    let text = "1 { at(P,1..12) } 1 :- P = 1..13.  :- at(P,H), at(Q,H), P < Q.";
    for strategy in STRATEGIES {
        let run = || {
            let setup = Setup { strategy, threads: 1, verify: false, hurry: None };
            let mut solver = Solver::with_options(Program::ground(text).unwrap(), setup.options());
            solver.set_conflict_limit(Some(300));
            [(); 2].map(|()| {
                let outcome = solver.solve().unwrap();
                assert!(matches!(outcome, Outcome::Stopped { reason: Stop::ConflictLimit, .. }));
                solver.statistics().conflicts
            })
        };
        let [one, two] = run();
        assert!((300..600).contains(&one) && (300..600).contains(&(two - one)), "{one}, {two}");
        assert_eq!(run(), [one, two]);
    }
}
