//! Forged changes, damaged bytes and input past the limits: each is refused, and harms nobody.

#[path = "golden/host.rs"]
mod host;

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use host::Host;
use lychgate::operations::{InsertImage, InsertTable, InsertText, Operation, Paste, SetParagraphStyle};
use lychgate::{ChangeId, Editor, Error, Format, MemberId, Sequencer};
use lychgate_core::{Attributes, Kind, Node, Path, Range, Root, Varint};
use lychgate_odf::limits::*;
use lychgate_ops::{Attribute, MAX_MESSAGE_BYTES, MAX_SNAPSHOT_BYTES, Merge, Move, Split, Step, encode};

const FORGER: MemberId = MemberId(9);

fn at(offsets: &[u32]) -> Path {
    Path::new(Root::BODY, offsets)
}

fn text(text: &str) -> Node {
    Node::text(text, Attributes::default())
}

fn element(kind: Kind, name: &str, children: Vec<Node>) -> Node {
    Node::element(kind, name, Attributes::default(), children)
}

/// The check and the stamp of an honest first change.
static CREDENTIALS: LazyLock<[u8; 6]> = LazyLock::new(|| {
    let mut host = session().0;
    let mut editor = host.join(FORGER.0);
    editor.apply(InsertText::new(0, "x")).unwrap();
    editor.reconnect();
    host.take_from(&mut editor);
    host.messages_for(&editor).iter().for_each(|message| editor.receive(message).unwrap());
    editor.poll_message().unwrap()[5..11].try_into().unwrap()
});

/// A member's first change, laid out as `docs/formats.md` says: no honest client would build these.
fn forge(author: MemberId, base: u32, steps: &[Step]) -> Vec<u8> {
    let (version, stamped_changes, serial, long_form, tag) = (3_u8, 3_u8, Varint(0), 2_u8, 5_u8);
    encode(&(version, author, stamped_changes, Varint(base), serial, *CREDENTIALS, long_form, tag, steps))
}

fn session() -> (Host, Editor) {
    let mut host = Host::new("<text:p>gate</text:p><text:p>way</text:p>");
    let ann = host.join(1);
    (host, ann)
}

#[track_caller]
fn assert_names<T>(outcome: Result<T, Error>, cause: &str) {
    let error = outcome.err().unwrap_or_else(|| panic!("accepted, though {cause:?} was due")).to_string();
    assert!(error.contains(cause) && !error.contains('\n'), "{error:?} does not name {cause:?}");
}

#[track_caller]
fn assert_refused(message: &[u8], cause: &str) {
    let (mut host, mut ann) = session();
    let before = host.sequencer.snapshot().unwrap();
    assert_names(host.sequencer.receive(FORGER, message), cause);
    assert!(host.sequencer.poll_log().is_none() && host.messages_for(&ann).is_empty());
    let tree = |snapshot: &[u8]| lychgate_ops::Client::join(FORGER, snapshot).unwrap().0.tree().to_string();
    assert_eq!(tree(&host.sequencer.snapshot().unwrap()), tree(&before));
    ann.apply(InsertText::new(4, "s")).unwrap();
    host.settle(&mut [&mut ann]);
    assert_eq!(ann.document().text(), "gates\nway");
}

#[test]
fn forged_heads_are_refused() {
    let steps = [Step::insert(at(&[0, 0]), text("x"))];
    assert_eq!(session().0.sequencer.receive(FORGER, &forge(FORGER, 0, &steps)), Ok(()));
    assert_refused(&forge(MemberId(1), 0, &steps), "in the name of member 1");
    assert_refused(&forge(FORGER, 1, &steps), "revision 1 lies in the future");
    assert_refused(&Editor::from_xml("<text:p/>", FORGER).unwrap().poll_message().unwrap(), "different documents");
}

