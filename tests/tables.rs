//! What scripts cannot state about tables: refusals, copies, and what a saved file says.

use lychgate::operations::{
    ApplyDirectStyling, InsertColumn, InsertRow, InsertTable, Paste, Properties, RemoveRow, SetColumnWidth,
};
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
