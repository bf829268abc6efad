//! Parts of the search space that can be handed to other solvers of the same program.
//!
//! A cube is the path of a depth-first enumeration, spelled in atoms. So what a stopped
//! enumeration has left is a cube again, and no work is done twice.

use super::answer::AnswerSet;
use super::call::Call;
use super::enumerate::{Distinction, Enumeration};
use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;
use crate::program::Literal;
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
        self.path.iter().map(|step| step.0).chain(self.nogoods.iter().flatten().copied())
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
    /// An unknown atom.
    pub fn split(&mut self, cube: &mut Cube) -> Result<Option<Cube>, Error> {
        self.program().require(cube.literals())?;
        if !cube.path.iter().any(|step| step.1) {
            let mut call = self.state.start_call()?;
            let gates = cube.path.iter().map(|step| call.encoding().gate(step.0));
            call.scope.assume(gates.collect::<Vec<_>>());
            cube.path.extend(call.branching_atom().map(|atom| (atom.is(true), true)));
        }
        let Some(at) = cube.path.iter().position(|step| step.1) else { return Ok(None) };
        cube.path[at].1 = false;
        let mut other = Cube { path: cube.path[..=at].to_vec(), nogoods: cube.nogoods.clone() };
        other.path[at].0 = !other.path[at].0;
        cube.prune();
        other.prune();
        Ok(Some(other))
    }
}

/// An enumeration that branches on atoms alone.
pub(super) struct Walk {
    /// The steps before the first marked one, and the nogoods.
    stem: Cube,
    enumeration: Enumeration,
    /// A literal for each gate of an atom.
    literals: HashMap<Lit, Literal>,
}

impl Walk {
    pub fn new(call: &mut Call<'_>, mut cube: Cube) -> Result<Walk, Error> {
        call.program.require(cube.literals())?;
        cube.nogoods.iter().for_each(|nogood| call.forbid(nogood));
        let encoding = call.encoding();
        let both = call.program.atoms().flat_map(|atom| [atom.is(true), atom.is(false)]);
        let mut literals = HashMap::new();
        both.for_each(|literal| _ = literals.entry(encoding.gate(literal)).or_insert(literal));
        let (truth, inputs) = (encoding.truth(), &encoding.inputs);
        let has_inputs = inputs.iter().all(|input| literals.contains_key(input));
        let distinction = Distinction::among(if has_inputs { inputs } else { truth }, truth);

        let first_marked = cube.path.iter().position(|step| step.1).unwrap_or(cube.path.len());
        let branches: Vec<_> =
            cube.path.drain(first_marked..).map(|step| (encoding.gate(step.0), step.1)).collect();
        call.scope.assume(cube.path.iter().map(|step| encoding.gate(step.0)).collect::<Vec<_>>());
        let mut enumeration = Enumeration::new(distinction, false, call.statistics.conflicts);
        enumeration.follow(call, branches);
        Ok(Walk { stem: cube, enumeration, literals })
    }

    #[inline]
    pub fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<AnswerSet>, Error> {
        self.enumeration.advance(call)?.then(|| call.answer_set()).transpose()
    }

    /// What is left. The call's current answer set, if it has one, counts unless it `is_listed`.
    pub fn rest(self, call: &mut Call<'_>, is_listed: bool) -> Option<Cube> {
        let Walk { stem: mut cube, enumeration, literals } = self;
        let (path, listed) = enumeration.rest(call, is_listed)?;
        let stem: Vec<Literal> = cube.path.iter().map(|step| step.0).collect();
        let spelled = |gates: Vec<Lit>| {
            stem.iter().copied().chain(gates.iter().map(|gate| literals[gate])).collect()
        };
        cube.nogoods.extend(listed.into_iter().map(spelled));
        cube.path.extend(path.into_iter().map(|(gate, is_marked)| (literals[&gate], is_marked)));
        cube.prune();
        Some(cube)
    }
}
