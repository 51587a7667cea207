//! Lengths and colours.

use super::{MAX_VALUE_BYTES, Style, words};
use crate::dom::Element;
use std::fmt;

/// Hundredths of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length(i32);

impl Length {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const DEFAULT_FONT_SIZE: Self = Self(1200);

    /// Clamped to a few metres, so that sums cannot overflow.
    pub(crate) fn from_points(points: f64) -> Self {
        Self((points.clamp(-10_000.0, 10_000.0) * 100.0).round() as i32)
    }

    pub(crate) fn from_pixels(pixels: f64) -> Self {
        Self::from_points(pixels * 0.75)
    }

    pub(crate) fn points(self) -> f64 {
        f64::from(self.0) / 100.0
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self::from_points(self.points() * factor)
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self::from_points(self.points() + other.points())
    }

    /// A number without a unit is in pixels. A percentage is no length: see [`fraction`].
    pub(crate) fn parse(value: &str, font_size: Self) -> Option<Self> {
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
pub(crate) fn fraction(value: &str) -> Option<f64> {
    Some(finite(value.strip_suffix('%')?)? / 100.0)
}

fn finite(digits: &str) -> Option<f64> {
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    pub(crate) const BLACK: Self = Self([0; 3]);
    const WHITE: Self = Self([255; 3]);

    /// ODF has no translucent colours, so one is mixed with white paper. A transparent one gives `None`.
    pub(crate) fn parse(value: &str) -> Option<Self> {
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
    pub(crate) fn background(element: &Element, style: &Style, behind: Option<Self>) -> Option<Self> {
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
