//! The values that one attribute of a node has had.
//!
//! They form a stack, and the top one whose writer stands is shown. Nodes share their stacks, and a write or an undo
//! takes logarithmic time however many values there are.

use std::sync::Arc;

pub(crate) use super::links::Stack;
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

impl Stack {
    /// `above` runs from the top down.
    fn close(self, above: Vec<Layer>) -> Self {
        above.into_iter().rev().fold(self, Self::push)
    }

    /// The layers of the top `depth` writes and the stack beneath them, if there are so many.
    fn part(&self, depth: u32) -> Option<(Vec<Layer>, Self)> {
        let left = self.writes().checked_sub(depth)?;
        let (mut above, mut below) = (Vec::new(), self.clone());
        while below.writes() > left {
            let (layer, rest) = below.pop()?;
            above.push(layer);
            below = rest;
        }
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
        let Some((above, below)) = self.part(depth) else { return self.clone() };
        match below.pop() {
            Some((_, rest)) if below.writes() > 0 => rest.close(above),
            _ => self.clone(),
        }
    }

    /// With the layers of one writer standing or not.
    pub(crate) fn switched(&self, writer: ChangeId, stands: bool) -> Self {
        let due = |layer: &Layer| if layer.writer == Some(writer) { stands } else { layer.stands };
        self.stood(&|part| part.may_hold(writer), &due)
    }

    /// With each layer standing as its writer does.
    pub(crate) fn restood(&self, stands: impl Fn(ChangeId) -> Option<bool>) -> Self {
        self.stood(&Self::has_writer, &|layer| layer.writer.and_then(&stands).unwrap_or(layer.stands))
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
        Self::of(&layers)
    }

    /// Only the layers of the writers that are `kept`.
    pub(crate) fn only_of(&self, kept: impl Fn(ChangeId) -> bool) -> Self {
        Self::of(&self.layers().filter(|layer| layer.writer.is_some_and(&kept)).cloned().collect::<Vec<_>>())
    }

    pub(crate) fn without_spent(&self) -> Self {
        if !self.has_spent() {
            return self.clone();
        }
        Self::of(&self.layers().filter(|layer| !layer.is_spent()).cloned().collect::<Vec<_>>())
    }
}
