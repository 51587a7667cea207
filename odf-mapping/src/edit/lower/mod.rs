//! From operations to steps. Each reads the tree, checks its preconditions, and pushes steps onto a transaction.

pub(crate) mod convert;
mod dispatch;
mod drafting;
pub(crate) mod format;
pub(crate) mod images;
pub(crate) mod keys;
pub(crate) mod list_commands;
pub(crate) mod lists;
pub(crate) mod numbering;
pub(crate) mod oasis;
pub(crate) mod paragraphs;
pub(crate) mod paste;
mod records;
pub(crate) mod removal;
pub(crate) mod selection;
pub(crate) mod styles;
pub(crate) mod tables;
pub(crate) mod text;
pub(crate) mod tracked;

use lychgate_core::ChangeId;
use lychgate_ops::{Client, EditTag, Transaction};

use crate::edit::operations::{AutoConvert, Operation};
use crate::model::EditError;

type Lowered<T = ()> = Result<T, EditError>;

/// What an operation asks of its editor beyond its steps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    caret: Option<u32>,
    /// The start of a paste that ends at the caret and is to be converted.
    convert_from: Option<u32>,
}

impl Outcome {
    fn caret_if(moves: Option<bool>, step: u32) -> Self {
        Self { caret: (moves == Some(true)).then_some(step), convert_from: None }
    }

    /// The step to which the member's cursor goes, if they have one.
    #[inline]
    pub fn caret(self) -> Option<u32> {
        self.caret
    }

    /// The operation that is to follow as an undo step of its own, unless it has nothing to change.
    #[inline]
    pub fn follow_up(self) -> Option<Operation> {
        let (start, end) = self.convert_from.zip(self.caret)?;
        Some(AutoConvert::new(start, end.saturating_sub(start) as i32).into())
    }
}

impl From<()> for Outcome {
    fn from((): ()) -> Self {
        Self::default()
    }
}

impl From<u32> for Outcome {
    fn from(caret: u32) -> Self {
        Self::caret_if(Some(true), caret)
    }
}

/// Lowers an operation to steps, which are pushed onto the transaction.
#[inline]
pub fn lower(operation: &Operation, transaction: &mut Transaction<'_>) -> Result<Outcome, EditError> {
    // Keystrokes insert nothing but text that they have checked themselves.
    if !operation.is_keystroke() {
        transaction.enforce(&crate::model::OdfSchema);
    }
    dispatch::dispatch(transaction, operation)
}

/// Makes an operation one change of the client's. If it is refused, nothing has happened.
#[inline]
pub fn apply(operation: &Operation, client: &mut Client) -> Result<(ChangeId, Outcome), EditError> {
    match operation.as_insert_text().and_then(|insertion| text::type_on(client, insertion)) {
        Some(typed) => Ok(typed),
        None => apply_as_steps(operation, client),
    }
}

#[inline(never)]
fn apply_as_steps(operation: &Operation, client: &mut Client) -> Result<(ChangeId, Outcome), EditError> {
    client.change(EditTag(operation.kind() as u8), |transaction| lower(operation, transaction))
}

/// Whether an operation can join the typing before it in one undo step.
#[inline]
pub fn is_keystroke(operation: &Operation) -> bool {
    operation.is_keystroke()
}

/// Whether scripts know an operation of this name.
pub fn is_operation(name: &str) -> bool {
    crate::edit::operations::NAMES.contains(&name)
}
