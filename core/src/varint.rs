//! Numbers in seven-bit groups. bincode's own form takes three bytes from 251 up, too many for a keystroke.

use serde::de::{Error, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const MAX_BYTES: usize = 5;

/// A number that serializes as LEB128 in formats that write tuples without a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Varint(pub u32);

impl Serialize for Varint {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = serializer.serialize_tuple(MAX_BYTES)?;
        let mut rest = self.0;
        while rest >= 0x80 {
            bytes.serialize_element(&(rest as u8 | 0x80))?;
            rest >>= 7;
        }
        bytes.serialize_element(&(rest as u8))?;
        bytes.end()
    }
}

impl<'de> Deserialize<'de> for Varint {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(MAX_BYTES, Groups)
    }
}

struct Groups;

impl<'de> Visitor<'de> for Groups {
    type Value = Varint;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("a number")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut bytes: A) -> Result<Varint, A::Error> {
        let (mut value, mut shift) = (0u64, 0);
        while let Some(byte) = bytes.next_element::<u8>()? {
            value |= u64::from(byte & 0x7f) << shift;
            shift += 7;
            if byte < 0x80 {
                return u32::try_from(value).map(Varint).map_err(A::Error::custom);
            }
        }
        Err(A::Error::custom("a number is too long"))
    }
}
