//! What must hold of any document that was accepted.

use lychgate::{Editor, Error, FileError, Format, MemberId};

pub(crate) const MEMBER: MemberId = MemberId(1);

/// A file that was saved must open. Saving itself may be refused only for a limit or for a damaged part.
pub(crate) fn reopen(saved: Result<Vec<u8>, Error>) -> Option<Editor> {
    match saved {
        Ok(file) => Some(Editor::open(&file, MEMBER).expect("a saved file opens")),
        Err(Error::File(FileError::Limit { .. } | FileError::DamagedZip(_))) => None,
        Err(error) => panic!("saving failed: {error}"),
    }
}

pub(crate) fn assert_text_survives_saving(editor: &Editor, format: Format) {
    if let Some(reopened) = reopen(editor.save(format)) {
        assert_eq!(reopened.document().text(), editor.document().text());
    }
}

/// Calls all that a view would.
pub(crate) fn read_all(editor: &Editor) {
    let document = editor.document();
    document.labels();
    document.pieces(0..document.step_count());
    document.tables().iter().for_each(|table| drop(table.cells()));
    document.paragraphs().iter().for_each(|paragraph| drop((paragraph.runs(), paragraph.path())));
    editor.selections();
}
