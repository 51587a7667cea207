//! Notes on `xml:id`s, which stand among the list records.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Tree};

use crate::model::LISTS;
use crate::model::keys::SUCCESSOR;

/// What is known of an `xml:id` beyond the element that has it.
#[derive(Clone, Copy)]
pub(crate) enum IdNote {
    /// The document came with it on two elements, and is saved so.
    Doubled,
    /// The document came with a `text:continue-list` that names it in vain, and is saved so.
    Dangling,
    /// Its list was merged or removed, and another list stands for it.
    Replaced,
}

impl IdNote {
    pub(crate) fn name(self, id: &str) -> String {
        format!("~{} {id}", ["doubled", "dangling", "replaced"][self as usize])
    }

    pub(crate) fn node(self, id: &str, successor: Option<&str>) -> Node {
        let attributes: Attributes = successor.map(|successor| (SUCCESSOR, successor)).into_iter().collect();
        Node::element(Kind::Mark, self.name(id), attributes, Vec::new())
    }

    pub(crate) fn find<'a>(self, tree: &'a Tree, id: &str) -> Option<ElementRef<'a>> {
        tree.named(LISTS, &self.name(id)).filter(|note| note.is_shown())
    }

    /// An id, the one that stands for it, and so on. The bound ends a cycle.
    pub(crate) fn succession<'a>(tree: &'a Tree, id: &'a str) -> impl Iterator<Item = &'a str> {
        const MAX_HOPS: usize = 64;
        std::iter::successors(Some(id), |id| Self::Replaced.find(tree, id)?.attribute(SUCCESSOR)).take(MAX_HOPS)
    }
}
