//! The graveyard as a root that is read like the others.
//!
//! It and its graves have no element in the arena. A grave's children are the tombstones that it lists, and their own
//! parent and path stay those of the place where they were removed.

use std::sync::LazyLock;

use slotmap::{Key, KeyData};

use crate::attributes::Attributes;
use crate::ids::{ChangeId, IdRange, NodeId};
use crate::node::Kind;
use crate::path::{Offset, Root};
use crate::sequence::{ElementData, ElementKey};
use crate::tree::read::view::{Child, ElementRef, Slot};

/// A slot of the arena would have to be reused two billion times to get this version.
const OUTSIDE_THE_ARENA: u64 = (u32::MAX as u64) << 32;

static DATA: LazyLock<[ElementData; 2]> = LazyLock::new(|| {
    [(NodeId(Root::GRAVEYARD.0), Kind::Graveyard), (NodeId::FORGOTTEN, Kind::Grave)]
        .map(|(id, kind)| ElementData::new(id, kind, "".into(), Attributes::default()))
});

/// The graveyard has index 0, and its graves those after it.
fn key_of(index: u32) -> ElementKey {
    KeyData::from_ffi(OUTSIDE_THE_ARENA | u64::from(index)).into()
}

pub(crate) fn root_key() -> ElementKey {
    key_of(0)
}

#[cold]
pub(crate) fn data_of(key: ElementKey) -> &'static ElementData {
    debug_assert!(key.data().as_ffi() >= OUTSIDE_THE_ARENA, "an element was freed while something named it");
    &DATA[usize::from(key != root_key())]
}

impl<'a> ElementRef<'a> {
    /// The change whose grave this is.
    pub fn grave_of(self) -> Option<ChangeId> {
        self.tree().graveyard.graves().nth(self.grave_offset()? as usize)
    }

    pub(crate) fn grave_offset(self) -> Option<Offset> {
        (self.kind() == Kind::Grave).then(|| self.key.data().as_ffi() as u32 - 1)
    }

    #[inline]
    pub(crate) fn is_of_graveyard(self) -> bool {
        matches!(self.kind(), Kind::Graveyard | Kind::Grave)
    }

    /// The graves of the graveyard, or the tombstones of a grave, within `offsets`.
    #[cold]
    pub(crate) fn listed(self, offsets: std::ops::Range<Offset>) -> Vec<Slot<'a>> {
        let tree = self.tree();
        let Some(change) = self.grave_of() else {
            let grave = |offset: Offset| Slot {
                offset,
                len: 1,
                steps: 0,
                parts: 0,
                id: NodeId::FORGOTTEN,
                child: Child::Element(tree.view(key_of(offset + 1))),
            };
            return (offsets.start..offsets.end.min(tree.graveyard.graves().count() as u32)).map(grave).collect();
        };
        let (mut slots, mut next) = (Vec::new(), 0);
        for Slot { id, len, .. } in tree.graveyard.nodes(change).flat_map(|ids| tree.pieces(ids)).map(|x| x.slot) {
            let (start, end) = (offsets.start.max(next), offsets.end.min(next + len));
            let wanted = IdRange::new(NodeId(id.0.saturating_add(start - next)), end.saturating_sub(start));
            slots.extend(tree.pieces(wanted).map(|located| Slot { offset: start, ..located.slot }));
            next += len;
        }
        slots
    }
}
