//! From steps, components and ids to nodes, and back, in logarithmic time.
//!
//! The visible body is a sequence of *units*: paragraph starts, UTF-16 units and objects. Step `n` is the position
//! just after unit `n`, before any tombstone or mark there.

use crate::attributes::Attributes;
use crate::error::TreeError;
use crate::ids::{IdRange, NodeId};
use crate::node::Kind;
use crate::path::{Offset, Path, Root};
use crate::sequence::{Body, Weight};
use crate::state::Visibility;
use crate::tree::Tree;
use crate::tree::edit::typing::Focus;
use crate::tree::read::view::{ElementRef, Slot};

/// The position that a step number names.
#[derive(Clone, Debug)]
pub struct Caret<'a> {
    /// Its path.
    pub path: Path,
    /// The paragraph element in which it lies, which may be joined to one before.
    pub parent: ElementRef<'a>,
    /// The unit before it. [`Tree::step_of`] finds the position again after any edits.
    pub anchor: NodeId,
    /// The attributes of the character or object before it; `None` at a paragraph's start.
    pub before: Option<&'a Attributes>,
    /// Whether the unit before it is a character of one UTF-16 unit.
    pub follows_narrow_character: bool,
}

/// Nodes with consecutive ids that still lie together.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Located<'a> {
    /// The element that holds them.
    pub parent: ElementRef<'a>,
    /// The nodes.
    pub slot: Slot<'a>,
}

impl Tree {
    /// The position that a step number names.
    ///
    /// ```
    /// # use lychgate_core::*;
    /// # let mut tree = Tree::default();
    /// # let text = |text| Node::text(text, Attributes::default());
    /// # tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), vec![text("cat")])])?;
    /// // In the paragraph "cat", step 2 is after "ca". Its anchor finds it again after an edit.
    /// let Caret { path, anchor, .. } = tree.caret(2)?;
    /// assert_eq!(path.to_string(), "body/0/2");
    /// tree.insert(&path.with_offset(0), &[text("a ")])?;
    /// assert_eq!(tree.step_of(anchor), Some(4));
    /// # Ok::<(), TreeError>(())
    /// ```
    #[inline]
    pub fn caret(&self, step: u32) -> Result<Caret<'_>, TreeError> {
        self.caret_after_keystroke(step).map_or_else(|| self.seek_caret(step), Ok)
    }

    fn seek_caret(&self, step: u32) -> Result<Caret<'_>, TreeError> {
        let holds_it = |focus: &&Focus| {
            focus.start.is_some_and(|start| {
                step.checked_sub(start).is_some_and(|unit| unit < self.data(focus.paragraph).inner.units.0)
            })
        };
        let (mut parent, mut rest, mut path) = match self.focus.as_ref().filter(holds_it) {
            Some(focus) => (focus.paragraph, step - focus.start.unwrap_or(0), focus.path.clone()),
            None => (self.arena.roots[0], step, Path::new(Root::BODY, &[])),
        };
        path = path.read_among(self.has_moved_blocks());
        loop {
            let outside = || TreeError::NoSuchStep { step, count: self.body().inner_steps() };
            let (at, before) = self.arena.seek(parent, |weight| weight.units.0, rest).ok_or_else(outside)?;
            let run = self.arena.run(at);
            rest -= before.units.0;
            let (chars, attributes) = match &run.body {
                Body::Text(text) if text.wide && rest % 2 == 0 => return Err(TreeError::HalfCharacter(step)),
                Body::Text(text) => ((rest + 1) >> u32::from(text.wide), &text.attributes),
                Body::Stub(_) => return Err(outside()),
                Body::Element(key) => {
                    let element = self.view(*key);
                    if element.kind() == Kind::Object && rest == element.inner_steps() {
                        (1, element.attributes())
                    } else {
                        path.push(before.slots);
                        if element.kind() == Kind::Paragraph && element.is_shown() {
                            if rest == 0 {
                                path.push(0);
                                return Ok(Caret {
                                    path,
                                    parent: element,
                                    anchor: run.id,
                                    before: None,
                                    follows_narrow_character: false,
                                });
                            }
                            rest -= 1;
                        }
                        parent = *key;
                        continue;
                    }
                }
            };
            path.push(before.slots + chars);
            let anchor = NodeId(run.id.0 + chars - 1);
            let follows_narrow_character = matches!(&run.body, Body::Text(text) if !text.wide);
            return Ok(Caret {
                path,
                parent: self.view(parent),
                anchor,
                before: Some(attributes),
                follows_narrow_character,
            });
        }
    }

    /// The step just after a node, or at the start of a paragraph. For a buried node, the step where it lies.
    pub fn step_of(&self, anchor: NodeId) -> Option<u32> {
        let Located { mut parent, slot } = self.node(anchor)?;
        let own = match slot.element() {
            Some(paragraph) if paragraph.kind() == Kind::Paragraph => u32::from(paragraph.is_shown()),
            _ => slot.steps,
        };
        let mut units = parent.steps_before(slot.offset) + own;
        let is_gone =
            |x: ElementRef<'_>| x.kind() == Kind::Paragraph && x.is_hidden() && !self.data(x.key).holds().merges();
        let mut lost_paragraph = slot.element().is_some_and(is_gone);
        while let Some(above) = parent.parent() {
            lost_paragraph = if parent.is_hidden() { is_gone(parent) } else { lost_paragraph };
            units = parent.before().units.0 + if parent.is_hidden() { 0 } else { units + parent.own_start() };
            parent = above;
        }
        // The next paragraph takes the place of one that was removed whole.
        let goes_on = lost_paragraph && self.caret(units).is_ok_and(|next| next.before.is_none());
        (parent == self.body()).then(|| if goes_on { units } else { units.saturating_sub(1) })
    }

    /// The node with this id, unless it was trimmed away.
    pub fn node(&self, id: NodeId) -> Option<Located<'_>> {
        self.pieces(IdRange::new(id, 1)).next()
    }

    /// The element with this id, if there is one.
    #[doc(hidden)]
    pub fn element_by_id(&self, id: NodeId) -> Option<ElementRef<'_>> {
        let run = self.arena.run(self.arena.at_or_after_id(id)?);
        run.element().filter(|_| run.id == id).map(|key| self.view(key))
    }

    /// The nodes `ids`, wherever they are now, in the order of their ids.
    pub fn pieces(&self, mut ids: IdRange) -> impl Iterator<Item = Located<'_>> {
        std::iter::from_fn(move || {
            let at = self.arena.at_or_after_id(NodeId(ids.start)).filter(|_| !ids.is_empty())?;
            let run = self.arena.run(at);
            let (first, end) = (ids.start.max(run.id.0), ids.end.min(run.ids().end));
            let (skip, len) = (first - run.id.0, end.checked_sub(first).filter(|len| *len > 0)?);
            ids.start = end;
            let slot = self.slot(run, skip, len, self.arena.before(at).slots + skip);
            Some(Located { parent: self.view(self.arena.chunks[at.leaf].owner), slot })
        })
    }
}

