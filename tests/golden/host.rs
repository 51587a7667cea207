//! A host for the tests of storage and formats: a sequencer, its stored log, and a network that loses nothing.

use lychgate::{Editor, MemberId, Sequencer};

pub(crate) struct Host {
    pub(crate) sequencer: Sequencer,
    pub(crate) log: Vec<u8>,
}

impl Host {
    pub(crate) fn new(xml: &str) -> Self {
        Self { sequencer: Sequencer::from_xml(xml).unwrap(), log: Vec::new() }
    }

    /// A new member, who has greeted and is ready to send.
    pub(crate) fn join(&mut self, member: u32) -> Editor {
        let mut editor = Editor::join(&self.sequencer.snapshot().unwrap(), MemberId(member)).unwrap();
        self.settle(&mut [&mut editor]);
        editor
    }

    pub(crate) fn store(&mut self) {
        if let Some((records, revision)) = self.sequencer.poll_log() {
            self.log.extend(records);
            self.sequencer.confirm_stored(revision).unwrap();
        }
    }

    /// Takes and stores all that an editor has to send, and returns those messages.
    pub(crate) fn take_from(&mut self, editor: &mut Editor) -> Vec<Vec<u8>> {
        let messages: Vec<_> = std::iter::from_fn(|| editor.poll_message()).collect();
        messages.iter().for_each(|message| self.sequencer.receive(editor.member(), message).unwrap());
        self.store();
        messages
    }

    /// All that waits for a member, not yet delivered. Old records that the sequencer asks for come from the log.
    pub(crate) fn messages_for(&mut self, editor: &Editor) -> Vec<Vec<u8>> {
        let mut messages = Vec::new();
        loop {
            messages.extend(std::iter::from_fn(|| self.sequencer.poll_message(editor.member())));
            let Some((member, _)) = self.sequencer.poll_recall() else { return messages };
            _ = self.sequencer.recall(member, &self.log);
        }
    }

    /// Carries messages until there are none, and asserts that all have the sequencer's document then.
    pub(crate) fn settle(&mut self, editors: &mut [&mut Editor]) {
        let mut exchange = |editor: &mut &mut Editor| {
            let (sent, answers) = (self.take_from(editor), self.messages_for(editor));
            answers.iter().for_each(|message| editor.receive(message).unwrap());
            sent.len() + answers.len()
        };
        assert!((0..100).any(|_| editors.iter_mut().map(&mut exchange).sum::<usize>() == 0), "the talk never ends");
        for editor in editors {
            assert!(editor.is_acknowledged());
            assert_eq!(editor.revision(), self.sequencer.revision());
            assert_eq!(editor.document().xml(), self.sequencer.document().xml());
        }
    }
}
