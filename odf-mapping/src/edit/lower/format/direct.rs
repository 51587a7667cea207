//! Direct formatting, character styles and links on paragraphs and text.

use lychgate_core::{ElementRef, Range, Slot, Tree};
use lychgate_ops::Transaction;

use super::restyling::{Restyling, displaced};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft, only};
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::lower::text::inherited;
use crate::edit::operations::{ApplyDirectStyling, ClearFormatting, ClearLink, Properties, SetCharacterStyle, SetLink};
use crate::model::EditError;
use crate::model::keys::{self, LINK, PARAGRAPH_PROPERTIES, STYLE_NAME, TEXT_PROPERTIES};
use crate::model::packed;
use crate::model::styles::{self, MASTER_PAGE, PARENT};
use crate::view::selection::{Selection, Span, flow};
pub(crate) use lychgate_xml::as_uri;
use lychgate_xml::{Element, is_name, is_safe_url};

/// The selected paragraphs, and nothing else that could show a paragraph's attributes.
fn ranges_of_paragraphs(selection: &Selection<'_>) -> Vec<Range> {
    selection.runs().iter().filter_map(|run| Some(blocks(*run.first()?, *run.last()?))).collect()
}

pub(crate) fn apply_direct_styling(transaction: &mut Transaction<'_>, operation: &ApplyDirectStyling) -> Lowered {
    draft(transaction, |tree, draft| {
        let selection = Selection::of(tree, &operation.position, operation.length)?;
        let has_paragraph_properties = operation.set_properties.0.contains_key(PARAGRAPH_PROPERTIES);
        let paragraphs = if has_paragraph_properties { ranges_of_paragraphs(&selection) } else { Vec::new() };
        set_properties(tree, draft, &operation.set_properties, &selection.inline_ranges(), &paragraphs)
    })
}

pub(crate) fn set_properties(
    tree: &Tree,
    draft: &mut Draft,
    properties: &Properties,
    text: &[Range],
    paragraphs: &[Range],
) -> Lowered {
    ensure_properties(properties)?;
    let mut writes = Vec::new();
    for (group, name, value) in properties.iter().filter(|(group, ..)| *group != TEXT_PROPERTIES) {
        if group != PARAGRAPH_PROPERTIES {
            return Err(EditError::InvalidValue(format!("{group} cannot be set on text or paragraphs")));
        }
        writes.push((keys::of_property(group, name), Some(value.to_string())));
    }
    for range in paragraphs {
        for (key, value) in &writes {
            draft.write(range.clone(), key.as_str(), value.as_deref());
        }
        let blocks = tree.element(range.start.parent())?.children_from(range.start.offset());
        let blocks = blocks.take_while(|slot| slot.offset < range.end()).filter_map(|slot| slot.element());
        for paragraph in blocks.filter(|block| block.is_shown()) {
            for key in displaced(paragraph.attributes(), &writes) {
                draft.write(only(paragraph), key, Some(""));
            }
        }
    }
    Restyling::Properties(properties).write(tree, draft, text)
}

pub(crate) fn set_character_style(transaction: &mut Transaction<'_>, operation: &SetCharacterStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        let selection = Selection::of(tree, &operation.position, operation.length)?;
        Restyling::Style(&operation.style_name).write(tree, draft, &selection.inline_ranges())
    })
}

pub(crate) fn clear(transaction: &mut Transaction<'_>, operation: &ClearFormatting) -> Lowered {
    draft(transaction, |tree, draft| {
        let selection = Selection::of(tree, &operation.position, operation.length)?;
        for paragraph in selection.paragraphs() {
            if selection.is_caret() || selection.holds(paragraph) {
                clear_paragraph(draft, paragraph);
            }
        }
        Restyling::Clear.write(tree, draft, &selection.inline_ranges())
    })
}

