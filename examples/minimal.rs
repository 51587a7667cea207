//! Two members edit one sentence at the same time, and one of them undoes.

use lychgate::operations::InsertText;
use lychgate::{Editor, Error, MemberId, Sequencer};

fn main() -> Result<(), Error> {
    let mut sequencer = Sequencer::from_xml("<text:p>Meet at the gate</text:p>")?;
    let snapshot = sequencer.snapshot()?;
    let mut editors = [Editor::join(&snapshot, MemberId(1))?, Editor::join(&snapshot, MemberId(2))?];

    editors[0].apply(InsertText::new(12, "old "))?;
    editors[1].apply(InsertText::new(16, " at noon"))?;
    exchange(&mut sequencer, &mut editors)?;
    println!("both edits: {}", editors[0].document().text());

    editors[0].undo()?;
    exchange(&mut sequencer, &mut editors)?;
    println!("one undone: {}", editors[1].document().text());
    assert!(editors.iter().all(|editor| editor.document().text() == "Meet at the gate at noon"));
    Ok(())
}

/// Stands in for a network: carries messages until nobody has any.
fn exchange(sequencer: &mut Sequencer, editors: &mut [Editor]) -> Result<(), Error> {
    let mut is_quiet = false;
    while !std::mem::replace(&mut is_quiet, true) {
        for editor in &mut *editors {
            while let Some(message) = editor.poll_message() {
                sequencer.receive(editor.member(), &message)?;
                is_quiet = false;
            }
            // This host stores nothing. The relay example shows one that does.
            sequencer.confirm_stored(sequencer.revision())?;
            while let Some(message) = sequencer.poll_message(editor.member()) {
                editor.receive(&message)?;
                is_quiet = false;
            }
        }
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
