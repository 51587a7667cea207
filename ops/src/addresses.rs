//! Between the steps that lowering makes, which name nodes by their paths, and those that travel, which use addresses.
//! The two differ only where blocks were moved.

use lychgate_core::reserved::SEAM;
use lychgate_core::{Kind, Node, PLACE, Range, Tree};
use smallvec::smallvec;

use crate::containers::{removal, removed_containers};
use crate::{Attribute, Error, Follows, InsertLike, Schema, Step, Steps, Write, format1};

/// Whether a step could travel in another form than it was made in.
#[inline]
pub(crate) fn needs_addresses(tree: &Tree, step: &Step) -> bool {
    let is_among_blocks = |range: &Range| tree.element(range.start.parent()).is_ok_and(|x| x.kind() != Kind::Paragraph);
    tree.has_places()
        || (tree.has_stubs() && step.range().is_some_and(is_among_blocks))
        || removed_containers(tree, step).is_some()
}

/// The steps that travel in place of one. A range of blocks can have several ranges of addresses, and a container is
/// removed together with its content.
pub(crate) fn to_addresses(tree: &Tree, mut step: Step) -> Result<Steps, Error> {
    if let Some(range) = step.range() {
        let parts = match removed_containers(tree, &step) {
            Some(slots) => removal(&range.start.parent().into(), slots).into(),
            None => Steps::from_buf([step]),
        };
        let mut steps = Steps::new();
        for (part, range) in parts.iter().filter_map(|part| Some((part, part.range()?))) {
            steps.extend(tree.addresses(range)?.into_iter().map(|range| part.on(range)));
        }
        return Ok(steps);
    }
    if let Step::Insert(insert) = step {
        // Blocks that are inserted before a moved one must stand at its place too.
        let places = tree.places_at(&insert.at);
        step = Step::insert_like(insert.at, insert.content, places, Follows::Nothing);
    }
    format1::span_addresses(tree, &mut step)?;
    step.paths_mut().try_for_each(|path| tree.address(path).map(|address| *path = address))?;
    Ok(smallvec![step])
}

/// Whether a step only keeps track of a move. That is the tree's own business, of which a schema need know nothing.
#[inline]
pub(crate) fn is_of_moves(step: &Step) -> bool {
    let is_place = |node: &Node| matches!(node, Node::Element(x) if x.kind == Kind::Place && x.attributes.is_empty() && x.children.is_empty());
    match step {
        Step::Insert(insert) => insert.content.nodes().iter().all(is_place),
        Step::Attribute(Attribute::Write(write)) => matches!(&*write.key, PLACE | SEAM),
        _ => false,
    }
}

/// Asks a schema about a step with paths. Schemas see an insertion and its values apart.
pub(crate) fn check(schema: &dyn Schema, tree: &Tree, step: &Step) -> Result<(), Error> {
    let ask = |step: &Step| schema.check(tree, step).map_err(|cause| Error::Schema(cause.into()));
    let Step::InsertLike(InsertLike { insert, values, .. }) = step else { return ask(step) };
    ask(&Step::Insert(insert.clone()))?;
    values.all_values().try_for_each(|(key, value)| {
        let (range, key, value) =
            (Range::new(insert.at.clone(), insert.content.len()), key.clone(), Some(value.clone()));
        let writer = lychgate_core::ChangeId::new(lychgate_core::MemberId(0), 0);
        ask(&Step::Attribute(Attribute::Write(Write { range, key, value, writer, depth: 0, follows_merge: false })))
    })
}

/// Asks a schema about a step with addresses.
#[inline]
pub(crate) fn check_addressed(schema: &dyn Schema, tree: &mut Tree, step: &Step) -> Result<(), Error> {
    if tree.has_stubs() {
        // A schema lets pass what it cannot find, so a forgotten paragraph is rebuilt from its stub first.
        step.paths().try_for_each(|path| tree.kind_at(path.parent()).map(drop))?;
    }
    if !tree.has_moved_blocks() {
        step.insertion().into_iter().for_each(|insert| tree.look_up(&insert.at));
        return check(schema, tree, step);
    }
    let mut step = step.clone();
    step.paths_mut().for_each(|path| *path = tree.path_at(path).unwrap_or_else(|| path.clone()));
    check(schema, tree, &step)
}
