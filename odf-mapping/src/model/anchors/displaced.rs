//! Marks that outlive the paragraph or the table around them.
//!
//! A removal leaves such a mark where it is, inside the tombstone, and writes [`OUTLIVES`] on it. Readers then find it
//! at the nearest place in sight. It stays the same node, so a concurrent renaming reaches it, two removals cannot
//! double it, and an undo has nothing to move back.

use foldhash::HashMap;
use lychgate_core::{Attributes, Child, ElementRef, Kind, NodeId, OUTLIVES, Offset, Tree};

use crate::model::opaque::is_drawing;
use crate::model::shown_inline;

/// On which side of its tombstone a mark is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Side {
    /// At the end of the text before.
    Before,
    /// At the start of the text after.
    #[default]
    After,
}

impl Side {
    /// The value of [`OUTLIVES`].
    pub(crate) fn value(self) -> &'static str {
        match self {
            Self::Before => "before",
            Self::After => "after",
        }
    }
}

/// The value of [`OUTLIVES`] that a mark is made with, since a concurrent removal cannot write on it. It lets the mark
/// outlive its paragraph, and nothing larger.
const NEW: &str = "new";

/// The attributes of a mark that is being added.
pub(crate) fn outliving_paragraph(attributes: &Attributes) -> Attributes {
    attributes.with(OUTLIVES, NEW)
}

/// Whether a removal has taken the text around the mark that has these attributes.
pub(crate) fn is_left_by_removal(attributes: &Attributes) -> bool {
    attributes.get(OUTLIVES).is_some_and(|value| value != NEW)
}

/// A position in sight.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    parent: ElementRef<'a>,
    offset: Offset,
}

impl<'a> Place<'a> {
    /// Where an element is read; `None` if it is gone.
    pub(crate) fn of(element: ElementRef<'a>) -> Option<Self> {
        let Some(tombstone) = element.ancestors().filter(|above| above.is_hidden()).last() else {
            return Some(Self { parent: element.parent()?, offset: element.offset() });
        };
        let outlives = element.attribute(OUTLIVES)?;
        if element.is_hidden() || (outlives == NEW && element.parent() != Some(tombstone)) {
            return None;
        }
        let forward = outlives != Side::Before.value();
        tombstone.ancestors().find_map(|block| Self::beside(block, forward).or_else(|| Self::beside(block, !forward)))
    }

    pub(crate) fn step(self) -> u32 {
        self.parent.content_start().map_or(0, |start| start + self.parent.steps_before(self.offset)).saturating_sub(1)
    }

    fn beside(element: ElementRef<'a>, forward: bool) -> Option<Self> {
        let parent = element.parent()?;
        if parent.kind() == Kind::Paragraph {
            return Some(Self { parent, offset: element.offset() });
        }
        element.unhidden_siblings(forward).find_map(|next| Self::at_edge(next, forward))
    }

    /// The first or the last position in a block's own text.
    fn at_edge(block: ElementRef<'a>, is_first: bool) -> Option<Self> {
        if block.kind() == Kind::Paragraph {
            return Some(Self { parent: block, offset: if is_first { 0 } else { block.len() } });
        }
        if block.inner_steps() == 0 || is_drawing(block.name()) {
            return None;
        }
        let children = if is_first { block.children() } else { block.children_before(block.len()) };
        children.filter(|slot| slot.steps > 0).find_map(|slot| Self::at_edge(slot.element()?, is_first))
    }
}

/// The marks of a document that are read outside their tombstones, by the paragraph in which they are read.
#[derive(Default)]
pub(crate) struct Displaced<'a>(HashMap<NodeId, Vec<(Offset, ElementRef<'a>)>>);

impl<'a> Displaced<'a> {
    pub(crate) fn of(tree: &'a Tree) -> Self {
        let mut hosts = HashMap::<NodeId, Vec<_>>::default();
        let marks =
            [Side::Before.value(), Side::After.value(), NEW].into_iter().flat_map(|x| tree.bearers(OUTLIVES, x));
        for mark in marks.filter(|mark| !mark.is_in_sight()) {
            if let Some(place) = Place::of(mark) {
                hosts.entry(place.parent.id()).or_default().push((place.offset, mark));
            }
        }
        hosts.values_mut().for_each(|marks| marks.sort_by_cached_key(|(offset, mark)| (*offset, mark.path())));
        Self(hosts)
    }

    /// All of them, in no particular order.
    pub(crate) fn marks(&self) -> impl Iterator<Item = ElementRef<'a>> {
        self.0.values().flatten().map(|(_, mark)| *mark)
    }

    /// Those that are read in one paragraph element, each with the offset before which it stands.
    fn within(&self, segment: ElementRef<'_>) -> &[(Offset, ElementRef<'a>)] {
        self.0.get(&segment.id()).map_or(&[], Vec::as_slice)
    }

    /// What [`shown_inline`] gives, with the displaced marks at their places.
    pub(crate) fn inline(&self, paragraph: ElementRef<'a>) -> impl Iterator<Item = Child<'a>> + use<'a> {
        let has_any = !self.0.is_empty() && paragraph.segments().any(|segment| self.0.contains_key(&segment.id()));
        let (plain, mut mixed) = ((!has_any).then(|| shown_inline(paragraph)), Vec::new());
        if has_any {
            paragraph.segments().for_each(|segment| self.mix(segment, &mut mixed));
        }
        plain.into_iter().flatten().chain(mixed)
    }

    fn mix(&self, segment: ElementRef<'a>, children: &mut Vec<Child<'a>>) {
        let mut marks = self.within(segment).iter().peekable();
        for slot in segment.children() {
            while let Some((_, mark)) = marks.next_if(|(offset, _)| *offset <= slot.offset) {
                children.push(Child::Element(*mark));
            }
            match slot.child {
                Child::Text(text) if text.buried => {}
                Child::Element(element) if !element.is_shown() => {}
                child => children.push(child),
            }
        }
        children.extend(marks.map(|(_, mark)| Child::Element(*mark)));
    }
}
