//! Small random programs with variables, as trees and as text.
//!
//! The derived atoms are `a`, `b`, and `p/1` and `q/1` over the domain 0..2. `d/1` is that domain.

use super::common::Random;
use quickcheck::{Arbitrary, Gen};
use std::fmt::{self, Display, Formatter};

/// `X` and `Y` are global, and `L` is local.
pub const VARIABLES: [&str; 3] = ["X", "Y", "L"];
pub const LOCAL: usize = 2;
pub const RELATIONS: [&str; 6] = ["<", "<=", "=", "!=", ">", ">="];

#[derive(Clone, Debug)]
pub enum Term {
    Number(i32),
    Variable(usize),
    Operation(Box<Term>, char, Box<Term>),
}

#[derive(Clone, Debug)]
pub struct Atom(pub char, pub Option<Term>);

#[derive(Clone, Debug)]
pub enum Literal {
    /// Under so many `not`.
    Atom(usize, Atom),
    /// `p(_)` or `q(_)`.
    Anonymous(char),
    Compare(Term, &'static str, Term),
}

#[derive(Clone, Debug)]
pub struct Element {
    pub tuple: Vec<Term>,
    /// Only in a head.
    pub atom: Option<Atom>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub function: &'static str,
    pub elements: Vec<Element>,
    pub guards: Vec<(&'static str, Term)>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Literal(Literal),
    Conditional(Literal, Vec<Literal>),
    Aggregate(usize, Aggregate),
    /// The value is assigned to a variable of its own, which the guards then test.
    Assignment(Aggregate),
}

#[derive(Clone, Debug)]
pub enum Head {
    Disjunction(Vec<(Literal, Vec<Literal>)>),
    Aggregate(Aggregate),
}

#[derive(Clone)]
pub struct Rule {
    pub head: Head,
    pub body: Vec<Item>,
}

fn plain(g: &mut Gen, scope: &[usize]) -> Term {
    match scope.is_empty() || g.percent(25) {
        true => Term::Number(g.below(3) as i32),
        false => Term::Variable(g.pick(scope)),
    }
}

fn term(g: &mut Gen, scope: &[usize]) -> Term {
    match g.percent(80) {
        true => plain(g, scope),
        false => Term::Operation(
            plain(g, scope).into(),
            g.pick(&['+', '-', '/']),
            plain(g, scope).into(),
        ),
    }
}

fn atom(g: &mut Gen, argument: Term) -> Atom {
    let name = g.pick(&['a', 'b', 'p', 'p', 'p', 'q']);
    Atom(name, (name > 'b').then_some(argument))
}

fn head_atom(g: &mut Gen, scope: &[usize]) -> Atom {
    let argument = plain(g, scope);
    atom(g, argument)
}

fn literal(g: &mut Gen, scope: &[usize]) -> Literal {
    let first = term(g, scope);
    match g.below(100) {
        0..12 => Literal::Compare(first, g.pick(&RELATIONS), term(g, scope)),
        12..16 => Literal::Anonymous(g.pick(&['p', 'q'])),
        _ => Literal::Atom(g.pick(&[0, 0, 0, 0, 1, 1, 2]), atom(g, first)),
    }
}

fn binder(g: &mut Gen, variable: usize) -> Literal {
    Literal::Atom(0, Atom(g.pick(&['d', 'd', 'p', 'p', 'q']), Some(Term::Variable(variable))))
}

/// A condition, and the variables that are in scope under it.
fn condition(g: &mut Gen, scope: &[usize]) -> (Vec<Literal>, Vec<usize>) {
    if g.percent(40) {
        return (g.list(1..=2, |g| literal(g, scope)), scope.to_vec());
    }
    let inner = [scope, &[LOCAL, LOCAL]].concat();
    let extra = g.percent(40).then(|| literal(g, &inner));
    ([binder(g, LOCAL)].into_iter().chain(extra).collect(), inner)
}

fn aggregate(g: &mut Gen, scope: &[usize], in_head: bool) -> Aggregate {
    let elements = g.list(1..=3, |g| {
        let (condition, inner) = condition(g, scope);
        let weight =
            if g.percent(50) { plain(g, &inner) } else { Term::Number(g.pick(&[-2, -1, 1, 2])) };
        let tuple = [weight].into_iter().chain(g.percent(50).then(|| plain(g, &inner))).collect();
        Element { tuple, atom: in_head.then(|| head_atom(g, &inner)), condition }
    });
    let function = g.pick(&["#count", "#sum", "#sum", "#sum+", "#min", "#max"]);
    let guards = g.list(usize::from(!in_head)..=2, |g| (g.pick(&RELATIONS), plain(g, scope)));
    Aggregate { function, elements, guards }
}

impl Arbitrary for Rule {
    fn arbitrary(g: &mut Gen) -> Rule {
        let scope = &[0, 1][..g.pick(&[0, 0, 1, 1, 2])];
        let mut body: Vec<Item> = scope.iter().map(|&v| Item::Literal(binder(g, v))).collect();
        body.extend(g.list(0..=2, |g| match g.below(10) {
            0..4 => Item::Literal(literal(g, scope)),
            4..7 => Item::Aggregate(g.pick(&[0, 0, 0, 0, 1, 2]), aggregate(g, scope, false)),
            7 => Item::Assignment(aggregate(g, scope, false)),
            _ => {
                let (condition, inner) = condition(g, scope);
                Item::Conditional(literal(g, &inner), condition)
            }
        }));
        g.shuffle(&mut body);
        if g.percent(20) {
            return Rule { head: Head::Aggregate(aggregate(g, scope, true)), body };
        }
        let width = if body.is_empty() || g.percent(95) { g.pick(&[1, 1, 1, 2]) } else { 0 };
        let disjuncts = g.list(width..=width, |g| {
            let (condition, inner) =
                if g.percent(15) { condition(g, scope) } else { (vec![], scope.to_vec()) };
            let sign = if g.percent(92) { 0 } else { g.pick(&[1, 2]) };
            (Literal::Atom(sign, head_atom(g, &inner)), condition)
        });
        Rule { head: Head::Disjunction(disjuncts), body }
    }
}

/// One of the few atoms that the rules of [`cyclic_rule`] share, so that they close cycles.
fn cyclic_atom(g: &mut Gen, scope: &[usize]) -> Atom {
    if g.percent(25) { Atom('a', None) } else { Atom('p', Some(plain(g, scope))) }
}

fn cyclic_literal(g: &mut Gen, scope: &[usize]) -> Literal {
    Literal::Atom(if g.percent(90) { 0 } else { g.pick(&[1, 2]) }, cyclic_atom(g, scope))
}

/// A literal and its condition.
fn cyclic_conditional(g: &mut Gen, scope: &[usize]) -> (Literal, Vec<Literal>) {
    let local = |name| Literal::Atom(0, Atom(name, Some(Term::Variable(LOCAL))));
    let with_local = [scope, &[LOCAL]].concat();
    let (mut condition, inner) = match g.below(10) {
        0..4 => (vec![cyclic_literal(g, scope)], scope),
        4..7 => (vec![local('p')], &with_local[..]),
        7 => (vec![local('p')], scope),
        8 => (vec![local('d'), Literal::Anonymous('p')], &with_local[..]),
        _ => (vec![local('d'), cyclic_literal(g, &with_local)], &with_local[..]),
    };
    if g.percent(25) {
        condition.push(if g.percent(50) { cyclic_literal(g, inner) } else { literal(g, inner) });
    }
    (cyclic_literal(g, inner), condition)
}

/// A rule that is likely to be on a positive cycle with its like, often through a condition or an
/// aggregate that is not convex.
pub fn cyclic_rule(g: &mut Gen) -> Rule {
    let scope = &[0][..g.pick(&[0, 0, 0, 1])];
    let mut body: Vec<Item> = scope.iter().map(|&v| Item::Literal(binder(g, v))).collect();
    let mut head = vec![(Literal::Atom(0, cyclic_atom(g, scope)), Vec::new())];
    match g.below(20) {
        0..8 => body.push(Item::Literal(cyclic_literal(g, scope))),
        8..13 => body.extend(g.list(1..=2, |g| {
            let (literal, condition) = cyclic_conditional(g, scope);
            Item::Conditional(literal, condition)
        })),
        13..17 => {
            head.truncate(g.pick(&[0, 0, 1]));
            head.extend(g.list(1..=2, |g| cyclic_conditional(g, scope)));
            body.extend(g.list(0..=1, |g| Item::Literal(cyclic_literal(g, scope))));
        }
        _ => {
            let mut aggregate = aggregate(g, scope, false);
            for (number, element) in (0..).zip(&mut aggregate.elements) {
                element.tuple = vec![Term::Number(g.pick(&[-2, -1, 1, 2])), Term::Number(number)];
                element.condition = g.list(1..=2, |g| cyclic_literal(g, scope));
            }
            let assigns = g.percent(25);
            body.push(if assigns {
                Item::Assignment(aggregate)
            } else {
                Item::Aggregate(0, aggregate)
            });
        }
    }
    Rule { head: Head::Disjunction(head), body }
}

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn conditional(front: impl Display, condition: &[Literal]) -> String {
    format!("{front}{}{}", if condition.is_empty() { "" } else { " : " }, joined(condition, ", "))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Term::Number(value) => write!(f, "{value}"),
            Term::Variable(variable) => f.write_str(VARIABLES[*variable]),
            Term::Operation(left, operator, right) => write!(f, "{left}{operator}{right}"),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)?;
        self.1.iter().try_for_each(|argument| write!(f, "({argument})"))
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Atom(nots, atom) => write!(f, "{}{atom}", "not ".repeat(*nots)),
            Literal::Anonymous(name) => write!(f, "{name}(_)"),
            Literal::Compare(left, relation, right) => write!(f, "{left} {relation} {right}"),
        }
    }
}

