//! The CSS with which a browser draws a document.

use std::collections::BTreeMap;

use lychgate_core::Kind;

use crate::model::cell_look::SIDES;
use crate::model::resolved;
use crate::model::styles::css::{Css, Values, in_points, points, share, string};
use crate::view::{Document, Handle};

/// Fonts with the same metrics, for readers who lack the one that is named.
const TWINS: [&[&str]; 5] = [
    &["Liberation Serif", "Times New Roman", "Times", "Thorndale", "Thorndale AMT"],
    &["Liberation Sans", "Arial", "Helvetica", "Albany", "Albany AMT"],
    &["Liberation Mono", "Courier New", "Courier", "Cumberland", "Cumberland AMT"],
    &["Carlito", "Calibri"],
    &["Caladea", "Cambria"],
];
const MONOSPACED: &str = "mono courier cumberland consol";
const SANS_SERIF: &str = "sans swiss arial albany helvet calibri carlito verdana tahoma segoe gothic aptos";

/// A single line is about so many times as high as its font.
const LEADING: f64 = 1.15;
/// A view's margin is narrow, so a first line hangs at most so many points out into it.
const MAX_OVERHANG: f64 = 18.0;

impl Document<'_> {
    /// CSS properties for what [`Document::properties`] gives, in the families `text`, `paragraph`, `table` and
    /// `table-cell`. They are safe to put into a page: no value names an address or can cover the page.
    pub fn css<'n>(
        self,
        family: &str,
        styles: impl IntoIterator<Item = &'n str>,
        direct: impl IntoIterator<Item = (&'n str, &'n str)>,
    ) -> BTreeMap<String, String> {
        let properties = self.properties(family, styles, direct);
        let css = match family {
            "text" => text(Values(&properties)),
            "paragraph" => paragraph(Values(&properties)),
            "table" => table(Values(&properties)),
            "table-cell" => cell(Values(&properties)),
            _ => Css::default(),
        };
        css.0.into_iter().collect()
    }

    /// CSS properties for a table or a cell. For a paragraph they are those of its [indentation](Document::indentation),
    /// which go on top of [`Document::css`] if it is in a list.
    pub fn block_css(self, block: Handle) -> Option<BTreeMap<String, String>> {
        let element = self.tree.element_by_id(block.0)?;
        let css = match element.kind() {
            Kind::Grid => table(Values(&resolved::of_table_part(element, "table"))),
            Kind::Cell => cell(Values(&resolved::of_table_part(element, "table-cell"))),
            _ => {
                let (indentation, mut css) = (self.indentation(block)?, Css::default());
                indent(&mut css, in_points(indentation.left), in_points(indentation.first_line));
                css
            }
        };
        Some(css.0.into_iter().collect())
    }
}

fn font_family(values: Values<'_>) -> Option<String> {
    let name =
        resolved::font(values.0)?.split(';').next()?.replace(|c: char| !c.is_alphanumeric() && !" _.-".contains(c), "");
    let name = Some(name.trim()).filter(|name| !name.is_empty())?;
    // LibreOffice tells two declarations of one font apart by a digit.
    let plain = name.strip_suffix(|c: char| c.is_ascii_digit()).filter(|rest| rest.ends_with(char::is_alphabetic));
    let plain = plain.unwrap_or(name);
    let kind = format!("{name} {}", values.get("style:font-family-generic").unwrap_or_default()).to_lowercase();
    let generic = [(MONOSPACED, "monospace"), (SANS_SERIF, "sans-serif")]
        .into_iter()
        .find(|(signs, _)| signs.split(' ').any(|sign| kind.contains(sign)))
        .map_or("serif", |(_, generic)| generic);
    let twins = TWINS.into_iter().find(|twins| twins.contains(&plain)).unwrap_or_default();
    let mut families = vec![string(name), string(plain)];
    families.dedup();
    families.extend(twins.iter().filter(|twin| **twin != plain).map(|twin| string(twin)));
    families.push(generic.into());
    Some(families.join(", "))
}

fn characters(values: Values<'_>) -> Css {
    let mut css = values.characters();
    let line_style = match (values.get("style:text-underline-type"), values.get("style:text-underline-style")) {
        (Some("double"), _) => Some("double"),
        (_, Some("dotted")) => Some("dotted"),
        (_, Some("dash" | "long-dash")) => Some("dashed"),
        (_, Some("wave")) => Some("wavy"),
        _ => None,
    };
    css.set("font-family", font_family(values));
    css.set("text-decoration-line", values.lines());
    css.set("text-decoration-style", line_style);
    css.set("text-decoration-color", values.color("style:text-underline-color"));
    css
}

