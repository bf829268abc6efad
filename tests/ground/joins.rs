//! Long and recursive joins against nested loops. These reach what small programs do not: indexes,
//! new plans, jumps, projections and semi-naive rounds.

use super::common::{Random, check};
use super::solve;
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;

const DOMAIN: usize = 5;
const VARIABLES: usize = 5;

/// A binary predicate, and its arguments. Predicates 0 and 1 have only facts.
type Atom = (usize, [usize; 2]);

#[derive(Clone, Debug)]
struct Rule {
    head: Atom,
    positive: Vec<Atom>,
    negative: Option<Atom>,
    less: Option<[usize; 2]>,
}

#[derive(Clone, Debug)]
struct Datalog {
    facts: Vec<Atom>,
    /// Facts that may or may not hold, so that some solutions have open literals.
    choices: Vec<Atom>,
    rules: Vec<Rule>,
    /// Whether all predicates are functions inside one.
    wrapped: bool,
    padded: bool,
}

impl Arbitrary for Datalog {
    fn arbitrary(g: &mut Gen) -> Datalog {
        let pair = |g: &mut Gen, end| [g.below(end), g.below(end)];
        let rules = g.list(1..=5, |g| {
            let positive = g.list(1..=5, |g| (g.pick(&[0, 0, 1, 1, 2, 3, 4]), pair(g, VARIABLES)));
            let bound: Vec<usize> = positive.iter().flat_map(|atom| atom.1).collect();
            let two = |g: &mut Gen| [g.pick(&bound), g.pick(&bound)];
            let (negative, less) =
                (g.percent(30).then(|| (1, two(g))), g.percent(30).then(|| two(g)));
            Rule { head: (g.within(2..=4), two(g)), positive, negative, less }
        });
        let facts = g.list(8..=30, |g| (g.pick(&[0, 0, 0, 1, 1, 2, 3]), pair(g, DOMAIN)));
        let choices = g.list(0..=2, |g| (g.below(4), pair(g, DOMAIN)));
        Datalog { facts, choices, rules, wrapped: g.percent(30), padded: g.percent(15) }
    }
}

impl Datalog {
    fn atom(&self, (predicate, [x, y]): Atom, prefix: &str) -> String {
        match self.wrapped {
            true => format!("holds(p{predicate}({prefix}{x}),{prefix}{y})"),
            false => format!("p{predicate}({prefix}{x},{prefix}{y})"),
        }
    }

    fn text(&self) -> String {
        let facts = self.facts.iter().map(|&fact| format!("{}.", self.atom(fact, "")));
        let choices = self.choices.iter().map(|&atom| format!("{{ {} }}.", self.atom(atom, "")));
        let rules = self.rules.iter().map(|rule| {
            let mut body: Vec<String> =
                rule.positive.iter().map(|&atom| self.atom(atom, "X")).collect();
            // So many recursive atoms are joined in another way.
            if self.padded {
                body = body.into_iter().flat_map(|atom| vec![atom; 9]).collect();
            }
            body.extend(rule.negative.map(|atom| format!("not {}", self.atom(atom, "X"))));
            body.extend(rule.less.map(|[x, y]| format!("X{x} < X{y}")));
            format!("\n{} :- {}.", self.atom(rule.head, "X"), body.join(", "))
        });
        facts.chain(choices).chain(rules).collect()
    }

    fn least_model(&self, chosen: usize) -> String {
        let choices = self.choices.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1);
        let mut model = [[[false; DOMAIN]; DOMAIN]; 5];
        self.facts
            .iter()
            .chain(choices.map(|c| c.1))
            .for_each(|&(p, [x, y])| model[p][x][y] = true);
        loop {
            let before = model;
            for code in 0..DOMAIN.pow(VARIABLES as u32) {
                let values: [usize; VARIABLES] =
                    std::array::from_fn(|v| code / DOMAIN.pow(v as u32) % DOMAIN);
                let holds = |&(p, [x, y]): &Atom| before[p][values[x]][values[y]];
                for Rule { head: (p, [x, y]), positive, negative, less } in &self.rules {
                    model[*p][values[*x]][values[*y]] |= positive.iter().all(holds)
                        && !negative.iter().any(holds)
                        && less.is_none_or(|[x, y]| values[x] < values[y]);
                }
            }
            if model == before {
                let atoms = (0..5 * DOMAIN * DOMAIN)
                    .map(|n| (n / DOMAIN / DOMAIN, [n / DOMAIN % DOMAIN, n % DOMAIN]));
                let names =
                    atoms.filter(|&(p, [x, y])| model[p][x][y]).map(|atom| self.atom(atom, ""));
                return names.collect::<Vec<_>>().join(" ");
            }
        }
    }
}

#[test]
fn joins_give_what_nested_loops_give() {
    fn property(program: Datalog) {
        let models: BTreeSet<String> =
            (0..1 << program.choices.len()).map(|c| program.least_model(c)).collect();
        assert_eq!(solve(&program.text()), Vec::from_iter(models), "{}", program.text());
    }
    check(600, property as fn(Datalog));
}
