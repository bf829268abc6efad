//! Reading one symbol from text.

use super::constants::Constants;
use crate::error::Error;
use crate::ground::host::Host;
use crate::message::{Diagnostic, MessageKind};
use crate::symbol::Symbol;
use crate::syntax::errors::malformed_text;
use crate::syntax::parser::Parser;
use std::str::FromStr;

impl FromStr for Symbol {
    type Err = Error;

    /// Reads one term without variables, intervals and pools, and does its arithmetic.
    fn from_str(text: &str) -> Result<Symbol, Error> {
        let mut host = Host::default();
        let source = host.messages.add_source("<text>".into(), text.into())?;
        let term = Parser::new(&source.text, source.base, 0).lone_term();
        let term = term.and_then(|term| term.require_single("a symbol").map(|()| term));
        let term = term.map_err(|fault| malformed_text(&source.text, &fault))?;
        Constants::default().evaluate(&term, &mut host)?.ok_or_else(|| {
            let fault = Diagnostic::new(MessageKind::Syntax, term.span, "the term has no value");
            malformed_text(&source.text, &fault)
        })
    }
}
