//! The exhaustive search: decide a variable, split what is left, and cache each component.
//!
//! The models of a component are those of its two branches, and the models of a branch are the
//! product of those of its parts. Variables are decided in a fixed order, so the same components
//! come up again and again. The stack is explicit, since it is as deep as a chain is long.

use super::cache::Cache;
use super::diagram::{Diagram, Models};
use super::fingerprint::Fingerprint;
use super::residual::{Mark, Residual, Unfounded};
use super::split::Splitter;
use crate::encode::{ByNode, Lit, Node};
use crate::limits::Limits;
use std::ops::Range;

/// The search for unfounded atoms gets one tick for so many of the rest.
const TICKS_PER_UNFOUNDED_TICK: u64 = 32;

/// What each variable is to the one who asks.
pub(super) struct Interest {
    /// Whether it tells models apart. Of the others, some value only has to exist.
    pub is_counted: ByNode<bool>,
    /// Whether the diagram has its literals.
    pub is_recorded: ByNode<bool>,
}

#[derive(Clone, Copy)]
struct Component {
    fingerprint: Fingerprint,
    /// Its variables are among the members from `start` to `end`: those that are open and have
    /// this owner. The largest part of a split inherits all three from its parent.
    start: u32,
    end: u32,
    owner: u32,
}

struct Frame {
    component: Component,
    first_tick: u64,
    /// Each model of the component is known to be part of so many answer sets, or more.
    multiplier: f32,
    work: Work,
}

enum Work {
    Decision {
        mark: Mark,
        /// The literal of the branch that has yet to begin.
        alternative: Option<Lit>,
        /// The models of the branch that has ended.
        models: Models,
    },
    Product {
        /// Its parts are the compiler's from this one on. Those before `next` have begun.
        first_part: usize,
        next: usize,
        first_member: usize,
    },
}

/// What the search does next.
#[derive(Clone, Copy)]
enum Step {
    /// Splits a component that the cache lacks.
    Split(Component),
    /// Branches in a connected one.
    Decide(Component),
    /// Hands the models of a component to the top frame.
    Return(Models),
}

pub(super) struct Compiler<'a> {
    pub residual: Residual<'a>,
    pub diagram: Diagram,
    interest: &'a Interest,
    cache: Cache,
    limits: Limits,
    splitter: Splitter,
    unfounded: Unfounded,
    /// The tick from which on unfounded atoms may be looked for again.
    next_unfounded: u64,
    root: Mark,
    whole: Fingerprint,
    /// The place of each variable in the order of decisions. Derivations come last.
    ranks: ByNode<u32>,
    /// Lists of variables, each sorted by rank.
    members: Vec<Node>,
    owners: ByNode<u32>,
    parts: Vec<Component>,
    /// The models of each part that has ended.
    factors: Vec<Models>,
    stack: Vec<Frame>,
    step: Step,
    literals: Vec<Lit>,
    /// The components that were searched to their end.
    pub components: u64,
    /// There are about so many answer sets, or more.
    pub lower_bound: f32,
}

