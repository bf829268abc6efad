//! Weight bodies and minimize statements with 10 to 200 literals, since the size and the weights
//! decide how a sum is encoded. The programs are shaped so that plain evaluation solves them.

use crate::common::{
    Lit, Model, Random, RuleSpec, Spec, Statement, check, neg, pos, random_literal,
};
use crate::judge::{Call, Question, Setup, model_of};
use quickcheck::{Arbitrary, Gen};

/// A seed for a program, and the number of its literals, which shrinks.
#[derive(Clone, Copy, Debug)]
struct Sample {
    seed: u64,
    size: usize,
}

impl Arbitrary for Sample {
    fn arbitrary(g: &mut Gen) -> Sample {
        let largest = g.pick(&[20, 50, 100, 200]);
        Sample { seed: g.below(1 << 32) as u64, size: g.within(largest / 2..=largest) }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Sample>> {
        let seed = self.seed;
        Box::new((3..self.size).map(move |size| Sample { seed, size }))
    }
}

impl Sample {
    fn generator(self) -> Gen {
        Gen::from_size_and_seed(100, self.seed)
    }
}

/// Weights of one of the sorts that favour different encodings.
fn weights(g: &mut Gen, count: usize) -> Vec<i64> {
    let sort = g.below(9);
    let weight = |g: &mut Gen| match sort {
        0 => 1,
        1 => 7,
        2 => g.signed(0..=3),
        3 => g.signed(1..=30),
        4 => g.signed(1000..=1010),
        5 => 1 << g.below(20),
        6 => g.pick(&[1, 1, 1, 2, 1_000_000]),
        7 => g.signed(1..=100_000),
        _ => g.signed(1..=1 << 50),
    };
    g.list(count..=count, weight)
}

fn terms(g: &mut Gen, atoms: &[usize], negative_percent: usize) -> Vec<(Lit, i64)> {
    let weights = weights(g, atoms.len());
    let literals = atoms.iter().map(|&atom| Lit { atom, positive: !g.percent(negative_percent) });
    literals.zip(weights).collect()
}

fn sum(terms: &[(Lit, i64)], model: &Model) -> i64 {
    terms.iter().filter(|term| term.0.holds(model)).map(|term| term.1).sum()
}

/// Closes a set under the normal rules, which may negate only atoms that are already decided.
fn closure(spec: &Spec, mut model: Model) -> Model {
    loop {
        let before = model.len();
        for rule in spec.rules().filter(|rule| !rule.choice && rule.head.len() == 1) {
            if rule.fires(|atom| model.contains(&atom), |atom| model.contains(&atom)) {
                model.insert(rule.head[0]);
            }
        }
        if model.len() == before {
            return model;
        }
    }
}

const GUESSES: usize = 5;

/// A program in which a few choices and `pairs` disjunctions determine many atoms, and its
/// answer sets. A sum over those atoms derives `w`, which derives some of them in turn and
/// saturates the disjunctions. Returns the many atoms too.
fn saturated_sum(g: &mut Gen, size: usize, pairs: usize) -> (Spec, Vec<Model>, Vec<usize>) {
    let guesses: Vec<usize> = (0..GUESSES).collect();
    let mut spec = Spec::of_rules(GUESSES, [RuleSpec::choice(&guesses, &[])]);
    let w = spec.new_atom();
    let sides: Vec<[usize; 2]> = (0..pairs).map(|_| [spec.new_atom(), spec.new_atom()]).collect();
    for pair in &sides {
        spec.push(RuleSpec::new(pair, &[]));
        pair.iter().for_each(|&side| spec.push(RuleSpec::new(&[side], &[pos(w)])));
    }
    let many: Vec<usize> = (0..size).map(|_| spec.new_atom()).collect();
    let recursive_percent = g.pick(&[0, 10, 100]);
    for &atom in &many {
        for _ in 0..2 {
            let mut body = g.list(2..=2, |g| random_literal(g, GUESSES));
            if pairs > 0 && g.percent(50) {
                body[0] = pos(g.pick(sides.as_flattened()));
            }
            spec.push(RuleSpec::new(&[atom], &body));
        }
        if g.percent(recursive_percent) {
            spec.push(RuleSpec::new(&[atom], &[pos(w)]));
        }
    }
    let start = |guess: usize, side: usize| {
        let picked = sides.iter().enumerate().map(|(i, pair)| pair[side >> i & 1]);
        (0..GUESSES).filter(|atom| guess >> atom & 1 == 1).chain(picked).collect::<Model>()
    };
    let mut body = terms(g, &many, 0);
    body.push((neg(0), g.pick(&body).1));
    let typical = closure(&spec, start(g.below(1 << GUESSES), 0));
    spec.push(RuleSpec::weighted(&[w], sum(&body, &typical) + g.signed(0..=1), body));
    let mut all = Vec::new();
    for guess in 0..1 << GUESSES {
        let closures = (0..1 << pairs).map(|side| closure(&spec, start(guess, side)));
        let (saturated, open): (Vec<_>, Vec<_>) = closures.partition(|model| model.contains(&w));
        all.extend(if open.is_empty() { saturated[..1].to_vec() } else { open });
    }
    all.sort();
    (spec, all, many)
}

#[test]
fn sums_inside_loops_and_head_cycles() {
    fn property(sample: Sample, setup: Setup) {
        let g = &mut sample.generator();
        // Each block repeats the sum, so programs with more blocks get shorter sums.
        let pairs = g.within(0..=2);
        let (spec, all, _) = saturated_sum(g, sample.size.min([200, 60, 30][pairs]), pairs);
        setup.judge(&spec, &all, &[Call::AnswerSets.into()]);
    }
    check(50, property as fn(_, _));
}

#[test]
fn sums_as_constraints_and_costs() {
    fn property(sample: Sample, setup: Setup, question: Question) {
        let g = &mut sample.generator();
        let (mut spec, mut all, many) = saturated_sum(g, sample.size, 0);
        let body = terms(g, &many, 30);
        let bound = sum(&body, &g.pick(&all)) + 1;
        all.retain(|model| sum(&body, model) < bound);
        spec.push(RuleSpec::weighted(&[], bound, body));
        for priority in 0..g.signed(1..=2) {
            let mut terms = terms(g, &many, 30);
            let negative_percent = g.pick(&[0, 0, 40]);
            terms.iter_mut().filter(|_| g.percent(negative_percent)).for_each(|t| t.1 = -t.1);
            spec.statements.push(Statement::Minimize(priority as i32, terms));
        }
        let bound = Some((g.below(all.len()), g.list(1..=2, |g| g.signed(-1..=0))));
        let bounded = Question { bound, ..Call::AnswerSets.into() };
        setup.judge(&spec, &all, &[Call::Optimize.into(), bounded, question]);
    }
    check(40, property as fn(_, _, _));
}

/// Flips free atoms one at a time towards the bound, so that the walk keeps crossing it.
#[test]
fn a_sum_of_free_atoms_holds_exactly_from_its_bound() {
    fn property(sample: Sample, setup: Setup) {
        let g = &mut sample.generator();
        let free: Vec<usize> = (0..sample.size).collect();
        let body = terms(g, &free, 30);
        let density = g.pick(&[3, 20, 50, 80, 97]);
        let chosen = body.iter().filter(|term| term.0.positive == g.percent(density));
        let mut model: Model = chosen.map(|term| term.0.atom).collect();
        let bound = sum(&body, &model) + g.signed(0..=1);
        let mut spec = Spec::of_rules(sample.size, [RuleSpec::choice(&free, &[])]);
        let head = spec.new_atom();
        spec.push(RuleSpec::weighted(&[head], bound, body.clone()));
        // As in a constraint, only one direction of the sum may be encoded.
        let required = g.pick(&[None, Some(true), Some(false)]);
        if let Some(value) = required {
            spec.push(RuleSpec::new(&[], &[Lit { atom: head, positive: !value }]));
        }
        let (mut solver, program) = (setup.solver(&spec), spec.program());
        for _ in 0..30 {
            let holds = sum(&body, &model) >= bound;
            let assumed =
                program.atoms().take(sample.size).map(|a| a.is(model.contains(&a.index())));
            let found: Vec<_> =
                solver.assuming(assumed).answer_sets().map(Result::unwrap).collect();
            let values: Vec<bool> = found.iter().map(|a| model_of(a).contains(&head)).collect();
            let expected = required.is_none_or(|value| value == holds).then_some(holds);
            assert_eq!(values, expected.as_slice(), "{model:?}");
            let movable: Vec<_> =
                body.iter().filter(|term| term.0.holds(&model) == holds).collect();
            if let Some(term) = g.choose(&movable) {
                model = &model ^ &Model::from([term.0.atom]);
            }
        }
    }
    check(80, property as fn(_, _));
}

#[test]
fn the_optimum_of_independent_groups_is_the_sum_of_theirs() {
    fn property(sample: Sample, setup: Setup) {
        let g = &mut sample.generator();
        let free: Vec<usize> = (0..sample.size).collect();
        let mut spec = Spec::of_rules(sample.size, [RuleSpec::choice(&free, &[])]);
        let (costs, mut optimum) = (terms(g, &free, 20), 0);
        for group in costs.chunks(g.within(2..=6)) {
            let needed = g.within(1..=group.len().min(3));
            let unpaid = group.iter().map(|term| (!term.0, 1)).collect();
            spec.push(RuleSpec::weighted(&[], (group.len() - needed + 1) as i64, unpaid));
            let mut weights: Vec<i64> = group.iter().map(|term| term.1).collect();
            weights.sort();
            optimum += weights[..needed].iter().sum::<i64>();
        }
        spec.statements.push(Statement::Minimize(0, costs));
        let best = setup.solver(&spec).query().optimize().unwrap().found().unwrap().unwrap();
        assert!(spec.is_model(&model_of(&best)));
        assert_eq!((best.cost(), spec.cost(&model_of(&best))), (&[optimum][..], vec![optimum]));
    }
    check(40, property as fn(_, _));
}

#[test]
fn a_long_sum_in_a_loop_is_founded_in_a_few_rounds() {
    const TERMS: usize = 4000;
    let atoms: Vec<usize> = (0..TERMS).collect();
    let terms = atoms.iter().map(|&atom| (crate::common::pos(atom), 1 + (atom * 37 % 1000) as i64));
    let rules = [
        RuleSpec::choice(&atoms[..TERMS / 2], &[]),
        RuleSpec::choice(&atoms, &[crate::common::pos(TERMS)]),
        RuleSpec::weighted(&[TERMS], 100 * TERMS as i64, terms.collect()),
        RuleSpec::new(&[], &[crate::common::neg(TERMS)]),
    ];
    let options = {
        let mut options = lazyasp::Options::default();
        (options.verify, options.strategy) = (true, lazyasp::Strategy::Nogoods);
        options
    };
    let program = Spec::of_rules(TERMS + 1, rules).program();
    let mut solver = lazyasp::Solver::with_options(program, options);
    assert!(solver.solve().unwrap().found().unwrap().is_some());
    assert!(solver.statistics().candidates < 8, "{:?}", solver.statistics());
}
