//! An HTML tree in one vector. Nodes link by index, so every edit takes constant time and dropping does not recurse.

use html5ever::{Attribute, LocalName};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(usize);

pub(super) enum Content {
    Document,
    Element(Element),
    Text(String),
    Comment(String),
}

pub(super) struct Element {
    pub name: LocalName,
    pub attributes: Vec<Attribute>,
}

impl Element {
    /// The parser keeps only the attributes in its `USED_ATTRIBUTES`.
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| &*attribute.name.local == name).map(|attribute| attribute.value.trim())
    }

    pub(super) fn number(&self, name: &str) -> Option<u32> {
        self.attribute(name)?.parse().ok()
    }

    pub(super) fn has_class(&self, class: &str) -> bool {
        self.attribute("class").is_some_and(|classes| classes.split_ascii_whitespace().any(|each| each == class))
    }
}

pub(super) struct Node {
    pub content: Content,
    pub parent: Option<NodeId>,
    pub previous: Option<NodeId>,
    pub next: Option<NodeId>,
    pub first_child: Option<NodeId>,
    pub last_child: Option<NodeId>,
}

pub(super) struct Dom(Vec<Node>);

impl Dom {
    pub(super) const ROOT: NodeId = NodeId(0);

    pub(super) fn new() -> Self {
        let mut dom = Self(Vec::new());
        dom.create(Content::Document);
        dom
    }

    pub(super) fn node_count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn create(&mut self, content: Content) -> NodeId {
        self.0.push(Node { content, parent: None, previous: None, next: None, first_child: None, last_child: None });
        NodeId(self.0.len() - 1)
    }

    pub(super) fn detach(&mut self, id: NodeId) {
        let node = &mut self[id];
        if let (Some(parent), previous, next) = (node.parent.take(), node.previous.take(), node.next.take()) {
            self.link(parent, previous, next);
        }
    }

    /// Moves `id` into `parent`, ahead of `next` or else to the end.
    pub(super) fn insert(&mut self, id: NodeId, parent: NodeId, next: Option<NodeId>) {
        self.detach(id);
        self[id].parent = Some(parent);
        self.link(parent, self.child_before(parent, next), Some(id));
        self.link(parent, Some(id), next);
    }

    pub(super) fn child_before(&self, parent: NodeId, next: Option<NodeId>) -> Option<NodeId> {
        next.map_or(self[parent].last_child, |next| self[next].previous)
    }

    fn link(&mut self, parent: NodeId, left: Option<NodeId>, right: Option<NodeId>) {
        match left {
            Some(left) => self[left].next = right,
            None => self[parent].first_child = right,
        }
        match right {
            Some(right) => self[right].previous = left,
            None => self[parent].last_child = left,
        }
    }

    /// Everything below `root`, in document order.
    pub(super) fn descendants(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self[root].first_child, move |&id| {
            self[id].first_child.or_else(|| self.ancestry(id).take_while(|&up| up != root).find_map(|up| self[up].next))
        })
    }

    /// The elements among the children of `parent`.
    pub(super) fn child_elements(&self, parent: NodeId) -> impl Iterator<Item = (NodeId, &Element)> {
        let children = std::iter::successors(self[parent].first_child, |&id| self[id].next);
        children.filter_map(|id| Some((id, self.element(id)?)))
    }

    /// `id`, then its parent, and so on up.
    pub(super) fn ancestry(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    pub(super) fn element(&self, id: NodeId) -> Option<&Element> {
        match &self[id].content {
            Content::Element(element) => Some(element),
            _ => None,
        }
    }

    pub(super) fn comment(&self, id: NodeId) -> Option<&str> {
        match &self[id].content {
            Content::Comment(text) => Some(text),
            _ => None,
        }
    }
}

impl Index<NodeId> for Dom {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.0[id.0]
    }
}

impl IndexMut<NodeId> for Dom {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.0[id.0]
    }
}
