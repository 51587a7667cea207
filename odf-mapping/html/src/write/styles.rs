//! The styles of the result. Equal formatting gets one automatic style.

use crate::limits::LIST_LEVELS;
use crate::list::Marker;
use crate::model::ParagraphKind;
use crate::properties::Properties;
use crate::table::CellFormat;
use crate::text_format::{TextFormat, heading_size};
use lychgate_xml::{Element, Writer};
use std::collections::{BTreeSet, HashMap};

/// The marker and first number on each level of a list style.
pub(super) type ListLevels = [(Marker, u32); LIST_LEVELS];

#[derive(Default)]
pub(super) struct Styles {
    heading_levels: BTreeSet<u8>,
    /// Names by definition. The input chooses the keys, hence the standard hasher.
    names: HashMap<Definition, String>,
    automatic: Writer,
}

#[derive(PartialEq, Eq, Hash)]
enum Definition {
    /// The parent's name and the properties.
    Style(Option<String>, Vec<(lychgate_xml::Name, String)>),
    List(Box<ListLevels>),
}

impl Styles {
    pub(super) fn text(&mut self, format: &TextFormat) -> Option<String> {
        (*format != TextFormat::default()).then(|| self.style("T", "text", None, format.properties()))
    }

    pub(super) fn paragraph(&mut self, kind: &ParagraphKind) -> Option<String> {
        self.heading_levels.extend(kind.heading_level);
        let heading = kind.heading_level.map(heading_name);
        let properties = if kind.item.is_some() { kind.format.without_indents() } else { kind.format }.properties();
        if properties.0.attributes.is_empty() {
            heading
        } else {
            Some(self.style("P", "paragraph", heading, properties))
        }
    }

    pub(super) fn directed_table(&mut self, is_right_to_left: bool) -> String {
        let mut properties = Properties::new("style:table-properties");
        properties.set("table:align", Some("margins"));
        properties.set("table:border-model", Some("collapsing"));
        properties.set("style:writing-mode", is_right_to_left.then_some("rl-tb"));
        self.style("Table", "table", None, properties)
    }

    pub(super) fn cell(&mut self, format: &CellFormat) -> String {
        self.style("Cell", "table-cell", None, format.properties())
    }

    pub(super) fn list(&mut self, levels: &ListLevels) -> String {
        self.name("L", Definition::List(Box::new(levels.clone())), |name| {
            let levels = (1..).zip(levels).map(|(level, (marker, start))| list_level(level, marker, *start));
            Element::new("text:list-style").with_attribute("style:name", name).with_elements(levels)
        })
    }

    fn style(&mut self, prefix: &str, family: &str, parent: Option<String>, Properties(own): Properties) -> String {
        // Two families may have the same properties.
        let key = [(own.name.clone(), String::new())].into_iter().chain(own.attributes.iter().cloned()).collect();
        self.name(prefix, Definition::Style(parent.clone(), key), |name| {
            let mut style = new_style(name, family);
            style.set("style:parent-style-name", parent);
            style.0.with_elements([own])
        })
    }

    fn name(&mut self, prefix: &str, definition: Definition, define: impl FnOnce(&str) -> Element) -> String {
        let number = self.names.len() + 1;
        let name = self.names.entry(definition).or_insert_with(|| {
            let name = format!("{prefix}{number}");
            self.automatic.element(&define(&name));
            name
        });
        name.clone()
    }

    pub(super) fn byte_count(&self) -> usize {
        self.automatic.byte_count()
    }

    pub(super) fn write(self, xml: &mut Writer) {
        if !self.heading_levels.is_empty() {
            xml.element(
                &Element::new("office:styles").with_elements(self.heading_levels.into_iter().map(heading_style)),
            );
        }
        xml.start("office:automatic-styles");
        xml.splice(&self.automatic.finish());
        xml.end();
    }
}

fn new_style(name: &str, family: &str) -> Properties {
    Properties(Element::new("style:style").with_attribute("style:name", name).with_attribute("style:family", family))
}

fn heading_name(level: u8) -> String {
    format!("Heading_20_{level}")
}

fn heading_style(level: u8) -> Element {
    let mut style = new_style(&heading_name(level), "paragraph");
    style.set("style:display-name", Some(format!("Heading {level}")));
    style.set("style:default-outline-level", Some(level));
    style.set("style:class", Some("text"));
    let spacing = Element::new("style:paragraph-properties")
        .with_attribute("fo:margin-top", "12pt")
        .with_attribute("fo:margin-bottom", "6pt")
        .with_attribute("fo:keep-with-next", "always");
    style.0.with_elements([spacing, TextFormat::bold_at(heading_size(level)).properties().0])
}

fn list_level(level: u32, marker: &Marker, start: u32) -> Element {
    let kind = if marker.format().is_some() { "number" } else { "bullet" };
    let mut style = Properties::new(&format!("text:list-level-style-{kind}"));
    style.set("text:level", Some(level));
    match marker {
        Marker::Bullet(bullet) => style.set("text:bullet-char", Some(bullet)),
        Marker::Number(numbering) => {
            style.set("style:num-format", Some(numbering.format));
            style.set("style:num-letter-sync", numbering.repeats_letters.then_some(true));
            style.set("style:num-prefix", Some(&numbering.prefix).filter(|prefix| !prefix.is_empty()));
            style.set("style:num-suffix", Some(&numbering.suffix).filter(|suffix| !suffix.is_empty()));
            style.set("text:start-value", (start > 1).then_some(start));
            style.set("text:display-levels", Some(numbering.shown_levels).filter(|&levels| levels > 1));
        }
    }
    let indent = format!("{}pt", 18 * (level + 1));
    let alignment = Element::new("style:list-level-label-alignment")
        .with_attribute("text:label-followed-by", "listtab")
        .with_attribute("text:list-tab-stop-position", &indent)
        .with_attribute("fo:text-indent", "-18pt")
        .with_attribute("fo:margin-left", &indent);
    let layout = Element::new("style:list-level-properties")
        .with_attribute("text:list-level-position-and-space-mode", "label-alignment");
    style.0.with_elements([layout.with_elements([alignment])])
}
