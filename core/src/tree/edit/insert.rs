//! Inserting nodes, and erasing them again without a trace.

use crate::attributes::Attributes;
use crate::error::TreeError;
use crate::node::{Element, Kind, Node};
use crate::path::{Address, Offset, Path, Range, Root};
use crate::sequence::{Body, ElementKey, Run, Text, UnitCount, Weight};
use crate::tree::Tree;

impl Tree {
    /// Inserts nodes at a position. A new row or column comes empty, and the tree makes its cells.
    ///
    /// ```
    /// # use lychgate_core::*;
    /// # let mut tree = Tree::default();
    /// # let text = |text| Node::text(text, Attributes::default());
    /// # tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), vec![text("cat")])])?;
    /// // The body holds the paragraph "cat".
    /// tree.insert(&Path::new(Root::BODY, &[0, 2]), &[text("r")])?;
    /// let paragraph = tree.element(&Path::new(Root::BODY, &[0]))?;
    /// assert_eq!(paragraph.to_node(), Node::element(Kind::Paragraph, "", Attributes::default(), vec![text("cart")]));
    /// # Ok::<(), TreeError>(())
    /// ```
    #[inline]
    pub fn insert(&mut self, at: &Path, nodes: &[Node]) -> Result<(), TreeError> {
        self.insert_like(at, nodes, &Attributes::default())
    }

    /// Inserts nodes that take over `values` from a neighbour, each with its writer.
    #[doc(hidden)]
    #[inline]
    pub fn insert_like(&mut self, at: &Path, nodes: &[Node], values: &Attributes) -> Result<(), TreeError> {
        let Some(at) = at.as_address() else {
            // Blocks that are put before a moved block stand at its place.
            return self.insert_like(&self.address(at)?, nodes, &values.beneath(&self.places_at(at)));
        };
        let parent = self.resolve_position(at)?;
        if let [Node::Text(text, own)] = nodes
            && (own.is_empty() || (values.is_empty() && !own.has_history()))
            && self.type_at(parent, at, text, if own.is_empty() { values } else { own }).is_some()
        {
            return Ok(());
        }
        self.insert_nodes(parent, at, nodes.to_vec(), Some(values))
    }

    /// Appends nodes to a root while a document is loaded. The loader shares their attributes itself.
    pub fn append(&mut self, root: Root, nodes: Vec<Node>) -> Result<(), TreeError> {
        let parent = self.resolve(Address(&[root.0]))?;
        self.insert_nodes(parent, Address(&[root.0, self.by_address().address_count(parent)]), nodes, None)
    }

    /// Checks and inserts any nodes. `values` is `None` while a document is loaded, which skips sharing attributes.
    fn insert_nodes(
        &mut self,
        parent: ElementKey,
        at: Address<'_>,
        mut nodes: Vec<Node>,
        values: Option<&Attributes>,
    ) -> Result<(), TreeError> {
        let kind = self.data(parent).kind;
        let mut ids = 0;
        for node in &nodes {
            let by_the_grid = matches!(node.kind(), Some(Kind::Cell | Kind::Columns));
            let filled = matches!(node, Node::Element(row) if row.kind == Kind::Row && !row.children.is_empty());
            if !kind.may_hold(node.kind(), at.offset()) || by_the_grid || filled {
                return Err(TreeError::Structure("a node of this kind cannot be inserted here"));
            }
            ids += node.check(at.0.len() - 1)?;
        }
        if ids == 0 {
            return Err(TreeError::Structure("an insertion is empty"));
        }
        self.ensure_room(ids + self.ids_for_cells(parent, nodes.len())?)?;

        self.focus = None;
        let inherited =
            values.filter(|values| !values.is_empty()).map(|values| self.writers.received(values, &self.expiry));
        for (node, values) in nodes.iter_mut().zip(inherited.iter().cycle()) {
            let own = match node {
                Node::Text(_, attributes) => attributes,
                Node::Element(element) => &mut element.attributes,
            };
            *own = own.beneath(values);
        }
        let runs = self.build_runs(nodes, kind, values.is_some());
        inherited.iter().for_each(|values| runs.iter().for_each(|run| self.writers.note_copies(values, run.ids())));
        let (weight, offset) =
            (runs.iter().map(|run| run.weight).sum::<Weight>(), self.by_address().offset_at(parent, at.offset()));
        let elements: Vec<ElementKey> = runs.iter().filter_map(Run::element).collect();
        self.arena.insert_runs(parent, offset, runs);
        self.shift_homes(parent, at.offset(), weight.slots);
        self.notes().insertion(parent, offset, weight.units);
        if let Some(last) = elements.last() {
            self.notes().reshaping(parent, elements.iter().copied());
            self.unsettle_after(*last);
            self.indexes.register_names(&self.arena, parent, &elements);
            self.make_cells(parent, offset, &elements);
        }
        self.settle();
        self.offer_places();
        Ok(())
    }

