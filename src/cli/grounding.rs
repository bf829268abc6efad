//! What other threads know about grounding: the rule that it is at, and what rules have cost.

use crate::cli::shared::{await_ending, lock};
use crate::{Control, Error, Interrupt, Place, RuleCost, Stop};
use std::sync::{Condvar, Mutex};
use std::time::Duration;

/// How many rules `--stats` lists.
const LISTED: usize = 10;

/// How long the end of a run waits for the grounder to stop.
const PATIENCE: Duration = Duration::from_millis(500);

struct State {
    /// Present while a call is running.
    interrupt: Option<Interrupt>,
    rule: Option<Place>,
    costs: Vec<RuleCost>,
}

static STATE: Mutex<State> = Mutex::new(State { interrupt: None, rule: None, costs: Vec::new() });
static CALL_ENDED: Condvar = Condvar::new();

/// Runs a call that grounds. If [`halt`] stops it, this thread waits for the process to end.
pub fn watched<T>(
    control: &mut Control,
    call: impl FnOnce(&mut Control) -> Result<T, Error>,
) -> Result<T, Error> {
    lock(&STATE).interrupt = Some(control.interrupt_handle());
    let outcome = call(control);
    let is_stopped = matches!(outcome, Err(Error::Stopped(_)));
    let (rule, costs) =
        control.inspect(|grounder| (grounder.stopped_at(), grounder.costliest(LISTED)))?;
    *lock(&STATE) = State { interrupt: None, rule: if is_stopped { rule } else { None }, costs };
    CALL_ENDED.notify_all();
    if matches!(outcome, Err(Error::Stopped(Stop::Interrupted))) {
        await_ending();
    }
    outcome
}

/// Notes the rule that a watched call is at.
pub fn record(rule: &Place) {
    let mut state = lock(&STATE);
    if state.interrupt.is_some() {
        state.rule = Some(rule.clone());
    }
}

/// Stops the grounder if it is running, so that the rule and the costs are up to date.
pub fn halt() {
    let state = lock(&STATE);
    state.interrupt.iter().for_each(Interrupt::interrupt);
    drop(CALL_ENDED.wait_timeout_while(state, PATIENCE, |state| state.interrupt.is_some()));
}

/// "grounding PLACE: RULE", if that is what the run is doing or was stopped in.
pub fn activity() -> Option<String> {
    let rule = lock(&STATE).rule.clone()?;
    Some(format!("grounding {rule}: {}", rule.excerpt()))
}

/// The costliest rules so far.
pub fn costs() -> Vec<RuleCost> {
    lock(&STATE).costs.clone()
}

/// The costliest rules as the lines of a table, if anything has been ground.
pub fn cost_table() -> Vec<String> {
    let row = |RuleCost { place, time, rules, atoms, .. }: RuleCost| {
        format!(
            "{:>9.3}s {rules:>10} {atoms:>10}  {place}: {}",
            time.as_secs_f64(),
            place.excerpt()
        )
    };
    let mut lines: Vec<String> = costs().into_iter().map(row).collect();
    if !lines.is_empty() {
        lines.insert(
            0,
            format!("{:>10} {:>10} {:>10}  Costliest rules", "Grounding", "Rules", "Atoms"),
        );
    }
    lines
}
