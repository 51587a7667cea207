//! The names of earlier releases, which programs may still use.
#![allow(missing_docs)]

use lychgate_core::{Attributes, ChangeId, Effects, Node};

#[doc(hidden)]
pub use crate::EditTag as Label;
use crate::{Client, Step};

#[doc(hidden)]
impl Client {
    pub fn start_journal(&mut self) {
        self.record_effects();
    }

    pub fn type_on(&mut self, step: u32, character: char) -> Option<ChangeId> {
        let at = self.tree().caret(step).ok().filter(|caret| caret.before.is_some_and(Attributes::is_empty))?.path;
        let text = Node::text(character.encode_utf8(&mut [0; 4]), Attributes::default());
        self.change(Label::TYPING, |transaction| transaction.push(Step::insert(at, text))).ok().map(|(id, ())| id)
    }

    pub fn take_journal(&mut self) -> Option<Effects> {
        self.take_effects()
    }
}
