//! Past revisions.

use std::mem::MaybeUninit;

use lychgate::Revision;
use lychgate::revisions::{self, Signature};

use crate::boundary::{Guarded, Status, answer, call, create, free, handle, offer, place, using};
use crate::editor::Editor;
use crate::values::{Buffer, Bytes, Change, Text};

/// A document at one revision. It can be read and saved, and nothing changes it.
pub struct Past(Guarded<revisions::Past>);

handle!(Past, revisions::Past);

/// Opens a revision from a sequencer's snapshot that is no newer, and the log between the two.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_past_open(
    snapshot: Bytes,
    log: Bytes,
    revision: u32,
    past: Option<&mut MaybeUninit<Option<Box<Past>>>>,
) -> Status {
    create(past, || Ok(revisions::Past::open(snapshot.get()?, log.get()?, Revision(revision))?))
}

/// Opens `revision` so that all which happened after `since` is a suggestion. `signatures` is JSON that names the
/// members, such as `[{"member":1,"name":"Ann"}]`. Each may have a `date`, and a revision `from` which it holds.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_past_difference(
    snapshot: Bytes,
    log: Bytes,
    since: u32,
    revision: u32,
    signatures: Text,
    past: Option<&mut MaybeUninit<Option<Box<Past>>>>,
) -> Status {
    create(past, || {
        let signatures: Vec<Signature> = signatures.json()?;
        Ok(revisions::Past::difference(snapshot.get()?, log.get()?, Revision(since), Revision(revision), &signatures)?)
    })
}

/// Frees a past revision. It may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_past_free(past: Option<Box<Past>>) {
    free(past);
}

/// As `lychgate_editor_view`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_past_view(
    past: Option<&Past>,
    query: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(past, json, |past| Buffer::json(&past.answer(&query.json()?)?))
}

/// The document as a file. `format` is `odt`, `ott` or `fodt`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_past_save(
    past: Option<&Past>,
    format: Text,
    file: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(past, file, |past| Ok(Buffer::of(past.save(format.format()?)?)))
}

/// As `lychgate_editor_part`.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_past_part(
    past: Option<&Past>,
    path: Text,
    bytes: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(past, bytes, |past| Ok(Buffer::maybe(past.part(path.get()?))))
}

/// The oldest and the newest revision that can be opened from a sequencer's snapshot and a log.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_revisions_kept(
    snapshot: Bytes,
    log: Bytes,
    oldest: Option<&mut MaybeUninit<u32>>,
    newest: Option<&mut MaybeUninit<u32>>,
) -> Status {
    let (oldest, newest) = (place(oldest), place(newest));
    call(|| {
        let (oldest, newest) = (oldest?, newest?);
        let kept = revisions::kept(snapshot.get()?, log.get()?)?;
        (*oldest, *newest) = (kept.start().0, kept.end().0);
        Ok(())
    })
}

/// Who made those revisions: a JSON list with `author`, `first`, `last`, `changes` and `kinds` for each turn.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_revisions_turns(
    snapshot: Bytes,
    log: Bytes,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    call(|| {
        let json = place(json)?;
        *json = Buffer::json(&revisions::turns(snapshot.get()?, log.get()?)?)?;
        Ok(())
    })
}

/// Makes the document that of a past revision, in one change and one undo step. `change` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_restore_revision(
    editor: Option<&mut Editor>,
    past: Option<&Past>,
    change: Option<&mut MaybeUninit<Change>>,
) -> Status {
    offer(editor, change, |editor| using(past, |past| Ok(editor.restore_revision(past)?.into())))
}
