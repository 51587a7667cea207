//! From operations to steps. Each reads the tree, checks its preconditions, and pushes steps onto a transaction.
//!
//! Every operation enters through a [`Lowerer`], and `dispatch` names the function for each.
//!
//! The rooms are `text`, `lists`, `format`, `tables`, `anchored`, `fields`, `paste` and `review`. Each uses only those
//! before it.

mod anchored;
mod dispatch;
mod drafting;
mod fields;
pub(crate) mod format;
mod keys;
mod lists;
mod lowerer;
mod oasis;
pub(crate) mod paste;
mod review;
pub(crate) mod selection;
mod tables;
mod text;
mod waiting;

pub use lowerer::Lowerer;
use lychgate_core::ChangeId;
use lychgate_ops::{Client, Transaction};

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
    Lowerer::default().lower(operation, transaction)
}

/// Makes an operation one change of the client's. If it is refused, nothing has happened.
#[inline]
pub fn apply(operation: &Operation, client: &mut Client) -> Result<(ChangeId, Outcome), EditError> {
    Lowerer::default().apply(operation, client)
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
