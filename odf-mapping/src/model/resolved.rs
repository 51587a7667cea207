//! Formatting with all styles resolved, as it is saved.

use std::collections::BTreeMap;

use lychgate_core::{Attributes, ElementRef, Tree};
use lychgate_xml::Element;

use super::keys::{self, SPANS, STYLE_NAME, TEXT_PROPERTIES};
use super::styles::rivals::{self, WINDOW_COLOR};
use super::styles::scripts::Script;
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
    let direct: Resolved = direct.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
    remove_displaced(&mut own, &direct);
    own.extend(direct);
    layers.iter().for_each(|style| lay(&mut all, of_group(style, group).collect()));
    lay(&mut all, own);
    all
}

/// Lays the properties of one style over those beneath it.
fn lay(all: &mut Resolved, mut layer: Resolved) {
    layer.retain(|_, value| !value.is_empty());
    if layer.get(WINDOW_COLOR).is_some_and(|value| value == "true") {
        layer.remove("fo:color");
    }
    for (name, value) in layer.iter_mut().filter(|(name, _)| name.contains("font-size")) {
        if let Some(scaled) = all.get(name).and_then(|base| scale(base, value)) {
            *value = scaled;
        }
    }
    // A relative size needs the one beneath it.
    let relative: Resolved = layer.extract_if(.., |name, _| name.contains("font-size-rel")).collect();
    remove_displaced(all, &layer);
    all.extend(layer.into_iter().chain(relative));
}

fn remove_displaced(old: &mut Resolved, new: &Resolved) {
    for (name, value) in new.iter().filter(|(name, _)| rivals::has_rivals(name)) {
        old.retain(|other, _| !rivals::displaces((name, value), other));
    }
}

/// The properties that text of one class of scripts shows, each under its name for Latin text.
pub(crate) fn for_script(all: &Resolved, script: Script) -> Resolved {
    let shown = |(name, value): (&String, &String)| match Script::of_property(name) {
        Some((own, latin)) if own == script => Some((latin.into(), value.clone())),
        Some(_) => None,
        None => Some((name.clone(), value.clone())),
    };
    all.iter().filter_map(shown).collect()
}

/// The font of Latin text, without quotes. A declared name wins over a family, as in LibreOffice.
pub(crate) fn font(all: &Resolved) -> Option<&str> {
    let first = |name: &str| Some(all.get(name)?.split(',').next()?.trim().trim_matches(['\'', '"']));
    match (first("style:font-name"), first("fo:font-family")) {
        // LibreOffice tells two declarations of one font apart by a number.
        (Some(name), Some(family)) if name.strip_prefix(family).is_some_and(|x| x.parse::<u8>().is_ok()) => {
            Some(family)
        }
        (name, family) => name.or(family),
    }
}

pub(crate) fn is_right_to_left(all: &Resolved) -> bool {
    all.get("style:writing-mode").is_some_and(|mode| mode.starts_with("rl"))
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
    text_over(of_paragraph(paragraph, TEXT_PROPERTIES), paragraph.tree(), text)
}

/// The same without the paragraph's background, which lies behind the characters.
pub(crate) fn of_characters(paragraph: ElementRef<'_>, text: &Attributes) -> Resolved {
    let mut beneath = of_paragraph(paragraph, TEXT_PROPERTIES);
    beneath.remove("fo:background-color");
    text_over(beneath, paragraph.tree(), text)
}

fn text_over(beneath: Resolved, tree: &Tree, text: &Attributes) -> Resolved {
    let spans = packed::records(text.get(SPANS)).filter_map(|span| span.attribute(STYLE_NAME));
    over(beneath, tree, ("text", Some(TEXT_PROPERTIES)), spans, direct(text, TEXT_PROPERTIES))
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
