//! Words that were copied from the middle of a line.

use super::dom::{Content, Dom};
use super::model::{Block, Inline, Portion};

/// Brings back a selected space at either end, which a browser's rules drop at the edge of a paragraph. A double click
/// often selects one, and without it the words would run into the text at the caret.
pub(super) fn keep_edge_spaces(dom: &Dom, blocks: &mut [Block]) {
    let [Block::Paragraph(paragraph)] = blocks else { return };
    let selected = dom.descendants(Dom::ROOT).skip_while(|&id| dom.comment(id) != Some("StartFragment"));
    let source: String = selected
        .filter_map(|id| if let Content::Text(text) = &dom[id].content { Some(&**text) } else { None })
        .collect();
    // Longer white space only lays the markup out.
    let is_word = |c: char| !c.is_whitespace();
    if source.strip_prefix(' ').is_some_and(|rest| rest.starts_with(is_word))
        && let Some(Portion { content: Inline::Text(text), .. }) = paragraph.portions.first_mut()
        && text.starts_with(is_word)
    {
        text.insert(0, ' ');
    }
    if source.strip_suffix(' ').is_some_and(|rest| rest.ends_with(is_word))
        && let Some(Portion { content: Inline::Text(text), .. }) = paragraph.portions.last_mut()
        && text.ends_with(is_word)
    {
        text.push(' ');
    }
}
