//! Yrs: one `Text` under an undo manager, with updates in the v1 encoding, the smaller one for single edits.

use std::hint::black_box;
use std::io::Read;

use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};
use yrs::{
    ClientID, Doc, GetString, Observable, Options, ReadTxn, StateVector, Text, TextRef, Transact, TransactionMut,
    UndoManager, Update, undo, updates::decoder::Decode,
};

use crate::{
    edit::Edit,
    engine::{Engine, Message, Replicated, Undoable},
};

const MEMBERS: [u64; 2] = [super::MEMBERS[0] as u64, super::MEMBERS[1] as u64];
const FOUNDER: u64 = super::FOUNDER as u64;
const ROOT: &str = "text";
/// The undo manager tracks only transactions that have no origin.
const REMOTE_ORIGIN: &str = "remote";
const OBSERVER: &str = "observer";

/// With `GROUPS`, it joins the edits of half a second in one undo step, as it does by default.
pub struct Yrs<const GROUPS: bool> {
    undo: UndoManager,
    text: TextRef,
    doc: Doc,
}

/// Offsets stay in bytes, the default: with UTF-16, Yrs counts through every block that it passes.
fn new_doc(client: u64) -> (Doc, TextRef) {
    // Plain text has no formatting to clean up after a remote edit.
    let doc =
        Doc::with_options(Options { cleanup_formatting: false, ..Options::with_client_id(ClientID::new(client)) });
    let text = doc.get_or_insert_text(ROOT);
    (doc, text)
}

fn founding_update(content: &str) -> Message {
    let (doc, text) = new_doc(FOUNDER);
    let mut transaction = doc.transact_mut();
    text.insert(&mut transaction, 0, content);
    transaction.encode_update_v1()
}

impl<const GROUPS: bool> Yrs<GROUPS> {
    fn open_as(member: u64, content: &str) -> Self {
        let (doc, text) = new_doc(member);
        let usual = undo::Options::default();
        let capture_timeout_millis = if GROUPS { usual.capture_timeout_millis } else { 0 };
        let mut undo = UndoManager::with_options(undo::Options { capture_timeout_millis, ..usual });
        undo.expand_scope(&doc, &text);
        let opened = Self { undo, text, doc };
        opened.take(&founding_update(content));
        opened.text.observe(OBSERVER, |transaction, event| _ = black_box(event.delta(transaction)));
        opened
    }

    fn take(&self, message: &[u8]) {
        let update = Update::decode_v1(message).expect("Yrs decodes its own update");
        self.doc.transact_mut_with(REMOTE_ORIGIN).apply_update(update).expect("Yrs applies its own update");
    }

    /// The edit commits when the returned transaction is dropped.
    fn transact(&self, edit: &Edit) -> TransactionMut<'_> {
        let (start, end) = (edit.start.bytes as u32, edit.end.bytes as u32);
        let mut transaction = self.doc.transact_mut();
        if start != end {
            self.text.remove_range(&mut transaction, start, end - start);
        }
        if !edit.inserted.is_empty() {
            self.text.insert(&mut transaction, start, &edit.inserted);
        }
        transaction
    }

    fn update_for(&self, other: &Self) -> Message {
        self.doc.transact().encode_diff_v1(&other.doc.transact().state_vector())
    }
}

impl<const GROUPS: bool> Engine for Yrs<GROUPS> {
    const NAME: &'static str = if GROUPS { super::YRS_GROUPING } else { super::YRS };

    fn open(text: &str) -> Self {
        Self::open_as(MEMBERS[0], text)
    }

    fn edit(&mut self, edit: &Edit) {
        drop(self.transact(edit));
    }

    fn text(&self) -> String {
        self.text.get_string(&self.doc.transact())
    }
}

impl Replicated for Yrs<false> {
    type Hub = ();

    fn record(text: &str, own: &[Edit], remote: &[Edit]) -> Vec<Message> {
        let ([first, mut second], ()) = Self::pair(text, false);
        own.iter().for_each(|edit| second.receive(&first.transact(edit).encode_update_v1()));
        // Yrs walks its blocks from the start for every edit, which is slower the further apart they lie in memory.
        // So the sender, who is not measured, keeps no undo steps, no observer and none of the encoder's spare capacity.
        second.text.unobserve(OBSERVER);
        second.undo.include_origin("no transaction has this origin");
        remote.iter().map(|edit| second.transact(edit).encode_update_v1().as_slice().to_vec()).collect()
    }

    fn receive(&mut self, message: &[u8]) {
        self.take(message);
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

impl Undoable for Yrs<false> {
    fn undo(&mut self) {
        self.undo.undo_blocking();
    }

    fn undo_steps(&self) -> usize {
        self.undo.undo_stack().len()
    }

    /// The v2 encoding is the smaller one for a whole document. It holds the removed text that undo keeps alive.
    /// Yrs compresses nothing, so it is deflated here as Lychgate's is.
    fn snapshot(&self) -> Vec<u8> {
        let state = self.doc.transact().encode_state_as_update_v2(&StateVector::default());
        read_all(DeflateEncoder::new(&*state, Compression::new(3)))
    }

    fn load(snapshot: &[u8], typed: Option<&str>) -> String {
        let update = Update::decode_v2(&read_all(DeflateDecoder::new(snapshot))).expect("Yrs decodes its own state");
        let (doc, text) = new_doc(MEMBERS[1]);
        let mut transaction = doc.transact_mut();
        transaction.apply_update(update).expect("Yrs applies its own state");
        if let Some(typed) = typed {
            text.insert(&mut transaction, 0, typed);
        }
        text.get_string(&transaction)
    }
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).expect("the stream is sound");
    bytes
}