impl<'a> Compiler<'a> {
    /// For a residual that was just started, and has this fingerprint.
    pub fn new(
        residual: Residual<'a>,
        whole: Fingerprint,
        interest: &'a Interest,
        cache: Cache,
        limits: Limits,
    ) -> Compiler<'a> {
        let formula = residual.formula;
        Compiler {
            diagram: Diagram::default(),
            interest,
            cache,
            limits,
            splitter: Splitter::new(formula),
            unfounded: Unfounded::new(formula),
            next_unfounded: 0,
            root: residual.mark(),
            whole,
            ranks: vec![u32::MAX; formula.roles.len()].into(),
            members: Vec::new(),
            owners: vec![0; formula.roles.len()].into(),
            parts: Vec::new(),
            factors: Vec::new(),
            stack: Vec::new(),
            step: Step::Return(Models::ONE),
            literals: Vec::new(),
            components: 0,
            lower_bound: 0.0,
            residual,
        }
    }

    /// Starts the search anew, and keeps the cache. `order` has each variable that is open at the
    /// root and may be decided, the counted ones first.
    pub fn restart(&mut self, order: &[Node]) {
        self.residual.undo(self.root);
        self.stack.clear();
        self.parts.clear();
        self.factors.clear();
        self.owners.raw.fill(0);
        order.iter().zip(0..).for_each(|(&variable, rank)| self.ranks[variable] = rank);
        let formula = self.residual.formula;
        self.members = order.to_vec();
        self.members.extend(self.residual.open_variables().filter(|&v| formula.is_derivation(v)));
        if !self.members.is_empty() {
            let end = self.members.len() as u32;
            self.splitter.split_all(&mut self.residual, &self.members);
            self.step =
                self.begin_parts(Component { fingerprint: self.whole, start: 0, end, owner: 0 });
        }
    }

    /// Searches up to a tick, and returns all models if it has them.
    pub fn run(&mut self, last_tick: u64) -> Option<Models> {
        while self.residual.ticks < last_tick {
            self.step = match self.step {
                Step::Split(component) => {
                    self.splitter.split(&mut self.residual);
                    self.begin_parts(component)
                }
                Step::Decide(component) => self.decide(component),
                Step::Return(models) => match self.stack.last().map(|frame| &frame.work) {
                    Some(Work::Decision { .. }) => self.end_branch(models),
                    Some(Work::Product { .. }) => self.end_part(models),
                    None => return Some(self.extended(models, Mark::default())),
                },
            };
        }
        None
    }

    /// Whether the diagram can still grow.
    pub fn has_room(&mut self) -> bool {
        self.limits.has_room_for(2 * self.diagram.bytes())
    }

    #[inline]
    fn belongs(&self, variable: Node, component: Component) -> bool {
        self.residual.is_open(variable) && self.owners[variable] == component.owner
    }

    fn decide(&mut self, mut component: Component) -> Step {
        while !self.belongs(self.members[component.start as usize], component) {
            component.start += 1;
            self.residual.ticks += 1;
        }
        let variable = self.members[component.start as usize];
        if self.residual.formula.is_derivation(variable) {
            // Only true atoms are left, which wait for each other.
            return Step::Return(Models::NONE);
        }
        self.deny_unfounded(component);
        let mut alternative = None;
        if self.literals.is_empty() {
            self.literals.push(Lit::of_node(variable));
            alternative = Some(!Lit::of_node(variable));
        }
        let mark = self.residual.mark();
        self.push(component, Work::Decision { mark, alternative, models: Models::NONE });
        self.begin_branch(component)
    }

    /// Leaves the denials of a component's unfounded atoms in `literals`, if there is time for that.
    /// It takes a pass over the component, so it is done only as often as it pays.
    #[inline]
    fn deny_unfounded(&mut self, component: Component) {
        self.literals.clear();
        let (formula, start) = (self.residual.formula, self.residual.ticks);
        let members = &self.members[widen(component.start..component.end)];
        if start < self.next_unfounded || !formula.is_derivation(members[members.len() - 1]) {
            return;
        }
        let listed = &members[members.partition_point(|&v| !formula.is_derivation(v))..];
        let atoms = Vec::from_iter(listed.iter().copied().filter(|&v| self.belongs(v, component)));
        self.residual.ticks += listed.len() as u64;
        self.unfounded.find(&mut self.residual, &atoms, &mut self.literals);
        let pause = TICKS_PER_UNFOUNDED_TICK * (self.residual.ticks - start);
        // A success earns another pass. Credit that is left unused lapses, but for a few passes.
        self.next_unfounded = self.next_unfounded.max(start.saturating_sub(16 * pause));
        self.next_unfounded = match self.literals.is_empty() {
            true => self.next_unfounded + pause,
            false => self.next_unfounded.saturating_sub(pause),
        };
    }

    /// Assumes the `literals` in a component.
    #[inline]
    fn begin_branch(&mut self, component: Component) -> Step {
        let Ok(change) = self.residual.assume(&self.literals) else {
            return Step::Return(Models::NONE);
        };
        let fingerprint = component.fingerprint ^ change;
        if fingerprint == Fingerprint::EMPTY {
            return Step::Return(Models::ONE);
        }
        self.cache
            .get(fingerprint)
            .map_or(Step::Split(Component { fingerprint, ..component }), Step::Return)
    }

    fn end_branch(&mut self, rest: Models) -> Step {
        let Some(&Frame {
            component,
            multiplier,
            work: Work::Decision { mark, alternative, models },
            ..
        }) = self.stack.last()
        else {
            unreachable!("a branch belongs to a decision")
        };
        let branch = self.extended(rest, mark);
        self.residual.undo(mark);
        let models = self.diagram.sum(models, branch);
        self.lower_bound = self.lower_bound.max(multiplier * self.diagram.size(models));
        // Counted variables come first, so where another is decided, one model is all there is.
        let is_needed = |lit: &Lit| models == Models::NONE || self.interest.is_counted[lit.node()];
        let Some(lit) = alternative.filter(is_needed) else { return self.pop(models) };
        let top = self.stack.len() - 1;
        self.stack[top].work = Work::Decision { mark, alternative: None, models };
        self.literals.clear();
        self.literals.push(lit);
        self.begin_branch(component)
    }

    #[inline]
    fn extended(&mut self, rest: Models, mark: Mark) -> Models {
        let literals = self.residual.assigned_since(mark);
        self.diagram.extended(rest, literals.filter(|lit| self.interest.is_recorded[lit.node()]))
    }

    /// Goes on with the parts that the splitter has found in a component.
    #[inline]
    fn begin_parts(&mut self, component: Component) -> Step {
        if self.splitter.parts.is_empty() {
            return Step::Decide(component);
        }
        let (first_part, first_member) = (self.parts.len(), self.members.len());
        let Splitter { parts, members, .. } = &mut self.splitter;
        members.sort_unstable_by_key(|member| (member.part, self.ranks[member.variable]));
        self.residual.ticks += 4 * members.len() as u64;
        let mut rest = component;
        for (&fingerprint, members) in parts.iter().zip(members.chunk_by(|a, b| a.part == b.part)) {
            let start = self.members.len() as u32;
            for member in members {
                self.members.push(member.variable);
                self.owners[member.variable] = start;
            }
            let end = self.members.len() as u32;
            self.parts.push(Component { fingerprint, start, end, owner: start });
            rest.fingerprint ^= fingerprint;
        }
        if rest.fingerprint != Fingerprint::EMPTY {
            self.parts.push(rest);
        }
        self.push(component, Work::Product { first_part, next: first_part + 1, first_member });
        self.begin_part(first_part)
    }

    #[inline]
    fn begin_part(&mut self, at: usize) -> Step {
        let part = self.parts[at];
        self.residual.ticks += 4;
        self.cache.get(part.fingerprint).map_or(Step::Decide(part), Step::Return)
    }

    fn end_part(&mut self, models: Models) -> Step {
        let Some(Frame {
            component,
            multiplier,
            work: Work::Product { first_part, next, first_member },
            ..
        }) = self.stack.last_mut()
        else {
            unreachable!("a part belongs to a product")
        };
        self.factors.push(models);
        if models != Models::NONE && *next < self.parts.len() {
            *multiplier *= self.diagram.size(models);
            *next += 1;
            let at = *next - 1;
            return self.begin_part(at);
        }
        let first_factor = self.factors.len() - (*next - *first_part);
        let product = match models {
            Models::NONE => Models::NONE,
            _ => self.diagram.product(&mut self.factors[first_factor..]),
        };
        self.factors.truncate(first_factor);
        self.parts.truncate(*first_part);
        for variable in self.members.drain(*first_member..) {
            self.owners[variable] = component.owner;
        }
        self.pop(product)
    }

    #[inline]
    fn push(&mut self, component: Component, work: Work) {
        let multiplier = match self.stack.last() {
            None => 1.0,
            // A later part may have no model.
            Some(Frame { work: Work::Product { next, .. }, .. }) if *next < self.parts.len() => 0.0,
            Some(parent) => parent.multiplier,
        };
        self.stack.push(Frame { component, first_tick: self.residual.ticks, multiplier, work });
    }

    /// Ends the top frame with its models.
    #[inline]
    fn pop(&mut self, models: Models) -> Step {
        let frame = self.stack.pop().expect("a frame is open");
        let ticks = frame.first_tick..self.residual.ticks;
        // The doubled table has to leave room for the search that enumerates.
        let has_room = |bytes| self.limits.has_room_for(bytes + bytes / 4);
        self.cache.insert(frame.component.fingerprint, models, ticks, has_room);
        self.components += 1;
        self.residual.ticks += 16;
        Step::Return(models)
    }
}

fn widen(range: Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
