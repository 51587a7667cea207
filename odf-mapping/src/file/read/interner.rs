//! Shares equal attributes while a document is read, without building a set only to find that it exists.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use lychgate_core::{Atom, Attributes};

use crate::model::packed;

/// A set, by the set that it was made from and the spelling of what was added to that.
struct Known {
    hash: u64,
    /// Kept so that its address stays its own.
    base: Attributes,
    spelling: Range<usize>,
    set: Attributes,
}

#[derive(Default)]
pub(super) struct Interner {
    keys: HashSet<Atom>,
    hasher: RandomState,
    sets: HashTable<Known>,
    spellings: Vec<u8>,
}

impl Interner {
    fn key(&mut self, text: &str) -> Atom {
        self.keys.get(text).cloned().unwrap_or_else(|| {
            let atom = Atom::from(text);
            self.keys.insert(atom.clone());
            atom
        })
    }

    /// The set that `how` makes of `base` and `pairs`. Only the first time is `make` asked for it.
    fn find<'a>(
        &mut self,
        (base, how): (&Attributes, &str),
        pairs: impl Iterator<Item = (&'a str, &'a str)> + Clone,
        make: impl FnOnce(&mut Self) -> Attributes,
    ) -> Attributes {
        let mut hasher = self.hasher.build_hasher();
        hasher.write_usize(base.address());
        pairs.clone().for_each(|(key, value)| [key, value].iter().for_each(|field| hasher.write(field.as_bytes())));
        let (hash, fields) = (hasher.finish(), std::iter::once(how).chain(pairs.flat_map(|(key, value)| [key, value])));
        let is_spelled = |known: &Known| {
            let mut stored = &self.spellings[known.spelling.clone()];
            let mut strip =
                |field: &str| stored.strip_prefix(field.as_bytes())?.strip_prefix(&[0]).map(|rest| stored = rest);
            fields.clone().all(|field| strip(field).is_some()) && stored.is_empty()
        };
        if let Some(known) =
            self.sets.find(hash, |x| x.hash == hash && x.base.address() == base.address() && is_spelled(x))
        {
            return known.set.clone();
        }
        let (start, set) = (self.spellings.len(), make(self));
        for field in fields {
            self.spellings.extend(field.as_bytes());
            self.spellings.push(0);
        }
        let known = Known { hash, base: base.clone(), spelling: start..self.spellings.len(), set: set.clone() };
        self.sets.insert_unique(hash, known, |known| known.hash);
        set
    }

    fn add<'a>(&mut self, base: &Attributes, pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Attributes {
        let kept = base.iter().map(|(key, value)| (key.clone(), value.clone()));
        kept.chain(pairs.map(|(key, value)| (self.key(key), Atom::from(value)))).collect()
    }

    /// `base` with further attributes.
    pub(super) fn extend<'a>(
        &mut self,
        base: &Attributes,
        pairs: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    ) -> Attributes {
        self.find((base, ""), pairs.clone(), |interner| interner.add(base, pairs))
    }

    /// `base` with one more record packed into the value of `key`.
    pub(super) fn wrap<'a>(
        &mut self,
        base: &Attributes,
        key: &str,
        head: impl FnOnce() -> String,
        pairs: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    ) -> Attributes {
        self.find((base, key), pairs.clone(), |interner| {
            let mut value = base.get(key).unwrap_or_default().to_owned();
            packed::push(&mut value, &head(), pairs);
            interner.add(base, std::iter::once((key, value.as_str())))
        })
    }
}
