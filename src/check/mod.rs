//! Is a candidate minimal in a component? If not, a smaller model of the reduct is the witness.
//!
//! A linear pass settles every component without head cycles, and many candidates elsewhere. What
//! it leaves goes to MinCheck while the backdoor is small, and to a SAT solver beyond that.

mod bare;
mod candidate;
mod checker;
mod lanes;
mod mincheck;
mod minimality;
mod reduct;
mod reference;
mod satcheck;
mod shrink;
mod stability;
#[cfg(test)]
mod tests;
mod unfounded;

pub use bare::BareMinCheck;
pub(crate) use checker::Checker;
pub(crate) use minimality::Minimality;
pub use stability::Stability;
