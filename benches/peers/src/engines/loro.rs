//! Loro: one `LoroText` under an undo manager, with one commit an edit.

use std::hint::black_box;
use std::sync::{Arc, mpsc};

use loro::{ExportMode, LoroDoc, LoroText, Subscription, UndoManager};

use crate::{
    edit::Edit,
    engine::{Engine, Message, Replicated, Undoable},
};

const MEMBERS: [u64; 2] = [super::MEMBERS[0] as u64, super::MEMBERS[1] as u64];
const FOUNDER: u64 = super::FOUNDER as u64;
const ROOT: &str = "text";

pub struct Loro {
    _observer: Subscription,
    undo: UndoManager,
    text: LoroText,
    doc: LoroDoc,
}

impl Loro {
    fn open_as(member: u64, content: &str) -> Self {
        let doc = LoroDoc::new();
        let text = doc.get_text(ROOT);
        doc.set_peer_id(FOUNDER).expect("the id is valid");
        text.insert(0, content).expect("an empty text has a start");
        doc.commit();
        doc.set_peer_id(member).expect("the id is valid");
        let mut undo = UndoManager::new(&doc);
        undo.set_merge_interval(0);
        undo.set_max_undo_steps(usize::MAX);
        let observer = doc.subscribe_root(Arc::new(|event| event.events.iter().for_each(|x| _ = black_box(&x.diff))));
        Self { _observer: observer, undo, text, doc }
    }

    fn edit_and_encode(&mut self, edits: &[Edit]) -> Vec<Message> {
        let (sender, updates) = mpsc::channel();
        let _subscription =
            self.doc.subscribe_local_update(Box::new(move |update| sender.send(update.clone()).is_ok()));
        edits.iter().for_each(|edit| self.edit(edit));
        updates.try_iter().collect()
    }

    fn update_for(&self, other: &Self) -> Message {
        self.doc.export(ExportMode::updates(&other.doc.oplog_vv())).expect("Loro exports its updates")
    }
}

impl Engine for Loro {
    const NAME: &'static str = super::LORO;

    fn open(text: &str) -> Self {
        Self::open_as(MEMBERS[0], text)
    }

    fn edit(&mut self, edit: &Edit) {
        // Not `splice`, which also copies out the removed text.
        if edit.start != edit.end {
            self.text.delete(edit.start.chars, edit.removed_chars().len()).expect("the edit is inside the text");
        }
        if !edit.inserted.is_empty() {
            self.text.insert(edit.start.chars, &edit.inserted).expect("the edit is inside the text");
        }
        self.doc.commit();
    }

    fn text(&self) -> String {
        self.text.to_string()
    }
}

impl Replicated for Loro {
    type Hub = ();

    fn record(text: &str, own: &[Edit], remote: &[Edit]) -> Vec<Message> {
        let ([mut first, mut second], ()) = Self::pair(text, false);
        first.edit_and_encode(own).iter().for_each(|message| second.receive(message));
        second.edit_and_encode(remote)
    }

    fn receive(&mut self, message: &[u8]) {
        self.doc.import(message).expect("Loro imports its own update");
    }

    fn pair(text: &str, _: bool) -> ([Self; 2], ()) {
        (MEMBERS.map(|member| Self::open_as(member, text)), ())
    }

    fn merge([first, second]: &mut [Self; 2], (): &mut ()) {
        let (to_first, to_second) = (second.update_for(first), first.update_for(second));
        first.receive(&to_first);
        second.receive(&to_second);
    }
}

impl Undoable for Loro {
    fn undo(&mut self) {
        self.undo.undo().expect("Loro undoes a text edit");
    }

    fn undo_steps(&self) -> usize {
        self.undo.undo_count()
    }

    fn snapshot(&self) -> Vec<u8> {
        self.doc.export(ExportMode::Snapshot).expect("Loro exports its document")
    }

    fn load(snapshot: &[u8], typed: Option<&str>) -> String {
        let doc = LoroDoc::from_snapshot(snapshot).expect("Loro reads its own snapshot");
        let text = doc.get_text(ROOT);
        if let Some(typed) = typed {
            text.insert(0, typed).expect("a text has a start");
            doc.commit();
        }
        text.to_string()
    }
}
