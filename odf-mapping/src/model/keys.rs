//! Attribute keys. An XML attribute's key is its name. Our own start with `~`, and a `!` before either means that
//! a split does not copy it. They are stored in snapshots and messages, so none may ever change.

use lychgate_core::Attributes;

/// A paragraph's or a style's XML name, where it is not `text:p`.
pub(crate) const TAG: &str = "~tag";

/// On a paragraph: the page style that it started in an automatic style which it no longer has.
pub(crate) const PAGE_STYLE: &str = "!~page-style";

/// The name of the record of the list that a block is in.
pub(crate) const LIST: &str = "~list";
/// Its level there, from 1.
pub(crate) const LEVEL: &str = "~level";
/// How it departs from starting a new item: a [`Role`](super::lists::Role).
pub(crate) const ROLE: &str = "!~role";
/// The outer items and the lists that open at it though none would have to: packed `item N`, `header N`, `list N`.
pub(crate) const OPENS: &str = "!~opens";
/// The attributes of the inner lists around it, packed by level.
pub(crate) const INNER: &str = "~inner";
/// Before the name of an attribute of its own item.
pub(crate) const ITEM: &str = "!~item ";
/// On the placeholder of a list that was read without any paragraph.
pub(crate) const BARE: &str = "!~bare";
/// On a mark inside a list: where it stands, and at which level.
pub(crate) const RIDES: &str = "!~rides";
/// On a paragraph: the list and the level that it was taken out of.
pub(crate) const LEFT: &str = "!~left";
/// On a record: the list was given its style here, and wants `bullet`s or `number`s if the document lacks that.
pub(crate) const LIST_KIND: &str = "~kind";
/// On a note about an `xml:id` that is gone: the id that stands for it now.
pub(crate) const SUCCESSOR: &str = "~successor";

/// The spans around a character, packed, the outermost first.
pub(crate) const SPANS: &str = "~spans";
/// The links around it, packed, each headed by the number of spans outside it.
pub(crate) const LINK: &str = "~link";
/// The content controls, metadata and ruby around it, packed. See [`InlineWrapper`](super::opaque::InlineWrapper).
pub(crate) const WRAPPERS: &str = "~wrappers";
/// The attributes of a tab.
pub(crate) const TAB: &str = "~tab";
/// On a copy of a mark that format 1 or 2 saved from a removed paragraph, table or section.
pub(crate) const RESCUED: &str = "~rescued";

/// On a frame: the description that an edit gave it, in place of its `svg:desc`.
pub(crate) const DESCRIPTION: &str = "~description";

/// On an object: what an edit last wrote inside it. Only a change to the object itself gives an event.
pub(crate) const UPDATED: &str = "!~updated";

/// The groups around a row or column, packed.
pub(crate) const GROUPS: &str = "~groups";
/// Equal on rows, columns or cells that were one repeated element.
pub(crate) const REPEAT: &str = "~repeat";
/// Equal on the cells that are merged into one.
pub(crate) const AREA: &str = "~area";
/// On a cell or column that only pads a ragged table.
pub(crate) const ABSENT: &str = "~absent";
/// On a row: a soft page break stands before it.
pub(crate) const BREAK: &str = "~break";
/// On a table: the XML before its columns.
pub(crate) const PRELUDE: &str = "~prelude";

/// On a style: `automatic`, or missing for a named one.
pub(crate) const HOME: &str = "~home";
/// On a style that an edit added.
pub(crate) const ADDED: &str = "~added";
/// A picture's media type, and its bytes in base64.
pub(crate) const MEDIA_TYPE: &str = "~type";
pub(crate) const DATA: &str = "~data";

/// The name of the mark that stands for an item without a paragraph.
pub(crate) const PLACEHOLDER: &str = "~item";

pub(crate) const STYLE_NAME: &str = "text:style-name";
pub(crate) const XML_ID: &str = "xml:id";
pub(crate) const CONTINUE_LIST: &str = "text:continue-list";
pub(crate) const CONTINUE_NUMBERING: &str = "text:continue-numbering";
pub(crate) const START_VALUE: &str = "!~item text:start-value";
pub(crate) const STYLE_OVERRIDE: &str = "!~item text:style-override";
pub(crate) const OUTLINE_LEVEL: &str = "text:outline-level";

pub(crate) const TEXT_PROPERTIES: &str = "style:text-properties";
pub(crate) const CELL_PROPERTIES: &str = "style:table-cell-properties";
pub(crate) const COLUMN_PROPERTIES: &str = "style:table-column-properties";
pub(crate) const PARAGRAPH_PROPERTIES: &str = "style:paragraph-properties";

/// The key of a paragraph's XML attribute.
pub(crate) fn of_paragraph(name: &str) -> &str {
    match name {
        "xml:id" => "!xml:id",
        "text:id" => "!text:id",
        "text:start-value" => "!text:start-value",
        "text:restart-numbering" => "!text:restart-numbering",
        _ => name,
    }
}

/// The XML attributes among a node's attributes.
pub(crate) fn xml_attributes(attributes: &Attributes) -> impl Iterator<Item = (&str, &str)> {
    let named = attributes.iter().map(|(key, value)| (key.strip_prefix('!').unwrap_or(key), &**value));
    named.filter(|(name, _)| !name.starts_with('~'))
}

/// The key of one directly set property, such as `fo:color` in `style:text-properties`. An empty value unsets it.
pub(crate) fn of_property(group: &str, name: &str) -> String {
    format!("~{group} {name}")
}

/// The directly set properties: group, name and value.
pub(crate) fn properties(attributes: &Attributes) -> impl Iterator<Item = (&str, &str, &str)> {
    attributes.iter().filter(|(key, _)| is_property(key)).filter_map(|(key, value)| {
        let (group, name) = key[1..].split_once(' ')?;
        Some((group, name, &**value))
    })
}

pub(crate) fn is_property(key: &str) -> bool {
    key.starts_with("~style:")
}

/// Whether a key is part of how characters look. A link is not.
pub(crate) fn is_look(key: &str) -> bool {
    key == SPANS || is_property(key)
}

/// Whether a key is part of a character's formatting, which new text takes over.
pub(crate) fn is_format(key: &str) -> bool {
    key == SPANS || key == LINK || key == WRAPPERS || is_property(key)
}

/// Whether a key is part of a paragraph's place in a list.
pub(crate) fn is_list_place(key: &str) -> bool {
    [LIST, LEVEL, ROLE, OPENS, INNER, LEFT].contains(&key) || key.starts_with(ITEM)
}
