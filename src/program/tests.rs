//! The incremental bookkeeping of programs, against plain lists that are searched each time.

use super::symbols::Symbols;
use super::{Atom, Batch, Body, External, ExternalCursor, Literal, Program, Rule, RuleRef};
use crate::common::{Random, check};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use quickcheck::Gen;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Default)]
struct PlainName {
    atom: Option<Atom>,
    conditions: Vec<Vec<Literal>>,
}

#[derive(Clone, Default)]
struct PlainNames {
    names: BTreeMap<Symbol, PlainName>,
    selected: Option<Vec<Signature>>,
}

/// Each name that can be shown, with its conditions.
type Shown = BTreeMap<Symbol, Vec<Vec<Literal>>>;

impl PlainNames {
    fn shown(&self) -> Shown {
        let mut shown = Shown::new();
        for (&symbol, name) in &self.names {
            let is_own = |signature: &Signature| symbol.split().unwrap().0 == signature.name;
            let is_selected = self.selected.as_ref().is_none_or(|all| all.iter().any(is_own));
            let own = if is_selected { name.atom } else { None };
            let own = own.map(|atom| vec![atom.into()]).into_iter();
            shown.insert(symbol, own.chain(name.conditions.iter().rev().cloned()).collect());
        }
        shown.retain(|_, conditions| !conditions.is_empty());
        shown
    }

    fn falsify(&mut self, literal: Literal) {
        for name in self.names.values_mut() {
            name.conditions.retain(|condition| !condition.contains(&literal));
        }
    }
}

fn shown(table: &super::NameTable) -> Shown {
    let conditions = |name| table.conditions(name).map(Vec::from).collect();
    table.shown().map(|name| (table.symbol(name), conditions(name))).collect()
}

#[test]
fn names_and_their_snapshots_follow_every_change() {
    fn property(seed: u64) {
        let g = &mut Gen::from_size_and_seed(100, seed);
        let (mut symbols, mut plain) = (Symbols::default(), PlainNames::default());
        let (mut snapshots, mut atoms) = (Vec::new(), 1);
        // The largest range spans several pages.
        let range = g.pick(&[2, 10, 1000]);
        for _ in 0..20 + 2 * range {
            let name = Symbol::constant(g.pick(&["p", "q", "r"]));
            let symbol = name.apply(&[Symbol::number(g.below(range) as i32)]);
            let literal = |g: &mut Gen| Atom::new(g.below(atoms)).is(g.percent(50));
            let (some, condition) = (literal(g), g.list(0..=2, literal));
            match g.below(10) {
                0..=3 if plain.names.get(&symbol).is_none_or(|name| name.atom.is_none()) => {
                    symbols.add_atom(symbol, Atom::new(atoms).into());
                    plain.names.entry(symbol).or_default().atom = Some(Atom::new(atoms));
                    atoms += 1;
                }
                4 | 5 => {
                    if g.percent(10) {
                        let name = symbols.intern(&symbol.to_string());
                        symbols.add_condition(name, &condition);
                    } else {
                        symbols.add_term(symbol, &condition);
                    }
                    plain.names.entry(symbol).or_default().conditions.push(condition);
                }
                6 | 7 => {
                    symbols.unbind(some.atom());
                    plain.falsify(some.atom().into());
                    for name in plain.names.values_mut() {
                        name.atom.take_if(|atom| *atom == some.atom());
                    }
                }
                8 => {
                    symbols.falsify(!some.atom());
                    plain.falsify(!some.atom());
                }
                _ if g.below(range) > 1 => {}
                _ if g.percent(50) => snapshots.push((symbols.snapshot(), plain.shown())),
                _ => {
                    symbols.select_signatures(&[Signature { name, arity: 1 }]);
                    plain.selected.get_or_insert_default().push(Signature { name, arity: 1 });
                }
            }
        }
        assert_eq!(symbols.len(), plain.names.len());
        for &symbol in plain.names.keys() {
            let name = symbols.find_held(&symbol.into()).unwrap();
            assert_eq!(symbols.find(&symbol.to_string()), Some(name));
        }
        snapshots.push((symbols.snapshot(), plain.shown()));
        snapshots.iter().for_each(|(table, expected)| assert_eq!(shown(table), *expected));
    }
    check(150, property as fn(u64));
}

#[test]
fn the_changes_to_externals_are_all_reported() {
    fn property(seed: u64) {
        use External::{False, Free, Released, True};
        let (g, mut program) = (&mut Gen::from_size_and_seed(100, seed), Program::new());
        let atoms = g.list(1..=12, |_| program.hidden_atom());
        let (mut cursor, mut changed) = (ExternalCursor::default(), BTreeSet::new());
        let state = |program: &Program, atom| {
            let value = program.external(atom);
            (value, value.is_some_and(|v| v != Released) && !program.heads().contains(&atom))
        };
        for _ in 0..100 {
            let atom = g.pick(&atoms);
            let before = state(&program, atom);
            match g.below(30) {
                0 => program.add_rule(Rule::fact(atom)).unwrap(),
                1 | 2 => {
                    let mut batch = Batch::new(&mut program);
                    batch.rule(RuleRef::plain(&[atom], &[])).unwrap();
                    if g.percent(50) {
                        batch.commit();
                    }
                }
                3 => program.set_external(atom, Released).unwrap(),
                4 | 5 => {
                    let expected = Vec::from_iter(std::mem::take(&mut changed));
                    assert_eq!(cursor == program.external_cursor(), expected.is_empty());
                    assert_eq!(program.changed_externals(&mut cursor), expected);
                }
                _ => program.set_external(atom, g.pick(&[False, True, Free])).unwrap(),
            }
            let (value, is_open) = state(&program, atom);
            assert_eq!(program.is_open_external(atom), is_open);
            if (value, is_open) != before {
                changed.insert(atom);
            }
        }
        let effective = program.externals().filter(|(atom, _)| !program.heads().contains(atom));
        assert!(program.effective_externals().eq(effective));
    }
    check(300, property as fn(u64));
}

#[test]
fn a_body_without_its_negative_weights_holds_when_it_did() {
    fn property(seed: u64) {
        let g = &mut Gen::from_size_and_seed(100, seed);
        let terms = g.list(0..=5, |g| (Atom::new(g.below(4)).is(g.percent(50)), g.signed(-4..=4)));
        let body = Body::at_least(g.signed(-6..=6), terms);
        let rewritten = body.clone().without_negative_weights().unwrap();
        assert!(rewritten.weights().unwrap().1.iter().all(|&weight| weight >= 0));
        for set in 0..16 {
            let holds = |body: &Body| {
                let (bound, weights) = body.weights().unwrap();
                let is_true = |l: Literal| (set >> l.atom().index() & 1 == 1) == l.is_positive();
                let terms = body.literals().iter().zip(weights);
                terms.filter(|term| is_true(*term.0)).map(|term| term.1).sum::<i64>() >= bound
            };
            assert_eq!(holds(&rewritten), holds(&body));
        }
    }
    check(200, property as fn(u64));
    assert!(Body::at_least(0, [(Atom::new(0), i64::MIN)]).without_negative_weights().is_err());
}
