//! fastssz or a client in this process, through the Go adapter's C archive. A process can hold only one Go
//! runtime, and so only one Go codec.

use std::ffi::c_char;
use std::sync::Arc;

use sszdiff_codecs::{ChildCodec, Codec, LinkedClient};

unsafe extern "C" {
    fn sszdiff_exchange(
        tag: *const c_char,
        body: *const u8,
        length: usize,
        reply: *mut u8,
        capacity: usize,
    ) -> i64;
}

fn exchange(tag: &[u8; 4], body: &[u8], reply: &mut [u8]) -> i64 {
    // SAFETY: each pointer is valid for the length given with it. The export reads `tag` and `body`,
    // writes at most `capacity` bytes, keeps no pointer, and lets no panic out.
    unsafe {
        sszdiff_exchange(
            tag.as_ptr().cast(),
            body.as_ptr(),
            body.len(),
            reply.as_mut_ptr(),
            reply.len(),
        )
    }
}

/// A signal that arrives on one of Go's small stacks must be handled on another. libFuzzer keeps
/// the flags that it finds when it installs its handlers.
fn handle_signals_on_their_own_stack() {
    use libc::{
        SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGINT, SIGSEGV, SIGTERM, SIGUSR1, SIGUSR2,
        SIGXFSZ,
    };
    for signal in [
        SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGINT, SIGSEGV, SIGTERM, SIGUSR1, SIGUSR2,
        SIGXFSZ,
    ] {
        // SAFETY: all zeros is a valid `sigaction`, and the handler that is put back is the one read.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            if libc::sigaction(signal, std::ptr::null(), &mut action) == 0 {
                action.sa_flags |= libc::SA_ONSTACK;
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
        }
    }
}

/// Go starts on a thread of its own. The greeting waits for it, so that its coverage counters are
/// registered before libFuzzer looks for them.
pub fn codec() -> Arc<dyn Codec> {
    let codec = match option_env!("SSZDIFF_LINKED_MANIFEST") {
        Some(manifest) => LinkedClient::read(manifest.as_ref()).and_then(|it| it.open(exchange)),
        None => ChildCodec::from_archive(exchange),
    };
    let codec = codec.unwrap_or_else(|error| crate::exit_with(&error));
    handle_signals_on_their_own_stack();
    Arc::new(codec)
}
