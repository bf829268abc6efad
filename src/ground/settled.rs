//! The atoms that a program decides without search, worked out as the program grows.
//!
//! A rule that is unit as a clause forces its last literal, and an unfounded set is false. Each atom
//! that can still be derived has a source: a rule whose body can hold by atoms that got their
//! sources earlier. A rule is read on arrival, and then only when one of its atoms changes.
//!
//! A *free* atom may yet get any rule or value, so nothing is concluded about it. If another atom
//! gets a rule or is freed after it was settled, all is worked out anew.

use crate::program::{Atom, Literal, Program, RuleRef};
use std::ops::Range;

/// Ends a list of occurrences.
const END: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    None,
    Free,
    Rule(u32),
}

#[derive(Clone, Copy)]
struct AtomState {
    value: Option<bool>,
    source: Source,
    /// Its latest occurrences in a body, and in a head.
    in_body: u32,
    in_head: u32,
}

/// A link in the list of the rules that have an atom.
#[derive(Clone, Copy)]
struct Occurrence {
    rule: u32,
    /// Within the body or the head.
    position: u32,
    next: u32,
}

/// An occurrence in a body.
struct Term {
    rule: u32,
    is_positive: bool,
    weight: i64,
}

/// The counters of a rule. They follow the values that have been propagated.
#[derive(Clone, Copy)]
struct Counters {
    /// The weight that the true literals lack for the body to hold.
    lack: i64,
    /// The weight to spare among the literals that are not false and lack no source.
    slack: i64,
    /// The atoms of the head that are not false.
    heads_left: u32,
}

#[derive(Default)]
pub(super) struct Settled {
    atoms: Vec<AtomState>,
    rules: Vec<Counters>,
    occurrences: Vec<Occurrence>,
    /// The literals that have yet to be propagated.
    queue: Vec<Literal>,
    /// The atoms that have to find a source, or be false.
    unsourced: Vec<Atom>,
    /// Room for the atoms whose gain or loss of a source has yet to be passed on.
    stack: Vec<Atom>,
    /// The literals that hold for good, until the owner takes them.
    pub found: Vec<Literal>,
    pub has_conflict: bool,
}

impl Settled {
    /// Takes in the program's first `rules` rules. `changed` has the atoms for which `is_free` may
    /// have changed since the latest call.
    pub fn advance(
        &mut self,
        program: &Program,
        rules: usize,
        changed: &[Atom],
        is_free: impl Fn(Atom) -> bool,
    ) {
        let rules = rules.min(program.rules.len());
        if self.is_outdated(program, rules, changed, &is_free) {
            *self = Settled::default();
        }
        let (known_atoms, new_rules) = (self.atoms.len(), self.rules.len() as u32..rules as u32);
        for atom in (known_atoms..program.atoms().len()).map(Atom::new) {
            let source = if is_free(atom) { Source::Free } else { Source::None };
            self.atoms.push(AtomState { value: None, source, in_body: END, in_head: END });
            if source == Source::None {
                self.unsourced.push(atom);
            }
        }
        new_rules.clone().for_each(|number| self.add_rule(program.rules.get(number as usize)));
        for &atom in changed.iter().filter(|atom| atom.index() < known_atoms) {
            if is_free(atom) {
                self.atoms[atom.index()].source = Source::Free;
            } else if self.atoms[atom.index()].source == Source::Free {
                self.close(atom, program);
            }
        }
        self.propagate(new_rules, program);
    }

    /// Whether a conclusion may rest on something that no longer holds.
    fn is_outdated(
        &self,
        program: &Program,
        rules: usize,
        changed: &[Atom],
        is_free: impl Fn(Atom) -> bool,
    ) -> bool {
        let state = |atom: &Atom| self.atoms.get(atom.index());
        let is_unfounded = |atom| state(atom).is_some_and(|state| state.source == Source::None);
        let has_value = |atom| state(atom).is_some_and(|state| state.value.is_some());
        let mut heads = (self.rules.len()..rules).flat_map(|number| program.rules.get(number).head);
        rules < self.rules.len()
            || program.atoms().len() < self.atoms.len()
            || heads.any(is_unfounded)
            || changed.iter().any(|atom| has_value(atom) && is_free(*atom))
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.atoms[literal.atom().index()].value.map(|value| value == literal.is_positive())
    }

    fn add_rule(&mut self, rule: RuleRef<'_>) {
        let number = self.rules.len() as u32;
        let threshold = rule.threshold().max(0);
        let mut counters = Counters { lack: threshold, slack: -threshold, heads_left: 0 };
        let link = |occurrences: &mut Vec<Occurrence>, latest: &mut u32, position| {
            let next = std::mem::replace(latest, occurrences.len() as u32);
            occurrences.push(Occurrence { rule: number, position, next });
        };
        for (position, (literal, weight)) in (0..).zip(rule.terms()) {
            let value = self.value(literal);
            let state = &mut self.atoms[literal.atom().index()];
            if value == Some(false) {
                continue;
            } else if value == Some(true) {
                counters.lack -= weight;
            }
            if !literal.is_positive() || state.source != Source::None {
                counters.slack += weight;
            }
            link(&mut self.occurrences, &mut state.in_body, position);
        }
        for (position, atom) in (0..).zip(rule.head) {
            let state = &mut self.atoms[atom.index()];
            if state.value != Some(false) {
                counters.heads_left += 1;
                link(&mut self.occurrences, &mut state.in_head, position);
            }
        }
        self.rules.push(counters);
    }

    /// Calls `visit` with each occurrence of a list.
    #[inline]
    fn for_each(&mut self, mut next: u32, mut visit: impl FnMut(&mut Settled, Occurrence)) {
        while let Some(&occurrence) = self.occurrences.get(next as usize) {
            next = occurrence.next;
            visit(self, occurrence);
        }
    }

