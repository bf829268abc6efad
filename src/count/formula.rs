//! A program as the counter sees it: constraints of three kinds over the nodes of its circuit.
//!
//! Every gate is a function of the inputs, so the models are the answer sets, one for one. An atom
//! on a positive cycle has a second variable, its *derivation*, which is true once the atom is
//! derived and is never decided. A vertex of the edge statements has such a variable too.

use crate::encode::{ByNode, Circuit, Component, ComponentId, Encoding, Gate, Lit, Node, Sum};
use crate::index::{Key, index_type, keys};
use crate::limits::Pace;
use crate::table::Table;
use hashbrown::HashSet;
use index_vec::IndexVec;
use std::ops::Range;

index_type!(
    /// A constraint of a formula.
    pub(super) struct ConstraintId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The result holds exactly when the terms reach the bound. So this is a gate, or with a true
    /// result a clause.
    Sum,
    /// The result is a derivation, which holds once the terms reach the bound. An edge is a rule
    /// from one vertex to the next.
    Rule,
    /// The terms are what a minimality check reads. The bound is the number of its component.
    HeadCycle,
}

#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub kind: Kind,
    pub result: Lit,
    pub bound: i64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    pub lit: Lit,
    pub weight: i64,
}

/// A variable's place in a constraint. That of the result has no weight.
#[derive(Clone, Copy, Default)]
pub(super) struct Occurrence {
    pub constraint: ConstraintId,
    pub term: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// An input, or a gate that has no single constraint as its definition.
    Plain,
    /// The result of this sum.
    Gate(ConstraintId),
    /// The derivation of the atom with this gate.
    Derivation(Lit),
    Vertex,
    /// A node without a truth value.
    Unused,
}

impl Role {
    /// Whether the search may decide such a variable.
    #[inline]
    pub fn is_decidable(self) -> bool {
        matches!(self, Role::Plain | Role::Gate(_))
    }
}

#[derive(Default)]
pub(super) struct Formula {
    pub constraints: IndexVec<ConstraintId, Constraint>,
    /// Those of a sum are heaviest first.
    pub terms: Table<Term, ConstraintId>,
    pub occurrences: Table<Occurrence, Node>,
    pub roles: ByNode<Role>,
    /// The [clauses](support_clauses) that are left out. They still show what belongs together.
    pub supports: Table<Lit>,
    /// The variables from this one on are derivations and vertices.
    pub first_derivation: Node,
    /// The first rule of each positive loop, and that of the edges.
    loop_starts: Vec<ConstraintId>,
}

impl Formula {
    /// The formula of an encoded program. Its derivations become further inputs of the circuit.
    pub async fn new(circuit: &mut Circuit, encoding: &Encoding) -> Formula {
        let (mut formula, mut pace) = (Formula::default(), Pace::default());
        let supports = support_clauses(circuit, encoding, &mut pace).await;
        for node in circuit.nodes_since(0) {
            formula.add_gate(circuit, node);
            pace.step(1 + circuit.gate(node).1.len()).await;
        }
        for clause in circuit.clauses.rows() {
            if supports.contains(clause) {
                formula.supports.push(clause.iter().copied());
            } else {
                formula.add_clause(clause.iter().copied());
            }
            pace.step(1 + clause.len()).await;
        }
        formula.first_derivation = formula.roles.next_idx();
        for id in encoding.components.ids_since(0) {
            let component = encoding.components.get(id);
            if component.k == 0 {
                formula.add_loop(circuit, &component, &mut pace).await;
            } else {
                formula.add_head_cycle(id, &component);
                pace.step(component.size()).await;
            }
        }
        formula.add_edges(circuit, encoding, &mut pace).await;
        let occurrences = |ids: Range<usize>| keys(ids).flat_map(|id| formula.occurrences_in(id));
        let (variables, constraints) = (formula.roles.len(), formula.constraints.len());
        formula.occurrences = Table::grouped_pausing(variables, constraints, occurrences).await;
        formula
    }

    fn occurrences_in(&self, constraint: ConstraintId) -> impl Iterator<Item = (Node, Occurrence)> {
        let result = Term { lit: self.constraints[constraint].result, weight: 0 };
        let terms = self.terms[constraint].iter().copied().chain([result]);
        let open = terms.filter(|term| term.weight > 0 || term.lit != Lit::TRUE);
        open.map(move |term| (term.lit.node(), Occurrence { constraint, term }))
    }

    /// The variables of a constraint's terms, and then that of its result.
    #[inline]
    pub fn variables(&self, constraint: ConstraintId) -> impl Iterator<Item = Node> {
        let terms = self.terms[constraint].iter().map(|term| term.lit.node());
        terms.chain([self.constraints[constraint].result.node()])
    }

    #[inline]
    pub fn is_derivation(&self, variable: Node) -> bool {
        variable >= self.first_derivation
    }

    /// For a rule, the number of its loop. The edges count as one.
    pub fn loop_of(&self, constraint: ConstraintId) -> Option<usize> {
        let is_rule = self.constraints[constraint].kind == Kind::Rule;
        is_rule.then(|| self.loop_starts.partition_point(|&start| start <= constraint))
    }

    fn add(
        &mut self,
        constraint: Constraint,
        terms: impl IntoIterator<Item = (Lit, i64)>,
    ) -> ConstraintId {
        self.terms.push(terms.into_iter().map(|(lit, weight)| Term { lit, weight }));
        self.constraints.push(constraint)
    }

