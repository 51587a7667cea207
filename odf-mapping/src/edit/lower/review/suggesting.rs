//! The mode in which a member's edits are suggestions.

use lychgate_core::{ChangeId, NodeId, Tree};
use lychgate_ops::Transaction;

use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::comments::ensure_date;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::kind::ChangeKind;
use crate::edit::operations::{Any, Operation};
use crate::model::EditError;

const MAX_AUTHOR_BYTES: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Suggesting {
    pub(crate) author: String,
    pub(crate) date: String,
    last: Option<LastKey>,
}

/// The key that the next one may follow.
#[derive(Clone, Copy, Debug)]
struct LastKey {
    change: ChangeId,
    suggestion: ChangeId,
    /// The last node that it made, or else the first that it removed.
    node: NodeId,
}

impl Suggesting {
    /// Keys go on with the suggestion of `earlier` if only the date differs.
    pub(crate) fn new(author: &str, date: Option<&str>, earlier: Option<&Self>) -> Lowered<Self> {
        EditError::check_limit("bytes in the name of an author", author.len(), MAX_AUTHOR_BYTES)?;
        ensure_xml(author)?;
        EditError::check_limit("bytes in a date", date.map_or(0, str::len), MAX_AUTHOR_BYTES)?;
        ensure_date(date)?;
        let last = earlier.filter(|earlier| earlier.author == author).and_then(|earlier| earlier.last);
        Ok(Self { author: author.into(), date: date.unwrap_or_default().into(), last })
    }

    /// Has `lower` push an operation's steps, and makes them a suggestion unless its kind stays direct.
    #[inline]
    pub(crate) fn lower<T>(
        &mut self,
        operation: &Operation,
        transaction: &mut Transaction<'_>,
        lower: impl FnOnce(&mut Transaction<'_>) -> Lowered<T>,
    ) -> Lowered<T> {
        if !is_suggested(operation)? {
            return lower(transaction);
        }
        let (selection, start) = (selection_of_key(transaction.tree(), operation), transaction.tree().checkpoint());
        let follows = |last: &LastKey| {
            selection.is_some_and(|selection| touches(transaction.tree(), selection, last.node))
                && transaction.history().suggestions().is_open(transaction.tree(), last.change)
        };
        let joins = self.last.filter(follows).map(|last| last.suggestion);
        let outcome = lower(transaction)?;
        if !transaction.steps().is_empty() {
            let (suggestion, change) = (transaction.suggest(&self.author, &self.date, joins)?, transaction.id());
            let made = transaction.tree().made_since(start);
            let removed = || transaction.tree().graveyard().nodes(change).next().map(|ids| ids.start);
            let node = if made.is_empty() { removed() } else { Some(made.end - 1) };
            self.last = selection.and(node).map(|node| LastKey { change, suggestion, node: NodeId(node) });
        }
        Ok(outcome)
    }
}

#[inline]
pub(crate) fn is_suggested(operation: &Operation) -> Lowered<bool> {
    let is_direct = |x: &Operation| {
        matches!(x.kind(), ChangeKind::Comment | ChangeKind::Bookmark | ChangeKind::Style | ChangeKind::Review)
    };
    let Any::Batch(batch) = &operation.0 else { return Ok(!is_direct(operation)) };
    let has_edit = !batch.operations.iter().all(is_direct);
    if has_edit && batch.operations.iter().any(|x| x.kind() == ChangeKind::Review) {
        return Err(EditError::InvalidValue("a batch cannot both suggest and decide".into()));
    }
    Ok(has_edit)
}

/// The steps between which a key acts.
#[inline]
fn selection_of_key(tree: &Tree, operation: &Operation) -> Option<[i64; 2]> {
    let (position, length): (_, i64) = match &operation.0 {
        Any::Type(key) => (&key.position, key.length.unwrap_or(0).into()),
        Any::InsertText(key) => (&key.position, 0),
        Any::RemoveText(key) => (&key.position, key.length.into()),
        Any::ReplaceText(key) => (&key.position, key.length.into()),
        Any::Backspace(key) => (&key.position, key.length.unwrap_or(0).into()),
        Any::Delete(key) => (&key.position, key.length.unwrap_or(0).into()),
        Any::Enter(key) => (&key.position, key.length.unwrap_or(0).into()),
        Any::EnterInItem(key) => (&key.position, key.length.unwrap_or(0).into()),
        Any::SplitParagraph(key) => (&key.position, 0),
        _ => return None,
    };
    let step = i64::from(position.step(tree).ok()?);
    Some([step.min(step + length), step.max(step + length)])
}

#[inline]
fn touches(tree: &Tree, [start, end]: [i64; 2], node: NodeId) -> bool {
    // The tree remembers the caret after a key, which spares the search for the node.
    u32::try_from(end).is_ok_and(|end| tree.caret(end).is_ok_and(|caret| caret.anchor == node))
        || tree.step_of(node).is_some_and(|step| (start..=end).contains(&step.into()))
}
