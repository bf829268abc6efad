//! The options that lazyasp acts on, in the order of the help.

use super::declaration::Effect::{Action as Acts, Command};
use super::declaration::Heading::{Input, Other, Output, Reasoning, Search};
use super::declaration::Negation::{Ignored, Off};
use super::declaration::Origin::{Clingo, Lazyasp};
use super::declaration::{Argument, Declaration};
use super::values::{ALL_SHOWN, Action};
use super::words::{Parsed, names, on_or_off, one_of, unsigned};
use super::{clasp, integers, parse, print};

type Text = &'static str;

const fn switch(name: Text, help: Text) -> Declaration {
    Declaration::new(name, Argument::Switch, help)
}

const fn valued(name: Text, placeholder: Text, help: Text) -> Declaration {
    Declaration::new(name, Argument::Required(placeholder), help)
}

const fn optional(name: Text, placeholder: Text, implicit: Text, help: Text) -> Declaration {
    Declaration::new(name, Argument::Optional { placeholder, implicit }, help)
}

fn store<T>(place: &mut T, value: T) -> Parsed<()> {
    *place = value;
    Ok(())
}

fn append<T>(list: &mut Vec<T>, value: T) -> Parsed<()> {
    list.push(value);
    Ok(())
}

const INPUT: &[Declaration] = &[
    valued("file", "FILE", "Read this file too")
        .short('f')
        .set(|v, s| append(&mut v.files, s.into())),
    valued("const", "NAME=TERM", "Define a constant")
        .short('c')
        .heading(Input)
        .origin(Clingo)
        .set(|v, s| append(&mut v.constants, parse::constant(s)?)),
    valued("grounder", "COMMAND", "Ground with this command instead of the built-in grounder")
        .heading(Input)
        .origin(Lazyasp)
        .effect(Command)
        .set(|v, s| store(&mut v.grounder, Some(s.into()))),
    valued("warn", "KIND", "Switch messages: all, none, or a kind such as no-atom-undefined")
        .short('W')
        .heading(Input)
        .origin(Clingo)
        .set(|v, s| append(&mut v.warnings, parse::warning(s)?)),
    switch("single-shot", "Ground and solve one step only")
        .origin(Clingo)
        .set(|v, s| store(&mut v.single_shot, on_or_off(s)?)),
    switch("no-single-shot", "Allow any number of steps")
        .origin(Lazyasp)
        .set(|v, s| on_or_off(s).map(|on| v.single_shot &= !on)),
    valued(
        "preserve-facts",
        "WHERE",
        "Keep facts in the ground program: none, body, symtab or all",
    )
    .origin(Clingo)
    .negation(Off)
    .words(|| names(parse::PRESERVED_FACTS))
    .set(|v, s| store(&mut v.preserved_facts, parse::preserved_facts(s)?)),
    switch("keep-facts", "Keep facts in the bodies of ground rules").origin(Clingo).set(|v, s| {
        store(
            &mut v.preserved_facts,
            parse::preserved_facts(if on_or_off(s)? { "body" } else { "none" })?,
        )
    }),
];

const REASONING: &[Declaration] = &[
    valued("models", "N", "At most N answer sets, 0 for all; also as a bare NUMBER [default: 1]")
        .short('n')
        .alias("number")
        .heading(Reasoning)
        .group("solve")
        .default("-1")
        .set(|v, s| store(&mut v.models, parse::models(s)?)),
    valued(
        "enum-mode",
        "MODE",
        "brave or cautious: names in some or all answer sets; domRec: the preferred",
    )
    .short('e')
    .heading(Reasoning)
    .group("solve")
    .default("auto")
    .words(|| names(parse::ENUM_MODES))
    .print(|s| print::word(s, parse::ENUM_MODES))
    .set(|v, s| store(&mut v.enum_mode, one_of(s, parse::ENUM_MODES)?)),
    valued("opt-mode", "MODE", "opt, optN (all optimal), enum or ignore; then ,BOUND...")
        .heading(Reasoning)
        .group("solve")
        .shown_default("opt")
        .words(|| names(parse::GOALS))
        .print(|s| print::word(s, parse::GOALS))
        .set(|v, s| store(&mut v.opt_mode, parse::opt_mode(s)?)),
    valued("opt-stop", "BOUND", "Stop optimising at an answer set of at most this cost")
        .group("solve")
        .default("no")
        .negation(Off)
        .set(|v, s| store(&mut v.opt_stop, parse::opt_stop(s)?)),
    optional(
        "project",
        "ON",
        "auto",
        "One answer set per projection on auto, show or project atoms",
    )
    .heading(Reasoning)
    .group("solve")
    .default("no")
    .negation(Off)
    .words(|| names(parse::PROJECTIONS))
    .print(print::project)
    .set(|v, s| store(&mut v.project, parse::project(s)?)),
    optional(
        "minimal",
        "NAMES",
        ALL_SHOWN,
        "Only the subset-minimal answer sets, over names such as 'a ab/1'",
    )
    .heading(Reasoning)
    .origin(Lazyasp)
    .set(|v, s| store(&mut v.minimal, Some(s.into()))),
    optional("maximal", "NAMES", ALL_SHOWN, "Only the subset-maximal answer sets, likewise")
        .heading(Reasoning)
        .origin(Lazyasp)
        .set(|v, s| store(&mut v.maximal, Some(s.into()))),
];

