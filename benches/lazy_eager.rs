//! Lazy blocks against the paper's up-front formula, as the backdoor grows.
//!
//! Each program is the saturation encoding of a random formula ∃X ∀Y with k variables in Y.
//! A row adds up several programs.

mod common;

use common::{saturation, seeded, timed};
use lazyasp::{Error, Options, Solver, Strategy};
use std::time::Duration;

const PROGRAMS: u64 = 5;
const LIMIT: Duration = Duration::from_secs(10);

#[derive(Default)]
struct Totals {
    verdicts: Vec<bool>,
    seconds: f64,
    blocks: u64,
    clauses: u64,
}

fn measure(k: usize, strategy: Strategy) -> Result<Totals, Error> {
    let mut totals = Totals::default();
    for seed in 0..PROGRAMS {
        let mut options = Options::default();
        options.strategy = strategy;
        let (program, _) = saturation(k, 7 * k, &mut seeded(seed))?;
        let mut solver = Solver::with_options(program, options);
        solver.set_time_limit(Some(LIMIT));
        let (outcome, seconds) = timed(|| solver.solve());
        totals.verdicts.push(outcome?.found()?.is_some());
        totals.seconds += seconds;
        totals.blocks += solver.statistics().blocks;
        totals.clauses += solver.statistics().clauses;
    }
    Ok(totals)
}

fn cells(result: &Result<Totals, Error>) -> String {
    match result {
        Ok(totals) => format!("{:9.3} {:8} {:10}", totals.seconds, totals.blocks, totals.clauses),
        Err(Error::TooLarge(_)) => format!("{:>29}", "too large"),
        Err(Error::Stopped(_)) => format!("{:>29}", format!("one took over {LIMIT:?}")),
        Err(error) => panic!("{error}"),
    }
}

fn main() {
    println!("Totals over {PROGRAMS} programs for each k");
    let heading = |name: &str| format!("{name:>7} s {:>8} {:>10}", "blocks", "clauses");
    println!(" k | {} | {}", heading("lazy"), heading("eager"));
    for k in [4, 6, 8, 10, 12, 14, 16, 20, 24, 32] {
        let [lazy, eager] = [Strategy::Blocks, Strategy::Eager].map(|s| measure(k, s));
        if let (Ok(lazy), Ok(eager)) = (&lazy, &eager) {
            assert_eq!(lazy.verdicts, eager.verdicts);
        }
        println!("{k:2} | {} | {}", cells(&lazy), cells(&eager));
    }
}
