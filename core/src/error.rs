//! Why the tree refuses an edit.

use crate::limits::MAX_DEPTH;
use crate::path::Path;

/// An edit or a stored tree that the tree cannot take. The tree is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The path leads to no node or position.
    #[error("there is nothing at {0}")]
    NoSuchPlace(Box<str>),
    /// The step number is past the end of the body.
    #[error("position {step} is outside the document, which has {count} positions")]
    NoSuchStep {
        /// What was asked for.
        step: u32,
        /// How many steps the body has.
        count: u32,
    },
    /// The step number lies inside a character.
    #[error("position {0} is in the middle of a surrogate pair")]
    HalfCharacter(u32),
    /// The edit would break the rules of what may hold what.
    #[error("the tree's structure forbids it: {0}")]
    Structure(&'static str),
    /// Elements would be nested too deeply.
    #[error("elements are nested more than {MAX_DEPTH} deep")]
    TooDeep,
    /// The replica has used up its node ids.
    #[error("the document has taken as many nodes as it can number; save it and open it anew")]
    Full,
    /// A stored tree contradicts itself.
    #[error("the stored tree is damaged: {0}")]
    Damaged(&'static str),
}

impl TreeError {
    #[cold]
    pub(crate) fn nothing_at(path: &[u32]) -> Self {
        Self::NoSuchPlace(Path::from(path).to_string().into())
    }
}
