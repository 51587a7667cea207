//! The sequencer.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use lychgate::{MemberId, Proposal, Revision};

use crate::boundary::{Failure, Guarded, Status, answer, create, free, handle, place, run, tell};
use crate::values::{Buffer, Bytes, Text};

/// Puts the changes of one document's members in order.
pub struct Sequencer(Guarded<lychgate::Sequencer>);

handle!(Sequencer, lychgate::Sequencer);

/// Judges a change, given as JSON with `id`, `kind` and `reverts`. Returns null to allow it, or else the reason, which
/// is copied at once. It must not throw, and must not use the sequencer.
pub type Veto = Option<extern "C" fn(context: *mut c_void, proposal: *const c_char) -> Text>;

fn ask(judge: impl Fn(*const c_char) -> Text, proposal: &Proposal) -> Result<(), String> {
    let json = serde_json::to_string(proposal).map_err(|error| error.to_string())? + "\0";
    let reason = judge(json.as_ptr().cast());
    if reason.is_null() { Ok(()) } else { Err(reason.get().unwrap_or("the host refused the change").into()) }
}

/// Starts a session on the document of `lychgate_editor_new`. See `lychgate_sequencer_open` for `identity`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_new(
    identity: Bytes,
    sequencer: Option<&mut MaybeUninit<Option<Box<Sequencer>>>>,
) -> Status {
    create(sequencer, || Ok(identified(lychgate::Sequencer::new(), identity.get()?)))
}

/// Starts a session on a file. With an empty `identity`, members can open the same bytes. With one that no other
/// session has, such as random bytes, they must join from a snapshot, and editors of other sessions are refused.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_open(
    file: Bytes,
    identity: Bytes,
    sequencer: Option<&mut MaybeUninit<Option<Box<Sequencer>>>>,
) -> Status {
    create(sequencer, || Ok(identified(lychgate::Sequencer::open(file.get()?)?, identity.get()?)))
}

/// Starts a session on the content of an `office:text`. See `lychgate_sequencer_open` for `identity`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_from_xml(
    xml: Text,
    identity: Bytes,
    sequencer: Option<&mut MaybeUninit<Option<Box<Sequencer>>>>,
) -> Status {
    create(sequencer, || Ok(identified(lychgate::Sequencer::from_xml(xml.get()?)?, identity.get()?)))
}

/// Carries on from a snapshot and the stored log. Cut the log to `sound_len` before appending.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_restore(
    snapshot: Bytes,
    log: Bytes,
    sequencer: Option<&mut MaybeUninit<Option<Box<Sequencer>>>>,
    sound_len: Option<&mut MaybeUninit<usize>>,
) -> Status {
    let sound_len = place(sound_len);
    create(sequencer, || {
        let sound_len = sound_len?;
        let (sequencer, len) = lychgate::Sequencer::restore(snapshot.get()?, log.get()?)?;
        *sound_len = len;
        Ok(sequencer)
    })
}

/// Frees a sequencer. It may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_free(sequencer: Option<Box<Sequencer>>) {
    free(sequencer);
}

/// The present state, for late joiners and for restoring. All must be confirmed as stored.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_snapshot(
    sequencer: Option<&Sequencer>,
    snapshot: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, snapshot, |sequencer| Ok(Buffer::of(sequencer.snapshot()?)))
}

/// The document as a file. `format` is `odt`, `ott` or `fodt`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_save(
    sequencer: Option<&Sequencer>,
    format: Text,
    file: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, file, |sequencer| Ok(Buffer::of(sequencer.save(format.format()?)?)))
}

/// Takes a message from a member whom the host has authenticated.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_receive(sequencer: Option<&mut Sequencer>, sender: u32, message: Bytes) -> Status {
    run(sequencer, |sequencer| Ok(sequencer.receive(MemberId(sender), message.get()?)?))
}

/// Takes a message from a member who may only read. A change of theirs is refused, and ends their session.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_receive_read_only(
    sequencer: Option<&mut Sequencer>,
    sender: u32,
    message: Bytes,
) -> Status {
    run(sequencer, |sequencer| Ok(sequencer.receive_read_only(MemberId(sender), message.get()?)?))
}

