//! The grounder against the definition.
//!
//! Each rule stands for all its instances over the domain, with nothing simplified. An answer set
//! is a model that has no proper subset which satisfies Ferraris's reduct. That is tested in two
//! worlds: a formula holds "here" in the subset only if it holds "there" in the model too.

use super::common::{Random, cases, check};
use super::generate::{Aggregate, Atom, Head, Item, LOCAL, Literal, Rule, Term, cyclic_rule};
use super::solve;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const ATOMS: [&str; 8] = ["a", "b", "p(0)", "p(1)", "p(2)", "q(0)", "q(1)", "q(2)"];

/// A pair of sets of atoms, and values for the variables.
#[derive(Clone, Copy)]
struct World {
    here: u8,
    there: u8,
    values: [i32; 3],
}

fn relates(left: i32, relation: &str, right: i32) -> bool {
    let sign = ["<", "=", ">"][(left.cmp(&right) as i8 + 1) as usize];
    if relation == "!=" { sign != "=" } else { relation.contains(sign) }
}

/// Each method gives `None` where a term is undefined, so that the instance does not exist.
impl World {
    fn there(self) -> World {
        World { here: self.there, ..self }
    }

    fn locals(self) -> impl Iterator<Item = World> + Clone {
        (0..3).map(move |value| {
            let mut world = self;
            world.values[LOCAL] = value;
            world
        })
    }

    fn term(self, term: &Term) -> Option<i32> {
        match term {
            Term::Number(value) => Some(*value),
            Term::Variable(variable) => Some(self.values[*variable]),
            Term::Operation(left, '+', right) => Some(self.term(left)? + self.term(right)?),
            Term::Operation(left, '-', right) => Some(self.term(left)? - self.term(right)?),
            Term::Operation(left, _, right) => self.term(left)?.checked_div(self.term(right)?),
        }
    }

    fn atom(self, Atom(name, argument): &Atom) -> Option<bool> {
        let value = argument.as_ref().map_or(Some(0), |term| self.term(term))?;
        let has = |first: i32| self.here >> (first + value) & 1 == 1;
        Some(
            (0..3).contains(&value)
                && [('a', 0), ('b', 1), ('p', 2), ('q', 5)]
                    .iter()
                    .all(|p| p.0 != *name || has(p.1)),
        )
    }

    fn literal(self, literal: &Literal) -> Option<bool> {
        match literal {
            Literal::Atom(0, atom) => self.atom(atom),
            Literal::Atom(nots, atom) => Some(self.there().atom(atom)? == (*nots == 2)),
            Literal::Anonymous(name) => {
                let has = |value| self.atom(&Atom(*name, Some(Term::Number(value)))) == Some(true);
                Some((0..3).any(has))
            }
            Literal::Compare(left, relation, right) => {
                Some(relates(self.term(left)?, relation, self.term(right)?))
            }
        }
    }

    /// An instance of a condition that does not exist counts as false.
    fn all(self, condition: &[Literal]) -> bool {
        condition.iter().all(|literal| self.literal(literal) == Some(true))
    }

    fn implies(self, condition: &[Literal], then: impl Fn(World) -> bool) -> bool {
        [self, self.there()].into_iter().all(|world| !world.all(condition) || then(world))
    }

    fn value(self, aggregate: &Aggregate) -> i32 {
        let mut tuples = BTreeSet::new();
        for element in &aggregate.elements {
            for world in self.locals().filter(|world| world.all(&element.condition)) {
                if element.atom.iter().all(|atom| world.atom(atom) == Some(true)) {
                    tuples.insert(
                        element.tuple.iter().flat_map(|t| world.term(t)).collect::<Vec<_>>(),
                    );
                }
            }
        }
        let weights = tuples.iter().map(|tuple| tuple[0]);
        match aggregate.function {
            "#count" => tuples.len() as i32,
            "#sum" => weights.sum(),
            "#sum+" => weights.map(|weight| weight.max(0)).sum(),
            "#min" => weights.min().unwrap_or(i32::MAX),
            _ => weights.max().unwrap_or(i32::MIN),
        }
    }

    fn meets(self, aggregate: &Aggregate) -> bool {
        let value = self.value(aggregate);
        aggregate
            .guards
            .iter()
            .all(|(relation, bound)| relates(value, relation, self.term(bound).unwrap()))
    }

    fn item(self, item: &Item) -> bool {
        match item {
            Item::Literal(literal) => self.literal(literal) == Some(true),
            Item::Conditional(literal, condition) => self
                .locals()
                .all(|world| world.implies(condition, |w| w.literal(literal) == Some(true))),
            Item::Aggregate(0, aggregate) => self.meets(aggregate) && self.there().meets(aggregate),
            Item::Aggregate(nots, aggregate) => self.there().meets(aggregate) == (*nots == 2),
            // Only the instance for the value "there" has a body that holds.
            Item::Assignment(aggregate) => {
                self.value(aggregate) == self.there().value(aggregate) && self.meets(aggregate)
            }
        }
    }

