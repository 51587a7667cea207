//! Paragraph styles, and the headings that go with them.

use lychgate_core::{ElementRef, Tree};
use lychgate_ops::Transaction;

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft, only};
use crate::edit::lower::selection::{Span, paragraph_starting};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::operations::{SetHeading, SetParagraphStyle};
use crate::model::keys::{self, OUTLINE_LEVEL, PAGE_STYLE, PARAGRAPH_PROPERTIES, STYLE_NAME, TAG};
use crate::model::lists::MAX_LEVEL;
use crate::model::opaque::{Capacity, capacity};
use crate::model::styles::{self, BREAK_BEFORE, MASTER_PAGE, encode_name};
use crate::model::{EditError, STYLES, root_children};

pub(crate) fn set_paragraph_style(transaction: &mut Transaction<'_>, operation: &SetParagraphStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        if operation.length.is_none() {
            paragraph_starting(tree, &operation.position)?;
        }
        let span = Span::of(tree, &operation.position, operation.length.unwrap_or(0))?;
        span.paragraphs(tree)?.into_iter().for_each(|paragraph| give_style(draft, paragraph, &operation.style_name));
        draft.join_writes();
        Ok(())
    })
}

/// Gives a paragraph a style, or none for an empty name. One that the document has also decides whether the paragraph
/// is a heading.
pub(crate) fn give_style(draft: &mut Draft, paragraph: ElementRef<'_>, name: &str) {
    let (tree, name) = (paragraph.tree(), encode_name(name));
    replace_style(draft, paragraph, Some(&*name).filter(|name| !name.is_empty()));
    if styles::find(tree, "paragraph", &name).is_some() {
        give_level(draft, paragraph, styles::outline_level(tree, &name).filter(|_| allows_headings(paragraph)));
    }
}

/// A file keeps page breaks and changes of page style in automatic styles. They outlast the style, as in Writer.
fn replace_style(draft: &mut Draft, paragraph: ElementRef<'_>, name: Option<&str>) {
    write(draft, paragraph, STYLE_NAME, name);
    let old = paragraph.attribute(STYLE_NAME).filter(|old| Some(*old) != name);
    let old = old.and_then(|old| styles::find(paragraph.tree(), "paragraph", old)).filter(|x| styles::is_automatic(*x));
    let Some(old) = old.map(styles::to_xml) else { return };
    let page = old.attribute(MASTER_PAGE).filter(|page| !page.is_empty());
    page.inspect(|page| _ = draft.write(only(paragraph), PAGE_STYLE, Some(page)));
    for property in [BREAK_BEFORE, "fo:break-after", "style:page-number"] {
        let held = old.child(PARAGRAPH_PROPERTIES).and_then(|group| group.attribute(property)).filter(|x| *x != "auto");
        // Only a paragraph with a direct property is saved with a style of its own, which the page style needs.
        let value = held.or(page.filter(|_| property == BREAK_BEFORE).map(|_| "auto"));
        let key = keys::of_property(PARAGRAPH_PROPERTIES, property);
        if value.is_some() && paragraph.attribute(&key).is_none() {
            draft.write(only(paragraph), key, value);
        }
    }
}

fn write(draft: &mut Draft, paragraph: ElementRef<'_>, key: &str, value: Option<&str>) {
    draft.write(blocks(paragraph, paragraph), key, value).follow_merges();
}

/// Both keys are written even where they have the value, so that of two concurrent edits one wins whole.
fn give_level(draft: &mut Draft, paragraph: ElementRef<'_>, level: Option<u32>) {
    write(draft, paragraph, TAG, level.map(|_| "text:h"));
    write(draft, paragraph, OUTLINE_LEVEL, level.map(|level| level.to_string()).as_deref());
}

fn allows_headings(paragraph: ElementRef<'_>) -> bool {
    paragraph.parent().is_some_and(|parent| capacity(parent.name()) == Capacity::Everything)
}

pub(crate) fn set_heading(transaction: &mut Transaction<'_>, operation: &SetHeading) -> Lowered {
    if operation.level as usize > MAX_LEVEL {
        return Err(EditError::InvalidValue(format!("a heading's level is from 1 to {MAX_LEVEL}, or 0 for none")));
    }
    ensure_paragraph(transaction)?;
    draft(transaction, |tree, draft| {
        let level = Some(operation.level).filter(|level| *level > 0);
        let standard = level.and_then(|level| heading_style(tree, level));
        for paragraph in Span::of(tree, &operation.position, operation.length.unwrap_or(0))?.paragraphs(tree)? {
            if level.is_some() && !allows_headings(paragraph) {
                return Err(EditError::NotAllowedHere("heading"));
            }
            let own = paragraph.attribute(STYLE_NAME);
            let style = match own.and_then(|own| styles::outline_level(tree, own)) {
                own_level if own_level == level => own,
                Some(_) if level.is_none() => {
                    next_style(paragraph).filter(|x| styles::outline_level(tree, x).is_none())
                }
                Some(_) => standard,
                None => standard.or(own),
            };
            replace_style(draft, paragraph, style);
            give_level(draft, paragraph, level);
        }
        draft.join_writes();
        Ok(())
    })
}

/// The style that the document has for headings of a level.
fn heading_style(tree: &Tree, level: u32) -> Option<&str> {
    let usual = styles::find(tree, "paragraph", &format!("Heading_20_{level}"));
    let has_level = |style: &ElementRef<'_>| {
        let name = style.attribute("style:name").filter(|_| style.name().starts_with("paragraph/"));
        style.is_shown()
            && !styles::is_automatic(*style)
            && name.and_then(|x| styles::outline_level(tree, x)) == Some(level)
    };
    usual.into_iter().chain(root_children(tree, STYLES)).find(has_level)?.attribute("style:name")
}

fn next_style(paragraph: ElementRef<'_>) -> Option<&str> {
    let (tree, own) = (paragraph.tree(), paragraph.attribute(STYLE_NAME)?);
    styles::find(tree, "paragraph", styles::named(tree, "paragraph", own)?)?.attribute("style:next-style-name")
}

/// Gives the paragraph that Enter made at the end of another the style that follows. After a heading whose style names
/// none, that is no style. Returns whether a heading has ended.
pub(crate) fn follow_next_style(draft: &mut Draft, paragraph: ElementRef<'_>) -> bool {
    let (tree, is_heading) = (paragraph.tree(), paragraph.attribute(TAG).is_some());
    let own = paragraph.attribute(STYLE_NAME).and_then(|own| styles::named(tree, "paragraph", own));
    let next = next_style(paragraph).filter(|next| Some(*next) != own);
    let level = next.and_then(|next| styles::outline_level(tree, next)).filter(|_| allows_headings(paragraph));
    if next.is_some() || is_heading {
        draft.ensure(paragraph, STYLE_NAME, next);
        draft.ensure(paragraph, TAG, level.map(|_| "text:h"));
        draft.ensure(paragraph, OUTLINE_LEVEL, level.map(|level| level.to_string()).as_deref());
    }
    is_heading && level.is_none()
}