fn clear_paragraph(draft: &mut Draft, paragraph: ElementRef<'_>) {
    let is_break = |name: &str| name.contains("fo:break-") || name.ends_with("style:page-number");
    let own = paragraph.attribute(STYLE_NAME).and_then(|name| styles::find(paragraph.tree(), "paragraph", name));
    let automatic = own.filter(|style| styles::is_automatic(*style)).map(styles::to_xml);
    let groups = automatic.iter().flat_map(|style| style.elements());
    let held: Vec<String> = groups
        .flat_map(|group| group.attributes.iter().map(|(name, _)| keys::of_property(&group.name, name)))
        .collect();
    // An automatic style that starts a page or names a list style is kept, and only loses its other properties.
    let does_more = |style: &&Element| {
        held.iter().any(|key| is_break(key))
            || [MASTER_PAGE, "style:list-style-name"]
                .iter()
                .any(|name| style.attribute(name).is_some_and(|x| !x.is_empty()))
    };
    let unset = held.iter().filter(|_| automatic.as_ref().filter(does_more).is_some()).map(|key| (key.as_str(), ""));
    draft.imitate(paragraph, &unset.collect(), |key| keys::is_property(key) && !is_break(key));
    if let Some(style) = automatic.as_ref().filter(|style| !does_more(style)) {
        draft.ensure(paragraph, STYLE_NAME, style.attribute(PARENT));
    }
}

pub(crate) fn ensure_properties(properties: &Properties) -> Lowered {
    properties.iter().try_for_each(|(group, name, value)| {
        if !(group.starts_with("style:") && group.ends_with("-properties") && is_name(group)) {
            return Err(EditError::InvalidValue(format!(
                "{group:?} is no group of properties such as {TEXT_PROPERTIES}"
            )));
        }
        if !is_name(name) || !name.contains([':', '{']) {
            return Err(EditError::InvalidValue(format!(
                "{name:?} is no property name with a known prefix, such as fo:color"
            )));
        }
        ensure_xml(value)
    })
}

pub(crate) fn set_link(transaction: &mut Transaction<'_>, operation: &SetLink) -> Lowered {
    ensure_url(&operation.url)?;
    draft(transaction, |tree, draft| {
        let selection = Selection::of(tree, &operation.position, operation.length)?;
        link(tree, draft, or_link_around(&selection), Some(&operation.url));
        Ok(())
    })
}

pub(crate) fn clear_link(transaction: &mut Transaction<'_>, operation: &ClearLink) -> Lowered {
    draft(transaction, |tree, draft| {
        link(tree, draft, or_link_around(&Selection::of(tree, &operation.position, operation.length)?), None);
        Ok(())
    })
}

/// A bare caret in a link, or at its edge, stands for the whole link. That goes on past a note or a comment.
fn or_link_around(selection: &Selection<'_>) -> Span {
    let (caret, given) = (selection.start(), selection.given());
    let own = caret.before.and_then(|before| before.get(LINK)).or_else(|| inherited::after(caret)?.get(LINK));
    if !selection.is_caret() || own.is_none() {
        return given;
    }
    let reach = |slots: &mut dyn Iterator<Item = Slot<'_>>| {
        let (mut passed, mut reached) = (0, 0);
        for slot in slots {
            passed += slot.steps;
            match flow::is_in_line(&slot) {
                true if slot.child.attributes().get(LINK) == own => reached = passed,
                true => break,
                false => {}
            }
        }
        reached
    };
    let earlier = reach(&mut flow::backwards(caret.parent, caret.path.offset()));
    Span { start: given.start - earlier, end: given.end + reach(&mut flow::onwards(caret)) }
}

/// Links the text of a span, or unlinks it. Steps that the document does not have hold no text.
pub(crate) fn link(tree: &Tree, draft: &mut Draft, span: Span, url: Option<&str>) {
    let Ok(selection) = Selection::between(tree, span.start, span.end) else { return };
    let value = url.map(|url| packed::single("0", [("xlink:type", "simple"), ("xlink:href", &*as_uri(url))]));
    for range in selection.inline_ranges() {
        draft.write(range, LINK, value.as_deref());
    }
}

pub(crate) fn ensure_url(url: &str) -> Lowered {
    ensure_xml(url)?;
    match !url.is_empty() && is_safe_url(url) {
        true => Ok(()),
        false => Err(EditError::InvalidValue("the address is empty, or of a kind that could run a script".into())),
    }
}