/// Takes a message, and puts each new change to `veto` first. `context` is passed on to it, and may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_receive_with_veto(
    sequencer: Option<&mut Sequencer>,
    sender: u32,
    message: Bytes,
    veto: Veto,
    context: *mut c_void,
) -> Status {
    run(sequencer, |sequencer| {
        let veto = veto.ok_or_else(|| Failure::null("the veto"))?;
        let judge = |proposal: &Proposal| ask(|json| veto(context, json), proposal);
        Ok(sequencer.receive_with_veto(MemberId(sender), message.get()?, judge)?)
    })
}

/// The new records to append to the log, and the last revision among them; nothing if there are none.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_poll_log(
    sequencer: Option<&mut Sequencer>,
    records: Option<&mut MaybeUninit<Buffer>>,
    revision: Option<&mut MaybeUninit<u32>>,
) -> Status {
    let revision = place(revision);
    answer(sequencer, records, |sequencer| {
        let revision = revision?;
        let polled = sequencer.poll_log().inspect(|(_, last)| *revision = last.0);
        Ok(Buffer::maybe(polled.map(|(records, _)| records)))
    })
}

/// All up to `revision` is stored safely, and may be acknowledged and passed on.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_confirm_stored(sequencer: Option<&mut Sequencer>, revision: u32) -> Status {
    run(sequencer, |sequencer| Ok(sequencer.confirm_stored(Revision(revision))?))
}

/// The next message for a member. Call it until it gives nothing.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_poll_message(
    sequencer: Option<&mut Sequencer>,
    member: u32,
    message: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, message, |sequencer| Ok(Buffer::maybe(sequencer.poll_message(MemberId(member)))))
}

/// The ids of the connected members.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_members(
    sequencer: Option<&Sequencer>,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, json, |sequencer| Buffer::json(&sequencer.members()))
}

/// Forgets a member's connection, cursor and presence. They can come back at any time.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_disconnect(sequencer: Option<&mut Sequencer>, member: u32) -> Status {
    tell(sequencer, |sequencer| sequencer.disconnect(MemberId(member)))
}

/// The newest revision, stored or not.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_revision(
    sequencer: Option<&Sequencer>,
    revision: Option<&mut MaybeUninit<u32>>,
) -> Status {
    answer(sequencer, revision, |sequencer| Ok(sequencer.revision().0))
}

/// The oldest revision from which a member is sure to catch up without a recall.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_oldest_revision(
    sequencer: Option<&Sequencer>,
    revision: Option<&mut MaybeUninit<u32>>,
) -> Status {
    answer(sequencer, revision, |sequencer| Ok(sequencer.oldest_revision().0))
}

/// Keeps at least the last `revisions` undoable, and trims older ones. A negative number keeps all, as at first.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_set_retention(sequencer: Option<&mut Sequencer>, revisions: i32) -> Status {
    tell(sequencer, |sequencer| sequencer.set_retention(revisions.try_into().ok()))
}

/// Trims now: all changes up to the revision `horizon` become final.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_trim(sequencer: Option<&mut Sequencer>, horizon: u32) -> Status {
    run(sequencer, |sequencer| Ok(sequencer.trim(Revision(horizon))?))
}

/// Says that the host keeps old log records, and answers `lychgate_sequencer_poll_recall`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_set_recall(sequencer: Option<&mut Sequencer>, is_on: bool) -> Status {
    tell(sequencer, |sequencer| sequencer.set_recall(is_on))
}

/// `[member, revision]` for a member who needs the log records after that revision; nothing if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_poll_recall(
    sequencer: Option<&mut Sequencer>,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, json, |sequencer| {
        sequencer.poll_recall().map_or(Ok(Buffer::default()), |request| Buffer::json(&request))
    })
}

/// Takes a run of whole records for a member, among them the one after the revision that was asked for.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_recall(sequencer: Option<&mut Sequencer>, member: u32, records: Bytes) -> Status {
    run(sequencer, |sequencer| Ok(sequencer.recall(MemberId(member), records.get()?)?))
}

/// A hash of the history, as text. Replicas with the same revisions and no unacknowledged change have the same one.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_digest(
    sequencer: Option<&Sequencer>,
    text: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, text, |sequencer| Ok(Buffer::of(sequencer.digest().to_string())))
}

/// A hash of all that is in sight, as text. It takes one pass over the document.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_content_digest(
    sequencer: Option<&Sequencer>,
    text: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, text, |sequencer| Ok(Buffer::of(sequencer.content_digest().to_string())))
}

fn identified(sequencer: lychgate::Sequencer, identity: &[u8]) -> lychgate::Sequencer {
    if identity.is_empty() { sequencer } else { sequencer.with_identity(identity) }
}
