//! A tree as bytes.

mod burials;
mod pack;
mod unpack;

use crate::error::TreeError;
use crate::tree::Tree;

impl Tree {
    /// All of the tree, for [`Tree::unpack`].
    #[doc(hidden)]
    pub fn pack(&self) -> Vec<u8> {
        pack::pack(self)
    }

    /// The tree that [`Tree::pack`] wrote.
    #[doc(hidden)]
    pub fn unpack(bytes: &[u8]) -> Result<Self, TreeError> {
        unpack::unpack(bytes)
    }
}
