//! What a block says about the list and the item at each level down to its own.
//!
//! Most blocks say nothing, and start one item at their level. The attributes `OPENS` and `INNER` hold the exceptions
//! in packed form, and this module alone spells and reads them.

use lychgate_core::ElementRef;

use crate::model::keys::{INNER, ITEM, OPENS, STYLE_NAME};
use crate::model::lists::{ListBlock, Role};
use crate::model::packed::{self, PackedElement};

/// A tag that opens at a block, though the block's level alone would not open it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forced {
    List,
    Item,
    Header,
}

impl Forced {
    fn word(self) -> &'static str {
        match self {
            Self::List => "list ",
            Self::Item => "item ",
            Self::Header => "header ",
        }
    }

    /// The head of its packed element.
    pub(crate) fn head(self, level: usize) -> String {
        format!("{}{level}", self.word())
    }
}

/// A `text:list-item` or a `text:list-header`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Item<'a> {
    pub(crate) is_header: bool,
    /// The block that starts it, and has its attributes.
    block: Option<ElementRef<'a>>,
    /// The attributes of one that starts with a sublist, as the first block in that has them.
    packed: PackedElement<'a>,
}

impl<'a> Item<'a> {
    pub(crate) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let own = self.block.into_iter().flat_map(|block| block.attributes().iter());
        let own = own.filter_map(|(key, value)| Some((key.strip_prefix(ITEM)?, &**value)));
        let is_for_items = |name: &str| matches!(name, "text:start-value" | "text:style-override");
        own.chain(self.packed.attributes()).filter(move |(name, _)| !self.is_header || !is_for_items(name))
    }

    pub(crate) fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

/// What a list block wants at one level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening<'a> {
    /// Whether a new inner list starts, also where one is open.
    pub(crate) starts_list: bool,
    /// The attributes of the inner list.
    pub(crate) list: Option<PackedElement<'a>>,
    /// The item that starts. Without one, the open item goes on.
    pub(crate) item: Option<Item<'a>>,
    /// Whether the list block stands in an item at all: the placeholder of an empty list does not.
    pub(crate) needs_item: bool,
}

impl<'a> Opening<'a> {
    /// Whether the open list, which has items or not, must end and go on as a new one: a header has to come first.
    pub(crate) fn resumes(self, has_items: bool) -> bool {
        !self.starts_list && has_items && self.item.is_some_and(|item| item.is_header)
    }

    /// The style that the item or the inner list has in place of the list's.
    pub(crate) fn style(self) -> Option<&'a str> {
        let of_item = self.item.and_then(|item| item.attribute("text:style-override"));
        of_item.or_else(|| self.list?.attribute(STYLE_NAME))
    }
}

impl<'a> ListBlock<'a> {
    /// The item that is opened for it at a level where it starts none and none is open.
    pub(crate) fn stand_in(self, level: usize) -> Item<'a> {
        Item { is_header: level == self.level && self.is_cut_off(), ..Item::default() }
    }

    pub(crate) fn opening(self, level: usize) -> Opening<'a> {
        let find = |packed: Option<&'a str>, word: &str| {
            let level_of = |element: &PackedElement<'_>| element.head().strip_prefix(word)?.parse().ok();
            packed::records(packed).find(|element| level_of(element) == Some(level))
        };
        let opens = self.block.attribute(OPENS);
        let outer_item = |forced: Forced| {
            Some(Item { is_header: forced == Forced::Header, block: None, packed: find(opens, forced.word())? })
        };
        let role = (level == self.level).then(|| self.role());
        let item = match role {
            Some(Role::Further | Role::Nothing) => None,
            Some(role) => Some(Item { is_header: role == Role::Header, block: Some(self.block), ..Item::default() }),
            None => outer_item(Forced::Item).or_else(|| outer_item(Forced::Header)),
        };
        Opening {
            starts_list: level > 1 && find(opens, Forced::List.word()).is_some(),
            list: (level > 1).then(|| find(self.block.attribute(INNER), "")).flatten(),
            item,
            needs_item: role != Some(Role::Nothing),
        }
    }
}
