//! Two-block QBF: the reader, and the answers against a brute-force evaluation.

use crate::common::{Random, check};
use lazyasp::{Error, InputErrorKind, Options, Qbf, QbfAnswer, Solver, Stop, Strategy};
use quickcheck::{Arbitrary, Gen};
use std::time::Duration;

#[derive(Clone, Debug)]
struct Case {
    /// Each variable and whether it is universal, from the outside in.
    prefix: Vec<(i32, bool)>,
    /// How many of the first variables, all existential, are written without a quantifier.
    free: usize,
    clauses: Vec<Vec<i32>>,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Case {
        let (outer, inner, universal) = (g.within(0..=4), g.within(0..=5), g.percent(65));
        let mut variables: Vec<i32> = (1..=12).collect();
        g.shuffle(&mut variables);
        variables.truncate(outer + inner);
        let prefix = variables.iter().enumerate().map(|(i, &v)| (v, universal == (i < outer)));
        let free = if universal { 0 } else { g.within(0..=outer) };
        let clauses = g.list(0..=2 * variables.len(), |g| {
            let length = if variables.is_empty() || g.percent(1) { 0..=0 } else { 2..=5 };
            g.list(length, |g| g.pick(&variables) * g.pick(&[1, -1]))
        });
        Case { prefix: prefix.collect(), free, clauses }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Case>> {
        let case = self.clone();
        Box::new((0..case.clauses.len()).map(move |index| {
            let mut smaller = case.clone();
            smaller.clauses.remove(index);
            smaller
        }))
    }
}

impl Case {
    fn text(&self) -> String {
        let mut text = format!("c a random formula\np cnf 12 {}\n", self.clauses.len());
        for &(variable, universal) in &self.prefix[self.free..] {
            text += &format!("{} {variable} 0\n", if universal { 'a' } else { 'e' });
        }
        for clause in &self.clauses {
            clause.iter().for_each(|literal| text += &format!("{literal} "));
            text += "0\n";
        }
        text
    }

    /// The variables of the outermost block that the text has, and whether it is universal.
    fn outer_block(&self) -> (Vec<i32>, bool) {
        let occurs = |v: i32| self.clauses.iter().flatten().any(|literal| literal.abs() == v);
        let written =
            self.prefix.iter().enumerate().filter(|(i, q)| *i >= self.free || occurs(q.0));
        let written: Vec<(i32, bool)> = written.map(|(_, &quantifier)| quantifier).collect();
        let universal = written.first().is_some_and(|first| first.1);
        (written.iter().take_while(|q| q.1 == universal).map(|q| q.0).collect(), universal)
    }

