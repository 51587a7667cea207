//! What styles make of paragraphs and text, as one named style and properties on top of it.
//!
//! Automatic styles become properties, since their names mean nothing in another document. Default styles and font
//! declarations cannot be added, so they are folded into what relies on them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use lychgate_core::{Attributes, ElementRef, Tree};

use crate::edit::lower::format::styles::MAX_ANCESTORS;
use crate::edit::operations::{Add, Addition, Properties};
use crate::model::keys::{PARAGRAPH_PROPERTIES, SPANS, STYLE_NAME, TEXT_PROPERTIES};
use crate::model::{STYLES, packed, root_children, styles};
use crate::oasis::Entry;

const PARAGRAPH: &str = "paragraph";
const TEXT: &str = "text";

/// Values by group and name.
type Values = BTreeMap<(&'static str, String), String>;

#[derive(Default, PartialEq)]
pub(super) struct Look {
    style: Option<String>,
    values: Values,
    /// What its styles hold that no property expresses.
    pub(super) lost: BTreeSet<&'static str>,
}

impl Look {
    pub(super) fn is_plain(&self) -> bool {
        self.style.is_none() && self.values.is_empty()
    }

    pub(super) fn put_on(&self, mut add: Add) -> Add {
        let set = |all: Properties, ((group, name), value): (&(&str, String), &String)| all.set(group, name, value);
        add.style_name = self.style.as_deref().map(Into::into);
        add.properties = (!self.values.is_empty()).then(|| self.values.iter().fold(Properties::default(), set));
        add
    }
}

pub(super) struct Looks<'a> {
    tree: &'a Tree,
    fonts: HashMap<String, String>,
    default: Option<ElementRef<'a>>,
    /// By family, and by a paragraph's style name or a character's spans.
    known: HashMap<(&'static str, String), Rc<Look>>,
    added: HashSet<&'a str>,
    entries: Vec<Entry>,
}

impl<'a> Looks<'a> {
    pub(super) fn new(tree: &'a Tree, fonts: HashMap<String, String>) -> Self {
        let is_default = |style: &ElementRef<'_>| {
            style.name().starts_with("style:default-style/") && style.attribute("style:family") == Some(PARAGRAPH)
        };
        let default = root_children(tree, STYLES).find(is_default);
        Self { tree, fonts, default, known: HashMap::default(), added: HashSet::default(), entries: Vec::new() }
    }

    /// The named styles that were met, each after its parent.
    pub(super) fn into_styles(self) -> Vec<Entry> {
        self.entries
    }

    pub(super) fn of_paragraph(&mut self, style: Option<&str>) -> Rc<Look> {
        self.cached(PARAGRAPH, style.unwrap_or_default(), style.into_iter())
    }

    pub(super) fn of_text(&mut self, format: &Attributes) -> Rc<Look> {
        let spans = format.get(SPANS);
        self.cached(TEXT, spans.unwrap_or_default(), packed::records(spans).filter_map(|x| x.attribute(STYLE_NAME)))
    }

    fn cached<'n>(&mut self, family: &'static str, key: &str, names: impl Iterator<Item = &'n str>) -> Rc<Look> {
        let key = (family, key.to_owned());
        if let Some(look) = self.known.get(&key) {
            return look.clone();
        }
        let look = Rc::new(self.look(family, names));
        self.known.insert(key, look.clone());
        look
    }

    /// Of nested styles, the outermost first, only the innermost named one can stay a style.
    fn look<'n>(&mut self, family: &'static str, names: impl Iterator<Item = &'n str>) -> Look {
        let default = self.default.filter(|_| family == PARAGRAPH);
        let (mut look, mut named, mut unknown) = (Look::default(), Vec::new(), None);
        default.into_iter().for_each(|default| self.overlay(&mut look, family, default));
        for name in names.filter(|name| !name.is_empty()) {
            let mut lineage = self.lineage(family, name);
            unknown = lineage.is_empty().then(|| name.to_owned()).or(unknown);
            lineage.iter().for_each(|style| self.overlay(&mut look, family, *style));
            lineage.retain(|style| !styles::is_automatic(*style));
            if !lineage.is_empty() {
                named = lineage;
            }
        }
        let mut inherited = Look::default();
        for (index, style) in named.iter().enumerate() {
            let mut own = Look { style: Some(name_of(*style)), ..Look::default() };
            default.filter(|_| index == 0).into_iter().for_each(|default| self.overlay(&mut own, family, default));
            self.overlay(&mut own, family, *style);
            if self.added.insert(style.name()) {
                let mut add = own.put_on(Add::new(Addition::Style).family(family));
                add.parent_style_name = inherited.style.as_deref().map(Into::into);
                self.entries.push(add.into());
            }
            inherited.style = own.style;
            inherited.values.extend(own.values);
        }
        look.values.retain(|key, value| inherited.values.get(key) != Some(value));
        Look { style: inherited.style.or(unknown), ..look }
    }

    /// A style and those that it inherits from, the most distant first.
    fn lineage(&self, family: &str, name: &str) -> Vec<ElementRef<'a>> {
        let (mut lineage, mut next) = (Vec::new(), styles::find(self.tree, family, name));
        while let Some(style) = next.filter(|style| lineage.len() < MAX_ANCESTORS && !lineage.contains(style)) {
            lineage.push(style);
            next = style.attribute("style:parent-style-name").and_then(|name| styles::find(self.tree, family, name));
        }
        lineage.reverse();
        lineage
    }

    fn overlay(&self, look: &mut Look, family: &str, style: ElementRef<'_>) {
        let style = styles::to_xml(style);
        if style.attribute("style:master-page-name").is_some_and(|name| !name.is_empty()) {
            look.lost.insert("change of page style");
        }
        for part in style.elements() {
            let group = match &*part.name {
                TEXT_PROPERTIES => TEXT_PROPERTIES,
                PARAGRAPH_PROPERTIES if family == PARAGRAPH => PARAGRAPH_PROPERTIES,
                name => {
                    look.lost.insert(if name == "style:map" { "conditional style" } else { "extension of a style" });
                    continue;
                }
            };
            for inner in part.elements().filter(|x| !x.attributes.is_empty() || x.elements().next().is_some()) {
                look.lost.insert(match &*inner.name {
                    "style:tab-stops" => "paragraph with tab stops",
                    "style:drop-cap" => "drop cap",
                    "style:background-image" => "background image",
                    _ => "extension of a style",
                });
            }
            // Revision ids are stored as properties, and show nothing.
            let shown = part.attributes.iter().filter(|(name, _)| name.contains(':') && !name.ends_with("rsid"));
            let (fonts, others): (Vec<_>, Vec<_>) = shown.partition(|(name, _)| font_family_for(name).is_some());
            look.values.extend(others.into_iter().map(|(name, value)| ((group, name.to_string()), value.clone())));
            look.values.extend(fonts.into_iter().filter_map(|(name, font)| {
                Some(((group, font_family_for(name)?.into()), self.fonts.get(font).unwrap_or(font).clone()))
            }));
        }
    }
}

/// The property that names a font by its family, for one that names its declaration.
fn font_family_for(property: &str) -> Option<&'static str> {
    match property {
        "style:font-name" => Some("fo:font-family"),
        "style:font-name-asian" => Some("style:font-family-asian"),
        "style:font-name-complex" => Some("style:font-family-complex"),
        _ => None,
    }
}

/// The name that people see, if adding a style by it gives the same inner name.
fn name_of(style: ElementRef<'_>) -> String {
    let name = style.attribute("style:name").unwrap_or_default();
    style.attribute("style:display-name").filter(|shown| styles::encode_name(shown) == name).unwrap_or(name).into()
}
