//! Opening, saving and editing.

mod clipboard;
mod cursors;
mod history;
mod suggesting;
mod sync;

use std::mem::MaybeUninit;
use std::time::Duration;

use lychgate::MemberId;
use lychgate::operations::Operation;

use crate::boundary::{Guarded, Status, answer, create, free, handle, offer, tell};
use crate::values::{Buffer, Bytes, Change, Text};

/// One member's replica of a document, with their undo stack.
pub struct Editor(Guarded<lychgate::Editor>);

handle!(Editor, lychgate::Editor);

/// Starts an empty document with the usual styles. Each editor of a session needs a `member` id of its own.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_new(member: u32, editor: Option<&mut MaybeUninit<Option<Box<Editor>>>>) -> Status {
    create(editor, || Ok(lychgate::Editor::new(MemberId(member))))
}

/// Opens the bytes of an `.odt`, `.ott` or `.fodt` file.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_open(
    file: Bytes,
    member: u32,
    editor: Option<&mut MaybeUninit<Option<Box<Editor>>>>,
) -> Status {
    create(editor, || Ok(lychgate::Editor::open(file.get()?, MemberId(member))?))
}

/// Starts a document from the content of an `office:text`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_from_xml(
    xml: Text,
    member: u32,
    editor: Option<&mut MaybeUninit<Option<Box<Editor>>>>,
) -> Status {
    create(editor, || Ok(lychgate::Editor::from_xml(xml.get()?, MemberId(member))?))
}

/// Frees an editor. It may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_free(editor: Option<Box<Editor>>) {
    free(editor);
}

/// Who this is.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_member(editor: Option<&Editor>, member: Option<&mut MaybeUninit<u32>>) -> Status {
    answer(editor, member, |editor| Ok(editor.member().0))
}

/// The document as a file. `format` is `odt`, `ott` or `fodt`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_save(
    editor: Option<&Editor>,
    format: Text,
    file: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, file, |editor| Ok(Buffer::of(editor.save(format.format()?)?)))
}

/// The bytes of a picture or another part, by the path that the document refers to it with; nothing if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_part(
    editor: Option<&Editor>,
    path: Text,
    bytes: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, bytes, |editor| Ok(Buffer::maybe(editor.part(path.get()?))))
}

/// Applies an operation, given as the JSON of a script's step, as one change and one undo step. `change` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_apply(
    editor: Option<&mut Editor>,
    operation: Text,
    change: Option<&mut MaybeUninit<Change>>,
) -> Status {
    offer(editor, change, |editor| Ok(editor.apply(operation.json::<Operation>()?)?.into()))
}

/// Applies what was typed at `milliseconds` on any clock. It joins the typing just before it in one undo step. `change`
/// may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_apply_typed(
    editor: Option<&mut Editor>,
    operation: Text,
    milliseconds: u64,
    change: Option<&mut MaybeUninit<Change>>,
) -> Status {
    let time = Duration::from_millis(milliseconds);
    offer(editor, change, |editor| Ok(editor.apply_typed(operation.json::<Operation>()?, time)?.into()))
}

/// Applies an operation and keeps it off the undo stack. `change` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_apply_without_undo(
    editor: Option<&mut Editor>,
    operation: Text,
    change: Option<&mut MaybeUninit<Change>>,
) -> Status {
    offer(editor, change, |editor| Ok(editor.apply_without_undo(operation.json::<Operation>()?)?.into()))
}

/// The primitives that an operation would be lowered to, as lines for people. Nothing changes.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_lower(
    editor: Option<&mut Editor>,
    operation: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.lower(operation.json::<Operation>()?)?))
}

/// Has every edit, undo and revert refused, or allowed again.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_set_read_only(editor: Option<&mut Editor>, is_read_only: bool) -> Status {
    tell(editor, |editor| editor.set_read_only(is_read_only))
}

/// Whether edits are refused.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_is_read_only(
    editor: Option<&Editor>,
    is_read_only: Option<&mut MaybeUninit<bool>>,
) -> Status {
    answer(editor, is_read_only, |editor| Ok(editor.is_read_only()))
}

/// Starts or stops collecting an update for every change. It is off at first.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_watch(editor: Option<&mut Editor>, is_on: bool) -> Status {
    tell(editor, |editor| editor.watch(is_on))
}

/// The oldest update that has not been taken yet, with its events; nothing if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_poll_update(
    editor: Option<&mut Editor>,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| editor.poll_update().map_or(Ok(Buffer::default()), |update| Buffer::json(&update)))
}
