//! From a term to its value.

use super::misfit::{Misfit, deeper};
use super::name::{has_name, spelling};
use super::symbol::{RESERVED_NAME, hand_over};
use crate::symbol::Symbol;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Expected, Visitor};

#[derive(Clone, Copy)]
pub(super) struct Reader {
    symbol: Symbol,
    depth: usize,
    /// Whether another name or arity is [`Misfit::OtherPredicate`], which needs no explanation.
    selects: bool,
}

/// The arguments of a function or a tuple that have yet to be read.
struct Arguments {
    parent: Symbol,
    position: usize,
    depth: usize,
}

/// The name that a term has as a variant of an enum.
struct Variant {
    reader: Reader,
    name: &'static str,
}

impl Reader {
    pub fn new(symbol: Symbol) -> Reader {
        Reader { symbol, depth: 0, selects: false }
    }

    pub fn selecting(symbol: Symbol) -> Reader {
        Reader { selects: true, ..Reader::new(symbol) }
    }

    fn expected(self, what: &dyn Expected) -> Misfit {
        Misfit::Invalid(format!("expected {what}, but found `{}`", self.symbol.abridged()))
    }

    fn expected_predicate(self, signatures: impl FnOnce() -> String) -> Misfit {
        if self.selects { Misfit::OtherPredicate } else { self.expected(&signatures().as_str()) }
    }

    fn is_function(self, name: &str, arity: usize) -> bool {
        self.symbol.arguments().len() == arity && has_name(self.symbol, name)
    }

    fn is_tuple(self) -> bool {
        self.symbol.split().is_some_and(|(name, _)| name == Symbol::EMPTY)
    }

    fn boolean(self) -> Option<bool> {
        let value = self.is_function("true", 0);
        (value || self.is_function("false", 0)).then_some(value)
    }

    fn require_function(self, name: &str, arity: usize) -> Result<(), Misfit> {
        if self.is_function(name, arity) {
            return Ok(());
        }
        Err(self.expected_predicate(|| format!("`{}/{arity}`", spelling(name))))
    }

    fn arguments(self) -> Result<Arguments, Misfit> {
        Ok(Arguments { parent: self.symbol, position: 0, depth: deeper(self.depth)? })
    }

    /// The argument of a function that has to have just one.
    fn only_argument(self, name: &str) -> Result<Reader, Misfit> {
        self.require_function(name, 1)?;
        Ok(self.arguments()?.next().expect("the arity is 1"))
    }

    fn visit_arguments<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let mut arguments = self.arguments()?;
        let value = visitor.visit_seq(&mut arguments)?;
        match arguments.next() {
            None => Ok(value),
            Some(extra) => Err(extra.expected(&"no further argument")),
        }
    }

    fn visit_number<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.symbol.as_number() {
            Some(number) => visitor.visit_i32(number),
            None => Err(self.expected(&"a number")),
        }
    }
}

/// Has methods do what another does.
macro_rules! deserialize_as {
    ($other:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
            self.$other(visitor)
        }
    )*};
}

