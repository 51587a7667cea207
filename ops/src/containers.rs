//! The steps that remove a container: they bury what the member sees in it, and then vacate it. So what another member
//! types in it at the same time is not buried, and keeps the container in sight.

use lychgate_core::{Child, Claim, ElementRef, Kind, OUTLIVES, PLACE, Path, Range, Slot, Tree};

use crate::{Move, Step};

/// Whether a removal of it could take typing along. A removed paragraph keeps its children.
fn is_container(element: ElementRef<'_>) -> bool {
    !matches!(element.kind(), Kind::Paragraph | Kind::Place | Kind::Fence) && !element.is_inert()
}

/// The children that a step removes, if a container is among them.
#[inline]
pub(crate) fn removed_containers<'a>(tree: &'a Tree, step: &Step) -> Option<impl Iterator<Item = Slot<'a>> + use<'a>> {
    let Step::Move(Move::Bury(range, Claim::Removal)) = step else { return None };
    let (start, end) = (range.start.offset(), range.end());
    let parent = tree.element(range.start.parent()).ok().filter(|x| x.may_hold_elements() && end <= x.len())?;
    let slots = parent.slots_from(start).take_while(move |slot| slot.offset < end);
    let has_container = slots.clone().any(|slot| slot.element().is_some_and(is_container));
    has_container.then(|| {
        slots.map(move |mut slot| {
            slot.len = slot.len.min(end - slot.offset);
            slot
        })
    })
}

/// The steps, with paths, that stand for a removal of these children of the element at `parent`.
pub(crate) fn removal<'a>(parent: &Path, slots: impl Iterator<Item = Slot<'a>>) -> Vec<Step> {
    let (mut plan, mut own) = (Vec::new(), Vec::new());
    for slot in slots {
        let range = Range::new(parent.child(slot.offset), slot.len);
        match slot.element().filter(|element| is_container(*element)) {
            Some(container) => {
                empty(container, &range.start, &mut plan);
                add(&mut own, Step::Move(Move::Vacate(range)));
            }
            None => add(&mut own, Step::remove(range)),
        }
    }
    plan.append(&mut own);
    plan
}

/// Buries all that is in sight in an element, the deepest first.
fn empty(element: ElementRef<'_>, path: &Path, plan: &mut Vec<Step>) {
    if element.is_hidden() {
        return;
    }
    if element.kind() == Kind::Column {
        let rows = element.parent().into_iter().flat_map(|columns| columns.unhidden_siblings(true));
        return rows.filter_map(|row| row.child(path.offset())).for_each(|cell| empty(cell, &cell.path(), plan));
    }
    let (kept, mut own) = (kept_from(element), Vec::new());
    for slot in element.children() {
        let range = Range::new(path.child(slot.offset), slot.len);
        let child = match slot.child {
            Child::Element(child) if !child.is_hidden() && !is_left_alone(child, element) => child,
            Child::Text(_) if slot.steps > 0 => {
                add(&mut own, Step::Move(Move::BuryWithin(range)));
                continue;
            }
            _ => continue,
        };
        if !child.is_inert() {
            empty(child, &range.start, plan);
        }
        if child.attributes().mentions(PLACE) {
            // It could fall back to where it came from, though the member saw it here and meant it to go.
            add(&mut own, Step::Move(Move::Vacate(range)));
        } else if child.kind() != Kind::Cell && (slot.offset < kept || child.kind() != Kind::Paragraph) {
            add(&mut own, Step::Move(Move::BuryWithin(range)));
        }
    }
    plan.append(&mut own);
}

/// The offset of a cell's last paragraph. That stays, empty, in case another cell brings the row or the column back.
fn kept_from(element: ElementRef<'_>) -> u32 {
    if element.kind() != Kind::Cell {
        return u32::MAX;
    }
    let is_paragraph = |slot: &Slot<'_>| slot.element().is_some_and(|x| x.kind() == Kind::Paragraph && x.is_shown());
    element.children_before(element.len()).find(is_paragraph).map_or(u32::MAX, |slot| slot.offset)
}

/// What describes a container, such as a note's citation, is needed if it comes back. Other marks outlive it.
fn is_left_alone(child: ElementRef<'_>, parent: ElementRef<'_>) -> bool {
    let describes = parent.kind() != Kind::Paragraph && !child.attributes().mentions(PLACE) && child.is_inert();
    let outlives = child.inner_steps() == 0 && child.attribute(OUTLIVES).is_some();
    describes || outlives || matches!(child.kind(), Kind::Columns | Kind::Fence)
}

/// Lengthens the last step instead, if it is of the same kind and ends where this one starts.
fn add(steps: &mut Vec<Step>, step: Step) {
    if let Some((last, next)) = steps.last_mut().zip(step.range())
        && let Some(before) = last.range().filter(|before| before.end() == next.start.offset())
        && step.on(before.clone()) == *last
    {
        *last = step.on(Range::new(before.start.clone(), before.len + next.len));
    } else {
        steps.push(step);
    }
}
