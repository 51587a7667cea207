//! The steps of a member who may only comment. Whatever is not listed here is refused.

use lychgate_core::{ChangeId, ElementRef, Kind, Located, Node, NodeId, PLACE, Path, Range};
use lychgate_ops::{Attribute, Insert, Move, Scene, Step, Write};

use super::authorship::{self, CREATOR, children, fact, facts, has_element, is_named, visit};
use super::buried;
use crate::model::anchors::{COMMENT, COMMENT_END, COMMENT_NAME, REPLIES_TO, RESOLVED, is};

pub(super) struct Commenter<'a> {
    /// The change that is being judged.
    pub(super) change: ChangeId,
    pub(super) name: Option<&'a str>,
}

impl Commenter<'_> {
    pub(super) fn check(&self, scene: Scene<'_>, step: &Step) -> Result<(), String> {
        authorship::ensure_names_stay(scene, step)?;
        let tree = scene.replica().tree();
        let is_inside = |address: &Path| scene.parent(address).is_some_and(|parent| self.is_in_own(scene, parent));
        let is_own = |change: &ChangeId| change.author() == self.change.author();
        let is_allowed = match (step, step.insertion()) {
            (_, Some(insert)) => self.may_insert(scene, insert)?,
            (Step::Split(split), _) => is_inside(&split.at),
            (Step::Merge(merge), _) => is_inside(&merge.paragraph) && is_inside(&merge.into),
            // Of two rewrites of one comment, one stands.
            (Step::Bid(bid), _) => {
                let mut nodes = bid.ends().iter().flat_map(|end| scene.nodes(&Range::new(end.clone(), 1)));
                !bid.ends().is_empty() && nodes.all(|x| self.is_in_own(scene, x.slot.element().unwrap_or(x.parent)))
            }
            (Step::Move(Move::Revive(grave) | Move::Rebury(grave)), _) => {
                let mut nodes = tree.graveyard().nodes(*grave).flat_map(|ids| tree.pieces(ids));
                is_own(grave) && nodes.all(|node| self.may_remove(scene, node))
            }
            (Step::Attribute(Attribute::Write(write)), _) => {
                &*write.key != PLACE
                    && scene.nodes(&write.range).into_iter().all(|node| self.may_write(scene, write, node))
            }
            (Step::Attribute(Attribute::Retract(writer) | Attribute::Restore(writer)), _) => is_own(writer),
            _ => buried(step).is_some_and(|range| scene.nodes(range).into_iter().all(|x| self.may_remove(scene, x))),
        };
        if is_allowed { Ok(()) } else { Err("this member may only comment, and change their own comments".into()) }
    }

    fn may_insert(&self, scene: Scene<'_>, insert: &Insert) -> Result<bool, String> {
        let (Some(parent), nodes) = (scene.parent(&insert.at), insert.content.nodes()) else { return Ok(false) };
        let body = scene.replica().tree().body();
        if self.is_in_own(scene, parent) {
            return Ok(nodes.iter().all(fits_in_comment));
        }
        if let [node] = nodes
            && parent == body
        {
            // A comment needs a paragraph to stand in.
            return Ok(body.inner_steps() == 0 && node.kind() == Some(Kind::Paragraph) && children(node).is_empty());
        }
        if let Some(name) = self.name
            && nodes.iter().flat_map(|comment| facts(comment, CREATOR)).any(|author| author != name)
        {
            return Err(authorship::under_another_name(name));
        }
        let is_part = |node: &Node| match node.kind() {
            Some(Kind::Block) => is_named(node, COMMENT) && children(node).iter().all(fits_in_comment),
            Some(Kind::Mark) => is_named(node, COMMENT_END) && children(node).is_empty(),
            _ => false,
        };
        let is_in_text = parent.kind() == Kind::Paragraph && !parent.ancestors().any(|above| is(above, COMMENT));
        Ok(is_in_text && nodes.iter().all(is_part))
    }

    /// A thread goes with its first comment.
    fn may_remove(&self, scene: Scene<'_>, node: Located<'_>) -> bool {
        let tree = scene.replica().tree();
        let starts_own_thread = |name: Option<&str>| {
            let is_first = |x: ElementRef<'_>| is(x, COMMENT) && x.attribute(COMMENT_NAME) == name;
            // Taking the name of another's comment must not win its replies.
            name.is_some() && has_element(tree, is_first) && !has_element(tree, |x| is_first(x) && !self.owns(scene, x))
        };
        let around = node.slot.element().unwrap_or(node.parent);
        if let Some(comment) = around.ancestors().find(|above| is(*above, COMMENT)) {
            return self.owns(scene, comment) || starts_own_thread(comment.attribute(REPLIES_TO));
        }
        match node.slot.element() {
            Some(end) if is(end, COMMENT_END) => {
                self.made(scene, end.id()) || starts_own_thread(end.attribute(COMMENT_NAME))
            }
            // The paragraph that their first comment needed.
            Some(blank) if blank.kind() == Kind::Paragraph => blank.inner_steps() <= 1 && self.made(scene, blank.id()),
            _ => false,
        }
    }

    fn may_write(&self, scene: Scene<'_>, write: &Write, node: Located<'_>) -> bool {
        match node.slot.element() {
            Some(comment) if is(comment, COMMENT) => match &*write.key {
                RESOLVED => true,
                // A reply names a comment that has no name yet.
                COMMENT_NAME if comment.attribute(COMMENT_NAME).is_none_or(|x| Some(x) == write.value.as_deref()) => {
                    true
                }
                // An answer to a reply that is removed answers the one before.
                REPLIES_TO if self.answers_own(scene, comment) => true,
                _ => self.owns(scene, comment),
            },
            Some(end) if is(end, COMMENT_END) => self.made(scene, end.id()),
            _ => self.is_in_own(scene, node.parent),
        }
    }

    fn answers_own(&self, scene: Scene<'_>, comment: ElementRef<'_>) -> bool {
        let Some(name) = comment.attribute(REPLIES_TO) else { return false };
        let is_answered = |x: ElementRef<'_>| is(x, COMMENT) && x.attribute(COMMENT_NAME) == Some(name);
        !has_element(scene.replica().tree(), |x| is_answered(x) && !self.owns(scene, x))
    }

    fn is_in_own(&self, scene: Scene<'_>, element: ElementRef<'_>) -> bool {
        element.ancestors().find(|above| is(*above, COMMENT)).is_some_and(|comment| self.owns(scene, comment))
    }

    fn owns(&self, scene: Scene<'_>, comment: ElementRef<'_>) -> bool {
        self.name.is_some_and(|name| fact(comment, CREATOR) == name) || self.made(scene, comment.id())
    }

    /// History knows who made a node until a trim.
    fn made(&self, scene: Scene<'_>, node: NodeId) -> bool {
        let maker = scene.replica().history().maker_of(node);
        scene.is_new(node) || maker.is_some_and(|(change, _)| change.author() == self.change.author())
    }
}

/// Text, and no further comment, no moved block and nothing that the rest of the document refers to by name.
fn fits_in_comment(node: &Node) -> bool {
    let mut fits = true;
    visit(node, &mut |inner| {
        let Node::Element(element) = inner else { return };
        let is_fact = matches!(&*element.name, CREATOR | "dc:date");
        fits &= (element.kind == Kind::Paragraph || is_fact) && !inner.attributes().mentions(PLACE);
    });
    fits
}