    #[inline]
    fn for_each_term(
        &mut self,
        atom: Atom,
        program: &Program,
        mut visit: impl FnMut(&mut Settled, Term),
    ) {
        self.for_each(
            self.atoms[atom.index()].in_body,
            |this, Occurrence { rule, position, .. }| {
                let RuleRef { body, weights, .. } = program.rules.get(rule as usize);
                let is_positive = body.get(position as usize) == Some(&atom.into());
                let weight = weights.get(position as usize).copied().unwrap_or(1);
                visit(this, Term { rule, is_positive, weight });
            },
        );
    }

    /// Takes in that an atom is no longer free.
    fn close(&mut self, atom: Atom, program: &Program) {
        self.remove_source(atom);
        self.spread_losses(program);
        let AtomState { in_body, in_head, .. } = self.atoms[atom.index()];
        for list in [in_body, in_head] {
            self.for_each(list, |this, occurrence| this.check(occurrence.rule, program));
        }
    }

    fn propagate(&mut self, new_rules: Range<u32>, program: &Program) {
        new_rules.for_each(|number| self.check(number, program));
        while !self.queue.is_empty() || !self.unsourced.is_empty() {
            while let Some(literal) = self.queue.pop() {
                self.propagate_literal(literal, program);
            }
            self.falsify_unfounded(program);
        }
    }

    fn assign(&mut self, literal: Literal) {
        self.atoms[literal.atom().index()].value = Some(literal.is_positive());
        self.queue.push(literal);
        self.found.push(literal);
    }

    /// Assigns the literal that a rule forces, read as a clause.
    fn check(&mut self, number: u32, program: &Program) {
        let Counters { lack, heads_left, .. } = self.rules[number as usize];
        let rule = program.rules.get(number as usize);
        let body_left = if rule.bound.is_none() { rule.body } else { &[] };
        let is_waiting = rule.bound.is_some() && lack > 0;
        if rule.choice || is_waiting || lack.max(0) + i64::from(heads_left) > 1 {
            return;
        }
        let mut clause =
            rule.head.iter().map(|&atom| atom.into()).chain(body_left.iter().map(|&l| !l));
        match clause.find(|&literal| self.value(literal) != Some(false)) {
            None => self.has_conflict = true,
            Some(only) => {
                let state = self.atoms[only.atom().index()];
                if state.value.is_none() && state.source != Source::Free {
                    self.assign(only);
                }
            }
        }
    }

    fn propagate_literal(&mut self, literal: Literal, program: &Program) {
        let atom = literal.atom();
        self.for_each_term(atom, program, |this, term| {
            if term.is_positive == literal.is_positive() {
                this.rules[term.rule as usize].lack -= term.weight;
                this.check(term.rule, program);
            } else if !term.is_positive {
                this.weaken(&term, program);
            }
        });
        if !literal.is_positive() {
            self.remove_source(atom);
            self.for_each(self.atoms[atom.index()].in_head, |this, Occurrence { rule, .. }| {
                this.rules[rule as usize].heads_left -= 1;
                this.check(rule, program);
            });
        }
        self.spread_losses(program);
    }

    fn remove_source(&mut self, atom: Atom) {
        let former = std::mem::replace(&mut self.atoms[atom.index()].source, Source::None);
        if former != Source::None {
            self.stack.push(atom);
            self.unsourced.push(atom);
        }
    }

    /// Takes a term out of the slack of its rule. The rule is no source any more even if slack is
    /// left, since the terms that are left may depend on its head.
    fn weaken(&mut self, term: &Term, program: &Program) {
        let slack = &mut self.rules[term.rule as usize].slack;
        let could_be_source = *slack >= 0;
        *slack -= term.weight;
        if could_be_source {
            for &atom in program.rules.get(term.rule as usize).head {
                if self.atoms[atom.index()].source == Source::Rule(term.rule) {
                    self.remove_source(atom);
                }
            }
        }
    }

    fn spread_losses(&mut self, program: &Program) {
        while let Some(atom) = self.stack.pop() {
            self.for_each_term(atom, program, |this, term| {
                if term.is_positive {
                    this.weaken(&term, program);
                }
            });
        }
    }

    fn offer_source(&mut self, atom: Atom, rule: u32) {
        let state = &mut self.atoms[atom.index()];
        if state.source == Source::None && state.value != Some(false) {
            state.source = Source::Rule(rule);
            self.stack.push(atom);
        }
    }

    fn spread_gains(&mut self, program: &Program) {
        while let Some(atom) = self.stack.pop() {
            self.for_each_term(atom, program, |this, Term { rule, is_positive, weight }| {
                let slack = &mut this.rules[rule as usize].slack;
                if !is_positive {
                    return;
                }
                *slack += weight;
                if (0..weight).contains(slack) {
                    let head = program.rules.get(rule as usize).head;
                    head.iter().for_each(|&atom| this.offer_source(atom, rule));
                }
            });
        }
    }

    /// Finds sources for the atoms that lack one, and makes the rest false.
    fn falsify_unfounded(&mut self, program: &Program) {
        let unsourced = std::mem::take(&mut self.unsourced);
        for &atom in &unsourced {
            self.for_each(self.atoms[atom.index()].in_head, |this, Occurrence { rule, .. }| {
                if this.rules[rule as usize].slack >= 0 {
                    this.offer_source(atom, rule);
                }
            });
            self.spread_gains(program);
        }
        for atom in unsourced {
            match self.atoms[atom.index()] {
                AtomState { source: Source::None, value: None, .. } => self.assign(!atom),
                AtomState { source: Source::None, value: Some(true), .. } => {
                    self.has_conflict = true;
                }
                _ => {}
            }
        }
    }
}
