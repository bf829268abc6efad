//! The store of terms: what is freed, what stays, and what happens when it is full.
//!
//! The store belongs to the process, so these tests take turns.

mod common;

use common::{Random, cases, check};
use lazyasp::{Error, Held, Lease, Program, Solver, Symbol, TermStore};
use quickcheck::Gen;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A term as a plain value, in the order of symbols.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tree {
    Number(i32),
    Constant(String),
    String(String),
    Function { arity: usize, name: String, arguments: Vec<Tree> },
}

impl Tree {
    fn function(name: String, arguments: Vec<Tree>) -> Tree {
        match arguments.len() {
            0 => Tree::Constant(name),
            arity => Tree::Function { arity, name, arguments },
        }
    }

    /// A term over a few texts that end in `suffix`, so that terms often share parts.
    fn random(g: &mut Gen, suffix: &str, depth: usize) -> Tree {
        let name = format!("{}{suffix}", g.pick(&["a", "b", "ab", "abcde"]));
        match g.below(if depth == 0 { 3 } else { 6 }) {
            0 => Tree::Number(g.below(3) as i32),
            1 => Tree::String(format!("{}{name}", "é".repeat(g.pick(&[0, 1, 40])))),
            2 => Tree::Constant(name),
            _ => Tree::function(name, g.list(1..=3, |g| Tree::random(g, suffix, depth - 1))),
        }
    }

    /// The value of a symbol, read without keeping anything.
    fn of(symbol: Symbol) -> Tree {
        let text = symbol.with_text(str::to_owned).unwrap_or_default();
        match (symbol.as_number(), symbol.kind()) {
            (Some(value), _) => Tree::Number(value),
            (_, lazyasp::SymbolKind::String) => Tree::String(text),
            _ => Tree::function(text, symbol.arguments().map(Tree::of).collect()),
        }
    }

    fn symbol(&self) -> Symbol {
        match self {
            Tree::Number(value) => Symbol::number(*value),
            Tree::Constant(name) => Symbol::constant(name),
            Tree::String(text) => Symbol::string(text),
            Tree::Function { name, arguments, .. } => {
                Symbol::function(name, arguments.iter().map(Tree::symbol))
            }
        }
    }

    fn held(&self) -> Held {
        let held = match self {
            Tree::Number(value) => Held::number(*value),
            Tree::Constant(name) => Held::function(name, &[] as &[Held], true),
            Tree::String(text) => Held::string(text),
            Tree::Function { name, arguments, .. } => {
                Held::function(name, &Vec::from_iter(arguments.iter().map(Tree::held)), true)
            }
        };
        held.unwrap()
    }

    /// Adds the terms that have to be stored for this one.
    fn add_stored(&self, stored: &mut BTreeSet<Tree>) {
        if let Tree::Function { name, arguments, .. } = self {
            stored.insert(Tree::Constant(name.clone()));
            arguments.iter().for_each(|argument| argument.add_stored(stored));
        }
        if !matches!(self, Tree::Number(_)) {
            stored.insert(self.clone());
        }
    }
}

/// Random holders, each with the values that its symbols have to keep.
#[derive(Default)]
struct Holders {
    handles: Vec<(Held, Tree)>,
    leases: Vec<(Lease, Vec<(Symbol, Tree)>)>,
    permanent: Vec<(Symbol, Tree)>,
}

impl Holders {
    fn all(&self) -> Vec<(Symbol, Tree)> {
        let handles = self.handles.iter().map(|(held, tree)| (held.symbol(), tree.clone()));
        let leased = self.leases.iter().flat_map(|(_, symbols)| symbols);
        handles.chain(leased.chain(&self.permanent).cloned()).collect()
    }

    /// A valid symbol, or one of its arguments.
    fn pick(&self, g: &mut Gen) -> Option<(Symbol, Tree)> {
        let all = self.all();
        let (symbol, tree) = all.get(g.below(all.len().max(1)))?.clone();
        match tree {
            Tree::Function { mut arguments, .. } if g.percent(50) => {
                Some((symbol.argument(0)?, arguments.swap_remove(0)))
            }
            _ => Some((symbol, tree)),
        }
    }

