//! What comments and notes share: each stands in a paragraph, and holds paragraphs of its own.

use lychgate_core::{Attributes, Caret, ElementRef, Kind, Node, NodeId};
use lychgate_ops::{Subject, Transaction, exclusively};

use crate::edit::lower::Lowered;
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::{characters, typing};
use crate::edit::operations::Type;
use crate::model::EditError;
use crate::model::anchors::{COMMENT, NOTE, is};
use crate::model::keys::{self, STYLE_NAME};
use crate::model::limits::{MAX_PASTE_BYTES, MAX_PASTE_PARAGRAPHS};

/// Refuses `what` in a note or a comment.
pub(crate) fn ensure_outside_asides(paragraph: ElementRef<'_>, what: &'static str) -> Lowered {
    let is_inside = paragraph.ancestors().any(|above| is(above, NOTE) || is(above, COMMENT));
    if is_inside { Err(EditError::NotAllowedHere(what)) } else { Ok(()) }
}

/// The format that the characters on both sides of a caret share. A mark without it would cut their link in two.
pub(crate) fn format_inside(caret: &Caret<'_>) -> Attributes {
    let after = next_unit(caret.parent, caret.path.offset()).map(|slot| slot.child.attributes());
    let Some((before, after)) = caret.before.zip(after) else { return Attributes::default() };
    before.plain(|key| keys::is_format(key) && before.get(key) == after.get(key))
}

/// A paragraph for each line of a text.
pub(crate) fn paragraphs_of(text: &str, style: Option<&str>) -> Lowered<Vec<Node>> {
    EditError::check_limit("bytes of text", text.len(), MAX_PASTE_BYTES)?;
    characters::ensure_xml(text)?;
    let text = text.replace("\r\n", "\n");
    let lines = text.split(['\n', '\r', '\u{2029}']);
    EditError::check_limit("paragraphs", lines.clone().count(), MAX_PASTE_PARAGRAPHS)?;
    let attributes: Attributes = style.map(|style| (STYLE_NAME, style)).into_iter().collect();
    let paragraph = |line: &str| {
        let content = (!line.is_empty()).then(|| Node::text(&line.replace('\u{2028}', "\n"), Attributes::default()));
        Node::element(Kind::Paragraph, "", attributes.clone(), content.into_iter().collect())
    };
    Ok(lines.map(paragraph).collect())
}

/// Types over all that a comment or a note holds. Of two members who do so at once, one prevails.
pub(crate) fn replace_text(transaction: &mut Transaction<'_>, aside: NodeId, text: &str) -> Lowered {
    let (start, last) = transaction
        .tree()
        .element_by_id(aside)
        .and_then(|aside| aside.content_start().zip(aside.inner_steps().checked_sub(1)))
        .ok_or(EditError::WrongComponent("the note has no paragraph"))?;
    let typing = Type::new(start, text).length(last as i32);
    exclusively(transaction, Subject::Replaced([aside; 2]), |transaction| {
        typing::type_text(transaction, &typing).map(drop)
    })
}
