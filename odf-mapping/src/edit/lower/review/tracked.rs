//! Lowers decisions on tracked changes, and comments on them.

use foldhash::HashSet;
use lychgate_core::{ChangeId, NodeId, Range};
use lychgate_ops::{Subject, Transaction, exclusively};

use super::filed;
use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::comments;
use crate::edit::operations::{
    AcceptAllChanges, AcceptChange, AddComment, CommentOnChange, RejectAllChanges, RejectChange,
};
use crate::file::tracked::{self, Region};
use crate::model::EditError;
use crate::model::anchors::{COMMENT, is};
use crate::view::selection::{Selection, Span};
use crate::view::{ABOUT_CHANGE, Position, TrackedChange, document_of};

pub(crate) fn accept(transaction: &mut Transaction<'_>, operation: &AcceptChange) -> Lowered {
    Chosen::named(transaction, &operation.id, operation.position.as_ref())?.decide(transaction, true)
}

pub(crate) fn reject(transaction: &mut Transaction<'_>, operation: &RejectChange) -> Lowered {
    Chosen::named(transaction, &operation.id, operation.position.as_ref())?.decide(transaction, false)
}

pub(crate) fn accept_all(transaction: &mut Transaction<'_>, operation: &AcceptAllChanges) -> Lowered {
    let span = span_of(transaction, operation.position.as_ref(), operation.length)?;
    Chosen::among(transaction, operation.author.as_deref(), span, true).decide(transaction, true)
}

pub(crate) fn reject_all(transaction: &mut Transaction<'_>, operation: &RejectAllChanges) -> Lowered {
    let span = span_of(transaction, operation.position.as_ref(), operation.length)?;
    let author = operation.author.as_deref();
    Chosen::among(transaction, author, span, false).decide(transaction, false)?;
    // A rejected deletion can uncover a file's insertion.
    if span.is_none() && tracked::regions(transaction.tree()).next().is_some() {
        Chosen { suggestions: Vec::new(), ..Chosen::among(transaction, author, span, false) }
            .decide(transaction, false)?;
    }
    Ok(())
}

pub(crate) fn comment(transaction: &mut Transaction<'_>, operation: &CommentOnChange) -> Lowered {
    let changes = document_of(transaction.replica()).tracked_changes();
    let change = changes.iter().find(|change| change.id == operation.id).ok_or_else(|| unknown(&operation.id))?;
    let (position, length) = change.parts.first().map_or((change.position, 0), |part| (part.position, part.length));
    let mut comment = AddComment::new(position, &operation.text).length(length as i32);
    (comment.author, comment.date) = (operation.author.clone(), operation.date.clone());
    let start = transaction.tree().checkpoint();
    comments::add(transaction, &comment)?;
    let mut made = transaction.tree().pieces(transaction.tree().made_since(start));
    let path = made.find(|piece| piece.slot.element().is_some_and(|x| is(x, COMMENT))).map(|piece| piece.path());
    drop(made);
    path.map_or(Ok(()), |path| Ok(transaction.write(Range::new(path, 1), ABOUT_CHANGE, Some(&operation.id))?))
}

fn unknown(id: &str) -> EditError {
    EditError::NoSuchTrackedChange(id.chars().take(80).collect())
}

fn span_of(transaction: &Transaction<'_>, position: Option<&Position>, length: Option<i32>) -> Lowered<Option<Span>> {
    match (position, length) {
        (Some(position), _) => Ok(Some(Selection::of(transaction.tree(), position, length.unwrap_or(0))?.span())),
        (None, Some(_)) => Err(EditError::InvalidValue("a length needs a position".into())),
        (None, None) => Ok(None),
    }
}

/// What one decision takes.
#[derive(Default)]
struct Chosen {
    suggestions: Vec<ChangeId>,
    regions: Vec<NodeId>,
    /// The step from which the marks of a single region are looked for.
    hint: Option<u32>,
}

impl Chosen {
    fn named(transaction: &Transaction<'_>, id: &str, hint: Option<&Position>) -> Lowered<Self> {
        let (tree, all) = (transaction.tree(), transaction.history().suggestions());
        let suggestion = ChangeId::parse(id).and_then(|name| all.get(name));
        if let Some(open) = suggestion.filter(|suggestion| suggestion.open_parts(tree).next().is_some()) {
            return Ok(Self { suggestions: vec![open.name()], ..Self::default() });
        }
        let regions: Vec<NodeId> = tracked::named(tree, id).iter().map(|region| region.element.id()).collect();
        if regions.is_empty() {
            return Err(unknown(id));
        }
        Ok(Self { regions, hint: hint.and_then(|hint| hint.step(tree).ok()), ..Self::default() })
    }

    fn among(transaction: &Transaction<'_>, author: Option<&str>, span: Option<Span>, accepts: bool) -> Self {
        let (tree, history) = (transaction.tree(), transaction.history());
        let is_reached = |change: &TrackedChange| {
            let mut parts = change.parts.iter().map(|part| (part.position, part.position + part.length));
            // A selection does not take what only borders on it. A caret does.
            let reaches = |Span { start, end }, (from, to)| match start == end || from == to {
                true => from <= end && start <= to,
                false => from < end && start < to,
            };
            span.is_none_or(|span| parts.any(|part| reaches(span, part)))
        };
        let listed = document_of(transaction.replica()).tracked_changes().into_iter().filter(is_reached);
        let listed: HashSet<String> = listed.map(|change| change.id).collect();
        let is_author = |name: &str| author.is_none_or(|author| author == name);

        let mut chosen = Self::default();
        for suggestion in history.suggestions().iter().filter(|suggestion| is_author(suggestion.author())) {
            let Some(newest) = suggestion.open_parts(tree).next_back() else { continue };
            // One that shows nothing may come back by an undo, and nobody has seen it to accept it.
            let is_swept = span.is_none() && (!accepts || history.get(newest.id()).is_none());
            if is_swept || listed.contains(&suggestion.name().to_string()) {
                chosen.suggestions.push(suggestion.name());
            }
        }
        let is_meant = |x: &Region<'_>| {
            (span.is_none() || listed.contains(x.shared_id())) && (author.is_none() || is_author(&x.fact("dc:creator")))
        };
        chosen.regions.extend(tracked::regions(tree).filter(is_meant).map(|region| region.element.id()));
        chosen
    }

    /// Of concurrent decisions that share a tracked change, the first stands whole.
    fn decide(self, transaction: &mut Transaction<'_>, accepts: bool) -> Lowered {
        let tree = transaction.tree();
        let open = self.suggestions.iter().filter_map(|name| transaction.history().suggestions().get(*name));
        let oldest = open.filter_map(|suggestion| suggestion.open_parts(tree).next());
        let regions = self.regions.iter().filter_map(|region| Region::of(tree.element_by_id(*region)?));
        let mut names: Vec<String> = oldest.map(|part| format!("decide {}", part.id())).collect();
        names.extend(regions.map(|region| format!("decide {} {}", region.change.name(), region.id)));
        if names.is_empty() {
            return Ok(());
        }
        exclusively(transaction, Subject::Names(&names), |transaction| {
            transaction.decide(&self.suggestions, accepts)?;
            filed::decide(transaction, &self.regions, self.hint, accepts)
        })
    }
}
