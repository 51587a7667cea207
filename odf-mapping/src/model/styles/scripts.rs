//! ODF formats three classes of scripts apart. Latin text takes its weight from `fo:font-weight`, Chinese from
//! `style:font-weight-asian` and Hebrew from `style:font-weight-complex`. The same goes for slant, font and size.

use lychgate_core::{Caret, Child, ElementRef, Offset, Range, Tree};

use crate::model::walk;

/// A class of scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Script {
    Latin,
    Asian,
    Complex,
}

/// The properties that each class has for itself, by their names for Latin text.
const PER_SCRIPT: [&str; 10] = [
    "fo:font-weight",
    "fo:font-style",
    "fo:font-size",
    "fo:font-family",
    "style:font-name",
    "style:font-size-rel",
    "style:font-family-generic",
    "style:font-style-name",
    "style:font-pitch",
    "style:font-charset",
];

impl Script {
    const ALL: [Self; 3] = [Self::Latin, Self::Asian, Self::Complex];

    /// `None` for spaces, digits and signs, which go with the text around them.
    pub(crate) fn of(c: char) -> Option<Self> {
        match u32::from(c) {
            0x590..=0x109F | 0x1200..=0x139F | 0x1780..=0x18AF | 0xFB1D..=0xFDFF | 0xFE70..=0xFEFC => {
                Some(Self::Complex)
            }
            0x1100..=0x11FF
            | 0x2E80..=0xA4CF
            | 0xAC00..=0xD7FF
            | 0xF900..=0xFAFF
            | 0xFE30..=0xFE4F
            | 0xFF00..=0xFFEF
            | 0x20000..=0x3FFFF => Some(Self::Asian),
            _ if c.is_alphabetic() => Some(Self::Latin),
            _ => None,
        }
    }

    /// This class's name for a property of Latin text. A property that all classes share keeps its name.
    pub(crate) fn property(self, latin: &str) -> String {
        let local = latin.split_once(':').map_or(latin, |(_, local)| local);
        match self {
            Self::Asian if PER_SCRIPT.contains(&latin) => format!("style:{local}-asian"),
            Self::Complex if PER_SCRIPT.contains(&latin) => format!("style:{local}-complex"),
            _ => latin.into(),
        }
    }

    /// The class that a property is for, and its name for Latin text. `None` if all classes share it.
    pub(crate) fn of_property(name: &str) -> Option<(Self, &'static str)> {
        let (script, rest) = match (name.strip_suffix("-asian"), name.strip_suffix("-complex")) {
            (Some(rest), _) => (Self::Asian, rest),
            (_, Some(rest)) => (Self::Complex, rest),
            _ => return PER_SCRIPT.into_iter().find(|latin| *latin == name).map(|latin| (Self::Latin, latin)),
        };
        let local = rest.strip_prefix("style:")?;
        let latin = PER_SCRIPT.into_iter().find(|latin| latin.split_once(':').is_some_and(|(_, own)| own == local))?;
        Some((script, latin))
    }
}

/// The classes that occur in some text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scripts(u8);

impl FromIterator<Script> for Scripts {
    fn from_iter<I: IntoIterator<Item = Script>>(scripts: I) -> Self {
        Self(scripts.into_iter().fold(0, |bits, script| bits | 1 << script as u8))
    }
}

impl Scripts {
    pub(crate) const ALL: Self = Self(0b111);

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Script> {
        Script::ALL.into_iter().filter(move |script| self.0 & 1 << *script as u8 != 0)
    }

    /// Those of the text in ranges of characters. Text without a letter takes the class of the text beside it.
    pub(crate) fn in_ranges(tree: &Tree, ranges: &[Range]) -> Self {
        let parent = |range: &Range| tree.element(range.start.parent()).ok();
        let of = |range: &Range| Some(Self::between(parent(range)?, range.start.offset(), range.end()));
        let own: Self = ranges.iter().filter_map(of).flat_map(Self::iter).collect();
        match ranges.first().and_then(|range| Some((parent(range)?, range.start.offset()))) {
            Some((parent, offset)) if own.is_empty() => Self::beside(parent, offset),
            _ => own,
        }
    }

    /// Those of the characters between two offsets of an element.
    pub(crate) fn between(parent: ElementRef<'_>, start: Offset, end: Offset) -> Self {
        letters(parent, start, end).collect()
    }

    /// That of the last letter before a caret in its paragraph, or else of the first after it, or else Latin.
    pub(crate) fn near(caret: &Caret<'_>) -> Self {
        Self::beside(caret.parent, caret.path.offset())
    }

    fn beside(parent: ElementRef<'_>, offset: Offset) -> Self {
        let before = letters(parent, 0, offset).last();
        let script = before.or_else(|| letters(parent, offset, parent.len()).next());
        [script.unwrap_or(Script::Latin)].into_iter().collect()
    }

    /// Those of the whole body.
    pub(crate) fn in_body(tree: &Tree) -> Self {
        let mut all = Self::default();
        walk(tree.body(), &mut |element| {
            if element.kind() == lychgate_core::Kind::Paragraph {
                element.segments().for_each(|segment| all.0 |= Self::between(segment, 0, segment.len()).0);
            }
        });
        all
    }
}

fn letters(parent: ElementRef<'_>, start: Offset, end: Offset) -> impl Iterator<Item = Script> {
    let slots = parent.children_from(start).take_while(move |slot| slot.offset < end);
    let runs = slots.filter_map(|slot| match slot.child {
        Child::Text(text) if !text.buried => Some(text.chars().zip(slot.offset..)),
        _ => None,
    });
    let chars = runs.flatten().take_while(move |(_, offset)| *offset < end).filter(move |(_, offset)| *offset >= start);
    chars.filter_map(|(c, _)| Script::of(c))
}
