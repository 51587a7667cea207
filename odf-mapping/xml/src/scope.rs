//! The namespace declarations in force, and how they turn a file's names into canonical ones.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::names::{Name, split_qualified};
use super::namespaces::{standard_prefix, standard_uri};
use crate::limits::MAX_NAMES;

/// Prefixes bound to URIs by the open elements. The empty prefix is the default namespace.
#[derive(Default)]
pub(super) struct Bindings<'a> {
    uris: HashMap<Cow<'a, str>, Vec<Cow<'a, str>>>,
    /// Each bound prefix, with the depth of the element that bound it.
    order: Vec<(usize, Cow<'a, str>)>,
}

impl<'a> Bindings<'a> {
    pub(super) fn bind(&mut self, depth: usize, prefix: Cow<'a, str>, uri: Cow<'a, str>) {
        self.uris.entry(prefix.clone()).or_default().push(uri);
        self.order.push((depth, prefix));
    }

    /// Forgets what the element at `depth` bound, and tells whether there was anything.
    pub(super) fn leave(&mut self, depth: usize) -> bool {
        let before = self.order.len();
        while let Some((_, prefix)) = self.order.pop_if(|(bound_at, _)| *bound_at >= depth) {
            if self.uris.get_mut(&prefix).is_some_and(|uris| uris.pop().is_some() && uris.is_empty()) {
                self.uris.remove(&prefix);
            }
        }
        self.order.len() < before
    }

    pub(super) fn uri(&self, prefix: &str) -> Option<&str> {
        self.uris.get(prefix)?.last().map(AsRef::as_ref)
    }

    /// The prefixes that the innermost element, at `depth`, has bound; the latest first.
    pub(super) fn bound_at(&self, depth: usize) -> impl Iterator<Item = &str> {
        self.order.iter().rev().take_while(move |(bound_at, _)| *bound_at == depth).map(|(_, prefix)| prefix.as_ref())
    }
}

/// What a name belongs to. The default namespace applies to elements only.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Element,
    Attribute,
}

pub(super) enum NameFault<'a> {
    Invalid,
    UndeclaredPrefix(&'a str),
    TooMany,
}

#[derive(Clone)]
struct Resolved<'a> {
    raw: &'a str,
    role: Role,
    generation: u64,
    name: Name,
}

pub(super) struct Scope<'a> {
    bindings: Bindings<'a>,
    assumes_standard_prefixes: bool,
    /// Goes up whenever the bindings change, which voids the cache at no cost.
    generation: u64,
    /// One name a slot, so that names made to collide in the fast hash only cost a miss each.
    cache: Vec<Option<Resolved<'a>>>,
    interned: HashSet<Name>,
    spelling: String,
}

impl<'a> Scope<'a> {
    pub(super) fn new(text_len: usize, assumes_standard_prefixes: bool) -> Self {
        Scope {
            bindings: Bindings::default(),
            assumes_standard_prefixes,
            generation: 0,
            cache: vec![None; (text_len / 64).clamp(8, 2048).next_power_of_two()],
            interned: HashSet::new(),
            spelling: String::new(),
        }
    }

    pub(super) fn bindings(&self) -> &Bindings<'a> {
        &self.bindings
    }

    pub(super) fn bind(&mut self, depth: usize, prefix: &'a str, uri: Cow<'a, str>) {
        self.bindings.bind(depth, prefix.into(), uri);
        self.generation += 1;
    }

    #[inline]
    pub(super) fn leave(&mut self, depth: usize) {
        if self.bindings.order.last().is_some_and(|(bound_at, _)| *bound_at >= depth) {
            self.generation += u64::from(self.bindings.leave(depth));
        }
    }

    #[inline]
    pub(super) fn resolve(&mut self, raw: &'a str, role: Role) -> Result<&Name, NameFault<'a>> {
        let slot = FxBuildHasher.hash_one(raw) as usize & (self.cache.len() - 1);
        let is_hit = |hit: &Resolved<'_>| hit.raw == raw && hit.role == role && hit.generation == self.generation;
        if !self.cache[slot].as_ref().is_some_and(is_hit) {
            self.cache[slot] = Some(Resolved { raw, role, generation: self.generation, name: self.intern(raw, role)? });
        }
        self.cache[slot].as_ref().map(|hit| &hit.name).ok_or(NameFault::Invalid)
    }

    #[cold]
    fn intern(&mut self, raw: &'a str, role: Role) -> Result<Name, NameFault<'a>> {
        let (prefix, local) = split_qualified(raw).ok_or(NameFault::Invalid)?;
        let uri = match (prefix, role) {
            ("", Role::Attribute) => "",
            ("", Role::Element) => self.bindings.uri("").unwrap_or(""),
            _ => {
                let assumed = || standard_uri(prefix).filter(|_| self.assumes_standard_prefixes || prefix == "xml");
                self.bindings.uri(prefix).or_else(assumed).ok_or(NameFault::UndeclaredPrefix(prefix))?
            }
        };
        self.spelling.clear();
        match standard_prefix(uri) {
            Some(standard) => self.spelling.extend([standard, ":", local]),
            None if uri.is_empty() => self.spelling.push_str(local),
            None => self.spelling.extend(["{", uri, "}", raw]),
        }
        if let Some(name) = self.interned.get(self.spelling.as_str()) {
            return Ok(name.clone());
        }
        if self.interned.len() == MAX_NAMES {
            return Err(NameFault::TooMany);
        }
        let name = Name::from(self.spelling.as_str());
        self.interned.insert(name.clone());
        Ok(name)
    }
}
