//! Undo and history.

use std::mem::MaybeUninit;
use std::time::Duration;

use super::Editor;
use crate::boundary::{Status, answer, offer, run, tell};
use crate::values::{Buffer, Change};

/// Takes back this member's last step that still shows. Others' changes stay. `had_step` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_undo(
    editor: Option<&mut Editor>,
    had_step: Option<&mut MaybeUninit<bool>>,
) -> Status {
    offer(editor, had_step, |editor| Ok(editor.undo()?))
}

/// Brings back what an undo took. `had_step` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_redo(
    editor: Option<&mut Editor>,
    had_step: Option<&mut MaybeUninit<bool>>,
) -> Status {
    offer(editor, had_step, |editor| Ok(editor.redo()?))
}

/// Takes back exactly one step, even one with no visible effect left. `had_step` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_undo_one(
    editor: Option<&mut Editor>,
    had_step: Option<&mut MaybeUninit<bool>>,
) -> Status {
    offer(editor, had_step, |editor| Ok(editor.undo_one()?))
}

/// Brings back exactly one step. `had_step` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_redo_one(
    editor: Option<&mut Editor>,
    had_step: Option<&mut MaybeUninit<bool>>,
) -> Status {
    offer(editor, had_step, |editor| Ok(editor.redo_one()?))
}

/// How many steps can be undone.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_undo_depth(
    editor: Option<&Editor>,
    steps: Option<&mut MaybeUninit<usize>>,
) -> Status {
    answer(editor, steps, |editor| Ok(editor.undo_depth()))
}

/// How many steps can be redone.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_redo_depth(
    editor: Option<&Editor>,
    steps: Option<&mut MaybeUninit<usize>>,
) -> Status {
    answer(editor, steps, |editor| Ok(editor.redo_depth()))
}

/// All edits until the matching `lychgate_editor_end_group` are one undo step. Groups nest.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_begin_group(editor: Option<&mut Editor>) -> Status {
    tell(editor, lychgate::Editor::begin_group)
}

/// Ends a group.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_end_group(editor: Option<&mut Editor>) -> Status {
    run(editor, |editor| Ok(editor.end_group()?))
}

/// Keeps only the newest `steps` undoable. A negative number keeps all, as at first.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_set_undo_limit(editor: Option<&mut Editor>, steps: i32) -> Status {
    tell(editor, |editor| editor.set_undo_limit(steps.try_into().ok()))
}

/// Typing with shorter pauses than this is one undo step. It is 500 at first.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_set_typing_pause(editor: Option<&mut Editor>, milliseconds: u64) -> Status {
    tell(editor, |editor| editor.set_typing_pause(Duration::from_millis(milliseconds)))
}

/// Every member's changes that can still be reverted, in the order of history.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_changes(editor: Option<&Editor>, json: Option<&mut MaybeUninit<Buffer>>) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.changes()))
}

/// Takes back any member's change and leaves the later ones in place. That is a change too; `revert` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_revert(
    editor: Option<&mut Editor>,
    change: Change,
    revert: Option<&mut MaybeUninit<Change>>,
) -> Status {
    offer(editor, revert, |editor| Ok(editor.revert(change.into())?.into()))
}

/// What has been removed and can still come back.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_graveyard(editor: Option<&Editor>, json: Option<&mut MaybeUninit<Buffer>>) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.graveyard()))
}

/// Who wrote each range between two positions, as far back as history reaches.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_authors(
    editor: Option<&Editor>,
    start: u32,
    end: u32,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.authors(start..end)))
}
