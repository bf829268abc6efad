//! The graph whose vertex covers are the strong backdoors, kept rule by rule.
//!
//! Two atoms conflict if they cannot both stay outside the backdoor: two atoms of a disjunction,
//! and for Horn also a head atom and a negated atom of the same rule. A rule has quadratically
//! many such edges, so they are only written out after the linear reductions, and within a budget.

use super::class::{Backdoor, Class};
use super::cover::{self, Goal};
use super::tautology::proper_rules;
use crate::program::{Atom, Program};
use crate::table::Table;
use hashbrown::HashSet;

/// The most edges that are written out beyond one for each atom of a rule. It allows one head of
/// 2,000 atoms that no reduction narrows, and costs about 50 MB.
const EXTRA_EDGES: usize = 1 << 21;

pub(super) struct Conflicts {
    /// Row `2r` holds the head of a rule, and row `2r + 1` its negated atoms.
    sides: Table<u32>,
    /// The rows of `sides` that hold each atom.
    occurrences: Table<u32>,
    /// The atoms that are in the backdoor, or are left out of the graph for now.
    taken: Vec<bool>,
}

/// The atoms that are left out of the graph, to keep it within the budget.
#[derive(Default)]
struct SetAside {
    atoms: Vec<u32>,
    /// The number of disjoint cliques that they form.
    cliques: usize,
}

impl Conflicts {
    pub fn new(program: &Program, class: Class) -> Conflicts {
        let (mut sides, mut taken) = (Table::default(), vec![false; program.atoms().len()]);
        class.barred_externals(program).for_each(|atom| taken[atom.index()] = true);
        let mut negated = Vec::new();
        for rule in proper_rules(program).iter() {
            negated.clear();
            if class == Class::Horn {
                negated.extend(rule.body.iter().filter(|l| !l.is_positive()).map(|l| l.atom()));
                negated.sort_unstable();
                negated.dedup();
                // These atoms conflict with themselves.
                let looped = |atom: &&Atom| rule.choice || negated.binary_search(atom).is_ok();
                rule.head.iter().filter(looped).for_each(|atom| taken[atom.index()] = true);
            }
            if !rule.choice && !rule.head.is_empty() && rule.head.len() + negated.len() > 1 {
                sides.push(rule.head.iter().map(|atom| atom.index() as u32));
                sides.push(negated.iter().map(|atom| atom.index() as u32));
            }
        }
        let pairs = sides
            .rows()
            .enumerate()
            .flat_map(|(side, atoms)| atoms.iter().map(move |&atom| (atom as usize, side as u32)));
        Conflicts { occurrences: Table::grouped(taken.len(), pairs), sides, taken }
    }

    pub fn cover(mut self, goal: Goal) -> Backdoor {
        self.take_twins();
        self.take_around_private_atoms();
        let SetAside { atoms: aside, cliques } = self.set_widest_heads_aside();
        // Each of those cliques may leave one of its atoms outside the backdoor.
        let settled = self.taken.iter().filter(|&&taken| taken).count() - cliques;
        let found = cover::smallest(self.adjacency(), goal.after(settled));
        found.vertices.iter().for_each(|&atom| self.taken[atom as usize] = true);
        self.release(&aside);
        let atoms = (0..self.taken.len()).filter(|&atom| self.taken[atom]).map(Atom::new);
        Backdoor { atoms: atoms.collect(), lower_bound: settled + found.lower_bound }
    }

    fn heads(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.sides.len()).step_by(2)
    }

    /// The atoms of a row that are not taken.
    fn left(&self, side: usize) -> impl Iterator<Item = u32> + Clone {
        self.sides[side].iter().copied().filter(|&atom| !self.taken[atom as usize])
    }

    /// Of the head atoms that occur in just the same places, any one can be the one to stay.
    fn take_twins(&mut self) {
        let mut seen = HashSet::new();
        for (places, taken) in self.occurrences.rows().zip(&mut self.taken) {
            if !*taken && places.iter().any(|side| side % 2 == 0) {
                *taken = !seen.insert(places);
            }
        }
    }

    /// An atom whose only neighbours form one head is the best one to stay.
    fn take_around_private_atoms(&mut self) {
        for head in self.heads() {
            let is_private = |&atom: &u32| self.occurrences[atom as usize].len() == 1;
            let private = match self.left(head + 1).next() {
                None => self.left(head).find(is_private),
                Some(_) => self.left(head + 1).find(is_private),
            };
            if let Some(private) = private {
                let others = self.sides[head].iter().filter(|&&atom| atom != private);
                others.for_each(|&atom| self.taken[atom as usize] = true);
            }
        }
    }

    /// Takes the head atoms of the rules whose edges pass the budget.
    fn set_widest_heads_aside(&mut self) -> SetAside {
        let extra_edges = |conflicts: &Self, head: usize| {
            let (width, negated) = (conflicts.left(head).count(), conflicts.left(head + 1).count());
            (width * width.saturating_sub(1) / 2 + width * negated).saturating_sub(width + negated)
        };
        let costs = self.heads().map(|head| (extra_edges(self, head), head));
        let mut costs: Vec<(usize, usize)> = costs.filter(|&(cost, _)| cost > 0).collect();
        costs.sort_unstable();
        let mut total: usize = costs.iter().map(|&(cost, _)| cost).sum();
        let mut aside = SetAside::default();
        for (cost, head) in costs.into_iter().rev() {
            if total <= EXTRA_EDGES {
                break;
            }
            total -= cost;
            let clique: Vec<u32> = self.left(head).collect();
            clique.iter().for_each(|&atom| self.taken[atom as usize] = true);
            aside.cliques += usize::from(!clique.is_empty());
            aside.atoms.extend(clique);
        }
        aside
    }

    /// The sorted neighbours of each atom, among those that are not taken.
    fn adjacency(&self) -> Vec<Vec<u32>> {
        let mut adjacency = vec![Vec::new(); self.taken.len()];
        for head in self.heads() {
            let (atoms, negated): (Vec<u32>, Vec<u32>) =
                (self.left(head).collect(), self.left(head + 1).collect());
            for (position, &a) in atoms.iter().enumerate() {
                for &b in atoms[..position].iter().chain(&negated) {
                    adjacency[a as usize].push(b);
                    adjacency[b as usize].push(a);
                }
            }
        }
        for neighbours in &mut adjacency {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        adjacency
    }

    /// Takes out of the backdoor each of `atoms` that conflicts with no atom outside it.
    fn release(&mut self, atoms: &[u32]) {
        let mut occupied: Vec<bool> =
            (0..self.sides.len()).map(|side| self.left(side).next().is_some()).collect();
        for &atom in atoms {
            let places = self.occurrences[atom as usize].iter().map(|&side| side as usize);
            if places.clone().all(|side| !occupied[side & !1] && !occupied[side ^ 1]) {
                self.taken[atom as usize] = false;
                places.for_each(|side| occupied[side] = true);
            }
        }
    }
}
