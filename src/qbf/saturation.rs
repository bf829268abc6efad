//! The saturation encoding of Eiter and Gottlob.
//!
//! ∀X ∃Y φ is false exactly if ∃X ∀Y ¬φ is true, and ¬φ is a DNF with one term for each clause.
//! The program guesses X and Y, derives `w` from any true term, and from `w` both values of every
//! variable in Y. A model with `w` is minimal exactly if no choice of Y avoids all the terms.
//!
//! In ∃X ∀Y φ the universal player can falsify all the Y literals of any one clause, unless the
//! clause is a tautology. So each other clause must hold by X alone, and nothing needs saturating.

use crate::input::Qdimacs;
use crate::program::{Atom, Literal, Program, RuleRef};
use hashbrown::HashMap;

/// The atom that gives a value to the variable at this position of the prefix.
pub(super) fn atom(position: usize, value: bool) -> Atom {
    Atom::new(2 * position + usize::from(!value))
}

pub(super) fn encode(formula: &Qdimacs) -> Program {
    let [outer, inner] = &formula.blocks;
    let inner = if formula.outer_is_universal { &inner[..] } else { &[] };
    let mut program = Program::new();
    let mut positions = HashMap::new();
    for (position, &variable) in outer.iter().chain(inner).enumerate() {
        positions.insert(variable, position);
        let values = ["t", "f"].map(|value| program.atom(&format!("{value}({variable})")));
        program.rules.push(RuleRef::plain(&values, &[]));
    }

    let saturated = formula.outer_is_universal.then(|| program.atom("w"));
    if let Some(w) = saturated {
        for position in outer.len()..positions.len() {
            let values = [atom(position, true), atom(position, false)];
            values.iter().for_each(|&v| program.rules.push(RuleRef::plain(&[v], &[w.into()])));
            program.rules.push(RuleRef::plain(&[w], &values.map(Literal::from)));
        }
        program.rules.push(RuleRef::plain(&[], &[!w]));
    }

    let (mut clause, mut term) = (Vec::new(), Vec::new());
    for literals in formula.clauses.rows() {
        literals.clone_into(&mut clause);
        clause.sort_unstable_by_key(|&literal| (literal.abs(), literal));
        clause.dedup();
        if clause.windows(2).any(|pair| pair[0] == -pair[1]) {
            continue;
        }
        let falsifier = |l: &i32| Some(Literal::from(atom(*positions.get(&l.abs())?, *l < 0)));
        term.clear();
        term.extend(clause.iter().filter_map(falsifier));
        program.rules.push(RuleRef::plain(saturated.as_slice(), &term));
    }
    program
}
