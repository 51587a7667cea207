//! What edits leave to the writer in notes and drawings: a note's number, and a picture's description.

use lychgate_core::ElementRef;

use super::Scribe;
use crate::file::keys::AS_READ;
use crate::model::anchors::note_settings::NoteSettings;
use crate::model::shown_blocks;

impl<'a> Scribe<'a> {
    /// A new note cannot know its number, since others insert notes too.
    pub(super) fn citation(&mut self, citation: ElementRef<'a>) {
        let label = citation.attribute("text:label").filter(|label| !label.is_empty());
        let class = citation.parent().and_then(|note| note.attribute("text:note-class"));
        let is_endnote = class == Some("endnote");
        let count = &mut self.notes[usize::from(is_endnote)];
        *count += usize::from(label.is_none());
        if citation.is_empty() && citation.attribute(AS_READ).is_none() {
            let number = || NoteSettings::of(self.tree, is_endnote).citation(*count as u32);
            self.xml.text(&label.map_or_else(number, String::from));
        }
        self.blocks(citation);
    }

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
