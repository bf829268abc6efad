//! Simplification: from rules as written to the few forms that the encoding handles.
//!
//! Each batch of new rules is a [`Layer`], simplified by itself. Atoms that the layer uses but
//! does not define are its inputs, so nothing here has to be undone when more rules arrive.

mod factor;
mod layer;
mod normalize;
mod propagate;
mod rewrite;

pub(crate) use layer::{Layer, Value};

use crate::program::{RuleRef, Rules};

impl Layer {
    /// Finds the values that all answer sets share, and rewrites the rules without them and
    /// without atoms that only copy another.
    pub async fn simplify(&mut self) {
        let is_consistent = propagate::propagate(self).await;
        if is_consistent {
            rewrite::rewrite(self).await;
            factor::factor_heads(self).await;
        } else {
            self.rules = Rules::default();
            self.rules.push(RuleRef::plain(&[], &[]));
        }
    }

    /// Finds the values that hold for good, whatever rules the open inputs get later. Returns false
    /// if there is no answer set.
    pub async fn settle(&mut self) -> bool {
        propagate::settle(self).await
    }
}
