//! Random sequences of calls on one solver. Each reply must be right for the program so far, and
//! only the additions that are documented to restart the SAT instance may do so.

use crate::common::{
    Lit, Model, Random, RuleSpec, Spec, Statement, check, pos, random_literal, random_rule,
    random_statement,
};
use crate::judge::{Brake, Call, Question, Setup, judge};
use lazyasp::{Error, External, Literal, Program, Projection, Rule, Solver};
use quickcheck::{Arbitrary, Gen};

/// Modules are skipped from this number of atoms on, to keep the oracle quick.
const MOST_ATOMS: usize = 11;

/// Atoms count modulo the number of atoms at that time, so steps can be dropped freely.
#[derive(Clone, Debug)]
enum Step {
    Ask(Question),
    Add(Statement),
    /// Adds a rule by parsing it, if it has a conjunction and only named atoms.
    AddText(RuleSpec),
    /// Adds a program over new atoms. Each of its rules may get one old literal as a condition.
    AddModule(Spec, Vec<Option<Lit>>),
    AddExternal(External),
    /// Sets one of the open externals, given by its place among them.
    SetExternal(usize, External),
    /// Adds a rule with one of the open externals as its head.
    DefineExternal(usize, RuleSpec),
    Replace(Spec),
    Save,
    /// Goes back to a clone of the program as it was at the last `Save`.
    Restore,
    /// Makes calls that have to fail and change nothing.
    Misuse,
    ListComponents,
}

fn small_spec(g: &mut Gen) -> Spec {
    std::iter::repeat_with(|| Spec::arbitrary(g)).find(|spec| spec.atoms <= 7).unwrap()
}

