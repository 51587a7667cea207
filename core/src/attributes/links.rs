//! How a stack of layers is stored: as shared, immutable links with totals.
//!
//! A link has one layer, a stack of `2^k - 1` layers packed inside it, and the stack below. The sizes of the links follow
//! the binary digits of the height, so equal stacks have one shape, and any layer is reached in logarithmic time.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use super::layers::{Atom, Layer};
use crate::ids::ChangeId;

/// The oldest and the newest of one author's changes.
type Span = (ChangeId, u32);

#[derive(Debug)]
struct Link {
    layer: Layer,
    inner: Stack,
    below: Stack,
    // The rest are totals over all three.
    height: u32,
    writes: u32,
    has_standing: bool,
    has_spent: bool,
    spans: SmallVec<[Span; 1]>,
    hash: u64,
}

/// The values that one attribute has had.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stack(Option<Arc<Link>>);

fn widen(spans: &mut SmallVec<[Span; 1]>, (oldest, newest): Span) {
    match spans.iter_mut().find(|span| span.0.author() == oldest.author()) {
        Some(span) => *span = (oldest.min(span.0), newest.max(span.1)),
        None => spans.push((oldest, newest)),
    }
}

impl Stack {
    fn link(layer: Layer, inner: Self, below: Self) -> Self {
        let mut link = Link {
            height: 1,
            writes: layer.writes.into(),
            has_standing: layer.stands,
            has_spent: layer.is_spent(),
            spans: layer.writer.map(|writer| (writer, writer.serial())).into_iter().collect(),
            hash: foldhash::fast::FixedState::default().hash_one((&layer, &inner, &below)),
            layer,
            inner,
            below,
        };
        for part in [&link.inner, &link.below].into_iter().filter_map(|part| part.0.as_deref()) {
            link.height += part.height;
            link.writes = link.writes.saturating_add(part.writes);
            link.has_standing |= part.has_standing;
            link.has_spent |= part.has_spent;
            part.spans.iter().for_each(|span| widen(&mut link.spans, *span));
        }
        Self(Some(Arc::new(link)))
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub(crate) fn height(&self) -> u32 {
        self.0.as_ref().map_or(0, |top| top.height)
    }

    pub(crate) fn writes(&self) -> u32 {
        self.0.as_ref().map_or(0, |top| top.writes)
    }

    #[inline]
    pub(crate) fn has_writer(&self) -> bool {
        self.0.as_ref().is_some_and(|top| !top.spans.is_empty())
    }

    #[inline]
    pub(crate) fn has_spent(&self) -> bool {
        self.0.as_ref().is_some_and(|top| top.has_spent)
    }

    /// Whether it has layers of this change, or of both an older and a newer one by its author.
    pub(crate) fn may_hold(&self, writer: ChangeId) -> bool {
        let mut spans = self.0.iter().flat_map(|top| &top.spans);
        spans.any(|(oldest, newest)| (*oldest..=ChangeId::new(oldest.author(), *newest)).contains(&writer))
    }

    /// Whether both are the same in memory.
    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// The top layer that is `wanted`, and how many lie above it. `is_in` tells whether a link has one.
    fn top(&self, is_in: fn(&Link) -> bool, wanted: fn(&Layer) -> bool) -> Option<(&Layer, u32)> {
        let link = self.0.as_deref().filter(|link| is_in(link))?;
        if wanted(&link.layer) {
            return Some((&link.layer, 0));
        }
        match link.inner.top(is_in, wanted) {
            Some((layer, above)) => Some((layer, above + 1)),
            None => link.below.top(is_in, wanted).map(|(layer, above)| (layer, above + 1 + link.inner.height())),
        }
    }

    pub(crate) fn shown(&self) -> Option<&Atom> {
        self.top(|link| link.has_standing, |layer| layer.stands)?.0.value.as_ref()
    }

    /// How many layers lie above the top one that stands.
    pub(crate) fn undone_on_top(&self) -> u32 {
        self.top(|link| link.has_standing, |layer| layer.stands).map_or(self.height(), |(_, above)| above)
    }

    /// From the top down.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.layers_from(0)
    }

