//! The derivable atoms as they were at earlier times.

use super::atoms::{GroundAtom, ground_atom};
use super::grounder::Grounder;
use super::tables::{Predicate, Revision, Tables};
use crate::lock::lock;
use crate::program::Atom;
use crate::symbol::{Held, Symbol};
use hashbrown::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// The number of records that have been made. A record is made at its own number.
type Time = u64;

/// Where an atom stands in the tables, and so in a listing. Turning into a fact does not move it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    predicate: Predicate,
    arrival: Time,
}

/// What a symbol was for a while.
#[derive(Clone)]
struct Record {
    symbol: Held,
    atom: Option<Atom>,
    rank: Rank,
    /// It holds at the times after the first of these, up to and including the last.
    life: Range<Time>,
    /// The record before it with the same symbol, once it is indexed.
    earlier: Option<u32>,
}

impl Record {
    fn holds_at(&self, time: Time) -> bool {
        self.life.start < time && time <= self.life.end
    }

    fn ground_atom(&self) -> GroundAtom {
        GroundAtom { symbol: self.symbol.symbol(), atom: self.atom }
    }
}

/// Records in the order of their making. They are only appended and ended, so that one log serves
/// all times since it was begun.
#[derive(Default)]
struct Log {
    records: Vec<Record>,
    ended: usize,
    /// The latest of the first `indexed` records, for each symbol and each atom.
    by_symbol: HashMap<Symbol, u32>,
    by_atom: HashMap<Atom, u32>,
    indexed: usize,
}

impl Log {
    fn complete_index(&mut self) {
        for (number, record) in (0..).zip(&mut self.records).skip(self.indexed) {
            record.earlier = self.by_symbol.insert(record.symbol.symbol(), number);
            self.by_atom.extend(record.atom.map(|atom| (atom, number)));
        }
        self.indexed = self.records.len();
    }

    fn made_before(&self, time: Time) -> usize {
        self.records.partition_point(|record| record.life.start < time)
    }
}

/// The one copy of the atoms that all snapshots of a grounder share.
#[derive(Default)]
pub(super) struct History {
    log: Arc<Mutex<Log>>,
    now: Time,
}

impl History {
    /// Takes in what has changed in the tables.
    fn catch_up(&mut self, tables: &mut Tables) {
        for Revision { symbol, is_fact } in std::mem::take(&mut tables.revisions) {
            let rank = self.end(symbol);
            if let (Some(rank), true) = (rank, is_fact) {
                self.begin(Held::new(symbol), None, rank);
            }
        }
        for predicate in tables.unrecorded.take() {
            let relation = &mut tables[predicate];
            for (position, value) in relation.alive(relation.recorded) {
                let GroundAtom { symbol, atom } = ground_atom(relation.symbol(position), value);
                self.begin(Held::new(symbol), atom, Rank { predicate, arrival: self.now });
            }
            relation.recorded = relation.rows.len();
        }
    }

    /// Notes a symbol that is derivable from now on.
    fn begin(&mut self, symbol: Held, atom: Option<Atom>, rank: Rank) {
        let life = self.now..Time::MAX;
        lock(&self.log).records.push(Record { symbol, atom, rank, life, earlier: None });
        self.now += 1;
    }

    /// Notes that a symbol no longer has its open atom, and returns its rank.
    fn end(&mut self, symbol: Symbol) -> Option<Rank> {
        let mut log = lock(&self.log);
        log.complete_index();
        let number = *log.by_symbol.get(&symbol)? as usize;
        let rank = log.records[number].rank;
        log.records[number].life.end = self.now;
        log.ended += 1;
        self.now += 1;
        if 2 * log.ended > log.records.len() {
            // Snapshots keep the old log.
            let alive = log.records.iter().filter(|record| record.life.end == Time::MAX);
            let records = alive.cloned().collect();
            drop(log);
            self.log = Arc::new(Mutex::new(Log { records, ..Log::default() }));
        }
        Some(rank)
    }
}

/// The derivable atoms at one time. It keeps its symbols valid.
#[derive(Clone)]
pub(crate) struct AtomSnapshot {
    log: Arc<Mutex<Log>>,
    time: Time,
}

impl AtomSnapshot {
    /// All atoms, predicate by predicate.
    pub fn atoms(&self) -> Vec<GroundAtom> {
        self.since(0)
    }

    fn since(&self, time: Time) -> Vec<GroundAtom> {
        let log = lock(&self.log);
        let records = &log.records[log.made_before(time)..log.made_before(self.time)];
        let mut records: Vec<_> = records.iter().filter(|r| r.holds_at(self.time)).collect();
        records.sort_by_key(|record| record.rank);
        records.into_iter().map(Record::ground_atom).collect()
    }

    pub fn find(&self, symbol: Symbol) -> Option<GroundAtom> {
        let mut log = lock(&self.log);
        log.complete_index();
        let record = |number: Option<u32>| Some(&log.records[number? as usize]);
        let latest = record(log.by_symbol.get(&symbol).copied());
        let mut records = std::iter::successors(latest, |later| record(later.earlier));
        records.find(|record| record.holds_at(self.time)).map(Record::ground_atom)
    }

    /// The symbol that an atom stands for.
    pub fn symbol(&self, atom: Atom) -> Option<Symbol> {
        let mut log = lock(&self.log);
        log.complete_index();
        let record = &log.records[*log.by_atom.get(&atom)? as usize];
        record.holds_at(self.time).then(|| record.symbol.symbol())
    }
}

/// How much of a grounder's atoms has been seen. The default is none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AtomCursor(Time);

impl Grounder {
    /// The derivable atoms as they are now. The first snapshot takes time and memory for all of
    /// them, and each later one for what has changed.
    pub(crate) fn snapshot(&mut self) -> AtomSnapshot {
        let history = &mut self.state.history;
        history.catch_up(&mut self.state.tables);
        AtomSnapshot { log: Arc::clone(&history.log), time: history.now }
    }

    /// The atoms that have become derivable or facts since the cursor, which moves to the end.
    pub(crate) fn atoms_since(&mut self, cursor: &mut AtomCursor) -> Vec<GroundAtom> {
        let snapshot = self.snapshot();
        snapshot.since(std::mem::replace(&mut cursor.0, snapshot.time))
    }
}
