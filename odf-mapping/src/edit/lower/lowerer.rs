//! Where every operation enters.

use lychgate_core::{Attributes, ChangeId, ElementRef, NodeId};
use lychgate_ops::{Client, EditTag, Transaction};

use super::dispatch::dispatch;
use super::drafting::draft;
use super::format::restyling::{Restyling, typed_look};
use super::review::suggesting::{Suggesting, is_suggested};
use super::tables::cells;
use super::text::inherited;
use super::waiting::WaitingLooks;
use super::{Lowered, Outcome};
use crate::edit::operations::{Any, Batch, Operation};
use crate::model::keys::LINK;
use crate::model::styles::scripts::Scripts;
use crate::model::{EditError, OdfSchema};
use crate::view::selection::Selection;
use crate::view::{Document, Position, SelectionFormat};

/// Turns one member's operations into steps, and holds the formatting that waits for their next typing.
#[derive(Clone, Debug, Default)]
pub struct Lowerer {
    waiting: WaitingLooks,
    suggesting: Option<Box<Suggesting>>,
}

impl Lowerer {
    /// Makes an operation one change of the client's. If it is refused, nothing has happened.
    #[inline]
    pub fn apply(&mut self, operation: &Operation, client: &mut Client) -> Result<(ChangeId, Outcome), EditError> {
        // Only a batch can change what waits and then be refused.
        let before = matches!(operation.0, Any::Batch(_)).then(|| self.clone());
        let applied = client.change(EditTag(operation.kind() as u8), |transaction| self.lower(operation, transaction));
        if let (Err(_), Some(before)) = (&applied, before) {
            *self = before;
        }
        applied
    }

    /// The member's caret is now after this unit.
    pub fn move_to(&mut self, anchor: NodeId) {
        self.waiting.move_to(anchor);
    }

    /// Makes the edits from now on suggestions of an author.
    pub fn start_suggesting(&mut self, author: &str, date: Option<&str>) -> Result<(), EditError> {
        self.suggesting = Some(Box::new(Suggesting::new(author, date, self.suggesting.as_deref())?));
        Ok(())
    }

    /// Makes edits direct again.
    pub fn stop_suggesting(&mut self) {
        self.suggesting = None;
    }

    /// Whether an operation would be a suggestion.
    pub fn suggests(&self, operation: &Operation) -> bool {
        self.suggesting.is_some() && is_suggested(operation).unwrap_or(false)
    }

    /// The author and the date that edits are suggested with. The date may be empty.
    pub fn suggesting(&self) -> Option<(&str, &str)> {
        self.suggesting.as_ref().map(|mode| (&*mode.author, &*mode.date))
    }

    /// Lowers an operation to steps, which are pushed onto the transaction.
    #[inline]
    pub fn lower(&mut self, operation: &Operation, transaction: &mut Transaction<'_>) -> Result<Outcome, EditError> {
        let Some(mut mode) = self.suggesting.take() else { return self.lower_directly(operation, transaction) };
        let outcome = mode.lower(operation, transaction, |transaction| self.lower_directly(operation, transaction));
        self.suggesting = Some(mode);
        outcome
    }

    #[inline]
    fn lower_directly(&mut self, operation: &Operation, transaction: &mut Transaction<'_>) -> Lowered<Outcome> {
        match &operation.0 {
            Any::Batch(batch) => self.lower_batch(batch, transaction),
            _ => self.lower_one(operation, transaction),
        }
    }

    #[inline]
    fn lower_one(&mut self, operation: &Operation, transaction: &mut Transaction<'_>) -> Lowered<Outcome> {
        // Keystrokes insert nothing but text that they have checked themselves.
        if !operation.is_keystroke() {
            transaction.enforce(&OdfSchema);
        }
        if let Some(position) = inserts_at(operation) {
            cells::ensure_paragraph_at(transaction, position)?;
        }
        if let Any::Type(typing) = &operation.0 {
            let waiting = self.waiting.for_typing(transaction.tree(), typing);
            let outcome = dispatch(transaction, operation)?;
            if let (Some((start, look)), Some(end)) = (&waiting, outcome.caret()) {
                draft(transaction, |tree, draft| {
                    Restyling::Like(look).write(tree, draft, &Selection::between(tree, *start, end)?.inline_ranges())
                })?;
            }
            self.waiting.after_typing(transaction.tree(), waiting.map(|(start, _)| start));
            return Ok(outcome);
        }
        let carried = self.waiting.carried_by(transaction.tree(), operation);
        let outcome = dispatch(transaction, operation)?;
        self.waiting.after_edit(transaction.tree(), operation, carried, outcome.caret());
        Ok(outcome)
    }

    fn lower_batch(&mut self, batch: &Batch, transaction: &mut Transaction<'_>) -> Lowered<Outcome> {
        transaction.enforce(&OdfSchema);
        let mut caret = None;
        for operation in &batch.operations {
            let outcome = self.lower_one(operation, transaction)?;
            transaction.settle_places();
            // The cursor is to follow the later operations, so it is kept as the unit before it.
            let anchor = outcome.caret().and_then(|step| transaction.tree().caret(step).ok()).map(|x| x.anchor);
            caret = anchor.or(caret);
            if let Some(conversion) = outcome.follow_up() {
                self.lower_one(&conversion, transaction)?;
            }
        }
        Ok(caret.and_then(|anchor| transaction.tree().step_of(anchor)).map(Outcome::from).unwrap_or_default())
    }

    /// What a selection has in common.
    pub fn selection_format(
        &self,
        document: Document<'_>,
        position: &Position,
        length: i32,
    ) -> Result<SelectionFormat, EditError> {
        let tree = document.tree;
        let selection = Selection::of(tree, position, length)?;
        let mut runs: Vec<(ElementRef<'_>, Attributes, Scripts)> = Vec::new();
        for range in selection.inline_ranges() {
            let parent = tree.element(range.start.parent())?;
            let slots = parent.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
            for slot in slots.filter(|slot| slot.steps > 0 && slot.element().is_none()) {
                let scripts = Scripts::between(parent, slot.offset, (slot.offset + slot.len).min(range.end()));
                runs.push((parent.head(), slot.child.attributes().clone(), scripts));
            }
        }
        if runs.is_empty() {
            let caret = selection.start();
            let scripts = Scripts::near(caret);
            let (look, around) = (typed_look(&self.waiting.look_at(caret), scripts), inherited::format_at(caret));
            let format = around.get(LINK).map(|link| look.with(LINK, link)).unwrap_or(look);
            runs.push((caret.parent.head(), format, scripts));
        }
        Ok(SelectionFormat::of_runs(tree, &selection.paragraphs(), &runs))
    }
}

/// Where an operation puts text. The position may name a cell that has no paragraph yet.
#[inline]
fn inserts_at(operation: &Operation) -> Option<&Position> {
    match &operation.0 {
        Any::Type(typing) => Some(&typing.position),
        Any::InsertText(insertion) => Some(&insertion.position),
        Any::Paste(paste) => Some(&paste.position),
        _ => None,
    }
}
