//! The operations of the OASIS proposal.

use super::values::{Addition, Bytes, Properties, Text};
use crate::view::Position;

operations! {
    /// The `add` of the OASIS proposal.
    Add(r#type: Addition) {
        /// The path of the first component. Only a style needs none.
        s: Position,
        /// The path of the last component that gets a property.
        e: Position,
        /// The text to add.
        text: Text,
        /// The style to add, or to give the new paragraph or the components.
        #[serde(alias = "style:name", alias = "name")]
        style_name: Text,
        /// The family of the style to add; `text` by default.
        family: Text,
        /// The parent of the style to add.
        parent_style_name: Text,
        /// The properties of the style to add, or to set directly on the components.
        properties: Properties,
        /// Makes the new paragraph a heading of this level.
        outline_level: u32,
        /// Where the image is. It is never fetched.
        #[serde(alias = "href")]
        url: Text,
        /// The image's file, to be embedded.
        data: Bytes,
        /// The image's width in hundredths of a millimetre.
        width: u32,
        /// The image's height in hundredths of a millimetre.
        height: u32,
        /// What the image shows.
        description: Text,
    };
    /// The `del` of the OASIS proposal: removes the component at the path `s`.
    Del(s: Position) {
        /// The path of the last component to remove.
        e: Position,
    };
}
