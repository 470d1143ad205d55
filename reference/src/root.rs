//! Hash tree roots.
//!
//! Hashes that do not depend on each other are computed together, since vector instructions are
//! several times faster on a batch: many fixed-size values are hashed as rows of one table, a
//! level at a time. Long sequences are split into blocks, which bounds the memory in use.

use sszdiff_schema::{Kind, Type};

use crate::View;
use crate::hash::{Chunk, HashFunction, ZERO};
use crate::memory::{MIN_REMEMBERED_LEAVES, Memory};
use crate::tree::{self, CHUNK_SIZE, depth_for, is_packed};

/// Leaves hashed at once: enough to fill the vector lanes, few enough to stay in cache.
const BLOCK: usize = 512;
/// A value with more leaves than this fills the lanes alone.
const MAX_ROW_WIDTH: usize = 32;
/// Below this many leaves, another thread costs more than it saves.
const PARALLEL_LEAVES: usize = 1 << 15;

/// Computes roots, and keeps its buffers between them.
#[derive(Default)]
pub struct Merkleizer {
    pub(crate) hash: HashFunction,
    parallel: bool,
    pub(crate) memory: Option<Box<Memory>>,
    spare: Vec<Vec<Chunk>>,
}

/// `count` fixed-size values that lie `stride` bytes apart, from the start of `bytes` on.
#[derive(Clone, Copy)]
struct Rows<'a> {
    bytes: &'a [u8],
    stride: usize,
    count: usize,
}

impl Merkleizer {
    /// With empty buffers.
    pub fn new(hash: HashFunction) -> Self {
        Self { hash, ..Self::default() }
    }

    /// Lets long sequences use rayon's threads.
    pub fn parallel(self) -> Self {
        Self { parallel: true, ..self }
    }

    /// The value's hash tree root.
    pub fn root(&mut self, view: View) -> Chunk {
        let contents = match tree::depth(view.ty) {
            Some(depth) => self.subtree(view, 0, depth),
            None => self.progressive(view, 0, 0),
        };
        view.mix_in().map_or(contents, |word| self.hash.pair(&contents, &word))
    }

