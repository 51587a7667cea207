//! Paragraph styles, and the headings that go with them.

mod next_paragraph;

use lychgate_core::{ElementRef, Tree};
use lychgate_ops::Transaction;
use lychgate_xml::Element;
pub(crate) use next_paragraph::{follow_next_style, start_text_after_heading};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft, only};
use crate::edit::lower::lists::by_style::follow_style;
use crate::edit::lower::selection::paragraph_starting;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::operations::{SetHeading, SetParagraphStyle};
use crate::model::keys::{self, OUTLINE_LEVEL, PAGE_STYLE, PARAGRAPH_PROPERTIES, STYLE_NAME, TAG};
use crate::model::lists::MAX_LEVEL;
use crate::model::opaque::{Capacity, capacity};
use crate::model::styles::{self, BREAK_BEFORE, MASTER_PAGE, encode_name};
use crate::model::{EditError, STYLES, root_children};
use crate::view::selection::Selection;

const NEXT_STYLE: &str = "style:next-style-name";

pub(crate) fn set_paragraph_style(transaction: &mut Transaction<'_>, operation: &SetParagraphStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        if operation.length.is_none() {
            paragraph_starting(tree, &operation.position)?;
        }
        let paragraphs = Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?.paragraphs();
        give_style_to_all(draft, &paragraphs, &operation.style_name);
        draft.join_writes();
        Ok(())
    })
}

/// Gives a paragraph a style, or none for an empty name. One that the document has also decides whether the paragraph
/// is a heading, and brings its numbering.
pub(crate) fn give_style(draft: &mut Draft, paragraph: ElementRef<'_>, name: &str) {
    give_style_to_all(draft, &[paragraph], name);
}

fn give_style_to_all(draft: &mut Draft, paragraphs: &[ElementRef<'_>], name: &str) {
    let name = encode_name(name);
    let style = Some(&*name).filter(|name| !name.is_empty());
    follow_style(draft, paragraphs, style);
    for &paragraph in paragraphs {
        let tree = paragraph.tree();
        replace_style(draft, paragraph, style);
        if styles::find(tree, "paragraph", &name).is_some() {
            give_level(draft, paragraph, styles::outline_level(tree, &name).filter(|_| allows_headings(paragraph)));
        }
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
        let paragraphs = Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?.paragraphs();
        if level.is_some() && !paragraphs.iter().all(|paragraph| allows_headings(*paragraph)) {
            return Err(EditError::NotAllowedHere("heading"));
        }
        let standard = level.and_then(|level| ensure_heading_style(tree, draft, level, &paragraphs));
        let style_for = |paragraph| match level {
            Some(level) if style_level(paragraph) == Some(level) => paragraph.attribute(STYLE_NAME),
            Some(_) => standard.as_deref(),
            None => plain_style(paragraph),
        };
        let styled: Vec<_> = paragraphs.iter().map(|paragraph| (*paragraph, style_for(*paragraph))).collect();
        for alike in styled.chunk_by(|a, b| a.1 == b.1) {
            let changing = alike.iter().filter(|(paragraph, style)| paragraph.attribute(STYLE_NAME) != *style);
            follow_style(draft, &changing.map(|(paragraph, _)| *paragraph).collect::<Vec<_>>(), alike[0].1);
        }
        for (paragraph, style) in styled {
            replace_style(draft, paragraph, style);
            give_level(draft, paragraph, level);
        }
        draft.join_writes();
        Ok(())
    })
}

/// The outline level of a paragraph's style.
fn style_level(paragraph: ElementRef<'_>) -> Option<u32> {
    styles::outline_level(paragraph.tree(), paragraph.attribute(STYLE_NAME)?)
}

/// The style that a paragraph has as plain text: its own, unless that is for headings or titles.
fn plain_style(paragraph: ElementRef<'_>) -> Option<&str> {
    let (tree, own) = (paragraph.tree(), paragraph.attribute(STYLE_NAME)?);
    let is_title = |name| matches!(styles::named(tree, "paragraph", name), Some("Title" | "Subtitle"));
    let is_plain = |name| styles::outline_level(tree, name).is_none() && !is_title(name);
    let usual = ["Text_20_body", "Standard"].into_iter().filter(|_| is_title(own));
    let usual = usual.filter(|name| styles::find(tree, "paragraph", name).is_some());
    [own].into_iter().chain(next_style(paragraph)).chain(usual).find(|name| is_plain(name))
}

/// The style for headings of a level. If the document has none, one is added, unless the paragraphs have no style to
/// replace: a heading without any gets a reader's own look for its level.
fn ensure_heading_style(tree: &Tree, draft: &mut Draft, level: u32, paragraphs: &[ElementRef<'_>]) -> Option<String> {
    if let Some(name) = heading_style(tree, level) {
        return Some(name.into());
    }
    let name = format!("Heading_20_{level}");
    let has_other_style = |paragraph: &ElementRef<'_>| {
        paragraph.attribute(STYLE_NAME).is_some() && style_level(*paragraph) != Some(level)
    };
    if styles::find(tree, "paragraph", &name).is_some() || !paragraphs.iter().any(has_other_style) {
        return None;
    }
    draft.append(tree, STYLES, vec![styles::to_node(&new_heading_style(tree, &name, level), false, true)]);
    Some(name)
}

fn new_heading_style(tree: &Tree, name: &str, level: u32) -> Element {
    let first_of = |names: [&'static str; 2]| names.into_iter().find(|x| styles::find(tree, "paragraph", x).is_some());
    let mut style = styles::new_style("paragraph", name)
        .with_attribute("style:display-name", &format!("Heading {level}"))
        .with_attribute("style:default-outline-level", &level.to_string());
    first_of(["Heading", "Standard"]).inspect(|parent| style.set_attribute(styles::PARENT, parent));
    first_of(["Text_20_body", "Standard"]).inspect(|next| style.set_attribute(NEXT_STYLE, next));
    let spacing = Element::new(PARAGRAPH_PROPERTIES)
        .with_attribute("fo:margin-top", "12pt")
        .with_attribute("fo:margin-bottom", "6pt")
        .with_attribute("fo:keep-with-next", "always");
    let size = ["18pt", "16pt", "14pt", "13pt"].get(level as usize - 1).unwrap_or(&"12pt");
    let mut text = Element::new(keys::TEXT_PROPERTIES);
    for (property, value) in [("font-size", *size), ("font-weight", "bold")] {
        for name in [format!("fo:{property}"), format!("style:{property}-asian"), format!("style:{property}-complex")] {
            text.set_attribute(&name, value);
        }
    }
    style.with_elements([spacing, text])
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
    styles::find(tree, "paragraph", styles::named(tree, "paragraph", own)?)?.attribute(NEXT_STYLE)
}
