//! What the caller lends to a running call: functions, limits, and an ear for progress.

use super::messages::Messages;
use crate::error::{Error, Stop};
use crate::message::{Place, Span};
use crate::symbol::Symbol;
use hashbrown::HashMap;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);

/// The clock is read once in this many steps.
const STEPS_PER_POLL: usize = 1 << 13;

/// Stops a [`Grounder`](crate::Grounder) from any thread.
#[derive(Clone, Debug, Default)]
pub struct GroundingInterrupt(Arc<AtomicBool>);

impl GroundingInterrupt {
    /// Stops the call that is grounding or, if there is none, the next one.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// What an external function returns: any number of values, or an error that ends the call.
pub type FunctionResult = Result<Vec<Symbol>, Box<dyn std::error::Error + Send + Sync>>;

type Function = Box<dyn FnMut(&[Symbol]) -> FunctionResult + Send>;
type Fallback = Box<dyn FnMut(&str, &[Symbol]) -> Option<FunctionResult> + Send>;
type Progress = Box<dyn FnMut(&Place) -> ControlFlow<()> + Send>;

#[derive(Default)]
pub(super) struct Host {
    pub messages: Messages,
    pub functions: HashMap<Symbol, Function>,
    pub fallback: Option<Fallback>,
    pub interrupt: GroundingInterrupt,
    pub time_limit: Option<Duration>,
    pub progress: Option<Progress>,
    /// The statement that is being ground.
    pub statement: Option<Span>,
    /// What the functions have returned in this call. A body may be joined more than once, and
    /// has to see the same values each time.
    pub results: Vec<Symbol>,
    calls: HashMap<Symbol, Range<usize>>,
    deadline: Option<Instant>,
    next_report: Option<Instant>,
    steps_left: usize,
}

impl Host {
    pub fn start_call(&mut self) {
        self.deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        (self.statement, self.next_report, self.steps_left) = (None, None, 0);
        (self.results, self.calls) = Default::default();
    }

    /// Counts work, and fails if the call has to stop.
    #[inline]
    pub fn work(&mut self, steps: usize) -> Result<(), Stop> {
        match self.steps_left.checked_sub(steps) {
            Some(left) => self.steps_left = left,
            None => self.poll()?,
        }
        Ok(())
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.steps_left = STEPS_PER_POLL;
        let now = Instant::now();
        if self.interrupt.0.swap(false, Ordering::Relaxed) {
            return Err(Stop::Interrupted);
        } else if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::TimeLimit);
        }
        if let (Some(report), Some(statement)) = (&mut self.progress, self.statement)
            && Some(now) >= self.next_report
        {
            self.next_report = Some(now + PROGRESS_INTERVAL);
            if report(&self.messages.place(statement)).is_break() {
                return Err(Stop::Callback);
            }
        }
        Ok(())
    }

    /// Where in `results` the values of `@name(arguments)` are, in order and each once. Without
    /// such a function there are none.
    pub fn call(
        &mut self,
        name: Symbol,
        arguments: &[Symbol],
        span: Span,
    ) -> Result<Range<usize>, Error> {
        let call = name.apply(arguments);
        if let Some(known) = self.calls.get(&call) {
            return Ok(known.clone());
        }
        let result = match (self.functions.get_mut(&name), &mut self.fallback) {
            (Some(function), _) => Some(function(arguments)),
            (None, Some(fallback)) => fallback(name.name().unwrap_or_default(), arguments),
            (None, None) => None,
        };
        let Some(result) = result else {
            self.messages.undefined(span);
            return Ok(0..0);
        };
        let mut values = result.map_err(Error::Function)?;
        values.sort_unstable();
        values.dedup();
        let range = self.results.len()..self.results.len() + values.len();
        self.results.extend(values);
        self.calls.insert(call, range.clone());
        // A function may take any time.
        self.poll().map_err(Error::Stopped)?;
        Ok(range)
    }
}
