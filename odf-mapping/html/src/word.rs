//! Word's lists and conditional comments.
//!
//! Word writes an item as a paragraph with `mso-list:l0 level2 lfo1`, and types the marker in as text for browsers.

use super::css::{self, Style};
use super::dom::{Content, Dom, NodeId};
use super::limits::LIST_LEVELS;
use super::list::{Item, ListId, MAX_NUMBER, Marker};

/// The last item on each level, which tells the letter `i` from the numeral.
#[derive(Default)]
pub(super) struct WordLists([Option<Item>; LIST_LEVELS]);

impl WordLists {
    /// The item that the block `id` is, if it is one.
    pub(super) fn item(&mut self, dom: &Dom, id: NodeId, style: &Style) -> Option<Item> {
        let value = style.last_of(&["mso-list"])?;
        let number_after = |prefix| css::words(value).find_map(|word| word.strip_prefix(prefix)?.parse::<u32>().ok());
        let list = ListId::Word(number_after("l")?);
        let level = (number_after("level")?.saturating_sub(1) as usize).min(LIST_LEVELS - 1);
        let previous = self.0[level].filter(|previous| previous.list == list);
        let (marker, number) = read_marker(&typed_marker(dom, id), previous).unwrap_or((Marker::bullet_for(level), 1));
        let item = Item { id, list, level, marker, number: number.min(MAX_NUMBER) };
        self.0[level..].fill(None);
        self.0[level] = Some(item);
        Some(item)
    }
}

/// Whether `comment` opens a stand-in for something that Word keeps another way. It lasts until `[endif]`.
pub(super) fn starts_stand_in(comment: &str) -> bool {
    let feature = comment.strip_prefix("[if !support").and_then(|rest| rest.strip_suffix(']'));
    matches!(feature, Some("Lists" | "LineBreakNewLine" | "Annotations" | "MisalignedColumns" | "MisalignedRows"))
}

pub(super) fn ends_stand_in(comment: &str) -> bool {
    comment == "[endif]"
}

fn typed_marker(dom: &Dom, paragraph: NodeId) -> String {
    // The marker comes first and is short; the bounds keep nested paragraphs from being searched over and over.
    const MAX_NODES_SEARCHED: usize = 24;
    const MAX_CHARS: usize = 32;
    let mut nodes = dom.descendants(paragraph).take(MAX_NODES_SEARCHED);
    let opening = nodes.find(|&id| match &dom[id].content {
        Content::Comment(comment) => starts_stand_in(comment),
        Content::Element(element) => Style::of(element).is("mso-list", "ignore"),
        _ => false,
    });
    let Some(opening) = opening else { return String::new() };
    let holder = if dom.comment(opening).is_some() { paragraph } else { opening };
    nodes
        .take_while(|&id| {
            !dom.comment(id).is_some_and(ends_stand_in)
                && dom.ancestry(id).take(MAX_NODES_SEARCHED).any(|up| up == holder)
        })
        .filter_map(|id| if let Content::Text(text) = &dom[id].content { Some(text.chars()) } else { None })
        .flatten()
        .take(MAX_CHARS)
        .collect()
}

/// The format and number of a marker such as `3.`, `(b)` or `1.2`; `None` for a bullet, which may be a bare `o`.
fn read_marker(typed: &str, previous: Option<Item>) -> Option<(Marker, u32)> {
    let typed = typed.trim();
    let prefix = ["(", "["].into_iter().find(|prefix| typed.starts_with(prefix)).unwrap_or("");
    let suffix = [".", ")", "]", ":"].into_iter().find(|suffix| typed.ends_with(suffix)).unwrap_or("");
    let label = typed.strip_suffix(suffix)?.rsplit(|c: char| !c.is_ascii_alphanumeric()).next()?;
    let marker = |format| Marker::Number { format, prefix, suffix };
    if let Ok(number) = label.parse() {
        return Some((marker("1"), number));
    }
    let is_upper = label.starts_with(|c: char| c.is_ascii_uppercase());
    let label = label.to_ascii_lowercase();
    let letter = letter_value(&label).map(|number| (marker(if is_upper { "A" } else { "a" }), number));
    let roman = roman_value(&label).map(|number| (marker(if is_upper { "I" } else { "i" }), number));
    let expected = previous.map(|previous| (previous.marker, previous.number + 1));
    if expected.is_some() && (letter == expected || roman == expected) {
        expected
    } else if suffix.is_empty() {
        None
    } else if label == "i" || label.len() > 1 {
        roman.or(letter)
    } else {
        letter
    }
}

/// Word counts `a` to `z`, then `aa`, `bb` and so on.
fn letter_value(label: &str) -> Option<u32> {
    let first = label.bytes().next().filter(u8::is_ascii_lowercase)?;
    label.bytes().all(|byte| byte == first).then(|| 26 * (label.len() as u32 - 1) + u32::from(first - b'a') + 1)
}

fn roman_value(label: &str) -> Option<u32> {
    let (mut total, mut largest) = (0_i32, 0);
    for numeral in label.chars().rev() {
        let value = [1, 5, 10, 50, 100, 500, 1000]["ivxlcdm".find(numeral)?];
        total += if value < largest { -value } else { value };
        largest = largest.max(value);
    }
    u32::try_from(total).ok().filter(|&total| total > 0)
}
