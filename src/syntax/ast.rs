//! Statements as they are written.

use super::theory::{TheoryAtom, TheoryDefinition};
use crate::message::Span;
use crate::symbol::Symbol;

#[derive(Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum TermKind {
    /// A term without variables or operators, of any depth.
    Symbol(Symbol),
    /// The name is kept as a constant.
    Variable(Symbol),
    Anonymous,
    /// An outermost function stays one even if it is ground, so that atoms need not be stored.
    Function(Symbol, Vec<Term>),
    /// `@f(1)`
    Call(Symbol, Vec<Term>),
    /// Only a faithful parser makes a pool of one term, which stands for parentheses around it.
    Pool(Vec<Term>),
    Interval(Box<[Term; 2]>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// `-X`
    Minus,
    /// `~X`
    Complement,
    /// `|X|`
    Absolute,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `^`
    Xor,
    /// `?`
    Or,
    /// `&`
    And,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `\`
    Remainder,
    /// `**`
    Power,
}

impl Unary {
    #[inline]
    pub(crate) fn apply(self, value: i32) -> i32 {
        match self {
            Unary::Minus => value.wrapping_neg(),
            Unary::Complement => !value,
            Unary::Absolute => value.wrapping_abs(),
        }
    }
}

impl Binary {
    /// Results wrap around.
    #[inline]
    pub(crate) fn apply(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Binary::Add => left.wrapping_add(right),
            Binary::Subtract => left.wrapping_sub(right),
            Binary::Multiply => left.wrapping_mul(right),
            Binary::Divide | Binary::Remainder if right == 0 => return None,
            Binary::Divide => left.wrapping_div(right),
            Binary::Remainder => left.wrapping_rem(right),
            Binary::Power => match u32::try_from(right) {
                Ok(exponent) => left.wrapping_pow(exponent),
                Err(_) if left == 0 => return None,
                Err(_) => 0,
            },
            Binary::Xor => left ^ right,
            Binary::Or => left | right,
            Binary::And => left & right,
        })
    }
}

impl Term {
    pub fn children(&self) -> &[Term] {
        match &self.kind {
            TermKind::Symbol(_) | TermKind::Variable(_) | TermKind::Anonymous => &[],
            TermKind::Function(_, terms) | TermKind::Call(_, terms) | TermKind::Pool(terms) => {
                terms
            }
            TermKind::Interval(pair) | TermKind::Binary(_, pair) => &pair[..],
            TermKind::Unary(_, operand) => std::slice::from_ref(operand),
        }
    }

    /// This term and all inside it, from the outside in and from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let (mut next, mut waiting) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let term = next.take().or_else(|| waiting.pop())?;
            waiting.extend(term.children().iter().rev());
            Some(term)
        })
    }

    /// The first of the [`subterms`](Self::subterms) that passes the test.
    pub fn find(&self, test: &impl Fn(&TermKind) -> bool) -> Option<&Term> {
        self.subterms().find(|term| test(&term.kind))
    }

    /// What is inside, if a faithful parser has kept parentheses here.
    pub fn in_parentheses(&self) -> Option<&Term> {
        match &self.kind {
            TermKind::Pool(terms) if terms.len() == 1 => terms.first(),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        if let TermKind::Symbol(symbol) = self.kind { Some(symbol) } else { None }
    }

    /// The name with its sign, and the arguments, of an atom that is no pool.
    pub fn as_atom(&self) -> Option<(Symbol, &[Term])> {
        let (mut unsigned, mut negative) = (self, false);
        while let TermKind::Unary(Unary::Minus, operand) = &unsigned.kind {
            (unsigned, negative) = (operand, !negative);
        }
        let (name, arguments) = match &unsigned.kind {
            TermKind::Symbol(name) if name.split()?.1.len() == 0 => (*name, &[][..]),
            TermKind::Function(name, arguments) => (*name, &arguments[..]),
            _ => return None,
        };
        Some((if negative { name.negated()? } else { name }, arguments))
    }

    fn children_mut(&mut self) -> &mut [Term] {
        match &mut self.kind {
            TermKind::Symbol(_) | TermKind::Variable(_) | TermKind::Anonymous => &mut [],
            TermKind::Function(_, terms) | TermKind::Call(_, terms) | TermKind::Pool(terms) => {
                terms
            }
            TermKind::Interval(pair) | TermKind::Binary(_, pair) => &mut pair[..],
            TermKind::Unary(_, operand) => std::slice::from_mut(operand),
        }
    }

    /// Moves out the children that have children of their own.
    fn detach_branches(&mut self, branches: &mut Vec<Term>) {
        for child in self.children_mut().iter_mut().filter(|child| !child.children().is_empty()) {
            let leaf = Term { kind: TermKind::Anonymous, span: child.span };
            branches.push(std::mem::replace(child, leaf));
        }
    }

    #[inline(never)]
    fn drop_branches(&mut self) {
        let mut branches = Vec::new();
        self.detach_branches(&mut branches);
        while let Some(mut branch) = branches.pop() {
            branch.detach_branches(&mut branches);
        }
    }
}

/// Takes a deep term apart without recursion.
impl Drop for Term {
    #[inline]
    fn drop(&mut self) {
        if self.children().iter().any(|child| !child.children().is_empty()) {
            self.drop_branches();
        }
    }
}

/// How many times `not` stands before something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    /// `a`
    Plain,
    /// `not a`
    Not,
    /// `not not a`
    NotNot,
}

impl Sign {
    /// The sign with one more `not`.
    pub(crate) fn opposite(self) -> Sign {
        if self == Sign::Not { Sign::NotNot } else { Sign::Not }
    }
}

/// A relation between two terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `=`
    Equal,
    /// `!=`
    Unequal,
}

impl Comparison {
    /// The comparison with its sides swapped.
    pub(crate) fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::LessOrEqual => Comparison::GreaterOrEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterOrEqual => Comparison::LessOrEqual,
            symmetric => symmetric,
        }
    }

    pub(crate) fn negated(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::GreaterOrEqual,
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessOrEqual,
            Comparison::GreaterOrEqual => Comparison::Less,
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
        }
    }

    #[inline]
    pub(crate) fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Less => left < right,
            Comparison::LessOrEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterOrEqual => left >= right,
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Literal {
    pub sign: Sign,
    pub kind: LiteralKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum LiteralKind {
    /// A name, a function or a pool of functions, perhaps under a minus sign.
    Atom(Term),
    Boolean(bool),
    /// `1 < X < Y`
    Chain(Term, Vec<(Comparison, Term)>),
}

/// `literal : condition`, or without a colon just the literal.
#[derive(Debug)]
pub(crate) struct Conditional {
    pub literal: Literal,
    pub condition: Option<Vec<Literal>>,
}

/// What an aggregate computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// `#count`
    Count,
    /// `#sum`
    Sum,
    /// `#sum+`
    SumPlus,
    /// `#min`
    Min,
    /// `#max`
    Max,
}

