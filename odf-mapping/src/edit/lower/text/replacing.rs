//! Replacing all matches.

use lychgate_core::{NodeId, Range, Tree};
use lychgate_ops::{Follows, Step, Subject, Transaction, exclusively};

use super::characters::ensure_xml;
use super::inherited::NewText;
use super::insertion::insert_any;
use crate::edit::lower::Lowered;
use crate::edit::operations::ReplaceAll;
use crate::model::{EditError, keys};
use crate::view::Search;

pub(crate) fn replace_all(transaction: &mut Transaction<'_>, operation: &ReplaceAll) -> Lowered {
    if operation.find.is_empty() {
        return Err(EditError::InvalidValue("there is nothing to find".into()));
    }
    ensure_xml(&operation.replacement)?;
    let search = Search::new(&operation.find)
        .match_case(operation.match_case == Some(true))
        .whole_words(operation.whole_words == Some(true));
    let plan = |found: crate::view::search::Match<'_>| {
        let ranges = found.runs.iter().map(|run| Range::new(run.parent.path().child(run.offset), run.len));
        (ranges.collect::<Vec<_>>(), found.format.inherited(keys::is_format))
    };
    let replacements: Vec<_> = search.matches(transaction.tree()).into_iter().map(plan).collect();
    // From the end, so that no insertion shifts a match that is still to come.
    for (ranges, format) in replacements.into_iter().rev() {
        let at = ranges[0].start.clone();
        let ends = if operation.replacement.is_empty() { None } else { ends_of(transaction.tree(), &ranges) };
        let replace = |transaction: &mut Transaction<'_>| {
            ranges.into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;
            insert_any(transaction, NewText { at, format, follows: Follows::After }, &operation.replacement)
        };
        match ends {
            Some(ends) => exclusively(transaction, Subject::Match(ends), replace)?,
            None => replace(transaction)?,
        }
    }
    Ok(())
}

/// The first and the last character of a match.
fn ends_of(tree: &Tree, ranges: &[Range]) -> Option<[NodeId; 2]> {
    let at = |range: &Range, offset| Some(tree.element(range.start.parent()).ok()?.slots_from(offset).next()?.id);
    let (first, last) = (ranges.first()?, ranges.last()?);
    Some([at(first, first.start.offset())?, at(last, last.end() - 1)?])
}
