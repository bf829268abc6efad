//! `count` and `sample`: how many answer sets there are, and random ones.

use super::ending::{self, Ending};
use crate::cli::args::{CountArgs, SampleArgs, Selection};
use crate::cli::console;
use crate::cli::exit::{self, Failure};
use crate::cli::json::{Json, object};
use crate::cli::load::{self, Purpose, Whole};
use crate::cli::shared::lock;
use crate::cli::stdout::Stdout;
use crate::config::{Config, Mode};
use crate::control::projection_for;
use crate::theory::Variables;
use crate::{AnswerSet, Compiled, Error, Projection, Query, Solver};
use std::mem::{ManuallyDrop, forget};
use std::sync::Mutex;

/// Whoever holds this ends the run, so that a stop cannot cut a number short.
static OUTPUT: Mutex<()> = Mutex::new(());

pub fn count(args: &CountArgs, config: &Config) -> Ending {
    let mut solver = start(config)?;
    let (query, onto) = select(&mut solver, &args.selection, config);
    let mut marginals = Vec::new();
    let total = if args.marginals {
        let counts = compile(query, onto)?.marginals(&[])?;
        marginals.extend(counts.shown().map(|(name, count)| (name.to_owned(), count.to_string())));
        counts.total().to_string()
    } else {
        match onto {
            Some(onto) => query.count_projected(onto)?.to_string(),
            None => query.count()?.to_string(),
        }
    };
    forget(lock(&OUTPUT));
    ending::stream(exit::SUCCESS, |out| {
        if args.json {
            // Most readers of JSON would round a long number.
            let mut report = object! { "count": total };
            if args.marginals {
                let entry =
                    |(name, count): (String, String)| object! { "name": name, "count": count };
                report.insert("marginals", Json::from_iter(marginals.into_iter().map(entry)));
            }
            return Ok(writeln!(out, "{report}")?);
        }
        marginals.iter().try_for_each(|(name, count)| writeln!(out, "{name} {count}"))?;
        Ok(writeln!(out, "{total}")?)
    })
}

pub fn sample(args: &SampleArgs, config: &Config) -> Ending {
    let mut solver = start(config)?;
    let integers = Variables::of(solver.program());
    let (query, onto) = select(&mut solver, &args.selection, config);
    let compiled = compile(query, onto)?;
    let mut samples = compiled.samples(&[], args.seed)?.peekable();
    if samples.peek().is_none() {
        console::message("Info", "the program has no answer set");
        return Ok(exit::NO);
    }
    for answer in samples.take(args.samples) {
        let words = words(&answer, integers.as_ref());
        let line = match args.json {
            true => format!("{}\n", Json::from_iter(words)),
            false => format!("{}\n", words.join(" ")),
        };
        let _whole_line = lock(&OUTPUT);
        Stdout::print(line);
    }
    forget(lock(&OUTPUT));
    Ok(exit::SUCCESS)
}

/// The shown names, and then each shown integer variable as `x=3`.
fn words(answer: &AnswerSet, integers: Option<&Variables>) -> Vec<String> {
    let variables = integers.into_iter().flat_map(Variables::iter).filter(|named| named.is_shown);
    let values = variables
        .filter_map(|named| Some(format!("{}={}", named.name, answer.value(named.variable)?)));
    answer.shown().map(String::from).chain(values).collect()
}

fn start(config: &Config) -> Result<ManuallyDrop<Solver>, Failure> {
    ending::watch_with(config.values.time_limit, |cause| {
        let _output = lock(&OUTPUT);
        ending::give_up(cause)
    });
    let Whole { program, control, .. } =
        load::whole_with_integers(config, Purpose::Run(Mode::Clingo))?;
    drop(control);
    Ok(ending::solver(program, config))
}

fn select<'a>(
    solver: &'a mut Solver,
    selection: &Selection,
    config: &Config,
) -> (Query<'a>, Option<Projection>) {
    let onto = projection_for(solver.program(), config.values.project);
    (if selection.optimal { solver.query().optimal() } else { solver.query() }, onto)
}

/// The result is never dropped: the system frees it faster.
fn compile(query: Query<'_>, onto: Option<Projection>) -> Result<ManuallyDrop<Compiled>, Error> {
    let compiled = match onto {
        Some(onto) => query.compile_projected(onto),
        None => query.compile(),
    };
    compiled.map(ManuallyDrop::new)
}
