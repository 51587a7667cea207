//! Undo, redo and change tracking.

use std::time::Duration;

use lychgate_core::{Child, Effects, ElementRef, Kind, Root};
use lychgate_odf::{changes_styles, kind_of};
use lychgate_ops::{Anchors, Attribute, EditTag, Move, Step, invert};
use lychgate_undo::{Done, Grouping};
use serde::Serialize;

use super::Editor;
use super::reveal::reveal;
use crate::{ChangeId, ChangeKind, Error, Revision};

/// A change that can still be reverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Change {
    /// Its id, which is the same on every replica and names its author.
    #[cfg_attr(feature = "typescript", ts(type = "{ author: number, serial: number }"))]
    pub id: ChangeId,
    /// What kind of edit it is.
    pub kind: ChangeKind,
    /// Its place in history; `None` until the sequencer has acknowledged it.
    #[cfg_attr(feature = "typescript", ts(type = "number | null"))]
    pub revision: Option<Revision>,
}

/// What one change has put into the graveyard.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Grave {
    /// The change. Undoing or reverting it gives the content back.
    #[cfg_attr(feature = "typescript", ts(type = "{ author: number, serial: number }"))]
    pub change: ChangeId,
    /// The content, for people: text as it is, a paragraph break as `¶`, anything else by its name.
    pub content: String,
}

#[derive(Clone, Copy)]
enum Way {
    Back,
    Forth,
}

impl Editor {
    /// Takes back this member's last step that still shows, and on the way those of which nothing visible is left.
    /// Others' changes stay. Returns whether there was a step.
    ///
    /// ```
    /// # use lychgate::{Editor, MemberId, operations::RemoveText};
    /// let mut editor = Editor::from_xml("<text:p>teapot</text:p>", MemberId(1))?;
    /// editor.apply(RemoveText::new(3, 3))?;
    /// assert!(editor.undo()?);
    /// assert_eq!(editor.document().text(), "teapot");
    /// assert!(!editor.undo()?);
    /// # Ok::<(), lychgate::Error>(())
    /// ```
    pub fn undo(&mut self) -> Result<bool, Error> {
        self.turn_visibly(Way::Back)
    }

    /// Brings back what [`undo`](Self::undo) took, and takes this member's cursor there. Returns whether there was a step.
    pub fn redo(&mut self) -> Result<bool, Error> {
        self.turn_visibly(Way::Forth)
    }

    /// Takes back exactly one step, even one with no visible effect left. Returns whether there was one.
    pub fn undo_one(&mut self) -> Result<bool, Error> {
        Ok(self.turn(Way::Back, false)?.is_some())
    }

    /// Brings back exactly one step. Returns whether there was one.
    pub fn redo_one(&mut self) -> Result<bool, Error> {
        Ok(self.turn(Way::Forth, false)?.is_some())
    }

    fn turn_visibly(&mut self, way: Way) -> Result<bool, Error> {
        let mut has_turned = false;
        while let Some(is_visible) = self.turn(way, true)? {
            has_turned = true;
            if is_visible {
                break;
            }
        }
        Ok(has_turned)
    }

    /// Returns `None` if there is no step, and else whether it showed, if that is asked for.
    fn turn(&mut self, way: Way, asks: bool) -> Result<Option<bool>, Error> {
        self.ensure_writable()?;
        let has_selection = self.client.anchors(self.member()).is_some();
        let reveals = has_selection && (matches!(way, Way::Forth) || !self.undo.restores_selection());
        if asks || reveals {
            self.client.record_effects();
        }
        let done = match way {
            Way::Back => self.undo.undo(&mut self.client),
            Way::Forth => self.undo.redo(&mut self.client),
        };
        let is_visible = self.client.tree().effects().is_some_and(|effects| shows(effects, self.client.last_steps()))
            || self.has_switched_decision();
        if reveals {
            self.reveal_change();
        }
        if self.watcher.is_none() {
            self.client.take_effects();
        }
        Ok(match done.map_err(Error::of_sync)? {
            Done::Nothing => None,
            Done::Expired => Some(false),
            Done::Change(change) => {
                self.announce(change);
                Some(is_visible)
            }
        })
    }

