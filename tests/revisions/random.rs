//! Seeded sessions in which two members edit at once, and a third goes back.

use fastrand::Rng;
use lychgate::Revision;
use lychgate::operations::Operation;
use lychgate::script::{Failure, Session};
use lychgate::view::Document;
use serde_json::{Value, json};

use crate::look;

const START: &str = "<text:p>The gate stands</text:p><text:p>at the edge</text:p><table:table>\
    <table:table-column table:number-columns-repeated=\"2\"/><table:table-row>\
    <table:table-cell><text:p>oak</text:p></table:table-cell><table:table-cell><text:p>stone</text:p></table:table-cell>\
    </table:table-row></table:table><text:p>of the yard</text:p>";

fn operation(random: &mut Rng, document: Document<'_>) -> Operation {
    let (steps, paragraphs) = (document.step_count(), document.paragraphs());
    let [start, before] = [(); 2].map(|()| paragraphs[random.usize(..paragraphs.len())].position());
    let (position, other) = (random.u32(..steps), random.u32(..steps));
    let length = random.u32(..12).min(steps - 1 - position);
    let bold = json!({"style:text-properties": {"fo:font-weight": "bold"}});
    let operation = match random.u8(..16) {
        0..3 => json!({"optype": "Type", "position": position, "text": "new 🌿"}),
        3..5 => json!({"optype": "RemoveText", "position": position, "length": length}),
        5 => json!({"optype": "Enter", "position": position}),
        6 => json!({"optype": "ApplyDirectStyling", "position": position, "length": length, "setProperties": bold}),
        7 => json!({"optype": "MakeList", "position": position, "length": length, "kind": "number"}),
        8 => {
            json!({"optype": "MoveBlocks", "startParagraphPosition": start, "endParagraphPosition": start, "beforePosition": before})
        }
        9 => json!({"optype": "InsertTable", "position": position, "initialRows": 2, "initialColumns": 2}),
        10 => json!({"optype": random.choice(["InsertRow", "InsertColumn"]), "position": position}),
        11 => json!({"optype": random.choice(["RemoveRow", "RemoveColumn"]), "position": position}),
        12 => json!({"optype": "MergeCells", "position": position, "length": length}),
        13 => json!({"optype": "InsertNote", "position": position, "text": "note"}),
        14 => json!({"optype": "AddBookmark", "position": position, "length": length, "name": format!("b{other}")}),
        _ => json!({"optype": "AddComment", "position": position, "length": length, "text": "why", "author": "Ann"}),
    };
    serde_json::from_value(operation).unwrap()
}

/// A session, and what its third member saw at some of its revisions.
fn played(random: &mut Rng) -> Result<(Session, Vec<(Revision, Value)>), Failure> {
    let (mut session, mut seen) = (Session::from_xml(START, &["ann", "bob", "cy"])?, Vec::new());
    for _ in 0..5 {
        for _ in 0..random.u8(1..6) {
            let editor = session.editor(if random.bool() { "ann" } else { "bob" })?;
            // Some of them mean nothing at a random position, and are refused.
            _ = match random.u8(..8) {
                0 => editor.undo().map(drop),
                _ => editor.apply(operation(random, editor.document())).map(drop),
            };
        }
        if random.u8(..3) == 0 {
            session.trim(0)?;
        }
        let editor = session.sync()?.editor("cy")?;
        seen.push((editor.revision(), look(editor.document())));
    }
    Ok((session, seen))
}

#[test]
fn any_revision_reads_as_it_did_and_is_restored_in_one_step() -> Result<(), Failure> {
    for seed in 0..40 {
        let (mut session, seen) = played(&mut Rng::with_seed(seed))?;
        let now = look(session.editor("cy")?.document());
        for (revision, then) in &seen {
            assert_eq!(look(session.past(*revision)?.document()), *then, "seed {seed}");
            session.restore("cy", *revision)?.sync()?.expect_converged()?;
            assert_eq!(look(session.editor("ann")?.document()), *then, "seed {seed}");
            session.undo("cy")?.sync()?;
            assert_eq!(look(session.editor("ann")?.document()), now, "seed {seed}");
        }
    }
    Ok(())
}
