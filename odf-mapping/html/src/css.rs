//! The declarations of a `style` attribute, and the values in them.

use super::dom::Element;
use std::fmt;

/// No value that is understood here is longer, and a bound keeps the work for each one small.
const MAX_VALUE_BYTES: usize = 512;

/// Properties, in lower case, with their values, in the order written.
pub(super) struct Style<'a>(Vec<(String, &'a str)>);

impl<'a> Style<'a> {
    pub(super) fn of(element: &'a Element) -> Self {
        const MAX_DECLARATIONS: usize = 1024;
        let declarations = split_outside_groups(element.attribute("style").unwrap_or(""), |c| c == ';')
            .filter_map(|declaration| declaration.split_once(':'))
            .map(|(name, value)| (name, value.split('!').next().unwrap_or(value).trim()))
            .filter(|(_, value)| value.len() <= MAX_VALUE_BYTES)
            .map(|(name, value)| (name.rsplit("*/").next().unwrap_or(name).trim().to_ascii_lowercase(), value));
        Self(declarations.take(MAX_DECLARATIONS).collect())
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &'a str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The last value given for any of `names`.
    pub(super) fn last_of(&self, names: &[&str]) -> Option<&'a str> {
        self.iter().rev().find(|(name, _)| names.contains(name)).map(|(_, value)| value)
    }

    pub(super) fn is(&self, name: &str, keyword: &str) -> bool {
        self.last_of(&[name]).is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }
}

/// The space-separated parts of a value.
pub(super) fn words(value: &str) -> impl Iterator<Item = &str> {
    split_outside_groups(value, |c| c.is_ascii_whitespace())
}

/// Splits at separators that are in neither quotes nor parentheses.
fn split_outside_groups(text: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut quote, mut depth) = (None, 0_usize);
    text.split(move |c| {
        match (quote, c) {
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, '(') => depth += 1,
            (None, ')') => depth = depth.saturating_sub(1),
            _ => {}
        }
        quote.is_none() && depth == 0 && is_separator(c)
    })
    .filter(|part| !part.is_empty())
}

/// Hundredths of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Length(i32);

impl Length {
    pub(super) const ZERO: Self = Self(0);
    pub(super) const DEFAULT_FONT_SIZE: Self = Self(1200);

    /// Clamped to a few metres, so that sums cannot overflow.
    pub(super) fn from_points(points: f64) -> Self {
        Self((points.clamp(-10_000.0, 10_000.0) * 100.0).round() as i32)
    }

    pub(super) fn from_pixels(pixels: f64) -> Self {
        Self::from_points(pixels * 0.75)
    }

    pub(super) fn points(self) -> f64 {
        f64::from(self.0) / 100.0
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self::from_points(self.points() * factor)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self::from_points(self.points() + other.points())
    }

    /// A number without a unit is in pixels. A percentage is no length: see [`fraction`].
    pub(super) fn parse(value: &str, font_size: Self) -> Option<Self> {
        let digits = value.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let points_per_unit = match value[digits.len()..].to_ascii_lowercase().as_str() {
            "" | "px" => 0.75,
            "pt" => 1.0,
            "pc" | "rem" => 12.0,
            "in" => 72.0,
            "cm" => 72.0 / 2.54,
            "mm" => 72.0 / 25.4,
            "em" => font_size.points(),
            "ex" | "ch" => font_size.points() / 2.0,
            _ => return None,
        };
        Some(Self::from_points(finite(digits)? * points_per_unit))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}pt", self.points())
    }
}

/// 0.5 for `50%`.
pub(super) fn fraction(value: &str) -> Option<f64> {
    Some(finite(value.strip_suffix('%')?)? / 100.0)
}

fn finite(digits: &str) -> Option<f64> {
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Colour(pub [u8; 3]);

impl Colour {
    pub(super) const BLACK: Self = Self([0; 3]);
    const WHITE: Self = Self([255; 3]);

    /// ODF has no translucent colours, so one is mixed with white paper. A transparent one gives `None`.
    pub(super) fn parse(value: &str) -> Option<Self> {
        if value.eq_ignore_ascii_case("windowtext") {
            return Some(Self::BLACK);
        }
        // Only flat functions such as `rgb(…)`: nested ones are costly and never on a clipboard.
        if value.len() > MAX_VALUE_BYTES || !value.is_ascii() || value.matches('(').count() > 1 {
            return None;
        }
        let [red, green, blue, alpha] = csscolorparser::parse(value).ok()?.to_rgba8();
        let on_paper = |channel: u8| 255 - (u16::from(255 - channel) * u16::from(alpha) / 255) as u8;
        (alpha > 0).then(|| Self([red, green, blue].map(on_paper)))
    }

    /// The background of `element`, or `behind` where it shows through. Browsers copy a page's white; it is dropped.
    pub(super) fn background(element: &Element, style: &Style, behind: Option<Self>) -> Option<Self> {
        let value = style.last_of(&["background", "background-color"]).or(element.attribute("bgcolor"));
        let own = value.and_then(|value| words(value).take(16).find_map(Self::parse));
        own.or(behind).filter(|&colour| colour != Self::WHITE)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
