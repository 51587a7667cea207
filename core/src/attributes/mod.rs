//! Shared sets of attributes whose values remember who wrote them.
//!
//! Each key has a [`Stack`] of values. Undo never has to restore an old value: it only retracts its own.

pub(crate) mod interner;
pub mod layered;
pub(crate) mod layers;
mod links;

use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::attributes::layers::{Atom, Layer, Stack};
use crate::bounded::read_bounded;
use crate::ids::ChangeId;
use crate::reserved::{PLACE, SEAM};

#[inline]
fn is_of_moves(key: &str) -> bool {
    key == PLACE || key == SEAM
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Attribute {
    key: Atom,
    shown: Option<Atom>,
    /// Empty while the shown value is the only one, as for all that comes from a file.
    history: Stack,
}

impl Attribute {
    fn of(key: Atom, stack: Stack) -> Option<Self> {
        let (shown, is_written) = (stack.shown().cloned(), stack.writes() > 0);
        (shown.is_some() || is_written).then(|| Self {
            key,
            shown,
            history: if is_written { stack } else { Stack::default() },
        })
    }

    fn stack(&self) -> Stack {
        match &self.shown {
            Some(value) if self.history.is_empty() => Stack::default().push(Layer::base(value.clone())),
            _ => self.history.clone(),
        }
    }
}

/// The attributes of an element or of a run of characters. Equal sets share their storage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attributes(Option<Arc<Box<[Attribute]>>>);

impl Attributes {
    /// They must be sorted by key.
    fn new(attributes: impl IntoIterator<Item = Attribute>) -> Self {
        let attributes: Box<[Attribute]> = attributes.into_iter().collect();
        Self((!attributes.is_empty()).then(|| Arc::new(attributes)))
    }

    #[inline]
    fn all(&self) -> &[Attribute] {
        self.0.as_deref().map_or(&[], |attributes| attributes)
    }

    #[inline]
    fn find(&self, key: &str) -> Option<&Attribute> {
        self.all().iter().find(|attribute| &*attribute.key == key)
    }

    /// Tells sets apart by where they are in memory, for as long as they live.
    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |attributes| Arc::as_ptr(attributes).addr())
    }

    /// Whether a split gives this key to the new paragraph.
    pub fn is_copied(key: &str) -> bool {
        !key.starts_with('!')
    }

    /// Whether there are no attributes, shown or not.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&str> {
        self.find(key)?.shown.as_deref()
    }

    /// Whether `key` has a value, or had one that an undo or a redo could bring back.
    #[inline]
    pub fn mentions(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// Every key that has a value, in order. Where a block was moved to is the tree's own business, and is left out.
    pub fn iter(&self) -> impl Iterator<Item = (&Atom, &Atom)> {
        self.all()
            .iter()
            .filter(|attribute| !is_of_moves(&attribute.key))
            .filter_map(|attribute| Some((&attribute.key, attribute.shown.as_ref()?)))
    }

    /// The values of the keys that `keep` accepts, without their history.
    #[must_use]
    pub fn plain(&self, keep: impl Fn(&str) -> bool) -> Self {
        if self
            .all()
            .iter()
            .all(|attribute| attribute.history.is_empty() && keep(&attribute.key) && !is_of_moves(&attribute.key))
        {
            return self.clone();
        }
        self.iter().filter(|(key, _)| keep(key)).map(|(key, value)| (key.clone(), value.clone())).collect()
    }

    /// The values of the keys that `keep` accepts, with their writers, so that an undo reaches the copy too.
    #[doc(hidden)]
    #[must_use]
    pub fn inherited(&self, keep: impl Fn(&str) -> bool) -> Self {
        self.only(keep).remade(|_, stack| stack.without_spent())
    }

    /// The same values, without their history and with one key set.
    #[must_use]
    pub fn with(&self, key: &str, value: &str) -> Self {
        self.iter().map(|(key, value)| (key.clone(), value.clone())).chain([(key.into(), value.into())]).collect()
    }

    /// As they are after a write, which goes beneath the top `depth` values that changes have written.
    #[doc(hidden)]
    #[must_use]
    pub fn written(&self, (key, value): (&Atom, Option<&Atom>), writer: ChangeId, depth: u32) -> Self {
        self.with_stack(key, self.stack(key).with(Layer::written(value.cloned(), writer, true), depth))
    }

    /// Whether a change that is not final yet has written to them.
    #[inline]
    pub fn has_history(&self) -> bool {
        self.all().iter().any(|attribute| attribute.history.has_writer())
    }

    /// Whether `key` has had the same values from the same writers in both.
    #[doc(hidden)]
    pub fn shares(&self, other: &Self, key: &str) -> bool {
        self.find(key) == other.find(key)
    }

    /// Whether a change wrote this value, shown or not.
    #[doc(hidden)]
    pub fn has_layer(&self, key: &str, value: Option<&str>, writer: ChangeId) -> bool {
        self.stack(key).layers().any(|layer| layer.writer == Some(writer) && layer.value.as_deref() == value)
    }

    /// The changes whose values they hold, shown or not.
    #[doc(hidden)]
    pub fn writers(&self) -> impl Iterator<Item = ChangeId> {
        self.all().iter().flat_map(|attribute| attribute.history.layers()).filter_map(|layer| layer.writer)
    }

    /// Each value that a change wrote, shown or not, with its key and its writer.
    #[doc(hidden)]
    pub fn written_values(&self) -> impl Iterator<Item = (&Atom, Option<&str>, ChangeId)> {
        self.all().iter().flat_map(|attribute| {
            let layers = attribute.history.layers();
            layers.filter_map(|layer| Some((&attribute.key, layer.value.as_deref(), layer.writer?)))
        })
    }

    /// Every value that they hold, shown or not, with its key.
    #[doc(hidden)]
    pub fn all_values(&self) -> impl Iterator<Item = (&Atom, &Atom)> {
        self.all().iter().flat_map(|attribute| {
            let only = attribute.shown.as_ref().filter(|_| attribute.history.is_empty());
            let values = attribute.history.layers().filter_map(|layer| layer.value.as_ref()).chain(only);
            values.map(|value| (&attribute.key, value))
        })
    }

    pub(crate) fn stack(&self, key: &str) -> Stack {
        self.find(key).map(Attribute::stack).unwrap_or_default()
    }

    pub(crate) fn with_stack(&self, key: &Atom, stack: Stack) -> Self {
        let (before, rest) = self.all().split_at(self.all().partition_point(|attribute| attribute.key < *key));
        let after = rest.iter().skip_while(|attribute| attribute.key == *key);
        Self::new(before.iter().cloned().chain(Attribute::of(key.clone(), stack)).chain(after.cloned()))
    }

    /// Each key with its layers, the bottom one first.
    pub(crate) fn layers(&self) -> impl Iterator<Item = (&Atom, Layer)> {
        self.all().iter().flat_map(|attribute| {
            let mut layers: Vec<Layer> = attribute.history.layers().cloned().collect();
            layers.extend(attribute.shown.clone().filter(|_| layers.is_empty()).map(Layer::base));
            layers.into_iter().rev().map(|layer| (&attribute.key, layer))
        })
    }

    /// Reads what [`Attributes::layers`] gave, unless it is out of order or no stack could hold it.
    pub(crate) fn from_layers(layers: &[(Atom, Layer)]) -> Option<Self> {
        let is_sound = |layer: &Layer| match layer.writes {
            0 => layer.writer.is_none() && layer.stands && layer.value.is_some(),
            writes => writes == 1 || layer.is_spent(),
        };
        let in_order = layers.is_sorted_by(|a, b| a.0 < b.0 || (a.0 == b.0 && b.1.writes > 0));
        let attribute = |layers: &[(Atom, Layer)]| match layers {
            [(key, Layer { value, writes: 0, .. })] => {
                Some(Attribute { key: key.clone(), shown: value.clone(), history: Stack::default() })
            }
            _ => {
                let from_the_top: Vec<Layer> = layers.iter().rev().map(|(_, layer)| layer.clone()).collect();
                Attribute::of(layers[0].0.clone(), Stack::of(&from_the_top))
            }
        };
        (in_order && layers.iter().all(|(_, layer)| is_sound(layer)))
            .then(|| Self::new(layers.chunk_by(|a, b| a.0 == b.0).filter_map(attribute)))
    }

    /// With the stacks of `other` on top of its own values.
    pub(crate) fn beneath(&self, other: &Self) -> Self {
        if self.is_empty() {
            return other.clone();
        }
        other.layers().fold(self.clone(), |set, (key, layer)| {
            set.with_stack(key, if layer.writes == 0 { Stack::default() } else { set.stack(key) }.push(layer))
        })
    }

    pub(crate) fn only(&self, keep: impl Fn(&str) -> bool) -> Self {
        if self.all().iter().all(|attribute| keep(&attribute.key)) {
            return self.clone();
        }
        Self::new(self.all().iter().filter(|attribute| keep(&attribute.key)).cloned())
    }

    /// The same keys, with `change` applied to each stack that has a history. If it changes none, the set is shared.
    pub(crate) fn remade(&self, change: impl Fn(&str, &Stack) -> Stack) -> Self {
        let remake = |old: &Attribute| match old.history.is_empty() {
            true => Stack::default(),
            false => change(&old.key, &old.history),
        };
        let stacks: SmallVec<[Stack; 8]> = self.all().iter().map(remake).collect();
        if self.all().iter().zip(&stacks).all(|(old, stack)| stack.is(&old.history)) {
            return self.clone();
        }
        Self::new(self.all().iter().zip(stacks).filter_map(|(old, stack)| match stack.is(&old.history) {
            true => Some(old.clone()),
            false => Attribute::of(old.key.clone(), stack),
        }))
    }

    /// How many layers the keys with a history have in all.
    #[inline]
    pub(crate) fn height(&self) -> u32 {
        self.all().iter().map(|attribute| attribute.history.height()).sum()
    }

    /// False only if they hold no value of this change.
    pub(crate) fn may_hold(&self, writer: ChangeId) -> bool {
        self.all().iter().any(|attribute| attribute.history.may_hold(writer))
    }

    /// Forgets who the expired writers were, and what they cover for good. A block can still fall back to any place.
    pub(crate) fn flattened(&self, expired: impl Fn(ChangeId) -> bool) -> Self {
        match self.writers().any(&expired) {
            true => self.remade(|key, stack| stack.flattened(&expired, key == PLACE)),
            false => self.clone(),
        }
    }
}

impl<K: Into<Atom>, V: Into<Atom>> FromIterator<(K, V)> for Attributes {
    /// Of two values for one key, the last is kept.
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let base =
            |(key, value): (K, V)| Attribute { key: key.into(), shown: Some(value.into()), history: Stack::default() };
        let mut attributes: Vec<Attribute> = pairs.into_iter().map(base).collect();
        attributes.reverse();
        attributes.sort_by(|a, b| a.key.cmp(&b.key));
        attributes.dedup_by(|a, b| a.key == b.key);
        Self::new(attributes)
    }
}

impl Serialize for Attributes {
    /// Writes the values alone: new nodes have no history.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.iter().collect::<Vec<_>>().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Attributes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const MAX_PAIRS: usize = 4096;
        let mut pairs: Vec<(Atom, Atom)> = Vec::new();
        read_bounded(
            deserializer,
            ("attributes on a node", MAX_PAIRS),
            |(key, value): (CompactString, CompactString)| {
                pairs.push((key.as_str().into(), value.as_str().into()));
                Ok(())
            },
        )?;
        Ok(pairs.into_iter().collect())
    }
}