    fn head(self, head: &Head) -> bool {
        match head {
            Head::Disjunction(disjuncts) => disjuncts.iter().any(|(literal, condition)| {
                let holds = |instances: &[World]| {
                    let follows = |world: &World| {
                        world.implies(condition, |w| w.literal(literal) == Some(true))
                    };
                    instances.iter().any(|world| world.there().all(condition))
                        && instances.iter().all(follows)
                };
                // The instances that agree on the variables of the literal are one disjunct.
                let instances: Vec<World> = self.locals().collect();
                match literal {
                    Literal::Atom(_, Atom(_, Some(Term::Variable(LOCAL)))) => {
                        instances.chunks(1).any(holds)
                    }
                    _ => holds(&instances),
                }
            }),
            // Each atom is either here, or not even there.
            Head::Aggregate(aggregate) => {
                let is_chosen = |world: World, atom| world.atom(atom) == world.there().atom(atom);
                let mut instances =
                    aggregate.elements.iter().flat_map(|e| self.locals().map(move |w| (e, w)));
                instances.all(|(e, world)| {
                    !world.all(&e.condition) || e.atom.iter().all(|a| is_chosen(world, a))
                }) && self.there().meets(aggregate)
            }
        }
    }
}

fn satisfies(rules: &[Rule], here: u8, there: u8) -> bool {
    let worlds = (0..9).map(|code| World { here, there, values: [code % 3, code / 3, 0] });
    rules.iter().all(|rule| {
        worlds
            .clone()
            .all(|world| !rule.body.iter().all(|item| world.item(item)) || world.head(&rule.head))
    })
}

fn answer_sets(rules: &[Rule]) -> Vec<String> {
    let is_stable = |&there: &u8| {
        satisfies(rules, there, there)
            && !(0..there).any(|here| here & there == here && satisfies(rules, here, there))
    };
    let names = |set: u8| {
        (0..8).filter(|bit| set >> bit & 1 == 1).map(|bit| ATOMS[bit]).collect::<Vec<_>>().join(" ")
    };
    let mut all: Vec<String> = (0..=u8::MAX).filter(is_stable).map(names).collect();
    all.sort();
    all
}

/// A program. If it is `CYCLIC`, most of its rules are made to close positive cycles.
#[derive(Clone, Debug)]
struct Rules<const CYCLIC: bool>(Vec<Rule>);

impl<const CYCLIC: bool> quickcheck::Arbitrary for Rules<CYCLIC> {
    fn arbitrary(g: &mut quickcheck::Gen) -> Self {
        Rules(g.list(2..=6, |g| {
            if CYCLIC && g.percent(90) { cyclic_rule(g) } else { Rule::arbitrary(g) }
        }))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Rules))
    }
}

/// Holds the grounder against the definition, and returns the answer sets.
fn checked_answer_sets(rules: &[Rule]) -> Vec<String> {
    let mut text: String = rules.iter().map(|rule| format!("{rule:?}\n")).collect();
    text += "d(0..2). #show a/0. #show b/0. #show p/1. #show q/1.";
    let expected = answer_sets(rules);
    assert_eq!(solve(&text), expected, "{text}");
    expected
}

#[test]
fn random_programs_have_the_answer_sets_of_the_definition() {
    static SEVERAL: AtomicU64 = AtomicU64::new(0);
    fn property(Rules(rules): Rules<false>) {
        SEVERAL.fetch_add((checked_answer_sets(&rules).len() > 1).into(), Relaxed);
    }
    check(1500, property as fn(Rules<false>));
    assert!(SEVERAL.load(Relaxed) > cases(1500) / 10, "too few programs have a choice");
}

/// The rules with `not not` before the atoms of their conditions, in heads or else in bodies.
fn without_recursive_conditions(rules: &[Rule], in_heads: bool) -> Vec<Rule> {
    let cut = |condition: &mut Vec<Literal>| {
        for literal in condition {
            if let Literal::Atom(nots @ 0, _) = literal {
                *nots = 2;
            }
        }
    };
    let mut rules = rules.to_vec();
    for Rule { head, body } in &mut rules {
        if !in_heads {
            for item in body {
                if let Item::Conditional(_, condition) = item {
                    cut(condition);
                }
            }
        } else if let Head::Disjunction(disjuncts) = head {
            disjuncts.iter_mut().for_each(|(_, condition)| cut(condition));
        }
    }
    rules
}

#[test]
fn recursive_conditions_and_aggregates_have_the_answer_sets_of_the_definition() {
    const CASES: u64 = 2500;
    static DECISIVE: [AtomicU64; 2] = [const { AtomicU64::new(0) }; 2];
    fn property(Rules(rules): Rules<true>) {
        let expected = checked_answer_sets(&rules);
        for (count, in_heads) in DECISIVE.iter().zip([false, true]) {
            let without = answer_sets(&without_recursive_conditions(&rules, in_heads));
            count.fetch_add((without != expected).into(), Relaxed);
        }
    }
    check(CASES, property as fn(Rules<true>));
    let counts = DECISIVE.each_ref().map(|count| count.load(Relaxed));
    assert!(
        counts.iter().all(|&count| count > cases(CASES) / 25),
        "recursion through a condition decides too few programs, in bodies and heads: {counts:?}"
    );
}
