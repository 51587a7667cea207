//! Each kind of edit, its arrival and its undo, in a usual document and in one ten times as long.

use std::cell::LazyCell;

use lychgate::Sequencer;
use lychgate::operations::*;

use crate::FACTORS;
use crate::documents::{CHAPTERS, PARAGRAPH_STEPS, PARAGRAPHS, book, book_cases, clipboard, long_paragraph};
use crate::room::{Edits, Room, STAGES, compare_stages};
use crate::table::{Case, Table};

/// An operation on the chapter that starts at a step.
type InChapter = fn(u32) -> Operation;

/// The first step of a chapter's paragraph. Its lists start at paragraphs 10 and 20, its table at 31.
fn at(chapter: u32, paragraph: u32) -> u32 {
    chapter + paragraph * PARAGRAPH_STEPS
}

fn red() -> Properties {
    Properties::default().text("fo:color", "#ff0000")
}

const TEN_ITEMS: i32 = 9 * PARAGRAPH_STEPS as i32;
/// How many places are edited in a round.
const PLACES: u32 = 20;

const OPERATIONS: [(&str, InChapter); 28] = [
    ("keystroke", |x| Type::new(at(x, 3) + 5, "a").into()),
    ("Backspace", |x| Backspace::new(at(x, 3) + 5).into()),
    ("Enter", |x| Enter::new(at(x, 3) + 5).into()),
    ("Enter in an item", |x| Enter::new(at(x, 15) + 5).into()),
    ("AddList", |x| AddList::new(x, at(x, 9)).style_name("L").into()),
    ("RemoveList", |x| RemoveList::new(at(x, 10)).into()),
    ("SplitList", |x| SplitList::new(at(x, 10), at(x, 15)).into()),
    ("MergeList", |x| MergeList::new(at(x, 20), at(x, 10)).into()),
    ("SetListProperties", |x| {
        SetListProperties::new(at(x, 10), Attributes::default().set("text:style-name", "M")).into()
    }),
    ("PromoteListItems", |x| PromoteListItems::new(at(x, 10), at(x, 10), at(x, 19)).into()),
    ("DemoteListItems", |x| DemoteListItems::new(at(x, 10), at(x, 10), at(x, 19)).into()),
    ("MakeList", |x| MakeList::new(at(x, 5)).length(TEN_ITEMS).style_name("M").into()),
    ("UnmakeList", |x| UnmakeList::new(at(x, 15)).length(TEN_ITEMS).into()),
    ("Indent", |x| Indent::new(at(x, 15)).length(TEN_ITEMS).into()),
    ("Outdent", |x| Outdent::new(at(x, 15)).length(TEN_ITEMS).into()),
    ("SetHeading", |x| SetHeading::new(at(x, 3), 2).into()),
    ("SetParagraphStyle", |x| SetParagraphStyle::new(at(x, 3), "Quote").into()),
    ("ApplyDirectStyling", |x| ApplyDirectStyling::new(at(x, 3), 40, red()).into()),
    ("UpdateStyle", |_| UpdateStyle::new("paragraph", "Body", red()).into()),
    ("AddComment", |x| AddComment::new(at(x, 3) + 4, "Why?").length(4).into()),
    ("InsertNote", |x| InsertNote::new(at(x, 3) + 8).text("Of oak.").into()),
    ("AddBookmark", |x| AddBookmark::new(at(x, 3) + 4, "gate").length(4).into()),
    ("Paste of two lines", |x| Paste::new(at(x, 3) + 4).text("old\noak ").into()),
    ("InsertTable", |x| InsertTable::new(at(x, 3), 2, 2).into()),
    ("InsertRow", |x| InsertRow::new(at(x, 31)).into()),
    ("InsertColumn", |x| InsertColumn::new(at(x, 31)).into()),
    ("RemoveRow", |x| RemoveRow::new(at(x, 31)).into()),
    ("MoveBlocks", |x| MoveBlocks::new(at(x, 2), at(x, 3)).before_position(at(x, 7)).into()),
];

fn typed(position: u32) -> (u32, Operation) {
    (position, Type::new(position, "a").into())
}

pub(crate) fn bench(table: &mut Table, given: Option<&[u8]>) {
    let books = LazyCell::new(|| FACTORS.map(|factor| Sequencer::from_xml(&book(factor)).unwrap().snapshot().unwrap()));
    for (name, operation) in OPERATIONS {
        compare_stages(table, name, &book_cases(|_| 1), Some(1.5), |case| {
            let mut room = Room::of(Sequencer::restore(&books[case], &[]).unwrap().0);
            room.apply(0, AddStyle::new("paragraph", "Body"));
            let stride = (CHAPTERS * FACTORS[case]) as u32 / PLACES * PARAGRAPHS * PARAGRAPH_STEPS;
            Edits(room, (0..PLACES).map(|place| (at(place * stride, 3) + 5, operation(place * stride))).collect())
        });
    }

    let cases = FACTORS.map(|factor| Case::of(format!("{} characters", 10_000 * factor), 1));
    compare_stages(table, "keystroke in a long paragraph", &cases, Some(1.5), |case| {
        let places = (0..PLACES).map(|place| 1 + place * 500 * FACTORS[case] as u32);
        Edits::in_xml(&long_paragraph(FACTORS[case]), places.map(typed).collect())
    });

    let cases = FACTORS.map(|factor| Case::of_bytes(format!("{} pages", 20 * factor), clipboard(factor).len()));
    let pastes = FACTORS.map(|factor| [(0, Paste::new(0).html(&clipboard(factor)).into())]);
    for (index, stage) in STAGES.iter().enumerate() {
        let paste = |case: usize| Room::of_xml("<text:p/>").round(&pastes[case])[index];
        table.compare(&format!("Paste of HTML, {stage}"), &cases, Some(15.0), paste);
    }

    if let Some(file) = given {
        let cases = [Case::of("keystroke", 1), Case::of("Enter", 1)];
        compare_stages(table, "an item of the given document", &cases, Some(10.0), |case| {
            let room = Room::of(Sequencer::open(file).unwrap());
            let mut items = room.sequencer.document().paragraphs();
            items.retain(|paragraph| paragraph.format().list_level() > 0 && paragraph.text().len() > 3);
            let places = items.iter().map(|item| item.position() + 1).step_by(items.len() / PLACES as usize + 1);
            let edits = places.map(|at| if case == 0 { typed(at) } else { (at, Enter::new(at).into()) }).collect();
            Edits(room, edits)
        });
    }
}
