//! The trim of format 1, which builds the tree anew without its old tombstones, and so renumbers offsets.

use foldhash::HashSet;

use super::stored::{StoredLedger, Storer, Token, store};
use crate::error::TreeError;
use crate::ids::{ChangeId, Clock, IdRange, NodeId};
use crate::node::Kind;
use crate::reserved::KEPT_WHILE_NAMED;
use crate::state::{Claim, Hold, Visibility};
use crate::tree::Tree;
use crate::tree::read::view::{Child, ElementRef};

/// The key of a mark that only the undo of one move needs. Its value names the change, and the mark goes when that expires.
pub const EXPIRES_WITH: &str = "!~expires-with";

pub(super) fn trimmed(tree: &Tree, expired: &Clock) -> Result<Tree, TreeError> {
    let has_wholes = tree.graveyard.graves.iter().any(|(_, grave)| grave.nodes.iter().any(|x| x.1 == Hold::Whole));
    if tree.has_stubs || tree.has_places() || has_wholes || tree.arena.elements.values().any(|x| !x.lasting.is_empty())
    {
        // Format 1 cannot hold such a tree.
        let mut tree = tree.clone();
        tree.forget(expired.clone(), Default::default(), &Default::default());
        return Ok(tree);
    }
    let mut trim = Trim::new(tree, expired);
    tree.arena.roots.iter().for_each(|root| trim.children(tree.view(*root), &[]));
    let Trim { storer, still_buried, .. } = trim;
    let mut stored = storer.stored;
    stored.graves = stored_graves(tree, |grave| !expired.contains(grave));
    stored.graves.extend(still_buried.into_iter().map(|(grave, nodes)| (grave, 0, nodes)));
    stored.writers = store(&tree.writers.whole_ledger(), |writer| !expired.contains(writer));
    stored.next_id = tree.next_id;
    Tree::from_stored(stored)
}

fn stored_graves(tree: &Tree, keep: impl Fn(ChangeId) -> bool) -> StoredLedger<Claim> {
    let claim = |(ids, hold)| (ids, if hold == Hold::Withdrawal { Claim::Withdrawal } else { Claim::Removal });
    let graves = store(&tree.graveyard.graves, keep).into_iter();
    graves.map(|(grave, undone, nodes)| (grave, undone, nodes.into_iter().map(claim).collect())).collect()
}

struct Trim<'a> {
    storer: Storer,
    /// What expired graves hold, by removal and by withdrawal: sorted, and without overlap.
    final_claims: [Vec<(IdRange, ChangeId)>; 2],
    /// The values of all elements' attributes, shown or not.
    values: HashSet<&'a str>,
    /// Elements that cannot go yet keep their expired claim, and are tried again at the next trim.
    still_buried: std::collections::BTreeMap<ChangeId, Vec<(IdRange, Claim)>>,
}

impl<'a> Trim<'a> {
    fn new(tree: &'a Tree, expired: &Clock) -> Self {
        let graves: StoredLedger<Claim> = stored_graves(tree, |grave| expired.contains(grave));
        let mut final_claims = [Vec::new(), Vec::new()];
        for (grave, _, nodes) in graves.into_iter().filter(|(_, undone, _)| *undone <= 0) {
            nodes.into_iter().for_each(|(ids, claim)| final_claims[claim as usize].push((ids, grave)));
        }
        for claims in &mut final_claims {
            claims.sort_unstable_by_key(|(ids, _)| ids.start);
            claims.dedup_by(|(next, _), (last, _)| {
                let overlaps = next.start < last.end;
                last.end = if overlaps { last.end.max(next.end) } else { last.end };
                overlaps
            });
        }
        let values = tree.arena.elements.values().flat_map(|x| x.attributes.all_values()).map(|x| &**x.1).collect();
        let mut storer = Storer::default();
        storer.stored.expired = expired.clone();
        Self { storer, final_claims, values, still_buried: Default::default() }
    }

