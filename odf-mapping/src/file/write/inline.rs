//! The content of a paragraph: spans, links and other wrappers are opened around runs.

use lychgate_core::{Attributes, Child, ElementRef};
use lychgate_xml::Element;

use super::Scribe;
use super::spaces::Spacing;
use crate::file::containment::LISTENERS;
use crate::file::keys::{AS_READ, IGNORED_SPACE, RUBY_TEXT};
use crate::model::keys::{self, LINK, RESCUED, SPANS, STYLE_NAME, TAB, WRAPPERS, XML_ID};
use crate::model::opaque::{InlineWrapper, RUBY, is_drawing};
use crate::model::packed::{self, PackedElement};
use crate::model::styles;

#[derive(Clone, PartialEq, Eq)]
enum Wrapper<'a> {
    Link(PackedElement<'a>),
    /// With the style that replaces the span's own.
    Span(PackedElement<'a>, Option<String>),
    Other(InlineWrapper<'a>),
}

enum Stretch<'a> {
    Text(String, Option<&'a str>),
    Element(ElementRef<'a>),
}

/// A stretch, and the wrappers around it from the outermost.
type Stretches<'a> = (Stretch<'a>, Vec<Wrapper<'a>>);

impl<'a> Scribe<'a> {
    pub(super) fn inline(&mut self, paragraph: ElementRef<'a>, is_heading: bool) {
        let mut pieces = self.pieces(paragraph, is_heading);
        bridge_marks(&mut pieces);
        let keeps_space = |mark: ElementRef<'_>| mark.attribute(IGNORED_SPACE).is_some();
        let last_text = pieces.iter().rposition(|(piece, _)| match piece {
            Stretch::Text(..) => true,
            Stretch::Element(mark) => keeps_space(*mark),
        });
        let (mut open, mut spacing): (&[Wrapper<'a>], _) = (&[], Spacing::START);
        for (index, (piece, wrappers)) in pieces.iter().enumerate() {
            // A link's listeners must come first in it.
            let restarts = matches!(piece, Stretch::Element(x) if &**x.name() == LISTENERS);
            let shared = if restarts { 0 } else { open.iter().zip(wrappers).take_while(|(a, b)| a == b).count() };
            open[shared..].iter().rev().for_each(|wrapper| self.end_wrapper(wrapper));
            wrappers[shared..].iter().for_each(|wrapper| self.start_wrapper(wrapper));
            open = wrappers;
            match piece {
                Stretch::Text(text, tab) => {
                    let is_wrapped = wrappers.iter().any(|wrapper| matches!(wrapper, Wrapper::Other(_)));
                    self.text(text, *tab, &mut spacing, (is_wrapped, Some(index) == last_text));
                }
                Stretch::Element(element) => {
                    self.element(*element);
                    spacing.pass(*element);
                    if keeps_space(*element) && spacing.ignores_space() {
                        self.xml.text(" ");
                    }
                    self.release();
                }
            }
        }
        open.iter().rev().for_each(|wrapper| self.end_wrapper(wrapper));
        self.release();
    }

    /// Writes what was held back, as far as this paragraph can hold it.
    fn release(&mut self) {
        while let Some(index) = self.held_back.iter().position(|element| !self.is_misplaced(*element, element.name())) {
            let element = self.held_back.remove(index);
            self.element(element);
        }
    }

    /// A note in a drawing that stands outside all paragraphs may find no paragraph after it.
    pub(super) fn release_last(&mut self) {
        if !self.held_back.is_empty() {
            self.xml.start("text:p");
            self.release();
            self.xml.end();
        }
    }

    /// Runs that look alike are joined, so that equal documents are written alike however their runs are cut.
    fn pieces(&mut self, paragraph: ElementRef<'a>, is_heading: bool) -> Vec<Stretches<'a>> {
        let mut pieces: Vec<Stretches<'a>> = Vec::new();
        for child in self.displaced.inline(paragraph) {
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
                Child::Element(mark) if self.is_omitted(mark) => {}
                Child::Element(element) if self.is_misplaced(element, element.name()) => self.held_back.push(element),
                Child::Element(element) => {
                    let wrappers = self.wrappers(element.attributes(), !is_drawing(element.name()));
                    let has_place = &**element.name() != LISTENERS || matches!(wrappers.last(), Some(Wrapper::Link(_)));
                    if has_place || element.attribute(AS_READ).is_some() {
                        pieces.push((Stretch::Element(element), wrappers));
                    }
                }
            }
        }
        pieces
    }

    /// Formats 1 and 2 saved the marks of a removed table or paragraph as copies, one for each member who removed it.
    fn is_first_rescue(&mut self, mark: ElementRef<'a>) -> bool {
        // The ends of fields all look alike, and are paired by nesting.
        mark.name().starts_with("field:fieldmark-")
            || self.rescued.insert((mark.name(), keys::xml_attributes(mark.attributes()).collect()))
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
        for wrapper in packed::records(attributes.get(WRAPPERS)).filter_map(InlineWrapper::of) {
            wrappers.insert(wrapper.depth.min(wrappers.len()), Wrapper::Other(wrapper));
        }
        wrappers
    }

    fn start_wrapper(&mut self, wrapper: &Wrapper<'a>) {
        let (name, record, style) = match wrapper {
            Wrapper::Link(record) => ("text:a", record, &None),
            Wrapper::Span(record, style) => ("text:span", record, style),
            // It is not valid without its id, which only its first piece can have. An empty name writes no tags.
            Wrapper::Other(InlineWrapper { name: "text:meta-field", record, .. })
                if record.attribute(XML_ID).is_none_or(|id| self.ids.written.contains(id)) =>
            {
                return self.xml.start("");
            }
            Wrapper::Other(wrapper) => (wrapper.name, &wrapper.record, &None),
        };
        self.xml.start(name);
        style.iter().for_each(|style| self.xml.attribute(STYLE_NAME, style));
        self.attributes(record.attributes());
        if name == RUBY {
            self.xml.start("text:ruby-base");
        }
    }

    fn end_wrapper(&mut self, wrapper: &Wrapper<'a>) {
        if let Wrapper::Other(InlineWrapper { name: RUBY, record, .. }) = wrapper {
            self.xml.end();
            let annotation = record.attribute(RUBY_TEXT).and_then(|xml| Element::parse_fragment(xml).ok());
            self.xml.children(&annotation.unwrap_or_default());
        }
        self.xml.end();
    }
}

/// A mark that an edit has put into a content control has no format, and must not cut the control in two.
fn bridge_marks(pieces: &mut [Stretches<'_>]) {
    let is_wrapped = |piece: &Stretches<'_>| piece.1.iter().any(|wrapper| matches!(wrapper, Wrapper::Other(_)));
    let mut last: Option<usize> = None;
    for index in 0..pieces.len() {
        if is_wrapped(&pieces[index]) {
            if let Some(last) = last.filter(|last| last + 1 < index) {
                let shared = pieces[last].1.iter().zip(&pieces[index].1).take_while(|(a, b)| a == b);
                let shared: Vec<_> = shared.map(|(wrapper, _)| wrapper.clone()).collect();
                if let Some(innermost) = shared.iter().rposition(|wrapper| matches!(wrapper, Wrapper::Other(_))) {
                    pieces[last + 1..index].iter_mut().for_each(|piece| piece.1 = shared[..=innermost].to_vec());
                }
            }
            last = Some(index);
        } else if matches!(pieces[index].0, Stretch::Text(..)) || !pieces[index].1.is_empty() {
            last = None;
        }
    }
}
