//! Where a block was made. Events do not tell that to a member who first sees it after it was moved.

use lychgate::view::Handle;
use lychgate_core::{Child, ElementRef, Kind, NodeId};
use lychgate_ops::Client;

/// Whether a character's block was made in a container that is removed. If the character is not to be found, as after a
/// trim, that block is the paragraph into which it was typed.
pub(crate) fn is_at_home_in_removed(snapshot: &[u8], c: char, typed_into: Handle) -> bool {
    let (client, _) = Client::restore(snapshot).unwrap();
    let address = |element: ElementRef<'_>| client.tree().address(&element.path()).unwrap();
    let typed_into = || client.tree().node(NodeId(typed_into.number()))?.slot.element();
    holder(client.tree().body(), c).or_else(typed_into).is_some_and(|paragraph| {
        let mut removed = paragraph.ancestors().filter(|above| above.is_hidden() && above.kind() != Kind::Paragraph);
        removed.any(|container| address(paragraph).starts_with(&address(container)))
    })
}

fn holder(parent: ElementRef<'_>, c: char) -> Option<ElementRef<'_>> {
    parent.children().find_map(|slot| match slot.child {
        Child::Text(text) => (!text.buried && text.chars().any(|own| own == c)).then_some(parent),
        Child::Element(child) => holder(child, c),
    })
}
