//! The bare command: solves each step of the input, and reports the models.

use super::exit::{self, Failure};
use super::load::{self, Input, Loaded, Purpose};
use super::report::{Report, Witness};
use super::shared::{VERSION, await_ending, lock};
use super::transcript::Transcript;
use super::watch::Watch;
use super::{console, host};
use crate::config::{Config, Mode, OutputFormat};
use crate::control::{Control, Found, Search};
use crate::error::{Error, Stop};
use std::mem::{ManuallyDrop, forget};
use std::sync::{Arc, Mutex};

/// Fails only if an input cannot be opened, which is before there is a report.
pub fn run(mut config: Config, mode: Mode) -> Result<u8, Failure> {
    let values = &mut config.values;
    if values.cluster.is_some() && !host::is_present() {
        let cause =
            "--cluster needs the command of the Python package: pip install 'lazyasp[dask]'";
        return Err(Failure { code: exit::USAGE, message: cause.into() });
    }
    let inputs = Input::open_all(&values.files)?;
    let names: Vec<&str> = inputs.iter().map(|input| input.origin.name.as_str()).collect();
    let report = Arc::new(Mutex::new(Report::start(values, &format!("lazyasp {VERSION}"), &names)));
    let (to_flush, to_stop) = (Arc::clone(&report), Arc::clone(&report));
    let progress = values.verbosity > 0 && values.format != OutputFormat::Nothing;
    Watch { limit: values.time_limit.take(), progress, stalled_code: exit::STOPPED }
        .start(move || lock(&to_flush).tick(), move |cause| lock(&to_stop).stop(cause));
    if values.ignores_dom_mod() {
        console::message("Warn", "--dom-mod has no effect without --heuristic=Domain");
    }
    let outcome = solve_steps(inputs, config, mode, &report);
    let mut report = lock(&report);
    let code = match outcome {
        Ok(()) => report.conclude(),
        Err(failure) => report.conclude_failed(&failure),
    };
    // The lock stays held, so that the watching thread prints no second ending.
    forget(report);
    Ok(code)
}

fn solve_steps(
    inputs: Vec<Input>,
    config: Config,
    mode: Mode,
    report: &Arc<Mutex<Report>>,
) -> Result<(), Failure> {
    let (transcript, cluster) = (Transcript(Arc::clone(report)), config.values.cluster.clone());
    let mut steps = match load::load(inputs, config, Purpose::Run(mode))? {
        Loaded::Steps(steps) => ManuallyDrop::new(steps),
        Loaded::Scripts(_) if cluster.is_some() => {
            return Err(Failure::new("--cluster cannot be combined with a script"));
        }
        Loaded::Scripts(control) => return host::run_scripts(*control, Some(transcript)).map(drop),
    };
    let mut has_warned = false;
    while steps.next()? {
        if !has_warned && steps.control.theory_atoms().has_foreign_atoms() {
            load::warn_of_theory_atoms();
            has_warned = true;
        }
        match &cluster {
            Some(_) if steps.control.program()?.has_integers() => {
                return Err(Failure::new("--cluster does not support constraints on integers"));
            }
            Some(address) => host::spread(address, &mut steps.control, &transcript)?,
            None => solve(&mut steps.control, report)?,
        }
    }
    Ok(())
}

fn solve(control: &mut Control, report: &Mutex<Report>) -> Result<(), Failure> {
    let mut search = control.begin_search(&[])?;
    lock(report).start_call(search.kind(), &search.warnings);
    let outcome = list_models(&mut search, report);
    let result = control.end_search(search);
    match outcome {
        Err(Error::Stopped(Stop::Interrupted)) => await_ending(),
        Ok(()) | Err(Error::Stopped(Stop::ConflictLimit)) => {}
        Err(error) => return Err(error.into()),
    }
    lock(report).end_search(result);
    Ok(())
}

fn list_models(search: &mut Search, report: &Mutex<Report>) -> Result<(), Error> {
    let kind = search.kind();
    if !kind.has_costs && kind.reasoning.is_none() && !lock(report).prints_names() {
        while search.pass()? {
            lock(report).count(1);
        }
    }
    while let Some(found) = search.advance()? {
        match found {
            Found::Model(model) => lock(report).witness(Witness::of_model(model, None)),
            Found::LowerBound(bound) => lock(report).lower_bound(bound),
        }
    }
    Ok(())
}
