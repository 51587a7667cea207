//! Each kind of edit, its arrival and its undo, in a usual document and in one ten times as long.

use lychgate::Sequencer;
use lychgate::operations::*;

use crate::FACTORS;
use crate::documents::{CHAPTERS, PARAGRAPH_STEPS, PARAGRAPHS, book, clipboard, long_paragraph};
use crate::room::Room;
use crate::table::Table;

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
const PARTS: [&str; 3] = ["", ", arrival", ", undo"];
/// How many places are edited in a round.
const PLACES: u32 = 20;

const OPERATIONS: [(&str, InChapter); 24] = [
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
    ("InsertTable", |x| InsertTable::new(at(x, 3), 2, 2).into()),
    ("InsertRow", |x| InsertRow::new(at(x, 31)).into()),
    ("InsertColumn", |x| InsertColumn::new(at(x, 31)).into()),
    ("RemoveRow", |x| RemoveRow::new(at(x, 31)).into()),
    ("MoveBlocks", |x| MoveBlocks::new(at(x, 2), at(x, 3)).before_position(at(x, 7)).into()),
];

pub(crate) fn bench(table: &mut Table, given: Option<&[u8]>) {
    let books = FACTORS.map(|factor| Sequencer::from_xml(&book(factor)).unwrap().snapshot().unwrap());
    for (name, operation) in OPERATIONS {
        let mut rooms = None;
        let edits = FACTORS.map(|factor| {
            let stride = (CHAPTERS * factor) as u32 / PLACES * PARAGRAPHS * PARAGRAPH_STEPS;
            (0..PLACES).map(|place| (at(place * stride, 3) + 5, operation(place * stride))).collect::<Vec<_>>()
        });
        let open = |snapshot: &Vec<u8>| {
            let mut room = Room::of(Sequencer::restore(snapshot, &[]).unwrap().0);
            room.apply(0, AddStyle::new("paragraph", "Body"));
            room
        };
        table.compare(name, PARTS, Some(1.5), |case| {
            rooms.get_or_insert_with(|| books.each_ref().map(open))[case].round(&edits[case])
        });
    }

    let mut rooms = FACTORS.map(|factor| Room::of_xml(&long_paragraph(factor)));
    let typed = |position: u32| (position, Operation::from(Type::new(position, "a")));
    let edits =
        FACTORS.map(|factor| (0..PLACES).map(|place| typed(1 + place * 500 * factor as u32)).collect::<Vec<_>>());
    table.compare("keystroke in a long paragraph", PARTS, Some(1.5), |case| rooms[case].round(&edits[case]));

    let pastes = FACTORS.map(|factor| [(0, Paste::new(0).html(&clipboard(factor)).into())]);
    table.compare("paste", PARTS, None, |case| Room::of_xml("<text:p/>").round(&pastes[case]));

    if let Some(file) = given {
        let mut room = Room::of(Sequencer::open(file).unwrap());
        let mut items = room.sequencer.document().paragraphs();
        items.retain(|paragraph| paragraph.format().list_level() > 0 && paragraph.text().len() > 3);
        // Each round takes other items. Undone splits stay as tombstones, and no writer heaps up hundreds in one place.
        let (places, mut rounds): (Vec<u32>, _) = (items.iter().map(|x| x.position() + 1).collect(), [0, 0]);
        let stride = places.len() / PLACES as usize + 1;
        table.compare("given document: a keystroke and Enter in an item", PARTS, Some(10.0), |case| {
            rounds[case] += 1;
            let edit = |x: &u32| if case == 0 { typed(*x) } else { (*x, Enter::new(*x).into()) };
            let edits: Vec<_> =
                places[rounds[case] % stride.min(places.len())..].iter().step_by(stride).map(edit).collect();
            room.round(&edits)
        });
    }
}
