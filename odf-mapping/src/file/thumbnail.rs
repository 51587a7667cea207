//! Telling whether a file's thumbnail still shows the document.

use lychgate_core::{Attributes, Child, ElementRef, Kind, Tree};

use crate::model::STYLES;

pub(super) const FOLDER: &str = "Thumbnails";

/// More steps than any first page has. Looking no further keeps opening a long document quick.
const STEPS: u32 = 20_000;

/// A checksum of the start of a document, its styles and its length. It depends only on what is in sight.
pub(super) fn checksum(tree: &Tree) -> u32 {
    let mut sum = Checksum { crc: crc32fast::Hasher::new(), steps: 0, format: None, pending: Vec::new() };
    sum.pending.extend(tree.body().inner_steps().to_le_bytes());
    sum.children(tree.body());
    sum.steps = 0;
    tree.root(STYLES).into_iter().for_each(|styles| sum.children(styles));
    sum.crc.update(&sum.pending);
    sum.crc.finalize()
}

struct Checksum<'a> {
    crc: crc32fast::Hasher,
    steps: u32,
    /// That of the last text, so that it does not matter where runs are cut.
    format: Option<&'a Attributes>,
    pending: Vec<u8>,
}

impl<'a> Checksum<'a> {
    fn children(&mut self, parent: ElementRef<'a>) {
        for slot in parent.children() {
            match slot.child {
                Child::Text(text) if !text.buried => {
                    if self.format.is_none_or(|last| !last.iter().eq(text.attributes.iter())) {
                        self.attributes(text.attributes);
                    }
                    self.format = Some(text.attributes);
                    self.steps += slot.steps;
                    self.pending.extend(text.units.iter().flat_map(|unit| unit.to_le_bytes()));
                }
                Child::Element(element) if element.is_shown() && self.steps > STEPS => return,
                Child::Element(element) if !element.is_hidden() && element.kind() != Kind::Fence => {
                    if element.is_shown() && !(element.kind() == Kind::Mark && element.name().is_empty()) {
                        self.steps += element.own_start();
                        self.pending.extend(element.name().bytes().chain([0]));
                        self.attributes(element.attributes());
                    }
                    self.children(element);
                }
                _ => {}
            }
        }
        if self.pending.len() > 1 << 14 {
            self.crc.update(&self.pending);
            self.pending.clear();
        }
    }

    fn attributes(&mut self, attributes: &Attributes) {
        for (key, value) in attributes.iter() {
            self.pending.extend_from_slice(key.as_bytes());
            self.pending.extend_from_slice(value.as_bytes());
        }
    }
}