impl Aggregate {
    fn unguarded(&self) -> String {
        let element = |Element { tuple, atom, condition }: &Element| {
            conditional(
                joined(
                    [joined(tuple, ",")].into_iter().chain(atom.iter().map(Atom::to_string)),
                    " : ",
                ),
                condition,
            )
        };
        format!("{} {{ {} }}", self.function, joined(self.elements.iter().map(element), "; "))
    }
}

impl Display for Aggregate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some((relation, bound)) = self.guards.get(1) {
            let mirror = |c| match c {
                '<' => '>',
                '>' => '<',
                _ => c,
            };
            write!(f, "{bound} {} ", relation.chars().map(mirror).collect::<String>())?;
        }
        f.write_str(&self.unguarded())?;
        self.guards
            .iter()
            .take(1)
            .try_for_each(|(relation, bound)| write!(f, " {relation} {bound}"))
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let head = match &self.head {
            Head::Disjunction(disjuncts) => {
                joined(disjuncts.iter().map(|d| conditional(&d.0, &d.1)), " ; ")
            }
            Head::Aggregate(aggregate) => aggregate.to_string(),
        };
        let item = |(number, item): (usize, &Item)| match item {
            Item::Literal(literal) => literal.to_string(),
            Item::Conditional(literal, condition) => conditional(literal, condition),
            Item::Aggregate(nots, aggregate) => format!("{}{aggregate}", "not ".repeat(*nots)),
            Item::Assignment(aggregate) => {
                let tests = aggregate
                    .guards
                    .iter()
                    .map(|(relation, bound)| format!("V{number} {relation} {bound}"));
                format!("V{number} = {}; {}", aggregate.unguarded(), joined(tests, "; "))
            }
        };
        write!(f, "{head} :- {}.", joined(self.body.iter().enumerate().map(item), "; "))
    }
}
