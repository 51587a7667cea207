//! After a block move, edits take the paths that a reader is given, and addresses too.

use lychgate_core::reserved::PLACE;
use lychgate_core::{Attributes, ChangeId, Child, Claim, ElementRef, Kind, MemberId, Node, Path, Range, Root, Tree};

fn change(serial: u32) -> ChangeId {
    ChangeId::new(MemberId(1), serial)
}

fn text(text: &str) -> Node {
    Node::text(text, Attributes::default())
}

fn paragraph(content: &str) -> Node {
    Node::element(Kind::Paragraph, "", Attributes::default(), vec![text(content)])
}

fn body(offsets: &[u32]) -> Path {
    Path::new(Root::BODY, offsets)
}

fn blocks(tree: &Tree) -> Vec<ElementRef<'_>> {
    tree.body().elements().filter(|block| block.is_shown()).collect()
}

fn texts(tree: &Tree) -> Vec<String> {
    assert_eq!(tree.check(), Ok(()));
    let shown = |child| match child {
        Child::Text(text) if !text.buried => text.to_string(),
        _ => String::new(),
    };
    blocks(tree).iter().map(|block| block.children().map(|slot| shown(slot.child)).collect()).collect()
}

/// `a b c`, with `c` moved to the top.
fn moved() -> Tree {
    let mut tree = Tree::default();
    tree.append(Root::BODY, ["a", "b", "c"].map(paragraph).into()).unwrap();
    tree.insert(&body(&[0]), &[Node::element(Kind::Place, "top", Attributes::default(), Vec::new())]).unwrap();
    tree.write(&Range::new(body(&[3]), 1), (&PLACE.into(), Some(&"top".into())), change(0), 0).unwrap();
    assert_eq!(texts(&tree), ["c", "a", "b"]);
    tree
}

#[test]
fn text_lands_in_the_paragraph_whose_path_was_read() {
    let mut tree = moved();
    tree.insert(&blocks(&tree)[0].path().child(1), &[text("1")]).unwrap();
    tree.insert(&tree.caret(2).unwrap().path, &[text("2")]).unwrap();
    tree.insert(&tree.caret(5).unwrap().path, &[text("3")]).unwrap();
    assert_eq!(texts(&tree), ["c12", "a3", "b"]);
}

#[test]
fn an_address_still_counts_a_block_where_it_was_made() {
    let mut tree = moved();
    let address = tree.address(&blocks(&tree)[0].path().child(1)).unwrap();
    assert_eq!(address, body(&[3, 1]));
    tree.insert(&address, &[text("1")]).unwrap();
    tree.insert(&body(&[1, 1]), &[text("2")]).unwrap();
    assert_eq!(texts(&tree), ["c1", "a2", "b"]);
}

#[test]
fn a_block_that_is_put_before_a_moved_one_stands_there() {
    let mut tree = moved();
    let at = blocks(&tree)[0].path();
    tree.insert(&at, &[paragraph("x")]).unwrap();
    assert_eq!(texts(&tree), ["x", "c", "a", "b"]);
    tree.erase(&Range::new(at, 1)).unwrap();
    assert_eq!(texts(&tree), ["c", "a", "b"]);
}

#[test]
fn a_range_of_paths_covers_the_blocks_that_stand_together() {
    let mut tree = moved();
    let range = Range::new(blocks(&tree)[0].path(), 2);
    tree.write(&range, (&"k".into(), Some(&"v".into())), change(1), 0).unwrap();
    assert_eq!(blocks(&tree).iter().map(|x| x.attribute("k")).collect::<Vec<_>>(), [Some("v"), Some("v"), None]);
    tree.bury(&Range::new(range.start.child(0), 1), change(2), Claim::Removal).unwrap();
    assert_eq!(texts(&tree), ["", "a", "b"]);
    assert!(tree.bury(&Range::new(range.start, 9), change(3), Claim::Removal).is_err());
}

#[test]
fn splits_and_relocations_take_paths() {
    let mut tree = moved();
    let at = blocks(&tree)[0].path().child(0);
    tree.split(&at, &at.parent().into()).unwrap();
    assert_eq!(texts(&tree), ["", "c", "a", "b"]);
    tree.relocate(&Range::new(blocks(&tree)[1].path(), 1), &blocks(&tree)[3].path()).unwrap();
    assert_eq!(texts(&tree), ["", "a", "c", "b"]);
}

#[test]
fn children_are_neither_places_nor_stubs() {
    let mut tree = moved();
    let b = blocks(&tree)[2].path();
    tree.bury(&Range::new(b.child(0), 1), change(1), Claim::Removal).unwrap();
    tree.bury(&Range::new(b, 1), change(1), Claim::Removal).unwrap();
    let tree = tree.trimmed(&[(MemberId(1), 2)].into_iter().collect()).unwrap();
    let body = tree.body();
    let offsets = |slots: lychgate_core::Children<'_>| slots.map(|slot| slot.offset).collect::<Vec<_>>();
    assert_eq!(offsets(body.slots()), [0, 1, 2, 3]);
    assert_eq!(offsets(body.children()), [1, 2]);
    assert_eq!(offsets(body.children_from(2)), [2]);
    assert_eq!(offsets(body.children_before(4)), [2, 1]);
    assert_eq!(body.elements().count(), 2);
    assert_eq!(blocks(&tree)[0].siblings(false).count(), 0);
}