    /// Takes the nodes apart, since sharing their names and attributes would cost an atomic operation for each.
    fn build_runs(&mut self, nodes: Vec<Node>, parent: Kind, intern: bool) -> Vec<Run> {
        let mut runs = Vec::with_capacity(nodes.len());
        let shared = |tree: &mut Self, attributes| if intern { tree.interner.share(&attributes) } else { attributes };
        for node in nodes {
            match node {
                Node::Text(text, attributes) => {
                    let attributes = shared(self, attributes);
                    self.build_text(&text, attributes, parent, &mut runs);
                }
                Node::Element(element) => {
                    let Element { kind, name, attributes, children } = *element;
                    let (id, attributes) = (self.take_ids(1), shared(self, attributes));
                    let key = self.new_element(id, kind, name, attributes);
                    let children = self.build_runs(children, kind, intern);
                    runs.push(self.fill(key, children));
                }
            }
        }
        runs
    }

    /// Gives a new element its children, and returns the run that stands for it.
    pub(crate) fn fill(&mut self, key: ElementKey, children: Vec<Run>) -> Run {
        self.arena.insert_runs(key, 0, children);
        if self.data(key).kind == Kind::Grid {
            self.indexes.list_merged_cells(&self.arena, key);
        }
        let data = self.data(key);
        Run { id: data.id, weight: data.weight(), body: Body::Element(key) }
    }

    pub(crate) fn build_text(&mut self, mut text: &str, attributes: Attributes, parent: Kind, runs: &mut Vec<Run>) {
        let is_wide = |c: char| c.len_utf16() == 2;
        let mut push = |tree: &mut Self, start: usize, wide: bool, attributes| {
            let chars = (tree.text.len() - start) as u32 >> u32::from(wide);
            let run = Text { start: start as u32, claims: 0, wide, attributes };
            let weight = run.weight(chars, parent == Kind::Paragraph);
            runs.push(Run { id: tree.take_ids(chars), weight, body: Body::Text(run) });
        };
        self.text.reserve(text.len(), self.arena.is_loading());
        if text.is_ascii() && !text.is_empty() {
            let start = self.text.len();
            self.text.push(text);
            return push(self, start, false, attributes);
        }
        while let Some(wide) = text.chars().next().map(is_wide) {
            let (same, rest) = text.split_at(text.find(|c| is_wide(c) != wide).unwrap_or(text.len()));
            let start = self.text.len();
            self.text.push(same);
            push(self, start, wide, attributes.clone());
            text = rest;
        }
    }

    /// Takes back an insertion physically, leaving no tombstone. Only the newest edit can be erased soundly.
    pub fn erase(&mut self, range: &Range) -> Result<(), TreeError> {
        let Some(range) = range.as_addresses() else {
            return self.edit_by_path(range, &mut Self::erase);
        };
        let parent = self.resolve_range(range)?;
        self.ensure_not_grid_frame(parent, range)?;
        let erase = |tree: &mut Self| {
            tree.erase_cells(parent, range);
            tree.erase_children(parent, range.start.offset(), range.len);
        };
        let mut erased = self.view(parent).slots_from(range.start.offset()).take_while(|x| x.offset < range.end());
        let is_text = self.data(parent).kind == Kind::Paragraph && erased.all(|slot| slot.element().is_none());
        drop(erased);
        if is_text {
            erase(self)
        } else {
            self.with_all_at_home(erase)
        }
        self.settle();
        Ok(())
    }

    pub(crate) fn erase_children(&mut self, parent: ElementKey, offset: Offset, len: Offset) {
        let runs = self.take_noted(parent, offset, len);
        runs.iter().filter_map(Run::element).for_each(|key| self.indexes.unregister_name(&self.arena, parent, key));
        runs.iter().filter_map(Run::element).for_each(|key| self.indexes.unlist_all_names(&self.arena, key));
        self.arena.forget(runs);
    }

    /// Takes children out of their parent, and tells the record of effects and the neighbours.
    pub(crate) fn take_noted(&mut self, parent: ElementKey, offset: Offset, len: Offset) -> Vec<Run> {
        self.focus = None;
        let runs = self.arena.take_runs(parent, offset, len);
        self.notes().removal(parent, offset, UnitCount::of(&runs));
        if self.effects.is_some() || self.memo.is_kept() {
            // A neighbouring block, or else the parent, is reported too, so that a reader learns where they were.
            let view = self.view(parent);
            let beside = view.slots_from(offset).chain(view.slots_before(offset)).find_map(|slot| slot.element());
            let gap = beside.filter(|_| view.kind().holds_blocks()).map_or(parent, |block| block.key);
            self.notes().reshaping(parent, runs.iter().filter_map(Run::element).chain([gap]));
        }
        if self.data(parent).kind.holds_blocks() {
            self.unsettle_from(self.arena.at_offset(parent, offset).map(|(at, _)| at));
        }
        runs
    }
}
