//! Notes and comments that cannot stand where they are pasted.
//!
//! LibreOffice does not open a file with a note in a note, a comment or a shape, and loses a comment in a comment.

use lychgate_core::Tree;
use lychgate_xml::{Child, Element};

use crate::model::anchors::{COMMENT, COMMENT_END, NOTE};
use crate::model::opaque::is_drawing;

/// What a place cannot hold.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Barred {
    notes: bool,
    comments: bool,
}

impl Barred {
    pub(super) fn at(tree: &Tree, step: u32) -> Self {
        let around = tree.caret(step).into_iter().flat_map(|caret| caret.parent.ancestors());
        around.fold(Self::default(), |barred, above| {
            Self { notes: barred.notes || is_drawing(above.name()), ..barred }.inside(above.name())
        })
    }

    fn inside(self, element: &str) -> Self {
        Self { notes: self.notes || matches!(element, NOTE | COMMENT), comments: self.comments || element == COMMENT }
    }

    /// Takes them out of what is to be pasted there, and counts them.
    pub(super) fn remove_from(self, parent: &mut Element) -> u32 {
        let mut removed = 0;
        parent.children.retain_mut(|child| {
            let Child::Element(element) = child else { return true };
            let is_barred = (self.notes && &*element.name == NOTE) || (self.comments && &*element.name == COMMENT);
            removed += if is_barred { 1 } else { self.inside(&element.name).remove_from(element) };
            !(is_barred || (self.comments && &*element.name == COMMENT_END))
        });
        removed
    }
}
