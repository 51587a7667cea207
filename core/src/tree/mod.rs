//! The tree itself. Every edit checks first and then cannot fail, so a refused edit changes nothing.
//!
//! Readers use *paths*, which count children as they stand. Edits take *addresses*, which count a moved block where it
//! was made, so that a move shifts none of them. The two are the same until a block is moved.

mod burial;
mod check;
mod effects;
mod forget;
mod format1;
mod graves;
mod grid;
mod insert;
mod locate;
mod naming;
mod outline;
mod pack;
mod places;
mod reshape;
mod stubs;
mod typing;
mod unpack;
mod view;
mod visibility;
mod write;

#[cfg(test)]
mod tests;

pub use effects::{Effects, Splice};
use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
pub use forget::Unsent;
pub use format1::{EXPIRES_WITH, StoredTree};
pub use grid::CellIds;
pub use locate::{Caret, Located};
use smallvec::SmallVec;
pub use view::{Child, Children, ElementRef, Slot, TextRef};
pub use visibility::Visibility;

use crate::graveyard::Holds;
use crate::ledger::Ledger;
use crate::sequence::{Arena, Cursor, ElementData, ElementKey, Weight};
use crate::{
    Atom, Attributes, ChangeId, Clock, Graveyard, IdRange, Kind, NodeId, Offset, PLACE, Path, Range, Root, TreeError,
};

/// A document: roots, their elements and text, and a graveyard.
#[derive(Clone, Debug)]
pub struct Tree {
    arena: Arena,
    roots: [ElementKey; Root::COUNT as usize],
    /// The UTF-16 units of all runs. It only grows, until trims have forgotten half of it.
    units: Vec<u16>,
    forgotten_units: usize,
    has_stubs: bool,
    next_id: u32,
    graveyard: Graveyard,
    /// Where each change's attribute values lie. It may name more nodes than still have them.
    writers: Ledger<()>,
    expired: Clock,
    /// Changes in `expired` that a newer change took back or brought back. They last as long as that one does.
    pinned: BTreeSet<ChangeId>,
    /// Expired changes whose values did not stand. A late insertion may carry copies of those.
    retracted: BTreeSet<ChangeId>,
    places: places::Places,
    names: [HashMap<Atom, SmallVec<[ElementKey; 1]>>; Root::COUNT as usize],
    bearers: naming::Bearers,
    /// For each grid, its cells that have ever had an [`AREA`](crate::reserved::AREA).
    merged_cells: HashMap<ElementKey, BTreeSet<ElementKey>>,
    interned: HashSet<Attributes>,
    /// The name of what the tree makes by itself.
    nameless: Atom,
    reissued_cells: Option<CellIds>,
    effects: Option<Effects>,
    focus: Option<typing::Focus>,
    /// Empty between edits; kept for its capacity.
    settling: Vec<ElementKey>,
}

/// How much a tree had allocated at some moment.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    units: usize,
    next_id: u32,
}

impl Default for Tree {
    fn default() -> Self {
        let mut tree = Self {
            arena: Arena::default(),
            roots: Default::default(),
            units: Vec::new(),
            forgotten_units: 0,
            has_stubs: false,
            pinned: BTreeSet::new(),
            retracted: BTreeSet::new(),
            places: Default::default(),
            next_id: Root::COUNT,
            graveyard: Graveyard::default(),
            writers: Ledger::default(),
            expired: Clock::default(),
            names: Default::default(),
            bearers: Default::default(),
            merged_cells: HashMap::default(),
            interned: HashSet::default(),
            nameless: "".into(),
            reissued_cells: None,
            effects: None,
            focus: None,
            settling: Vec::new(),
        };
        for root in 0..Root::COUNT {
            tree.roots[root as usize] = tree.new_nameless(NodeId(root), Kind::Block);
        }
        tree
    }
}

impl Tree {
    /// The tree that `fill` makes with [`Tree::append`]. Until it returns, no node can be found by its id.
    #[doc(hidden)]
    pub fn load<T, E>(fill: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<(Self, T), E> {
        let mut tree = Self::default();
        tree.arena.begin_loading();
        let filled = fill(&mut tree)?;
        tree.arena.finish_loading(&tree.roots);
        tree.shrink();
        Ok((tree, filled))
    }

    /// The root of the document itself.
    #[inline]
    pub fn body(&self) -> ElementRef<'_> {
        self.view(self.roots[0])
    }

