//! The block move of format 1, which gives the blocks new addresses.

use crate::attributes::Attributes;
use crate::error::TreeError;
use crate::ids::IdRange;
use crate::limits::MAX_DEPTH;
use crate::node::Kind;
use crate::path::{Address, AddressRange, Path, Range, Root};
use crate::reserved::PLACE;
use crate::sequence::{Run, UnitCount};
use crate::tree::Tree;
use crate::tree::read::view::{Child, ElementRef};

pub(super) fn relocate(tree: &mut Tree, range: &Range, to: &Path) -> Result<(), TreeError> {
    if range.start.is_address() && to.is_address() {
        tree.with_all_at_home(|tree| carry_blocks(tree, range, to))?;
        tree.settle_all_enclosures();
        return Ok(());
    }
    // The blocks give up the places that they had, and take that of the block before which they are put.
    let (places, to) = (if to.is_address() { Attributes::default() } else { tree.places_at(to) }, tree.to_address(to)?);
    let ranges = if range.start.is_address() { [range.clone()].into() } else { tree.addresses(range)? };
    let [range] = &ranges[..] else {
        return Err(TreeError::Structure("blocks that a move has brought together move only by `move_blocks`"));
    };
    let blocks: Vec<_> = (range.start.offset()..range.end())
        .filter_map(|x| tree.by_address().descend(Address(&range.start.with_offset(x))))
        .collect();
    relocate(tree, range, &to)?;
    for block in blocks {
        let element = &mut tree.arena.elements[block];
        element.attributes = element.attributes.with_stack(&PLACE.into(), places.stack(PLACE));
        let ids = IdRange::new(element.id, 1);
        tree.writers.note_copies(&places, ids);
        tree.places.touch(block);
    }
    tree.settle();
    tree.settle_all_enclosures();
    Ok(())
}

fn carry_blocks(tree: &mut Tree, range: &Range, to: &Path) -> Result<(), TreeError> {
    let (source, target) = (
        tree.resolve_range(AddressRange { start: Address(&range.start), len: range.len })?,
        tree.resolve_position(Address(to))?,
    );
    let in_body = range.start[0] == Root::BODY.0 && to[0] == Root::BODY.0;
    if !in_body || !tree.data(source).kind.holds_blocks() || !tree.data(target).kind.holds_blocks() {
        return Err(TreeError::Structure("only blocks of the body can be moved, and only among blocks"));
    }
    let start = range.start.offset();
    if range.encloses(to.parent()) || (source == target && to.offset() > start && to.offset() < range.end()) {
        return Err(TreeError::Structure("blocks cannot be moved into themselves"));
    }
    if to.len() > range.start.len() {
        let moved = tree.view(source).slots_from(start).take_while(|slot| slot.offset < range.end());
        if to.len() - 2 + moved.filter_map(|slot| slot.element()).map(height).max().unwrap_or(0) > MAX_DEPTH {
            return Err(TreeError::TooDeep);
        }
    }

    let runs = tree.take_noted(source, start, range.len);
    let offset = if source == target && to.offset() > start { to.offset() - range.len } else { to.offset() };
    let (steps, last) = (UnitCount::of(&runs), runs.iter().rev().find_map(Run::element));
    tree.arena.insert_runs(target, offset, runs);
    tree.notes().insertion(target, offset, steps);
    tree.unsettle_from(tree.arena.at_offset(target, offset).map(|(at, _)| at));
    if let Some(last) = last {
        tree.unsettle_after(last);
    }
    tree.settle();
    Ok(())
}

fn height(element: ElementRef<'_>) -> usize {
    let below = element.slots().map(|slot| match slot.child {
        Child::Element(child) => height(child),
        Child::Text(_) => 0,
    });
    1 + below.max().unwrap_or(0).max(if element.kind() == Kind::Grid { 3 } else { 0 })
}
