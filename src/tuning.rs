//! The thresholds of the search. None of them changes an answer.
//!
//! Tiny programs never reach the shipped values, so tests also run with far lower ones.

use crate::native::Schedule;
use std::time::Duration;

/// A tick is a step of the native search, of a few nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuning {
    /// The ticks of the native search between two looks at the clock.
    pub slice: u64,
    /// The ticks of the first turn, and the least of a round in which both searches have one.
    pub first_turn: u64,
    pub shortest_round: u64,
    /// A round takes this part of all ticks so far.
    pub round_divisor: u64,
    /// The ticks in which the native search and the SAT instance take over a gate or clause.
    pub load_ticks: [u64; 2],
    /// The SAT instance is not started before there was a conflict for each so many gates and
    /// clauses, or the native search has run so many times as long as starting it takes.
    pub gates_per_conflict: u64,
    pub longest_wait: u64,
    /// The same factor for a huge circuit in an optimisation, however many conflicts there were.
    pub longest_wait_with_costs: u64,
    /// With so many gates and clauses, it is not started while the native search replies.
    pub huge_circuit: u64,
    /// So many replies of a search, or wrong models of the SAT instance, count as evidence.
    pub enough_replies: u64,
    /// One search is the better at a series of requests if it replies this many times as often.
    pub clear_lead: u64,
    /// The percentage of conflicts through propagators that speaks for the native search.
    pub propagator_share: u64,
    /// Its turn ends after this many failed checks in a row, whose blocks are of no use to it.
    pub native_failures: u64,
    /// The native search is favoured without evidence for at least and at most so many ticks, and
    /// between those until it has had so many conflicts.
    pub early_ticks: [u64; 2],
    pub early_conflicts: u64,
    /// The conflicts after which it first looks for sums to decompose.
    pub first_decomposition: u64,
    /// It decomposes a sum that it has explained this many times for each node of its diagram.
    pub busy_sum: u64,
    /// The diagrams may have so many nodes together, and so many more for each earlier variable.
    /// An optimisation gets only one for each.
    pub least_diagram_nodes: u64,
    pub diagram_nodes_per_variable: u64,
    /// The conflicts before the native search first forgets clauses.
    pub reduction_unit: u64,
    /// The conflicts in one unit of its Luby sequence of restarts.
    pub restart_unit: u64,
    /// It goes back one level only if a conflict would send it back more than this many.
    pub longest_jump: u32,
    /// When it simplifies its clauses, and starts anew from other phases.
    pub schedule: Schedule,
    /// Beyond this many terms of a sum, neither clauses over them nor a full encoding lead the SAT
    /// instance to a solution in good time.
    pub long_sum: usize,
    /// The round of a SAT search in which it climbs first. A climb needs a candidate to start from.
    pub first_climb: u64,
    /// The first thread searches alone for this long, since most calls of an enumeration take less
    /// time than starting a thread.
    pub head_start: Duration,
    /// The ticks of the first turn of cores or of bounds, and more for each term of the cost.
    pub first_descent: u64,
    pub descent_per_term: u64,
    /// The ticks that neighbourhoods get before that. Cores settle most programs sooner without.
    pub opening_neighbourhoods: u64,
    /// The conflicts that the search of a neighbourhood gets at first.
    pub neighbourhood_conflicts: u64,
    /// After this many neighbourhoods in a row without a better answer set, an equal one will do.
    pub plateau: u64,
    /// Each so many of those give a neighbourhood its first conflicts once more.
    pub failures_per_raise: u64,
    /// Each so many let the neighbourhoods' turn be halved once more.
    pub failures_per_halving: u64,
    /// A thread works at least this long between passing its bounds or clauses to the others.
    pub sharing_interval: u64,
    /// The most answer sets of one enumeration that get a blocking clause.
    pub blocking_clauses: usize,
    /// An answer set of the native search gets one only if it took this many conflicts.
    pub hard_answer: u64,
    /// With head cycles, the gates and clauses that blocks may take at first.
    pub first_allowance: u64,
    /// The failed check in a row from which on strong blocks are tried.
    pub first_trial: u32,
    /// The native search goes back to its first phases after this many failed checks in a row.
    pub first_rephase: u64,
    /// If there are more components than this, the small ones get no state until they fail.
    pub major_components: usize,
    /// Without head cycles, the failed checks that earn nothing towards a block.
    pub patience: u64,
    /// Up to this k, MinCheck costs no more than one easy SAT call.
    pub small_backdoor: usize,
    /// After this many failed checks in a row, a component with weight bodies gets the SAT check
    /// even for a small backdoor.
    pub long_series: u32,
    /// The calls after which a program that has changed is first searched for dead parts.
    pub first_compaction: u64,
    /// A compaction has to drop so many atoms, rules and literals, beyond this percentage of those
    /// that stay.
    pub least_dead: usize,
    pub dead_percent: usize,
    /// To learn a clause again costs as much as so many dead items do in one call.
    pub conflict_worth: u64,
    /// The fewest conflicts that the SAT check gets if MinCheck could do its job.
    pub check_conflicts: u64,
    /// The most bytes of the counter's cache.
    pub cache_bytes: usize,
    /// The pauses up to which the counter runs before enumeration begins.
    pub counting_head_start: u64,
}

