//! The old and the new values of a format, by the names that the view has for them.

use std::collections::BTreeMap;

use lychgate_core::{Attributes, Tree};
use serde::Serialize;

use crate::model::keys::{self, LEVEL, LIST, OUTLINE_LEVEL, ROLE, START_VALUE, STYLE_NAME, TAG};
use crate::model::lists::List;
use crate::view::TextFormat;

/// A value that a tracked change has set, changed or taken away.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct TrackedValue {
    /// A property or an attribute, such as `fo:font-weight`. Or one of `style`, `textStyles`, `link`, `headingLevel`,
    /// `listLevel`, `listStyle`, `listRole`, `startValue`, `description` and `merged`.
    pub name: String,
    /// What was set before, if anything.
    pub old: Option<String>,
    /// What is set now, if anything.
    pub new: Option<String>,
}

pub(super) type Values = BTreeMap<String, String>;

/// `list_style` gives the style for a value of [`LIST`].
pub(super) fn named(attributes: &Attributes, list_style: impl FnOnce(&str) -> String) -> Values {
    let format = TextFormat::of(attributes);
    let (get, list) = (|key| attributes.get(key), attributes.get(LIST));
    let (styles, list_style) = (format.styles().collect::<Vec<_>>().join(" "), list.map(list_style));
    let own = keys::xml_attributes(attributes).filter(|(name, _)| !matches!(*name, STYLE_NAME | OUTLINE_LEVEL));
    let facts = [
        ("style", get(STYLE_NAME)),
        ("textStyles", Some(&*styles)),
        ("link", format.link()),
        ("headingLevel", get(TAG).map(|_| get(OUTLINE_LEVEL).unwrap_or("1"))),
        ("listLevel", list.map(|_| get(LEVEL).unwrap_or("1"))),
        ("listStyle", list_style.as_deref()),
        ("listRole", list.and(get(ROLE))),
        ("startValue", list.and(get(START_VALUE))),
        ("description", get(keys::DESCRIPTION)),
        ("merged", get(keys::AREA).map(|_| "true")),
    ];
    let all = own.chain(format.properties()).chain(facts.into_iter().filter_map(|(name, value)| Some((name, value?))));
    all.filter(|(_, value)| !value.is_empty()).map(|(name, value)| (name.into(), value.into())).collect()
}

pub(super) fn of(tree: &Tree, attributes: &Attributes) -> Values {
    named(attributes, |list| List::named(tree, list).style().unwrap_or_default().into())
}

pub(super) fn changed(old: &Values, new: &Values) -> Vec<TrackedValue> {
    let names: std::collections::BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    let value =
        |name: &String| TrackedValue { name: name.clone(), old: old.get(name).cloned(), new: new.get(name).cloned() };
    names.into_iter().map(value).filter(|value| value.old != value.new).collect()
}
