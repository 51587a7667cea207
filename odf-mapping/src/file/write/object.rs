//! What edits leave to the writer in a drawing: its description.

use lychgate_core::ElementRef;

use super::Scribe;
use crate::model::shown_blocks;

impl<'a> Scribe<'a> {
    /// The content of a drawing, with `description` in place of its own.
    pub(super) fn described(&mut self, drawing: ElementRef<'a>, description: &str) {
        let is_contour = |child: &ElementRef<'_>| child.name().starts_with("draw:contour-");
        let is_kept = |child: &ElementRef<'_>| &**child.name() != "svg:desc";
        let (contours, content): (Vec<_>, Vec<_>) = shown_blocks(drawing).filter(is_kept).partition(is_contour);
        // A frame has it after its content, and a shape before.
        let is_title = |child: &&ElementRef<'_>| &**child.name() == "svg:title";
        let before =
            if &**drawing.name() == "draw:frame" { content.len() } else { content.iter().take_while(is_title).count() };
        content[..before].iter().for_each(|child| self.element(*child));
        if !description.is_empty() {
            self.xml.start("svg:desc");
            self.xml.text(description);
            self.xml.end();
        }
        content[before..].iter().chain(&contours).for_each(|child| self.element(*child));
    }
}
