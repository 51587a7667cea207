//! Selections, held by nodes so that they follow every edit by themselves.

use lychgate_core::{Child, ElementRef, IdRange, Kind, NodeId, Path, Range, Slot, Tree};
use serde::{Deserialize, Serialize};

use crate::Step;
use crate::wire::Ends;

/// The id of all that a trim has forgotten.
pub(crate) const FORGOTTEN: NodeId = NodeId(u32::MAX);

/// A selection as the units before its two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection {
    /// Where it was begun.
    pub anchor: NodeId,
    /// Where the caret is.
    pub focus: NodeId,
}

impl Selection {
    /// The same positions, held by units that are in sight. Text typed beside a tombstone then stays after the caret.
    #[must_use]
    pub fn settled(self, tree: &Tree) -> Self {
        let settle = |node| caret_position(tree, node).and_then(|step| unit(tree, step)).unwrap_or(node);
        let anchor = settle(self.anchor);
        Self { anchor, focus: if self.focus == self.anchor { anchor } else { settle(self.focus) } }
    }
}

/// Which end of a selection is held by the unit after it. Every other end is held by the unit before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    /// Neither, as for a caret.
    Loose,
    /// The anchor, which comes first.
    Forward,
    /// The focus, which comes first.
    Backward,
}

/// A selection as a client holds it. A range is held by its first and its last unit, so that what others type at
/// either edge stays outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Anchors {
    /// The nodes that hold the anchor and the focus.
    pub nodes: [NodeId; 2],
    /// How they do.
    pub shape: Shape,
}

impl From<Selection> for Anchors {
    fn from(Selection { anchor, focus }: Selection) -> Self {
        Self { nodes: [anchor, focus], shape: Shape::Loose }
    }
}

impl Anchors {
    /// The selection from one caret position to another, if the tree has both.
    pub fn at(tree: &Tree, [anchor, focus]: [u32; 2]) -> Option<Self> {
        // The first position in a range may lie between the halves of a character.
        let first = |start: u32| unit(tree, start + 1).or_else(|| unit(tree, start.checked_add(2)?));
        Some(match anchor.cmp(&focus) {
            std::cmp::Ordering::Equal => Self { nodes: [unit(tree, anchor)?; 2], shape: Shape::Loose },
            std::cmp::Ordering::Less => Self { nodes: [first(anchor)?, unit(tree, focus)?], shape: Shape::Forward },
            std::cmp::Ordering::Greater => Self { nodes: [unit(tree, anchor)?, first(focus)?], shape: Shape::Backward },
        })
    }

    /// The caret positions of its anchor and its focus.
    pub fn steps(self, tree: &Tree) -> Option<[u32; 2]> {
        let [anchor, focus] = self.nodes;
        let ends = match self.shape {
            Shape::Loose if anchor == focus => [caret_position(tree, anchor)?; 2],
            Shape::Loose => [tree.step_of(anchor)?, tree.step_of(focus)?],
            Shape::Forward => [position_before(tree, anchor)?, tree.step_of(focus)?],
            Shape::Backward => [tree.step_of(anchor)?, position_before(tree, focus)?],
        };
        Some(match self.shape {
            Shape::Forward if ends[0] == ends[1] => [caret_position(tree, focus)?; 2],
            Shape::Backward if ends[0] == ends[1] => [caret_position(tree, anchor)?; 2],
            _ => ends,
        })
    }

    /// The same positions, held by units that are in sight. `None` if its nodes are forgotten.
    #[inline]
    pub fn settled(self, tree: &Tree) -> Option<Self> {
        let [anchor, focus] = self.nodes;
        let is_held = match self.shape {
            Shape::Loose => anchor == focus && width(tree, anchor) > 0,
            _ => width(tree, anchor) > 0 && width(tree, focus) > 0,
        };
        if is_held { Some(self) } else { Self::at(tree, self.steps(tree)?) }
    }

    pub(crate) fn to_selection(self, tree: &Tree) -> Option<Selection> {
        let [anchor, focus] = match self.shape {
            Shape::Loose => self.nodes,
            _ => self.steps(tree).and_then(|[anchor, focus]| Some([unit(tree, anchor)?, unit(tree, focus)?]))?,
        };
        Some(Selection { anchor, focus })
    }

    pub(crate) fn to_ends(self, tree: &Tree) -> Option<Ends> {
        let [anchor, focus] = self.nodes;
        let start = address_of(tree, anchor)?;
        let end = if anchor == focus { start.clone() } else { address_of(tree, focus)? };
        Some(([start, end], self.shape))
    }

