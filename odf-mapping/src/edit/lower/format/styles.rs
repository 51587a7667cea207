//! Adding, changing and removing styles.

use lychgate_core::{ElementRef, Tree};
use lychgate_ops::Transaction;

use super::direct::ensure_properties;
use super::restyling::{displaced, ensure_values, for_other_scripts};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft, only};
use crate::edit::lower::text::characters;
use crate::edit::operations::{AddStyle, Properties, RemoveStyle, UpdateStyle};
use crate::model::EditError;
use crate::model::styles::scripts::Scripts;
use crate::model::styles::{self, PARENT, encode_name};
use crate::model::{STYLES, keys, root_children};

/// How far inheritance is followed. A file, or two members at once, can make it a circle.
pub(crate) const MAX_ANCESTORS: usize = 64;

/// The groups of properties that each family of styles can have.
const FAMILIES: [(&str, &[&str]); 8] = [
    ("text", &["text"]),
    ("paragraph", &["paragraph", "text"]),
    ("table-cell", &["table-cell", "paragraph", "text"]),
    ("graphic", &["graphic", "paragraph", "text"]),
    ("table", &["table"]),
    ("table-row", &["table-row"]),
    ("table-column", &["table-column"]),
    ("section", &["section"]),
];

/// ODF's name for a family, which the OASIS proposal abbreviates.
pub(crate) fn family_of(name: &str) -> Lowered<&'static str> {
    let is_meant = |family: &&str| *family == name || family.strip_prefix("table-") == Some(name);
    FAMILIES
        .iter()
        .map(|(family, _)| *family)
        .find(is_meant)
        .ok_or_else(|| EditError::InvalidValue(format!("{name:?} is no family of styles")))
}

pub(crate) fn ensure_groups(family: &str, properties: &Properties) -> Lowered {
    ensure_properties(properties)?;
    ensure_values(properties)?;
    let groups = FAMILIES.iter().find(|(known, _)| *known == family).map_or(&[][..], |(_, groups)| groups);
    match properties.0.keys().find(|group| !groups.iter().any(|known| **group == format!("style:{known}-properties"))) {
        Some(group) => Err(EditError::InvalidValue(format!("a {family} style has no {group}"))),
        None => Ok(()),
    }
}

pub(crate) fn add(transaction: &mut Transaction<'_>, operation: &AddStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        let (family, name) = (family_of(&operation.family)?, encode_name(&operation.style_name));
        if name.is_empty() {
            return Err(EditError::InvalidValue("a style needs a name".into()));
        }
        if styles::find(tree, family, &name).is_some() {
            return Err(EditError::StyleExists(operation.style_name.to_string()));
        }
        let mut style = styles::new_style(family, &name);
        if name != *operation.style_name {
            characters::ensure_xml(&operation.style_name)?;
            style.set_attribute("style:display-name", &operation.style_name);
        }
        if let Some(parent) = operation.parent_style_name.as_deref().filter(|parent| !parent.is_empty()) {
            ensure_no_cycle(tree, family, &name, &encode_name(parent))?;
            style.set_attribute(PARENT, &encode_name(parent));
        }
        if let Some(properties) = &operation.set_properties {
            ensure_groups(family, properties)?;
            let writes = writes(tree, properties);
            let attributes =
                writes.iter().map(|(key, value)| (key.as_str(), value.as_deref().unwrap_or_default())).collect();
            styles::set_properties(&mut style, &attributes);
        }
        draft.append(tree, STYLES, vec![styles::to_node(&style, false, true)]);
        Ok(())
    })
}

/// The keys and values that set `properties` for every class of scripts that the document has.
fn writes(tree: &Tree, properties: &Properties) -> Vec<(String, Option<String>)> {
    let depends_on_scripts = !for_other_scripts(properties, Scripts::ALL).is_empty();
    let scripts = if depends_on_scripts { Scripts::in_body(tree) } else { Scripts::default() };
    let named = properties.iter().map(|(group, name, value)| (keys::of_property(group, name), value));
    let others = for_other_scripts(properties, scripts).into_iter();
    let others = others.map(|(name, value)| (keys::of_property(keys::TEXT_PROPERTIES, &name), value));
    named.chain(others).map(|(key, value)| (key, Some(value.into()))).collect()
}

fn ensure_no_cycle(tree: &Tree, family: &str, name: &str, parent: &str) -> Lowered {
    let ancestors = std::iter::successors(Some(parent), |name| styles::find(tree, family, name)?.attribute(PARENT));
    match ancestors.take(MAX_ANCESTORS).any(|ancestor| ancestor == name) {
        true => Err(EditError::InvalidValue(format!("the style {name:?} would inherit from itself"))),
        false => Ok(()),
    }
}

/// Gives a style another parent, or none for an empty name.
pub(crate) fn set_parent(tree: &Tree, draft: &mut Draft, family: &str, name: &str, parent: &str) -> Lowered {
    let parent = encode_name(parent);
    ensure_no_cycle(tree, family, &encode_name(name), &parent)?;
    for style in copies(tree, family, name)? {
        draft.ensure(style, PARENT, Some(&*parent).filter(|parent| !parent.is_empty()));
    }
    Ok(())
}

/// Every copy of a style: members may have added it at the same time.
fn copies<'a>(tree: &'a Tree, family: &str, name: &str) -> Lowered<Vec<ElementRef<'a>>> {
    let key = styles::key(family, &encode_name(name));
    let copies: Vec<_> =
        root_children(tree, STYLES).filter(|style| **style.name() == *key && style.is_shown()).collect();
    if copies.is_empty() { Err(EditError::NoSuchStyle(name.into())) } else { Ok(copies) }
}

pub(crate) fn update(transaction: &mut Transaction<'_>, operation: &UpdateStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        change(tree, draft, family_of(&operation.family)?, &operation.style_name, &operation.set_properties)
    })
}

pub(crate) fn change(tree: &Tree, draft: &mut Draft, family: &str, name: &str, properties: &Properties) -> Lowered {
    ensure_groups(family, properties)?;
    let writes = writes(tree, properties);
    for style in copies(tree, family, name)? {
        for key in displaced(style.attributes(), &writes) {
            draft.write(only(style), key, Some(""));
        }
        for (key, value) in &writes {
            draft.write(only(style), key.as_str(), value.as_deref());
        }
    }
    Ok(())
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        let family =
            if operation.family == styles::LIST_FAMILY { styles::LIST_FAMILY } else { family_of(&operation.family)? };
        copies(tree, family, &operation.style_name)?.into_iter().for_each(|style| draft.remove(style));
        Ok(())
    })
}
