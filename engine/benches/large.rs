//! The reference on mainnet-size states, as ratios within one run.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use sszdiff_corpus_generator::{input_rng, state, variant};
use sszdiff_reference::{Base, Merkleizer, Value, Variant, View};
use sszdiff_rust_adapters::Library;
use sszdiff_schema::{Catalogue, Kind, Preset, Type};

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: `pointer` came from `System`, and the caller's contract is `System`'s.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most bytes that `work` holds at once.
fn peak_of(work: impl FnOnce()) -> f64 {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    work();
    (PEAK.load(Relaxed) - before) as f64
}

/// The least of five times, in seconds.
fn fastest<T>(mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let started = Instant::now();
        black_box(work());
        started.elapsed().as_secs_f64()
    };
    (0..5).map(time).fold(f64::MAX, f64::min)
}

/// Seconds to validate and hash a state, and the peak bytes to do that and decode it, its encoding included.
fn cost(ty: &Type, bytes: &[u8]) -> (f64, f64) {
    let root = || View::new(ty, bytes).unwrap().root();
    (
        fastest(root),
        bytes.len() as f64 + peak_of(|| _ = black_box((Value::decode(ty, bytes).unwrap(), root()))),
    )
}

fn main() {
    let ty = Catalogue::new(Preset::mainnet()).resolve("fulu.BeaconState").unwrap().ty;
    let small = state(&ty, 100_000, 1);
    let large = state(&ty, 1_000_000, 1);
    let ((small_time, small_peak), (time, peak)) = (cost(&ty, &small), cost(&ty, &large));
    println!(
        "from 100,000 to 1,000,000 validators: {:.1} times the time, {:.1} times the memory",
        time / small_time,
        peak / small_peak
    );
    println!(
        "peak memory: {:.2} times the encoding's {} bytes",
        peak / large.len() as f64,
        large.len()
    );

    let view = View::new(&ty, &large).unwrap();
    let mut library = Library::EthereumSsz.subject(ty.structure()).unwrap();
    library.decode(&large, true).unwrap();
    assert_eq!(library.root().unwrap(), view.root());
    let theirs = fastest(|| library.root());
    let ours = fastest(|| view.root());
    let threaded = fastest(|| Merkleizer::default().parallel().root(view));
    println!(
        "root on one thread: tree_hash {theirs:.3} s, the reference {ours:.3} s, {:.2} times as fast; with threads {threaded:.3} s",
        theirs / ours
    );

    let Kind::Container(container) = ty.kind() else { unreachable!() };
    let balances = container.fields.iter().position(|field| field.name == "balances").unwrap();
    let mut base = Base::new(ty.clone(), large).unwrap();
    let mut changed = Variant::default();
    let unchanged = base.with(&changed, |_, root| root);
    assert!(base.change(&mut changed, &[balances, 654_321], &[1; 8]));
    assert!(base.with(&changed, |view, root| root == view.root() && root != unchanged));
    println!(
        "after one changed balance: {:.3}% of a full root",
        100.0 * fastest(|| base.with(&changed, |_, root| root)) / ours
    );

    let bytes = state(&ty, 250_000, 1);
    let holding = |count: u64| {
        peak_of(|| {
            let mut base = Base::new(ty.clone(), bytes.clone()).unwrap();
            let variants: Vec<_> =
                (0..count).map(|index| variant(&base, &mut input_rng(1, index))).collect();
            for variant in variants.iter() {
                black_box(base.with(variant, |_, root| root));
            }
        })
    };
    println!(
        "96 variants of 250,000 validators: {:.3} times the memory of one",
        holding(96) / holding(1)
    );
}
