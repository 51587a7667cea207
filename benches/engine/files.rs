//! Opening and saving, beside the least that any reader must do.

use std::io::{Cursor, Read};

use criterion::Criterion;
use lychgate::{Editor, Format, MemberId};
use quick_xml::events::Event;

use crate::SIZES;
use crate::documents::book;
use crate::ratios::note_memory;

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

pub(crate) fn bench(criterion: &mut Criterion) {
    let generated = SIZES.map(|(size, factor)| (size, book(factor).save(Format::Odt).unwrap()));
    let given = std::env::var("LYCHGATE_DOCUMENT")
        .map(|path| ("given", std::fs::read(path).expect("LYCHGATE_DOCUMENT is a file")));
    for (size, file) in generated.into_iter().chain(given) {
        let open = || Editor::open(&file, MemberId(1)).unwrap();
        note_memory("bare scan", size, || content(&file));
        let editor = note_memory("open", size, open);
        note_memory("save", size, || editor.save(Format::Odt).unwrap());
        criterion.benchmark_group("bare scan").bench_function(size, |bencher| bencher.iter(|| bare_scan(&file)));
        criterion.benchmark_group("open").bench_function(size, |bencher| bencher.iter_with_large_drop(open));
        criterion
            .benchmark_group("save")
            .bench_function(size, |bencher| bencher.iter(|| editor.save(Format::Odt).unwrap()));
    }
}
