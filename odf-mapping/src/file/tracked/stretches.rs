//! Where marks must stand to enclose some units of the body, and no others.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use lychgate_core::{ElementRef, NodeId};

use super::alignment::{Spot, Token, tokens};

/// A token and the units that it takes, with those of all that it holds.
type Counted<'a> = (Token<'a>, Range<u32>);

/// Remembers each container's tokens, since many changes may lie in one.
#[derive(Default)]
pub(super) struct Stretches<'a>(HashMap<NodeId, Rc<[Counted<'a>]>>);

impl<'a> Stretches<'a> {
    /// The start and the end of each stretch. Both lie in one container: a table, a section or a note that is not all
    /// among the units has stretches of its own.
    pub(super) fn of(&mut self, container: ElementRef<'a>, units: &[Range<u32>]) -> Vec<[Spot; 2]> {
        let mut found = Vec::new();
        units.iter().for_each(|units| self.collect(container, units, &mut found));
        found.retain(|[start, end]| start != end);
        found
    }

    fn collect(&mut self, container: ElementRef<'a>, wanted: &Range<u32>, found: &mut Vec<[Spot; 2]>) {
        let all = self.0.entry(container.id()).or_insert_with(|| counted(container)).clone();
        // No mark can stand between rows or cells.
        let holds_marks = all.iter().any(|(token, _)| token.is_start());
        let mut is_open = false;
        for index in all.partition_point(|(_, units)| units.end <= wanted.start)..all.len() {
            let (token, units) = all[index].clone();
            if units.start >= wanted.end {
                break;
            }
            if units.is_empty() {
                continue;
            }
            let (skipped, left) = (wanted.start.saturating_sub(units.start), units.end.saturating_sub(wanted.end));
            let (start, end) = match token.element() {
                None => {
                    let (parent, offset) = token.before();
                    ((parent, offset + skipped), (parent, offset + token.len.saturating_sub(left)))
                }
                // The start of a paragraph is the break after the one before, if there is one.
                Some(_) if token.is_start() => {
                    let previous = all[..index].last().map(|(x, _)| *x).filter(|x| !x.is_block());
                    (previous.unwrap_or(token).after(), token.after())
                }
                Some(_) if holds_marks && skipped + left == 0 => (token.before(), token.after()),
                Some(inner) => {
                    self.collect(inner, wanted, found);
                    is_open = false;
                    continue;
                }
            };
            match found.last_mut() {
                Some([_, last]) if is_open => *last = end,
                _ => found.push([start, end]),
            }
            is_open = true;
        }
    }
}

fn counted(container: ElementRef<'_>) -> Rc<[Counted<'_>]> {
    let units = |token: Token<'_>| {
        let at = |offset| token.parent.content_start().unwrap_or(0) + token.parent.steps_before(offset);
        let start = at(token.offset);
        start..if token.is_start() { start + 1 } else { at(token.offset + token.len) }
    };
    tokens(container).into_iter().map(|token| (token, units(token))).collect()
}
