//! What a renderer needs of a cell's properties, and the direction of a table.

use std::fmt;

use lychgate_core::{ElementRef, Kind};
use serde::{Serialize, Serializer};

use super::length;
use super::resolved;

pub(crate) const WRITING_MODE: &str = "style:writing-mode";

/// A color. It prints and serializes as `#rrggbb`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "String"))]
pub struct Color(u32);

impl Color {
    fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('#').filter(|x| x.len() == 6 && x.bytes().all(|x| x.is_ascii_hexdigit()))?;
        u32::from_str_radix(digits, 16).ok().map(Self)
    }

    /// Red, green and blue.
    pub fn rgb(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

impl Serialize for Color {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum LineStyle {
    /// One unbroken line, and every style that is not named here.
    Solid,
    /// Two lines.
    Double,
    /// Dashes.
    Dashed,
    /// Dots.
    Dotted,
}

/// A line around a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Border {
    /// Its width in hundredths of a millimetre.
    pub width: u32,
    /// How it is drawn.
    pub style: LineStyle,
    /// Its color.
    pub color: Color,
}

impl Border {
    fn parse(text: &str) -> Option<Self> {
        let mut border = Self { width: 1, style: LineStyle::Solid, color: Color::default() };
        for word in text.split_ascii_whitespace() {
            match word {
                "none" | "hidden" => return None,
                "double" | "double-thin" => border.style = LineStyle::Double,
                "dashed" | "fine-dashed" => border.style = LineStyle::Dashed,
                "dotted" => border.style = LineStyle::Dotted,
                _ => {
                    border.color = Color::parse(word).unwrap_or(border.color);
                    border.width = length::size(word).unwrap_or(border.width);
                }
            }
        }
        Some(border).filter(|border| border.width > 0)
    }
}

/// Where content stands in a cell that is higher than it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum VerticalAlign {
    /// At the top.
    #[default]
    Top,
    /// In the middle.
    Middle,
    /// At the bottom.
    Bottom,
}

/// How a cell is drawn. Sides go top, right, bottom, left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CellLook {
    /// Its color, unless it is transparent.
    pub background: Option<Color>,
    /// The line on each side.
    pub borders: [Option<Border>; 4],
    /// The space inside each side, in hundredths of a millimetre.
    pub padding: [u32; 4],
    /// Where its content stands.
    pub vertical_align: VerticalAlign,
}

pub(crate) const SIDES: [&str; 4] = ["top", "right", "bottom", "left"];

impl CellLook {
    pub(crate) fn of(cell: ElementRef<'_>) -> Self {
        let all = resolved::of_table_part(cell, "table-cell");
        let sides = |name: &str| SIDES.map(|side| all.get(&format!("{name}-{side}")).or(all.get(name)));
        Self {
            background: all.get("fo:background-color").and_then(|color| Color::parse(color)),
            borders: sides("fo:border").map(|border| Border::parse(border?)),
            padding: sides("fo:padding").map(|padding| padding.and_then(|x| length::size(x)).unwrap_or(0)),
            vertical_align: match all.get("style:vertical-align").map(String::as_str) {
                Some("middle") => VerticalAlign::Middle,
                Some("bottom") => VerticalAlign::Bottom,
                _ => VerticalAlign::Top,
            },
        }
    }
}

/// Whether a table's first column is on the right. One that does not say follows the table around it.
pub(crate) fn is_right_to_left(table: ElementRef<'_>) -> bool {
    let tables = table.ancestors().filter(|above| above.kind() == Kind::Grid);
    let mut modes = tables.filter_map(|table| resolved::of_table_part(table, "table").remove(WRITING_MODE));
    modes.find(|mode| mode != "page").is_some_and(|mode| mode.starts_with("rl"))
}
