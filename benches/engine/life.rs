//! A long life: two members make edits of every kind on a document that keeps about its size.
//!
//! What one member adds, the other takes away again. So whatever grows is left behind by the engine.

use std::time::{Duration, Instant};

use alloc_metrics::thread_metrics;
use fastrand::Rng;
use lychgate::Sequencer;
use lychgate::operations::*;

use crate::documents::book;
use crate::room::{Room, read_events};
use crate::table::Table;

/// The server's default.
const RETENTION: u32 = 20_000;
/// The most that the end may cost, as a multiple of what a tenth of the life did.
const TARGET: f64 = 1.25;

struct Life {
    room: Room,
    random: Rng,
    /// The steps that the document started with.
    size: u32,
    edits: u32,
    /// By the edits that were taken, with their events, their arrival and the trims.
    spent: Duration,
}

fn colour(number: u32) -> Properties {
    Properties::default().text("fo:color", &format!("#{:06x}", number & 0xff_ffff))
}

impl Life {
    fn steps(&self) -> u32 {
        self.room.editors[0].document().step_count()
    }

    fn anywhere(&mut self) -> u32 {
        self.random.u32(..self.steps().saturating_sub(50).max(1))
    }

    /// An operation that does not fit its place is refused, and does not count.
    fn edit_offline(&mut self, member: usize, operation: impl Into<Operation>) -> bool {
        let (editor, start) = (&mut self.room.editors[member], Instant::now());
        if editor.apply(operation).is_err() {
            return false;
        }
        read_events(editor);
        self.spent += start.elapsed();
        self.edits += 1;
        true
    }

    fn sync(&mut self) {
        let start = Instant::now();
        self.room.sync();
        self.spent += start.elapsed();
    }

    fn edit(&mut self, member: usize, operation: impl Into<Operation>) -> bool {
        let is_taken = self.edit_offline(member, operation);
        self.sync();
        is_taken
    }

    fn pair(&mut self, member: usize, one: impl Into<Operation>, other: impl Into<Operation>) {
        if self.edit(member, one) {
            self.edit(1 - member, other);
        }
    }

    /// The other member removes the steps that an insertion has added.
    fn insert_and_remove(&mut self, member: usize, at: u32, insertion: impl Into<Operation>) {
        let before = self.steps();
        if self.edit(member, insertion) && self.steps() > before {
            self.edit(1 - member, RemoveText::new(at, self.steps() - before));
        }
    }

    fn undo(&mut self, member: usize, operation: impl Into<Operation>) {
        if self.edit(member, operation) {
            let start = Instant::now();
            assert!(self.room.editors[member].undo_one().unwrap());
            read_events(&mut self.room.editors[member]);
            self.spent += start.elapsed();
            self.edits += 1;
            self.sync();
        }
    }

    /// Both members type a word at the same time, or remove one while the document is too long.
    fn write(&mut self) {
        let is_too_long = self.steps() > self.size;
        for member in 0..2 {
            let at = self.anywhere();
            for key in 0..5 {
                match is_too_long {
                    true => self.edit_offline(member, Backspace::new(at + 5 - key)),
                    false => self.edit_offline(member, Type::new(at + key, "a")),
                };
            }
        }
        self.sync();
    }

    fn in_table(&mut self, member: usize) {
        let mut tries = (0..200).map(|_| self.anywhere()).collect::<Vec<_>>().into_iter();
        let editor = &mut self.room.editors[member];
        let shade = Properties::default().cell("fo:background-color", &format!("#{:06x}", self.edits & 0xff_ffff));
        let Some(at) = tries.find(|at| editor.lower(InsertRow::new(*at)).is_ok()) else { return };
        match self.random.u8(..4) {
            0 => self.pair(member, InsertRow::new(at).after(true), RemoveRow::new(at)),
            1 => self.undo(member, InsertColumn::new(at)),
            2 => self.undo(member, MergeCells::new(at, 40)),
            _ => _ = self.edit(member, SetCellProperties::new(at, shade)),
        }
    }

