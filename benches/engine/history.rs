//! What a long history costs: merging offline work, restyling again and again, and trimming.

use lychgate::operations::{Backspace, Enter, Operation, SetParagraphStyle, Type};

use crate::FACTORS;
use crate::documents::{book, book_cases};
use crate::room::{Room, STAGES};
use crate::table::{Case, Table, time};

/// Each member types, with some backspaces and new paragraphs, at random places or on from the same one.
fn type_apart(room: &mut Room, keys: usize, is_scattered: bool) {
    for member in 0..2 {
        let (mut random, mut caret) = (fastrand::Rng::with_seed(member as u64), 100);
        for _ in 0..keys {
            if is_scattered {
                caret = random.u32(1..room.editors[member].document().step_count());
            }
            let key: Operation = match random.u8(..50) {
                0 => Enter::new(caret).into(),
                1..6 => Backspace::new(caret).into(),
                _ => Type::new(caret, "a").into(),
            };
            room.apply(member, key);
            caret = room.editors[member].selection(room.editors[member].member()).unwrap().position;
        }
    }
}

pub(crate) fn bench(table: &mut Table) {
    let plain = "<text:p>The gate stands at the edge of the yard, under a roof of tiles.</text:p>".repeat(1000);
    let section = format!("<text:section>{plain}</text:section>");
    for (name, xml, is_scattered) in
        [("scattered", &plain, true), ("from one place", &plain, false), ("in a section", &section, true)]
    {
        let cases = FACTORS.map(|factor| Case::of(format!("{} keys a side", 1000 * factor), 2000 * factor));
        table.compare(&format!("offline merge, {name}"), &cases, Some(15.0), |case| {
            let mut room = Room::of_xml(xml);
            type_apart(&mut room, 1000 * FACTORS[case], is_scattered);
            let merged = time(|| room.sync());
            assert_eq!(room.editors[0].content_digest(), room.editors[1].content_digest());
            merged
        });
    }

    let depths = [10, 10_000];
    let cases = depths.map(|depth| Case::of(format!("after {depth} restylings"), 1));
    for (index, stage) in STAGES.iter().enumerate() {
        table.compare(&format!("restyle, {stage}"), &cases, Some(1.5), |case| {
            let mut room = Room::of_xml("<text:p>gate</text:p>");
            (0..depths[case]).for_each(|count| room.apply(0, SetParagraphStyle::new(0, ["A", "B"][count % 2])));
            room.round(&vec![(0, SetParagraphStyle::new(0, "C").into()); 10])[index]
        });
    }

    let trim = |room: &mut Room, removals: u32| {
        for place in 0..removals {
            room.apply(0, Type::new(5 + 64 * place, "a"));
            room.apply(0, Backspace::new(6 + 64 * place));
        }
        room.sync();
        time(|| {
            room.sequencer.trim(room.sequencer.revision()).unwrap();
            room.sync();
        })
    };
    let mut rooms = [None, None];
    let mut trim_in =
        |case: usize, removals| trim(rooms[case].get_or_insert_with(|| Room::of_xml(&book(FACTORS[case]))), removals);
    table.compare("trim 100 removals", &book_cases(|_| 100), Some(1.5), |case| trim_in(case, 100));
    let cases = FACTORS.map(|factor| Case::of(format!("{} removals", 100 * factor), 100 * factor));
    table.compare("trim", &cases, Some(15.0), |case| trim_in(1, 100 * FACTORS[case] as u32));
}
