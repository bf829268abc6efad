//! Bounded variable elimination: the resolvents on a variable replace its clauses, if they are few
//! (Eén and Biere, "Effective Preprocessing in SAT").
//!
//! Most variables of a program's completion are conjunctions. The clauses that define one need only
//! be resolved with the others, since all remaining resolvents follow from those.

use super::formula::{ClauseId, Formula};
use crate::index::keys;
use crate::native::extension::Extension;
use crate::native::literal::{ByLit, ByVar, Lit, Var};
use crate::table::Table;

/// A variable stays if it has more pairs of clauses than this.
const MAX_PAIRS: u64 = 5_000;

/// It also stays if a resolvent is longer than this, or if they have this many times the literals
/// of its clauses.
const MAX_LEN: usize = 100;
const MAX_SWELLING: usize = 2;

/// The clauses with one literal of the variable. Those of its definition come first.
#[derive(Default)]
struct Side {
    clauses: Vec<ClauseId>,
    defining: usize,
}

pub(super) struct Eliminator<'a> {
    extension: &'a mut Extension,
    /// The variables that must stay, beside the frozen ones.
    is_kept: ByVar<bool>,
    sides: [Side; 2],
    resolvents: Table<Lit>,
    is_marked: ByLit<bool>,
}

impl<'a> Eliminator<'a> {
    /// `is_decided` tells whether every model gives a variable a value. The clauses of an
    /// eliminated one must have only such variables.
    pub fn new(
        formula: &Formula<'_>,
        extension: &'a mut Extension,
        is_decided: impl Fn(Var) -> bool,
    ) -> Eliminator<'a> {
        let variables = formula.trail.variables();
        let mut is_kept = ByVar::from(vec![false; variables]);
        for clause in formula.clauses() {
            if !clause.iter().all(|lit| is_decided(lit.var())) {
                clause.iter().for_each(|lit| is_kept[lit.var()] = true);
            }
        }
        Eliminator {
            extension,
            is_kept,
            sides: Default::default(),
            resolvents: Table::default(),
            is_marked: vec![false; 2 * variables].into(),
        }
    }

    /// Eliminates variables, cheapest first, until none is left that adds at most `growth` clauses
    /// or the ticks reach `limit`.
    pub fn run(&mut self, formula: &mut Formula<'_>, growth: usize, limit: u64) {
        formula.is_touched.iter_mut().for_each(|is_touched| *is_touched = true);
        let pairs = |formula: &Formula<'_>, var: Var| {
            u64::from(formula.count(var.is(true))) * u64::from(formula.count(var.is(false)))
        };
        loop {
            let mut candidates = Vec::from_iter(keys(0..formula.trail.variables()));
            formula.trail.ticks += candidates.len() as u64;
            candidates.retain(|&var: &Var| {
                formula.is_touched[var] && self.extension.is_free(var) && !self.is_kept[var]
            });
            if candidates.is_empty() {
                return;
            }
            candidates.sort_by_cached_key(|&var| pairs(formula, var));
            for var in candidates {
                if formula.is_refuted || formula.trail.ticks >= limit {
                    return;
                }
                formula.is_touched[var] = false;
                if formula.trail.is_open(var.is(true)) && pairs(formula, var) <= MAX_PAIRS {
                    self.try_eliminate(formula, var, growth);
                    formula.simplify(limit);
                }
            }
        }
    }

    fn try_eliminate(&mut self, formula: &mut Formula<'_>, var: Var, growth: usize) {
        for (side, value) in self.sides.iter_mut().zip([true, false]) {
            side.clauses.clear();
            side.clauses.extend(formula.occurrences(var.is(value)));
            side.defining = 0;
        }
        if !self.find_conjunction(formula, var.is(true)) {
            self.sides.swap(0, 1);
            self.find_conjunction(formula, var.is(false));
        }
        if !self.resolve(formula, var, growth) {
            return;
        }
        let clauses = || self.sides.iter().flat_map(|side| &side.clauses).copied();
        self.extension.eliminate(var, clauses().map(|clause| formula.literals(clause)));
        clauses().for_each(|clause| formula.remove(clause));
        self.resolvents.rows().for_each(|resolvent| formula.add(resolvent.iter().copied()));
    }

    /// Looks for clauses that make `output`, the literal of the first side, a conjunction. Moves
    /// them to the front of their sides, and returns whether there are any.
    fn find_conjunction(&mut self, formula: &mut Formula<'_>, output: Lit) -> bool {
        let (Eliminator { is_marked, sides: [with, against], .. }, all) = (self, &*formula);
        let operand = |clause: ClauseId| match *all.literals(clause) {
            [first, second] => Some(if first == !output { second } else { first }),
            _ => None,
        };
        let operands = || against.clauses.iter().filter_map(|&clause| operand(clause));
        operands().for_each(|lit| is_marked[lit] = true);
        let base = with.clauses.iter().position(|&clause| {
            all.literals(clause).iter().all(|&lit| lit == output || is_marked[!lit])
        });
        operands().for_each(|lit| is_marked[lit] = false);
        if let Some(base) = base {
            with.clauses.swap(0, base);
            with.defining = 1;
            let base = all.literals(with.clauses[0]);
            base.iter().for_each(|&lit| is_marked[!lit] = true);
            for at in 0..against.clauses.len() {
                if operand(against.clauses[at]).is_some_and(|lit| is_marked[lit]) {
                    against.clauses.swap(against.defining, at);
                    against.defining += 1;
                }
            }
            base.iter().for_each(|&lit| is_marked[!lit] = false);
        }
        formula.trail.ticks += 2 * (with.clauses.len() + against.clauses.len()) as u64;
        base.is_some()
    }

    /// Collects the resolvents. Returns false as soon as they are too many or too long.
    fn resolve(&mut self, formula: &mut Formula<'_>, var: Var, growth: usize) -> bool {
        let Eliminator { sides: [left, right], resolvents, is_marked, .. } = self;
        let most = left.clauses.len() + right.clauses.len() + growth;
        let lengths = left.clauses.iter().chain(&right.clauses).map(|&c| formula.literals(c).len());
        let room = lengths.sum::<usize>() * MAX_SWELLING;
        let (mut ticks, mut is_bounded) = (0, true);
        resolvents.truncate(0);
        for (at, &clause) in left.clauses.iter().enumerate() {
            let partners = match left.defining {
                0 => &right.clauses[..],
                defining if at < defining => &right.clauses[right.defining..],
                _ => &right.clauses[..right.defining],
            };
            let own = formula.literals(clause).iter().copied().filter(|lit| lit.var() != var);
            own.clone().for_each(|lit| is_marked[lit] = true);
            for &partner in partners {
                let others = formula.literals(partner).iter().copied();
                ticks += 4 + others.len();
                if is_bounded && !others.clone().any(|lit| is_marked[!lit]) {
                    let new = others.filter(|&lit| lit.var() != var && !is_marked[lit]);
                    let start = resolvents.items().len();
                    resolvents.push(own.clone().chain(new));
                    let end = resolvents.items().len();
                    is_bounded = resolvents.len() <= most && end <= room && end - start <= MAX_LEN;
                }
            }
            own.for_each(|lit| is_marked[lit] = false);
            if !is_bounded {
                break;
            }
        }
        formula.trail.ticks += ticks as u64;
        is_bounded
    }
}
