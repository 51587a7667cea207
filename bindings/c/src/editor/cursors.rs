//! Selections, markers and presence.

use std::mem::MaybeUninit;

use lychgate::{Marker, MemberId};

use super::Editor;
use crate::boundary::{Failure, Result, Status, answer, run, tell};
use crate::values::{Buffer, Text};

/// A marker serializes as its number.
fn numbered(marker: u64) -> Result<Marker> {
    serde_json::from_value(marker.into()).map_err(Failure::invalid)
}

/// Sets this member's selection, which the others see.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_select(editor: Option<&mut Editor>, position: u32, length: i32) -> Status {
    run(editor, |editor| Ok(editor.select(position, length)?))
}

/// Takes this member's cursor away.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_deselect(editor: Option<&mut Editor>) -> Status {
    tell(editor, lychgate::Editor::deselect)
}

/// A member's selection, or `null`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_selection(
    editor: Option<&Editor>,
    member: u32,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.selection(MemberId(member))))
}

/// All selections, each as `[member, selection]`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_selections(
    editor: Option<&Editor>,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.selections()))
}

/// What a selection has in common, for a toolbar.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_selection_format(
    editor: Option<&Editor>,
    position: u32,
    length: i32,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.selection_format(position, length)?))
}

/// Starts to follow a position through all edits.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_mark(
    editor: Option<&mut Editor>,
    position: u32,
    marker: Option<&mut MaybeUninit<u64>>,
) -> Status {
    answer(editor, marker, |editor| {
        serde_json::to_value(editor.mark(position)?).and_then(serde_json::from_value).map_err(Failure::invalid)
    })
}

/// Where a marker is now, or -1 if there is no such marker.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_marked_position(
    editor: Option<&Editor>,
    marker: u64,
    position: Option<&mut MaybeUninit<i64>>,
) -> Status {
    answer(editor, position, |editor| Ok(editor.marked_position(numbered(marker)?).map_or(-1, i64::from)))
}

/// Stops following a position.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_unmark(editor: Option<&mut Editor>, marker: u64) -> Status {
    run(editor, |editor| numbered(marker).map(|marker| editor.unmark(marker)))
}

/// Tells the others who this member is, such as `{"name":"Ann","color":"#0a6"}`. The JSON `null` takes that back.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_set_presence(editor: Option<&mut Editor>, presence: Text) -> Status {
    run(editor, |editor| Ok(editor.set_presence(presence.json()?)?))
}

/// What a member says of themselves, or `null`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_presence(
    editor: Option<&Editor>,
    member: u32,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.presence(MemberId(member))))
}

/// All presences, each as `[member, presence]`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_presences(editor: Option<&Editor>, json: Option<&mut MaybeUninit<Buffer>>) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.presences()))
}
