//! The meaning of a program, straight from the definition and with none of the library's code.
//!
//! M is an answer set if it satisfies every rule and no proper subset satisfies the reduct. In the
//! reduct M fixes the negative literals, and a choice rule acts as one rule per head atom in M.
//! Assumptions and edges then filter the answer sets.

use super::spec::{Lit, Model, RuleSpec, Spec, Statement, pos};
use lazyasp::External;
use std::collections::{BTreeMap, BTreeSet};

impl RuleSpec {
    /// Whether the body of the reduct under `model` holds in `subset`.
    pub fn fires(&self, model: impl Fn(usize) -> bool, subset: impl Fn(usize) -> bool) -> bool {
        let holds = |l: Lit| if l.positive { subset(l.atom) } else { !model(l.atom) };
        match self.bound {
            None => self.body.iter().all(|term| holds(term.0)),
            Some(bound) => {
                self.body.iter().filter(|t| holds(t.0)).map(|t| t.1).sum::<i64>() >= bound
            }
        }
    }

    /// Whether `subset` satisfies the reduct of this rule under `model`.
    fn reduct_holds(&self, model: impl Fn(usize) -> bool, subset: impl Fn(usize) -> bool) -> bool {
        let head_holds = if self.choice {
            self.head.iter().all(|&atom| subset(atom) || !model(atom))
        } else {
            self.head.iter().any(|&atom| subset(atom))
        };
        head_holds || !self.fires(model, subset)
    }
}

fn members(mask: u32) -> Model {
    (0..32).filter(|atom| mask >> atom & 1 == 1).collect()
}

fn proper_subsets(mask: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(mask), move |set| Some(set.checked_sub(1)? & mask)).skip(1)
}

fn satisfies_reduct(rules: &[RuleSpec], model: u32, subset: u32) -> bool {
    rules.iter().all(|rule| rule.reduct_holds(|a| model >> a & 1 == 1, |a| subset >> a & 1 == 1))
}

fn all_hold(literals: &[Lit], model: &Model) -> bool {
    literals.iter().all(|literal| literal.holds(model))
}

impl Spec {
    /// All answer sets, in ascending order. It tries all subsets, so stay below some 16 atoms.
    pub fn answer_sets(&self) -> Vec<Model> {
        let rules = self.rules_with_externals();
        let is_minimal = |&m: &u32| !proper_subsets(m).any(|n| satisfies_reduct(&rules, m, n));
        let stable = self.model_masks(&rules).filter(is_minimal).map(members);
        let mut found: Vec<Model> = stable.filter(|model| self.passes_filters(model)).collect();
        found.sort();
        found
    }

    /// The models of the rules in which each true atom is chosen, or is the only true head atom
    /// of a rule whose body holds. These are the candidates that the completion allows.
    pub fn supported_models(&self) -> Vec<Model> {
        let rules = self.rules_with_externals();
        let supports = |rule: &RuleSpec, atom: usize, model: &Model| {
            let holds = |a: usize| model.contains(&a);
            let alone = rule.choice || rule.head.iter().all(|&a| a == atom || !holds(a));
            rule.head.contains(&atom) && alone && rule.fires(holds, holds)
        };
        let supported = |m: &Model| m.iter().all(|&a| rules.iter().any(|r| supports(r, a, m)));
        self.model_masks(&rules).map(members).filter(supported).collect()
    }

    fn model_masks(&self, rules: &[RuleSpec]) -> impl Iterator<Item = u32> {
        assert!(self.atoms <= 24, "too many atoms for brute force");
        (0..1 << self.atoms).filter(|&mask| satisfies_reduct(rules, mask, mask))
    }

    /// Whether a set satisfies the rules, at any size of program.
    pub fn is_model(&self, model: &Model) -> bool {
        self.satisfies_reduct(model, model)
    }

    /// Whether `subset` satisfies the reduct under `model`, at any size of program.
    pub fn satisfies_reduct(&self, model: &Model, subset: &Model) -> bool {
        let holds = |r: &RuleSpec| r.reduct_holds(|a| model.contains(&a), |a| subset.contains(&a));
        self.rules_with_externals().iter().all(holds)
    }

