//! Is a model minimal among the models of its reduct?
//!
//! A linear pass finds the atoms that every smaller model must keep. That settles it unless a
//! disjunction with several true atoms remains open, and only then is a SAT solver asked.

use super::clauses::{Clauses, TRUE};
use super::model::Model;
use crate::program::Atom;

pub(super) enum Minimality {
    Minimal,
    /// A smaller model of the reduct lacks this atom.
    CanDrop(Atom),
    Stopped,
}

/// A rule of the reduct, as far as it bears on the subsets of the model.
struct Reduced {
    /// The rule's position in the program.
    index: usize,
    /// The weight that its positive body lacks if only the kept atoms are true.
    missing: i64,
}

/// Decides whether `model`, which satisfies every rule, is minimal. The `inputs` count as facts.
pub(super) fn decide(model: &Model<'_>, inputs: &[Atom], stop: &dyn Fn() -> bool) -> Minimality {
    let (kept, reduct) = kept_atoms(model, inputs);
    let is_open = |atom: &Atom| model.contains(*atom) && !kept[atom.index()];
    let open: Vec<Atom> = model.program.atoms().filter(is_open).collect();
    let Some(&first) = open.first() else { return Minimality::Minimal };

    let rule_of = |reduced: &Reduced| model.program.rules.get(reduced.index);
    let unsatisfied = reduct.iter().filter(|reduced| {
        let rule = rule_of(reduced);
        rule.choice || !rule.head.iter().any(|atom| kept[atom.index()])
    });
    if unsatisfied.clone().all(|reduced| reduced.missing > 0 || rule_of(reduced).choice) {
        return Minimality::CanDrop(first);
    }

    let mut clauses = Clauses::new(stop);
    let mut variables = vec![TRUE; kept.len()];
    for atom in &open {
        variables[atom.index()] = clauses.variable();
    }
    let variable = |atom: &Atom| variables[atom.index()];
    clauses.add(open.iter().map(|atom| -variable(atom)));
    for reduced in unsatisfied {
        let rule = rule_of(reduced);
        let terms = rule.terms().filter(|(l, _)| l.is_positive() && is_open(&l.atom()));
        let terms: Vec<(i32, i64)> = terms.map(|(l, w)| (variable(&l.atom()), w)).collect();
        let body = clauses.at_least(reduced.missing, &terms);
        let head = rule.head.iter().filter(|atom| is_open(atom)).map(variable);
        if rule.choice {
            let body = clauses.all(&body);
            head.for_each(|atom| clauses.add([-body, atom]));
        } else {
            clauses.add(body.iter().map(|literal| -literal).chain(head));
        }
    }
    match clauses.solve() {
        None => Minimality::Stopped,
        Some(false) => Minimality::Minimal,
        Some(true) => {
            let dropped = open.iter().find(|atom| clauses.is_false(variable(atom)));
            Minimality::CanDrop(*dropped.unwrap_or(&first))
        }
    }
}

/// The atoms that the reduct derives without a case split, and the rules of the reduct.
fn kept_atoms(model: &Model<'_>, inputs: &[Atom]) -> (Vec<bool>, Vec<Reduced>) {
    let rules = &model.program.rules;
    let mut reduct = Vec::new();
    let mut uses: Vec<Vec<(usize, i64)>> = vec![Vec::new(); model.values.len()];
    let mut derived = inputs.to_vec();
    let fire = |index: usize, derived: &mut Vec<Atom>| {
        let rule = rules.get(index);
        let head = rule.head.iter().copied().filter(|&atom| model.contains(atom));
        if rule.choice || head.clone().min() == head.clone().max() {
            derived.extend(head);
        }
    };

    // A body that is false in the model is false in the reduct under each of its subsets.
    for (index, rule) in rules.iter().enumerate().filter(|&(_, rule)| model.body_holds(rule)) {
        let fixed = model.weigh(rule.terms().filter(|(literal, _)| !literal.is_positive()));
        let missing = rule.threshold().max(0) - fixed;
        for (literal, weight) in rule.terms().filter(|&(l, _)| l.is_positive() && model.holds(l)) {
            uses[literal.atom().index()].push((reduct.len(), weight));
        }
        reduct.push(Reduced { index, missing });
        if missing <= 0 {
            fire(index, &mut derived);
        }
    }

    let mut kept = vec![false; model.values.len()];
    while let Some(atom) = derived.pop() {
        kept[atom.index()] = true;
        for (position, weight) in std::mem::take(&mut uses[atom.index()]) {
            let Reduced { index, missing } = &mut reduct[position];
            if (1..=weight).contains(missing) {
                fire(*index, &mut derived);
            }
            *missing -= weight;
        }
    }
    (kept, reduct)
}
