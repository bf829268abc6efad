//! Sequences of changes and queries on one solver, each held against the brute-force oracle on
//! the program so far.

#![no_main]

#[path = "../../tests/common/mod.rs"]
mod common;

use common::{Lit, Model, RuleSpec, Spec, Statement};
use lazyasp::{AnswerSet, External, Options, Outcome, Projection, Reasoning, Solver, Strategy};
use std::collections::BTreeSet;

/// The oracle takes 3^atoms steps.
const MOST_ATOMS: usize = 8;

/// The fuzzer's bytes, as a source of choices.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, end: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % end)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn atoms(&mut self, atoms: usize) -> Vec<usize> {
        (0..self.below(4)).map(|_| self.below(atoms)).collect()
    }

    fn literals(&mut self, atoms: usize) -> Vec<Lit> {
        let literal = |code| Lit { atom: code / 2, positive: code % 2 == 0 };
        self.atoms(2 * atoms).into_iter().map(literal).collect()
    }

    fn terms(&mut self, atoms: usize, weights: &[i64]) -> Vec<(Lit, i64)> {
        self.literals(atoms).into_iter().map(|literal| (literal, self.pick(weights))).collect()
    }

    fn statement(&mut self, atoms: usize) -> Statement {
        use External::{False, Free, Released, True};
        match self.below(12) {
            0..5 => Statement::Rule(RuleSpec::new(&self.atoms(atoms), &self.literals(atoms))),
            5 => Statement::Rule(RuleSpec::choice(&self.atoms(atoms), &self.literals(atoms))),
            6 => {
                let (head, bound) = (self.atoms(atoms), self.pick(&[0, 1, 2, 3, 5, 1 << 40]));
                let rule = RuleSpec::weighted(&head, bound, self.terms(atoms, &[0, 1, 2, 1 << 40]));
                Statement::Rule(RuleSpec { choice: self.below(4) == 0, ..rule })
            }
            7 => Statement::Minimize(self.pick(&[0, 1]), self.terms(atoms, &[1, 2, -3, 1 << 40])),
            8 => Statement::External(self.below(atoms), self.pick(&[Free, True, False, Released])),
            9 => Statement::Output(format!("a{}", self.below(10)), self.literals(atoms)),
            10 => {
                Statement::Edge(self.pick(&[0, 1, 2]), self.pick(&[0, 1, 2]), self.literals(atoms))
            }
            _ => Statement::Assume(self.literals(atoms)),
        }
    }
}

fn model(answer: &AnswerSet) -> Model {
    answer.atoms().map(|atom| atom.index()).collect()
}

fn satisfying(models: &[Model], literals: &[Lit]) -> Vec<Model> {
    models.iter().filter(|model| literals.iter().all(|l| l.holds(model))).cloned().collect()
}

fn ask(choices: &mut Choices<'_>, spec: &Spec, solver: &mut Solver) {
    let (all, assumed) = (spec.answer_sets(), choices.literals(spec.atoms));
    let mut expected = satisfying(&all, &assumed);
    let over: Model = choices.atoms(spec.atoms).into_iter().collect();
    let atoms = solver.program().atoms().filter(|atom| over.contains(&atom.index()));
    let (onto, part) = (Projection::Atoms(atoms.collect()), |m: &Model| m & &over);
    let literals: Vec<_> = assumed.iter().map(|literal| literal.of(solver.program())).collect();
    let mut query = solver.assuming(literals);
    if choices.below(4) == 0 {
        let best = expected.iter().map(|model| spec.cost(model)).min();
        expected.retain(|model| Some(spec.cost(model)) == best);
        query = query.optimal();
    }
    let sorted = |answers: &mut dyn Iterator<Item = Result<AnswerSet, _>>| {
        let mut models: Vec<Model> = answers.map(|answer| model(&answer.unwrap())).collect();
        models.sort();
        models
    };
    match choices.below(8) {
        0 => assert_eq!(sorted(&mut query.answer_sets()), expected),
        1 => {
            let found = sorted(&mut query.answer_sets().take(2));
            assert_eq!(found.len(), expected.len().min(2));
            assert!(found.iter().all(|model| expected.contains(model)));
        }
        kind @ (2 | 3) => {
            match if kind == 2 { query.solve() } else { query.minimal_core() }.unwrap() {
                Outcome::Found(answer) => {
                    assert!(expected.contains(&model(&answer)));
                    assert_eq!(answer.cost(), spec.cost(&model(&answer)));
                }
                Outcome::NoAnswerSet { core } => {
                    let core: Vec<Lit> = core.into_iter().map(Lit::from).collect();
                    assert!(core.iter().all(|literal| assumed.contains(literal)));
                    assert!(satisfying(&all, &core).is_empty());
                }
                Outcome::Stopped { .. } => panic!("nothing asked to stop"),
            }
        }
        4 => {
            let mut found: Vec<Model> =
                sorted(&mut query.projected(onto)).iter().map(part).collect();
            found.sort();
            assert!(found.into_iter().eq(expected.iter().map(part).collect::<BTreeSet<_>>()));
        }
        kind @ (5 | 6) => {
            let parts: Vec<Model> = expected.iter().map(part).collect();
            let within = if kind == 5 { Model::is_subset } else { Model::is_superset };
            expected.retain(|m| !parts.iter().any(|p| *p != part(m) && within(p, &part(m))));
            let mut answers = if kind == 5 { query.minimal(onto) } else { query.maximal(onto) };
            assert_eq!(sorted(&mut answers), expected);
        }
        _ => {
            let brave = choices.below(2) == 0;
            let shown = expected.iter().map(|model| spec.shown(model));
            let names = shown.reduce(|a, b| if brave { &a | &b } else { &a & &b });
            let reasoning = if brave { Reasoning::Brave } else { Reasoning::Skeptical };
            let found = query.consequences(reasoning).unwrap().found().unwrap();
            assert_eq!(found.map(|found| found.certain().map(String::from).collect()), names);
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    use Strategy::{Auto, Blocks, Eager, Native, Nogoods};
    let mut choices = Choices(input.iter());
    let mut spec = Spec::of_rules(1 + choices.below(MOST_ATOMS), []);
    let mut options = Options::default();
    options.strategy = choices.pick(&[Auto, Auto, Native, Blocks, Nogoods, Eager]);
    if let variant @ 1.. = choices.below(256) {
        options.hurry(variant as u8);
    }
    let mut solver = Solver::with_options(spec.program(), options);
    while choices.0.len() > 0 {
        match choices.below(8) {
            0 | 1 => ask(&mut choices, &spec, &mut solver),
            2 if spec.atoms < MOST_ATOMS => {
                let atom = spec.new_atom();
                spec.hidden.insert(atom);
                solver.program_mut().hidden_atom();
            }
            _ => {
                let statement = choices.statement(spec.atoms);
                statement.add_to(solver.program_mut());
                spec.statements.push(statement);
            }
        }
    }
    ask(&mut choices, &spec, &mut solver);
});
