//! The styles of the result. Equal formatting gets one automatic style.

use super::css::Length;
use super::limits::LIST_LEVELS;
use super::list::Marker;
use super::model::ParagraphKind;
use super::table::CellFormat;
use super::text_format::TextFormat;
use super::xml::push_attribute;
use std::collections::{BTreeSet, HashMap};

/// The marker and first number on each level of a list style.
pub(super) type ListLevels = [(Marker, u32); LIST_LEVELS];

pub(super) fn heading_size(level: u8) -> Length {
    Length::from_points(match level {
        1 => 18.0,
        2 => 16.0,
        3 => 14.0,
        4 => 13.0,
        _ => 12.0,
    })
}

#[derive(Default)]
pub(super) struct Styles {
    heading_levels: BTreeSet<u8>,
    /// Names by definition. The input chooses the keys, hence the standard hasher.
    names: HashMap<String, String>,
    automatic: String,
}

impl Styles {
    pub(super) fn text(&mut self, format: &TextFormat) -> Option<String> {
        (*format != TextFormat::default()).then(|| self.style("T", "text", "", &format.attributes()))
    }

    pub(super) fn paragraph(&mut self, kind: &ParagraphKind) -> Option<String> {
        self.heading_levels.extend(kind.heading_level);
        let heading = kind.heading_level.map(|level| format!("Heading_20_{level}"));
        let attributes = if kind.item.is_some() { kind.format.without_indents() } else { kind.format }.attributes();
        if attributes.is_empty() {
            return heading;
        }
        let mut parent = String::new();
        push_attribute(&mut parent, "style:parent-style-name", heading);
        Some(self.style("P", "paragraph", &parent, &attributes))
    }

    pub(super) fn table(&mut self) -> String {
        self.style("Table", "table", "", r#" table:align="margins" table:border-model="collapsing""#)
    }

    pub(super) fn cell(&mut self, format: &CellFormat) -> String {
        self.style("Cell", "table-cell", "", &format.attributes())
    }

    pub(super) fn list(&mut self, levels: &ListLevels) -> String {
        // Keyed by the levels, so that their long definition is written only once.
        self.name("L", "text:list-style", format!("{levels:?}"), |_| {
            (1..)
                .zip(levels)
                .fold(">".to_owned(), |out, (level, &(marker, start))| out + &list_level(level, marker, start))
        })
    }

    fn style(&mut self, prefix: &str, family: &str, parent: &str, attributes: &str) -> String {
        let definition = format!(r#" style:family="{family}"{parent}><style:{family}-properties{attributes}/>"#);
        self.name(prefix, "style:style", definition, str::to_owned)
    }

    fn name(&mut self, prefix: &str, element: &str, key: String, define: impl FnOnce(&str) -> String) -> String {
        let number = self.names.len() + 1;
        let name = self.names.entry(key).or_insert_with_key(|key| {
            self.automatic.push_str(&format!(r#"<{element} style:name="{prefix}{number}"{}</{element}>"#, define(key)));
            format!("{prefix}{number}")
        });
        name.clone()
    }

    pub(super) fn byte_count(&self) -> usize {
        self.automatic.len()
    }

    pub(super) fn write(&self, out: &mut String) {
        if !self.heading_levels.is_empty() {
            out.push_str("<office:styles>");
            out.extend(self.heading_levels.iter().copied().map(heading_style));
            out.push_str("</office:styles>");
        }
        out.extend(["<office:automatic-styles>", &self.automatic, "</office:automatic-styles>"]);
    }
}

fn heading_style(level: u8) -> String {
    format!(
        concat!(
            r#"<style:style style:name="Heading_20_{level}" style:display-name="Heading {level}""#,
            r#" style:family="paragraph" style:default-outline-level="{level}" style:class="text">"#,
            r#"<style:paragraph-properties fo:margin-top="12pt" fo:margin-bottom="6pt" fo:keep-with-next="always"/>"#,
            r#"<style:text-properties fo:font-size="{size}" style:font-size-asian="{size}""#,
            r#" style:font-size-complex="{size}" fo:font-weight="bold" style:font-weight-asian="bold""#,
            r#" style:font-weight-complex="bold"/></style:style>"#,
        ),
        level = level,
        size = heading_size(level),
    )
}

fn list_level(level: u32, marker: Marker, start: u32) -> String {
    let mut attributes = String::new();
    let kind = match marker {
        Marker::Bullet(bullet) => {
            push_attribute(&mut attributes, "text:bullet-char", Some(bullet));
            "bullet"
        }
        Marker::Number { format, prefix, suffix } => {
            push_attribute(&mut attributes, "style:num-format", Some(format));
            push_attribute(&mut attributes, "style:num-prefix", (!prefix.is_empty()).then_some(prefix));
            push_attribute(&mut attributes, "style:num-suffix", (!suffix.is_empty()).then_some(suffix));
            push_attribute(&mut attributes, "text:start-value", (start > 1).then_some(start));
            "number"
        }
    };
    format!(
        concat!(
            r#"<text:list-level-style-{kind} text:level="{level}"{attributes}>"#,
            r#"<style:list-level-properties text:list-level-position-and-space-mode="label-alignment">"#,
            r#"<style:list-level-label-alignment text:label-followed-by="listtab""#,
            r#" text:list-tab-stop-position="{indent}pt" fo:text-indent="-18pt" fo:margin-left="{indent}pt"/>"#,
            r#"</style:list-level-properties></text:list-level-style-{kind}>"#,
        ),
        kind = kind,
        level = level,
        attributes = attributes,
        indent = 18 * (level + 1),
    )
}
