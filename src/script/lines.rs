//! The lines of a script, however it was saved. UTF-8 is read as it comes, so that a program can converse with us.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

/// The longest line: the largest paste, with room for JSON's escapes.
const MAX_LINE_BYTES: usize = 128 << 20;

pub(super) struct Lines<R> {
    input: R,
    ready: VecDeque<Result<String, String>>,
    is_at_start: bool,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, ready: VecDeque::new(), is_at_start: true }
    }

    fn push(&mut self, text: &str) {
        let text = text.trim_start_matches('\u{feff}');
        self.ready
            .extend(text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')).map(|line| Ok(line.into())));
    }

    fn read(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        let start = if std::mem::take(&mut self.is_at_start) { self.input.fill_buf()? } else { &[] };
        let unit: Option<fn([u8; 2]) -> u16> = match start {
            [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(u16::from_be_bytes),
            _ => None,
        };
        let mut input = self.input.by_ref().take(MAX_LINE_BYTES as u64 + 1);
        let text = match unit {
            Some(unit) => {
                input.read_to_end(&mut bytes)?;
                let (pairs, rest) = bytes.as_chunks();
                let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
                String::from_utf16(&units).ok().filter(|text| rest.is_empty() && !text.contains('\0'))
            }
            None => input.read_until(b'\n', &mut bytes).map(|_| std::str::from_utf8(&bytes).ok().map(String::from))?,
        };
        match text {
            _ if bytes.len() > MAX_LINE_BYTES => {
                self.input.skip_until(b'\n')?;
                self.ready.push_back(Err(format!("over the limit of {MAX_LINE_BYTES} bytes for a line")));
            }
            Some(text) => self.push(&text),
            None if bytes.trim_ascii_start().starts_with(b"#") && unit.is_none() => self.push("#"),
            None => self.ready.push_back(Err("the text is neither UTF-8 nor UTF-16; save the script as UTF-8".into())),
        }
        Ok(())
    }

    /// Completes a pretty-printed step, which runs from a lone `{` to a `}` that is indented alike. Returns how many
    /// lines that took.
    pub(super) fn complete(&mut self, step: &mut String) -> io::Result<usize> {
        if step.trim() != "{" {
            return Ok(0);
        }
        let (end, mut count) = (step.trim_end().replace('{', "}"), 0);
        while step.len() <= MAX_LINE_BYTES
            && let Some(Ok(line)) = self.next_line()?
        {
            count += 1;
            step.push_str(&line);
            if line.trim_end() == end {
                break;
            }
        }
        Ok(count)
    }

    /// The next line, or why it cannot be read.
    pub(super) fn next_line(&mut self) -> io::Result<Option<Result<String, String>>> {
        if self.ready.is_empty() {
            self.read()?;
        }
        Ok(self.ready.pop_front())
    }
}
