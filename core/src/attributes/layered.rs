//! Attributes on the wire with their writers, for `#[serde(with = "layered")]`.

use compact_str::CompactString;
use serde::de::Error;
use serde::{Deserializer, Serializer};

use crate::attributes::Attributes;
use crate::attributes::layers::{Atom, Layer};
use crate::bounded::read_bounded;
use crate::ids::ChangeId;

const MAX_LAYERS: usize = 1 << 20;

/// A layer's key, unless it is that of the layer before; its value; its writer; whether it was written at all.
type Sent<T> = (Option<T>, Option<T>, Option<ChangeId>, bool);

/// Whether a writer stands is not sent: the receiver knows.
pub fn serialize<S: Serializer>(attributes: &Attributes, serializer: S) -> Result<S::Ok, S::Error> {
    let mut last = None;
    let layers = attributes.layers().filter(|(_, layer)| !layer.is_spent()).map(|(key, layer)| {
        ((last.replace(key) != Some(key)).then(|| key.clone()), layer.value, layer.writer, layer.writes > 0)
    });
    serializer.collect_seq(layers.collect::<Vec<Sent<Atom>>>())
}

/// Reads what [`serialize`] wrote.
pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Attributes, D::Error> {
    let mut layers: Vec<(Atom, Layer)> = Vec::new();
    let atom = |text: CompactString| Atom::from(text.as_str());
    read_bounded(
        deserializer,
        ("values on a node", MAX_LAYERS),
        |(key, value, writer, is_written): Sent<CompactString>| {
            let key = key.map(atom).or_else(|| Some(layers.last()?.0.clone())).ok_or("a value has no key")?;
            layers.push((key, Layer { value: value.map(atom), writer, stands: true, writes: is_written.into() }));
            Ok(())
        },
    )?;
    Attributes::from_layers(&layers).ok_or_else(|| D::Error::custom("values are out of order"))
}
