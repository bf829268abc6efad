//! A propagator that enforces constraints gives the answer sets of the program with those
//! constraints written in, whenever it propagates and whichever clauses it adds.

use crate::common::{Lit, Model, Random, RuleSpec, Spec, Statement, cases, check, generator};
use crate::common::{random_literal, random_literals};
use lazyasp::{Assignment, Atom, CheckMode, Config, Control, Error, Literal, PropagateControl};
use lazyasp::{PropagateInit, Propagator, PropagatorResult, Relation, Retention, SolverLiteral};
use lazyasp::{Stop, Symbol, UndoMode};
use quickcheck::{Arbitrary, Gen};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// When and how a nogood is enforced.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    ClauseInInit,
    SumInInit,
    ConditionInInit,
    /// In `propagate`, once it is violated, or once all but one of its literals hold.
    Violated,
    Unit,
    /// In `check`.
    Checked,
    /// In `check`, with a new literal that stands for its first.
    Renamed,
}

#[derive(Clone, Debug)]
struct Nogood {
    literals: Vec<Lit>,
    way: Way,
    retention: Retention,
}

impl Nogood {
    fn random(g: &mut Gen, literals: Vec<Lit>) -> Nogood {
        use {Retention::*, Way::*};
        let early = g.pick(&[ClauseInInit, SumInInit, ConditionInInit]);
        let way = g.pick(&[early, early, Violated, Violated, Unit, Unit, Checked, Renamed]);
        Nogood { literals, way, retention: g.pick(&[Learnt, Locked, Tagged, TaggedAndLocked]) }
    }

    fn is_for_one_step(&self) -> bool {
        let is_tagged = matches!(self.retention, Retention::Tagged | Retention::TaggedAndLocked);
        is_tagged && !matches!(self.way, Way::ClauseInInit | Way::SumInInit | Way::ConditionInInit)
    }
}

#[derive(Clone, Debug)]
struct Case {
    spec: Spec,
    nogoods: Vec<Nogood>,
    costs: Vec<(i32, Lit, i32)>,
    check_mode: CheckMode,
    seed: u64,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Case {
        let mut spec = Spec::arbitrary(g);
        // Assumptions end with their step.
        spec.statements.retain(|statement| !matches!(statement, Statement::Assume(_)));
        let free: Vec<usize> = (0..g.within(0..=3)).map(|_| spec.new_atom()).collect();
        spec.push(RuleSpec::choice(&free, &[]));
        let nogoods = g.list(0..=5, |g| {
            let mut literals = random_literals(g, spec.atoms, 2);
            literals.extend(g.list(1..=2, |g| random_literal(g, spec.atoms)));
            Nogood::random(g, literals)
        });
        let costs = g.list(0..=2, |g| {
            (g.below(2) as i32, random_literal(g, spec.atoms), g.signed(-3..=3) as i32)
        });
        let check_mode = g.pick(&[CheckMode::Total, CheckMode::Fixpoint, CheckMode::Both]);
        Case { spec, nogoods, costs, check_mode, seed: g.below(1 << 20) as u64 }
    }
}

fn literal(lit: Lit) -> Literal {
    Atom::from_index(lit.atom).unwrap().is(lit.positive)
}

/// What a propagator shares with its test.
#[derive(Default)]
struct State {
    /// The nogoods for one step count only while this is false.
    is_relaxed: bool,
    /// The solver literal of each atom.
    atoms: Vec<SolverLiteral>,
    /// For each atom, an equivalent literal. The latest `init` has added half of them.
    copies: Vec<SolverLiteral>,
    /// For each thread, the changes that are not undone, each with its level.
    told: BTreeMap<usize, Vec<(usize, SolverLiteral)>>,
}

impl State {
    fn changes(&mut self, thread: usize) -> &mut Vec<(usize, SolverLiteral)> {
        self.told.entry(thread).or_default()
    }

    fn told(&self, thread: usize) -> BTreeSet<SolverLiteral> {
        self.told.get(&thread).into_iter().flatten().map(|change| change.1).collect()
    }

    fn model(&self, thread: usize) -> Model {
        let told = self.told(thread);
        (0..self.atoms.len()).filter(|&atom| told.contains(&self.atoms[atom])).collect()
    }

