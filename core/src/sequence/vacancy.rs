//! Passing over hidden elements a chunk at a time, so that a long removed stretch slows no edit beside it.
//!
//! A chunk that is marked *vacant* holds no element in sight. One that is not marked may hold none either.

use super::{Arena, ChunkKey, Cursor, ElementKey, Entries, Run};
use crate::state::Visibility;

impl Arena {
    fn unhidden(&self, run: &Run) -> Option<ElementKey> {
        run.element().filter(|key| self.elements[*key].visibility != Visibility::Hidden)
    }

    /// Whether all that a chunk holds is hidden or marked vacant.
    pub(crate) fn looks_vacant(&self, chunk: ChunkKey) -> bool {
        match &self.chunks[chunk].entries {
            Entries::Runs(runs) => runs.iter().all(|run| self.unhidden(run).is_none()),
            Entries::Branches(branches) => branches.iter().all(|(child, _)| self.chunks[*child].is_vacant),
        }
    }

    /// Marks a chunk and those above it anew, after an element in it has come into sight or gone.
    pub(crate) fn mark_vacancy(&mut self, mut chunk: ChunkKey) {
        while let Some(parent) = self.chunks[chunk].parent {
            let is_vacant = self.looks_vacant(chunk);
            if std::mem::replace(&mut self.chunks[chunk].is_vacant, is_vacant) == is_vacant {
                return;
            }
            chunk = parent;
        }
    }

    /// The nearest element after a run, or before it, that is not hidden.
    pub(crate) fn unhidden_beside(&self, at: Cursor, forward: bool) -> Option<(Cursor, ElementKey)> {
        let (mut chunk, mut found) = (at.leaf, self.unhidden_in(at.leaf, Some(at.index), forward));
        while found.is_none() {
            let parent = self.chunks[chunk].parent?;
            let index = self.branches(parent).iter().position(|(child, _)| *child == chunk)?;
            (chunk, found) = (parent, self.unhidden_in(parent, Some(index), forward));
        }
        found
    }

    /// The same among a chunk's entries beyond an index, or among all of them.
    fn unhidden_in(&self, chunk: ChunkKey, beyond: Option<usize>, forward: bool) -> Option<(Cursor, ElementKey)> {
        let entries = &self.chunks[chunk].entries;
        let look = |index: usize| match entries {
            Entries::Runs(runs) => Some((Cursor { leaf: chunk, index }, self.unhidden(&runs[index])?)),
            Entries::Branches(branches) => {
                let child = Some(branches[index].0).filter(|child| !self.chunks[*child].is_vacant)?;
                self.unhidden_in(child, None, forward)
            }
        };
        let len = self.runs(chunk).len() + self.branches(chunk).len();
        if forward {
            (beyond.map_or(0, |index| index + 1)..len).find_map(look)
        } else {
            (0..beyond.unwrap_or(len)).rev().find_map(look)
        }
    }
}
