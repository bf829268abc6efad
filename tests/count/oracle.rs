//! Small programs with every kind of statement, against the definition.

use crate::common::{Lit, Model, Random, Spec, check, random_literal, random_literals};
use crate::counter;
use lazyasp::{Atom, BigUint, Compiled, Formula, Literal, Program, Projection, Solver};
use quickcheck::Gen;
use std::collections::BTreeSet;

fn literals(list: &[Lit], program: &Program) -> Vec<Literal> {
    list.iter().map(|lit| lit.of(program)).collect()
}

fn number(models: &[Model], holds: impl Fn(&Model) -> bool) -> BigUint {
    models.iter().filter(|model| holds(model)).count().into()
}

/// The counter alone, and the default, in which enumeration wins on programs so small.
fn solvers(program: &Program, seed: u8) -> [Solver; 2] {
    [counter(program, seed), Solver::new(program)]
}

#[test]
fn counts_marginals_and_samples_under_assumptions() {
    fn property(spec: Spec, seed: u8) {
        let (program, all) = (spec.program(), spec.answer_sets());
        let g = &mut Gen::from_size_and_seed(10, seed.into());
        for mut solver in solvers(&program, seed) {
            assert_eq!(solver.query().count().unwrap(), all.len().into());
            let compiled = solver.query().compile().unwrap();
            for assumed in [vec![], random_literals(g, spec.atoms, 3)] {
                let mut models = all.clone();
                models.retain(|model| assumed.iter().all(|lit| lit.holds(model)));
                let assumed = literals(&assumed, &program);
                assert_eq!(solver.assuming(assumed.clone()).count().unwrap(), models.len().into());
                check_compiled(&spec, &program, &compiled, &assumed, &models);
            }
        }
    }
    check(700, property as fn(Spec, u8));
}

fn check_compiled(
    spec: &Spec,
    program: &Program,
    compiled: &Compiled,
    assumed: &[Literal],
    models: &[Model],
) {
    assert_eq!(compiled.count(assumed).unwrap(), models.len().into());
    let marginals = compiled.marginals(assumed).unwrap();
    assert_eq!(*marginals.total(), models.len().into());
    for atom in program.atoms() {
        assert_eq!(marginals.of(atom), Some(&number(models, |m| m.contains(&atom.index()))));
    }
    assert_eq!(
        BTreeSet::from_iter(marginals.shown().map(|entry| entry.0.to_owned())),
        spec.names()
    );
    for (name, count) in marginals.shown() {
        assert_eq!(*count, number(models, |model| spec.shown(model).contains(name)), "{name}");
    }
    let samples = Vec::from_iter(compiled.samples(assumed, 5).unwrap().take(4));
    assert_eq!(samples.len(), if models.is_empty() { 0 } else { 4 });
    for sample in samples {
        let model: Model = sample.atoms().map(Atom::index).collect();
        assert!(models.contains(&model), "{model:?}");
        assert_eq!(sample.cost(), spec.cost(&model));
    }
}

#[test]
fn projected_counts() {
    fn property(spec: Spec, seed: u8) {
        let (program, all) = (spec.program(), spec.answer_sets());
        let g = &mut Gen::from_size_and_seed(10, seed.into());
        let onto = Vec::from_iter(program.atoms().filter(|_| g.percent(50)));
        let kept = Model::from_iter(onto.iter().map(|atom| atom.index()));
        let projections = Vec::from_iter(BTreeSet::from_iter(all.iter().map(|m| m & &kept)));
        let shown = BTreeSet::from_iter(all.iter().map(|model| spec.shown(model)));
        for mut solver in solvers(&program, seed) {
            let atoms = || Projection::Atoms(onto.clone());
            assert_eq!(solver.query().count_projected(atoms()).unwrap(), projections.len().into());
            let compiled = solver.query().compile_projected(atoms()).unwrap();
            let marginals = compiled.marginals(&[]).unwrap();
            for atom in program.atoms() {
                let expected = number(&projections, |model| model.contains(&atom.index()));
                let expected = onto.contains(&atom).then_some(expected);
                assert_eq!(marginals.of(atom), expected.as_ref());
                assert_eq!(compiled.count(&[atom.into()]).ok(), expected);
            }
            for sample in compiled.samples(&[], 1).unwrap().take(3) {
                assert!(all.contains(&sample.atoms().map(Atom::index).collect()));
            }
            assert_eq!(
                solver.query().count_projected(Projection::Shown).unwrap(),
                shown.len().into()
            );
            let compiled = solver.query().compile_projected(Projection::Shown).unwrap();
            for (name, count) in compiled.marginals(&[]).unwrap().shown() {
                assert_eq!(
                    *count,
                    shown.iter().filter(|names| names.contains(name)).count().into()
                );
            }
        }
    }
    check(600, property as fn(Spec, u8));
}

#[test]
fn optima_bounds_and_formulas() {
    fn property(spec: Spec, seed: u8) {
        let (program, all) = (spec.program(), spec.answer_sets());
        let g = &mut Gen::from_size_and_seed(10, seed.into());
        let least = all.iter().map(|model| spec.cost(model)).min();
        let bound = Vec::from_iter(program.priorities().map(|_| g.signed(-2..=6)));
        let [one, other] = [(); 2].map(|()| random_literal(g, spec.atoms));
        let either = Formula::any([one, other].map(|lit| lit.of(&program)));
        for mut solver in solvers(&program, seed) {
            let optimal = number(&all, |model| Some(spec.cost(model)) == least);
            assert_eq!(solver.query().optimal().count().unwrap(), optimal);
            assert_eq!(solver.query().optimal().compile().unwrap().count(&[]).unwrap(), optimal);
            let within = solver.query().cost_at_most(&bound).such_that(either.clone());
            let meets = |m: &Model| spec.cost(m) <= bound && (one.holds(m) || other.holds(m));
            assert_eq!(within.count().unwrap(), number(&all, meets));
        }
    }
    check(300, property as fn(Spec, u8));
}

#[test]
fn probabilities() {
    fn property(spec: Spec, seed: u8) {
        let (program, all) = (spec.program(), spec.answer_sets());
        let g = &mut Gen::from_size_and_seed(10, seed.into());
        let weights = g.list(0..=6, |g| (random_literal(g, spec.atoms), g.below(8) as f64 / 4.0));
        let evidence = random_literal(g, spec.atoms);
        let weight = |holds: &dyn Fn(&Model) -> bool| -> f64 {
            let of = |m| weights.iter().filter(|w| w.0.holds(m)).map(|w| w.1).product::<f64>();
            all.iter().filter(|model| holds(model)).map(of).sum()
        };
        let given = weight(&|model| evidence.holds(model));
        let weights = Vec::from_iter(weights.iter().map(|&(lit, w)| (lit.of(&program), w)));
        for mut solver in solvers(&program, seed) {
            let compiled = solver.query().compile().unwrap();
            let found = compiled.probabilities(&[evidence.of(&program)], &weights);
            assert_eq!(found.is_ok(), given > 0.0);
            let Ok(found) = found else { continue };
            assert!((found.total() - given / weight(&|_| true)).abs() < 1e-12);
            for atom in program.atoms() {
                let both = weight(&|model| evidence.holds(model) && model.contains(&atom.index()));
                assert!((found.of(atom).unwrap() - both / given).abs() < 1e-12);
            }
        }
    }
    check(300, property as fn(Spec, u8));
}
