//! What the flags ask of one step of a program.

use crate::args::{EnumMode, Goal, Project, ReasoningArgs};
use crate::exit::Failure;
use crate::names;
use crate::report::Mode;
use lazyasp::{Domain, Listing, Modifier, Pick, Plan, Program};

/// One call of the solver.
pub struct Task {
    /// What to search for.
    pub plan: Plan,
    /// The most results to report, not counting a descent that another phase follows.
    pub limit: u64,
    /// What the user may not have meant.
    pub warnings: Vec<String>,
    pub(crate) mode: Mode,
}

impl Task {
    pub(crate) fn new(
        args: &ReasoningArgs,
        program: &Program,
        domain: Option<&Domain>,
    ) -> Result<Task, Failure> {
        let (mut enum_mode, mut warnings) = (args.enum_mode, Vec::new());
        if enum_mode == EnumMode::Preferred && !domain.is_some_and(|d| raises_atoms(d, program)) {
            let need = if domain.is_some() {
                "an atom with a level above 0"
            } else {
                "--heuristic=Domain"
            };
            warnings.push(format!("domRec needs {need}, so every answer set counts"));
            enum_mode = EnumMode::AnswerSets;
        }
        let goal = args.opt_mode.goal;
        let costs = program.priorities().len() > 0 && goal != Goal::Ignore;
        let descends = costs && goal != Goal::WithinBound;
        let consequences = enum_mode.reasoning().is_some();
        let subsets =
            args.minimal.is_some() || args.maximal.is_some() || enum_mode == EnumMode::Preferred;
        // Consequences of whichever answer sets a descent happens to meet would mean nothing.
        let all_optimal = descends && (goal == Goal::AllOptimal || consequences || subsets);
        let converges = consequences || descends && !all_optimal;
        let wants_all = converges || descends && goal == Goal::AllOptimal;
        let limit = args.limit().unwrap_or(if wants_all { u64::MAX } else { 1 });

        if converges && limit < u64::MAX {
            warnings.push("the number of models is limited, so the last may not be final".into());
        }
        if costs && !descends && args.opt_mode.bound.is_empty() {
            warnings.push("--opt-mode=enum has no bound, so every answer set counts".into());
        }
        let mut plan = Plan::default();
        (plan.optimal, plan.distinct) = (descends, args.project != Project::No);
        if costs {
            plan.bound = args.opt_mode.bound.clone();
        }
        plan.listing = match descends && !all_optimal {
            true => Listing::Nothing,
            false => listing(args, enum_mode, program)?,
        };
        Ok(Task { plan, limit, warnings, mode: Mode { enum_mode, costs, descends, all_optimal } })
    }

    /// Whether minimize statements count.
    pub fn has_costs(&self) -> bool {
        self.mode.costs
    }
}

fn listing(args: &ReasoningArgs, mode: EnumMode, program: &Program) -> Result<Listing, Failure> {
    let projection = |chosen: &Option<String>| match chosen {
        Some(chosen) => names::chosen(program, chosen),
        None => Ok(names::projection(program, args.project)),
    };
    Ok(match (mode.reasoning(), &args.minimal, &args.maximal) {
        (Some(reasoning), ..) => Listing::Consequences(reasoning),
        _ if mode == EnumMode::Preferred => Listing::Preferred,
        (_, Some(chosen), _) => Listing::Minimal(projection(chosen)?),
        (_, _, Some(chosen)) => Listing::Maximal(projection(chosen)?),
        _ if args.project == Project::No => Listing::All,
        _ => Listing::Projected(projection(&None)?),
    })
}

/// Whether the heuristic gives some atom a level above 0 whatever else holds.
fn raises_atoms(domain: &Domain, program: &Program) -> bool {
    let is_level =
        |modifier| matches!(modifier, Modifier::Level | Modifier::True | Modifier::False);
    let picks_none = domain.picks == [Pick::Shown] && program.shown().next().is_none();
    let mut statements = program.heuristics().iter();
    domain.default.is_some_and(is_level) && !picks_none
        || statements.any(|s| is_level(s.modifier) && s.value > 0 && s.condition.is_empty())
}
