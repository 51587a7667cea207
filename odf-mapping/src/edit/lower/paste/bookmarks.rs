//! Bookmarks that move with their text.
//!
//! A removal keeps bookmarks, so a cut leaves an empty one behind. References to it mean the text, and follow it.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Tree};
use lychgate_xml::{Child, Element};

use crate::model::anchors::{self, BOOKMARK_END, BOOKMARK_NAME, BOOKMARK_START};

/// The starts and ends of the bookmarks that are empty in the document, and hold text in the fragment.
pub(super) fn left_by_cut<'a>(tree: &'a Tree, fragment: &Element) -> Vec<ElementRef<'a>> {
    let mut ranges = Ranges::default();
    ranges.read(fragment);
    if ranges.with_text.is_empty() {
        return Vec::new();
    }
    let is_edge = |mark: ElementRef<'_>| anchors::is(mark, BOOKMARK_START) || anchors::is(mark, BOOKMARK_END);
    for edge in anchors::all(tree.body(), is_edge) {
        if let Some(edges) = edge.attribute(BOOKMARK_NAME).and_then(|name| ranges.with_text.get_mut(name)) {
            edges.push(edge);
        }
    }
    let is_empty = |edges: &Vec<ElementRef<'_>>| matches!(edges[..], [start, end] if anchors::step_before(start) == anchors::step_before(end));
    let mut left: Vec<_> = ranges.with_text.into_values().filter(is_empty).flatten().collect();
    left.sort_by_key(|edge| edge.id().0);
    left
}

#[derive(Default)]
struct Ranges<'a> {
    texts_read: usize,
    /// How many texts came before the start of each.
    starts: HashMap<String, usize>,
    /// Those that hold text, each with its edges in the document.
    with_text: HashMap<String, Vec<ElementRef<'a>>>,
}

impl Ranges<'_> {
    fn read(&mut self, element: &Element) {
        match (&*element.name, element.attribute(BOOKMARK_NAME)) {
            (BOOKMARK_START, Some(name)) => _ = self.starts.insert(name.into(), self.texts_read),
            (BOOKMARK_END, Some(name)) if self.starts.get(name).is_some_and(|start| *start < self.texts_read) => {
                self.with_text.insert(name.into(), Vec::new());
            }
            _ => {}
        }
        for child in &element.children {
            match child {
                Child::Element(inner) => self.read(inner),
                Child::Text(_) => self.texts_read += 1,
            }
        }
    }
}
