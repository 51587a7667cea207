//! A tree with its history, and the all-or-nothing application of a change to both.

use lychgate_core::{Atom, ChangeId, Checkpoint, NodeId, Path, Range, Tree};

use crate::history::{Bracket, Extra};
use crate::{Attribute, EditTag, Error, History, Move, Retained, Revision, Schema, Step, Write, apply, rewind};

/// One copy of a document.
#[derive(Clone, Debug, Default)]
pub struct Replica {
    pub(crate) tree: Tree,
    pub(crate) history: History,
}

impl Replica {
    /// A replica that starts from `tree`.
    pub fn new(tree: Tree) -> Self {
        Self { tree, history: History::default() }
    }

    /// The document.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The retained changes.
    #[inline]
    pub fn history(&self) -> &History {
        &self.history
    }

    /// Applies a change that the sequencer has ordered, or none of it.
    #[inline]
    pub(crate) fn apply(&mut self, change: Retained, steps: &[Step], schema: Option<&dyn Schema>) -> Result<(), Error> {
        let mut draft = Draft::new(self, change.id);
        for (done, step) in steps.iter().enumerate() {
            if let Err(error) = draft.apply(self, step, schema) {
                draft.abandon(self, &steps[..done])?;
                return Err(error);
            }
        }
        draft.commit(self, change.label, change.revision);
        Ok(())
    }
}

/// A change that is partly applied.
pub(crate) struct Draft {
    id: ChangeId,
    checkpoint: Checkpoint,
    extra: Option<Box<Extra>>,
}

impl Draft {
    #[inline]
    pub(crate) fn new(replica: &Replica, id: ChangeId) -> Self {
        Self { id, checkpoint: replica.tree.checkpoint(), extra: None }
    }

    #[inline]
    fn apply(&mut self, replica: &mut Replica, step: &Step, schema: Option<&dyn Schema>) -> Result<(), Error> {
        const UNKNOWN: Error = Error::InvalidStep("it names a change that has not been made");
        if let Some(schema) = schema {
            schema.check(&replica.tree, step).map_err(|cause| Error::Schema(cause.into()))?;
        }
        match step {
            Step::Attribute(Attribute::Write(Write { writer, .. }))
                if *writer != self.id && !replica.history.knows(*writer) =>
            {
                return Err(UNKNOWN);
            }
            Step::Move(Move::Relocate(range, _)) => {
                let made = replica.tree.made_since(self.checkpoint);
                let bracket = bracket_of(&replica.tree, range).filter(|bracket| made.contains(bracket.home));
                apply(&mut replica.tree, step, self.id)?;
                self.extra.get_or_insert_default().moves.extend(bracket);
                return Ok(());
            }
            Step::Move(Move::Revive(other) | Move::Rebury(other))
            | Step::Attribute(Attribute::Retract(other) | Attribute::Restore(other)) => {
                if !replica.history.knows(*other) {
                    return Err(UNKNOWN);
                }
                self.extra.get_or_insert_default().switches.push(step.clone());
            }
            _ => {}
        }
        apply(&mut replica.tree, step, self.id)
    }

    #[inline]
    pub(crate) fn commit(self, replica: &mut Replica, label: EditTag, revision: Option<Revision>) {
        let made = replica.tree.made_since(self.checkpoint);
        replica.history.push(Retained { id: self.id, label, revision }, made, self.extra);
    }

    #[cold]
    pub(crate) fn abandon(self, replica: &mut Replica, applied: &[Step]) -> Result<(), Error> {
        // The record of effects would show an edit and its opposite, of which nobody is to hear.
        let effects = replica.tree.take_effects();
        rewind(&mut replica.tree, applied, self.id)?;
        replica.tree.release(self.checkpoint);
        if effects.is_some() {
            replica.tree.record_effects();
        }
        Ok(())
    }
}

fn bracket_of(tree: &Tree, range: &Range) -> Option<Bracket> {
    let parent = tree.element(range.start.parent()).ok()?;
    let id = |offset: Option<u32>| -> Option<NodeId> { Some(parent.child(offset?)?.id()) };
    let start = range.start.offset();
    Some(Bracket { home: id(start.checked_sub(1))?, open: id(Some(start))?, close: id(range.end().checked_sub(1))? })
}

/// A change in the making. Each step is applied as it is pushed, so the next can be worked out on the result.
pub struct Transaction<'a> {
    pub(crate) replica: &'a mut Replica,
    pub(crate) draft: Draft,
    pub(crate) steps: &'a mut Vec<Step>,
    pub(crate) schema: Option<&'static dyn Schema>,
}

impl Transaction<'_> {
    /// The id that the change will have.
    pub fn id(&self) -> ChangeId {
        self.draft.id
    }

    /// The document with the steps so far.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.replica.tree
    }

    /// The changes before this one.
    pub fn history(&self) -> &History {
        &self.replica.history
    }

    /// The steps so far.
    pub fn steps(&self) -> &[Step] {
        self.steps
    }

    /// Refuses further steps that break the schema, as the sequencer would.
    pub fn enforce(&mut self, schema: &'static dyn Schema) {
        self.schema = Some(schema);
    }

    /// Applies a step and adds it to the change. One that is refused changes nothing.
    #[inline]
    pub fn push(&mut self, step: Step) -> Result<(), Error> {
        self.draft.apply(self.replica, &step, self.schema)?;
        self.steps.push(step);
        Ok(())
    }

    /// Pushes the step that gives a range a value, or takes the attribute away.
    pub fn write(&mut self, range: Range, key: impl Into<Atom>, value: Option<&str>) -> Result<(), Error> {
        let (key, value, writer) = (key.into(), value.map(Atom::from), self.id());
        self.push(Step::Attribute(Attribute::Write(Write {
            range,
            key,
            value,
            writer,
            depth: 0,
            follows_merge: false,
        })))
    }

    /// Where a node is now.
    pub fn path_of(&self, node: NodeId) -> Result<Path, Error> {
        Ok(self.tree().node(node).ok_or(Error::InvalidStep("it names a node that is gone"))?.path())
    }
}
