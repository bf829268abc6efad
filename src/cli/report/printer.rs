//! What a report asks of a layout.

use super::gap::Gap;
use super::summary::{Bounds, Summary};
use super::witness::LinePrinter;

/// A layout. Each method appends to `out`.
pub trait Printer: Send {
    fn start(&mut self, out: &mut String, title: &str, inputs: &[&str]);
    fn start_call(&mut self, out: &mut String);
    fn witness(&mut self, out: &mut String, witness: Parts<'_>);
    /// A new lower bound. JSON has no place for it: its readers expect a model in each witness.
    fn progression(&mut self, _out: &mut String, _gap: &Gap) {}
    fn finish(&mut self, out: &mut String, summary: &Summary);
}

/// The parts of a witness that are to be printed.
pub struct Parts<'a> {
    pub number: u64,
    pub names: Option<Box<dyn Iterator<Item = &'a str> + 'a>>,
    /// The line of values that clingcon prints after the names.
    pub assignment: Option<String>,
    /// What clingcon prints as `Cost`.
    pub objective: Option<i128>,
    pub bounds: Option<Bounds>,
    pub cost: Option<&'a [i64]>,
    pub print: Option<&'a LinePrinter>,
}
