//! Names that must be unique, and marks that must come in pairs.
//!
//! Edits do not look after either: a row goes with one end of a bookmark, or two members paste one table. The writer
//! takes a [`Census`] of what it wrote and, if that shows faults, writes again with a [`Verdict`] for each element at
//! fault. A fault that the file came with is noted in the tree, and saved as it came while it stays the same.

mod family;
mod judge;

use compact_str::CompactString;
pub(super) use family::{Family, Role};
use foldhash::HashMap;
pub(super) use judge::{Verdict, Verdicts};
use lychgate_core::{Kind, Node, NodeId, Tree};
use smallvec::SmallVec;

use super::keys::ROLES;
use crate::model::LISTS;

/// One element that has a name.
#[derive(Clone, Copy)]
pub(super) struct Bearer<'a> {
    pub(super) role: Role,
    pub(super) node: NodeId,
    /// The paste that brought it.
    pub(super) copy: Option<&'a str>,
    /// The number of the body, cell, note or frame in whose text it stands.
    pub(super) flow: usize,
}

/// The bearers of each name, in the order of the file.
#[derive(Default)]
pub(super) struct Census<'a>(HashMap<(Family, CompactString), SmallVec<[Bearer<'a>; 2]>>);

impl<'a> Census<'a> {
    pub(super) fn add(&mut self, family: Family, name: &str, bearer: Bearer<'a>) {
        let bearers = self.0.entry((family, name.into())).or_default();
        // A change's record may stand after a mark of it that lies in another change's deleted text.
        bearers.insert(if bearer.role == Role::Record { 0 } else { bearers.len() }, bearer);
    }

    fn faults(&self) -> Vec<(Family, &str, &[Bearer<'a>])> {
        let all = self.0.iter().map(|((family, name), bearers)| (*family, name.as_str(), bearers.as_slice()));
        let mut faults: Vec<_> = all.filter(|(family, _, bearers)| !judge::is_sound(*family, bearers)).collect();
        faults.sort_by_key(|(family, name, _)| (*family, *name));
        faults
    }

    /// The notes on the faults of a file that has just been read.
    pub(super) fn notes(&self) -> Vec<Node> {
        let note = |(family, name, bearers)| {
            let attributes = [(ROLES, roles(bearers))].into_iter().collect();
            Node::element(Kind::Mark, note_name(family, name), attributes, Vec::new())
        };
        self.faults().into_iter().map(note).collect()
    }

    /// Adds verdicts on the faults that edits have made, and tells whether there were any.
    ///
    /// In an `excerpt`, half a range says nothing and is left out.
    pub(super) fn judge(&self, tree: &Tree, is_excerpt: bool, verdicts: &mut Verdicts) -> bool {
        let came_so = |(family, name, bearers): &(Family, &str, &[Bearer<'_>])| {
            let note = tree.named(LISTS, &note_name(*family, name)).filter(|_| !is_excerpt);
            note.and_then(|note| note.attribute(ROLES)) == Some(&roles(bearers))
        };
        let mut faults = self.faults();
        faults.retain(|fault| !came_so(fault));
        for (family, name, bearers) in &faults {
            let candidates = (2_usize..).map(|number| format!("{name}_{number}"));
            let mut free_names = candidates.filter(|name| !self.0.contains_key(&(*family, name.into())));
            verdicts.extend(judge::verdicts(*family, bearers, is_excerpt, &mut free_names));
        }
        !faults.is_empty()
    }
}

fn note_name(family: Family, name: &str) -> String {
    format!("~misused {} {name}", family.stored_name())
}

fn roles(bearers: &[Bearer<'_>]) -> String {
    bearers.iter().map(|bearer| bearer.role.letter()).collect()
}