#[test]
fn forged_steps_are_refused_with_the_valid_ones_before_them() {
    let bad_key = Node::text("x", [("a b", "c")].into_iter().collect());
    for (step, cause) in [
        (Step::insert(at(&[7, 0]), text("x")), "nothing at"),
        (Step::insert(at(&[0, 99]), text("x")), "nothing at"),
        (Step::insert(Path::new(Root(77), &[0]), text("x")), "nothing at root77"),
        (Step::remove(Range::new(at(&[0, 2]), 99)), "nothing at"),
        (Step::Split(Split { at: at(&[0]), like: at(&[0]) }), "only a paragraph of the body can be split"),
        (Step::Move(Move::Revive(ChangeId::new(MemberId(1), 0))), "has not been made"),
        (Step::Move(Move::Relocate(Range::new(at(&[0]), 1), at(&[0, 1]))), "only among blocks"),
        (Step::insert(at(&[0]), text("x")), "outside a paragraph"),
        (Step::insert(at(&[0, 0]), text("\0")), "XML cannot"),
        (Step::insert(at(&[0, 0]), bad_key), "is not valid"),
        (Step::insert(at(&[0]), element(Kind::Block, "a><b", vec![])), "cannot be named"),
        (Step::insert(at(&[0, 0]), element(Kind::Paragraph, "", vec![])), "structure"),
        (Step::insert(at(&[0]), element(Kind::Row, "", vec![])), "structure"),
        (Step::insert(at(&[0]), element(Kind::Grid, "table:table", vec![])), "structure"),
    ] {
        let valid = [Step::insert(at(&[1, 0]), text("valid")), Step::remove(Range::new(at(&[0, 0]), 1))];
        assert_refused(&forge(FORGER, 0, &[&valid[..], &[step]].concat()), cause);
    }
}

#[test]
fn a_write_cannot_name_anothers_change_as_its_writer() {
    let write = |paragraph, value: &str| {
        let (range, writer) = (Range::new(at(&[paragraph]), 1), ChangeId::new(MemberId(1), 0));
        let (key, value) = ("text:style-name".into(), Some(value.into()));
        Step::Attribute(Attribute::Write(lychgate_ops::Write {
            range,
            key,
            value,
            writer,
            depth: 0,
            follows_merge: false,
        }))
    };
    let merge = Step::Merge(Merge { paragraph: at(&[1]), into: at(&[0]) });
    let insertion = Step::insert(at(&[0, 0]), text("x"));
    for steps in [vec![write(0, "Quote")], vec![merge, write(0, "Forged")], vec![insertion, write(0, "Quote")]] {
        let (mut host, mut ann) = session();
        ann.apply(SetParagraphStyle::new(0, "Other")).unwrap();
        host.settle(&mut [&mut ann]);
        assert_names(host.sequencer.receive(FORGER, &forge(FORGER, 0, &steps)), "another member's change");
        assert_eq!(host.sequencer.document().xml(), ann.document().xml());
    }
}

