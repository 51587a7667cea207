//! Reading a tree.

use std::fmt;

use crate::attributes::Attributes;
use crate::attributes::layers::Atom;
use crate::ids::NodeId;
use crate::node::{Kind, Node};
use crate::path::{Offset, Path, Root};
use crate::sequence::{Cursor, ElementData, ElementKey};
use crate::state::Visibility;
use crate::tree::Tree;

/// An element of a tree.
#[derive(Clone, Copy)]
pub struct ElementRef<'a> {
    tree: &'a Tree,
    pub(crate) key: ElementKey,
}

/// Characters that share their attributes, and are all buried or all not.
#[derive(Clone, Copy, Debug)]
pub struct TextRef<'a> {
    /// The text in UTF-16. Its characters all take one unit, or all two. It is empty once a trim has forgotten it.
    pub units: &'a [u16],
    /// Their attributes.
    pub attributes: &'a Attributes,
    /// Whether they are in the graveyard.
    pub buried: bool,
}

/// Text or an element.
#[derive(Clone, Copy, Debug)]
pub enum Child<'a> {
    /// Text.
    Text(TextRef<'a>),
    /// An element.
    Element(ElementRef<'a>),
}

/// A child, buried or not, with its offset and its extent.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Slot<'a> {
    /// Where it starts in its parent.
    pub offset: Offset,
    /// How many offsets it takes.
    pub len: Offset,
    /// How many units it gives, with all below it.
    pub steps: u32,
    /// How many components it is.
    pub parts: u32,
    /// Its id, or that of its first character.
    pub id: NodeId,
    /// The child.
    pub child: Child<'a>,
}

/// The children of an element from some offset on, or back from it.
#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree,
    /// The next run, and how many of its children the iteration leaves out.
    next: Option<(Cursor, Offset)>,
    offset: Offset,
    forward: bool,
    /// Whether places and stubs are passed over.
    skips_bookkeeping: bool,
    /// In the graveyard, the children themselves, the next one last.
    listed: Option<Box<[Slot<'a>]>>,
}

impl<'a> ElementRef<'a> {
    #[inline]
    pub(crate) fn new(tree: &'a Tree, key: ElementKey) -> Self {
        Self { tree, key }
    }

