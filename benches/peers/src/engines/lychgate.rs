//! Lychgate through its public `Editor`: one change and one undo step an edit, with newlines as paragraph breaks.

use lychgate::operations::{InsertText, RemoveText, ReplaceText};
use lychgate::{Editor, MemberId, Sequencer};

use crate::{
    edit::Edit,
    engine::{Engine, Message, Replicated, Undoable},
};

pub struct Lychgate(Editor);

fn body(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let spelled = escaped.replace(' ', "<text:s/>").replace('\t', "<text:tab/>");
    spelled.split('\n').map(|line| format!("<text:p>{line}</text:p>")).collect()
}

impl Lychgate {
    fn open_as(member: u32, text: &str) -> Self {
        Self(Editor::from_xml(&body(text), MemberId(member)).expect("Lychgate reads its own XML"))
    }

    fn send(&mut self, sequencer: &mut Sequencer) {
        while let Some(message) = self.0.poll_message() {
            sequencer.receive(self.0.member(), &message).expect("the sequencer takes an honest message");
        }
        sequencer.confirm_stored(sequencer.revision()).expect("the newest revision exists");
    }

    /// Returns the messages that it took.
    fn fetch(&mut self, sequencer: &mut Sequencer) -> Vec<Message> {
        let messages: Vec<Message> = std::iter::from_fn(|| sequencer.poll_message(self.0.member())).collect();
        messages.iter().for_each(|message| self.0.receive(message).expect("Lychgate takes its sequencer's message"));
        messages
    }
}

impl Engine for Lychgate {
    const NAME: &'static str = super::LYCHGATE;

    fn open(text: &str) -> Self {
        let ([first, _], _) = Self::pair(text);
        first
    }

    fn edit(&mut self, edit: &Edit) {
        let (position, length) = (edit.start.utf16 as u32, (edit.end.utf16 - edit.start.utf16) as u32);
        let applied = match (length, &*edit.inserted) {
            (0, text) => self.0.apply(InsertText::new(position, text)),
            (_, "") => self.0.apply(RemoveText::new(position, length)),
            (_, text) => self.0.apply(ReplaceText::new(position, length, text)),
        };
        applied.expect("the edit lies in the text");
    }

    fn text(&self) -> String {
        self.0.document().text()
    }
}

impl Replicated for Lychgate {
    type Hub = Sequencer;

    fn record(text: &str, own: &[Edit], remote: &[Edit]) -> Vec<Message> {
        let ([mut first, mut second], mut sequencer) = Self::pair(text);
        own.iter().for_each(|edit| first.edit(edit));
        first.send(&mut sequencer);
        second.fetch(&mut sequencer);
        let mut messages = first.fetch(&mut sequencer);
        for edit in remote {
            second.edit(edit);
            second.send(&mut sequencer);
            second.fetch(&mut sequencer);
            messages.extend(first.fetch(&mut sequencer));
        }
        messages
    }

    fn receive(&mut self, message: &[u8]) {
        // An editor takes no acknowledgement for what it has not sent. The recording has these messages' answers.
        while !self.0.is_acknowledged() && self.0.poll_message().is_some() {}
        self.0.receive(message).expect("Lychgate takes its sequencer's message");
    }

    fn pair(text: &str) -> ([Self; 2], Sequencer) {
        let mut sequencer = Sequencer::from_xml(&body(text)).expect("Lychgate reads its own XML");
        let mut members = [1, 2].map(|member| Self::open_as(member, text));
        for member in &mut members {
            member.send(&mut sequencer);
            member.fetch(&mut sequencer);
        }
        (members, sequencer)
    }

    /// The time includes the sequencer, which is a third replica.
    fn merge(members: &mut [Self; 2], sequencer: &mut Sequencer) {
        members.iter_mut().for_each(|member| member.send(sequencer));
        members.iter_mut().for_each(|member| drop(member.fetch(sequencer)));
    }
}

impl Undoable for Lychgate {
    fn undo(&mut self) {
        self.0.undo_one().expect("Lychgate undoes its own edit");
    }

    fn undo_steps(&self) -> usize {
        self.0.undo_depth()
    }
}
