//! Inserting nodes, and erasing them again without a trace.

use super::Tree;
use crate::sequence::{Body, ElementKey, Run, Text};
use crate::{Attributes, Element, Kind, Node, Offset, Path, Range, Root, TreeError};

impl Tree {
    /// Inserts nodes at a position. A new row or column comes empty, and the tree makes its cells.
    #[inline]
    pub fn insert(&mut self, at: &Path, nodes: &[Node]) -> Result<(), TreeError> {
        if let [Node::Text(text, attributes)] = nodes
            && self.type_at(at, text, attributes).is_some()
        {
            return Ok(());
        }
        self.insert_nodes(self.resolve_position(at)?, at, nodes.to_vec(), true)
    }

    /// Appends nodes to a root while a document is loaded. The loader shares their attributes itself.
    pub fn append(&mut self, root: Root, nodes: Vec<Node>) -> Result<(), TreeError> {
        let parent = self.resolve(&[root.0])?;
        self.insert_nodes(parent, &Path::new(root, &[self.data(parent).inner.slots]), nodes, false)
    }

    fn insert_nodes(&mut self, parent: ElementKey, at: &Path, nodes: Vec<Node>, intern: bool) -> Result<(), TreeError> {
        let kind = self.data(parent).kind;
        let mut ids = 0;
        for node in &nodes {
            let by_the_grid = matches!(node.kind(), Some(Kind::Cell | Kind::Columns));
            let filled = matches!(node, Node::Element(row) if row.kind == Kind::Row && !row.children.is_empty());
            if !kind.may_hold(node.kind(), at.offset()) || by_the_grid || filled {
                return Err(TreeError::Structure("a node of this kind cannot be inserted here"));
            }
            ids += node.check(at.len() - 1)?;
        }
        if ids == 0 {
            return Err(TreeError::Structure("an insertion is empty"));
        }
        self.ensure_room(ids + self.ids_for_cells(parent, nodes.len())?)?;

        self.focus = None;
        let runs = self.build_runs(nodes, kind, intern);
        let steps = runs.iter().map(|run| run.weight.steps).sum();
        let elements: Vec<ElementKey> = runs.iter().filter_map(Run::element).collect();
        self.arena.insert_runs(parent, at.offset(), runs);
        self.note_insertion(parent, at.offset(), steps);
        if let Some(last) = elements.last() {
            self.note_reshaping(parent, elements.iter().copied());
            self.unsettle_after(*last);
            self.register_names(parent, &elements);
            self.make_cells(parent, at.offset(), &elements);
        }
        self.settle();
        Ok(())
    }

    /// Takes the nodes apart, since sharing their names and attributes would cost an atomic operation for each.
    fn build_runs(&mut self, nodes: Vec<Node>, parent: Kind, intern: bool) -> Vec<Run> {
        let mut runs = Vec::with_capacity(nodes.len());
        let shared = |tree: &mut Self, attributes| if intern { tree.intern(&attributes) } else { attributes };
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
    pub(super) fn fill(&mut self, key: ElementKey, children: Vec<Run>) -> Run {
        self.arena.insert_runs(key, 0, children);
        let data = self.data(key);
        Run { id: data.id, weight: data.weight(), body: Body::Element(key) }
    }

    pub(super) fn build_text(&mut self, mut text: &str, attributes: Attributes, parent: Kind, runs: &mut Vec<Run>) {
        let is_wide = |c: char| c.len_utf16() == 2;
        let mut push = |tree: &mut Self, start: usize, wide: bool, attributes| {
            let chars = (tree.units.len() - start) as u32 >> u32::from(wide);
            let run = Text { start: start as u32, claims: 0, wide, attributes };
            let weight = run.weight(chars, parent == Kind::Paragraph);
            runs.push(Run { id: tree.take_ids(chars), weight, body: Body::Text(run) });
        };
        if text.is_ascii() && !text.is_empty() {
            let start = self.units.len();
            self.units.extend(text.as_bytes().iter().map(|byte| u16::from(*byte)));
            return push(self, start, false, attributes);
        }
        while let Some(wide) = text.chars().next().map(is_wide) {
            let (same, rest) = text.split_at(text.find(|c| is_wide(c) != wide).unwrap_or(text.len()));
            let start = self.units.len();
            self.units.extend(same.encode_utf16());
            push(self, start, wide, attributes.clone());
            text = rest;
        }
    }

    #[inline]
    pub(super) fn intern(&mut self, attributes: &Attributes) -> Attributes {
        // Enough for the formats in use; beyond that the table would only keep dead sets alive.
        const MAX_INTERNED: usize = 4096;
        if attributes.is_empty() {
            return Attributes::default();
        }
        if let Some(shared) = self.interned.get(attributes) {
            return shared.clone();
        }
        if self.interned.len() == MAX_INTERNED {
            self.interned.clear();
        }
        self.interned.insert(attributes.clone());
        attributes.clone()
    }

    fn named_root(&self, parent: ElementKey) -> Option<usize> {
        self.roots.iter().position(|root| *root == parent).filter(|root| *root != 0)
    }

    pub(super) fn register_names(&mut self, parent: ElementKey, children: &[ElementKey]) {
        let Some(root) = self.named_root(parent) else { return };
        for key in children {
            self.names[root].entry(self.arena.elements[*key].name.clone()).or_default().push(*key);
        }
    }

    /// Takes back an insertion physically, leaving no scar. Only the newest edit can be erased soundly.
    pub fn erase(&mut self, range: &Range) -> Result<(), TreeError> {
        let parent = self.resolve_range(range)?;
        self.ensure_not_grid_frame(parent, range)?;
        self.erase_cells(parent, range);
        self.erase_children(parent, range.start.offset(), range.len);
        self.settle();
        Ok(())
    }

    pub(super) fn erase_children(&mut self, parent: ElementKey, offset: Offset, len: Offset) {
        let runs = self.take_noted(parent, offset, len);
        if let Some(root) = self.named_root(parent) {
            for key in runs.iter().filter_map(Run::element) {
                let name = &self.arena.elements[key].name;
                if self.names[root].get_mut(name).is_some_and(|keys| {
                    keys.retain(|other| *other != key);
                    keys.is_empty()
                }) {
                    self.names[root].remove(name);
                }
            }
        }
        self.arena.forget(runs);
    }

    /// Takes children out of their parent, and tells the record of effects and the neighbours.
    pub(super) fn take_noted(&mut self, parent: ElementKey, offset: Offset, len: Offset) -> Vec<Run> {
        self.focus = None;
        let runs = self.arena.take_runs(parent, offset, len);
        self.note_removal(parent, offset, runs.iter().map(|run| run.weight.steps).sum());
        // The place that they leave counts as changed too.
        self.note_reshaping(parent, [parent]);
        if self.data(parent).kind.holds_blocks() {
            self.unsettle_from(self.arena.at_offset(parent, offset).map(|(at, _)| at));
        }
        runs
    }
}