    fn solver_literal(&self, lit: Lit) -> SolverLiteral {
        if lit.positive { self.copies[lit.atom] } else { !self.copies[lit.atom] }
    }

    fn clause(&self, nogood: &Nogood) -> Vec<SolverLiteral> {
        nogood.literals.iter().map(|&lit| !self.solver_literal(lit)).collect()
    }
}

struct Enforcer {
    case: Case,
    state: Arc<Mutex<State>>,
    thread: usize,
    g: u64,
}

impl Enforcer {
    fn percent(&mut self, chance: u64) -> bool {
        self.g = self.g.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.g >> 33) % 100 < chance
    }

    /// Adds the clauses that are due. `check` catches all that are violated.
    fn enforce(&mut self, control: &mut PropagateControl<'_>, is_check: bool) -> PropagatorResult {
        let propagates = self.percent(50);
        let state = self.state.lock().unwrap();
        for nogood in &self.case.nogoods {
            let (mut clause, assignment) = (state.clause(nogood), control.assignment());
            let unfalsified = clause.iter().filter(|&&lit| !assignment.is_true(!lit)).count();
            let is_due = match nogood.way {
                Way::ClauseInInit | Way::SumInInit | Way::ConditionInInit => false,
                Way::Unit if !is_check => unfalsified <= 1,
                Way::Violated | Way::Unit => unfalsified == 0,
                Way::Checked | Way::Renamed => is_check && unfalsified == 0,
            };
            if !is_due || state.is_relaxed && nogood.is_for_one_step() {
                continue;
            }
            if nogood.way == Way::Renamed {
                // The new literal is free and the old one false, so neither clause is a conflict.
                let (old, new) = (clause[0], control.add_literal());
                control.add_clause(&[!old, new], Retention::Locked)?;
                control.add_clause(&[old, !new], Retention::Locked)?;
                clause[0] = new;
            }
            if !control.add_clause(&clause, nogood.retention)? || propagates && !control.propagate()
            {
                break;
            }
        }
        Ok(())
    }
}

impl Propagator for Enforcer {
    fn init(&mut self, init: &mut PropagateInit<'_>) -> PropagatorResult {
        let state = &mut *self.state.lock().unwrap();
        let atoms = (0..self.case.spec.atoms).map(|atom| Atom::from_index(atom).unwrap());
        let atoms: Vec<_> = atoms.map(|atom| init.solver_literal(atom)).collect();
        let is_undone = state.told.values().flatten().all(|change| change.0 == 0);
        assert!(is_undone, "every level is undone");
        let is_first = state.atoms.is_empty();
        if is_first {
            state.atoms = atoms;
            init.set_check_mode(self.case.check_mode);
            init.set_undo_mode([UndoMode::Changes, UndoMode::Always][self.g as usize % 2]);
            for &atom in &state.atoms {
                init.add_watch(atom)?;
                init.add_watch(!atom)?;
            }
        }
        state.copies.clone_from(&state.atoms);
        for atom in state.copies.iter_mut().skip(self.g as usize >> 8 & 1).step_by(2) {
            let copy = init.add_literal();
            init.add_clause(&[!copy, *atom])?;
            init.add_clause(&[copy, !*atom])?;
            *atom = copy;
        }
        for nogood in &self.case.nogoods {
            let clause = state.clause(nogood);
            if nogood.way == Way::ClauseInInit {
                init.add_clause(&clause)?;
            } else if nogood.way == Way::ConditionInInit {
                let all =
                    init.condition(&Vec::from_iter(nogood.literals.iter().copied().map(literal)));
                init.add_clause(&[!all])?;
            } else if nogood.way == Way::SumInInit {
                let (holds, terms) = (init.add_literal(), clause.iter().map(|&lit| (!lit, -1)));
                let (terms, lower) = (Vec::from_iter(terms), 1 - clause.len() as i32);
                init.add_weight_constraint(holds, Relation::Equivalent, &terms, lower, None)?;
                init.add_clause(&[holds])?;
            }
        }
        if !is_first {
            return Ok(());
        }
        for &(priority, lit, weight) in &self.case.costs {
            let (paid, lit) = (init.add_literal(), state.solver_literal(lit));
            init.add_clause(&[!paid, lit])?;
            init.add_clause(&[paid, !lit])?;
            init.add_minimize(paid, weight, priority)?;
        }
        Ok(())
    }

