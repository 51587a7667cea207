//! Styles in the tree, and the automatic styles that direct formatting turns into.

pub(crate) mod css;
pub(crate) mod rivals;
pub(crate) mod scripts;
pub(crate) mod values;

use std::borrow::Cow;

use compact_str::CompactString;
use lychgate_core::{Attributes, ElementRef, Kind, Node, Tree};

use super::keys::{self, ADDED, HOME, PARAGRAPH_PROPERTIES, TAG};
use super::tab_stops::{self, TAB_STOPS};
use super::{STYLES, fingerprint, opaque};
use lychgate_xml::{Child, Element, Writer, is_name};

pub(crate) const LIST_FAMILY: &str = "text:list-style";
/// The style of new tables' cells. Like a missing list style, it is made when the document is saved.
pub(crate) const CELL_STYLE: &str = "Lychgate_Cell";

pub(crate) const PARENT: &str = "style:parent-style-name";
pub(crate) const MASTER_PAGE: &str = "style:master-page-name";
pub(crate) const BREAK_BEFORE: &str = "fo:break-before";

/// A style's name in the tree. Elements that have no family are a family of their own.
pub(crate) fn key_of(style: &Element) -> String {
    match &*style.name {
        "style:style" => key(style.attribute("style:family").unwrap_or_default(), name_of(style)),
        "text:outline-style" => key(&style.name, ""),
        tag => key(tag, name_of(style)),
    }
}

pub(crate) fn key(family: &str, name: &str) -> String {
    [family, "/", name].concat()
}

pub(crate) fn name_of(style: &Element) -> &str {
    style.attribute("style:name").unwrap_or_default()
}

pub(crate) fn find<'a>(tree: &'a Tree, family: &str, name: &str) -> Option<ElementRef<'a>> {
    // Most keys are short enough to need no allocation.
    let key: CompactString = [family, "/", name].into_iter().collect();
    tree.named(STYLES, &key).filter(|style| style.is_shown())
}

/// A style, its parent, and so on. The bound ends a cycle.
pub(crate) fn lineage<'a>(tree: &'a Tree, family: &str, name: &str) -> impl Iterator<Item = ElementRef<'a>> {
    const MAX_ANCESTORS: usize = 32;
    let parent = move |style: &ElementRef<'a>| find(tree, family, style.attribute(PARENT)?);
    std::iter::successors(find(tree, family, name), parent).take(MAX_ANCESTORS)
}

/// An attribute of a style, or of the nearest of its ancestors that has it.
pub(crate) fn inherited<'a>(tree: &'a Tree, family: &str, name: &str, key: &str) -> Option<&'a str> {
    lineage(tree, family, name).find_map(|style| style.attribute(key))
}

/// The outline level that a paragraph style gives its paragraphs.
pub(crate) fn outline_level(tree: &Tree, name: &str) -> Option<u32> {
    let own = |style: ElementRef<'_>| {
        // Older files give their heading styles no level, and LibreOffice knows them by name.
        let by_name = || style.attribute("style:name")?.strip_prefix("Heading_20_");
        style.attribute("style:default-outline-level").or_else(by_name).map(|level| level.trim().parse().ok())
    };
    lineage(tree, "paragraph", name).find_map(own)?.filter(|level| *level > 0)
}

/// The named style that a name stands for: itself, or the parent of an automatic style.
pub(crate) fn named<'a>(tree: &'a Tree, family: &str, name: &'a str) -> Option<&'a str> {
    find(tree, family, name).filter(|style| is_automatic(*style)).map_or(Some(name), |style| style.attribute(PARENT))
}

/// Whether a paragraph's conditional style still leads to its style. LibreOffice reads the conditional one alone, so
/// one that an edit has outdated must not be saved.
pub(crate) fn leads_to(tree: &Tree, conditional: &str, style: &str) -> bool {
    let Some(own) = find(tree, "paragraph", conditional) else { return true };
    let direct = |style: Option<ElementRef<'_>>| {
        let mut xml = to_xml(style.filter(|style| is_automatic(*style))?);
        xml.children.retain(|child| !matches!(child, Child::Element(map) if &*map.name == "style:map"));
        Some(xml.children).filter(|groups| !groups.is_empty())
    };
    let target = named(tree, "paragraph", style);
    let mut maps = lineage(tree, "paragraph", conditional).flat_map(ElementRef::elements);
    let is_target = |map: ElementRef<'_>| target.is_some() && map.attribute("style:apply-style-name") == target;
    (named(tree, "paragraph", conditional) == target || maps.any(is_target))
        && direct(Some(own)) == direct(find(tree, "paragraph", style))
}

pub(crate) fn is_automatic(style: ElementRef<'_>) -> bool {
    style.attribute(HOME).is_some()
}

