//! How the fields of typed nodes become the values of untyped ones, and back.

use super::node::{Budget, Failure, Kind, Node, Sort, Value, Values, within_limits};
use super::{
    AggregateFunction, BinaryOperator, ComparisonOperator, Location, Sign, Term, TheoryAtomType,
    TheoryOperatorType, TheorySequenceType, UnaryOperator, Visit, VisitMut,
};
use crate::error::Error;
use crate::symbol::Symbol;
use std::{fmt, slice};

/// The two sorts of [`Comment`](super::Comment).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CommentType {
    /// `% ...`
    Line,
    /// `%* ... *%`
    Block,
}

/// A typed node.
pub(crate) trait Tree: Sized + Send + Sync {
    fn to_node(&self, budget: Budget<'_>) -> Result<Node, Failure>;
    fn from_node(node: &Node, budget: Budget<'_>) -> Result<Self, Failure>;
    /// Calls the visitor's method for this type.
    fn visit(&self, visitor: &mut (impl Visit + ?Sized));
    fn visit_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized));

    fn untyped(&self) -> Result<Node, Error> {
        within_limits(|budget| self.to_node(budget))
    }

    fn typed(node: &Node) -> Result<Self, Error> {
        within_limits(|budget| Self::from_node(node, budget))
    }
}

pub(super) fn fields_of(node: &Node, kind: Kind) -> Result<Values<'_>, Failure> {
    if node.kind() == kind {
        Ok(node.values())
    } else {
        Err(Failure::unexpected(node, kind.name()))
    }
}

pub(super) fn unpool<T: Tree>(tree: &T) -> Result<Vec<T>, Error> {
    tree.untyped()?.unpool(true, true)?.iter().map(T::typed).collect()
}

/// An error would make `to_string` panic.
pub(super) fn display(tree: &impl Tree, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(tree.untyped().and_then(|node| node.text()).as_deref().unwrap_or("<too large>"))
}

/// The type of a field.
pub(super) trait Field: Sized {
    const SORT: Sort;

    fn to_value(&self, budget: Budget<'_>) -> Result<Value, Failure>;
    fn from_value(value: &Value, budget: Budget<'_>) -> Result<Self, Failure>;
    fn accept(&self, _visitor: &mut (impl Visit + ?Sized)) {}
    fn accept_mut(&mut self, _visitor: &mut (impl VisitMut + ?Sized)) {}

    fn from_next(values: &mut slice::Iter<'_, Value>, budget: Budget<'_>) -> Result<Self, Failure> {
        Self::from_value(values.next().ok_or_else(wrong_sort)?, budget)
    }
}

fn wrong_sort() -> Failure {
    Failure::Invalid("a field has a value of the wrong sort".into())
}

/// A field without nodes, and its conversions.
macro_rules! leaf {
    ($type:ty as $sort:ident, |$field:ident| $to:expr, |$value:ident| $from:expr) => {
        impl Field for $type {
            const SORT: Sort = Sort::$sort;

            fn to_value(&self, _: Budget<'_>) -> Result<Value, Failure> {
                let $field = self;
                Ok(Value::$sort($to))
            }

            fn from_value(value: &Value, _: Budget<'_>) -> Result<Self, Failure> {
                if let Value::$sort($value) = value { Ok($from) } else { Err(wrong_sort()) }
            }
        }
    };
}

leaf!(Location as Location, |field| field.clone().into(), |value| value.location());
leaf!(i32 as Number, |field| *field, |value| *value);
leaf!(bool as Number, |field| i32::from(*field), |value| *value != 0);
leaf!(Symbol as Symbol, |field| (*field).into(), |value| value.symbol().pinned());
leaf!(String as Text, |field| field.into(), |value| value.to_string());
leaf!(Vec<String> as Texts, |field| field.clone(), |value| value.clone());

/// An enum, which an untyped node has as clingo's number.
pub(super) trait Code: Copy + PartialEq + 'static {
    /// In the order of their numbers, each with its text.
    const ALL: &[(Self, &str)];

    fn code(self) -> i32 {
        Self::ALL.iter().position(|entry| entry.0 == self).expect("all are listed") as i32
    }

    fn decode(code: i32) -> Result<Self, Failure> {
        let entry = Self::ALL.get(code as usize).map(|entry| entry.0);
        entry.ok_or_else(|| Failure::Invalid(format!("{code} is no member of its enum")))
    }

    /// A number that stands for nothing prints as nothing.
    fn text(code: i32) -> &'static str {
        Self::ALL.get(code as usize).map_or("", |entry| entry.1)
    }
}