impl Tuning {
    pub const SHIPPED: Tuning = Tuning {
        slice: 100_000,
        first_turn: 5_000_000,
        shortest_round: 6_000_000,
        round_divisor: 2,
        load_ticks: [30, 100],
        gates_per_conflict: 100,
        longest_wait: 50,
        longest_wait_with_costs: 200,
        huge_circuit: 100_000,
        enough_replies: 16,
        clear_lead: 3,
        propagator_share: 30,
        native_failures: 32,
        early_ticks: [60_000_000, 400_000_000],
        early_conflicts: 30_000,
        first_decomposition: 1_000,
        busy_sum: 2,
        least_diagram_nodes: 1_000,
        diagram_nodes_per_variable: 4,
        reduction_unit: 1_000,
        restart_unit: 100,
        longest_jump: 100,
        schedule: Schedule::SHIPPED,
        long_sum: 1_000,
        first_climb: 4,
        head_start: Duration::from_millis(2),
        first_descent: 10_000_000,
        descent_per_term: 5_000,
        opening_neighbourhoods: 0,
        neighbourhood_conflicts: 200,
        plateau: 10,
        failures_per_raise: 200,
        failures_per_halving: 32,
        sharing_interval: 10_000_000,
        blocking_clauses: 128,
        hard_answer: 200,
        first_allowance: 2_000,
        first_trial: 8,
        first_rephase: 8,
        major_components: 10_000,
        patience: 1_000,
        small_backdoor: 14,
        long_series: 8,
        first_compaction: 32,
        least_dead: 1_000,
        dead_percent: 100,
        conflict_worth: 3_000,
        check_conflicts: 10,
        cache_bytes: 3 << 30,
        counting_head_start: 0,
    };

    /// Values under which tiny programs take every path. Each `variant` gives other ones.
    pub fn hurried(variant: u8) -> Tuning {
        let digit = |place: u8| u64::from(variant >> (2 * place) & 3);
        let turn = 10 << (2 * digit(0));
        Tuning {
            slice: turn,
            first_turn: 1 + turn * digit(1),
            shortest_round: turn,
            round_divisor: 2,
            load_ticks: [0, 0],
            gates_per_conflict: 100,
            longest_wait: 0,
            longest_wait_with_costs: 0,
            huge_circuit: 100_000,
            enough_replies: 16,
            clear_lead: 3,
            propagator_share: 30,
            native_failures: 32,
            early_ticks: [10 * turn, 20 * turn],
            early_conflicts: digit(3),
            first_decomposition: digit(0),
            busy_sum: digit(1) / 2,
            least_diagram_nodes: 30,
            diagram_nodes_per_variable: digit(2),
            reduction_unit: 1 + digit(2),
            restart_unit: 1 + digit(1),
            longest_jump: 1 + 2 * digit(3) as u32,
            schedule: Schedule::hurried(variant),
            long_sum: 2 + 6 * digit(2) as usize,
            first_climb: 2,
            head_start: Duration::ZERO,
            first_descent: 50 << (3 * digit(2)),
            descent_per_term: 5,
            opening_neighbourhoods: if variant.is_multiple_of(3) { 3_000 } else { 0 },
            neighbourhood_conflicts: 1 + 3 * digit(1),
            plateau: digit(3),
            failures_per_raise: 4,
            failures_per_halving: 1 + 8 * digit(0),
            sharing_interval: 1 + turn * digit(3),
            blocking_clauses: digit(3).pow(2) as usize,
            hard_answer: digit(2) % 2,
            first_allowance: 40,
            first_trial: digit(3) as u32 / 2,
            first_rephase: 2,
            major_components: digit(1).pow(2) as usize,
            patience: 2,
            small_backdoor: digit(2).pow(2) as usize,
            long_series: 2,
            first_compaction: 1 + digit(1) / 2,
            least_dead: digit(2) as usize,
            dead_percent: 0,
            conflict_worth: digit(3) / 2,
            check_conflicts: 1,
            cache_bytes: 256 << (4 * digit(0)),
            counting_head_start: 20,
        }
    }
}
