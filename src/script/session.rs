//! Members, a sequencer, and the messages between them.

use std::collections::VecDeque;
use std::path::Path;

use lychgate_odf::Opened;

use super::Failure;
use super::past::{Archive, Source};
use crate::operations::Operation;
use crate::{Editor, Error, MemberId, Sequencer, files};

/// Several members who edit one document. Each step returns the session, so that a test reads as a story.
#[derive(Debug)]
pub struct Session {
    pub(super) members: Vec<Member>,
    pub(super) sequencer: Sequencer,
    pub(super) archive: Archive,
}

#[derive(Debug)]
pub(super) struct Member {
    pub(super) name: String,
    pub(super) editor: Editor,
    inbox: VecDeque<Vec<u8>>,
}

type Step<'a> = Result<&'a mut Session, Failure>;

impl Session {
    /// Starts on the content of an `office:text`.
    pub fn from_xml(xml: &str, members: &[&str]) -> Result<Self, Failure> {
        let source = Source::Xml(xml.into());
        Self::of(source.open()?, source, members)
    }

    /// Starts on the bytes of a file.
    pub fn open(file: &[u8], members: &[&str]) -> Result<Self, Failure> {
        let source = Source::File(file.into());
        Self::of(source.open()?, source, members)
    }

    /// Starts on a file.
    pub fn open_file(path: impl AsRef<Path>, members: &[&str]) -> Result<Self, Failure> {
        let path = path.as_ref();
        let source = Source::File(files::read(path)?);
        Self::of(source.open().map_err(|error| files::failure(path, error))?, source, members)
    }

    fn of(opened: Opened, source: Source, names: &[&str]) -> Result<Self, Failure> {
        if names.is_empty() {
            return Err(Failure::new("a session needs at least one member"));
        }
        let mut session =
            Self { members: Vec::new(), sequencer: Sequencer::of(opened.clone()), archive: Archive::new(source) };
        names.iter().try_for_each(|name| session.add(name, |_, id| Ok(Editor::of(opened.clone(), id))))?;
        Ok(session)
    }

    fn add(
        &mut self,
        name: &str,
        start: impl FnOnce(&Sequencer, MemberId) -> Result<Editor, Error>,
    ) -> Result<(), Failure> {
        if self.index_of(name).is_ok() {
            return Err(Failure::new(format!("there is a member {name:?} already")));
        }
        let editor = start(&self.sequencer, MemberId(self.members.len() as u32 + 1))?;
        self.members.push(Member { name: name.into(), editor, inbox: VecDeque::new() });
        self.greet(self.members.len() - 1)
    }

    /// Lets a member greet the sequencer and take its answer, but none of the changes that follow that.
    fn greet(&mut self, index: usize) -> Result<(), Failure> {
        self.members[index].inbox.clear();
        self.members[index].editor.reconnect();
        self.send_from(index)?;
        self.deliver_to(index).map(drop)
    }

    pub(super) fn index_of(&self, name: &str) -> Result<usize, Failure> {
        self.members
            .iter()
            .position(|member| member.name == name)
            .ok_or_else(|| Failure::new(format!("there is no member {name:?}")))
    }

    /// A member's editor, for all that has no step here.
    pub fn editor(&mut self, member: &str) -> Result<&mut Editor, Failure> {
        let index = self.index_of(member)?;
        Ok(&mut self.members[index].editor)
    }

    /// The sequencer, as for setting its trim policy.
    pub fn sequencer(&mut self) -> &mut Sequencer {
        &mut self.sequencer
    }

