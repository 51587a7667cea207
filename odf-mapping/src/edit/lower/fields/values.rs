//! Inserting fields, and setting user fields.

use lychgate_core::{Attributes, Kind, Node, Path};
use lychgate_ops::{Step, Transaction};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::draft;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::lower::text::inherited;
use crate::edit::operations::{FieldKind, InsertField, SetUserField};
use crate::model::anchors::{COMMENT, is};
use crate::model::fields::{NAME, user};
use crate::model::{EditError, LISTS, keys};

const MAX_NAME_BYTES: usize = 256;
/// Each use repeats the value.
const MAX_VALUE_BYTES: usize = 1 << 16;

/// Refuses what cannot name a user field, a section or a category of captions.
pub(super) fn ensure_name(name: &str, what: &str) -> Lowered {
    ensure_xml(name)?;
    EditError::check_limit("bytes of a name", name.len(), MAX_NAME_BYTES)?;
    if name.trim().is_empty() || name.contains(char::is_control) {
        return Err(EditError::InvalidValue(format!("{what} needs a name on one line")));
    }
    Ok(())
}

/// Refuses what cannot be the text of a field, a caption or a title.
pub(super) fn ensure_value(text: &str) -> Lowered {
    ensure_xml(text)?;
    EditError::check_limit("bytes of a field's text", text.len(), MAX_VALUE_BYTES)
}

pub(super) fn text_node(text: &str) -> Option<Node> {
    (!text.is_empty()).then(|| Node::text(text, Attributes::default()))
}

/// Inserts a field that looks like the text around it, and returns the step after it.
pub(super) fn insert_at(
    transaction: &mut Transaction<'_>,
    step: u32,
    (tag, own): (&str, &[(&str, &str)]),
    text: &str,
) -> Lowered<u32> {
    let caret = transaction.tree().caret(step)?;
    // Writer makes plain text of a field in a comment.
    if caret.parent.ancestors().any(|above| is(above, COMMENT)) {
        return Err(EditError::NotAllowedHere("field"));
    }
    let format = inherited::format_at(&caret).plain(keys::is_format);
    let attributes = own.iter().fold(format, |all, (key, value)| all.with(key, value));
    let field = Node::element(Kind::Object, tag, attributes, Vec::from_iter(text_node(text)));
    transaction.push(Step::insert(caret.path, field))?;
    Ok(step + 1)
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertField) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let (text, name) = (operation.text.as_deref().unwrap_or_default(), operation.name.as_deref().unwrap_or_default());
    ensure_value(text)?;
    let field: (&str, &[(&str, &str)]) = match operation.field {
        FieldKind::PageNumber => ("text:page-number", &[("text:select-page", "current")]),
        FieldKind::PageCount => ("text:page-count", &[]),
        FieldKind::Date => ("text:date", &[]),
        FieldKind::Title => ("text:title", &[]),
        FieldKind::User if user::exists(transaction.tree(), name) => (user::USE, &[(NAME, name)]),
        FieldKind::User => return Err(EditError::InvalidValue(format!("there is no user field {name:?}"))),
    };
    let step = operation.position.step(transaction.tree())?;
    insert_at(transaction, step, field, text)
}

/// A new record takes the place of the old one. So undoing the change that declared the field leaves a later value.
pub(crate) fn set_user_field(transaction: &mut Transaction<'_>, operation: &SetUserField) -> Lowered {
    let SetUserField { name, value } = operation;
    ensure_name(name, "a user field")?;
    ensure_value(value)?;
    draft(transaction, |tree, draft| {
        user::record(tree, name).into_iter().for_each(|old| draft.remove(old));
        draft.push(Step::insert(Path::new(LISTS, &[0]), user::new_record(name, value)));
        Ok(())
    })
}
