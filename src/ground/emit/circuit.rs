//! Ground rules, and auxiliary atoms for conjunctions, disjunctions and sums.
//!
//! [`Literal::TRUE`] and [`Literal::FALSE`] are folded away here. An auxiliary atom depends
//! positively on just what its formula does, so it may stand for the formula inside a cycle.

mod dependencies;
mod reads;

pub(in crate::ground) use dependencies::{Cycles, Dependencies};

use crate::error::Error;
use crate::output::Stream;
use crate::program::{Atom, Batch, Literal, RuleRef};
use hashbrown::HashMap;
use reads::Reads;

pub(in crate::ground) struct Circuit<'a> {
    pub batch: Batch<'a>,
    /// Takes the rules in the program's stead.
    pub stream: Option<&'a mut dyn Stream>,
    pub rule_count: u64,
    /// Gets the dependencies of all rules, while it is there.
    pub dependencies: Option<Dependencies>,
    /// Gets the bodies of all statements, if theory atoms have to know.
    reads: Option<Reads>,
    /// The first rule that could not be added. All later ones are dropped.
    failure: Option<Error>,
    /// The atom for each disjunction of conjunctions, which are ended by [`Literal::FALSE`].
    definitions: HashMap<Box<[Literal]>, Atom>,
    key: Vec<Literal>,
    /// Choices with at most one body literal, which wait to be merged.
    choices: Vec<(Literal, Atom)>,
    falsum: Option<Atom>,
}

impl<'a> Circuit<'a> {
    pub fn new(batch: Batch<'a>, stream: Option<&'a mut dyn Stream>) -> Self {
        Circuit {
            batch,
            stream,
            rule_count: 0,
            dependencies: None,
            reads: None,
            failure: None,
            definitions: HashMap::new(),
            key: Vec::new(),
            choices: Vec::new(),
            falsum: None,
        }
    }

    #[inline]
    pub fn atom(&mut self) -> Atom {
        self.batch.hidden_atom()
    }

    #[inline]
    pub fn check(&mut self) -> Result<(), Error> {
        if self.failure.is_none() { Ok(()) } else { self.failure.take().map_or(Ok(()), Err) }
    }

    pub fn add(&mut self, rule: RuleRef<'_>) {
        self.rule_count += 1;
        if let Some(dependencies) = &mut self.dependencies {
            dependencies.add(rule.head, rule.body);
        }
        self.note_reads(rule.body);
        if self.failure.is_none() {
            self.failure = match &mut self.stream {
                Some(stream) => stream.rule(rule).err(),
                None => self.batch.rule(rule).err(),
            };
        }
    }

    /// Keeps track of which atoms that are made from now on occur in a body.
    pub fn track_reads(&mut self) {
        self.reads = Some(Reads::new(self.batch.program().atoms().len()));
    }

    /// Notes the open literals of a body.
    #[inline]
    pub fn note_reads(&mut self, body: &[Literal]) {
        if let Some(reads) = &mut self.reads {
            reads.note(body);
        }
    }

    /// Whether a [tracked](Self::track_reads) atom occurs in a body.
    pub fn is_read(&self, atom: Atom) -> bool {
        self.reads.as_ref().is_some_and(|reads| reads.contains(atom))
    }

    /// Notes that rules which are still to come will make an atom depend on these open literals.
    pub fn depend(&mut self, atom: Atom, literals: &[Literal]) {
        if let Some(dependencies) = &mut self.dependencies {
            dependencies.add(&[atom], literals);
        }
    }

    /// All the literals must be open.
    pub fn rule(&mut self, head: &[Atom], body: &[Literal]) {
        self.add(RuleRef::plain(head, body));
    }

    /// As [`rule`](Self::rule), for literals that may be decided.
    pub fn simplified_rule(&mut self, head: &[Atom], body: &[Literal]) {
        if !body.contains(&Literal::FALSE) {
            self.rule(head, &body.iter().copied().filter(|l| l.is_open()).collect::<Vec<_>>());
        }
    }

    pub fn choice(&mut self, atom: Atom, body: &[Literal]) {
        match body {
            [] => self.choices.push((Literal::TRUE, atom)),
            [only] => self.choices.push((*only, atom)),
            _ => self.add(RuleRef { choice: true, ..RuleRef::plain(&[atom], body) }),
        }
    }

    /// Adds one rule for all waiting choices with the same body.
    pub fn flush_choices(&mut self) {
        let mut choices = std::mem::take(&mut self.choices);
        choices.sort_unstable();
        choices.dedup();
        for group in choices.chunk_by(|a, b| a.0 == b.0) {
            let head: Vec<Atom> = group.iter().map(|choice| choice.1).collect();
            let body = Some(group[0].0).filter(|literal| literal.is_open());
            self.add(RuleRef { choice: true, ..RuleRef::plain(&head, body.as_slice()) });
        }
    }

    /// The literal, or if it is decided, one of the program that always has its value.
    pub fn in_program(&mut self, literal: Literal) -> Literal {
        if literal.is_open() {
            return literal;
        }
        self.falsum.get_or_insert_with(|| self.batch.hidden_atom()).is(literal == Literal::FALSE)
    }

    /// The default negation, which depends positively on nothing: that of `not a` is not `a`.
    pub fn not(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() || !literal.is_open() {
            return !literal;
        }
        self.key.clear();
        self.key.extend([literal, Literal::FALSE]);
        !self.define()
    }

    /// A literal that has the value of this one in the answer set, and depends on nothing.
    pub fn not_not(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() && literal.is_open() { self.not(!literal) } else { literal }
    }

    pub fn all(&mut self, literals: &[Literal]) -> Literal {
        self.any([literals])
    }

    pub fn any_of(&mut self, literals: &[Literal]) -> Literal {
        self.any(literals.chunks(1))
    }

    /// A literal that holds when one of the conjunctions does.
    pub fn any<'l>(&mut self, conjunctions: impl IntoIterator<Item = &'l [Literal]>) -> Literal {
        self.key.clear();
        for conjunction in conjunctions.into_iter().filter(|c| !c.contains(&Literal::FALSE)) {
            let start = self.key.len();
            self.key.extend(conjunction.iter().filter(|literal| literal.is_open()));
            if self.key.len() == start {
                return Literal::TRUE;
            }
            self.key[start..].sort_unstable();
            self.key.push(Literal::FALSE);
        }
        match self.key[..] {
            [] => Literal::FALSE,
            [only, _] => only,
            _ => self.define().into(),
        }
    }

    /// The atom for `key`.
    fn define(&mut self) -> Atom {
        if let Some(&atom) = self.definitions.get(&self.key[..]) {
            return atom;
        }
        let (key, atom) = (Box::<[Literal]>::from(&self.key[..]), self.atom());
        key[..key.len() - 1]
            .split(|&l| l == Literal::FALSE)
            .for_each(|body| self.rule(&[atom], body));
        self.definitions.insert(key, atom);
        atom
    }

    /// A literal that holds when the positive weights of the open literals reach the bound.
    pub fn at_least(&mut self, bound: i64, literals: &[Literal], weights: &[i64]) -> Literal {
        let total: i64 = weights.iter().sum();
        match literals {
            _ if bound <= 0 => Literal::TRUE,
            _ if bound > total => Literal::FALSE,
            _ if bound == total => self.all(literals),
            [only] => *only,
            _ => {
                let atom = self.atom();
                self.add(RuleRef {
                    weights,
                    bound: Some(bound),
                    ..RuleRef::plain(&[atom], literals)
                });
                atom.into()
            }
        }
    }
}
