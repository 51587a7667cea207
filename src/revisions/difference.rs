//! Two revisions in one document.

use lychgate_odf::Lowerer;
use lychgate_odf::restore::imitate;
use serde::Deserialize;

use super::{Past, replay, start};
use crate::{EditError, Error, MemberId, Revision};

/// The name, and perhaps the date, that a difference gives to a member's changes. The log has neither.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signature {
    member: MemberId,
    name: String,
    #[serde(default)]
    from: Revision,
    #[serde(default)]
    date: String,
}

impl Signature {
    /// A name for all changes of a member.
    pub fn new(member: MemberId, name: impl Into<String>) -> Self {
        Self { member, name: name.into(), from: Revision(0), date: String::new() }
    }

    /// It holds from this revision until the member's next signature, and has a date such as `2025-03-01T09:30:00Z`.
    #[must_use]
    pub fn dated(self, from: Revision, date: impl Into<String>) -> Self {
        Self { from, date: date.into(), ..self }
    }

    /// It must be fit for a suggestion.
    fn check(&self) -> Result<(), EditError> {
        Lowerer::default().start_suggesting(&self.name, (!self.date.is_empty()).then_some(&self.date))
    }
}

impl Past {
    /// Opens `revision` so that all which happened after `since` is a suggestion. It saves as a file of tracked changes.
    ///
    /// The snapshot must be no newer than `since`. A member without a signature is called `Member 7`, by their id.
    pub fn difference(
        snapshot: &[u8],
        log: &[u8],
        since: Revision,
        revision: Revision,
        signatures: &[Signature],
    ) -> Result<Self, Error> {
        signatures.iter().try_for_each(Signature::check)?;
        if revision < since {
            let cause =
                format!("a difference goes from an earlier revision to a later, not from {since} to {revision}");
            return Err(EditError::InvalidValue(cause).into());
        }
        let (mut sequencer, shell) = start(snapshot)?;
        let oldest = sequencer.revision();
        replay(&mut sequencer, log, since)?;
        let (newest, mut replica, groups) =
            sequencer.hold_until(log, revision, |transaction, tree| Ok(imitate(transaction, tree)?), Error::of_sync)?;
        if newest != revision {
            return Err(Error::NoSuchRevision { asked: revision, oldest, newest });
        }
        let mut signatures: Vec<&Signature> = signatures.iter().collect();
        signatures.sort_by_key(|signature| (signature.member, signature.from));
        let sign = |member: MemberId, revision: Revision| {
            let earlier = &signatures[..signatures.partition_point(|x| (x.member, x.from) <= (member, revision))];
            match earlier.last().filter(|signature| signature.member == member) {
                Some(signature) => Signature::clone(signature),
                None => Signature::new(member, format!("Member {member}")),
            }
        };
        let signed: Vec<_> =
            groups.iter().map(|(first, changes)| (changes, sign(changes[0].author(), *first))).collect();
        replica.hold_open(signed.iter().map(|(changes, by)| (&changes[..], &by.name[..], &by.date[..])));
        Ok(Self { replica, shell, revision })
    }
}
