//! The content of one paragraph as operations.

use std::ops::Range;
use std::rc::Rc;

use super::looks::Look;
use crate::edit::operations::{Add, Addition};
use crate::oasis::Entry;

/// All text is added first and formatted last, so that no run takes over the look of the one before it.
pub(super) struct Line {
    path: String,
    text: String,
    /// The number of the next component.
    next: usize,
    images: Vec<Add>,
    runs: Vec<(Range<usize>, Rc<Look>)>,
}

impl Line {
    pub(super) fn new(path: String) -> Self {
        Self { path, text: String::new(), next: 1, images: Vec::new(), runs: Vec::new() }
    }

    pub(super) fn push_text(&mut self, text: &str, look: Rc<Look>) {
        let range = self.next..self.next + text.chars().count();
        self.text.push_str(text);
        self.next = range.end;
        match self.runs.last_mut() {
            _ if range.is_empty() || look.is_plain() => {}
            Some((last, like)) if last.end == range.start && *like == look => last.end = range.end,
            _ => self.runs.push((range, look)),
        }
    }

    pub(super) fn push_image(&mut self, image: Add) {
        self.images.push(image.s(&*format!("{}/{}", self.path, self.next)));
        self.next += 1;
    }

    pub(super) fn finish(self, entries: &mut Vec<Entry>) {
        let at = |number: usize| format!("{}/{number}", self.path);
        if !self.text.is_empty() {
            entries.push(Add::new(Addition::Text).s(&*at(1)).text(&self.text).into());
        }
        entries.extend(self.images.into_iter().map(Entry::from));
        for (range, look) in self.runs {
            entries.push(look.put_on(Add::new(Addition::Property).s(&*at(range.start)).e(&*at(range.end - 1))).into());
        }
    }
}
