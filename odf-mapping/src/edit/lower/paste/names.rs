//! Names that a document may hold only once, though a fragment that was copied from it has them too.

use std::cell::LazyCell;

use foldhash::HashSet;
use lychgate_core::Tree;

use crate::model::walk;
use lychgate_xml::{Child, Element};

/// The elements among which a name must be unique.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Bookmark,
    ReferenceMark,
    Section,
    Comment,
}

impl Family {
    fn of(element: &str) -> Option<Self> {
        match element.trim_end_matches("-start").trim_end_matches("-end") {
            "text:bookmark" => Some(Self::Bookmark),
            "text:reference-mark" => Some(Self::ReferenceMark),
            "text:section" => Some(Self::Section),
            "office:annotation" => Some(Self::Comment),
            _ => None,
        }
    }

    fn attribute(self) -> &'static str {
        if self == Self::Comment { "office:name" } else { "text:name" }
    }
}

/// Drops the marks whose name the document has, so that references keep their target. Sections and comments hold
/// content, so they get `suffix` after their name instead.
pub(super) fn keep_unique(tree: &Tree, fragment: &mut Element, suffix: &str) {
    // Most fragments name nothing, and then the body need not be searched.
    let taken = LazyCell::new(|| {
        let mut taken = HashSet::default();
        walk(tree.body(), &mut |element| {
            taken.extend(Family::of(element.name()).and_then(|x| Some((x, element.attribute(x.attribute())?))));
        });
        taken
    });
    resolve(fragment, &|family, name| taken.contains(&(family, name)), suffix);
}

fn resolve(parent: &mut Element, is_taken: &impl Fn(Family, &str) -> bool, suffix: &str) {
    parent.children.retain_mut(|child| {
        let Child::Element(element) = child else { return true };
        resolve(element, is_taken, suffix);
        let named = Family::of(&element.name).and_then(|x| Some((x, element.attribute(x.attribute())?)));
        match named.filter(|(family, name)| is_taken(*family, name)) {
            Some((Family::Bookmark | Family::ReferenceMark, _)) => return false,
            Some((family, name)) => element.set_attribute(family.attribute(), &format!("{name} {suffix}")),
            None => {}
        }
        true
    });
}
