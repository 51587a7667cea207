//! Bookmarks and reference marks that move with their text.
//!
//! A removal keeps them, so a cut leaves an empty one behind. References to it mean the text, and follow it.

use std::collections::{BTreeMap, BTreeSet};

use lychgate_core::{ElementRef, Tree};
use lychgate_xml::{Child, Element};

use crate::model::anchors::displaced::is_left_by_removal;
use crate::model::anchors::{self, BOOKMARK_NAME, is_point_target, is_target};

/// The marks in the document that a removal has emptied, and that the fragment has as they were before.
pub(super) fn left_by_cut<'a>(tree: &'a Tree, fragment: &Element) -> Vec<ElementRef<'a>> {
    let mut targets = Targets::default();
    targets.read(fragment);
    let mut left = Vec::new();
    for (stem, name) in targets.whole {
        let marks = anchors::named(tree, BOOKMARK_NAME, name, |x| is_target(x.name()) && x.name().starts_with(stem));
        let is_left = match marks[..] {
            [point] => is_point_target(point.name()) && is_left_by_removal(point.attributes()),
            [start, end] => anchors::step_of(start) == anchors::step_of(end),
            _ => false,
        };
        if is_left {
            left.extend(marks);
        }
    }
    left
}

/// Targets are known by their XML name without `-start` or `-end`, and their own name.
#[derive(Default)]
struct Targets<'a> {
    /// How many texts and elements other than targets were read.
    content: usize,
    /// How many of those came before each start.
    starts: BTreeMap<(&'a str, &'a str), usize>,
    /// The points, and the ranges that hold something.
    whole: BTreeSet<(&'a str, &'a str)>,
}

impl<'a> Targets<'a> {
    fn read(&mut self, element: &'a Element) {
        match element.attribute(BOOKMARK_NAME).filter(|_| is_target(&element.name)) {
            Some(name) => self.note(&element.name, name),
            None => self.content += 1,
        }
        for child in &element.children {
            match child {
                Child::Element(inner) => self.read(inner),
                Child::Text(_) => self.content += 1,
            }
        }
    }

    fn note(&mut self, tag: &'a str, name: &'a str) {
        if let Some(stem) = tag.strip_suffix("-start") {
            self.starts.insert((stem, name), self.content);
        } else if let Some(stem) = tag.strip_suffix("-end") {
            let holds_something = self.starts.remove(&(stem, name)).is_some_and(|before| before < self.content);
            self.whole.extend(holds_something.then_some((stem, name)));
        } else {
            self.whole.insert((tag, name));
        }
    }
}