    fn propagate(
        &mut self,
        control: &mut PropagateControl<'_>,
        changes: &[SolverLiteral],
    ) -> PropagatorResult {
        let (assignment, level) = (control.assignment(), control.assignment().decision_level());
        for &change in changes {
            assert!(assignment.is_true(change) && assignment.level(change) == Some(level));
            self.state.lock().unwrap().changes(self.thread).push((level, change));
        }
        self.enforce(control, false)
    }

    fn undo(&mut self, assignment: Assignment<'_>, changes: &[SolverLiteral]) -> PropagatorResult {
        let state = &mut *self.state.lock().unwrap();
        let told = state.changes(self.thread);
        let undone = told.extract_if(.., |change| change.0 >= assignment.decision_level());
        assert_eq!(Vec::from_iter(undone.map(|change| change.1)), changes);
        assert!(changes.iter().all(|&change| assignment.value(change).is_none()));
        Ok(())
    }

    fn check(&mut self, control: &mut PropagateControl<'_>) -> PropagatorResult {
        let (assignment, mut state) = (control.assignment(), self.state.lock().unwrap());
        let told = state.told(self.thread);
        let watched = state.atoms.iter().flat_map(|&atom| [atom, !atom]);
        assert_eq!(told, watched.filter(|&lit| assignment.is_true(lit)).collect());
        assert_eq!(told.len(), state.changes(self.thread).len(), "nothing is told twice");
        for level in 0..=assignment.decision_level() {
            let mut literals = assignment.trail_at(assignment.positions(level).unwrap());
            assert_eq!(literals.next(), assignment.decision(level));
            assert!(literals.all(|lit| assignment.level(lit) == Some(level)));
        }
        drop(state);
        self.enforce(control, true)
    }

    fn decide(
        &mut self,
        assignment: Assignment<'_>,
        fallback: SolverLiteral,
    ) -> PropagatorResult<Option<SolverLiteral>> {
        assert_eq!(assignment.value(fallback), None);
        give_way();
        let (interferes, is_positive) = (self.percent(30), self.percent(50));
        let atoms = &self.state.lock().unwrap().atoms;
        let atom = atoms[(self.g >> 40) as usize % atoms.len()];
        Ok(interferes.then_some(if is_positive { atom } else { !atom }))
    }

    fn for_thread(&self, thread: usize) -> Option<Box<dyn Propagator>> {
        self.state.lock().unwrap().changes(thread).clear();
        let (case, state) = (self.case.clone(), Arc::clone(&self.state));
        Some(Box::new(Enforcer { case, state, thread, g: self.g.wrapping_add(thread as u64) }))
    }
}

thread_local! {
    /// Whether this is the first thread of a race.
    static IS_LEADING: Cell<bool> = const { Cell::new(false) };
}

/// Slows the first thread, which would otherwise win each race before another has started.
fn give_way() {
    if IS_LEADING.get() {
        std::thread::sleep(Duration::from_micros(50));
    }
}

/// The models that other threads than the first have found.
static LATER_THREADS: AtomicUsize = AtomicUsize::new(0);

fn control_of(spec: &Spec) -> Control {
    let mut control = Control::with_config(Config::from_args(["0", "--verify"]).unwrap()).unwrap();
    // The reader numbers atoms as it meets them, so idle heuristic statements name them in order.
    let order: String = (1..=spec.atoms).map(|atom| format!("\n7 0 {atom} 0 0 0")).collect();
    let aspif = spec.aspif().replacen('\n', &format!("{order}\n"), 1);
    control.add_reader("case", aspif.as_bytes()).unwrap();
    control
}

impl Case {
    /// A `Control` with the propagator, and that propagator's state.
    fn start(&self) -> (Control, Arc<Mutex<State>>) {
        let (mut control, state) = (control_of(&self.spec), Arc::default());
        let enforcer =
            Enforcer { case: self.clone(), state: Arc::clone(&state), thread: 0, g: self.seed };
        control.register_propagator(enforcer).unwrap();
        (control, state)
    }