    /// The rules, with a choice for each free external and a fact for each true one.
    pub fn rules_with_externals(&self) -> Vec<RuleSpec> {
        let inputs = self.open_externals().into_iter().filter_map(|(atom, value)| match value {
            External::Free => Some(RuleSpec::choice(&[atom], &[])),
            External::True => Some(RuleSpec::new(&[atom], &[])),
            _ => None,
        });
        self.rules().cloned().chain(inputs).collect()
    }

    /// The latest values of the externals that were never released and are in no head.
    pub fn open_externals(&self) -> BTreeMap<usize, External> {
        let mut values = BTreeMap::new();
        for statement in &self.statements {
            if let Statement::External(atom, value) = statement
                && values.get(atom) != Some(&External::Released)
            {
                values.insert(*atom, *value);
            }
        }
        let is_defined = |atom| self.rules().any(|rule| rule.head.contains(&atom));
        values.retain(|&atom, value| *value != External::Released && !is_defined(atom));
        values
    }

    pub fn assumptions(&self) -> Vec<Lit> {
        let latest = self.statements.iter().rev().find_map(|statement| match statement {
            Statement::Assume(literals) => Some(literals.clone()),
            _ => None,
        });
        latest.unwrap_or_default()
    }

    /// Whether the assumptions hold and the edges have no cycle.
    pub fn passes_filters(&self, model: &Model) -> bool {
        let present = self.statements.iter().filter_map(|statement| match statement {
            Statement::Edge(from, to, condition) if all_hold(condition, model) => {
                Some((*from, *to))
            }
            _ => None,
        });
        all_hold(&self.assumptions(), model) && is_acyclic(present.collect())
    }

    /// Each output's name and condition, the atoms' own names included.
    fn outputs(&self) -> impl Iterator<Item = (String, Vec<Lit>)> {
        let named = (0..self.atoms).filter(|atom| !self.hidden.contains(atom));
        let listed = self.statements.iter().filter_map(|statement| match statement {
            Statement::Output(name, condition) => Some((name.clone(), condition.clone())),
            _ => None,
        });
        named.map(|atom| (format!("a{atom}"), vec![pos(atom)])).chain(listed)
    }

    /// Every name that can be shown.
    pub fn names(&self) -> BTreeSet<String> {
        self.outputs().map(|output| output.0).collect()
    }

    pub fn shown(&self, model: &Model) -> BTreeSet<String> {
        self.outputs().filter(|output| all_hold(&output.1, model)).map(|output| output.0).collect()
    }

    /// The cost at each priority, highest first.
    pub fn cost(&self, model: &Model) -> Vec<i64> {
        let mut levels = BTreeMap::new();
        for statement in &self.statements {
            if let Statement::Minimize(priority, terms) = statement {
                let paid = terms.iter().filter(|term| term.0.holds(model)).map(|term| term.1);
                *levels.entry(priority).or_insert(0) += paid.sum::<i64>();
            }
        }
        levels.into_values().rev().collect()
    }

    /// For each atom, those that it depends on positively in one or more steps.
    pub fn dependencies(&self) -> Vec<BTreeSet<usize>> {
        let mut direct = vec![Vec::new(); self.atoms];
        for rule in self.rules() {
            for &head in &rule.head {
                direct[head].extend(rule.body.iter().filter(|t| t.0.positive).map(|t| t.0.atom));
            }
        }
        let reach = |start: &Vec<usize>| {
            let (mut seen, mut open) = (BTreeSet::new(), start.clone());
            while let Some(atom) = open.pop() {
                if seen.insert(atom) {
                    open.extend(&direct[atom]);
                }
            }
            seen
        };
        direct.iter().map(reach).collect()
    }

    /// Whether two atoms of one disjunction depend positively on each other.
    pub fn has_head_cycle(&self) -> bool {
        let reach = self.dependencies();
        let cyclic = |a: usize, b: usize| a != b && reach[a].contains(&b) && reach[b].contains(&a);
        let mut heads = self.rules().filter(|rule| !rule.choice).map(|rule| &rule.head);
        heads.any(|head| head.iter().any(|&a| head.iter().any(|&b| cyclic(a, b))))
    }
}

/// Drops edges that lead to a dead end until none is left, or only cycles and ways into them.
fn is_acyclic(mut edges: Vec<(u32, u32)>) -> bool {
    loop {
        let sources: BTreeSet<u32> = edges.iter().map(|edge| edge.0).collect();
        let before = edges.len();
        edges.retain(|edge| sources.contains(&edge.1));
        if edges.len() == before {
            return edges.is_empty();
        }
    }
}
