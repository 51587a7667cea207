//! What edits have set on the levels of a list style.
//!
//! Each setting of each level is one attribute of the style, so concurrent edits to different settings all hold, and an
//! undo takes back just its own. The style's children stay as they came, and the settings are laid over them on reading.

use lychgate_core::ElementRef;
use lychgate_xml::{Child, Element};

use super::default_style::{ALIGNMENT, LEVEL_PROPERTIES, indentation};
use super::{LEVELS, default_bullet};
use crate::model::keys::ADDED;

const NUMBER_LEVEL: &str = "text:list-level-style-number";
const BULLET_LEVEL: &str = "text:list-level-style-bullet";
const OUTLINE_LEVEL: &str = "text:outline-level-style";
const KEY_START: &str = "~level ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// [`Setting::NUMBERS`] or [`Setting::BULLET`], and then the number format or the bullet.
    Marker,
    Prefix,
    Suffix,
    DisplayLevels,
    StartValue,
    Indent,
    FirstLineIndent,
}

impl Setting {
    pub(crate) const NUMBERS: &str = "numbers ";
    pub(crate) const BULLET: &str = "bullet ";

    /// The ODF attribute that it sets. These names are stored.
    fn name(self) -> &'static str {
        match self {
            Self::Marker => "marker",
            Self::Prefix => "style:num-prefix",
            Self::Suffix => "style:num-suffix",
            Self::DisplayLevels => "text:display-levels",
            Self::StartValue => "text:start-value",
            Self::Indent => "fo:margin-left",
            Self::FirstLineIndent => "fo:text-indent",
        }
    }

    pub(crate) fn is_key(key: &str) -> bool {
        key.starts_with(KEY_START)
    }

    pub(crate) fn key(self, level: usize) -> String {
        format!("{KEY_START}{level} {}", self.name())
    }
}

/// A style, and the copies of it that other members have added.
pub(crate) fn copies(style: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    let later = style.attribute(ADDED).into_iter().flat_map(move |_| style.siblings(true));
    std::iter::once(style).chain(later.filter(move |other| other.is_shown() && other.name() == style.name()))
}

/// The copies of a style that have settings.
pub(super) fn edited_copies(style: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    copies(style).filter(|copy| copy.attributes().iter().any(|(key, _)| Setting::is_key(key))).collect()
}

/// Of several copies that have a setting, the first decides.
pub(super) fn setting<'a>(copies: &[ElementRef<'a>], level: usize, setting: Setting) -> Option<&'a str> {
    copies.iter().find_map(|copy| copy.attribute(&setting.key(level)))
}

/// Lays the settings of a style in the tree over its XML.
pub(crate) fn apply_level_edits(xml: &mut Element, style: ElementRef<'_>) {
    let is_outline = &*xml.name == "text:outline-style";
    let copies = if is_outline || &*xml.name == "text:list-style" { edited_copies(style) } else { Vec::new() };
    for number in (1..=LEVELS).filter(|_| !copies.is_empty()) {
        let value = |wanted| setting(&copies, number, wanted);
        if let Some(marker) = value(Setting::Marker) {
            set_marker(level(xml, number), marker, number);
        }
        for wanted in [Setting::Prefix, Setting::Suffix, Setting::DisplayLevels, Setting::StartValue] {
            if let Some(value) = value(wanted) {
                set_numbering(level(xml, number), wanted, value);
            }
        }
        for wanted in [Setting::Indent, Setting::FirstLineIndent] {
            if let Some(value) = value(wanted) {
                set_indent(level(xml, number), number, wanted, value);
            }
        }
    }
}

/// The element of a level. One that the style leaves out is made, and looks as it did.
fn level(style: &mut Element, number: usize) -> &mut Element {
    let text = number.to_string();
    let is_it = |child: &Child| matches!(child, Child::Element(x) if x.attribute("text:level") == Some(&text));
    let index = style.children.iter().rposition(is_it).unwrap_or_else(|| {
        let missing = match &*style.name {
            "text:outline-style" => Element::new(OUTLINE_LEVEL).with_attribute("style:num-format", ""),
            _ => Element::new(NUMBER_LEVEL)
                .with_attribute("style:num-format", "1")
                .with_attribute("style:num-suffix", "."),
        };
        style.children.push(Child::Element(missing.with_attribute("text:level", &text)));
        style.children.len() - 1
    });
    match &mut style.children[index] {
        Child::Element(level) => level,
        Child::Text(_) => unreachable!("the index is that of an element"),
    }
}

fn set_marker(level: &mut Element, marker: &str, number: usize) {
    let has_numbers = matches!(&*level.name, NUMBER_LEVEL | OUTLINE_LEVEL);
    let format = marker.strip_prefix(Setting::NUMBERS);
    if format.is_none() && &*level.name == OUTLINE_LEVEL {
        return;
    }
    if format.is_none() || !has_numbers {
        // The old marker's font or picture would not suit the new one.
        level.attributes.retain(|(name, _)| &**name == "text:level");
        level.children.retain(|child| matches!(child, Child::Element(x) if &*x.name == LEVEL_PROPERTIES));
        level.name = if format.is_some() { NUMBER_LEVEL } else { BULLET_LEVEL }.into();
    }
    match format {
        Some(format) => {
            level.set_attribute("style:num-format", format);
            level.remove_attribute("style:num-letter-sync");
            if !has_numbers {
                level.set_attribute(Setting::Suffix.name(), ".");
            }
        }
        None => {
            let bullet = marker.strip_prefix(Setting::BULLET).filter(|bullet| bullet.chars().count() == 1);
            level.set_attribute("text:bullet-char", bullet.unwrap_or(default_bullet(number)));
        }
    }
}

fn set_numbering(level: &mut Element, setting: Setting, value: &str) {
    if matches!(&*level.name, NUMBER_LEVEL | OUTLINE_LEVEL) {
        level.set_attribute(setting.name(), value);
        // A pattern would override the affixes and the display levels.
        level.attributes.retain(|(name, _)| setting == Setting::StartValue || !name.ends_with(":num-list-format"));
    }
}

fn set_indent(level: &mut Element, number: usize, setting: Setting, value: &str) {
    // The older way of placing labels has no such indents, so the standard ones take its place.
    if level.child(LEVEL_PROPERTIES).is_none_or(|properties| properties.child(ALIGNMENT).is_none()) {
        level.children.retain(|child| !matches!(child, Child::Element(x) if &*x.name == LEVEL_PROPERTIES));
        level.children.insert(0, Child::Element(indentation(number)));
    }
    if let Some(alignment) = level.child_mut(LEVEL_PROPERTIES).and_then(|properties| properties.child_mut(ALIGNMENT)) {
        alignment.set_attribute(setting.name(), value);
        if setting == Setting::Indent && alignment.attribute("text:list-tab-stop-position").is_some() {
            alignment.set_attribute("text:list-tab-stop-position", value);
        }
    }
}
