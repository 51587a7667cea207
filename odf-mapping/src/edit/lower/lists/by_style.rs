//! The numbering that comes with a paragraph style, and goes with it.
//!
//! Only a named style brings numbering. A list that was given to a paragraph directly outlasts a style without any.

use lychgate_core::{ElementRef, Tree};

use super::items::nearest_listed;
use super::structure::{ensure_lists_allowed, start_as_items};
use super::{leaving, records};
use crate::edit::lower::drafting::{Draft, blocks};
use crate::model::keys::{CONTINUE_NUMBERING, INNER, LEVEL, LIST, STYLE_NAME, STYLE_OVERRIDE};
use crate::model::lists::{JOINING, Joining, LIST_STYLE_NAME, ListBlock, MAX_LEVEL, REACH};
use crate::model::numbering::outline_name;
use crate::model::styles::{self, LIST_FAMILY};

/// The numbering of a paragraph style.
#[derive(Clone, Copy)]
struct Numbering<'a> {
    paragraph_style: &'a str,
    list_style: &'a str,
    level: Option<usize>,
}

impl<'a> Numbering<'a> {
    fn of(tree: &'a Tree, style: Option<&'a str>) -> Option<Self> {
        let paragraph_style = styles::named(tree, "paragraph", style?)?;
        let inherited = |key| styles::inherited(tree, "paragraph", paragraph_style, key);
        let outline_level = styles::outline_level(tree, paragraph_style);
        let list_style = inherited(LIST_STYLE_NAME).or(outline_level.and(outline_name(tree)))?;
        let level = inherited("style:list-level").and_then(|level| level.parse().ok()).or(outline_level);
        let level = level.map(|level| (level as usize).clamp(1, MAX_LEVEL));
        (!list_style.is_empty()).then_some(Self { paragraph_style, list_style, level })
    }

    /// The outline numbers its headings without a list.
    fn needs_list(self, tree: &Tree) -> bool {
        styles::find(tree, LIST_FAMILY, self.list_style).is_some()
    }
}

/// Whether the paragraphs of a style are items.
pub(crate) fn brings_list(tree: &Tree, style: Option<&str>) -> bool {
    Numbering::of(tree, style).is_some_and(|numbering| numbering.needs_list(tree))
}

/// Puts paragraphs, which are about to get `style`, into its list, or takes them out of that of their old style.
pub(crate) fn follow_style<'a>(draft: &mut Draft, paragraphs: &[ElementRef<'a>], style: Option<&'a str>) {
    let Some(tree) = paragraphs.first().map(|first| first.tree()) else { return };
    let new = Numbering::of(tree, style);
    let brought = new.filter(|new| new.needs_list(tree));
    let (mut entering, mut going) = (Vec::new(), Vec::new());
    for &paragraph in paragraphs {
        let listed = ListBlock::of(paragraph);
        let shown = listed.and_then(ListBlock::shown_style);
        let old = || Numbering::of(tree, paragraph.attribute(STYLE_NAME)).map(|old| old.list_style);
        if let Some(new) = new.filter(|new| shown == Some(new.list_style)) {
            new.level.inspect(|level| draft.ensure(paragraph, LEVEL, Some(&level.to_string())));
        } else if brought.is_some() && ensure_lists_allowed(paragraph).is_ok() {
            entering.push(paragraph);
        } else if shown.is_some() && shown == old() {
            going.extend(listed);
        }
    }
    paragraphs.iter().filter_map(|paragraph| ListBlock::of(*paragraph)).for_each(|listed| keep_look(draft, listed));
    for touching in going.chunk_by(|a, b| a.beside(true).is_some_and(|next| next.block == b.block)) {
        leaving::unlist(draft, touching);
    }
    if let Some(brought) = brought.filter(|_| !entering.is_empty()) {
        enter(draft, &entering, brought);
    }
}

/// A list without a style has that of its first paragraph, and keeps it when that paragraph changes.
fn keep_look(draft: &mut Draft, listed: ListBlock<'_>) {
    if listed.style().is_none() && listed.rest_of_run(false).next().is_none() {
        records::note(draft, listed.own_list(), STYLE_NAME, listed.shown_style());
    }
}

/// The paragraphs count on from the nearest list with the style, as all of a style's paragraphs do in Writer.
fn enter<'a>(draft: &mut Draft, paragraphs: &[ElementRef<'a>], numbering: Numbering<'a>) {
    let (first, tree) = (paragraphs[0], paragraphs[0].tree());
    let has_style = |other: &ListBlock<'a>| other.shown_style() == Some(numbering.list_style);
    let nearest = nearest_listed(first, false, &has_style).or_else(|| nearest_listed(first, true, &has_style));
    let list = match nearest {
        Some(nearest) => {
            records::note(draft, nearest.own_list(), STYLE_NAME, Some(numbering.list_style));
            nearest.list.to_owned()
        }
        None => new_list(tree, draft, numbering.list_style),
    };
    let is_alike = |other: &ListBlock<'a>| {
        let style = other.block.attribute(STYLE_NAME).and_then(|style| styles::named(tree, "paragraph", style));
        style == Some(numbering.paragraph_style)
    };
    let level = numbering.level.or(nearest.filter(is_alike).map(|alike| alike.level)).unwrap_or(1);
    let listed: Vec<ListBlock<'a>> = paragraphs.iter().filter_map(|paragraph| ListBlock::of(*paragraph)).collect();
    leaving::note_leaving(draft, &listed);
    for &paragraph in paragraphs {
        match ListBlock::of(paragraph) {
            Some(_) => [INNER, STYLE_OVERRIDE].into_iter().for_each(|key| draft.ensure(paragraph, key, None)),
            None => start_as_items(draft, &[paragraph]),
        }
        draft.write(blocks(paragraph, paragraph), LIST, Some(&list));
        if level > 1 || ListBlock::of(paragraph).is_some_and(|listed| listed.level > 1) {
            draft.write(blocks(paragraph, paragraph), LEVEL, Some(&level.to_string()));
        }
    }
}

/// It continues the last list of its style, which another member may be starting at the same time.
fn new_list(tree: &Tree, draft: &mut Draft, style: &str) -> String {
    let joining = Joining::ByStyle.value().unwrap_or_default();
    records::add(tree, draft, [(STYLE_NAME, style), (CONTINUE_NUMBERING, "true"), (REACH, ""), (JOINING, &joining)])
}
