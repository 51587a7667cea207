//! Counts the attributes of a tag that the tokenizer has not finished.
//!
//! html5ever compares each attribute with all before it and reports nothing until the tag ends. From outside, such a
//! tag looks like a long comment or data URI. So this follows every `<` as if it began a tag: it may count too many,
//! but never too few.

#[derive(Clone, Copy)]
enum State {
    Opened,
    TagName,
    BeforeName,
    Name,
    AfterName,
    BeforeValue,
    DoubleQuoted,
    SingleQuoted,
    Unquoted,
}

impl State {
    /// The state after `byte` and the attributes that it starts, or `None` where the tag is over.
    fn after(self, byte: u8) -> Option<(Self, usize)> {
        use State::*;
        let is_space = byte.is_ascii_whitespace();
        let next = match (self, byte) {
            (DoubleQuoted, b'"') | (SingleQuoted, b'\'') => BeforeName,
            (DoubleQuoted | SingleQuoted, _) | (Opened, b'/') => self,
            (Opened, _) if byte.is_ascii_alphabetic() => TagName,
            (Opened, _) | (_, b'>') => return None,
            (BeforeValue, b'"') => DoubleQuoted,
            (BeforeValue, b'\'') => SingleQuoted,
            (BeforeValue, _) if is_space => BeforeValue,
            (Name | AfterName, _) if is_space => AfterName,
            _ if is_space => BeforeName,
            (BeforeValue | Unquoted, _) => Unquoted,
            (_, b'/') => BeforeName,
            (Name | AfterName, b'=') => BeforeValue,
            (TagName | Name, _) => self,
            (BeforeName | AfterName, _) => return Some((Name, 1)),
        };
        Some((next, 0))
    }
}

/// The tags that may be open, each with its attribute count; at most one in each state.
#[derive(Default)]
pub(super) struct AttributeWatch(Vec<(State, usize)>);

impl AttributeWatch {
    /// Reads on, and returns the most attributes that an unfinished tag can have by now.
    pub(super) fn read(&mut self, text: &str) -> usize {
        for byte in text.bytes() {
            self.0.retain_mut(|(state, count)| {
                state.after(byte).map(|(next, started)| (*state, *count) = (next, *count + started)).is_some()
            });
            if byte == b'<' {
                self.0.push((State::Opened, 0));
                self.0.sort_unstable_by_key(|&(state, count)| (state as u8, std::cmp::Reverse(count)));
                self.0.dedup_by_key(|(state, _)| *state as u8);
            }
        }
        self.0.iter().map(|&(_, count)| count).max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_names_and_not_values() {
        let count = |text| AttributeWatch::default().read(text);
        assert_eq!(count("<p a b = 'x > y'c=\"1 2\"/d=e/f g"), 5);
        assert_eq!(count("</p a b"), 2);
        assert_eq!(count("<p a b> c d < e f"), 0);
    }
}
