//! Where a block was made. Events do not tell that to a member who first sees it after it was moved.

use lychgate_core::{Child, ElementRef, Kind};
use lychgate_ops::Client;

/// Whether a character is not removed itself, but its block was made in a container that is.
pub(crate) fn is_at_home_in_removed(snapshot: &[u8], c: char) -> bool {
    let (client, _) = Client::restore(snapshot).unwrap();
    let address = |element: ElementRef<'_>| client.tree().address(&element.path()).unwrap();
    holder(client.tree().body(), c).is_some_and(|paragraph| {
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
