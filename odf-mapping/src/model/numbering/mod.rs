//! Labels: what list styles say about them, and the counting of items and headings, as LibreOffice does it.

mod catalog;
mod continuations;
mod counter;
mod default_style;
mod definition;
mod level_edits;
mod list_style;
mod number_format;
mod numbers;
mod scripts;
#[cfg(test)]
mod tests;

pub(crate) use continuations::{Continuations, Continues};
pub(crate) use counter::Counter;
pub(crate) use default_style::default_list_style;
pub(crate) use definition::{definition, outline, outline_name, shows_numbers};
pub(crate) use level_edits::{Setting, apply_level_edits, copies};
pub(crate) use list_style::{ListStyle, MAX_AFFIX_CHARS, MAX_START_VALUE};
pub(crate) use number_format::NumberFormat;

/// The levels that a list style can define.
const LEVELS: usize = 10;

/// The bullet of a level, from 1, where no style gives one.
fn default_bullet(level: usize) -> &'static str {
    ["•", "◦", "▪"][level.saturating_sub(1) % 3]
}
