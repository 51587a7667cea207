//! Text, with its white space spelled out wherever a reader would drop it.

use lychgate_core::{ElementRef, Kind};

use super::Scribe;
use crate::model::limits::MAX_REPEAT;
use crate::model::opaque::is_marker;
use crate::model::packed::{self, PackedElement};

/// What would become of a plain space that is written next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    Kept,
    /// ODF keeps it, but not every reader does.
    Doubtful,
    Ignored,
}

impl Spacing {
    pub(super) const START: Self = Self::Ignored;

    pub(super) fn ignores_space(self) -> bool {
        self == Self::Ignored
    }

    pub(super) fn pass(&mut self, element: ElementRef<'_>) {
        let is_transparent = || is_marker(element.name()) || &**element.name() == "office:annotation-end";
        *self = match *self {
            Self::Ignored if is_transparent() && &**element.name() != "text:number" => Self::Ignored,
            Self::Kept if element.kind() == Kind::Object => Self::Kept,
            _ => Self::Doubtful,
        }
    }
}

impl<'a> Scribe<'a> {
    /// Text that `is_wrapped` in a content control keeps the spelling that it came with, which `tab` tells.
    pub(super) fn text(
        &mut self,
        mut text: &str,
        tab: Option<&'a str>,
        spacing: &mut Spacing,
        (is_wrapped, is_last): (bool, bool),
    ) {
        while !text.is_empty() {
            let bytes = text.as_bytes();
            let keeps_first = *spacing == Spacing::Kept || (is_wrapped && *spacing == Spacing::Doubtful);
            let is_plain = |index: usize| match bytes[index] {
                b'\t' | b'\n' | b'\r' => false,
                b' ' if tab.is_some() || (is_last && !is_wrapped && index + 1 == bytes.len()) => false,
                b' ' => index.checked_sub(1).map_or(keeps_first, |before| bytes[before] != b' '),
                _ => true,
            };
            let mut used = (0..bytes.len()).find(|index| !is_plain(*index)).unwrap_or(bytes.len());
            if used > 0 {
                self.xml.text(&text[..used]);
                *spacing = if bytes[used - 1] == b' ' { Spacing::Ignored } else { Spacing::Kept };
            } else {
                used = self.spell(bytes, tab);
                *spacing = Spacing::Doubtful;
            }
            text = &text[used..];
        }
    }

    /// Writes the white space that `bytes` start with as an element, and returns how much of it that was.
    fn spell(&mut self, bytes: &[u8], tab: Option<&'a str>) -> usize {
        let spaces = bytes.iter().take(MAX_REPEAT).take_while(|byte| **byte == b' ').count();
        self.xml.start(match bytes[0] {
            b' ' => "text:s",
            b'\t' => "text:tab",
            _ => "text:line-break",
        });
        if spaces > 1 {
            self.xml.attribute("text:c", &spaces.to_string());
        }
        self.attributes(packed::records(tab.filter(|_| bytes[0] == b'\t')).flat_map(PackedElement::attributes));
        self.xml.end();
        spaces.max(1)
    }
}
