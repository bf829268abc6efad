//! From a value to its term.

use super::misfit::{Misfit, deeper};
use super::name::constant;
use super::symbol::{RESERVED_NAME, take};
use crate::symbol::Symbol;
use serde::ser::{self, Serialize, Serializer};
use std::fmt::Display;

#[derive(Clone, Copy, Default)]
pub(super) struct Writer {
    depth: usize,
}

/// A function or a tuple whose arguments are being written.
pub(super) struct Function {
    name: Symbol,
    arguments: Vec<Symbol>,
    /// The writer for the arguments.
    inner: Writer,
}

fn number(value: impl TryInto<i32> + Display + Copy) -> Result<Symbol, Misfit> {
    let too_wide = |_| Misfit::Invalid(format!("{value} is beyond the 32 bits of a number"));
    value.try_into().map(Symbol::number).map_err(too_wide)
}

impl Writer {
    fn function(self, name: Symbol) -> Result<Function, Misfit> {
        Ok(Function { name, arguments: Vec::new(), inner: Writer { depth: deeper(self.depth)? } })
    }

    fn unary<T: Serialize + ?Sized>(self, name: &str, argument: &T) -> Result<Symbol, Misfit> {
        let mut function = self.function(constant(name)?)?;
        function.push(argument)?;
        function.finish()
    }
}

impl Function {
    fn push<T: Serialize + ?Sized>(&mut self, argument: &T) -> Result<(), Misfit> {
        self.arguments.push(argument.serialize(self.inner)?);
        Ok(())
    }

    fn finish(self) -> Result<Symbol, Misfit> {
        Ok(self.name.apply(&self.arguments))
    }
}

macro_rules! serialize_integers {
    ($($method:ident: $integer:ty),*) => {$(
        fn $method(self, value: $integer) -> Result<Symbol, Misfit> {
            number(value)
        }
    )*};
}

impl Serializer for Writer {
    type Ok = Symbol;
    type Error = Misfit;
    type SerializeSeq = Function;
    type SerializeTuple = Function;
    type SerializeTupleStruct = Function;
    type SerializeTupleVariant = Function;
    type SerializeMap = Function;
    type SerializeStruct = Function;
    type SerializeStructVariant = Function;

    serialize_integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32);
    serialize_integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32);
    serialize_integers!(serialize_i64: i64, serialize_i128: i128);
    serialize_integers!(serialize_u64: u64, serialize_u128: u128);

    fn serialize_bool(self, value: bool) -> Result<Symbol, Misfit> {
        Ok(Symbol::constant(if value { "true" } else { "false" }))
    }

    fn serialize_f32(self, value: f32) -> Result<Symbol, Misfit> {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Result<Symbol, Misfit> {
        Err(Misfit::Invalid(format!("{value:?} is a float: scale it to an integer")))
    }

    fn serialize_char(self, value: char) -> Result<Symbol, Misfit> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<Symbol, Misfit> {
        Ok(Symbol::string(value))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Symbol, Misfit> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Symbol, Misfit> {
        constant("none")
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Symbol, Misfit> {
        self.unary("some", value)
    }

    fn serialize_unit(self) -> Result<Symbol, Misfit> {
        Ok(Symbol::EMPTY)
    }

    fn serialize_unit_struct(self, name: &str) -> Result<Symbol, Misfit> {
        constant(name)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Symbol, Misfit> {
        constant(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &str,
        value: &T,
    ) -> Result<Symbol, Misfit> {
        if name == RESERVED_NAME
            && let Some(symbol) = take()
        {
            return Ok(symbol);
        }
        self.unary(name, value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Result<Symbol, Misfit> {
        self.unary(variant, value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Function, Misfit> {
        self.function(Symbol::EMPTY)
    }

    fn serialize_tuple(self, _: usize) -> Result<Function, Misfit> {
        self.function(Symbol::EMPTY)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Function, Misfit> {
        self.function(Symbol::EMPTY)
    }

    fn serialize_tuple_struct(self, name: &str, _: usize) -> Result<Function, Misfit> {
        self.function(constant(name)?)
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Function, Misfit> {
        self.function(constant(name)?)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Function, Misfit> {
        self.function(constant(variant)?)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Function, Misfit> {
        self.function(constant(variant)?)
    }
}

macro_rules! serialize_by_position {
    ($($trait:ident::$method:ident),*) => {$(
        impl ser::$trait for Function {
            type Ok = Symbol;
            type Error = Misfit;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Misfit> {
                self.push(value)
            }

            fn end(self) -> Result<Symbol, Misfit> {
                self.finish()
            }
        }
    )*};
}

serialize_by_position!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

macro_rules! serialize_without_field_names {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Function {
            type Ok = Symbol;
            type Error = Misfit;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                _: &str,
                value: &T,
            ) -> Result<(), Misfit> {
                self.push(value)
            }

            fn skip_field(&mut self, field: &str) -> Result<(), Misfit> {
                Err(Misfit::Invalid(format!("leaving out `{field}` would change the arity")))
            }

            fn end(self) -> Result<Symbol, Misfit> {
                self.finish()
            }
        }
    )*};
}

serialize_without_field_names!(SerializeStruct, SerializeStructVariant);

/// A map is a tuple of pairs.
impl ser::SerializeMap for Function {
    type Ok = Symbol;
    type Error = Misfit;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Misfit> {
        self.push(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Misfit> {
        let value = value.serialize(self.inner)?;
        let key = self.arguments.pop().ok_or_else(|| Misfit::Invalid("a key is missing".into()))?;
        self.arguments.push(Symbol::EMPTY.apply(&[key, value]));
        Ok(())
    }

    fn end(self) -> Result<Symbol, Misfit> {
        self.finish()
    }
}
