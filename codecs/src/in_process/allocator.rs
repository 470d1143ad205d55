use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Smaller requests are not noted, which keeps the cost to one comparison.
const NOTED_FROM: usize = 1 << 20;

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

/// The system's allocator, noting each thread's largest request. The system grants gigabytes that
/// are never touched, so without this as the `#[global_allocator]` an allocation sized from a
/// hostile offset goes unseen.
pub struct WatchedAllocator;

#[inline]
fn note(size: usize) {
    if size >= NOTED_FROM {
        LARGEST.set(LARGEST.get().max(size));
    }
}

/// This thread's largest request since the last call.
#[inline]
pub(super) fn take_largest() -> usize {
    LARGEST.replace(0)
}

// SAFETY: every call goes to `System` unchanged, and `note` neither allocates nor unwinds: its
// thread-local is constant-initialised and has no destructor.
unsafe impl GlobalAlloc for WatchedAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size());
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(layout.size());
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size);
        // SAFETY: `pointer` came from `System`, and the caller's contract is `System`'s.
        unsafe { System.realloc(pointer, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: `pointer` came from `System`, and the caller's contract is `System`'s.
        unsafe { System.dealloc(pointer, layout) }
    }
}
