//! Work that has to look at the whole document: searching, replacing and listing comments.

use std::cell::LazyCell;

use lychgate::operations::{AddComment, ReplaceAll};
use lychgate::view::Search;
use lychgate::{Editor, MemberId};

use crate::FACTORS;
use crate::documents::{CHAPTERS, PARAGRAPH_STEPS, book, book_cases, paragraphs_in};
use crate::room::{Edits, compare_stages};
use crate::table::{Case, Table, time};

pub(crate) fn bench(table: &mut Table) {
    let cases = book_cases(paragraphs_in);
    let open = |factor| Editor::from_xml(&book(factor), MemberId(1)).unwrap();
    let editors = LazyCell::new(|| FACTORS.map(open));
    for (name, search) in [("Find", Search::new("ROOF")), ("Find whole words", Search::new("roof").whole_words(true))] {
        table.compare(name, &cases, Some(15.0), |case| {
            let document = editors[case].document();
            time(|| assert_eq!(document.find(&search).len(), paragraphs_in(FACTORS[case])))
        });
    }

    compare_stages(table, "ReplaceAll", &cases, Some(15.0), |case| {
        Edits::in_xml(&book(FACTORS[case]), vec![(0, ReplaceAll::new("roof", "cover").into())])
    });

    let commented = LazyCell::new(|| {
        FACTORS.map(|factor| {
            let mut editor = open(factor);
            for index in (0..CHAPTERS * factor).rev() {
                editor.apply(AddComment::new(index as u32 * 7 * PARAGRAPH_STEPS + 4, "Why?").length(4)).unwrap();
            }
            editor
        })
    });
    let cases = FACTORS.map(|factor| Case::of(format!("{} comments", CHAPTERS * factor), CHAPTERS * factor));
    table.compare("list the comments", &cases, Some(15.0), |case| {
        let document = commented[case].document();
        time(|| assert_eq!(document.comments().len(), CHAPTERS * FACTORS[case]))
    });
}
