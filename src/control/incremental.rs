//! The steps that a text asks for: one, or with `#include <incmode>.` one more after each solve
//! call, until the result is the wanted one.

use super::state::{Control, Target};
use crate::error::{Error, Stop};
use crate::program::External;
use crate::symbol::Symbol;

#[derive(Clone, Copy)]
pub(super) enum Steps {
    Start,
    Incremental(Horizon),
    Done,
}

#[derive(Clone, Copy)]
pub(super) struct Horizon {
    /// The number of steps so far, and the least and the most that there will be.
    step: i32,
    least: i32,
    most: i32,
    /// Whether the result that ends the steps is "satisfiable", if any result does. As in a
    /// [`SolveResult`](super::SolveResult), the inner `None` is "unknown".
    stop: Option<Option<bool>>,
}

impl Control {
    /// Grounds what the command would solve next, or returns `false` if nothing is left. That is
    /// `base`, once. With `#include <incmode>.`, further steps follow until the latest solve call
    /// has the result that `istop` asks for, or was stopped.
    ///
    /// ```
    /// let mut control = lazyasp::Control::new();
    /// control.add_text("#include <incmode>.  #program check(t).  :- query(t), t < 2.")?;
    /// while control.ground_next_step()? {
    ///     control.solve(&[])?.finish()?;
    /// }
    /// assert_eq!(control.statistics().calls, 3);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`ground`](Self::ground), or `imin` or `imax` is no number.
    pub fn ground_next_step(&mut self) -> Result<bool, Error> {
        match self.steps {
            Steps::Done => Ok(false),
            Steps::Incremental(horizon) => self.ground_increment(horizon),
            Steps::Start if self.is_incremental() => {
                let horizon = self.horizon()?;
                self.steps = Steps::Incremental(horizon);
                self.ground_increment(horizon)
            }
            Steps::Start => {
                self.ground(&[("base", &[])])?;
                self.steps = Steps::Done;
                Ok(true)
            }
        }
    }

    /// Whether a text has `#include <incmode>.`
    pub(crate) fn is_incremental(&self) -> bool {
        self.atoms.read(|grounder| grounder.is_incremental())
    }

    fn number(&mut self, name: &str) -> Result<Option<i32>, Error> {
        let not_a_number = || Error::Invalid(format!("the constant {name} must be a number"));
        self.constant(name)?.map(|value| value.as_number().ok_or_else(not_a_number)).transpose()
    }

    fn horizon(&mut self) -> Result<Horizon, Error> {
        let (least, most) = (self.number("imin")?, self.number("imax")?);
        // A stream of steps may well go on for ever, as clingo's does.
        if most.is_none() && !self.solves && !matches!(self.target, Target::Writer(_)) {
            let cause = "#include <incmode> has no end unless it is solved: set -c imax=N";
            return Err(Error::Invalid(cause.into()));
        }
        let results = [("SAT", Some(true)), ("UNSAT", Some(false)), ("UNKNOWN", None)];
        let wanted = self.constant("istop")?.unwrap_or_else(|| Symbol::string("SAT"));
        let stop = results.iter().find(|result| Symbol::string(result.0) == wanted);
        // A `#const t` would replace a parameter of that name.
        self.add_part("check", &["__t"], "#external query(__t).")?;
        let (least, most) = (least.unwrap_or(0).max(1), most.unwrap_or(i32::MAX));
        Ok(Horizon { step: 0, least, most, stop: stop.map(|result| result.1) })
    }

    fn ground_increment(&mut self, horizon: Horizon) -> Result<bool, Error> {
        let (Horizon { step, least, most, stop }, latest) = (horizon, self.statistics());
        let was_stopped = step > 0 && latest.stop.is_some_and(|stop| stop != Stop::ConflictLimit);
        if step >= most || was_stopped || step >= least && stop == Some(latest.satisfiable) {
            return Ok(false);
        }
        let time = [step.into()];
        if step == 0 {
            self.ground(&[("base", &[]), ("check", &time)])?;
        } else if self.config.values.single_shot {
            let cause = "#include <incmode> needs a second step, which --single-shot forbids";
            return Err(Error::Invalid(cause.into()));
        } else {
            self.set_query(step - 1, External::Released)?;
            self.ground(&[("step", &time), ("check", &time)])?;
        }
        self.steps = Steps::Incremental(Horizon { step: step + 1, ..horizon });
        self.set_query(step, External::True).map(|()| true)
    }

    /// A writer forgets which atoms are external, so this does not ask.
    fn set_query(&mut self, step: i32, value: External) -> Result<(), Error> {
        self.open_step()?;
        let query = self.atoms.read(|grounder| grounder.find(Symbol::function("query", [step])));
        if let Some(atom) = query.and_then(|query| query.atom) {
            self.target.program()?.set_external(atom, value)?;
        }
        self.notify_observers()
    }
}

/// Grounding without solving, which only the command does.
#[cfg(feature = "cli")]
impl Control {
    /// Whether [`ground_next_step`](Self::ground_next_step) has nothing more to ground.
    pub(crate) fn has_ground_last_step(&self) -> bool {
        matches!(self.steps, Steps::Done)
    }

    /// Has [`ground_all_steps`](Self::ground_all_steps) write aspif, and keep no rule in memory.
    pub(crate) fn stream_to(
        &mut self,
        out: impl std::io::Write + Send + 'static,
    ) -> Result<(), Error> {
        let has_steps = self.is_incremental() && !self.config.values.single_shot;
        let mut writer = crate::output::AspifWriter::new(Box::new(out) as _, has_steps);
        *writer.program_mut() = self.take_program()?;
        self.target = Target::Writer(Box::new(writer));
        Ok(())
    }

    pub(crate) fn ground_all_steps(&mut self) -> Result<(), Error> {
        self.solves = false;
        while self.ground_next_step()? {
            self.atoms.read(|grounder| grounder.end_step());
            if let Target::Writer(writer) = &mut self.target {
                writer.end_step()?;
            }
        }
        Ok(())
    }
}
