//! Whether a given set of atoms is an answer set, and if not, why.

use super::checker::Checker;
use super::minimality::Minimality;
use crate::encode::{Assignment, Circuit, Components, Cone, Lit};
use crate::error::Error;
use crate::limits::without_pauses;
use crate::program::{Atom, External, Literal, Program, Rule, RuleRef};
use crate::simplify::Layer;
use crate::structure::{cyclic_components, strongly_connected};
use crate::table::Table;
use crate::tuning::Tuning;

/// The result of [`Program::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stability {
    /// The set is an answer set.
    Stable,
    /// The set satisfies this rule's body but not its head.
    ViolatedRule(Rule),
    /// The set goes against one of the program's assumptions, or the value of an external.
    ViolatedAssumption(Literal),
    /// The program's edges form a cycle under the set.
    Cycle,
    /// This proper subset also satisfies the reduct.
    SmallerModel(Vec<Atom>),
}

impl Program {
    /// Whether exactly these atoms form an answer set. This takes O(2^k n) time for a small
    /// backdoor, and a SAT call for a large one.
    ///
    /// # Errors
    /// An unknown atom, or the program has integer variables.
    pub fn check(&self, atoms: &[Atom]) -> Result<Stability, Error> {
        self.require(atoms.iter().copied())?;
        if self.has_integers() {
            return Err(Error::Invalid("a set of atoms cannot be checked against integers".into()));
        }
        let mut model = vec![false; self.atoms().len()];
        atoms.iter().for_each(|atom| model[atom.index()] = true);
        let holds = |literal: Literal| model[literal.atom().index()] == literal.is_positive();

        let violated = |rule: &RuleRef<'_>| {
            !rule.choice
                && applies(*rule, holds)
                && !rule.head.iter().any(|&atom| holds(atom.into()))
        };
        if let Some(rule) = self.rules.iter().find(violated) {
            return Ok(Stability::ViolatedRule(rule.to_rule()));
        }
        let mut externals = Vec::from_iter(self.effective_externals());
        externals.retain(|external| external.1 != External::Released);
        let set = externals.iter().filter(|external| external.1 != External::Free);
        let values = set.map(|&(atom, value)| atom.is(value == External::True));
        if let Some(literal) = values.chain(self.assumptions().iter().copied()).find(|&l| !holds(l))
        {
            return Ok(Stability::ViolatedAssumption(literal));
        }
        if self.has_cycle(holds) {
            return Ok(Stability::Cycle);
        }
        let unfounded = self.unfounded_set(&model, externals.iter().map(|external| external.0));
        unfounded.iter().for_each(|atom| model[atom.index()] = false);
        Ok(match unfounded[..] {
            [] => Stability::Stable,
            _ => Stability::SmallerModel(self.atoms().filter(|atom| model[atom.index()]).collect()),
        })
    }

    fn has_cycle(&self, holds: impl Fn(Literal) -> bool) -> bool {
        let edges = self.edges.iter().filter(|edge| edge.condition.iter().all(|&l| holds(l)));
        let mut vertices: Vec<u32> = edges.clone().flat_map(|edge| [edge.from, edge.to]).collect();
        vertices.sort_unstable();
        let number = |vertex: u32| vertices.partition_point(|&other| other < vertex);
        let arcs: Vec<(usize, u32)> =
            edges.map(|e| (number(e.from), number(e.to) as u32)).collect();
        let graph = Table::grouped(vertices.len(), arcs.iter().copied());
        arcs.iter().any(|arc| arc.0 == arc.1 as usize)
            || strongly_connected(&graph).len() < graph.len()
    }

    /// Atoms of a model that its reduct can do without. None if the model is minimal.
    fn unfounded_set(&self, model: &[bool], externals: impl Iterator<Item = Atom>) -> Vec<Atom> {
        let mut layer = Layer::default();
        for _ in model {
            layer.defined_atom();
        }
        self.rules.iter().for_each(|rule| layer.add(rule));
        externals
            .for_each(|atom| layer.add(RuleRef { choice: true, ..RuleRef::plain(&[atom], &[]) }));

        // An auxiliary atom has the value of its body, which is over the program's own atoms.
        let mut values = model.to_vec();
        values.resize(layer.values.len(), false);
        let mut supported = vec![false; values.len()];
        for rule in layer.rules.iter() {
            if !applies(rule, |literal| values[literal.atom().index()] == literal.is_positive()) {
                continue;
            }
            rule.head
                .iter()
                .filter(|atom| atom.index() >= model.len())
                .for_each(|a| values[a.index()] = true);
            let mut heads = rule.head.iter().filter(|atom| values[atom.index()]);
            if let (Some(atom), None) = (heads.next(), heads.next()) {
                supported[atom.index()] = true;
            }
        }
        if let Some(atom) =
            self.atoms().find(|atom| model[atom.index()] && !supported[atom.index()])
        {
            return vec![atom];
        }

        let truth: Vec<Lit> = values.iter().map(|&value| Lit::TRUE.is(value)).collect();
        let (mut circuit, mut assignment) = (Circuit::default(), Assignment::default());
        assignment.evaluate(&circuit, &Cone::default(), |_| false);
        let mut components = Components::default();
        let cyclic = without_pauses(cyclic_components(truth.len(), &layer.rules));
        without_pauses(components.add_layer(&mut circuit, &layer, &truth, &cyclic, |_| false));
        for (id, component) in components.ids_since(0).zip(components.since(0)) {
            let mut checker = Checker::default();
            if checker.check(&component, &assignment, &Tuning::SHIPPED, &mut |_| false)
                == Minimality::NotMinimal
            {
                let lacking =
                    components.atoms(id).iter().zip(&checker.smaller).filter(|entry| !entry.1);
                return lacking
                    .map(|entry| *entry.0)
                    .filter(|a| model.get(a.index()) == Some(&true))
                    .collect();
            }
        }
        Vec::new()
    }
}

fn applies(rule: RuleRef<'_>, holds: impl Fn(Literal) -> bool) -> bool {
    rule.terms().filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>() >= rule.threshold()
}
