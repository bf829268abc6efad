//! The fast path for statements without variables, against the general path.
//!
//! A part with a parameter has no fast path, so the same text can take either.

use super::common::{Random, cases, generator};
use super::solve;
use lazyasp::{Grounder, Program, Solver, Symbol};
use quickcheck::Gen;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::ops::Range;
use std::sync::{Arc, Mutex};

const ATOMS: [&str; 10] = ["u", "a", "p(1)", "b", "q(1)", "-a", "p(k)", "c", "q(2)", "p(2)"];

/// These have variables, and share predicates with the ground statements.
const JOINS: [&str; 5] = [
    "q(X) :- p(X).",
    "p(X+1) :- q(X), X < 2.",
    "{ p(1..2) }.",
    "c :- not p(X), q(X).",
    "b :- 2 #count { X : p(X) ; X : q(X) }.",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Any statement, and each atom depends only on those that come before it in [`ATOMS`].
    Layered,
    /// Normal rules and disjunctions in any cycles, also with variables.
    Normal,
    /// Any rules in any cycles.
    Cyclic,
}

struct Writer<'g> {
    g: &'g mut Gen,
    kind: Kind,
    /// Where in [`ATOMS`] the current statement may take its head and its body.
    head: Range<usize>,
    body: Range<usize>,
}

impl Writer<'_> {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.g.below(options.len())]
    }

    fn list(&mut self, most: usize, between: &str, item: fn(&mut Self) -> String) -> String {
        (0..=self.g.below(most)).map(|_| item(self)).collect::<Vec<_>>().join(between)
    }

    fn head_atom(&mut self) -> String {
        self.pick(&ATOMS[self.head.clone()]).into()
    }

    fn literal(&mut self) -> String {
        let signs = ["", "", "", "not ", "not ", "not not "];
        let sign = self.pick(&signs[..if self.kind == Kind::Normal { 5 } else { 6 }]);
        format!("{sign}{}", self.pick(&ATOMS[self.body.clone()]))
    }

    fn element(&mut self) -> String {
        let (weight, term) = (self.g.below(3), self.pick(&["", ",x", ",k", ",2"]));
        format!("{weight}{term} : {}", self.list(2, ", ", Self::literal))
    }

    fn guarded(&mut self, aggregate: &str) -> String {
        let left = self.pick(&["", "", "1 ", "2 ", "0 < ", "2 > ", "k "]);
        format!("{left}{aggregate}{}", self.pick(&["", "", " 1", " = 1", " < 3", " >= 2"]))
    }

    fn item(&mut self) -> String {
        let aggregate = match self.g.below(12) {
            _ if self.kind == Kind::Normal => return self.literal(),
            0 => format!("{{ {} }}", self.list(3, "; ", Self::literal)),
            1 => format!("#count {{ {} }}", self.list(3, "; ", Self::element)),
            2 => format!("#sum {{ {} }}", self.list(4, "; ", Self::element)),
            3 => return self.pick(&["#true", "not #false", "#false"]).into(),
            _ => return self.literal(),
        };
        format!("{}{}", self.pick(&["", "", "", "not ", "not not "]), self.guarded(&aggregate))
    }

    fn statement(&mut self) -> String {
        let border = 1 + self.g.below(ATOMS.len() - 1);
        (self.head, self.body) = match self.kind {
            Kind::Layered => (border..ATOMS.len(), 0..border),
            _ => (1..ATOMS.len(), 0..ATOMS.len()),
        };
        let (atom, body) = (self.head_atom(), self.list(3, "; ", Self::item));
        let choice = format!("{{ {} }}", self.list(3, "; ", Self::head_atom));
        let term = self.pick(&["x", "k", "2", "f(k)"]);
        match self.g.below(20) {
            0 => format!("{atom}."),
            1..4 => format!("{choice}."),
            4 => format!("{} :- {body}.", self.list(3, "; ", Self::head_atom)),
            5 => format!(":- {body}."),
            6 => format!("#show {term} : {body}."),
            7 => format!(":~ {body}. [{}@{},{term}]", self.g.below(3), self.g.below(2)),
            8 => format!("#edge ({term},{}) : {body}.", self.pick(&["x", "2"])),
            9 if self.kind == Kind::Cyclic => "#external u. [free]".into(),
            9 => format!("#external {atom}. [{}]", if atom.len() > 1 { "true" } else { "free" }),
            10 if self.kind != Kind::Cyclic => format!("#project {atom}."),
            11 | 12 if self.kind != Kind::Layered => self.pick(&JOINS).into(),
            13 | 14 if self.kind != Kind::Normal => format!("{} :- {body}.", self.guarded(&choice)),
            15 if self.kind != Kind::Normal => format!("{atom} ; {} :- {body}.", self.negation()),
            _ => format!("{atom} :- {body}."),
        }
    }

    fn negation(&mut self) -> String {
        format!("{}{}", self.pick(&["not ", "not not "]), self.pick(&ATOMS[self.body.clone()]))
    }
}

