//! The short forms of a change, read and written without serde. They are nearly all that a session sends, and serde takes
//! several times as long. Whatever is unusual is declined and left to serde, which also names the faults.

use lychgate_core::packing::{Packer, Unpacker};
use lychgate_core::{Attributes, Node, Path, Range};

use super::change::{Packed, pack};
use super::log::CHANGE;
use super::{Change, Entry, Reader, write};
use crate::{EditTag, Error, Fields, Follows, Step, Steps};

/// The tags of the short forms.
const TYPED: u8 = 0;
const REMOVED: u8 = 1;
const TYPED_ON: u8 = 3;
const REMOVED_RANGE: u8 = 4;

/// Lengths up to this take one byte.
const MAX_SHORT: u8 = 127;

#[inline]
fn keystroke(bytes: &[u8]) -> Option<(Change, &[u8])> {
    let [tag @ (TYPED | REMOVED | TYPED_ON | REMOVED_RANGE), parts @ 2..=MAX_SHORT, rest @ ..] = bytes else {
        return None;
    };
    let (mut at, mut numbers) = (Path::default(), Unpacker(rest));
    for _ in 0..*parts {
        let before = numbers.0.len();
        // Four bytes cannot be out of bounds.
        at.push(numbers.number().ok().filter(|_| before - numbers.0.len() < 5)?);
    }
    let single = |tag: EditTag, step| Change { header: tag.into(), steps: Steps::from_buf([step]) };
    if *tag == REMOVED {
        return Some((single(EditTag::REMOVAL, Step::remove(Range::new(at, 1))), numbers.0));
    }
    let [len @ 0..=MAX_SHORT, rest @ ..] = numbers.0 else { return None };
    if *tag == REMOVED_RANGE {
        return (*len > 0).then(|| (single(EditTag::REMOVAL, Step::remove(Range::new(at, (*len).into()))), rest));
    }
    let (text, rest) = rest.split_at_checked((*len).into())?;
    let text = Node::text(str::from_utf8(text).ok()?, Attributes::default());
    let follows = if *tag == TYPED_ON { Follows::Before } else { Follows::Nothing };
    Some((single(EditTag::TYPING, Step::insert_like(at, text, Attributes::default(), follows)), rest))
}

#[inline]
pub(crate) fn write_change(bytes: &mut Vec<u8>, label: EditTag, fields: &Fields, steps: &[Step]) {
    let is_short = |len: usize| len <= MAX_SHORT.into();
    let (tag, at, text) = match pack(label, fields, steps) {
        Packed::Typed(at, text) if is_short(at.len().max(text.len())) => (TYPED, at, Some(text)),
        Packed::TypedOn(at, text) if is_short(at.len().max(text.len())) => (TYPED_ON, at, Some(text)),
        Packed::Removed(at) if is_short(at.len()) => (REMOVED, at, None),
        other => return write(bytes, &other),
    };
    let mut out = Packer(std::mem::take(bytes));
    out.0.extend([tag, at.len() as u8]);
    at.iter().for_each(|part| out.number(*part));
    match text.map(str::as_bytes) {
        Some([only]) => out.0.extend([1, *only]),
        Some(text) => out.bytes(text),
        None => {}
    }
    *bytes = out.0;
}

#[inline]
pub(crate) fn write_entry(bytes: &mut Vec<u8>, entry: &Entry) {
    let Entry::Change(author, change) = entry else { return write(bytes, entry) };
    write(bytes, &(CHANGE, author));
    write_change(bytes, change.header.tag, &change.header.fields, &change.steps);
}

impl<'a> Reader<'a> {
    /// Reads a change, and also returns the bytes that it took.
    #[inline]
    pub(crate) fn read_change(&mut self) -> Result<(Change, &'a [u8]), Error> {
        let bytes = self.rest;
        let Some((change, rest)) = keystroke(bytes) else { return self.read_with_bytes() };
        self.rest = rest;
        Ok((change, &bytes[..bytes.len() - rest.len()]))
    }

    /// The same for an entry.
    #[inline]
    pub(crate) fn read_entry(&mut self) -> Result<(Entry, &'a [u8]), Error> {
        let bytes @ [CHANGE, rest @ ..] = self.rest else { return self.read_with_bytes() };
        self.rest = rest;
        let entry = Entry::Change(self.read()?, self.read_change()?.0);
        Ok((entry, &bytes[..bytes.len() - self.rest.len()]))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(20_000) })]

        #[test]
        fn any_bytes_are_read_and_written_again_as_by_serde(
            head in (0..6_u8, 0..5_u8),
            tail in prop::collection::vec(prop_oneof![3 => 0..5_u8, 2 => 0x80..=0x81_u8, 1 => any::<u8>()], 0..20),
        ) {
            let entry = [&[CHANGE, 7, head.0, head.1][..], &tail].concat();
            let reader = |bytes| Reader::new("message", bytes);
            prop_assert_eq!(reader(&entry[2..]).read_change(), reader(&entry[2..]).read_with_bytes());
            let (quick, slow) = (reader(&entry).read_entry(), reader(&entry).read_with_bytes::<Entry>());
            prop_assert_eq!(format!("{quick:?}"), format!("{slow:?}"));
            if let Ok((entry, _)) = quick {
                let mut written = Vec::new();
                write_entry(&mut written, &entry);
                prop_assert_eq!(written, crate::encode(&entry));
            }
        }
    }
}
