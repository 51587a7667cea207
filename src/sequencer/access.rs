//! The host's say in who may do what.

use lychgate_odf::admission::judge;
use lychgate_odf::kind_of;
use lychgate_ops::Trial;
use serde::Serialize;

use super::Sequencer;
use crate::{ChangeId, ChangeKind, Error, MemberId, Permit, Role};

const MAX_COLOR_AND_PAYLOAD_BYTES: usize = 1100;

/// A change that is put to the host's veto, just before it gets its place in history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Proposal {
    /// The id that it will have, which names its author.
    #[cfg_attr(feature = "typescript", ts(type = "{ author: number, serial: number }"))]
    pub id: ChangeId,
    /// What kind of edit it is. The author's editor declares this, so a forged one can be wrong.
    pub kind: ChangeKind,
    /// The changes that it takes back or brings back, whose ids name their authors. They are read from its steps.
    #[cfg_attr(feature = "typescript", ts(type = "Array<{ author: number, serial: number }>"))]
    pub reverts: Vec<ChangeId>,
}

impl Sequencer {
    /// As [`receive`](Self::receive), for a member with a role and perhaps a name.
    ///
    /// A change whose steps go beyond the permit is [`Error::NotPermitted`], or [`Error::ReadOnly`] for a reader, and
    /// ends the session for the sender. So give their editor the same [permit](crate::Editor::set_permit). The others
    /// see the permit's name in the member's presence.
    ///
    /// ```
    /// use lychgate::operations::{AddComment, InsertText};
    /// use lychgate::{Editor, MemberId, Permit, Role, Sequencer};
    ///
    /// let mut sequencer = Sequencer::from_xml("<text:p>gate</text:p>")?;
    /// let (ann, permit) = (MemberId(1), Permit::new(Role::Comment).named("Ann"));
    /// let mut editor = Editor::join(&sequencer.snapshot()?, ann)?;
    /// editor.set_permit(Some(permit.clone()));
    /// editor.apply(AddComment::new(0, "Which one?"))?;
    /// assert_eq!(editor.apply(InsertText::new(0, "lych")).unwrap_err().code(), "notPermitted");
    /// while let Some(message) = editor.poll_message() {
    ///     sequencer.receive_as(ann, &message, &permit)?;
    /// }
    /// # Ok::<(), lychgate::Error>(())
    /// ```
    pub fn receive_as(&mut self, sender: MemberId, message: &[u8], permit: &Permit) -> Result<(), Error> {
        let (shell, size_limit, mut refusal) = (&self.shell, &mut self.size_limit, None);
        let mut admit = |mut trial: Trial<'_>| {
            let mut verdict = match permit.role() {
                Role::Read => Err(Error::ReadOnly),
                _ => judge(permit, &mut trial).map_err(Error::NotPermitted),
            };
            if let (Ok(()), Some(limit)) = (&verdict, size_limit.as_mut())
                && !limit.admits(&trial, shell)
            {
                verdict = Err(Error::Full(limit.bytes));
            }
            verdict.map_err(|error| refusal.insert(error).to_string())
        };
        let received = self.inner.receive_judged(sender, message, &mut admit);
        received.map_err(|error| refusal.unwrap_or_else(|| Error::of_sync(error)))?;
        if let Some(name) = permit.name() {
            self.put_name_on_presence(sender, name);
        }
        if permit.role() == Role::Read { Ok(()) } else { self.make_room() }
    }

    /// The name is a profile's first line.
    fn put_name_on_presence(&mut self, member: MemberId, name: &str) {
        let Some(profile) = self.inner.profile(member) else { return };
        let (given, rest) = profile.split_at(profile.find('\n').unwrap_or(profile.len()));
        if given != name {
            // What no honest editor sends could grow beyond the size that the others take.
            let rest = if rest.len() <= MAX_COLOR_AND_PAYLOAD_BYTES { rest } else { "" };
            let named = [name, rest].concat();
            self.inner.replace_profile(member, &named);
        }
    }

    /// As [`receive`](Self::receive), but `veto` sees each new change first, and can give a reason to refuse it.
    ///
    /// That is [`Error::Vetoed`], and ends the session for the sender, whose editor tells them the reason.
    pub fn receive_with_veto(
        &mut self,
        sender: MemberId,
        message: &[u8],
        mut veto: impl FnMut(&Proposal) -> Result<(), String>,
    ) -> Result<(), Error> {
        let mut ask = |change: &lychgate_ops::Proposal| {
            veto(&Proposal { id: change.id, kind: kind_of(change.tag), reverts: change.reverts.clone() })
        };
        self.inner.receive_with_veto(sender, message, Some(&mut ask)).map_err(Error::of_sync)
    }

    /// As [`receive`](Self::receive), for a member who may read, select and be seen. A change of theirs is
    /// [`Error::ReadOnly`], and ends their session.
    pub fn receive_read_only(&mut self, sender: MemberId, message: &[u8]) -> Result<(), Error> {
        match self.receive_with_veto(sender, message, |_| Err(Error::ReadOnly.to_string())) {
            Err(Error::Vetoed(_)) => Err(Error::ReadOnly),
            received => received,
        }
    }
}