/// Some texts, which may give `k` a value.
fn random_texts(g: &mut Gen, kind: Kind) -> Vec<String> {
    let mut writer = Writer { g, kind, head: 0..0, body: 0..0 };
    let count = 1 + writer.g.below(2);
    let mut texts: Vec<_> = (0..count).map(|_| writer.list(8, "\n", Writer::statement)).collect();
    let values = match kind {
        Kind::Layered => ["3", "y", "1/0"],
        Kind::Normal => ["1", "2", "1/0"],
        Kind::Cyclic => ["1", "2", "y"],
    };
    if writer.g.below(2) == 0 {
        texts.push(format!("#const k = {}.", writer.pick(&values)));
    }
    texts
}

/// The shown names of each answer set, and its costs other than 0 by their priorities.
fn answers(program: &Program) -> Vec<(BTreeSet<String>, BTreeMap<i32, i64>)> {
    let mut solver = Solver::new(program);
    let describe = |answer: lazyasp::AnswerSet| {
        let costs = program.priorities().zip(answer.cost().iter().copied());
        (answer.shown().map(String::from).collect(), costs.filter(|cost| cost.1 != 0).collect())
    };
    let mut all: Vec<_> = solver.answer_sets().map(|answer| describe(answer.unwrap())).collect();
    all.sort();
    all
}

struct Outcome {
    program: Program,
    messages: Vec<String>,
    /// The derivable atoms, each with whether it is a fact.
    atoms: BTreeMap<Symbol, bool>,
    signatures: BTreeSet<(String, usize)>,
}

fn ground(texts: &[String], parameters: &[&str]) -> Outcome {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    let messages = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&messages);
    grounder.on_message(move |message| heard.lock().unwrap().push(message.to_string()));
    texts.iter().for_each(|text| grounder.add_part("part", parameters, text).unwrap());
    grounder.ground(&mut program, &[("part", &vec![0.into(); parameters.len()])]).unwrap();
    let mut messages = messages.lock().unwrap().clone();
    // An operation is reported when it is met, which depends on the order of the components.
    let first_operation = messages.iter().rposition(|text| text.contains("rule head"));
    messages[first_operation.map_or(0, |at| at + 1)..].sort();
    let atoms = grounder.atoms().map(|atom| (atom.symbol, atom.atom.is_none())).collect();
    Outcome { program, messages, atoms, signatures: grounder.signatures().collect() }
}

fn compare(kind: Kind) {
    let (mut g, mut satisfiable) = (generator(), 0);
    let count = cases(1500);
    for _ in 0..count {
        let texts = random_texts(&mut g, kind);
        let (fast, general) = (ground(&texts, &[]), ground(&texts, &["unused"]));
        let (text, expected) = (texts.join("\n%\n"), answers(&general.program));
        assert_eq!(answers(&fast.program), expected, "\n{text}");
        assert_eq!(fast.messages, general.messages, "\n{text}");
        assert_eq!(fast.signatures, general.signatures, "\n{text}");
        satisfiable += u64::from(expected.len() > 1);
        // What is found to be a fact or underivable inside a cycle depends on the translation.
        if kind != Kind::Cyclic {
            assert_eq!(fast.atoms, general.atoms, "\n{text}");
            assert!(fast.program.priorities().eq(general.program.priorities()), "\n{text}");
            let projection = |outcome: &Outcome| {
                let Outcome { program, .. } = outcome;
                let names = |atoms: &[_]| atoms.iter().flat_map(|&a| program.name(a)).collect();
                program.projection().map(names).map(|names: BTreeSet<&str>| format!("{names:?}"))
            };
            assert_eq!(projection(&fast), projection(&general), "\n{text}");
        }
        if let Ok(verbatim) = text.parse::<Program>() {
            assert_eq!(answers(&verbatim), expected, "\n{text}");
        }
    }
    assert!(satisfiable > count / 3, "only {satisfiable} programs have several answer sets");
}

#[test]
fn both_paths_agree_on_programs_without_cycles() {
    compare(Kind::Layered);
}

#[test]
fn both_paths_agree_on_normal_programs() {
    compare(Kind::Normal);
}

#[test]
fn both_paths_agree_on_cycles_through_aggregates() {
    compare(Kind::Cyclic);
}

/// Each round derives one atom, so waking all ground rules in each would take minutes.
#[test]
fn a_chain_may_alternate_between_ground_rules_and_a_join() {
    const LENGTH: usize = 60_000;
    let mut text = format!("{{ q(0) }}.  p(X) :- q(X).  #show end/0.  end :- q({LENGTH}).\n");
    (0..LENGTH).rev().for_each(|n| writeln!(text, "q({}) :- p({n}).", n + 1).unwrap());
    assert_eq!(solve(&text), ["", "end"]);
}

#[test]
fn a_part_without_variables_is_ground_anew_each_time() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    grounder.add_text("#program rules. b :- a, 1 { a ; c }. #program choice. { a }.").unwrap();
    for part in ["rules", "choice", "rules"] {
        assert!(grounder.find(Symbol::constant("b")).is_none());
        grounder.ground(&mut program, &[(part, &[])]).unwrap();
    }
    assert_eq!(super::answers_of(&mut Solver::new(&program)), ["", "a b"]);
}