    /// A member applies an operation or a command.
    pub fn edit(&mut self, member: &str, operation: impl Into<Operation>) -> Step<'_> {
        self.editor(member)?.apply(operation)?;
        Ok(self)
    }

    /// What `steps` has a member do is one undo step.
    pub fn group(&mut self, member: &str, steps: impl FnOnce(&mut Self) -> Step<'_>) -> Step<'_> {
        self.editor(member)?.begin_group();
        let done = steps(self).map(drop);
        self.editor(member)?.end_group()?;
        done.map(|()| self)
    }

    /// A member takes back exactly one undo step. It fails if there is none.
    pub fn undo(&mut self, member: &str) -> Step<'_> {
        if self.editor(member)?.undo_one()? { Ok(self) } else { Err(Failure::new("there is nothing to undo")) }
    }

    /// A member brings back exactly one undo step. It fails if there is none.
    pub fn redo(&mut self, member: &str) -> Step<'_> {
        if self.editor(member)?.redo_one()? { Ok(self) } else { Err(Failure::new("there is nothing to redo")) }
    }

    /// Hands the sequencer what a member can send now. The order of sending is the order of history.
    pub fn send(&mut self, member: &str) -> Step<'_> {
        self.send_from(self.index_of(member)?).map(|_| self)
    }

    /// Delivers the next message that waits for a member, if there is one.
    pub fn receive(&mut self, member: &str) -> Step<'_> {
        self.deliver_to(self.index_of(member)?).map(|_| self)
    }

    /// Sends and delivers, members in the order in which they came, until nothing is under way.
    pub fn sync(&mut self) -> Step<'_> {
        let mut is_busy = true;
        while std::mem::take(&mut is_busy) {
            for index in 0..self.members.len() {
                is_busy |= self.send_from(index)?;
            }
            for index in 0..self.members.len() {
                while self.deliver_to(index)? {
                    is_busy = true;
                }
            }
        }
        Ok(self)
    }

    /// A new member joins from the sequencer's snapshot.
    pub fn join(&mut self, member: &str) -> Step<'_> {
        self.add(member, |sequencer, id| Editor::join(&sequencer.snapshot()?, id)).map(|()| self)
    }

    /// A member's connection breaks, losing the messages that wait for them, and is made anew.
    pub fn reconnect(&mut self, member: &str) -> Step<'_> {
        self.greet(self.index_of(member)?).map(|()| self)
    }

    /// A member's editor is saved as a snapshot and restored, and connects anew. One who was suggesting goes on.
    pub fn restart(&mut self, member: &str) -> Step<'_> {
        let editor = self.editor(member)?;
        let earlier = std::mem::replace(editor, Editor::restore(&editor.snapshot()?)?);
        if let Some((author, date)) = earlier.lowerer.suggesting() {
            editor.start_suggesting(author, (!date.is_empty()).then_some(date))?;
        }
        self.reconnect(member)
    }

    /// The sequencer trims all but the last `keep` revisions.
    pub fn trim(&mut self, keep: u32) -> Step<'_> {
        self.sequencer.trim(crate::Revision(self.sequencer.revision().0.saturating_sub(keep)))?;
        self.pass_on().map(|()| self)
    }

    fn send_from(&mut self, index: usize) -> Result<bool, Failure> {
        let (editor, mut has_sent) = (&mut self.members[index].editor, false);
        while let Some(message) = editor.poll_message() {
            self.sequencer.receive(editor.member(), &message)?;
            has_sent = true;
        }
        self.pass_on().map(|()| has_sent)
    }

    fn pass_on(&mut self) -> Result<(), Failure> {
        if self.archive.keeps_log
            && let Some((records, _)) = self.sequencer.poll_log()
        {
            self.archive.log.extend(records);
        }
        self.sequencer.confirm_stored(self.sequencer.revision())?;
        for member in &mut self.members {
            member.inbox.extend(std::iter::from_fn(|| self.sequencer.poll_message(member.editor.member())));
        }
        Ok(())
    }

    fn deliver_to(&mut self, index: usize) -> Result<bool, Failure> {
        let member = &mut self.members[index];
        Ok(member.inbox.pop_front().map(|message| member.editor.receive(&message)).transpose()?.is_some())
    }
}