    /// From the top down, without the first `skipped`.
    pub(crate) fn layers_from(&self, mut skipped: u32) -> impl Iterator<Item = &Layer> {
        let mut waiting: SmallVec<[&Link; 8]> = self.0.as_deref().into_iter().collect();
        std::iter::from_fn(move || {
            loop {
                let link = waiting.pop()?;
                if link.height <= skipped {
                    skipped -= link.height;
                    continue;
                }
                waiting.extend([&link.below, &link.inner].into_iter().filter_map(|part| part.0.as_deref()));
                match skipped.checked_sub(1) {
                    Some(rest) => skipped = rest,
                    None => return Some(&link.layer),
                }
            }
        })
    }

    /// The top `count` links of this stack, on another one.
    fn relinked(&self, count: u32, below: Self) -> Self {
        match self.0.as_deref().filter(|_| count > 0) {
            Some(top) => Self::link(top.layer.clone(), top.inner.clone(), top.below.relinked(count - 1, below)),
            None => below,
        }
    }

    pub(crate) fn push(self, layer: Layer) -> Self {
        // Adding one carries through the lowest digits that are set.
        let carried = self.height().trailing_ones();
        let below = (0..carried).fold(&self, |stack, _| stack.0.as_ref().map_or(stack, |top| &top.below)).clone();
        let inner = if below.is_empty() { self } else { self.relinked(carried, Self::default()) };
        Self::link(layer, inner, below)
    }

    /// The top layer, and the stack beneath it.
    pub(crate) fn pop(&self) -> Option<(Layer, Self)> {
        let top = self.0.as_deref()?;
        Some((top.layer.clone(), top.inner.relinked(u32::MAX, top.below.clone())))
    }

    /// The stack of these layers, which run from the top down. It takes one link for each.
    pub(crate) fn of(layers: &[Layer]) -> Self {
        let Some(top) = layers.first() else { return Self::default() };
        let size = 1 << layers.len().trailing_zeros();
        Self::link(top.clone(), Self::of(&layers[1..size]), Self::of(&layers[size..]))
    }

    /// With each layer standing if it is `due` to. Only the parts that `may_change` are looked at, and all that stays
    /// the same is shared.
    pub(crate) fn stood(&self, may_change: &impl Fn(&Self) -> bool, due: &impl Fn(&Layer) -> bool) -> Self {
        let Some(top) = self.0.as_deref().filter(|_| may_change(self)) else { return self.clone() };
        let (inner, below) = (top.inner.stood(may_change, due), top.below.stood(may_change, due));
        let stands = due(&top.layer);
        if stands == top.layer.stands && inner.is(&top.inner) && below.is(&top.below) {
            return self.clone();
        }
        Self::link(Layer { stands, ..top.layer.clone() }, inner, below)
    }
}

impl PartialEq for Stack {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(own), Some(top)) if !Arc::ptr_eq(own, top) => {
                own.hash == top.hash && own.layer == top.layer && own.inner == top.inner && own.below == top.below
            }
            _ => self.is(other),
        }
    }
}

impl Eq for Stack {}

impl Hash for Stack {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.as_ref().map_or(0, |top| top.hash));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::MemberId;

    #[test]
    fn a_stack_of_any_height_reads_like_a_list() {
        let (mut stack, mut list) = (Stack::default(), Vec::new());
        for serial in 0..70 {
            let writer = ChangeId::new(MemberId(serial % 3), serial);
            list.insert(0, Layer::written(Some(serial.to_string().into()), writer, serial % 9 == 2));
            let before = stack.clone();
            stack = stack.push(list[0].clone());
            assert_eq!(stack.pop(), Some((list[0].clone(), before)));
            assert_eq!(stack, Stack::of(&list));
            assert!((0..=serial + 1).all(|skipped| stack.layers_from(skipped).eq(&list[skipped as usize..])));
            assert!(list.iter().filter_map(|layer| layer.writer).all(|writer| stack.may_hold(writer)));
            assert_eq!(stack.undone_on_top() as usize, list.iter().take_while(|layer| !layer.stands).count());
            assert_eq!(stack.shown(), list.iter().find(|layer| layer.stands).and_then(|layer| layer.value.as_ref()));
        }
    }
}
