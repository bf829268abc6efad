//! Gates for what queries ask of an encoded program: names, costs and formulas.

use super::circuit::Circuit;
use super::literal::Lit;
use super::program::Encoding;
use super::remainder::Costs;
use crate::program::{Connective, Formula, Heuristic, NameId, Program};

impl Encoding {
    /// The gate that holds when a name is shown.
    pub fn shown(&self, circuit: &mut Circuit, program: &Program, symbol: NameId) -> Lit {
        let conditions = program.symbols.conditions(symbol);
        let gates: Vec<Lit> =
            conditions.map(|c| circuit.and(c.iter().map(|&l| self.gate(l)))).collect();
        circuit.or(gates)
    }

    /// The weighted gates of each priority, highest first. One stands for all settled atoms.
    pub fn cost_terms(
        &self,
        program: &Program,
    ) -> impl Iterator<Item = impl Iterator<Item = (Lit, i64)> + Clone> + Clone {
        static ALL: Costs = Costs::ALL;
        let is_current = self.remainder.cleared_costs == program.cleared_costs;
        program.levels.iter().rev().map(move |(priority, level)| {
            let folded = if is_current { self.remainder.costs.get(priority) } else { None };
            let Costs { terms, constant } = folded.unwrap_or(&ALL);
            let terms = terms.positions(level.terms.len()).map(|at| level.terms[at]);
            terms
                .map(|(literal, weight)| (self.gate(literal), weight))
                .chain(self.theory_costs.get(priority).into_iter().flatten().copied())
                .chain([(Lit::TRUE, *constant)])
        })
    }

    /// The program's heuristic statements, but for some that can have no effect any more.
    pub fn heuristics<'a>(&self, program: &'a Program) -> impl Iterator<Item = &'a Heuristic> {
        let statements = program.heuristics();
        self.remainder.heuristics.positions(statements.len()).map(|at| &statements[at])
    }

    /// A gate that keeps the costs lexicographically at most `bound`.
    pub fn cost_at_most(&self, circuit: &mut Circuit, program: &Program, bound: &[i64]) -> Lit {
        self.costs(program).iter().zip(bound).rev().fold(
            Lit::TRUE,
            |lower_levels, (cost, &bound)| {
                let within = cost.below(circuit, bound.saturating_add(1));
                if lower_levels == Lit::TRUE {
                    return within;
                }
                let below = cost.below(circuit, bound);
                let decided = circuit.or([below, lower_levels]);
                circuit.and([within, decided])
            },
        )
    }

    pub fn formula(&self, circuit: &mut Circuit, formula: &Formula) -> Lit {
        let mut stack: Vec<Lit> = Vec::new();
        for &step in &formula.postfix {
            let top = stack.len();
            let gate = match step {
                Connective::Literal(literal) => self.gate(literal),
                Connective::Not => !circuit.and(stack.drain(top - 1..)),
                Connective::And(count) => circuit.and(stack.drain(top - count..)),
                Connective::Or(count) => circuit.or(stack.drain(top - count..)),
                Connective::Iff => {
                    let operands = [stack[top - 2], stack[top - 1], Lit::TRUE];
                    stack.truncate(top - 2);
                    circuit.parity(operands)
                }
            };
            stack.push(gate);
        }
        circuit.and(stack)
    }
}
