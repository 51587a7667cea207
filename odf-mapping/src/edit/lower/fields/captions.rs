//! Inserting a caption.

use lychgate_core::{Kind, Node};
use lychgate_ops::{Step, Transaction};

use super::values::{ensure_name, ensure_value, text_node};
use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::asides::ensure_outside_asides;
use crate::edit::lower::drafting::{blocks, draft};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::operations::InsertCaption;
use crate::model::fields::{NAME, REFERENCE_NAME, SEQUENCE};
use crate::model::keys::STYLE_NAME;
use crate::model::{EditError, styles};

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertCaption) -> Lowered<u32> {
    let (category, text) = (&*operation.category, operation.text.as_deref().unwrap_or_default());
    ensure_name(category, "a category of captions")?;
    // The category is a variable in the formula of its numbers.
    if !category.starts_with(char::is_alphabetic) || !category.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Err(EditError::InvalidValue("a category of captions is one word, such as \"Figure\"".into()));
    }
    ensure_value(text)?;
    ensure_paragraph(transaction)?;
    let at = draft(transaction, |tree, draft| {
        let paragraph = tree.caret(operation.position.step(tree)?)?.parent.head();
        ensure_outside_asides(paragraph, "caption")?;
        let table = paragraph.ancestors().nth(3).filter(|above| above.kind() == Kind::Grid);
        let subject = table.unwrap_or(paragraph);
        let range = blocks(subject, subject);
        let at = if operation.before == Some(true) { range.start } else { range.start.with_offset(range.end()) };

        let (formula, name) = (format!("ooow:{category}+1"), format!("ref{}", draft.fresh_name()));
        let own = [(NAME, category), (REFERENCE_NAME, &name), ("text:formula", &formula), ("style:num-format", "1")];
        let number = Node::element(Kind::Object, SEQUENCE, own.into_iter().collect(), Vec::new());
        let words = if text.is_empty() { None } else { text_node(&format!(": {text}")) };
        let content = [text_node(&format!("{category} ")), Some(number), words].into_iter().flatten().collect();
        let style = [category, "Caption"].into_iter().find(|name| styles::find(tree, "paragraph", name).is_some());
        let attributes = style.map(|style| (STYLE_NAME, style)).into_iter().collect();
        draft.push(Step::insert(at.clone(), Node::element(Kind::Paragraph, "", attributes, content)));
        Ok(at)
    })?;
    let caption = transaction.tree().element(&at)?;
    Ok(caption.content_start().unwrap_or(1) - 1 + caption.inner_steps())
}
