//! Shared sets of attributes whose values remember who wrote them.
//!
//! Each key has a stack of layers. The value is that of the top layer whose writer stands, so undo never has to
//! restore an old value: it only retracts its own.

use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ChangeId;

/// A shared name or value. A key that starts with `!` is never copied by a split.
pub type Atom = Arc<str>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layer {
    pub(crate) key: Atom,
    pub(crate) value: Option<Atom>,
    /// `None` for the value that the node came with.
    pub(crate) writer: Option<ChangeId>,
    pub(crate) stands: bool,
}

/// The attributes of an element or of a run of characters. Equal sets share their storage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attributes(Option<Arc<Box<[Layer]>>>);

impl Attributes {
    /// Layers must be sorted by key, the bottom one of each key first.
    pub(crate) fn from_layers(layers: Vec<Layer>) -> Self {
        Self((!layers.is_empty()).then(|| Arc::new(layers.into_boxed_slice())))
    }

    #[inline]
    pub(crate) fn layers(&self) -> &[Layer] {
        self.0.as_deref().map_or(&[], |layers| layers)
    }

    /// Tells sets apart by their storage, for as long as they live.
    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |layers| Arc::as_ptr(layers).addr())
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
    pub fn get(&self, key: &str) -> Option<&str> {
        self.layers().iter().rev().find(|layer| layer.stands && &*layer.key == key)?.value.as_deref()
    }

    /// Whether `key` has a value, or had one that an undo or a redo could bring back.
    pub fn mentions(&self, key: &str) -> bool {
        self.layers().iter().any(|layer| &*layer.key == key)
    }

    /// Every key that has a value, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&Atom, &Atom)> {
        self.layers().chunk_by(|a, b| a.key == b.key).filter_map(|stack| {
            let top = stack.iter().rev().find(|layer| layer.stands)?;
            Some((&top.key, top.value.as_ref()?))
        })
    }

    /// The values of the keys that `keep` accepts, without their history.
    #[must_use]
    pub fn plain(&self, keep: impl Fn(&str) -> bool) -> Self {
        if self.layers().iter().all(|layer| layer.writer.is_none() && keep(&layer.key)) {
            return self.clone();
        }
        self.iter().filter(|(key, _)| keep(key)).map(|(key, value)| (key.clone(), value.clone())).collect()
    }

    /// The same values, without their history and with one key set.
    #[must_use]
    pub fn with(&self, key: &str, value: &str) -> Self {
        self.iter().map(|(key, value)| (key.clone(), value.clone())).chain([(key.into(), value.into())]).collect()
    }

    /// Whether a change that is not final yet has written to them.
    pub fn has_history(&self) -> bool {
        self.layers().iter().any(|layer| layer.writer.is_some())
    }

    /// How many layers of `key` changes have written.
    pub(crate) fn written_depth(&self, key: &str) -> usize {
        self.layers().iter().filter(|layer| layer.writer.is_some() && &*layer.key == key).count()
    }

    fn top_of(&self, key: &str) -> usize {
        self.layers().partition_point(|layer| &*layer.key <= key)
    }

    pub(crate) fn with_layer(&self, layer: Layer, depth: usize) -> Self {
        let (below, above) = self.layers().split_at(self.top_of(&layer.key) - depth);
        Self::from_layers(below.iter().cloned().chain([layer]).chain(above.iter().cloned()).collect())
    }

    pub(crate) fn without_layer(&self, key: &str, depth: usize) -> Self {
        let mut layers = self.layers().to_vec();
        layers.remove(self.top_of(key) - depth - 1);
        Self::from_layers(layers)
    }

    pub(crate) fn with_standing(&self, writer: ChangeId, stands: bool) -> Self {
        let switch = |layer: &Layer| Layer {
            stands: if layer.writer == Some(writer) { stands } else { layer.stands },
            ..layer.clone()
        };
        Self::from_layers(self.layers().iter().map(switch).collect())
    }

    /// What a split gives the new paragraph: history and all, so that undo finds its values there too.
    pub(crate) fn copied(&self) -> Self {
        if self.layers().iter().all(|layer| Self::is_copied(&layer.key)) {
            return self.clone();
        }
        Self::from_layers(self.layers().iter().filter(|layer| Self::is_copied(&layer.key)).cloned().collect())
    }

    /// Forgets the history that expired writers made, and all that it covers for good.
    pub(crate) fn flattened(&self, expired: impl Fn(ChangeId) -> bool) -> Self {
        if !self.layers().iter().any(|layer| layer.writer.is_some_and(&expired)) {
            return self.clone();
        }
        let is_final = |layer: &Layer| layer.writer.is_none_or(&expired);
        let mut layers = Vec::new();
        for stack in self.layers().chunk_by(|a, b| a.key == b.key) {
            let floor = stack.iter().rposition(|layer| is_final(layer) && layer.stands);
            let base = floor.map(|index| &stack[index]).filter(|layer| layer.value.is_some());
            layers.extend(base.map(|layer| Layer { writer: None, ..layer.clone() }));
            layers.extend(stack[floor.map_or(0, |index| index + 1)..].iter().filter(|x| !is_final(x)).cloned());
        }
        Self::from_layers(layers)
    }
}

impl<K: Into<Atom>, V: Into<Atom>> FromIterator<(K, V)> for Attributes {
    /// Of two values for one key, the last is kept.
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let base =
            |(key, value): (K, V)| Layer { key: key.into(), value: Some(value.into()), writer: None, stands: true };
        let mut layers: Vec<Layer> = pairs.into_iter().map(base).collect();
        layers.reverse();
        layers.sort_by(|a, b| a.key.cmp(&b.key));
        layers.dedup_by(|a, b| a.key == b.key);
        Self::from_layers(layers)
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
        crate::read_bounded(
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
