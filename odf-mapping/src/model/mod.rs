//! How ODF lies in the tree: the vocabulary that reading, writing and lowering share.

pub(crate) mod anchors;
pub(crate) mod cell_look;
mod edit_error;
pub(crate) mod fields;
mod file_error;
pub(crate) mod keys;
pub(crate) mod length;
pub mod limits;
mod list_kind;
pub(crate) mod lists;
pub(crate) mod nesting;
pub(crate) mod numbering;
pub(crate) mod opaque;
pub(crate) mod packed;
pub(crate) mod protection;
pub(crate) mod resolved;
mod schema;
pub(crate) mod styles;
pub(crate) mod tab_stops;
pub(crate) mod table;

pub use edit_error::EditError;
pub use file_error::FileError;
pub use list_kind::ListKind;
use lychgate_core::{Child, ElementRef, Kind, Root, Tree};
pub use schema::OdfSchema;

/// The root of styles, each named `family/name`.
pub(crate) const STYLES: Root = Root(1);
/// The root of list records, and of notes on `xml:id`s.
pub(crate) const LISTS: Root = Root(2);
/// The root of pictures that were added, each named by its path in the package.
pub(crate) const PICTURES: Root = Root(3);

pub(crate) fn root_children(tree: &Tree, root: Root) -> impl Iterator<Item = ElementRef<'_>> {
    tree.root(root).into_iter().flat_map(ElementRef::elements)
}

/// The blocks of a container as a reader sees them: a merged paragraph is part of the one before.
pub(crate) fn shown_blocks(container: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    container.elements().filter(|block| block.is_shown() && block.kind() != Kind::Fence)
}

/// The children of a paragraph and of those merged into it, without what is buried.
pub(crate) fn shown_inline(paragraph: ElementRef<'_>) -> impl Iterator<Item = Child<'_>> {
    paragraph.segments().flat_map(ElementRef::children).map(|slot| slot.child).filter(|child| match child {
        Child::Text(text) => !text.buried,
        Child::Element(element) => element.is_shown(),
    })
}

/// Calls `visit` for every shown element below `element`, in document order.
pub(crate) fn walk<'a>(element: ElementRef<'a>, visit: &mut impl FnMut(ElementRef<'a>)) {
    for child in element.elements().filter(|child| !child.is_hidden()) {
        if child.is_shown() {
            visit(child);
        }
        walk(child, visit);
    }
}

/// A name for content that is the same on every replica and in every release: FNV-1a, folded to 64 bits.
pub(crate) fn fingerprint(bytes: &[u8]) -> String {
    let step = |hash: u128, byte: &u8| (hash ^ u128::from(*byte)).wrapping_mul((1 << 88) + 0x13b);
    let hash = bytes.iter().fold(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d, step);
    format!("{:016x}", (hash >> 64) as u64 ^ hash as u64)
}
