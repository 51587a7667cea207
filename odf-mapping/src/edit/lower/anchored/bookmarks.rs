//! Adding, renaming and removing bookmarks. They are found by name, which takes one pass over the document.

use lychgate_core::{Caret, ElementRef, Kind, Node, Tree};
use lychgate_ops::{Step, Transaction};

use super::asides::format_inside;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::lower::selection::Span;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{AddBookmark, RemoveBookmark, RenameBookmark};
use crate::model::EditError;
use crate::model::anchors::{self, BOOKMARK, BOOKMARK_END, BOOKMARK_NAME, BOOKMARK_START, is};

const REFERENCE_NAME: &str = "text:ref-name";

fn marks<'a>(tree: &'a Tree, name: &str) -> Lowered<Vec<ElementRef<'a>>> {
    let is_mark = |x: ElementRef<'_>| matches!(&**x.name(), BOOKMARK | BOOKMARK_START | BOOKMARK_END);
    let marks = anchors::all(tree.body(), |x| is_mark(x) && x.attribute(BOOKMARK_NAME) == Some(name));
    if marks.is_empty() { Err(EditError::NoSuchBookmark(name.into())) } else { Ok(marks) }
}

fn ensure_new(tree: &Tree, name: &str) -> Lowered {
    ensure_xml(name)?;
    if name.is_empty() {
        return Err(EditError::InvalidValue("a bookmark needs a name".into()));
    }
    // An end whose start has been removed is no bookmark.
    let exists = marks(tree, name).is_ok_and(|marks| marks.iter().any(|mark| !is(*mark, BOOKMARK_END)));
    if exists { Err(EditError::BookmarkExists(name.into())) } else { Ok(()) }
}

pub(crate) fn add(transaction: &mut Transaction<'_>, operation: &AddBookmark) -> Lowered {
    ensure_paragraph(transaction)?;
    draft(transaction, |tree, draft| {
        ensure_new(tree, &operation.name)?;
        let span = Span::of(tree, &operation.position, operation.length.unwrap_or(0))?;
        let mut mark = |caret: Caret<'_>, tag| {
            let attributes = format_inside(&caret).with(BOOKMARK_NAME, &operation.name);
            draft.push(Step::insert(caret.path, Node::element(Kind::Mark, tag, attributes, Vec::new())));
        };
        // The end goes in first, since it cannot shift the start.
        if !span.is_empty() {
            mark(tree.caret(span.end)?, BOOKMARK_END);
        }
        mark(tree.caret(span.start)?, if span.is_empty() { BOOKMARK } else { BOOKMARK_START });
        Ok(())
    })
}

pub(crate) fn rename(transaction: &mut Transaction<'_>, operation: &RenameBookmark) -> Lowered {
    let RenameBookmark { name, new_name } = operation;
    draft(transaction, |tree, draft| {
        let marks = marks(tree, name)?;
        if name == new_name {
            return Ok(());
        }
        ensure_new(tree, new_name)?;
        marks.into_iter().for_each(|mark| draft.ensure(mark, BOOKMARK_NAME, Some(new_name)));
        let refers = |x: ElementRef<'_>| is(x, "text:bookmark-ref") && x.attribute(REFERENCE_NAME) == Some(name);
        for field in anchors::all(tree.body(), refers) {
            draft.write(only(field), REFERENCE_NAME, Some(new_name));
        }
        Ok(())
    })
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveBookmark) -> Lowered {
    draft(transaction, |tree, draft| {
        marks(tree, &operation.name)?.into_iter().for_each(|mark| draft.remove(mark));
        Ok(())
    })
}
