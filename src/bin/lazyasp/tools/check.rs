//! `check`: whether a set of names is an answer set, and if not, why.
//!
//! Where the names are just the atoms, the set is checked directly. Otherwise it leaves hidden
//! atoms open, and the solver is asked for an answer set that shows exactly these names.

use super::{Ending, verdict};
use crate::args::CheckArgs;
use crate::{load, names, spaced};
use lazyasp::{Atom, Body, Error, Formula, Literal, Outcome, Program, Rule, Solver, Stability};
use std::collections::HashSet;
use std::time::Duration;

/// The time for each search that only improves the explanation of a "no".
const EXPLANATION_TIME: Duration = Duration::from_secs(2);

pub fn run(args: &CheckArgs) -> Ending {
    super::watch(args.search.time_limit());
    let program = load::whole_program(&args.input)?;
    let model = program.split_names(&args.model);
    let shown: HashSet<&str> = program.shown().collect();
    if let Some(name) = model.iter().find(|name| !shown.contains(name.as_str())) {
        let why = if program.find(name).is_some() { "hides" } else { "has no atom" };
        verdict(false, &format!("The program {why} {name}, so no answer set shows it."))
    }
    if shown.len() == program.atoms().len() && program.atoms().all(|a| shows_itself(&program, a)) {
        let atoms: Vec<Atom> = model.iter().filter_map(|name| program.find(name)).collect();
        return check_atoms(&program, &atoms);
    }
    let model = model.iter().map(String::as_str).collect();
    check_shown(&mut super::solver(program, &args.search), &model)
}

/// Whether the atom has a name that is shown exactly when the atom is true.
fn shows_itself(program: &Program, atom: Atom) -> bool {
    program.name(atom).and_then(|name| program.condition(name)) == Some(atom.into())
}

fn check_atoms(program: &Program, atoms: &[Atom]) -> Ending {
    let label = |atom| names::label(program, atom);
    let why = match program.check(atoms)? {
        Stability::Stable => verdict(true, "The set is an answer set."),
        Stability::ViolatedRule(rule) => {
            format!("The set violates the rule: {}", program.display_rule(&rule))
        }
        Stability::SmallerModel(smaller) => {
            let kept: HashSet<Atom> = smaller.iter().copied().collect();
            let unfounded = atoms.iter().copied().filter(|atom| !kept.contains(atom));
            format!(
                "The set is not minimal. Its reduct has the smaller model: {{{}}}\nUnfounded: {}",
                spaced(smaller.into_iter().map(label)),
                spaced(unfounded.map(label))
            )
        }
        Stability::ViolatedAssumption(literal) => {
            let (name, value) = (label(literal.atom()), literal.is_positive());
            format!("An assumption or external statement needs {name} to be {value}.")
        }
        Stability::Cycle => "The edges that the set switches on form a cycle.".into(),
        _ => "The set is not an answer set.".into(),
    };
    verdict(false, &why)
}

/// That an answer set agrees with the given set on one name.
struct Demand {
    name: String,
    present: bool,
    /// A free atom that enforces the demand, so that a core can blame it.
    switch: Atom,
}

fn check_shown(solver: &mut Solver, model: &HashSet<&str>) -> Ending {
    let (demands, switched) = add_demands(solver.program_mut(), model)?;
    let all = || demands.iter().map(|demand| demand.switch);
    let mut core = match solver.assuming(all()).such_that(switched.clone()).solve()? {
        Outcome::Found(_) => verdict(true, "Some answer set shows exactly these names."),
        Outcome::NoAnswerSet { core } => core,
        Outcome::Stopped { reason, .. } => return Err(Error::Stopped(reason).into()),
    };

    solver.set_time_limit(Some(EXPLANATION_TIME));
    let shrunk = solver.assuming(core.clone()).such_that(switched.clone()).minimal_core()?;
    if let Outcome::NoAnswerSet { core: minimal } = shrunk {
        core = minimal;
    }
    let mut why = blame(&demands, &core);
    let absent = demands.iter().filter(|demand| !demand.present).map(|demand| demand.switch);
    if let Outcome::Found(smaller) = solver.assuming(absent).such_that(switched).solve()? {
        why += &format!("\nOne answer set shows only a part of the set: {{{smaller}}}");
    }
    verdict(false, &why)
}

/// A demand for each shown name, and the formula that ties them to their switches.
fn add_demands(
    program: &mut Program,
    model: &HashSet<&str>,
) -> Result<(Vec<Demand>, Formula), Error> {
    let (mut demands, mut ties) = (Vec::new(), Vec::new());
    for name in program.shown().map(String::from).collect::<Vec<_>>() {
        let shown = program.condition(&name).expect("a shown name has a condition");
        let (present, switch) = (model.contains(name.as_str()), program.hidden_atom());
        ties.push(Formula::any([(!switch).into(), if present { shown } else { !shown }]));
        demands.push(Demand { name, present, switch });
    }
    program.add_rule(Rule::choice(demands.iter().map(|d| d.switch), Body::default()))?;
    Ok((demands, Formula::all(ties)))
}

fn blame(demands: &[Demand], core: &[Literal]) -> String {
    let core: HashSet<Atom> = core.iter().map(|literal| literal.atom()).collect();
    let list = |present| {
        let blamed = demands.iter().filter(|d| d.present == present && core.contains(&d.switch));
        blamed.map(|demand| demand.name.as_str()).collect::<Vec<_>>()
    };
    let (with, without) = (list(true).join(" and "), list(false).join(" or "));
    match (with.is_empty(), without.is_empty()) {
        (true, true) => "The program has no answer set.".into(),
        (false, true) => format!("No answer set shows {with}."),
        (true, false) => format!("Every answer set shows {without}."),
        (false, false) => format!("Every answer set that shows {with} also shows {without}."),
    }
}
