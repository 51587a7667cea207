//! Open suggestions as ODF tracked changes.
//!
//! The tree is compared with a copy in which all of them are rejected. The difference goes into a second copy as marks
//! and regions, and that copy is saved like any tree. So no kind of edit needs code of its own here.
//! The changes that came in the file are then [fitted](super::fitting) to what edits have left of them.

use std::borrow::Cow;
use std::collections::BTreeSet;

use lychgate_core::{Attributes, ChangeId, Element, ElementRef, Kind, Node, Path, Range, Root, Tree};
use lychgate_ops::{Error, Move, Replica, Step, Transaction};

use super::alignment::Spot;
use super::effects::{Effects, unstruck};
use super::fitting::Fitting;
use super::marking::Marker;
use super::records::{Blame, Records};
use super::regions;
use crate::model::opaque::TRACKED_CHANGES;
use crate::model::table::{COVERED_CELL, TABLE_STYLE_NAME};
use crate::model::{FileError, LISTS, STYLES, shown_blocks};

pub(crate) struct Marked<'a> {
    pub(crate) tree: Cow<'a, Tree>,
    /// The suggestions of which the tree tracks all.
    pub(crate) tracked: BTreeSet<ChangeId>,
}

pub(crate) fn marked(replica: &Replica) -> Result<Marked<'_>, FileError> {
    mark(replica).map_err(|error| FileError::Invalid(format!("a tracked change cannot be saved: {error}")))
}

fn mark(replica: &Replica) -> Result<Marked<'_>, Error> {
    let (tree, all) = (replica.tree(), Effects::all(replica));
    if all.is_empty() {
        let fitting = Fitting::of(tree, |_| true);
        let tree =
            if fitting.is_empty() { Cow::Borrowed(tree) } else { Cow::Owned(replica.altered(|x| fitting.apply(x))?) };
        return Ok(Marked { tree, tracked: BTreeSet::new() });
    }
    let names: Vec<ChangeId> = all.iter().map(|effects| effects.suggestion.name()).collect();
    let rejected = replica.altered(|transaction| transaction.decide(&names, false))?;
    let blame = Blame::of(tree, &unstruck(tree, &all), &all);
    let (records, untracked) = (Records::new(tree, &all), BTreeSet::new());
    let mut marker = Marker { blame: &blame, records, insertions: Vec::new(), row_styles: Vec::new(), untracked };
    marker.container(tree.body(), rejected.body());

    let saved = marker.records.saved.keys().filter(|who| !marker.untracked.contains(who));
    let tracked = saved.map(|who| names[*who]).collect();
    let filed: BTreeSet<&str> = regions(tree).map(|region| region.id).collect();
    let marked = replica.altered(|transaction| {
        insert(transaction, marker)?;
        Fitting::of(transaction.tree(), |region| filed.contains(region.id)).apply(transaction)
    })?;
    Ok(Marked { tree: Cow::Owned(marked), tracked })
}

pub(super) fn path_at(transaction: &Transaction<'_>, (parent, offset): Spot) -> Result<Path, Error> {
    let body = transaction.tree().body();
    Ok(if parent == body.id() { body.path() } else { transaction.path_of(parent)? }.child(offset))
}

/// The tree makes the cells of a row itself, each with an empty paragraph.
fn insert_row(transaction: &mut Transaction<'_>, at: &Path, mut row: Element) -> Result<(), Error> {
    let cells = std::mem::take(&mut row.children);
    transaction.push(Step::insert(at.clone(), Node::Element(row.into())))?;
    for (cell, offset) in cells.into_iter().zip(0..) {
        let (Node::Element(cell), path) = (cell, at.child(offset)) else { continue };
        for (key, value) in cell.attributes.iter() {
            transaction.write(Range::new(path.clone(), 1), key.clone(), Some(value))?;
        }
        let made = transaction.tree().element(&path)?.len();
        let has_paragraph = cell.children.iter().any(|block| block.kind() == Some(Kind::Paragraph));
        if !cell.children.is_empty() {
            transaction.push(Step::insert(path.child(made), cell.children))?;
        }
        if has_paragraph || &*cell.name == COVERED_CELL {
            transaction.push(Step::Move(Move::BuryWhole(Range::new(path.child(0), made))))?;
        }
    }
    Ok(())
}

fn insert(transaction: &mut Transaction<'_>, marker: Marker<'_>) -> Result<(), Error> {
    let Marker { records, mut insertions, row_styles, .. } = marker;
    for (row, style) in row_styles {
        transaction.write(Range::new(transaction.path_of(row)?, 1), TABLE_STYLE_NAME, Some(&style))?;
    }
    insertions.sort_by_key(|(spot, _)| *spot);
    for (spot, node) in insertions.into_iter().rev() {
        let at = path_at(transaction, spot)?;
        match node {
            Node::Element(row) if row.kind == Kind::Row => insert_row(transaction, &at, *row)?,
            node => transaction.push(Step::insert(at, node))?,
        }
    }
    for (root, added) in [(LISTS, records.lists), (STYLES, records.styles)] {
        if !added.is_empty() {
            let end = transaction.tree().root(root).map_or(0, ElementRef::len);
            transaction.push(Step::insert(Path::new(root, &[end]), added.into_values().collect::<Vec<_>>()))?;
        }
    }
    if records.regions.is_empty() {
        return Ok(());
    }
    let prelude = || shown_blocks(transaction.tree().body()).take_while(|block| block.kind() != Kind::Paragraph);
    let step = match prelude().find(|block| &**block.name() == TRACKED_CHANGES) {
        Some(known) => Step::insert(known.path().child(known.len()), records.regions),
        None => {
            let forms = prelude().find(|block| &**block.name() == "office:forms");
            let at = Path::new(Root::BODY, &[forms.map_or(0, |forms| forms.offset() + 1)]);
            Step::insert(at, Node::element(Kind::Mark, TRACKED_CHANGES, Attributes::default(), records.regions))
        }
    };
    transaction.push(step)
}
