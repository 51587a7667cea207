//! Stubs, which keep the offsets of forgotten nodes, and what a late edit needs of them.
//!
//! A change from before a trim can still name a forgotten paragraph. That paragraph is then *rebuilt*: it comes back
//! as an empty tombstone of unknown length, and grows to whatever offset is named in it.

use crate::error::TreeError;
use crate::limits::MAX_OFFSET;
use crate::node::Kind;
use crate::path::{Address, Offset};
use crate::sequence::{Body, ElementKey, Run, Stub, UnitCount};
use crate::state::Visibility;
use crate::tree::Tree;

impl Tree {
    /// Whether a trim has left any stub.
    #[doc(hidden)]
    #[inline]
    pub fn has_stubs(&self) -> bool {
        self.has_stubs
    }

    /// The kind of the element at an address. A forgotten paragraph is rebuilt.
    #[doc(hidden)]
    pub fn kind_at(&mut self, address: &[Offset]) -> Result<Kind, TreeError> {
        self.resolve(Address(address)).map(|key| self.data(key).kind)
    }

    /// Replaces children by a stub, which takes in the like stubs beside it.
    pub(crate) fn make_stub(&mut self, parent: ElementKey, mut start: Offset, len: Offset, stub: Stub) {
        let like = |offset: Option<Offset>| {
            let run = self.arena.run(self.arena.at_offset(parent, offset?)?.0);
            matches!(&run.body, Body::Stub(other) if *other == stub).then_some(run.weight.slots)
        };
        let mut end = start + len;
        while let Some(more) = like(start.checked_sub(1)) {
            start -= more;
        }
        while let Some(more) = like(Some(end)) {
            end += more;
        }
        let runs = self.arena.take_runs(parent, start, end - start);
        self.notes().removal(parent, start, UnitCount::of(&runs));
        self.text.forget(&runs);
        self.arena.forget(runs);
        self.arena.insert_runs(parent, start, vec![Run::stub(stub, end - start)]);
        (self.has_stubs, self.focus) = (true, None);
    }

    /// Rebuilds the forgotten paragraph at an address, if there is one.
    #[cold]
    pub(crate) fn rebuild(&mut self, address: Address<'_>) -> Result<ElementKey, TreeError> {
        let parent = self
            .by_address()
            .descend(address.parent())
            .filter(|_| self.has_stubs)
            .ok_or_else(|| TreeError::nothing_at(address.0))?;
        let offset = self.by_address().offset_at(parent, address.offset());
        self.rebuild_paragraphs(parent, offset..offset.saturating_add(1));
        self.settle();
        self.by_address().descend(address).ok_or_else(|| TreeError::nothing_at(address.0))
    }

    pub(crate) fn rebuild_paragraphs(&mut self, parent: ElementKey, mut offsets: std::ops::Range<Offset>) {
        while let Some((at, within)) = self.arena.at_offset(parent, offsets.start).filter(|_| !offsets.is_empty()) {
            let (run, start) = (self.arena.run(at), offsets.start);
            let len = (run.weight.slots - within).min(offsets.end - start);
            offsets.start += len;
            let Body::Stub(stub) = run.body.clone() else { continue };
            if stub.holds.is_empty() || self.ensure_room(len as usize).is_err() {
                continue;
            }
            self.focus = None;
            self.arena.take_runs(parent, start, len);
            let rebuilt = |_| {
                let id = self.take_ids(1);
                let key = self.new_element(id, Kind::Paragraph, self.nameless.clone(), stub.attributes.clone());
                let paragraph = &mut self.arena.elements[key];
                (paragraph.lasting, paragraph.is_faded, paragraph.visibility) = (stub.holds, true, Visibility::Hidden);
                self.arena.unsettled.push(key);
                self.fill(key, Vec::new())
            };
            let runs = (0..len).map(rebuilt).collect();
            self.arena.insert_runs(parent, start, runs);
        }
    }

    /// Whether an element's children take at least `end` addresses. A rebuilt paragraph is made so long.
    #[inline]
    pub(crate) fn reaches(&mut self, element: ElementKey, end: Offset) -> bool {
        let len = self.by_address().address_count(element);
        end <= len || self.pad(element, len, end)
    }

    #[cold]
    fn pad(&mut self, element: ElementKey, len: Offset, end: Offset) -> bool {
        let can_grow = self.data(element).kind == Kind::Paragraph && self.data(element).is_faded && end <= MAX_OFFSET;
        if can_grow {
            self.arena.insert_runs(element, len, vec![Run::stub(Stub::default(), end - len)]);
            self.focus = None;
            self.settle();
        }
        can_grow
    }
}
