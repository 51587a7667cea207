//! The optional sections of a snapshot: a list of numbers, each with its bytes. An empty one is left out.
//!
//! A reader drops an unknown section with an even number, and refuses a snapshot with an unknown odd one.

use super::deflate::{read_deflated, write_deflated};
use super::{Reader, Session, decode, encode, ensure_known};
use crate::Error;
use crate::history::suggestions::Suggestions;

struct Section {
    number: u32,
    /// Gives `None` if there is nothing to store.
    write: fn(&Session) -> Option<Vec<u8>>,
    /// It runs after the replica is read.
    read: fn(&mut Session, &[u8]) -> Result<(), Error>,
}

const SECTIONS: &[Section] = &[
    Section { number: 1, write: write_fields, read: read_fields },
    Section { number: 5, write: write_suggestions, read: read_suggestions },
    Section { number: 11, write: write_enclosures, read: read_enclosures },
    Section { number: 13, write: write_bids, read: read_bids },
];

/// The header fields of the retained changes.
fn write_fields(session: &Session) -> Option<Vec<u8>> {
    let fields = &session.replica.history.fields;
    (!fields.is_empty()).then(|| encode(fields))
}

fn read_fields(session: &mut Session, bytes: &[u8]) -> Result<(), Error> {
    session.replica.history.fields = decode(bytes)?;
    Ok(())
}

fn write_suggestions(session: &Session) -> Option<Vec<u8>> {
    let suggestions = &session.replica.history.suggestions;
    (!suggestions.is_empty()).then(|| suggestions.to_bytes())
}

fn read_suggestions(session: &mut Session, bytes: &[u8]) -> Result<(), Error> {
    session.replica.history.suggestions = Suggestions::from_bytes(bytes)?;
    Ok(())
}

/// What removals of containers have buried with them.
fn write_enclosures(session: &Session) -> Option<Vec<u8>> {
    let enclosures = session.replica.tree.enclosures();
    (!enclosures.is_empty()).then(|| encode(enclosures))
}

fn read_enclosures(session: &mut Session, bytes: &[u8]) -> Result<(), Error> {
    session.replica.tree.restore_enclosures(decode(bytes)?);
    Ok(())
}

/// The bids of changes that exclude others.
fn write_bids(session: &Session) -> Option<Vec<u8>> {
    let bids = session.replica.tree.bids();
    (!bids.is_empty()).then(|| encode(bids))
}

fn read_bids(session: &mut Session, bytes: &[u8]) -> Result<(), Error> {
    Ok(session.replica.tree.restore_bids(decode(bytes)?)?)
}

pub(super) fn write(session: &Session, snapshot: &mut Vec<u8>) {
    let present: Vec<_> = SECTIONS.iter().filter_map(|x| Some((x.number, (x.write)(session)?))).collect();
    super::write(snapshot, &present.len());
    for (number, bytes) in present {
        super::write(snapshot, &number);
        write_deflated(snapshot, &bytes);
    }
}

pub(super) fn read(session: &mut Session, reader: &mut Reader<'_>) -> Result<(), Error> {
    let mut last = None;
    for _ in 0..reader.read::<usize>()? {
        let number: u32 = reader.read()?;
        if last.replace(number) >= Some(number) {
            return Err(Error::damaged("snapshot", "its sections are out of order"));
        }
        if let Some(section) = SECTIONS.iter().find(|section| section.number == number) {
            (section.read)(session, &read_deflated(reader)?)?;
        } else {
            ensure_known("snapshot section", number, &[])?;
            reader.read::<(usize, &[u8])>()?;
        }
    }
    Ok(())
}
