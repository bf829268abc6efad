//! Rewrites clasp's spellings of a command line into ones that clap parses.
//!
//! clasp takes any unambiguous prefix of a flag, and an optional value only where it is attached
//! (`-q1`, `--stats=2`). Flags that only tune its search are dropped here, with their values.

use super::configuration;
use super::words::switch;
use crate::console;
use std::ffi::OsString;

/// Tuning flags that need a value.
const TUNING_WITH_VALUE: &str = "block-restarts contraction counter-restarts del-cfl del-glue \
    del-grow del-init del-max del-on-restart deletion distribute eq forget-on-step \
    global-restarts init-watches integrate loops opt-heuristic opt-strategy opt-usc-shrink \
    reset-restarts restarts score-other score-res share shuffle sign-def-disj strengthen tester \
    trans-ext update-lbd update-mode vsids-progress";

/// Tuning flags whose value, if any, is attached.
const TUNING: &str = "acyc-prop backprop berk-huang del-estimate dlp-old-map eq-dfs fast-exit \
    init-moms learn-explicit local-restarts lookahead nant no-gamma no-lookback otfs \
    partial-check restart-on-model reverse-arcs sat-prepro save-progress sign-fix update-act \
    vsids-acids";

const NOT_IN_GROUNDER: &str =
    "the built-in grounder lacks it; run gringo yourself, or put the flag in --grounder";

/// Switches that lazyasp lacks and cannot ignore, with the reason. They may be switched off.
const REFUSED_SWITCHES: &[(&str, &str)] = &[
    ("supp-models no-ufs-check", "lazyasp computes answer sets only"),
    ("compute", "add a constraint to the program instead"),
    ("parse-ext parse-maxsat opt-sat", "lazyasp does not read these extensions"),
    (
        "output-debug preserve-facts keep-facts reify-sccs reify-steps rewrite-minimize \
         enable-python",
        NOT_IN_GROUNDER,
    ),
];

/// Likewise, whatever their value.
const REFUSED: &[(&str, &str)] = &[
    (
        "lemma-in lemma-out lemma-out-dom lemma-out-lbd lemma-out-max lemma-out-txt",
        "lazyasp neither reads nor writes lemmas",
    ),
    ("pre hcc-out print-portfolio", "lazyasp has no such output"),
    ("show-preds", NOT_IN_GROUNDER),
];

/// The flags with a value that `--no-` switches off.
const NEGATABLE: &str = "project stats dom-mod rand-freq rand-prob solve-limit opt-stop";

/// The flags that clasp lacks: first those that clingo lacks too. A cut name that fits several
/// flags means what it does to clasp, or else to clingo.
const LATECOMERS: [&str; 2] = [
    "cluster completions grounder maximal minimal no-single-shot strategy verify",
    "const enable-python keep-facts mode output output-debug preserve-facts reify-sccs \
     reify-steps rewrite-minimize show-preds single-shot text warn",
];

/// Short flags that clap does not know, or would parse in another way.
const SHORT: &[(char, &str)] = &[
    ('q', "quiet"),
    ('V', "verbose"),
    ('s', "stats"),
    ('r', "restarts"),
    ('d', "deletion"),
    ('o', "output"),
];

