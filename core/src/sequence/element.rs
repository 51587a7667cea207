//! What the arena keeps of each element.

use super::{ChunkKey, ElementKey, UnitCount, Weight};
use crate::attributes::Attributes;
use crate::attributes::layers::Atom;
use crate::ids::NodeId;
use crate::node::Kind;
use crate::path::Offset;
use crate::state::{Hold, Holds, Visibility};

#[derive(Clone, Debug)]
pub(crate) struct ElementData {
    pub(crate) id: NodeId,
    pub(crate) kind: Kind,
    pub(crate) name: Atom,
    pub(crate) attributes: Attributes,
    /// How many graves hold it, for each kind of [`Hold`].
    pub(crate) claims: [u16; 3],
    /// The holds of graves that have expired, which no undo can lift.
    pub(crate) lasting: Holds,
    /// How many graves list it, whether they stand or not.
    pub(crate) listings: u16,
    /// A paragraph whose length was forgotten, or an element whose attributes were.
    pub(crate) is_faded: bool,
    pub(crate) moved: Option<Box<Moved>>,
    pub(crate) visibility: Visibility,
    /// Whether it has ever had an element among its children. Most paragraphs have not, which spares a look at them.
    pub(crate) may_hold_elements: bool,
    /// The leaf that holds it; `None` for a root.
    pub(crate) leaf: Option<ChunkKey>,
    /// Its index there when its weight last changed: a hint that saves a search.
    pub(crate) seat: u8,
    pub(crate) children: Option<ChunkKey>,
    /// The weight of all its children.
    pub(crate) inner: Weight,
}

/// Where a moved block stands, and its home: the container and the offset that its address names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moved {
    pub(crate) place: ElementKey,
    pub(crate) home: ElementKey,
    pub(crate) offset: Offset,
}

impl ElementData {
    pub(crate) fn new(id: NodeId, kind: Kind, name: Atom, attributes: Attributes) -> ElementData {
        ElementData {
            id,
            kind,
            name,
            attributes,
            claims: [0; 3],
            lasting: Holds::default(),
            listings: 0,
            is_faded: false,
            moved: None,
            visibility: if kind == Kind::Place { Visibility::Hidden } else { Visibility::Shown },
            may_hold_elements: false,
            leaf: None,
            seat: 0,
            children: None,
            inner: Weight::ZERO,
        }
    }

    #[inline]
    pub(crate) fn is_claimed(&self) -> bool {
        self.claims != [0; 3] || !self.lasting.is_empty()
    }

    #[inline]
    pub(crate) fn has(&self, hold: Hold) -> bool {
        self.claims[hold as usize] != 0 || self.lasting.has(hold)
    }

    pub(crate) fn holds(&self) -> Holds {
        Hold::ALL.into_iter().filter(|hold| self.has(*hold)).fold(Holds::default(), Holds::with)
    }

    /// What it counts for in its parent.
    #[inline]
    pub(crate) fn weight(&self) -> Weight {
        let (steps, parts) = match (self.visibility, self.kind) {
            (Visibility::Hidden, _) => (UnitCount::NONE, 0),
            (Visibility::Joined, _) | (_, Kind::Mark | Kind::Fence | Kind::Columns) => (self.inner.units, 0),
            (_, Kind::Paragraph | Kind::Object) => (self.inner.units + UnitCount::ONE, 1),
            _ => (self.inner.units, 1),
        };
        Weight { slots: 1, units: steps, parts }
    }
}
