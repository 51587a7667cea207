//! What suggesting costs beside direct editing, and with many suggestions open.

use std::time::Duration;

use lychgate::operations::{AcceptChange, Operation, RejectChange, Type};

use crate::room::{Room, read_events};
use crate::table::{Case, Table, time};

const PARAGRAPHS: u32 = 10_000;
const KEYS: u32 = 200;

/// The first member suggests, and has so many suggestions open, each in a paragraph of its own.
fn room_with(open: u32) -> Room {
    let mut room = Room::of_xml(&"<text:p>gate</text:p>".repeat(PARAGRAPHS as usize + 1));
    room.editors[0].start_suggesting("Ann", Some("2025-03-01T09:30:00Z")).unwrap();
    (1..=open).rev().for_each(|paragraph| room.apply(0, Type::new(5 * paragraph, "a")));
    room.sync();
    room
}

/// Leaves the room as it was, but for tombstones.
fn settle(room: &mut Room) {
    room.sync();
    room.sequencer.trim(room.sequencer.revision()).unwrap();
    room.sync();
    room.sync();
}

/// The mean time of a key, with its events, in a run of keys.
fn key(room: &mut Room) -> Duration {
    let first = room.editors[0].apply(Type::new(0, "a")).unwrap();
    let typing = time(|| (1..=KEYS).for_each(|caret| room.apply(0, Type::new(caret, "a"))));
    match room.editors[0].suggesting() {
        Some(_) => room.apply(0, RejectChange::new(&first.to_string())),
        None => room.apply(0, lychgate::operations::RemoveText::new(0, KEYS + 1)),
    }
    settle(room);
    typing / KEYS
}

/// The mean time of a decision on a suggested word, with its way to the other member.
fn decision(room: &mut Room, decide: fn(&str) -> Operation) -> Duration {
    const COUNT: u32 = 20;
    let mut total = Duration::ZERO;
    for _ in 0..COUNT {
        let id = room.editors[0].apply(Type::new(0, "lych")).unwrap().to_string();
        read_events(&mut room.editors[0]);
        room.sync();
        total += time(|| {
            room.apply(1, decide(&id));
            room.sync();
        });
    }
    settle(room);
    total / COUNT
}

type Work = fn(&mut Room) -> Duration;

pub(crate) fn bench(table: &mut Table) {
    let mut rooms = [None, None];
    table.compare("suggesting, key", &["direct", "suggested"].map(|name| Case::of(name, 1)), Some(2.0), |case| {
        let room = rooms[case].get_or_insert_with(|| room_with(0));
        if case == 0 {
            room.editors[0].stop_suggesting();
        }
        key(room)
    });

    let (open, mut rooms) = ([100, PARAGRAPHS], [None, None]);
    let cases = open.map(|count| Case::of(format!("{count} open"), 1));
    let works: [(&str, Work); 3] = [
        ("suggesting, key among others", key),
        ("suggesting, accept", |room| decision(room, |id| AcceptChange::new(id).into())),
        ("suggesting, reject", |room| decision(room, |id| RejectChange::new(id).into())),
    ];
    for (name, work) in works {
        table.compare(name, &cases, Some(1.5), |case| work(rooms[case].get_or_insert_with(|| room_with(open[case]))));
    }
}
