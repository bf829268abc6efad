//! Finds the parts into which a step has split a component, without a walk through the largest.
//!
//! A breadth-first search starts at each item that has lost a neighbour. Searches that meet
//! merge, and one that runs dry has found a whole part. When only one is left, all else is its
//! part. So a step along a narrow frontier costs no more in a large program than in a small one.

use super::fingerprint::Fingerprint;
use super::formula::Formula;
use super::residual::{Item, Residual};
use crate::encode::Node;
use crate::index::Key;

#[derive(Clone, Copy)]
struct Visit {
    item: Item,
    search: u32,
}

#[derive(Clone, Copy)]
struct Search {
    /// The search that it has merged into, or itself.
    leader: u32,
    /// Its items whose neighbours it has yet to visit.
    pending: u32,
    /// Once it has run dry, the number of its part.
    part: Option<u32>,
}

/// A variable of a part that was searched to its end.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub part: u32,
    pub variable: Node,
}

pub(super) struct Splitter {
    /// For each variable and then each constraint, `base` plus the search that has reached it. A
    /// lower number is from an earlier split.
    reached_by: Vec<u64>,
    base: u64,
    variables: usize,
    visits: Vec<Visit>,
    searches: Vec<Search>,
    running: u32,
    /// The parts that were searched to their end, in the order of that.
    pub parts: Vec<Fingerprint>,
    pub members: Vec<Member>,
}

impl Splitter {
    pub fn new(formula: &Formula) -> Splitter {
        Splitter {
            reached_by: vec![0; formula.roles.len() + formula.constraints.len()],
            base: 1,
            variables: formula.roles.len(),
            visits: Vec::new(),
            searches: Vec::new(),
            running: 0,
            parts: Vec::new(),
            members: Vec::new(),
        }
    }

    /// Finds all parts but one of the component in which the latest step was taken.
    pub fn split(&mut self, residual: &mut Residual<'_>) {
        self.clear();
        residual.for_each_exposed(|item| self.start_search(item));
        self.search(residual);
    }

    /// Finds all parts but one of the whole residual, which has these variables.
    pub fn split_all(&mut self, residual: &mut Residual<'_>, variables: &[Node]) {
        self.clear();
        variables.iter().for_each(|&variable| self.start_search(Item::Variable(variable)));
        self.search(residual);
    }

    fn clear(&mut self) {
        self.base += self.searches.len() as u64;
        self.visits.clear();
        self.searches.clear();
        self.parts.clear();
        self.members.clear();
    }

    fn search(&mut self, residual: &mut Residual<'_>) {
        self.running = self.searches.len() as u32;
        let mut next = 0;
        while self.running > 1 {
            let Visit { item, search } = self.visits[next];
            next += 1;
            let search = self.leader(search);
            let work = residual.for_each_neighbour(item, |other| self.reach(other, search));
            residual.ticks += 1 + work as u64;
            let search = &mut self.searches[search as usize];
            search.pending -= 1;
            if search.pending == 0 {
                search.part = Some(self.parts.len() as u32);
                self.parts.push(Fingerprint::EMPTY);
                self.running -= 1;
            }
        }
        if !self.parts.is_empty() {
            self.gather_parts(residual, next);
        }
    }

    #[inline]
    fn index(&self, item: Item) -> usize {
        match item {
            Item::Variable(variable) => variable.position(),
            Item::Constraint(constraint) => self.variables + constraint.position(),
        }
    }

    #[inline]
    fn start_search(&mut self, item: Item) {
        if self.reached_by[self.index(item)] < self.base {
            let search = self.searches.len() as u32;
            self.searches.push(Search { leader: search, pending: 0, part: None });
            self.reach(item, search);
        }
    }

    /// `search` is a leader, and stays one.
    #[inline(always)]
    fn reach(&mut self, item: Item, search: u32) {
        let index = self.index(item);
        let Some(earlier) = self.reached_by[index].checked_sub(self.base) else {
            self.reached_by[index] = self.base + u64::from(search);
            self.searches[search as usize].pending += 1;
            return self.visits.push(Visit { item, search });
        };
        if earlier == u64::from(search) {
            return;
        }
        let other = self.leader(earlier as u32);
        if other != search {
            self.searches[other as usize].leader = search;
            self.searches[search as usize].pending += self.searches[other as usize].pending;
            self.running -= 1;
        }
    }

    #[inline]
    fn leader(&mut self, mut search: u32) -> u32 {
        loop {
            let next = self.searches[search as usize].leader;
            if next == search {
                return search;
            }
            let after = self.searches[next as usize].leader;
            self.searches[search as usize].leader = after;
            search = after;
        }
    }

    fn gather_parts(&mut self, residual: &Residual<'_>, visits: usize) {
        for at in 0..visits {
            let Visit { item, search } = self.visits[at];
            let leader = self.leader(search);
            let Some(part) = self.searches[leader as usize].part else { continue };
            self.parts[part as usize] ^= residual.fingerprint(item);
            if let Item::Variable(variable) = item {
                self.members.push(Member { part, variable });
            }
        }
    }
}
