//! The toolbar's list commands, which work on a selection.

use lychgate_core::ElementRef;
use lychgate_ops::Transaction;

pub(crate) use super::indenting::{indent, outdent};
use super::items::{listed_in, selected_runs, with_further_paragraphs};
use super::leaving::unlist_blocks;
use super::making::make_list;
use super::records::Look;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::operations::{MakeList, UnmakeList};

pub(crate) fn make(transaction: &mut Transaction<'_>, operation: &MakeList) -> Lowered {
    ensure_paragraph(transaction)?;
    let look = Look::new(operation.style_name.as_deref(), operation.kind);
    draft(transaction, |tree, draft| {
        let runs = with_further_paragraphs(selected_runs(tree, &operation.position, operation.length)?);
        // A selection across a table or a section makes one list, which counts on from run to run.
        runs.iter().try_fold(None, |list, run| make_list(draft, run, &look, list)).map(drop)
    })
}

/// Makes neighbouring paragraphs one list.
pub(crate) fn make_run(draft: &mut Draft, run: &[ElementRef<'_>], look: &Look) -> Lowered {
    make_list(draft, run, look, None).map(drop)
}

pub(crate) fn unmake(transaction: &mut Transaction<'_>, operation: &UnmakeList) -> Lowered {
    draft(transaction, |tree, draft| {
        for run in selected_runs(tree, &operation.position, operation.length)? {
            let list_blocks = listed_in(&run).concat();
            if !list_blocks.is_empty() {
                unlist_blocks(draft, blocks(run[0], run[run.len() - 1]), &list_blocks);
            }
        }
        Ok(())
    })
}
