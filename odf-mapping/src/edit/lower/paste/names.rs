//! Names that a document may hold only once, though a fragment that was copied from it has them too.
//!
//! A name that is free stays, so that a cut and a paste keep what refers to it. The names of tables and frames, the
//! ids of paragraphs, and clashes between concurrent pastes are settled when the document is written.

use std::cell::LazyCell;

use foldhash::HashSet;
use lychgate_core::Tree;

use crate::model::anchors::{self, REPLIES_TO};
use crate::model::fields::user;
use crate::model::keys::{CONTINUE_LIST, XML_ID};
use crate::model::lists::ListBlock;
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
    Caption,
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
            "text:sequence" => Some(Self::Caption),
            "text:list" => Some(Self::List),
            _ => None,
        }
    }

    fn attribute(self) -> &'static str {
        match self {
            Self::Bookmark | Self::ReferenceMark | Self::Section => "text:name",
            Self::Comment => "office:name",
            Self::Note => "text:id",
            Self::Caption => "text:ref-name",
            Self::List => XML_ID,
        }
    }
}

/// Drops the marks and ids that the document has, so that references keep their target. What the fragment itself needs
/// by name gets `suffix` after its name instead.
pub(super) fn keep_unique(tree: &Tree, fragment: &mut Element, suffix: &str) {
    // A list's record outlasts its paragraphs, so only a pass tells whether the id on it is in use.
    let list_ids = LazyCell::new(|| {
        let mut ids = HashSet::default();
        walk(tree.body(), &mut |block| ids.extend(ListBlock::of(block).and_then(|x| x.record()?.attribute(XML_ID))));
        ids
    });
    let is_taken = |family: Family, name: &str| match family {
        Family::List => !tree.bearers(XML_ID, name).is_empty() && list_ids.contains(name),
        _ => !anchors::named(tree, family.attribute(), name, |x| Family::of(x.name()) == Some(family)).is_empty(),
    };
    spell_out_undeclared(tree, fragment);
    let mut names = Names { is_taken: &is_taken, suffix, lists: HashSet::default(), continued: HashSet::default() };
    names.note_lists(fragment);
    names.resolve(fragment);
}

/// A user field takes its value from a declaration. In a document that lacks that, it becomes the text that it showed.
fn spell_out_undeclared(tree: &Tree, element: &mut Element) {
    if matches!(&*element.name, user::USE | user::INPUT)
        && !element.attribute("text:name").is_some_and(|name| user::exists(tree, name))
    {
        (element.name, element.attributes) = ("text:span".into(), Vec::new());
    }
    element.elements_mut().for_each(|child| spell_out_undeclared(tree, child));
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
                (Family::List | Family::Note | Family::Caption, _) => element.remove_attribute(family.attribute()),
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
        if let Some(parent) = element.attribute(REPLIES_TO).filter(|name| (self.is_taken)(Family::Comment, name)) {
            element.set_attribute(REPLIES_TO, &format!("{parent} {}", self.suffix));
        }
    }

    fn id(&self, old: &str) -> String {
        format!("{old}.{}", self.suffix)
    }
}