    fn add_clause(&mut self, literals: impl Iterator<Item = Lit>) {
        let clause = Constraint { kind: Kind::Sum, result: Lit::TRUE, bound: 1 };
        self.add(clause, literals.map(|lit| (lit, 1)));
    }

    fn add_gate(&mut self, circuit: &Circuit, node: Node) {
        let result = Lit::of_node(node);
        let sum = |bound| Constraint { kind: Kind::Sum, result, bound };
        let role = match circuit.gate(node) {
            _ if result == Lit::TRUE => Role::Plain,
            (Gate::Input | Gate::Order | Gate::Limit, _) => Role::Plain,
            (Gate::Terms, _) => Role::Unused,
            (Gate::And, operands) => {
                let terms = operands.iter().map(|&lit| (lit, 1));
                Role::Gate(self.add(sum(operands.len() as i64), terms))
            }
            (Gate::Threshold | Gate::CostBound, _) => {
                let (terms, bound) = circuit.threshold_of(node);
                Role::Gate(self.add(sum(bound), circuit.terms_of(terms)))
            }
            (Gate::Branch | Gate::Majority | Gate::Parity, _) => {
                for lit in [result, !result] {
                    circuit.define(lit, |clause| self.add_clause(clause.chain([!lit])));
                }
                Role::Plain
            }
        };
        self.roles.push(role);
    }

    fn add_variable(&mut self, circuit: &mut Circuit, role: Role) -> Lit {
        self.roles.push(role);
        circuit.input()
    }

    /// Adds a component without head cycles, whose true atoms must all be derived.
    async fn add_loop(&mut self, circuit: &mut Circuit, cyclic: &Component<'_>, pace: &mut Pace) {
        let mut derivations = cyclic.by_atom(Lit::TRUE);
        for (atom, &truth) in cyclic.truth.iter_enumerated() {
            derivations[atom] = self.add_variable(circuit, Role::Derivation(truth));
            self.add_clause([!derivations[atom], truth].into_iter());
        }
        self.loop_starts.push(self.constraints.next_idx());
        let mut body = Vec::new();
        for rule in cyclic.rules() {
            let (&[head], premises) = (&cyclic.heads[rule], &cyclic.premises[rule]) else {
                unreachable!("without a backdoor, a rule has one head atom in the component")
            };
            let rule_with =
                |bound| Constraint { kind: Kind::Rule, result: derivations[head], bound };
            body.clear();
            body.extend(premises.iter().map(|&atom| derivations[atom]));
            if let Some(weights) = cyclic.weights(rule) {
                let Sum { terms, constant } = weights.sum(&body);
                self.add(rule_with(weights.bound - constant), terms);
            } else {
                // With the premises' own gates, one open term is left only when the body is true.
                body.extend(premises.iter().map(|&atom| cyclic.truth[atom]));
                body.extend(&cyclic.conditions[rule]);
                body.retain(|&lit| lit != Lit::TRUE);
                body.sort_unstable();
                body.dedup();
                self.add(rule_with(body.len() as i64), body.iter().map(|&lit| (lit, 1)));
            }
            pace.step(1 + body.len()).await;
        }
    }

    fn add_head_cycle(&mut self, id: ComponentId, component: &Component<'_>) {
        let mut variables: Vec<Node> = component.gates().map(Lit::node).collect();
        variables.sort_unstable();
        variables.dedup();
        let check =
            Constraint { kind: Kind::HeadCycle, result: Lit::TRUE, bound: id.position() as i64 };
        self.add(check, variables.into_iter().map(|variable| (Lit::of_node(variable), 1)));
    }

    async fn add_edges(&mut self, circuit: &mut Circuit, encoding: &Encoding, pace: &mut Pace) {
        let first = self.roles.len();
        let vertices = encoding.edges.iter().map(|edge| edge.from.max(edge.to) + 1).max();
        for _ in 0..vertices.unwrap_or(0) {
            self.add_variable(circuit, Role::Vertex);
        }
        let vertex = |number: u32| Lit::of_node(Node::from_position(first + number as usize));
        self.loop_starts.push(self.constraints.next_idx());
        for edge in &encoding.edges {
            let rule = Constraint { kind: Kind::Rule, result: vertex(edge.to), bound: 2 };
            self.add(rule, [(edge.condition, 1), (vertex(edge.from), 1)]);
            pace.step(3).await;
        }
    }
}

/// The clauses by which a true atom on a loop without head cycles needs a true body. Its derivation
/// says more, and whether they are satisfied would tell apart components that are alike.
async fn support_clauses(
    circuit: &mut Circuit,
    encoding: &Encoding,
    pace: &mut Pace,
) -> HashSet<Vec<Lit>> {
    let mut clauses = HashSet::new();
    for component in encoding.components.since(0).filter(|component| component.k == 0) {
        for atom in component.atoms() {
            let bodies = component.deriving[atom].iter().map(|&rule| component.body(circuit, rule));
            let mut clause = Vec::from_iter(bodies.chain([!component.truth[atom]]));
            pace.step(clause.len()).await;
            clause.retain(|&lit| lit != Lit::FALSE);
            clause.sort_unstable();
            clause.dedup();
            clauses.insert(clause);
        }
    }
    clauses
}
