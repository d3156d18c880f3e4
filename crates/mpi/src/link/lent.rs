//! A buffer for a transfer that may be given up. MPI cannot call one off, so its buffer must then stay for good.

#![allow(unsafe_code, reason = "the buffer outlives the transfer in a way that lifetimes cannot say")]

use mpi::request::{Request, StaticScope};

/// Begins a transfer on the bytes, and gives them back once it has ended. `pause` is called while it has not, and an
/// error from that gives the transfer up.
pub(super) fn transfer<D: ?Sized + 'static, E>(
    bytes: Vec<u8>,
    begin: impl FnOnce(&'static mut [u8]) -> Request<'static, D, StaticScope>,
    mut pause: impl FnMut() -> Result<(), E>,
) -> Result<Vec<u8>, E> {
    let bytes = Box::into_raw(bytes.into_boxed_slice());
    // SAFETY: the box is freed only below, once the request has ended. No caller's `begin` keeps the reference.
    let mut request = begin(unsafe { &mut *bytes });
    while let Err(pending) = request.test() {
        request = pending;
        if let Err(error) = pause() {
            std::mem::forget(request);
            return Err(error);
        }
    }
    // SAFETY: it came from a box, and MPI is done with it.
    Ok(unsafe { Box::from_raw(bytes) }.into_vec())
}