const SEARCH: &[Declaration] = &[
    valued("strategy", "NAME", "auto, native, blocks, nogoods or eager; all give the same answers")
        .heading(Search)
        .group("solver")
        .origin(Lazyasp)
        .shown_default("auto")
        .words(|| names(parse::STRATEGIES))
        .set(|v, s| store(&mut v.strategy, one_of(s, parse::STRATEGIES)?)),
    valued("parallel-mode", "N", "Search on N threads")
        .short('t')
        .heading(Search)
        .group("solve")
        .shown_default("1")
        .print(|s| print::padded(s, "compete"))
        .set(|v, s| store(&mut v.threads, parse::threads(s)?)),
    valued("time-limit", "S", "Stop after S seconds, reading included")
        .heading(Search)
        .group("solve")
        .default("0")
        .set(|v, s| store(&mut v.time_limit, parse::time_limit(s)?)),
    valued("memory-limit", "MB", "Stop when the process has this much memory")
        .heading(Search)
        .group("solve")
        .origin(Lazyasp)
        .default("0")
        .set(|v, s| store(&mut v.memory_limit, parse::memory_limit(s)?)),
    switch("verify", "Check each answer set with independent code before reporting it")
        .heading(Search)
        .origin(Lazyasp)
        .set(|v, s| store(&mut v.verify, on_or_off(s)?)),
    valued("solve-limit", "N", "Give up after N conflicts in a step")
        .heading(Search)
        .group("solve")
        .default("umax")
        .negation(Off)
        .print(|s| print::padded(s, "umax"))
        .set(|v, s| store(&mut v.conflict_limit, parse::solve_limit(s)?)),
    valued("heuristic", "NAME", "Domain: follow #heuristic statements and --dom-mod")
        .heading(Search)
        .group("solver")
        .default("vsids,92")
        .negation(Ignored)
        .lenient()
        .print(|s| print::padded(s, "0"))
        .set(|v, s| store(&mut v.follows_domain, parse::is_domain(s)?)),
    valued("dom-mod", "MOD,PICK", "A heuristic for atoms that have none, such as false,show")
        .heading(Search)
        .group("solver")
        .default("no")
        .negation(Off)
        .lenient()
        .print(print::dom_mod)
        .set(|v, s| store(&mut v.domain, parse::domain(s)?)),
    valued("seed", "N", "Vary the answers of --sign-def=rnd and --rand-freq=P")
        .heading(Search)
        .group("solver")
        .default("1")
        .negation(Ignored)
        .lenient()
        .set(|v, s| store(&mut v.seed, unsigned(s)?)),
    valued("sign-def", "SIGN", "Try atoms as pos, neg or rnd first")
        .group("solver")
        .default("asp")
        .negation(Ignored)
        .lenient()
        .set(|v, s| store(&mut v.sign, parse::sign(s)?)),
    valued("rand-freq", "P", "Decide this share of the atoms in a random order")
        .group("solver")
        .default("0")
        .negation(Off)
        .lenient()
        .set(|v, s| store(&mut v.random_frequency, parse::probability(s)?)),
    valued("rand-prob", "N", "Start with all atoms in a random order")
        .group("solver")
        .default("no")
        .negation(Off)
        .lenient()
        .set(|v, s| store(&mut v.starts_at_random, parse::has_probes(s)?)),
    valued("configuration", "NAME", "One of clasp's presets, or a file of flags")
        .group("")
        .default("auto")
        .negation(Ignored),
    valued(
        "cluster",
        "ADDRESS",
        "Search on the Dask cluster with this scheduler (Python package only)",
    )
    .heading(Search)
    .origin(Lazyasp)
    .effect(Command)
    .set(|v, s| store(&mut v.cluster, Some(s.into()))),
];

