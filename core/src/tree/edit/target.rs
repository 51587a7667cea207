//! Finding the runs that an edit is about, by address or by id.

use crate::error::TreeError;
use crate::ids::{IdRange, NodeId};
use crate::node::Kind;
use crate::path::{Address, AddressRange, Offset, Range};
use crate::sequence::{Cursor, ElementKey};
use crate::tree::Tree;

impl Tree {
    /// The element at an address.
    #[inline]
    pub(crate) fn resolve(&mut self, address: Address<'_>) -> Result<ElementKey, TreeError> {
        match self.focused_by_address(address).or_else(|| self.by_address().descend(address)) {
            Some(key) => Ok(key),
            None => self.rebuild(address),
        }
    }

    #[inline]
    fn resolve_parent(&mut self, position: Address<'_>) -> Result<ElementKey, TreeError> {
        self.parent_at_once(position).map_or_else(|| self.resolve(position.parent()), Ok)
    }

    /// The element in which a position lies.
    #[inline]
    pub(crate) fn resolve_position(&mut self, position: Address<'_>) -> Result<ElementKey, TreeError> {
        let parent = self.resolve_parent(position)?;
        if self.reaches(parent, position.offset()) { Ok(parent) } else { Err(TreeError::nothing_at(position.0)) }
    }

    /// The element in which a range lies.
    #[inline]
    pub(crate) fn resolve_range(&mut self, range: AddressRange<'_>) -> Result<ElementKey, TreeError> {
        let parent = self.resolve_parent(range.start)?;
        if range.len > 0 && self.reaches(parent, range.end()) {
            Ok(parent)
        } else {
            Err(TreeError::NoSuchPlace(Range::new(range.start.0.into(), range.len).to_string().into()))
        }
    }

    /// Makes an edit on each range of addresses that a range of paths covers, the last address first.
    #[cold]
    pub(crate) fn edit_by_path(
        &mut self,
        range: &Range,
        edit: &mut dyn FnMut(&mut Self, &Range) -> Result<(), TreeError>,
    ) -> Result<(), TreeError> {
        if range.len == 0 || range.end() > self.element(range.start.parent())?.len() {
            return Err(TreeError::NoSuchPlace(range.to_string().into()));
        }
        let mut ranges = self.addresses(range)?;
        ranges.sort_unstable_by(|a, b| b.start.cmp(&a.start));
        ranges.iter().try_for_each(|range| edit(self, range))
    }

    /// Calls `edit` on each run of a range of addresses, wherever its nodes stand.
    #[inline]
    pub(crate) fn edit_children(
        &mut self,
        parent: ElementKey,
        range: AddressRange<'_>,
        mut edit: impl FnMut(&mut Self, Cursor),
    ) {
        self.refocus(parent, range.start);
        if self.places.involves(parent) {
            for (parent, offsets) in self.by_address().standing(parent, range.start.offset()..range.end()) {
                self.edit_runs(parent, offsets, &mut edit);
            }
        } else {
            self.edit_runs(parent, range.start.offset()..range.end(), &mut edit);
        }
    }

    /// Cuts the runs at the ends of `offsets` first. Forgotten text takes no edits.
    fn edit_runs(
        &mut self,
        parent: ElementKey,
        offsets: std::ops::Range<Offset>,
        edit: &mut impl FnMut(&mut Self, Cursor),
    ) {
        if self.has_stubs && self.data(parent).kind != Kind::Paragraph {
            self.rebuild_paragraphs(parent, offsets.clone());
        }
        let mut offset = offsets.start;
        while offset < offsets.end
            && let Some((at, within)) = self.arena.at_offset(parent, offset)
        {
            let mut at = self.arena.cut(at, within);
            while offset < offsets.end && at.index < self.arena.runs(at.leaf).len() {
                self.arena.cut(at, offsets.end - offset);
                offset += self.arena.run(at).weight.slots;
                if self.arena.run(at).id != NodeId::FORGOTTEN {
                    edit(self, at);
                }
                at.index += 1;
            }
            self.arena.rebalance(at.leaf);
        }
    }

    /// Calls `edit` on each run of the nodes `ids`, wherever they are now.
    pub(crate) fn edit_nodes(&mut self, mut ids: IdRange, mut edit: impl FnMut(&mut Self, Cursor)) {
        self.focus = None;
        while !ids.is_empty()
            && let Some(at) = self.arena.at_or_after_id(NodeId(ids.start))
            && let first = self.arena.run(at).id.0
            && first < ids.end
        {
            let at = self.arena.cut(at, ids.start.saturating_sub(first));
            self.arena.cut(at, ids.end - ids.start.max(first));
            ids.start = self.arena.run(at).ids().end;
            edit(self, at);
            self.arena.rebalance(at.leaf);
        }
    }
}
