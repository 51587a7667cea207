//! What scripts cannot state about tables: refusals, copies, and what a saved file says.

use lychgate::events::Event;
use lychgate::operations::{
    ApplyDirectStyling, InsertColumn, InsertRow, InsertTable, Paste, Properties, RemoveRow, SetColumnWidth,
};
use lychgate::view::TableCell;
use lychgate::{EditError, Editor, Error, Format, MemberId};

fn editor(xml: &str) -> Editor {
    Editor::from_xml(xml, MemberId(1)).unwrap()
}

fn blank_table(rows: usize, columns: usize) -> String {
    format!(
        r#"<table:table><table:table-row table:number-rows-repeated="{rows}">
        <table:table-cell table:number-columns-repeated="{columns}"><text:p/></table:table-cell>
        </table:table-row></table:table>"#
    )
}

#[test]
fn a_paste_holds_at_most_a_hundred_thousand_cells() {
    let in_two_tables = format!("{0}<text:p>between</text:p>{0}", blank_table(501, 100));
    for (target, pasted) in [("<text:p/>".into(), in_two_tables), (blank_table(1, 1), blank_table(1001, 100))] {
        let mut editor = editor(&target);
        let before = editor.document().xml();
        let refusal = editor.apply(Paste::new(0).odf(&pasted)).unwrap_err();
        assert!(matches!(refusal, Error::Edit(EditError::Limit { .. })), "{refusal}");
        assert!(refusal.to_string().contains("cells that are pasted"), "{refusal}");
        assert_eq!(editor.document().xml(), before);
    }
}

#[test]
fn a_note_gets_no_table() {
    let mut editor = editor(
        "<text:p><text:note><text:note-citation/><text:note-body><text:p>a</text:p></text:note-body></text:note></text:p>",
    );
    assert!(matches!(editor.apply(InsertTable::new(1, 1, 1)), Err(Error::Edit(EditError::NotAllowedHere("table")))));
}

#[test]
fn a_saved_table_has_its_scaled_widths_and_its_direction() -> Result<(), Error> {
    let mut editor = editor("<text:p/>");
    let leftwards = Properties::default().paragraph("style:writing-mode", "rl-tb");
    editor.apply(ApplyDirectStyling::new(0, 0, leftwards))?;
    editor.apply(InsertTable::new(0, 1, 2))?;
    editor.apply(SetColumnWidth::new(0, 6000).length(1))?;
    // The second round starts from widths that are in styles.
    for widths in [&[4000; 3][..], &[3000; 4]] {
        editor.apply(InsertColumn::new(0))?;
        editor = Editor::open(&editor.save(Format::Odt)?, MemberId(1))?;
        let table = editor.document().tables()[0];
        assert_eq!((&table.column_widths()[..], table.is_right_to_left()), (widths, true));
    }
    Ok(())
}

#[test]
fn a_copy_has_the_formulas_as_they_are_now() -> Result<(), Error> {
    let row = |attributes: &str| {
        format!("<table:table-row><table:table-cell {attributes}><text:p/></table:table-cell></table:table-row>")
    };
    let rows = row("").repeat(3) + &row(r#"table:formula="ooow:&lt;A3&gt;""#) + &row("");
    let mut editor = editor(&format!("<text:p/><table:table><table:table-column/>{rows}</table:table><text:p/>"));
    editor.apply(RemoveRow::new(1))?;
    editor.apply(InsertRow::new(1))?;
    editor.apply(InsertRow::new(1))?;
    // Each row is one step. The formula is now in the fifth, and names the fourth.
    assert!(editor.copy(0, 7)?.contains("ooow:&lt;A4"));
    assert!(editor.copy(3, 2)?.contains("ooow:&lt;A2"));
    assert!(!editor.copy(5, 1)?.contains("table:formula"));
    Ok(())
}

/// Applies an editor's events to the rows of its only table, and returns how many rows they carried.
fn follow_rows(editor: &mut Editor, rows: &mut Vec<Vec<TableCell>>) -> usize {
    let mut carried = 0;
    for event in std::iter::from_fn(|| editor.poll_update()).flat_map(|update| update.events) {
        assert!(!matches!(event, Event::Table { .. }));
        if let Event::TableRows { at, removed, inserted, .. } = event {
            carried += inserted.len();
            rows.splice(at as usize..(at + removed) as usize, inserted);
        }
    }
    carried
}

#[test]
fn a_new_row_is_told_alone() -> Result<(), Error> {
    let columns = r#"<table:table><table:table-column table:number-columns-repeated="3"/>"#;
    let mut editor = editor(&blank_table(50, 3).replace("<table:table>", columns));
    let mut rows = editor.document().tables()[0].cells();
    editor.watch_table_rows();
    editor.apply(InsertRow::new(30))?;
    assert_eq!(follow_rows(&mut editor, &mut rows), 1);
    assert_eq!(rows, editor.document().tables()[0].cells());
    Ok(())
}

#[cfg(feature = "script")]
#[test]
fn the_told_rows_stay_those_of_the_table_through_concurrent_edits() -> Result<(), lychgate::script::Failure> {
    use lychgate::operations::{MergeCells, Operation, RemoveColumn, SplitCell};

    let mut applied = 0;
    for seed in 0..40_u64 {
        let mut state = seed;
        let mut below = |bound: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as u32 % bound
        };
        let mut session = lychgate::script::Session::from_xml(&(blank_table(6, 4) + "<text:p/>"), &["a", "b"])?;
        let mut rows = session.editor("a")?.document().tables()[0].cells();
        session.editor("a")?.watch_table_rows();
        for _ in 0..30 {
            let editor = session.editor(["a", "b"][below(2) as usize])?;
            let step = below(editor.document().step_count());
            let operation: Option<Operation> = match below(10) {
                0 | 1 => Some(InsertRow::new(step).after(below(2) == 0).into()),
                2 => Some(RemoveRow::new(step).length(below(6) as i32).into()),
                3 => Some(InsertColumn::new(step).into()),
                4 => Some(RemoveColumn::new(step).into()),
                5 | 6 => Some(MergeCells::new(step, below(10) as i32).into()),
                7 => Some(SplitCell::new(step).into()),
                _ => None,
            };
            applied += usize::from(match operation {
                Some(operation) => editor.apply(operation).is_ok(),
                None => editor.undo_one()?,
            });
            if below(3) == 0 {
                session.sync()?;
            }
            let editor = session.editor("a")?;
            follow_rows(editor, &mut rows);
            let cells = editor.document().tables().first().map(|table| table.cells()).unwrap_or_default();
            assert_eq!(rows, cells, "seed {seed}");
        }
    }
    assert!(applied > 600, "only {applied} edits were made");
    Ok(())
}