    #[inline]
    fn data(self) -> &'a ElementData {
        self.tree.data(self.key)
    }

    /// The tree that it belongs to.
    pub fn tree(self) -> &'a Tree {
        self.tree
    }

    /// Its id.
    pub fn id(self) -> NodeId {
        self.data().id
    }

    /// What it is to the tree.
    #[inline]
    pub fn kind(self) -> Kind {
        self.data().kind
    }

    /// What it is to the schema.
    pub fn name(self) -> &'a Atom {
        &self.data().name
    }

    /// Its attributes.
    pub fn attributes(self) -> &'a Attributes {
        &self.data().attributes
    }

    /// The value of one attribute.
    pub fn attribute(self, key: &str) -> Option<&'a str> {
        self.attributes().get(key)
    }

    /// Whether it is in sight, provided that its parent is.
    #[inline]
    pub fn visibility(self) -> Visibility {
        self.data().visibility
    }

    /// Whether its visibility is [`Visibility::Shown`].
    #[inline]
    pub fn is_shown(self) -> bool {
        self.visibility() == Visibility::Shown
    }

    /// Whether its visibility is [`Visibility::Hidden`].
    pub fn is_hidden(self) -> bool {
        self.visibility() == Visibility::Hidden
    }

    /// Whether neither it nor any element around it is hidden.
    pub fn is_in_sight(self) -> bool {
        self.ancestors().all(|element| !element.is_hidden())
    }

    /// The element that holds it; `None` for a root.
    pub fn parent(self) -> Option<Self> {
        match self.data().leaf {
            Some(leaf) => Some(self.tree.view(self.tree.arena.chunks[leaf].owner)),
            None => self.grave_offset().and_then(|_| self.tree.root(Root::GRAVEYARD)),
        }
    }

    /// Itself, its parent, and so on to its root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |element| element.parent())
    }

    /// Its offset in its parent; a root's number for a root.
    pub fn offset(self) -> Offset {
        let own = self.tree.arena.cursor_of(self.key).map(|at| self.tree.arena.before(at).slots);
        own.or_else(|| self.grave_offset()).unwrap_or(self.id().0)
    }

    /// Its path.
    pub fn path(self) -> Path {
        let mut path: Path = self.ancestors().map(Self::offset).collect();
        path.reverse();
        path.read_among(self.tree.has_moved_blocks())
    }

    /// How many offsets its [`slots`](Self::slots) take.
    pub fn len(self) -> Offset {
        match self.is_of_graveyard() {
            true => self.listed(0..Offset::MAX).iter().map(|slot| slot.len).sum(),
            false => self.data().inner.slots,
        }
    }

    /// Whether it has no [`slots`](Self::slots) at all.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Whether it has ever had an element among its children. Most paragraphs have not.
    #[doc(hidden)]
    #[inline]
    pub fn may_hold_elements(self) -> bool {
        self.data().may_hold_elements
    }

    /// How many units its children give.
    #[inline]
    pub fn inner_steps(self) -> u32 {
        self.data().inner.units.0
    }

    /// How many components it holds.
    pub fn parts(self) -> u32 {
        self.data().inner.parts
    }

    /// Its children, buried ones too. Among blocks, the places of moves and the stubs of trims are left out, so offsets
    /// can have gaps.
    pub fn children(self) -> Children<'a> {
        self.among_children(self.slots())
    }

    /// Its [`children`](Self::children) from `offset` on.
    pub fn children_from(self, offset: Offset) -> Children<'a> {
        self.among_children(self.slots_from(offset))
    }

    /// Its [`children`](Self::children) before `offset`, the nearest first.
    pub fn children_before(self, offset: Offset) -> Children<'a> {
        self.among_children(self.slots_before(offset))
    }

    #[inline]
    fn among_children(self, mut slots: Children<'a>) -> Children<'a> {
        slots.skips_bookkeeping = (self.tree.has_places() || self.tree.has_stubs()) && self.kind().holds_blocks();
        slots
    }

    /// All that takes an offset in it: its children, the places of moves, and the stubs that trims have left.
    pub fn slots(self) -> Children<'a> {
        if self.is_of_graveyard() {
            return self.slots_from(0);
        }
        let first = self.data().children.and_then(|top| self.tree.arena.edge(top, true));
        Children {
            tree: self.tree,
            next: first.map(|at| (at, 0)),
            offset: 0,
            forward: true,
            skips_bookkeeping: false,
            listed: None,
        }
    }

    /// Its [`slots`](Self::slots) from `offset` on.
    pub fn slots_from(self, offset: Offset) -> Children<'a> {
        let listed = self.is_of_graveyard().then(|| self.listed(offset..Offset::MAX).into_iter().rev().collect());
        Children::new(self.tree, listed, || self.tree.arena.at_offset(self.key, offset), offset, true)
    }

    /// Its [`slots`](Self::slots) before `offset`, the nearest first.
    pub fn slots_before(self, offset: Offset) -> Children<'a> {
        let arena = &self.tree.arena;
        let last = || {
            let (at, within) = arena.at_offset(self.key, offset.checked_sub(1)?)?;
            Some((at, arena.run(at).weight.slots - within - 1))
        };
        Children::new(self.tree, self.is_of_graveyard().then(|| self.listed(0..offset).into()), last, offset, false)
    }

    /// Its child elements, buried ones too.
    pub fn elements(self) -> impl Iterator<Item = Self> {
        let (tree, data) = (self.tree, self.data());
        let first = data.children.filter(|_| data.may_hold_elements).and_then(|top| tree.arena.edge(top, true));
        let runs = std::iter::successors(first, |at| tree.arena.neighbour(*at, true));
        let listed = if self.is_of_graveyard() { self.listed(0..Offset::MAX) } else { Vec::new() };
        let own = runs.filter_map(|at| tree.arena.run(at).element().map(|key| tree.view(key)));
        own.filter(|child| child.kind() != Kind::Place).chain(listed.into_iter().filter_map(|slot| slot.element()))
    }

    /// The elements after it in its parent, or those before it, the nearest first.
    pub fn siblings(self, forward: bool) -> impl Iterator<Item = Self> {
        let arena = &self.tree.arena;
        std::iter::successors(arena.cursor_of(self.key), move |at| arena.neighbour(*at, forward))
            .skip(1)
            .filter_map(move |at| arena.run(at).element().map(|key| self.tree.view(key)))
            .filter(|sibling| sibling.kind() != Kind::Place)
    }

    /// Those of its [`siblings`](Self::siblings) that are not hidden. It passes over the others in logarithmic time.
    #[doc(hidden)]
    pub fn unhidden_siblings(self, forward: bool) -> impl Iterator<Item = Self> {
        let mut at = self.tree.arena.cursor_of(self.key);
        std::iter::from_fn(move || {
            let (next, key) = self.tree.arena.unhidden_beside(at.take()?, forward)?;
            at = Some(next);
            Some(self.tree.view(key))
        })
    }

    /// A copy of it with all that is in sight below it.
    pub fn to_node(self) -> Node {
        let mut children: Vec<Node> = Vec::new();
        let mut paragraph = None;
        for slot in self.slots() {
            match slot.child {
                Child::Text(text) if !text.buried => {
                    push_joined(&mut children, Node::text(&text.to_string(), text.attributes.plain(|_| true)));
                }
                Child::Element(child) if !child.is_hidden() => match (child.to_node(), child.visibility()) {
                    (Node::Element(tail), Visibility::Joined) => {
                        if let Some(Node::Element(head)) = paragraph.and_then(|index| children.get_mut(index)) {
                            tail.children.into_iter().for_each(|node| push_joined(&mut head.children, node));
                        }
                    }
                    (node, _) => {
                        paragraph = (child.kind() == Kind::Paragraph).then_some(children.len()).or(paragraph);
                        children.push(node);
                    }
                },
                _ => {}
            }
        }
        Node::element(self.kind(), self.name().clone(), self.attributes().plain(|_| true), children)
    }
}