    fn step(&mut self, g: &mut Gen, suffix: &str, keeps_for_good: bool) {
        let (tree, known) = (Tree::random(g, suffix, 2), self.pick(g));
        let (handle, lease) = (g.below(self.handles.len() + 1), g.below(self.leases.len() + 1));
        match (g.below(12), known, self.leases.get_mut(lease)) {
            (0, ..) => self.handles.push((tree.held(), tree)),
            (1, Some((symbol, tree)), _) => self.handles.push((Held::new(symbol), tree)),
            (2, Some((symbol, tree)), _) => {
                self.handles.push((Held::parse(&symbol.to_string()).unwrap(), tree));
            }
            (3..=5, ..) if handle < self.handles.len() => drop(self.handles.swap_remove(handle)),
            (6 | 7, _, Some((lease, symbols))) => {
                let _lease = lease.enter();
                symbols.push((tree.symbol(), tree));
            }
            (6 | 7, _, None) => self.leases.push((Lease::new(), Vec::new())),
            (8, Some((symbol, tree)), Some((lease, symbols))) => {
                symbols.push((lease.hold(symbol), tree));
            }
            (9, _, Some(_)) => drop(self.leases.swap_remove(lease)),
            (10, Some((symbol, tree)), Some((lease, _))) if keeps_for_good => {
                self.permanent.push((lease.hand_out(symbol), tree));
            }
            (11, _, Some((lease, _))) if keeps_for_good && g.percent(20) => {
                let _lease = lease.enter();
                let _outside = Lease::leave();
                self.permanent.push((tree.symbol(), tree));
            }
            _ => {}
        }
    }

    fn assert_valid(&self) {
        let all = self.all();
        for (symbol, tree) in &all {
            assert_eq!(Tree::of(*symbol), *tree);
        }
        for ((left, left_tree), (right, right_tree)) in all.iter().zip(all.iter().rev()) {
            assert_eq!(left == right, left_tree == right_tree);
            assert_eq!(left.cmp(right), left_tree.cmp(right_tree));
        }
    }
}

#[test]
fn exactly_the_terms_that_are_held_are_stored() {
    fn property(seed: u64) {
        // Each case has terms of its own, since some of them stay.
        static CASES: AtomicUsize = AtomicUsize::new(0);
        let suffix = format!("_{}", CASES.fetch_add(1, Ordering::Relaxed));
        let (mut g, mut holders) = (Gen::from_size_and_seed(100, seed), Holders::default());
        let before = TermStore::terms();
        for _ in 0..12 {
            (0..8).for_each(|_| holders.step(&mut g, &suffix, true));
            holders.assert_valid();
            let mut stored = BTreeSet::new();
            holders.all().iter().for_each(|(_, tree)| tree.add_stored(&mut stored));
            assert_eq!(TermStore::terms() - before, stored.len());
        }
    }
    let _turn = turn();
    check(200, property as fn(u64));
}

#[test]
fn threads_share_terms_and_free_them() {
    let _turn = turn();
    let (before, exchange) = (TermStore::terms(), Mutex::new(Vec::new()));
    std::thread::scope(|scope| {
        for seed in 0..4 {
            let exchange = &exchange;
            scope.spawn(move || {
                let mut g = Gen::from_size_and_seed(100, seed);
                for round in 0..cases(300) {
                    let (mut holders, suffix) = (Holders::default(), format!("_t{}", round / 4));
                    for _ in 0..2 {
                        (0..20).for_each(|_| holders.step(&mut g, &suffix, false));
                        std::mem::swap(&mut holders.handles, &mut exchange.lock().unwrap());
                        holders.assert_valid();
                    }
                }
            });
        }
    });
    drop(exchange);
    assert_eq!(TermStore::terms(), before);
}

#[test]
fn a_term_that_one_thread_frees_is_whole_for_another_that_makes_it() {
    let _turn = turn();
    let before = TermStore::terms();
    // Neither is small enough for the store to hold it as a recent term.
    let text = "contended".repeat(10);
    let churn = || {
        for _ in 0..cases(20_000) {
            let term = Held::function("race", &[Held::string(&text).unwrap()], true).unwrap();
            let argument = Held::new(term.symbol().argument(0).unwrap());
            drop(term);
            assert_eq!(argument.symbol().with_text(|own| own == text), Some(true));
        }
    };
    std::thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(churn)));
    assert_eq!(TermStore::terms(), before);
}