macro_rules! codes {
    ($($type:ident { $($member:ident $text:literal),* })*) => {$(
        impl Code for $type {
            const ALL: &[(Self, &str)] = &[$(($type::$member, $text)),*];
        }

        impl From<$type> for Value {
            fn from(member: $type) -> Value {
                Value::Number(member.code())
            }
        }

        leaf!($type as Number, |field| field.code(), |value| Code::decode(*value)?);
    )*};
}

codes! {
    AggregateFunction { Count "#count", Sum "#sum", SumPlus "#sum+", Min "#min", Max "#max" }
    BinaryOperator {
        Xor "^", Or "?", And "&", Add "+", Subtract "-", Multiply "*", Divide "/", Remainder "\\",
        Power "**"
    }
    CommentType { Line "%", Block "%*" }
    ComparisonOperator {
        Greater ">", Less "<", LessOrEqual "<=", GreaterOrEqual ">=", Unequal "!=", Equal "="
    }
    Sign { Plain "", Not "not ", NotNot "not not " }
    TheoryAtomType { Head "head", Body "body", Any "any", Directive "directive" }
    TheoryOperatorType { Unary "unary", BinaryLeft "binary, left", BinaryRight "binary, right" }
    TheorySequenceType { Tuple "()", Set "{}", List "[]" }
    UnaryOperator { Minus "-", Complement "~", Absolute "|" }
}

impl<T: Tree> Field for T {
    const SORT: Sort = Sort::Node;

    fn to_value(&self, budget: Budget<'_>) -> Result<Value, Failure> {
        self.to_node(budget).map(Value::Node)
    }

    fn from_value(value: &Value, budget: Budget<'_>) -> Result<T, Failure> {
        if let Value::Node(node) = value { T::from_node(node, budget) } else { Err(wrong_sort()) }
    }

    fn accept(&self, visitor: &mut (impl Visit + ?Sized)) {
        self.visit(visitor);
    }

    fn accept_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
        self.visit_mut(visitor);
    }
}

impl Tree for Box<Term> {
    fn to_node(&self, budget: Budget<'_>) -> Result<Node, Failure> {
        Term::to_node(self, budget)
    }

    fn from_node(node: &Node, budget: Budget<'_>) -> Result<Self, Failure> {
        Term::from_node(node, budget).map(Box::new)
    }

    fn visit(&self, visitor: &mut (impl Visit + ?Sized)) {
        visitor.visit_term(self);
    }

    fn visit_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
        visitor.visit_term(self);
    }
}

impl<T: Tree> Field for Option<T> {
    const SORT: Sort = Sort::OptionalNode;

    fn to_value(&self, budget: Budget<'_>) -> Result<Value, Failure> {
        self.as_ref().map_or(Ok(Value::Absent), |tree| tree.to_value(budget))
    }

    fn from_value(value: &Value, budget: Budget<'_>) -> Result<Self, Failure> {
        if let Value::Absent = value { Ok(None) } else { T::from_value(value, budget).map(Some) }
    }

    fn accept(&self, visitor: &mut (impl Visit + ?Sized)) {
        self.iter().for_each(|tree| tree.visit(visitor));
    }

    fn accept_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
        self.iter_mut().for_each(|tree| tree.visit_mut(visitor));
    }
}

impl<T: Tree> Field for Vec<T> {
    const SORT: Sort = Sort::Nodes;

    fn to_value(&self, budget: Budget<'_>) -> Result<Value, Failure> {
        self.iter().map(|tree| tree.to_node(budget)).collect::<Result<_, _>>().map(Value::Nodes)
    }

    fn from_value(value: &Value, budget: Budget<'_>) -> Result<Self, Failure> {
        let Value::Nodes(nodes) = value else { return Err(wrong_sort()) };
        nodes.iter().map(|node| T::from_node(node, budget)).collect()
    }

    fn accept(&self, visitor: &mut (impl Visit + ?Sized)) {
        self.iter().for_each(|tree| tree.visit(visitor));
    }

    fn accept_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
        self.iter_mut().for_each(|tree| tree.visit_mut(visitor));
    }
}
