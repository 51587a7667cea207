//! The program of docs/tutorial.md: two members edit a list, meet a conflict, undo and save.

use lychgate::operations::{InsertText, ListKind, MakeList, RemoveText};
use lychgate::{Editor, Error, Format, MemberId, Sequencer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut sequencer = Sequencer::from_xml("<text:p>tea</text:p><text:p>jam</text:p>")?;
    let snapshot = sequencer.snapshot()?;
    let mut ann = Editor::join(&snapshot, MemberId(1))?;
    let mut bob = Editor::join(&snapshot, MemberId(2))?;

    ann.apply(MakeList::new(0).length(7).kind(ListKind::Number))?;
    bob.apply(InsertText::new(3, "\nbread"))?;
    assert_eq!(lines(&ann), ["1. tea", "2. jam"]);
    assert_eq!(lines(&bob), ["tea", "bread", "jam"]);

    sync(&mut sequencer, [&mut ann, &mut bob])?;
    assert_eq!(lines(&ann), ["1. tea", "2. bread", "3. jam"]);
    assert_eq!(lines(&bob), lines(&ann));

    ann.apply(RemoveText::new(10, 3))?;
    bob.apply(InsertText::new(13, " tarts"))?;
    sync(&mut sequencer, [&mut ann, &mut bob])?;
    assert_eq!(lines(&ann), ["1. tea", "2. bread", "3.  tarts"]);

    ann.undo()?;
    sync(&mut sequencer, [&mut ann, &mut bob])?;
    assert_eq!(lines(&bob), ["1. tea", "2. bread", "3. jam tarts"]);

    let path = std::env::temp_dir().join("picnic.odt");
    std::fs::write(&path, ann.save(Format::Odt)?)?;
    println!("saved {}", path.display());
    Ok(())
}

/// Each paragraph as a reader sees it, with its number.
fn lines(editor: &Editor) -> Vec<String> {
    let (paragraphs, labels) = (editor.document().paragraphs(), editor.document().labels());
    let line = |paragraph: &lychgate::view::Paragraph| match labels.get(paragraph.handle()) {
        Some(label) => format!("{label} {}", paragraph.text()),
        None => paragraph.text(),
    };
    paragraphs.iter().map(line).collect()
}

/// Sends every member's edits to the sequencer, and its answers back.
fn sync(sequencer: &mut Sequencer, mut editors: [&mut Editor; 2]) -> Result<(), Error> {
    for _round in 0..3 {
        for editor in &mut editors {
            while let Some(message) = editor.poll_message() {
                sequencer.receive(editor.member(), &message)?;
            }
            sequencer.confirm_stored(sequencer.revision())?;
            while let Some(message) = sequencer.poll_message(editor.member()) {
                editor.receive(&message)?;
            }
        }
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}

#[test]
fn the_tutorial_shows_this_code() {
    let bare = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let program = bare(include_str!("picnic.rs"));
    let blocks: Vec<_> = include_str!("../docs/tutorial.md").split("```rust,ignore").skip(1).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let code = bare(block.split("```").next().unwrap().trim());
        assert!(program.contains(&code), "the program lacks\n{code}");
    }
}
