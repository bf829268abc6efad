//! Derives the public types, their visitors and the schema of untyped nodes from the table.

use super::{Function, Literal, Sign, SymbolicAtom, SymbolicTerm, Term};
use crate::symbol::Symbol;

/// What structs and enums have alike.
macro_rules! tree_methods {
    ($name:ident) => {
        impl $name {
            /// One copy for each choice from its pools. A pool in an element of an aggregate or in
            /// a condition multiplies elements instead.
            ///
            /// # Errors
            /// [`Error::TooLarge`], if the tree or the result is.
            pub fn unpool(&self) -> Result<Vec<Self>, Error> {
                super::super::field::unpool(self)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                super::super::field::display(self, f)
            }
        }
    };
}

macro_rules! tree {
    (
        $(
            $(#[$doc:meta])*
            struct $name:ident $(at $location:ident)? => $visit:ident { $($field:ident: $type:ty),* }
        )*
        ;
        $($(#[$enum_doc:meta])* enum $enum:ident => $visit_enum:ident { $($variant:ident),* })*
    ) => {
        /// The sorts of node.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Kind { $($(#[$doc])* $name,)* }

        impl Kind {
            /// All of them, in their order.
            pub const ALL: &[Kind] = &[$(Kind::$name),*];

            /// The name of its type.
            pub fn name(self) -> &'static str {
                match self { $(Kind::$name => stringify!($name),)* }
            }

            /// Its fields. The location is the first, if it has one.
            pub fn fields(self) -> &'static [super::node::Attribute] {
                nodes::FIELDS[self as usize]
            }
        }

        #[cfg(doc)]
        use nodes::{Program, TheoryDefinition};

        pub(super) mod nodes {
            use super::super::field::{Field, Tree, fields_of};
            use super::super::node::{Attribute, Budget, Failure, Node, Sort};
            use super::super::typed::tree_methods;
            use super::super::{
                AggregateFunction, BinaryOperator, CommentType, ComparisonOperator, Location, Sign,
                TheoryAtomType, TheoryOperatorType, TheorySequenceType, UnaryOperator,
            };
            use super::Kind;
            use crate::error::Error;
            use crate::symbol::Symbol;
            use std::fmt;
            use std::hash::{Hash, Hasher};

            pub(super) static FIELDS: &[&[Attribute]] = &[$(&[
                $(Attribute { name: stringify!($location), sort: Sort::Location },)?
                $(Attribute { name: stringify!($field), sort: <$type as Field>::SORT },)*
            ]),*];

            /// Looks at the nodes of a tree, from the outside in. Each method goes on to the
            /// children by default, and one that you write does so by calling `node.walk(self)`.
            #[allow(missing_docs, reason = "there is one method for each type")]
            pub trait Visit {
                $(fn $visit(&mut self, node: &$name) { node.walk(self) })*
                $(fn $visit_enum(&mut self, node: &$enum) { node.walk(self) })*
            }

            /// As [`Visit`], to change a tree in place. `node.walk_mut(self)` goes on.
            #[allow(missing_docs, reason = "there is one method for each type")]
            pub trait VisitMut {
                $(fn $visit(&mut self, node: &mut $name) { node.walk_mut(self) })*
                $(fn $visit_enum(&mut self, node: &mut $enum) { node.walk_mut(self) })*
            }

            $(
                $(#[$doc])*
                #[derive(Clone, Debug)]
                #[allow(missing_docs, reason = "the syntax above names the fields")]
                pub struct $name {
                    $(pub $location: Location,)?
                    $(pub $field: $type,)*
                }

                impl $name {
                    /// A node with these fields and, if it has one, the default location.
                    pub fn new($($field: impl Into<$type>),*) -> Self {
                        $name { $($location: Location::default(),)? $($field: $field.into(),)* }
                    }

                    /// Passes each child to the visitor.
                    pub fn walk(&self, visitor: &mut (impl Visit + ?Sized)) {
                        $(self.$field.accept(visitor);)*
                    }

                    /// Passes each child to the visitor, which may change it.
                    pub fn walk_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
                        $(self.$field.accept_mut(visitor);)*
                    }
                }

                tree_methods!($name);

                impl PartialEq for $name {
                    fn eq(&self, other: &Self) -> bool {
                        $(self.$field == other.$field)&&*
                    }
                }

                impl Eq for $name {}

                impl Hash for $name {
                    fn hash<H: Hasher>(&self, state: &mut H) {
                        $(self.$field.hash(state);)*
                    }
                }

                impl Tree for $name {
                    fn to_node(&self, budget: Budget<'_>) -> Result<Node, Failure> {
                        let budget = budget.enter()?;
                        Ok(Node::from_array(Kind::$name, [
                            $(Field::to_value(&self.$location, budget)?,)?
                            $(Field::to_value(&self.$field, budget)?,)*
                        ]))
                    }

                    fn from_node(node: &Node, budget: Budget<'_>) -> Result<Self, Failure> {
                        let (budget, values) = (budget.enter()?, fields_of(node, Kind::$name)?);
                        let mut values = values.iter();
                        Ok($name {
                            $($location: Field::from_next(&mut values, budget)?,)?
                            $($field: Field::from_next(&mut values, budget)?,)*
                        })
                    }

                    fn visit(&self, visitor: &mut (impl Visit + ?Sized)) {
                        visitor.$visit(self);
                    }

                    fn visit_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
                        visitor.$visit(self);
                    }
                }
            )*

            $(
                $(#[$enum_doc])*
                #[derive(Clone, Debug, PartialEq, Eq, Hash)]
                #[non_exhaustive]
                #[allow(missing_docs, reason = "each variant is named after its type")]
                #[allow(clippy::large_enum_variant, reason = "boxes would hinder patterns")]
                pub enum $enum { $($variant($variant),)* }

                impl $enum {
                    /// Passes what it holds to the visitor.
                    pub fn walk(&self, visitor: &mut (impl Visit + ?Sized)) {
                        match self { $($enum::$variant(node) => node.visit(visitor),)* }
                    }

                    /// Passes what it holds to the visitor, which may change it.
                    pub fn walk_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
                        match self { $($enum::$variant(node) => node.visit_mut(visitor),)* }
                    }
                }

                tree_methods!($enum);

                $(impl From<$variant> for $enum {
                    fn from(node: $variant) -> Self {
                        $enum::$variant(node)
                    }
                })*

                impl Tree for $enum {
                    fn to_node(&self, budget: Budget<'_>) -> Result<Node, Failure> {
                        match self { $($enum::$variant(node) => node.to_node(budget),)* }
                    }

                    fn from_node(node: &Node, budget: Budget<'_>) -> Result<Self, Failure> {
                        match node.kind() {
                            $(Kind::$variant => Tree::from_node(node, budget).map($enum::$variant),)*
                            _ => Err(Failure::unexpected(node, stringify!($enum))),
                        }
                    }

                    fn visit(&self, visitor: &mut (impl Visit + ?Sized)) {
                        visitor.$visit_enum(self);
                    }

                    fn visit_mut(&mut self, visitor: &mut (impl VisitMut + ?Sized)) {
                        visitor.$visit_enum(self);
                    }
                }
            )*
        }
    };
}

pub(super) use {tree, tree_methods};

impl From<Symbol> for Term {
    fn from(symbol: Symbol) -> Term {
        SymbolicTerm::new(symbol).into()
    }
}

impl Literal {
    /// `name(arguments)` under a sign.
    pub fn predicate(sign: Sign, name: &str, arguments: impl IntoIterator<Item = Term>) -> Literal {
        let function = Function::new(name, Vec::from_iter(arguments), false);
        Literal::new(sign, SymbolicAtom::new(function))
    }
}
