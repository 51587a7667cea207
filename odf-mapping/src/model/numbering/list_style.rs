//! A list style, reduced to what decides its labels.

use super::number_format::NumberFormat;
use super::{LEVELS, default_bullet};
use lychgate_xml::Element;

#[derive(Clone, Debug, PartialEq)]
enum Level {
    Bullet(String),
    Image,
    Number(Numbering),
}

#[derive(Clone, Debug, PartialEq)]
struct Numbering {
    /// `None` shows no number, though the items are counted.
    format: Option<NumberFormat>,
    prefix: String,
    suffix: String,
    start_value: u32,
    display_levels: usize,
}

/// The labels of a `text:list-style` or `text:outline-style`, as LibreOffice 7.4 shows them.
///
/// Levels count from 1. Those past the tenth look like the tenth.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ListStyle {
    levels: [Level; LEVELS],
    is_consecutive: bool,
}

impl ListStyle {
    /// Reads a style. A level that it leaves out shows "1." in a list, and nothing in an outline.
    pub(crate) fn read(style: &Element) -> ListStyle {
        let (format, suffix) =
            if &*style.name == "text:outline-style" { (None, "") } else { (Some(NumberFormat::DECIMAL), ".") };
        let missing =
            Numbering { format, prefix: String::new(), suffix: suffix.into(), start_value: 1, display_levels: 1 };
        let mut levels = std::array::from_fn(|_| Level::Number(missing.clone()));
        for element in style.elements() {
            if let Some(number @ 1..=LEVELS) = integer(element, "text:level")
                && let Some(level) = read_level(element, number)
            {
                levels[number - 1] = level;
            }
        }
        ListStyle { levels, is_consecutive: style.attribute("text:consecutive-numbering") == Some("true") }
    }

    /// The style of a list that names none, or one that the document lacks: bullets.
    pub(crate) fn fallback() -> ListStyle {
        let levels = std::array::from_fn(|index| Level::Bullet(default_bullet(index + 1).into()));
        ListStyle { levels, is_consecutive: false }
    }

    /// The number of a level's first item.
    pub(crate) fn start_value(&self, level: usize) -> u32 {
        match self.level(level) {
            Level::Number(numbering) => numbering.start_value,
            Level::Bullet(_) | Level::Image => 1,
        }
    }

    /// Whether a level has numbers, even hidden ones, and not bullets or images.
    pub(crate) fn is_numbered(&self, level: usize) -> bool {
        matches!(self.level(level), Level::Number(_))
    }

    /// Whether one count runs through all levels.
    pub(crate) fn is_consecutive(&self) -> bool {
        self.is_consecutive
    }

    /// The label of an item, from the current number of each level down to its own. `None` if the label has no text.
    /// An image counts as a bullet.
    pub(crate) fn label(&self, counters: &[u32]) -> Option<String> {
        let label = match self.level(counters.len()) {
            _ if counters.is_empty() => return None,
            Level::Bullet(bullet) => bullet.clone(),
            Level::Image => default_bullet(1).into(),
            Level::Number(Numbering { format: None, prefix, suffix, .. }) => format!("{prefix}{suffix}"),
            Level::Number(Numbering { prefix, suffix, display_levels, .. }) => {
                let shown = counters.iter().zip(1..).skip(counters.len().saturating_sub(*display_levels));
                let numbers: Vec<_> = shown.filter_map(|(&number, level)| self.spell(level, number)).collect();
                format!("{prefix}{}{suffix}", numbers.join("."))
            }
        };
        // Documents from Word pad the suffix to make the gap after the label, which is no part of it.
        Some(label.trim().to_owned()).filter(|label| !label.is_empty())
    }

    /// A level's share of a label. In LibreOffice a bullet keeps its dot ("1..1"), and a hidden number does not.
    fn spell(&self, level: usize, number: u32) -> Option<String> {
        match self.level(level) {
            Level::Number(numbering) => Some(numbering.format?.spell(number)),
            Level::Bullet(_) | Level::Image => Some(String::new()),
        }
    }

    fn level(&self, level: usize) -> &Level {
        &self.levels[level.clamp(1, LEVELS) - 1]
    }
}

fn read_level(element: &Element, level: usize) -> Option<Level> {
    // Every item repeats these, so a huge one would multiply.
    const MAX_AFFIX_CHARS: usize = 256;
    let affix = |name| element.attribute(name).unwrap_or("").chars().take(MAX_AFFIX_CHARS).collect();
    match &*element.name {
        "text:list-level-style-image" => Some(Level::Image),
        "text:list-level-style-bullet" => {
            let bullet = element.attribute("text:bullet-char").and_then(|bullet| bullet.chars().next());
            Some(Level::Bullet(bullet.map_or_else(|| default_bullet(level).into(), String::from)))
        }
        "text:list-level-style-number" | "text:outline-level-style" => Some(Level::Number(Numbering {
            format: NumberFormat::parse(
                element.attribute("style:num-format").unwrap_or("1"),
                element.attribute("style:num-letter-sync") == Some("true"),
            ),
            prefix: affix("style:num-prefix"),
            suffix: affix("style:num-suffix"),
            start_value: integer(element, "text:start-value").unwrap_or(1),
            display_levels: integer(element, "text:display-levels").unwrap_or(1).clamp(1, LEVELS),
        })),
        _ => None,
    }
}

fn integer<T: std::str::FromStr>(element: &Element, attribute: &str) -> Option<T> {
    element.attribute(attribute)?.trim().parse().ok()
}
