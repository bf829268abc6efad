//! `#include <incmode>.`: one more step after each solve call, until the result is the wanted one.

use super::builtin::{Target, failure};
use crate::exit::Failure;
use lazyasp::{External, Grounder, Symbol};
use std::io::Write;

pub struct Incremental {
    grounder: Grounder,
    /// The number of steps so far, and the least and the most that there will be.
    step: i32,
    least: i32,
    most: i32,
    stop: Option<&'static str>,
    single_shot: bool,
}

/// The value of a constant that has to be a number, if it is defined.
pub fn number(grounder: &mut Grounder, name: &str) -> Result<Option<i32>, Failure> {
    let value = grounder.constant(name).map_err(failure)?;
    let not_a_number = || Failure::new(format!("the constant {name} must be a number"));
    value.map(|value| value.as_number().ok_or_else(not_a_number)).transpose()
}

impl Incremental {
    pub fn new(mut grounder: Grounder, single_shot: bool) -> Result<Incremental, Failure> {
        // A `#const t` would replace a parameter of that name.
        grounder.add_part("check", &["__t"], "#external query(__t).").map_err(failure)?;
        let least = number(&mut grounder, "imin")?.unwrap_or(0);
        let most = number(&mut grounder, "imax")?.unwrap_or(i32::MAX);
        let stop =
            grounder.constant("istop").map_err(failure)?.map_or(Some("SAT"), Symbol::as_string);
        Ok(Incremental { grounder, step: 0, least, most, stop, single_shot })
    }

    /// Grounds the next step, unless it is time to stop.
    pub fn step(
        &mut self,
        target: &mut Target<'_, impl Write>,
        satisfiable: Option<bool>,
    ) -> Result<bool, Failure> {
        let result = satisfiable.map_or("UNKNOWN", |yes| if yes { "SAT" } else { "UNSAT" });
        if self.step >= self.most || self.step >= self.least.max(1) && self.stop == Some(result) {
            return Ok(false);
        }
        let time = [self.step.into()];
        if self.step == 0 {
            target.ground(&mut self.grounder, &[("base", &[]), ("check", &time)])?;
        } else if self.single_shot {
            return Err(Failure::new(
                "#include <incmode> needs a second step, which --single-shot forbids",
            ));
        } else {
            self.set_query(self.step - 1, External::Released, target)?;
            target.ground(&mut self.grounder, &[("step", &time), ("check", &time)])?;
        }
        self.set_query(self.step, External::True, target)?;
        self.grounder.end_step();
        self.step += 1;
        Ok(true)
    }

    fn set_query(
        &self,
        step: i32,
        value: External,
        target: &mut Target<'_, impl Write>,
    ) -> Result<(), Failure> {
        let query =
            self.grounder.find(Symbol::function("query", [step])).and_then(|query| query.atom);
        Ok(query.map_or(Ok(()), |atom| target.program().set_external(atom, value))?)
    }
}
