//! What the options ask of one step of a program.

use crate::config::{EnumMode, Goal, Project, Values};
use crate::error::Error;
use crate::program::{Modifier, Program};
use crate::search::{Domain, Pick};
use crate::solve::{Listing, Plan, Projection, Reasoning};
use hashbrown::HashSet;

/// One solve call.
pub(crate) struct Task {
    pub plan: Plan,
    /// The most models to report, not counting a descent that another phase follows.
    pub limit: u64,
    /// What the user may not have meant.
    pub warnings: Vec<String>,
    pub kind: TaskKind,
}

/// What a call computes, as far as its models and its report care.
#[derive(Clone, Copy, Default)]
pub(crate) struct TaskKind {
    /// For consequences.
    pub reasoning: Option<Reasoning>,
    /// Whether minimize statements count.
    pub has_costs: bool,
    /// Whether the cost goes down until it is optimal.
    pub descends: bool,
    /// Whether a second phase follows, over the optimal answer sets.
    pub lists_optimal: bool,
}

impl Task {
    pub fn new(values: &Values, program: &Program) -> Result<Task, Error> {
        let mut warnings = Vec::new();
        let mut is_preferred = values.enum_mode == EnumMode::Preferred;
        if is_preferred && let Some(need) = lacks_preference(values, program) {
            warnings.push(format!("domRec needs {need}, so every answer set counts"));
            is_preferred = false;
        }
        let (goal, reasoning) = (values.opt_mode.goal, values.enum_mode.reasoning());
        let has_costs = program.priorities().len() > 0 && goal != Goal::Ignore;
        let descends = has_costs && goal != Goal::WithinBound;
        // Consequences of whichever answer sets a descent happens to meet would mean nothing.
        let selects = reasoning.is_some() || is_preferred || values.subsets().is_some();
        let lists_optimal = descends && (goal == Goal::AllOptimal || selects);
        let converges = reasoning.is_some() || descends && !lists_optimal;
        let wants_all = converges || descends && goal == Goal::AllOptimal;
        let limit = match values.models {
            // In clingo-dl each better value comes from a call of its own, with its own limit.
            _ if values.integers.minimized.is_some() && descends && !lists_optimal => u64::MAX,
            Some(limit) => limit,
            None if wants_all => u64::MAX,
            None => 1,
        };

        if converges && limit < u64::MAX {
            warnings.push("the number of models is limited, so the last may not be final".into());
        }
        if has_costs && !descends && values.opt_mode.bound.is_empty() {
            warnings.push("--opt-mode=enum has no bound, so every answer set counts".into());
        }
        let listing = match reasoning {
            _ if descends && !lists_optimal => Listing::Nothing,
            Some(reasoning) => Listing::Consequences(reasoning),
            None if is_preferred => Listing::Preferred,
            None => enumeration(values, program)?,
        };
        let bound = if has_costs { values.opt_mode.bound.clone() } else { Vec::new() };
        let distinct = values.project != Project::No;
        let plan = Plan { listing, optimal: descends, distinct, bound, ..Plan::default() };
        let kind = TaskKind { reasoning, has_costs, descends, lists_optimal };
        Ok(Task { plan, limit, warnings, kind })
    }
}

fn enumeration(values: &Values, program: &Program) -> Result<Listing, Error> {
    let Some(subsets) = values.subsets() else {
        return Ok(projection_for(program, values.project).map_or(Listing::All, Listing::Projected));
    };
    let over = match subsets.over {
        Some(names) => chosen(program, names)?,
        None => projection(program, values.project),
    };
    Ok(if subsets.are_minimal { Listing::Minimal(over) } else { Listing::Maximal(over) })
}

/// What domRec needs and does not have.
fn lacks_preference(values: &Values, program: &Program) -> Option<&'static str> {
    match values.solver_options().domain {
        None => Some("--heuristic=Domain"),
        Some(domain) if raises_atoms(&domain, program) => None,
        Some(_) => Some("an atom with a level above 0"),
    }
}

/// Whether the heuristic gives some atom a level above 0 whatever else holds.
fn raises_atoms(domain: &Domain, program: &Program) -> bool {
    let is_level =
        |modifier| matches!(modifier, Modifier::Level | Modifier::True | Modifier::False);
    let picks_none = domain.picks == [Pick::Shown] && program.outputs().next().is_none();
    let mut statements = program.heuristics().iter();
    domain.default.is_some_and(is_level) && !picks_none
        || statements.any(|s| is_level(s.modifier) && s.value > 0 && s.condition.is_empty())
}

/// Whether clasp takes a name for a helper's.
pub(super) fn is_auxiliary(name: &str) -> bool {
    name.starts_with('_')
}

/// The projection that a value of `--project` asks for, if any.
pub(crate) fn projection_for(program: &Program, source: Project) -> Option<Projection> {
    (source != Project::No).then(|| projection(program, source))
}

/// What `--project` projects on, which is no auxiliary name.
fn projection(program: &Program, source: Project) -> Projection {
    match (source, program.projection()) {
        (Project::Statements, atoms) | (Project::Auto | Project::No, atoms @ Some(_)) => {
            Projection::Atoms(atoms.unwrap_or_default().to_vec())
        }
        _ if program.shown().any(is_auxiliary) => Projection::Names(
            program.shown().filter(|name| !is_auxiliary(name)).map(Into::into).collect(),
        ),
        _ => Projection::Shown,
    }
}

/// The shown names in `list`, where a signature such as `ab/1` stands for all that have it.
fn chosen(program: &Program, list: &str) -> Result<Projection, Error> {
    let shown: HashSet<&str> = program.shown().collect();
    let mut names = Vec::new();
    for item in program.split_names(list) {
        let before = names.len();
        if shown.contains(item.as_str()) {
            names.push(item.clone());
        } else if let Some((predicate, arity)) = item.rsplit_once('/') {
            let wanted = arity.parse().ok().map(|arity| (predicate, arity));
            let matches = |name: &&str| Some(signature(program, name)) == wanted;
            names.extend(program.shown().filter(matches).map(Into::into));
        }
        if names.len() == before {
            return Err(Error::Invalid(format!("the program shows no name that matches {item}")));
        }
    }
    Ok(Projection::Names(names))
}

/// The predicate of a name, and the number of its arguments.
fn signature<'a>(program: &Program, name: &'a str) -> (&'a str, usize) {
    match name.strip_suffix(')').and_then(|name| name.split_once('(')) {
        Some((predicate, arguments)) => (predicate, program.split_names(arguments).len()),
        None => (name, 0),
    }
}
