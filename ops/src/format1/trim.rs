//! The trims of format 1, and today's trim beneath an unacknowledged relocation.

use lychgate_core::{ChangeId, Tree};

use super::carry;
use super::steps::first_made;
use crate::apply::rewind_watched;
use crate::wire::Session;
use crate::{Client, Error, Observer, Origin, Revision, Steps, apply};

/// Replays a logged trim as it was made.
pub(crate) fn replay_trim(session: &mut Session, horizon: Revision) -> Result<(), Error> {
    session.ensure_horizon(horizon, "log")?;
    let replica = &mut session.replica;
    let expired = replica.history.up_to(horizon);
    replica.tree = replica.tree.trimmed(&expired)?;
    replica.history.forget(&expired);
    (session.renumbered, session.horizon) = (session.revision.next(), horizon);
    Ok(())
}

/// The trim renumbers offsets, so the pending changes are made again after it. It comes while the
/// client catches up, before they are sent.
pub(crate) fn take_trim(client: &mut Client, horizon: Revision, observer: &mut impl Observer) -> Result<(), Error> {
    client.session.ensure_horizon(horizon, "message")?;
    let (expired, oldest) = (client.replica().history.up_to(horizon), client.oldest_pending());
    observer.before_trim(client.tree());
    let carried = carry::across_trim(&client.session.replica.tree, &expired, oldest, client.pending.steps())?;
    let (replica, revision) = (&mut client.session.replica, client.session.revision.next());
    let effects = replica.tree.take_effects();
    replica.tree = carried.tree;
    replica.history.forget(&expired);
    (client.session.revision, client.session.renumbered, client.session.horizon) = (revision, revision, horizon);
    if effects.is_some() {
        client.record_effects();
    }
    client.settle_selection();
    if !carried.is_faithful {
        observer.rebuilt(client.tree());
    }
    observer.changed(&mut client.session.replica.tree, Origin::Trim { visible: !carried.is_faithful });
    Ok(())
}

/// Edits a tree as it was before its last changes, and makes those again with the same ids. A relocation
/// needs that: it can take blocks out of what a trim forgets, or into it, and leaves no trace of where they were.
pub(crate) fn forget_beneath(
    tree: &mut Tree,
    changes: &[(ChangeId, Steps)],
    edit: impl FnOnce(&mut Tree),
) -> Result<(), Error> {
    let (cells, mut first_ids) = (tree.cell_ids(), Vec::new());
    for (id, steps) in changes.iter().rev() {
        rewind_watched(tree, steps, *id, |tree, step| first_ids.push(first_made(tree, step)))?;
    }
    edit(tree);
    for (id, step) in changes.iter().flat_map(|(id, steps)| steps.iter().map(move |step| (*id, step))) {
        match first_ids.pop().flatten() {
            Some(first) => {
                // A forgotten paragraph is rebuilt from its stub first, or it would take one of those ids.
                step.paths().for_each(|path| _ = (tree.kind_at(path.parent()), tree.kind_at(path)));
                tree.reissue(first, &cells, |tree| apply(tree, step, id))?;
            }
            None => apply(tree, step, id)?,
        }
    }
    Ok(())
}
