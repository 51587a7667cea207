//! The streaming reader.

use std::borrow::Cow;
use std::sync::Arc;

use super::Declaration;
use super::dom::{Child, Element};
use super::names::{Name, find_forbidden, is_simple_name};
use super::namespaces::{XMLNS_URI, standard_uri};
use super::place::{Place, excerpt};
use super::scope::{NameFault, Role, Scope};
use super::tokens::{Ending, Tag, Token, Tokens, is_space};
use crate::XmlError;
use crate::limits::{MAX_ATTRIBUTES, MAX_DOM_NODES, MAX_NAME_BYTES, MAX_NAMES, MAX_XML_DEPTH};

/// What a [`Reader`] meets next.
#[derive(Clone, Debug, PartialEq)]
pub enum Event<'a> {
    /// An element starts; [`Reader::attributes`] has its attributes.
    Start(Name),
    /// The innermost open element ends. An empty element has an end too.
    End,
    /// Characters, with references resolved. One run of text may come in several pieces.
    Text(Cow<'a, str>),
    /// The input is over, and no element is open.
    Eof,
}

/// What may come outside all elements.
#[derive(Clone, Copy, PartialEq)]
enum TopLevel {
    Anything,
    Root,
    Nothing,
}

/// Reads XML event by event, and checks on the way that it is well-formed and within the [limits](crate::limits).
///
/// Comments and processing instructions are skipped. Events after an error mean nothing.
pub struct Reader<'a> {
    tokens: Tokens<'a>,
    scope: Scope<'a>,
    top_level: TopLevel,
    forbidden: Option<(usize, char)>,
    /// The open elements, as the text spells them.
    open: Vec<&'a str>,
    in_empty_element: bool,
    /// Attributes wait here until the tag ends, since a later one may declare their prefix.
    unresolved: Vec<(&'a str, Cow<'a, str>)>,
    attributes: Vec<(Name, Cow<'a, str>)>,
    dom_nodes: usize,
    max_depth: usize,
}

impl<'a> Reader<'a> {
    /// Reads a document: one root element, and every prefix declared.
    pub fn new(text: &'a str) -> Self {
        Self::expecting(text.strip_prefix('\u{FEFF}').unwrap_or(text), TopLevel::Root)
    }

    /// Reads any number of elements and text, in which the well-known prefixes need no declaration.
    pub fn fragment(text: &'a str) -> Self {
        Self::expecting(text, TopLevel::Anything)
    }

    /// Reads all of a fragment that a [`Writer`](crate::Writer) made, which may nest ten times as deep as a file.
    pub fn own_fragment(text: &'a str) -> Result<Vec<Child>, XmlError> {
        Self { max_depth: 10 * MAX_XML_DEPTH, ..Self::fragment(text) }.children()
    }

    fn expecting(text: &'a str, top_level: TopLevel) -> Self {
        Reader {
            tokens: Tokens::new(text),
            scope: Scope::new(text.len(), top_level == TopLevel::Anything),
            top_level,
            forbidden: find_forbidden(text),
            open: Vec::new(),
            in_empty_element: false,
            unresolved: Vec::new(),
            attributes: Vec::new(),
            dom_nodes: 0,
            max_depth: MAX_XML_DEPTH,
        }
    }

