//! What a renderer needs of a cell's properties, and the widths of columns.

use std::fmt;

use lychgate_core::ElementRef;
use serde::{Serialize, Serializer};

use super::length;
use super::resolved::{self, Resolved};
use super::table::Layout;

pub(crate) const COLUMN_WIDTH: &str = "style:column-width";
pub(crate) const RELATIVE_WIDTH: &str = "style:rel-column-width";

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

/// The width of each column in hundredths of a millimetre. Those that state none share what the others leave.
pub(crate) fn column_widths(grid: ElementRef<'_>, layout: &Layout<'_>) -> Vec<u32> {
    // Between the usual margins of an A4 page.
    const TABLE_WIDTH: u32 = 17_000;
    const NARROWEST: u64 = 500;
    let size = |all: &Resolved, name: &str| length::size(all.get(name)?).filter(|size| *size > 0);
    let share = |all: &Resolved| all.get(RELATIVE_WIDTH)?.strip_suffix('*')?.parse::<u32>().ok().filter(|x| *x > 0);
    let columns = layout.columns.iter().map(|column| resolved::of_table_part(*column, "table-column"));
    let stated: Vec<_> = columns.map(|all| (size(&all, COLUMN_WIDTH), u64::from(share(&all).unwrap_or(1)))).collect();
    let whole = size(&resolved::of_table_part(grid, "table"), "style:width").unwrap_or(TABLE_WIDTH);
    let left = stated.iter().filter_map(|(width, _)| *width).fold(whole, u32::saturating_sub);
    let shares: u64 = stated.iter().filter(|(width, _)| width.is_none()).map(|(_, share)| share).sum();
    let shared = |share: u64| (u64::from(left) * share / shares).max(NARROWEST) as u32;
    stated.iter().map(|(width, share)| width.unwrap_or_else(|| shared(*share))).collect()
}
