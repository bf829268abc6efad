//! `--configuration`: one of clasp's presets, which only tune it, or a file of flags.

use super::words::{one_of, unsigned};
use std::ffi::OsString;
use std::fs;

const PRESETS: [&str; 9] =
    ["auto", "frumpy", "jumpy", "tweety", "handy", "crafty", "trendy", "many", "chatty"];

/// The flags that a configuration stands for. Of a file's entries, each of which is for one of
/// clasp's threads, the first counts.
pub fn flags(configuration: &str) -> Result<Vec<OsString>, String> {
    if one_of(configuration, &PRESETS.map(|name| (name, ()))).is_ok() {
        return Ok(Vec::new());
    }
    let text = match fs::read(configuration) {
        // The presets have numbers too.
        Err(_) if unsigned(configuration).is_ok() => return Ok(Vec::new()),
        read => read.map_err(|error| error.to_string())?,
    };
    let text = String::from_utf8_lossy(&text).replace("\r\n", "\n").replace("\\\n", " ");
    let mut lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
    let entry = lines.find(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let Some((line, number)) = entry else { return Ok(Vec::new()) };
    let flags = line.split_once(':').filter(|(name, _)| !name.starts_with('-'));
    let words = flags.and_then(|(_, flags)| shlex::split(flags));
    let words = words.ok_or_else(|| format!("line {number} is not `[NAME]: FLAGS`"))?;
    Ok(words.into_iter().map(Into::into).collect())
}
