//! One edit, with its offsets ready in every unit so that no engine pays for converting them.

use std::ops::Range;

/// A distance into a text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Offset {
    pub chars: usize,
    pub utf16: usize,
    pub bytes: usize,
}

/// Replaces the text from `start` to `end` by `inserted`. Either part may be empty, but not both.
#[derive(Debug)]
pub struct Edit {
    pub start: Offset,
    pub end: Offset,
    pub inserted: String,
}

impl Edit {
    pub fn removed_chars(&self) -> Range<usize> {
        self.start.chars..self.end.chars
    }
}

/// The plain model that turns patches into edits and says what text they must leave.
///
/// It is a gap buffer, so that offsets follow the gap and are never counted from the start.
pub struct Model {
    before_gap: Vec<char>,
    after_gap_reversed: Vec<char>,
    gap: Offset,
}

impl Model {
    pub fn new(text: &str) -> Self {
        Self { before_gap: Vec::new(), after_gap_reversed: text.chars().rev().collect(), gap: Offset::default() }
    }

    /// Applies a patch counted in characters. `None` if it reaches past the end of the text.
    pub fn patch(&mut self, position: usize, removed: usize, inserted: &str) -> Option<Edit> {
        self.move_gap(position.checked_add(removed)?)?;
        let end = self.gap;
        for _ in 0..removed {
            self.pop();
        }
        let start = self.gap;
        inserted.chars().for_each(|character| self.push(character));
        Some(Edit { start, end, inserted: inserted.to_owned() })
    }

    pub fn text(&self) -> String {
        self.before_gap.iter().chain(self.after_gap_reversed.iter().rev()).collect()
    }

    fn move_gap(&mut self, chars: usize) -> Option<()> {
        while self.gap.chars > chars {
            let character = self.pop()?;
            self.after_gap_reversed.push(character);
        }
        while self.gap.chars < chars {
            let character = self.after_gap_reversed.pop()?;
            self.push(character);
        }
        Some(())
    }

    fn push(&mut self, character: char) {
        self.before_gap.push(character);
        self.gap.chars += 1;
        self.gap.utf16 += character.len_utf16();
        self.gap.bytes += character.len_utf8();
    }

    fn pop(&mut self) -> Option<char> {
        let character = self.before_gap.pop()?;
        self.gap.chars -= 1;
        self.gap.utf16 -= character.len_utf16();
        self.gap.bytes -= character.len_utf8();
        Some(character)
    }
}
