//! The names of earlier releases, which programs may still use.
#![allow(missing_docs)]

#[doc(hidden)]
pub use crate::{Effects as Journal, Located as Piece, StoredTree as Image, Visibility as Presence};
use crate::{ElementRef, Tree, TreeError};

#[doc(hidden)]
impl Tree {
    pub fn image(&self) -> Image {
        self.to_stored()
    }

    pub fn from_image(image: Image) -> Result<Self, TreeError> {
        Self::from_stored(image)
    }

    pub fn start_journal(&mut self) {
        self.record_effects();
    }

    pub fn journal(&self) -> Option<&Journal> {
        self.effects()
    }

    pub fn take_journal(&mut self) -> Option<Journal> {
        self.take_effects()
    }
}

#[doc(hidden)]
impl ElementRef<'_> {
    pub fn presence(self) -> Presence {
        self.visibility()
    }
}
