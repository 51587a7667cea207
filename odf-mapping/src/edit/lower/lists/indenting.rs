//! The toolbar's indent and outdent.

use lychgate_ops::Transaction;

use super::items::{listed_in, selected_runs, with_further_paragraphs};
use super::structure::shift;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft};
use crate::edit::operations::{Indent, Outdent};
use crate::model::keys::{INNER, LIST, OPENS, ROLE, STYLE_NAME};
use crate::model::lists::{Joining, ListBlock, Role};
use crate::model::nesting::Forced;
use crate::model::{EditError, packed};
use crate::view::Position;

pub(crate) fn indent(transaction: &mut Transaction<'_>, operation: &Indent) -> Lowered {
    for_each_group(transaction, &operation.position, operation.length, |draft, group, is_first| {
        shift(draft, group, 1)?;
        keep_without_label(draft, group[0], is_first);
        keep_sublists_apart(draft, group);
        Ok(())
    })
}

pub(crate) fn outdent(transaction: &mut Transaction<'_>, operation: &Outdent) -> Lowered {
    for_each_group(transaction, &operation.position, operation.length, |draft, group, _| {
        shift(draft, group, -1)?;
        join_outer_list(draft, group);
        Ok(())
    })
}

/// Calls `change` for the selected list blocks, in groups that touch, and tells it which group is the first.
fn for_each_group(
    transaction: &mut Transaction<'_>,
    position: &Position,
    length: Option<i32>,
    change: impl Fn(&mut Draft, &[ListBlock<'_>], bool) -> Lowered,
) -> Lowered {
    draft(transaction, |tree, draft| {
        let runs = with_further_paragraphs(selected_runs(tree, position, length)?);
        let groups: Vec<_> = runs.iter().flat_map(|run| listed_in(run)).collect();
        if groups.is_empty() {
            return Err(EditError::NotInList);
        }
        groups.iter().enumerate().try_for_each(|(index, group)| change(draft, group, index == 0))
    })
}

/// A further paragraph that is indented without the start of its item gets no label.
fn keep_without_label(draft: &mut Draft, first: ListBlock<'_>, starts_selection: bool) {
    if starts_selection && first.is_further() && !first.is_cut_off() {
        draft.ensure(first.block, ROLE, Role::Header.value());
    }
}

/// Indenting the item between two sublists makes them one. If they differ in style, the second stays a list of its own.
fn keep_sublists_apart(draft: &mut Draft, group: &[ListBlock<'_>]) {
    let (first, last) = (group[0], group[group.len() - 1]);
    let level = first.level + 1;
    let Some(above) = first.beside(false).filter(|above| above.level >= level) else { return };
    let style = |listed: ListBlock<'_>| Some(listed.opening(level).list?.attribute(STYLE_NAME)?.to_owned());
    // The indented children go one level down, and must not bring the style of the level that they leave.
    for child in group.iter().filter(|child| child.level >= level && style(**child) != style(above)) {
        draft.ensure(child.block, INNER, Some(&inner_one_deeper(*child, level)));
    }
    let below = last.beside(true).filter(|below| below.level >= level && below.list == last.list);
    if let Some(below) = below.filter(|below| style(*below) != style(above) && !below.opening(level).starts_list) {
        let mut opens = below.block.attribute(OPENS).unwrap_or_default().to_owned();
        packed::push(&mut opens, &Forced::List.head(level), []);
        draft.ensure(below.block, OPENS, Some(&opens));
    }
}

/// The attributes of the inner lists around a block, with those from `level` on one level deeper.
fn inner_one_deeper(listed: ListBlock<'_>, level: usize) -> String {
    let mut inner = String::new();
    for list in packed::records(listed.block.attribute(INNER)) {
        let Ok(own) = list.head().parse::<usize>() else { continue };
        packed::push(&mut inner, &(own + usize::from(own >= level)).to_string(), list.attributes());
    }
    inner
}

/// An item that is outdented from a sublist of another kind, such as a bullet under a number, joins its parent's list.
fn join_outer_list(draft: &mut Draft, group: &[ListBlock<'_>]) {
    let made_at = |listed: &ListBlock<'_>| match listed.own_list().joining() {
        Joining::ByKind { level } => level,
        Joining::ByStyle | Joining::Never => 1,
    };
    for alike in group.chunk_by(|a, b| a.list == b.list) {
        let level = made_at(&alike[0]);
        let mut leaving = alike.iter().filter(|listed| level > 1 && listed.level == level).peekable();
        let Some(first) = leaving.peek() else { continue };
        let parent = first.row(false).find(|before| before.level < level);
        let Some(parent) = parent.filter(|parent| parent.level + 1 == level) else { continue };
        leaving.for_each(|listed| draft.ensure(listed.block, LIST, Some(parent.list)));
    }
}
