//! The list operations, and the commands of a toolbar.

pub(crate) mod by_style;
pub(crate) mod in_tables;
mod indenting;
pub(crate) mod items;
pub(crate) mod leaving;
pub(crate) mod making;
pub(crate) mod moving;
pub(crate) mod numbering;
mod outline;
pub(crate) mod records;
pub(crate) mod structure;
pub(crate) mod styling;
pub(crate) mod toolbar;
