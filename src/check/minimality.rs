//! The result of a check.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Minimality {
    Minimal,
    /// The check has left a smaller model as the witness.
    NotMinimal,
    Stopped,
}
