//! The answer sets whose set of true gates has no proper subset that another has.
//!
//! Each descent asks for smaller sets until there is none. A blocking clause then rules out that
//! minimum and all above it.
//!
//! Such clauses slow each search as they pile up. So once there are many, a minimum {a, b, c}
//! splits its cube instead: into ¬a, then a ∧ ¬b, then a ∧ b ∧ ¬c, which are searched depth first.
//! A subset never lies in a later cube. So a set that is minimal in its cube is a minimum unless
//! it contains an earlier one, and only an earlier one that is met in this way gets a clause.

use super::answer::AnswerSet;
use super::enumerate::{Enumeration, ProjectedGates};
use super::set_trie::SetTrie;
use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;
use crate::search::{Purpose, Reply};

/// A split takes a search for each member of the minimum. For each so many searches and conflicts
/// that this is expected to cost, the tuning's number of blocking clauses is allowed once more.
const SPLIT_COST_UNIT: u64 = 16;

/// A cube that a minimum has split.
struct Split {
    /// The minimum's members that the cube does not assume, as positions among the gates.
    members: Vec<u32>,
    /// In the part that is being searched this member is false, and those before it are true.
    current: usize,
}

pub(super) struct Minima {
    /// The reported gates to keep few of.
    gates: Vec<Lit>,
    /// Whether the native search decides the gates first and as false, and so finds only minima.
    is_guided: bool,
    /// Whether one answer set for each minimum is all that can be asked for.
    is_distinct: bool,
    /// The members of the last minimum. Until there is one, the solver's current answer set is
    /// the one to descend from.
    last: Option<Vec<u32>>,
    /// The answer sets that share the last minimum.
    ties: Option<Enumeration>,
    /// Where the scope of the current cube ends.
    mark: usize,
    /// Switches on the blocking clauses. It is assumed below the splits.
    guard: Option<Lit>,
    splits: Vec<Split>,
    /// Whether the current cube assumes each gate to be true.
    is_assumed: Vec<bool>,
    /// The minima that have split their cube.
    unblocked: SetTrie,
    minima: u64,
    clauses: u64,
    /// The solver's conflicts at the first minimum.
    first_conflict: u64,
}

impl Minima {
    pub fn new(mut gates: Vec<Lit>) -> Minima {
        gates.retain(|gate| gate.constant().is_none());
        Minima {
            is_assumed: vec![false; gates.len()],
            gates,
            is_guided: false,
            is_distinct: false,
            last: None,
            ties: None,
            mark: 0,
            guard: None,
            splits: Vec::new(),
            unblocked: SetTrie::default(),
            minima: 0,
            clauses: 0,
            first_conflict: 0,
        }
    }

    /// One answer set for each minimal set of departures from a domain heuristic.
    pub fn preferred(departures: Vec<Lit>, is_guided: bool) -> Minima {
        Minima { is_guided, is_distinct: true, ..Minima::new(departures) }
    }

    /// The next answer set. If they are to be `distinct`, only one comes for each minimum.
    pub fn advance(
        &mut self,
        solver: &mut Solver,
        distinct: bool,
    ) -> Result<Option<AnswerSet>, Error> {
        loop {
            if let Some(ties) = &mut self.ties
                && let Some(answer) = ties.next_answer(solver)?
            {
                return Ok(Some(answer));
            }
            let projected = self.ties.take().map(|ties| ties.projected);
            let Some(answer) = self.next_minimum(solver)? else { return Ok(None) };
            self.mark = solver.scope.mark();
            if distinct || self.is_distinct {
                return Ok(Some(answer));
            }
            let members = self.last.as_deref().unwrap_or_default();
            let gates = self.gates.iter().zip(0..);
            solver
                .scope
                .assume(gates.map(|(gate, at)| gate.is(members.binary_search(&at).is_ok())));
            let projected = projected.unwrap_or_else(|| ProjectedGates::inputs(solver.encoding()));
            self.ties = Some(Enumeration::new(projected, 0));
        }
    }

