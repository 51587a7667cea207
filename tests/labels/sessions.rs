//! Random sessions on a document with every kind of list: the labels that events tell, those that are counted from
//! scratch, and those of the saved file are the same.

use std::collections::BTreeMap;

use fastrand::Rng;
use lychgate::events::Event;
use lychgate::operations::*;
use lychgate::view::{Handle, TableCell};
use lychgate::{Editor, Format, MemberId};

use super::{CONTINUES, HEADER, ITEM, P, item, list, list_with, open_for};

const MEMBERS: [&str; 2] = ["a", "b"];

fn start() -> String {
    let heading = |level| format!(r#"<text:h text:outline-level="{level}"/>"#);
    let note = format!(
        r#"<text:p><text:note text:note-class="footnote"><text:note-citation/><text:note-body>{}</text:note-body></text:note></text:p>"#,
        list("N", &[ITEM])
    );
    let numbered =
        r#"<text:numbered-paragraph text:list-id="n" text:style-name="N"><text:p/></text:numbered-paragraph>"#;
    let blocks = [
        &heading(1),
        &list_with(
            "N",
            r#"xml:id="k""#,
            &[HEADER, ITEM, &item("", &[P, &list("A", &[ITEM, ITEM]), &list("", &[ITEM])])],
        ),
        P,
        &list_with("N", CONTINUES, &[ITEM, &item("", &[&note, P])]),
        &list("A", &[ITEM, &item(r#"text:start-value="5""#, &[P])]),
        &heading(2),
        P,
        r#"<text:p text:style-name="Chapter"/>"#,
        P,
        &list_with("V", r#"text:continue-list="k""#, &[ITEM, &item("", &[]), ITEM]),
        numbered,
        &list("", &[ITEM]),
        P,
        P,
    ];
    blocks.concat().replace("<text:p/>", "<text:p>x</text:p>")
}

fn draw(rng: &mut Rng, editor: &Editor) -> Operation {
    let starts: Vec<u32> = editor.document().paragraphs().iter().map(|paragraph| paragraph.position()).collect();
    let index = rng.usize(..starts.len());
    let (at, other) = (starts[index], starts[rng.usize(..starts.len())]);
    let end = starts[(index + rng.usize(..4).saturating_sub(1)).min(starts.len() - 1)];
    let (length, style) = ((end - at) as i32, ["N", "A", "V", "Outline", "Numerals", "Dots"][rng.usize(..6)]);
    // The operations that name a list need its first paragraph, and one of these mostly is.
    let near = starts[index.saturating_sub(rng.usize(..3))];
    match rng.u8(..32) {
        0..4 => MakeList::new(at).length(length).kind(ListKind::Number).into(),
        4..6 => MakeList::new(at).length(length).kind(ListKind::Bullet).into(),
        6 => MakeList::new(at).length(length).style_name(style).into(),
        7..10 => UnmakeList::new(at).length(length).into(),
        10..12 => Indent::new(at).length(length).into(),
        12 => Outdent::new(at).length(length).into(),
        13 => Enter::new(at + 1).into(),
        14 => EnterInItem::new(at).into(),
        15 => RemoveText::new(at + rng.u32(..2), end - at).into(),
        16 => MoveBlocks::new(at, end).before_position(other).into(),
        17 => MoveListItems::new(at, rng.bool()).into(),
        18 => SetHeading::new(at, rng.u32(..3)).into(),
        19 => InsertTable::new(at, 2, 1).into(),
        20 => RemoveRow::new(at).into(),
        21 => RestartNumbering::new(at, rng.u32(..9)).into(),
        22 => ContinueNumbering::new(at).into(),
        23 => SetListHeader::new(at, rng.bool()).into(),
        24 => SplitList::new(near, at).into(),
        25 => MergeList::new(at, near).into(),
        26 => AddList::new(at, end).style_name(style).into(),
        27 => SetListProperties::new(at, Attributes::default().set("text:style-name", style)).into(),
        28 => SetListLevel::new(rng.u32(1..3)).style_name(style).number_format("a").display_levels(2).into(),
        29 => SetListLevel::new(rng.u32(1..3)).position(at).bullet("+").into(),
        30 => SetItemStyle::new(at, style).into(),
        _ if rng.bool() => RemoveStyle::new("paragraph", "Chapter").into(),
        _ => SetParagraphStyle::new(at, "Chapter").into(),
    }
}

#[derive(Debug, PartialEq)]
struct Told {
    labels: BTreeMap<Handle, String>,
    tables: BTreeMap<Handle, Vec<Vec<TableCell>>>,
}

impl Told {
    fn from_scratch(editor: &Editor) -> Self {
        let document = editor.document();
        Self {
            labels: document.labels().iter().map(|(paragraph, label)| (paragraph, label.into())).collect(),
            tables: document.tables().iter().map(|table| (table.handle(), table.cells())).collect(),
        }
    }

    fn follow(&mut self, editor: &mut Editor) {
        for event in std::iter::from_fn(|| editor.poll_update()).flat_map(|update| update.events) {
            match event {
                Event::Label { paragraph, label: Some(label), .. } => _ = self.labels.insert(paragraph, label),
                Event::Label { paragraph, .. } => _ = self.labels.remove(&paragraph),
                Event::Table { table, cells, .. } if cells.is_empty() => _ = self.tables.remove(&table),
                Event::Table { table, cells, .. } => _ = self.tables.insert(table, cells),
                _ => {}
            }
        }
    }
}

fn in_order(editor: &Editor) -> Vec<Option<String>> {
    let (document, labels) = (editor.document(), editor.document().labels());
    document.paragraphs().iter().map(|paragraph| labels.get(paragraph.handle()).map(String::from)).collect()
}

fn play(seed: u64) {
    let (mut rng, mut session) = (Rng::with_seed(seed), open_for(&start(), &MEMBERS).unwrap());
    let mut told = MEMBERS.map(|member| {
        let editor = session.editor(member).unwrap();
        editor.watch(true);
        Told::from_scratch(editor)
    });
    for step in 0..40 {
        let editor = session.editor(MEMBERS[rng.usize(..2)]).unwrap();
        match rng.u8(..10) {
            0 => drop(editor.undo().unwrap()),
            1 => drop(editor.redo().unwrap()),
            2 | 3 => drop(session.sync().unwrap()),
            // Many of the drawn edits do not fit where they fall.
            _ => drop(editor.apply(draw(&mut rng, editor))),
        }
        for (member, told) in MEMBERS.iter().zip(&mut told) {
            let editor = session.editor(member).unwrap();
            told.follow(editor);
            assert_eq!(*told, Told::from_scratch(editor), "seed {seed}, step {step}: {}", editor.document().xml());
        }
    }
    let editor = session.sync().unwrap().expect_converged().unwrap().editor("a").unwrap();
    let saved = Editor::open(&editor.save(Format::Fodt).unwrap(), MemberId(9)).unwrap();
    assert_eq!(in_order(editor), in_order(&saved), "seed {seed}: {}", editor.document().xml());
}

#[test]
fn events_and_saved_files_have_the_labels_that_are_counted_from_scratch() {
    let factor = std::env::var("LYCHGATE_SESSIONS").map_or(1, |factor| factor.parse().unwrap());
    (0..30 * factor).for_each(play);
}

/// Each new item goes between the same item and the newest, which uses up the room between their ranks.
#[test]
fn events_stay_right_when_many_items_come_at_one_place() {
    let mut session = open_for(&list("N", &[ITEM, ITEM, ITEM]), &["a"]).unwrap();
    let editor = session.editor("a").unwrap();
    editor.watch(true);
    let mut told = Told::from_scratch(editor);
    for _ in 0..100 {
        editor.apply(SplitParagraph::new(1)).unwrap();
        told.follow(editor);
        assert_eq!(told, Told::from_scratch(editor));
    }
}
