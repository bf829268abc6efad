//! From a program to its diagram, as a computation that can pause.

use super::cache::Cache;
use super::compiler::{Compiler, Interest};
use super::diagram::{Diagram, Models};
use super::formula::Formula;
use super::order::Orders;
use super::projection::determined_nodes;
use super::residual::{HeadCycles, Residual};
use crate::encode::{ByNode, Circuit, Encoding, Gate, Lit};
use crate::limits::{Limits, Pace, STEPS_PER_PAUSE};
use crate::program::{self, Atom, Literal, NameId, Program};
use crate::tuning::Tuning;
use hashbrown::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// The search runs for so many ticks between two pauses.
const TICKS_PER_PAUSE: u64 = 1 << 16;

/// Better orders are looked for with one tick for so many of the search.
const TICKS_PER_ORDER_TICK: u64 = 4;

/// The search starts anew for an order whose estimated cost is lower by this factor.
const RESTART_GAIN: f64 = 2.0;

/// What tells answer sets apart, with the names looked up.
#[derive(Clone)]
pub(super) enum Onto {
    Everything,
    Atoms(Vec<Atom>),
    Names(Vec<NameId>),
}

/// Which answer sets of a program to compile, and with what means.
pub(super) struct Job {
    pub program: Program,
    pub assumptions: Vec<Literal>,
    pub formulas: Vec<program::Formula>,
    pub bound: Vec<i64>,
    pub onto: Onto,
    /// If more than the count is wanted, the names to have marginals of.
    pub names: Option<Vec<NameId>>,
    pub tuning: Tuning,
    pub limits: Limits,
}

/// How far a compilation has come.
#[derive(Default)]
pub(super) struct Progress {
    components: AtomicU64,
    lower_bound: AtomicU32,
}

impl Progress {
    pub fn components(&self) -> u64 {
        self.components.load(Ordering::Relaxed)
    }

    /// There are about so many answer sets, or more.
    pub fn lower_bound(&self) -> f32 {
        f32::from_bits(self.lower_bound.load(Ordering::Relaxed))
    }

    fn record(&self, compiler: &Compiler<'_>) {
        self.components.store(compiler.components, Ordering::Relaxed);
        self.lower_bound.store(compiler.lower_bound.to_bits(), Ordering::Relaxed);
    }
}

/// A diagram, with what its literals mean.
pub(super) struct Trace {
    pub diagram: Diagram,
    pub root: Models,
    pub variables: usize,
    pub encoding: Encoding,
    /// The gate of each of the job's names.
    pub names: Vec<Lit>,
    /// The weighted gates of each priority.
    pub costs: Vec<Vec<(Lit, i64)>>,
}

/// Has no result if it runs out of memory, or a limit cuts a minimality check short.
pub(super) async fn compile(job: Job, progress: Arc<Progress>) -> Option<Trace> {
    let (program, mut circuit) = (&job.program, Circuit::default());
    let encoding = encode(&job, &mut circuit).await?;
    let mut gates = |names: &[NameId]| {
        Vec::from_iter(names.iter().map(|&name| encoding.shown(&mut circuit, program, name)))
    };
    let names = gates(job.names.as_deref().unwrap_or_default());
    let projected = match &job.onto {
        Onto::Everything => None,
        Onto::Atoms(atoms) => Some(atoms.iter().map(|&atom| encoding.gate(atom.into())).collect()),
        Onto::Names(names) => Some(gates(names)),
    };
    let formula = Formula::new(&mut circuit, &encoding).await;
    let variables = circuit.len();
    let is_counted = match projected {
        Some(projected) => determined_nodes(program, &encoding, &circuit, &projected).await,
        None => vec![true; variables].into(),
    };
    let mut interest = Interest { is_counted, is_recorded: vec![false; variables].into() };
    if job.names.is_some() {
        let atoms = program.atoms().map(|atom| encoding.gate(atom.into()));
        let recorded = atoms.chain(names.iter().copied()).chain([Lit::TRUE]);
        recorded.for_each(|gate| interest.is_recorded[gate.node()] = true);
    }
    let is_droppable = droppable_gates(&circuit, &interest);
    drop(circuit);
    let head_cycles =
        HeadCycles::new(&encoding.components, variables, &job.tuning, job.limits.for_bystander());
    let mut residual = Residual::new(&formula, head_cycles, is_droppable);
    let (diagram, root) = match residual.start().await {
        Ok(whole) => {
            let cache = Cache::new(job.tuning.cache_bytes);
            let mut compiler = Compiler::new(residual, whole, &interest, cache, job.limits);
            let root = search(&mut compiler, &interest, &progress).await?;
            (compiler.diagram, root)
        }
        Err(_) if residual.was_stopped() => return None,
        Err(_) => (Diagram::default(), Models::NONE),
    };
    let costs = encoding.cost_terms(program).map(Iterator::collect).collect();
    Some(Trace { diagram, root, variables, encoding, names, costs })
}

