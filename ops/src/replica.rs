//! A tree with its history, and the all-or-nothing application of a change to both.

use lychgate_core::packing::{Packer, Unpacker};
use lychgate_core::{Atom, ChangeId, Checkpoint, NodeId, Path, Range, Tree};

use crate::addresses::{self, needs_addresses, to_addresses};
use crate::header::Header;
use crate::history::Extra;
use crate::trim::names_expired;
use crate::{
    Attribute, EditTag, Error, Fields, History, Move, Retained, Revision, Schema, Step, Write, apply, format1, rewind,
};

/// A change's id, and its revision unless it is unacknowledged.
pub(crate) type Slot = (ChangeId, Option<Revision>);

/// Is asked about each step just before it is applied.
pub(crate) type Check<'a> = Option<&'a mut dyn FnMut(&mut Replica, &Step) -> Result<(), Error>>;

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

    /// Applies a finished change, or none of it.
    #[inline]
    pub(crate) fn apply(&mut self, slot: Slot, header: &Header, steps: &[Step], check: Check<'_>) -> Result<(), Error> {
        if steps.iter().any(|step| names_expired(&self.tree, step)) {
            return self.apply_void(slot, header, steps, check);
        }
        self.apply_whole(slot, header, steps, check)
    }

    #[inline]
    pub(crate) fn apply_whole(
        &mut self,
        (id, revision): Slot,
        header: &Header,
        steps: &[Step],
        mut check: Check<'_>,
    ) -> Result<(), Error> {
        let mut draft = Draft { fields: header.fields.clone(), ..Draft::new(self, id) };
        for (done, step) in steps.iter().enumerate() {
            let checked = check.as_mut().map_or(Ok(()), |check| check(self, step));
            if let Err(error) = checked.and_then(|()| draft.apply(self, step)) {
                draft.abandon(self, &steps[..done])?;
                return Err(error);
            }
        }
        draft.commit(self, header.tag, revision);
        Ok(())
    }

    /// The stored form.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut out = Packer::default();
        out.bytes(&self.tree.pack());
        self.history.pack(&mut out);
        out.0
    }

    /// Reads what [`Replica::to_bytes`] wrote.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut bytes = Unpacker(bytes);
        let tree = Tree::unpack(bytes.bytes()?)?;
        Ok(Self { history: History::unpack(&mut bytes, tree.pinned().clone())?, tree })
    }
}

/// A change that is partly applied.
pub(crate) struct Draft {
    id: ChangeId,
    checkpoint: Checkpoint,
    extra: Option<Box<Extra>>,
    pub(crate) fields: Fields,
}

impl Draft {
    #[inline]
    pub(crate) fn new(replica: &Replica, id: ChangeId) -> Self {
        Self { id, checkpoint: replica.tree.checkpoint(), extra: None, fields: Fields::default() }
    }

    #[inline]
    fn apply(&mut self, replica: &mut Replica, step: &Step) -> Result<(), Error> {
        const UNKNOWN: Error = Error::InvalidStep("it names a change that has not been made");
        match step {
            Step::Attribute(Attribute::Write(Write { writer, .. }))
                if *writer != self.id && !replica.history.knows(*writer) =>
            {
                return Err(UNKNOWN);
            }
            Step::InsertLike(like) if like.values.writers().any(|x| x != self.id && !replica.history.knows(x)) => {
                return Err(UNKNOWN);
            }
            Step::Move(Move::Relocate(range, _)) => {
                let made = replica.tree.made_since(self.checkpoint);
                let bracket = format1::bracket_of(&replica.tree, range, made);
                apply(&mut replica.tree, step, self.id)?;
                self.extra.get_or_insert_default().moves.extend(bracket);
                return Ok(());
            }
            Step::Move(Move::Revive(other) | Move::Rebury(other))
            | Step::Attribute(Attribute::Retract(other) | Attribute::Restore(other)) => {
                // A decision switches its own values.
                if *other != self.id && !replica.history.knows(*other) {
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
        replica.tree.hold_places(false);
        let made = replica.tree.made_since(self.checkpoint);
        let switches = self.extra.as_ref().map_or(&[][..], |extra| &extra.switches);
        replica.history.suggestions.note(&replica.tree, (self.id, made), &self.fields, switches);
        replica.history.push(Retained { id: self.id, label, revision }, made, self.extra);
        if self.fields.has_unknown() {
            replica.history.fields.insert(self.id, self.fields);
        }
    }

    #[cold]
    pub(crate) fn abandon(self, replica: &mut Replica, applied: &[Step]) -> Result<(), Error> {
        // Nobody is to hear of the edit or of its rewinding, so the record of effects is dropped.
        let effects = replica.tree.take_effects();
        replica.tree.hold_places(false);
        rewind(&mut replica.tree, applied, self.id)?;
        replica.tree.release(self.checkpoint);
        if effects.is_some() {
            replica.tree.record_effects();
        }
        Ok(())
    }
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

    /// The steps so far, as they will travel.
    pub fn steps(&self) -> &[Step] {
        self.steps
    }

    /// Sets a field of the change's header. An odd number must be one that this release knows.
    #[doc(hidden)]
    pub fn set_field(&mut self, number: u32, bytes: &[u8]) -> Result<(), Error> {
        self.draft.fields.set(number, bytes)
    }

    /// Refuses further steps that break the schema, as the sequencer would.
    pub fn enforce(&mut self, schema: &'static dyn Schema) {
        self.schema = Some(schema);
    }

    /// Applies a step, whose paths are those of the tree as it reads now, and adds it to the change. One that is refused changes nothing.
    #[inline]
    pub fn push(&mut self, step: Step) -> Result<(), Error> {
        self.check(&step)?;
        if needs_addresses(self.tree(), &step) { self.push_among_places(step) } else { self.push_addressed(step) }
    }

    #[inline(never)]
    fn push_among_places(&mut self, step: Step) -> Result<(), Error> {
        let steps = to_addresses(self.tree(), step)?;
        if steps.iter().any(|step| matches!(step, Step::Move(Move::Bury(..) | Move::Vacate(_)) | Step::Split(_))) {
            // The paths of the steps that are still to come were worked out beforehand.
            self.replica.tree.hold_places(true);
        }
        steps.into_iter().try_for_each(|step| self.push_addressed(step))
    }

    #[inline]
    pub(crate) fn push_addressed(&mut self, step: Step) -> Result<(), Error> {
        self.draft.apply(self.replica, &step)?;
        self.steps.push(step);
        Ok(())
    }

    #[inline]
    pub(crate) fn check(&self, step: &Step) -> Result<(), Error> {
        self.schema
            .filter(|_| !addresses::is_of_moves(step))
            .map_or(Ok(()), |schema| addresses::check(schema, self.tree(), step))
    }

    /// Lets moved blocks change their places, where the removals and splits so far call for that. It shifts paths, so it
    /// waits until it is asked for, a block is moved, or the change ends.
    #[doc(hidden)]
    #[inline]
    pub fn settle_places(&mut self) {
        self.replica.tree.hold_places(false);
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
