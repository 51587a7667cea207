//! Numbers and bytes packed tightly, for snapshots.

use crate::error::TreeError;
use crate::ids::{ChangeId, MemberId};

/// What reading gives.
pub type Unpacked<T> = Result<T, TreeError>;

/// Appends values to bytes.
#[derive(Debug, Default)]
pub struct Packer(pub Vec<u8>);

impl Packer {
    /// Seven bits a byte.
    #[inline]
    pub fn number(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    /// A number that is likely to be near `last`, which then becomes that number.
    #[inline]
    pub fn near(&mut self, number: u32, last: &mut u32) {
        let difference = number.wrapping_sub(std::mem::replace(last, number)).cast_signed();
        self.number(((difference << 1) ^ (difference >> 31)).cast_unsigned());
    }

    /// How many items follow.
    pub fn count(&mut self, count: usize) {
        self.number(count as u32);
    }

    /// Bytes, with their length.
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    /// A change's id.
    pub fn change(&mut self, change: ChangeId) {
        self.number(change.author().0);
        self.number(change.serial());
    }
}

/// Reads what a [`Packer`] wrote, and trusts none of it.
#[derive(Debug)]
pub struct Unpacker<'a>(pub &'a [u8]);

const ENDS_EARLY: TreeError = TreeError::Damaged("it ends early");

impl<'a> Unpacker<'a> {
    /// See [`Packer::number`].
    #[inline]
    pub fn number(&mut self) -> Unpacked<u32> {
        let mut number = 0;
        for (index, byte) in self.0.iter().take(5).enumerate() {
            number |= u32::from(byte & 0x7f) << (7 * index);
            if *byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return Ok(number);
            }
        }
        Err(ENDS_EARLY)
    }

    /// See [`Packer::near`].
    #[inline]
    pub fn near(&mut self, last: &mut u32) -> Unpacked<u32> {
        let folded = self.number()?;
        *last = last.wrapping_add((folded >> 1) ^ (folded & 1).wrapping_neg());
        Ok(*last)
    }

    /// How many items follow. Each takes a byte at least, so it is safe to reserve room for them.
    pub fn count(&mut self) -> Unpacked<usize> {
        Some(self.number()? as usize).filter(|count| *count <= self.0.len()).ok_or(ENDS_EARLY)
    }

    /// A count and so many items.
    pub fn list<T, C: FromIterator<T>>(&mut self, mut item: impl FnMut(&mut Self) -> Unpacked<T>) -> Unpacked<C> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    /// See [`Packer::bytes`].
    pub fn bytes(&mut self) -> Unpacked<&'a [u8]> {
        let len = self.count()?;
        self.0.split_off(..len).ok_or(ENDS_EARLY)
    }

    /// Bytes that are text.
    pub fn text(&mut self) -> Unpacked<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| TreeError::Damaged("its text is not UTF-8"))
    }

    /// See [`Packer::change`].
    pub fn change(&mut self) -> Unpacked<ChangeId> {
        Ok(ChangeId::new(MemberId(self.number()?), self.number()?))
    }
}
