//! Shares equal attributes while a document is read, without building a set only to find that it exists.

use foldhash::{HashMap, HashSet};
use lychgate_core::{Atom, Attributes};

use crate::model::packed;

#[derive(Default)]
pub(super) struct Interner {
    atoms: HashSet<Atom>,
    /// By the address of a set and the spelling of what is added to it. The set is kept so that its address is too.
    sets: HashMap<Box<[u8]>, (Attributes, Attributes)>,
    spelling: Vec<u8>,
}

impl Interner {
    fn atom(&mut self, text: &str) -> Atom {
        self.atoms.get(text).cloned().unwrap_or_else(|| {
            let atom = Atom::from(text);
            self.atoms.insert(atom.clone());
            atom
        })
    }

    fn find<'a>(
        &mut self,
        base: &Attributes,
        how: &str,
        pairs: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Option<Attributes> {
        self.spelling.clear();
        self.spelling.extend(base.address().to_le_bytes());
        self.spelling.extend(how.as_bytes());
        for (key, value) in pairs {
            for field in [key, value] {
                self.spelling.push(0);
                self.spelling.extend(field.as_bytes());
            }
        }
        self.sets.get(&self.spelling[..]).map(|(_, set)| set.clone())
    }

    /// Makes the set that `find` has just missed.
    fn add<'a>(&mut self, base: &Attributes, pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Attributes {
        let kept = base.iter().map(|(key, value)| (key.clone(), value.clone()));
        let set: Attributes = kept.chain(pairs.map(|(key, value)| (self.atom(key), self.atom(value)))).collect();
        self.sets.insert(self.spelling[..].into(), (base.clone(), set.clone()));
        set
    }

    /// `base` with further attributes.
    pub(super) fn extend<'a>(
        &mut self,
        base: &Attributes,
        pairs: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    ) -> Attributes {
        self.find(base, "", pairs.clone()).unwrap_or_else(|| self.add(base, pairs))
    }

    /// `base` with one more record packed into the value of `key`.
    pub(super) fn wrap<'a>(
        &mut self,
        base: &Attributes,
        key: &str,
        head: impl FnOnce() -> String,
        pairs: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    ) -> Attributes {
        self.find(base, key, pairs.clone()).unwrap_or_else(|| {
            let mut value = base.get(key).unwrap_or_default().to_owned();
            packed::push(&mut value, &head(), pairs);
            self.add(base, std::iter::once((key, value.as_str())))
        })
    }
}
