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

/// A goal over four variables that is no atom.
#[derive(Clone, Copy, Debug)]
struct Test {
    form: usize,
    relation: &'static str,
    variables: [usize; 4],
}

impl Test {
    fn text(&self) -> String {
        let ([w, x, y, z], relation) = (self.variables, self.relation);
        match self.form {
            0 => format!("X{w} {relation} X{x}"),
            1 => format!("X{w}+1 {relation} X{x}+X{y}"),
            2 => format!("(X{w},f(X{x})) {relation} (X{y},f(X{z}))"),
            3 => format!("X{w} {relation} 4/X{x}"),
            _ => format!("X{w} = X{x}..X{y}+1"),
        }
    }

    fn holds(&self, values: &[usize]) -> bool {
        let [w, x, y, z] = self.variables.map(|variable| values[variable]);
        let order = match self.form {
            0 => w.cmp(&x),
            1 => (w + 1).cmp(&(x + y)),
            2 => (w, x).cmp(&(y, z)),
            3 if x == 0 => return false,
            3 => w.cmp(&(4 / x)),
            _ => return (x..=y + 1).contains(&w),
        };
        let sign = ['<', '=', '>'][(order as i8 + 1) as usize];
        self.relation.contains(sign)
    }
}

#[derive(Clone, Debug)]
struct Rule {
    head: Atom,
    positive: Vec<Atom>,
    negative: Option<Atom>,
    /// Variables that range over 1 to 3.
    counted: Vec<usize>,
    tests: Vec<Test>,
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
            let counted = g.list(0..=2, |g| g.below(VARIABLES));
            let bound: Vec<usize> =
                positive.iter().flat_map(|atom| atom.1).chain(counted.clone()).collect();
            let two = |g: &mut Gen| [g.pick(&bound), g.pick(&bound)];
            let negative = g.percent(30).then(|| (1, two(g)));
            let tests = g.list(0..=2, |g| Test {
                form: g.pick(&[0, 0, 0, 1, 2, 3, 4]),
                relation: g.pick(&["<", "<=", "=", "<>", ">", ">="]),
                variables: std::array::from_fn(|_| g.pick(&bound)),
            });
            Rule { head: (g.within(2..=4), two(g)), positive, negative, counted, tests }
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
            body.extend(rule.counted.iter().map(|x| format!("X{x} = 1..3")));
            body.extend(rule.tests.iter().map(Test::text));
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
                for Rule { head: (p, [x, y]), positive, negative, counted, tests } in &self.rules {
                    model[*p][values[*x]][values[*y]] |= positive.iter().all(holds)
                        && !negative.iter().any(holds)
                        && counted.iter().all(|&x| (1..=3).contains(&values[x]))
                        && tests.iter().all(|test| test.holds(&values));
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
    check(1500, property as fn(Datalog));
}