    /// Appends the root of each view. Values of one fixed-size type that follow each other in
    /// `views` are hashed together.
    pub fn roots<'a>(&mut self, views: impl Iterator<Item = View<'a>>, roots: &mut Vec<Chunk>) {
        let mut views = views.peekable();
        let mut table = self.zeros(0);
        while let Some(first) = views.next() {
            let ty = first.ty;
            let same_type = |view: &View| view.ty.address() == ty.address();
            let Some(size) = ty.fixed_size().filter(|size| {
                *size <= MAX_ROW_WIDTH * CHUNK_SIZE && views.peek().is_some_and(same_type)
            }) else {
                roots.push(self.root(first));
                continue;
            };
            let mut count = 0;
            for view in std::iter::once(first)
                .chain(std::iter::from_fn(|| views.next_if(same_type)))
                .take(BLOCK)
            {
                table.resize(table.len().max(((count + 1) * size).div_ceil(CHUNK_SIZE)), ZERO);
                table.as_flattened_mut()[count * size..][..size].copy_from_slice(view.bytes);
                count += 1;
            }
            let start = roots.len();
            roots.resize(start + count, ZERO);
            self.row_roots(
                ty,
                Rows { bytes: table.as_flattened(), stride: size, count },
                &mut roots[start..],
                1,
            );
        }
        self.spare.push(table);
    }

    /// The progressive tree over the leaves from `first` on, whose first subtree has `depth`.
    pub(crate) fn progressive(&mut self, view: View, first: usize, depth: u32) -> Chunk {
        if first >= view.leaf_count() {
            return ZERO;
        }
        let rest = self.progressive(view, first + (1 << depth), depth + 2);
        let subtree = self.subtree(view, first, depth);
        self.hash.pair(&subtree, &rest)
    }

    /// The binary tree of `depth` over the leaves from `first` on.
    pub(crate) fn subtree(&mut self, view: View, first: usize, depth: u32) -> Chunk {
        let room = 1usize.checked_shl(depth).unwrap_or(usize::MAX);
        let count = view.leaf_count().saturating_sub(first).min(room);
        let zeros = self.hash.zero_hashes();
        if count == 0 {
            return zeros[depth as usize];
        }
        let filled = depth_for(count as u128);
        let key = self
            .memory
            .as_ref()
            .filter(|_| count >= MIN_REMEMBERED_LEAVES)
            .and_then(|memory| memory.key(view, first..first + count));
        let remembered = key
            .as_ref()
            .zip(self.memory.as_mut())
            .and_then(|(key, memory)| memory.roots.get(key).copied());
        let root = remembered.unwrap_or_else(|| self.filled_subtree(view, first, count, filled));
        if let Some((key, memory)) = key.zip(self.memory.as_mut()) {
            memory.roots.insert(key, root);
        }
        zeros[filled as usize..depth as usize]
            .iter()
            .fold(root, |left, zero| self.hash.pair(&left, zero))
    }

    /// The smallest tree over `count` leaves.
    fn filled_subtree(&mut self, view: View, first: usize, count: usize, depth: u32) -> Chunk {
        if count > BLOCK {
            let below = depth - 1;
            let middle = first + (1 << (depth - 1));
            let (left, right) = if self.parallel && count >= PARALLEL_LEAVES {
                let mut other = Self::new(self.hash).parallel();
                rayon::join(
                    || self.subtree(view, first, below),
                    || other.subtree(view, middle, below),
                )
            } else {
                (self.subtree(view, first, below), self.subtree(view, middle, below))
            };
            return self.hash.pair(&left, &right);
        }
        if count == 1 {
            let mut leaf = [ZERO];
            self.leaves(view, first, &mut leaf);
            return leaf[0];
        }
        let mut nodes = self.zeros(count);
        self.leaves(view, first, &mut nodes);
        self.reduce(&mut nodes, count);
        let root = nodes[0];
        self.spare.push(nodes);
        root
    }

    fn leaves(&mut self, view: View, first: usize, leaves: &mut [Chunk]) {
        match view.ty.kind() {
            _ if is_packed(view.ty) => view.pack(first, leaves),
            Kind::Container(_) => {
                for (index, slot) in view.ty.slots().iter().enumerate() {
                    if let Some(leaf) =
                        slot.leaf.checked_sub(first).and_then(|at| leaves.get_mut(at))
                    {
                        *leaf = self.root(view.part(index));
                    }
                }
            }
            Kind::Vector { element, .. } | Kind::List { element, .. }
                if element.fixed_size().is_some() && leaves.len() > 1 =>
            {
                let stride = element.min_size();
                self.row_roots(
                    element,
                    Rows { bytes: &view.bytes[first * stride..], stride, count: leaves.len() },
                    leaves,
                    1,
                );
            }
            _ => leaves
                .iter_mut()
                .zip(first..)
                .for_each(|(leaf, index)| *leaf = self.root(view.part(index))),
        }
    }

    /// Writes each row's root to every `step`th of `roots`, which start as zeros.
    fn row_roots(&mut self, ty: &Type, rows: Rows, roots: &mut [Chunk], step: usize) {
        let row =
            |index: usize| View { ty, bytes: &rows.bytes[index * rows.stride..][..ty.min_size()] };
        let targets = roots.iter_mut().step_by(step).take(rows.count).enumerate();
        let width = row(0).leaf_count();
        if is_packed(ty) && width == 1 {
            return targets.for_each(|(index, root)| copy_short(row(index).bytes, root));
        }
        if width > MAX_ROW_WIDTH || tree::depth(ty).is_none() {
            return targets.for_each(|(index, root)| *root = self.root(row(index)));
        }
        // The zero leaf that evens out a row is laid down here, which saves moving the rows later.
        let padded = if width == 1 { 1 } else { width.next_multiple_of(2) };
        let mut nodes = self.zeros(rows.count * padded);
        if is_packed(ty) {
            nodes
                .chunks_exact_mut(padded)
                .enumerate()
                .for_each(|(index, leaves)| row(index).pack(0, leaves));
        } else {
            for column in 0..width {
                let (part, span) = row(0).locate(column);
                self.row_roots(
                    part,
                    Rows { bytes: &rows.bytes[span.start..], ..rows },
                    &mut nodes[column..],
                    padded,
                );
            }
        }
        self.reduce(&mut nodes, padded);
        for (index, root) in targets {
            *root = nodes[index];
        }
        self.spare.push(nodes);
    }

    /// Replaces rows of `width` leaves by their roots.
    fn reduce(&mut self, nodes: &mut Vec<Chunk>, mut width: usize) {
        let rows = nodes.len() / width;
        let mut parents = self.spare.pop().unwrap_or_default();
        for zero in self.hash.zero_hashes() {
            if width == 1 {
                break;
            }
            if width % 2 == 1 {
                nodes.resize(rows * (width + 1), ZERO);
                for row in (0..rows).rev() {
                    if row > 0 {
                        nodes.copy_within(row * width..(row + 1) * width, row * (width + 1));
                    }
                    nodes[row * (width + 1) + width] = *zero;
                }
            }
            width = width.div_ceil(2);
            parents.resize(rows * width, ZERO);
            self.hash.pairs(nodes, &mut parents);
            std::mem::swap(nodes, &mut parents);
        }
        self.spare.push(parents);
    }

    fn zeros(&mut self, count: usize) -> Vec<Chunk> {
        let mut buffer = self.spare.pop().unwrap_or_default();
        buffer.clear();
        buffer.resize(count, ZERO);
        buffer
    }
}

/// The common sizes are named so that they compile to moves rather than calls.
#[inline]
fn copy_short(bytes: &[u8], chunk: &mut Chunk) {
    match bytes.len() {
        1 => chunk[0] = bytes[0],
        8 => chunk[..8].copy_from_slice(bytes),
        CHUNK_SIZE => chunk.copy_from_slice(bytes),
        length => chunk[..length].copy_from_slice(bytes),
    }
}

impl View<'_> {
    /// Its hash tree root, with SHA-256.
    pub fn root(&self) -> Chunk {
        Merkleizer::default().root(*self)
    }
}
