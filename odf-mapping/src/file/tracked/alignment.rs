//! One container's content as it is and as it was, side by side. Nodes are matched by their ids.

use std::collections::BTreeSet;

use foldhash::HashMap;
use lychgate_core::{Child, ElementRef, Kind, Node, NodeId, Offset, PLACE, TextRef};

use super::effects::differ;
use crate::model::keys;

/// A paragraph's start, a run of text, an element in a paragraph, or a block that is no paragraph.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) id: NodeId,
    pub(super) parent: ElementRef<'a>,
    pub(super) offset: Offset,
    pub(super) len: Offset,
    pub(super) child: Child<'a>,
    /// The paragraph that a reader sees it in, or the block that it is.
    pub(super) block: ElementRef<'a>,
}

/// Where a mark goes: a parent and an offset in it.
pub(super) type Spot = (NodeId, Offset);

impl<'a> Token<'a> {
    pub(super) fn element(self) -> Option<ElementRef<'a>> {
        if let Child::Element(element) = self.child { Some(element) } else { None }
    }

    pub(super) fn is_inline(self) -> bool {
        self.parent.kind() == Kind::Paragraph
    }

    pub(super) fn is_start(self) -> bool {
        !self.is_inline() && self.block.kind() == Kind::Paragraph
    }

    pub(super) fn is_block(self) -> bool {
        !self.is_inline() && !self.is_start()
    }

    /// Whether it is text that one suggestion inserted and another struck.
    pub(super) fn is_struck(self) -> bool {
        matches!(self.child, Child::Text(text) if text.buried)
    }

    pub(super) fn before(self) -> Spot {
        (self.parent.id(), self.offset)
    }

    pub(super) fn after(self) -> Spot {
        if self.is_start() { (self.id, 0) } else { (self.parent.id(), self.offset + self.len) }
    }

    /// A copy. That of a paragraph's start is an empty paragraph.
    pub(super) fn to_node(self) -> Node {
        match self.child {
            Child::Text(text) => Node::text(&text.to_string(), text.attributes.plain(|_| true)),
            Child::Element(paragraph) if self.is_start() => empty_like(paragraph),
            Child::Element(element) => element.to_node(),
        }
    }

    /// The block whose moves it follows.
    pub(super) fn carrier(self) -> ElementRef<'a> {
        if self.is_inline() { self.parent } else { self.block }
    }

    fn part(self, skip: Offset, len: Offset) -> Self {
        let Child::Text(text) = self.child else { return self };
        let width = text.units.len() / self.len as usize;
        let units = &text.units[skip as usize * width..(skip + len) as usize * width];
        let child = Child::Text(TextRef { units, ..text });
        Self { id: NodeId(self.id.0 + skip), offset: self.offset + skip, len, child, ..self }
    }
}

pub(super) fn empty_like(paragraph: ElementRef<'_>) -> Node {
    Node::element(Kind::Paragraph, "", paragraph.attributes().plain(|_| true), Vec::new())
}

/// What is in sight in a container, and the buried text among it.
pub(super) fn tokens(container: ElementRef<'_>) -> Vec<Token<'_>> {
    let (mut tokens, mut head) = (Vec::new(), None);
    for slot in container.children() {
        let is_content = |x: &ElementRef<'_>| !x.is_hidden() && !matches!(x.kind(), Kind::Mark | Kind::Fence);
        let Some(element) = slot.element().filter(is_content) else { continue };
        if element.is_shown() {
            head = Some(element);
            let (id, offset, child) = (slot.id, slot.offset, slot.child);
            tokens.push(Token { id, parent: container, offset, len: 1, child, block: element });
        }
        let Some(block) = head.filter(|_| element.kind() == Kind::Paragraph) else { continue };
        let inline = element.children().filter(|slot| match slot.child {
            Child::Text(text) => !text.units.is_empty(),
            Child::Element(x) => x.is_shown() && !matches!(&**x.name(), "text:soft-page-break" | "text:number"),
        });
        let parent = element;
        tokens.extend(inline.map(|x| Token { id: x.id, parent, offset: x.offset, len: x.len, child: x.child, block }));
    }
    tokens
}

/// Cuts runs of text at every id for which `cuts` has an entry.
pub(super) fn cut<'a>(tokens: Vec<Token<'a>>, cuts: [&BTreeSet<u32>; 2]) -> Vec<Token<'a>> {
    let mut pieces = Vec::with_capacity(tokens.len());
    for token in tokens {
        let (first, mut done) = (token.id.0, 0);
        let inner: BTreeSet<u32> = cuts.iter().flat_map(|x| x.range(first + 1..first + token.len)).copied().collect();
        for end in inner.into_iter().map(|id| id - first).chain([token.len]) {
            pieces.push(token.part(done, end - done));
            done = end;
        }
    }
    pieces
}

/// The indexes of the tokens that both lists have, in the same order. A moved block counts as another.
pub(super) fn common(new: &[Token<'_>], old: &[Token<'_>]) -> Vec<(usize, usize)> {
    let indexes: HashMap<NodeId, usize> = old.iter().enumerate().map(|(index, token)| (token.id, index)).collect();
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for (index, token) in new.iter().enumerate().filter(|(_, token)| !token.is_struck()) {
        let Some(other) = indexes.get(&token.id).copied() else { continue };
        let stays = token.carrier().attribute(PLACE) == old[other].carrier().attribute(PLACE);
        // A picture with another size can only be written as another picture.
        let is_replaced = token.element().is_some_and(|x| token.is_inline() && x.inner_steps() == 0)
            && differ(token.child.attributes(), old[other].child.attributes(), |key| !keys::is_format(key));
        if stays && !is_replaced && pairs.last().is_none_or(|(_, last)| *last < other) {
            pairs.push((index, other));
        }
    }
    pairs
}
