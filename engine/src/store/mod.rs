//! The corpus store: inputs that showed new behaviour, and starting points for mutation.
//!
//! It has no index. Its own entries are `kept/<type>/<digest>.ssz_snappy`, and every other file in
//! its folder is the user's: read as a starting point, and never changed.

mod kept;
mod snapshot;
mod starting_points;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use kept::Kept;
pub use snapshot::{restore_starting_points, save_starting_points};
use sszdiff_corpus_generator::StartingPoint;
use sszdiff_reference::{View, Violation};
use sszdiff_reporter::{Meter, ReportError};
use sszdiff_schema::{Constructor, NamedType, Rule, Structure};

use crate::Error;

/// Larger inputs would fill the corpus store, and the memory of every run that starts from it.
pub(crate) const MAX_STORED_BYTES: usize = 1 << 20;

/// Inputs wait in memory for the next checkpoint, up to this many bytes.
const MAX_PENDING_BYTES: usize = 16 << 20;

/// How much a corpus store keeps of its own. Past either bound, the oldest entries go.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The number of files.
    pub entries: usize,
    /// Their size together.
    pub bytes: u64,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { entries: 10_000, bytes: 256 << 20 }
    }
}

/// What tells inputs apart: the type, and either the broken rule and its constructor, the order
/// of magnitude of a valid input's size, or the issue that it shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Behaviour(Structure, u64);

impl Behaviour {
    /// The first classes are the orders of magnitude of a valid input's size.
    const SIZE_CLASSES: usize = usize::BITS as usize;
    /// Behaviours of one type that are no issue number fewer than this.
    pub const CLASSES: usize = Self::SIZE_CLASSES + Rule::ALL.len() * Constructor::ALL.len();

    #[inline]
    pub fn class(violation: Option<&Violation>, length: usize) -> usize {
        match violation {
            None => (length + 1).ilog2() as usize,
            Some(Violation { rule, constructor, .. }) => {
                Self::SIZE_CLASSES + *rule as usize * Constructor::ALL.len() + *constructor as usize
            }
        }
    }

    pub fn of_class(ty: &NamedType, class: usize) -> Self {
        Self(ty.ty.structure(), class as u64)
    }

    pub fn of_issue(id: &str) -> Self {
        Self(Structure(0), u64::from_str_radix(id, 16).unwrap_or_default())
    }
}

#[derive(Default)]
struct Pending {
    seen: HashSet<Behaviour>,
    inputs: Vec<(NamedType, Vec<u8>)>,
    bytes: usize,
}

/// Workers may share one, and processes may each open the same folder.
pub struct CorpusStore {
    dir: PathBuf,
    is_temporary: bool,
    bounds: Bounds,
    pending: Mutex<Pending>,
    kept: Mutex<Kept>,
    meter: Meter,
}

impl CorpusStore {
    /// Scans `dir`, which need not exist yet.
    pub fn open(dir: &Path, bounds: Bounds) -> Result<Self, Error> {
        std::fs::create_dir_all(dir).map_err(ReportError::writing(dir))?;
        let kept = Kept::new(dir);
        Ok(Self {
            dir: dir.into(),
            is_temporary: false,
            bounds,
            pending: Mutex::default(),
            kept: Mutex::new(kept),
            meter: Meter::scan(dir),
        })
    }

    /// A store in a new folder, which is removed with it.
    pub fn temporary(bounds: Bounds) -> Result<Self, Error> {
        let dir = sszdiff_reporter::partial_name(&std::env::temp_dir().join("corpus"));
        std::fs::create_dir(&dir).map_err(ReportError::writing(&dir))?;
        let mut store = Self::open(&dir, bounds)?;
        store.is_temporary = true;
        Ok(store)
    }

    /// The store's folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// The bytes of all files in the folder, the user's included.
    pub fn bytes(&self) -> u64 {
        self.meter.bytes()
    }

    /// Reads the folder for inputs of `types`. `warn` gets each file that is damaged.
    pub fn scan(&self, types: &[NamedType], warn: &mut dyn FnMut(String)) -> Vec<StartingPoint> {
        let points = starting_points::scan(&self.dir, types, warn);
        let behaviours = points.iter().map(|StartingPoint { type_index, bytes }| {
            let named = &types[*type_index];
            Behaviour::of_class(
                named,
                Behaviour::class(View::new(&named.ty, bytes).err().as_ref(), bytes.len()),
            )
        });
        self.pending.lock().expect("no holder panics").seen.extend(behaviours);
        points
    }

    /// Takes the input if its behaviour is new. False if there was no room, so that it is offered again.
    pub(crate) fn offer(&self, behaviour: Behaviour, ty: &NamedType, bytes: &[u8]) -> bool {
        let mut pending = self.pending.lock().expect("no holder panics");
        let has_room = pending.bytes + bytes.len() <= MAX_PENDING_BYTES;
        if has_room && pending.seen.insert(behaviour) {
            pending.bytes += bytes.len();
            pending.inputs.push((ty.clone(), bytes.into()));
        }
        has_room
    }

    /// Writes what was taken, and evicts the store's oldest entries to stay within its bounds.
    pub(crate) fn flush(&self) -> Result<(), Error> {
        let mut pending = self.pending.lock().expect("no holder panics");
        let inputs = std::mem::take(&mut pending.inputs);
        pending.bytes = 0;
        drop(pending);
        let entries =
            inputs.iter().map(|(ty, bytes)| (kept::entry_name(ty, bytes), kept::compress(bytes)));
        self.kept.lock().expect("no holder panics").add(entries, self.bounds, &self.meter)
    }

    /// Copies the entries that the store in `other` kept.
    pub fn merge(&self, other: &Path) -> Result<(), Error> {
        let read =
            |(name, _): (PathBuf, _)| Some((name.clone(), std::fs::read(other.join(name)).ok()?));
        self.kept.lock().expect("no holder panics").add(
            kept::list(other).into_iter().filter_map(read),
            self.bounds,
            &self.meter,
        )
    }

    /// Whether `dir` holds entries that a store kept.
    pub fn is_store(dir: &Path) -> bool {
        dir.join(kept::FOLDER).is_dir()
    }
}

impl Drop for CorpusStore {
    fn drop(&mut self) {
        if self.is_temporary {
            let _ = std::fs::remove_dir_all(&self.dir);
        }
    }
}
