//! List records: making, copying and retiring them.

use lychgate_core::{ElementRef, Tree};

use super::drafting::{Draft, blocks, only};
use crate::edit::operations::ListKind;
use crate::model::keys::{CONTINUE_LIST, LIST, LIST_KIND, SCATTERED, STYLE_NAME, XML_ID};
use crate::model::lists::{IdNote, Member, neighbours, new_record};
use crate::model::{LISTS, styles};

/// The style that a list is asked to have.
pub(super) struct Look {
    pub(super) style: Option<String>,
    pub(super) kind: &'static str,
}

impl Look {
    pub(super) fn new(style: Option<&str>, kind: Option<ListKind>) -> Self {
        let style = style.filter(|name| !name.is_empty()).map(|name| styles::encode_name(name).into_owned());
        let speaks_of_numbers =
            |name: &String| ["num", "decimal"].iter().any(|word| name.to_lowercase().contains(word));
        let is_numbered = kind.map_or(style.as_ref().is_some_and(speaks_of_numbers), |kind| kind == ListKind::Number);
        let standard = || kind.map(|_| if is_numbered { "Lychgate_Numbers" } else { "Lychgate_Bullets" }.to_owned());
        Self { style: style.or_else(standard), kind: if is_numbered { "number" } else { "bullet" } }
    }

    pub(super) fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.style.iter().flat_map(|style| [(STYLE_NAME, style.as_str()), (LIST_KIND, self.kind)])
    }
}

/// Inserts a record and returns its name.
pub(super) fn add<'a>(
    tree: &Tree,
    draft: &mut Draft,
    attributes: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> String {
    let name = draft.fresh_name();
    draft.append(tree, LISTS, vec![new_record(&name, attributes)]);
    name
}

/// What a copy of a list's record has: all but the `xml:id`.
pub(super) fn copied_attributes(member: Member<'_>) -> impl Iterator<Item = (&str, &str)> {
    let attributes = member.record().into_iter().flat_map(|record| record.attributes().iter());
    attributes.map(|(key, value)| (&**key, &**value)).filter(|(key, _)| ![XML_ID, SCATTERED].contains(key))
}

/// Gives the members from `first` to the end of their list a record of their own, and returns its name.
pub(super) fn fork(draft: &mut Draft, first: Member<'_>) -> String {
    let name = add(first.block.tree(), draft, copied_attributes(first));
    move_to(draft, first, &name);
    name
}

/// Puts the members from `first` to the end of their list into the list `name`.
pub(super) fn move_to(draft: &mut Draft, first: Member<'_>, name: &str) {
    draft.write(blocks(first.block, first.onwards().last().unwrap_or(first).block), LIST, Some(name));
}

/// Buries the record of a list that has lost its paragraphs. Lists that continued it now continue the one whose
/// `xml:id` is `heir`, or else what it continued itself.
pub(super) fn retire(draft: &mut Draft, member: Member<'_>, heir: Option<&str>) {
    let Some(record) = member.record().filter(|record| record.is_shown()) else { return };
    draft.remove(record);
    if let Some((id, heir)) =
        record.attribute(XML_ID).zip(heir.or(record.attribute(CONTINUE_LIST))).filter(|(id, heir)| id != heir)
    {
        draft.append(record.tree(), LISTS, vec![IdNote::Replaced.node(id, Some(heir))]);
    }
}

/// Retires a list that was merged into the list `into`, which takes its `xml:id` if it has none.
pub(super) fn retire_into(draft: &mut Draft, member: Member<'_>, into: Member<'_>) {
    let id = member.record().and_then(|record| record.attribute(XML_ID));
    let own = into.record().and_then(|record| record.attribute(XML_ID));
    if let Some(record) = into.record().filter(|_| own.is_none()) {
        draft.ensure(record, XML_ID, id);
    }
    retire(draft, member, own.or(id));
}

/// Notes that something is about to come between these blocks' lists, or to carry part of them away.
pub(super) fn note_scattering<'a>(draft: &mut Draft, blocks: impl Iterator<Item = ElementRef<'a>>) {
    let mut records: Vec<_> = blocks.filter_map(|block| Member::of(block)?.record()).collect();
    records.dedup();
    records.into_iter().for_each(|record| draft.ensure(record, SCATTERED, Some("")));
}

/// Whether other lists may share the record of the list that starts at `first`. Our own edits say so on the record;
/// concurrent ones can only cut a list with what they put into it, so the other part is looked for nearby.
fn is_shared(first: Member<'_>) -> bool {
    const NEARBY_BLOCKS: usize = 48;
    let last = first.onwards().last().unwrap_or(first);
    let nearby =
        neighbours(first.block, false).take(NEARBY_BLOCKS).chain(neighbours(last.block, true).take(NEARBY_BLOCKS));
    let mut lists = nearby.filter_map(|block| block.attribute(LIST));
    first.record().is_none_or(|record| record.attribute(SCATTERED).is_some()) || lists.any(|list| list == first.list)
}

/// Sets and removes attributes of the list that starts at `first`, and of no other.
pub(super) fn set(draft: &mut Draft, first: Member<'_>, changes: &[(&str, Option<&str>)]) {
    match first.record().filter(|_| !is_shared(first)) {
        Some(record) => changes.iter().for_each(|(key, value)| _ = draft.write(only(record), *key, *value)),
        None => {
            let id = first.record().and_then(|record| record.attribute(XML_ID)).map(|id| (XML_ID, id));
            let kept =
                copied_attributes(first).chain(id).filter(|(key, _)| changes.iter().all(|(changed, _)| changed != key));
            let changed = changes.iter().filter_map(|(key, value)| Some((*key, (*value)?)));
            let name = add(first.block.tree(), draft, kept.chain(changed));
            move_to(draft, first, &name);
        }
    }
}
