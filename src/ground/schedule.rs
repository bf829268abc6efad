//! The main loop: components in order, and within each, rules until nothing new is derived.

use super::compound::disjunction::DisjunctionJob;
use super::compound::job::CompoundJob;
use super::compound::theory::TheoryJob;
use super::context::Context;
use super::dependency::{Agenda, Graph, Instance, Recursion};
use super::emit::heads::Emitter;
use super::join::query::Query;
use super::join::question::{Question, Use};
use super::profile::Profile;
use super::propositional::job::{GroundJob, Progress};
use super::rule::{Head, Rule};
use super::tables::Predicate;
use super::tables::rows::Row;
use crate::error::Error;
use crate::message::Span;
use crate::symbol::Symbol;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::time::Instant;

/// With more propositional rules than this in a call, those are not timed. None of them would stand
/// out, and reading the clock would cost as much as they do.
const MAX_TIMED: usize = 10_000;

/// The number of wakings that a propositional rule waits for once it needs none.
const FOR_EVER: u32 = u32::MAX;

enum Action<'r> {
    Emit,
    Compound(Box<CompoundJob<'r>>),
    Disjunction(Box<DisjunctionJob<'r>>),
    Theory(Box<TheoryJob<'r>>),
}

/// A rule that is being ground.
struct Job<'r> {
    rule: &'r Rule,
    values: Vec<Symbol>,
    query: Query<'r>,
    action: Action<'r>,
    /// The [watched](Graph::is_watched) predicates of its head, each with its size before a run.
    watched: Vec<(Predicate, Row)>,
}

/// The stages of a component.
#[derive(Clone, Copy)]
enum Stage {
    Derive,
    Finish,
}

impl<'r> Job<'r> {
    fn new(rule: &'r Rule, recursion: &Recursion<'_>, preserves_facts: bool) -> Job<'r> {
        let purpose = match &rule.head {
            Head::Disjunction(_) | Head::Choice(_) if preserves_facts => Use::BodyWithFacts,
            Head::Compound(_) | Head::Offer(_) | Head::External(..) | Head::Project(_) => {
                Use::Domain
            }
            _ if rule.provided().next().is_none() && !matches!(rule.head, Head::Conditional(_)) => {
                Use::Constraint
            }
            _ => Use::Body,
        };
        let (given, recursive) = (recursion.arguments.len(), recursion.among(&rule.body));
        let (goals, slots, outputs) = (Cow::Borrowed(&rule.body[..]), rule.slots, rule.outputs());
        let question =
            Question { goals, parameters: given, given, slots, outputs, recursive, purpose };
        let action = match &rule.head {
            Head::Compound(compound) => {
                Action::Compound(CompoundJob::new(rule, compound, recursion).into())
            }
            Head::Conditional(parts) => {
                Action::Disjunction(DisjunctionJob::new(rule, parts, recursion).into())
            }
            Head::Theory(atom) => Action::Theory(TheoryJob::new(rule, atom, given).into()),
            _ => Action::Emit,
        };
        let mut values = recursion.arguments.to_vec();
        values.resize(rule.slots, Symbol::EMPTY);
        let mut watched: Vec<_> = rule.provided().map(|atom| (atom.predicate, 0)).collect();
        watched.retain(|&(predicate, _)| recursion.graph.is_watched(predicate));
        watched.dedup();
        Job { rule, values, query: Query::new(question), action, watched }
    }

    fn run(
        &mut self,
        stage: Stage,
        context: &mut Context<'_>,
        emitter: &mut Emitter,
    ) -> Result<(), Error> {
        let Job { rule, values, query, action, .. } = self;
        match (action, stage) {
            (Action::Emit, Stage::Derive) => {
                query.run_new(context, values, &mut |context, values, body| {
                    emitter.emit(&rule.head, context, values, body).map(|()| true)
                })
            }
            (Action::Compound(job), Stage::Derive) => {
                job.reconsider(context, values)?;
                query.run_new(context, values, &mut |context, values, _| {
                    job.ask(context, values).map(|()| true)
                })
            }
            (Action::Compound(job), Stage::Finish) => job.finish(context, values),
            (Action::Disjunction(job), Stage::Finish) => {
                query.run(context, values, &mut |context, values, body| {
                    job.emit(context, values, body).map(|()| true)
                })
            }
            (Action::Theory(job), Stage::Finish) => {
                query.run(context, values, &mut |context, values, instance| {
                    job.emit(context, values, instance).map(|()| true)
                })
            }
            _ => Ok(()),
        }
    }
}

