//! How buffers grow that can have an item for each keystroke. Doubling would waste more than their items take.

/// How many more items to reserve room for in a full buffer of `len`.
#[doc(hidden)]
#[inline]
pub fn growth(len: usize) -> usize {
    len / 8 + 16
}
