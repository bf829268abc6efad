//! Random programs that are small enough for the oracle.
//!
//! Uniformly random rules mostly give programs that simplification solves. So a program is a few
//! motifs laid over the same atoms, each aimed at a place where solvers go wrong.

use super::random::Random;
use super::spec::{Lit, RuleSpec, Spec, Statement, neg, pos};
use lazyasp::External;
use quickcheck::{Arbitrary, Gen};

/// A [`Spec`] that has nothing but rules, and shows every atom.
#[derive(Clone, Debug)]
pub struct RulesOnly(pub Spec);

impl Arbitrary for RulesOnly {
    fn arbitrary(g: &mut Gen) -> RulesOnly {
        let atoms = if g.percent(10) { g.within(1..=3) } else { g.within(4..=10) };
        RulesOnly(Spec::random_rules(g, atoms))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = RulesOnly>> {
        Box::new(self.0.shrink().map(RulesOnly))
    }
}

impl Arbitrary for Spec {
    fn arbitrary(g: &mut Gen) -> Spec {
        let mut spec = RulesOnly::arbitrary(g).0;
        // An external only counts if it is in no head, so it gets an atom of its own.
        for _ in 0..g.pick(&[0, 0, 0, 1, 2]) {
            let input = spec.new_atom();
            spec.statements.push(Statement::External(input, external_value(g)));
            for statement in &mut spec.statements {
                if let Statement::Rule(rule) = statement
                    && g.percent(15)
                {
                    rule.body.push((Lit { atom: input, positive: g.percent(70) }, 1));
                }
            }
        }
        if g.percent(40) {
            spec.hidden = (0..spec.atoms).filter(|_| g.percent(40)).collect();
        }
        for kind in [minimize, output, edge, directive] {
            if g.percent(35) {
                spec.statements.extend(g.list(1..=4, |g| kind(g, spec.atoms)));
            }
        }
        g.shuffle(&mut spec.statements);
        spec
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Spec>> {
        Box::new(self.smaller().into_iter())
    }
}

impl Spec {
    /// Random rules over a given number of atoms, which must not be 0.
    pub fn random_rules(g: &mut Gen, atoms: usize) -> Spec {
        let mut rules = Vec::new();
        let mut order: Vec<usize> = (0..atoms).collect();
        g.shuffle(&mut order);
        // A few atoms are guessed freely and are in no other motif's heads, so that most programs
        // have several answer sets, and cycles are entered in different ways.
        let (guessed, derived) = order.split_at(g.within(atoms / 6..=atoms * 2 / 5));
        let mut motifs = Motifs { g, rules: &mut rules, guessed, derived, atoms };
        motifs.guesses();
        for _ in 0..motifs.g.within(1..=3) {
            match motifs.g.below(10) {
                0..3 => motifs.saturation(),
                3..6 => motifs.head_cycle(),
                6 => motifs.positive_loop(),
                7 | 8 => motifs.recursive_sums(),
                _ => motifs.equivalence(),
            }
        }
        for _ in 0..motifs.g.pick(&[0, 0, 1, 1, 2, 3, 6]) {
            motifs.noise();
        }
        g.shuffle(&mut rules);
        Spec::of_rules(atoms, rules)
    }
}

struct Motifs<'a> {
    g: &'a mut Gen,
    rules: &'a mut Vec<RuleSpec>,
    guessed: &'a [usize],
    derived: &'a [usize],
    atoms: usize,
}

impl Motifs<'_> {
    /// Different derived atoms: as many as asked for, if there are enough.
    fn distinct(&mut self, fewest: usize, most: usize) -> Vec<usize> {
        let mut atoms = self.derived.to_vec();
        self.g.shuffle(&mut atoms);
        atoms.truncate(self.g.within(fewest..=most));
        atoms
    }

    /// Adds a rule, which with the given chance gets one more condition.
    fn add(&mut self, head: &[usize], body: &[Lit], chance: usize) {
        let mut rule = RuleSpec::new(head, body);
        if self.g.percent(chance) {
            let from_guess = !self.guessed.is_empty() && self.g.percent(75);
            let atom =
                if from_guess { self.g.pick(self.guessed) } else { self.g.below(self.atoms) };
            rule.body.push((Lit { atom, positive: self.g.percent(55) }, 1));
        }
        self.rules.push(rule);
    }

