//! The rule that nobody makes a comment under another's name.

use lychgate_core::{Child, ElementRef, Node, Tree};
use lychgate_ops::{Scene, Step};

use super::buried;
use crate::model::anchors::{COMMENT, is};

pub(super) const CREATOR: &str = "dc:creator";
const DATE: &str = "dc:date";
/// The shortest address of a character in a name: the root, a paragraph, its comment, the name and an offset.
const NAME_DEPTH: usize = 5;

/// False for all steps of ordinary typing.
#[inline]
pub(super) fn may_concern(step: &Step) -> bool {
    match buried(step) {
        Some(range) => range.start.len() >= NAME_DEPTH,
        _ => step.insertion().is_some_and(|insert| insert.content.nodes().iter().any(|node| node.kind().is_some())),
    }
}

/// For a member who may edit. They may copy and move comments that the document has.
pub(super) fn check(scene: Scene<'_>, step: &Step, name: &str) -> Result<(), String> {
    ensure_names_stay(scene, step)?;
    let mut comments = Vec::new();
    for node in step.insertion().iter().flat_map(|insert| insert.content.nodes()) {
        visit(node, &mut |node| comments.extend(is_named(node, COMMENT).then_some(node)));
    }
    for comment in comments {
        let date = facts(comment, DATE).next().unwrap_or_default();
        for author in facts(comment, CREATOR).filter(|author| author != name) {
            let is_original = |x: ElementRef<'_>| is(x, COMMENT) && fact(x, CREATOR) == author && fact(x, DATE) == date;
            if !has_element(scene.replica().tree(), is_original) {
                return Err(under_another_name(name));
            }
        }
    }
    Ok(())
}

pub(super) fn under_another_name(name: &str) -> String {
    format!("a new comment must bear this member's name, {name}")
}

/// A comment's name can go with the comment, and cannot be made into another.
pub(super) fn ensure_names_stay(scene: Scene<'_>, step: &Step) -> Result<(), String> {
    let is_name = |element: ElementRef<'_>| is(element, CREATOR) && element.parent().is_some_and(|x| is(x, COMMENT));
    let is_changed = match (buried(step), step.insertion()) {
        (Some(range), _) => {
            scene.parent(&range.start).is_some_and(|parent| is_name(parent) && range.len != parent.len())
        }
        (_, Some(insert)) => scene.parent(&insert.at).is_some_and(|parent| {
            let adds_name = is(parent, COMMENT) && insert.content.nodes().iter().any(|node| is_named(node, CREATOR));
            adds_name || parent.ancestors().any(is_name)
        }),
        _ => false,
    };
    if is_changed { Err("the name on a comment cannot be changed".into()) } else { Ok(()) }
}

pub(super) fn is_named(node: &Node, name: &str) -> bool {
    matches!(node, Node::Element(element) if &*element.name == name)
}

pub(super) fn children(node: &Node) -> &[Node] {
    if let Node::Element(element) = node { &element.children } else { &[] }
}

pub(super) fn visit<'a>(node: &'a Node, meet: &mut impl FnMut(&'a Node)) {
    meet(node);
    children(node).iter().for_each(|child| visit(child, meet));
}

/// The text of each of a new comment's parts with this name.
pub(super) fn facts(comment: &Node, name: &str) -> impl Iterator<Item = String> {
    children(comment).iter().filter(move |part| is_named(part, name)).map(|part| {
        let mut fact = String::new();
        visit(part, &mut |node| {
            if let Node::Text(text, _) = node {
                fact.push_str(text);
            }
        });
        fact
    })
}

/// The text of a comment's part with this name, removed or not.
pub(super) fn fact(comment: ElementRef<'_>, name: &str) -> String {
    let part = comment.elements().find(|part| is(*part, name));
    let runs = part.into_iter().flat_map(ElementRef::slots).filter_map(|slot| match slot.child {
        Child::Text(text) => Some(text.chars()),
        Child::Element(_) => None,
    });
    runs.flatten().collect()
}

/// It looks at removed elements too.
pub(super) fn has_element<'a>(tree: &'a Tree, is_meant: impl Fn(ElementRef<'a>) -> bool) -> bool {
    let mut due = vec![tree.body()];
    while let Some(element) = due.pop() {
        if is_meant(element) {
            return true;
        }
        due.extend(element.slots().filter_map(|slot| slot.element()));
    }
    false
}
