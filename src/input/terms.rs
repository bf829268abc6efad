//! The terms that aspif 2 declares and then refers to by number.
//!
//! Under the `symbols` tag a term is a structure over earlier ones. It is stored as such, and
//! spelled out only for an output statement.

use super::errors::unsupported;
use super::scanner::{MAX, Scanner};
use crate::error::Error;
use hashbrown::HashMap;
use std::io::Read;

/// Shared subterms let a small file describe names of astronomical length. All names together
/// may take this many bytes, plus [`BYTES_PER_STATEMENT`] for each output statement.
const FREE_BYTES: usize = 1 << 26;
const BYTES_PER_STATEMENT: usize = 1 << 10;

/// The limits are asked after this many bytes of names, since those may take next to no input.
const BYTES_PER_POLL: usize = 1 << 16;

/// A position in [`Terms::nodes`].
type Node = usize;

enum Term {
    /// Printed as it is.
    Plain(String),
    /// Printed in quotes, except as the name of a function.
    String(String),
    /// A function, or without a name a tuple.
    Compound { negative: bool, name: Option<Node>, arguments: Vec<Node> },
}

/// What is left to print of a term.
enum Piece {
    Term(Node),
    Name(Node),
    Mark(&'static str),
}

pub(super) struct Terms {
    structured: bool,
    /// A term's parts come before it, so there is no cycle even if a number is reused.
    nodes: Vec<Term>,
    symbols: HashMap<u32, Node>,
    shown: HashMap<u32, Node>,
    budget: usize,
    bytes_to_poll: usize,
}

impl Terms {
    pub fn new(structured: bool) -> Terms {
        let (nodes, symbols, shown) = Default::default();
        Terms {
            structured,
            nodes,
            symbols,
            shown,
            budget: FREE_BYTES,
            bytes_to_poll: BYTES_PER_POLL,
        }
    }

    pub fn read_output_type(&mut self, scanner: &mut Scanner<impl Read>) -> Result<i64, Error> {
        self.budget = self.budget.saturating_add(BYTES_PER_STATEMENT);
        scanner.number("an output type", 0..=if self.structured { 7 } else { 2 })
    }

    /// Reads the rest of `4 0`: the atom's name into `name`, and its number as the result.
    pub fn read_name(
        &mut self,
        scanner: &mut Scanner<impl Read>,
        name: &mut String,
    ) -> Result<u32, Error> {
        if self.structured {
            self.spell(self.symbol(scanner)?, scanner, name)?;
        }
        let atom = scanner.number("an atom", 1..=MAX)?;
        if !self.structured {
            scanner.counted_name(name)?;
        }
        Ok(atom as u32)
    }

    /// Reads the rest of `4 1`, which declares a term to show.
    pub fn read_term(&mut self, scanner: &mut Scanner<impl Read>) -> Result<(), Error> {
        let symbol = if self.structured { Some(self.symbol(scanner)?) } else { None };
        let id = scanner.natural("a term")?;
        let node = match symbol {
            Some(node) => node,
            None => self.push(Term::Plain(read_string(scanner)?)),
        };
        self.shown.insert(id, node);
        Ok(())
    }

    /// Reads the number of a declared term, and puts the term into `name`.
    pub fn read_reference(
        &mut self,
        scanner: &mut Scanner<impl Read>,
        name: &mut String,
    ) -> Result<(), Error> {
        let node = declared(&self.shown, scanner, "a term")?;
        self.spell(node, scanner, name)
    }

    /// Reads the rest of `4 3` to `4 7`.
    pub fn read_symbol(
        &mut self,
        scanner: &mut Scanner<impl Read>,
        kind: i64,
    ) -> Result<(), Error> {
        let id = scanner.natural("a symbol")?;
        let term = match kind {
            3 => Term::Plain(["#inf", "#sup"][scanner.number("a bound", 0..=1)? as usize].into()),
            4 => Term::Plain(scanner.number("a number", i64::MIN..=i64::MAX)?.to_string()),
            5 => Term::String(read_string(scanner)?),
            _ => {
                let negative = kind == 7 && scanner.number("a sign", 0..=1)? == 1;
                let name = if kind == 7 { Some(self.symbol(scanner)?) } else { None };
                if name.is_some_and(|name| !matches!(self.nodes[name], Term::String(_))) {
                    return Err(scanner.error("the name of a function must be a string symbol"));
                }
                let mut arguments = Vec::new();
                for _ in 0..scanner.natural("a number of arguments")? {
                    arguments.push(self.symbol(scanner)?);
                }
                Term::Compound { negative, name, arguments }
            }
        };
        let node = self.push(term);
        self.symbols.insert(id, node);
        Ok(())
    }

    fn symbol(&self, scanner: &mut Scanner<impl Read>) -> Result<Node, Error> {
        declared(&self.symbols, scanner, "a symbol")
    }

    fn push(&mut self, term: Term) -> Node {
        self.nodes.push(term);
        self.nodes.len() - 1
    }

    fn spell(
        &mut self,
        node: Node,
        scanner: &mut Scanner<impl Read>,
        out: &mut String,
    ) -> Result<(), Error> {
        out.clear();
        let (mut pieces, mut next_poll) = (vec![Piece::Term(node)], self.bytes_to_poll);
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Mark(mark) => out.push_str(mark),
                Piece::Name(node) | Piece::Term(node) => match &self.nodes[node] {
                    Term::String(text) if matches!(piece, Piece::Term(_)) => {
                        let text = text.replace('\\', r"\\").replace('"', "\\\"");
                        out.extend(["\"", &text.replace('\n', r"\n"), "\""]);
                    }
                    Term::Plain(text) | Term::String(text) => out.push_str(text),
                    Term::Compound { negative, name, arguments } => {
                        if name.is_none() || !arguments.is_empty() {
                            let single = name.is_none() && arguments.len() == 1;
                            pieces.push(Piece::Mark(if single { ",)" } else { ")" }));
                            for (index, &argument) in arguments.iter().enumerate().rev() {
                                pieces.push(Piece::Term(argument));
                                pieces.extend((index > 0).then_some(Piece::Mark(",")));
                            }
                            pieces.push(Piece::Mark("("));
                        }
                        pieces.extend(name.map(Piece::Name));
                        pieces.extend(negative.then_some(Piece::Mark("-")));
                    }
                },
            }
            if out.len() >= next_poll {
                next_poll = out.len() + BYTES_PER_POLL;
                scanner.poll()?;
            }
            if out.len() > self.budget {
                let message = "the terms spell out to over 64 MiB plus 1 KiB for each statement";
                return Err(unsupported(scanner.line, message));
            }
        }
        self.budget -= out.len();
        self.bytes_to_poll = next_poll - out.len();
        Ok(())
    }
}

fn declared(
    nodes: &HashMap<u32, Node>,
    scanner: &mut Scanner<impl Read>,
    what: &str,
) -> Result<Node, Error> {
    let id = scanner.natural(what)?;
    let node = nodes.get(&id).copied();
    node.ok_or_else(|| scanner.error(format!("{id} has not been declared as {what}")))
}

fn read_string(scanner: &mut Scanner<impl Read>) -> Result<String, Error> {
    let mut text = String::new();
    scanner.counted_name(&mut text)?;
    Ok(text)
}
