//! A list style, reduced to what decides its labels.

use super::number_format::NumberFormat;
use super::numbers::Levels;
use super::{LEVELS, default_bullet};
use lychgate_xml::Element;

/// Every item repeats its prefix and suffix, so a huge one would multiply.
pub(crate) const MAX_AFFIX_CHARS: usize = 256;
/// The largest number at which LibreOffice lets a list start.
pub(crate) const MAX_START_VALUE: u32 = i16::MAX as u32;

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
    /// The whole label, in which `%2%` stands for the number of level 2. It overrides the affixes and display levels.
    pattern: Option<String>,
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
        let (prefix, suffix) = (String::new(), suffix.into());
        let missing = Numbering { format, prefix, suffix, start_value: 1, display_levels: 1, pattern: None };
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

    /// The levels whose numbers the label of an item at `level` can show.
    pub(super) fn shown_levels(&self, level: usize) -> Levels {
        match self.level(level) {
            Level::Number(Numbering { format: Some(_), .. }) if self.is_consecutive => Levels::ALL,
            Level::Number(Numbering { format: Some(_), display_levels, pattern, .. }) => {
                let count = if pattern.is_some() { level } else { *display_levels };
                (1..=level).rev().take(count).fold(Levels::default(), Levels::with)
            }
            _ => Levels::default(),
        }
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
            Level::Number(Numbering { format, pattern: Some(pattern), .. }) => match format {
                Some(_) => self.fill(pattern, counters),
                None => match pattern.split_once('%').zip(pattern.rsplit_once('%')) {
                    Some(((prefix, _), (_, suffix))) => format!("{prefix}{suffix}"),
                    None => pattern.clone(),
                },
            },
            Level::Number(Numbering { format: None, prefix, suffix, .. }) => format!("{prefix}{suffix}"),
            Level::Number(Numbering { prefix, suffix, display_levels, .. }) => {
                let shown = counters.iter().zip(1..).skip(counters.len().saturating_sub(*display_levels));
                let mut label = prefix.clone();
                for (index, number) in shown.filter_map(|(&number, level)| self.spell(level, number)).enumerate() {
                    label.extend([if index > 0 { "." } else { "" }, &number]);
                }
                label + suffix
            }
        };
        // Documents from Word pad the suffix to make the gap after the label, which is no part of it.
        let label = if label.trim().len() == label.len() { label } else { label.trim().to_owned() };
        Some(label).filter(|label| !label.is_empty())
    }

    /// How many levels, from its own upward, have their numbers in the label of an item at `level`.
    pub(crate) fn levels_in_label(&self, level: usize) -> usize {
        match self.level(level) {
            Level::Number(Numbering { pattern: Some(pattern), .. }) => {
                (1..=level).find(|shown| pattern.contains(&format!("%{shown}%"))).map_or(1, |top| level + 1 - top)
            }
            Level::Number(numbering) => numbering.display_levels,
            Level::Bullet(_) | Level::Image => 1,
        }
    }

    /// The text before and after the numbers of a level that shows any.
    fn affixes(&self, level: usize) -> Option<(&str, &str)> {
        let Level::Number(Numbering { format: Some(_), prefix, suffix, pattern, .. }) = self.level(level) else {
            return None;
        };
        let (prefix, suffix) = match pattern {
            Some(pattern) => (pattern.split_once('%')?.0, pattern.rsplit_once('%')?.1),
            None => (&**prefix, &**suffix),
        };
        Some((prefix.trim_start(), suffix.trim_end()))
    }

    /// An item's label without the text around its numbers.
    pub(crate) fn bare_number(&self, counters: &[u32]) -> Option<String> {
        let ((prefix, suffix), label) = (self.affixes(counters.len())?, self.label(counters)?);
        Some(label.strip_prefix(prefix)?.strip_suffix(suffix)?.into())
    }

    /// An item's number in a reference: its label, after the labels of those levels above it that are neither in that
    /// nor among the first `known_levels`. "2." is cited as "2", and "(a)" under it as "2(a)".
    pub(crate) fn cite(&self, counters: &[u32], known_levels: usize) -> String {
        let (mut cited, mut level, mut drops_suffix) = (String::new(), counters.len(), true);
        loop {
            if let Some(((prefix, suffix), label)) = self.affixes(level).zip(self.label(&counters[..level])) {
                let bare = if drops_suffix && prefix.is_empty() { label.strip_suffix(suffix) } else { None };
                cited.insert_str(0, bare.unwrap_or(&label));
                drops_suffix = !prefix.is_empty();
            }
            level = level.saturating_sub(self.levels_in_label(level));
            if level <= known_levels {
                return cited;
            }
        }
    }

    /// Puts each level's number in place of its first mark. A hidden number takes the text up to the next mark along.
    fn fill(&self, pattern: &str, counters: &[u32]) -> String {
        let mut label = pattern.to_owned();
        for (&number, level) in counters.iter().zip(1..) {
            let mark = format!("%{level}%");
            let Some(start) = label.find(&mark) else { continue };
            let end = start + mark.len();
            match self.spell(level, number) {
                Some(number) => label.replace_range(start..end, &number),
                None => label.replace_range(start..end + label[end..].find('%').unwrap_or(0), ""),
            }
        }
        label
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
    let affix = |name| element.attribute(name).unwrap_or("").chars().take(MAX_AFFIX_CHARS).collect::<String>();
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
            start_value: integer(element, "text:start-value").map_or(1, |value: u32| value.min(MAX_START_VALUE)),
            display_levels: integer(element, "text:display-levels").unwrap_or(1).clamp(1, LEVELS),
            pattern: ["style:num-list-format", "loext:num-list-format"]
                .into_iter()
                .find(|name| element.attribute(name).is_some())
                .map(affix),
        })),
        _ => None,
    }
}

fn integer<T: std::str::FromStr>(element: &Element, attribute: &str) -> Option<T> {
    element.attribute(attribute)?.trim().parse().ok()
}
