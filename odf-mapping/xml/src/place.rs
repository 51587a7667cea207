//! Errors that say where in the text they are.

use crate::XmlError;

/// A byte offset in the text that is being read.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
}

impl<'a> Place<'a> {
    pub(super) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// The start of `part`, which is a slice of the text.
    #[inline]
    pub(super) fn of(self, part: &str) -> Self {
        self.at(part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()).min(self.text.len()))
    }

    #[inline]
    pub(super) fn plus(self, bytes: usize) -> Self {
        self.at(self.offset + bytes)
    }

    #[inline]
    pub(super) fn rest(self) -> &'a str {
        self.text.get(self.offset..).unwrap_or_default()
    }

    /// Both count from 1.
    pub(super) fn line_and_column(self) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(self.offset)];
        let line_start = before.rfind('\n').map_or(0, |line_end| line_end + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }

    #[cold]
    pub(super) fn malformed(self, reason: impl Into<String>) -> XmlError {
        let (line, column) = self.line_and_column();
        XmlError::Malformed { line, column, reason: reason.into() }
    }

    #[cold]
    pub(super) fn expected(self, what: &str) -> XmlError {
        let cut_short = if self.offset >= self.text.len() { "the text is cut short: " } else { "" };
        self.malformed(format!("{cut_short}expected {what}"))
    }
}

/// As much of `text` as a message should quote.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(60).collect()
}
