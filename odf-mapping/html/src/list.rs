//! Gives each list item its level, marker and number.

use super::css::{self, Style};
use super::dom::{Dom, Element, NodeId};
use super::limits::LIST_LEVELS;
use super::{label, word};
use std::borrow::Cow;
use std::rc::Rc;

/// Word processors keep a list's numbers in 16 bits.
pub(super) const MAX_NUMBER: u32 = 32_767;

/// What the items on one level of a list have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Marker {
    Bullet(char),
    Number(Numbering),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Numbering {
    /// ODF's `style:num-format`, such as `1`, `a` or `I`; empty for no number at all.
    pub format: &'static str,
    pub prefix: String,
    pub suffix: Cow<'static, str>,
    /// 2 for `1.1`.
    pub shown_levels: usize,
    pub repeats_letters: bool,
}

impl Numbering {
    pub(super) const NONE: Self = Self::with_suffix("", "");

    pub(super) const fn plain(format: &'static str) -> Self {
        Self::with_suffix(format, ".")
    }

    const fn with_suffix(format: &'static str, suffix: &'static str) -> Self {
        Self { format, prefix: String::new(), suffix: Cow::Borrowed(suffix), shown_levels: 1, repeats_letters: false }
    }
}

impl Marker {
    pub(super) const fn number(format: &'static str) -> Self {
        Self::Number(Numbering::plain(format))
    }

    pub(super) fn bullet_for(level: usize) -> Self {
        Self::Bullet(['•', '◦', '▪'][level % 3])
    }

    /// `None` for a bullet.
    pub(super) fn format(&self) -> Option<&'static str> {
        if let Self::Number(numbering) = self { Some(numbering.format) } else { None }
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
            "1" | "decimal" => Self::number("1"),
            "decimal-leading-zero" => Self::number(label::TWO_DIGITS),
            "a" | "lower-alpha" | "lower-latin" => Self::number("a"),
            "A" | "upper-alpha" | "upper-latin" => Self::number("A"),
            "i" | "lower-roman" => Self::number("i"),
            "I" | "upper-roman" => Self::number("I"),
            "none" => Self::Number(Numbering::NONE),
            _ => return None,
        })
    }
}

/// A number in a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Numeral {
    pub format: &'static str,
    pub number: u32,
}

#[derive(Clone)]
pub(super) struct Label {
    pub marker: Marker,
    pub number: u32,
    /// The numbers that were shown before its own, each with its spelling: 2 and 1 for `2.1.3`.
    pub outer: Vec<(Numeral, String)>,
}

impl Label {
    pub(super) fn of(marker: Marker, number: u32) -> Self {
        Self { marker, number, outer: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListId {
    Element(NodeId),
    Word(u32),
}

#[derive(Clone)]
pub(super) struct Item {
    pub id: NodeId,
    pub list: ListId,
    /// From 0, and less than [`LIST_LEVELS`].
    pub level: usize,
    pub label: Label,
}

impl Item {
    pub(super) fn numeral(&self) -> Option<Numeral> {
        Some(Numeral { format: self.label.marker.format()?, number: self.label.number })
    }
}

/// An open `ul` or `ol`.
pub(super) struct List {
    id: NodeId,
    pub level: usize,
    /// `None` for the bullet that goes with an item's level.
    marker: Option<Marker>,
    start: Option<u32>,
    counts_down: bool,
    /// For each level, as Google Docs may put items of several levels in one element.
    last_items: [Option<Rc<Item>>; LIST_LEVELS],
}

impl List {
    pub(super) fn new(dom: &Dom, id: NodeId, element: &Element, style: &Style, level: usize) -> Self {
        let marker = Marker::stated_by(element, style).or((&*element.name == "ol").then_some(Marker::number("1")));
        let counts_down = &*element.name == "ol" && element.attribute("reversed").is_some();
        let start = match element.number("start") {
            None if counts_down => {
                let items = dom.child_elements(id).filter(|(_, child)| &*child.name == "li");
                u32::try_from(items.count()).ok()
            }
            stated => stated,
        };
        Self { marker, start, counts_down, level: level.min(LIST_LEVELS - 1), ..Self::implied(id) }
    }

    /// The list of items that were copied without theirs.
    pub(super) fn implied(id: NodeId) -> Self {
        Self { id, level: 0, marker: None, start: None, counts_down: false, last_items: Default::default() }
    }

    pub(super) fn next_item(&mut self, id: NodeId, element: &Element, style: &Style) -> Rc<Item> {
        let stated_level = element.number("data-aria-level").or(element.number("aria-level"));
        let stated_level = stated_level.or_else(|| word::place(style).map(|(_, level)| level));
        let level = stated_level.and_then(|level| level.checked_sub(1));
        let level = level.map_or(self.level, |level| level as usize).min(LIST_LEVELS - 1);
        // Word Online gives every item a list element of its own.
        let list = element.number("data-listid").map_or(ListId::Element(self.id), ListId::Word);
        let item = Rc::new(Item { id, list, level, label: self.label(element, style, level) });
        // An item without a marker only holds a sublist or further text, and takes no number.
        if item.label.marker != Marker::Number(Numbering::NONE) {
            self.last_items[level..].fill(None);
            self.last_items[level] = Some(Rc::clone(&item));
        }
        item
    }

    fn label(&mut self, element: &Element, style: &Style, level: usize) -> Label {
        let previous = self.last_items[level].as_deref();
        if let Some(shown) = style.last_of(&["list-style", "list-style-type"]).and_then(css::string) {
            return label::read(&shown, level, previous);
        }
        let counted = match previous {
            Some(previous) if self.counts_down => previous.label.number.saturating_sub(1),
            Some(previous) => previous.label.number + 1,
            None => 1,
        };
        let number = element.number("value").or(self.start.take()).unwrap_or(counted).min(MAX_NUMBER);
        let mut marker = Marker::stated_by(element, style).or(self.marker.clone()).unwrap_or(Marker::bullet_for(level));
        if let (Marker::Number(numbering), Some(pattern)) = (&mut marker, element.attribute("data-leveltext")) {
            word::apply_level_text(numbering, pattern, level);
        }
        Label::of(marker, number)
    }
}
