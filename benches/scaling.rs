//! Enumeration and many small head cycles should take linear time, and a long-lived solver steady time and memory.
//!
//! Each measurement runs in a process of its own, so that its peak memory is its own. Memory is
//! read from `/proc`, and shows as NaN where there is none.

mod common;

use common::{sample, seeded, strategic_companies, timed};
use lazyasp::{Atom, Body, Error, Formula, Program, Rule, Solver};
use std::process::Command;

fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    kilobytes.unwrap_or(f64::NAN) / 1024.0
}

/// The seconds to list the answer sets of independent disjunctions.
fn enumeration(disjunctions: usize) -> Result<f64, Error> {
    let mut program = Program::new();
    for i in 0..disjunctions {
        let head = ["a", "b"].map(|name| program.atom(&format!("{name}({i})")));
        program.add_rule(Rule::disjunction(head, Body::default()))?;
    }
    let mut solver = Solver::new(&program);
    let (count, seconds) = timed(|| solver.answer_sets().try_fold(0, |n, a| a.map(|_| n + 1)));
    assert_eq!(count?, 1_usize << disjunctions);
    Ok(seconds)
}

/// The seconds to read and solve a chain of head cycles, each with a choice and a weight body.
fn head_cycles(rules: usize) -> Result<f64, Error> {
    let mut aspif = String::from("asp 1 0 0\n1 1 1 1 0 0\n");
    for link in 0..rules / 5 {
        let [before, x, y, chosen, w] = [1, 2, 3, 4, 5].map(|offset| 4 * link + offset);
        aspif += &format!(
            "1 1 1 {chosen} 0 0\n1 0 2 {x} {y} 0 0\n1 0 1 {x} 0 1 {w}\n1 0 1 {y} 0 1 {w}\n\
             1 0 1 {w} 1 3 4 {x} 1 {y} 1 {chosen} 1 -{before} 1\n"
        );
    }
    aspif += "0\n";
    let (program, reading) = timed(|| Program::read(aspif.as_bytes()));
    drop(aspif);
    let mut solver = Solver::with_options(program?, Default::default());
    let (outcome, solving) = timed(|| solver.solve());
    assert!(outcome?.found()?.is_some() && solver.statistics().components == rules / 5);
    Ok(reading + solving)
}

/// Each query has a formula of its own, so it needs variables that are of no use afterwards.
fn many_queries() -> Result<(), Error> {
    const ROUND: usize = 10_000;
    let g = &mut seeded(1);
    let mut solver = Solver::new(&strategic_companies(50, g)?);
    let companies: Vec<Atom> = solver.program().atoms().collect();
    println!(
        "{:>8} {:>9} {:>9} {:>9} {:>9}",
        "queries", "µs each", "variables", "restarts", "peak MB"
    );
    for round in 1..=10 {
        let mut seconds = 0.0;
        for _ in 0..ROUND {
            let formula = Formula::any([3, 3].map(|n| Formula::all(sample(g, &companies, n))));
            let assumed = [!sample(g, &companies, 1)[0]];
            let (outcome, time) = timed(|| solver.assuming(assumed).brave(formula));
            outcome?.found()?;
            seconds += time;
        }
        let (statistics, each) = (solver.statistics(), seconds * 1e6 / ROUND as f64);
        let (variables, restarts) = (statistics.variables, statistics.restarts);
        println!(
            "{:8} {each:9.1} {variables:9} {restarts:9} {:9.1}",
            round * ROUND,
            peak_megabytes()
        );
    }
    Ok(())
}

/// Runs a measurement at two sizes, and prints both with their ratio.
fn compare(name: &str, unit: &str, sizes: [usize; 2]) -> Result<(), Error> {
    println!("{name}\n{unit:>14} {:>9} {:>9}", "seconds", "peak MB");
    let mut rows = Vec::new();
    for size in sizes {
        let output =
            Command::new(std::env::current_exe()?).args([name, &size.to_string()]).output()?;
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8_lossy(&output.stdout);
        let row: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        println!("{size:14} {:9.3} {:9.1}", row[0], row[1]);
        rows.push(row);
    }
    println!("{:>14} {:9.1} {:9.1}\n", "ratio", rows[1][0] / rows[0][0], rows[1][1] / rows[0][1]);
    Ok(())
}

fn main() -> Result<(), Error> {
    let size = std::env::args().nth(2).and_then(|text| text.parse().ok());
    let seconds = match (std::env::args().nth(1).as_deref(), size) {
        (Some("enumeration"), Some(size)) => enumeration(size)?,
        (Some("head-cycles"), Some(size)) => head_cycles(size)?,
        _ => {
            compare("enumeration", "disjunctions", [17, 20])?;
            compare("head-cycles", "rules", [100_000, 1_000_000])?;
            return many_queries();
        }
    };
    println!("{seconds} {}", peak_megabytes());
    Ok(())
}
