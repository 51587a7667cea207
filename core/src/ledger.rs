//! What each change has touched and whether it stands: the form of both the graveyard and the attribute writers.

use smallvec::SmallVec;

use crate::{ChangeId, Clock, IdRange, MemberId, growth};

/// The nodes that one change touched, and whether that change stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Account<T> {
    /// How often it was taken back, less how often it was brought back. A count, so that both commute.
    pub(crate) undone: i32,
    pub(crate) nodes: SmallVec<[(IdRange, T); 1]>,
}

impl<T> Default for Account<T> {
    fn default() -> Self {
        Self { undone: 0, nodes: SmallVec::new() }
    }
}

impl<T: PartialEq> Account<T> {
    pub(crate) fn stands(&self) -> bool {
        self.undone <= 0
    }

    pub(crate) fn add(&mut self, ids: IdRange, tag: T) {
        if !self.nodes.last_mut().is_some_and(|(last, last_tag)| *last_tag == tag && last.absorb(ids)) {
            self.nodes.push((ids, tag));
        }
    }

    /// Counts one undo or redo, and tells whether that turned the account over.
    pub(crate) fn switch(&mut self, undo: bool) -> bool {
        let stood = self.stands();
        self.undone = self.undone.wrapping_add(if undo { 1 } else { -1 });
        stood != self.stands()
    }
}

/// Accounts by author and then by serial number. A new one is almost always its author's last.
#[derive(Clone, Debug)]
pub(crate) struct Ledger<T>(Vec<(MemberId, Lane<T>)>);

type Lane<T> = Vec<(u32, Account<T>)>;

impl<T> Default for Ledger<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

fn place<K: Ord + Copy, V>(entries: &[(K, V)], key: K) -> Result<usize, usize> {
    match entries.last() {
        Some((last, _)) if *last == key => Ok(entries.len() - 1),
        Some((last, _)) if *last < key => Err(entries.len()),
        _ => entries.binary_search_by_key(&key, |entry| entry.0),
    }
}

fn entry<K: Ord + Copy, V: Default>(entries: &mut Vec<(K, V)>, key: K) -> &mut V {
    let index = place(entries, key).unwrap_or_else(|index| {
        if entries.len() == entries.capacity() {
            entries.reserve_exact(growth(entries.len()).min(entries.len() + 4));
        }
        entries.insert(index, (key, V::default()));
        index
    });
    &mut entries[index].1
}

impl<T> Ledger<T> {
    pub(crate) fn get(&self, change: &ChangeId) -> Option<&Account<T>> {
        let lane = &self.0[place(&self.0, change.author()).ok()?].1;
        Some(&lane[place(lane, change.serial()).ok()?].1)
    }

    /// A change's account, which is made if there is none.
    pub(crate) fn account(&mut self, change: ChangeId) -> &mut Account<T> {
        entry(entry(&mut self.0, change.author()), change.serial())
    }

    pub(crate) fn remove(&mut self, change: &ChangeId) {
        if let Ok(lane) = place(&self.0, change.author()).map(|index| &mut self.0[index].1)
            && let Ok(index) = place(lane, change.serial())
        {
            lane.remove(index);
        }
    }

    /// Takes out the accounts of the changes in `clock` that `goes` accepts. Newer ones are not looked at.
    pub(crate) fn take(&mut self, clock: &Clock, goes: impl Fn(ChangeId) -> bool) -> Vec<(ChangeId, Account<T>)> {
        let mut taken = Vec::new();
        for (author, lane) in &mut self.0 {
            let id = |serial: u32| ChangeId::new(*author, serial);
            let old = lane.partition_point(|(serial, _)| clock.contains(id(*serial)));
            taken.extend(lane.extract_if(..old, |(serial, _)| goes(id(*serial))).map(|(serial, x)| (id(serial), x)));
            lane.shrink_to(2 * lane.len());
        }
        self.0.retain(|(_, lane)| !lane.is_empty());
        taken
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (ChangeId, &Account<T>)> {
        self.0
            .iter()
            .flat_map(|(author, lane)| lane.iter().map(|(serial, account)| (ChangeId::new(*author, *serial), account)))
    }
}
