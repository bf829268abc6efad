//! What a solve call of a `Control` finds.

use super::atoms::View;
use super::task::{TaskKind, is_auxiliary};
use crate::ground::GroundAtom;
use crate::lock::lock;
use crate::program::{Literal, Output};
use crate::solve::{AnswerSet, Consequences, Reasoning};
use crate::symbol::{Held, Lease, Symbol};
use crate::theory::Variables;
use hashbrown::{HashMap, HashSet};
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

/// What the models of one solve call share.
#[derive(Clone)]
pub(super) struct Origin {
    pub view: Arc<View>,
    /// Atoms from this index on were added after the call began.
    pub atom_count: usize,
    /// Empty if costs are ignored.
    pub priorities: Vec<i32>,
    pub kind: TaskKind,
    pub hides_auxiliary: bool,
    pub variables: Option<Arc<Variables>>,
    /// Whether the caller adds their values to the extension.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command reports"))]
    pub extends_models: bool,
}

enum Content {
    AnswerSet(AnswerSet),
    /// With an index of the symbols that are not ruled out, and whether each is certain.
    Consequences(Consequences, OnceLock<HashMap<Symbol, bool>>),
}

/// What the clones of a model share.
struct Shared {
    origin: Arc<Origin>,
    content: Content,
    extension: Mutex<Vec<Held>>,
}

/// An answer set, or under `--enum-mode` the consequences as far as they are known. It displays as
/// its shown names. It is cheap to clone, and stays valid whatever happens to its `Control`.
#[derive(Clone)]
pub struct Model {
    shared: Arc<Shared>,
    pub(super) number: u64,
    pub(super) thread: usize,
    pub(super) is_optimal: bool,
    /// Whether the search has ended after it, so that no consequence is open any more.
    pub(super) is_final: bool,
}

impl Model {
    fn new(origin: &Arc<Origin>, content: Content) -> Model {
        let shared = Shared { origin: Arc::clone(origin), content, extension: Mutex::default() };
        Model { shared: Arc::new(shared), number: 0, thread: 0, is_optimal: false, is_final: false }
    }

    pub(super) fn of_answer_set(origin: &Arc<Origin>, answer: AnswerSet) -> Model {
        Model::new(origin, Content::AnswerSet(answer))
    }

    pub(super) fn of_consequences(origin: &Arc<Origin>, bounds: Consequences) -> Model {
        Model::new(origin, Content::Consequences(bounds, OnceLock::new()))
    }

    /// The answer set, or for consequences the one that last changed them.
    #[inline]
    pub fn answer_set(&self) -> &AnswerSet {
        match &self.shared.content {
            Content::AnswerSet(answer) => answer,
            Content::Consequences(bounds, _) => bounds.example(),
        }
    }

    /// The kind of consequences, unless this is an answer set.
    #[inline]
    pub fn reasoning(&self) -> Option<Reasoning> {
        match self.shared.content {
            Content::AnswerSet(_) => None,
            Content::Consequences(..) => self.shared.origin.kind.reasoning,
        }
    }

    /// Counted from 1, and again from 1 once the optimum is proven.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether it is known that no answer set is cheaper.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The solver's thread that found it, counted from 0.
    pub fn thread(&self) -> usize {
        self.thread
    }

    /// The priorities that count, highest first. There are none under `--opt-mode=ignore`.
    pub fn priorities(&self) -> &[i32] {
        &self.shared.origin.priorities
    }

    /// The cost at each of the [priorities](Self::priorities).
    pub fn cost(&self) -> &[i64] {
        &self.answer_set().cost()[..self.priorities().len()]
    }

    /// Whether a symbol is a consequence, or `None` while that is open. It is absent altogether if
    /// this is an answer set.
    fn consequence(&self, symbol: impl FnOnce() -> Symbol) -> Option<Option<bool>> {
        let Content::Consequences(bounds, index) = &self.shared.content else { return None };
        let index = index.get_or_init(|| {
            let open = bounds.open_held().map(|held| (held.symbol(), false));
            open.chain(bounds.certain_held().map(|held| (held.symbol(), true))).collect()
        });
        Some(match index.get(&symbol()) {
            None => Some(false),
            Some(true) => Some(true),
            Some(false) => self.is_final.then_some(self.counts_open()),
        })
    }

    /// A skeptical consequence holds until it is refuted, and a brave one only once it is found.
    fn counts_open(&self) -> bool {
        self.reasoning() == Some(Reasoning::Skeptical)
    }

    /// Whether a symbol is in this model, given whether it is in the answer set.
    #[inline]
    fn has(&self, symbol: impl FnOnce() -> Symbol, is_in_answer: bool) -> bool {
        self.consequence(symbol).map_or(is_in_answer, |value| value.unwrap_or(self.counts_open()))
    }

    fn has_atom(&self, entry: GroundAtom) -> bool {
        entry.atom.is_none_or(|atom| self.has(|| entry.symbol, self.answer_set().contains(atom)))
    }

