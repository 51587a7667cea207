//! The look that one member's next typing gets: what they set at a caret, and what they had before an Enter.
//!
//! It is no part of the document. `Type` writes it on its text, within its own change.

use lychgate_core::{Attributes, Caret, ChangeId, ElementRef, NodeId, Tree};
use lychgate_ops::{Client, EditTag, Transaction};

use super::dispatch::dispatch;
use super::drafting::draft;
use super::format::restyling::{Restyling, look_of};
use super::selection::{Span, is_blank, next_unit};
use super::tables::cells;
use super::text::{inherited, insertion};
use super::{Lowered, Outcome};
use crate::edit::operations::{Any, Batch, Operation, Type};
use crate::model::keys::{self, LINK};
use crate::model::{EditError, OdfSchema};
use crate::view::{Document, Position, SelectionFormat};

/// How many empty paragraphs remember a look. The oldest forgets first.
const MAX_EMPTY_PARAGRAPHS: usize = 64;

/// The looks that wait for one member's typing, each with the unit before its caret.
#[derive(Clone, Debug, Default)]
pub struct CaretFormats {
    /// Lasts until the member edits or moves on.
    in_text: Option<(NodeId, Attributes)>,
    /// Each lasts while its paragraph is empty.
    in_empty_paragraphs: Vec<(NodeId, Attributes)>,
}

impl CaretFormats {
    /// Makes an operation one change of the client's. If it is refused, nothing has happened.
    #[inline]
    pub fn apply(&mut self, operation: &Operation, client: &mut Client) -> Result<(ChangeId, Outcome), EditError> {
        // Only a batch can change the looks and then be refused.
        let before = matches!(operation.0, Any::Batch(_)).then(|| self.clone());
        let applied = client.change(EditTag(operation.kind() as u8), |transaction| self.lower(operation, transaction));
        if let (Err(_), Some(before)) = (&applied, before) {
            *self = before;
        }
        applied
    }

    /// The member's caret is now after this unit.
    pub fn move_to(&mut self, anchor: NodeId) {
        self.in_text.take_if(|(held, _)| *held != anchor);
    }

    /// Lowers an operation to steps, which are pushed onto the transaction.
    #[inline]
    pub fn lower(&mut self, operation: &Operation, transaction: &mut Transaction<'_>) -> Result<Outcome, EditError> {
        // Keystrokes insert nothing but text that they have checked themselves.
        if !operation.is_keystroke() {
            transaction.enforce(&OdfSchema);
        }
        let tree = transaction.tree();
        let carried = match &operation.0 {
            Any::Batch(batch) => return self.lower_all(batch, transaction),
            Any::Type(typing) => return self.type_text(typing, transaction),
            Any::Enter(key) => self.carried(tree, &key.position, key.length, false),
            Any::EnterInItem(key) => self.carried(tree, &key.position, key.length, false),
            Any::Backspace(key) => self.carried(tree, &key.position, key.length, false),
            Any::InsertText(insertion) => {
                cells::ensure_paragraph_at(transaction, &insertion.position).map(|()| None)?
            }
            Any::Paste(paste) => cells::ensure_paragraph_at(transaction, &paste.position).map(|()| None)?,
            Any::Delete(key) => self.carried(tree, &key.position, key.length, true),
            _ => None,
        };
        let outcome = dispatch(transaction, operation)?;
        let tree = transaction.tree();
        let set = at_caret(operation).and_then(|(position, restyling)| {
            let caret = tree.caret(position.step(tree).ok()?).ok()?;
            Some((restyling.applied(caret.parent.head(), &self.look_at(&caret)), caret))
        });
        self.in_text = None;
        let left = carried.zip(outcome.caret().and_then(|step| tree.caret(step).ok()));
        if let Some((look, caret)) = set.or(left.filter(|(_, caret)| is_blank(caret.parent.head()))) {
            self.hold(&caret, look);
        }
        Ok(outcome)
    }

    pub(super) fn lower_all(&mut self, batch: &Batch, transaction: &mut Transaction<'_>) -> Lowered<Outcome> {
        let mut caret = None;
        for operation in &batch.operations {
            if matches!(operation.0, Any::Batch(_)) {
                return Err(EditError::InvalidValue("a batch cannot hold a batch".into()));
            }
            let outcome = self.lower(operation, transaction)?;
            transaction.settle_places();
            // The cursor is to follow the later operations, so it is kept as the unit before it.
            let anchor = outcome.caret().and_then(|step| transaction.tree().caret(step).ok()).map(|x| x.anchor);
            caret = anchor.or(caret);
            outcome.follow_up().map(|conversion| self.lower(&conversion, transaction)).transpose()?;
        }
        Ok(caret.and_then(|anchor| transaction.tree().step_of(anchor)).map(Outcome::from).unwrap_or_default())
    }

