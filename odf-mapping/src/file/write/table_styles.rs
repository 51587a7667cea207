//! The automatic styles for properties that edits have set on tables, columns and cells.

use lychgate_core::{Attributes, ElementRef};

use super::Scribe;
use crate::model::keys::{self, COLUMN_PROPERTIES};
use crate::model::table::widths::{
    COLUMN_WIDTH, KEPT_WIDTH, RELATIVE_WIDTH, SCALED_WIDTH, column_widths, spelled, total,
};
use crate::model::table::{Layout, TABLE_PROPERTIES, TABLE_STYLE_NAME};
use crate::model::{resolved, styles};

/// The names of the styles that replace a table's own, and those of its columns.
pub(super) struct TableStyles {
    pub(super) table: Option<String>,
    pub(super) columns: Option<Vec<String>>,
}

pub(super) fn has_properties(element: ElementRef<'_>) -> bool {
    keys::properties(element.attributes()).next().is_some()
}

impl<'a> Scribe<'a> {
    /// Once an edit has changed one column's width, all widths are spelled out, or LibreOffice would scale them.
    pub(super) fn table_styles(&mut self, grid: ElementRef<'a>, layout: &Layout<'a>) -> TableStyles {
        let is_set = |column: &ElementRef<'_>| has_properties(*column) || column.attribute(SCALED_WIDTH).is_some();
        let is_resized = layout.columns.iter().any(is_set);
        let widths = (is_resized || grid.attribute(KEPT_WIDTH).is_some()).then(|| column_widths(grid));
        let table = match &widths {
            Some(widths) if is_resized => Some(self.style_of_width(grid, total(widths))),
            _ => has_properties(grid).then(|| self.style_with(grid, "table", TABLE_PROPERTIES, &[])),
        };
        let style = |(column, width): (&ElementRef<'_>, u32)| {
            let properties = [(COLUMN_WIDTH, &*spelled(width)), (RELATIVE_WIDTH, "")];
            self.style_with(*column, "table-column", COLUMN_PROPERTIES, &properties)
        };
        TableStyles { table, columns: widths.map(|widths| layout.columns.iter().zip(widths).map(style).collect()) }
    }

    fn style_of_width(&mut self, grid: ElementRef<'a>, width: u32) -> String {
        let look = resolved::of_table_part(grid, "table");
        let align = look.get("table:align").map(String::as_str).filter(|align| *align != "margins").unwrap_or("left");
        let properties = [("style:width", &*spelled(width)), ("style:rel-width", ""), ("table:align", align)];
        self.style_with(grid, "table", TABLE_PROPERTIES, &properties)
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