impl Located<'_> {
    /// The path of its first node.
    pub fn path(&self) -> Path {
        self.parent.path().child(self.slot.offset)
    }
}

impl<'a> ElementRef<'a> {
    fn before(self) -> Weight {
        let arena = &self.tree().arena;
        arena.cursor_of(self.key).map_or(Weight::ZERO, |at| arena.before(at))
    }

    /// 1 if its start is a unit.
    #[inline]
    pub fn own_start(self) -> u32 {
        u32::from(self.kind() == Kind::Paragraph && self.is_shown())
    }

    /// The number of the first unit that its children give; `None` if it is out of sight or not in the body.
    #[inline]
    pub fn content_start(self) -> Option<u32> {
        match &self.tree().focus {
            Some(focus) if focus.paragraph == self.key => focus.start,
            _ => self.tree().arena.content_start(self.key),
        }
    }

    fn weight_before(self, offset: Offset) -> Weight {
        self.tree().arena.weight_before(self.key, offset)
    }

    /// How many units its children before `offset` give.
    pub fn steps_before(self, offset: Offset) -> u32 {
        self.weight_before(offset).units.0
    }

    /// How many components stand before `offset`.
    pub fn parts_before(self, offset: Offset) -> u32 {
        self.weight_before(offset).parts
    }

    /// The offset of component number `index`, from 0.
    pub fn offset_of_part(self, index: u32) -> Option<Offset> {
        let (_, before) = self.tree().arena.seek(self.key, |weight| weight.parts, index)?;
        Some(before.slots + index - before.parts)
    }

    /// The offset of the child that gives unit number `unit` of its content, and how many units come before that child.
    #[inline]
    pub fn offset_of_unit(self, unit: u32) -> Option<(Offset, u32)> {
        let arena = &self.tree().arena;
        let (at, before) = arena.seek(self.key, |weight| weight.units.0, unit)?;
        Some(match &arena.run(at).body {
            Body::Text(text) => {
                let chars = (unit - before.units.0) >> u32::from(text.wide);
                (before.slots + chars, before.units.0 + text.units(chars))
            }
            Body::Element(_) | Body::Stub(_) => (before.slots, before.units.0),
        })
    }

    /// The element at `offset`, buried or not.
    pub fn child(self, offset: Offset) -> Option<Self> {
        match self.tree().arena.child_element(self.key, offset) {
            Some(key) => Some(self.tree().view(key)),
            None if self.is_of_graveyard() => self.slots_from(offset).next()?.element(),
            None => None,
        }
    }

    /// The paragraph that a joined paragraph continues; any other element is its own head.
    #[must_use]
    pub fn head(self) -> Self {
        if self.visibility() != Visibility::Joined {
            return self;
        }
        let head = |parent: Self| parent.child(parent.offset_of_part(self.before().parts.checked_sub(1)?)?);
        self.parent().and_then(head).unwrap_or(self)
    }

    /// A paragraph and those that are joined to it.
    pub fn segments(self) -> impl Iterator<Item = Self> + 'a {
        let joined = self.unhidden_siblings(true).take_while(|next| !next.is_shown() || next.kind() == Kind::Mark);
        std::iter::once(self).chain(joined.filter(|next| next.visibility() == Visibility::Joined))
    }
}
