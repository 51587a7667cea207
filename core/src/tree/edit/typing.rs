//! The keystroke. Edits mostly stay in one paragraph, and typing mostly lengthens the run that it last did, so the tree
//! remembers both and searches for neither.

use crate::attributes::Attributes;
use crate::ids::{IdRange, NodeId};
use crate::node::Kind;
use crate::path::{Address, Offset, Path, Root};
use crate::sequence::{Body, Cursor, ElementKey, Run, Text, UnitCount};
use crate::tree::Tree;
use crate::tree::read::locate::Caret;
use crate::tree::read::view::{Child, ElementRef, TextRef};

/// The paragraph whose text was last edited. Every edit that could move it or change its first step forgets it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Focus {
    pub(crate) paragraph: ElementKey,
    pub(crate) path: Path,
    /// The address of some position in it. If there is a `spot`, it is the position after the last keystroke.
    pub(crate) position: Path,
    /// The number of its first unit of content; `None` if it is out of sight.
    pub(crate) start: Option<u32>,
    pub(crate) spot: Option<Spot>,
}

/// Where the last keystroke ended. Every other edit forgets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    /// How many units of the paragraph come before it.
    units: UnitCount,
    /// The run that ends there.
    run: Cursor,
}

impl Tree {
    /// The focused paragraph, if this is its path.
    #[inline]
    pub(crate) fn focused(&self, path: &[Offset]) -> Option<ElementKey> {
        self.focus.as_ref().filter(|focus| is_same(&focus.path, path)).map(|focus| focus.paragraph)
    }

    #[inline]
    pub(crate) fn focused_by_address(&self, address: Address<'_>) -> Option<ElementKey> {
        self.focus.as_ref().filter(|focus| is_same(focus.position.parent(), address.0)).map(|focus| focus.paragraph)
    }

    /// The paragraph that was last edited and its first unit of content, if it holds all these units.
    #[doc(hidden)]
    #[inline]
    pub fn focus_around(&self, units: &std::ops::Range<u32>) -> Option<(ElementRef<'_>, u32)> {
        let focus = self.focus.as_ref()?;
        let (paragraph, start) = (self.view(focus.paragraph), focus.start?);
        (start <= units.start && units.end <= start + paragraph.inner_steps()).then_some((paragraph, start))
    }

    /// The paragraph and the text of some units, if the last keystroke ended after them and its run holds them all.
    #[doc(hidden)]
    #[inline]
    pub fn just_typed(&self, units: &std::ops::Range<u32>) -> Option<(ElementRef<'_>, TextRef<'_>)> {
        let focus = self.focus.as_ref()?;
        let spot = focus.spot.filter(|spot| focus.start.map(|start| start + spot.units.0) == Some(units.end))?;
        let (run, len) = (self.arena.run(spot.run), units.len() as Offset);
        match self.slot(run, run.weight.slots.checked_sub(len)?, len, 0).child {
            Child::Text(text) => Some((self.view(focus.paragraph), text)),
            Child::Element(_) => None,
        }
    }

