//! The statistics of a `Control`, under clasp's names.

use lazyasp::{Control, StepStatistics, Stop};
use pyo3::prelude::*;

/// Numbers by their dotted paths, and the lists.
#[derive(IntoPyObject)]
pub struct Figures {
    numbers: Vec<(String, f64)>,
    costs: Vec<i64>,
    lower: Vec<i64>,
}

/// Whether clingo would call a search that has stopped in this way interrupted.
pub fn is_interrupt(stop: Option<Stop>) -> bool {
    stop.is_some_and(|stop| stop != Stop::ConflictLimit)
}

pub fn figures(control: &mut Control) -> Figures {
    let threads = control.config().options().threads;
    let all = control.statistics_with_sizes();
    let result = all.satisfiable.map_or(0, |has_model| if has_model { 1 } else { 2 });
    let sizes = [
        ("atoms", all.atoms),
        ("rules", all.rules),
        ("rules_normal", all.rules - all.choice_rules),
        ("rules_choice", all.choice_rules),
        ("rules_minimize", all.priorities),
        ("rules_heuristic", all.heuristics),
        ("disjunctions", all.disjunctive_rules),
        ("sum_bodies", all.weight_rules),
        ("sccs", all.solver.components),
    ];
    let counts = [
        ("problem.generator.vars", all.solver.variables),
        ("problem.generator.constraints", all.solver.clauses as usize),
        ("summary.result", result),
        ("summary.signal", is_interrupt(all.stop).into()),
        ("summary.exhausted", all.is_exhausted.into()),
        ("summary.call", all.calls.saturating_sub(1) as usize),
        ("summary.concurrency", threads),
        ("summary.winner", all.solver.winner),
    ];
    let mut numbers = Vec::from(counts.map(|(path, count)| (path.to_owned(), count as f64)));
    for group in ["lp", "lpStep"] {
        numbers.extend(sizes.map(|(name, size)| (format!("problem.{group}.{name}"), size as f64)));
    }
    numbers.extend(steps(&all.step, "summary", "solving"));
    numbers.extend(steps(&all.total, "accu", "accu.solving"));
    Figures { numbers, costs: all.cost.clone(), lower: all.lower_bound.clone() }
}

fn steps(steps: &StepStatistics, summary: &str, solving: &str) -> [(String, f64); 9] {
    [
        (format!("{summary}.times.total"), steps.time.as_secs_f64()),
        (format!("{summary}.times.solve"), steps.solve_time.as_secs_f64()),
        (format!("{summary}.times.unsat"), steps.unsat_time.as_secs_f64()),
        (format!("{summary}.times.sat"), steps.first_model_time.as_secs_f64()),
        (format!("{summary}.models.enumerated"), steps.models as f64),
        (format!("{summary}.models.optimal"), steps.optimal_models as f64),
        (format!("{solving}.solvers.choices"), steps.choices as f64),
        (format!("{solving}.solvers.conflicts"), steps.conflicts as f64),
        (format!("{solving}.solvers.restarts"), steps.restarts as f64),
    ]
}
