//! List records: making and copying them, and what they note about each other.

use lychgate_core::{ElementRef, Tree};

use crate::edit::lower::drafting::{Draft, blocks, only};
use crate::edit::operations::ListKind;
use crate::model::keys::{CONTINUE_LIST, CONTINUE_NUMBERING, LIST, LIST_KIND, STYLE_NAME, XML_ID};
use crate::model::lists::{
    APART_FROM, BESIDE, Bond, FOLLOWS, IdNote, JOINING, Joining, List, ListBlock, Stretch, TAIL_OF, new_record,
};
use crate::model::{LISTS, root_children, styles, walk};

/// A note that earlier releases left on records. Nothing reads it, and a copy of a record does not take it.
const SCATTERED: &str = "!~scattered";
const STANDARD_NUMBERS: &str = "Lychgate_Numbers";
const STANDARD_BULLETS: &str = "Lychgate_Bullets";

/// The style that a list is asked to have.
pub(crate) struct Look {
    pub(crate) style: Option<String>,
    pub(crate) kind: &'static str,
    /// Whether only a kind was asked for, so that any style of that kind will do.
    is_any_style: bool,
}

impl Look {
    pub(crate) fn new(style: Option<&str>, kind: Option<ListKind>) -> Self {
        let style = style.filter(|name| !name.is_empty()).map(|name| styles::encode_name(name).into_owned());
        let speaks_of_numbers =
            |name: &String| ["num", "decimal"].iter().any(|word| name.to_lowercase().contains(word));
        let is_numbered = kind.map_or(style.as_ref().is_some_and(speaks_of_numbers), |kind| kind == ListKind::Number);
        let standard = || kind.map(|_| if is_numbered { STANDARD_NUMBERS } else { STANDARD_BULLETS }.to_owned());
        let is_any_style = style.is_none() && kind.is_some();
        Self { style: style.or_else(standard), kind: if is_numbered { "number" } else { "bullet" }, is_any_style }
    }

    /// Whether a style is one of those that lists get when only a kind is asked for.
    pub(crate) fn is_standard(style: &str) -> bool {
        [STANDARD_NUMBERS, STANDARD_BULLETS].contains(&style)
    }

    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.style.iter().flat_map(|style| [(STYLE_NAME, style.as_str()), (LIST_KIND, self.kind)])
    }

    /// Which lists a new one joins, whose first item is at `level`.
    pub(crate) fn joining(&self, level: usize) -> Joining {
        if self.is_any_style { Joining::ByKind { level } } else { Joining::ByStyle }
    }

    /// Whether the items of a list at a level have this look.
    pub(crate) fn is_of(&self, list: List<'_>, level: usize) -> bool {
        match self.is_any_style {
            true => list.shows_numbers(level) == (self.kind == "number") && !list.is_outline(),
            false => list.style() == self.style.as_deref(),
        }
    }

    /// The attributes that a list keeps when it gets this look. One that changes between numbers and bullets no longer
    /// counts with the lists that it continued, or that continued it.
    pub(crate) fn kept_from<'a>(&self, list: List<'a>) -> Vec<(&'a str, &'a str)> {
        let is_continued = |id| {
            let mut records = list.record.into_iter().flat_map(|record| root_children(record.tree(), LISTS));
            records.any(|record| record.attribute(CONTINUE_LIST) == Some(id))
        };
        let is_tie =
            |key, value| matches!(key, CONTINUE_LIST | CONTINUE_NUMBERING) || (key == XML_ID && is_continued(value));
        own_attributes(list).filter(|(key, value)| !self.is_any_style || !is_tie(*key, *value)).collect()
    }

    pub(crate) fn is_shown_by(&self, listed: ListBlock<'_>) -> bool {
        match self.is_any_style {
            true => listed.shows_numbers() == (self.kind == "number"),
            false => listed.style() == self.style.as_deref(),
        }
    }
}

/// Inserts a record and returns its name.
pub(crate) fn add<'a>(
    tree: &Tree,
    draft: &mut Draft,
    attributes: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> String {
    let name = draft.fresh_name();
    draft.append(tree, LISTS, vec![new_record(&name, attributes)]);
    name
}

/// Writes on a list's record, unless it has the value already.
pub(crate) fn note(draft: &mut Draft, list: List<'_>, key: &str, value: Option<&str>) {
    if let Some(record) = list.record {
        draft.ensure(record, key, value);
    }
}

fn attributes(list: List<'_>) -> impl Iterator<Item = (&str, &str)> {
    let attributes = list.record.into_iter().flat_map(|record| record.attributes().iter());
    attributes.map(|(key, value)| (&**key, &**value)).filter(|(key, _)| *key != SCATTERED)
}

/// A list's attributes without its style, and without what ties it to the lists around it.
fn own_attributes(list: List<'_>) -> impl Iterator<Item = (&str, &str)> {
    attributes(list)
        .filter(|(key, _)| ![STYLE_NAME, LIST_KIND, JOINING, BESIDE, FOLLOWS, APART_FROM, TAIL_OF].contains(key))
}