    /// The truth value once these literals are true.
    fn evaluate(&self, fixed: &[i32]) -> bool {
        let open = self.prefix.iter().find(|(v, _)| !fixed.contains(v) && !fixed.contains(&-v));
        let Some(&(variable, universal)) = open else {
            return self.clauses.iter().all(|clause| clause.iter().any(|l| fixed.contains(l)));
        };
        let [a, b] = [variable, -variable].map(|l| self.evaluate(&[fixed, &[l]].concat()));
        if universal { a && b } else { a || b }
    }
}

fn read(text: &str) -> Qbf {
    Qbf::read(text.as_bytes()).unwrap()
}

#[test]
fn truth_and_certificates_agree_with_brute_force() {
    fn property(case: Case) {
        let (qbf, truth) = (read(&case.text()), case.evaluate(&[]));
        let (mut outer, universal) = case.outer_block();
        assert_eq!(qbf.starts_universal(), universal);
        outer.retain(|_| truth != universal);
        outer.sort_unstable();
        for strategy in
            [Strategy::Auto, Strategy::Native, Strategy::Blocks, Strategy::Nogoods, Strategy::Eager]
        {
            let mut options = Options::default();
            (options.strategy, options.verify) = (strategy, true);
            let QbfAnswer { truth: found, mut certificate, .. } = qbf.solve(options, None).unwrap();
            assert_eq!((found, case.evaluate(&certificate)), (truth, truth), "{strategy:?}");
            certificate.sort_by_key(|literal| literal.abs());
            assert_eq!(Vec::from_iter(certificate.iter().map(|literal| literal.abs())), outer);
        }
    }
    check(800, property as fn(Case));
}

#[test]
fn the_answer_sets_are_the_certificates() {
    fn property(case: Case) {
        let (outer, universal) = case.outer_block();
        let wins = |mask: &u32| {
            let literal = |(i, &v): (usize, &i32)| if mask >> i & 1 == 1 { v } else { -v };
            case.evaluate(&Vec::from_iter(outer.iter().enumerate().map(literal))) != universal
        };
        let mut solver = Solver::new(&read(&case.text()).program());
        let found = solver.answer_sets().collect::<Result<Vec<_>, _>>().unwrap();
        assert_eq!(found.len(), (0..1 << outer.len()).filter(wins).count());
    }
    check(400, property as fn(Case));
}

#[test]
fn random_formulas_have_both_truth_values_under_both_prefixes() {
    let (g, mut counts) = (&mut crate::common::generator(), [[0; 2]; 2]);
    for case in (0..1000).map(|_| Case::arbitrary(g)) {
        counts[usize::from(case.outer_block().1)][usize::from(case.evaluate(&[]))] += 1;
    }
    assert!(counts.as_flattened().iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn reads_formulas_as_they_are_saved() {
    for (text, truth, certificate) in [
        ("p cnf 0 0", true, &[][..]),
        ("p cnf 0 1\n0\n", false, &[]),
        ("p cnf 2 2\ne 1 0\na 2 0\n2 -2 0\n1 2 0\n", true, &[1]),
        ("p cnf 2 2\na 1 0\ne 0\na 2 0\n1 -2 0 1 -1 0", false, &[-1, 2]),
        (
            "\u{feff}c x\r\n\r\np  cnf 2 1\r\nc y\r\na 2 0\r\n-1\r\nc z\r\n\t2 0\r\nc end",
            true,
            &[-1],
        ),
        ("p cnf 2000000000 1\ne 2000000000 0\n-2000000000 0\n", true, &[-2_000_000_000]),
    ] {
        let answer = read(text).solve(Options::default(), None).unwrap();
        assert_eq!((answer.truth, &answer.certificate[..]), (truth, certificate), "{text}");
    }
    let qbf = read("p cnf 9 2\n1 0 2 0");
    assert_eq!((qbf.variables(), qbf.clauses()), (9, 2));
}

#[test]
fn refuses_bad_input_with_its_line_and_cause() {
    use InputErrorKind::{Malformed, Unsupported};
    for (text, line, kind, cause) in [
        ("", 1, Malformed, "cut off"),
        ("c x\na ; b.", 2, Malformed, "p cnf"),
        ("p dnf 1 1", 1, Malformed, "`dnf`"),
        ("p cnf -1 1", 1, Malformed, "number of variables"),
        ("p cnf 2 2000000000\n1 0\n", 2, Malformed, "cut off after 1 of"),
        ("p cnf 2 1\n1 2", 2, Malformed, "cut off after 0 of"),
        ("p cnf 2 0\na 1 2", 2, Malformed, "cut off"),
        ("p cnf 2 1\n1 0\n2 0\n", 3, Malformed, "goes on after"),
        ("p cnf 2 1\n\n1 -3 0\n", 3, Malformed, "variable 3 is above"),
        ("p cnf 2 1\n-2147483648 0\n", 2, Malformed, "-2147483648"),
        ("p cnf 2 1\n1 x 0\n", 2, Malformed, "`x`"),
        ("p cnf 2 0\na -1 0\n", 2, Malformed, "-1"),
        ("p cnf 2 0\nall 1 0\n", 2, Malformed, "`all`"),
        ("p cnf 2 0\na 1 0\ne 2 1 0\n", 3, Malformed, "variable 1 is quantified twice"),
        ("p cnf 2 2\n1 0\ne 2 0\n", 3, Malformed, "before the clauses"),
        ("p cnf 3 0\ne 1 0\na 2 0\ne 3 0\n", 4, Unsupported, "third quantifier block"),
        ("p cnf 3 1\na 1 0\ne 2 0\n1 2 -3 0\n", 4, Unsupported, "variable 3 has no quantifier"),
    ] {
        let Err(Error::Input(error)) = Qbf::read(text.as_bytes()) else { panic!("{text}") };
        assert_eq!((error.line, error.kind), (line, kind), "{text}: {error}");
        assert!(error.message.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_time_limit_is_not_a_truth_value() {
    // Fifteen pigeons in fourteen holes, which no resolution proof refutes in time.
    let sits = |pigeon: i32, hole: i32| 14 * pigeon + hole + 1;
    let somewhere = (0..15).map(|pigeon| (0..14).map(|hole| sits(pigeon, hole)).collect());
    let pairs = (0..15).flat_map(|p| (0..p).flat_map(move |q| (0..14).map(move |h| (p, q, h))));
    let clauses = somewhere.chain(pairs.map(|(p, q, h)| vec![-sits(p, h), -sits(q, h)])).collect();
    let text = Case { prefix: Vec::new(), free: 0, clauses }.text().replace("cnf 12", "cnf 210");
    let result = read(&text).solve(Options::default(), Some(Duration::ZERO));
    assert!(matches!(result, Err(Error::Stopped(Stop::TimeLimit))));
}
