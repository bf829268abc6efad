//! Rewrites clasp's spellings of a command line into ones that clap parses.
//!
//! clasp takes any unambiguous prefix of a flag, and an optional value only where it is attached
//! (`-q1`, `--stats=2`). Flags that only tune its search are dropped here, with their values.

use std::ffi::OsString;

/// Tuning flags that need a value.
const TUNING_WITH_VALUE: &str = "block-restarts configuration contraction counter-restarts \
    del-cfl del-glue del-grow del-init del-max del-on-restart deletion distribute dom-mod eq \
    forget-on-step global-restarts heuristic init-watches integrate loops opt-heuristic \
    opt-strategy opt-usc-shrink rand-freq rand-prob reset-restarts restarts score-other score-res \
    seed share shuffle sign-def sign-def-disj strengthen tester trans-ext update-lbd update-mode \
    vsids-progress";

/// Tuning flags whose value, if any, is attached.
const TUNING: &str = "acyc-prop backprop berk-huang del-estimate eq-dfs fast-exit init-moms \
    learn-explicit local-restarts lookahead nant no-gamma no-lookback otfs partial-check \
    restart-on-model reverse-arcs sat-prepro save-progress sign-fix update-act \
    vsids-acids";

/// Flags that lazyasp lacks and cannot ignore, with the reason.
const REFUSED: &[(&str, &str)] = &[
    ("supp-models no-ufs-check", "lazyasp computes answer sets only"),
    ("compute", "add a constraint to the program instead"),
    ("solve-limit", "use --time-limit instead"),
    ("opt-stop", "use --opt-mode=enum,BOUND for an answer set within a bound"),
    ("out-hide-aux", "use #show to hide atoms"),
    ("parse-ext parse-maxsat", "lazyasp does not read these extensions"),
    (
        "lemma-in lemma-out lemma-out-dom lemma-out-lbd lemma-out-max lemma-out-txt",
        "lazyasp neither reads nor writes lemmas",
    ),
    ("pre hcc-out print-portfolio", "lazyasp has no such output"),
    (
        "output output-debug preserve-facts keep-facts reify-sccs reify-steps \
         rewrite-minimize show-preds enable-python",
        "the built-in grounder lacks it; run gringo yourself, or put the flag in --grounder",
    ),
];

/// Short flags that are not clap's to parse.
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
    Drop,
    DropWithValue,
    Refuse(&'static str),
}

/// Rewrites the solver's arguments. `own` holds the long flags that clap knows.
pub fn rewrite(
    mut arguments: impl Iterator<Item = OsString>,
    own: &[&str],
) -> Result<Vec<OsString>, String> {
    let mut kept = Vec::new();
    while let Some(argument) = arguments.next() {
        if argument == "--" {
            kept.push(argument);
            kept.extend(arguments);
            break;
        }
        let Some((name, value)) = argument.to_str().and_then(split_flag) else {
            kept.push(argument);
            continue;
        };
        let (name, treatment) = resolve(name, own)?;
        match (treatment, value) {
            (Treatment::Keep, None) => kept.push(format!("--{name}").into()),
            (Treatment::Keep, Some(value)) => kept.push(format!("--{name}={value}").into()),
            (Treatment::DropWithValue, None) => {
                arguments.next().ok_or_else(|| format!("--{name} needs a value"))?;
            }
            (Treatment::Drop | Treatment::DropWithValue, _) => {}
            (Treatment::Refuse(why), _) => return Err(format!("--{name} is not supported: {why}")),
        }
    }
    Ok(kept)
}

/// The long name of a flag, perhaps cut short, and its attached value.
fn split_flag(argument: &str) -> Option<(&str, Option<&str>)> {
    if let Some(flag) = argument.strip_prefix("--") {
        return Some(flag.split_once('=').map_or((flag, None), |(name, v)| (name, Some(v))));
    }
    let flag = argument.strip_prefix('-')?;
    SHORT.iter().find_map(|&(letter, name)| {
        let value = flag.strip_prefix(letter)?.trim_start_matches('=');
        Some((name, Some(value).filter(|value| !value.is_empty())))
    })
}

fn resolve<'a>(name: &'a str, own: &[&'a str]) -> Result<(&'a str, Treatment), String> {
    let listed = |names: &'static str, how| names.split(' ').map(move |name| (name, how));
    let known = || {
        own.iter()
            .map(|&name| (name, Treatment::Keep))
            .chain(listed(TUNING, Treatment::Drop))
            .chain(listed(TUNING_WITH_VALUE, Treatment::DropWithValue))
            .chain(REFUSED.iter().flat_map(|&(names, why)| listed(names, Treatment::Refuse(why))))
    };
    let exact = |name| known().find(|flag| flag.0 == name);
    if let Some(flag) = exact(name) {
        return Ok(flag);
    }
    // Switching off what lazyasp does not have changes nothing.
    if let Some((name, how)) = name.strip_prefix("no-").and_then(exact)
        && !matches!(how, Treatment::Keep)
    {
        return Ok((name, Treatment::Drop));
    }
    match known().filter(|flag| flag.0.starts_with(name)).collect::<Vec<_>>()[..] {
        // clap words the error, and suggests a flag.
        [] => Ok((name, Treatment::Keep)),
        [flag] => Ok(flag),
        ref flags => {
            let names = crate::spaced(flags.iter().map(|flag| format!("--{}", flag.0)));
            Err(format!("--{name} is ambiguous: it could be {names}"))
        }
    }
}
