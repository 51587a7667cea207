//! The look that one member's next typing gets: what they set at a caret, and what they had before a key.
//!
//! It is no part of the document. `Type` writes it on its text, within its own change.

use lychgate_core::{Attributes, Caret, NodeId, Tree};

use super::format::restyling::{Restyling, look_of};
use super::selection::is_blank;
use super::text::inherited;
use crate::edit::operations::{Any, Operation, Type};
use crate::model::keys;
use crate::view::Position;
use crate::view::selection::Selection;

/// How many empty paragraphs remember a look. The oldest forgets first.
const MAX_EMPTY_PARAGRAPHS: usize = 64;

/// The looks that wait, each with the unit before its caret.
#[derive(Clone, Debug, Default)]
pub(super) struct WaitingLooks {
    /// Lasts until the member edits or moves on.
    in_text: Option<(NodeId, Attributes)>,
    /// Each lasts while its paragraph is empty.
    in_empty_paragraphs: Vec<(NodeId, Attributes)>,
}

/// The look that a key takes along from where it was pressed.
pub(super) struct Carried {
    look: Attributes,
    /// Whether it is that of the character which Backspace removes, and so is wanted for the correction.
    is_of_typo: bool,
}

impl WaitingLooks {
    pub(super) fn move_to(&mut self, anchor: NodeId) {
        self.in_text.take_if(|(held, _)| *held != anchor);
    }

    /// The look of what would be typed at a caret.
    pub(super) fn look_at(&self, caret: &Caret<'_>) -> Attributes {
        self.held(caret).cloned().unwrap_or_else(|| inherited::typed_format(caret.clone()).plain(keys::is_look))
    }

    /// The step of the typing, if a look waits there, and that look.
    #[inline]
    pub(super) fn for_typing(&self, tree: &Tree, typing: &Type) -> Option<(u32, Attributes)> {
        if (self.in_text.is_none() && self.in_empty_paragraphs.is_empty()) || typing.length.unwrap_or(0) != 0 {
            return None;
        }
        let step = typing.position.step(tree).ok()?;
        Some((step, self.held(&tree.caret(step).ok()?)?.clone()))
    }

    /// `used_at` is the step at which the typing took a look.
    #[inline]
    pub(super) fn after_typing(&mut self, tree: &Tree, used_at: Option<u32>) {
        self.in_text = None;
        if let Some(caret) = used_at.and_then(|step| tree.caret(step).ok()) {
            self.in_empty_paragraphs.retain(|(paragraph, _)| *paragraph != caret.anchor);
        }
    }

    /// To be asked before the operation is lowered.
    pub(super) fn carried_by(&self, tree: &Tree, operation: &Operation) -> Option<Carried> {
        let (position, length) = match &operation.0 {
            Any::Enter(key) => (&key.position, key.length),
            Any::EnterInItem(key) => (&key.position, key.length),
            Any::Backspace(key) => (&key.position, key.length),
            Any::Delete(key) => (&key.position, key.length),
            _ => return None,
        };
        let selection = Selection::of(tree, position, length.unwrap_or(0)).ok()?;
        let caret = selection.start();
        if selection.is_caret()
            && let Some(look) = self.held(caret)
        {
            return Some(Carried { look: look.clone(), is_of_typo: false });
        }
        if !selection.is_caret() || matches!(operation.0, Any::Delete(_)) {
            return Some(Carried { look: look_of(inherited::after(caret).or(caret.before)?), is_of_typo: false });
        }
        let is_of_typo = caret.before.is_some() && matches!(operation.0, Any::Backspace(_));
        Some(Carried { look: look_of(caret.before.or_else(|| inherited::after(caret))?), is_of_typo })
    }

    /// After any operation but typing, which has left the cursor at `step`.
    pub(super) fn after_edit(
        &mut self,
        tree: &Tree,
        operation: &Operation,
        carried: Option<Carried>,
        step: Option<u32>,
    ) {
        let set = set_at_caret(operation).and_then(|(position, restyling)| {
            let caret = tree.caret(position.step(tree).ok()?).ok()?;
            Some((restyling.applied(caret.parent.head(), &self.look_at(&caret)), caret))
        });
        self.in_text = None;
        if let Some((look, caret)) = set {
            return self.hold(&caret, look);
        }
        let Some((Carried { look, is_of_typo }, step)) = carried.zip(step) else { return };
        let Ok(caret) = tree.caret(step) else { return };
        if is_blank(caret.parent.head()) || (is_of_typo && !look.is_empty() && look != self.look_at(&caret)) {
            self.hold(&caret, look);
        }
    }

    fn held(&self, caret: &Caret<'_>) -> Option<&Attributes> {
        let is_here = |(anchor, _): &&(NodeId, Attributes)| *anchor == caret.anchor;
        if let Some((_, look)) = self.in_text.iter().find(is_here) {
            return Some(look);
        }
        let (_, look) = self.in_empty_paragraphs.iter().find(is_here)?;
        is_blank(caret.parent.head()).then_some(look)
    }

    fn hold(&mut self, caret: &Caret<'_>, look: Attributes) {
        if !is_blank(caret.parent.head()) {
            self.in_text = Some((caret.anchor, look));
            return;
        }
        self.in_empty_paragraphs.retain(|(paragraph, _)| *paragraph != caret.anchor);
        if look.is_empty() {
            return;
        }
        if self.in_empty_paragraphs.len() == MAX_EMPTY_PARAGRAPHS {
            self.in_empty_paragraphs.remove(0);
        }
        self.in_empty_paragraphs.push((caret.anchor, look));
    }
}

/// What an operation does to the look at a bare caret.
fn set_at_caret(operation: &Operation) -> Option<(&Position, Restyling<'_>)> {
    match &operation.0 {
        Any::ApplyDirectStyling(x) if x.length == 0 => Some((&x.position, Restyling::Properties(&x.set_properties))),
        Any::SetCharacterStyle(x) if x.length == 0 => Some((&x.position, Restyling::Style(&x.style_name))),
        Any::ClearFormatting(x) if x.length == 0 => Some((&x.position, Restyling::Clear)),
        _ => None,
    }
}
