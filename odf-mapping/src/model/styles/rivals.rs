//! Properties that decide the same thing, such as `fo:font-family` and `style:font-name`.
//!
//! Between a style and its parent the nearer one wins. Within one style LibreOffice has a favourite, so setting a
//! property takes its rivals out of the style.

use super::scripts::Script;

const FONT: [&str; 2] = ["style:font-name", "fo:font-family"];
const FONT_DETAILS: [&str; 4] =
    ["style:font-family-generic", "style:font-style-name", "style:font-pitch", "style:font-charset"];
const SIZE: [&str; 2] = ["fo:font-size", "style:font-size-rel"];
const LINE_HEIGHT: [&str; 3] = ["fo:line-height", "style:line-height-at-least", "style:line-spacing"];
const SHORTHANDS: [&str; 4] = ["fo:margin", "fo:padding", "fo:border", "style:border-line-width"];
const LINES: [&str; 3] = ["style:text-underline", "style:text-overline", "style:text-line-through"];
pub(crate) const WINDOW_COLOR: &str = "style:use-window-font-color";

/// Whether giving `name` this value puts an end to `other`. An empty value takes a property away.
pub(crate) fn displaces((name, value): (&str, &str), other: &str) -> bool {
    if name == other {
        return false;
    }
    // A line's type alone would still draw it.
    if let Some(line) = name.strip_suffix("-style").filter(|line| LINES.contains(line)) {
        return matches!(value, "" | "none") && matches!(other.strip_prefix(line), Some("-type" | "-text"));
    }
    match name {
        _ if value.is_empty() => false,
        "fo:color" => other == WINDOW_COLOR,
        WINDOW_COLOR => value == "true" && other == "fo:color",
        "fo:text-indent" => other == "style:auto-text-indent",
        _ if LINE_HEIGHT.contains(&name) => LINE_HEIGHT.contains(&other),
        _ if SHORTHANDS.contains(&name) => {
            matches!(other.strip_prefix(name), Some("-top" | "-right" | "-bottom" | "-left"))
        }
        _ => Script::of_property(name).zip(Script::of_property(other)).is_some_and(|((script, own), (its, other))| {
            let is_font = FONT.contains(&own) && (FONT.contains(&other) || FONT_DETAILS.contains(&other));
            script == its && (is_font || (SIZE.contains(&own) && SIZE.contains(&other)))
        }),
    }
}

/// Whether a property can displace any other. Most cannot, and resolving styles must be quick.
pub(crate) fn has_rivals(name: &str) -> bool {
    matches!(name, "fo:color" | WINDOW_COLOR | "fo:text-indent")
        || LINE_HEIGHT.contains(&name)
        || SHORTHANDS.contains(&name)
        || name.strip_suffix("-style").is_some_and(|line| LINES.contains(&line))
        || Script::of_property(name).is_some_and(|(_, latin)| FONT.contains(&latin) || SIZE.contains(&latin))
}
