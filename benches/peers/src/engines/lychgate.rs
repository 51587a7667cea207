//! Lychgate through its public `Editor`: events on, one change and one undo step an edit, with newlines as paragraph breaks.

use std::hint::black_box;

use lychgate::operations::{RemoveText, Type};
use lychgate::{Editor, MemberId, Sequencer};

use crate::{
    edit::Edit,
    engine::{Engine, Message, Replicated, Undoable},
};

/// With `OPTS_IN`, updates are lent, and the changes of one message give one. Without, each is polled and owned.
pub struct Lychgate<const OPTS_IN: bool>(Editor);

fn body(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let spelled = escaped.replace(' ', "<text:s/>").replace('\t', "<text:tab/>");
    spelled.split('\n').map(|line| format!("<text:p>{line}</text:p>")).collect()
}

impl<const OPTS_IN: bool> Lychgate<OPTS_IN> {
    fn open_as(member: u32, body: &str) -> Self {
        let mut editor = Editor::from_xml(body, MemberId(member)).expect("Lychgate reads its own XML");
        editor.watch(true);
        editor.join_remote_updates(OPTS_IN);
        Self(editor)
    }

    fn read_events(&mut self) {
        if OPTS_IN {
            while let Some(update) = self.0.lend_update() {
                black_box(&update.events);
            }
        } else {
            while let Some(update) = self.0.poll_update() {
                black_box(&update.events);
            }
        }
    }

    fn take(&mut self, message: &[u8]) {
        self.0.receive(message).expect("Lychgate takes its sequencer's message");
        self.read_events();
    }

    /// Returns how many bytes it sent.
    fn send(&mut self, sequencer: &mut Sequencer) -> usize {
        let mut bytes = 0;
        while let Some(message) = self.0.poll_message() {
            bytes += message.len();
            sequencer.receive(self.0.member(), &message).expect("the sequencer takes an honest message");
        }
        sequencer.confirm_stored(sequencer.revision()).expect("the newest revision exists");
        bytes
    }

    /// Returns the messages that it took.
    fn fetch(&mut self, sequencer: &mut Sequencer) -> Vec<Message> {
        let messages: Vec<Message> = std::iter::from_fn(|| sequencer.poll_message(self.0.member())).collect();
        messages.iter().for_each(|message| self.take(message));
        messages
    }
}

impl<const OPTS_IN: bool> Engine for Lychgate<OPTS_IN> {
    const NAME: &'static str = if OPTS_IN { super::LYCHGATE } else { super::LYCHGATE_POLLING };
    const HAS_PARAGRAPHS: bool = true;

    fn open(text: &str) -> Self {
        let ([first, _], _) = Self::pair(text, false);
        first
    }

    fn edit(&mut self, edit: &Edit) {
        let (position, length) = (edit.start.utf16 as u32, (edit.end.utf16 - edit.start.utf16) as u32);
        let applied = match (length, &*edit.inserted) {
            (0, text) => self.0.apply(Type::new(position, text)),
            (_, "") => self.0.apply(RemoveText::new(position, length)),
            (_, text) => self.0.apply(Type::new(position, text).length(length as i32)),
        };
        applied.expect("the edit lies in the text");
        self.read_events();
    }

    fn settle(&mut self, start_text: &str) {
        let mut sequencer = Sequencer::from_xml(&body(start_text)).expect("Lychgate reads its own XML");
        self.0.reconnect();
        while !self.0.is_acknowledged() {
            self.send(&mut sequencer);
            self.fetch(&mut sequencer);
        }
    }

    fn text(&self) -> String {
        self.0.document().text()
    }
}

impl<const OPTS_IN: bool> Replicated for Lychgate<OPTS_IN> {
    type Hub = Sequencer;

    fn record(text: &str, own: &[Edit], remote: &[Edit]) -> Vec<Message> {
        let ([mut first, mut second], mut sequencer) = Self::pair(text, false);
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

    fn sent_bytes(text: &str, edits: &[Edit]) -> Option<usize> {
        let ([_, mut second], mut sequencer) = Self::pair(text, false);
        let sent = edits.iter().map(|edit| {
            second.edit(edit);
            let bytes = second.send(&mut sequencer);
            second.fetch(&mut sequencer);
            bytes
        });
        Some(sent.sum())
    }

    fn receive(&mut self, message: &[u8]) {
        // An editor takes no acknowledgement for what it has not sent. The recording has these messages' answers.
        while !self.0.is_acknowledged() && self.0.poll_message().is_some() {}
        self.take(message);
    }

    fn pair(text: &str, in_section: bool) -> ([Self; 2], Sequencer) {
        let body = if in_section {
            format!(r#"<text:section text:name="s">{}</text:section>"#, body(text))
        } else {
            body(text)
        };
        let mut sequencer = Sequencer::from_xml(&body).expect("Lychgate reads its own XML");
        let mut members = super::MEMBERS.map(|member| Self::open_as(member, &body));
        for member in &mut members {
            member.send(&mut sequencer);
            member.fetch(&mut sequencer);
        }
        (members, sequencer)
    }

    /// The time includes the sequencer, which is a third replica.
    fn merge(members: &mut [Self; 2], sequencer: &mut Sequencer) {
        members.iter_mut().for_each(|member| _ = member.send(sequencer));
        members.iter_mut().for_each(|member| drop(member.fetch(sequencer)));
    }
}

impl<const OPTS_IN: bool> Undoable for Lychgate<OPTS_IN> {
    fn undo(&mut self) {
        self.0.undo_one().expect("Lychgate undoes its own edit");
        self.read_events();
    }

    fn undo_steps(&self) -> usize {
        self.0.undo_depth()
    }

    /// It holds the undo stack too.
    fn snapshot(&self) -> Vec<u8> {
        self.0.snapshot().expect("the editor is in step")
    }

    fn load(snapshot: &[u8], typed: Option<&str>) -> String {
        let mut editor = Editor::restore(snapshot).expect("Lychgate reads its own snapshot");
        if let Some(typed) = typed {
            editor.apply(Type::new(0, typed)).expect("a text has a start");
        }
        editor.document().text()
    }
}
