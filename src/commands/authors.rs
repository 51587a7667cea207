//! Who wrote each part of the text.

use std::ops::Range;

use lychgate_core::{ChangeId, ElementRef, Kind, NodeId};
use lychgate_odf::kind_of;
use lychgate_ops::History;
use serde::Serialize;

use crate::{ChangeKind, Editor, MemberId};

/// A stretch of the document that one member wrote.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Authorship {
    /// Its steps.
    pub range: Range<u32>,
    /// Who typed, pasted or inserted it. Formatting or moving it changes nothing.
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub author: MemberId,
}

impl Editor {
    /// Who wrote what lies between some steps, in document order. What the document came with is left out, and so is
    /// what was written before the last trim.
    pub fn authors(&self, steps: Range<u32>) -> Vec<Authorship> {
        let units = steps.start.saturating_add(1)..steps.end.saturating_add(1);
        let mut search = Search { history: self.client.replica().history(), units, found: Vec::new() };
        search.children(self.client.tree().body(), 0);
        search.found
    }
}

struct Search<'a> {
    history: &'a History,
    units: Range<u32>,
    found: Vec<Authorship>,
}

impl Search<'_> {
    /// `start` is the first unit of the parent's content.
    fn children(&mut self, parent: ElementRef<'_>, start: u32) {
        let Some((offset, before)) = parent.offset_of_unit(self.units.start.saturating_sub(start)) else { return };
        let mut first = start + before;
        for slot in parent.children_from(offset).filter(|slot| slot.steps > 0) {
            if first >= self.units.end {
                return;
            }
            match slot.element() {
                None => self.text(slot.id, slot.len, first, slot.steps / slot.len),
                Some(element) => {
                    self.text(slot.id, element.own_start(), first, 1);
                    self.children(element, first + element.own_start());
                    self.text(slot.id, u32::from(element.kind() == Kind::Object), first + slot.steps - 1, 1);
                }
            }
            first += slot.steps;
        }
    }

    /// Notes the authors of `len` nodes with consecutive ids, which take `width` units each from unit `first` on.
    fn text(&mut self, id: NodeId, len: u32, first: u32, width: u32) {
        let mut done = 0;
        while done < len && first + done * width < self.units.end {
            let maker = self.history.maker_of(NodeId(id.0 + done));
            let count = maker.map_or(1, |(_, made)| made.end - made.start).min(len - done);
            let units =
                (first + done * width).max(self.units.start)..(first + (done + count) * width).min(self.units.end);
            if let Some((change, _)) = maker
                && !units.is_empty()
                && !self.is_review(change)
            {
                self.note(units.start - 1..units.end - 1, change.author());
            }
            done += count;
        }
    }

    /// Text that a rejected deletion brings back is the file's, and not the reviewer's.
    fn is_review(&self, change: ChangeId) -> bool {
        self.history.get(change).is_some_and(|change| kind_of(change.label) == ChangeKind::Review)
    }

    fn note(&mut self, range: Range<u32>, author: MemberId) {
        match self.found.last_mut().filter(|last| last.author == author && last.range.end == range.start) {
            Some(last) => last.range.end = range.end,
            None => self.found.push(Authorship { range, author }),
        }
    }
}