    fn written_in(&self, is_relaxed: bool) -> Spec {
        let mut spec = self.spec.clone();
        for nogood in self.nogoods.iter().filter(|n| !(is_relaxed && n.is_for_one_step())) {
            spec.push(RuleSpec::new(&[], &nogood.literals));
        }
        for &(priority, lit, weight) in &self.costs {
            spec.statements.push(Statement::Minimize(priority, vec![(lit, weight.into())]));
        }
        spec
    }
}

fn configure(control: &mut Control, flags: &[&str]) {
    *control.config_mut() = Config::from_args([&["0", "--verify"], flags].concat()).unwrap();
    IS_LEADING.set(flags.iter().any(|flag| flag.starts_with("-t")));
}

/// The models of a call, each of which the propagator has to stand at.
fn models(control: &mut Control, state: &Mutex<State>, spec: &Spec) -> Vec<lazyasp::Model> {
    let judge = |model: Result<lazyasp::Model, Error>| {
        let model = model.unwrap();
        assert_eq!(atoms_of(&model, spec), state.lock().unwrap().model(model.thread()));
        LATER_THREADS.fetch_add(usize::from(model.thread() > 0), Relaxed);
        assert_eq!(model.answer_set().cost(), spec.cost(&atoms_of(&model, spec)));
        model
    };
    control.solve(&[]).unwrap().map(judge).collect()
}

