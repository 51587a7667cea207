//! Copying and pasting.

use std::mem::MaybeUninit;

use super::Editor;
use crate::boundary::{Status, answer};
use crate::values::{Buffer, Text};

/// A selection as an ODF fragment, for the `odf` of a paste.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_copy(
    editor: Option<&Editor>,
    position: u32,
    length: i32,
    fragment: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, fragment, |editor| Ok(Buffer::of(editor.copy(position, length)?)))
}

/// A selection as HTML.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_copy_html(
    editor: Option<&Editor>,
    position: u32,
    length: i32,
    html: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, html, |editor| Ok(Buffer::of(editor.copy_html(position, length)?)))
}

/// A selection as plain text.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_copy_text(
    editor: Option<&Editor>,
    position: u32,
    length: i32,
    text: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, text, |editor| Ok(Buffer::of(editor.copy_text(position, length)?)))
}

/// Applies a `Paste`, given as JSON without `optype`, and tells what it left out: `{"pictures":[],"notes":0}`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_paste(
    editor: Option<&mut Editor>,
    paste: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.paste(paste.json()?)?.1))
}

/// What such a paste would leave out. Nothing changes.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_paste_omissions(
    editor: Option<&Editor>,
    paste: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.paste_omissions(&paste.json()?)?))
}
