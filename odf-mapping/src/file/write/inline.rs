//! The content of a paragraph: spans and links are opened around runs, and white space is spelled out.

use lychgate_core::{Attributes, Child, ElementRef, Kind};

use super::Scribe;
use crate::model::keys::{self, LINK, RESCUED, SPANS, STYLE_NAME, TAB};
use crate::model::opaque::is_drawing;
use crate::model::packed::{self, PackedElement};
use crate::model::{shown_inline, styles};

#[derive(Clone, PartialEq, Eq)]
enum Wrapper<'a> {
    Link(PackedElement<'a>),
    /// With the style that replaces the span's own.
    Span(PackedElement<'a>, Option<String>),
}

enum Stretch<'a> {
    Text(String, Option<&'a str>),
    Element(ElementRef<'a>),
}

impl<'a> Scribe<'a> {
    pub(super) fn inline(&mut self, paragraph: ElementRef<'a>, is_heading: bool) {
        let pieces = self.pieces(paragraph, is_heading);
        let last_text = pieces.iter().rposition(|(piece, _)| matches!(piece, Stretch::Text(..)));
        let (mut open, mut spells_space): (&[Wrapper<'a>], bool) = (&[], true);
        for (index, (piece, wrappers)) in pieces.iter().enumerate() {
            // A link's listeners must come first in it.
            let restarts = matches!(piece, Stretch::Element(x) if &**x.name() == "office:event-listeners");
            let shared = if restarts { 0 } else { open.iter().zip(wrappers).take_while(|(a, b)| a == b).count() };
            open[shared..].iter().for_each(|_| self.xml.end());
            wrappers[shared..].iter().for_each(|wrapper| self.start_wrapper(wrapper));
            open = wrappers;
            match piece {
                Stretch::Text(text, tab) => {
                    spells_space = self.text(text, *tab, spells_space, Some(index) == last_text)
                }
                Stretch::Element(element) => {
                    self.element(*element);
                    spells_space |= element.kind() != Kind::Object;
                }
            }
        }
        open.iter().for_each(|_| self.xml.end());
    }

    /// Runs that look alike are joined, so that equal documents are written alike however their runs are cut.
    fn pieces(&mut self, paragraph: ElementRef<'a>, is_heading: bool) -> Vec<(Stretch<'a>, Vec<Wrapper<'a>>)> {
        let mut pieces: Vec<(Stretch<'a>, Vec<Wrapper<'a>>)> = Vec::new();
        for child in shown_inline(paragraph) {
            match child {
                Child::Text(text) => {
                    let (wrappers, tab) = (self.wrappers(text.attributes, true), text.attributes.get(TAB));
                    match pieces.last_mut() {
                        Some((Stretch::Text(last, last_tab), around)) if *around == wrappers && *last_tab == tab => {
                            last.extend(text.chars())
                        }
                        _ => pieces.push((Stretch::Text(text.to_string(), tab), wrappers)),
                    }
                }
                // A heading's cached label is valid only at its very start, and outside all spans.
                Child::Element(label) if &**label.name() == "text:number" => {
                    pieces.extend((is_heading && pieces.is_empty()).then(|| (Stretch::Element(label), Vec::new())));
                }
                Child::Element(mark) if mark.attribute(RESCUED).is_some() && !self.is_first_rescue(mark) => {}
                Child::Element(element) => {
                    let wrappers = self.wrappers(element.attributes(), !is_drawing(element.name()));
                    let has_place = &**element.name() != "office:event-listeners"
                        || matches!(wrappers.last(), Some(Wrapper::Link(_)));
                    if has_place || !element.attributes().has_history() {
                        pieces.push((Stretch::Element(element), wrappers));
                    }
                }
            }
        }
        pieces
    }

    /// Two members who remove one table both save its bookmarks.
    fn is_first_rescue(&mut self, mark: ElementRef<'a>) -> bool {
        self.rescued.insert((mark.name(), keys::xml_attributes(mark.attributes()).collect()))
    }

    fn wrappers(&mut self, attributes: &'a Attributes, takes_properties: bool) -> Vec<Wrapper<'a>> {
        let mut wrappers: Vec<Wrapper<'a>> =
            packed::records(attributes.get(SPANS)).map(|x| Wrapper::Span(x, None)).collect();
        if takes_properties && keys::properties(attributes).next().is_some() {
            let innermost =
                packed::records(attributes.get(SPANS)).next_back().and_then(|span| span.attribute(STYLE_NAME));
            let base = innermost.filter(|name| styles::find(self.tree, "text", name).is_some_and(styles::is_automatic));
            let has_effect = base.is_some() || keys::properties(attributes).any(|(.., value)| !value.is_empty());
            let style = has_effect.then(|| self.derived_style("text", base, attributes));
            match wrappers.last_mut().filter(|_| base.is_some()) {
                Some(Wrapper::Span(_, replacement)) => *replacement = style,
                _ => wrappers.extend(style.map(|style| Wrapper::Span(PackedElement::default(), Some(style)))),
            }
        }
        for (outer_links, link) in packed::records(attributes.get(LINK)).enumerate() {
            let depth = link.head().parse::<usize>().unwrap_or(0).saturating_add(outer_links);
            wrappers.insert(depth.min(wrappers.len()), Wrapper::Link(link));
        }
        wrappers
    }

    fn start_wrapper(&mut self, wrapper: &Wrapper<'a>) {
        let (name, record, style) = match wrapper {
            Wrapper::Link(record) => ("text:a", record, &None),
            Wrapper::Span(record, style) => ("text:span", record, style),
        };
        self.xml.start(name);
        style.iter().for_each(|style| self.xml.attribute(STYLE_NAME, style));
        self.attributes(record.attributes());
    }

    /// A space is written plainly only where no reader would drop it. Returns whether the next one must be spelled.
    fn text(&mut self, mut text: &str, tab: Option<&'a str>, mut spells_space: bool, is_last: bool) -> bool {
        while !text.is_empty() {
            let bytes = text.as_bytes();
            let is_plain = |index: usize| match bytes[index] {
                b'\t' | b'\n' | b'\r' => false,
                b' ' if is_last && index + 1 == bytes.len() => false,
                b' ' => index.checked_sub(1).map_or(!spells_space, |before| bytes[before] != b' '),
                _ => true,
            };
            let plain = (0..bytes.len()).find(|index| !is_plain(*index)).unwrap_or(bytes.len());
            let spaces = bytes.iter().take(crate::model::limits::MAX_REPEAT).take_while(|byte| **byte == b' ').count();
            let used = if plain > 0 {
                self.xml.text(&text[..plain]);
                plain
            } else {
                self.xml.start(if spaces > 0 {
                    "text:s"
                } else if bytes[0] == b'\t' {
                    "text:tab"
                } else {
                    "text:line-break"
                });
                if spaces > 1 {
                    self.xml.attribute("text:c", &spaces.to_string());
                }
                self.attributes(packed::records(tab.filter(|_| bytes[0] == b'\t')).flat_map(PackedElement::attributes));
                self.xml.end();
                spaces.max(1)
            };
            spells_space = bytes[used - 1] <= b' ';
            text = &text[used..];
        }
        spells_space
    }
}
