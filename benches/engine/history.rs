//! What a long history costs: merging offline work, restyling again and again, and trimming.

use lychgate::operations::{Backspace, Enter, Operation, SetParagraphStyle, Type};

use crate::FACTORS;
use crate::documents::book;
use crate::room::Room;
use crate::table::{Table, time};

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
        table.compare(&format!("merge 1,000 and 10,000 offline keys a side, {name}"), [""], Some(15.0), |case| {
            let mut room = Room::of_xml(xml);
            type_apart(&mut room, 1000 * FACTORS[case], is_scattered);
            let merged = time(|| room.sync());
            assert_eq!(room.editors[0].content_digest(), room.editors[1].content_digest());
            [merged]
        });
    }

    let restyle = |room: &mut Room, count: usize| {
        (0..count).for_each(|index| room.apply(0, SetParagraphStyle::new(0, ["A", "B"][index % 2])));
    };
    table.compare("ten restylings after 10 and after 10,000", [""], Some(1.5), |case| {
        let mut room = Room::of_xml("<text:p>gate</text:p>");
        restyle(&mut room, [10, 10_000][case]);
        [time(|| restyle(&mut room, 10))]
    });

    let trim = |room: &mut Room, removals: u32| {
        for place in 0..removals {
            room.apply(0, Type::new(5 + 64 * place, "a"));
            room.apply(0, Backspace::new(6 + 64 * place));
        }
        room.sync();
        [time(|| {
            room.sequencer.trim(room.sequencer.revision()).unwrap();
            room.sync();
        })]
    };
    let mut rooms = FACTORS.map(|factor| Room::of_xml(&book(factor)));
    table.compare("trim 100 removals in both documents", [""], Some(1.5), |case| trim(&mut rooms[case], 100));
    table.compare("trim 100 and 1,000 removals", [""], Some(15.0), |case| {
        trim(&mut rooms[1], 100 * FACTORS[case] as u32)
    });
}