    /// A root, if the tree has one of that number.
    pub fn root(&self, root: Root) -> Option<ElementRef<'_>> {
        let key = self.roots.get(root.0 as usize).copied();
        key.or((root == Root::GRAVEYARD).then(graves::root_key)).map(|key| self.view(key))
    }

    /// The root that holds what was removed.
    pub fn graveyard(&self) -> &Graveyard {
        &self.graveyard
    }

    /// The root's child of that name: the first that is shown, or else the first that is buried.
    pub fn named(&self, root: Root, name: &str) -> Option<ElementRef<'_>> {
        match self.names.get(root.0 as usize)?.get(name)?.as_slice() {
            [only] => Some(self.view(*only)),
            keys => keys.iter().map(|key| self.view(*key)).min_by_key(|x| (!x.is_shown(), x.offset())),
        }
    }

    /// The element that a path names, buried or not.
    #[inline]
    pub fn element(&self, path: &[Offset]) -> Result<ElementRef<'_>, TreeError> {
        if let Some(paragraph) = self.focused(path) {
            return Ok(self.view(paragraph));
        }
        let found = path.split_first().and_then(|(root, offsets)| {
            offsets.iter().try_fold(self.root(Root(*root))?, |parent, offset| parent.child(*offset))
        });
        found.ok_or_else(|| TreeError::nothing_at(path))
    }

    /// Whether a trim has made this change final.
    pub fn is_expired(&self, change: ChangeId) -> bool {
        self.expired.contains(change) && !self.pinned.contains(&change)
    }

    /// The present extent, for [`Tree::made_since`] and [`Tree::release`].
    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { units: self.units.len(), next_id: self.next_id }
    }

    /// The nodes that were made since the checkpoint.
    #[inline]
    pub fn made_since(&self, checkpoint: Checkpoint) -> IdRange {
        IdRange { start: checkpoint.next_id, end: self.next_id }
    }

    /// Takes back ids and storage, if all that was made since the checkpoint has been erased.
    pub fn release(&mut self, checkpoint: Checkpoint) {
        if self.pieces(self.made_since(checkpoint)).next().is_none() {
            self.focus = None;
            self.units.truncate(checkpoint.units);
            self.next_id = checkpoint.next_id;
        }
    }

    /// Gives back spare memory, as is worth doing after a document is loaded.
    pub fn shrink(&mut self) {
        self.units.shrink_to_fit();
        self.arena.shrink();
    }

    #[inline]
    fn view(&self, key: ElementKey) -> ElementRef<'_> {
        ElementRef::new(self, key)
    }

    #[inline]
    fn data(&self, key: ElementKey) -> &ElementData {
        self.arena.elements.get(key).unwrap_or_else(|| graves::data_of(key))
    }

    #[inline]
    fn child_element(&self, parent: ElementKey, offset: Offset) -> Option<ElementKey> {
        self.arena.run(self.arena.at_offset(parent, offset)?.0).element()
    }

    /// The element at an address.
    #[inline]
    fn resolve(&mut self, address: &[Offset]) -> Result<ElementKey, TreeError> {
        match self.focused_by_address(address).or_else(|| self.descend(address)) {
            Some(key) => Ok(key),
            None => self.recall(address),
        }
    }

    fn descend(&self, address: &[Offset]) -> Option<ElementKey> {
        let (root, offsets) = address.split_first()?;
        offsets.iter().try_fold(*self.roots.get(*root as usize)?, |key, offset| self.addressed_child(key, *offset))
    }

    #[inline]
    fn resolve_parent(&mut self, position: &Path) -> Result<ElementKey, TreeError> {
        self.parent_at_once(position).map_or_else(|| self.resolve(position.parent()), Ok)
    }

    /// The element in which a position lies.
    #[inline]
    fn resolve_position(&mut self, position: &Path) -> Result<ElementKey, TreeError> {
        let parent = self.resolve_parent(position)?;
        if self.reaches(parent, position.offset()) { Ok(parent) } else { Err(TreeError::nothing_at(position)) }
    }

    /// The element in which a range lies.
    #[inline]
    fn resolve_range(&mut self, range: &Range) -> Result<ElementKey, TreeError> {
        let parent = self.resolve_parent(&range.start)?;
        if range.len > 0 && self.reaches(parent, range.end()) {
            Ok(parent)
        } else {
            Err(TreeError::NoSuchPlace(range.to_string().into()))
        }
    }

    /// Calls `edit` on each run of a range of addresses, wherever its nodes stand.
    #[inline]
    fn edit_children(&mut self, parent: ElementKey, range: &Range, mut edit: impl FnMut(&mut Self, Cursor)) {
        self.refocus(parent, &range.start);
        if self.places.involves(parent) {
            for (parent, offsets) in self.standing(parent, range.start.offset()..range.end()) {
                self.edit_runs(parent, offsets, &mut edit);
            }
        } else {
            self.edit_runs(parent, range.start.offset()..range.end(), &mut edit);
        }
    }

    /// Cuts the runs at the ends of `offsets` first. Forgotten text takes no edits.
    fn edit_runs(
        &mut self,
        parent: ElementKey,
        offsets: std::ops::Range<Offset>,
        edit: &mut impl FnMut(&mut Self, Cursor),
    ) {
        if self.has_stubs && self.data(parent).kind != Kind::Paragraph {
            self.recall_paragraphs(parent, offsets.clone());
        }
        let mut offset = offsets.start;
        while offset < offsets.end
            && let Some((at, within)) = self.arena.at_offset(parent, offset)
        {
            let mut at = self.arena.cut(at, within);
            while offset < offsets.end && at.index < self.arena.runs(at.leaf).len() {
                self.arena.cut(at, offsets.end - offset);
                offset += self.arena.run(at).weight.slots;
                if self.arena.run(at).id != NodeId::FORGOTTEN {
                    edit(self, at);
                }
                at.index += 1;
            }
            self.arena.rebalance(at.leaf);
        }
    }

    /// Calls `edit` on each run of the nodes `ids`, wherever they are now.
    fn edit_nodes(&mut self, mut ids: IdRange, mut edit: impl FnMut(&mut Self, Cursor)) {
        self.focus = None;
        while !ids.is_empty()
            && let Some(at) = self.arena.at_or_after_id(NodeId(ids.start))
            && let first = self.arena.run(at).id.0
            && first < ids.end
        {
            let at = self.arena.cut(at, ids.start.saturating_sub(first));
            self.arena.cut(at, ids.end - ids.start.max(first));
            ids.start = self.arena.run(at).ids().end;
            edit(self, at);
            self.arena.rebalance(at.leaf);
        }
    }

    fn new_element(&mut self, id: NodeId, kind: Kind, name: Atom, attributes: Attributes) -> ElementKey {
        let is_placed = attributes.mentions(PLACE);
        let key = self.arena.elements.insert(blank_element(id, kind, name, attributes));
        match kind {
            Kind::Grid => self.arena.unsettled.push(key),
            Kind::Place => self.places.register(self.arena.elements[key].name.clone(), key),
            _ => {}
        }
        if is_placed {
            self.places.touch(key);
        }
        self.list_names(key);
        key
    }

    fn new_nameless(&mut self, id: NodeId, kind: Kind) -> ElementKey {
        self.new_element(id, kind, self.nameless.clone(), Attributes::default())
    }

    #[inline]
    fn reserve_units(&mut self, count: usize) {
        if self.units.capacity() - self.units.len() < count {
            self.units.reserve_exact(
                count + if self.arena.is_loading() { self.units.len() } else { crate::growth(self.units.len()) },
            );
        }
    }

    #[inline]
    fn take_ids(&mut self, count: u32) -> NodeId {
        self.next_id += count;
        NodeId(self.next_id - count)
    }

    /// Refuses an edit that could overflow an id, a count or the text buffer.
    #[inline]
    fn ensure_room(&self, nodes: usize) -> Result<(), TreeError> {
        const MAX_IDS: usize = u32::MAX as usize - 1;
        const MAX_UNITS: usize = 1 << 30;
        let fits = nodes <= MAX_IDS.saturating_sub(self.next_id as usize) && self.units.len() + nodes <= MAX_UNITS;
        if fits { Ok(()) } else { Err(TreeError::Full) }
    }
}

fn blank_element(id: NodeId, kind: Kind, name: Atom, attributes: Attributes) -> ElementData {
    ElementData {
        id,
        kind,
        name,
        attributes,
        claims: [0; 3],
        lasting: Holds::default(),
        listings: 0,
        is_faded: false,
        away: None,
        visibility: if kind == Kind::Place { Visibility::Hidden } else { Visibility::Shown },
        may_hold_elements: false,
        leaf: None,
        seat: 0,
        children: None,
        inner: Weight::ZERO,
    }
}
