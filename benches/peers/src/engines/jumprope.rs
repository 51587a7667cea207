//! jumprope: a bare rope with no history, which shows what merely storing the text costs.

use jumprope::JumpRope;

use crate::{edit::Edit, engine::Engine};

/// Not `JumpRopeBuf`: that one is faster by joining edits before it applies them, which no other engine here may do.
pub struct Rope(JumpRope);

impl Engine for Rope {
    const NAME: &'static str = "jumprope";

    fn open(text: &str) -> Self {
        Self(JumpRope::from(text))
    }

    fn edit(&mut self, edit: &Edit) {
        self.0.replace(edit.removed_chars(), &edit.inserted);
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}
