//! The clauses on their way into the SAT instance.
//!
//! CaDiCaL takes far longer to add a clause than the circuit takes to write it, and it aborts if it
//! cannot allocate. So clauses wait here, and go in one by one under the eye of the meter.

use super::request::{Meter, Stopped};
use crate::sat::{ClauseSink, Sat, SatLit};
use crate::table::Table;

/// So many literals are worth passing on.
const LONG_QUEUE: usize = 1 << 12;

/// The bytes that CaDiCaL takes for a clause and its watches, and for each literal.
const CLAUSE_BYTES: usize = 128;
const LITERAL_BYTES: usize = 32;

#[derive(Default)]
pub(super) struct SatQueue {
    clauses: Table<SatLit>,
    /// How many of them the instance has.
    added: usize,
}

impl ClauseSink for SatQueue {
    #[inline]
    fn add_clause(&mut self, clause: &[SatLit]) {
        self.clauses.push(clause.iter().copied());
    }
}

impl SatQueue {
    #[inline]
    pub fn is_long(&self) -> bool {
        self.clauses.items().len() >= LONG_QUEUE
    }

    /// Gives the instance all clauses.
    pub fn flush(&mut self, sat: &mut Sat, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        for clause in self.clauses.rows_in(self.added..self.clauses.len()) {
            meter.reserve(
                CLAUSE_BYTES + LITERAL_BYTES * clause.len() + sat.bytes_to_admit(clause),
            )?;
            sat.add_clause(clause);
            self.added += 1;
        }
        self.clauses.truncate(0);
        self.added = 0;
        Ok(())
    }
}
