//! Programs with thousands of answer sets, since a long enumeration changes its method on the way.
//!
//! Each is a union of small programs over separate atoms, so its answer sets are the products of
//! theirs. Constraints, edges and costs then tie the parts together, and are evaluated directly.

use crate::common::{
    Model, Random, RuleSpec, Spec, Statement, check, random_literal, random_statement,
};
use crate::judge::{Brake, Call, Onto, Question, Setup};
use quickcheck::{Arbitrary, Gen};

#[derive(Clone, Debug)]
struct Product {
    parts: Vec<Spec>,
    /// Statements that derive no atom. Their atoms count modulo the number of all atoms.
    ties: Vec<Statement>,
}

impl Arbitrary for Product {
    fn arbitrary(g: &mut Gen) -> Product {
        let (mut parts, mut count) = (Vec::new(), 1);
        let wanted = g.within(800..=2500);
        while count < wanted {
            let atoms = g.within(2..=7);
            let part = Spec::random_rules(g, atoms);
            if let answer_sets @ 2..=5 = part.answer_sets().len() {
                count *= answer_sets;
                parts.push(part);
            }
        }
        let mut ties = g.list(0..=12, |g| random_statement(g, 100));
        ties.retain(|tie| {
            matches!(tie, Statement::Minimize(..) | Statement::Output(..) | Statement::Edge(..))
        });
        let constraint =
            |g: &mut Gen| RuleSpec::new(&[], &g.list(3..=5, |g| random_literal(g, 100)));
        ties.extend(g.list(0..=5, constraint).into_iter().map(Statement::Rule));
        Product { parts, ties }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Product>> {
        let mut smaller = vec![self.clone(); self.ties.len()];
        smaller.iter_mut().enumerate().for_each(|(i, product)| drop(product.ties.remove(i)));
        for i in (0..self.parts.len()).filter(|_| self.parts.len() > 1) {
            smaller.push(self.clone());
            smaller.last_mut().unwrap().parts.remove(i);
        }
        Box::new(smaller.into_iter())
    }
}

impl Product {
    fn with_answer_sets(&self) -> (Spec, Vec<Model>) {
        let (mut spec, mut all) = (Spec::default(), vec![Model::new()]);
        for part in &self.parts {
            let offset = spec.atoms;
            spec.atoms += part.atoms;
            for mut statement in part.statements.iter().cloned() {
                statement.visit_atoms(|atom| *atom += offset);
                spec.statements.push(statement);
            }
            let moved = |model: &Model| model.iter().map(|atom| atom + offset).collect::<Model>();
            let own: Vec<Model> = part.answer_sets().iter().map(moved).collect();
            all = all.iter().flat_map(|left| own.iter().map(move |right| left | right)).collect();
        }
        let mut ties = Spec { statements: self.ties.clone(), ..spec.clone() };
        ties.statements.iter_mut().for_each(|tie| tie.visit_atoms(|atom| *atom %= spec.atoms));
        all.retain(|model| ties.is_model(model) && ties.passes_filters(model));
        all.sort();
        spec.statements.append(&mut ties.statements);
        (spec, all)
    }
}

#[test]
fn long_enumerations_are_complete_and_leave_nothing_behind() {
    fn property(product: Product, setup: Setup, other: Question) {
        let (spec, all) = product.with_answer_sets();
        let whole = Question::from(Call::AnswerSets);
        let dropped = Question { brake: Some(Brake::Drop(all.len() * 2 / 3)), ..whole.clone() };
        let filtered = Question { call: Call::AnswerSets, ..other };
        setup.judge(&spec, &all, &[dropped, whole, filtered]);
    }
    check(16, property as fn(_, _, _));
}

#[test]
fn long_projections_repeat_nothing() {
    fn property(product: Product, setup: Setup, gap: u8, by_name: bool) {
        let (spec, all) = product.with_answer_sets();
        let kept = (0..spec.atoms).filter(|atom| atom % usize::from(gap % 8 + 3) != 0).collect();
        let onto = if by_name { Onto::Names(kept) } else { Onto::Atoms(kept) };
        setup.judge(&spec, &all, &[Call::Projected(onto).into()]);
    }
    check(12, property as fn(_, _, _, _));
}

#[test]
fn minimal_and_maximal_among_many() {
    fn property(product: Product, setup: Setup, step: u8, maximal: bool, distinct: bool) {
        let (spec, all) = product.with_answer_sets();
        let over = Onto::Atoms((0..spec.atoms).step_by(usize::from(step % 12 + 1)).collect());
        setup.judge(&spec, &all, &[Call::Extremal { over, maximal, distinct }.into()]);
    }
    check(12, property as fn(_, _, _, _, _));
}

#[test]
fn answer_sets_that_are_passed_over_leave_the_others_as_they_are() {
    let text = "{ p(1..7) }.  q(X) :- p(X), not p(X+1).  :- q(2), q(4).";
    let program = lazyasp::Program::ground(text).unwrap();
    let solver = || lazyasp::Solver::new(&program);
    let all: Vec<String> = solver().answer_sets().map(|a| a.unwrap().to_string()).collect();
    assert_eq!(solver().answer_sets().try_count().unwrap(), 120);
    for gap in [1, 2, 30] {
        let mut solver = solver();
        let mut answers = solver.answer_sets();
        for (at, expected) in all.iter().enumerate() {
            if at % (gap + 1) == gap {
                assert_eq!(&answers.next().unwrap().unwrap().to_string(), expected);
            } else {
                assert!(answers.pass().unwrap());
            }
        }
        assert!(!answers.pass().unwrap() && answers.is_exhausted() && answers.next().is_none());
    }
}
