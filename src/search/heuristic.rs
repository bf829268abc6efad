//! Domain heuristics: what callers ask for, and the same in terms of gates.

use crate::encode::{Circuit, Encoding, Lit};
use crate::limits::without_pauses;
use crate::program::{Atom, Literal, Modifier, Program, Score, Statement};
use crate::structure::cyclic_components;
use hashbrown::HashMap;

/// A kind of atom that a [`Domain`] gives a default to, and the level that goes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// Every atom: level 1.
    All,
    /// Atoms on positive cycles: level 1.
    Cycles,
    /// Atoms of components with head cycles: level 2.
    HeadCycles,
    /// Atoms in disjunctions: level 3.
    Disjunctions,
    /// The literals that cost: level 15 at the highest priority, and down to 4.
    Costs,
    /// Shown names: level 16.
    Shown,
}

/// Makes a solver follow the program's [heuristic statements](crate::Heuristic).
///
/// Among the atoms with a sign and an unconditional level above 0, the first answer set of a call
/// is then the best: from the highest level down, each has its sign if the ones before allow that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Domain {
    /// What the picked atoms get if they have no statement. A [sign](Modifier::Sign) is positive.
    pub default: Option<Modifier>,
    /// Makes that sign negative.
    pub negative: bool,
    /// Which atoms get the default. None means all.
    pub picks: Vec<Pick>,
}

impl Domain {
    /// The statements, and a default for the picked atoms that have none.
    pub fn with_default(default: Modifier, picks: impl IntoIterator<Item = Pick>) -> Domain {
        Domain { default: Some(default), negative: false, picks: picks.into_iter().collect() }
    }
}

/// The statements that count, on gates.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct DomainHeuristic {
    /// The gate of each subject.
    pub subjects: Vec<Lit>,
    pub statements: Vec<Statement<Lit>>,
}

impl DomainHeuristic {
    /// Unless it is to be whole, it leaves out the settled atoms of a compacted encoding.
    pub fn new(
        program: &Program,
        domain: &Domain,
        circuit: &mut Circuit,
        encoding: &Encoding,
        is_whole: bool,
    ) -> DomainHeuristic {
        let is_whole = is_whole || !encoding.is_compacted();
        let statements: Vec<_> = if is_whole {
            program.heuristics().iter().collect()
        } else {
            encoding.heuristics(program).collect()
        };
        let (mut heuristic, mut subjects) = (DomainHeuristic::default(), HashMap::new());
        for statement in statements {
            let gate = encoding.gate(statement.atom.into());
            let subject =
                *subjects.entry(statement.atom).or_insert_with(|| heuristic.add_subject(gate));
            let condition = circuit.and(statement.condition.iter().map(|&l| encoding.gate(l)));
            let (modifier, value, priority) =
                (statement.modifier, statement.value, statement.priority);
            if condition != Lit::FALSE {
                heuristic.statements.push(Statement {
                    subject,
                    modifier,
                    value,
                    priority,
                    condition,
                });
            }
        }
        let Some(modifier) = domain.default else { return heuristic };
        let mut add = |gate: Lit, level: i32| {
            if !is_whole && gate.constant().is_some() {
                return;
            }
            let value = if modifier == Modifier::Sign && domain.negative { -1 } else { level };
            let subject = heuristic.add_subject(gate);
            heuristic.statements.push(Statement {
                subject,
                modifier,
                value,
                priority: 0,
                condition: Lit::TRUE,
            });
        };
        let is_free = |literal: &Literal| !subjects.contains_key(&literal.atom());
        for &pick in if domain.picks.is_empty() { &[Pick::All] } else { &domain.picks[..] } {
            let literals = match pick {
                Pick::All if !is_whole => encoding.live_atoms().map(on_level(1)).collect(),
                _ => picked(program, pick),
            };
            for Picked { literal, level } in literals.into_iter().filter(|p| is_free(&p.literal)) {
                add(encoding.gate(literal), level);
            }
            if pick != Pick::Shown {
                continue;
            }
            for name in program.symbols.shown() {
                if program.symbols.conditions(name).all(|c| c.len() != 1 || is_free(&c[0])) {
                    add(encoding.shown(circuit, program, name), 16);
                }
            }
        }
        heuristic
    }

    fn add_subject(&mut self, gate: Lit) -> u32 {
        self.subjects.push(gate);
        self.subjects.len() as u32 - 1
    }

    /// The score of each subject, if the conditions that `hold` are true.
    pub fn scores(&self, holds: impl Fn(Lit) -> bool) -> Vec<Score> {
        let mut scores = vec![Score::default(); self.subjects.len()];
        // The search too meets the statements without a condition first.
        for is_conditional in [false, true] {
            let statements = self.statements.iter();
            for statement in statements.filter(|s| (s.condition != Lit::TRUE) == is_conditional) {
                if !is_conditional || holds(statement.condition) {
                    scores[statement.subject as usize].apply(statement);
                }
            }
        }
        scores
    }

    /// The conditions that are not constant.
    pub fn conditions(&self) -> impl Iterator<Item = Lit> {
        self.statements
            .iter()
            .map(|statement| statement.condition)
            .filter(|&gate| gate != Lit::TRUE)
    }
}

struct Picked {
    literal: Literal,
    level: i32,
}

fn on_level(level: i32) -> impl Fn(Atom) -> Picked {
    move |atom| Picked { literal: atom.into(), level }
}

/// The literals of a pick. Shown names are no literals, and are left out.
fn picked(program: &Program, pick: Pick) -> Vec<Picked> {
    let disjunctions = || program.rules.iter().filter(|rule| !rule.choice && rule.head.len() > 1);
    match pick {
        Pick::All => program.atoms().map(on_level(1)).collect(),
        Pick::Disjunctions => {
            disjunctions().flat_map(|r| r.head).copied().map(on_level(3)).collect()
        }
        Pick::Cycles | Pick::HeadCycles => {
            let components =
                without_pauses(cyclic_components(program.atoms().len(), &program.rules));
            let mut component_of = vec![None; program.atoms().len()];
            for (members, index) in components.rows().zip(0usize..) {
                members.iter().for_each(|&atom| component_of[atom as usize] = Some(index));
            }
            let mut is_picked = vec![pick == Pick::Cycles; components.len()];
            for rule in disjunctions() {
                let mut heads: Vec<_> =
                    rule.head.iter().map(|a| (component_of[a.index()], a)).collect();
                heads.sort_unstable();
                heads.dedup();
                let shared = heads.windows(2).filter(|pair| pair[0].0 == pair[1].0);
                shared.filter_map(|pair| pair[0].0).for_each(|index| is_picked[index] = true);
            }
            let atoms =
                program.atoms().filter(|a| component_of[a.index()].is_some_and(|c| is_picked[c]));
            atoms.map(on_level(if pick == Pick::Cycles { 1 } else { 2 })).collect()
        }
        Pick::Costs => {
            let levels =
                program.levels.values().rev().zip((4..=15).rev().chain(std::iter::repeat(4)));
            let costly = levels.flat_map(|(priority, level)| {
                let terms = priority.terms.iter().filter(|term| term.1 != 0);
                terms.map(move |&(literal, weight)| Picked {
                    literal: if weight > 0 { literal } else { !literal },
                    level,
                })
            });
            costly.collect()
        }
        Pick::Shown => Vec::new(),
    }
}
