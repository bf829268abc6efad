//! Parts of the search space that can be handed to other solvers of the same program.
//!
//! A cube is the path of a depth-first enumeration, spelled in atoms. So what a stopped
//! enumeration has left is a cube again, and no work is done twice.

use super::enumerate::{Enumeration, ProjectedGates, Rest, Step};
use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;
use crate::program::{Atom, Literal};
use crate::search::Meter;
use hashbrown::{HashMap, HashSet};

/// Some of a program's answer sets. The default is all of them.
///
/// ```
/// use lazyasp::{Cube, Listing, Plan, Program, Solver};
///
/// let mut solver = Solver::new(&Program::ground("{ p(1..4) }.")?);
/// let (mut cubes, mut count) = (vec![Cube::default()], 0);
/// while let Some(cube) = cubes.pop() {
///     let mut plan = Plan::default();
///     plan.listing = Listing::Within(cube);
///     let mut run = solver.into_run(plan);
///     count += run.by_ref().take(3).count();
///     let rest = run.rest();
///     solver = run.into_solver();
///     if let Some(mut rest) = rest {
///         cubes.extend(solver.split(&mut rest)?);
///         cubes.push(rest);
///     }
/// }
/// assert_eq!(count, 16);
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cube {
    /// The cube has the answer sets in which all these literals hold. For each literal that is
    /// marked, it also has those that agree on the literals before it, and not on that one.
    pub path: Vec<(Literal, bool)>,
    /// It lacks the answer sets in which all the literals of one of these hold.
    pub nogoods: Vec<Vec<Literal>>,
}

impl Cube {
    fn literals(&self) -> impl Iterator<Item = Literal> {
        self.path_literals().chain(self.nogoods.iter().flatten().copied())
    }

    fn path_literals(&self) -> impl Iterator<Item = Literal> {
        self.path.iter().map(|&(literal, _)| literal)
    }

    fn first_marked(&self) -> Option<usize> {
        self.path.iter().position(|&(_, is_marked)| is_marked)
    }

    /// Drops the nogoods that no branch of the path can violate.
    fn prune(&mut self) {
        self.nogoods.retain(|nogood| {
            let members: HashSet<Literal> = nogood.iter().copied().collect();
            let verdict = |&(literal, is_marked): &(Literal, bool)| {
                if is_marked && !members.contains(&literal) {
                    return Some(true);
                }
                members.contains(&!literal).then_some(false)
            };
            self.path.iter().find_map(verdict).unwrap_or(true)
        });
    }
}

impl Solver {
    /// Moves a part of a cube into a new one, unless propagation leaves nothing to choose.
    ///
    /// The new cube is the first marked branch. Without one, it is a value of the atom that
    /// propagates most among those of recent conflicts.
    ///
    /// # Errors
    /// An unknown atom, or [`Error::Stopped`] for the memory budget. No other limit applies.
    pub fn split(&mut self, cube: &mut Cube) -> Result<Option<Cube>, Error> {
        self.program().require(cube.literals())?;
        if cube.first_marked().is_none() {
            let atom = self.untimed(|solver| solver.branching_atom(cube))?;
            cube.path.extend(atom.map(|atom| (atom.is(true), true)));
        }
        let Some(at) = cube.first_marked() else { return Ok(None) };
        let (literal, _) = cube.path[at];
        cube.path[at] = (literal, false);
        let mut other = Cube { path: cube.path[..=at].to_vec(), nogoods: cube.nogoods.clone() };
        other.path[at] = (!literal, false);
        cube.prune();
        other.prune();
        Ok(Some(other))
    }

    fn branching_atom(&mut self, cube: &Cube) -> Result<Option<Atom>, Error> {
        self.start_call()?;
        let Solver { portfolio, scope, statistics, monitor, .. } = self;
        scope.assume(cube.path_literals().map(|literal| portfolio.encoding().gate(literal)));
        let meter = &mut Meter { statistics, limit: u64::MAX, monitor, is_race_over: None };
        let atom = portfolio.branching_atom(scope.assumptions(), meter);
        monitor.stop().map_or(Ok(atom), |reason| Err(Error::Stopped(reason)))
    }
}

/// An enumeration that branches on atoms alone.
pub(super) struct CubeEnumeration {
    /// The steps before the first marked one, and the nogoods.
    stem: Cube,
    pub enumeration: Enumeration,
    /// A literal for each gate of an atom.
    literals: HashMap<Lit, Literal>,
}

impl CubeEnumeration {
    pub fn new(solver: &mut Solver, mut cube: Cube) -> Result<CubeEnumeration, Error> {
        solver.program.require(cube.literals())?;
        if solver.encoding().integers.tells_values_apart() {
            let cause =
                "a cube cannot divide the values of integer variables, only least solutions";
            return Err(Error::Invalid(cause.into()));
        }
        cube.nogoods.iter().for_each(|nogood| solver.forbid(nogood));
        let encoding = solver.portfolio.encoding();
        let (mut literals, mut truth) = (HashMap::new(), Vec::new());
        for atom in encoding.live_atoms().chain(cube.literals().map(Literal::atom)) {
            let gate = encoding.gate(atom.into());
            literals.entry(gate).or_insert(atom.is(true));
            literals.entry(!gate).or_insert(atom.is(false));
            truth.push(gate);
        }
        let (truth, inputs) = (&truth, &encoding.inputs);
        let has_inputs = inputs.iter().all(|input| literals.contains_key(input));
        let projected = ProjectedGates::among(if has_inputs { inputs } else { truth }, truth);

        let first_marked = cube.first_marked().unwrap_or(cube.path.len());
        let branches: Vec<_> = cube
            .path
            .drain(first_marked..)
            .map(|(literal, is_open)| Step { lit: encoding.gate(literal), is_open })
            .collect();
        solver.scope.assume(cube.path_literals().map(|literal| encoding.gate(literal)));
        let mut enumeration = Enumeration::new(projected, solver.statistics.conflicts);
        enumeration.follow(solver, branches);
        Ok(CubeEnumeration { stem: cube, enumeration, literals })
    }

    /// What is left. The solver's current answer set, if any, counts unless it `was_handed_out`.
    pub fn rest(self, solver: &mut Solver, was_handed_out: bool) -> Option<Cube> {
        let CubeEnumeration { stem: mut cube, enumeration, literals } = self;
        let Rest { path, listed } = enumeration.rest(solver, was_handed_out)?;
        let stem: Vec<Literal> = cube.path_literals().collect();
        let spelled = |gates: Vec<Lit>| {
            stem.iter().copied().chain(gates.iter().map(|gate| literals[gate])).collect()
        };
        cube.nogoods.extend(listed.into_iter().map(spelled));
        cube.path.extend(path.into_iter().map(|step| (literals[&step.lit], step.is_open)));
        cube.prune();
        Some(cube)
    }
}