    fn guesses(&mut self) {
        for group in self.guessed.chunks(self.g.within(1..=2)) {
            let body =
                if self.g.percent(20) { vec![random_literal(self.g, self.atoms)] } else { vec![] };
            match (group, self.g.below(3)) {
                (&[_, _], 0) => self.add(group, &body, 0),
                (&[a, b], 1) => {
                    self.add(&[a], &[neg(b)], 10);
                    self.add(&[b], &[neg(a)], 10);
                }
                _ => self.rules.push(RuleSpec::choice(group, &body)),
            }
        }
    }

    /// `x ; y.  w :- term.  x :- w.  y :- w.`, with some parts missing or conditional.
    fn saturation(&mut self) {
        let atoms = self.distinct(3, 9);
        let (&w, values) = atoms.split_first().unwrap();
        if values.is_empty() {
            return self.add(&[w], &[], 50);
        }
        let groups: Vec<&[usize]> = values.chunks(self.g.pick(&[2, 2, 2, 3])).collect();
        for group in &groups {
            self.add(group, &[], 25);
        }
        for &value in values {
            if self.g.percent(93) {
                self.add(&[value], &[pos(w)], 12);
            }
        }
        for _ in 0..self.g.within(1..=values.len() + 1) {
            let term = self.g.list(1..=groups.len().min(3), |g| {
                let group = g.pick(&groups);
                pos(g.pick(group))
            });
            self.add(&[w], &term, 55);
        }
        if self.g.percent(25) {
            self.add(&[], &[neg(w)], 30);
        }
    }

    /// A ring of atoms that derive one another, with disjunctions across it.
    fn head_cycle(&mut self) {
        let ring = self.distinct(2, 7);
        self.close(&ring);
        for _ in 0..self.g.within(1..=ring.len().div_ceil(2) + 1) {
            let mut head = ring.clone();
            self.g.shuffle(&mut head);
            head.truncate(self.g.pick(&[2, 2, 2, 3, 4]));
            if self.g.percent(15) {
                head.push(self.g.pick(self.derived));
            }
            let body = if self.g.percent(30) { vec![pos(self.g.pick(&ring))] } else { vec![] };
            self.add(&head, &body, 40);
        }
    }

    fn positive_loop(&mut self) {
        let ring = self.distinct(2, 6);
        self.close(&ring);
        for _ in 0..self.g.within(0..=2) {
            let entry = self.g.pick(&ring);
            self.add(&[entry], &[], 95);
        }
    }

    /// Derives each atom of the ring from the one before it, and some from others as well.
    fn close(&mut self, ring: &[usize]) {
        for (i, &atom) in ring.iter().enumerate() {
            let mut body = vec![pos(ring[(i + 1) % ring.len()])];
            if self.g.percent(30) {
                body.push(pos(self.g.pick(ring)));
            }
            self.add(&[atom], &body, 35);
            if self.g.percent(10) {
                self.rules.last_mut().unwrap().choice = true;
            }
            if self.g.percent(25) {
                let chord = [pos(self.g.pick(ring))];
                self.add(&[atom], &chord, 70);
            }
        }
    }

    fn recursive_sums(&mut self) {
        let ring = self.distinct(1, 5);
        for _ in 0..self.g.within(1..=ring.len() + 1) {
            let head = self.g.list(1..=2, |g| g.pick(&ring));
            let mut literals = self.g.list(1..=3, |g| pos(g.pick(&ring)));
            literals.extend(random_literals(self.g, self.atoms, 3));
            if self.g.percent(20) {
                literals.push(!literals[0]);
            }
            let rule = weigh(self.g, RuleSpec::new(&head, &literals));
            self.rules.push(RuleSpec { choice: self.g.percent(15), ..rule });
        }
    }

    /// Atoms that have the same value, though perhaps not the same support.
    fn equivalence(&mut self) {
        let (a, b) = (self.g.pick(self.derived), self.g.below(self.atoms));
        self.add(&[a], &[pos(b)], 0);
        match self.g.below(4) {
            0 => self.add(&[b], &[pos(a)], 0),
            1 => self.add(&[], &[pos(a), neg(b)], 0),
            2 => self.add(&[a, b], &[], 30),
            _ => {}
        }
    }

