//! Vivification of learnt clauses (Luo, Li, Xiao, Manyà and Lü, "An Effective Learnt Clause
//! Minimization Approach for CDCL SAT Solvers").
//!
//! The literals of a clause are made false one by one. If the other constraints object, the
//! decisions that they needed for that are a clause too, and often a far shorter one. Frequent
//! literals come first, so that one clause can keep the decisions of the one before.

use crate::native::arena::{ClauseRef, Usage};
use crate::native::constraints::Constraints;
use crate::native::final_analysis::FinalAnalysis;
use crate::native::literal::{ByLit, Lit};
use crate::table::Table;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Up to this glue a redundant clause stays, since those that do its job may be forgotten.
const KEPT_GLUE: u8 = 2;

/// What a clause has turned out to be.
enum Finding {
    Minimal,
    /// The other constraints propagate what it does.
    Redundant,
    Shorter(Vec<Lit>),
}

/// The clauses to vivify.
struct Candidates {
    clauses: Vec<ClauseRef>,
    /// The literals of each, the most frequent first.
    literals: Table<Lit>,
    /// The positions of the clauses, so that those which start alike are neighbours.
    order: Vec<usize>,
}

impl Candidates {
    /// The clauses with such a glue that have not had their turn.
    fn new(constraints: &Constraints, glues: RangeInclusive<u8>) -> Candidates {
        let (arena, first) = (&constraints.clauses.arena, constraints.clauses.first_learnt());
        let is_due = |usage: Usage| glues.contains(&usage.glue) && !usage.is_vivified;
        let clauses = Vec::from_iter(arena.iter_from(first).filter(|&c| is_due(arena.usage(c))));
        let mut counts = ByLit::from(vec![0u32; 2 * constraints.trail.variables()]);
        clauses.iter().flat_map(|&clause| arena.literals(clause)).for_each(|&lit| counts[lit] += 1);
        let rank = |lit: &Lit| (Reverse(counts[*lit]), *lit);
        let (mut literals, mut sorted) = (Table::<Lit>::default(), Vec::new());
        for &clause in &clauses {
            arena.literals(clause).clone_into(&mut sorted);
            sorted.sort_unstable_by_key(rank);
            literals.push(sorted.iter().copied());
        }
        let mut order = Vec::from_iter(0..clauses.len());
        order.sort_by(|&a, &b| literals[a].iter().map(rank).cmp(literals[b].iter().map(rank)));
        Candidates { clauses, literals, order }
    }
}

#[derive(Default)]
pub(super) struct Vivifier {
    analysis: FinalAnalysis,
    conflict: Vec<Lit>,
}

impl Vivifier {
    /// On level 0: vivifies clauses with such a glue until the ticks reach `limit`, and returns how
    /// many got shorter. New binary clauses are appended to `lemmas` too.
    pub fn run(
        &mut self,
        constraints: &mut Constraints,
        glues: RangeInclusive<u8>,
        limit: u64,
        lemmas: &mut Vec<[Lit; 2]>,
    ) -> u64 {
        let Candidates { clauses, literals, order } = Candidates::new(constraints, glues);
        constraints.trail.ticks += literals.items().len() as u64;
        // Shorter clauses wait for level 0, since adding one at once would give up the decisions.
        let mut shorter = Vec::new();
        for at in order {
            if constraints.trail.ticks >= limit || constraints.is_refuted {
                break;
            }
            let finding = self.examine(constraints, clauses[at], &literals[at]);
            let arena = &mut constraints.clauses.arena;
            let usage = Usage { is_vivified: true, ..arena.usage(clauses[at]) };
            match finding {
                Finding::Redundant if usage.glue > KEPT_GLUE => arena.mark_garbage(clauses[at]),
                Finding::Redundant | Finding::Minimal => arena.set_usage(clauses[at], usage),
                Finding::Shorter(literals) => {
                    arena.mark_garbage(clauses[at]);
                    if literals.len() < 2 {
                        constraints.backtrack(0, |_| {});
                        constraints.add_learnt(literals.iter().copied(), usage);
                        constraints.propagate_facts();
                    }
                    shorter.push((literals, usage));
                }
            }
        }
        constraints.backtrack(0, |_| {});
        let first = constraints.clauses.first_learnt();
        constraints.clauses.collect_garbage(first, &mut constraints.trail);
        for (literals, usage) in shorter.iter().filter(|(literals, _)| literals.len() > 1) {
            lemmas.extend(<[Lit; 2]>::try_from(&literals[..]));
            let glue = usize::from(usage.glue).min(literals.len() - 1) as u8;
            constraints.add_learnt(literals.iter().copied(), Usage { glue, ..*usage });
        }
        constraints.propagate_facts();
        shorter.len() as u64
    }

    /// Makes the literals of a clause false in this order, and leaves a trail without a conflict.
    fn examine(&mut self, all: &mut Constraints, clause: ClauseRef, literals: &[Lit]) -> Finding {
        let (mut level, mut implied) = (0, None);
        self.conflict.clear();
        for &lit in literals {
            if all.trail.decision_after(level) == Some(!lit) {
                level += 1;
            } else if all.trail.is_open(lit) || all.trail.level_of(lit) > level {
                all.backtrack(level, |_| {});
                all.trail.decide(!lit);
                level += 1;
                if let Err(conflict) = all.propagate_without(clause) {
                    all.spell_out(conflict, &mut self.conflict);
                    break;
                }
            } else if all.trail.is_true(lit) {
                implied = Some(lit);
                break;
            }
        }
        let has_conflict = !self.conflict.is_empty();
        let start: &[Lit] = match implied {
            // The clause was not ignored when the decisions that it keeps were made.
            Some(lit) if all.trail.level_of(lit) > 0 && all.trail.is_reason(clause, lit) => &[lit],
            Some(_) => return Finding::Redundant,
            None if has_conflict => &self.conflict,
            None => literals,
        };
        let levels = self.analysis.trace_alone(all, start);
        let decisions = levels.iter().filter_map(|level| all.trail.decision_after(level - 1));
        let needed = Vec::from_iter(decisions.map(|lit| !lit).chain(implied));
        if has_conflict {
            all.backtrack(level - 1, |_| {});
        }
        if needed.len() < literals.len() { Finding::Shorter(needed) } else { Finding::Minimal }
    }
}
