//! References between styles. Each part of a package has its own automatic styles; a flat file has one set.

use std::collections::{HashMap, HashSet};

use lychgate_xml::Element;

pub(super) const NAME: &str = "style:name";

/// Whether the value of this attribute can name automatic styles.
pub(super) fn is_reference(attribute: &str) -> bool {
    match attribute {
        "style:parent-style-name" | "style:next-style-name" => false,
        "style:page-layout-name" | "text:style-override" => true,
        _ => attribute.ends_with("style-name") || attribute.ends_with(":class-names"),
    }
}

/// The styles among `automatic` that `users` refer to, directly or through one another, and all page layouts.
pub(super) fn needed_by<'e>(users: impl Iterator<Item = &'e Element>, automatic: &'e [Element]) -> Vec<Element> {
    let unreached = unreached(std::iter::empty(), users, automatic);
    let is_needed = |style: &&Element| {
        &*style.name == "style:page-layout" || !unreached.contains(style.attribute(NAME).unwrap_or(""))
    };
    automatic.iter().filter(is_needed).cloned().collect()
}

/// The names of the styles among `automatic` to which neither `references` nor `users` lead.
pub(super) fn unreached<'e, 'r>(
    references: impl Iterator<Item = &'r str>,
    users: impl Iterator<Item = &'e Element>,
    automatic: &'e [Element],
) -> HashSet<&'e str> {
    let mut unreached: HashMap<&str, Vec<&Element>> = HashMap::new();
    for style in automatic {
        unreached.entry(style.attribute(NAME).unwrap_or("")).or_default().push(style);
    }
    let mut reach = |names: &str, pending: &mut Vec<&'e Element>| {
        pending.extend(names.split(' ').chain([names]).filter_map(|name| unreached.remove(name)).flatten());
    };
    let mut pending: Vec<&Element> = users.collect();
    references.for_each(|names| reach(names, &mut pending));
    while let Some(element) = pending.pop() {
        pending.extend(element.elements());
        for (_, names) in element.attributes.iter().filter(|(attribute, _)| is_reference(attribute)) {
            reach(names, &mut pending);
        }
    }
    unreached.into_keys().collect()
}

/// Renames the styles among `automatic` that share a name with one of `rivals`, and updates the references in
/// `automatic` and `masters`. No new name is that of a style in `named`.
pub(super) fn rename_clashes<'e>(
    automatic: &mut [Element],
    masters: &mut [Element],
    rivals: impl Iterator<Item = &'e Element>,
    named: &[Element],
) {
    let rivals: HashSet<&str> = rivals.filter_map(|style| style.attribute(NAME)).collect();
    let own: HashSet<&str> = automatic.iter().chain(named).filter_map(|style| style.attribute(NAME)).collect();
    let free_names =
        (1_usize..).map(|n| format!("Master{n}")).filter(|name| !rivals.contains(&**name) && !own.contains(&**name));
    let clashes = automatic.iter().filter_map(|style| style.attribute(NAME)).filter(|name| rivals.contains(name));
    let new_names: HashMap<String, String> = clashes.map(String::from).zip(free_names).collect();
    for style in automatic.iter_mut() {
        if let Some(name) = style.attribute(NAME).and_then(|name| new_names.get(name)) {
            style.set_attribute(NAME, name);
        }
    }
    for element in automatic.iter_mut().chain(masters) {
        update_references(element, &new_names);
    }
}

fn update_references(element: &mut Element, new_names: &HashMap<String, String>) {
    for (attribute, value) in element.attributes.iter_mut().filter(|(attribute, _)| is_reference(attribute)) {
        let rename = |name: &str| new_names.get(name).map_or(name, String::as_str).to_owned();
        *value = if attribute.ends_with("names") {
            value.split(' ').map(rename).collect::<Vec<_>>().join(" ")
        } else {
            rename(value)
        };
    }
    element.elements_mut().for_each(|child| update_references(child, new_names));
}
