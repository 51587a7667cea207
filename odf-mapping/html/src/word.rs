//! Word's lists and conditional comments.
//!
//! Word writes an item as a paragraph with `mso-list:l0 level2 lfo1`, and types the label in as text for browsers.

use super::css::{self, Style};
use super::dom::{Content, Dom, Element, NodeId};
use super::label;
use super::limits::LIST_LEVELS;
use super::list::{Item, Label, ListId, Marker, Numbering};
use std::rc::Rc;

/// Longer than any label. Every item repeats its prefix and suffix, so a huge one would multiply.
const MAX_LABEL_CHARS: usize = 128;

/// The last item on each level.
#[derive(Default)]
pub(super) struct WordLists([Option<Rc<Item>>; LIST_LEVELS]);

impl WordLists {
    /// The item that the block `id` is, if it is one.
    pub(super) fn item(&mut self, dom: &Dom, id: NodeId, element: &Element) -> Option<Rc<Item>> {
        // A class may name a list too, but only the paragraph itself says whether it is in it.
        let (list, level) = place(&Style::of(element))?;
        let (list, level) = (ListId::Word(list), (level.saturating_sub(1) as usize).min(LIST_LEVELS - 1));
        let previous = self.0[level].as_deref().filter(|previous| previous.list == list);
        let label = match typed_label(dom, id) {
            Some(shown) => label::read(&shown, level, previous),
            None => Label::of(Marker::bullet_for(level), 1),
        };
        let item = Rc::new(Item { id, list, level, label });
        self.0[level..].fill(None);
        self.0[level] = Some(Rc::clone(&item));
        Some(item)
    }
}

/// The list and the level, from 1, that `mso-list` names.
pub(super) fn place(style: &Style) -> Option<(u32, u32)> {
    let value = style.last_of(&["mso-list"])?;
    let number_after = |prefix| css::words(value).find_map(|word| word.strip_prefix(prefix)?.parse().ok());
    number_after("l").zip(number_after("level"))
}

/// Word Online describes a label by a pattern such as `(%2)` or `%1.%2`.
pub(super) fn apply_level_text(numbering: &mut Numbering, pattern: &str, level: usize) {
    if let (Some((prefix, _)), Some((_, last))) = (pattern.split_once('%'), pattern.rsplit_once('%'))
        && pattern.len() <= MAX_LABEL_CHARS
    {
        numbering.prefix = prefix.into();
        numbering.suffix = last.trim_start_matches(|c: char| c.is_ascii_digit()).to_owned().into();
        numbering.shown_levels = pattern.matches('%').count().min(level + 1);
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

pub(super) fn holds_label(element: &Element) -> bool {
    Style::of(element).is("mso-list", "ignore")
}

/// `None` if there is none, or if it is a picture or a sign of a symbol font.
fn typed_label(dom: &Dom, paragraph: NodeId) -> Option<String> {
    // The label comes before any inner item. Stopping there keeps the search linear in the input.
    let mut nodes = dom
        .descendants(paragraph)
        .take_while(|&id| dom.element(id).is_none_or(|element| place(&Style::of(element)).is_none()));
    let opening = nodes.find(|&id| match &dom[id].content {
        Content::Comment(comment) => comment == "[if !supportLists]",
        Content::Element(element) => holds_label(element),
        _ => false,
    })?;
    let is_inside = |id| match dom.comment(opening) {
        Some(_) => !dom.comment(id).is_some_and(ends_stand_in),
        None => dom.ancestry(id).any(|up| up == opening),
    };
    let (mut shown, mut first) = (String::new(), None);
    for id in nodes.take(MAX_LABEL_CHARS).take_while(|&id| is_inside(id)) {
        match &dom[id].content {
            Content::Element(element) if &*element.name == "img" => return None,
            Content::Text(text) => {
                first = first.or((!text.trim().is_empty()).then_some(id));
                shown.push_str(text);
            }
            _ => {}
        }
    }
    let words = shown.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let shown: String = words.skip(1).take(MAX_LABEL_CHARS).collect();
    let is_symbol = shown.len() == 1 && shown != "-" && first.is_some_and(|text| has_symbol_font(dom, text, paragraph));
    (!is_symbol).then_some(shown)
}

fn has_symbol_font(dom: &Dom, text: NodeId, paragraph: NodeId) -> bool {
    let mut around = dom.ancestry(text).take_while(|&up| up != paragraph).filter_map(|up| dom.element(up));
    let family = around.find_map(|element| Style::of(element).last_of(&["font-family"]).map(str::to_ascii_lowercase));
    family.is_some_and(|family| ["symbol", "dings", "dingbats"].iter().any(|name| family.contains(name)))
}
