//! Keeping what a library prints out of the protocol.

use std::ffi::c_int;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd};

// A child is built without the `libc` crate.
unsafe extern "C" {
    fn dup2(from: c_int, to: c_int) -> c_int;
}

/// The only way to standard output from now on. All else that is written there goes to standard error.
pub fn take_standard_output() -> io::Result<File> {
    let output = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: the call takes no pointer, and both descriptors are open before it and after it.
    match unsafe { dup2(io::stderr().as_raw_fd(), io::stdout().as_raw_fd()) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(output.into()),
    }
}
