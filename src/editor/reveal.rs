//! Taking the cursor to what an undo or a redo has changed.

use std::ops::Range;

use lychgate_core::{Effects, Kind, Splice, Tree};

/// Where a selection from `anchor` to `focus` goes so that a change is in view. `None` if it is at the change already.
pub(super) fn reveal(tree: &Tree, effects: &Effects, [anchor, focus]: [u32; 2]) -> Option<[u32; 2]> {
    // The units that the selection touches: those in it, and one at either side.
    let (first, last) = (anchor.min(focus), anchor.max(focus) + 1);
    let is_insertion = |splice: &Splice| matches!(splice, Splice::Replaced { inserted: 1.., .. });
    let is_replacement = |splice: &Splice| matches!(splice, Splice::Replaced { .. });
    if let Some(units) = extent(effects, is_insertion).or_else(|| extent(effects, is_replacement)) {
        // A caret stays only among new blocks, as in the first cell of a table. It goes to the end of new text.
        let can_stay = anchor != focus || !effects.elements.is_empty();
        let stays = can_stay && first < units.end && units.start <= last;
        return (!stays).then_some([units.end.saturating_sub(1); 2]);
    }
    let units = extent(effects, |_| true)?;
    let is_paragraph_start = |unit| tree.caret(unit).is_ok_and(|caret| caret.before.is_none());
    let paragraph = tree.caret(first).ok().map(|caret| caret.parent.head()).filter(|x| x.kind() == Kind::Paragraph);
    let is_in_paragraph = paragraph.and_then(|x| x.content_start()).is_some_and(|start| units.contains(&(start - 1)));
    let stays = is_in_paragraph || (first < units.end && units.start <= last);
    let start = if is_paragraph_start(units.start) { units.start } else { units.start.saturating_sub(1) };
    (!stays).then_some([start, units.end.saturating_sub(1)])
}

/// The units from the first to the last that the chosen splices leave, counted as after all splices.
fn extent(effects: &Effects, is_chosen: impl Fn(&Splice) -> bool) -> Option<Range<u32>> {
    effects.splices.iter().fold(None, |so_far: Option<Range<u32>>, splice| {
        let (at, removed, inserted) = match *splice {
            Splice::Replaced { at, removed, inserted } => (at, removed, inserted),
            Splice::Restyled { at, len } => (at, len, len),
        };
        let moved = |unit: u32| if unit > at + removed { unit - removed + inserted } else { unit.min(at + inserted) };
        let so_far = so_far.map(|units| moved(units.start)..moved(units.end));
        match so_far {
            _ if !is_chosen(splice) => so_far,
            Some(units) => Some(units.start.min(at)..units.end.max(at + inserted)),
            None => Some(at..at + inserted),
        }
    })
}
