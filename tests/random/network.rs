//! Fifty members on a network that drops, doubles and reorders, with reconnects, sequencer restarts and trimming.

use std::collections::BTreeSet;

use fastrand::Rng;
use lychgate::operations::InsertText;
use lychgate::{Editor, Error, MemberId, Sequencer};

use crate::edits::{self, Fresh, Group, START};

const MEMBERS: usize = 50;
const RETAINED: u32 = 120;

struct Member {
    editor: Editor,
    is_online: bool,
    up: Vec<Vec<u8>>,
    down: Vec<Vec<u8>>,
    /// What they typed into the last paragraph, which nobody removes from.
    unacknowledged: Vec<char>,
}

#[derive(Debug, Default)]
struct Counts {
    drops: usize,
    duplicates: usize,
    reconnects: usize,
    restarts: usize,
    rejoins: usize,
}

struct World {
    random: Rng,
    sequencer: Sequencer,
    snapshot: Vec<u8>,
    log: Vec<u8>,
    members: Vec<Member>,
    next_id: u32,
    fresh: Fresh,
    acknowledged: BTreeSet<char>,
    counts: Counts,
}

impl World {
    fn new(seed: u64) -> Self {
        let mut sequencer =
            Sequencer::from_xml(&format!("{START}<text:section text:name=\"kept\"><text:p/></text:section>")).unwrap();
        sequencer.set_retention(Some(RETAINED));
        let (snapshot, (log, members, fresh, acknowledged, counts)) =
            (sequencer.snapshot().unwrap(), Default::default());
        let mut world = Self {
            random: Rng::with_seed(seed),
            sequencer,
            snapshot,
            log,
            members,
            next_id: 0,
            fresh,
            acknowledged,
            counts,
        };
        world.members = (0..MEMBERS).map(|_| world.join()).collect();
        world
    }

    fn join(&mut self) -> Member {
        self.store();
        self.next_id += 1;
        let editor = Editor::join(&self.sequencer.snapshot().unwrap(), MemberId(self.next_id)).unwrap();
        Member { editor, is_online: true, up: Vec::new(), down: Vec::new(), unacknowledged: Vec::new() }
    }

    fn store(&mut self) {
        if let Some((records, revision)) = self.sequencer.poll_log() {
            self.log.extend(records);
            self.sequencer.confirm_stored(revision).unwrap();
        }
    }

    /// The sequencer dies in the middle of a write. Members are not told.
    fn crash(&mut self) {
        let records = self.sequencer.poll_log().map(|(records, _)| records).unwrap_or_default();
        self.log.extend(&records[..self.random.usize(..=records.len())]);
        let (sequencer, sound) = Sequencer::restore(&self.snapshot, &self.log).unwrap();
        self.log.truncate(sound);
        self.sequencer = sequencer;
        self.sequencer.set_retention(Some(RETAINED));
        self.snapshot = self.sequencer.snapshot().unwrap();
        self.counts.restarts += 1;
    }

    fn edit(&mut self, index: usize) {
        let Member { editor, unacknowledged, .. } = &mut self.members[index];
        let kept = |editor: &Editor| editor.document().paragraphs().last().map(|last| (last.handle(), last.text()));
        let before = kept(editor);
        match self.random.u8(..10) {
            0..4 => {
                let (end, typed) = (editor.document().step_count() - 1, self.fresh.next());
                editor.apply_without_undo(InsertText::new(end, &typed.to_string())).unwrap();
                unacknowledged.push(typed);
            }
            4 => _ = editor.undo_one().unwrap(),
            _ => {
                let groups = [Group::Text, Group::Text, Group::Format, Group::Lists, Group::Tables];
                let edit = edits::pick(&mut self.random, &groups, editor, &mut self.fresh);
                // What would touch the kept section is tried on a copy and left out.
                let mut trial = editor.clone();
                let count = |editor: &Editor| editor.document().xml().split("\"kept\"").nth(1).map(str::len);
                if trial.apply(edit).is_ok() && kept(&trial) == before && count(&trial) == count(editor) {
                    *editor = trial;
                }
            }
        }
    }