    fn final_claim(&self, id: NodeId) -> Option<(ChangeId, Claim)> {
        [Claim::Removal, Claim::Withdrawal].into_iter().find_map(|claim| {
            let claims = &self.final_claims[claim as usize];
            let (ids, grave) = claims.get(claims.partition_point(|(ids, _)| ids.end <= id.0))?;
            ids.contains(id).then_some((*grave, claim))
        })
    }

    /// Whether anything below an element could still come back into sight as content.
    fn keeps_content(&self, element: ElementRef<'_>) -> bool {
        element.slots().any(|slot| match slot.child {
            Child::Text(_) => element.kind() == Kind::Paragraph && self.final_claim(slot.id).is_none(),
            Child::Element(child) if child.kind() == Kind::Paragraph => self.keeps_content(child),
            Child::Element(child) => !self.goes(child) && (child.kind() == Kind::Object || self.keeps_content(child)),
        })
    }

    /// Whether an element goes with all that it holds.
    fn goes(&self, element: ElementRef<'_>) -> bool {
        let serves = element.attribute(EXPIRES_WITH).and_then(ChangeId::parse);
        if serves.is_some_and(|change| self.storer.stored.expired.contains(change)) && element.is_empty() {
            return matches!(element.kind(), Kind::Mark | Kind::Fence);
        }
        if element.attribute(KEPT_WHILE_NAMED).is_some() {
            return !self.values.contains(&**element.name());
        }
        if element.is_shown() {
            return false;
        }
        match (element.kind(), self.final_claim(element.id())) {
            (Kind::Paragraph, Some(_)) => element.slots().all(|slot| match slot.child {
                Child::Text(_) => self.final_claim(slot.id).is_some(),
                Child::Element(child) => self.goes(child),
            }),
            (_, Some((_, Claim::Removal))) => true,
            (Kind::Column, Some(_)) => {
                let rows = element.ancestors().nth(2).into_iter().flat_map(|grid| grid.elements().skip(1));
                !rows.filter_map(|row| row.child(element.offset())).any(|cell| self.keeps_content(cell))
            }
            (_, Some(_)) => !self.keeps_content(element),
            (Kind::Grid, None) => {
                element.elements().skip(1).all(|row| self.goes(row))
                    || element.elements().take(1).flat_map(|columns| columns.elements()).all(|x| self.goes(x))
            }
            (_, None) => false,
        }
    }

    /// Stores what stays of an element's children. In a grid, `gone_columns` tells which cells go.
    fn children(&mut self, parent: ElementRef<'_>, gone_columns: &[bool]) {
        let columns = parent.child(0).filter(|_| parent.kind() == Kind::Grid);
        let own_columns: Vec<bool> = columns.iter().flat_map(|x| x.elements()).map(|x| self.goes(x)).collect();
        let mut after_paragraph = false;
        for slot in parent.slots() {
            let element = match slot.child {
                Child::Element(element) => element,
                Child::Text(text) => {
                    if self.final_claim(slot.id).is_none() {
                        self.storer.text(slot.id, text);
                        after_paragraph = false;
                    }
                    continue;
                }
            };
            if gone_columns.get(slot.offset as usize).copied().unwrap_or_else(|| self.goes(element)) {
                continue;
            }
            match (self.final_claim(slot.id), element.visibility()) {
                // The merge becomes physical: the paragraph before is reopened, and takes these children.
                (Some(_), Visibility::Joined) if after_paragraph => drop(self.storer.stored.tokens.pop()),
                (Some((grave, claim)), Visibility::Joined | Visibility::Hidden) => {
                    self.still_buried.entry(grave).or_default().push((IdRange::new(slot.id, 1), claim));
                    self.storer.open(element);
                }
                _ => self.storer.open(element),
            }
            self.children(element, &own_columns);
            after_paragraph = element.kind() == Kind::Paragraph;
        }
        self.storer.stored.tokens.push(Token::Close);
    }
}
