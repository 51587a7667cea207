//! Two members who watch their events and have a cursor, and their sequencer.

use std::hint::black_box;
use std::time::Duration;

use lychgate::operations::Operation;
use lychgate::{Editor, MemberId, Sequencer};

use crate::table::{Case, Table, time};

pub(crate) struct Room {
    pub(crate) sequencer: Sequencer,
    pub(crate) editors: [Editor; 2],
}

pub(crate) fn read_events(editor: &mut Editor) {
    while let Some(update) = editor.poll_update() {
        black_box(&update.events);
    }
}

/// What becomes of an edit, in the order in which [`Room::round`] times it.
pub(crate) const STAGES: [&str; 3] = ["edit", "arrival", "undo"];

/// A room, and the edits of one round in it, each with the place of its cursor.
pub(crate) struct Edits(pub(crate) Room, pub(crate) Vec<(u32, Operation)>);

impl Edits {
    pub(crate) fn in_xml(xml: &str, edits: Vec<(u32, Operation)>) -> Self {
        Self(Room::of_xml(xml), edits)
    }
}

/// Measures each stage of an edit under an id of its own, in a room that is made when it is first needed.
pub(crate) fn compare_stages(
    table: &mut Table,
    work: &str,
    cases: &[Case; 2],
    target: Option<f64>,
    prepare: impl Fn(usize) -> Edits,
) {
    for (index, stage) in STAGES.iter().enumerate() {
        let mut prepared = [None, None];
        table.compare(&format!("{work}, {stage}"), cases, target, |case| {
            let Edits(room, edits) = prepared[case].get_or_insert_with(|| prepare(case));
            room.round(edits)[index]
        });
    }
}

impl Room {
    pub(crate) fn of_xml(xml: &str) -> Self {
        Self::of(Sequencer::from_xml(xml).unwrap())
    }

    pub(crate) fn of(sequencer: Sequencer) -> Self {
        let snapshot = sequencer.snapshot().unwrap();
        let mut editors = [1, 2].map(|member| Editor::join(&snapshot, MemberId(member)).unwrap());
        for editor in &mut editors {
            editor.watch(true);
            editor.select(0, 0).unwrap();
        }
        let mut room = Self { sequencer, editors };
        room.sync();
        room.sync();
        room
    }

    /// Both members send all that they have, and then take all that there is.
    pub(crate) fn sync(&mut self) {
        for editor in &mut self.editors {
            while let Some(message) = editor.poll_message() {
                self.sequencer.receive(editor.member(), &message).unwrap();
            }
        }
        self.sequencer.poll_log();
        self.sequencer.confirm_stored(self.sequencer.revision()).unwrap();
        for editor in &mut self.editors {
            while let Some(message) = self.sequencer.poll_message(editor.member()) {
                editor.receive(&message).unwrap();
                read_events(editor);
            }
        }
    }

    pub(crate) fn apply(&mut self, member: usize, operation: impl Into<Operation>) {
        self.editors[member].apply(operation).unwrap();
        read_events(&mut self.editors[member]);
    }

    /// The mean time of each edit with its cursor there, of its way to the other member, and of its undo.
    pub(crate) fn round(&mut self, edits: &[(u32, Operation)]) -> [Duration; 3] {
        let mut times = [Duration::ZERO; 3];
        for (position, operation) in edits.iter().cloned() {
            self.editors[0].select(position, 0).unwrap();
            self.sync();
            times[0] += time(|| self.apply(0, operation));
            times[1] += time(|| self.sync());
            times[2] += time(|| {
                assert!(self.editors[0].undo_one().unwrap());
                read_events(&mut self.editors[0]);
            });
            self.sync();
        }
        // As a server does, so that a result does not depend on how many rounds came before it.
        self.sequencer.trim(self.sequencer.revision()).unwrap();
        self.sync();
        self.sync();
        times.map(|time| time / edits.len() as u32)
    }
}
