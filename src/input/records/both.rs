//! Work on both files that can fail.

use crate::{Error, Side, Sides};

/// Works on both files at once. If both fail, the error is file a's.
pub(crate) fn in_parallel<T: Send, U: Send>(
    inputs: Sides<T>,
    work: impl Fn(Side, T) -> Result<U, Error> + Sync,
) -> Result<Sides<U>, Error> {
    let (a, b) = rayon::join(|| work(Side::A, inputs.a), || work(Side::B, inputs.b));
    Ok(Sides { a: a?, b: b? })
}

pub(super) fn try_both<T, E>(mut work: impl FnMut(Side) -> Result<T, E>) -> Result<Sides<T>, E> {
    Ok(Sides { a: work(Side::A)?, b: work(Side::B)? })
}
