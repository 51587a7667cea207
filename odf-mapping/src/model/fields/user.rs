//! User fields: named values that any number of fields show.
//!
//! A file declares them at the start of its body. A value that an edit sets is a record beside the body, so that two
//! members who add the first user field add no second list of declarations. Saving joins both.

use std::collections::BTreeMap;

use lychgate_core::{ElementRef, Kind, Node, Tree};

use super::NAME;
use crate::model::anchors::{self, is};
use crate::model::{LISTS, root_children, shown_blocks};

pub(crate) const USE: &str = "text:user-field-get";
pub(crate) const INPUT: &str = "text:user-field-input";
pub(crate) const DECLARATIONS: &str = "text:user-field-decls";
pub(crate) const DECLARATION: &str = "text:user-field-decl";
pub(crate) const VALUE_TYPE: &str = "office:value-type";
pub(crate) const STRING_VALUE: &str = "office:string-value";

const RECORD_PREFIX: &str = "~user-field ";

/// The record for a value. Of several for one name, the first in sight counts.
pub(crate) fn new_record(name: &str, value: &str) -> Node {
    let attributes = [(NAME, name), (STRING_VALUE, value)].into_iter().collect();
    Node::element(Kind::Mark, [RECORD_PREFIX, name].concat(), attributes, Vec::new())
}

pub(crate) fn record<'a>(tree: &'a Tree, name: &str) -> Option<ElementRef<'a>> {
    tree.named(LISTS, &[RECORD_PREFIX, name].concat()).filter(|record| record.is_shown())
}

fn declaration<'a>(tree: &'a Tree, name: &str) -> Option<ElementRef<'a>> {
    anchors::named(tree, NAME, name, |x| is(x, DECLARATION)).first().copied()
}

pub(crate) fn exists(tree: &Tree, name: &str) -> bool {
    record(tree, name).or_else(|| declaration(tree, name)).is_some()
}

/// The value of a user field, if that is text. Numbers and dates need their data style, and keep their saved text.
pub(super) fn value<'a>(tree: &'a Tree, name: &str) -> Option<&'a str> {
    let declared = || declaration(tree, name).filter(|x| x.attribute(VALUE_TYPE) == Some("string"));
    record(tree, name).or_else(declared)?.attribute(STRING_VALUE)
}

/// The values that edits have set, by name.
pub(crate) fn set_values(tree: &Tree) -> BTreeMap<&str, &str> {
    let mut values = BTreeMap::new();
    for record in root_children(tree, LISTS).filter(|x| x.is_shown() && x.name().starts_with(RECORD_PREFIX)) {
        if let Some((name, value)) = record.attribute(NAME).zip(record.attribute(STRING_VALUE)) {
            values.entry(name).or_insert(value);
        }
    }
    values
}

/// All values by name, as ODF spells them.
pub(crate) fn all_values(tree: &Tree) -> BTreeMap<&str, &str> {
    const VALUES: [&str; 5] =
        [STRING_VALUE, "office:value", "office:date-value", "office:time-value", "office:boolean-value"];
    let mut values = set_values(tree);
    for declaration in shown_blocks(tree.body()).filter(|x| is(*x, DECLARATIONS)).flat_map(shown_blocks) {
        if let Some(name) = declaration.attribute(NAME) {
            values.entry(name).or_insert(VALUES.iter().find_map(|key| declaration.attribute(key)).unwrap_or_default());
        }
    }
    values
}
