//! The mode in which edits are suggestions.

use super::Editor;
use crate::boundary::{Status, run, tell};
use crate::values::Text;

/// Makes every edit of the text from now on a suggestion by `author`. `date` is such as `2025-03-01T09:30:00Z`, or null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_start_suggesting(editor: Option<&mut Editor>, author: Text, date: Text) -> Status {
    run(editor, |editor| {
        let date = if date.is_null() { None } else { Some(date.get()?) };
        Ok(editor.start_suggesting(author.get()?, date)?)
    })
}

/// Makes edits direct again.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_stop_suggesting(editor: Option<&mut Editor>) -> Status {
    tell(editor, |editor| editor.stop_suggesting())
}
