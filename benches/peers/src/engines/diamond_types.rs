//! diamond-types: plain text with a history but neither undo nor events, through `ListCRDT`, which its docs name as the faster API.

use diamond_types::{
    AgentId, LocalVersion,
    list::{ListCRDT, encoding::ENCODE_PATCH},
};

use crate::{
    edit::Edit,
    engine::{Engine, Message, Replicated},
};

/// Its docs advise a fresh id for every editing session. Four bytes, as all engines have here.
const MEMBERS: [&str; 2] = ["q7Lw", "Zr4m"];
const FOUNDER: &str = "h3Vn";

pub struct DiamondTypes {
    doc: ListCRDT,
    agent: AgentId,
}

impl DiamondTypes {
    fn open_as(member: &str, text: &str) -> Self {
        let mut doc = ListCRDT::new();
        if !text.is_empty() {
            let founder = doc.get_or_create_agent_id(FOUNDER);
            doc.insert(founder, 0, text);
        }
        let agent = doc.get_or_create_agent_id(member);
        Self { doc, agent }
    }

    fn edit_and_encode(&mut self, edit: &Edit) -> Message {
        let before = self.doc.oplog.local_version();
        self.edit(edit);
        self.doc.oplog.encode_from(ENCODE_PATCH, &before)
    }
}

impl Engine for DiamondTypes {
    const NAME: &'static str = super::DIAMOND_TYPES;

    fn open(text: &str) -> Self {
        Self::open_as(MEMBERS[0], text)
    }

    fn edit(&mut self, edit: &Edit) {
        if edit.start != edit.end {
            self.doc.delete_without_content(self.agent, edit.removed_chars());
        }
        if !edit.inserted.is_empty() {
            self.doc.insert(self.agent, edit.start.chars, &edit.inserted);
        }
    }

    fn text(&self) -> String {
        self.doc.branch.content().to_string()
    }
}

impl Replicated for DiamondTypes {
    /// The last version that both members held.
    type Hub = LocalVersion;

    fn record(text: &str, own: &[Edit], remote: &[Edit]) -> Vec<Message> {
        let ([mut first, mut second], _) = Self::pair(text, false);
        own.iter().for_each(|edit| second.receive(&first.edit_and_encode(edit)));
        remote.iter().map(|edit| second.edit_and_encode(edit)).collect()
    }

    fn receive(&mut self, message: &[u8]) {
        self.doc.merge_data_and_ff(message).expect("diamond-types reads its own patch");
    }

    fn pair(text: &str, _: bool) -> ([Self; 2], LocalVersion) {
        let members = MEMBERS.map(|member| Self::open_as(member, text));
        let common = members[0].doc.oplog.local_version();
        (members, common)
    }

    fn merge([first, second]: &mut [Self; 2], common: &mut LocalVersion) {
        let to_second = first.doc.oplog.encode_from(ENCODE_PATCH, common);
        let to_first = second.doc.oplog.encode_from(ENCODE_PATCH, common);
        first.receive(&to_first);
        second.receive(&to_second);
    }
}
