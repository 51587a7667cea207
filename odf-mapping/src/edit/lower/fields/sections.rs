//! Making sections, and locking and hiding them.

use lychgate_core::{ElementRef, Kind, Node, Path, Tree};
use lychgate_ops::{Step, Transaction};

use super::values::ensure_name;
use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::asides::ensure_outside_asides;
use crate::edit::lower::drafting::{blocks, draft, only};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::operations::{InsertSection, UpdateSection};
use crate::model::EditError;
use crate::model::anchors::{self, is};
use crate::model::protection::{DISPLAY, PROTECTED, SECTION, SECTION_NAME};
use crate::view::selection::Selection;

fn named<'a>(tree: &'a Tree, name: &str) -> Vec<ElementRef<'a>> {
    anchors::named(tree, SECTION_NAME, name, |x| is(x, SECTION))
}

/// Whether a section or an index can stand beside a block.
pub(super) fn can_stand_beside(block: ElementRef<'_>) -> bool {
    block.parent().is_some_and(|x| x.parent().is_none() || is(x, SECTION) || is(x, "draw:text-box"))
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertSection) -> Lowered {
    ensure_name(&operation.name, "a section")?;
    ensure_paragraph(transaction)?;
    let (range, at) = draft(transaction, |tree, draft| {
        if !named(tree, &operation.name).is_empty() {
            return Err(EditError::SectionExists(operation.name.to_string()));
        }
        let selection = Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?;
        let (start, end) = (selection.start().parent, selection.end().parent);
        ensure_outside_asides(start, "section")?;
        let with_last = |first: ElementRef<'_>| {
            let last =
                end.ancestors().find(|last| last.parent().map(ElementRef::id) == first.parent().map(ElementRef::id))?;
            Some(blocks(first.head(), last.head()))
        };
        let range = start.ancestors().filter(|block| can_stand_beside(*block)).find_map(with_last);
        let range = range.ok_or(EditError::NotAllowedHere("section"))?;
        // After the blocks, it shifts none of them.
        let at: Path = range.start.with_offset(range.end());
        let attributes = [(SECTION_NAME, &*operation.name)].into_iter().collect();
        draft.push(Step::insert(at.clone(), Node::element(Kind::Block, SECTION, attributes, Vec::new())));
        Ok((range, at))
    })?;
    let section = transaction.tree().element(&at)?.id();
    lychgate_ops::move_blocks(transaction, &range, &at.child(0))?;
    if operation.protected == Some(true) {
        let section = transaction.tree().element_by_id(section).map(only).ok_or(EditError::NoComponent)?;
        transaction.write(section, PROTECTED, Some("true"))?;
    }
    Ok(())
}

pub(crate) fn update(transaction: &mut Transaction<'_>, operation: &UpdateSection) -> Lowered {
    draft(transaction, |tree, draft| {
        // Members can give two sections one name at the same time.
        let sections = named(tree, &operation.name);
        if sections.is_empty() {
            return Err(EditError::NoSuchSection(operation.name.to_string()));
        }
        for section in sections {
            if operation.protected == Some(false) && section.attribute("text:protection-key").is_some() {
                return Err(EditError::Protected(format!("the section {:?}, which has a password,", &*operation.name)));
            }
            if let Some(is_protected) = operation.protected {
                draft.ensure(section, PROTECTED, is_protected.then_some("true"));
            }
            if let Some(is_hidden) = operation.hidden {
                draft.ensure(section, DISPLAY, is_hidden.then_some("none"));
                // These are valid only beside a display that has a condition.
                ["text:condition", "text:is-hidden"].into_iter().for_each(|key| draft.ensure(section, key, None));
            }
        }
        Ok(())
    })
}
