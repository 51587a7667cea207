//! Moving blocks so that the move can be undone, whatever happens in between.
//!
//! A move leaves a mark where the blocks were and puts two around them. Undo takes back whatever lies between those
//! two: later splits, and the home marks of later moves, so that moves can be undone in any order.

use lychgate_core::{Attributes, EXPIRES_WITH, ElementRef, Kind, Node, NodeId, Path, Range, Visibility};

use crate::history::Bracket;
use crate::transform::is_idle;
use crate::{Error, Move, Step, Transaction};

/// Blocks with no mark of an earlier move among them. Moved together, they cannot tear a bracket.
struct Stretch {
    first: NodeId,
    last: NodeId,
    /// Whether its first paragraph is joined to the stretch before, so that no fence may come between.
    joins: Option<bool>,
}

/// Moves the blocks of `range` to the position `to`, as that is before the move.
pub fn move_blocks(transaction: &mut Transaction<'_>, range: &Range, to: &Path) -> Result<(), Error> {
    if is_idle(range, to) {
        return Ok(());
    }
    if range.encloses(to.parent()) {
        return Err(Error::InvalidStep("blocks cannot be moved into themselves"));
    }
    let tree = transaction.tree();
    let stretches = stretches(tree.element(range.start.parent())?, range);
    let target = tree.element(to.parent())?;
    let (container, mut after) =
        (target.id(), target.children_before(to.offset()).next().map(|x| NodeId(x.id.0 + x.len - 1)));
    for (index, stretch) in stretches.iter().enumerate() {
        let fence_unless = |joins: Option<bool>| if joins == Some(true) { Kind::Mark } else { Kind::Fence };
        let next_joins = stretches.get(index + 1).and_then(|next| next.joins);
        let last = transaction.path_of(stretch.last)?;
        let close = insert_marks(transaction, last.with_offset(last.offset() + 1), &[fence_unless(next_joins)])?;
        let first = transaction.path_of(stretch.first)?;
        let open = insert_marks(transaction, first, &[Kind::Fence, fence_unless(stretch.joins)])?;
        let to = match after {
            Some(node) => position_after(transaction, node)?,
            None => transaction.tree().node(container).map_or(Path::from(&[container.0][..]), |x| x.path()).child(0),
        };
        relocate(transaction, open, close, to)?;
        after = Some(close);
    }
    Ok(())
}

/// Takes the blocks of a bracket home, unless they are there, or that is no longer possible.
pub(crate) fn move_back(transaction: &mut Transaction<'_>, bracket: Bracket) -> Result<(), Error> {
    let paths = (transaction.path_of(bracket.open), transaction.path_of(bracket.close));
    let (Ok(open), Ok(close), Ok(home)) = (paths.0, paths.1, position_after(transaction, bracket.home)) else {
        return Ok(());
    };
    let range = Range::new(open.clone(), (close.offset() + 1).saturating_sub(open.offset()));
    if open.parent() != close.parent() || range.len == 0 || is_idle(&range, &home) || range.encloses(home.parent()) {
        return Ok(());
    }
    insert_marks(transaction, open, &[Kind::Mark])?;
    let home = position_after(transaction, bracket.home)?;
    relocate(transaction, bracket.open, bracket.close, home)
}

fn stretches(parent: ElementRef<'_>, range: &Range) -> Vec<Stretch> {
    let (mut stretches, mut is_open) = (Vec::<Stretch>::new(), false);
    let slots = parent.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
    for block in slots.filter_map(|slot| slot.element()) {
        if block.attribute(EXPIRES_WITH).is_some() {
            is_open = false;
            continue;
        }
        let joins =
            (!block.is_hidden() && block.kind() != Kind::Mark).then(|| block.visibility() == Visibility::Joined);
        match stretches.last_mut().filter(|_| is_open) {
            Some(stretch) => (stretch.last, stretch.joins) = (block.id(), stretch.joins.or(joins)),
            None => stretches.push(Stretch { first: block.id(), last: block.id(), joins }),
        }
        is_open = true;
    }
    for index in (1..stretches.len()).rev() {
        stretches[index - 1].joins = stretches[index - 1].joins.or(stretches[index].joins);
    }
    stretches
}

/// Returns the id of the last mark.
fn insert_marks(transaction: &mut Transaction<'_>, at: Path, kinds: &[Kind]) -> Result<NodeId, Error> {
    let attributes: Attributes = [(EXPIRES_WITH, transaction.id().to_string())].into_iter().collect();
    let marks: Vec<Node> = kinds.iter().map(|kind| Node::element(*kind, "", attributes.clone(), Vec::new())).collect();
    let last = at.with_offset(at.offset() + kinds.len() as u32 - 1);
    transaction.push(Step::insert(at, marks))?;
    Ok(transaction.tree().element(&last)?.id())
}

fn position_after(transaction: &Transaction<'_>, node: NodeId) -> Result<Path, Error> {
    transaction.path_of(node).map(|path| path.with_offset(path.offset() + 1))
}

fn relocate(transaction: &mut Transaction<'_>, open: NodeId, close: NodeId, to: Path) -> Result<(), Error> {
    let (start, end) = (transaction.path_of(open)?, position_after(transaction, close)?);
    let len = end.offset() - start.offset();
    transaction.push(Step::Move(Move::Relocate(Range::new(start, len), to)))
}
