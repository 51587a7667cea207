//! What each change has touched and whether it stands: the form of both the graveyard and the attribute writers.

use smallvec::SmallVec;

use crate::growth::growth;
use crate::ids::{ChangeId, Clock, IdRange, MemberId};

/// The nodes that one change touched, and whether that change stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Account<T> {
    serial: u32,
    /// How often it was taken back, less how often it was brought back. A count, so that both commute.
    pub(crate) undone: i32,
    pub(crate) nodes: SmallVec<[(IdRange, T); 1]>,
}

impl<T: PartialEq> Account<T> {
    pub(crate) fn stands(&self) -> bool {
        self.undone <= 0
    }

    pub(crate) fn add(&mut self, ids: IdRange, tag: T) {
        if !self.nodes.last_mut().is_some_and(|(last, last_tag)| *last_tag == tag && last.absorb(ids)) {
            if self.nodes.len() == self.nodes.capacity() {
                self.nodes.reserve_exact(self.nodes.len() / 4 + 2);
            }
            self.nodes.push((ids, tag));
        }
    }

    /// Counts one undo or redo, and tells whether that changed whether it stands.
    pub(crate) fn switch(&mut self, undo: bool) -> bool {
        let stood = self.stands();
        self.undone = self.undone.wrapping_add(if undo { 1 } else { -1 });
        stood != self.stands()
    }
}

/// Accounts by author and then by serial number. A new one is almost always its author's last.
#[derive(Clone, Debug)]
pub(crate) struct Ledger<T>(Vec<(MemberId, Vec<Account<T>>)>);

impl<T> Default for Ledger<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

fn place<T>(lane: &[Account<T>], change: ChangeId) -> Result<usize, usize> {
    match lane.last() {
        Some(last) if last.serial == change.serial() => Ok(lane.len() - 1),
        Some(last) if last.serial < change.serial() => Err(lane.len()),
        _ => lane.binary_search_by_key(&change.serial(), |account| account.serial),
    }
}

impl<T> Ledger<T> {
    fn lane_of(&self, change: ChangeId) -> Result<usize, usize> {
        self.0.binary_search_by_key(&change.author(), |(author, _)| *author)
    }

    pub(crate) fn get(&self, change: &ChangeId) -> Option<&Account<T>> {
        let lane = &self.0[self.lane_of(*change).ok()?].1;
        Some(&lane[place(lane, *change).ok()?])
    }

    /// A change's account, which is made if there is none.
    pub(crate) fn account(&mut self, change: ChangeId) -> &mut Account<T> {
        let index = self.lane_of(change).unwrap_or_else(|index| {
            self.0.insert(index, (change.author(), Vec::with_capacity(4)));
            index
        });
        let lane = &mut self.0[index].1;
        let index = place(lane, change).unwrap_or_else(|index| {
            if lane.len() == lane.capacity() {
                lane.reserve_exact(growth(lane.len()));
            }
            lane.insert(index, Account { serial: change.serial(), undone: 0, nodes: SmallVec::new() });
            index
        });
        &mut lane[index]
    }

    pub(crate) fn remove(&mut self, change: &ChangeId) {
        if let Ok(lane) = self.lane_of(*change).map(|index| &mut self.0[index].1)
            && let Ok(index) = place(lane, *change)
        {
            lane.remove(index);
        }
    }

    /// Takes out the accounts of the changes in `clock` that `goes` accepts. Newer ones are not looked at.
    pub(crate) fn take(&mut self, clock: &Clock, goes: impl Fn(ChangeId) -> bool) -> Vec<(ChangeId, Account<T>)> {
        let mut taken = Vec::new();
        for (author, lane) in &mut self.0 {
            let id = |account: &Account<T>| ChangeId::new(*author, account.serial);
            let old = lane.partition_point(|account| clock.contains(id(account)));
            taken.extend(lane.extract_if(..old, |account| goes(id(account))).map(|account| (id(&account), account)));
            lane.shrink_to(2 * lane.len());
        }
        self.0.retain(|(_, lane)| !lane.is_empty());
        taken
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (ChangeId, &Account<T>)> {
        self.0
            .iter()
            .flat_map(|(author, lane)| lane.iter().map(|account| (ChangeId::new(*author, account.serial), account)))
    }
}
