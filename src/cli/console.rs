//! Messages and the progress line, which may share a terminal with standard output.
//!
//! Whatever writes to the terminal first takes the progress line away; the next tick redraws it.

use crate::Statistics;
use crate::cli::shared::lock;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

static PROGRESS: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Prints a diagnostic in clasp's form.
pub fn message(kind: &str, text: &str) {
    print_to_stderr(format!("*** {kind:<5}: (lazyasp): {text}\n").as_bytes());
}

pub fn print_to_stderr(bytes: &[u8]) {
    let _no_progress = clear_progress();
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(bytes);
}

/// Draws or updates the progress line.
pub fn show_progress(
    elapsed: Duration,
    grounding: Option<String>,
    statistics: Option<&Statistics>,
    note: Option<String>,
) {
    let mut line = format!("{} s", elapsed.as_secs());
    if let Some(activity) = grounding {
        line += &format!(", {activity}");
    } else if let Some(Statistics { candidates, blocks, best_cost, counted_components, .. }) =
        statistics
    {
        line += &format!(", {candidates} candidates, {blocks} blocks");
        if *counted_components > 0 {
            line += &format!(", {counted_components} components counted");
        }
        if let Some(cost) = best_cost {
            line += &format!(", best cost {}", crate::cli::shared::spaced(cost));
        }
    }
    line.extend(note.map(|note| format!(", {note}")));
    let new_bar = || {
        let style = ProgressStyle::with_template("{spinner} {wide_msg}");
        ProgressBar::new_spinner().with_style(style.expect("the template is well-formed"))
    };
    let mut progress = lock(&PROGRESS);
    let bar = progress.get_or_insert_with(new_bar);
    bar.set_message(line);
    bar.tick();
}

/// Removes the progress line, which stays away while the guard lives.
pub fn clear_progress() -> MutexGuard<'static, Option<ProgressBar>> {
    let mut progress = lock(&PROGRESS);
    if let Some(bar) = progress.take() {
        bar.finish_and_clear();
    }
    progress
}

/// Removes the progress line for good, unless a stalled terminal would make that wait.
pub fn try_clear_progress() {
    if let Ok(mut progress) = PROGRESS.try_lock() {
        if let Some(bar) = progress.take() {
            bar.finish_and_clear();
        }
        std::mem::forget(progress);
    }
}
