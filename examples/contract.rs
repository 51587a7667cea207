//! Writes a contract from an empty document, and then amends it: its references and its contents follow.
//!
//! `cargo run --example contract -- contract.odt` saves it.

use lychgate::operations::*;
use lychgate::view::{Search, TabAlign, TabStop};
use lychgate::{Editor, Error, MemberId};

/// Words in braces become fields. A line starts with its kind: a heading, a clause, a subclause or plain text.
const DRAFT: [(char, &str); 13] = [
    ('p', "This agreement is made between {Supplier} and {Customer}."),
    ('h', "Services"),
    ('c', "{Supplier} keeps the gate of {Customer} in good repair, at the prices in {prices}."),
    ('c', "The work comprises:"),
    ('s', "oiling the hinges each spring;"),
    ('s', "painting the roof every third year."),
    ('h', "Payment"),
    ('c', "Invoices are due within thirty days."),
    ('p', "Prices are without tax."),
    ('h', "Termination"),
    ('c', "Either party may end this agreement if clause {due} or clause {roof} is broken. See also {payment}."),
    ('p', "Signatures"),
    ('p', "{Supplier}\t{Customer}"),
];

fn main() -> Result<(), Error> {
    let editor = write()?;
    println!("{}", editor.copy_text(0, editor.document().step_count() as i32 - 1)?);
    std::env::args().nth(1).map_or(Ok(()), |file| editor.save_file(file))
}

/// The first step of some words, outside the table of contents, which comes first.
fn find(editor: &Editor, words: &str) -> u32 {
    editor.document().find(&Search::new(words).match_case(true)).last().expect("the draft has these words").start
}

/// Removes a placeholder, and returns where it was.
fn take(editor: &mut Editor, placeholder: &str) -> Result<u32, Error> {
    let at = find(editor, placeholder);
    editor.apply(RemoveText::new(at, placeholder.len() as u32))?;
    Ok(at)
}

fn write() -> Result<Editor, Error> {
    let mut editor = Editor::new(MemberId(1));
    type_draft(&mut editor)?;
    add_prices(&mut editor)?;
    add_fields(&mut editor)?;

    let signatures = find(&editor, "Signatures");
    editor.apply(InsertPageBreak::new(signatures))?;
    editor.apply(SetTabStops::new(signatures + 11, vec![TabStop::new(17_000, TabAlign::Right)]))?;
    editor.apply(InsertTableOfContents::new(0).title("Contents"))?;

    // An amendment: a new first clause, and another customer. Nothing else is touched.
    editor.apply(InsertText::new(find(&editor, " keeps the gate") - 1, "The gate is the one at the east wall.\n"))?;
    editor.apply(SetUserField::new("Customer", "St Anne's Parish"))?;
    editor.apply(UpdateTableOfContents::new(0).pages(vec![1, 1, 1]))?;
    editor.apply(InsertSection::new(find(&editor, "Either party"), "Termination").protected(true))?;
    Ok(editor)
}

fn type_draft(editor: &mut Editor) -> Result<(), Error> {
    editor.apply(InsertText::new(0, &DRAFT.map(|(_, line)| line).join("\n")))?;
    let starts: Vec<u32> = editor.document().paragraphs().iter().map(|paragraph| paragraph.position()).collect();
    let mut first_clause = None;
    for (line, ((kind, _), at)) in DRAFT.into_iter().zip(starts).enumerate() {
        if kind == 'h' {
            editor.apply(SetHeading::new(at, 1))?;
        } else if kind != 'p' {
            editor.apply(MakeList::new(at).kind(ListKind::Number))?;
            match first_clause {
                None => first_clause = Some(at),
                Some(first) if matches!(DRAFT[line - 1].0, 'h' | 'p') => {
                    editor.apply(ContinueNumbering::new(at).list_position(first))?;
                }
                Some(_) => {}
            }
            if kind == 's' && editor.document().paragraph_at(at)?.format().list_level() == 1 {
                editor.apply(Indent::new(at))?;
            }
        }
    }
    let subclauses = SetListLevel::new(2).position(find(editor, "oiling"));
    editor.apply(subclauses.number_format("a").prefix("(").suffix(")").display_levels(1)).map(drop)
}

fn add_prices(editor: &mut Editor) -> Result<(), Error> {
    let table = find(editor, "Prices are");
    editor.apply(InsertTable::new(table, 2, 2))?;
    // From the last cell, so that no text shifts a cell that is still empty.
    for (cell, text) in ["Oiling", "40", "Painting", "900"].into_iter().enumerate().rev() {
        editor.apply(InsertText::new(table + cell as u32, text))?;
    }
    editor.apply(InsertCaption::new(table, "Table").text("Price list").before(true))?;
    editor.apply(InsertNote::new(find(editor, "thirty days") + 11).text("Counted from receipt.")).map(drop)
}

fn add_fields(editor: &mut Editor) -> Result<(), Error> {
    for (name, value) in [("Supplier", "Oak & Iron Ltd"), ("Customer", "The Parish")] {
        editor.apply(SetUserField::new(name, value))?;
        let placeholder = format!("{{{name}}}");
        while editor.document().text().contains(&placeholder) {
            let at = take(editor, &placeholder)?;
            editor.apply(InsertField::new(at, FieldKind::User).name(name))?;
        }
    }
    for (placeholder, target, format) in [
        ("{prices}", "Price list", ReferenceFormat::CategoryAndNumber),
        ("{due}", "Invoices", ReferenceFormat::Number),
        ("{roof}", "painting", ReferenceFormat::Number),
        ("{payment}", "Payment", ReferenceFormat::Text),
    ] {
        let at = take(editor, placeholder)?;
        editor.apply(InsertReference::new(at, format).target(find(editor, target)))?;
    }
    Ok(())
}

#[test]
fn references_follow_the_amendment() {
    let editor = write().unwrap();
    let text = editor.copy_text(0, editor.document().step_count() as i32 - 1).unwrap();
    assert!(
        text.contains("Oak & Iron Ltd keeps the gate of St Anne's Parish in good repair, at the prices in Table 1.")
    );
    assert!(text.contains("if clause 4 or clause 3(b) is broken. See also Payment."), "{text}");
}
