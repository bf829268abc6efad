//! The answer sets whose set of true gates has no proper subset that another has.
//!
//! Each descent asks for smaller sets until there is none. A clause then rules out that minimum
//! and all above it.

use super::answer::AnswerSet;
use super::call::Call;
use super::enumerate::{Distinction, Enumeration};
use crate::encode::Lit;
use crate::error::Error;
use crate::search::{Purpose, Reply};

pub(super) struct Minima {
    /// The reported gates to keep few of.
    gates: Vec<Lit>,
    /// Switches on the clauses against the minima so far.
    guard: Lit,
    /// Where the query's own scope ends.
    mark: usize,
    /// The answer sets that share the last minimum.
    ties: Option<Enumeration>,
    /// Whether the call's current answer set is one to descend from.
    has_start: bool,
    /// Whether the native search decides the gates first and as false, and so finds only minima.
    is_guided: bool,
}

impl Minima {
    /// Starts from the call's current answer set.
    pub fn new(call: &mut Call<'_>, gates: Vec<Lit>, is_guided: bool) -> Minima {
        let (guard, mark) = (call.guard(), call.scope.mark());
        Minima { gates, guard, mark, ties: None, has_start: true, is_guided }
    }

    /// The next answer set. If they are to be `distinct`, only one comes for each minimum.
    pub fn advance(
        &mut self,
        call: &mut Call<'_>,
        distinct: bool,
    ) -> Result<Option<AnswerSet>, Error> {
        loop {
            if let Some(ties) = &mut self.ties
                && ties.advance(call)?
            {
                return call.answer_set().map(Some);
            }
            let distinction = self.ties.take().map(|ties| ties.distinction);
            call.scope.retract_to(self.mark);
            if !std::mem::take(&mut self.has_start) {
                if !call.exists(&[self.guard], None)? {
                    return Ok(None);
                } else if self.is_guided && distinct && call.portfolio.is_native_answer() {
                    let present = self.gates.iter().filter(|&&gate| call.holds(gate));
                    call.require(self.guard, present.map(|&gate| !gate).collect::<Vec<_>>());
                    return call.answer_set().map(Some);
                }
            }
            let (answer, values) = self.descend(call)?;
            if distinct {
                return Ok(Some(answer));
            }
            let distinction =
                distinction.unwrap_or_else(|| Distinction::new(&call.encoding().inputs));
            call.scope.assume(values);
            self.ties = Some(Enumeration::new(distinction, false, 0));
        }
    }

    /// Goes from the current answer set down to a minimal one, and gives its gates' values too.
    fn descend(&mut self, call: &mut Call<'_>) -> Result<(AnswerSet, Vec<Lit>), Error> {
        loop {
            let values: Vec<Lit> = self.gates.iter().map(|&g| g.is(call.holds(g))).collect();
            let (kept, dropped): (Vec<Lit>, Vec<Lit>) =
                self.gates.iter().map(|&gate| !gate).partition(|&absent| call.holds(absent));
            let answer = call.answer_set()?;
            if call.search(Purpose::Many, &kept, Some(&dropped), u64::MAX)? != Reply::Found {
                call.require(self.guard, dropped);
                return Ok((answer, values));
            }
        }
    }
}
