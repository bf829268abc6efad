//! The predicate that a misspelt one may have been meant to be.

use super::tables::Tables;
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;

/// A hint that names the declared predicate that is most like this one, if one is close.
pub(super) fn nearest(wanted: Signature, tables: &Tables) -> Option<String> {
    const LONGEST: usize = 100;
    let name = wanted.name.to_string().to_lowercase();
    let distance = |other: Symbol| {
        let other = other.to_string().to_lowercase();
        (name.len().max(other.len()) <= LONGEST).then(|| strsim::osa_distance(&name, &other))
    };
    let declared = tables.signatures().filter(|&(predicate, _)| tables[predicate].declared);
    let rated = declared.filter_map(|(_, other)| {
        Some((distance(other.name)?, other.arity.abs_diff(wanted.arity), other))
    });
    let close = rated.filter(|rating| rating.0 <= (name.len() + 1) / 3);
    close
        .min_by_key(|rating| (rating.0, rating.1))
        .map(|best| format!("did you mean `{}`?", best.2))
}
