//! What the past costs: opening a revision, comparing two, and going back.

use std::cell::LazyCell;

use lychgate::operations::{Backspace, Operation, Type};
use lychgate::revisions::Past;
use lychgate::{Editor, Format, MemberId, Revision, Sequencer};

use crate::FACTORS;
use crate::documents::{book, book_cases};
use crate::table::{Case, Table, time};

/// What a host has kept of a session.
struct Stored {
    start: Vec<u8>,
    log: Vec<u8>,
    sequencer: Sequencer,
    editor: Editor,
}

impl Stored {
    /// One member types in the book, with some backspaces, and goes to another place after every 50 keys.
    fn after(keys: u32, factor: usize) -> Self {
        let sequencer = Sequencer::from_xml(&book(factor)).unwrap();
        let start = sequencer.snapshot().unwrap();
        let editor = Editor::join(&start, MemberId(1)).unwrap();
        let (mut stored, mut random, mut caret) =
            (Self { start, log: Vec::new(), sequencer, editor }, fastrand::Rng::with_seed(1), 0);
        for key in 0..keys {
            if key % 50 == 0 {
                caret = random.u32(..stored.editor.document().step_count());
            }
            let (operation, next): (Operation, _) = match key % 10 {
                9 => (Backspace::new(caret).into(), caret - 1),
                _ => (Type::new(caret, "a").into(), caret + 1),
            };
            stored.editor.apply(operation).unwrap();
            caret = next;
        }
        stored.sync();
        stored
    }

    fn sync(&mut self) {
        let member = self.editor.member();
        loop {
            let sent = self.editor.poll_message().map(|message| self.sequencer.receive(member, &message).unwrap());
            self.log.extend(self.sequencer.poll_log().into_iter().flat_map(|(records, _)| records));
            self.sequencer.confirm_stored(self.sequencer.revision()).unwrap();
            let taken = self.sequencer.poll_message(member).map(|message| self.editor.receive(&message).unwrap());
            if sent.or(taken).is_none() {
                return;
            }
        }
    }

    fn open(&self, revision: u32) -> Past {
        Past::open(&self.start, &self.log, Revision(revision)).unwrap()
    }

    fn difference(&self, revision: u32) -> Past {
        Past::difference(&self.start, &self.log, Revision(0), Revision(revision), &[]).unwrap()
    }
}

pub(crate) fn bench(table: &mut Table) {
    let long = LazyCell::new(|| Stored::after(100_000, FACTORS[1]));
    for keys in [10_000, 100_000] {
        let cases = [Case::of("joining", 1), Case::of("opening", 1)];
        table.compare(&format!("revision {keys} keys after a snapshot"), &cases, Some(3.0), |case| {
            let stored = &*long;
            match case {
                0 => time(|| Editor::join(&stored.start, MemberId(2)).unwrap()),
                _ => time(|| stored.open(keys)),
            }
        });
    }

    let cases = FACTORS.map(|factor| Case::of(format!("{} keys", 10_000 * factor), 10_000 * factor));
    table.compare("difference, listed", &cases, Some(15.0), |case| {
        let stored = &*long;
        time(|| stored.difference(10_000 * FACTORS[case] as u32).document().tracked_changes())
    });
    table.compare("difference, saved", &cases, Some(15.0), |case| {
        let stored = &*long;
        time(|| stored.difference(10_000 * FACTORS[case] as u32).save(Format::Odt).unwrap())
    });

    for (name, is_trimmed) in [("restore 1000 keys", false), ("restore 1000 keys behind a trim", true)] {
        let mut prepared = [None, None];
        table.compare(name, &book_cases(|_| 1), Some(15.0), |case| {
            let (editor, past) = prepared[case].get_or_insert_with(|| {
                let mut stored = Stored::after(1000, FACTORS[case]);
                if is_trimmed {
                    stored.sequencer.trim(stored.sequencer.revision()).unwrap();
                    stored.sync();
                }
                (stored.editor.clone(), stored.open(0))
            });
            let mut editor = editor.clone();
            time(|| editor.restore_revision(past).unwrap())
        });
    }
}
