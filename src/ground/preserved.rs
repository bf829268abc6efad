//! Keeping facts in the ground program, for tools that read it.

/// Where facts stay, as with clingo's `--preserve-facts`. The answer sets are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PreserveFacts {
    #[default]
    None,
    /// In the positive bodies of rules.
    Body,
    /// In the conditions of shown atoms.
    Symtab,
    All,
}
