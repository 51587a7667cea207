//! Any text as pasted HTML. Its length picks the place: a paragraph, a list item or a cell.

use lychgate::operations::Paste;
use lychgate::{Editor, Format};

use crate::checks::{MEMBER, assert_text_survives_saving, read_all};

const START: &str = "<text:p>ab</text:p><text:list><text:list-item><text:p>cd</text:p></text:list-item></text:list>\
    <table:table><table:table-column/><table:table-row><table:table-cell><text:p>ef</text:p></table:table-cell>\
    </table:table-row></table:table><text:p/>";

pub fn run(input: &[u8]) {
    let mut editor = Editor::from_xml(START, MEMBER).unwrap();
    let start = editor.document().xml();
    let position = input.len() as u32 % editor.document().step_count();
    if editor.apply(Paste::new(position).html(&String::from_utf8_lossy(input))).is_ok() {
        read_all(&editor);
        assert_text_survives_saving(&editor, Format::Fodt);
        assert_eq!(editor.undo_one(), Ok(true));
    }
    assert_eq!(editor.document().xml(), start);
}
