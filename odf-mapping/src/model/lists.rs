//! Lists as they lie in the tree: flat, a list being a run of neighbouring blocks that name one record.

use lychgate_core::{Attributes, ElementRef, KEPT_WHILE_NAMED, Kind, Node, Tree};

use super::LISTS;
use super::keys::{LEVEL, LIST, MEMBER, PLACEHOLDER, RIDES, ROLE, STYLE_NAME, SUCCESSOR};

/// The deepest level that edits make.
pub(crate) const MAX_LEVEL: usize = 10;
/// The deepest level that is written. Documents can be deeper than ODF's ten levels.
const MAX_READ_LEVEL: usize = crate::model::limits::MAX_XML_DEPTH / 2;

/// What a block is in its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It starts an item.
    Item,
    /// It starts a list header.
    Header,
    /// It continues the item that is open at its level.
    Further,
    /// It is the placeholder of a list without items.
    Nothing,
}

impl Role {
    pub(crate) fn value(self) -> Option<&'static str> {
        match self {
            Self::Item => None,
            Self::Header => Some("header"),
            Self::Further => Some("further"),
            Self::Nothing => Some("nothing"),
        }
    }
}

/// A block that is in a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member<'a> {
    pub(crate) block: ElementRef<'a>,
    pub(crate) list: &'a str,
    pub(crate) level: usize,
}

impl<'a> Member<'a> {
    /// A block is in a list while it names a record. Its level is 1 unless it says otherwise, so that undoing the edit
    /// that gave it a level does not take it out of a list that another member has put it in since.
    pub(crate) fn of(block: ElementRef<'a>) -> Option<Self> {
        let list = block.attribute(LIST)?;
        let level = block
            .attribute(LEVEL)
            .map_or(Some(1), |level| level.parse().ok())
            .filter(|level| (1..=MAX_READ_LEVEL).contains(level))?;
        let can_be = block.kind() == Kind::Paragraph || is_placeholder(block) || block.attribute(MEMBER).is_some();
        can_be.then_some(Self { block, list, level })
    }

    pub(crate) fn is_paragraph(&self) -> bool {
        self.block.kind() == Kind::Paragraph
    }

    pub(crate) fn role(self) -> Role {
        let value = self.block.attribute(ROLE);
        let role = [Role::Header, Role::Further, Role::Nothing].into_iter().find(|role| role.value() == value);
        role.filter(|role| *role != Role::Nothing || !self.is_paragraph()).unwrap_or(Role::Item)
    }

    /// Whether it continues an item that an earlier block starts.
    pub(crate) fn is_further(self) -> bool {
        let before = || self.others(false).find(|before| before.level <= self.level);
        self.role() == Role::Further && before().is_some_and(|before| before.level == self.level)
    }

    /// The list's record. A buried one still resolves.
    pub(crate) fn record(self) -> Option<ElementRef<'a>> {
        self.block.tree().named(LISTS, self.list)
    }

    pub(crate) fn style(self) -> Option<&'a str> {
        self.record()?.attribute(STYLE_NAME)
    }

    /// The members of the same list after this one, or before it, the nearest first.
    pub(crate) fn others(self, forward: bool) -> impl Iterator<Item = Self> {
        neighbours(self.block, forward).map_while(move |block| Self::of(block).filter(|other| other.list == self.list))
    }

    /// This member and those after it.
    pub(crate) fn onwards(self) -> impl Iterator<Item = Self> {
        std::iter::once(self).chain(self.others(true))
    }

    /// The first member of its list.
    pub(crate) fn first(self) -> Self {
        self.others(false).last().unwrap_or(self)
    }
}

pub(crate) fn is_placeholder(block: ElementRef<'_>) -> bool {
    &**block.name() == PLACEHOLDER
}

/// Whether a block can stand between two members without parting their list.
pub(crate) fn is_transparent(block: ElementRef<'_>) -> bool {
    let is_slight = || block.name().is_empty() || &**block.name() == "text:soft-page-break" || is_placeholder(block);
    match block.kind() {
        Kind::Fence => true,
        Kind::Mark => (is_slight() || block.attribute(RIDES).is_some()) && Member::of(block).is_none(),
        _ => false,
    }
}

/// The blocks after or before one, as far as lists are concerned.
pub(crate) fn neighbours(block: ElementRef<'_>, forward: bool) -> impl Iterator<Item = ElementRef<'_>> {
    block.siblings(forward).filter(|other| other.is_shown() && !is_transparent(*other))
}

pub(crate) fn new_record<'a>(name: &str, attributes: impl IntoIterator<Item = (&'a str, &'a str)>) -> Node {
    Node::element(Kind::Mark, name, attributes.into_iter().chain([(KEPT_WHILE_NAMED, "")]).collect(), Vec::new())
}

/// What is known of an `xml:id` beyond the element that has it.
#[derive(Clone, Copy)]
pub(crate) enum IdNote {
    /// The document came with it on two elements, and is saved so.
    Doubled,
    /// The document came with a `text:continue-list` that names it in vain, and is saved so.
    Dangling,
    /// Its list was merged or removed, and another list stands for it.
    Replaced,
}

impl IdNote {
    fn name(self, id: &str) -> String {
        format!("~{} {id}", ["doubled", "dangling", "replaced"][self as usize])
    }

    pub(crate) fn node(self, id: &str, successor: Option<&str>) -> Node {
        let attributes: Attributes = successor.map(|successor| (SUCCESSOR, successor)).into_iter().collect();
        Node::element(Kind::Mark, self.name(id), attributes, Vec::new())
    }

    pub(crate) fn find<'a>(self, tree: &'a Tree, id: &str) -> Option<ElementRef<'a>> {
        tree.named(LISTS, &self.name(id)).filter(|note| note.is_shown())
    }
}
