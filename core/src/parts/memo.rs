//! What a schema works out from the whole tree, kept between readings.
//!
//! A reader has only `&Tree`, so the value lies behind a lock. Edits do not update it: they list the elements that they
//! touch, and the next reader catches up. Typing touches no element.

use std::any::Any;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use crate::ids::NodeId;

/// Beyond this, working the value out anew is cheaper than catching up.
const MAX_TOUCHED: usize = 4096;

struct Kept {
    value: Box<dyn Any + Send>,
    touched: Vec<NodeId>,
}

/// It is neither stored nor cloned.
#[derive(Default)]
pub(crate) struct Memo(Mutex<Option<Kept>>);

impl Memo {
    #[inline]
    fn kept(&mut self) -> &mut Option<Kept> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(crate) fn is_kept(&mut self) -> bool {
        self.kept().is_some()
    }

    /// Lists elements that came, went, moved or changed.
    #[inline]
    pub(crate) fn note(&mut self, elements: impl Iterator<Item = NodeId>) {
        let Some(kept) = self.kept() else { return };
        kept.touched.extend(elements);
        if kept.touched.len() > MAX_TOUCHED {
            *self.kept() = None;
        }
    }

    pub(crate) fn lend<T: Default + Send + 'static, R>(&self, read: impl FnOnce(&mut T, &[NodeId]) -> R) -> R {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Taken out, so that a panic in `read` leaves no half-updated value.
        let kept = slot.take().and_then(|kept| Some((kept.value.downcast::<T>().ok()?, kept.touched)));
        let (mut value, mut touched) = kept.unwrap_or_default();
        let result = read(&mut value, &touched);
        touched.clear();
        *slot = Some(Kept { value, touched });
        result
    }
}

impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memo")
    }
}