impl Deserializer<'static> for Reader {
    type Error = Misfit;

    deserialize_as!(visit_number: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);
    deserialize_as!(visit_number: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    deserialize_as!(visit_number: deserialize_i128 deserialize_u128);
    deserialize_as!(visit_number: deserialize_f32 deserialize_f64);
    deserialize_as!(deserialize_str: deserialize_char deserialize_string deserialize_identifier);
    deserialize_as!(deserialize_seq: deserialize_bytes deserialize_byte_buf);

    /// A function cannot be read without its type, which alone knows the name's usual spelling.
    fn deserialize_any<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        if let Some(number) = self.symbol.as_number() {
            visitor.visit_i32(number)
        } else if let Some(text) = self.symbol.as_string() {
            visitor.visit_borrowed_str(text)
        } else if let Some(value) = self.boolean() {
            visitor.visit_bool(value)
        } else if self.is_tuple() {
            self.visit_arguments(visitor)
        } else {
            Err(self.expected(&"a number, a string, a boolean or a tuple"))
        }
    }

    fn deserialize_ignored_any<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_unit()
    }

    fn deserialize_bool<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_bool(self.boolean().ok_or_else(|| self.expected(&"`true` or `false`"))?)
    }

    fn deserialize_str<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let text = self.symbol.as_string().ok_or_else(|| self.expected(&"a string in quotes"))?;
        visitor.visit_borrowed_str(text)
    }

    fn deserialize_option<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        if self.is_function("none", 0) {
            visitor.visit_none()
        } else if self.is_function("some", 1) {
            visitor.visit_some(self.only_argument("some")?)
        } else {
            Err(self.expected_predicate(|| "`none` or `some/1`".into()))
        }
    }

    fn deserialize_unit<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        if self.symbol == Symbol::EMPTY {
            visitor.visit_unit()
        } else {
            Err(self.expected(&"`()`"))
        }
    }

    fn deserialize_seq<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        if self.is_tuple() { self.visit_arguments(visitor) } else { Err(self.expected(&"a tuple")) }
    }

    fn deserialize_tuple<V: Visitor<'static>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        if !self.is_tuple() || self.symbol.arguments().len() != length {
            return Err(self.expected_predicate(|| format!("a tuple of {length}")));
        }
        self.visit_arguments(visitor)
    }

    fn deserialize_map<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let is_pair = |entry: Symbol| Reader::new(entry).is_function("", 2);
        if !self.is_tuple() || !self.symbol.arguments().all(is_pair) {
            return Err(self.expected(&"a tuple of pairs"));
        }
        visitor.visit_map(self.arguments()?)
    }

    fn deserialize_unit_struct<V: Visitor<'static>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.require_function(name, 0)?;
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'static>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        if name == RESERVED_NAME {
            return hand_over(self.symbol, || visitor.visit_unit());
        }
        visitor.visit_newtype_struct(self.only_argument(name)?)
    }

    fn deserialize_tuple_struct<V: Visitor<'static>>(
        self,
        name: &str,
        arity: usize,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.require_function(name, arity)?;
        self.visit_arguments(visitor)
    }

    fn deserialize_struct<V: Visitor<'static>>(
        self,
        name: &'static str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.deserialize_tuple_struct(name, fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'static>>(
        self,
        _: &str,
        variants: &[&'static str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        match variants.iter().find(|name| has_name(self.symbol, name)) {
            Some(name) => visitor.visit_enum(Variant { reader: self, name }),
            None => Err(self.expected_predicate(|| {
                let names: Vec<String> = variants.iter().map(|name| spelling(name)).collect();
                format!("one of the names `{}`", names.join("`, `"))
            })),
        }
    }
}

impl Arguments {
    fn reader(&self, symbol: Symbol) -> Reader {
        Reader { symbol, depth: self.depth, selects: false }
    }

    fn next(&mut self) -> Option<Reader> {
        let argument = self.parent.argument(self.position)?;
        self.position += 1;
        Some(self.reader(argument))
    }

    /// The key or the value of the next pair of a map.
    fn side(&self, side: usize) -> Option<Reader> {
        Some(self.reader(self.parent.argument(self.position)?.argument(side)?))
    }
}

impl de::SeqAccess<'static> for Arguments {
    type Error = Misfit;

    fn next_element_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Misfit> {
        self.next().map(|argument| seed.deserialize(argument)).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parent.arguments().len() - self.position)
    }
}

impl de::MapAccess<'static> for Arguments {
    type Error = Misfit;

    fn next_key_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Misfit> {
        self.side(0).map(|key| seed.deserialize(key)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, Misfit> {
        let value =
            self.side(1).ok_or_else(|| Misfit::Invalid("a map has no more pairs".into()))?;
        self.position += 1;
        seed.deserialize(value)
    }
}

impl de::EnumAccess<'static> for Variant {
    type Error = Misfit;
    type Variant = Variant;

    fn variant_seed<S: DeserializeSeed<'static>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self), Misfit> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Misfit>::new(self.name))?, self))
    }
}

impl de::VariantAccess<'static> for Variant {
    type Error = Misfit;

    fn unit_variant(self) -> Result<(), Misfit> {
        self.reader.require_function(self.name, 0)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'static>>(
        self,
        seed: S,
    ) -> Result<S::Value, Misfit> {
        seed.deserialize(self.reader.only_argument(self.name)?)
    }

    fn tuple_variant<V: Visitor<'static>>(
        self,
        arity: usize,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.reader.deserialize_tuple_struct(self.name, arity, visitor)
    }

    fn struct_variant<V: Visitor<'static>>(
        self,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.tuple_variant(fields.len(), visitor)
    }
}
