//! The automatic styles for properties that edits have set on cells and columns.

use lychgate_core::{Attributes, ElementRef};

use super::Scribe;
use crate::model::cell_look::{COLUMN_WIDTH, RELATIVE_WIDTH, column_widths};
use crate::model::keys::{self, COLUMN_PROPERTIES};
use crate::model::table::{Layout, TABLE_STYLE_NAME};
use crate::model::{length, resolved, styles};

/// The names of the styles that give a table and each of its columns their widths.
pub(super) struct Widths {
    pub(super) table: String,
    pub(super) columns: Vec<String>,
}

pub(super) fn has_properties(element: ElementRef<'_>) -> bool {
    keys::properties(element.attributes()).next().is_some()
}

impl<'a> Scribe<'a> {
    /// Once one column has been given a width, all widths are spelled out, or LibreOffice would scale them.
    pub(super) fn widths(&mut self, grid: ElementRef<'a>, layout: &Layout<'a>) -> Option<Widths> {
        layout.columns.iter().find(|column| has_properties(**column))?;
        let widths = column_widths(grid, layout);
        let spelled = |width: u32| length::to_millimetres(i32::try_from(width).unwrap_or(i32::MAX));
        let columns = layout.columns.iter().zip(&widths).map(|(column, width)| {
            let properties = [(COLUMN_WIDTH, &*spelled(*width)), (RELATIVE_WIDTH, "")];
            self.style_with(*column, "table-column", COLUMN_PROPERTIES, &properties)
        });
        let columns = columns.collect();
        let whole = spelled(widths.into_iter().fold(0, u32::saturating_add));
        let look = resolved::of_table_part(grid, "table");
        let align = look.get("table:align").map(String::as_str).filter(|align| *align != "margins").unwrap_or("left");
        let properties = [("style:width", &*whole), ("style:rel-width", ""), ("table:align", align)];
        Some(Widths { table: self.style_with(grid, "table", "style:table-properties", &properties), columns })
    }

    fn style_with(
        &mut self,
        element: ElementRef<'_>,
        family: &str,
        group: &str,
        properties: &[(&str, &str)],
    ) -> String {
        let add = |all: Attributes, (name, value): &(&str, &str)| all.with(&keys::of_property(group, name), value);
        let attributes = properties.iter().fold(element.attributes().clone(), add);
        let style = styles::derive(self.tree, family, element.attribute(TABLE_STYLE_NAME), &attributes);
        let name = styles::name_of(&style).to_owned();
        self.need_style(style);
        name
    }
}