    /// A fact, a tautology, a duplicate, or any rule at all.
    fn noise(&mut self) {
        let (a, b) = (self.g.below(self.atoms), self.g.below(self.atoms));
        match self.g.below(10) {
            0 => self.add(&[a], &[], 0),
            1 => self.add(&[a, b], &[pos(a)], 30),
            2 => self.add(&[a], &[pos(b), neg(b)], 0),
            3 if !self.rules.is_empty() => self.rules.push(self.g.pick(self.rules)),
            _ => self.rules.push(random_rule(self.g, self.atoms)),
        }
    }
}

pub fn random_literal(g: &mut Gen, atoms: usize) -> Lit {
    Lit { atom: g.below(atoms), positive: g.percent(60) }
}

/// At most `most` literals, which may repeat or contradict one another.
pub fn random_literals(g: &mut Gen, atoms: usize, most: usize) -> Vec<Lit> {
    g.list(0..=most, |g| random_literal(g, atoms))
}

/// A rule of any shape.
pub fn random_rule(g: &mut Gen, atoms: usize) -> RuleSpec {
    let size = g.pick(&[0, 1, 1, 1, 1, 2, 2, 3, 5]);
    let head = g.list(size..=size, |g| g.below(atoms));
    let shortest = if head.is_empty() && g.percent(90) { 2 } else { 0 };
    let body = g.list(shortest..=4, |g| random_literal(g, atoms));
    let rule = RuleSpec { choice: g.percent(25), ..RuleSpec::new(&head, &body) };
    if g.percent(25) { weigh(g, rule) } else { rule }
}

/// Turns a conjunction into a weight body, now and then one that always or never holds.
fn weigh(g: &mut Gen, mut rule: RuleSpec) -> RuleSpec {
    let heaviest = g.pick(&[1, 1, 3, 3, 9, 1 << 26]);
    for term in &mut rule.body {
        term.1 = if g.percent(5) { 0 } else { g.signed(1..=heaviest) };
    }
    let total: i64 = rule.body.iter().map(|term| term.1).sum();
    let bound =
        if g.percent(10) { g.pick(&[-1, 0, total + 1]) } else { g.signed(1..=total.max(1)) };
    RuleSpec { bound: Some(bound), ..rule }
}

/// A statement of any type.
pub fn random_statement(g: &mut Gen, atoms: usize) -> Statement {
    match g.below(8) {
        0 => minimize(g, atoms),
        1 => output(g, atoms),
        2 => edge(g, atoms),
        3 => directive(g, atoms),
        _ => Statement::Rule(random_rule(g, atoms)),
    }
}

fn minimize(g: &mut Gen, atoms: usize) -> Statement {
    let heaviest = g.pick(&[1, 2, 5, 100, i64::from(i32::MAX)]);
    let lightest = if g.percent(40) { -heaviest } else { 1 };
    let terms = g.list(0..=6, |g| (random_literal(g, atoms), g.signed(lightest..=heaviest)));
    Statement::Minimize(g.pick(&[0, 0, 0, 1, 7, -3]), terms)
}

fn output(g: &mut Gen, atoms: usize) -> Statement {
    let name =
        if g.percent(20) { format!("a{}", g.below(atoms)) } else { format!("o{}", g.below(3)) };
    Statement::Output(name, random_literals(g, atoms, 2))
}

fn edge(g: &mut Gen, atoms: usize) -> Statement {
    let from = g.below(3);
    let to = if g.percent(5) { from } else { (from + g.within(1..=2)) % 3 };
    let shortest = usize::from(g.percent(85));
    Statement::Edge(from as u32, to as u32, g.list(shortest..=2, |g| random_literal(g, atoms)))
}

fn directive(g: &mut Gen, atoms: usize) -> Statement {
    match g.below(5) {
        0 => Statement::Assume(random_literals(g, atoms, 2)),
        1 | 2 => Statement::Project(g.list(0..=3, |g| g.below(atoms))),
        _ => Statement::External(g.below(atoms), external_value(g)),
    }
}

fn external_value(g: &mut Gen) -> External {
    g.pick(&[External::Free, External::Free, External::True, External::False, External::Released])
}