struct Scheduler<'a, 'c> {
    graph: &'a Graph,
    agenda: &'a Agenda<'a>,
    context: &'a mut Context<'c>,
    profile: &'a mut Profile,
    emitter: Emitter,
    /// One for each propositional block.
    ground_jobs: Vec<GroundJob<'a>>,
    /// Formulas wait for the other nodes, since each probe costs as much as all their tuples.
    queues: [VecDeque<u32>; 2],
    queued: Vec<bool>,
    /// For each propositional rule, how many wakings must come before its body can hold.
    patience: Vec<u32>,
    /// The propositional rules of the component that are written once it is complete.
    unfinished: Vec<u32>,
    /// The assignments and theory atoms that wait to hear which of their instances are needed.
    late: Vec<Job<'a>>,
    times_all: bool,
    /// When the latest run ended, if it was timed.
    clock: Option<Instant>,
}

/// The counters of a call at the start of a run.
#[derive(Clone, Copy)]
struct Meter {
    growth: u64,
    rules: u64,
}

/// Grounds the rules, and books what each has cost.
pub(super) fn ground(
    agenda: &Agenda<'_>,
    context: &mut Context<'_>,
    profile: &mut Profile,
) -> Result<(), Error> {
    let graph = Graph::new(agenda, context.host).map_err(Error::Stopped)?;
    let has_theory_atom = |instance: &Instance<'_>| matches!(instance, Instance::General(rule, _) if rule.theory_atom().is_some());
    if agenda.instances.iter().any(has_theory_atom) {
        context.circuit.track_reads();
    }
    let blocks = agenda.blocks.iter().zip(graph.block_nodes.rows());
    let mut scheduler = Scheduler {
        graph: &graph,
        agenda,
        context,
        profile,
        emitter: Emitter::default(),
        ground_jobs: blocks.map(|(block, nodes)| GroundJob::new(block, &graph, nodes)).collect(),
        queues: Default::default(),
        queued: vec![false; graph.component_of.len()],
        patience: vec![0; agenda.instances.len()],
        unfinished: Vec::new(),
        late: Vec::new(),
        times_all: agenda.blocks.iter().map(|block| block.rules.len()).sum::<usize>() <= MAX_TIMED,
        clock: Some(Instant::now()),
    };
    graph.components.rows().try_for_each(|nodes| scheduler.component(nodes))?;
    let mut late = std::mem::take(&mut scheduler.late);
    late.iter_mut().try_for_each(|job| scheduler.run(job, Stage::Finish).map(drop))
}

