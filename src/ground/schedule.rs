//! The main loop: components in order, and within each, rules until nothing new is derived.

use super::compound::disjunction::DisjunctionJob;
use super::compound::job::CompoundJob;
use super::context::Context;
use super::dependency::{Graph, Instance, Recursion};
use super::emit::heads::Emitter;
use super::join::query::Query;
use super::join::question::{Question, Use};
use super::profile::Profile;
use super::rule::{Head, Rule};
use crate::error::Error;
use crate::symbol::Symbol;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::time::Instant;

enum Action<'r> {
    Emit,
    Compound(Box<CompoundJob<'r>>),
    Disjunction(Box<DisjunctionJob<'r>>),
}

/// A rule that is being ground.
struct Job<'r> {
    rule: &'r Rule,
    values: Vec<Symbol>,
    query: Query<'r>,
    action: Action<'r>,
}

/// The stages of a component.
#[derive(Clone, Copy)]
enum Stage {
    Derive,
    Announce,
    Finish,
}

impl<'r> Job<'r> {
    fn new(rule: &'r Rule, recursion: &Recursion<'_>) -> Job<'r> {
        let purpose = match &rule.head {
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
            _ => Action::Emit,
        };
        let mut values = recursion.arguments.to_vec();
        values.resize(rule.slots, Symbol::EMPTY);
        Job { rule, values, query: Query::new(question), action }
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
            (Action::Disjunction(job), Stage::Announce) => {
                query.run(context, values, &mut |context, values, _| {
                    job.announce(context, values).map(|()| true)
                })
            }
            (Action::Compound(job), Stage::Finish) => job.finish(context, values),
            (Action::Disjunction(job), Stage::Finish) => {
                query.run(context, values, &mut |context, values, body| {
                    job.emit(context, values, body).map(|()| true)
                })
            }
            _ => Ok(()),
        }
    }
}

struct Scheduler<'a, 'c> {
    graph: &'a Graph,
    instances: &'a [Instance<'a>],
    context: &'a mut Context<'c>,
    profile: &'a mut Profile,
    emitter: Emitter,
    /// Formulas wait for the other nodes, since each probe costs as much as all their tuples.
    queues: [VecDeque<u32>; 2],
    queued: Vec<bool>,
    /// The assignments that wait to hear which of their values are needed.
    late: Vec<Job<'a>>,
    clock: Instant,
}

/// Grounds the rules, and books what each has cost.
pub(super) fn ground(
    instances: &[Instance<'_>],
    context: &mut Context<'_>,
    profile: &mut Profile,
) -> Result<(), Error> {
    let graph = Graph::new(instances);
    let (emitter, queues, queued) =
        (Emitter::default(), Default::default(), vec![false; graph.component_of.len()]);
    let clock = Instant::now();
    let mut scheduler = Scheduler {
        graph: &graph,
        instances,
        context,
        profile,
        emitter,
        queues,
        queued,
        late: Vec::new(),
        clock,
    };
    graph.components.rows().try_for_each(|nodes| scheduler.component(nodes))?;
    let mut late = std::mem::take(&mut scheduler.late);
    late.iter_mut().try_for_each(|job| scheduler.run(job, Stage::Finish).map(drop))
}

impl Scheduler<'_, '_> {
    fn component(&mut self, nodes: &[u32]) -> Result<(), Error> {
        let is_rule = |node: &u32| (*node as usize) < self.instances.len();
        let mut rules: Vec<u32> = nodes.iter().copied().filter(is_rule).collect();
        rules.sort_unstable();
        let (mut jobs, mut cyclic) = (Vec::with_capacity(rules.len()), false);
        for &node in &rules {
            let (rule, arguments) = self.instances[node as usize];
            let recursion = Recursion { graph: self.graph, node, arguments };
            cyclic |= rule.conditions().any(|goal| recursion.is_cyclic(goal));
            jobs.push(Job::new(rule, &recursion));
        }
        if jobs.is_empty() {
            return Ok(());
        }
        self.context.begin_component(cyclic);
        rules.iter().for_each(|&node| self.enqueue(node));
        while let Some(node) = self.queues.iter_mut().find_map(VecDeque::pop_front) {
            self.queued[node as usize] = false;
            let has_news = match rules.binary_search(&node) {
                Ok(position) => self.run(&mut jobs[position], Stage::Derive)?,
                Err(_) => true,
            };
            if has_news && nodes.len() > 1 {
                self.graph.dependents(node).iter().for_each(|&dependent| self.enqueue(dependent));
            }
        }
        self.context.complete = true;
        let is_late =
            |job: &mut Job<'_>| matches!(&job.action, Action::Compound(job) if job.awaits_demand());
        self.late.extend(jobs.extract_if(.., is_late));
        for stage in cyclic.then_some(Stage::Announce).into_iter().chain([Stage::Finish]) {
            for job in jobs.iter_mut().filter(|job| !matches!(job.action, Action::Emit)) {
                self.run(job, stage)?;
            }
        }
        self.context.end_component()
    }

    fn enqueue(&mut self, node: u32) {
        if !std::mem::replace(&mut self.queued[node as usize], true) {
            let rule = self.instances.get(node as usize);
            let waits = rule.is_some_and(|(rule, _)| matches!(rule.head, Head::Compound(_)));
            self.queues[usize::from(waits)].push_back(node);
        }
    }

    /// Says whether the job has derived anything new.
    fn run(&mut self, job: &mut Job<'_>, stage: Stage) -> Result<bool, Error> {
        let context = &mut *self.context;
        let (growth, rules) = (context.growth, context.circuit.rule_count);
        context.host.statement = Some(job.rule.span);
        let outcome = context.host.work(1).map_err(Error::Stopped);
        let outcome = outcome.and_then(|()| job.run(stage, context, &mut self.emitter));
        context.circuit.flush_choices();
        let (atoms, now) = (context.growth - growth, Instant::now());
        let named = job
            .rule
            .provided()
            .next()
            .is_some_and(|a| context.tables[a.predicate].signature.is_some());
        let time = now - std::mem::replace(&mut self.clock, now);
        self.profile.book(
            job.rule.span,
            time,
            context.circuit.rule_count - rules,
            atoms * u64::from(named),
        );
        outcome.map(|()| atoms > 0)
    }
}
