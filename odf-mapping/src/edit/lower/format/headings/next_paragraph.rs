//! The paragraph that Enter starts at the end of another.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Path, Range};
use lychgate_ops::{Split, Step, Transaction};

use super::{allows_headings, next_style};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft};
use crate::edit::lower::lists::by_style::{brings_list, follow_style};
use crate::edit::lower::lists::records::note_scattering;
use crate::edit::lower::selection::next_unit;
use crate::model::keys::{self, OUTLINE_LEVEL, PARAGRAPH_PROPERTIES, STYLE_NAME, TAG};
use crate::model::resolved;
use crate::model::styles::{self, BREAK_BEFORE};

/// Gives the paragraph that Enter made at the end of another the style that follows. After a heading whose style names
/// none, that is no style. Returns whether a heading has ended whose list the paragraph is to leave.
pub(crate) fn follow_next_style(draft: &mut Draft, paragraph: ElementRef<'_>) -> bool {
    let (tree, is_heading) = (paragraph.tree(), paragraph.attribute(TAG).is_some());
    let own = paragraph.attribute(STYLE_NAME).and_then(|own| styles::named(tree, "paragraph", own));
    let next = next_style(paragraph).filter(|next| Some(*next) != own);
    let level = next.and_then(|next| styles::outline_level(tree, next)).filter(|_| allows_headings(paragraph));
    let leaves_list = is_heading && level.is_none() && !brings_list(tree, next);
    if next.is_some() && !leaves_list {
        follow_style(draft, &[paragraph], next);
    }
    if next.is_some() || is_heading {
        draft.ensure(paragraph, STYLE_NAME, next);
        draft.ensure(paragraph, TAG, level.map(|_| "text:h"));
        draft.ensure(paragraph, OUTLINE_LEVEL, level.map(|level| level.to_string()).as_deref());
    }
    leaves_list
}

/// If `at` is the end of a heading that plain text follows, starts that text, and returns the path of its paragraph.
///
/// The paragraph is inserted and not split off, so a style or a number that another member gives the heading at the
/// same time does not reach it.
pub(crate) fn start_text_after_heading(transaction: &mut Transaction<'_>, at: &Path) -> Lowered<Option<Path>> {
    let planned = draft(transaction, |tree, draft| {
        let segment = tree.element(at.parent())?;
        let heading = segment.head();
        if heading.attribute(TAG).is_none() || next_unit(segment, at.offset()).is_some() {
            return Ok(None);
        }
        let next = next_style(heading);
        let is_plain_next = next.is_none_or(|next| styles::outline_level(tree, next).is_none());
        let own = heading.attribute(STYLE_NAME).and_then(|own| styles::named(tree, "paragraph", own));
        // A break after the heading has to move to the new paragraph, which a split sees to.
        let has_break =
            resolved::of_paragraph(heading, PARAGRAPH_PROPERTIES).get("fo:break-after").is_some_and(|x| x != "auto");
        if !is_plain_next || has_break {
            return Ok(None);
        }
        let break_before = keys::of_property(PARAGRAPH_PROPERTIES, BREAK_BEFORE);
        let mut attributes: Attributes =
            heading.attributes().plain(|key| keys::is_property(key) && key != break_before);
        if let Some(next) = next.filter(|next| Some(*next) != own) {
            attributes = attributes.with(STYLE_NAME, next);
        }
        note_scattering(draft, std::iter::once(heading));
        let last = heading.segments().last().unwrap_or(heading);
        Ok(Some((Split { at: last.path().child(last.len()), like: heading.path() }, attributes)))
    })?;
    let Some((split, attributes)) = planned else { return Ok(None) };
    // The empty half is a tombstone behind the new paragraph. What another member puts before the next block at the same
    // time lands behind that, and never between the heading and its text.
    let path = split.second();
    transaction.push(Step::Split(split))?;
    transaction.push(Step::insert(path.clone(), Node::element(Kind::Paragraph, "", attributes, Vec::new())))?;
    transaction.push(Step::remove(Range::new(path.with_offset(path.offset() + 1), 1)))?;
    draft(transaction, |tree, draft| {
        let paragraph = tree.element(&path)?;
        follow_style(draft, &[paragraph], paragraph.attribute(STYLE_NAME));
        Ok(())
    })?;
    Ok(Some(path))
}
