//! The options of clasp and gringo that lazyasp does not act on: it ignores those that only tune
//! clasp's search, and refuses those that would change the result.

use super::declaration::{Argument, Declaration, Effect, Negation, Origin};
use super::parse::{self, NOT_IN_GROUNDER};
use super::print;

const NEEDED: Argument = Argument::Required("VALUE");
const ATTACHED: Argument = Argument::Optional { placeholder: "VALUE", implicit: "1" };

const fn tuning(name: &'static str, argument: Argument) -> Declaration {
    Declaration::new(name, argument, "Tunes clasp's search, and has no effect in lazyasp")
        .effect(Effect::Tuning)
        .negation(Negation::Ignored)
}

/// A switch is only refused if it is on.
const fn refused(name: &'static str, argument: Argument, why: &'static str) -> Declaration {
    Declaration::new(name, argument, "Not supported, and so always off")
        .effect(Effect::Refused(why))
        .negation(Negation::Ignored)
}

pub(super) const TUNING: &[Declaration] = &[
    tuning("share", NEEDED).group("").default("auto"),
    tuning("learn-explicit", ATTACHED).group("").default("0"),
    tuning("sat-prepro", ATTACHED).group("").default("no"),
    tuning("global-restarts", NEEDED).group("solve").default("no"),
    tuning("distribute", NEEDED).group("solve").default("no"),
    tuning("integrate", NEEDED).group("solve").default("gp"),
    tuning("trans-ext", NEEDED).group("asp").default("dynamic"),
    tuning("eq", NEEDED).group("asp").default("3"),
    tuning("backprop", ATTACHED).group("asp").default("0"),
    tuning("no-gamma", ATTACHED).group("asp").default("0"),
    tuning("eq-dfs", ATTACHED).group("asp").default("0"),
    tuning("dlp-old-map", ATTACHED).group("asp").default("0"),
    tuning("opt-strategy", NEEDED)
        .group("solver")
        .default("bb,lin")
        .print(print::opt_strategy)
        .set(|_, s| parse::opt_strategy(s)),
    tuning("opt-usc-shrink", NEEDED).group("solver").default("no"),
    tuning("opt-heuristic", NEEDED).group("solver").default("no"),
    tuning("restart-on-model", ATTACHED).group("solver").default("0"),
    tuning("lookahead", ATTACHED).group("solver").default("no"),
    tuning("init-moms", ATTACHED).group("solver").default("1"),
    tuning("score-res", NEEDED).group("solver").default("auto"),
    tuning("score-other", NEEDED).group("solver").default("all"),
    tuning("sign-fix", ATTACHED).group("solver").default("0"),
    tuning("berk-huang", ATTACHED).group("solver").default("0"),
    tuning("vsids-acids", ATTACHED).group("solver").default("0"),
    tuning("vsids-progress", NEEDED).group("solver").default("no"),
    tuning("nant", ATTACHED).group("solver").default("0"),
    tuning("save-progress", ATTACHED).group("solver").default("0"),
    tuning("init-watches", NEEDED).group("solver").default("least"),
    tuning("update-mode", NEEDED).group("solver").default("propagate"),
    tuning("acyc-prop", ATTACHED).group("solver").default("1"),
    tuning("no-lookback", ATTACHED).group("solver").default("false"),
    tuning("forget-on-step", NEEDED).group("solver").default("no"),
    tuning("strengthen", NEEDED).group("solver").default("no"),
    tuning("otfs", ATTACHED).group("solver").default("0"),
    tuning("update-lbd", NEEDED).group("solver").default("no"),
    tuning("update-act", ATTACHED).group("solver").default("0"),
    tuning("reverse-arcs", ATTACHED).group("solver").default("0"),
    tuning("contraction", NEEDED).group("solver").default("no"),
    tuning("loops", NEEDED).group("solver").default("shared"),
    tuning("partial-check", ATTACHED).group("solver").default("no"),
    tuning("sign-def-disj", NEEDED).group("solver").default("asp"),
    tuning("restarts", NEEDED).group("solver").default("no").short('r'),
    tuning("reset-restarts", NEEDED).group("solver").default("no"),
    tuning("local-restarts", ATTACHED).group("solver").default("0"),
    tuning("counter-restarts", NEEDED).group("solver").default("no"),
    tuning("block-restarts", NEEDED).group("solver").default("no"),
    tuning("shuffle", NEEDED).group("solver").default("no"),
    tuning("deletion", NEEDED).group("solver").default("no").short('d'),
    tuning("del-grow", NEEDED).group("solver").default("no"),
    tuning("del-cfl", NEEDED).group("solver").default("no"),
    tuning("del-init", NEEDED).group("solver").default("0"),
    tuning("del-estimate", ATTACHED).group("solver").default("0"),
    tuning("del-max", NEEDED).group("solver").default("0"),
    tuning("del-glue", NEEDED).group("solver").default("0"),
    tuning("del-on-restart", NEEDED).group("solver").default("0"),
    tuning("tester", NEEDED),
    tuning("fast-exit", ATTACHED),
];

const ANSWER_SETS_ONLY: &str = "lazyasp computes answer sets only";
const NO_EXTENSIONS: &str = "lazyasp does not read these extensions";
const NO_LEMMAS: &str = "lazyasp neither reads nor writes lemmas";
const NO_OUTPUT: &str = "lazyasp has no such output";

pub(super) const REFUSED: &[Declaration] = &[
    refused("supp-models", Argument::Switch, ANSWER_SETS_ONLY).group("asp").default("0"),
    refused("no-ufs-check", Argument::Switch, ANSWER_SETS_ONLY).group("asp").default("0"),
    refused("compute", Argument::Switch, "add a constraint to the program instead"),
    refused("parse-ext", Argument::Switch, NO_EXTENSIONS).group("").default("0"),
    refused("parse-maxsat", Argument::Switch, NO_EXTENSIONS).group("").default("0"),
    refused("opt-sat", Argument::Switch, NO_EXTENSIONS),
    refused("output-debug", Argument::Switch, NOT_IN_GROUNDER).origin(Origin::Clingo),
    refused("rewrite-minimize", Argument::Switch, NOT_IN_GROUNDER).origin(Origin::Clingo),
    refused("enable-python", Argument::Switch, NOT_IN_GROUNDER).origin(Origin::Clingo),
    refused("show-preds", ATTACHED, NOT_IN_GROUNDER).origin(Origin::Clingo),
    refused("lemma-in", ATTACHED, NO_LEMMAS),
    refused("lemma-out", ATTACHED, NO_LEMMAS),
    refused("lemma-out-dom", ATTACHED, NO_LEMMAS),
    refused("lemma-out-lbd", ATTACHED, NO_LEMMAS),
    refused("lemma-out-max", ATTACHED, NO_LEMMAS),
    refused("lemma-out-txt", ATTACHED, NO_LEMMAS),
    refused("pre", ATTACHED, NO_OUTPUT),
    refused("hcc-out", ATTACHED, NO_OUTPUT),
    refused("print-portfolio", ATTACHED, NO_OUTPUT),
];
