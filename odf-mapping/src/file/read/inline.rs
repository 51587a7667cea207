//! The content of a paragraph: white space collapses, and spans and links become attributes.

use lychgate_core::{Attributes, Kind, Node};

use super::{Loader, attribute, attributes, count};
use crate::file::containment::is_for_headings;
use crate::file::keys::{AS_READ, IGNORED_SPACE, ODD_HEADING};
use crate::model::FileError;
use crate::model::keys::{self, TAB, TAG};
use crate::model::opaque::{InlineWrapper, RUBY, is_marker};
use lychgate_xml::{Event, Reader};

#[derive(Default)]
pub(super) struct Line {
    pub(super) nodes: Vec<Node>,
    /// At the start and after a space, white space in the file is ignored.
    skips_space: bool,
    /// Whether that holds only since markers are transparent.
    skips_past_marker: bool,
    /// The index of the last such marker that some readers do not see through.
    doubtful_marker: Option<usize>,
    /// Grows with every piece of content, to tell an empty span.
    pub(super) pieces: usize,
    /// Whether an [`InlineWrapper`] is open.
    pub(super) is_wrapped: bool,
}

impl Line {
    pub(super) fn push_element(&mut self, element: Node) {
        self.nodes.push(element);
        self.pieces += 1;
    }

    fn push(&mut self, text: &str, format: &Attributes) {
        match self.nodes.last_mut() {
            _ if text.is_empty() => return,
            Some(Node::Text(last, attributes)) if attributes.address() == format.address() => last.push_str(text),
            _ => self.nodes.push(Node::text(text, format.clone())),
        }
        self.pieces += 1;
    }

    fn push_collapsed(&mut self, text: &str, format: &Attributes) {
        let bytes = text.as_bytes();
        let Some((first, last)) = bytes.first().zip(bytes.last()) else { return };
        // No early exit, so that the compiler can look at many bytes at once.
        let is_odd = |odd, (byte, next): (&u8, &u8)| odd | (*next < b' ') | ((*byte == b' ') & (*next == b' '));
        if *first >= b' ' + u8::from(self.skips_space) && !bytes.iter().zip(&bytes[1..]).fold(false, is_odd) {
            self.skips_space = *last == b' ';
            return self.push(text, format);
        }
        for (index, word) in text.split([' ', '\t', '\n', '\r']).enumerate() {
            if index > 0 && !std::mem::replace(&mut self.skips_space, true) {
                self.push(" ", format);
            }
            self.skips_space &= word.is_empty();
            self.push(word, format);
        }
    }
}

impl Loader {
    /// Reads the paragraph just started. `place` holds its place in a list.
    pub(super) fn paragraph(
        &mut self,
        reader: &mut Reader<'_>,
        name: &str,
        place: &Attributes,
    ) -> Result<Node, FileError> {
        let own = attributes(reader).map(|(name, value)| (keys::of_paragraph(name), value));
        let is_heading = name == "text:h";
        let is_odd = self.is_file
            && match is_heading {
                true => attribute(reader, keys::OUTLINE_LEVEL).is_none(),
                false => attributes(reader).any(|(name, _)| is_for_headings(name)),
            };
        let mut attributes = self.interner.extend(place, own.chain(is_heading.then_some((TAG, "text:h"))));
        if is_odd {
            attributes = self.interner.extend(&attributes, std::iter::once((ODD_HEADING, name)));
        }
        if let Some(enclosure) = is_heading.then(|| self.misplaced_in(name)).flatten() {
            attributes = attributes.with(AS_READ, &enclosure);
        }
        self.paragraphs += 1;
        self.count_node()?;
        let mut line = Line { nodes: Vec::with_capacity(8), skips_space: true, ..Line::default() };
        self.inline(reader, &Attributes::default(), &mut line)?;
        Ok(Node::element(Kind::Paragraph, self.nameless.clone(), attributes, line.nodes))
    }

    pub(super) fn inline(
        &mut self,
        reader: &mut Reader<'_>,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        loop {
            let name = match reader.next_event()? {
                Event::Start(name) => name,
                Event::Text(text) => {
                    if std::mem::take(&mut line.skips_past_marker) && text.starts_with([' ', '\t', '\n', '\r']) {
                        self.ignore_space_after_marker(format, line);
                    }
                    line.doubtful_marker = None;
                    line.push_collapsed(&text, format);
                    continue;
                }
                Event::End | Event::Eof => return Ok(()),
            };
            let mut is_transparent = false;
            match &*name {
                "text:span" | "text:a" => {
                    self.span_or_link(reader, name, format, line)?;
                    continue;
                }
                "text:s" | "text:tab" | "text:line-break" => self.spelled(reader, &name, format, line)?,
                RUBY if !self.is_in_ruby => self.ruby(reader, name, format, line)?,
                other if other != RUBY && InlineWrapper::is_one(other) => {
                    self.note_id(reader);
                    self.wrapper(reader, name, format, line)?;
                }
                other => {
                    is_transparent = is_transparent_to_space(other);
                    if line.skips_space && !is_transparent_to_all_readers(other) {
                        line.doubtful_marker = Some(line.nodes.len());
                    }
                    self.note_id(reader);
                    let element = self.other(reader, name, Some(format), false)?;
                    line.push_element(element);
                }
            }
            line.skips_space &= is_transparent;
            line.skips_past_marker = line.skips_space;
            line.doubtful_marker = line.doubtful_marker.filter(|_| line.skips_space);
        }
    }

    /// After a doubtful marker some readers see a space, so the file keeps it.
    fn ignore_space_after_marker(&mut self, format: &Attributes, line: &mut Line) {
        self.reads_anew = true;
        if let Some(Node::Element(marker)) = line.doubtful_marker.map(|index| &mut line.nodes[index]) {
            if marker.attributes.plain(keys::is_format) == *format {
                marker.attributes = marker.attributes.with(IGNORED_SPACE, "");
            } else {
                line.skips_space = false;
            }
        }
    }

    fn spelled(
        &mut self,
        reader: &mut Reader<'_>,
        name: &str,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        match name {
            "text:s" => {
                let spaces = count(attribute(reader, "text:c"))?;
                self.expand(spaces.saturating_sub(1))?;
                // In a wrapper, spaces are saved as they were spelled.
                let spelled = line.is_wrapped.then(|| self.interner.wrap(format, TAB, String::new, [].into_iter()));
                line.push(&" ".repeat(spaces), spelled.as_ref().unwrap_or(format));
            }
            "text:tab" if !reader.attributes().is_empty() => {
                self.count_node()?;
                line.push("\t", &self.interner.wrap(format, TAB, String::new, attributes(reader)));
            }
            _ => line.push(if name == "text:tab" { "\t" } else { "\n" }, format),
        }
        self.children(reader, false).map(drop)
    }
}

fn is_transparent_to_space(name: &str) -> bool {
    (is_marker(name) && !matches!(name, "text:number" | "text:span" | "text:a")) || name == "office:annotation-end"
}

fn is_transparent_to_all_readers(name: &str) -> bool {
    ["text:bookmark", "text:reference-mark", "text:change"].iter().any(|start| name.starts_with(start))
}
