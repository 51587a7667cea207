//! The keystroke: text that, more often than not, lengthens the run that the last one did.

use super::{Caret, Tree};
use crate::sequence::{Body, Cursor, ElementKey, Run, Text};
use crate::{Attributes, NodeId, Offset, Path};

/// Where the last keystroke ended, so that the next needs no search. Every other edit forgets it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Spot {
    path: Path,
    /// `None` if the place is out of sight.
    step: Option<u32>,
    paragraph: ElementKey,
    /// The run that ends there.
    run: Cursor,
}

impl Tree {
    /// The caret at `step`, if the last keystroke ended there.
    #[inline]
    pub(super) fn caret_at_spot(&self, step: u32) -> Option<Caret<'_>> {
        let spot = self.spot.as_ref().filter(|spot| spot.step == Some(step))?;
        let run = self.arena.run(spot.run);
        let Body::Text(text) = &run.body else { return None };
        let (parent, anchor) = (self.view(spot.paragraph), NodeId(run.id.0 + run.weight.slots - 1));
        Some(Caret {
            path: spot.path.clone(),
            parent,
            anchor,
            before: Some(&text.attributes),
            follows_narrow_character: true,
        })
    }

    /// Inserts text of one-unit characters after something in a paragraph. Declines any other insertion.
    #[inline]
    pub(super) fn type_at(&mut self, at: &Path, text: &str, attributes: &Attributes) -> Option<()> {
        let is_narrow = || text.bytes().all(|byte| byte < 0xf0);
        if text.is_empty() || !is_narrow() || attributes.has_history() || self.ensure_room(text.len()).is_err() {
            return None;
        }
        let known = self.spot.as_ref().filter(|spot| spot.path.iter().eq(at.iter()));
        let (paragraph, before, chars) = match known {
            Some(spot) => (spot.paragraph, spot.run, self.arena.run(spot.run).weight.slots),
            None => self.find_place(at)?,
        };
        let was_known = known.is_some();
        let (len, is_same_run) = self.type_after(before, chars, text, attributes);
        self.note_insertion(paragraph, at.offset(), len);
        let keeps_shape = self.arena.unsettled.is_empty() || !self.settle_all();
        match &mut self.spot {
            Some(spot) if was_known && is_same_run && keeps_shape => {
                let end = spot.path.len() - 1;
                spot.path[end] += len;
                spot.step = spot.step.map(|step| step + len);
            }
            _ => self.spot = self.spot_at(paragraph, at.with_offset(at.offset() + len)),
        }
        Some(())
    }

    /// The paragraph of a position, the run before it, and how many of that run's children come before it.
    fn find_place(&self, at: &Path) -> Option<(ElementKey, Cursor, Offset)> {
        let paragraph = self.resolve(at.parent()).ok().filter(|key| self.data(*key).kind == crate::Kind::Paragraph)?;
        let (run, within) = self.arena.at_offset(paragraph, at.offset().checked_sub(1)?)?;
        Some((paragraph, run, within + 1))
    }

    fn spot_at(&self, paragraph: ElementKey, path: Path) -> Option<Spot> {
        let (run, before) = self.arena.seek(paragraph, |weight| weight.slots, path.offset() - 1)?;
        let step = self
            .view(paragraph)
            .content_start()
            .map(|start| start + before.steps + self.arena.run(run).weight.steps - 1);
        Some(Spot { path, step, paragraph, run })
    }

    pub(super) fn spot_is_true(&self) -> bool {
        let found = |spot: &Spot| self.spot_at(self.resolve(spot.path.parent()).ok()?, spot.path.clone());
        self.spot.as_ref().is_none_or(|spot| found(spot).as_ref() == Some(spot))
    }

    /// Returns how many characters there were, and whether they lengthened the run.
    #[inline]
    fn type_after(&mut self, at: Cursor, chars: Offset, text: &str, attributes: &Attributes) -> (Offset, bool) {
        let start = self.units.len() as u32;
        match text.as_bytes() {
            [byte] => self.units.push((*byte).into()),
            bytes if text.is_ascii() => self.units.extend(bytes.iter().map(|byte| u16::from(*byte))),
            _ => self.units.extend(text.encode_utf16()),
        }
        let len = self.units.len() as u32 - start;
        let id = self.take_ids(len);
        let run = self.arena.run(at);
        if let Body::Text(before) = &run.body
            && run.id.0 + chars == id.0
            && run.weight.slots == chars
            && before.start + chars == start
            && before.claims == 0
            && !before.wide
            && before.attributes == *attributes
        {
            let weight = before.weight(chars + len, true);
            self.arena.reweigh(at, weight);
            return (len, true);
        }
        let text = Text { start, claims: 0, wide: false, attributes: self.intern(attributes) };
        let gap = self.arena.cut(at, chars);
        self.arena.insert_run(gap, Run { id, weight: text.weight(len, true), body: Body::Text(text) });
        (len, false)
    }
}
