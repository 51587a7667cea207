//! Gives each list item its level, marker and number.

use super::css::{self, Style};
use super::dom::{Element, NodeId};
use super::limits::LIST_LEVELS;

/// Word processors keep a list's numbers in 16 bits.
pub(super) const MAX_NUMBER: u32 = 32_767;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marker {
    Bullet(char),
    /// `format` is ODF's `style:num-format`: `1`, `a`, `A`, `i`, `I`, or empty for no marker at all.
    Number {
        format: &'static str,
        prefix: &'static str,
        suffix: &'static str,
    },
}

impl Marker {
    pub(super) const fn number(format: &'static str) -> Self {
        Self::Number { format, prefix: "", suffix: "." }
    }

    pub(super) fn bullet_for(level: usize) -> Self {
        Self::Bullet(['•', '◦', '▪'][level % 3])
    }

    fn stated_by(element: &Element, style: &Style) -> Option<Self> {
        let by_style = style.last_of(&["list-style", "list-style-type"]).map(str::to_ascii_lowercase);
        let by_style = by_style.and_then(|value| css::words(&value).find_map(Self::named));
        by_style.or_else(|| Self::named(element.attribute("type")?))
    }

    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "disc" => Self::bullet_for(0),
            "circle" => Self::bullet_for(1),
            "square" => Self::bullet_for(2),
            "1" | "decimal" | "decimal-leading-zero" => Self::number("1"),
            "a" | "lower-alpha" | "lower-latin" => Self::number("a"),
            "A" | "upper-alpha" | "upper-latin" => Self::number("A"),
            "i" | "lower-roman" => Self::number("i"),
            "I" | "upper-roman" => Self::number("I"),
            "none" => Self::Number { format: "", prefix: "", suffix: "" },
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListId {
    Element(NodeId),
    Word(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub id: NodeId,
    pub list: ListId,
    /// From 0, and less than [`LIST_LEVELS`].
    pub level: usize,
    pub marker: Marker,
    pub number: u32,
}

/// An open `ul` or `ol`.
pub(super) struct List {
    id: NodeId,
    pub level: usize,
    /// `None` for the bullet that goes with an item's level.
    marker: Option<Marker>,
    start: Option<u32>,
    /// For each level, as Google Docs may put items of several levels in one element.
    last_numbers: [u32; LIST_LEVELS],
}

impl List {
    pub(super) fn new(id: NodeId, element: &Element, style: &Style, level: usize) -> Self {
        let marker = Marker::stated_by(element, style).or((&*element.name == "ol").then_some(Marker::number("1")));
        Self { marker, start: element.number("start"), level: level.min(LIST_LEVELS - 1), ..Self::implied(id) }
    }

    /// The list of items that were copied without theirs.
    pub(super) fn implied(id: NodeId) -> Self {
        Self { id, level: 0, marker: None, start: None, last_numbers: [0; LIST_LEVELS] }
    }

    pub(super) fn next_item(&mut self, id: NodeId, element: &Element, style: &Style) -> Item {
        let stated_level = element.number("aria-level").and_then(|level| level.checked_sub(1));
        let level = stated_level.map_or(self.level, |level| level as usize).min(LIST_LEVELS - 1);
        let stated_number = element.number("value").or(self.start.take());
        let number = stated_number.unwrap_or(self.last_numbers[level] + 1).min(MAX_NUMBER);
        self.last_numbers[level..].fill(0);
        self.last_numbers[level] = number;
        let marker = Marker::stated_by(element, style).or(self.marker).unwrap_or(Marker::bullet_for(level));
        Item { id, list: ListId::Element(self.id), level, marker, number }
    }
}
