//! 1,000 queries on one program with head cycles: one solver for all, a fresh one for each, and
//! clingo's Python API if it is installed.
//!
//! A query asks whether three given atoms are together in some answer set. Reuse pays where the
//! queries share their counterexamples, as in a QBF. Each query about strategic companies is easy
//! and has an answer set of its own, so that program shows the cost of a call.

mod common;

use common::{sample, saturation, seeded, strategic_companies, timed};
use lazyasp::{Atom, Error, Program, Solver};
use std::io::Write;
use std::process::{Command, Stdio};

const QUERIES: usize = 1000;

fn ask(solver: &mut Solver, query: &[Atom]) -> Result<bool, Error> {
    Ok(solver.assuming(query.iter().copied()).solve()?.found()?.is_some())
}

/// The verdicts and the seconds, unless clingo cannot be run.
fn clingo(program: &Program, queries: &[Vec<Atom>]) -> Option<(Vec<bool>, f64)> {
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("clingo_queries.py")]);
    let mut child = python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let mut input = child.stdin.take()?;
    program.write_text(&mut input).ok()?;
    for query in queries {
        let names: Vec<&str> = query.iter().filter_map(|&atom| program.name(atom)).collect();
        write!(input, "\n{}", names.join(" ")).ok()?;
    }
    drop(input);
    let output = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    let (seconds, verdicts) = output.trim().split_once(' ')?;
    Some((verdicts.chars().map(|digit| digit == '1').collect(), seconds.parse().ok()?))
}

/// Prints the row for queries over these atoms.
fn measure(name: &str, program: &Program, atoms: &[Atom]) -> Result<(), Error> {
    let g = &mut seeded(2);
    let queries: Vec<Vec<Atom>> = (0..QUERIES).map(|_| sample(g, atoms, 3)).collect();

    let mut solver = Solver::new(program);
    let (verdicts, reused) =
        timed(|| queries.iter().map(|q| ask(&mut solver, q)).collect::<Result<Vec<_>, _>>());
    let verdicts = verdicts?;
    let cell = |(others, seconds): (Vec<bool>, f64)| {
        assert_eq!(others, verdicts);
        format!("{seconds:.3} ({:.1})", seconds / reused)
    };
    let afresh = queries.iter().map(|query| ask(&mut Solver::new(program), query));
    let (others, seconds) = timed(|| afresh.collect::<Result<_, _>>());
    let fresh = cell((others?, seconds));
    let peer = clingo(program, &queries).map_or("not run".into(), cell);

    let (k, yes) = (solver.statistics().backdoor, verdicts.iter().filter(|&&yes| yes).count());
    println!("{name:13} {k:3} {yes:5} {reused:8.3} {fresh:>16} {peer:>16}");
    Ok(())
}

fn main() -> Result<(), Error> {
    println!("Seconds for {QUERIES} queries, and in brackets as a multiple of the reused solver's");
    println!("program         k   yes   reused            fresh           clingo");
    for k in [12, 24] {
        let (program, chosen) = saturation(k, 7 * k, &mut seeded(1))?;
        measure("random QBF", &program, &chosen)?;
    }
    for companies in [50, 100] {
        let program = strategic_companies(companies, &mut seeded(1))?;
        measure(&format!("{companies} companies"), &program, &Vec::from_iter(program.atoms()))?;
    }
    Ok(())
}