impl<'a> Scheduler<'a, '_> {
    fn instance(&self, node: u32) -> Option<Instance<'a>> {
        self.agenda.instances.get(node as usize).copied()
    }

    fn component(&mut self, nodes: &[u32]) -> Result<(), Error> {
        if let &[only] = nodes {
            match self.instance(only) {
                None => return Ok(()),
                Some(Instance::Propositional { .. }) => {
                    self.context.begin_component(false);
                    self.context.complete = true;
                    self.run_propositional(only)?;
                    return self.context.end_component();
                }
                Some(Instance::General(..)) => {}
            }
        }
        let is_rule = |node: &u32| (*node as usize) < self.agenda.instances.len();
        let mut rules: Vec<u32> = nodes.iter().copied().filter(is_rule).collect();
        rules.sort_unstable();
        let (mut general, mut jobs, mut cyclic) = (Vec::new(), Vec::new(), false);
        for &node in &rules {
            if let Some(Instance::General(rule, arguments)) = self.instance(node) {
                self.context.host.work(1 + rule.body.len()).map_err(Error::Stopped)?;
                let recursion = Recursion { graph: self.graph, node, arguments };
                cyclic |= rule.conditions().any(|goal| recursion.is_cyclic(goal));
                general.push(node);
                jobs.push(Job::new(rule, &recursion, self.context.preserved.in_bodies()));
            }
            self.enqueue(node);
        }
        self.context.begin_component(cyclic);
        while let Some(node) = self.queues.iter_mut().find_map(VecDeque::pop_front) {
            self.queued[node as usize] = false;
            let has_grown = match (general.binary_search(&node), is_rule(&node)) {
                (Ok(position), _) => self.derive(&mut jobs[position], node)?,
                (Err(_), true) => self.run_propositional(node)?,
                (Err(_), false) => true,
            };
            if has_grown && nodes.len() > 1 {
                self.graph.dependents(node).iter().for_each(|&dependent| self.wake(dependent));
            }
        }
        self.context.complete = true;
        self.finish(jobs)?;
        self.context.end_component()
    }

    /// Writes the rules that had to wait for their component to be complete.
    fn finish(&mut self, mut jobs: Vec<Job<'a>>) -> Result<(), Error> {
        let is_late = |job: &mut Job<'_>| match &job.action {
            Action::Compound(job) => job.awaits_demand(),
            Action::Theory(_) => true,
            Action::Emit | Action::Disjunction(_) => false,
        };
        self.late.extend(jobs.extract_if(.., is_late));
        for job in jobs.iter_mut().filter(|job| !matches!(job.action, Action::Emit)) {
            self.run(job, Stage::Finish)?;
        }
        let unfinished = std::mem::take(&mut self.unfinished);
        unfinished.into_iter().try_for_each(|node| self.run_propositional(node).map(drop))
    }

    fn wake(&mut self, node: u32) {
        match self.patience.get_mut(node as usize) {
            Some(patience @ 2..) => *patience -= 1,
            _ => self.enqueue(node),
        }
    }

    fn enqueue(&mut self, node: u32) {
        if self.queued[node as usize] {
            return;
        }
        self.queued[node as usize] = true;
        let is_formula = match self.instance(node) {
            Some(Instance::General(rule, _)) => matches!(rule.head, Head::Compound(_)),
            Some(Instance::Propositional { block, index }) => {
                self.agenda.blocks[block as usize].rules.get(index as usize).rule.bound.is_some()
            }
            None => false,
        };
        self.queues[usize::from(is_formula)].push_back(node);
    }

    /// Runs the first stage of the job at a node, and wakes the ground uses of its new atoms. Says
    /// whether there are new atoms.
    fn derive(&mut self, job: &mut Job<'_>, node: u32) -> Result<bool, Error> {
        for (predicate, size) in &mut job.watched {
            *size = self.context.tables[*predicate].rows.len();
        }
        let (has_grown, mut room) = (self.run(job, Stage::Derive)?, Vec::new());
        let component = self.graph.component_of[node as usize];
        if self.graph.components[component as usize].len() == 1 {
            return Ok(has_grown);
        }
        for &(predicate, size) in &job.watched {
            for position in size..self.context.tables[predicate].rows.len() {
                let row = self.context.tables[predicate].rows.get(position);
                let used = self.graph.ground_use(predicate, row, &mut room);
                if let Some(used) = used.filter(|&used| self.graph.are_together(used, node)) {
                    self.enqueue(used);
                }
            }
        }
        Ok(has_grown)
    }

    /// Says whether the job has derived anything new.
    fn run(&mut self, job: &mut Job<'_>, stage: Stage) -> Result<bool, Error> {
        self.clock.get_or_insert_with(Instant::now);
        let meter = self.start(job.rule.span);
        let outcome = self.context.host.work(1).map_err(Error::Stopped);
        let outcome = outcome.and_then(|()| job.run(stage, self.context, &mut self.emitter));
        self.context.circuit.flush_choices();
        self.book(job.rule.span, job.rule.provided().next().map(|atom| atom.predicate), meter);
        outcome.map(|()| self.context.growth > meter.growth)
    }

    /// Says whether the rule at a node has derived anything new.
    fn run_propositional(&mut self, node: u32) -> Result<bool, Error> {
        let Some(Instance::Propositional { block: number, index }) = self.instance(node) else {
            unreachable!("the rule is propositional")
        };
        let (block, index) = (self.agenda.blocks[number as usize], index as usize);
        let meter = self.start(block.rules.spans[index]);
        let progress = self.ground_jobs[number as usize].run(index, node, self.context);
        if self.times_all {
            let head = block.rules.get(index).rule.head.first();
            let head = head.map(|atom| block.predicates[atom.index()]);
            self.book(block.rules.spans[index], head, meter);
        } else {
            self.clock = None;
        }
        self.patience[node as usize] = match progress? {
            Progress::Done => FOR_EVER,
            Progress::Lacks(atoms) => atoms,
            Progress::Unfinished => {
                self.unfinished.push(node);
                FOR_EVER
            }
        };
        Ok(self.context.growth > meter.growth)
    }

    fn start(&mut self, statement: Span) -> Meter {
        self.context.host.statement = Some(statement);
        Meter { growth: self.context.growth, rules: self.context.circuit.rule_count }
    }

    /// Charges a statement with a run that has just ended. Auxiliary atoms do not count.
    fn book(&mut self, statement: Span, head: Option<Predicate>, meter: Meter) {
        let (context, now) = (&*self.context, Instant::now());
        let is_named = head.is_some_and(|head| context.tables[head].signature.is_some());
        let atoms = if is_named { context.growth - meter.growth } else { 0 };
        let time = now - self.clock.replace(now).unwrap_or(now);
        self.profile.book(statement, time, context.circuit.rule_count - meter.rules, atoms);
    }
}
