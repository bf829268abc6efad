//! A ground program as facts about itself, in clingo's reified format, for metaprograms to read.

use crate::error::Error;
use crate::limits::without_pauses;
use crate::program::{
    Addition, Atom, Bookmark, External, Literal, Modifier, Program, Rule, Rules, TheoryElementId,
    TheoryStatement, TheoryTermId,
};
use crate::structure::cyclic_components;
use crate::symbol::Held;
use crate::syntax::theory::TheorySequenceType;
use hashbrown::HashMap;
use std::collections::BTreeMap;
use std::fmt::Arguments;
use std::io::{self, BufWriter, Write};

/// What reified output has beyond the statements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReifyOptions {
    /// Whether `scc/2` lists the atoms that are on a positive cycle together: `--reify-sccs`.
    pub sccs: bool,
    /// Whether each fact gets the number of its step as a last argument: `--reify-steps`.
    pub steps: bool,
}

/// The sorts of tuples, which are numbered apart.
#[derive(Clone, Copy)]
enum Tuple {
    Atoms,
    Literals,
    Weighted,
    Terms,
    Elements,
}

impl Tuple {
    const COUNT: usize = 5;

    fn predicate(self) -> &'static str {
        match self {
            Tuple::Atoms => "atom_tuple",
            Tuple::Literals => "literal_tuple",
            Tuple::Weighted => "weighted_literal_tuple",
            Tuple::Terms => "theory_tuple",
            Tuple::Elements => "theory_element_tuple",
        }
    }
}

/// Numbers of theory terms and elements.
#[derive(Clone, Copy, Default)]
struct TheoryIds {
    terms: u32,
    elements: u32,
}

/// Writes statements as they come. What waits in its buffer is lost unless it is flushed.
pub(crate) struct Reifier<W: Write> {
    out: BufWriter<W>,
    options: ReifyOptions,
    /// Whether `tag(incremental).` has yet to be written.
    lacks_tag: bool,
    step: usize,
    /// For each sort, the number of each tuple that has been written.
    tuples: [HashMap<Box<[i64]>, usize>; Tuple::COUNT],
    /// Theory ids start anew in each step. Without step numbers, they go on from `earlier`.
    earlier: TheoryIds,
    used: TheoryIds,
    /// For the components, the rules of this step and the number of atoms that they need.
    rules: Rules,
    atom_count: usize,
    component_count: usize,
}

impl Program {
    /// Writes the program as one step of reified facts, as clingo's `--output=reify` does.
    ///
    /// ```
    /// let mut facts = Vec::new();
    /// lazyasp::Program::ground("{ a }.")?.write_reified(&mut facts, Default::default())?;
    /// assert!(String::from_utf8_lossy(&facts).contains("rule(choice(0),normal(0))."));
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Writing fails, or a weight or bound does not fit 32 bits.
    pub fn write_reified(&self, out: impl Write, options: ReifyOptions) -> Result<(), Error> {
        self.require_written_integers("reification")?;
        let mut reifier = Reifier::new(out, false, options);
        for addition in self.additions(&mut Bookmark::default()) {
            reifier.write(&addition)?;
        }
        reifier.end_step(self.assumptions())
    }
}

fn number(literal: impl Into<Literal>) -> i64 {
    let literal: Literal = literal.into();
    (literal.atom().index() as i64 + 1) * if literal.is_positive() { 1 } else { -1 }
}

impl<W: Write> Reifier<W> {
    /// A writer for one step, or if `incremental` for any number.
    pub fn new(out: W, incremental: bool, options: ReifyOptions) -> Self {
        Reifier {
            out: BufWriter::new(out),
            options,
            lacks_tag: incremental,
            step: 0,
            tuples: Default::default(),
            earlier: TheoryIds::default(),
            used: TheoryIds::default(),
            rules: Rules::default(),
            atom_count: 0,
            component_count: 0,
        }
    }

    fn tag(&mut self) -> io::Result<()> {
        let lacked_tag = std::mem::take(&mut self.lacks_tag);
        if lacked_tag { writeln!(self.out, "tag(incremental).") } else { Ok(()) }
    }

