//! Splits layers into their cyclic components, and stores them all in a few flat arrays.

use super::circuit::Circuit;
use super::completion::{MAX_REPEATED_HEAD, OtherHeads};
use super::component::{ByAtom, Component, LocalAtom, LocalRule};
use super::literal::Lit;
use crate::index::{Key, index_type, keys};
use crate::limits::Pace;
use crate::program::{Atom, Literal};
use crate::simplify::Layer;
use crate::structure::greedy_cover;
use crate::table::Table;
use hashbrown::HashMap;
use index_vec::{IndexSlice, IndexVec};
use std::ops::Range;

index_type!(
    /// A component, numbered in the order in which they were added.
    pub(crate) struct ComponentId
);

/// Where an atom on a cycle is, in the layer that is being added.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    component: u32,
    atom: LocalAtom,
}

/// Where a component's atoms and rules are.
struct Span {
    atoms: Range<u32>,
    rules: Range<u32>,
    k: u32,
    saturation_atom: Option<LocalAtom>,
}

/// The fields are those of [`Component`], for one after the other.
#[derive(Default)]
pub(crate) struct Components {
    spans: IndexVec<ComponentId, Span>,
    /// Each atom in its layer.
    atoms: Vec<Atom>,
    truth: Vec<Lit>,
    heads: Table<LocalAtom>,
    premises: Table<LocalAtom>,
    conditions: Table<Lit>,
    sums: Table<i64>,
    outside_terms: Table<(Lit, i64)>,
    deriving: Table<LocalRule>,
    using: Table<(LocalRule, u32)>,
    in_backdoor: Vec<bool>,
}