/// Joins like text, so that copies of equal content are equal however its runs were cut.
fn push_joined(nodes: &mut Vec<Node>, node: Node) {
    match (nodes.last_mut(), node) {
        (Some(Node::Text(last, attributes)), Node::Text(text, next)) if *attributes == next => last.push_str(&text),
        (_, node) => nodes.push(node),
    }
}

impl PartialEq for ElementRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl fmt::Debug for ElementRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {}", self.kind(), self.path())
    }
}

impl<'a> TextRef<'a> {
    /// Its characters.
    pub fn chars(self) -> impl Iterator<Item = char> + 'a {
        char::decode_utf16(self.units.iter().copied()).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}

impl fmt::Display for TextRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf16_lossy(self.units))
    }
}

impl<'a> Child<'a> {
    /// The attributes of the text or the element.
    pub fn attributes(self) -> &'a Attributes {
        match self {
            Self::Text(text) => text.attributes,
            Self::Element(element) => element.attributes(),
        }
    }
}

impl<'a> Slot<'a> {
    /// The child, if it is an element.
    #[inline]
    pub fn element(&self) -> Option<ElementRef<'a>> {
        match self.child {
            Child::Element(element) => Some(element),
            Child::Text(_) => None,
        }
    }
}

impl<'a> Children<'a> {
    #[inline]
    fn new(
        tree: &'a Tree,
        listed: Option<Box<[Slot<'a>]>>,
        next: impl FnOnce() -> Option<(Cursor, Offset)>,
        offset: Offset,
        forward: bool,
    ) -> Self {
        match &listed {
            Some(slots) => {
                Self { tree, next: None, offset: slots.len() as Offset, forward, skips_bookkeeping: false, listed }
            }
            None => Self { tree, next: next(), offset, forward, skips_bookkeeping: false, listed },
        }
    }

    /// While it goes through a list, `offset` counts what is left of that.
    fn next_listed(&mut self) -> Option<Slot<'a>> {
        let slots = self.listed.as_ref()?;
        self.offset = self.offset.checked_sub(1)?;
        slots.get(self.offset as usize).copied()
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Slot<'a>;

    #[inline]
    fn next(&mut self) -> Option<Slot<'a>> {
        loop {
            let slot = self.next_slot()?;
            let is_bookkeeping = || slot.element().map_or(slot.id == NodeId::FORGOTTEN, |x| x.kind() == Kind::Place);
            if !self.skips_bookkeeping || !is_bookkeeping() {
                return Some(slot);
            }
        }
    }
}

impl<'a> Children<'a> {
    #[inline]
    fn next_slot(&mut self) -> Option<Slot<'a>> {
        let Some((at, left_out)) = self.next else { return self.next_listed() };
        let run = self.tree.arena.run(at);
        let len = run.weight.slots - left_out;
        self.next = self.tree.arena.neighbour(at, self.forward).map(|next| (next, 0));
        if self.forward {
            self.offset += len;
            Some(self.tree.slot(run, left_out, len, self.offset - len))
        } else {
            self.offset -= len;
            Some(self.tree.slot(run, 0, len, self.offset))
        }
    }
}
