//! The tree itself. Every edit checks first and then cannot fail, so a refused edit changes nothing.
//!
//! Readers use *paths*, which count children as they stand. Edits work with *addresses*, which count a moved block where
//! it was made, so that a move shifts none of them. An edit that is given a path converts it first.

mod check;
pub(crate) mod edit;
pub(crate) mod format1;
pub(crate) mod read;
mod store;
pub(crate) mod trim;

#[cfg(test)]
mod tests;

use read::graves;

use crate::attributes::Attributes;
use crate::attributes::interner::Interner;
use crate::attributes::layers::Atom;
use crate::error::TreeError;
use crate::ids::{ChangeId, IdRange, NodeId};
use crate::node::Kind;
use crate::parts::bids::Bids;
use crate::parts::effects::{Effects, Notes};
use crate::parts::enclosures::Enclosures;
use crate::parts::graveyard::Graveyard;
use crate::parts::indexes::Indexes;
use crate::parts::memo::Memo;
use crate::parts::places::{Addresses, Places};
use crate::parts::sight::Sight;
use crate::parts::text::TextStore;
use crate::parts::writers::{Expiry, Writers};
use crate::path::{Offset, Root};
use crate::reserved::PLACE;
use crate::sequence::{Arena, Body, ElementData, ElementKey, Run};
use crate::tree::edit::grid::CellIds;
use crate::tree::edit::typing::Focus;
use crate::tree::read::view::{Child, ElementRef, Slot, TextRef};

/// A document: roots, their elements and text, and a graveyard.
///
/// ```
/// use lychgate_core::{Attributes, ChangeId, Claim, Kind, MemberId, Node, Path, Range, Root, Tree};
///
/// let mut tree = Tree::default();
/// let text = Node::text("cart", Attributes::default());
/// tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), vec![text])])?;
///
/// // The removed "r" keeps its offset as a tombstone, and only leaves sight.
/// let removal = ChangeId::new(MemberId(1), 0);
/// tree.bury(&Range::new(Path::new(Root::BODY, &[0, 2]), 1), removal, Claim::Removal)?;
/// let paragraph = tree.element(&Path::new(Root::BODY, &[0]))?;
/// assert_eq!((paragraph.len(), paragraph.inner_steps()), (4, 3));
///
/// // Undo switches the change's grave off.
/// tree.switch_grave(removal, true);
/// assert_eq!(tree.element(&Path::new(Root::BODY, &[0]))?.inner_steps(), 4);
/// # Ok::<(), lychgate_core::TreeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree {
    arena: Arena,
    text: TextStore,
    graveyard: Graveyard,
    enclosures: Enclosures,
    bids: Bids,
    writers: Writers,
    expiry: Expiry,
    places: Places,
    indexes: Indexes,
    interner: Interner,
    next_id: u32,
    has_stubs: bool,
    /// The name of what the tree makes by itself.
    nameless: Atom,
    reissued_cells: Option<CellIds>,
    effects: Option<Effects>,
    memo: Memo,
    focus: Option<Focus>,
    /// Empty between edits; kept for its capacity.
    settling: Vec<ElementKey>,
}

impl Default for Tree {
    fn default() -> Self {
        let mut tree = Self {
            arena: Arena::default(),
            text: TextStore::default(),
            graveyard: Graveyard::default(),
            enclosures: Enclosures::default(),
            bids: Bids::default(),
            writers: Writers::default(),
            expiry: Expiry::default(),
            places: Places::default(),
            indexes: Indexes::default(),
            interner: Interner::default(),
            next_id: Root::COUNT,
            has_stubs: false,
            nameless: "".into(),
            reissued_cells: None,
            effects: None,
            memo: Memo::default(),
            focus: None,
            settling: Vec::new(),
        };
        for root in 0..Root::COUNT {
            tree.arena.roots[root as usize] = tree.new_nameless(NodeId(root), Kind::Block);
        }
        tree
    }
}

/// How much a tree had allocated at some moment.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    units: usize,
    next_id: u32,
}

impl Tree {
    /// The tree that `fill` makes with [`Tree::append`]. Until it returns, no node can be found by its id.
    #[doc(hidden)]
    pub fn load<T, E>(fill: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<(Self, T), E> {
        let mut tree = Self::default();
        tree.arena.begin_loading();
        let filled = fill(&mut tree)?;
        tree.arena.finish_loading();
        tree.shrink();
        Ok((tree, filled))
    }

    /// The root of the document itself.
    #[inline]
    pub fn body(&self) -> ElementRef<'_> {
        self.view(self.arena.roots[0])
    }