/// `tuple : literal : condition`. Bare braces have no tuple, and functions in bodies no literal.
#[derive(Debug)]
pub(crate) struct Element {
    pub tuple: Vec<Term>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Aggregate {
    /// Absent for bare braces.
    pub function: Option<Function>,
    /// Each reads as if it stood on the right.
    pub guards: Vec<(Comparison, Term)>,
    pub elements: Vec<Element>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum BodyItem {
    Literal(Conditional),
    Aggregate(Sign, Aggregate),
    Theory(Sign, Box<TheoryAtom>),
}

/// `weight@priority, terms`
#[derive(Debug)]
pub(crate) struct Cost {
    pub maximize: bool,
    pub weight: Term,
    pub priority: Option<Term>,
    pub terms: Vec<Term>,
}

#[derive(Debug)]
pub(crate) struct Heuristic {
    pub atom: Term,
    pub value: Term,
    pub priority: Option<Term>,
    pub modifier: Term,
}

/// What a body leads to: the head of a rule, or a directive.
#[derive(Debug)]
pub(crate) enum Head {
    Disjunction(Vec<Conditional>),
    Aggregate(Aggregate),
    Theory(Box<TheoryAtom>),
    Cost(Box<Cost>),
    Show(Term),
    /// The atom, and its value.
    External(Term, Option<Term>),
    Project(Term),
    Edges(Vec<[Term; 2]>),
    Heuristic(Box<Heuristic>),
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<BodyItem>,
    pub span: Span,
}

/// `-p/2`. The name is a constant, with its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub name: Symbol,
    pub arity: usize,
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub name: Symbol,
    pub value: Term,
    pub overrides: bool,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Rule(Rule),
    /// `#minimize` or `#maximize`, with each element as a weak constraint.
    Optimize(Vec<Rule>),
    /// `#show p/1.`, or `#show.`
    Show(Option<Signature>),
    Project(Signature),
    Defined(Signature),
    Const(Definition),
    Include(String),
    /// `#include <incmode>.`
    Incremental,
    /// `#include <csp>.`, with which older programs ask for what is built in.
    IncludeCsp,
    Part(Symbol, Vec<Symbol>),
    Script,
    Theory(TheoryDefinition),
}