    /// Reads the next event.
    #[inline]
    pub fn next_event(&mut self) -> Result<Event<'a>, XmlError> {
        if std::mem::take(&mut self.in_empty_element) {
            return Ok(self.close());
        }
        if let Some((offset, c)) = self.forbidden {
            return Err(self
                .tokens
                .start
                .at(offset)
                .malformed(format!("XML forbids the character U+{:04X}", u32::from(c))));
        }
        loop {
            let takes_text = !self.open.is_empty() || self.top_level == TopLevel::Anything;
            match self.tokens.next()? {
                Token::Start(tag) => return self.start_tag(tag),
                Token::End(name) => return self.end_tag(name),
                Token::Text(text) | Token::Cdata(text) if takes_text => return Ok(Event::Text(text)),
                Token::Text(_) => self.expect_only_space()?,
                Token::Doctype if self.top_level != TopLevel::Nothing && self.open.is_empty() => {}
                Token::Doctype | Token::Cdata(_) => return Err(self.tokens.start.expected("a comment after <!")),
                Token::Skipped => {}
                Token::Eof => return self.end_of_text(),
            }
        }
    }

    /// The attributes of the last [`Event::Start`], without namespace declarations.
    pub fn attributes(&self) -> &[(Name, Cow<'a, str>)] {
        &self.attributes
    }

    /// Reads the rest of the element that has just started, through its end.
    pub fn element(&mut self, name: Name) -> Result<Element, XmlError> {
        self.dom_nodes += 1 + self.attributes.len();
        XmlError::check_limit("elements and attributes kept whole", self.dom_nodes, MAX_DOM_NODES)?;
        let mut element = self.childless_element(name);
        element.children = self.children()?;
        Ok(element)
    }

    /// The element that has just started, with its attributes. Reads nothing.
    pub fn childless_element(&self, name: Name) -> Element {
        let attributes = self.attributes.iter().map(|(name, value)| (name.clone(), value.to_string())).collect();
        Element { name, attributes, children: Vec::new() }
    }

    /// Reads up to the end of the open element, or of the text.
    pub(super) fn children(&mut self) -> Result<Vec<Child>, XmlError> {
        let mut children = Vec::new();
        loop {
            match (self.next_event()?, children.last_mut()) {
                (Event::Start(name), _) => children.push(Child::Element(self.element(name)?)),
                (Event::Text(piece), Some(Child::Text(text))) => text.push_str(&piece),
                (Event::Text(piece), _) if piece.is_empty() => {}
                (Event::Text(piece), _) => children.push(Child::Text(piece.into_owned())),
                (Event::End | Event::Eof, _) => return Ok(children),
            }
        }
    }

    /// The namespaces that the element that has just started declares, sorted by prefix.
    pub fn declarations(&self) -> Vec<Declaration> {
        let bindings = self.scope.bindings();
        let declaration = |prefix: &str| Some((prefix.to_owned(), bindings.uri(prefix)?.to_owned()));
        let mut declarations: Vec<_> = bindings.bound_at(self.open.len()).filter_map(declaration).collect();
        declarations.sort();
        declarations
    }

    fn start_tag(&mut self, mut tag: Tag<'a>) -> Result<Event<'a>, XmlError> {
        match self.top_level {
            TopLevel::Root => self.top_level = TopLevel::Nothing,
            TopLevel::Nothing if self.open.is_empty() => {
                return Err(self.tokens.start.malformed("a second root element"));
            }
            _ => {}
        }
        let (raw, end) = (tag.name, self.tokens.end);
        self.in_empty_element = tag.ending == Ending::Empty;
        self.open.push(raw);
        XmlError::check_limit("the nesting of XML elements", self.open.len(), self.max_depth)?;
        self.take_attributes(&mut tag)?;
        self.attributes.truncate(self.unresolved.len());
        for (index, (raw, value)) in self.unresolved.drain(..).enumerate() {
            let name = self.scope.resolve(raw, Role::Attribute).map_err(|fault| explain(fault, raw, end))?;
            if self.attributes[..index].iter().any(|(earlier, _)| Arc::ptr_eq(earlier, name)) {
                return Err(end.malformed(format!("the attribute {raw} is given twice")));
            }
            // Tags mostly repeat the names of the one before, and sharing a name anew is an atomic operation.
            match self.attributes.get_mut(index) {
                Some(slot) if Arc::ptr_eq(&slot.0, name) => slot.1 = value,
                Some(slot) => *slot = (name.clone(), value),
                None => self.attributes.push((name.clone(), value)),
            }
        }
        self.scope.resolve(raw, Role::Element).cloned().map(Event::Start).map_err(|fault| explain(fault, raw, end))
    }

    #[inline]
    fn take_attributes(&mut self, tag: &mut Tag<'a>) -> Result<(), XmlError> {
        self.unresolved.clear();
        let mut count = 0;
        while let Some((raw, value)) = tag.attribute()? {
            count += 1;
            XmlError::check_limit("attributes on one element", count, MAX_ATTRIBUTES)?;
            match raw.strip_prefix("xmlns:") {
                Some(prefix) if is_simple_name(prefix) => self.declare(prefix, value, tag.read)?,
                _ if raw == "xmlns" => self.declare("", value, tag.read)?,
                _ => self.unresolved.push((raw, value)),
            }
        }
        Ok(())
    }

    fn declare(&mut self, prefix: &'a str, uri: Cow<'a, str>, place: Place<'_>) -> Result<(), XmlError> {
        XmlError::check_limit("bytes in an XML name", prefix.len().max(uri.len()), MAX_NAME_BYTES)?;
        let is_reserved =
            prefix == "xmlns" || uri == XMLNS_URI || (prefix == "xml") != (Some(&*uri) == standard_uri("xml"));
        let is_repeated = self.scope.bindings().bound_at(self.open.len()).any(|bound| bound == prefix);
        if is_reserved || is_repeated || (uri.is_empty() && !prefix.is_empty()) {
            return Err(place.malformed(format!("the prefix {prefix:?} cannot be bound to {uri:?} here")));
        }
        self.scope.bind(self.open.len(), prefix, uri);
        Ok(())
    }

    fn end_tag(&mut self, name: &str) -> Result<Event<'a>, XmlError> {
        match self.open.last() {
            Some(&raw) if raw == name => Ok(self.close()),
            Some(raw) => Err(self.tokens.start.expected(&format!("</{}>", excerpt(raw)))),
            None => Err(self.tokens.start.malformed("an end tag without a start")),
        }
    }

    fn close(&mut self) -> Event<'a> {
        self.scope.leave(self.open.len());
        self.open.pop();
        Event::End
    }

    fn expect_only_space(&self) -> Result<(), XmlError> {
        let other = self.tokens.start.of(self.tokens.start.rest().trim_start_matches(is_space));
        if other.offset < self.tokens.end.offset {
            Err(other.malformed("text outside the root element"))
        } else {
            Ok(())
        }
    }

    fn end_of_text(&self) -> Result<Event<'a>, XmlError> {
        match self.open.last() {
            Some(raw) => Err(self.tokens.start.expected(&format!("</{}>", excerpt(raw)))),
            None if self.top_level == TopLevel::Root => Err(self.tokens.start.expected("a root element")),
            None => Ok(Event::Eof),
        }
    }
}

#[cold]
fn explain(fault: NameFault<'_>, raw: &str, place: Place<'_>) -> XmlError {
    match fault {
        NameFault::Invalid if raw.len() > MAX_NAME_BYTES => {
            XmlError::Limit { what: "bytes in an XML name", limit: MAX_NAME_BYTES as u64 }
        }
        NameFault::Invalid => place.malformed(format!("{:?} is not a name", excerpt(raw))),
        NameFault::UndeclaredPrefix(prefix) => {
            let (line, column) = place.line_and_column();
            XmlError::UndeclaredPrefix { prefix: excerpt(prefix), line, column }
        }
        NameFault::TooMany => XmlError::Limit { what: "distinct XML names", limit: MAX_NAMES as u64 },
    }
}
