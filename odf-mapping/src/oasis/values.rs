//! The values of properties: the proposal has bare lengths and names of colours, and ODF has neither.

use super::names::local;
use crate::model::length;

/// The colours of HTML 4, and two that people expect beside them.
const COLOURS: [(&str, &str); 18] = [
    ("aqua", "#00ffff"),
    ("black", "#000000"),
    ("blue", "#0000ff"),
    ("fuchsia", "#ff00ff"),
    ("gray", "#808080"),
    ("green", "#008000"),
    ("grey", "#808080"),
    ("lime", "#00ff00"),
    ("maroon", "#800000"),
    ("navy", "#000080"),
    ("olive", "#808000"),
    ("orange", "#ffa500"),
    ("purple", "#800080"),
    ("red", "#ff0000"),
    ("silver", "#c0c0c0"),
    ("teal", "#008080"),
    ("white", "#ffffff"),
    ("yellow", "#ffff00"),
];

#[derive(Clone, Copy, PartialEq)]
enum Type {
    FontSize,
    /// One or more words, any of which may be a length, as in a border.
    Lengths,
    Colour,
    Other,
}

fn type_of(property: &str) -> Type {
    let name = local(property);
    let starts = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    match name {
        _ if property.starts_with('{') || starts(&["rel-", "use-", "border-model"]) => Type::Other,
        "x" | "y" | "width" | "height" | "shadow" | "text-shadow" | "text-indent" | "tab-stop-distance" => {
            Type::Lengths
        }
        "letter-spacing" | "line-spacing" | "line-height-at-least" => Type::Lengths,
        _ if starts(&["font-size"]) => Type::FontSize,
        _ if name == "color" || name.ends_with("-color") => Type::Colour,
        _ if starts(&["margin", "padding", "border", "diagonal"]) => Type::Lengths,
        _ if name.ends_with("-width") || name.ends_with("-height") => Type::Lengths,
        _ => Type::Other,
    }
}

fn colour(text: &str) -> Option<String> {
    match text.strip_prefix('#').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit())) {
        Some(digits) if digits.len() == 6 => Some(text.into()),
        Some(digits) if digits.len() == 3 => Some("#".chars().chain(digits.chars().flat_map(|c| [c, c])).collect()),
        _ => COLOURS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, code)| (*code).into()),
    }
}

/// A value as ODF spells it, or else what was expected.
pub(super) fn to_odf(property: &str, value: &str) -> Result<String, &'static str> {
    let kind = type_of(property);
    let word = |word: &str| match word.parse::<i32>() {
        Ok(hundredths) if kind == Type::FontSize => Ok(length::to_font_size(hundredths)),
        Ok(hundredths) => Ok(length::to_millimetres(hundredths)),
        _ if word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '#') => {
            let is_unit = length::from_odf(&format!("1{word}")).is_some();
            if is_unit { Err(LENGTH) } else { Ok(colour(word).unwrap_or_else(|| word.into())) }
        }
        _ if length::from_odf(word).is_some() || word.strip_suffix('%').and_then(length::decimal).is_some() => {
            Ok(word.into())
        }
        _ => Err(LENGTH),
    };
    match kind {
        Type::Other => Ok(value.into()),
        Type::Colour if matches!(value.trim(), "" | "transparent" | "font-color") => Ok(value.trim().into()),
        Type::Colour => colour(value.trim()).ok_or("a colour such as #ffff00 or yellow"),
        _ => Ok(value.split_ascii_whitespace().map(word).collect::<Result<Vec<_>, _>>()?.join(" ")),
    }
}

pub(super) const LENGTH: &str = "a length such as 1500 (hundredths of a millimetre) or 1.5cm";

/// A value with its lengths in hundredths of a millimetre.
pub(super) fn from_odf(property: &str, value: &str) -> String {
    if !matches!(type_of(property), Type::FontSize | Type::Lengths) || to_odf(property, value).is_err() {
        return value.into();
    }
    let word = |word: &str| length::from_odf(word).map_or_else(|| word.into(), |length| length.to_string());
    value.split_ascii_whitespace().map(word).collect::<Vec<String>>().join(" ")
}
