//! The values that ODF allows for the common properties of text, paragraphs and cells.

use super::scripts::Script;
use crate::model::length::{decimal, from_odf};

#[derive(Clone, Copy)]
enum Form {
    Words(&'static str),
    Color,
    Length,
    Size,
    PositiveSize,
    Percentage,
    Count,
}

use Form::{Color, Count, Length, Percentage, PositiveSize, Size, Words};

/// Nothing for a property that is not known here, or that takes any text.
fn forms(name: &str) -> &'static [Form] {
    let name = Script::of_property(name).map_or(name, |(_, latin)| latin);
    let lines = ["style:text-underline-", "style:text-overline-", "style:text-line-through-"];
    match lines.iter().find_map(|line| name.strip_prefix(line)) {
        Some("style") => return &[Words("none solid dotted dash long-dash dot-dash dot-dot-dash wave")],
        Some("type") => return &[Words("none single double")],
        Some("color") => return &[Color, Words("font-color")],
        Some("mode") => return &[Words("continuous skip-white-space")],
        Some("width") => return &[Words("auto normal bold thin medium thick"), Count, Percentage, PositiveSize],
        _ => {}
    }
    match name {
        "fo:color" => &[Color],
        "fo:background-color" => &[Color, Words("transparent")],
        "fo:font-weight" => &[Words("normal bold 100 200 300 400 500 600 700 800 900")],
        "fo:font-style" => &[Words("normal italic oblique")],
        "fo:font-variant" => &[Words("normal small-caps")],
        "fo:font-size" => &[PositiveSize, Percentage],
        "fo:text-transform" => &[Words("none lowercase uppercase capitalize")],
        "fo:letter-spacing" => &[Length, Words("normal")],
        "style:font-family-generic" => &[Words("roman swiss modern decorative script system")],
        "style:font-pitch" => &[Words("fixed variable")],
        "style:font-relief" => &[Words("none embossed engraved")],
        "fo:text-align" => &[Words("start end left right center justify")],
        "fo:text-align-last" => &[Words("start center justify")],
        "fo:line-height" => &[Size, Percentage, Words("normal")],
        "fo:margin" | "fo:margin-top" | "fo:margin-bottom" => &[Size, Percentage],
        "fo:margin-left" | "fo:margin-right" | "fo:text-indent" => &[Length, Percentage],
        "fo:padding" | "fo:padding-top" | "fo:padding-right" | "fo:padding-bottom" | "fo:padding-left" => &[Size],
        "style:line-height-at-least" | "style:tab-stop-distance" => &[Size],
        "style:line-spacing" | "style:font-size-rel" => &[Length],
        "fo:break-before" | "fo:break-after" => &[Words("auto column page even-page odd-page")],
        "fo:keep-together" | "fo:keep-with-next" => &[Words("auto always")],
        "fo:orphans" | "fo:widows" => &[Count],
        "style:writing-mode" => &[Words("lr-tb rl-tb tb-rl tb-lr lr rl tb page")],
        "style:vertical-align" => &[Words("top middle bottom auto automatic baseline")],
        "fo:hyphenate"
        | "style:use-window-font-color"
        | "style:text-outline"
        | "style:text-blinking"
        | "style:letter-kerning"
        | "style:auto-text-indent"
        | "style:contextual-spacing" => &[Words("true false")],
        _ => &[],
    }
}

impl Form {
    fn admits(self, value: &str) -> bool {
        let length = || from_odf(value).filter(|_| !value.ends_with("inch"));
        match self {
            Words(words) => words.split(' ').any(|word| word == value),
            Color => value.strip_prefix('#').is_some_and(|x| x.len() == 6 && x.bytes().all(|x| x.is_ascii_hexdigit())),
            Length => length().is_some(),
            Size => length().is_some() && !value.starts_with('-'),
            PositiveSize => length().is_some_and(|length| length > 0),
            Percentage => value.strip_suffix('%').and_then(decimal).is_some(),
            Count => value.parse::<u32>().is_ok(),
        }
    }

    fn describe(self) -> String {
        match self {
            Words(words) => words.replace(' ', ", "),
            Color => "a color such as #ff0000".into(),
            Length => "a length such as -1.5cm".into(),
            Size | PositiveSize => "a length such as 12pt".into(),
            Percentage => "a percentage".into(),
            Count => "a whole number".into(),
        }
    }
}

/// Says what a property takes, if `value` would make the file invalid. An empty value takes the property away.
pub(crate) fn check(name: &str, value: &str) -> Result<(), String> {
    let forms = forms(name);
    if value.is_empty() || forms.is_empty() || forms.iter().any(|form| form.admits(value)) {
        return Ok(());
    }
    let allowed: Vec<String> = forms.iter().map(|form| form.describe()).collect();
    let value: String = value.chars().take(40).collect();
    Err(format!("{name} cannot be {value:?}: it takes {}", allowed.join(", or ")))
}
