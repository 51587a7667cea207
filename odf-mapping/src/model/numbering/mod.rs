//! What list styles say about labels. Counting the items is the caller's job.

mod default_style;
mod list_style;
mod number_format;
#[cfg(test)]
mod tests;

pub(crate) use default_style::default_list_style;
pub(crate) use list_style::ListStyle;

/// The levels that a list style can define.
const LEVELS: usize = 10;

/// The bullet of a level, from 1, where no style gives one.
fn default_bullet(level: usize) -> &'static str {
    ["•", "◦", "▪"][level.saturating_sub(1) % 3]
}