impl Arbitrary for Step {
    fn arbitrary(g: &mut Gen) -> Step {
        let value = g.pick(&[External::Free, External::Free, External::True, External::False]);
        match g.below(100) {
            0..40 => Step::Ask(Question::arbitrary(g)),
            40..55 => {
                Step::Ask(Question { brake: Some(Brake::random(g)), ..Question::arbitrary(g) })
            }
            55..67 => Step::Add(random_statement(g, 60)),
            67..70 => Step::AddText(random_rule(g, 60)),
            70..77 => {
                let atoms = g.within(1..=4);
                let module = Spec::random_rules(g, atoms);
                let links = g.list(12..=12, |g| g.percent(35).then(|| random_literal(g, 60)));
                Step::AddModule(module, links)
            }
            77..81 => Step::AddExternal(value),
            81..88 => Step::SetExternal(
                g.below(6),
                if g.percent(20) { External::Released } else { value },
            ),
            88..92 => Step::DefineExternal(g.below(6), random_rule(g, 60)),
            92 => Step::Replace(small_spec(g)),
            93 | 94 => Step::Save,
            95 | 96 => Step::Restore,
            97 => Step::Misuse,
            _ => Step::ListComponents,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Step>> {
        match self.clone() {
            Step::Ask(question) => Box::new(question.shrink().map(Step::Ask)),
            Step::Add(statement) => Box::new(statement.smaller().into_iter().map(Step::Add)),
            Step::Replace(spec) => Box::new(spec.shrink().map(Step::Replace)),
            Step::AddModule(spec, links) => {
                let unlinked = (!links.is_empty()).then(|| Step::AddModule(spec.clone(), vec![]));
                let smaller = spec.shrink().map(move |spec| Step::AddModule(spec, links.clone()));
                Box::new(unlinked.into_iter().chain(smaller))
            }
            _ => quickcheck::empty_shrinker(),
        }
    }
}

#[derive(Clone, Debug)]
struct Script(Spec, Vec<Step>);

impl Arbitrary for Script {
    fn arbitrary(g: &mut Gen) -> Script {
        let start = if g.percent(75) { small_spec(g) } else { Spec::arbitrary(g) };
        Script(start, g.list(5..=30, Step::arbitrary))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Script>> {
        let parts = (self.1.clone(), self.0.clone());
        Box::new(parts.shrink().map(|(steps, start)| Script(start, steps)))
    }
}

/// A solver, and a description of what it holds.
struct Run {
    solver: Solver,
    spec: Spec,
    saved: (Program, Spec),
    /// The answer sets, unless the program has changed since they were computed.
    all: Option<Vec<Model>>,
    /// The program at the time of the latest call.
    seen: Spec,
    may_restart: bool,
}

impl Run {
    fn step(&mut self, step: Step) {
        let open: Vec<usize> = self.spec.open_externals().into_keys().collect();
        match step {
            Step::Ask(question) => {
                let all = self.all.take().unwrap_or_else(|| self.spec.answer_sets());
                self.call(question.brake.is_none(), |s, spec| judge(s, spec, &all, &question));
                self.all = Some(all);
            }
            Step::Add(statement) => self.add(self.fitted(statement)),
            Step::AddText(rule) => self.add_text(rule),
            Step::AddModule(module, links) if self.spec.atoms + module.atoms <= MOST_ATOMS => {
                let old = self.spec.atoms;
                (0..module.atoms).for_each(|_| self.new_atom());
                for (i, mut statement) in module.statements.into_iter().enumerate() {
                    statement.visit_atoms(|atom| *atom += old);
                    if let (Statement::Rule(rule), Some(&Some(mut link))) =
                        (&mut statement, links.get(i))
                    {
                        link.atom %= old;
                        rule.body.push((link, 1));
                    }
                    self.add(statement);
                }
            }
            Step::AddExternal(value) if self.spec.atoms < MOST_ATOMS => {
                self.new_atom();
                self.add(Statement::External(self.spec.atoms - 1, value));
            }
            Step::SetExternal(place, value) if !open.is_empty() => {
                self.add(Statement::External(open[place % open.len()], value));
            }
            Step::DefineExternal(place, rule) if !open.is_empty() => {
                let head = (place..place + rule.head.len().max(1)).map(|i| open[i % open.len()]);
                self.add(self.fitted(Statement::Rule(RuleSpec { head: head.collect(), ..rule })));
            }
            Step::Replace(spec) => self.replace((spec.program(), spec)),
            Step::Save => self.saved = (self.solver.program().clone(), self.spec.clone()),
            Step::Restore => self.replace(self.saved.clone()),
            Step::Misuse => self.call(false, |solver, _| misuse(solver)),
            Step::ListComponents => self.call(false, |solver, _| {
                assert!(
                    solver.components().iter().all(|c| c.atoms > 0 && c.backdoor.len() <= c.atoms)
                );
            }),
            _ => {}
        }
    }

    /// A call that is `complete` has to catch up with all additions. Any other call may.
    fn call(&mut self, complete: bool, call: impl FnOnce(&mut Solver, &Spec)) {
        self.may_restart |= self.closes_a_cycle();
        let before = self.solver.statistics();
        call(&mut self.solver, &self.spec);
        let after = self.solver.statistics();
        assert!(
            after.restarts <= before.restarts + u64::from(self.may_restart),
            "a needless restart"
        );
        assert!(after.candidates >= before.candidates && after.conflicts >= before.conflicts);
        self.may_restart &= !complete;
        self.seen = self.spec.clone();
    }

    /// Whether a positive cycle passes through both an old rule and a new one.
    fn closes_a_cycle(&self) -> bool {
        let reach = self.spec.dependencies();
        let new_heads = self.spec.rules().skip(self.seen.rules().count()).flat_map(|r| &r.head);
        new_heads.filter(|&&atom| atom < self.seen.atoms).any(|&atom| {
            let uses = |rule: &RuleSpec| rule.body.iter().any(|term| term.0 == pos(atom));
            self.seen.rules().any(|r| uses(r) && r.head.iter().any(|h| reach[atom].contains(h)))
        })
    }

    fn new_atom(&mut self) {
        let name = format!("a{}", self.spec.new_atom());
        assert_eq!(self.solver.program_mut().atom(&name).index() + 1, self.spec.atoms);
        self.all = None;
    }

    fn fitted(&self, mut statement: Statement) -> Statement {
        statement.visit_atoms(|atom| *atom %= self.spec.atoms);
        statement
    }

    fn add(&mut self, statement: Statement) {
        let statement = without_atom_name(statement, self.spec.atoms);
        statement.add_to(self.solver.program_mut());
        self.record(statement);
    }

    fn add_text(&mut self, rule: RuleSpec) {
        let mut statement = self.fitted(Statement::Rule(rule.clone()));
        let mut is_plain = rule.bound.is_none() && !rule.body.is_empty();
        statement.visit_atoms(|atom| is_plain &= !self.spec.hidden.contains(atom));
        if is_plain {
            self.solver.program_mut().add_text(&format!("{statement:?}")).unwrap();
            self.record(statement);
        }
    }

    fn record(&mut self, statement: Statement) {
        let open = self.seen.open_externals();
        let is_closed = |atom: &usize| *atom < self.seen.atoms && !open.contains_key(atom);
        self.may_restart |= match &statement {
            Statement::Rule(rule) => rule.head.iter().any(|atom| {
                is_closed(atom)
                    || self
                        .spec
                        .statements
                        .contains(&Statement::External(*atom, External::Released))
            }),
            // To open an atom that was taken to be false is to give it a rule.
            Statement::External(atom, _) => {
                is_closed(atom) && self.seen.rules().all(|r| !r.head.contains(atom))
            }
            _ => false,
        };
        self.spec.statements.push(statement);
        self.all = None;
    }

    fn replace(&mut self, (program, spec): (Program, Spec)) {
        *self.solver.program_mut() = program;
        (self.seen, self.spec, self.all, self.may_restart) = (spec.clone(), spec, None, true);
    }
}

/// Renames an output that would take the name of an atom to come.
fn without_atom_name(statement: Statement, atoms: usize) -> Statement {
    let is_future =
        |name: &str| name.starts_with('a') && name[1..].parse::<usize>().unwrap() >= atoms;
    match statement {
        Statement::Output(name, condition) if is_future(&name) => {
            Statement::Output("o".into(), condition)
        }
        other => other,
    }
}

fn misuse(solver: &mut Solver) {
    let known = solver.program().atoms().next().unwrap();
    let unknown = solver.program().clone().hidden_atom();
    let refused = |error: Option<Error>| {
        assert!(matches!(error, Some(Error::UnknownAtom(i)) if i == unknown.index()), "{error:?}");
    };
    refused(solver.assuming([Literal::from(known), !unknown]).solve().err());
    refused(solver.query().such_that(unknown).optimize().err());
    refused(solver.query().brave(unknown).err());
    refused(solver.query().skeptical(!unknown).err());
    refused(solver.assuming([unknown]).minimal_core().err());
    refused(solver.assuming([unknown]).answer_sets().next().unwrap().err());
    refused(solver.query().minimal(Projection::Atoms(vec![unknown])).next().unwrap().err());
    refused(solver.program_mut().add_rule(Rule::normal(known, [unknown])).err());
    refused(solver.program_mut().set_external(unknown, External::True).err());
    let results: Vec<_> = solver.query().projected(Projection::Names(vec!["?".into()])).collect();
    assert!(matches!(results[..], [Err(Error::Invalid(_))]));
    assert!(matches!(solver.program_mut().add_text("a0. fresh. :- ("), Err(Error::Input(_))));
}

#[test]
fn any_sequence_of_calls_answers_like_the_oracle() {
    fn property(Script(mut spec, steps): Script, setup: Setup) {
        spec.statements =
            spec.statements.into_iter().map(|s| without_atom_name(s, spec.atoms)).collect();
        let (solver, saved) = (setup.solver(&spec), (spec.program(), spec.clone()));
        let mut run =
            Run { solver, spec, saved, all: None, seen: Spec::default(), may_restart: false };
        for step in steps.into_iter().chain([Step::Ask(Call::AnswerSets.into())]) {
            run.step(step);
        }
    }
    check(1500, property as fn(_, _));
}
