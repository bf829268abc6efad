//! `check`: whether a set of names is an answer set, and if not, why.
//!
//! Where the names fix the value of every atom, that one set of atoms is checked directly.
//! Otherwise the solver is asked for an answer set that shows exactly these names.

use super::ending::{self, Ending, label, verdict};
use crate::cli::args::CheckArgs;
use crate::cli::load::{self, Purpose};
use crate::cli::shared::spaced;
use crate::{
    Atom, Body, Config, Error, Formula, Literal, Outcome, Program, Rule, Solver, Stability,
};
use std::collections::HashSet;
use std::time::Duration;

/// The time for each search that only improves the explanation of a "no".
const EXPLANATION_TIME: Duration = Duration::from_secs(2);

pub fn run(args: &CheckArgs, config: &Config) -> Ending {
    ending::watch(config.values.time_limit);
    let line = load::flag_text(&args.model)?;
    let program = load::whole_program(config, Purpose::Ask)?.program;
    let listed = program.split_names(&line);
    let shown: HashSet<&str> = program.shown().collect();
    if let Some(name) = listed.iter().find(|name| !shown.contains(name.as_str())) {
        let why = if program.find(name).is_some() { "hides" } else { "has no atom" };
        return verdict(false, &format!("The program {why} {name}, so no answer set shows it."));
    }
    let model: HashSet<&str> = listed.iter().map(String::as_str).collect();

    // The names fix an atom if its own name is shown exactly when it is true.
    let named_value = |atom: Atom| {
        let name = program.name(atom).filter(|name| shown.contains(name))?;
        (program.condition(name)? == atom.into()).then(|| model.contains(name))
    };
    let externals = program.externals().map(|(atom, _)| atom);
    let derivable: HashSet<Atom> = program.heads().iter().copied().chain(externals).collect();
    let value = |atom| named_value(atom).or((!derivable.contains(&atom)).then_some(false));
    let nothing_hidden = shown.len() == program.atoms().filter_map(named_value).count()
        && program.atoms().all(|atom| value(atom).is_some());
    match program.check_partial(value)? {
        Some(Stability::Stable) if nothing_hidden => verdict(true, "The set is an answer set."),
        Some(Stability::Stable) | None => check_shown(&mut ending::solver(program, config), &model),
        Some(fault) => verdict(false, &explain(&program, &listed, fault)),
    }
}

fn explain(program: &Program, listed: &[String], fault: Stability) -> String {
    match fault {
        Stability::ViolatedRule(rule) => {
            format!("The set violates the rule: {}", program.display_rule(&rule))
        }
        Stability::SmallerModel(smaller) => {
            let smaller: HashSet<Atom> = smaller.into_iter().collect();
            let stays = |name: &&String| program.find(name).is_none_or(|a| smaller.contains(&a));
            let (kept, unfounded): (Vec<_>, Vec<_>) = listed.iter().partition(stays);
            format!(
                "The set is not minimal. Its reduct has the smaller model: {{{}}}\nUnfounded: {}",
                spaced(kept),
                spaced(unfounded)
            )
        }
        Stability::ViolatedAssumption(literal) => {
            let (name, value) = (label(program, literal.atom()), literal.is_positive());
            format!("An assumption or external statement needs {name} to be {value}.")
        }
        Stability::Cycle => "The edges that the set switches on form a cycle.".into(),
        _ => "The set is not an answer set.".into(),
    }
}

/// That an answer set agrees with the given set on one name.
struct Demand {
    name: String,
    present: bool,
    /// A free atom that enforces the demand, so that a core can name it.
    switch: Atom,
}

fn check_shown(solver: &mut Solver, model: &HashSet<&str>) -> Ending {
    let (demands, switched) = add_demands(solver.program_mut(), model)?;
    let all = || demands.iter().map(|demand| demand.switch);
    let mut core = match solver.assuming(all()).such_that(switched.clone()).solve()? {
        Outcome::Found(_) => return verdict(true, "Some answer set shows exactly these names."),
        Outcome::NoAnswerSet { core } => core,
        Outcome::Stopped { reason, .. } => return Err(Error::Stopped(reason).into()),
    };

    solver.set_time_limit(Some(EXPLANATION_TIME));
    let shrunk = solver.assuming(core.clone()).such_that(switched.clone()).minimal_core()?;
    if let Outcome::NoAnswerSet { core: minimal } = shrunk {
        core = minimal;
    }
    let mut why = describe_core(&demands, &core);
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

fn describe_core(demands: &[Demand], core: &[Literal]) -> String {
    let core: HashSet<Atom> = core.iter().map(|literal| literal.atom()).collect();
    let list = |present| {
        let failed = demands.iter().filter(|d| d.present == present && core.contains(&d.switch));
        failed.map(|demand| demand.name.as_str()).collect::<Vec<_>>()
    };
    let (with, without) = (list(true).join(" and "), list(false).join(" or "));
    match (with.is_empty(), without.is_empty()) {
        (true, true) => "The program has no answer set.".into(),
        (false, true) => format!("No answer set shows {with}."),
        (true, false) => format!("Every answer set shows {without}."),
        (false, false) => format!("Every answer set that shows {with} also shows {without}."),
    }
}