/// Encodes the program, and requires what the job asks of an answer set.
async fn encode(job: &Job, circuit: &mut Circuit) -> Option<Encoding> {
    let (program, mut encoding) = (&job.program, Encoding::default());
    let mut extension = encoding.start_extension(circuit, program, &HashSet::new());
    let mut limits = job.limits.for_bystander();
    let mut reserve = |bytes| match limits.would_stop(bytes) {
        true => Err(crate::Stop::Interrupted),
        false => Ok(()),
    };
    extension.read(&encoding, program, &mut reserve).ok()?;
    extension.encode(&mut encoding, circuit).await;
    let mut required = Vec::from_iter(encoding.assumptions(program));
    required.extend(job.assumptions.iter().map(|&literal| encoding.gate(literal)));
    required.extend(job.formulas.iter().map(|formula| encoding.formula(circuit, formula)));
    required.push(encoding.cost_at_most(circuit, program, &job.bound));
    required.into_iter().for_each(|gate| circuit.require([gate]));
    Some(encoding)
}

/// A gate that is counted tells models apart unless all its operands are counted too.
fn droppable_gates(circuit: &Circuit, interest: &Interest) -> ByNode<bool> {
    let Interest { is_counted, is_recorded } = interest;
    let is_droppable = |node| {
        let operands = match circuit.gate(node) {
            (Gate::Input, _) => return false,
            (Gate::Threshold | Gate::CostBound, _) => circuit.gate(circuit.threshold_of(node).0).1,
            (_, operands) => operands,
        };
        !is_recorded[node] && (!is_counted[node] || operands.iter().all(|l| is_counted[l.node()]))
    };
    circuit.nodes_since(0).map(is_droppable).collect()
}

/// Runs the search to its end. The longer that takes, the more goes into a better order.
async fn search(
    compiler: &mut Compiler<'_>,
    interest: &Interest,
    progress: &Progress,
) -> Option<Models> {
    let mut orders = Orders::new(&compiler.residual, &interest.is_counted).await;
    let (mut cost, mut pace) = (f64::INFINITY, Pace::default());
    loop {
        if orders.cost * RESTART_GAIN < cost {
            cost = orders.cost;
            log::info!("counting in an order with the estimated cost {cost:.3e}");
            compiler.restart(&orders.best());
        }
        let root = compiler.run(compiler.residual.ticks + TICKS_PER_PAUSE);
        progress.record(compiler);
        if compiler.residual.was_stopped() {
            return None;
        } else if root.is_some() {
            log::info!(
                "counted {} components in {} ticks",
                compiler.components,
                compiler.residual.ticks
            );
            return root;
        } else if !compiler.has_room() {
            log::info!("the diagram outgrows the memory budget, so only enumeration goes on");
            return None;
        }
        pace.step(STEPS_PER_PAUSE).await;
        orders.improve(compiler.residual.ticks / TICKS_PER_ORDER_TICK).await;
    }
}