    /// Takes a message off a link: mostly the oldest, and when `is_faulty` sometimes none, a copy, or a later one.
    fn take(random: &mut Rng, counts: &mut Counts, link: &mut Vec<Vec<u8>>, is_faulty: bool) -> Option<Vec<u8>> {
        match if is_faulty && !link.is_empty() { random.u8(..40) } else { u8::MAX } {
            0 => {
                counts.drops += 1;
                link.remove(0);
                None
            }
            1 => {
                counts.duplicates += 1;
                link.first().cloned()
            }
            2 => link.pop(),
            _ => (!link.is_empty()).then(|| link.remove(0)),
        }
    }

    fn carry(&mut self, index: usize, is_faulty: bool) -> bool {
        let member = &mut self.members[index];
        let id = member.editor.member();
        member.up.extend(std::iter::from_fn(|| member.editor.poll_message()));
        member.down.extend(std::iter::from_fn(|| self.sequencer.poll_message(id)));
        let is_busy = !member.up.is_empty() || !member.down.is_empty();
        for _ in 0..self.random.usize(1..4) {
            if let Some(message) = Self::take(&mut self.random, &mut self.counts, &mut member.up, is_faulty) {
                self.sequencer.receive(id, &message).unwrap();
            }
            match Self::take(&mut self.random, &mut self.counts, &mut member.down, is_faulty)
                .map(|x| member.editor.receive(&x))
            {
                Some(Err(Error::TooOld)) => {
                    let text = member.editor.document().text();
                    assert!(member.unacknowledged.iter().all(|c| text.contains(*c)), "unsent work is kept");
                    self.members[index] = self.join();
                    self.counts.rejoins += 1;
                    return true;
                }
                Some(result) => result.unwrap(),
                None => {}
            }
        }
        if member.editor.is_acknowledged() {
            self.acknowledged.extend(member.unacknowledged.drain(..));
        }
        is_busy
    }

    fn tick(&mut self) {
        let index = self.random.usize(..MEMBERS);
        match self.random.u32(..2000) {
            0..2 => self.crash(),
            2..6 => {
                self.members[index].is_online = false;
                self.sequencer.disconnect(self.members[index].editor.member());
            }
            6..70 => {
                let member = &mut self.members[index];
                if self.random.u8(..8) == 0 {
                    member.editor = Editor::restore(&member.editor.snapshot().unwrap()).unwrap();
                }
                member.is_online = true;
                member.editor.reconnect();
                self.counts.reconnects += 1;
            }
            70..230 => self.edit(index),
            230..500 => self.store(),
            _ if self.members[index].is_online => _ = self.carry(index, true),
            _ => {}
        }
    }
}

#[test]
fn fifty_members_converge_and_no_acknowledged_edit_is_lost() {
    for seed in 0..u64::from(crate::scale()) {
        let mut world = World::new(seed);
        (0..15_000).for_each(|_| world.tick());
        world.members.iter_mut().for_each(|member| member.editor.reconnect());
        while (0..MEMBERS).fold(false, |is_busy, index| {
            world.store();
            world.carry(index, false) | is_busy
        }) {}

        let xml = world.sequencer.document().xml();
        for member in &world.members {
            assert!(member.editor.is_acknowledged(), "seed {seed}");
            assert_eq!(member.editor.document().xml(), xml, "seed {seed}");
        }
        assert_eq!(
            world.acknowledged.iter().find(|c| xml.matches(**c).count() != 1),
            None,
            "each applies exactly once"
        );
        crate::validity::check(&xml).unwrap();

        let Counts { drops, duplicates, reconnects, restarts, .. } = world.counts;
        println!(
            "{} revisions, {} kept edits, {:?}",
            world.sequencer.revision(),
            world.acknowledged.len(),
            world.counts
        );
        assert!(drops > 50 && duplicates > 50 && reconnects > 50 && restarts > 3 && world.acknowledged.len() > 300);
        assert!(world.sequencer.oldest_revision().0 > RETAINED, "history was trimmed more than once");
    }
}
