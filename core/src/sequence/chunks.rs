//! The nodes of the B-trees. There is at least one for each element that has children, so they and their keys are small.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use slab::Slab;

use super::{ElementKey, Run, Weight};
use crate::growth::growth;

/// One more than a chunk's place in the slab.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChunkKey(NonZeroU32);

impl ChunkKey {
    #[inline]
    fn place(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub(crate) owner: ElementKey,
    /// The branch above; `None` at the top of the owner's sequence.
    pub(crate) parent: Option<ChunkKey>,
    /// Its index there when its weight last changed.
    pub(crate) seat: u8,
    /// See [`vacancy`](super::vacancy). The top chunk is never marked.
    pub(crate) is_vacant: bool,
    pub(crate) entries: Entries,
}

#[derive(Clone, Debug)]
pub(crate) enum Entries {
    Runs(Vec<Run>),
    Branches(Vec<(ChunkKey, Weight)>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Chunks(Slab<Chunk>);

impl Chunks {
    /// Makes room for another without doubling.
    pub(super) fn make_room(&mut self) {
        if self.0.len() == self.0.capacity() {
            self.0.reserve_exact(growth(self.0.len()));
        }
    }

    pub(super) fn shrink(&mut self) {
        self.0.shrink_to_fit();
    }

    pub(super) fn insert(&mut self, chunk: Chunk) -> ChunkKey {
        ChunkKey(NonZeroU32::MIN.saturating_add(self.0.insert(chunk) as u32))
    }

    pub(super) fn remove(&mut self, key: ChunkKey) -> Option<Chunk> {
        self.0.try_remove(key.place())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Chunk> {
        self.0.iter_mut().map(|(_, chunk)| chunk)
    }
}

impl Index<ChunkKey> for Chunks {
    type Output = Chunk;

    #[inline]
    fn index(&self, key: ChunkKey) -> &Chunk {
        &self.0[key.place()]
    }
}

impl IndexMut<ChunkKey> for Chunks {
    #[inline]
    fn index_mut(&mut self, key: ChunkKey) -> &mut Chunk {
        &mut self.0[key.place()]
    }
}
