//! Trying a change out, so that a rule sees each step on the tree that the steps before it have left.

use lychgate_core::{ChangeId, Checkpoint, ElementRef, Located, NodeId, Path, Range};

use super::{Client, ids_in};
use crate::replica::Draft;
use crate::trim::names_expired;
use crate::{Fields, Replica, Step, Transaction};

/// Says why a change may not be made, if it may not.
pub type Judge<'a> = &'a mut dyn FnMut(Trial<'_>) -> Result<(), String>;

/// A change that is not made yet.
pub struct Trial<'a> {
    pub(super) replica: &'a mut Replica,
    pub(super) id: ChangeId,
    pub(super) steps: &'a [Step],
    pub(super) fields: Fields,
}

/// The replica just before one step, and what that step's addresses mean there.
#[derive(Clone, Copy)]
pub struct Scene<'a>(&'a Replica, Checkpoint);

impl<'a> Trial<'a> {
    /// The id that it will have.
    pub fn id(&self) -> ChangeId {
        self.id
    }

    /// Its steps, as they travel.
    pub fn steps(&self) -> &'a [Step] {
        self.steps
    }

    /// The optional fields of its header.
    pub fn fields(&self) -> &Fields {
        &self.fields
    }

    /// The replica before the first step.
    pub fn scene(&self) -> Scene<'_> {
        Scene(self.replica, self.replica.tree.checkpoint())
    }

    /// Shows `rule` each step before it is applied, and then takes them all back.
    pub fn run(&mut self, mut rule: impl FnMut(Scene<'_>, &Step) -> Result<(), String>) -> Result<(), String> {
        let (start, draft, mut applied) =
            (self.replica.tree.checkpoint(), Draft::new(self.replica, self.id), Vec::new());
        let mut transaction = Transaction { replica: self.replica, draft, steps: &mut applied, schema: None };
        let verdict = self.steps.iter().try_for_each(|step| {
            // A change that has become final is neither taken back nor brought back.
            if names_expired(transaction.tree(), step) {
                return Ok(());
            }
            // This rebuilds a forgotten paragraph from its stub, so that the rule can find it.
            for path in step.paths() {
                transaction.replica.tree.kind_at(path.parent()).map_err(|error| error.to_string())?;
            }
            rule(Scene(transaction.replica, start), step)?;
            transaction.push_addressed(step.clone()).map_err(|error| error.to_string())
        });
        transaction.draft.abandon(transaction.replica, transaction.steps).map_err(|error| error.to_string())?;
        verdict
    }
}

impl<'a> Scene<'a> {
    /// The tree and its history.
    pub fn replica(self) -> &'a Replica {
        self.0
    }

    /// Whether an earlier step of this change made the node.
    pub fn is_new(self, node: NodeId) -> bool {
        self.0.tree().made_since(self.1).contains(node)
    }

    /// The element that holds a position or a node.
    pub fn parent(self, address: &Path) -> Option<ElementRef<'a>> {
        let tree = self.0.tree();
        let path = if tree.has_moved_blocks() { tree.path_at(address) } else { None };
        tree.element(path.as_ref().unwrap_or(address).parent()).ok()
    }

    /// The nodes at a range of addresses, but for those that are forgotten.
    pub fn nodes(self, addresses: &Range) -> Vec<Located<'a>> {
        let tree = self.0.tree();
        ids_in(tree, addresses).flat_map(|ids| tree.pieces(ids)).collect()
    }
}

impl Client {
    /// Steps from [`rehearse`](Self::rehearse) as the sequencer's judge would be shown them.
    #[doc(hidden)]
    pub fn trial<'a>(&'a mut self, steps: &'a [Step]) -> Trial<'a> {
        let id = self.replica().history().next_id(self.member);
        Trial { replica: &mut self.session.replica, id, steps, fields: Fields::default() }
    }
}
