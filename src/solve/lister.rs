//! The task that carries out a plan's listing.

use super::consequences::ConsequenceBounds;
use super::cube::CubeEnumeration;
use super::enumerate::{Enumeration, ProjectedGates};
use super::minimal::Minima;
use super::plan::{Event, Listing, Projection};
use super::preferred::{departures, has_settled_departures};
use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;

/// Each task but that of a cube starts from the solver's current answer set.
pub(super) enum Lister {
    Nothing,
    Answers(Enumeration),
    Minima(Box<Minima>),
    Consequences(ConsequenceBounds),
    Cube(Box<CubeEnumeration>),
}

impl Lister {
    /// This comes before the search for the first answer set, which has to report the gates.
    pub fn new(solver: &mut Solver, listing: Listing) -> Result<Lister, Error> {
        let conflicts = solver.statistics.conflicts;
        let answers = |projected| Lister::Answers(Enumeration::from_current(projected, conflicts));
        let minima = |minima| Lister::Minima(Box::new(minima));
        Ok(match listing {
            Listing::Nothing => Lister::Nothing,
            Listing::All => answers(ProjectedGates::inputs(solver.encoding())),
            Listing::Projected(onto) => answers(ProjectedGates::new(&gates(solver, &onto)?)),
            Listing::Minimal(over) => minima(Minima::new(gates(solver, &over)?)),
            Listing::Maximal(over) => {
                minima(Minima::new(gates(solver, &over)?.into_iter().map(|gate| !gate).collect()))
            }
            Listing::Preferred => {
                let heuristic = solver.portfolio.heuristic();
                let gates = departures(heuristic);
                // A statement with a condition could put any atom first.
                let is_guided = heuristic.conditions().next().is_none();
                if gates.is_empty() && !has_settled_departures(solver) {
                    return Lister::new(solver, Listing::All);
                }
                minima(Minima::preferred(gates, is_guided))
            }
            Listing::Consequences(reasoning) => {
                Lister::Consequences(ConsequenceBounds::new(solver, reasoning))
            }
            Listing::Within(cube) => Lister::Cube(Box::new(CubeEnumeration::new(solver, cube)?)),
        })
    }

    /// Whether it is known, without more search, that no answer set is left.
    pub fn is_exhausted(&self) -> bool {
        matches!(self, Lister::Answers(enumeration) if enumeration.is_exhausted())
    }

    /// The next result. If they are to be `distinct`, a minimum gets one answer set only.
    #[inline]
    pub fn advance(&mut self, solver: &mut Solver, distinct: bool) -> Result<Option<Event>, Error> {
        Ok(match self {
            Lister::Nothing => None,
            Lister::Answers(enumeration) => enumeration.next_answer(solver)?.map(Event::Answer),
            Lister::Minima(minima) => minima.advance(solver, distinct)?.map(Event::Answer),
            Lister::Consequences(bounds) => bounds.advance(solver)?.map(Event::Bounds),
            Lister::Cube(cube) => cube.enumeration.next_answer(solver)?.map(Event::Answer),
        })
    }

    /// Like [`advance`](Self::advance), but only says whether there is a result.
    #[inline]
    pub fn pass(&mut self, solver: &mut Solver, distinct: bool) -> Result<bool, Error> {
        match self {
            Lister::Answers(enumeration) if !solver.options.verify => enumeration.advance(solver),
            _ => Ok(self.advance(solver, distinct)?.is_some()),
        }
    }
}

/// Reported gates for a projection.
fn gates(solver: &mut Solver, projection: &Projection) -> Result<Vec<Lit>, Error> {
    let program = &solver.program;
    let names: Vec<_> = match projection {
        Projection::Atoms(atoms) => {
            program.require(atoms.iter().copied())?;
            return Ok(atoms.iter().map(|&atom| solver.encoding().gate(atom.into())).collect());
        }
        Projection::Names(names) => {
            let unknown = |name| Error::Invalid(format!("the program has no name `{name}`"));
            let found =
                names.iter().map(|name| program.symbols.find(name).ok_or_else(|| unknown(name)));
            found.collect::<Result<_, _>>()?
        }
        Projection::Shown => program.symbols.shown().collect(),
    };
    Ok(solver.shown_gates(&names))
}