#[test]
fn no_change_that_is_let_in_makes_a_file_that_cannot_be_opened() {
    let paragraph = |attributes| Node::element(Kind::Paragraph, "", attributes, vec![text("x")]);
    let with = |key: &str, value: &str| paragraph([(key, value)].into_iter().collect());
    let plain = paragraph(Attributes::default());
    let nested = (0..MAX_XML_DEPTH).fold(plain, |inner, _| element(Kind::Block, "text:section", vec![inner]));
    let cases = [
        ("deep sections", nested),
        ("many attributes", paragraph((0..=MAX_ATTRIBUTES).map(|index| (format!("a{index}"), "")).collect())),
        ("a long name", with(&"n".repeat(MAX_NAME_BYTES + 1), "")),
        ("an unknown prefix", with("nobody:knows", "")),
        ("a namespace as an attribute", with("xmlns:text", "urn:other")),
        ("a control character in a value", with("text:style-name", "\u{1}")),
        ("a deep list", paragraph([("~list", "L"), ("~level", "100")].into_iter().collect())),
        ("a huge repeat", Node::element(Kind::Object, "text:s", [("text:c", "999999")].into_iter().collect(), vec![])),
    ];
    let spoils = |(name, node): (&str, Node)| {
        let place = if node.kind() == Some(Kind::Object) { at(&[0, 0]) } else { at(&[0]) };
        let mut sequencer = session().0.sequencer;
        sequencer.receive(FORGER, &forge(FORGER, 0, &[Step::insert(place, node)])).ok()?;
        let reopened = sequencer.save(Format::Fodt).and_then(|file| Editor::open(&file, FORGER));
        reopened.err().map(|error| format!("{name}: {error}"))
    };
    assert_eq!(cases.into_iter().filter_map(spoils).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn tables_in_tables_are_refused_before_the_file_is_too_deep_to_open() {
    let mut editor = Editor::from_xml("<text:p/>", FORGER).unwrap();
    assert!((0..MAX_XML_DEPTH).any(|_| editor.apply(InsertTable::new(0, 1, 1)).is_err()));
    assert_eq!(Editor::open(&editor.save(Format::Odt).unwrap(), FORGER).err(), None);
}

#[test]
fn a_change_too_large_to_be_passed_on_is_refused() {
    let message = forge(FORGER, 0, &[Step::insert(at(&[0, 0]), text(&"x".repeat(MAX_MESSAGE_BYTES - 64)))]);
    assert_refused(&message, "size of a change");
}

#[test]
fn messages_and_snapshots_past_their_size_are_refused() {
    assert_refused(&vec![0; MAX_MESSAGE_BYTES + 1], "size of a message");
    assert_names(session().1.receive(&vec![0; MAX_MESSAGE_BYTES + 1]), "size of a message");
    // Zeroed memory that is never read takes no room.
    assert_names(Editor::restore(&vec![0; MAX_SNAPSHOT_BYTES + 1]), "size of a snapshot");
}

#[test]
fn deep_input_overflows_no_stack() {
    const DEPTH: usize = 100_000;
    // The insertion's content is its last part: a count, and then the tokens.
    let mut message = forge(FORGER, 0, &[Step::insert(at(&[0]), Vec::new())]);
    message.pop();
    let (open, close) = (encode(&(1_u8, Kind::Block, "text:section", 0_u8)), [2]);
    message.extend([encode(&(2 * DEPTH)), open.repeat(DEPTH), close.repeat(DEPTH)].concat());
    assert_refused(&message, "nested more than 256 deep");
    assert_refused(&forge(FORGER, 0, &[Step::insert(at(&[0; DEPTH]), text("x"))]), "path");

    let nest = |tag: &str, depth| format!("<{tag}>").repeat(depth) + "<text:p/>" + &format!("</{tag}>").repeat(depth);
    for tag in ["text:section", "text:list", "text:p", "table:table", "draw:frame"] {
        assert_names(Editor::from_xml(&nest(tag, DEPTH), FORGER), "nesting of XML elements");
    }
    let deepest = Editor::from_xml(&nest("text:section", MAX_XML_DEPTH - 5), FORGER).unwrap();
    let restored = Editor::restore(&deepest.snapshot().unwrap()).unwrap();
    let reopened = Editor::open(&restored.save(Format::Odt).unwrap(), FORGER).unwrap();
    assert_eq!(reopened.document().xml(), deepest.document().xml());
}

/// Every truncation, and three changes of every byte.
fn damaged(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let flip = |index: usize, mask: u8| [&bytes[..index], &[bytes[index] ^ mask], &bytes[index + 1..]].concat();
    (0..bytes.len()).flat_map(move |at| [bytes[..at].to_vec(), flip(at, 1), flip(at, 4), flip(at, 0xff)])
}

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn damaged_messages_never_panic_and_leave_a_sound_document() {
    let start = golden("v3/start.snapshot");
    let assert_sound = |snapshot: &[u8]| Editor::join(snapshot, FORGER).unwrap().save(Format::Fodt).unwrap();
    // The check does not cover changes that come with stamps, so damage to those gets as far as the tree.
    let ups = ["hello", "all-stamped", "selection"].map(|name| golden(&format!("v3/up-{name}.message")));
    for message in ups.iter().flat_map(|message| damaged(message)) {
        let mut host = Host { sequencer: Sequencer::restore(&start, &[]).unwrap().0, log: Vec::new() };
        let mut bob = host.join(2);
        host.sequencer.receive(MemberId(1), &ups[0]).unwrap();
        _ = host.sequencer.receive(MemberId(1), &message);
        host.settle(&mut [&mut bob]);
        assert_sound(&host.sequencer.snapshot().unwrap());
    }
    let mut bob = Editor::join(&start, MemberId(2)).unwrap();
    bob.apply(InsertText::new(2, "unsent")).unwrap();
    for message in damaged(&golden("v3/down-changes.message")) {
        let mut bob = bob.clone();
        _ = bob.receive(&message);
        assert!(bob.document().text().contains("unsent") || bob.revision().0 > 0);
        bob.save(Format::Fodt).unwrap();
    }
}

#[test]
fn damaged_snapshots_are_refused_and_never_panic_behind_a_true_checksum() {
    for snapshot in ["v1/editor.snapshot", "v2/editor.snapshot", "v3/editor.snapshot"].map(golden) {
        assert!(damaged(&snapshot).all(|bytes| matches!(Editor::restore(&bytes), Err(Error::Unreadable(_)))));
        let mut restored = 0;
        for mut bytes in damaged(&snapshot[..snapshot.len() - 4]) {
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            let Ok(mut editor) = Editor::restore(&bytes) else { continue };
            while editor.undo() == Ok(true) {}
            _ = (editor.apply(InsertText::new(0, "x")), editor.save(Format::Fodt), editor.snapshot());
            restored += 1;
        }
        assert!(restored > 100, "only {restored} got past the checksum");
    }
}

#[test]
fn a_damaged_journal_is_refused_or_cut_before_the_damage() {
    let (snapshot, journal) = (golden("v3/journal.snapshot"), golden("v3/editor.journal"));
    for bytes in damaged(&journal) {
        match Editor::recover(&snapshot, &bytes) {
            Ok((_, sound_bytes)) => assert_eq!(bytes[..sound_bytes], journal[..sound_bytes]),
            Err(error) => assert_eq!(error.code(), "unreadable"),
        }
    }
}

/// A package whose central directory declares `size` unpacked bytes for each part, if that is given.
fn package(parts: impl IntoIterator<Item = String>, size: Option<usize>) -> Vec<u8> {
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in parts {
        zip.start_file(name, stored).unwrap();
        zip.write_all(b"<a>some text</a>").unwrap();
    }
    let mut bytes = zip.finish().unwrap().into_inner();
    for (start, size) in (0..bytes.len() - 28).filter_map(|start| Some((start, size?))) {
        if bytes[start..].starts_with(b"PK\x01\x02") {
            bytes[start + 24..start + 28].copy_from_slice(&(size as u32).to_le_bytes());
        }
    }
    bytes
}

#[test]
fn files_past_a_limit_are_refused() {
    let file = String::from_utf8(session().1.save(Format::Fodt).unwrap()).unwrap();
    let crowd = format!("<office:settings>{}</office:settings><office:body>", "<a/>".repeat(MAX_DOM_NODES));
    let settings = file.replace("<office:body>", &crowd);
    let parts = |count: usize| (1..count).map(|index| index.to_string()).chain(["content.xml".into()]);
    for (file, cause) in [
        (package(parts(MAX_PARTS + 1), None), "parts in a package"),
        (package(parts(1), Some(MAX_PART_BYTES + 1)), "unpacked bytes in one part"),
        (package(parts(5), Some(MAX_PART_BYTES)), "unpacked bytes in a package"),
        (package(parts(1), Some(4)), "content.xml"),
        (settings.into_bytes(), "kept whole"),
        (b"<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>".to_vec(), "declares entities"),
    ] {
        assert_names(Editor::open(&file, FORGER), cause);
    }
    let mut flat = vec![0; MAX_PART_BYTES + 1];
    flat[..5].copy_from_slice(b"<?xml");
    assert_names(Editor::open(&flat, FORGER), "bytes in a flat file");
}

#[test]
fn xml_past_a_limit_is_refused() {
    let numbered = |count, each: fn(usize) -> String| (0..=count).map(each).collect::<String>();
    let table = |rows: usize, cells: usize| {
        let cell = format!(r#"<table:table-cell table:number-columns-repeated="{cells}"/>"#);
        format!(
            r#"<table:table><table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row></table:table>"#
        )
    };
    let spaces = |count: usize| format!(r#"<text:s text:c="{count}"/>"#);
    let long = "n".repeat(MAX_WRAPPER_BYTES + 1);
    let spans =
        format!(r#"<text:span text:style-name="{long}"><text:span text:style-name="b">x</text:span></text:span>"#);
    for (xml, cause) in [
        (format!("<text:p{}/>", numbered(MAX_ATTRIBUTES, |n| format!(" a{n}=''"))), "attributes on one element"),
        (numbered(MAX_NAMES, |n| format!("<a{n}/>")), "distinct XML names"),
        (format!("<{}/>", "n".repeat(MAX_NAME_BYTES + 1)), "bytes in an XML name"),
        (format!("<text:p>{}</text:p>", spaces(MAX_REPEAT + 1)), "a repeat count"),
        (table(MAX_REPEAT + 1, 1), "a repeat count"),
        (table(1, MAX_REPEAT + 1), "a repeat count"),
        (table(MAX_REPEAT, MAX_REPEAT), "repeat counts add"),
        (
            format!("<text:p>{}</text:p>", spaces(MAX_REPEAT).repeat(MAX_EXPANSION / MAX_REPEAT + 1)),
            "repeat counts add",
        ),
        (format!("<text:p>{spans}</text:p>"), "spans around a span"),
        (format!("<text:list><text:list-item><text:list a='{long}'/></text:list-item></text:list>"), "inner lists"),
        ("<text:p>&nbsp;</text:p>".into(), "undeclared entity"),
    ] {
        assert_names(Editor::from_xml(&xml, FORGER), cause);
    }
}

#[test]
fn edits_past_a_limit_are_refused() {
    let long = "x".repeat(MAX_PASTE_BYTES + 1);
    let mut edits: Vec<(Operation, &str)> = vec![
        (InsertText::new(0, &long).into(), "bytes of text"),
        (InsertText::new(0, &"\n".repeat(MAX_PASTE_PARAGRAPHS)).into(), "paragraphs"),
        (Paste::new(0).length(2).text(&long).into(), "bytes that are pasted"),
        (Paste::new(0).odf(&long).into(), "bytes that are pasted"),
        (InsertTable::new(0, u32::MAX, u32::MAX).into(), "cells in a table"),
        (InsertTable::new(0, MAX_NEW_CELLS as u32 + 1, 1).into(), "cells in a table"),
        (InsertImage::new(0).data(&vec![0; MAX_PICTURE_BYTES + 1]).into(), "bytes of a picture"),
    ];
    let html = [
        (" ".repeat((32 << 20) + 1), "larger than 32 MiB"),
        ("<div>".repeat(100_000), "more than 512 deep"),
        ("<br>".repeat(1_000_001), "more than 1000000 nodes"),
        (format!("<p{}>", (0..300).map(|n| format!(" a{n}=1")).collect::<String>()), "more than 256 attributes"),
        (format!("<table>{}", "<tr><td colspan=1000>x".repeat(101)), "table cells"),
        ("<table><tr><td>x".repeat(25), "more than 24 deep"),
    ];
    edits.extend(html.iter().filter(|_| cfg!(feature = "html")).map(|x| (Paste::new(0).html(&x.0).into(), x.1)));
    let (_, mut ann) = session();
    for (operation, cause) in edits {
        assert_names(ann.apply(operation), cause);
        assert_eq!((ann.document().text(), ann.can_undo(), ann.poll_message()), ("gate\nway".into(), false, None));
    }
}