    /// What the program can show, each with whether this model shows it.
    #[doc(hidden)]
    #[inline]
    pub fn outputs(&self) -> impl Iterator<Item = (Output<'_>, bool)> {
        let hides = self.shared.origin.hides_auxiliary;
        let outputs = self.answer_set().outputs();
        let visible = outputs.filter(move |(output, _)| !(hides && is_auxiliary(output.name())));
        visible.map(|(output, holds)| (output, self.has(|| output.held().symbol(), holds)))
    }

    /// The shown atoms and terms, each once.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut seen = HashSet::new();
        let shown = self.outputs().filter(|entry| entry.1).map(|entry| entry.0.symbol());
        shown.filter(|&symbol| seen.insert(symbol)).collect()
    }

    /// The true atoms, shown or not.
    pub fn atoms(&self) -> Vec<Symbol> {
        self.atoms_with_value(true)
    }

    /// The derivable atoms that are true, or those that are false.
    #[doc(hidden)]
    pub fn atoms_with_value(&self, value: bool) -> Vec<Symbol> {
        let view = &self.shared.origin.view;
        let _entered = view.lease.enter();
        let fitting = view.snapshot().atoms().into_iter().filter(|&e| self.has_atom(e) == value);
        fitting.map(|entry| view.lease.hand_out(entry.symbol)).collect()
    }

    /// Whether an atom is true, shown or not.
    pub fn contains(&self, atom: Symbol) -> bool {
        self.shared.origin.view.find(atom).is_some_and(|entry| self.has_atom(entry))
    }

    /// The derivable atom that a literal is about, if these are consequences.
    fn consequence_atom(&self, literal: Literal) -> Option<GroundAtom> {
        self.reasoning()?;
        let view = &self.shared.origin.view;
        let _entered = view.lease.enter();
        let symbol = view.snapshot().symbol(literal.atom())?;
        Some(GroundAtom { symbol, atom: Some(literal.atom()) })
    }

    /// Whether a [literal](crate::Control::literal) holds.
    pub fn is_true(&self, literal: Literal) -> bool {
        let (atom, origin) = (literal.atom(), &self.shared.origin);
        let value = match self.consequence_atom(literal) {
            Some(entry) => self.has_atom(entry),
            None if atom.index() < origin.atom_count => self.answer_set().contains(atom),
            None => origin.view.is_fact(atom),
        };
        value == literal.is_positive()
    }

    /// Whether the literal of a shown atom is a consequence, or `None` while that is open. In an
    /// answer set, this is [`is_true`](Self::is_true).
    pub fn is_consequence(&self, literal: Literal) -> Option<bool> {
        match self.consequence_atom(literal) {
            _ if self.reasoning().is_none() => Some(self.is_true(literal)),
            _ if !literal.is_positive() => Some(false),
            Some(entry) => self.consequence(|| entry.symbol).flatten(),
            None => Some(self.shared.origin.view.is_fact(literal.atom())),
        }
    }

    /// The symbols that an application has added, for a report to print after the shown ones.
    #[doc(hidden)]
    pub fn extension(&self) -> std::sync::MutexGuard<'_, Vec<Held>> {
        lock(&self.shared.extension)
    }

    pub(super) fn lease(&self) -> &Lease {
        &self.shared.origin.view.lease
    }

    pub(super) fn variables(&self) -> Option<&Variables> {
        self.shared.origin.variables.as_deref()
    }

    /// The integer variables, if it is for a report to print their values.
    #[cfg(feature = "cli")]
    pub(crate) fn reported_variables(&self) -> Option<&Variables> {
        if self.shared.origin.extends_models { None } else { self.variables() }
    }

    /// The shown names, each once.
    pub(crate) fn names(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        let names: Box<dyn Iterator<Item = &str>> = match &self.shared.content {
            Content::AnswerSet(answer) => Box::new(answer.shown()),
            Content::Consequences(bounds, _) if self.counts_open() => {
                Box::new(bounds.certain().chain(bounds.open()))
            }
            Content::Consequences(bounds, _) => Box::new(bounds.certain()),
        };
        match self.shared.origin.hides_auxiliary {
            true => Box::new(names.filter(|name| !is_auxiliary(name))),
            false => names,
        }
    }

    /// For consequences, how many names are certain and how many more may turn out to be.
    #[cfg(feature = "cli")]
    pub(crate) fn consequence_counts(&self) -> Option<(usize, usize)> {
        let Content::Consequences(bounds, _) = &self.shared.content else { return None };
        let is_shown = |name: &&str| !(self.shared.origin.hides_auxiliary && is_auxiliary(name));
        let certain = bounds.certain().filter(is_shown).count();
        let open = bounds.open().filter(is_shown).count();
        Some(match self.is_final {
            true if self.counts_open() => (certain + open, 0),
            true => (certain, 0),
            false => (certain, open),
        })
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = self.names().enumerate();
        names.try_for_each(|(index, name)| write!(f, "{}{name}", if index > 0 { " " } else { "" }))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("number", &self.number)
            .field("shown", &self.names().collect::<Vec<_>>())
            .field("cost", &self.cost())
            .finish_non_exhaustive()
    }
}
