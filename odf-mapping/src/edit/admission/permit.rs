//! What a member may do, and under which name.

use lychgate_xml::is_xml_char;
use serde::{Deserialize, Serialize};

const MAX_NAME_BYTES: usize = 256;

/// What a member may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Role {
    /// Nothing.
    Read,
    /// Add, answer and resolve comments, and change or remove their own.
    Comment,
    /// Anything.
    Edit,
}

/// A member's role, and the name that the host knows them by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permit {
    role: Role,
    name: Option<Box<str>>,
}

impl Permit {
    /// For a member who may give any name.
    pub fn new(role: Role) -> Self {
        Self { role, name: None }
    }

    /// Their comments and their cursor bear this name. Control characters are dropped, and all after 256 bytes.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        let name: String = name.chars().filter(|c| !c.is_control() && is_xml_char(*c)).collect();
        let name = name[..name.floor_char_boundary(MAX_NAME_BYTES)].trim();
        Self { name: if name.is_empty() { None } else { Some(name.into()) }, ..self }
    }

    /// What they may change.
    pub fn role(&self) -> Role {
        self.role
    }

    /// The name that they must use.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}