    /// Whether the last change took back or brought back a decision. That shows in the list of tracked changes.
    fn has_switched_decision(&self) -> bool {
        let history = self.client.replica().history();
        let is_decision = |id: &ChangeId| history.get(*id).is_some_and(|x| kind_of(x.label) == ChangeKind::Review);
        self.client.last_steps().iter().any(|step| match step {
            Step::Attribute(Attribute::Retract(change) | Attribute::Restore(change)) => is_decision(change),
            _ => false,
        })
    }

    /// Takes this member's cursor to the change whose effects are recorded.
    fn reveal_change(&mut self) {
        let tree = self.client.tree();
        let selection = self.client.anchors(self.member()).and_then(|anchors| anchors.steps(tree));
        let steps = tree.effects().zip(selection).and_then(|(effects, selection)| reveal(tree, effects, selection));
        if let Some(anchors) = steps.and_then(|steps| Anchors::at(tree, steps)) {
            self.client.set_anchors(Some(anchors));
        }
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        self.undo_depth() > 0
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        self.redo_depth() > 0
    }

    /// How many steps can be undone.
    pub fn undo_depth(&self) -> usize {
        self.undo.undo_depth()
    }

    /// How many steps can be redone.
    pub fn redo_depth(&self) -> usize {
        self.undo.redo_depth()
    }

    /// All edits until the matching [`end_group`](Self::end_group) are one undo step. Groups nest.
    pub fn begin_group(&mut self) {
        self.undo.begin_group();
    }

    /// Ends a group.
    pub fn end_group(&mut self) -> Result<(), Error> {
        if self.undo.end_group() { Ok(()) } else { Err(Error::NoGroup) }
    }

    /// Keeps only the newest `steps` undoable. `None`, the default, keeps all.
    pub fn set_undo_limit(&mut self, steps: Option<usize>) {
        self.undo.set_limit(steps);
    }

    /// Typing with shorter pauses than this is one undo step. The default is half a second.
    pub fn set_typing_pause(&mut self, pause: Duration) {
        self.undo.set_typing_pause(pause);
    }

    /// Every member's retained changes, in the order of history.
    pub fn changes(&self) -> Vec<Change> {
        let retained = self.client.replica().history().retained().into_iter();
        retained
            .map(|change| Change { id: change.id, kind: kind_of(change.label), revision: change.revision })
            .collect()
    }

    /// Takes back any member's change and leaves the later ones in place. That is a change too, and an undo step.
    pub fn revert(&mut self, change: ChangeId) -> Result<ChangeId, Error> {
        self.ensure_writable()?;
        self.ensure_may_revert(change)?;
        if !self.client.replica().history().can_invert(change) {
            return Err(Error::NotRetained(change));
        }
        let selection = self.client.anchors(self.member());
        let suggesting = self.lowerer.suggesting();
        let made = self.client.change(EditTag::REVERT, |transaction| {
            invert(transaction, [change])?;
            suggesting.map_or(Ok(()), |(author, date)| transaction.suggest(author, date, None).map(drop))
        });
        let (revert, ()) = made.map_err(Error::of_sync)?;
        self.undo.record_last(&mut self.client, revert, Grouping::Alone, selection, true);
        self.announce(revert);
        Ok(revert)
    }

    /// What lies in the graveyard.
    pub fn graveyard(&self) -> Vec<Grave> {
        let tree = self.client.tree();
        let name = |element: ElementRef<'_>| match element.kind() {
            Kind::Paragraph => "¶".into(),
            kind if element.name().is_empty() => format!("<{kind:?}>"),
            _ => format!("<{}>", element.name()),
        };
        let spell = |piece: lychgate_core::Located<'_>| match piece.slot.child {
            Child::Text(text) => text.to_string(),
            Child::Element(element) => name(element),
        };
        let content = |change| tree.graveyard().nodes(change).flat_map(|ids| tree.pieces(ids)).map(spell).collect();
        tree.graveyard().graves().map(|change| Grave { change, content: content(change) }).collect()
    }
}

/// Whether an undo changed what a reader sees. Styles that came with pasted text count only through that text.
fn shows(effects: &Effects, steps: &[Step]) -> bool {
    let is_in_body = |step: &Step| matches!(step, Step::Move(Move::Bury(range, _)) if range.start[0] == Root::BODY.0);
    !effects.splices.is_empty()
        || effects.restyled_containers
        || (changes_styles(effects) && !steps.iter().any(is_in_body))
}