    /// The position of a step, if the last keystroke ended there.
    #[inline]
    pub(crate) fn caret_after_keystroke(&self, step: u32) -> Option<Caret<'_>> {
        let focus = self.focus.as_ref()?;
        let spot = focus.spot.filter(|spot| focus.start.map(|start| start + spot.units.0 - 1) == Some(step))?;
        let Body::Text(text) = &self.arena.run(spot.run).body else { return None };
        Some(Caret {
            path: if self.has_moved_blocks() {
                focus.path.child(focus.position.offset()).read_among(true)
            } else {
                focus.position.clone()
            },
            parent: self.view(focus.paragraph),
            anchor: NodeId(self.next_id - 1),
            before: Some(&text.attributes),
            follows_narrow_character: true,
        })
    }

    /// Prepares for an edit among the children of `parent`, in which `position` lies.
    #[inline]
    pub(crate) fn refocus(&mut self, parent: ElementKey, position: Address<'_>) {
        match &mut self.focus {
            Some(focus) if focus.paragraph == parent => focus.spot = None,
            _ => self.focus = self.focus_on(parent, position),
        }
    }

    /// Finds the paragraph of a position once, for a check and the edit that follows it.
    #[doc(hidden)]
    #[inline]
    pub fn look_up(&mut self, position: &Path) {
        if let Some(position) = position.as_address() {
            self.parent_at_once(position);
        }
    }

    #[inline]
    pub(crate) fn parent_at_once(&mut self, position: Address<'_>) -> Option<ElementKey> {
        self.focused_by_address(position.parent()).or_else(|| self.descend_and_focus(position))
    }

    /// Finds the element in which a position lies, and focuses it if it is a paragraph. The way down adds up the
    /// units before it, so they need no second count. Gives `None` while any block is moved.
    fn descend_and_focus(&mut self, position: Address<'_>) -> Option<ElementKey> {
        let (root, offsets) = position.parent().0.split_first().filter(|_| !self.has_moved_blocks())?;
        let (mut key, mut start) = (*self.arena.roots.get(*root as usize)?, (*root == Root::BODY.0).then_some(0));
        for offset in offsets {
            let (at, before) = self.arena.seek(key, |weight| weight.slots, *offset)?;
            key = self.arena.run(at).element()?;
            let element = self.view(key);
            start = start.filter(|_| !element.is_hidden()).map(|start| start + before.units.0 + element.own_start());
        }
        if self.data(key).kind == Kind::Paragraph {
            let (path, position) = (position.parent().0.into(), position.0.into());
            self.focus = Some(Focus { paragraph: key, path, position, start, spot: None });
        }
        Some(key)
    }

    fn focus_on(&self, paragraph: ElementKey, position: Address<'_>) -> Option<Focus> {
        let start = || self.arena.content_start(paragraph);
        (self.data(paragraph).kind == Kind::Paragraph).then(|| Focus {
            paragraph,
            path: if self.has_moved_blocks() { self.view(paragraph).path() } else { position.parent().0.into() },
            position: position.0.into(),
            start: start(),
            spot: None,
        })
    }

    /// The address where the last keystroke ended, with its step and its attributes.
    pub(crate) fn last_keystroke(&self) -> Option<(&Path, Option<u32>, &Attributes)> {
        let focus = self.focus.as_ref()?;
        let spot = focus.spot.as_ref()?;
        let Body::Text(text) = &self.arena.run(spot.run).body else { return None };
        Some((&focus.position, focus.start.map(|start| start + spot.units.0 - 1), &text.attributes))
    }

    /// Inserts text of one-unit characters after something in a paragraph. Declines any other insertion.
    #[inline]
    pub(crate) fn type_at(
        &mut self,
        paragraph: ElementKey,
        at: Address<'_>,
        text: &str,
        values: &Attributes,
    ) -> Option<()> {
        let is_narrow = || text.len() < 4 || text.bytes().max() < Some(0xf0);
        if text.is_empty()
            || !is_narrow()
            || self.data(paragraph).kind != Kind::Paragraph
            || self.ensure_room(text.len()).is_err()
        {
            return None;
        }
        let focus =
            self.focus.as_ref().filter(|focus| focus.paragraph == paragraph && focus.position.offset() == at.offset());
        let (run, chars, units) = match focus.and_then(|focus| focus.spot) {
            Some(Spot { run, units, .. }) => (run, self.arena.run(run).weight.slots, units),
            None => self.run_before(paragraph, at.offset())?,
        };
        self.refocus(paragraph, at);
        let (first, received) =
            (NodeId(self.next_id), values.has_history().then(|| self.writers.received(values, &self.expiry)));
        let (len, run) = self.type_after(run, chars, text, received.as_ref().unwrap_or(values));
        received.inspect(|values| self.writers.note_copies(values, IdRange::new(first, len)));
        let run = run.or_else(|| Some(self.run_before(paragraph, at.offset() + len)?.0));
        if let Some((focus, run)) = self.focus.as_mut().zip(run) {
            let end = focus.position.len() - 1;
            focus.position[end] = at.offset() + len;
            focus.spot = Some(Spot { units: units + UnitCount(len), run });
        }
        self.notes().replacement(paragraph, units, UnitCount::NONE, UnitCount(len));
        self.settle();
        Some(())
    }

    /// The run before an offset, how many of its children come before that, and how many of the paragraph's units.
    fn run_before(&self, paragraph: ElementKey, offset: Offset) -> Option<(Cursor, Offset, UnitCount)> {
        let (at, before) = self.arena.seek(paragraph, |weight| weight.slots, offset.checked_sub(1)?)?;
        let (run, chars) = (self.arena.run(at), offset - before.slots);
        let own = if let Body::Text(text) = &run.body { text.weight(chars, true) } else { run.weight };
        Some((at, chars, before.units + own.units))
    }

    pub(crate) fn focus_is_true(&self) -> bool {
        let Some(focus) = &self.focus else { return true };
        let paragraph = self.view(focus.paragraph);
        let ends_run = |spot: Spot| {
            let run = self.arena.run(spot.run);
            let is_newest =
                matches!(&run.body, Body::Text(text) if (text.start + run.weight.slots) as usize == self.text.len());
            let found = self.run_before(focus.paragraph, focus.position.offset());
            found == Some((spot.run, run.weight.slots, spot.units)) && is_newest && run.ids().end == self.next_id
        };
        paragraph.path() == focus.path
            && *self.by_address().address_of(focus.paragraph) == *focus.position.parent()
            && self.arena.content_start(focus.paragraph) == focus.start
            && focus.spot.is_none_or(ends_run)
    }

    /// Returns how many characters there were, and their run, unless its leaf had to be split.
    #[inline]
    fn type_after(
        &mut self,
        at: Cursor,
        chars: Offset,
        text: &str,
        attributes: &Attributes,
    ) -> (Offset, Option<Cursor>) {
        let start = self.text.len() as u32;
        self.text.reserve(text.len(), self.arena.is_loading());
        self.text.push(text);
        let len = self.text.len() as u32 - start;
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
            self.arena.lengthen(at, len);
            return (len, Some(at));
        }
        let text = Text { start, claims: 0, wide: false, attributes: self.interner.share(attributes) };
        let gap = self.arena.cut(at, chars);
        self.arena.insert_run(gap, Run { id, weight: text.weight(len, true), body: Body::Text(text) });
        (len, Some(gap).filter(|gap| gap.index < self.arena.runs(gap.leaf).len()))
    }
}

/// Paths are short, and this spares comparing them a call.
#[inline]
fn is_same(one: &[Offset], other: &[Offset]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a == b)
}