impl Components {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn get(&self, id: ComponentId) -> Component<'_> {
        let span = &self.spans[id];
        let (atoms, rules) = (|| widen(&span.atoms), || widen(&span.rules));
        Component {
            truth: IndexSlice::new(&self.truth[atoms()]),
            heads: self.heads.part(rules()),
            premises: self.premises.part(rules()),
            conditions: self.conditions.part(rules()),
            sums: Some(self.sums.part(rules())).filter(|sums| !sums.items().is_empty()),
            outside_terms: self.outside_terms.part(rules()),
            deriving: self.deriving.part(atoms()),
            using: self.using.part(atoms()),
            in_backdoor: IndexSlice::new(&self.in_backdoor[atoms()]),
            k: span.k as usize,
            saturation_atom: span.saturation_atom,
        }
    }

    /// The components after the first `count`.
    #[inline]
    pub fn ids_since(&self, count: usize) -> impl Iterator<Item = ComponentId> + Clone + use<> {
        keys(count..self.len())
    }

    pub fn since(&self, count: usize) -> impl Iterator<Item = Component<'_>> + Clone {
        self.ids_since(count).map(|id| self.get(id))
    }

    /// What the atoms of a component are in its layer.
    pub fn atoms(&self, id: ComponentId) -> &[Atom] {
        &self.atoms[widen(&self.spans[id].atoms)]
    }

    /// Adds the `cyclic` components of a layer. Their backdoors hold the atoms that are `given`.
    pub async fn add_layer(
        &mut self,
        circuit: &mut Circuit,
        layer: &Layer,
        truth: &[Lit],
        cyclic: &Table<u32>,
        given: impl Fn(Atom) -> bool,
    ) {
        if cyclic.len() == 0 {
            return;
        }
        let mut places: Vec<Option<Place>> = vec![None; truth.len()];
        for (members, index) in cyclic.rows().zip(0..) {
            for (&atom, at) in members.iter().zip(keys(0..members.len())) {
                places[atom as usize] = Some(Place { component: index, atom: at });
            }
        }
        let mut source = Source { layer, truth, places, wide: HashMap::new() };
        let rules = source.rules_by_component(circuit, cyclic.len()).await;
        let mut pace = Pace::default();
        for index in 0..cyclic.len() as u32 {
            let members = &cyclic[index as usize];
            let (first_atom, first_rule) = (self.atoms.len() as u32, self.heads.len() as u32);
            self.atoms.extend(members.iter().map(|&atom| Atom::new(atom as usize)));
            self.truth.extend(members.iter().map(|&atom| truth[atom as usize]));
            for &rule in &rules[index] {
                self.add_rule(circuit, &source, index, rule);
                pace.step(4 + layer.rules.get(rule as usize).body.len()).await;
            }
            let atoms = first_atom..self.atoms.len() as u32;
            let rules = first_rule..self.heads.len() as u32;
            self.index_rules(atoms.len(), widen(&rules)).await;
            self.finish(atoms, rules, &given);
        }
    }

    /// Adds a rule of the layer, as component `index` sees it.
    fn add_rule(&mut self, circuit: &mut Circuit, source: &Source<'_>, index: u32, number: u32) {
        let rule = source.layer.rules.get(number as usize);
        let inside = |literal: Literal| {
            let place = source.places[literal.atom().index()]?;
            (literal.is_positive() && place.component == index).then_some(place.atom)
        };
        let gate = |l: Literal| source.truth[l.atom().index()].is(l.is_positive());
        let outside = rule.terms().filter(|term| inside(term.0).is_none());
        let outside = outside.map(|(literal, weight)| (gate(literal), weight));
        let (plain, weighted) =
            if rule.bound.is_some() { (None, Some(outside)) } else { (Some(outside), None) };
        let plain = plain.into_iter().flatten().map(|term| term.0);
        // A choice rule only asks for its atom if the candidate has it.
        let chosen = rule.choice.then(|| gate(rule.head[0].into()));
        let is_narrow = (2..=MAX_REPEATED_HEAD).contains(&rule.head.len());
        let narrow = is_narrow.then(|| source.head(circuit, rule.head));
        let (rows, head) = (self.heads.len(), narrow.as_ref().or_else(|| source.wide.get(&number)));
        let conditions = chosen.into_iter().chain(plain);
        let is_open = |lit: &Lit| *lit != Lit::TRUE;
        if let Some(Head { places, others }) = head {
            let group = group(places, index);
            self.heads.push(places[group.clone()].iter().flatten().map(|place| place.atom));
            self.conditions.push(others.false_outside(group).chain(conditions).filter(is_open));
        } else {
            self.heads.push(inside(rule.head[0].into()));
            self.conditions.push(conditions.filter(is_open));
        }
        if self.conditions[rows].contains(&Lit::FALSE) {
            self.heads.truncate(rows);
            return self.conditions.truncate(rows);
        }
        self.premises.push(rule.body.iter().filter_map(|&literal| inside(literal)));
        let inside = rule.terms().filter(|term| inside(term.0).is_some()).map(|term| term.1);
        let sum = rule.bound.map(|bound| [bound].into_iter().chain(inside));
        self.sums.push(sum.into_iter().flatten());
        self.outside_terms.push(weighted.into_iter().flatten());
        debug_assert!(rule.bound.is_none() || self.heads[rows].len() == 1);
        debug_assert!(rule.bound.is_none() || self.conditions[rows].is_empty());
    }

    /// Lists the rules of the last component by their heads and premises.
    async fn index_rules(&mut self, atoms: usize, rules: Range<usize>) {
        let (heads, premises) = (self.heads.part(rules.clone()), self.premises.part(rules.clone()));
        let derivations = |numbers| {
            let rules = keys::<LocalRule>(numbers);
            rules.flat_map(|rule| heads.row(rule).iter().map(move |&atom| (atom, rule)))
        };
        let uses = |numbers| {
            keys::<LocalRule>(numbers).flat_map(|rule| {
                premises.row(rule).iter().zip(0..).map(move |(&atom, at)| (atom, (rule, at)))
            })
        };
        self.deriving.append_grouped_pausing(atoms, rules.len(), derivations).await;
        self.using.append_grouped_pausing(atoms, rules.len(), uses).await;
    }

    /// Finds the backdoor of the last component.
    fn finish(&mut self, atoms: Range<u32>, rules: Range<u32>, given: impl Fn(Atom) -> bool) {
        let heads = self.heads.part::<LocalRule>(widen(&rules));
        if heads.rows().all(|heads| heads.len() <= 1) {
            self.in_backdoor.resize(atoms.end as usize, false);
            self.spans.push(Span { atoms, rules, k: 0, saturation_atom: None });
            return;
        }
        let members = &self.atoms[widen(&atoms)];
        let given = |atom: LocalAtom| given(members[atom.position()]);
        let backdoor = greedy_cover(heads, self.deriving.part(widen(&atoms)), given);
        let k = backdoor.iter().filter(|&&inside| inside).count() as u32;
        debug_assert!(heads.rows().all(|row| row.iter().filter(|&&a| !backdoor[a]).count() <= 1));
        self.in_backdoor.extend(backdoor);
        let last = self.spans.push(Span { atoms, rules, k, saturation_atom: None });
        self.spans[last].saturation_atom = find_saturation_atom(&self.get(last));
    }
}

