//! The lexical level of XML: names, values, text and what is skipped. Knows nothing of nesting or namespaces.
//!
//! Text is only ever cut next to an ASCII byte, so every offset is a character boundary.

use std::borrow::Cow;

use memchr::{memchr, memchr3, memmem};

use super::names::{is_simple_name, is_xml_char};
use crate::XmlError;

const ENDS_NAME: [bool; 256] = byte_set(b" \t\r\n=/><\"'");
const INTERRUPTS_VALUE: [bool; 256] = byte_set(b"\"'<&\t\r\n");

const NEEDS_NORMALISING: [bool; 256] = byte_set(b"&<\t\r\n");

const fn byte_set(mut members: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    while let [first, rest @ ..] = members {
        set[*first as usize] = true;
        members = rest;
    }
    set
}

/// Where characters stand, which decides how they are normalised.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Text,
    Value,
    Cdata,
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    pub(super) offset: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Scanner { text, offset: 0 }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    /// Steps over `expected` if it comes next.
    #[inline]
    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected.as_bytes());
        if found {
            self.offset += expected.len();
        }
        found
    }

    /// Steps over white space, and tells whether there was any.
    #[inline]
    pub(super) fn skip_space(&mut self) -> bool {
        let start = self.offset;
        while matches!(self.rest().first(), Some(b' ' | b'\t' | b'\r' | b'\n')) {
            self.offset += 1;
        }
        self.offset > start
    }

    /// Takes what stands where a name should. The caller checks that it is one.
    #[inline]
    pub(super) fn name(&mut self) -> &'a str {
        self.take(self.len_until(&ENDS_NAME))
    }

    /// Takes `="value"`.
    #[inline]
    pub(super) fn value(&mut self) -> Result<Cow<'a, str>, XmlError> {
        self.skip_space();
        if !self.eat("=") {
            return Err(self.expected("= after an attribute's name"));
        }
        self.skip_space();
        let Some(&quote @ (b'"' | b'\'')) = self.rest().first() else { return Err(self.expected("a quoted value")) };
        self.offset += 1;
        let plain_len = self.len_until(&INTERRUPTS_VALUE);
        let value = if self.rest().get(plain_len) == Some(&quote) {
            Cow::Borrowed(self.take(plain_len))
        } else {
            let len = memchr(quote, self.rest()).ok_or_else(|| self.malformed("a value has no closing quote"))?;
            Cow::Owned(self.normalise(len, Context::Value)?)
        };
        self.offset += 1;
        Ok(value)
    }

    /// Takes the text up to the next markup.
    #[inline]
    pub(super) fn characters(&mut self) -> Result<Cow<'a, str>, XmlError> {
        let rest = self.rest();
        match memchr3(b'<', b'&', b'\r', rest) {
            Some(len) if rest[len] == b'<' => Ok(Cow::Borrowed(self.take(len))),
            _ => self.normalise(memchr(b'<', rest).unwrap_or(rest.len()), Context::Text).map(Cow::Owned),
        }
    }

    /// Takes the rest of a CDATA section.
    pub(super) fn cdata(&mut self) -> Result<Cow<'a, str>, XmlError> {
        let text = self.normalise(self.len_before("]]>")?, Context::Cdata)?;
        self.offset += "]]>".len();
        Ok(Cow::Owned(text))
    }

    pub(super) fn skip_past(&mut self, end: &str) -> Result<(), XmlError> {
        self.offset += self.len_before(end)? + end.len();
        Ok(())
    }

    /// Skips the rest of a DOCTYPE, unless it declares entities.
    pub(super) fn skip_doctype(&mut self) -> Result<(), XmlError> {
        let mut unclosed = 1_usize;
        while unclosed > 0 {
            let markup = self.rest().iter().position(|byte| b"<>\"'".contains(byte));
            self.offset += markup.ok_or_else(|| self.malformed("the DOCTYPE is not closed"))?;
            if self.eat("<!ENTITY") {
                return Err(XmlError::EntityDeclaration);
            } else if self.eat("<!--") {
                self.skip_past("-->")?;
            } else if self.eat("<?") {
                self.skip_past("?>")?;
            } else {
                match self.take(1) {
                    "<" => unclosed += 1,
                    ">" => unclosed -= 1,
                    quote => self.skip_past(quote)?,
                }
            }
        }
        Ok(())
    }

    /// The line and column of the offset, both from 1.
    pub(super) fn line_and_column(&self) -> (usize, usize) {
        let before = &self.text[..self.offset];
        let line_start = before.rfind('\n').map_or(0, |line_end| line_end + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }

    #[cold]
    pub(super) fn malformed(&self, reason: impl Into<String>) -> XmlError {
        let (line, column) = self.line_and_column();
        XmlError::Malformed { line, column, reason: reason.into() }
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> XmlError {
        let cut_short = if self.rest().is_empty() { "the text is cut short: " } else { "" };
        self.malformed(format!("{cut_short}expected {what}"))
    }

    #[inline]
    fn take(&mut self, len: usize) -> &'a str {
        let start = self.offset;
        self.offset += len;
        &self.text[start..self.offset]
    }

    #[inline]
    fn len_until(&self, stops: &[bool; 256]) -> usize {
        let rest = self.rest();
        rest.iter().position(|&byte| stops[usize::from(byte)]).unwrap_or(rest.len())
    }

    fn len_before(&self, end: &str) -> Result<usize, XmlError> {
        memmem::find(self.rest(), end.as_bytes()).ok_or_else(|| self.malformed(format!("the closing {end} is missing")))
    }

    /// Takes `len` bytes, with references resolved and white space normalised.
    fn normalise(&mut self, len: usize, context: Context) -> Result<String, XmlError> {
        let end = self.offset + len;
        let mut out = String::with_capacity(len);
        while let Some(plain_len) =
            self.rest()[..end - self.offset].iter().position(|byte| NEEDS_NORMALISING[usize::from(*byte)])
        {
            out.push_str(self.take(plain_len));
            match (self.take(1), context) {
                ("&", Context::Text | Context::Value) => out.push(self.reference(end)?),
                ("<", Context::Value) => return Err(self.malformed("a value holds <, which must be written &lt;")),
                ("\r", _) if self.rest().starts_with(b"\n") => {}
                ("\t" | "\r" | "\n", Context::Value) => out.push(' '),
                ("\r", _) => out.push('\n'),
                (other, _) => out.push_str(other),
            }
        }
        out.push_str(self.take(end - self.offset));
        Ok(out)
    }

    /// Takes the rest of a reference, which must close before `end`.
    fn reference(&mut self, end: usize) -> Result<char, XmlError> {
        let name = self.text[self.offset..end].split_once(';').map_or("", |(name, _)| name);
        let resolved = match name {
            "amp" => '&',
            "lt" => '<',
            "gt" => '>',
            "quot" => '"',
            "apos" => '\'',
            _ if name.starts_with('#') => numbered_char(&name[1..])
                .ok_or_else(|| self.malformed(format!("{:?} is no character that XML allows", excerpt(name))))?,
            _ if is_simple_name(name) => {
                let (line, column) = self.line_and_column();
                return Err(XmlError::UndeclaredEntity { name: excerpt(name), line, column: column - 1 });
            }
            _ => return Err(self.malformed("a lone & must be written &amp;")),
        };
        self.offset += name.len() + 1;
        Ok(resolved)
    }
}

fn numbered_char(number: &str) -> Option<char> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|&c| is_xml_char(c))
}

/// As much of `text` as a message should quote.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(60).collect()
}
