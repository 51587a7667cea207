//! A replica that takes a stretch of the log without its trims, so that all of the stretch can still be taken back.
//!
//! A trim changes no address, so the same steps apply. Only the trims and the block moves of format 1 renumbered.
//! From one of those on, the replica follows by content: what each member did in a row becomes one change.

use std::collections::BTreeMap;

use lychgate_core::{ChangeId, MemberId, Path, Tree};

use crate::replica::Draft;
use crate::trim::names_expired;
use crate::wire::{Change, Entry, Reader, Records};
use crate::{EditTag, Error, Replica, Revision, Sequencer, Transaction, content_digest, format1};

/// Changes of one member that read as one edit, with the revision of the first.
type Group = (Revision, Vec<ChangeId>);

#[derive(Default)]
struct Groups {
    all: Vec<Group>,
    /// For each member whose last change was a keystroke: its paragraph and its group.
    typing: BTreeMap<MemberId, (Path, usize)>,
}

impl Groups {
    fn add(&mut self, id: ChangeId, revision: Revision, paragraph: Option<Path>) {
        let last = self.typing.remove(&id.author()).filter(|(last, _)| Some(last) == paragraph.as_ref());
        let index = last.map_or(self.all.len(), |(_, index)| index);
        match self.all.get_mut(index) {
            Some((_, changes)) => changes.push(id),
            None => self.all.push((revision, vec![id])),
        }
        self.typing.extend(paragraph.map(|paragraph| (id.author(), (paragraph, index))));
    }
}

fn paragraph_of_keystroke(change: &Change) -> Option<Path> {
    if !matches!(change.header.tag, EditTag::TYPING | EditTag::REMOVAL) {
        return None;
    }
    Some(change.steps.first()?.paths().next()?.parent().into())
}

/// The replica without trims, once it differs from the sequencer's.
struct Untrimmed {
    replica: Replica,
    takes_steps: bool,
}

impl Untrimmed {
    fn of(replica: &Replica) -> Self {
        Self { replica: replica.clone(), takes_steps: true }
    }

    /// `real` is the tree that the change was logged for. An undo that came too late there is void here too.
    fn take(&mut self, real: &Tree, (author, revision): (MemberId, Revision), change: &Change) -> Option<ChangeId> {
        if !self.takes_steps {
            return None;
        }
        let id = self.replica.history.next_id(author);
        let applied = match change.steps.iter().any(|step| names_expired(real, step)) {
            true => self.replica.apply_void((id, Some(revision)), &change.header, &change.steps, None),
            false => self.replica.apply((id, Some(revision)), &change.header, &change.steps, None),
        };
        self.takes_steps = applied.is_ok();
        applied.ok().map(|()| id)
    }

    /// Makes up for what it lacks of `real`, in one change of the author's.
    fn catch_up<E>(
        &mut self,
        real: &Tree,
        (author, revision): (MemberId, Revision),
        imitate: &impl Fn(&mut Transaction<'_>, &Tree) -> Result<(), E>,
        groups: &mut Groups,
    ) -> Result<(), E> {
        if content_digest(&self.replica.tree) == content_digest(real) {
            return Ok(());
        }
        let (id, mut steps) = (self.replica.history.next_id(author), Vec::new());
        let draft = Draft::new(&self.replica, id);
        let mut transaction = Transaction { replica: &mut self.replica, draft, steps: &mut steps, schema: None };
        imitate(&mut transaction, real)?;
        transaction.draft.commit(transaction.replica, EditTag::REVERT, Some(revision));
        groups.add(id, revision, None);
        Ok(())
    }
}

impl Sequencer {
    /// Goes on to `last` or to the log's end. Gives that revision, a replica of it in which no change since the present
    /// one is final, and those changes in groups. `imitate` pushes steps that give a tree the content of another.
    #[doc(hidden)]
    pub fn hold_until<E>(
        mut self,
        log: &[u8],
        last: Revision,
        imitate: impl Fn(&mut Transaction<'_>, &Tree) -> Result<(), E>,
        failure: impl Fn(Error) -> E,
    ) -> Result<(Revision, Replica, Vec<Group>), E> {
        let mut records = Records::new(log, self.session.document);
        let (mut groups, mut untrimmed) = (Groups::default(), None::<Untrimmed>);
        // The last author, and the first of their changes in a row.
        let mut turn = None::<(MemberId, Revision)>;
        while self.revision() < last
            && let Some(record) = records.read().map_err(&failure)?
        {
            if record.revision <= self.revision() {
                continue;
            }
            let real = &self.session.replica;
            match Reader::new("log", record.entry).read_last().map_err(&failure)? {
                Entry::Change(author, change) => {
                    if turn.is_none_or(|(other, _)| other != author)
                        && let Some(ended) = turn.replace((author, record.revision))
                        && let Some(untrimmed) = untrimmed.as_mut().filter(|x| !x.takes_steps)
                    {
                        untrimmed.catch_up(&real.tree, ended, &imitate, &mut groups)?;
                    }
                    if format1::has_relocation(change.steps.iter()) {
                        untrimmed.get_or_insert_with(|| Untrimmed::of(real)).takes_steps = false;
                    }
                    let id = match &mut untrimmed {
                        Some(untrimmed) => untrimmed.take(&real.tree, (author, record.revision), &change),
                        None => Some(real.history.next_id(author)),
                    };
                    id.into_iter().for_each(|id| groups.add(id, record.revision, paragraph_of_keystroke(&change)));
                }
                trim => {
                    let kept = untrimmed.get_or_insert_with(|| Untrimmed::of(real));
                    kept.takes_steps &= !matches!(trim, Entry::RenumberingTrim(_));
                }
            }
            self.replay(&record).map_err(&failure)?;
        }
        if let Some((untrimmed, turn)) = untrimmed.as_mut().zip(turn) {
            untrimmed.catch_up(&self.session.replica.tree, turn, &imitate, &mut groups)?;
        }
        Ok((self.session.revision, untrimmed.map_or(self.session.replica, |x| x.replica), groups.all))
    }
}