fn text(values: Values<'_>) -> Css {
    const USUAL_SCALE: f64 = 0.58;
    let mut css = characters(values);
    let Some(align) = values.vertical_align() else { return css };
    let stated = values.get("style:text-position").and_then(|position| share(position.split_whitespace().nth(1)?));
    let scale = stated.filter(|scale| (0.0..10.0).contains(scale)).unwrap_or(USUAL_SCALE);
    let size = values.length_or_percentage("fo:font-size").unwrap_or("1em".into());
    css.set("vertical-align", Some(align));
    css.set("font-size", Some(format!("calc({size} * {scale})")));
    css.set("line-height", Some("0"));
    css
}

fn add_box(css: &mut Css, values: Values<'_>) {
    for side in SIDES {
        let name = values.side("fo:border", side);
        let line = values.border(&name).map(|(width, style, color)| format!("max(1px, {width}pt) {style} {color}"));
        css.set(&format!("border-{side}"), values.get(&name).map(|_| line.unwrap_or("none".into())));
        css.set(&format!("padding-{side}"), values.length(&values.side("fo:padding", side)));
    }
    css.set("background-color", values.color("fo:background-color"));
}

fn line_height(values: Values<'_>) -> Option<String> {
    if let Some(share) = values.percentage("fo:line-height").and_then(share) {
        return Some((share.max(0.5) * LEADING).to_string());
    }
    match values.get("fo:line-height").and_then(points) {
        Some(height) if height > 0.0 => Some(format!("{height}pt")),
        _ => values.length("style:line-height-at-least").map(|least| format!("max({least}, {LEADING}em)")),
    }
}

/// Both are in points.
fn indent(css: &mut Css, start: f64, first_line: f64) {
    let hang = if first_line < 0.0 { -first_line } else { 0.0 };
    css.set("margin-inline-start", Some(format!("min({}pt, 75%)", start.max(hang - MAX_OVERHANG))));
    css.set("text-indent", Some(format!("{first_line}pt")));
    css.set("--lychgate-hang", Some(format!("{hang}pt")));
}

fn paragraph(values: Values<'_>) -> Css {
    let margin = |side| values.get(&values.side("fo:margin", side)).and_then(points).unwrap_or(0.0);
    let mut css = characters(values);
    add_box(&mut css, values);
    for (name, side) in [("margin-top", "top"), ("margin-bottom", "bottom"), ("margin-inline-end", "right")] {
        css.set(name, Some(format!("{}pt", margin(side).max(0.0))));
    }
    indent(&mut css, margin("left"), values.get("fo:text-indent").and_then(points).unwrap_or(0.0));
    css.set("text-align", values.text_align());
    css.set("line-height", line_height(values));
    css.set("direction", resolved::is_right_to_left(values.0).then_some("rtl"));
    css
}

fn cell(values: Values<'_>) -> Css {
    let mut css = Css::default();
    SIDES.iter().for_each(|side| css.set(&format!("padding-{side}"), Some("0")));
    add_box(&mut css, values);
    // A view may draw guides where a cell has no line.
    css.0.retain(|(_, value)| value != "none");
    css.set("vertical-align", values.word("style:vertical-align", "middle bottom").or(Some("top")));
    css
}

fn table(values: Values<'_>) -> Css {
    let align = values.get("table:align").unwrap_or("margins");
    let stated = values.percentage("style:rel-width").map(String::from).or(values.length("style:width"));
    let width = stated.as_deref().filter(|_| align != "margins").unwrap_or("100%");
    let indent = values.get("fo:margin-left").and_then(points).unwrap_or(0.0).max(0.0);
    let mut css = Css::default();
    css.set("width", Some(format!("min({width}, 100% - {indent}pt)")));
    css.set(
        "margin-left",
        Some(if matches!(align, "center" | "right") { "auto".into() } else { format!("{indent}pt") }),
    );
    css.set("margin-right", (align == "center").then_some("auto"));
    css.set("margin-top", values.length("fo:margin-top"));
    css.set("margin-bottom", values.length("fo:margin-bottom"));
    css.set("background-color", values.color("fo:background-color"));
    css.set("direction", resolved::is_right_to_left(values.0).then_some("rtl"));
    css
}
