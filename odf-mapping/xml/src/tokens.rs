//! Tags, attributes and text from quick-xml, with the checks of well-formedness that it leaves to its caller.
//!
//! Knows nothing of nesting or namespaces.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::{AttrError, Attribute, Attributes};
use quick_xml::events::{BytesRef, Event};

use super::names::{find_forbidden, is_simple_name, is_xml_char};
use super::place::{Place, excerpt};
use crate::XmlError;

pub(super) enum Token<'a> {
    Start(Tag<'a>),
    /// The name of an end tag; empty if the tag is cut short.
    End(&'a str),
    Text(Cow<'a, str>),
    Cdata(Cow<'a, str>),
    Doctype,
    /// A comment, a processing instruction or the XML declaration.
    Skipped,
    Eof,
}

pub(super) struct Tokens<'a> {
    events: quick_xml::Reader<&'a [u8]>,
    /// Byte-order marks at the start. Here they are text, which quick-xml would drop.
    marks_len: usize,
    /// Whether the text has a carriage return anywhere. Most have none, which spares a search in each piece.
    has_returns: bool,
    /// Where the last token starts.
    pub(super) start: Place<'a>,
    /// Where it ends.
    pub(super) end: Place<'a>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let unmarked = text.trim_start_matches('\u{FEFF}');
        let mut events = quick_xml::Reader::from_str(unmarked);
        // The reader matches end tags itself, to name the one that it expected.
        events.config_mut().check_end_names = false;
        events.config_mut().allow_unmatched_ends = true;
        let start = Place { text, offset: 0 };
        let has_returns = memchr::memchr(b'\r', text.as_bytes()).is_some();
        Tokens { events, has_returns, marks_len: text.len() - unmarked.len(), start, end: start }
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Token<'a>, XmlError> {
        self.start = self.end;
        if self.start.offset < self.marks_len {
            self.end.offset = self.marks_len;
            return Ok(Token::Text(self.start.text[..self.marks_len].into()));
        }
        let event = self.events.read_event();
        self.end.offset = self.marks_len + self.events.buffer_position() as usize;
        let after_opening = |opening: &str, len: usize| &self.start.text[self.start.offset + opening.len()..][..len];
        Ok(match event {
            Ok(Event::Start(tag)) => self.tag(after_opening("<", tag.len()), tag.name().0.len(), Ending::Open),
            Ok(Event::Empty(tag)) => self.tag(after_opening("<", tag.len()), tag.name().0.len(), Ending::Empty),
            Ok(Event::End(tag)) => Token::End(after_opening("</", tag.len())),
            Ok(Event::Text(text)) if !self.has_returns => Token::Text(text.into_inner()),
            Ok(Event::Text(text)) => Token::Text(text.xml10_content()),
            Ok(Event::GeneralRef(name)) => Token::Text(reference(&name, self.start)?),
            Ok(Event::CData(text)) => Token::Cdata(text.xml10_content()),
            Ok(Event::DocType(content)) if declares_entities(&content) => return Err(XmlError::EntityDeclaration),
            Ok(Event::DocType(_)) => Token::Doctype,
            Ok(Event::Comment(_) | Event::PI(_) | Event::Decl(_)) => Token::Skipped,
            Ok(Event::Eof) => Token::Eof,
            Err(error) => return self.explain(&error),
        })
    }

    #[inline]
    fn tag(&self, content: &'a str, name_len: usize, ending: Ending) -> Token<'a> {
        let mut attributes = Attributes::new(content, name_len);
        // Repeats are found by their canonical names.
        attributes.with_checks(false);
        let start = self.start.plus("<".len());
        Token::Start(Tag {
            name: &content[..name_len],
            ending,
            attributes,
            start,
            read: start.plus(name_len),
            end: start.offset + content.len(),
        })
    }

    /// A tag that never closes is passed on, since its first fault may lie well before the end of the text.
    #[cold]
    fn explain(&self, error: &Error) -> Result<Token<'a>, XmlError> {
        let rest = self.start.rest();
        let unclosed = |opening: &str, closing: &str| match rest.starts_with(opening) {
            true => self.start.plus(opening.len()).malformed(format!("the closing {closing} is missing")),
            false => self.start.expected("a comment after <!"),
        };
        Err(match error {
            Error::IllFormed(IllFormedError::UnclosedReference) => lone_ampersand(self.start),
            Error::Syntax(SyntaxError::UnclosedPI | SyntaxError::UnclosedXmlDecl) => {
                self.start.malformed("the closing ?> is missing")
            }
            Error::Syntax(SyntaxError::UnclosedComment) => unclosed("<!--", "-->"),
            Error::Syntax(SyntaxError::UnclosedCData) => unclosed("<![CDATA[", "]]>"),
            Error::Syntax(_) if rest.starts_with("<!DOCTYPE") => self.start.malformed("the DOCTYPE is not closed"),
            Error::Syntax(_) if rest.starts_with("<!") => self.start.expected("a comment after <!"),
            Error::Syntax(_) if rest.starts_with("</") => return Ok(Token::End("")),
            Error::Syntax(_) if rest.starts_with('<') => {
                let content = &rest["<".len()..];
                return Ok(self.tag(content, content.find(is_space).unwrap_or(content.len()), Ending::CutShort));
            }
            other => self.start.malformed(other.to_string()),
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Open,
    Empty,
    CutShort,
}

/// A start tag. The caller checks that its names are names.
pub(super) struct Tag<'a> {
    pub(super) name: &'a str,
    pub(super) ending: Ending,
    attributes: Attributes<'a>,
    start: Place<'a>,
    /// The end of the name, or of the last attribute that was taken.
    pub(super) read: Place<'a>,
    /// The offset at which its attributes end.
    end: usize,
}

impl<'a> Tag<'a> {
    /// The next attribute, with references resolved and white space normalised.
    #[inline]
    pub(super) fn attribute(&mut self) -> Result<Option<(&'a str, Cow<'a, str>)>, XmlError> {
        const TAG_END: &str = "a space or the end of the tag";
        let attribute = match (self.read.offset < self.end).then(|| self.attributes.next()).flatten() {
            Some(attribute) => attribute.map_err(|error| self.explain(&error))?,
            None if self.ending == Ending::CutShort => {
                return Err(self.read.at(self.read.text.len()).expected(TAG_END));
            }
            None => return Ok(None),
        };
        let (name, value_start) = (attribute.key.0, self.read.of(&attribute.value));
        if self.read.of(name).offset == self.read.offset {
            return Err(self.read.expected(TAG_END));
        }
        self.read = value_start.plus(attribute.value.len() + "\"".len());
        // No early exit, so that the compiler can look at many bytes at once.
        let is_odd = attribute.value.bytes().fold(false, |odd, byte| odd | (byte < b' ') | matches!(byte, b'&' | b'<'));
        Ok(Some((name, if is_odd { normalise(&attribute, value_start)? } else { attribute.value })))
    }

    #[cold]
    fn explain(&self, error: &AttrError) -> XmlError {
        match *error {
            AttrError::ExpectedEq(at) | AttrError::Duplicated(at, _) => {
                self.start.plus(at).expected("= after an attribute's name")
            }
            AttrError::ExpectedValue(at) | AttrError::UnquotedValue(at) => {
                self.start.plus(at).expected("a quoted value")
            }
            AttrError::ExpectedQuote(_, quote) => {
                let opening = self.read.rest().find(char::from(quote)).unwrap_or(0);
                self.read.plus(opening + 1).malformed("a value has no closing quote")
            }
        }
    }
}

fn normalise<'a>(attribute: &Attribute<'a>, start: Place<'a>) -> Result<Cow<'a, str>, XmlError> {
    let raw = &*attribute.value;
    if let Ok(value) = attribute.normalized_value(XmlVersion::Implicit1_0)
        && !raw.contains('<')
        && find_forbidden(&value).is_none()
    {
        return Ok(value);
    }
    let fault = raw.match_indices(['<', '&']).find_map(|(at, sign)| match (sign, raw[at + 1..].split_once(';')) {
        ("<", _) => Some(start.plus(at + 1).malformed("a value holds <, which must be written &lt;")),
        (_, Some((name, _))) => reference(name, start.plus(at)).err(),
        (_, None) => Some(lone_ampersand(start.plus(at))),
    });
    Err(fault.unwrap_or_else(|| start.expected("a value")))
}

/// The text that `&name;` at `place` stands for.
fn reference(name: &str, place: Place<'_>) -> Result<Cow<'static, str>, XmlError> {
    if let Some(text) = resolve_xml_entity(name) {
        return Ok(text.into());
    }
    match BytesRef::new(name).resolve_char_ref() {
        Ok(Some(c)) if is_xml_char(c) => Ok(c.to_string().into()),
        Ok(None) if is_simple_name(name) => {
            let (line, column) = place.line_and_column();
            Err(XmlError::UndeclaredEntity { name: excerpt(name), line, column })
        }
        Ok(None) => Err(lone_ampersand(place)),
        _ => Err(place.plus(1).malformed(format!("{:?} is no character that XML allows", excerpt(name)))),
    }
}

fn lone_ampersand(place: Place<'_>) -> XmlError {
    place.plus(1).malformed("a lone & must be written &amp;")
}

fn declares_entities(doctype: &str) -> bool {
    let mut outside_comments = doctype.split("-->").filter_map(|part| part.split("<!--").next());
    outside_comments.any(|part| part.contains("<!ENTITY"))
}

pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\n')
}
