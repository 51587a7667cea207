//! Every pair of concurrent row and column edits, in both orders of history and with every order of undo.
#![cfg(feature = "script")]

use lychgate::operations::{InsertColumn, InsertRow, Operation, RemoveColumn, RemoveRow};
use lychgate::script::{Failure, Session};

const SIZE: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    InsertBefore,
    InsertAfter,
    Remove,
}

#[derive(Clone, Copy, Debug)]
struct Edit {
    on_rows: bool,
    line: u32,
    action: Action,
}

impl Edit {
    fn all() -> Vec<Self> {
        let actions = [Action::InsertBefore, Action::InsertAfter, Action::Remove];
        let on = |on_rows| (0..SIZE).flat_map(move |line| actions.map(|action| Self { on_rows, line, action }));
        on(true).chain(on(false)).collect()
    }

    /// It acts in a cell of the diagonal. Each cell takes three steps.
    fn operation(self) -> Operation {
        self.operation_at(3 * (SIZE + 1) * self.line)
    }

    fn operation_at(self, position: u32) -> Operation {
        let after = self.action == Action::InsertAfter;
        match (self.on_rows, self.action) {
            (true, Action::Remove) => RemoveRow::new(position).into(),
            (false, Action::Remove) => RemoveColumn::new(position).into(),
            (true, _) => InsertRow::new(position).after(after).into(),
            (false, _) => InsertColumn::new(position).after(after).into(),
        }
    }
}

/// The rows or columns that the edits leave: the number of an old one, or `None` for a new one.
fn lines(edits: &[Edit], on_rows: bool) -> Vec<Option<u32>> {
    let count =
        |line, action| edits.iter().filter(|x| (x.on_rows, x.line, x.action) == (on_rows, line, action)).count();
    let around = |line| {
        let kept = usize::from(count(line, Action::Remove) == 0);
        [
            vec![None; count(line, Action::InsertBefore)],
            vec![Some(line); kept],
            vec![None; count(line, Action::InsertAfter)],
        ]
    };
    (0..SIZE).flat_map(around).flatten().collect()
}

fn table_after(edits: &[Edit]) -> String {
    let columns = lines(edits, false);
    let cell = |place: Option<(u32, u32)>| {
        let text = place.map(|(row, column)| format!("{row}{column}")).unwrap_or_default();
        format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>")
    };
    let row = |row: Option<u32>| {
        let cells: String = columns.iter().map(|column| cell(row.zip(*column))).collect();
        format!("<table:table-row>{cells}</table:table-row>")
    };
    let rows: String = lines(edits, true).into_iter().map(row).collect();
    format!("<table:table>{}{rows}</table:table>", "<table:table-column/>".repeat(columns.len()))
}

/// Member `a` is first in history. Both orders are met because every pair is played both ways round.
fn play([a, b]: [Edit; 2], undoes_first: Option<&str>) -> Result<(), Failure> {
    let mut session = Session::from_xml(&table_after(&[]), &["a", "b"])?;
    session.edit("a", a.operation())?.edit("b", b.operation())?.sync()?.expect_xml(&table_after(&[a, b]))?;
    match undoes_first {
        Some("a") => session.undo("a")?.sync()?.expect_xml(&table_after(&[b]))?.undo("b")?,
        Some(_) => session.undo("b")?.sync()?.expect_xml(&table_after(&[a]))?.undo("a")?,
        None => session.undo("a")?.undo("b")?,
    };
    session.sync()?.expect_xml(&table_after(&[]))?;
    session.redo("b")?.redo("a")?.sync()?.expect_xml(&table_after(&[a, b]))?.expect_converged().map(drop)
}

#[test]
fn every_pair_gives_the_table_with_both_edits() {
    let mut failures = Vec::new();
    for pair in Edit::all().into_iter().flat_map(|a| Edit::all().into_iter().map(move |b| [a, b])) {
        for first in [Some("a"), Some("b"), None] {
            failures.extend(play(pair, first).err().map(|failure| format!("{pair:?}, {first:?} undoes: {failure}")));
        }
    }
    assert!(failures.is_empty(), "{} cases fail, the first being {}", failures.len(), failures[0]);
}

/// The places that the cells span, with those that are covered left out, must add up to the whole table.
fn assert_tiled(session: &mut Session) -> Result<(), Failure> {
    let cells = session.sync()?.expect_converged()?.editor("a")?.document().tables()[0].cells();
    assert!(cells.iter().all(|row| row.len() == cells[0].len()));
    let area: u32 = cells.iter().flatten().filter_map(|cell| cell.span()).map(|(rows, columns)| rows * columns).sum();
    assert_eq!(area as usize, cells.len() * cells[0].len());
    Ok(())
}

