//! Opening, joining and saving, beside the least that any reader must do.

use std::cell::LazyCell;
use std::io::{Cursor, Read};

use lychgate::{Editor, Format, MemberId, Sequencer};
use quick_xml::events::Event;

use crate::FACTORS;
use crate::documents::{book, book_cases, paragraphs_in};
use crate::table::{Case, Table, time};

fn content(file: &[u8]) -> String {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let mut part = archive.by_name("content.xml").unwrap();
    let mut xml = String::with_capacity(part.size() as usize);
    part.read_to_string(&mut xml).unwrap();
    xml
}

/// Unzips `content.xml` and counts its events, without looking at any name, attribute or text.
fn bare_scan(file: &[u8]) -> usize {
    let xml = content(file);
    let mut reader = quick_xml::Reader::from_str(&xml);
    std::iter::repeat_with(|| reader.read_event().unwrap()).take_while(|event| *event != Event::Eof).count()
}

pub(crate) fn bench(table: &mut Table, given: Option<&[u8]>) {
    let editors = LazyCell::new(|| FACTORS.map(|factor| Editor::from_xml(&book(factor), MemberId(1)).unwrap()));
    let files = LazyCell::new(|| editors.each_ref().map(|editor| editor.save(Format::Odt).unwrap()));
    let open = |file: &[u8]| time(|| Editor::open(file, MemberId(1)).unwrap());
    let cases = book_cases(paragraphs_in);
    table.compare("open", &cases, Some(15.0), |case| open(&files[case]));
    table.compare("save", &cases, Some(15.0), |case| {
        let editor = &editors[case];
        time(|| editor.save(Format::Odt).unwrap())
    });

    let Some(file) = given else { return };
    let snapshot = Sequencer::open(file).unwrap().snapshot().unwrap();
    table.compare_sizes("given document: its file and a joiner's snapshot", [file.len(), snapshot.len()], Some(2.0));
    let cases = |names: [&str; 2]| names.map(|name| Case::of_bytes(name, file.len()));
    table.compare("read the given document", &cases(["bare scan", "open"]), Some(4.0), |case| {
        if case == 0 { time(|| bare_scan(file)) } else { open(file) }
    });
    table.compare("start on the given document", &cases(["open", "join"]), Some(1.0), |case| {
        if case == 0 { open(file) } else { time(|| Editor::join(&snapshot, MemberId(1)).unwrap()) }
    });
}
