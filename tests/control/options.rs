//! The options of a `Control`.

use crate::{grounded, models};
use lazyasp::{Config, Sign, Strategy};

#[test]
fn flags_and_settings_are_the_same_options() {
    let parsed =
        Config::from_args(["--strat=native", "-t", "2,split", "--sign-def=rnd", "3"]).unwrap();
    let mut set = Config::default();
    for (name, value) in
        [("strategy", "native"), ("parallel_mode", "2,split"), ("sign-def", "rnd"), ("models", "3")]
    {
        set.set(name, value).unwrap();
        assert_eq!(parsed.get(name).as_deref(), Some(value));
    }
    let options = set.options();
    assert_eq!(
        (options.strategy, options.threads, options.sign),
        (Strategy::Native, 2, Sign::Random)
    );
    assert_eq!(parsed.options(), options);
    assert_eq!(Config::default().options(), lazyasp::Options::default());
}

#[test]
fn values_read_back_as_in_clingo() {
    for (name, given, read) in [
        ("project", "1", "auto,0"),
        ("project", "off", "no"),
        ("heuristic", "Domain", "domain,0"),
        ("dom_mod", "5,16", "level,neg,show"),
        ("dom_mod", "level,pos,scc", "level,pos,scc"),
        ("enum_mode", "domrec", "domRec"),
        ("opt_strategy", "usc", "usc,oll"),
        ("solve_limit", "7", "7,umax"),
    ] {
        let mut config = Config::default();
        config.set(name, given).unwrap();
        assert_eq!(config.get(name).as_deref(), Some(read));
    }
}

#[test]
fn a_bad_setting_says_why_and_changes_nothing() {
    let mut config = Config::from_args(["--minimal", "2"]).unwrap();
    for (name, value, cause) in [
        ("models", "x", "'x'"),
        ("enum_mode", "brave", "cannot be combined"),
        ("supp_models", "1", "not supported"),
        ("help", "1", "no option"),
    ] {
        let (before, error) = (config.get(name), config.set(name, value).unwrap_err().to_string());
        assert!(error.contains(cause) && config.get(name) == before, "{error}");
    }
    let error = Config::from_args(["--strategi=native"]).unwrap_err().to_string();
    assert!(error.contains("'--strategy'"), "{error}");
    assert!(Config::from_args(["file.lp"]).is_err());
}

#[test]
fn a_flag_of_the_command_alone_draws_a_warning() {
    for flag in
        "--outf=2 --quiet --verbose --out-ifs=, --mode=gringo --text --grounder=g --cluster=c"
            .split(' ')
    {
        let warnings: Vec<String> = Config::from_args([flag]).unwrap().warnings().collect();
        assert!(warnings.len() == 1 && warnings[0].starts_with(flag.split('=').next().unwrap()));
    }
    let obeyed = ["--time-limit=1", "--out-hide-aux", "--stats", "--opt-strategy=usc"];
    assert_eq!(Config::from_args(obeyed).unwrap().warnings().count(), 0);
}

#[test]
fn auxiliary_names_can_be_hidden() {
    assert_eq!(models(&mut grounded("_a.  b.", &["--out-hide-aux"]), &[]), ["b"]);
}

#[test]
fn a_single_shot_has_no_second_step() {
    let mut control = grounded("a.", &["--single-shot"]);
    assert_eq!(models(&mut control, &[]), ["a"]);
    assert!(
        control.ground(&[]).is_err() && control.backend().is_err() && control.solve(&[]).is_err()
    );
}
