//! CaDiCaL behind types that rule out the misuse on which it aborts.
//!
//! The `cadical` crate builds and links the solver. Its Rust wrapper leaves out options and
//! temporary clauses, so this file calls the C interface that the crate compiles in.
#![allow(unsafe_code)]

mod defaults;

use cadical as _;
use std::any::Any;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::num::NonZeroI32;
use std::ops::Not;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null_mut;

/// What CaDiCaL takes for a variable, in all its tables.
const VARIABLE_BYTES: usize = 220;

type Terminate = extern "C" fn(*mut c_void) -> c_int;
type Learn = extern "C" fn(*mut c_void, *const c_int);

unsafe extern "C" {
    fn ccadical_init() -> *mut c_void;
    fn ccadical_release(solver: *mut c_void);
    fn ccadical_set_option(solver: *mut c_void, name: *const c_char, value: c_int);
    fn ccadical_add(solver: *mut c_void, literal: c_int);
    fn ccadical_assume(solver: *mut c_void, literal: c_int);
    fn ccadical_constrain(solver: *mut c_void, literal: c_int);
    fn ccadical_freeze(solver: *mut c_void, literal: c_int);
    fn ccadical_solve(solver: *mut c_void) -> c_int;
    fn ccadical_val(solver: *mut c_void, literal: c_int) -> c_int;
    fn ccadical_failed(solver: *mut c_void, literal: c_int) -> c_int;
    fn ccadical_set_terminate(solver: *mut c_void, state: *mut c_void, call: Option<Terminate>);
    fn ccadical_set_learn(solver: *mut c_void, state: *mut c_void, max: c_int, call: Option<Learn>);
}

/// A literal in DIMACS numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SatLit(NonZeroI32);

impl SatLit {
    /// The positive literal of the variable that follows `count` others.
    pub fn after(count: usize) -> SatLit {
        let number = i32::try_from(count + 1).ok().and_then(NonZeroI32::new);
        SatLit(number.unwrap_or(NonZeroI32::MAX))
    }

    /// The literal with this number, which is not zero.
    pub fn from_dimacs(number: i32) -> SatLit {
        let positive = SatLit::after(number.unsigned_abs() as usize - 1);
        if number > 0 { positive } else { !positive }
    }

    pub fn dimacs(self) -> i32 {
        self.0.get()
    }
}

impl Not for SatLit {
    type Output = SatLit;

    fn not(self) -> SatLit {
        SatLit(-self.0)
    }
}

/// Where clauses go: to a solver, or to a file.
pub(crate) trait ClauseSink {
    fn add_clause(&mut self, clause: &[SatLit]);
}

/// One incremental instance. A variable's first value is true.
pub(crate) struct Sat {
    solver: *mut c_void,
    conflicts: u64,
    /// The variables that the solver's tables have room for.
    capacity: usize,
    /// Learnt clauses of one or two literals, if this is set. A unit has its literal twice.
    pub lemmas: Option<Vec<[SatLit; 2]>>,
}

// SAFETY: an instance shares no state with others, and `&mut self` guards every use of it.
unsafe impl Send for Sat {}

/// The result of a call. It borrows the solver, because any change invalidates it.
pub(crate) enum Answer<'a> {
    Satisfiable(Model<'a>),
    Unsatisfiable(Failure<'a>),
    Stopped,
}

pub(crate) struct Model<'a>(&'a mut Sat);

pub(crate) struct Failure<'a>(&'a mut Sat);

/// What the callbacks of one call share.
struct Watch<'a> {
    conflicts: u64,
    lemmas: Option<&'a mut Vec<[SatLit; 2]>>,
    should_stop: &'a mut dyn FnMut(u64) -> bool,
    /// A panic may not unwind through C++, so it waits here until the call has returned.
    panic: Option<Box<dyn Any + Send>>,
}