    fn fact(&mut self, predicate: &str, arguments: Arguments<'_>) -> io::Result<()> {
        self.tag()?;
        if self.options.steps {
            writeln!(self.out, "{predicate}({arguments},{}).", self.step)
        } else {
            writeln!(self.out, "{predicate}({arguments}).")
        }
    }

    /// The number of a tuple, which is written if it is new. Each member has `width` numbers.
    fn tuple(&mut self, sort: Tuple, members: &[i64], width: usize) -> io::Result<usize> {
        let known = &mut self.tuples[sort as usize];
        if let Some(&id) = known.get(members) {
            return Ok(id);
        }
        let id = known.len();
        known.insert(members.into(), id);
        self.fact(sort.predicate(), format_args!("{id}"))?;
        for member in members.chunks(width) {
            match member {
                [first, second] => {
                    self.fact(sort.predicate(), format_args!("{id},{first},{second}"))
                }
                _ => self.fact(sort.predicate(), format_args!("{id},{}", member[0])),
            }?;
        }
        Ok(id)
    }

    fn set(&mut self, sort: Tuple, members: impl Iterator<Item = i64>) -> io::Result<usize> {
        let mut members: Vec<i64> = members.collect();
        members.sort_unstable();
        members.dedup();
        self.tuple(sort, &members, 1)
    }

    fn literals(&mut self, literals: &[Literal]) -> io::Result<usize> {
        self.set(Tuple::Literals, literals.iter().copied().map(number))
    }

    /// The weights of a literal that repeats add up, since equal facts would count once.
    fn weighted(&mut self, terms: impl Iterator<Item = (Literal, i64)>) -> Result<usize, Error> {
        let mut weights: BTreeMap<i64, i64> = BTreeMap::new();
        terms.for_each(|(literal, weight)| *weights.entry(number(literal)).or_default() += weight);
        super::lines::require_32_bits(weights.values().copied(), "reified facts")?;
        let members: Vec<i64> = weights.into_iter().flat_map(<[i64; 2]>::from).collect();
        Ok(self.tuple(Tuple::Weighted, &members, 2)?)
    }

    fn terms(&mut self, terms: &[TheoryTermId]) -> io::Result<usize> {
        let members = (0..).zip(terms).flat_map(|(position, id)| [position, id.0.into()]);
        self.tuple(Tuple::Terms, &Vec::from_iter(members), 2)
    }

    /// Writes a statement, unless it has a number that does not fit 32 bits.
    pub fn write(&mut self, addition: &Addition) -> Result<(), Error> {
        match addition {
            Addition::Rule(rule) => self.rule(rule)?,
            Addition::Edge(from, to, condition) => {
                let (from, to) = (from.cast_signed(), to.cast_signed());
                let condition = self.literals(condition)?;
                self.fact("edge", format_args!("{from},{to},{condition}"))?;
            }
            Addition::Heuristic(heuristic) => {
                let word = Modifier::ALL.iter().find(|entry| entry.0 == heuristic.modifier);
                let (atom, word) = (number(heuristic.atom), word.map_or("", |entry| entry.1));
                let (value, priority) =
                    (heuristic.value, heuristic.priority.min(i32::MAX.cast_unsigned()));
                let condition = self.literals(&heuristic.condition)?;
                self.fact(
                    "heuristic",
                    format_args!("{atom},{word},{value},{priority},{condition}"),
                )?;
            }
            Addition::Projection(atoms) => {
                for &atom in atoms {
                    self.fact("project", format_args!("{}", number(atom)))?;
                }
            }
            Addition::External(atom, value) => {
                let word = match value {
                    External::Free => "free",
                    External::True => "true",
                    External::False => "false",
                    External::Released => "release",
                };
                self.fact("external", format_args!("{},{word}", number(*atom)))?;
            }
            Addition::Minimize(priority, terms) => {
                let terms = self.weighted(terms.iter().copied())?;
                self.fact("minimize", format_args!("{priority},{terms}"))?;
            }
            Addition::ShownAtom(symbol, atom) => {
                let condition = self.literals(atom.map(Literal::from).as_slice())?;
                self.fact("output", format_args!("{symbol},{condition}"))?;
            }
            Addition::ShownTerm(symbol, condition) => {
                let condition = self.literals(condition)?;
                self.fact("output", format_args!("{symbol},{condition}"))?;
            }
            Addition::Theory(statement) => self.theory(statement.clone())?,
        }
        Ok(())
    }