    #[inline]
    fn type_text(&mut self, typing: &Type, transaction: &mut Transaction<'_>) -> Lowered<Outcome> {
        cells::ensure_paragraph_at(transaction, &typing.position)?;
        let tree = transaction.tree();
        let is_waiting = self.in_text.is_some() || !self.in_empty_paragraphs.is_empty();
        let start = (is_waiting && typing.length.unwrap_or(0) == 0).then(|| typing.position.step(tree).ok()).flatten();
        let held = start.and_then(|start| {
            let caret = tree.caret(start).ok()?;
            Some((start, caret.anchor, self.held(&caret)?.clone()))
        });
        let end = insertion::type_text(transaction, typing)?;
        if let Some((start, anchor, look)) = held {
            let typed = Span { start, end };
            draft(transaction, |tree, draft| Restyling::Like(&look).write(tree, draft, &typed.inline_ranges(tree)))?;
            self.in_empty_paragraphs.retain(|(paragraph, _)| *paragraph != anchor);
        }
        self.in_text = None;
        Ok(end.into())
    }

    fn held(&self, caret: &Caret<'_>) -> Option<&Attributes> {
        let is_here = |(anchor, _): &&(NodeId, Attributes)| *anchor == caret.anchor;
        let in_empty = || self.in_empty_paragraphs.iter().find(is_here).filter(|_| is_blank(caret.parent.head()));
        self.in_text.iter().find(is_here).or_else(in_empty).map(|(_, look)| look)
    }

    fn hold(&mut self, caret: &Caret<'_>, look: Attributes) {
        if !is_blank(caret.parent.head()) {
            self.in_text = Some((caret.anchor, look));
            return;
        }
        self.in_empty_paragraphs.retain(|(paragraph, _)| *paragraph != caret.anchor);
        if !look.is_empty() {
            self.in_empty_paragraphs.drain(..usize::from(self.in_empty_paragraphs.len() == MAX_EMPTY_PARAGRAPHS));
            self.in_empty_paragraphs.push((caret.anchor, look));
        }
    }

    /// The look of what would be typed at a caret.
    fn look_at(&self, caret: &Caret<'_>) -> Attributes {
        self.held(caret).cloned().unwrap_or_else(|| inherited::typed_format(caret.clone()).plain(keys::is_look))
    }

    /// The look that a key leaves behind if it ends in an empty paragraph.
    fn carried(&self, tree: &Tree, position: &Position, length: Option<i32>, forward: bool) -> Option<Attributes> {
        let span = Span::of(tree, position, length.unwrap_or(0)).ok()?;
        let caret = tree.caret(span.start).ok()?;
        let held = self.held(&caret).filter(|_| span.is_empty()).cloned();
        held.or_else(|| neighbour(&caret, forward || !span.is_empty()).map(look_of))
    }

    /// What a selection has in common.
    pub fn selection_format(
        &self,
        document: Document<'_>,
        position: &Position,
        length: i32,
    ) -> Result<SelectionFormat, EditError> {
        let tree = document.tree;
        let span = Span::of(tree, position, length)?;
        let paragraphs = span.paragraphs(tree)?;
        let selected: foldhash::HashSet<NodeId> = paragraphs.iter().map(|paragraph| paragraph.id()).collect();
        let mut runs: Vec<(ElementRef<'_>, Attributes)> = Vec::new();
        for range in span.inline_ranges(tree) {
            let parent = tree.element(range.start.parent())?;
            // A selection across a note or a comment is not about the text in those.
            if selected.contains(&parent.head().id()) {
                let slots = parent.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
                let text = slots.filter(|slot| slot.steps > 0 && slot.element().is_none());
                runs.extend(text.map(|slot| (parent.head(), slot.child.attributes().clone())));
            }
        }
        if runs.is_empty() {
            let caret = tree.caret(span.start)?;
            let (look, around) = (self.look_at(&caret), inherited::format_at(&caret));
            runs.push((caret.parent.head(), around.get(LINK).map(|link| look.with(LINK, link)).unwrap_or(look)));
        }
        Ok(SelectionFormat::of(tree, &paragraphs, &runs))
    }
}

/// The attributes of the character before a caret, or of the one after it. Where that is missing, the other's.
fn neighbour<'a>(caret: &Caret<'a>, forward: bool) -> Option<&'a Attributes> {
    let after = || next_unit(caret.parent, caret.path.offset()).map(|slot| slot.child.attributes());
    if forward { after().or(caret.before) } else { caret.before.or_else(after) }
}

/// What an operation does to the look at a bare caret.
fn at_caret(operation: &Operation) -> Option<(&Position, Restyling<'_>)> {
    match &operation.0 {
        Any::ApplyDirectStyling(x) if x.length == 0 => Some((&x.position, Restyling::Properties(&x.set_properties))),
        Any::SetCharacterStyle(x) if x.length == 0 => Some((&x.position, Restyling::Style(&x.style_name))),
        Any::ClearFormatting(x) if x.length == 0 => Some((&x.position, Restyling::Clear)),
        _ => None,
    }
}

/// Lowers a batch for a member who has no look waiting.
pub(super) fn batch(transaction: &mut Transaction<'_>, operation: &Batch) -> Lowered<Outcome> {
    CaretFormats::default().lower_all(operation, transaction)
}
