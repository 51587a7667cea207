//! The content of a paragraph: white space collapses, and spans and links become attributes.

use lychgate_core::{Attributes, Kind, Node};

use super::{Loader, attribute, attributes, count};
use crate::model::FileError;
use crate::model::keys::{self, LINK, SPANS, TAB, TAG};
use crate::model::limits::MAX_WRAPPER_BYTES;
use crate::model::packed;
use lychgate_xml::{Event, Name, Reader};

struct Line {
    nodes: Vec<Node>,
    /// At the start and after a space, white space in the file is ignored.
    skips_space: bool,
    /// Grows with every piece of content, to tell an empty span.
    pieces: usize,
}

impl Line {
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
        let attributes = self.interner.extend(place, own.chain((name == "text:h").then_some((TAG, "text:h"))));
        self.paragraphs += 1;
        self.count_node()?;
        let mut line = Line { nodes: Vec::with_capacity(8), skips_space: true, pieces: 0 };
        self.inline(reader, &Attributes::default(), &mut line)?;
        Ok(Node::element(Kind::Paragraph, self.nameless.clone(), attributes, line.nodes))
    }

    fn inline(&mut self, reader: &mut Reader<'_>, format: &Attributes, line: &mut Line) -> Result<(), FileError> {
        loop {
            let name = match reader.next_event()? {
                Event::Start(name) => name,
                Event::Text(text) => {
                    line.push_collapsed(&text, format);
                    continue;
                }
                Event::End | Event::Eof => return Ok(()),
            };
            match &*name {
                "text:span" | "text:a" => {
                    self.wrapper(reader, name, format, line)?;
                    continue;
                }
                "text:s" | "text:tab" | "text:line-break" => self.spelled(reader, &name, format, line)?,
                _ => {
                    self.note_id(reader);
                    line.nodes.push(self.other(reader, name, Some(format), false)?);
                    line.pieces += 1;
                }
            }
            line.skips_space = false;
        }
    }

    fn wrapper(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        if reader.attributes().is_empty() {
            return self.inline(reader, format, line);
        }
        self.count_node()?;
        let key = if &*name == "text:a" { LINK } else { SPANS };
        let head = || if key == LINK { packed::records(format.get(SPANS)).count().to_string() } else { String::new() };
        let (inner, pieces) = (self.interner.wrap(format, key, head, attributes(reader)), line.pieces);
        if !format.is_empty() {
            let around = format.get(key).map_or(0, str::len);
            FileError::check_limit("bytes of attributes on the spans around a span", around, MAX_WRAPPER_BYTES)?;
        }
        self.inline(reader, &inner, line)?;
        if line.pieces == pieces {
            // An empty span can give an empty paragraph its height, so it is kept, as a mark.
            let own = packed::records(inner.get(key)).next_back().unwrap_or_default();
            let attributes = self.interner.extend(format, own.attributes().collect::<Vec<_>>().into_iter());
            line.nodes.push(Node::element(Kind::Mark, name, attributes, Vec::new()));
            line.pieces += 1;
        }
        Ok(())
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
                line.push(&" ".repeat(spaces), format);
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