const OUTPUT: &[Declaration] = &[
    valued("outf", "N", "0 text, 1 competition, 2 JSON, 3 nothing")
        .heading(Output)
        .effect(Command)
        .shown_default("0")
        .set(|v, s| store(&mut v.format, parse::output_format(s)?)),
    optional("quiet", "M,C", "2", "Print 0 all, 1 the last or 2 no answer sets (M) and costs (C)")
        .short('q')
        .heading(Output)
        .effect(Command)
        .set(|v, s| store(&mut v.quiet, Some(parse::quiet(s)?))),
    optional("verbose", "N", "3", "0 results only, 1 with a summary, 2 and 3 with a log")
        .short('V')
        .heading(Output)
        .effect(Command)
        .shown_default("1")
        .set(|v, s| store(&mut v.verbosity, parse::level(s)?)),
    optional("stats", "N", "1", "Print the search's counts and times, and the costliest rules")
        .short('s')
        .heading(Output)
        .group("")
        .default("0")
        .negation(Off)
        .set(|v, s| store(&mut v.has_statistics, parse::level(s)? > 0)),
    valued("out-atomf", "FORMAT", "Print each name in this format, where %0 stands for it")
        .effect(Command)
        .set(|v, s| store(&mut v.atom_format, Some(parse::atom_format(s)?))),
    valued("out-ifs", "TEXT", "Separate names and costs by this")
        .effect(Command)
        .default(" ")
        .set(|v, s| store(&mut v.separator, parse::separator(s))),
    switch("out-hide-aux", "Show no names that start with _")
        .set(|v, s| store(&mut v.hides_auxiliary, on_or_off(s)?)),
    valued("mode", "MODE", "clingo solves; gringo writes the ground program as aspif")
        .heading(Output)
        .origin(Clingo)
        .effect(Command)
        .words(|| names(parse::MODES))
        .set(|v, s| store(&mut v.mode, Some(one_of(s, parse::MODES)?))),
    switch("text", "Write the ground program as readable rules")
        .heading(Output)
        .origin(Clingo)
        .effect(Command)
        .set(|v, s| store(&mut v.writes_text, on_or_off(s)?)),
    valued(
        "output",
        "FORMAT",
        "text, intermediate, or reify for facts; see --reify-sccs and --reify-steps",
    )
    .heading(Output)
    .short('o')
    .origin(Clingo)
    .effect(Command)
    .negation(Ignored)
    .set(parse::set_output),
    switch("reify-sccs", "With --output=reify, list the atoms of each positive cycle")
        .origin(Clingo)
        .effect(Command)
        .set(|v, s| store(&mut v.reify.sccs, on_or_off(s)?)),
    switch("reify-steps", "With --output=reify, give each fact the number of its step")
        .origin(Clingo)
        .effect(Command)
        .set(|v, s| store(&mut v.reify.steps, on_or_off(s)?)),
];

const OTHER: &[Declaration] = &[
    valued("completions", "SHELL", "Print completions for bash, zsh, fish, elvish or powershell")
        .heading(Other)
        .origin(Lazyasp)
        .effect(Acts)
        .words(|| vec!["bash", "zsh", "fish", "elvish", "powershell"])
        .set(|v, s| store(&mut v.action, Some(Action::Completions(s.into())))),
    switch("help", "Print this help")
        .short('h')
        .heading(Other)
        .effect(Acts)
        .set(|v, _| store(&mut v.action, Some(Action::Help))),
    switch("version", "Print the version")
        .short('v')
        .heading(Other)
        .effect(Acts)
        .set(|v, _| store(&mut v.action, Some(Action::Version))),
];

/// All options, with those of clasp's that have no effect here.
pub(crate) fn declarations() -> impl Iterator<Item = &'static Declaration> + Clone {
    let own = [INPUT, REASONING, SEARCH, OUTPUT, OTHER];
    own.into_iter().chain([integers::OPTIONS, clasp::TUNING, clasp::REFUSED]).flatten()
}
