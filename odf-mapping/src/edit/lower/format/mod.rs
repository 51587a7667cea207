//! Formatting, links and styles.

pub(crate) mod direct;
pub(crate) mod headings;
pub(crate) mod restyling;
pub(crate) mod styles;
