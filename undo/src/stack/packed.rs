//! A stack's stored form.

use std::collections::VecDeque;

use lychgate_core::NodeId;
use lychgate_core::packing::{Packer, Unpacked, Unpacker};

use super::{Entry, Held, Role, Stack};

impl Stack {
    pub(crate) fn pack(&self, out: &mut Packer) {
        let (mut end, mut node) = (0, 0);
        out.count(self.entries.len());
        for entry in &self.entries {
            out.number(entry.first.wrapping_sub(std::mem::replace(&mut end, entry.end())));
            out.number(u32::from(entry.count) << 4 | (entry.selection as u32) << 2 | entry.role as u32);
        }
        out.count(self.selections.len());
        self.selections.iter().flatten().for_each(|id| out.near(id.0, &mut node));
    }

    /// What it gives may not be [sound](Self::is_sound).
    pub(crate) fn unpack(bytes: &mut Unpacker<'_>) -> Unpacked<Self> {
        let (mut end, mut node) = (0_u32, 0);
        let entries: VecDeque<Entry> = bytes.list(|bytes| {
            let (first, shape) = (end.wrapping_add(bytes.number()?), bytes.number()? as usize);
            let role = [Role::Start, Role::Continuation, Role::Bundle][(shape & 3).min(2)];
            let selection = [Held::None, Held::Loose, Held::Forward, Held::Backward][shape >> 2 & 3];
            let entry = Entry { first, count: (shape >> 4) as u16, role, selection };
            end = entry.end();
            Ok(entry)
        })?;
        let selections = bytes.list(|bytes| Ok([bytes.near(&mut node)?, bytes.near(&mut node)?].map(NodeId)))?;
        Ok(Self { depth: entries.iter().map(Entry::steps).sum(), entries, selections })
    }
}
