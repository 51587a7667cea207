//! A list's record: the attributes of its `text:list`, and what it says about other lists.
//!
//! The keys here are stored in snapshots and messages, so none may ever change.

use lychgate_core::{ElementRef, KEPT_WHILE_NAMED, Kind, Node, Tree};

use crate::model::LISTS;
use crate::model::keys::{LIST_KIND, STYLE_NAME};
use crate::model::numbering::{outline_name, shows_numbers};

/// Which lists it joins when it touches them: a [`Joining`].
pub(crate) const JOINING: &str = "~joins";
/// The like list that it touched when it was made. If it stands right above that one, the two together have the style
/// and the attributes of the older list below.
pub(crate) const BESIDE: &str = "~beside";
/// The list from which it counts on, if that comes earlier. The edit that parts two joined lists notes it.
pub(crate) const FOLLOWS: &str = "~follows";
/// The list that it never joins.
pub(crate) const APART_FROM: &str = "~apart-from";
/// The list that it was split from, whose later runs count on from this one.
pub(crate) const TAIL_OF: &str = "~tail-of";
/// Its `text:continue-numbering` reaches the last list of its style, past those of other styles.
pub(crate) const REACH: &str = "~reach";
/// The value of [`REACH`] in a file from Word, which other programs read in the same way.
pub(crate) const REACH_OF_WORD: &str = "word";

/// Which of the lists that it touches a list joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joining {
    /// None: it came from a file, or from an operation that makes a list of its own.
    Never,
    /// Those with its style.
    ByStyle,
    /// Those that, like itself, show numbers or do not at this level. It takes their style.
    ByKind { level: usize },
}

impl Joining {
    pub(crate) fn value(self) -> Option<String> {
        match self {
            Self::Never => None,
            Self::ByStyle => Some("style".into()),
            Self::ByKind { level } => Some(level.to_string()),
        }
    }
}

/// A list. One whose record is missing has no attributes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct List<'a> {
    pub(crate) name: &'a str,
    /// A buried record still resolves.
    pub(crate) record: Option<ElementRef<'a>>,
}

impl<'a> List<'a> {
    pub(crate) fn named(tree: &'a Tree, name: &'a str) -> Self {
        Self { name, record: tree.named(LISTS, name) }
    }

    pub(crate) fn attribute(self, key: &str) -> Option<&'a str> {
        self.record?.attribute(key)
    }

    pub(crate) fn style(self) -> Option<&'a str> {
        self.attribute(STYLE_NAME)
    }

    /// Whether it asks for numbers or for bullets, in case the document lacks its style.
    pub(crate) fn wants_numbers(self) -> Option<bool> {
        self.attribute(LIST_KIND).map(|kind| kind == "number")
    }

    pub(crate) fn shows_numbers(self, level: usize) -> bool {
        let default = self.wants_numbers() == Some(true);
        self.record.is_some_and(|record| shows_numbers(record.tree(), self.style(), default, level))
    }

    pub(crate) fn joining(self) -> Joining {
        match self.attribute(JOINING).map(str::parse) {
            None => Joining::Never,
            Some(Ok(level)) => Joining::ByKind { level },
            Some(Err(_)) => Joining::ByStyle,
        }
    }

    /// Whether it joins `host` when it touches that.
    pub(crate) fn joins(self, host: Self) -> bool {
        match self.joining() {
            Joining::Never => false,
            Joining::ByStyle => self.style() == host.style(),
            Joining::ByKind { level } => self.is_of_kind(host, level),
        }
    }

    /// Whether both show numbers at a level, or neither does. The headings' numbers are a kind of their own.
    pub(crate) fn is_of_kind(self, other: Self, level: usize) -> bool {
        self.style() == other.style()
            || (self.shows_numbers(level) == other.shows_numbers(level) && !self.is_outline() && !other.is_outline())
    }

    pub(crate) fn is_outline(self) -> bool {
        self.style().is_some() && self.style() == self.record.and_then(|record| outline_name(record.tree()))
    }
}

pub(crate) fn new_record<'a>(name: &str, attributes: impl IntoIterator<Item = (&'a str, &'a str)>) -> Node {
    Node::element(Kind::Mark, name, attributes.into_iter().chain([(KEPT_WHILE_NAMED, "")]).collect(), Vec::new())
}
