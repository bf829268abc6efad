//! `--mode=gringo`, `--text` and `--output=reify`: writes the ground program instead of solving it.

use super::exit::{self, Failure};
use super::load::{self, Input, Purpose};
use super::stdout::Stdout;
use super::watch::Watch;
use super::{console, grounding};
use crate::config::{Config, Mode};
use std::mem::ManuallyDrop;

pub fn run(mut config: Config, mode: Mode) -> Result<u8, Failure> {
    let values = &mut config.values;
    let (inputs, has_statistics) = (Input::open_all(&values.files)?, values.has_statistics);
    let (limit, progress) = (values.time_limit.take(), values.verbosity > 0);
    Watch { limit, progress, stalled_code: exit::STOPPED }.start(
        || None,
        move |cause| {
            console::message("Info", &cause.text());
            print_costs(has_statistics);
            exit::with(exit::STOPPED)
        },
    );
    let loaded = load::load(inputs, config, Purpose::Run(mode))?;
    match mode {
        Mode::Text => {
            ManuallyDrop::new(loaded.finish()?).program.write_text_with_heuristics(Stdout)?
        }
        Mode::Reify => loaded.write_reified(Stdout)?,
        _ => loaded.write_aspif(Stdout)?,
    }
    print_costs(has_statistics);
    Ok(exit::SUCCESS)
}

/// Standard output is taken by the program.
fn print_costs(is_wanted: bool) {
    if is_wanted {
        for line in grounding::cost_table() {
            console::print_to_stderr(format!("{line}\n").as_bytes());
        }
    }
}