#[test]
fn merged_and_repeated_cells_stay_a_rectangle_and_come_back() -> Result<(), Failure> {
    let (cell, covered) = ("<table:table-cell><text:p/></table:table-cell>", "<table:covered-table-cell/>");
    let table = format!(
        r#"<table:table><table:table-column table:number-columns-repeated="3"/>
        <table:table-row><table:table-cell table:number-rows-spanned="2" table:number-columns-spanned="2">
            <text:p>a</text:p></table:table-cell>{covered}{cell}</table:table-row>
        <table:table-row>{covered}{covered}{cell}</table:table-row>
        <table:table-row table:number-rows-repeated="2">
            <table:table-cell table:number-columns-repeated="3"><text:p/></table:table-cell></table:table-row></table:table>"#
    );
    let edits = Edit::all().into_iter().filter(|edit| edit.line == 0);
    let operations: Vec<_> = edits.flat_map(|edit| [0, 2, 3, 4, 5].map(|step| edit.operation_at(step))).collect();
    for (a, b) in operations.iter().flat_map(|a| operations.iter().map(move |b| (a, b))) {
        for [first, second] in [["a", "b"], ["b", "a"]] {
            let mut session = Session::from_xml(&table, &["a", "b"])?;
            assert_tiled(session.edit("a", a.clone())?.edit("b", b.clone())?)?;
            assert_tiled(session.undo(first)?)?;
            session.undo(second)?.sync()?.expect_xml(&table)?;
        }
    }
    Ok(())
}

/// A table of four rows and columns whose merged cell starts in the second of each. Every other cell holds a dot.
fn table_with_merged_cell((rows, columns): (u32, u32)) -> String {
    let cell = |row, column| match (row, column) {
        (1, 1) => format!(
            r#"<table:table-cell table:number-rows-spanned="{rows}" table:number-columns-spanned="{columns}">
            <text:p>A</text:p><text:p>B</text:p></table:table-cell>"#
        ),
        _ if (1..=rows).contains(&row) && (1..=columns).contains(&column) => "<table:covered-table-cell/>".into(),
        _ => "<table:table-cell><text:p>.</text:p></table:table-cell>".into(),
    };
    let row = |row| format!("<table:table-row>{}</table:table-row>", (0..4).map(|x| cell(row, x)).collect::<String>());
    format!("<table:table>{}{}</table:table>", "<table:table-column/>".repeat(4), (0..4).map(row).collect::<String>())
}

/// The text that a reader of the saved table sees.
fn saved_text(session: &mut Session) -> Result<String, Failure> {
    let xml = session.editor("a")?.document().xml();
    let table = lychgate_odf::xml::Element::parse_fragment(&xml).unwrap().remove(0).into_element().unwrap();
    let cells = table.elements().flat_map(|row| row.elements()).filter(|cell| &*cell.name == "table:table-cell");
    Ok(cells.map(|cell| cell.text().replace('.', "")).collect())
}

#[test]
fn a_merged_cell_keeps_its_content_through_every_pair_that_leaves_some_of_it() -> Result<(), Failure> {
    let edits: Vec<Edit> = Edit::all().into_iter().map(|edit| Edit { line: edit.line + 1, ..edit }).collect();
    // Each acts in the first row or column, which the merged cell does not reach.
    let operation = |session: &mut Session, edit: Edit| {
        let path = if edit.on_rows { format!("/1/{}/1", edit.line + 1) } else { format!("/1/1/{}", edit.line + 1) };
        Ok::<_, Failure>(edit.operation_at(session.editor("a")?.document().step(&*path).unwrap()))
    };
    for size in [(2, 1), (2, 2), (3, 3)] {
        let table = table_with_merged_cell(size);
        let due = |edits: &[Edit]| {
            // Two members who each remove a part of the cell both keep its content, so that stays in sight.
            let takes_all =
                |x: &Edit| (x.line, x.action) == (1, Action::Remove) && 1 == if x.on_rows { size.0 } else { size.1 };
            let is_gone = edits.iter().any(takes_all);
            if is_gone { "" } else { "AB" }
        };
        for (a, b) in edits.iter().flat_map(|a| edits.iter().map(move |b| (*a, *b))) {
            let mut session = Session::from_xml(&table, &["a", "b"])?;
            let (first, second) = (operation(&mut session, a)?, operation(&mut session, b)?);
            assert_tiled(session.edit("a", first)?.edit("b", second)?)?;
            assert_eq!(saved_text(&mut session)?, due(&[a, b]), "{size:?}, {a:?}, {b:?}");
            assert_tiled(session.undo("a")?)?;
            assert_eq!(saved_text(&mut session)?, due(&[b]), "{size:?}, {a:?} undone, {b:?}");
            session.undo("b")?.sync()?.expect_xml(&table)?;
        }
    }
    Ok(())
}