    /// A root, if the tree has one of that number.
    pub fn root(&self, root: Root) -> Option<ElementRef<'_>> {
        let key = self.arena.roots.get(root.0 as usize).copied();
        key.or((root == Root::GRAVEYARD).then(graves::root_key)).map(|key| self.view(key))
    }

    /// The root that holds what was removed.
    pub fn graveyard(&self) -> &Graveyard {
        &self.graveyard
    }

    /// The root's child of that name: the first that is shown, or else the first that is buried.
    pub fn named(&self, root: Root, name: &str) -> Option<ElementRef<'_>> {
        match self.indexes.records(root, name) {
            [only] => Some(self.view(*only)),
            keys => keys.iter().map(|key| self.view(*key)).min_by_key(|x| (!x.is_shown(), x.offset())),
        }
    }

    /// The marks, objects and blocks of any root that bear a name and are not hidden themselves, in no particular order.
    /// An attribute is a name if its key ends in `name` or `:id`, or is [`OUTLIVES`](crate::reserved::OUTLIVES).
    pub fn bearers<'a>(&'a self, key: &str, value: &str) -> Vec<ElementRef<'a>> {
        let kept = self.indexes.bearers(key, value).filter(|key| self.arena.elements.contains_key(*key));
        kept.map(|key| self.view(key)).filter(|x| !x.is_hidden() && x.attribute(key) == Some(value)).collect()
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
        self.expiry.is_expired(change)
    }

    /// The present extent, for [`Tree::made_since`] and [`Tree::release`].
    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { units: self.text.len(), next_id: self.next_id }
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
            self.text.truncate(checkpoint.units);
            self.next_id = checkpoint.next_id;
        }
    }

    /// Starts to record, if the tree does not already.
    pub fn record_effects(&mut self) {
        self.effects.get_or_insert_default();
    }

    /// Empties the record, and keeps its storage for the next change.
    #[doc(hidden)]
    #[inline]
    pub fn restart_effects(&mut self) {
        const KEPT: usize = 64;
        let effects = self.effects.get_or_insert_default();
        effects.splices.clear();
        effects.elements.clear();
        (effects.restyled_containers, effects.touched_roots) = Default::default();
        if effects.splices.capacity().max(effects.elements.capacity()) > KEPT {
            *effects = Effects::default();
        }
    }

    /// Lends the value that a reader keeps with the tree, with the elements that edits have touched since it was last
    /// lent. If the tree has none of this type, it starts as the default. `read` must not ask for it again.
    #[doc(hidden)]
    pub fn with_memo<T: Default + Send + 'static, R>(&self, read: impl FnOnce(&mut T, &[NodeId]) -> R) -> R {
        self.memo.lend(read)
    }

    /// The record so far.
    pub fn effects(&self) -> Option<&Effects> {
        self.effects.as_ref()
    }

    /// Ends the record and returns it.
    pub fn take_effects(&mut self) -> Option<Effects> {
        self.effects.take()
    }

    /// Gives back spare memory, as is worth doing after a document is loaded.
    pub fn shrink(&mut self) {
        self.text.shrink();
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
    fn by_address(&self) -> Addresses<'_> {
        self.places.over(&self.arena)
    }

    #[inline]
    fn notes(&mut self) -> Notes<'_> {
        let known_start = self.focus.as_ref().map(|focus| (focus.paragraph, focus.start));
        Notes { effects: self.effects.as_mut(), memo: &mut self.memo, arena: &self.arena, known_start }
    }

    /// `len` children of a run, after its first `skip`, as a slot at `offset`.
    #[inline]
    fn slot<'a>(&'a self, run: &'a Run, skip: Offset, len: Offset, offset: Offset) -> Slot<'a> {
        let (weight, child) = match &run.body {
            Body::Element(key) => (run.weight, Child::Element(self.view(*key))),
            Body::Stub(stub) => {
                (run.weight, Child::Text(TextRef { units: &[], attributes: &stub.attributes, buried: true }))
            }
            Body::Text(text) => {
                let units = self.text.of(text, skip, len);
                let child = Child::Text(TextRef { units, attributes: &text.attributes, buried: text.claims != 0 });
                (text.weight(len, run.weight.parts > 0), child)
            }
        };
        Slot {
            offset,
            len,
            steps: weight.units.0,
            parts: weight.parts,
            id: NodeId(run.id.0.saturating_add(skip)),
            child,
        }
    }

    fn sight(&self) -> Sight<'_> {
        Sight::new(self.by_address())
    }

    fn new_element(&mut self, id: NodeId, kind: Kind, name: Atom, attributes: Attributes) -> ElementKey {
        let is_placed = attributes.mentions(PLACE);
        let key = self.arena.elements.insert(ElementData::new(id, kind, name, attributes));
        match kind {
            Kind::Grid => self.arena.unsettled.push(key),
            Kind::Place => self.places.register(self.arena.elements[key].name.clone(), key),
            _ => {}
        }
        if is_placed {
            self.places.touch(key);
        }
        self.indexes.list_names(&self.arena, key);
        key
    }

    fn new_nameless(&mut self, id: NodeId, kind: Kind) -> ElementKey {
        self.new_element(id, kind, self.nameless.clone(), Attributes::default())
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
        let fits = nodes <= MAX_IDS.saturating_sub(self.next_id as usize) && self.text.len() + nodes <= MAX_UNITS;
        if fits { Ok(()) } else { Err(TreeError::Full) }
    }
}
