//! Makes a core smaller by leaving out one gate at a time.

use crate::encode::Lit;

/// The positions of the gates without which `refute` does not succeed.
///
/// That gets gates to assume, of which the first so many are known to be needed. If it refutes
/// them, it returns the others that its refutation uses, as positions after those.
pub(super) fn shrink_core<E>(
    core: &[Lit],
    mut refute: impl FnMut(&[Lit], usize) -> Result<Option<Vec<usize>>, E>,
) -> Result<Vec<usize>, E> {
    let (mut open, mut needed) = (Vec::from_iter(0..core.len()), Vec::new());
    while let Some(left_out) = open.pop() {
        let rest: Vec<Lit> = needed.iter().chain(&open).map(|&at| core[at]).collect();
        match refute(&rest, needed.len())? {
            Some(mut used) => {
                used.sort_unstable();
                open = used.iter().filter_map(|&at| open.get(at)).copied().collect();
            }
            None => needed.push(left_out),
        }
    }
    needed.reverse();
    Ok(needed)
}