    fn act(&mut self) {
        let (member, at, number) = (self.random.usize(..2), self.anywhere(), self.edits);
        let name = format!("Life{number}");
        match self.random.u8(..32) {
            0..3 => self.pair(member, Enter::new(at), Backspace::new(at + 1)),
            3..5 => self.pair(member, ApplyDirectStyling::new(at, 20, colour(number)), ClearFormatting::new(at, 20)),
            5 => self.pair(member, SetLink::new(at, 9, "https://example.org"), ClearLink::new(at, 9)),
            6 => _ = self.edit(member, SetParagraphStyle::new(at, ["Standard", "Text_20_body"][member])),
            7 => self.undo(member, SetHeading::new(at, 2)),
            8 => self.pair(member, MakeList::new(at), UnmakeList::new(at)),
            9 => self.pair(member, Indent::new(at), Outdent::new(at)),
            10 => self.pair(member, AddStyle::new("paragraph", &name), RemoveStyle::new("paragraph", &name)),
            11 => self.pair(member, AddBookmark::new(at, &name).length(4), RemoveBookmark::new(&name)),
            12 => self.insert_and_remove(member, at, AddComment::new(at, "Why?")),
            13 => self.insert_and_remove(member, at, InsertNote::new(at).text("Of oak.")),
            14 => self.insert_and_remove(member, at, Paste::new(at).html("<p>A <b>roofed</b></p><p>gate</p>")),
            15 => self.undo(member, InsertTable::new(at, 2, 2)),
            16 => self.in_table(member),
            17 => {
                let near = at + self.random.u32(..2000);
                let document = self.room.editors[member].document();
                let [from, to] = [at, near].map(|step| document.paragraph_at(step).map_or(0, |x| x.position()));
                self.edit(member, MoveBlocks::new(from, from).before_position(to));
            }
            _ => self.write(),
        }
    }

    /// Lives on until that many edits. Gives the mean time of the last `window`, the heap and the snapshot's size.
    fn until(&mut self, edits: u32, window: u32, heap_before: usize) -> (Duration, usize, usize) {
        while self.edits < edits - window {
            self.act();
        }
        let (first, spent) = (self.edits, self.spent);
        while self.edits < edits {
            self.act();
        }
        let [one, other] = &self.room.editors;
        assert_eq!(one.content_digest(), other.content_digest());
        let heap = thread_metrics().allocated_bytes as usize - heap_before;
        let snapshot = self.room.sequencer.snapshot().unwrap().len();
        eprintln!("{} edits, {} steps of {} at first", self.edits, self.steps(), self.size);
        ((self.spent - spent) / (self.edits - first).max(1), heap, snapshot)
    }
}

pub(crate) fn bench(table: &mut Table, given: Option<&[u8]>, edits: u32) {
    let heap_before = thread_metrics().allocated_bytes as usize;
    let mut sequencer = given.map_or_else(|| Sequencer::from_xml(&book(1)), Sequencer::open).unwrap();
    // A shorter life keeps fewer revisions, so that its first tenth has seen a trim too.
    sequencer.set_retention(Some(RETENTION.min(edits / 25).max(1)));
    let size = sequencer.document().step_count();
    let mut life = Life { room: Room::of(sequencer), random: Rng::with_seed(1), size, edits: 0, spent: Duration::ZERO };
    let [early, late] = [edits / 10, edits].map(|count| life.until(count, edits / 25, heap_before));
    let name = |what: &str| format!("a long life, {what}: after {} and {edits} edits", edits / 10);
    table.compare_times(&name("an edit and its arrival"), [early.0, late.0], Some(TARGET));
    table.compare_sizes(&name("the heap of three replicas"), [early.1, late.1], Some(TARGET));
    table.compare_sizes(&name("the snapshot"), [early.2, late.2], Some(TARGET));
}
