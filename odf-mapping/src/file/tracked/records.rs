//! The records that suggestions are saved as, and whose suggestion each node is.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use lychgate_core::{Attributes, ElementRef, IdRange, Kind, Node, NodeId, PLACE, Tree};

use super::effects::{Effects, is_in_sight};
use super::{CHANGE_INFO, SAVED, regions, rows};
use crate::file::keys::COPY;
use crate::model::keys::{LIST, LIST_KIND, STYLE_NAME};
use crate::model::lists::{List, new_record};

/// LibreOffice drops a change that has no date.
const NO_DATE: &str = "1970-01-01T00:00:00";

/// A suggestion, by its index among the open ones.
pub(super) type Who = usize;

/// Who inserted, struck, last wrote to and moved each node.
#[derive(Default)]
pub(super) struct Blame {
    pub(super) inserted: HashMap<NodeId, Who>,
    pub(super) struck: HashMap<NodeId, Who>,
    pub(super) written: HashMap<NodeId, Who>,
    moved: HashMap<NodeId, Who>,
    /// The ids at which any of those can change.
    pub(super) edges: BTreeSet<u32>,
}

impl Blame {
    pub(super) fn of(tree: &Tree, unstruck: &Tree, all: &[Effects<'_>]) -> Self {
        let mut blame = Self::default();
        for (who, effects) in all.iter().enumerate() {
            let mut note = |map: &mut HashMap<NodeId, Who>, slot: lychgate_core::Slot<'_>| {
                let IdRange { start, end } = IdRange::new(slot.id, slot.len);
                map.extend((start..end).map(|id| (NodeId(id), who)));
                blame.edges.extend([start, end]);
            };
            for (map, ranges) in [(&mut blame.inserted, &effects.inserted), (&mut blame.struck, &effects.struck)] {
                let pieces = ranges.iter().flat_map(|ids| unstruck.pieces(*ids));
                pieces.filter(is_in_sight).for_each(|piece| note(map, piece.slot));
            }
            for piece in effects.written.iter().flat_map(|ids| tree.pieces(*ids)) {
                let now = piece.slot.child.attributes();
                let before = effects.before(now);
                if now.get(PLACE) != before.get(PLACE) {
                    note(&mut blame.moved, piece.slot);
                }
                if !now.iter().eq(before.iter()) {
                    note(&mut blame.written, piece.slot);
                }
            }
        }
        blame
    }

    /// Who brought or took a node: by `first`, or else by moving it or by what they did to an element around it.
    pub(super) fn find(&self, first: &HashMap<NodeId, Who>, node: NodeId, parent: ElementRef<'_>) -> Who {
        let around = || std::iter::once(node).chain(parent.ancestors().map(ElementRef::id));
        let by = |map: &HashMap<NodeId, Who>| around().find_map(|id| map.get(&id).copied());
        let own = first.get(&node).copied().or_else(|| by(&self.moved)).or_else(|| by(&self.written));
        own.or_else(|| by(&self.inserted)).or_else(|| by(&self.struck)).unwrap_or(0)
    }
}

pub(super) struct Records<'a> {
    tree: &'a Tree,
    all: &'a [Effects<'a>],
    taken: HashSet<&'a str>,
    last_number: usize,
    /// The id that each suggestion is saved under, and how many regions it has.
    pub(super) saved: BTreeMap<Who, (String, usize)>,
    pub(super) regions: Vec<Node>,
    pub(super) lists: BTreeMap<String, Node>,
    pub(super) styles: BTreeMap<String, Node>,
}

impl<'a> Records<'a> {
    pub(super) fn new(tree: &'a Tree, all: &'a [Effects<'a>]) -> Self {
        let taken = regions(tree).map(|region| region.shared_id()).collect();
        let (saved, lists, styles) = Default::default();
        Self { tree, all, taken, last_number: 0, saved, regions: Vec::new(), lists, styles }
    }

    pub(super) fn tree(&self) -> &'a Tree {
        self.tree
    }

    /// Adds a region, and returns its id.
    pub(super) fn add(&mut self, who: Who, kind: &str, comment: Option<Node>, mut content: Vec<Node>) -> String {
        let (shared, count) = self.saved.entry(who).or_insert_with(|| {
            loop {
                self.last_number += 1;
                let id = format!("{SAVED}{}", self.last_number);
                if !self.taken.contains(&*id) {
                    return (id, 0);
                }
            }
        });
        *count += 1;
        let id = format!("{shared}-{count}");
        content.iter_mut().for_each(|node| self.detach(node, &id));

        let element = |name: &str, children| Node::element(Kind::Mark, name, Attributes::default(), children);
        let fact = |name, text| element(name, vec![Node::text(text, Attributes::default())]);
        let suggestion = self.all[who].suggestion;
        let date = if suggestion.date().is_empty() { NO_DATE } else { suggestion.date() };
        let facts = [fact("dc:creator", suggestion.author()), fact("dc:date", date)];
        content.insert(0, element(CHANGE_INFO, facts.into_iter().chain(comment).collect()));
        let ids = [("xml:id", &*id), ("text:id", &*id)].into_iter().collect();
        self.regions.push(Node::element(Kind::Mark, "text:changed-region", ids, vec![element(kind, content)]));
        id
    }

    /// Deleted content leaves its names to the body, and stands in lists of its own.
    fn detach(&mut self, node: &mut Node, region: &str) {
        let Node::Element(element) = node else { return };
        element.attributes = element.attributes.with(COPY, region);
        if let Some(list) = element.attributes.get(LIST).map(|name| List::named(self.tree, name)) {
            let name = format!("{region} {}", list.name);
            let look = [STYLE_NAME, LIST_KIND].into_iter().filter_map(|key| Some((key, list.attribute(key)?)));
            self.lists.insert(name.clone(), new_record(&name, look));
            element.attributes = element.attributes.with(LIST, &name);
        }
        element.children.iter_mut().for_each(|child| self.detach(child, region));
    }

    /// The style that flags a row as tracked.
    pub(super) fn row_style(&mut self, own: Option<&str>) -> String {
        let (name, record) = rows::flagged_style(self.tree, own);
        self.styles.extend(record.map(|record| (name.clone(), record)));
        name
    }
}
