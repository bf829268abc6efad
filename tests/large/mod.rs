//! Random programs of 30 to 300 atoms, beyond the reach of brute force.
//!
//! A program is a stack of layers on a few guesses. Each layer takes its conditions from the
//! layers below, and a few rules lead back down, which merges components.

use crate::common::{Lit, Random, RuleSpec, Spec, Statement, neg, pos, random_literal};
use quickcheck::{Arbitrary, Gen};

#[derive(Clone, Debug)]
pub struct Large(pub Spec);

impl Arbitrary for Large {
    fn arbitrary(g: &mut Gen) -> Large {
        let most = g.pick(&[60, 120, 300]);
        let (atoms, guesses) = (g.within(30..=most), g.within(3..=9));
        let choice = RuleSpec::choice(&Vec::from_iter(0..guesses), &[]);
        let mut layers = Layers { spec: Spec::of_rules(guesses, [choice]), g, guesses, below: 0 };
        // One program in six is normal, and the others have one layer with k up to 40.
        let is_normal = layers.g.below(6) == 0;
        let mut k = layers.g.within(1..=40.min((atoms - guesses - 1) / 2));
        while let room @ 1.. = atoms - layers.spec.atoms {
            layers.below = layers.spec.atoms;
            let size = layers.g.within(room.min(3)..=room.min(80));
            match layers.g.below(if is_normal { 2 } else { 4 }) {
                _ if k > 0 && !is_normal && layers.g.percent(60) => {
                    layers.saturation(std::mem::take(&mut k))
                }
                _ if k > 0 && !is_normal => layers.head_cycles(2 * k + 1, std::mem::take(&mut k)),
                0 => drop(layers.nested_loops(size)),
                1 => layers.recursive_sums(size.min(25)),
                2 if size > 2 => layers.saturation((size / 2 - 1).clamp(1, 4)),
                _ => layers.head_cycles(size, size.min(6) / 2),
            }
        }
        layers.finish();
        Large(layers.spec)
    }

    /// Drops ever shorter runs of statements, and only then looks inside them.
    fn shrink(&self) -> Box<dyn Iterator<Item = Large>> {
        let (spec, count) = (self.0.clone(), self.0.statements.len());
        let lengths =
            std::iter::successors(Some(count / 2), |n| Some(n / 2)).take_while(|&n| n > 0);
        let runs = lengths.flat_map(move |n| (0..=count - n).step_by(n).map(move |i| i..i + n));
        let fine = std::iter::once(spec.clone()).flat_map(|spec| spec.smaller());
        let coarse = runs.map(move |run| {
            let mut spec = spec.clone();
            spec.statements.drain(run);
            spec
        });
        Box::new(coarse.chain(fine).map(Large))
    }
}

struct Layers<'a> {
    g: &'a mut Gen,
    spec: Spec,
    guesses: usize,
    /// The number of atoms in the layers below the current one.
    below: usize,
}

impl Layers<'_> {
    fn atoms(&mut self, count: usize) -> Vec<usize> {
        (0..count).map(|_| self.spec.new_atom()).collect()
    }

    fn condition(&mut self) -> Lit {
        let atoms = self.g.pick(&[self.guesses, self.below]);
        random_literal(self.g, atoms)
    }

    /// Adds a rule, which with the given chance gets a condition from below.
    fn add(&mut self, head: &[usize], body: &[Lit], chance: usize) {
        let condition = self.g.percent(chance).then(|| self.condition());
        self.spec.push(RuleSpec::new(head, &[body, condition.as_slice()].concat()));
    }

    /// One long ring, with shorter ones inside it and a few ways in.
    fn nested_loops(&mut self, size: usize) -> Vec<usize> {
        let ring = self.atoms(size);
        let gaps = self.g.pick(&[3, 15, 40]);
        for i in 0..size {
            self.add(&[ring[(i + 1) % size]], &[pos(ring[i])], gaps);
            if self.g.percent(50) {
                let back = ring[i.saturating_sub(self.g.within(1..=8))];
                let body = [pos(ring[i]), pos(self.g.pick(&ring))];
                let length = self.g.within(1..=2);
                self.add(&[back], &body[..length], 50);
            }
        }
        for _ in 0..self.g.within(1..=3) {
            let body = [self.condition()];
            let entry = self.g.pick(&ring);
            self.add(&[entry], &body, 60);
        }
        ring
    }

    /// Nested loops with `k` disjunctions that share no atom.
    fn head_cycles(&mut self, size: usize, k: usize) {
        let mut ring = self.nested_loops(size);
        self.g.shuffle(&mut ring);
        for pair in ring.chunks(2).take(k) {
            let extra = self.g.percent(15).then(|| self.g.pick(&ring));
            let premise = self.g.percent(40).then(|| pos(self.g.pick(&ring)));
            self.add(&[pair, extra.as_slice()].concat(), premise.as_slice(), 70);
        }
    }

    /// For all values of `k` variables some term holds, which here derives `w`.
    fn saturation(&mut self, k: usize) {
        let w = self.spec.new_atom();
        let values = self.atoms(2 * k);
        for pair in values.chunks(2) {
            self.add(pair, &[], 3);
            pair.iter().for_each(|&value| self.add(&[value], &[pos(w)], 1));
        }
        // At this density the formula is true under some conditions and false under others.
        for i in 0..self.g.within(3 * k..=6 * k) {
            let mut term = self.g.list(2..=3, |g| pos(g.pick(&values)));
            term[0] = pos(values[i % values.len()]);
            self.add(&[w], &term, 70);
        }
        if self.g.percent(30) {
            let body = self.g.list(3..=12, |g| (pos(g.pick(&values)), g.signed(1..=3)));
            let total: i64 = body.iter().map(|term| term.1).sum();
            self.spec.push(RuleSpec::weighted(&[w], total * 2 / 3, body));
        }
        if self.g.percent(if k > 4 { 70 } else { 20 }) {
            self.add(&[], &[neg(w)], 10);
        }
    }

    fn recursive_sums(&mut self, size: usize) {
        let atoms = self.atoms(size);
        for &atom in &atoms {
            let heaviest = self.g.pick(&[1, 4, 50]);
            let mut literals = self.g.list(2..=6, |g| pos(g.pick(&atoms)));
            literals.extend([self.condition(), self.condition()]);
            if self.g.percent(5) {
                literals.push(neg(self.g.pick(&atoms)));
            }
            let body: Vec<_> =
                literals.into_iter().map(|l| (l, self.g.signed(1..=heaviest))).collect();
            let total: i64 = body.iter().map(|term| term.1).sum();
            let rule = RuleSpec::weighted(&[atom], self.g.signed(total / 4..=total * 2 / 3), body);
            self.spec.push(RuleSpec { choice: self.g.percent(4), ..rule });
        }
    }

    fn finish(&mut self) {
        let atoms = self.spec.atoms;
        for _ in 0..self.g.pick(&[0, 0, 1, 3]) {
            let (head, premise) = (self.g.below(atoms), self.g.below(atoms));
            self.add(&[head], &[pos(premise)], 80);
        }
        for _ in 0..self.g.within(0..=4) {
            let body = self.g.list(2..=3, |g| random_literal(g, atoms));
            self.add(&[], &body, 80);
        }
        for priority in 0..self.g.pick(&[0, 1, 1, 2]) {
            let terms = self.g.list(5..=25, |g| (random_literal(g, atoms), g.signed(-3..=9)));
            self.spec.statements.push(Statement::Minimize(priority, terms));
        }
        self.g.shuffle(&mut self.spec.statements);
    }
}
