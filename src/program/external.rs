//! Atoms that are inputs.

/// The value of an external atom: an input that no rule defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum External {
    /// True in some answer sets and false in others, like a choice.
    Free,
    /// True, like a fact.
    True,
    /// False, until it is set again.
    False,
    /// No longer external, for good: false unless a rule derives it.
    Released,
}

impl External {
    /// The value that a word in `#external a. [word]` stands for.
    pub(crate) fn from_word(word: &str) -> Option<External> {
        match word {
            "true" => Some(External::True),
            "false" => Some(External::False),
            "free" => Some(External::Free),
            "release" => Some(External::Released),
            _ => None,
        }
    }
}
