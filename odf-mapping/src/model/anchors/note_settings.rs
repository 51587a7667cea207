//! How a document numbers and styles one class of notes: its `text:notes-configuration`.

use lychgate_core::{ElementRef, Tree};

use super::NOTE_CLASS;
use crate::model::numbering::NumberFormat;
use crate::model::{STYLES, styles};

#[derive(Clone, Copy)]
pub(crate) struct NoteSettings<'a> {
    is_endnote: bool,
    configuration: Option<ElementRef<'a>>,
}

impl<'a> NoteSettings<'a> {
    pub(crate) fn of(tree: &'a Tree, is_endnote: bool) -> Self {
        // Both classes have their configuration under one key.
        let first = tree.named(STYLES, &styles::key("text:notes-configuration", ""));
        let configuration = first.and_then(|first| {
            let mut alike = std::iter::once(first).chain(first.siblings(true)).filter(|x| x.name() == first.name());
            alike.find(|x| x.is_shown() && (x.attribute(NOTE_CLASS) == Some("endnote")) == is_endnote)
        });
        Self { is_endnote, configuration }
    }

    fn get(self, key: &str) -> Option<&'a str> {
        self.configuration?.attribute(key)
    }

    /// The citation of the class's `count`th numbered note, from 1. What the document leaves open is as in LibreOffice.
    pub(crate) fn citation(self, count: u32) -> String {
        let format = self.get("style:num-format").unwrap_or(if self.is_endnote { "i" } else { "1" });
        let format = NumberFormat::parse(format, self.get("style:num-letter-sync") == Some("true"));
        // LibreOffice writes and reads the start value as the number before the first.
        let skipped = self.get("text:start-value").and_then(|value| value.trim().parse().ok()).unwrap_or(0);
        format.unwrap_or(NumberFormat::DECIMAL).spell(count.saturating_add(skipped))
    }

    /// Where the count starts anew: `document`, `chapter` or `page`. Endnotes always count on.
    pub(crate) fn restarts_at(self) -> Option<&'a str> {
        if self.is_endnote { None } else { self.get("text:start-numbering-at") }
    }

    /// The name of the usual style of the notes' paragraphs, which the document may lack.
    pub(crate) fn paragraph_style(self) -> &'a str {
        self.get("text:default-style-name").unwrap_or(if self.is_endnote { "Endnote" } else { "Footnote" })
    }
}