pub(crate) fn to_node(style: &Element, is_automatic: bool, is_added: bool) -> Node {
    let own = [Some((TAG, &*style.name)), is_automatic.then_some((HOME, "automatic")), is_added.then_some((ADDED, ""))];
    let attributes = opaque::attributes_of(style).chain(own.into_iter().flatten()).collect();
    Node::element(Kind::Mark, key_of(style), attributes, opaque::to_nodes(&style.children))
}

/// A style as it is now, with the properties that edits have set on it.
pub(crate) fn to_xml(style: ElementRef<'_>) -> Element {
    let mut element = opaque::to_xml(&style.to_node()).into_element().unwrap_or_else(|| Element::new(""));
    element.name = style.attribute(TAG).unwrap_or("style:style").into();
    set_properties(&mut element, style.attributes());
    super::numbering::apply_level_edits(&mut element, style);
    element
}

pub(crate) fn new_style(family: &str, name: &str) -> Element {
    Element::new("style:style").with_attribute("style:name", name).with_attribute("style:family", family)
}

pub(crate) fn set_properties(style: &mut Element, attributes: &Attributes) {
    // All that is displaced goes first, so that no new property takes another new one along.
    for (group, name, value) in keys::properties(attributes) {
        for held in style.elements_mut().filter(|held| *held.name == *group) {
            held.attributes.retain(|(other, _)| !rivals::displaces((name, value), other));
        }
    }
    for (group, name, value) in keys::properties(attributes) {
        // A group that was too large for one element goes on in further ones.
        style.elements_mut().filter(|held| *held.name == *group).skip(1).for_each(|held| held.remove_attribute(name));
        if style.child(group).is_none() && !value.is_empty() {
            // ODF wants a family's own properties first, then those of paragraphs, then those of text, then maps.
            let rank =
                |name: &str| [PARAGRAPH_PROPERTIES, keys::TEXT_PROPERTIES, "style:map"].iter().position(|x| *x == name);
            let is_later = |child: &Child| matches!(child, Child::Element(other) if rank(&other.name) > rank(group));
            let index = style.children.iter().position(is_later).unwrap_or(style.children.len());
            style.children.insert(index, Child::Element(Element::new(group)));
        }
        match style.child_mut(group) {
            Some(group) if name == TAB_STOPS => tab_stops::set(group, value),
            Some(group) if value.is_empty() => group.remove_attribute(name),
            Some(group) => group.set_attribute(name, value),
            None => {}
        }
    }
}

/// The automatic style of a paragraph or a span that has the style `base` and directly set properties.
pub(crate) fn derive(tree: &Tree, family: &str, base: Option<&str>, attributes: &Attributes) -> Element {
    let automatic = base.and_then(|name| find(tree, family, name)).filter(|style| is_automatic(*style));
    let mut style = match (automatic, base) {
        (Some(automatic), _) => to_xml(automatic),
        (None, Some(CELL_STYLE)) if family == "table-cell" && find(tree, family, CELL_STYLE).is_none() => cell_style(),
        (None, Some(named)) => new_style(family, "").with_attribute(PARENT, named),
        (None, None) => new_style(family, ""),
    };
    set_properties(&mut style, attributes);
    attributes.get(keys::PAGE_STYLE).inspect(|page| style.set_attribute(MASTER_PAGE, page));
    // A page style starts a page too, so it goes with the break.
    if attributes.get(&keys::of_property(PARAGRAPH_PROPERTIES, BREAK_BEFORE)) == Some("") {
        style.remove_attribute(MASTER_PAGE);
    }
    name_by_content(&mut style);
    style
}

/// Equal styles get equal names, on every replica, so that no two members ever choose one name for two looks.
pub(crate) fn name_by_content(style: &mut Element) {
    fn sort(element: &mut Element) {
        element.attributes.sort();
        element.elements_mut().for_each(sort);
    }
    style.set_attribute("style:name", "");
    sort(style);
    let mut writer = Writer::fragment();
    writer.element(style);
    style.set_attribute("style:name", &format!("auto_{}", fingerprint(writer.finish().as_bytes())));
}

pub(crate) fn cell_style() -> Element {
    let properties = Element::new("style:table-cell-properties")
        .with_attribute("fo:border", "0.5pt solid #000000")
        .with_attribute("fo:padding", "0.1cm");
    new_style("table-cell", CELL_STYLE).with_elements([properties])
}

pub(crate) fn is_plain_name(name: &str) -> bool {
    !name.contains([':', '{']) && is_name(name)
}

/// A style name as ODF spells it: `Heading 1` is `Heading_20_1`.
pub(crate) fn encode_name(name: &str) -> Cow<'_, str> {
    if name.is_empty() || is_plain_name(name) {
        return name.into();
    }
    let spell = |(index, c): (usize, char)| match is_plain_name(&format!("{}{c}", if index == 0 { "" } else { "a" })) {
        true => c.to_string(),
        false => format!("_{:x}_", u32::from(c)),
    };
    name.chars().enumerate().map(spell).collect::<String>().into()
}
