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

#[derive(Default)]
pub(super) struct Domain {
    subjects: Vec<(Lit, Score)>,
    subjects_on: Lists<Var, u32>,
    /// For each literal, the statements with it as their condition.
    statements_on: Lists<Lit, Statement<Lit>>,
    /// Earlier scores, each with its subject and the level on which it was replaced.
    saved: Vec<(u32, u32, Score)>,
    /// How much of the trail was read. Absent if no statement has a condition.
    head: Option<usize>,
}

impl Domain {
    /// On level 0: replaces all advice.
    pub fn replace(
        &mut self,
        subjects: &[Lit],
        statements: &[Statement<Lit>],
        decisions: &mut Decisions,
    ) {
        debug_assert!(self.saved.iter().all(|saved| saved.1 == 0));
        let old = std::mem::take(self);
        for &(lit, _) in &old.subjects {
            decisions.advise(lit, Score::default());
        }
        for (&lit, subject) in subjects.iter().zip(0..) {
            self.subjects.push((lit, Score::default()));
            self.subjects_on.push(lit.var(), subject);
        }
        for statement in statements {
            if statement.condition == Lit::TRUE {
                self.subjects[statement.subject as usize].1.apply(statement);
            } else {
                self.statements_on.push(statement.condition, *statement);
                self.head = Some(0);
            }
        }
        let mut is_done = ByVar::from(vec![false; decisions.variables()]);
        for var in subjects.iter().map(|lit| lit.var()) {
            if !std::mem::replace(&mut is_done[var], true) {
                self.publish(var, decisions);
            }
        }
    }

    fn publish(&self, var: Var, decisions: &mut Decisions) {
        let subjects = self.subjects_on[var].iter().map(|&at| self.subjects[at as usize]);
        if let Some((lit, score)) = subjects.max_by_key(|(_, s)| (s.level(), s.sign().is_some())) {
            decisions.advise(lit, score);
        }
    }

    /// Applies the statements whose conditions have turned true. To be called before a decision.
    #[inline]
    pub fn update(&mut self, trail: &Trail, decisions: &mut Decisions) {
        let Some(head) = self.head else { return };
        for &lit in &trail.literals()[head..] {
            for statement in &self.statements_on[lit] {
                let (subject, score) = &mut self.subjects[statement.subject as usize];
                self.saved.push((statement.subject, trail.level_of(lit), *score));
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
        while let Some((subject, _, score)) = self.saved.pop_if(|saved| saved.1 > trail.level()) {
            self.subjects[subject as usize].1 = score;
            self.publish(self.subjects[subject as usize].0.var(), decisions);
        }
    }
}
