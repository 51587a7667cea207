//! Names that a document may hold only once, though a fragment that was copied from it has them too.
//!
//! A name that is free stays, so that a cut and a paste keep what refers to it. The names of tables and frames, the
//! ids of paragraphs, and clashes between concurrent pastes are settled when the document is written.

use std::cell::LazyCell;

use foldhash::HashSet;
use lychgate_core::Tree;

use crate::model::keys::{CONTINUE_LIST, XML_ID};
use crate::model::lists::Member;
use crate::model::walk;
use lychgate_xml::{Child, Element};

/// The elements among which a name must be unique.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Bookmark,
    ReferenceMark,
    Section,
    Comment,
    Note,
    List,
}

impl Family {
    fn of(element: &str) -> Option<Self> {
        match element.trim_end_matches("-start").trim_end_matches("-end") {
            "text:bookmark" => Some(Self::Bookmark),
            "text:reference-mark" => Some(Self::ReferenceMark),
            "text:section" => Some(Self::Section),
            "office:annotation" => Some(Self::Comment),
            "text:note" => Some(Self::Note),
            "text:list" => Some(Self::List),
            _ => None,
        }
    }

    fn attribute(self) -> &'static str {
        match self {
            Self::Bookmark | Self::ReferenceMark | Self::Section => "text:name",
            Self::Comment => "office:name",
            Self::Note => "text:id",
            Self::List => XML_ID,
        }
    }
}

/// The comment that a comment answers.
const PARENT_NAME: &str = "loext:parent-name";

/// Drops the marks and ids that the document has, so that references keep their target. What the fragment itself needs
/// by name gets `suffix` after its name instead.
pub(super) fn keep_unique(tree: &Tree, fragment: &mut Element, suffix: &str) {
    // Most fragments name nothing, and then the body need not be searched.
    let taken = LazyCell::new(|| {
        let mut taken = HashSet::default();
        walk(tree.body(), &mut |element| {
            taken.extend(Family::of(element.name()).and_then(|x| Some((x, element.attribute(x.attribute())?))));
            taken.extend(Member::of(element).and_then(|x| x.record()?.attribute(XML_ID)).map(|id| (Family::List, id)));
        });
        taken
    });
    let mut names = Names {
        is_taken: &|family, name| taken.contains(&(family, name)),
        suffix,
        lists: HashSet::default(),
        continued: HashSet::default(),
    };
    names.note_lists(fragment);
    names.resolve(fragment);
}

struct Names<'a> {
    is_taken: &'a dyn Fn(Family, &str) -> bool,
    suffix: &'a str,
    /// The ids of the fragment's lists, and those that its lists continue.
    lists: HashSet<String>,
    continued: HashSet<String>,
}

impl Names<'_> {
    fn note_lists(&mut self, element: &Element) {
        if &*element.name == "text:list" {
            self.lists.extend(element.attribute(XML_ID).map(String::from));
            self.continued.extend(element.attribute(CONTINUE_LIST).map(String::from));
        }
        element.elements().for_each(|child| self.note_lists(child));
    }

    fn resolve(&self, parent: &mut Element) {
        parent.children.retain_mut(|child| {
            let Child::Element(element) = child else { return true };
            self.resolve(element);
            let Some(family) = Family::of(&element.name) else { return true };
            let name = element.attribute(family.attribute()).map(String::from);
            let clash = name.as_deref().filter(|name| (self.is_taken)(family, name));
            self.follow_references(element, name.is_some() && clash.is_none());
            match (family, clash) {
                (_, None) => {}
                (Family::Bookmark | Family::ReferenceMark, _) => return false,
                (Family::List, Some(id)) if self.continued.contains(id) => element.set_attribute(XML_ID, &self.id(id)),
                (Family::List | Family::Note, _) => element.remove_attribute(family.attribute()),
                (_, Some(name)) => element.set_attribute(family.attribute(), &format!("{name} {}", self.suffix)),
            }
            true
        });
    }

    /// A list that `is_moved` goes on continuing a list of the document. A copy continues only what came with it.
    fn follow_references(&self, element: &mut Element, is_moved: bool) {
        if let Some(target) = element.attribute(CONTINUE_LIST) {
            match (self.lists.contains(target), (self.is_taken)(Family::List, target)) {
                (true, true) => element.set_attribute(CONTINUE_LIST, &self.id(target)),
                (true, false) => {}
                (false, true) if is_moved => {}
                (false, _) => element.remove_attribute(CONTINUE_LIST),
            }
        }
        if let Some(parent) = element.attribute(PARENT_NAME).filter(|name| (self.is_taken)(Family::Comment, name)) {
            element.set_attribute(PARENT_NAME, &format!("{parent} {}", self.suffix));
        }
    }

    fn id(&self, old: &str) -> String {
        format!("{old}.{}", self.suffix)
    }
}
