//! Adding, renaming and removing bookmarks. They are found by name.

use lychgate_core::{Caret, ElementRef, Kind, Node, Range, Tree};
use lychgate_ops::{Step, Transaction};

use super::asides::format_inside;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft, only};
use crate::edit::lower::format::direct::as_uri;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{AddBookmark, RemoveBookmark, RenameBookmark};
use crate::model::anchors::displaced::outliving_paragraph;
use crate::model::anchors::{self, BOOKMARK, BOOKMARK_END, BOOKMARK_NAME, BOOKMARK_START, is};
use crate::model::keys::LINK;
use crate::model::{EditError, packed};
use crate::view::selection::Selection;

const REFERENCE_NAME: &str = "text:ref-name";

fn marks<'a>(tree: &'a Tree, name: &str) -> Lowered<Vec<ElementRef<'a>>> {
    let is_mark = |x: ElementRef<'_>| matches!(&**x.name(), BOOKMARK | BOOKMARK_START | BOOKMARK_END);
    let marks = anchors::named(tree, BOOKMARK_NAME, name, is_mark);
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
        let selection = Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?;
        let is_point = selection.span().is_empty();
        let mut mark = |caret: &Caret<'_>, tag| {
            let attributes = outliving_paragraph(&format_inside(caret)).with(BOOKMARK_NAME, &operation.name);
            draft.push(Step::insert(caret.path.clone(), Node::element(Kind::Mark, tag, attributes, Vec::new())));
        };
        // The end goes in first, since it cannot shift the start.
        if !is_point {
            mark(selection.end(), BOOKMARK_END);
        }
        mark(selection.start(), if is_point { BOOKMARK } else { BOOKMARK_START });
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
        for field in anchors::named(tree, REFERENCE_NAME, name, |x| is(x, "text:bookmark-ref")) {
            draft.write(only(field), REFERENCE_NAME, Some(new_name));
        }
        let old = [format!("#{name}"), as_uri(&format!("#{name}"))];
        redirect_links(draft, tree.body(), &old, &as_uri(&format!("#{new_name}")));
        Ok(())
    })
}

/// Gives the links below `parent` that lead to one of the `old` addresses the `new` one. A link is an attribute of
/// text, and those have no index.
fn redirect_links(draft: &mut Draft, parent: ElementRef<'_>, old: &[String], new: &str) {
    const ADDRESS: &str = "xlink:href";
    let is_old = |(key, value): (&str, &str)| key == ADDRESS && old.iter().any(|old| old == value);
    for slot in parent.children() {
        let links = || packed::records(slot.child.attributes().get(LINK));
        // Removed text is redirected too, since an undo may bring it back.
        if links().any(|link| link.attributes().any(is_old)) {
            let mut redirected = String::new();
            for link in links() {
                let attributes = link.attributes().map(|pair| if is_old(pair) { (ADDRESS, new) } else { pair });
                packed::push(&mut redirected, link.head(), attributes);
            }
            draft.write(Range::new(parent.path().child(slot.offset), slot.len), LINK, Some(&redirected));
        }
        if let Some(child) = slot.element().filter(|child| !child.is_hidden()) {
            if is(child, "draw:a") && child.attribute(ADDRESS).is_some_and(|address| is_old((ADDRESS, address))) {
                draft.write(only(child), ADDRESS, Some(new));
            }
            redirect_links(draft, child, old, new);
        }
    }
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveBookmark) -> Lowered {
    draft(transaction, |tree, draft| {
        marks(tree, &operation.name)?.into_iter().for_each(|mark| draft.remove(mark));
        Ok(())
    })
}