    /// An answer set for a new minimum, which becomes the last.
    fn next_minimum(&mut self, solver: &mut Solver) -> Result<Option<AnswerSet>, Error> {
        let Some(last) = self.last.take() else {
            self.first_conflict = solver.statistics.conflicts;
            return self.descend(solver, false).map(Some);
        };
        solver.scope.retract_to(self.mark);
        let mut has_cube = self.exclude(solver, last);
        while has_cube {
            let is_found = solver.exists(&[], None)?;
            if !is_found {
                has_cube = self.next_cube(solver);
                continue;
            }
            let is_minimal = self.is_guided && solver.portfolio.is_native_answer();
            let answer = self.descend(solver, is_minimal)?;
            let members = self.last.as_deref().unwrap_or_default();
            match self.unblocked.find_subset(|member| members.binary_search(&member).is_ok()) {
                Some(earlier) => self.block(solver, &earlier),
                None => return Ok(Some(answer)),
            }
        }
        Ok(None)
    }

    /// Goes from the current answer set down to one that is minimal in the cube, unless it is known
    /// to be. Its members become the last.
    fn descend(&mut self, solver: &mut Solver, is_minimal: bool) -> Result<AnswerSet, Error> {
        loop {
            let positions = 0..self.gates.len() as u32;
            let members = positions.filter(|&at| solver.holds(self.gates[at as usize]));
            self.last = Some(members.collect());
            let answer = solver.answer_set()?;
            if is_minimal {
                return Ok(answer);
            }
            let (kept, dropped): (Vec<Lit>, Vec<Lit>) =
                self.gates.iter().map(|&gate| !gate).partition(|&absent| solver.holds(absent));
            let reply = solver.search(Purpose::Many, &kept, Some(&dropped))?;
            if reply != Reply::Found {
                // A theory has to stand at the answer set that is handed out.
                let is_found_again = solver.portfolio.has_theory() && solver.exists(&kept, None)?;
                return if is_found_again { solver.answer_set() } else { Ok(answer) };
            }
        }
    }

    /// Rules out a minimum and all above it in the current cube. Returns whether a cube is left.
    fn exclude(&mut self, solver: &mut Solver, mut members: Vec<u32>) -> bool {
        if self.guard.is_none() {
            self.guard = Some(solver.portfolio.new_guard());
            solver.scope.assume(self.guard);
        }
        self.minima += 1;
        let conflicts = (solver.statistics.conflicts - self.first_conflict) / self.minima;
        let split_cost = members.len() as u64 * (1 + conflicts) / SPLIT_COST_UNIT;
        let allowed = solver.portfolio.tuning.blocking_clauses as u64 * (1 + split_cost);
        if self.clauses < allowed || members.is_empty() {
            self.block(solver, &members);
            return true;
        }
        self.unblocked.insert(&members);
        members.retain(|&member| !self.is_assumed[member as usize]);
        let Some(&first) = members.first() else { return self.next_cube(solver) };
        solver.scope.assume([!self.gates[first as usize]]);
        self.splits.push(Split { members, current: 0 });
        true
    }

    fn block(&mut self, solver: &mut Solver, members: &[u32]) {
        let clause = members.iter().map(|&member| !self.gates[member as usize]);
        solver
            .portfolio
            .require(self.guard.expect("an excluded minimum has made the guard"), clause);
        self.clauses += 1;
    }

    /// Leaves the current cube for the next part of the innermost split that has one. Returns
    /// whether there was such a split.
    fn next_cube(&mut self, solver: &mut Solver) -> bool {
        while let Some(Split { members, current }) = self.splits.last_mut() {
            if let [done, next, ..] = members[*current..] {
                solver.scope.retract(solver.scope.depth() - 1);
                solver.scope.assume([self.gates[done as usize], !self.gates[next as usize]]);
                self.is_assumed[done as usize] = true;
                *current += 1;
                return true;
            }
            solver.scope.retract(solver.scope.depth() - members.len());
            members.iter().for_each(|&member| self.is_assumed[member as usize] = false);
            self.splits.pop();
        }
        false
    }
}