/// Makes the list blocks from `first` to the end of their stretch a list of their own, with the same attributes.
pub(crate) fn fork(draft: &mut Draft, first: ListBlock<'_>) {
    let host = Stretch::around(first).host;
    let style = attributes(host).filter(|(key, _)| [STYLE_NAME, LIST_KIND].contains(key));
    let before = first.beside(false).map(|before| (APART_FROM, before.list));
    let copied = own_attributes(host).filter(|(key, _)| *key != XML_ID).chain(style);
    let name = add(first.block.tree(), draft, copied.chain(before).chain([(TAIL_OF, first.list)]));
    move_to(draft, first, &name);
}

/// Puts the list blocks from `first` to the end of their stretch into the list `name`.
pub(crate) fn move_to(draft: &mut Draft, first: ListBlock<'_>, name: &str) {
    draft.write(blocks(first.block, first.onwards().last().unwrap_or(first).block), LIST, Some(name));
}

/// Notes that the lists which continue `list` continue the one whose `xml:id` is `heir` when it is gone, or else what
/// it continued itself.
pub(crate) fn bequeath(draft: &mut Draft, list: List<'_>, heir: Option<&str>) {
    if let Some((record, id)) = list.record.zip(list.attribute(XML_ID))
        && let Some(heir) = heir.or(list.attribute(CONTINUE_LIST)).filter(|heir| *heir != id)
    {
        draft.append(record.tree(), LISTS, vec![IdNote::Replaced.node(id, Some(heir))]);
    }
}

/// Notes that a list was merged into another, which takes its `xml:id` if it has none.
pub(crate) fn merge_into(draft: &mut Draft, list: List<'_>, into: List<'_>) {
    if list.name == into.name {
        return;
    }
    let id = into.attribute(XML_ID).or(list.attribute(XML_ID));
    note(draft, into, XML_ID, id);
    note(draft, list, FOLLOWS, Some(into.name));
    bequeath(draft, list, id);
}

/// Notes that something is about to come between these blocks and their neighbours, or to take them out of their
/// lists. Lists that are one only because they touch here go on counting together. The blocks must be given in order.
pub(crate) fn note_scattering<'a>(draft: &mut Draft, blocks: impl Iterator<Item = ElementRef<'a>>) {
    let list_blocks: Vec<ListBlock<'a>> = blocks.filter_map(ListBlock::of).collect();
    let mut seams: Vec<ListBlock<'a>> = Vec::new();
    for listed in &list_blocks {
        let is_other = |other: &ListBlock<'a>| other.list != listed.list;
        seams.extend(listed.beside(false).filter(is_other).map(|_| *listed));
        seams.extend(listed.beside(true).filter(is_other));
    }
    seams.dedup_by_key(|below| below.block.id());
    let mut seams = seams.into_iter().peekable();
    while let Some(stretch) = seams.peek().map(|below| Stretch::around(*below)) {
        let mut above = None;
        for (listed, bond) in &stretch.list_blocks {
            if seams.next_if(|below| below.block == listed.block).is_some()
                && let (Some(above), Bond::Extends) = (above, bond)
            {
                tie(draft, above, listed.own_list(), stretch.host);
            }
            above = Some(listed.own_list());
        }
    }
}

/// Lets two lists that touch count on when they no longer do.
fn tie(draft: &mut Draft, above: List<'_>, below: List<'_>, host: List<'_>) {
    note(draft, below, FOLLOWS, Some(above.name));
    // A list that was made on top of another has shown that one's style and count so far, and keeps both.
    if above.attribute(BESIDE) == Some(below.name) && host.name == below.name {
        note(draft, above, FOLLOWS, Some(below.name));
        [STYLE_NAME, LIST_KIND].into_iter().for_each(|key| note(draft, above, key, below.attribute(key)));
    }
}

/// Whether a stretch is all there is of one list. It takes a pass over the document.
fn is_whole(stretch: &Stretch<'_>) -> bool {
    if stretch.list_blocks.iter().any(|(listed, _)| listed.list != stretch.host.name) {
        return false;
    }
    let mut count = 0;
    walk(stretch.end(false).block.tree().body(), &mut |block| {
        count += usize::from(ListBlock::of(block).is_some_and(|listed| listed.list == stretch.host.name));
    });
    count == stretch.list_blocks.len()
}

/// Sets and removes attributes of one stretch, and of no other.
pub(crate) fn set(draft: &mut Draft, stretch: &Stretch<'_>, changes: &[(&str, Option<&str>)]) {
    let (host, first) = (stretch.host, stretch.end(false));
    if let Some(record) = host.record.filter(|_| is_whole(stretch)) {
        return changes.iter().for_each(|(key, value)| _ = draft.write(only(record), *key, *value));
    }
    // The copy and the other runs of the list count on from each other, whichever comes first.
    let ties = [(FOLLOWS, host.name)].into_iter().chain(first.beside(false).map(|before| (APART_FROM, before.list)));
    let kept = attributes(host).chain(ties).filter(|(key, _)| changes.iter().all(|(changed, _)| changed != key));
    let changed = changes.iter().filter_map(|(key, value)| Some((*key, (*value)?)));
    let name = add(first.block.tree(), draft, kept.chain(changed));
    move_to(draft, first, &name);
    let mut lists: Vec<List<'_>> = stretch.list_blocks.iter().map(|(listed, _)| listed.own_list()).collect();
    lists.dedup_by_key(|list| list.name);
    lists.into_iter().for_each(|list| note(draft, list, FOLLOWS, Some(&name)));
}
