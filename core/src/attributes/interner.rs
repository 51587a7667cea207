//! Letting equal sets of attributes share their storage.

use foldhash::HashSet;

use crate::attributes::Attributes;

/// Enough for the formats in use; beyond that the table would only keep dead sets alive.
const CAPACITY: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct Interner(HashSet<Attributes>);

impl Interner {
    #[inline]
    pub(crate) fn share(&mut self, attributes: &Attributes) -> Attributes {
        if attributes.is_empty() {
            return Attributes::default();
        }
        if let Some(shared) = self.0.get(attributes) {
            return shared.clone();
        }
        if self.0.len() == CAPACITY {
            self.clear();
        }
        self.0.insert(attributes.clone());
        attributes.clone()
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}
