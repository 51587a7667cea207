//! Inserted and deleted rows. ODF cannot track them, so LibreOffice tracks their text and flags their style: such a row
//! goes when all of its text has gone.

use lychgate_core::{ElementRef, Kind, Node, Tree};
use lychgate_xml::{Child, Element};

use crate::model::styles;
use crate::model::table::TABLE_STYLE_NAME;

const FAMILY: &str = "table-row";
const PROPERTIES: &str = "style:table-row-properties";
const FLAG: &str = "loext:text-changes-only";
/// Ends the name of a style that saving has flagged. Before it stands the name of the row's own style.
const SUFFIX: &str = "_tracked";

/// The tracked text of a row that has none.
pub(crate) const FILLER: &str = "\u{200d}";

/// The row around a mark, if it is flagged.
pub(crate) fn flagged_around(mark: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let row = mark.ancestors().find(|above| matches!(above.kind(), Kind::Row | Kind::Object))?;
    let style = styles::to_xml(styles::find(row.tree(), FAMILY, row.attribute(TABLE_STYLE_NAME)?)?);
    (style.child(PROPERTIES)?.attribute(FLAG) == Some("false")).then_some(row)
}

/// The style that a row had before saving flagged it, which is empty if it had none.
pub(crate) fn own_style(row: ElementRef<'_>) -> Option<&str> {
    row.attribute(TABLE_STYLE_NAME)?.strip_suffix(SUFFIX)
}

/// The name of the flagged twin of a row's style, and its record unless the tree has it.
pub(super) fn flagged_style(tree: &Tree, own: Option<&str>) -> (String, Option<Node>) {
    let name = format!("{}{SUFFIX}", own.map_or("", |own| own.trim_end_matches(SUFFIX)));
    if styles::find(tree, FAMILY, &name).is_some_and(ElementRef::is_shown) {
        return (name, None);
    }
    let own = own.and_then(|own| styles::find(tree, FAMILY, own));
    let mut style = own.map_or_else(|| styles::new_style(FAMILY, &name), styles::to_xml);
    style.set_attribute("style:name", &name);
    match style.child_mut(PROPERTIES) {
        Some(properties) => properties.set_attribute(FLAG, "false"),
        None => style.children.insert(0, Child::Element(Element::new(PROPERTIES).with_attribute(FLAG, "false"))),
    }
    let record = styles::to_node(&style, true, true);
    (name, Some(record))
}
