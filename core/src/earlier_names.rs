//! The names of earlier releases, which programs may still use.
#![allow(missing_docs)]

#[doc(hidden)]
pub use crate::reserved::{BOUNDED as LINK, PLACE, SEAM as JOINS};
#[doc(hidden)]
pub use crate::{Effects as Journal, Located as Piece, StoredTree as Image, Visibility as Presence};
use crate::{ElementRef, Node, Path, Tree, TreeError};

#[doc(hidden)]
impl Tree {
    pub fn typing_position(&self, step: u32) -> Option<&Path> {
        let (position, own, attributes) = self.last_keystroke()?;
        (own == Some(step) && attributes.is_empty() && self.effects().is_none()).then_some(position)
    }

    pub fn type_on(&mut self, unit: u16) {
        if let Some((position, _, attributes)) = self.last_keystroke() {
            let (position, attributes) = (position.clone(), attributes.clone());
            let text = Node::text(&String::from_utf16_lossy(&[unit]), Default::default());
            _ = self.insert_like(&position, &[text], &attributes);
        }
    }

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
