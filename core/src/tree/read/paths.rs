//! Between paths and addresses.

use smallvec::{SmallVec, smallvec};

use crate::attributes::Attributes;
use crate::error::TreeError;
use crate::ids::NodeId;
use crate::node::Kind;
use crate::path::{Address, Offset, Path, Range, Root};
use crate::reserved::PLACE;
use crate::sequence::ElementKey;
use crate::tree::Tree;
use crate::tree::read::view::Slot;

impl Tree {
    /// Whether any path differs from its address.
    #[inline]
    pub fn has_moved_blocks(&self) -> bool {
        self.places.has_moved_blocks()
    }

    /// Whether any block was ever moved to a place.
    #[doc(hidden)]
    #[inline]
    pub fn has_places(&self) -> bool {
        !self.places.is_empty()
    }

    /// The children that are at home in a container, wherever they stand, in the order of their addresses.
    pub(crate) fn children_at_home(&self, container: ElementKey) -> impl Iterator<Item = Slot<'_>> {
        let all = 0..self.by_address().address_count(container);
        let stretches = if self.places.involves(container) {
            self.by_address().standing(container, all)
        } else {
            vec![(container, all)]
        };
        stretches.into_iter().flat_map(|(parent, offsets)| {
            let slots = self.view(parent).slots_from(offsets.start).take_while(move |slot| slot.offset < offsets.end);
            // Only a stub can reach across the home of a moved block.
            slots.map(move |slot| Slot { len: slot.len.min(offsets.end - slot.offset), ..slot })
        })
    }

    /// The container at a path, and its address.
    fn container_at(&self, path: &[Offset]) -> Result<(ElementKey, Path), TreeError> {
        if let Some(focus) = self.focus.as_ref().filter(|focus| *focus.path == *path) {
            return Ok((focus.paragraph, focus.position.parent().into()));
        }
        let container = Some(self.element(path)?).filter(|_| path[0] < Root::COUNT);
        container.map(|x| (x.key, self.by_address().address_of(x.key))).ok_or_else(|| TreeError::nothing_at(path))
    }

    /// The address of the node at a path, or of the position before that node.
    pub fn address(&self, path: &Path) -> Result<Path, TreeError> {
        if !self.has_moved_blocks() {
            return Ok(path.clone().read_among(false));
        }
        let (container, address) = self.container_at(path.parent())?;
        Ok(match self.by_address().moved_block_at(container, path.offset()) {
            Some(block) => self.by_address().address_of(block),
            None => address.child(self.by_address().address_at(container, path.offset())),
        })
    }

    /// The address of what a [`Path`] names, whichever of the two it is.
    #[inline]
    pub fn to_address(&self, path: &Path) -> Result<Path, TreeError> {
        if path.is_address() { Ok(path.clone()) } else { self.address(path) }
    }

    /// What blocks need to stand at a position: before a moved block, the places of that. Between two blocks whose move
    /// is undone they take those places too, so that a redo takes them along.
    #[doc(hidden)]
    pub fn places_at(&self, position: &Path) -> Attributes {
        self.model_for_places(position).map(|block| block.inherited(|key| key == PLACE)).unwrap_or_default()
    }

    fn model_for_places(&self, position: &Path) -> Option<&Attributes> {
        if !self.has_places() {
            return None;
        }
        let container = self.element(position.parent()).ok()?;
        if let Some(block) = self.by_address().moved_block_at(container.key, position.offset()) {
            return Some(&self.data(block).attributes);
        }
        let [before, after] = [position.offset().checked_sub(1)?, position.offset()].map(|at| container.child(at));
        let (before, after) = (before?.attributes(), after?.attributes());
        (after.mentions(PLACE) && after.shares(before, PLACE)).then_some(after)
    }

    /// The addresses of the nodes of a range, in the order in which they stand. Among blocks, places and forgotten
    /// paragraphs are left out.
    pub fn addresses(&self, range: &Range) -> Result<SmallVec<[Range; 1]>, TreeError> {
        let (container, address) = self.container_at(range.start.parent())?;
        let parent = self.view(container);
        if !parent.kind().holds_blocks() || range.end() > parent.len() {
            return Ok(smallvec![Range::new(
                address.child(self.by_address().address_at(container, range.start.offset())),
                range.len
            )]);
        }
        let mut ranges = SmallVec::<[Range; 1]>::new();
        for slot in parent.slots_from(range.start.offset()).take_while(|slot| slot.offset < range.end()) {
            let start = match slot.element() {
                Some(block) if block.kind() == Kind::Place || self.is_as_good_as_forgotten(block.key) => continue,
                Some(block) if self.data(block.key).moved.is_some() => self.by_address().address_of(block.key),
                None if slot.id == NodeId::FORGOTTEN => continue,
                _ => address.child(self.by_address().address_at(container, slot.offset)),
            };
            let len = slot.len.min(range.end() - slot.offset);
            match ranges.last_mut().filter(|last| last.start.parent() == start.parent() && last.end() == start.offset())
            {
                Some(last) => last.len += len,
                None => ranges.push(Range::new(start, len)),
            }
        }
        Ok(ranges)
    }

    /// The path of the node at an address, or of the position before it. There is none inside a forgotten paragraph.
    pub fn path_at(&self, address: &Path) -> Option<Path> {
        if !self.has_moved_blocks() {
            return Some(address.clone());
        }
        if let Some(focus) = self.focus.as_ref().filter(|focus| focus.position.parent() == address.parent()) {
            return Some(focus.path.child(address.offset()).read_among(true));
        }
        let container = self.by_address().descend(Address(address.parent()))?;
        Some(match self.by_address().moved_out_at(container, address.offset()) {
            Some(block) => self.view(block).path(),
            None => self.view(container).path().child(self.by_address().offset_at(container, address.offset())),
        })
    }
}
