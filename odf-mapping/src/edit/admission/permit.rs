//! What a member may do, and under which name.

use lychgate_core::ElementRef;
use lychgate_ops::{Attribute, Scene, Step, Trial};
use lychgate_xml::is_xml_char;
use serde::{Deserialize, Serialize};

use super::authorship;
use super::commenting::Commenter;
use crate::edit::operations::{Any, Operation};
use crate::model::anchors::{COMMENT, COMMENT_END, is};

const MAX_NAME_BYTES: usize = 256;

/// What a member may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Role {
    /// Nothing.
    Read,
    /// Add, answer and resolve comments, and change or remove their own.
    Comment,
    /// What a commenter may, and suggest. They cannot decide, nor take back what others did.
    Suggest,
    /// Anything.
    Edit,
}

/// A member's role, and the name that the host knows them by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permit {
    role: Role,
    name: Option<Box<str>>,
}

impl Permit {
    /// For a member who may give any name.
    pub fn new(role: Role) -> Self {
        Self { role, name: None }
    }

    /// Their comments, their suggestions and their cursor bear this name. Control characters are dropped, and all after 256 bytes.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        let name: String = name.chars().filter(|c| !c.is_control() && is_xml_char(*c)).collect();
        let name = name[..name.floor_char_boundary(MAX_NAME_BYTES)].trim();
        Self { name: if name.is_empty() { None } else { Some(name.into()) }, ..self }
    }

    /// What they may change.
    pub fn role(&self) -> Role {
        self.role
    }

    /// The name that they must use.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

/// Says why a permit does not cover a change, if it does not.
#[inline]
pub fn judge(permit: &Permit, trial: &mut Trial<'_>) -> Result<(), String> {
    let suggester = trial.fields().suggester();
    if let Some(name) = permit.name().filter(|name| suggester.is_some_and(|author| author != *name)) {
        return Err(format!("this member may only suggest as {name:?}"));
    }
    match (permit.role, permit.name()) {
        (Role::Read, _) => Err("this member may only read".into()),
        (Role::Comment | Role::Suggest, _) if trial.fields().decides() => {
            Err("this member may not accept or reject".into())
        }
        (Role::Comment, _) if suggester.is_some() => Err("this member may only comment".into()),
        (Role::Suggest, _) if suggester.is_some() => {
            if !trial.steps().iter().all(|step| step.can_be_suggested(trial.id())) {
                return Err("a suggestion may not take back what others did".into());
            }
            // All else of it is undone by a rejection, so the rules are those of an edit.
            judge(&Permit { role: Role::Edit, name: permit.name.clone() }, trial)
        }
        (Role::Comment | Role::Suggest, name) => {
            let commenter = Commenter { change: trial.id(), name };
            trial.run(|scene, step| {
                if permit.role == Role::Suggest && switches_text(scene, step) {
                    return Err("this member may only suggest to take that back".into());
                }
                commenter.check(scene, step)
            })
        }
        (Role::Edit, Some(name)) if trial.steps().iter().any(authorship::may_concern) => {
            trial.run(|scene, step| authorship::check(scene, step, name))
        }
        (Role::Edit, _) => Ok(()),
    }
}

/// Whether a step takes back or brings back values outside comments. A commenter has written none, but a suggester has.
fn switches_text(scene: Scene<'_>, step: &Step) -> bool {
    let Step::Attribute(Attribute::Retract(writer) | Attribute::Restore(writer)) = step else { return false };
    let tree = scene.replica().tree();
    let is_of_comment = |element: ElementRef<'_>| is(element, COMMENT) || is(element, COMMENT_END);
    let mut nodes = tree.written_by(*writer).into_iter().flat_map(|ids| tree.pieces(ids));
    scene.replica().history().suggestions().containing(*writer).is_some()
        || nodes.any(|node| !node.slot.element().unwrap_or(node.parent).ancestors().any(is_of_comment))
}

/// Puts a name on the comments that an operation makes.
pub fn sign(operation: &mut Operation, name: &str) {
    match &mut operation.0 {
        Any::AddComment(comment) => comment.author = Some(name.into()),
        Any::ReplyToComment(reply) => reply.author = Some(name.into()),
        Any::CommentOnChange(comment) => comment.author = Some(name.into()),
        Any::Batch(batch) => {
            // A batch in a batch is refused, so it is not looked into.
            for operation in batch.operations.iter_mut().filter(|operation| !matches!(operation.0, Any::Batch(_))) {
                sign(operation, name);
            }
        }
        _ => {}
    }
}
