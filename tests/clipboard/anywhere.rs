//! Any range can be copied, and pasted at any position.

use lychgate::operations::Paste;
use lychgate::{Editor, Format, MemberId};

use super::{note, open, table};

/// Has every kind of place that takes text.
fn sample() -> Editor {
    let comment = "<office:annotation office:name='c'><dc:creator>A</dc:creator><text:p>k</text:p></office:annotation>";
    let frame = |anchor| {
        format!(
            "<draw:frame text:anchor-type='{anchor}'><draw:text-box><text:p>f</text:p></draw:text-box></draw:frame>"
        )
    };
    let irregular = table(&[["u", "v"]]).replace("<table:table-row>", "<table:table-row><x:y xmlns:x='urn:x'/>");
    open(
        &[
            format!("<text:h text:outline-level='1'>h{}<text:bookmark-start text:name='m'/>🌿</text:h>", note("n")),
            format!(
                "<text:p>{comment}a<office:annotation-end office:name='c'/>{}{}</text:p>",
                frame("as-char"),
                frame("char")
            ),
            "<text:list><text:list-item><text:p>b</text:p><text:list><text:list-item><text:p>c</text:p><text:p/>\
         </text:list-item></text:list></text:list-item></text:list>"
                .into(),
            table(&[["d", "e<text:bookmark-end text:name='m'/>"], ["", &note("o")]]),
            "<text:section text:name='s'><text:p><draw:rect><text:p>r</text:p></draw:rect></text:p></text:section>"
                .into(),
            "<text:numbered-paragraph text:list-id='l'><text:p>q</text:p></text:numbered-paragraph>".into(),
            "<text:table-of-content text:name='t'><text:index-body><text:index-title text:name='i'><text:p>t</text:p>\
         </text:index-title><text:p>w</text:p></text:index-body></text:table-of-content>"
                .into(),
            "<text:p>x<text:p>nested</text:p>y</text:p>".into(),
            irregular,
        ]
        .concat(),
    )
}

/// Pastes random ranges at random positions, and undoes each.
fn paste_at_random(editor: &mut Editor, rounds: u32) -> Result<(), String> {
    let mut random = fastrand::Rng::with_seed(14);
    let (before, steps) = (editor.document().xml(), editor.document().step_count());
    let positions: Vec<u32> = (0..steps).filter(|&step| editor.document().step(step).is_ok()).collect();
    for _ in 0..if positions.is_empty() { 0 } else { rounds } {
        let [from, to, at] = [(); 3].map(|()| positions[random.usize(..positions.len())]);
        let length = to as i32 - from as i32;
        let fail = |what: String| format!("copy {from} to {to}, paste at {at}: {what}");
        let fragment = editor.copy(from, length).map_err(|error| fail(error.to_string()))?;
        editor.copy_html(from, length).map_err(|error| fail(error.to_string()))?;
        let text = editor.copy_text(from, length).map_err(|error| fail(error.to_string()))?;
        editor.apply(Paste::new(at).odf(&fragment)).map_err(|error| fail(error.to_string()))?;
        let after = editor.document().xml();
        if text.contains(char::is_alphabetic) && after == before {
            return Err(fail("nothing was pasted".into()));
        }
        if nested_notes(&after) > nested_notes(&before) {
            return Err(fail("a note is in a note or a comment".into()));
        }
        editor.undo().map_err(|error| fail(error.to_string()))?;
        if editor.document().xml() != before {
            return Err(fail("the undo does not restore the document".into()));
        }
    }
    Ok(())
}

fn nested_notes(xml: &str) -> usize {
    let (mut depth, mut nested) = (0, 0);
    for name in xml.split('<').filter_map(|tag| tag.split([' ', '>']).next()) {
        nested += usize::from(name == "text:note" && depth > 0);
        depth += i32::from(matches!(name, "text:note" | "office:annotation"));
        depth -= i32::from(matches!(name, "/text:note" | "/office:annotation"));
    }
    nested
}

#[test]
fn any_range_pastes_anywhere() {
    assert_eq!(paste_at_random(&mut sample(), 200), Ok(()));
}

#[test]
fn the_whole_sample_pastes_everywhere_and_opens_again() {
    let source = sample();
    let fragment = source.copy(0, super::all(&source)).unwrap();
    for at in (0..source.document().step_count()).filter(|&step| source.document().step(step).is_ok()) {
        let mut editor = source.clone();
        editor.apply(Paste::new(at).odf(&fragment)).unwrap();
        let saved = Editor::open(&editor.save(Format::Fodt).unwrap(), MemberId(2)).unwrap();
        // A drawing in a comment is saved beside the comment, so the order can differ.
        let [saved, shown] = [saved, editor].map(|editor| {
            let mut characters: Vec<char> = editor.document().text().chars().collect();
            characters.sort_unstable();
            characters
        });
        assert_eq!(saved, shown, "at {at}");
    }
}

#[test]
#[ignore = "needs a folder of documents, named by DOCUMENTS"]
fn any_range_of_a_real_document_pastes_anywhere() {
    let files = std::fs::read_dir(std::env::var("DOCUMENTS").unwrap()).unwrap().map(|entry| entry.unwrap().path());
    let (mut tried, mut faults) = (0, Vec::new());
    for path in files.filter(|path| path.extension().is_some_and(|x| ["odt", "ott", "fodt"].iter().any(|y| x == *y))) {
        tried += 1;
        let result = paste_at_random(&mut Editor::open_file(&path, MemberId(1)).unwrap(), 8);
        faults.extend(result.err().map(|fault| format!("{}: {fault}", path.display())));
    }
    println!("{tried} documents");
    assert!(tried > 0 && faults.is_empty(), "{faults:#?}");
}
