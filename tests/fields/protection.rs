//! Protected sections and cells.

use lychgate::events::Event;
use lychgate::operations::*;
use lychgate::{EditError, Error};

use crate::open;

/// The steps are 0 to 2 before the section, 3 to 8 in it, 9 to 11 in the locked cell, and 12 to 14 in the other.
const LOCKED: &str = concat!(
    r#"<text:p>ab</text:p><text:section text:name="S" text:protected="true"><text:p>cd</text:p><text:p>ef</text:p>"#,
    r#"</text:section><table:table table:name="T"><table:table-column table:number-columns-repeated="2"/>"#,
    r#"<table:table-row><table:table-cell table:protected="true"><text:p>gh</text:p></table:table-cell>"#,
    r#"<table:table-cell><text:p>ij</text:p></table:table-cell></table:table-row></table:table><text:p>kl</text:p>"#,
);

fn assert_refused(name: &str, operations: Vec<Operation>) {
    for operation in operations {
        let mut editor = open(LOCKED);
        let before = editor.document().xml();
        match editor.apply(operation.clone()) {
            Err(Error::Edit(EditError::Protected(named))) => assert_eq!(named, name, "{operation:?}"),
            other => panic!("{operation:?} gave {other:?}"),
        }
        assert_eq!(editor.document().xml(), before);
    }
}

fn edits_at(at: u32) -> Vec<Operation> {
    vec![
        Type::new(at, "x").into(),
        Type::new(at, "x").length(1).into(),
        InsertText::new(at, "x").into(),
        RemoveText::new(at, 1).into(),
        Backspace::new(at).into(),
        Delete::new(at).into(),
        Enter::new(at).into(),
        ApplyDirectStyling::new(at, 1, Properties::default().text("fo:font-weight", "bold")).into(),
        SetHeading::new(at, 1).into(),
        MakeList::new(at).into(),
        InsertNote::new(at).into(),
        InsertTable::new(at, 1, 1).into(),
        Paste::new(at).text("x").into(),
        Batch::new(vec![Type::new(16, "x").into(), Type::new(at, "x").into()]).into(),
    ]
}

#[test]
fn a_section_refuses_every_edit_by_name() {
    let mut edits = edits_at(4);
    edits.extend([RemoveText::new(1, 15).into(), MoveBlocks::new(3, 3).into()]);
    edits.push(MoveBlocks::new(0, 0).before_position(6).into());
    assert_refused("the section \"S\"", edits);
}

#[test]
fn a_cell_refuses_every_edit_by_name() {
    let mut edits = edits_at(10);
    edits.extend([RemoveRow::new(13).into(), RemoveColumn::new(10).into(), MergeCells::new(10, 3).into()]);
    assert_refused("the cell in row 1, column 1 of the table \"T\"", edits);
}

#[test]
fn all_else_takes_edits() {
    let mut edits = [edits_at(1), edits_at(13)].concat();
    edits.extend([InsertRow::new(13).into(), InsertColumn::new(13).into(), RemoveColumn::new(13).into()]);
    edits.push(InsertReference::new(0, ReferenceFormat::Text).target(4).into());
    for edit in edits {
        open(LOCKED).apply(edit.clone()).unwrap_or_else(|error| panic!("{edit:?}: {error}"));
    }
}

#[test]
fn unlocking_is_told_and_undone() {
    let mut editor = open(LOCKED);
    editor.watch(true);
    editor.apply(UpdateSection::new("S").protected(false)).unwrap();
    assert!(editor.poll_update().unwrap().events.contains(&Event::Sections));
    assert!(!editor.document().paragraph_at(4).unwrap().is_protected());
    editor.undo().unwrap();
    assert!(editor.document().sections()[0].is_protected);
    assert!(editor.apply(Type::new(4, "x")).is_err());
}