    fn rule(&mut self, rule: &Rule) -> Result<(), Error> {
        let rule = rule.as_ref();
        let kind = if rule.choice { "choice" } else { "disjunction" };
        let head = self.set(Tuple::Atoms, rule.head.iter().copied().map(number))?;
        if let Some(bound) = rule.bound {
            super::lines::require_32_bits([bound].into_iter(), "reified facts")?;
            let body = self.weighted(rule.terms())?;
            self.fact("rule", format_args!("{kind}({head}),sum({body},{bound})"))?;
        } else {
            let body = self.literals(rule.body)?;
            self.fact("rule", format_args!("{kind}({head}),normal({body})"))?;
        }
        if self.options.sccs {
            let atoms = rule.head.iter().copied().chain(rule.positive_body());
            self.atom_count = atoms.map(|atom| atom.index() + 1).fold(self.atom_count, usize::max);
            self.rules.push(rule);
        }
        Ok(())
    }

    fn theory(&mut self, mut statement: TheoryStatement) -> Result<(), Error> {
        match statement {
            TheoryStatement::Element(TheoryElementId(0), ..) => {
                self.earlier.elements = self.used.elements;
            }
            TheoryStatement::Number(TheoryTermId(0), _)
            | TheoryStatement::Symbol(TheoryTermId(0), _)
            | TheoryStatement::Sequence(TheoryTermId(0), ..) => {
                self.earlier.terms = self.used.terms
            }
            _ => {}
        }
        statement.shift(self.earlier.terms, self.earlier.elements);
        let term = match statement {
            TheoryStatement::Number(id, value) => {
                self.fact("theory_number", format_args!("{},{value}", id.0))?;
                id
            }
            TheoryStatement::Symbol(id, text) => {
                self.fact("theory_string", format_args!("{},{}", id.0, Held::string(&text)?))?;
                id
            }
            TheoryStatement::Function { id, name, arguments } => {
                let arguments = self.terms(&arguments)?;
                self.fact("theory_function", format_args!("{},{},{arguments}", id.0, name.0))?;
                id
            }
            TheoryStatement::Sequence(id, kind, terms) => {
                let kind = match kind {
                    TheorySequenceType::Tuple => "tuple",
                    TheorySequenceType::Set => "set",
                    TheorySequenceType::List => "list",
                };
                let terms = self.terms(&terms)?;
                self.fact("theory_sequence", format_args!("{},{kind},{terms}", id.0))?;
                id
            }
            TheoryStatement::Element(id, terms, condition) => {
                let (terms, condition) = (self.terms(&terms)?, self.literals(&condition)?);
                self.used.elements = id.0 + 1;
                let arguments = format_args!("{},{terms},{condition}", id.0);
                return Ok(self.fact("theory_element", arguments)?);
            }
            TheoryStatement::Atom { atom, name, elements, guard } => {
                let elements = self.set(Tuple::Elements, elements.iter().map(|id| id.0.into()))?;
                let guard = guard.map(|[operator, term]| format!(",{},{}", operator.0, term.0));
                let (atom, guard) = (atom.map_or(0, number), guard.unwrap_or_default());
                let arguments = format_args!("{atom},{},{elements}{guard}", name.0);
                return Ok(self.fact("theory_atom", arguments)?);
            }
        };
        self.used.terms = term.0 + 1;
        Ok(())
    }

    /// Ends the step, and flushes.
    pub fn end_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        self.tag()?;
        for &literal in assumptions {
            self.fact("assume", format_args!("{}", number(literal)))?;
        }
        let rules = std::mem::take(&mut self.rules);
        let components =
            without_pauses(cyclic_components(std::mem::take(&mut self.atom_count), &rules));
        // As in clingo, an atom that is on a cycle by itself is left out.
        for members in components.rows().filter(|members| members.len() > 1) {
            let component = self.component_count;
            self.component_count += 1;
            for &index in members {
                self.fact(
                    "scc",
                    format_args!("{component},{}", number(Atom::new(index as usize))),
                )?;
            }
        }
        if self.options.steps {
            (self.tuples, self.used, self.component_count) = Default::default();
        }
        self.step += 1;
        self.flush()
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        Ok(self.out.flush()?)
    }
}
