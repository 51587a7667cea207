//! The empty paragraph, which every container needs so that a caret can stand in it.

use lychgate_core::{Attributes, Kind, Node, Path, Root};
use lychgate_ops::{Step, Transaction};

use crate::edit::lower::Lowered;

/// Gives a body without any paragraph one, so that position 0 exists.
#[inline]
pub(crate) fn ensure_paragraph(transaction: &mut Transaction<'_>) -> Lowered {
    let body = transaction.tree().body();
    if body.inner_steps() == 0 {
        transaction.push(Step::insert(Path::new(Root::BODY, &[body.len()]), blank_paragraph()))?;
    }
    Ok(())
}

pub(crate) fn blank_paragraph() -> Node {
    Node::element(Kind::Paragraph, "", Attributes::default(), Vec::new())
}
