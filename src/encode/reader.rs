//! Reads rules of a program into a layer, over atoms numbered in the order in which they occur.

use super::literal::Lit;
use super::program::{Encoding, Status};
use crate::error::Stop;
use crate::limits::STEPS_PER_PAUSE;
use crate::program::{Atom, Literal, Program, RuleRef};
use crate::simplify::Layer;

/// The bytes that a rule takes for each of its literals, until it is encoded.
const LITERAL_BYTES: usize = 64;

/// Fails if the call has to stop, or cannot afford so many bytes at once.
pub(crate) type Reserve<'a> = &'a mut dyn FnMut(usize) -> Result<(), Stop>;

pub(super) struct LayerReader {
    pub layer: Layer,
    /// The program's atom for each of the layer's that has one.
    pub origin: Vec<Option<Atom>>,
    /// For each of the program's atoms, one more than its number in the layer, or zero.
    numbers: Vec<u32>,
    /// Whether closed atoms are defined by the rules that are read, rather than inputs.
    defines_closed: bool,
    /// How many rules have been read.
    count: usize,
    head: Vec<Atom>,
    body: Vec<Literal>,
}

impl LayerReader {
    /// A reader for rules that the encoding does not have.
    pub fn new(encoding: &mut Encoding, program: &Program) -> LayerReader {
        let mut numbers = std::mem::take(&mut encoding.spare_numbers);
        if numbers.is_empty() {
            // The system clears this memory only as it is touched.
            numbers = vec![0; program.atoms().len()];
        }
        numbers.resize(program.atoms().len(), 0);
        let (layer, origin, head, body) = Default::default();
        LayerReader { layer, origin, numbers, defines_closed: false, count: 0, head, body }
    }

    /// A reader for rules that the encoding has too.
    pub fn rereading(encoding: &mut Encoding, program: &Program) -> LayerReader {
        LayerReader { defines_closed: true, ..LayerReader::new(encoding, program) }
    }

    /// Reads the rules with these numbers. After a stop, it goes on where it was.
    pub fn read(
        &mut self,
        encoding: &Encoding,
        program: &Program,
        numbers: impl Iterator<Item = usize>,
        reserve: Reserve<'_>,
    ) -> Result<(), Stop> {
        let mut steps = 0;
        for number in numbers.skip(self.count) {
            let rule = program.rules.get(number);
            let size = 1 + rule.head.len() + rule.body.len();
            steps += size;
            if steps >= STEPS_PER_PAUSE {
                reserve(self.layer.largest_table() + LITERAL_BYTES * size)?;
                steps = 0;
            }
            self.add(encoding, rule);
            self.count += 1;
        }
        Ok(())
    }

    /// Adds constraints that these literals hold.
    pub fn require(&mut self, encoding: &Encoding, literals: &[Literal]) {
        for &literal in literals {
            self.add(encoding, RuleRef::plain(&[], &[!literal]));
        }
    }

    #[inline]
    fn add(&mut self, encoding: &Encoding, rule: RuleRef<'_>) {
        self.head.clear();
        for &atom in rule.head {
            if !encoding.is_settled(atom) {
                let local = self.local(encoding, atom);
                self.head.push(local);
            } else if !rule.choice && encoding.gate(atom.into()) == Lit::TRUE {
                return;
            }
        }
        self.body.clear();
        for literal in rule.body {
            let local = self.local(encoding, literal.atom());
            self.body.push(local.is(literal.is_positive()));
        }
        self.layer.add(RuleRef { head: &self.head, body: &self.body, ..rule });
    }

    #[inline]
    fn local(&mut self, encoding: &Encoding, atom: Atom) -> Atom {
        self.find(atom).unwrap_or_else(|| {
            let local = match encoding.status(atom) {
                Status::Closed if self.defines_closed => self.layer.defined_atom(),
                Status::Closed | Status::Settled => {
                    self.layer.input_atom(encoding.gate(atom.into()).constant())
                }
                Status::Open(_) if !encoding.has_rules[atom.index()] => self.layer.input_atom(None),
                _ => self.layer.defined_atom(),
            };
            self.origin.resize(local.index(), None);
            self.origin.push(Some(atom));
            self.numbers[atom.index()] = self.origin.len() as u32;
            local
        })
    }

    /// The layer's atom for one of the program's, if it has occurred.
    #[inline]
    pub fn find(&self, atom: Atom) -> Option<Atom> {
        Some(Atom::new(self.numbers[atom.index()].checked_sub(1)? as usize))
    }

    /// Gives the encoding its numbers back, unless the layer is so large that new ones cost little.
    pub fn finish(mut self, encoding: &mut Encoding) -> (Layer, Vec<Option<Atom>>) {
        if 4 * self.origin.len() < self.numbers.len() {
            self.origin.iter().flatten().for_each(|atom| self.numbers[atom.index()] = 0);
            encoding.spare_numbers = self.numbers;
        }
        (self.layer, self.origin)
    }
}
