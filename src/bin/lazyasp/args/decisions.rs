//! The flags that say which answer set comes first: domain heuristics, signs and chance.

use super::words::{Parsed, list, one_of, switch, unsigned};
use clap::Args;
use lazyasp::{Domain, Modifier, Options, Pick, Sign};

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct DecisionArgs {
    /// Domain: follow #heuristic statements and --dom-mod
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    heuristic: Option<String>,
    /// A heuristic for atoms that have none, such as false,show
    #[arg(long, value_name = "MOD,PICK", allow_hyphen_values = true)]
    dom_mod: Option<String>,
    /// Vary the answers of --sign-def=rnd and --rand-freq=P
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,
    /// Try atoms as pos, neg or rnd first
    #[arg(long, hide = true, value_name = "SIGN", allow_hyphen_values = true)]
    sign_def: Option<String>,
    /// Decide this share of the atoms in a random order
    #[arg(long, hide = true, value_name = "P", allow_hyphen_values = true)]
    rand_freq: Option<String>,
    /// Start with all atoms in a random order
    #[arg(long, hide = true, value_name = "N", allow_hyphen_values = true)]
    rand_prob: Option<String>,
}

impl DecisionArgs {
    /// Returns the bad values, each as `--FLAG=VALUE` with the reason.
    pub fn apply(&self, options: &mut Options) -> Vec<(String, String)> {
        let mut bad = Vec::new();
        let default = read("dom-mod", &self.dom_mod, domain, &mut bad);
        if read("heuristic", &self.heuristic, is_domain, &mut bad) == Some(true) {
            options.domain = Some(default.unwrap_or_default());
        }
        options.seed = read("seed", &self.seed, unsigned, &mut bad).unwrap_or(options.seed);
        options.sign = read("sign-def", &self.sign_def, sign, &mut bad).unwrap_or_default();
        options.random_frequency = match read("rand-prob", &self.rand_prob, has_probes, &mut bad) {
            Some(true) => 1.0,
            _ => read("rand-freq", &self.rand_freq, probability, &mut bad).unwrap_or_default(),
        };
        bad
    }

    /// Whether `--dom-mod` gives some atoms a heuristic.
    pub fn has_default(&self) -> bool {
        read("dom-mod", &self.dom_mod, domain, &mut Vec::new()).is_some_and(|d| d.default.is_some())
    }
}

fn read<T>(
    flag: &str,
    text: &Option<String>,
    parse: fn(&str) -> Parsed<T>,
    bad: &mut Vec<(String, String)>,
) -> Option<T> {
    let text = text.as_deref()?;
    parse(text).map_err(|why| bad.push((format!("--{flag}={text}"), why))).ok()
}

fn is_domain(text: &str) -> Parsed<bool> {
    let names = ["Domain", "Berkmin", "Vmtf", "Vsids", "Unit", "None", "Auto"];
    one_of(list(text).next().unwrap_or_default(), &names.map(|name| (name, name == "Domain")))
}

fn sign(text: &str) -> Parsed<Sign> {
    use Sign::*;
    let signs = [("asp", Auto), ("pos", True), ("neg", False), ("rnd", Random), ("disj", Auto)];
    by_name_or_number(text, &signs, 0)
}

fn probability(text: &str) -> Parsed<f64> {
    let number = if switch(text) == Some(false) { Some(0.0) } else { text.parse().ok() };
    number.filter(|p| (0.0..=1.0).contains(p)).ok_or("expected a number from 0 to 1".into())
}

fn has_probes(text: &str) -> Parsed<bool> {
    let count = list(text).next().unwrap_or_default();
    switch(count).map_or_else(|| Ok(unsigned(count)? > 0), Ok)
}

/// The choices are numbered from `first` on.
fn by_name_or_number<T: Copy>(word: &str, choices: &[(&str, T)], first: u64) -> Parsed<T> {
    let numbered = choices.iter().zip(first..).find(|choice| unsigned(word) == Ok(choice.1));
    numbered.map_or_else(|| one_of(word, choices), |(choice, _)| Ok(choice.1))
}

fn domain(text: &str) -> Parsed<Domain> {
    const MODIFIERS: [(&str, (Modifier, bool)); 7] = [
        ("level", (Modifier::Level, false)),
        ("pos", (Modifier::Sign, false)),
        ("true", (Modifier::True, false)),
        ("neg", (Modifier::Sign, true)),
        ("false", (Modifier::False, false)),
        ("init", (Modifier::Init, false)),
        ("factor", (Modifier::Factor, false)),
    ];
    let mut items = list(text);
    let first = items.next().unwrap_or_default();
    // Here `false` is a modifier, and no word for off.
    let (modifier, negative) = match by_name_or_number(first, &MODIFIERS, 1) {
        Err(_) if switch(first) == Some(false) => return Ok(Domain::default()),
        found => found?,
    };
    let mut domain = Domain::with_default(modifier, picks(items)?);
    domain.negative = negative;
    Ok(domain)
}

/// Each item is a name, or a sum of the numbers that the names stand for.
fn picks<'a>(items: impl Iterator<Item = &'a str>) -> Parsed<Vec<Pick>> {
    const BITS: [(&str, u64); 6] =
        [("all", 0), ("scc", 1), ("hcc", 2), ("disj", 4), ("opt", 8), ("show", 16)];
    let mut sum = 0;
    for item in items {
        sum |= unsigned(item).ok().filter(|&sum| sum < 32).map_or(one_of(item, &BITS), Ok)?;
    }
    let kinds = [Pick::Cycles, Pick::HeadCycles, Pick::Disjunctions, Pick::Costs, Pick::Shown];
    let picked = kinds.into_iter().zip(&BITS[1..]).filter(|(_, bit)| sum & bit.1 != 0);
    Ok(picked.map(|(kind, _)| kind).collect())
}
