//! What a change says about itself: its kind, and optional fields. Transformation leaves both alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use lychgate_core::read_bounded;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::history::suggestions::fields::{DECIDES, SUGGESTS, validate};
use crate::wire::{Bytes, ensure_known};
use crate::{EditTag, Error};

/// The numbers of the fields that this release understands.
const KNOWN: &[u32] = &[SUGGESTS, DECIDES];

const MAX_FIELDS: usize = 16;
const MAX_FIELD_BYTES: usize = 1024;
/// One decision can name all suggestions of a document.
const MAX_KNOWN_FIELD_BYTES: usize = 8 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) tag: EditTag,
    pub(crate) fields: Fields,
}

impl From<EditTag> for Header {
    #[inline]
    fn from(tag: EditTag) -> Self {
        Self { tag, fields: Fields::default() }
    }
}

/// The optional fields of a change, by number. Having none costs no byte and no allocation.
///
/// A reader passes on an unknown field with an even number, and refuses a change with an unknown odd one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fields(Option<Arc<BTreeMap<u32, Box<[u8]>>>>);

impl Fields {
    /// The bytes of a field.
    pub fn get(&self, number: u32) -> Option<&[u8]> {
        Some(self.0.as_ref()?.get(&number)?)
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether there is one that this release only passes on.
    #[inline]
    pub(crate) fn has_unknown(&self) -> bool {
        self.0.as_ref().is_some_and(|fields| fields.keys().any(|number| !KNOWN.contains(number)))
    }

    pub(crate) fn set(&mut self, number: u32, bytes: &[u8]) -> Result<(), Error> {
        ensure_known("header field", number, KNOWN)?;
        let limit = if KNOWN.contains(&number) { MAX_KNOWN_FIELD_BYTES } else { MAX_FIELD_BYTES };
        if bytes.len() > limit {
            return Err(Error::Limit { what: "size of a header field in bytes", limit });
        }
        validate(number, bytes)?;
        let fields = Arc::make_mut(self.0.get_or_insert_default());
        if fields.len() == MAX_FIELDS && !fields.contains_key(&number) {
            return Err(Error::Limit { what: "number of header fields", limit: MAX_FIELDS });
        }
        fields.insert(number, bytes.into());
        Ok(())
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Some(fields) => serializer.collect_seq(fields.iter().map(|(number, bytes)| (number, Bytes(bytes)))),
            None => serializer.collect_seq([(); 0]),
        }
    }
}

impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut read = Vec::new();
        read_bounded(deserializer, ("header fields", MAX_FIELDS), |field: (u32, &[u8])| {
            read.push(field);
            Ok(())
        })?;
        let mut fields = Self::default();
        read.into_iter().try_for_each(|(number, bytes)| fields.set(number, bytes)).map_err(serde::de::Error::custom)?;
        Ok(fields)
    }
}
