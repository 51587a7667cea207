//! Gathers inline content into paragraphs, collapsing white space as a browser does.

use super::css::Style;
use super::dom::Element;
use super::image::Image;
use super::model::{Block, Inline, Look, Paragraph, ParagraphKind, Portion};
use lychgate_xml::is_xml_char;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum WhiteSpace {
    #[default]
    Collapse,
    KeepLines,
    Keep,
    /// Word and Safari write ordinary spaces as no-break spaces, in a marked span, so that they survive.
    Disguised,
}

impl WhiteSpace {
    pub(super) fn inside(self, element: &Element, style: &Style) -> Self {
        if style.is("mso-spacerun", "yes") || element.has_class("Apple-converted-space") {
            return Self::Disguised;
        }
        match style.last_of(&["white-space", "white-space-collapse"]).map(str::to_ascii_lowercase).as_deref() {
            Some("pre" | "pre-wrap" | "break-spaces" | "preserve") => Self::Keep,
            Some("pre-line" | "preserve-breaks") => Self::KeepLines,
            Some("normal" | "nowrap" | "collapse") => Self::Collapse,
            _ if matches!(&*element.name, "pre" | "listing" | "xmp" | "plaintext" | "textarea") => Self::Keep,
            _ => self,
        }
    }
}

/// The blocks of the document or of one cell, and the paragraph that is being filled.
#[derive(Default)]
pub(super) struct Flow {
    pub blocks: Vec<Block>,
    portions: Vec<Portion>,
    /// A collapsed space counts only if more follows on its line.
    pending_space: Option<Look>,
    line_has_content: bool,
    has_paragraph_mark: bool,
}

impl Flow {
    pub(super) fn push_text(&mut self, text: &str, look: &Look, white_space: WhiteSpace) {
        let widened = look.format.for_scripts_of(text).map(|format| Look { format: format.into(), ..look.clone() });
        let look = widened.as_ref().unwrap_or(look);
        let mut rest = text;
        let is_special = |c: char| c.is_ascii_whitespace() || c == '\u{a0}' || !is_xml_char(c);
        while let Some((at, special)) = rest.char_indices().find(|&(_, c)| is_special(c)) {
            self.push_kept(&rest[..at], look);
            rest = &rest[at + special.len_utf8()..];
            match (special, white_space) {
                ('\n', WhiteSpace::Keep | WhiteSpace::KeepLines) => self.push_line_break(look),
                ('\t', WhiteSpace::Keep) => self.push_kept("\t", look),
                (' ', WhiteSpace::Keep) | ('\u{a0}', WhiteSpace::Disguised) => self.push_kept(" ", look),
                ('\u{a0}', _) => self.push_kept("\u{a0}", look),
                _ if special.is_ascii_whitespace() && self.line_has_content => {
                    self.pending_space.get_or_insert_with(|| look.clone());
                }
                _ => {}
            }
        }
        self.push_kept(rest, look);
    }

    pub(super) fn push_line_break(&mut self, look: &Look) {
        (self.pending_space, self.line_has_content) = (None, false);
        self.append("\n", look);
    }

    pub(super) fn push_image(&mut self, image: Image, look: &Look) {
        self.continue_line();
        let look = Look { link: look.link.clone(), ..Look::default() };
        self.portions.push(Portion { look, content: Inline::Image(Box::new(image)) });
    }

    /// The paragraph is there, and so is its last line, even if they are empty.
    pub(super) fn push_paragraph_mark(&mut self) {
        self.has_paragraph_mark = true;
    }

    fn push_kept(&mut self, text: &str, look: &Look) {
        if !text.is_empty() {
            self.continue_line();
            self.append(text, look);
        }
    }

    fn continue_line(&mut self) {
        self.line_has_content = true;
        if let Some(look) = self.pending_space.take() {
            self.append(" ", &look);
        }
    }

    fn append(&mut self, text: &str, look: &Look) {
        match self.portions.last_mut() {
            Some(Portion { look: last, content: Inline::Text(earlier) })
                if last.has_link_of(look) && last.format == look.format =>
            {
                earlier.push_str(text);
            }
            _ => self.portions.push(Portion { look: look.clone(), content: Inline::Text(text.to_owned()) }),
        }
    }

    /// Ends the paragraph, if there is one: a block with nothing in it takes no room in HTML.
    pub(super) fn end_paragraph(&mut self, kind: &ParagraphKind) {
        (self.pending_space, self.line_has_content) = (None, false);
        let mut portions = std::mem::take(&mut self.portions);
        if std::mem::take(&mut self.has_paragraph_mark) {
            return self.blocks.push(Block::Paragraph(Paragraph { kind: kind.clone(), portions }));
        }
        let Some(last) = portions.last_mut() else { return };
        // A final line break starts no new line.
        if let Inline::Text(text) = &mut last.content
            && text.ends_with('\n')
        {
            text.pop();
            if text.is_empty() {
                portions.pop();
            }
        }
        // Editors hold an empty paragraph open with one no-break space.
        if matches!(&portions[..], [Portion { content: Inline::Text(text), .. }] if text == "\u{a0}") {
            portions.clear();
        }
        self.blocks.push(Block::Paragraph(Paragraph { kind: kind.clone(), portions }));
    }

    pub(super) fn push_empty_paragraph(&mut self, kind: &ParagraphKind) {
        self.blocks.push(Block::Paragraph(Paragraph { kind: kind.clone(), portions: Vec::new() }));
    }

    pub(super) fn holds_one_image(&self) -> bool {
        matches!(&self.portions[..], [Portion { content: Inline::Image(_), .. }])
    }

    pub(super) fn is_between_paragraphs(&self) -> bool {
        self.portions.is_empty()
    }
}
