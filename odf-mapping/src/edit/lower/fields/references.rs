//! Inserting a reference, and giving its target a name.

use lychgate_core::{Child, ElementRef, Kind, Node, NodeId, Path};
use lychgate_ops::{Step, Transaction};

use super::values::insert_at;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::operations::{InsertReference, ReferenceFormat};
use crate::model::anchors::{
    self, BOOKMARK, BOOKMARK_END, BOOKMARK_NAME, BOOKMARK_START, COMMENT, FOR_REFERENCES, NOTE, NOTE_CLASS, is,
};
use crate::model::fields::{
    BOOKMARK_REFERENCE, CAPTION_REFERENCE, NOTE_ID, NOTE_REFERENCE, REFERENCE_FORMAT, REFERENCE_NAME, SEQUENCE,
};
use crate::model::{EditError, shown_inline};

/// What a reference points to.
struct Target {
    /// The element of a reference to it.
    tag: &'static str,
    name: String,
    note_class: Option<String>,
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertReference) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let tree = transaction.tree();
    let step = operation.position.step(tree)?;
    let target = match (&operation.target, &operation.bookmark) {
        (Some(position), None) => {
            let step = position.step(tree)?;
            target_at(transaction, step)?
        }
        (None, Some(name)) => {
            if anchors::named(tree, BOOKMARK_NAME, name, |x| is(x, BOOKMARK) || is(x, BOOKMARK_START)).is_empty() {
                return Err(EditError::NoSuchBookmark(name.to_string()));
            }
            Target { tag: BOOKMARK_REFERENCE, name: name.to_string(), note_class: None }
        }
        _ => return Err(EditError::InvalidValue("a reference needs either a target or a bookmark".into())),
    };
    let mut own = vec![(REFERENCE_FORMAT, spelled(operation.format, target.tag)?), (REFERENCE_NAME, &target.name)];
    own.extend(target.note_class.as_deref().map(|class| (NOTE_CLASS, class)));
    insert_at(transaction, step, (target.tag, &own), "")
}

fn spelled(format: ReferenceFormat, tag: &str) -> Lowered<&'static str> {
    use ReferenceFormat::{CaptionText, CategoryAndNumber, Number, Page, RelativeNumber, Text};
    Ok(match (format, tag) {
        (Page, _) => "page",
        (Number | RelativeNumber, NOTE_REFERENCE) | (Text, BOOKMARK_REFERENCE | CAPTION_REFERENCE) => "text",
        (Number | RelativeNumber, CAPTION_REFERENCE) => "value",
        (Number, _) => "number-all-superior",
        (RelativeNumber, _) => "number",
        (CategoryAndNumber, CAPTION_REFERENCE) => "category-and-value",
        (CaptionText, CAPTION_REFERENCE) => "caption",
        (Text, _) => return Err(EditError::InvalidValue("a reference cannot show the text of a note".into())),
        _ => return Err(EditError::InvalidValue("the target is no caption".into())),
    })
}

fn marks_in(paragraph: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    shown_inline(paragraph).filter_map(|child| match child {
        Child::Element(element) => Some(element),
        Child::Text(_) => None,
    })
}

fn target_at(transaction: &mut Transaction<'_>, step: u32) -> Lowered<Target> {
    let paragraph = transaction.tree().caret(step)?.parent.head();
    if paragraph.ancestors().any(|above| is(above, COMMENT)) {
        return Err(EditError::NotAllowedHere("target of a reference"));
    }
    let note = paragraph.ancestors().find(|above| is(*above, NOTE));
    if let Some(note) = note {
        let (id, note_class) = (note.id(), Some(note.attribute(NOTE_CLASS).unwrap_or("footnote").into()));
        return Ok(Target { tag: NOTE_REFERENCE, name: name_in(transaction, id, NOTE_ID)?, note_class });
    }
    let (id, number) = (paragraph.id(), marks_in(paragraph).find(|x| is(*x, SEQUENCE)).map(ElementRef::id));
    Ok(match number {
        Some(number) => {
            Target { tag: CAPTION_REFERENCE, name: name_in(transaction, number, REFERENCE_NAME)?, note_class: None }
        }
        None => Target { tag: BOOKMARK_REFERENCE, name: bookmark_around(transaction, id)?, note_class: None },
    })
}

/// The name that an object has in `key`. It gets a new one if it has none, or shares it with an earlier object.
fn name_in(transaction: &mut Transaction<'_>, object: NodeId, key: &str) -> Lowered<String> {
    draft(transaction, |tree, draft| {
        let object = tree.element_by_id(object).ok_or(EditError::NoComponent)?;
        let is_own =
            |name: &&str| anchors::named(tree, key, name, |x| x.name() == object.name()).first() == Some(&object);
        if let Some(name) = object.attribute(key).filter(is_own) {
            return Ok(name.into());
        }
        let name = format!("ref{}", draft.fresh_name());
        draft.write(only(object), key, Some(&name));
        Ok(name)
    })
}

/// The name of a bookmark that stands for a whole paragraph. One is added if the paragraph has none.
pub(super) fn bookmark_around(transaction: &mut Transaction<'_>, paragraph: NodeId) -> Lowered<String> {
    draft(transaction, |tree, draft| {
        let paragraph = tree.element_by_id(paragraph).ok_or(EditError::NoComponent)?;
        let first = paragraph.content_start().unwrap_or(1) - 1;
        let last = first + paragraph.segments().map(ElementRef::inner_steps).sum::<u32>();
        let spans_it = |name: &&str| {
            let ends = anchors::named(tree, BOOKMARK_NAME, name, |x| x.name().starts_with(BOOKMARK));
            matches!(ends[..], [start, end] if anchors::step_of(start) == first && anchors::step_of(end) >= last)
        };
        let starts = marks_in(paragraph).filter(|mark| anchors::serves_references(*mark));
        if let Some(name) = starts.filter_map(|mark| mark.attribute(BOOKMARK_NAME)).find(spans_it) {
            return Ok(name.into());
        }
        let name = format!("{FOR_REFERENCES}{}", draft.fresh_name());
        let mut mark = |at: Path, tag: &str| {
            let attributes = [(BOOKMARK_NAME, &*name)].into_iter().collect();
            draft.push(Step::insert(at, Node::element(Kind::Mark, tag, attributes, Vec::new())));
        };
        // The end goes in first, since it cannot shift the start.
        let tail = paragraph.segments().last().unwrap_or(paragraph);
        mark(tail.path().child(tail.len()), BOOKMARK_END);
        mark(paragraph.path().child(0), BOOKMARK_START);
        Ok(name)
    })
}
