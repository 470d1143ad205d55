use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

/// Smaller requests are not noted, which keeps the cost to a comparison.
const NOTED_FROM: usize = 1 << 20;

static IS_WEIGHING: AtomicBool = AtomicBool::new(false);
static RETAINED: AtomicI64 = AtomicI64::new(0);

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

/// The system's allocator, noting each thread's largest request. The system grants gigabytes that
/// are never touched, so without this as the `#[global_allocator]` an allocation sized from a
/// hostile offset goes unseen.
pub struct WatchedAllocator;

#[inline]
fn note(size: usize, freed: usize) {
    if IS_WEIGHING.load(Relaxed) {
        RETAINED.fetch_add(size as i64 - freed as i64, Relaxed);
    }
    if size >= NOTED_FROM {
        LARGEST.set(LARGEST.get().max(size));
    }
}

/// This thread's largest request since [`forget_largest`].
#[inline]
pub(super) fn largest() -> usize {
    LARGEST.get()
}

#[inline]
pub(super) fn forget_largest() {
    LARGEST.set(0);
}

/// The result of `work`, and the bytes that all threads allocated during it and did not free.
/// `None` if none were seen, as under another allocator.
pub(super) fn retained_by<T>(work: impl FnOnce() -> T) -> (T, Option<u64>) {
    RETAINED.store(0, Relaxed);
    IS_WEIGHING.store(true, Relaxed);
    let result = work();
    IS_WEIGHING.store(false, Relaxed);
    (result, u64::try_from(RETAINED.load(Relaxed)).ok().filter(|bytes| *bytes > 0))
}

// SAFETY: every call goes to `System` unchanged, and `note` neither allocates nor unwinds: its
// thread-local is constant-initialised and has no destructor.
unsafe impl GlobalAlloc for WatchedAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size(), 0);
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(layout.size(), 0);
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size, layout.size());
        // SAFETY: `pointer` came from `System`, and the caller's contract is `System`'s.
        unsafe { System.realloc(pointer, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(0, layout.size());
        // SAFETY: `pointer` came from `System`, and the caller's contract is `System`'s.
        unsafe { System.dealloc(pointer, layout) }
    }
}
