//! Domain heuristics: the level and sign that statements give to variables.
//!
//! A statement counts from the moment that its condition is true until backtracking frees that.
//! Priorities are compared within a subject. Where several subjects are one variable, the one on
//! the highest level speaks for it.

use super::decisions::Decisions;
use super::lists::Lists;
use super::literal::{ByVar, Lit, Var};
use super::trail::Trail;
use crate::program::{Score, Statement};

/// A literal that statements speak of, and what those that count say of it.
#[derive(Clone, Copy)]
struct Subject {
    lit: Lit,
    score: Score,
}

/// A subject's score before a statement changed it on some decision level.
struct SavedScore {
    subject: u32,
    level: u32,
    score: Score,
}

#[derive(Default)]
pub(super) struct Domain {
    subjects: Vec<Subject>,
    subjects_on: Lists<Var, u32>,
    /// For each literal, the statements with it as their condition.
    statements_on: Lists<Lit, Statement<Lit>>,
    saved: Vec<SavedScore>,
    /// How much of the trail was read. Absent if no statement has a condition.
    head: Option<usize>,
}

impl Domain {
    /// On level 0: replaces the whole heuristic.
    pub fn replace(
        &mut self,
        subjects: &[Lit],
        statements: &[Statement<Lit>],
        decisions: &mut Decisions,
    ) {
        debug_assert!(self.saved.iter().all(|saved| saved.level == 0));
        let old = std::mem::take(self);
        for &Subject { lit, .. } in &old.subjects {
            decisions.set_score(lit, Score::default());
        }
        for (&lit, subject) in subjects.iter().zip(0..) {
            self.subjects.push(Subject { lit, score: Score::default() });
            self.subjects_on.push(lit.var(), subject);
        }
        for statement in statements {
            if statement.condition == Lit::TRUE {
                self.subjects[statement.subject as usize].score.apply(statement);
            } else {
                self.statements_on.push(statement.condition, *statement);
                self.head = Some(0);
            }
        }
        let mut is_done = ByVar::from(vec![false; decisions.variables()]);
        for var in subjects.iter().map(|lit| lit.var()) {
            if !is_done[var] {
                is_done[var] = true;
                self.publish(var, decisions);
            }
        }
    }

    /// Gives a variable the score of the subject that speaks for it.
    fn publish(&self, var: Var, decisions: &mut Decisions) {
        let subjects = self.subjects_on[var].iter().map(|&at| self.subjects[at as usize]);
        if let Some(Subject { lit, score }) =
            subjects.max_by_key(|s| (s.score.level(), s.score.sign().is_some()))
        {
            decisions.set_score(lit, score);
        }
    }

    /// Applies the statements whose conditions have turned true. To be called before a decision.
    #[inline]
    pub fn update(&mut self, trail: &Trail, decisions: &mut Decisions) {
        let Some(head) = self.head else { return };
        for &lit in &trail.literals()[head..] {
            for statement in &self.statements_on[lit] {
                let Subject { lit: subject, score } =
                    &mut self.subjects[statement.subject as usize];
                self.saved.push(SavedScore {
                    subject: statement.subject,
                    level: trail.level_of(lit),
                    score: *score,
                });
                score.apply(statement);
                let var = subject.var();
                self.publish(var, decisions);
            }
        }
        self.head = Some(trail.len());
    }

    #[inline]
    pub fn backtrack(&mut self, trail: &Trail, decisions: &mut Decisions) {
        let Some(head) = &mut self.head else { return };
        *head = trail.len().min(*head);
        while let Some(SavedScore { subject, score, .. }) =
            self.saved.pop_if(|saved| saved.level > trail.level())
        {
            self.subjects[subject as usize].score = score;
            self.publish(self.subjects[subject as usize].lit.var(), decisions);
        }
    }
}
