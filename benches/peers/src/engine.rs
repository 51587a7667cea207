//! What an engine implements to be measured. Each further trait enters it for further works.
//!
//! An engine panics where its library reports an error: the input is checked beforehand.

use crate::edit::Edit;

pub type Message = Vec<u8>;

/// One member's copy of a text.
pub trait Engine: Sized + 'static {
    const NAME: &'static str;
    /// Whether a line is a node, and not only the text between two line feeds.
    const HAS_PARAGRAPHS: bool = false;

    /// The first member's copy, with undo on if the engine has it and nothing to undo yet. If it has events, an observer
    /// reads every one.
    fn open(text: &str) -> Self;

    /// Makes one local edit as one transaction and one undo step. Sends nothing.
    fn edit(&mut self, edit: &Edit);

    /// Has all its edits acknowledged, if the engine knows such a thing. Never timed.
    fn settle(&mut self, _start_text: &str) {}

    /// The whole text, with a newline between paragraphs. Never timed.
    fn text(&self) -> String;
}

/// An engine whose copies exchange edits.
pub trait Replicated: Engine {
    /// Whatever stands between two members, such as a sequencer; `()` if they talk directly.
    type Hub;

    /// The messages that reach the first member when it makes the edits `own`, and a second member, having seen those,
    /// makes the edits `remote` and sends each on its own. Never timed.
    ///
    /// They are played again and again, each time to a fresh `open(text)` that has made the edits `own`.
    fn record(text: &str, own: &[Edit], remote: &[Edit]) -> Vec<Message>;

    /// The bytes that the second member sends for these edits, if they are not those that reach the first.
    fn sent_bytes(_text: &str, _edits: &[Edit]) -> Option<usize> {
        None
    }

    /// Decodes one message and brings the visible text up to date.
    fn receive(&mut self, message: &[u8]);

    /// Two members who hold the same text: in a section, if that is asked for and the engine has sections. Never timed.
    fn pair(text: &str, in_section: bool) -> ([Self; 2], Self::Hub);

    /// Encodes, exchanges and applies all that two members did apart, until both hold the merged text.
    fn merge(members: &mut [Self; 2], hub: &mut Self::Hub);
}

/// An engine in which a member can take back its own edits.
pub trait Undoable: Replicated {
    /// Undoes the last local edit.
    fn undo(&mut self);

    /// How many steps can be undone, which shows that none was joined to another or dropped. Never timed.
    fn undo_steps(&self) -> usize;

    /// The text with its history.
    fn snapshot(&self) -> Vec<u8>;

    /// Loads a snapshot, types at the start of its text if there is something to type, and reads the text.
    fn load(snapshot: &[u8], typed: Option<&str>) -> String;
}
