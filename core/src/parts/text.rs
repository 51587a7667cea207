//! The UTF-16 units of all runs, in one buffer.
//!
//! Invariant: it only grows, so a run's `start` stays true, until [`TextStore::compact`] rewrites every run.

use crate::growth::growth;
use crate::path::Offset;
use crate::sequence::{Arena, Body, Entries, Run, Text};

#[derive(Clone, Debug, Default)]
pub(crate) struct TextStore {
    units: Vec<u16>,
    /// How many of them no run names any more.
    forgotten: usize,
}

impl TextStore {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.units.len()
    }

    /// The units of `len` characters of a run, after its first `skip`.
    #[inline]
    pub(crate) fn of(&self, text: &Text, skip: Offset, len: Offset) -> &[u16] {
        &self.units[(text.start + text.units(skip)) as usize..][..text.units(len) as usize]
    }

    /// The buffer doubles while a document is loaded, and otherwise grows by little.
    #[inline]
    pub(crate) fn reserve(&mut self, count: usize, is_loading: bool) {
        if self.units.capacity() - self.len() < count {
            self.units.reserve_exact(count + if is_loading { self.len() } else { growth(self.len()) });
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &str) {
        match text.as_bytes() {
            [byte] => self.units.push((*byte).into()),
            bytes if text.is_ascii() => self.units.extend(bytes.iter().map(|byte| u16::from(*byte))),
            _ => self.units.extend(text.encode_utf16()),
        }
    }

    /// Drops the newest units, whose runs were erased.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.units.truncate(len);
    }

    pub(crate) fn shrink(&mut self) {
        self.units.shrink_to_fit();
    }

    /// Counts the text of runs that a trim has taken out.
    pub(crate) fn forget(&mut self, runs: &[Run]) {
        for run in runs {
            if let Body::Text(text) = &run.body {
                self.forgotten += text.units(run.weight.slots) as usize;
            }
        }
    }

    pub(crate) fn is_half_forgotten(&self) -> bool {
        self.forgotten > self.len() / 2
    }

    /// Keeps only what the arena's runs name.
    pub(crate) fn compact(&mut self, arena: &mut Arena) {
        let mut units = Vec::with_capacity(self.len().saturating_sub(self.forgotten));
        for chunk in arena.chunks.values_mut() {
            let Entries::Runs(runs) = &mut chunk.entries else { continue };
            for run in runs {
                if let Body::Text(text) = &mut run.body {
                    let start = units.len() as u32;
                    units.extend_from_slice(self.of(text, 0, run.weight.slots));
                    text.start = start;
                }
            }
        }
        *self = Self { units, forgotten: 0 };
    }
}
