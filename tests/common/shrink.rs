//! Smaller versions of a failing program.

use super::spec::{RuleSpec, Spec, Statement};

/// The list without its first item, without its second, and so on.
fn omissions<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|i| [&items[..i], &items[i + 1..]].concat())
}

impl Spec {
    /// Programs that are one step simpler, the boldest steps first.
    pub fn smaller(&self) -> Vec<Spec> {
        let with = |statements| Spec { statements, hidden: self.hidden.clone(), atoms: self.atoms };
        let mut smaller: Vec<Spec> = omissions(&self.statements).map(with).collect();
        smaller.extend((0..self.atoms).rev().filter_map(|atom| self.without_unused(atom)));
        if !self.hidden.is_empty() {
            smaller.push(Spec { hidden: Default::default(), ..self.clone() });
        }
        for (i, statement) in self.statements.iter().enumerate() {
            for simpler in statement.smaller() {
                let mut statements = self.statements.clone();
                statements[i] = simpler;
                smaller.push(with(statements));
            }
        }
        smaller
    }

    /// Removes an atom that occurs nowhere, unless it is the only one.
    fn without_unused(&self, atom: usize) -> Option<Spec> {
        let (mut spec, mut occurs) = (self.clone(), false);
        let renumbered = |other: usize| other - usize::from(other > atom);
        for statement in &mut spec.statements {
            statement.visit_atoms(|other| {
                occurs |= *other == atom;
                *other = renumbered(*other);
            });
        }
        spec.atoms -= 1;
        spec.hidden = self.hidden.iter().filter(|&&a| a != atom).map(|&a| renumbered(a)).collect();
        (!occurs && spec.atoms > 0).then_some(spec)
    }
}

impl Statement {
    /// Statements that are one step simpler.
    pub fn smaller(&self) -> Vec<Statement> {
        match self {
            Statement::Rule(rule) => rule.smaller().into_iter().map(Statement::Rule).collect(),
            Statement::Minimize(priority, terms) => {
                let halved: Vec<_> =
                    terms.iter().map(|&(l, weight)| (l, weight - weight / 2)).collect();
                let lighter = (halved != *terms).then_some(halved);
                omissions(terms).chain(lighter).map(|t| Statement::Minimize(*priority, t)).collect()
            }
            Statement::Output(name, list) => {
                omissions(list).map(|list| Statement::Output(name.clone(), list)).collect()
            }
            Statement::Project(atoms) => omissions(atoms).map(Statement::Project).collect(),
            Statement::External(..) => Vec::new(),
            Statement::Assume(list) => omissions(list).map(Statement::Assume).collect(),
            Statement::Edge(from, to, list) => {
                omissions(list).map(|list| Statement::Edge(*from, *to, list)).collect()
            }
        }
    }
}

impl RuleSpec {
    fn smaller(&self) -> Vec<RuleSpec> {
        let heads = omissions(&self.head).map(|head| RuleSpec { head, ..self.clone() });
        let bodies = omissions(&self.body).map(|body| RuleSpec { body, ..self.clone() });
        let mut smaller: Vec<RuleSpec> = heads.chain(bodies).collect();
        if let Some(bound) = self.bound {
            let body = self.body.iter().map(|term| (term.0, 1)).collect();
            smaller.push(RuleSpec { body, bound: None, ..self.clone() });
            let body = self.body.iter().map(|&(l, weight)| (l, weight - weight / 2)).collect();
            let halved = RuleSpec { body, bound: Some(bound - bound / 2), ..self.clone() };
            smaller.extend((halved != *self).then_some(halved));
        }
        smaller
    }
}
