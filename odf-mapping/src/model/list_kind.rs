//! Bullets or numbers.

use lychgate_core::ElementRef;
use serde::{Deserialize, Serialize};

use super::lists::ListBlock;

/// What a list shows before its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ListKind {
    /// Bullets.
    #[serde(alias = "bullets")]
    Bullet,
    /// Numbers.
    #[serde(alias = "numbers")]
    Number,
}

impl ListKind {
    /// What a paragraph's list shows at the paragraph's level.
    pub(crate) fn of(paragraph: ElementRef<'_>) -> Option<Self> {
        ListBlock::of(paragraph).map(|listed| if listed.shows_numbers() { Self::Number } else { Self::Bullet })
    }
}
