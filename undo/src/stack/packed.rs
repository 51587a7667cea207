//! A stack's stored form. Most steps follow each other and are alike, so they are stored as runs.

use lychgate_core::NodeId;
use lychgate_core::packing::{Packer, Unpacked, Unpacker};

use super::{Entry, Held, Stack};

/// Bounds the memory that a short snapshot can ask for.
const MAX_RUN: usize = 255;

impl Entry {
    fn end(&self) -> u32 {
        self.first.wrapping_add(self.count.into())
    }
}

impl Stack {
    pub(crate) fn pack(&self, out: &mut Packer) {
        let ends = std::iter::once(0).chain(self.entries.iter().map(Entry::end));
        let difference = |(end, entry): (u32, &Entry)| {
            let shape = u32::from(entry.count) << 3 | (entry.selection as u32) << 1 | u32::from(entry.continues);
            [entry.first.wrapping_sub(end), shape]
        };
        let differences: Vec<[u32; 2]> = ends.zip(&self.entries).map(difference).collect();
        let runs: Vec<_> = differences.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_RUN)).collect();
        out.count(runs.len());
        for run in runs {
            out.count(run.len());
            run[0].into_iter().for_each(|number| out.number(number));
        }
        let mut last = 0;
        out.count(self.selections.len());
        self.selections.iter().flatten().for_each(|node| out.near(node.0, &mut last));
    }

    pub(crate) fn unpack(bytes: &mut Unpacker<'_>) -> Unpacked<Self> {
        let (mut stack, mut end) = (Self::default(), 0_u32);
        for _ in 0..bytes.count()? {
            let (len, gap, shape) = ((bytes.number()? as usize).min(MAX_RUN), bytes.number()?, bytes.number()?);
            let selection = [Held::None, Held::Loose, Held::Forward, Held::Backward][(shape >> 1 & 3) as usize];
            let (count, continues) = ((shape >> 3) as u16, shape & 1 == 1);
            stack.depth += if continues { 0 } else { len };
            stack.entries.extend((0..len).map(|_| {
                let entry = Entry { first: end.wrapping_add(gap), count, continues, selection };
                end = entry.end();
                entry
            }));
        }
        stack.entries.shrink_to_fit();
        let mut last = 0;
        stack.selections = bytes.list(|bytes| Ok([bytes.near(&mut last)?, bytes.near(&mut last)?].map(NodeId)))?;
        Ok(stack)
    }
}
