//! The values that one attribute of a node has had.
//!
//! They form a stack, and the top one whose writer stands is shown. The stack is a linked list that nodes share, so a
//! write costs the same however many came before it.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::ids::ChangeId;

/// A shared name or value. A key that starts with `!` is never copied by a split.
pub type Atom = Arc<str>;

/// One value in a stack.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layer {
    pub(crate) value: Option<Atom>,
    /// `None` once no undo can reach it.
    pub(crate) writer: Option<ChangeId>,
    pub(crate) stands: bool,
    /// How many writes it counts for when a late one goes beneath them. The bottom layer counts for none.
    pub(crate) writes: u16,
}

impl Layer {
    /// The value that a node came with, or that covers all older ones for good.
    pub(crate) fn base(value: Atom) -> Self {
        Self { value: Some(value), writer: None, stands: true, writes: 0 }
    }

    pub(crate) fn written(value: Option<Atom>, writer: ChangeId, stands: bool) -> Self {
        Self { value, writer: Some(writer), stands, writes: 1 }
    }

    /// What is left of writes that are undone for good.
    pub(crate) fn spent(writes: u16) -> Self {
        Self { value: None, writer: None, stands: false, writes }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.writer.is_none() && !self.stands
    }
}

/// A layer, and totals over it and those beneath it.
#[derive(Debug)]
struct Link {
    layer: Layer,
    below: Stack,
    shown: Option<Atom>,
    writes: u32,
    /// For each author, the newest of their changes here or beneath. A search for a writer stops where it is older.
    newest: SmallVec<[ChangeId; 2]>,
    hash: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stack(Option<Arc<Link>>);

impl Stack {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn shown(&self) -> Option<&Atom> {
        self.0.as_ref()?.shown.as_ref()
    }

    pub(crate) fn writes(&self) -> u32 {
        self.0.as_ref().map_or(0, |top| top.writes)
    }

    #[inline]
    pub(crate) fn has_writer(&self) -> bool {
        self.0.as_ref().is_some_and(|top| !top.newest.is_empty())
    }

    fn digest(&self) -> u64 {
        self.0.as_ref().map_or(0, |top| top.hash)
    }

    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.below.0.as_deref())
    }

    /// From the top down.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.links().map(|link| &link.layer)
    }

    pub(crate) fn push(self, layer: Layer) -> Self {
        let hash = foldhash::fast::FixedState::default().hash_one((self.digest(), &layer));
        let shown = if layer.stands { layer.value.clone() } else { self.shown().cloned() };
        let writes = self.writes().saturating_add(layer.writes.into());
        let mut newest: SmallVec<[ChangeId; 2]> =
            self.0.as_ref().map_or_else(SmallVec::new, |top| SmallVec::from_slice(&top.newest));
        if let Some(writer) = layer.writer {
            match newest.iter_mut().find(|other| other.author() == writer.author()) {
                Some(other) => *other = writer.max(*other),
                None => newest.push(writer),
            }
        }
        Self(Some(Arc::new(Link { layer, below: self, shown, writes, newest, hash })))
    }

    /// The top `count` layers, from the top down, and the stack beneath them.
    fn open(&self, count: usize) -> (Vec<Layer>, Self) {
        let below = count.checked_sub(1).and_then(|last| self.links().nth(last)).map_or(self, |link| &link.below);
        (self.layers().take(count).cloned().collect(), below.clone())
    }

    fn close(self, above: Vec<Layer>) -> Self {
        above.into_iter().rev().fold(self, Self::push)
    }

    /// The layers of the top `depth` writes and the stack beneath them, if there are so many.
    fn part(&self, depth: u32) -> Option<(Vec<Layer>, Self)> {
        let left = self.writes().checked_sub(depth)?;
        let (mut above, mut below) = self.open(self.links().take_while(|link| link.writes > left).count());
        if let (Some(last), surplus @ 1..) = (above.last_mut(), (left - below.writes()) as u16) {
            last.writes -= surplus;
            below = below.push(Layer::spent(surplus));
        }
        Some((above, below))
    }

    /// With a layer beneath the top `depth` writes. Beneath more than there are, it is covered for good.
    pub(crate) fn with(&self, layer: Layer, depth: u32) -> Self {
        self.part(depth).map_or_else(|| self.clone(), |(above, below)| below.push(layer).close(above))
    }

    /// Takes back [`Stack::with`].
    pub(crate) fn without(&self, depth: u32) -> Self {
        let parts = self.part(depth).filter(|(_, below)| below.writes() > 0);
        parts.map_or_else(|| self.clone(), |(above, below)| below.open(1).1.close(above))
    }

    /// With the layers of one writer standing or not. The older layers beneath them are not looked at.
    pub(crate) fn switched(&self, writer: ChangeId, stands: bool) -> Self {
        let may_hold = |link: &&Link| link.newest.iter().any(|x| x.author() == writer.author() && *x >= writer);
        let is_stale = |link: &Link| link.layer.writer == Some(writer) && link.layer.stands != stands;
        let lowest = self.links().take_while(may_hold).enumerate().filter(|(_, link)| is_stale(link)).last();
        let (mut above, below) = self.open(lowest.map_or(0, |(index, _)| index + 1));
        above.iter_mut().filter(|layer| layer.writer == Some(writer)).for_each(|layer| layer.stands = stands);
        below.close(above)
    }

    /// With each layer standing as its writer does.
    pub(crate) fn restood(&self, stands: impl Fn(ChangeId) -> Option<bool>) -> Self {
        let due = |layer: &Layer| layer.writer.and_then(&stands).unwrap_or(layer.stands);
        let stale = self.layers().enumerate().filter(|(_, layer)| due(layer) != layer.stands).last();
        let (mut above, below) = self.open(stale.map_or(0, |(index, _)| index + 1));
        above.iter_mut().for_each(|layer| layer.stands = due(layer));
        below.close(above)
    }

    /// Without the writers that have expired. What they cover for good goes too, unless it is `kept_beneath`.
    pub(crate) fn flattened(&self, expired: impl Fn(ChangeId) -> bool, kept_beneath: bool) -> Self {
        let mut layers: Vec<Layer> = Vec::new();
        for layer in self.layers() {
            match layers.last_mut() {
                _ if layer.writer.is_some_and(|writer| !expired(writer)) => layers.push(layer.clone()),
                _ if layer.stands && kept_beneath => layers.push(Layer { writer: None, ..layer.clone() }),
                _ if layer.stands => {
                    layers.extend(layer.value.clone().map(Layer::base));
                    break;
                }
                Some(last) if last.is_spent() && last.writes <= u16::MAX - layer.writes => last.writes += layer.writes,
                _ => layers.push(Layer::spent(layer.writes)),
            }
        }
        Self::default().close(layers)
    }

    pub(crate) fn without_spent(&self) -> Self {
        if self.layers().any(Layer::is_spent) {
            Self::default().close(self.layers().filter(|layer| !layer.is_spent()).cloned().collect())
        } else {
            self.clone()
        }
    }
}

impl PartialEq for Stack {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(own), Some(top)) => {
                Arc::ptr_eq(own, top) || (own.hash == top.hash && self.layers().eq(other.layers()))
            }
            (own, top) => own.is_none() && top.is_none(),
        }
    }
}

impl Eq for Stack {}

impl Hash for Stack {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl Drop for Link {
    // Recursion would overflow on a tall stack.
    fn drop(&mut self) {
        let mut next = self.below.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.below.0.take();
        }
    }
}
