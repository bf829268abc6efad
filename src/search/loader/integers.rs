//! Gives the native search the integer variables and their constraints.

use super::gates::Loader;
use crate::bound::View;
use crate::encode::{Circuit, IntegerEncoding, Primitive};
use crate::native::Link;
use crate::search::request::{Meter, Stopped};

/// The bytes that a variable and a primitive constraint take in the search.
const VARIABLE_BYTES: usize = 350;
const PRIMITIVE_BYTES: usize = 150;

/// How much of the integers the search has.
#[derive(Default)]
pub(super) struct IntegerCursor {
    variables: usize,
    primitives: usize,
}

impl IntegerCursor {
    /// This comes before the definition of any gate for a bound.
    pub fn load_variables(
        &mut self,
        loader: &mut Loader,
        integers: &IntegerEncoding,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        while self.variables < integers.variables() {
            meter.reserve(VARIABLE_BYTES)?;
            let (min, max) = integers.range(View::of(self.variables)).into_inner();
            loader.search.constraints().add_integer(min, max);
            self.variables += 1;
        }
        Ok(())
    }

    pub fn load_primitives(
        &mut self,
        loader: &mut Loader,
        circuit: &Circuit,
        integers: &IntegerEncoding,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        for primitive in &integers.primitives[self.primitives..] {
            meter.reserve(PRIMITIVE_BYTES)?;
            match *primitive {
                Primitive::Bound { condition, bound } => {
                    let condition = loader.using(circuit, condition);
                    loader.search.constraints().add_integer_bound(condition, bound, Link::Implies);
                }
                Primitive::Difference { condition, from, to, weight } => {
                    let condition = loader.using(circuit, condition);
                    loader.search.constraints().add_difference(condition, from, to, weight);
                }
                Primitive::Inequality { condition, ref terms, limit } => {
                    let condition = loader.using(circuit, condition);
                    loader.search.constraints().add_inequality(condition, terms, limit);
                }
                Primitive::Distinct { condition, ref terms } => {
                    let condition = loader.using(circuit, condition);
                    loader.search.constraints().add_distinct(condition, terms);
                }
                Primitive::Product { factors, result } => {
                    loader.search.constraints().add_product(factors, result)
                }
                Primitive::Branch { variable, aim } => {
                    loader.search.constraints().branch_on(variable, aim)
                }
            }
            self.primitives += 1;
        }
        Ok(())
    }
}
