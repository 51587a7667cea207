//! Comparing the records beside the body, such as styles, lists and pictures. They are matched by name.

use std::collections::BTreeSet;

use lychgate_core::{ElementRef, IdRange, KEPT_WHILE_NAMED, Node, Root, Tree};

use super::edits::{Plan, Spot};
use crate::model::{LISTS, PICTURES, STYLES, root_children};

pub(super) fn compare(plan: &mut Plan<'_>, present: &Tree, wanted: &Tree) {
    [STYLES, LISTS, PICTURES].into_iter().for_each(|root| compare_root(plan, root, present, wanted));
}

fn compare_root(plan: &mut Plan<'_>, root: Root, present: &Tree, wanted: &Tree) {
    let mut seen = BTreeSet::from([""]);
    let names = root_children(wanted, root).chain(root_children(present, root)).map(|record| &**record.name());
    let mut missing = Vec::new();
    for name in names.filter(|name| seen.insert(*name)) {
        let (own, other) = (present.named(root, name), wanted.named(root, name));
        let children = |record: ElementRef<'_>| match record.to_node() {
            Node::Element(element) => element.children,
            Node::Text(..) => Vec::new(),
        };
        if let Some((own, other)) = own.zip(other)
            && own.is_shown() == other.is_shown()
            && children(own) == children(other)
        {
            plan.restyle(IdRange::new(own.id(), 1), own.attributes(), other.attributes());
            continue;
        }
        let other = other.filter(|other| other.is_shown());
        // A list or a picture that nothing names does no harm, and another member may be about to name it.
        let must_go =
            |own: &ElementRef<'_>| own.is_shown() && (other.is_some() || own.attribute(KEPT_WHILE_NAMED).is_none());
        own.filter(must_go).into_iter().for_each(|own| plan.remove_nodes(IdRange::new(own.id(), 1)));
        missing.extend(other.map(|other| other.to_node()));
    }
    plan.insert(Spot::EndOf(root), missing);
}