/// A layer that is being split.
struct Source<'a> {
    layer: &'a Layer,
    truth: &'a [Lit],
    places: Vec<Option<Place>>,
    /// The wide heads on cycles by the number of their rule. Many components may share one.
    wide: HashMap<u32, Head>,
}

/// A disjunctive head, sorted by place.
struct Head {
    places: Vec<Option<Place>>,
    others: OtherHeads,
}

impl Source<'_> {
    fn head(&self, circuit: &mut Circuit, atoms: &[Atom]) -> Head {
        let entry = |atom: &Atom| (self.places[atom.index()], self.truth[atom.index()]);
        let mut entries: Vec<_> = atoms.iter().map(entry).collect();
        entries.sort_unstable();
        let (places, gates) = entries.into_iter().unzip();
        Head { places, others: OtherHeads::new(circuit, gates) }
    }

    /// The rules with a head atom in each component. This also sorts the wide heads.
    async fn rules_by_component(&mut self, circuit: &mut Circuit, count: usize) -> Table<u32, u32> {
        let mut entries: Vec<(u32, u32)> = Vec::new();
        let mut pace = Pace::default();
        for (rule, number) in self.layer.rules.iter().zip(0..) {
            pace.step(1).await;
            let places = rule.head.iter().filter_map(|atom| self.places[atom.index()]);
            let first = entries.len();
            entries.extend(places.map(|place| (place.component, number)));
            entries[first..].sort_unstable();
            if rule.head.len() > MAX_REPEATED_HEAD && entries.len() > first {
                self.wide.insert(number, self.head(circuit, rule.head));
            }
        }
        entries.dedup();
        Table::grouped_pausing(count, entries.len(), |range| entries[range].iter().copied()).await
    }
}

/// The positions of a component's atoms among sorted places.
fn group(places: &[Option<Place>], index: u32) -> Range<usize> {
    let start =
        |index| places.partition_point(|place| place.is_none_or(|place| place.component < index));
    start(index)..start(index + 1)
}

#[inline]
fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

fn find_saturation_atom(component: &Component<'_>) -> Option<LocalAtom> {
    let mut is_guessed = component.by_atom(false);
    let disjunctions = component.heads.rows().filter(|heads| heads.len() > 1);
    disjunctions.flatten().for_each(|&atom| is_guessed[atom] = true);
    let mut yields: ByAtom<u32> = component.by_atom(0);
    for rule in component.rules() {
        if let (&[head], &[premise]) = (&component.heads[rule], &component.premises[rule]) {
            yields[premise] += u32::from(is_guessed[head]);
        }
    }
    component.atoms().filter(|&atom| yields[atom] > 0).max_by_key(|&atom| yields[atom])
}
