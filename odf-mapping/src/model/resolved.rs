//! Formatting with all styles resolved, as it is saved.

use std::collections::BTreeMap;

use lychgate_core::{Attributes, ElementRef, Tree};
use lychgate_xml::Element;

use super::keys::{self, SPANS, STYLE_NAME, TEXT_PROPERTIES};
use super::styles::{self, CELL_STYLE};
use super::table::TABLE_STYLE_NAME;
use super::{STYLES, packed, root_children};

pub(crate) type Resolved = BTreeMap<String, String>;

/// The properties of nested styles, the outermost first, under those that are set directly.
///
/// Direct properties are saved in a copy of the innermost style if that is automatic, and else in a style of their
/// own. So an empty value unsets a property of that one style, and lets those beneath it show.
pub(crate) fn properties<'n>(
    tree: &Tree,
    family: &str,
    names: impl IntoIterator<Item = &'n str>,
    direct: impl IntoIterator<Item = (&'n str, &'n str)>,
) -> Resolved {
    over(Resolved::new(), tree, (family, None), names, direct)
}

/// The same, on top of other properties, and for one group such as `style:text-properties` if that is given.
fn over<'n>(
    mut all: Resolved,
    tree: &Tree,
    (family, group): (&str, Option<&str>),
    names: impl IntoIterator<Item = &'n str>,
    direct: impl IntoIterator<Item = (&'n str, &'n str)>,
) -> Resolved {
    let mut layers: Vec<Element> = default_style(tree, family).map(styles::to_xml).into_iter().collect();
    let mut is_innermost_automatic = false;
    for name in names {
        let lineage: Vec<ElementRef<'_>> = styles::lineage(tree, family, name).collect();
        is_innermost_automatic = lineage.first().is_some_and(|style| styles::is_automatic(*style));
        if lineage.is_empty() && name == CELL_STYLE {
            layers.push(styles::cell_style());
            is_innermost_automatic = true;
        }
        layers.extend(lineage.into_iter().rev().map(styles::to_xml));
    }
    let mut own: Resolved =
        layers.pop_if(|_| is_innermost_automatic).iter().flat_map(|style| of_group(style, group)).collect();
    own.extend(direct.into_iter().map(|(name, value)| (name.into(), value.into())));
    for (name, value) in
        layers.iter().flat_map(|style| of_group(style, group)).chain(own).filter(|(_, value)| !value.is_empty())
    {
        let scaled = all.get(&name).filter(|_| name.contains("font-size")).and_then(|base| scale(base, &value));
        all.insert(name, scaled.unwrap_or(value));
    }
    all
}

fn direct<'a>(attributes: &'a Attributes, group: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
    keys::properties(attributes).filter(move |(own, ..)| *own == group).map(|(_, name, value)| (name, value))
}

/// One group of a paragraph's properties.
pub(crate) fn of_paragraph(paragraph: ElementRef<'_>, group: &str) -> Resolved {
    let (style, direct) = (paragraph.attribute(STYLE_NAME), direct(paragraph.attributes(), group));
    over(Resolved::new(), paragraph.tree(), ("paragraph", Some(group)), style, direct)
}

/// The properties of characters, with those that their paragraph gives them.
pub(crate) fn of_text(paragraph: ElementRef<'_>, text: &Attributes) -> Resolved {
    let spans = packed::records(text.get(SPANS)).filter_map(|span| span.attribute(STYLE_NAME));
    let beneath = of_paragraph(paragraph, TEXT_PROPERTIES);
    over(beneath, paragraph.tree(), ("text", Some(TEXT_PROPERTIES)), spans, direct(text, TEXT_PROPERTIES))
}

/// The properties of a table, a row, a column or a cell.
pub(crate) fn of_table_part(part: ElementRef<'_>, family: &str) -> Resolved {
    let direct = keys::properties(part.attributes()).map(|(_, name, value)| (name, value));
    properties(part.tree(), family, part.attribute(TABLE_STYLE_NAME), direct)
}

/// The properties that a style sets itself.
pub(crate) fn of_style(style: &Element) -> impl Iterator<Item = (String, String)> {
    of_group(style, None)
}

/// Those of one group, if that is given.
pub(crate) fn of_group(style: &Element, group: Option<&str>) -> impl Iterator<Item = (String, String)> {
    let groups =
        style.elements().filter(move |x| group.map_or(x.name.ends_with("-properties"), |group| *x.name == *group));
    groups.flat_map(|group| &group.attributes).map(|(name, value)| (name.to_string(), value.clone()))
}

fn default_style<'a>(tree: &'a Tree, family: &str) -> Option<ElementRef<'a>> {
    let is_default = |style: &ElementRef<'_>| {
        style.name().starts_with("style:default-style/") && style.attribute("style:family") == Some(family)
    };
    // Text lies on its paragraph's defaults, and Writer takes none for the parts of tables.
    (family == "paragraph").then(|| root_children(tree, STYLES).find(is_default))?
}

/// A font size in per cent, of the size beneath it.
fn scale(base: &str, size: &str) -> Option<String> {
    let share = super::length::decimal(size.strip_suffix('%')?)? / 100.0;
    let (number, unit) = base.split_at(base.find(|c: char| c.is_ascii_alphabetic() || c == '%')?);
    Some(format!("{}{unit}", (super::length::decimal(number)? * share * 100.0).round() / 100.0))
}