extern "C" fn on_poll(state: *mut c_void) -> c_int {
    // SAFETY: `state` is the `Watch` of the running call, which nothing else uses meanwhile.
    let watch = unsafe { &mut *state.cast::<Watch<'_>>() };
    let stop = watch.panic.is_some()
        || catch_unwind(AssertUnwindSafe(|| (watch.should_stop)(watch.conflicts))).unwrap_or_else(
            |panic| {
                watch.panic = Some(panic);
                true
            },
        );
    c_int::from(stop)
}

extern "C" fn on_learn(state: *mut c_void, clause: *const c_int) {
    // SAFETY: as in `on_poll`.
    let watch = unsafe { &mut *state.cast::<Watch<'_>>() };
    watch.conflicts += 1;
    // SAFETY: the clause ends with a zero, and each match reads on only after a literal.
    let literal = |at: usize| NonZeroI32::new(unsafe { *clause.add(at) }).map(SatLit);
    if let (Some(lemmas), Some(first)) = (&mut watch.lemmas, literal(0)) {
        match literal(1) {
            None => lemmas.push([first, first]),
            Some(second) if literal(2).is_none() => lemmas.push([first, second]),
            Some(_) => {}
        }
    }
}

impl Sat {
    pub fn new(options: &[(&CStr, i32)]) -> Sat {
        // This release can return a model that breaks an assumption when it reuses their trail.
        let always = [(c"ilbassumptions", 0), (c"profile", 0)];
        // SAFETY: options are set right after construction, the only time that CaDiCaL allows.
        unsafe {
            let solver = ccadical_init();
            if defaults::are_overridden() {
                for (name, value) in defaults::defaults() {
                    ccadical_set_option(solver, name.as_ptr(), value);
                }
            }
            for (name, value) in always.iter().chain(options) {
                ccadical_set_option(solver, name.as_ptr(), *value);
            }
            Sat { solver, conflicts: 0, capacity: 0, lemmas: None }
        }
    }

    /// The number of clauses learnt in all calls.
    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    /// The capacity once the solver has met these literals. It starts at the first variable that
    /// the solver meets, and then doubles.
    #[inline]
    fn capacity_for(&self, literals: &[SatLit]) -> usize {
        literals.iter().fold(self.capacity, |capacity, literal| {
            let needed = literal.dimacs().unsigned_abs() as usize + 1;
            match capacity {
                _ if needed <= capacity => capacity,
                0 => needed,
                _ => capacity * needed.div_ceil(capacity).next_power_of_two(),
            }
        })
    }

    /// The bytes that the solver allocates at once when it meets these literals.
    #[inline]
    pub fn bytes_to_admit(&self, literals: &[SatLit]) -> usize {
        let capacity = self.capacity_for(literals);
        if capacity == self.capacity { 0 } else { VARIABLE_BYTES * (capacity - self.capacity / 2) }
    }

    /// Keeps a variable from being eliminated, which later clauses would have to undo.
    pub fn freeze(&mut self, literal: SatLit) {
        // SAFETY: valid in any state for a literal that is not zero.
        unsafe { ccadical_freeze(self.solver, literal.dimacs()) }
    }

    /// Solves under assumptions and, if given, one clause that holds for this call only.
    /// `should_stop` is polled with the number of conflicts in this call.
    pub fn solve(
        &mut self,
        assumptions: &[SatLit],
        temporary: Option<&[SatLit]>,
        should_stop: &mut dyn FnMut(u64) -> bool,
    ) -> Answer<'_> {
        self.capacity = self.capacity_for(assumptions);
        let mut watch =
            Watch { conflicts: 0, lemmas: self.lemmas.as_mut(), should_stop, panic: None };
        let state = (&raw mut watch).cast::<c_void>();
        // SAFETY: no clause is left open, and the callbacks are removed before `watch` ends.
        let status = unsafe {
            assumptions.iter().for_each(|literal| ccadical_assume(self.solver, literal.dimacs()));
            if let Some(clause) = temporary {
                clause.iter().for_each(|literal| ccadical_constrain(self.solver, literal.dimacs()));
                ccadical_constrain(self.solver, 0);
            }
            ccadical_set_terminate(self.solver, state, Some(on_poll));
            ccadical_set_learn(self.solver, state, c_int::MAX, Some(on_learn));
            let status = ccadical_solve(self.solver);
            ccadical_set_terminate(self.solver, null_mut(), None);
            ccadical_set_learn(self.solver, null_mut(), 0, None);
            status
        };
        self.conflicts += watch.conflicts;
        if let Some(panic) = watch.panic {
            resume_unwind(panic);
        }
        match status {
            10 => {
                let model = Model(self);
                debug_assert!(assumptions.iter().all(|&literal| model.holds(literal)));
                Answer::Satisfiable(model)
            }
            20 => Answer::Unsatisfiable(Failure(self)),
            _ => Answer::Stopped,
        }
    }
}

impl ClauseSink for Sat {
    fn add_clause(&mut self, clause: &[SatLit]) {
        self.capacity = self.capacity_for(clause);
        // SAFETY: literals are never zero, and the clause is closed at once.
        unsafe {
            clause.iter().for_each(|literal| ccadical_add(self.solver, literal.dimacs()));
            ccadical_add(self.solver, 0);
        }
    }
}

impl Drop for Sat {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `ccadical_init`, and is not used again.
        unsafe { ccadical_release(self.solver) }
    }
}

impl Model<'_> {
    #[inline]
    pub fn holds(&self, literal: SatLit) -> bool {
        // For a negative literal, this release returns the opposite of what its header says.
        // SAFETY: the borrow keeps the solver in its satisfied state.
        let value = unsafe { ccadical_val(self.0.solver, literal.dimacs().abs()) };
        (value > 0) == (literal.dimacs() > 0)
    }
}

impl Failure<'_> {
    /// Whether the refutation uses this assumption.
    pub fn uses(&self, assumption: SatLit) -> bool {
        // SAFETY: the borrow keeps the solver in its unsatisfied state.
        unsafe { ccadical_failed(self.0.solver, assumption.dimacs()) != 0 }
    }
}

#[test]
fn the_listed_defaults_are_those_of_the_bundled_release() {
    unsafe extern "C" {
        fn ccadical_get_option(solver: *mut c_void, name: *const c_char) -> c_int;
    }
    let sat = Sat::new(&[]);
    // SAFETY: valid in any state.
    let differs = |(name, value): &(std::ffi::CString, i32)| unsafe {
        ccadical_get_option(sat.solver, name.as_ptr()) != *value
    };
    let changed: Vec<_> = defaults::defaults().filter(differs).map(|option| option.0).collect();
    assert_eq!(changed, [c"ilbassumptions", c"profile"].map(CStr::to_owned));
}
