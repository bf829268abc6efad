//! Extends a portfolio by what its program has gained, and hands its live part to a new one.

use super::monitor::Monitor;
use super::portfolio::Portfolio;
use super::statistics::Statistics;
use crate::allocator::release_free_pages;
use crate::encode::{Addition, Circuit, Encoding, Extension, Reserve, Settlement};
use crate::error::Stop;
use crate::limits::{Pausable, resume};
use crate::program::{Atom, Program};
use hashbrown::HashSet;
use std::mem::take;
use std::sync::atomic::Ordering;

/// A portfolio is worth building anew once the leftovers of queries are this many times the size
/// of all else, which every search pays for, and at least [`MIN_LEFTOVERS`] nodes and clauses.
const LEFTOVER_RATIO: usize = 2;
const MIN_LEFTOVERS: usize = 2_000;

/// Encoding this many nodes and clauses leaves tens of megabytes of holes in the heap.
const LARGE_LAYER: usize = 2_000_000;

/// A layer that is being added.
pub(super) struct Pending {
    stage: Stage,
    /// The circuit's size and the number of components before the layer.
    old_size: usize,
    old_components: usize,
}

enum Stage {
    Reading(Box<Extension>),
    /// The computation has the problem's circuit and encoding, and allocates so many bytes at once.
    Encoding {
        computation: Pausable<Encoded>,
        largest_table: usize,
    },
}

struct Encoded {
    circuit: Circuit,
    encoding: Encoding,
    addition: Addition,
}

/// As clauses, a term of a sum takes a few gates.
fn size(circuit: &Circuit) -> usize {
    circuit.size() + 2 * circuit.term_count()
}

impl Portfolio {
    /// Whether it has no layer of a program.
    pub fn is_empty(&self) -> bool {
        self.problem.guidance.is_empty()
    }

    /// Whether queries have left so much behind that a new portfolio would be much leaner.
    pub fn is_cluttered(&self) -> bool {
        let leftovers = self.problem.leftovers.load(Ordering::Relaxed);
        let lasting = || self.problem.read().len().saturating_sub(leftovers);
        leftovers > MIN_LEFTOVERS && leftovers > MIN_LEFTOVERS + LEFTOVER_RATIO * lasting()
    }

    /// The encoding, for what changes no gate.
    pub fn encoding_mut(&mut self) -> &mut Encoding {
        &mut self.problem.encoding
    }

    /// See [`Encoding::settle`].
    pub fn settle(
        &mut self,
        program: &Program,
        reserve: Reserve<'_>,
    ) -> Result<Option<Settlement>, Stop> {
        let native = &self.workers[0].proposers.native;
        self.problem.encoding.settle(program, |gate| native.fixed_value(gate), reserve)
    }

    /// Takes over what remains of the program in an old portfolio. This one has to be new.
    pub fn inherit(&mut self, old: Portfolio) {
        self.problem.encoding = old.problem.encoding.without_circuit();
    }

    /// Begins to encode what the program has gained.
    pub fn start_layer(&mut self, program: &Program, backdoor: &HashSet<Atom>) {
        let (circuit, encoding) = self.problem.open();
        let (old_size, old_components) = (size(circuit), encoding.components.len());
        let stage = Stage::Reading(Box::new(encoding.start_extension(circuit, program, backdoor)));
        self.pending = Some(Pending { stage, old_size, old_components });
    }

    pub fn has_pending_layer(&self) -> bool {
        self.pending.is_some()
    }

    /// Encodes the rest of the pending layer, unless the monitor stops that.
    pub fn finish_layer(
        &mut self,
        program: &Program,
        monitor: &mut Monitor,
        statistics: &mut Statistics,
    ) -> Result<(), Stop> {
        let reserve = &mut |bytes| monitor.reserve(statistics, bytes);
        if let Some(Pending { stage: Stage::Reading(extension), .. }) = &mut self.pending {
            extension.read(&self.problem.encoding, program, reserve)?;
        }
        self.pending = self.pending.take().map(|pending| self.start_encoding(pending));
        let Some(Pending {
            stage: Stage::Encoding { computation, largest_table },
            old_size,
            old_components,
        }) = &mut self.pending
        else {
            return Ok(());
        };
        reserve(*largest_table)?;
        let encoded = resume(computation.as_mut(), || reserve(*largest_table))?;
        let (growth, old_components) = (size(&encoded.circuit) - *old_size, *old_components);
        self.pending = None;
        let (circuit, encoding) = self.problem.open();
        (*circuit, *encoding) = (encoded.circuit, encoded.encoding);
        self.adopt(encoded.addition, growth, old_components, statistics);
        Ok(())
    }

    fn start_encoding(&mut self, pending: Pending) -> Pending {
        let Stage::Reading(extension) = pending.stage else { return pending };
        let (circuit, encoding) = self.problem.open();
        let (mut circuit, mut encoding) = (take(circuit), take(encoding));
        let largest_table = extension.largest_table();
        let computation = Box::pin(async move {
            let addition = extension.encode(&mut encoding, &mut circuit).await;
            Encoded { circuit, encoding, addition }
        });
        Pending { stage: Stage::Encoding { computation, largest_table }, ..pending }
    }

    /// Tells the workers of a layer that has added `growth` to the circuit, and the components from
    /// `first` on.
    fn adopt(
        &mut self,
        addition: Addition,
        growth: usize,
        first: usize,
        statistics: &mut Statistics,
    ) {
        let Addition { origin, mut guidance, gates } = addition;
        let (circuit, encoding) = self.problem.open();
        self.variation.apply(circuit, &mut guidance);
        let has_head_cycles = encoding.components.since(first).any(|component| component.k > 0);
        for evidence in self.workers.iter_mut().map(|worker| &mut worker.proposers.evidence) {
            evidence.gates += growth as u64;
            evidence.has_head_cycles |= has_head_cycles;
        }
        self.problem.favourites.extend(&guidance.favourites);
        self.problem.guidance.push(guidance);
        self.problem.report(gates);
        let components = &self.problem.encoding.components;
        for (id, component) in components.ids_since(first).zip(components.since(first)) {
            let members = components.atoms(id).iter().zip(component.in_backdoor);
            let members = members.filter(|&(_, &is_inside)| is_inside);
            self.backdoors.push(members.filter_map(|(atom, _)| origin[atom.index()]));
            statistics.components += 1;
            statistics.backdoor = statistics.backdoor.max(component.k);
            statistics.possible_blocks += (component.k as f64).exp2();
        }
        self.problem.report_components(first);
        if growth > LARGE_LAYER {
            drop(origin);
            release_free_pages();
        }
    }
}
