//! Any bytes as a file.

use lychgate::operations::InsertText;
use lychgate::{Editor, Format};

use crate::checks::{MEMBER, assert_text_survives_saving, read_all};

/// Repeat counts make large documents of small input, which would only slow the search.
const MAX_STEPS: u32 = 20_000;

pub fn run(input: &[u8]) {
    // As a bare body, input needs no namespaces and no root, and so gets further.
    let as_body = || Editor::from_xml(str::from_utf8(input).ok()?, MEMBER).ok();
    let (mut editor, format) = match Editor::open(input, MEMBER) {
        // A package stays one: making it flat reads its embedded documents, which may be malformed.
        Ok(editor) => (editor, if input.starts_with(b"PK") { Format::Odt } else { Format::Fodt }),
        Err(_) => match as_body() {
            Some(editor) => (editor, Format::Odt),
            None => return,
        },
    };
    let steps = editor.document().step_count();
    if steps > MAX_STEPS {
        return;
    }
    read_all(&editor);
    assert_text_survives_saving(&editor, format);

    let start = editor.document().xml();
    if editor.apply(InsertText::new(input.len() as u32 % steps.max(1), "a\nb")).is_ok() {
        assert_text_survives_saving(&editor, format);
        assert_eq!(editor.undo_one(), Ok(true));
    }
    assert_eq!(editor.document().xml(), start);
}
