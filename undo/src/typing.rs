//! Whether a keystroke carries on where the last one left off.

use lychgate_core::{ChangeId, IdRange, NodeId};
use lychgate_ops::Client;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Typing {
    /// The unit before the place where the last keystroke ended.
    caret: Option<NodeId>,
}

impl Typing {
    /// Takes note of a keystroke that was just applied, and tells whether it began where the last one ended.
    #[inline]
    pub(crate) fn goes_on(&mut self, client: &Client, change: ChangeId) -> bool {
        let (tree, made) = (client.tree(), client.made_by(change));
        if let Some(caret) = self.caret.filter(|caret| caret.0.checked_add(1) == Some(made.start)) {
            // Most keystrokes lengthen the run of the one before, which spares counting steps.
            let run = IdRange { start: caret.0, end: made.end };
            if !made.is_empty() && tree.pieces(run).next().is_some_and(|piece| piece.slot.len == run.end - run.start) {
                self.caret = Some(NodeId(made.end - 1));
                return true;
            }
        }
        let touched = std::iter::once(made).chain(tree.graveyard().nodes(change)).flat_map(|ids| client.steps_of(ids));
        let span = touched.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end));
        let last = self.caret.and_then(|caret| tree.step_of(caret));
        self.caret = span.as_ref().and_then(|span| tree.caret(span.end).ok()).map(|caret| caret.anchor);
        span.zip(last).is_some_and(|(span, last)| (span.start..=span.end).contains(&last))
    }
}