    /// The selection that was at `ends` before `steps` were applied.
    pub(crate) fn find<'a>(tree: &Tree, ends: Ends, steps: impl Iterator<Item = &'a Step> + Clone) -> Option<Self> {
        let [anchor, focus] = ends.0.map(|mut address| {
            crate::transform::follow(&mut address, steps.clone());
            node_near(tree, &address)
        });
        Some(Self { nodes: [anchor?, focus?], shape: ends.1 })
    }

    /// The selection after a trim, before which it was at `ends`. Only one whose nodes are forgotten moves.
    pub(crate) fn after_trim(self, tree: &Tree, ends: Option<Ends>) -> Option<Self> {
        match self.nodes.map(|node| tree.node(node).is_some()) {
            [true, true] => Some(self),
            _ => Self::find(tree, (ends?.0, Shape::Loose), std::iter::empty()),
        }
    }
}

/// The position of a caret that a node holds. An element in a paragraph may hold paragraphs and take no unit itself, as a
/// comment does, so the position after it is also the last one in it. A caret whose node was removed there goes before it.
pub fn caret_position(tree: &Tree, node: NodeId) -> Option<u32> {
    let mut position = tree.step_of(node)?;
    if width(tree, node) > 0 {
        return Some(position);
    }
    let home = tree.node(node)?.parent;
    let is_aside = |x: &ElementRef<'_>| {
        x.parent().is_some_and(|parent| parent.kind() == Kind::Paragraph) && !home.ancestors().any(|own| own == *x)
    };
    while let Some(aside) = tree.caret(position).ok().and_then(|caret| caret.parent.ancestors().filter(is_aside).last())
    {
        position = aside.content_start()?.checked_sub(1)?;
    }
    Some(position)
}

/// The unit before a caret position.
fn unit(tree: &Tree, position: u32) -> Option<NodeId> {
    tree.caret(position).ok().map(|caret| caret.anchor)
}

/// How many caret positions a unit takes: none while it is out of sight.
fn width(tree: &Tree, node: NodeId) -> u32 {
    tree.node(node).filter(|found| found.parent.is_in_sight()).map_or(0, |found| match found.slot.child {
        Child::Text(_) => found.slot.steps,
        Child::Element(element) => u32::from(element.is_shown() && found.slot.steps > 0),
    })
}

pub(crate) fn position_before(tree: &Tree, node: NodeId) -> Option<u32> {
    Some(tree.step_of(node)?.saturating_sub(width(tree, node)))
}

/// The address by which messages name a node.
pub fn address_of(tree: &Tree, node: NodeId) -> Option<Path> {
    tree.address(&tree.node(node)?.path()).ok()
}

/// The node at an address or, if a trim has forgotten that, the nearest one before it.
pub fn node_near(tree: &Tree, address: &Path) -> Option<NodeId> {
    let found = tree.path_at(address).and_then(|path| Some((tree.element(path.parent()).ok()?, path.offset())));
    let Some((parent, offset)) = found else {
        return (address.len() > 2).then(|| node_near(tree, &address.parent().into()))?;
    };
    let is_kept = |slot: &Slot<'_>| slot.id != FORGOTTEN;
    let own = parent.slots_from(offset).next()?;
    if is_kept(&own) {
        return Some(own.id);
    }
    Some(parent.slots_before(offset).find(is_kept).map_or(parent.id(), |slot| NodeId(slot.id.0 + slot.len - 1)))
}

/// The node at a path, and those after it.
pub(crate) fn nodes_at<'a>(tree: &'a Tree, path: &Path) -> impl Iterator<Item = Slot<'a>> + use<'a> {
    tree.element(path.parent()).ok().map(|parent| parent.slots_from(path.offset())).into_iter().flatten()
}

/// The nodes at a range of addresses. Blocks may stand apart, where they were moved, and so are found one by one.
pub(crate) fn ids_in<'a>(tree: &'a Tree, range: &'a Range) -> impl Iterator<Item = IdRange> {
    let mut offset = range.start.offset();
    std::iter::from_fn(move || {
        let path = (offset < range.end()).then(|| tree.path_at(&range.start.with_offset(offset)))??;
        let slot = nodes_at(tree, &path).next()?;
        let len = slot.len.min(range.end() - offset);
        offset += len;
        Some(IdRange::new(slot.id, len))
    })
}
