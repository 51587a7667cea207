//! Any bytes as a file of OASIS operations, applied to a small document and undone.

use lychgate::oasis::{Export, Operations};
use lychgate::{Editor, Format};

use crate::checks::{MEMBER, assert_text_survives_saving, read_all};

const START: &str = "<text:p>ab</text:p><text:list><text:list-item><text:p>cd</text:p></text:list-item></text:list>\
    <table:table><table:table-column/><table:table-row><table:table-cell><text:p>ef</text:p></table:table-cell>\
    </table:table-row></table:table>";

pub fn run(input: &[u8]) {
    let Ok(operations) = Operations::from_xml(input) else { return };
    Operations::from_xml(operations.to_xml().as_bytes()).expect("what we write, we read");
    let mut editor = Editor::from_xml(START, MEMBER).unwrap();
    let start = editor.document().xml();
    if operations.apply_to(&mut editor).is_ok() {
        read_all(&editor);
        assert_text_survives_saving(&editor, Format::Fodt);
        Export::of(&editor).expect("a document that saves also exports");
        editor.undo_one().unwrap();
    }
    assert_eq!(editor.document().xml(), start);
}