fn atoms_of(model: &lazyasp::Model, spec: &Spec) -> Model {
    (0..spec.atoms)
        .filter(|&atom| model.answer_set().contains(literal(crate::common::pos(atom))))
        .collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

/// One task after another on one `Control`, with options that build the search anew in between.
fn every_task_agrees(case: &Case, options: &[&str]) {
    let ((mut control, state), g) = (case.start(), &mut Gen::from_size_and_seed(9, case.seed));
    control.hurried = g.percent(80).then(|| g.below(256) as u8);
    for _ in 0..5 {
        let is_relaxed = g.percent(30);
        state.lock().unwrap().is_relaxed = is_relaxed;
        let (spec, task) = (case.written_in(is_relaxed), g.below(6));
        let tuning = g.pick(options);
        let mut run = |flags: &[&str]| {
            configure(&mut control, &[flags, &[tuning]].concat());
            models(&mut control, &state, &spec)
        };
        let all = spec.answer_sets();
        let shown: BTreeSet<_> = all.iter().map(|model| spec.shown(model)).collect();
        let atoms = |model: &lazyasp::Model| atoms_of(model, &spec);
        let names = |model: &lazyasp::Model| spec.shown(&atoms(model));
        match task {
            0 | 1 => assert_eq!(sorted(run(&["--opt-mode=ignore"]).iter().map(atoms)), all),
            2 => {
                let found = run(&["--opt-mode=ignore", "--project=show"]);
                assert_eq!(sorted(found.iter().map(names)), sorted(shown));
            }
            3 => {
                let least = all.iter().map(|model| spec.cost(model)).min();
                let found = run(&["--opt-mode=optN"]);
                let optimal = found.iter().filter(|m| m.is_optimal() || m.cost().is_empty());
                let expected = all.into_iter().filter(|model| Some(spec.cost(model)) == least);
                assert_eq!(sorted(optimal.map(atoms)), sorted(expected));
            }
            4 => {
                let found = run(&["--opt-mode=ignore", "--enum-mode=brave"]);
                let brave: BTreeSet<_> = found.iter().flat_map(names).collect();
                assert_eq!(brave, shown.into_iter().flatten().collect());
            }
            _ => {
                let found = run(&["--opt-mode=ignore", "--project=show", "--minimal"]);
                let is_minimal =
                    |set: &&BTreeSet<_>| !shown.iter().any(|s| s != *set && s.is_subset(set));
                assert_eq!(
                    sorted(found.iter().map(names)),
                    sorted(shown.iter().filter(is_minimal).cloned())
                );
            }
        }
    }
}

#[test]
fn a_propagator_gives_the_answer_sets_of_its_constraints() {
    let property = |case| every_task_agrees(&case, &["--seed=1", "--seed=1", "--seed=2"]);
    check(200, property as fn(Case));
}

#[test]
fn threads_give_the_same_answer_sets() {
    let property =
        |case| every_task_agrees(&case, &["-t3", "-t3", "-t3", "-t3", "-t2", "--seed=1"]);
    check(100, property as fn(Case));
    assert!(LATER_THREADS.load(Relaxed) > 0);
}

/// These are too large for the oracle, and have enough conflicts for restarts and reductions.
#[test]
fn hard_constraints_give_the_same_optimum_as_written_ones() {
    let (g, mut conflicts) = (&mut generator(), 0);
    for round in 0..cases(4) {
        let atoms = Vec::from_iter(0..50);
        let spec = Spec::of_rules(atoms.len(), [RuleSpec::choice(&atoms, &[])]);
        let nogoods = g.list(150..=200, |g| {
            let literals = g.list(3..=3, |g| Lit { atom: g.below(50), positive: g.percent(50) });
            Nogood::random(g, literals)
        });
        let costs = atoms.iter().map(|&atom| (0, crate::common::pos(atom), g.signed(1..=9) as i32));
        let case =
            Case { spec, nogoods, costs: costs.collect(), check_mode: CheckMode::Total, seed: 1 };
        let ((mut control, state), written) = (case.start(), case.written_in(false));
        if round % 2 == 1 {
            *control.config_mut() = Config::from_args(["0", "--verify", "-t2"]).unwrap();
        }
        let found = models(&mut control, &state, &written).pop();
        let expected = control_of(&written).solve(&[]).unwrap().finish().unwrap().last;
        assert_eq!(found.map(|m| m.cost().to_vec()), expected.map(|m| m.cost().to_vec()));
        conflicts += control.solve(&[]).unwrap().finish().unwrap().statistics.conflicts;
    }
    assert!(conflicts > 500, "{conflicts}");
}

/// Adds one free literal in each thread, or fails in one thread.
#[derive(Clone, Default)]
struct Doubling {
    thread: usize,
    failing_thread: Option<usize>,
    needs_literal: bool,
}

impl Propagator for Doubling {
    fn check(&mut self, control: &mut PropagateControl<'_>) -> PropagatorResult {
        if std::mem::take(&mut self.needs_literal) {
            control.add_literal();
        }
        Ok(())
    }

    fn decide(
        &mut self,
        _: Assignment<'_>,
        _: SolverLiteral,
    ) -> PropagatorResult<Option<SolverLiteral>> {
        give_way();
        if self.failing_thread == Some(self.thread) { Err("as told".into()) } else { Ok(None) }
    }

    fn for_thread(&self, thread: usize) -> Option<Box<dyn Propagator>> {
        Some(Box::new(Doubling { thread, ..self.clone() }))
    }
}

fn racing(text: &str, variant: u8, propagator: Doubling) -> Control {
    let mut control = Control::new();
    control.hurried = Some(variant);
    configure(&mut control, &["-t3", "--opt-mode=optN"]);
    control.register_propagator(propagator).unwrap();
    control.add_text(text).unwrap();
    control.ground(&[("base", &[])]).unwrap();
    control
}

#[test]
fn the_literal_of_one_thread_doubles_the_models_once() {
    for variant in (0..=255).step_by(15) {
        let doubling = Doubling { needs_literal: true, ..Doubling::default() };
        assert_eq!(count(&mut racing("{ p(1..4) }.", variant, doubling)).unwrap(), 32);
    }
}

#[test]
fn an_error_in_a_later_thread_ends_the_call() {
    // The first thread alone would never get to the end of these.
    for text in ["{ p(1..99) }.", "{ p(1..99) }.  #minimize { 1,X : not p(X), X = 1..40 }."] {
        let mut control =
            racing(text, 0, Doubling { failing_thread: Some(1), ..Doubling::default() });
        assert_eq!(count(&mut control).unwrap_err().to_string(), "a propagator failed: as told");
    }
}

#[test]
fn a_propagator_without_others_for_more_threads_has_one() {
    struct Alone;
    impl Propagator for Alone {
        fn init(&mut self, init: &mut PropagateInit<'_>) -> PropagatorResult {
            assert_eq!(init.threads(), 1);
            Ok(())
        }
    }
    let mut control = racing("{ a; b }.", 0, Doubling::default());
    assert_eq!(count(&mut control).unwrap(), 4);
    control.register_propagator(Alone).unwrap();
    assert_eq!(count(&mut control).unwrap(), 4);
}

/// Rules out the atoms that `&no` directives name, and fails as often as it is told to.
struct Banning {
    failing_inits: u32,
    failing_checks: u32,
}

fn fail_if_due(count: &mut u32) -> PropagatorResult {
    if *count == 0 {
        return Ok(());
    }
    *count -= 1;
    Err("as told".into())
}

impl Propagator for Banning {
    fn init(&mut self, init: &mut PropagateInit<'_>) -> PropagatorResult {
        fail_if_due(&mut self.failing_inits)?;
        let theory = init.theory_atoms();
        for &element in theory.atoms().flat_map(|atom| atom.elements) {
            let condition = init.condition(theory.element(element).condition);
            init.add_clause(&[!condition])?;
        }
        Ok(())
    }

    fn check(&mut self, _: &mut PropagateControl<'_>) -> PropagatorResult {
        fail_if_due(&mut self.failing_checks)
    }
}

fn banning(failing_inits: u32, failing_checks: u32) -> Control {
    let mut control = Control::new();
    configure(&mut control, &[]);
    control.register_propagator(Banning { failing_inits, failing_checks }).unwrap();
    let text = "#theory t { e { }; &no/0 : e, directive }.  { a; b; c }.  &no { 1 : a, b }.";
    control.add_text(text).unwrap();
    control.ground(&[("base", &[])]).unwrap();
    control
}

fn count(control: &mut Control) -> Result<u64, Error> {
    Ok(control.solve(&[])?.finish()?.models)
}

#[test]
fn an_error_ends_its_call_and_loses_no_theory_atom() {
    let mut control = banning(1, 1);
    for _ in 0..2 {
        assert_eq!(count(&mut control).unwrap_err().to_string(), "a propagator failed: as told");
    }
    assert_eq!(count(&mut control).unwrap(), 6);
}

#[test]
fn a_stop_before_init_loses_no_theory_atom() {
    let mut control = banning(0, 0);
    let interrupt = control.interrupt_handle();
    interrupt.interrupt();
    let result = control.solve(&[]).unwrap().finish().unwrap();
    assert_eq!((result.stop, result.satisfiable()), (Some(Stop::Interrupted), None));
    assert_eq!(count(&mut control).unwrap(), 6);
}

#[test]
fn a_strategy_without_the_native_search_is_an_error() {
    let mut control = banning(0, 0);
    for strategy in ["blocks", "nogoods", "eager"] {
        configure(&mut control, &["--strategy", strategy]);
        assert!(matches!(count(&mut control), Err(Error::Invalid(_))));
        assert!(matches!(control.query(), Err(Error::Invalid(_))));
    }
    configure(&mut control, &["--strategy=native"]);
    assert_eq!(count(&mut control).unwrap(), 6);
}

#[test]
fn queries_and_later_steps_keep_the_constraints() {
    let mut control = banning(0, 1);
    assert!(matches!(control.query().unwrap().solve(), Err(Error::Propagator(_))));
    assert_eq!(control.query().unwrap().answer_sets().count(), 6);
    let text = "#external e. [free]  &no { 1 : c, e }.  f :- e.  #program loop.  e :- f.  e :- a.";
    control.add_part("more", &[], text).unwrap();
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(count(&mut control).unwrap(), 9);
    // A positive cycle across steps builds the search anew.
    control.ground(&[("loop", &[])]).unwrap();
    let result = control.solve(&[]).unwrap().finish().unwrap();
    assert_eq!((result.models, result.statistics.restarts), (5, 1));
    let [a, c] = ["a", "c"].map(|name| control.literal(Symbol::constant(name)).unwrap());
    assert_eq!(control.solve(&[a, c]).unwrap().finish().unwrap().core.len(), 2);
}