/// Grounds a text inside a lease of its own, which then ends.
fn ground_leased(text: &str) -> Result<Program, Error> {
    let _lease = Lease::new().enter();
    Program::ground(text)
}

#[test]
fn a_service_reuses_the_space_of_earlier_requests() {
    let _turn = turn();
    let serve = |request: usize| {
        let (text, size) = ("x".repeat(request % 97), 100 + request % 13);
        let program = format!(
            "job{request}(id(\"{text}{request}\",c{request},2000000000+{request},1..{size})).
             {{ on(slot(J,1..3)) }} :- job{request}(J)."
        );
        assert_eq!(ground_leased(&program).unwrap().shown().count(), 4 * size);
    };
    let before = TermStore::terms();
    (0..100).for_each(serve);
    let extent = TermStore::extent();
    (100..400).for_each(serve);
    assert_eq!(TermStore::terms(), before);
    assert!(TermStore::extent() <= extent + extent / 5, "{} after {extent}", TermStore::extent());
}

#[test]
fn an_answer_set_holds_its_names_and_a_caller_keeps_what_it_is_given() {
    let _turn = turn();
    let before = TermStore::terms();
    let program = ground_leased("lent(inner(\"text\")).  given(deep(\"kept\")).").unwrap();
    let answer = Solver::new(&program).solve().unwrap().found().unwrap().unwrap();
    drop(program);
    assert!(answer.held_symbols().any(|held| held.to_string() == "lent(inner(\"text\"))"));
    let given = answer.symbols_of("given", 1).next().unwrap();
    drop(answer);
    // `given`, `deep`, the string, and the two functions.
    assert_eq!(TermStore::terms(), before + 5);
    assert_eq!(given.to_string(), "given(deep(\"kept\"))");
}

#[test]
fn a_program_outside_any_lease_frees_the_names_that_no_caller_was_given() {
    let _turn = turn();
    drop(Program::ground("unleased(0).").unwrap());
    let before = TermStore::terms();
    let program = Program::ground("{ unleased(1..500) }.").unwrap();
    assert!(TermStore::terms() >= before + 500);
    drop(program);
    assert!(TermStore::terms() < before + 10);
}

#[test]
fn text_that_a_caller_was_given_outlives_its_holder() {
    let _turn = turn();
    let function = Held::parse("lasting(\"content\")").unwrap();
    let name = function.symbol().name();
    let content = function.symbol().argument(0).unwrap().as_string();
    drop(function);
    (0..50_000).for_each(|number| drop(Held::string(&format!("filler{number}"))));
    assert_eq!((name, content), (Some("lasting"), Some("content")));
    assert!(std::ptr::eq(Symbol::constant("lasting").name().unwrap(), name.unwrap()));
}

#[test]
fn a_deep_term_is_freed_without_recursion() {
    let _turn = turn();
    let before = TermStore::terms();
    let nest = |inner, _| Held::function("nested", &[inner], true).unwrap();
    drop((0..300_000).fold(Held::number(0).unwrap(), nest));
    assert_eq!(TermStore::terms(), before);
}

#[test]
#[should_panic(expected = "after it was freed")]
fn the_use_of_a_freed_term_is_loud() {
    let _turn = turn();
    let dangling = Held::parse("dangling(1)").unwrap().symbol();
    _ = dangling.kind();
}

#[test]
fn a_full_store_is_an_error_and_has_room_again_afterwards() {
    struct Lowered;
    impl Drop for Lowered {
        fn drop(&mut self) {
            TermStore::set_capacity(usize::MAX);
        }
    }
    let (_turn, _lowered) = (turn(), Lowered);
    const CAPACITY: usize = 1 << 22;
    TermStore::set_capacity(CAPACITY);
    let is_full = |error| matches!(error, Error::TooLarge(message) if message.contains("is full"));
    assert!(Held::string(&"x".repeat(CAPACITY)).is_err_and(is_full));

    // A failure that used up some of the reserve each time would end in an abort.
    for _ in 0..4 {
        let strings = (0..CAPACITY).map(|number| Held::string(&format!("{number:0100}")));
        assert!(strings.collect::<Result<Vec<_>, _>>().is_err_and(is_full));
        assert!(ground_leased("shown(1..1000000).").is_err_and(is_full));

        assert_eq!(ground_leased("fits(f(1..1000)).").unwrap().shown().count(), 1000);
    }
}
