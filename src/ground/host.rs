//! What the caller lends to a running call: functions, limits, and an ear for progress.

use super::messages::Messages;
use crate::error::{Error, Stop};
use crate::limits::{Interrupt, Limits};
use crate::message::{Place, Span};
use crate::symbol::{Symbol, require_room};
use hashbrown::HashMap;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);

/// So many bytes of a text are read in no time, and so whatever the limits are.
const UNCHECKED_BYTES: usize = 1 << 16;

/// Stops a [`Grounder`](crate::Grounder) from any thread.
#[derive(Clone, Debug, Default)]
pub struct GroundingInterrupt(Interrupt);

impl GroundingInterrupt {
    /// Stops the call that is grounding or reading a long text. If there is none, it stops the next
    /// call that grounds.
    pub fn interrupt(&self) {
        self.0.interrupt();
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
    pub limits: Limits,
    /// The grounder's own, beside the one in `limits` that it may share with a solver.
    pub interrupt: GroundingInterrupt,
    pub progress: Option<Progress>,
    /// The statement that is being ground.
    pub statement: Option<Span>,
    /// The latest statement that this call has parsed or lowered.
    latest_read: Option<Span>,
    /// What the functions have returned in this call. A body may be joined more than once, and
    /// has to see the same values each time.
    pub results: Vec<Symbol>,
    calls: HashMap<Symbol, Range<usize>>,
    /// Whether `interrupt` was raised before this call, which only reads, and so is not for it.
    spares_interrupt: bool,
    /// The bytes that this call may still read before its limits count.
    unchecked_bytes: usize,
    /// Whether this call has reported a statement that it was grounding.
    has_reported: bool,
}

impl Host {
    pub fn start_call(&mut self) {
        self.limits.start_call();
        self.limits.set_last_report(Some(Instant::now()));
        (self.statement, self.latest_read) = (None, None);
        (self.spares_interrupt, self.unchecked_bytes, self.has_reported) = (false, 0, false);
        (self.results, self.calls) = Default::default();
    }

    /// Starts a call that only reads a text.
    pub fn start_reading(&mut self) {
        self.start_call();
        (self.spares_interrupt, self.unchecked_bytes) =
            (self.interrupt.0.is_pending(), UNCHECKED_BYTES);
    }

    /// Counts work, and fails if the call has to stop.
    #[inline]
    pub fn work(&mut self, steps: usize) -> Result<(), Stop> {
        if self.limits.count(steps) { self.poll() } else { Ok(()) }
    }

    /// Counts the work of parsing or lowering a statement.
    #[inline]
    pub fn read(&mut self, statement: Span) -> Result<(), Stop> {
        self.latest_read = Some(statement);
        self.read_bytes((statement.end - statement.start) as usize)
    }

    #[inline]
    pub fn read_bytes(&mut self, bytes: usize) -> Result<(), Stop> {
        self.unchecked_bytes = self.unchecked_bytes.saturating_sub(bytes);
        if self.unchecked_bytes > 0 { Ok(()) } else { self.work(bytes) }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        if self.interrupt.0.is_pending() && !self.spares_interrupt {
            self.interrupt.0.withdraw();
            self.limits.stop_for(Stop::Interrupted);
        }
        if require_room().is_err() {
            self.limits.stop_for(Stop::MemoryLimit);
        }
        self.limits.poll()?;
        self.report();
        self.limits.stop().map_or(Ok(()), Err)
    }

    /// Tells the caller where the call is, if that is due.
    fn report(&mut self) {
        let (Some(report), Some(span)) = (&mut self.progress, self.statement.or(self.latest_read))
        else {
            return;
        };
        let is_first = self.statement.is_some() && !self.has_reported;
        if is_first || self.limits.is_report_due(PROGRESS_INTERVAL) {
            self.has_reported |= is_first;
            self.limits.set_last_report(Some(Instant::now()));
            if report(&self.messages.place(span)).is_break() {
                self.statement = Some(span);
                self.limits.stop_for(Stop::Callback);
            }
        }
    }

    /// The error for the caller. Inside a call, a full store of terms passes for a lack of memory.
    pub fn explain(error: Error) -> Error {
        match (error, require_room()) {
            (Error::Stopped(Stop::MemoryLimit), Err(full)) => full,
            (error, _) => error,
        }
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
            (None, Some(fallback)) => fallback(&name.to_string(), arguments),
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
