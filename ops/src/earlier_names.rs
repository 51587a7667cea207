//! The names of earlier releases, which programs may still use.
#![allow(missing_docs)]

use lychgate_core::Effects;

use crate::Client;
#[doc(hidden)]
pub use crate::EditTag as Label;

#[doc(hidden)]
impl Client {
    pub fn start_journal(&mut self) {
        self.record_effects();
    }

    pub fn take_journal(&mut self) -> Option<Effects> {
        self.take_effects()
    }
}