#[derive(Clone, Copy)]
enum Treatment {
    Keep,
    /// Kept, or dropped if its value is a word for off.
    Switch,
    SwitchOff,
    Drop,
    DropWithValue,
    Configuration,
    Output,
    RefuseIfOn(&'static str),
    Refuse(&'static str),
}

/// The long name of a flag, and its value.
pub type Given = (String, Option<String>);

/// Rewrites the solver's arguments, for a command that has the flags which lazyasp acts on. The
/// tuning flags go to `dropped`.
pub fn rewrite(
    arguments: impl Iterator<Item = OsString>,
    command: &clap::Command,
    dropped: &mut Vec<Given>,
) -> Result<Vec<OsString>, String> {
    let (given, name) = rewrite_flags(arguments, command, dropped)?;
    let Some(name) = name else { return Ok(given) };
    let flags = configuration::flags(&name).unwrap_or_else(|why| {
        console::message("Warn", &format!("--configuration={name} is ignored: {why}"));
        Vec::new()
    });
    let configured = rewrite_flags(flags.into_iter(), command, &mut Vec::new());
    dropped.push(("configuration".into(), Some(name.clone())));
    // The last value of a flag counts, so the command line overrides the file.
    Ok([configured.map_err(|why| format!("{name}: {why}"))?.0, given].concat())
}

/// The arguments for clap, and the value of `--configuration`.
fn rewrite_flags(
    mut arguments: impl Iterator<Item = OsString>,
    command: &clap::Command,
    dropped: &mut Vec<Given>,
) -> Result<(Vec<OsString>, Option<String>), String> {
    let (mut kept, mut configuration) = (Vec::new(), None);
    while let Some(argument) = arguments.next() {
        if argument == "--" {
            kept.push(argument);
            kept.extend(arguments);
            break;
        }
        let Some((name, value)) = argument.to_str().and_then(|word| split_flag(word, command))
        else {
            kept.push(argument);
            continue;
        };
        let (spelled, (name, treatment)) = (name, resolve(name, command)?);
        let mut needed_value = || {
            let next = || Some(arguments.next()?.to_string_lossy().into_owned());
            value.map(String::from).or_else(next).ok_or_else(|| format!("--{name} needs a value"))
        };
        let is_on = value.and_then(|word| if word == "none" { Some(false) } else { switch(word) });
        let flag = match (treatment, value) {
            (Treatment::Switch | Treatment::RefuseIfOn(_), _) if is_on == Some(false) => continue,
            (Treatment::Switch, _) if is_on == Some(true) => format!("--{name}"),
            (Treatment::Keep | Treatment::Switch, None) => format!("--{name}"),
            (Treatment::Keep | Treatment::Switch, Some(value)) => format!("--{name}={value}"),
            (Treatment::SwitchOff, _) => format!("--{name}=no"),
            (Treatment::Drop, _) => {
                let is_tuning = is_listed(name, TUNING) && name.starts_with(spelled);
                dropped.extend(is_tuning.then(|| (name.into(), value.map(Into::into))));
                continue;
            }
            (Treatment::DropWithValue, _) => {
                dropped.push((name.into(), Some(needed_value()?)));
                continue;
            }
            (Treatment::Configuration, _) => {
                configuration = Some(needed_value()?);
                continue;
            }
            (Treatment::Output, _) => output(&needed_value()?)?.into(),
            (Treatment::Refuse(why) | Treatment::RefuseIfOn(why), _) => {
                return Err(format!("--{name} is not supported: {why}"));
            }
        };
        kept.push(flag.into());
    }
    Ok((kept, configuration))
}

/// The flag that does what a value of gringo's `--output` does.
fn output(format: &str) -> Result<&'static str, String> {
    match format.to_lowercase().as_str() {
        "intermediate" => Ok("--mode=gringo"),
        "text" => Ok("--text"),
        _ => Err(format!("--output is not supported with {format}: {NOT_IN_GROUNDER}")),
    }
}

/// The long name of a flag, perhaps cut short, and its attached value. Wrappers also attach a
/// value with a space.
fn split_flag<'a>(word: &'a str, command: &'a clap::Command) -> Option<(&'a str, Option<&'a str>)> {
    if let Some(flag) = word.strip_prefix("--") {
        return Some(match flag.split_once(['=', ' ']) {
            Some((name, value)) => (name, Some(value)),
            None => (flag, None),
        });
    }
    let flag = word.strip_prefix('-')?;
    let valued = command.get_arguments().filter(|flag| flag.get_action().takes_values());
    let own = valued.filter_map(|flag| flag.get_short().zip(flag.get_long()));
    SHORT.iter().copied().chain(own).find_map(|(letter, name)| {
        let value = flag.strip_prefix(letter)?.trim_start_matches(['=', ' ']);
        Some((name, Some(value).filter(|value| !value.is_empty())))
    })
}

/// All flags, with what becomes of each.
fn known(command: &clap::Command) -> impl Iterator<Item = (&str, Treatment)> {
    let listed = |names: &'static str, how| names.split(' ').map(move |name| (name, how));
    let refused = move |table: &'static [(&str, &str)], how: fn(&'static str) -> Treatment| {
        table.iter().flat_map(move |&(names, why)| listed(names, how(why)))
    };
    let own = command.get_arguments().flat_map(|flag| {
        let is_switch = matches!(flag.get_action(), clap::ArgAction::SetTrue);
        let names = flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default());
        names.map(move |name| (name, if is_switch { Treatment::Switch } else { Treatment::Keep }))
    });
    let others = [("configuration", Treatment::Configuration), ("output", Treatment::Output)]
        .into_iter()
        .chain(listed(TUNING, Treatment::Drop))
        .chain(listed(TUNING_WITH_VALUE, Treatment::DropWithValue))
        .chain(refused(REFUSED_SWITCHES, Treatment::RefuseIfOn))
        .chain(refused(REFUSED, Treatment::Refuse));
    own.chain(others.map(|(name, how)| (name as &str, how)))
}

fn resolve<'a>(name: &'a str, command: &'a clap::Command) -> Result<(&'a str, Treatment), String> {
    if let Some(flag) = complete(name, command)? {
        return Ok(flag);
    }
    let negated = name.strip_prefix("no-").map(|name| complete(name, command)).transpose()?;
    Ok(match negated.flatten() {
        Some((name, _)) if is_listed(name, NEGATABLE) => (name, Treatment::SwitchOff),
        // These have no negation, but command lines that give them one must keep working.
        Some((name, _)) if is_listed(name, "heuristic seed sign-def") => (name, Treatment::Drop),
        // clap words the error, and suggests a flag.
        None | Some((_, Treatment::Keep)) => (name, Treatment::Keep),
        // Switching off what is not on changes nothing.
        Some((name, _)) => (name, Treatment::Drop),
    })
}

/// The flag that has this name, or whose name starts with it.
fn complete<'a>(
    name: &str,
    command: &'a clap::Command,
) -> Result<Option<(&'a str, Treatment)>, String> {
    let fitting: Vec<_> = known(command).filter(|flag| flag.0.starts_with(name)).collect();
    let lateness = |flag: &str| match LATECOMERS.map(|names| is_listed(flag, names)) {
        _ if flag == name => 0,
        [false, false] => 1,
        [false, true] => 2,
        [true, _] => 3,
    };
    let earliest = fitting.iter().map(|flag| lateness(flag.0)).min();
    let mut best = fitting.iter().filter(|flag| Some(lateness(flag.0)) == earliest);
    match (best.next(), best.next()) {
        (flag, None) => Ok(flag.copied()),
        _ => {
            let names = crate::shared::spaced(fitting.iter().map(|flag| format!("--{}", flag.0)));
            Err(format!("--{name} is ambiguous: it could be {names}"))
        }
    }
}

fn is_listed(name: &str, names: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}
