//! ODF's formatting properties as CSS.

use crate::model::resolved::Resolved;

const TEXT: [&str; 6] =
    ["fo:font-weight", "fo:font-style", "fo:font-variant", "fo:font-size", "fo:color", "fo:background-color"];
const BLOCK: [&str; 5] =
    ["fo:text-align", "fo:margin-top", "fo:margin-bottom", "fo:margin-right", "fo:background-color"];
const INDENTS: [&str; 2] = ["fo:margin-left", "fo:text-indent"];

/// For characters with the properties `own`, in a paragraph with the properties `around`.
pub(super) fn of_text(own: &Resolved, around: &Resolved) -> String {
    let mut all = around.clone();
    all.remove("fo:background-color");
    all.extend(own.clone());
    let value = |name: &str| all.get(name).map(String::as_str).filter(|value| *value != "none");
    let lines = [("style:text-underline-style", "underline"), ("style:text-line-through-style", "line-through")];
    let lines: Vec<&str> = lines.into_iter().filter_map(|(name, line)| value(name).and(Some(line))).collect();
    let family = value("fo:font-family").or(value("style:font-name"));
    let family = family.and_then(|list| list.split(',').next()).map(|name| string(name.trim().trim_matches('\'')));
    let made = [
        (!lines.is_empty()).then(|| format!("text-decoration:{};", lines.join(" "))),
        value("style:text-position").and_then(vertical_align).map(|align| format!("vertical-align:{align};")),
        family.map(|family| format!("font-family:{family};")),
    ];
    same_in_css(&all, &TEXT).chain(made.into_iter().flatten()).collect()
}

/// A list indents its items itself.
pub(super) fn of_paragraph(properties: &Resolved, is_item: bool) -> String {
    let indents = same_in_css(properties, &INDENTS).filter(|_| !is_item);
    ["white-space:pre-wrap;margin:0;".into()]
        .into_iter()
        .chain(same_in_css(properties, &BLOCK))
        .chain(indents)
        .collect()
}

pub(super) fn of_cell(properties: &Resolved) -> String {
    const CELL: [&str; 8] = [
        "fo:border",
        "fo:border-top",
        "fo:border-right",
        "fo:border-bottom",
        "fo:border-left",
        "fo:padding",
        "fo:background-color",
        "style:vertical-align",
    ];
    same_in_css(properties, &CELL).collect()
}

/// A quoted string, without the characters that could end it.
pub(super) fn string(text: &str) -> String {
    format!("'{}'", text.replace(|c: char| matches!(c, '\'' | '\\') || c.is_control(), ""))
}

/// Those of `names` that are set. A value that is more than words and numbers could add declarations, and is left out.
fn same_in_css<'a>(properties: &'a Resolved, names: &'a [&str]) -> impl Iterator<Item = String> {
    names.iter().filter_map(|name| {
        let (value, (_, local)) = properties.get(*name).zip(name.split_once(':'))?;
        let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || " #%.-".contains(c));
        is_plain.then(|| format!("{local}:{value};"))
    })
}

fn vertical_align(position: &str) -> Option<&'static str> {
    match position.split_whitespace().next()? {
        "super" => Some("super"),
        "sub" => Some("sub"),
        share => {
            let share: f64 = share.strip_suffix('%')?.parse().ok()?;
            (share != 0.0).then_some(if share > 0.0 { "super" } else { "sub" })
        }
    }
}
