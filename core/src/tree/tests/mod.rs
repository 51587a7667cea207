//! The tree against a plain model, with chunks so small that every sequence is deep.

mod blocks;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::attributes::Attributes;
use crate::error::TreeError;
use crate::ids::{ChangeId, MemberId};
use crate::node::{Kind, Node};
use crate::path::{Path, Range, Root};
use crate::state::Claim;
use crate::tree::Tree;
use crate::tree::read::view::{Child, ElementRef, Slot};

fn change(serial: usize) -> ChangeId {
    ChangeId::new(MemberId(1), serial as u32)
}

fn paragraph(text: &str) -> Node {
    Node::element(Kind::Paragraph, "", Attributes::default(), vec![Node::text(text, Attributes::default())])
}

fn tree_of(blocks: &[Node]) -> Tree {
    let mut tree = Tree::default();
    tree.append(Root::BODY, blocks.to_vec()).unwrap();
    tree
}

fn body(offsets: &[u32]) -> Path {
    Path::new(Root::BODY, offsets)
}

/// Each paragraph's start is a line feed, so that the characters are the units.
fn visible(element: ElementRef<'_>) -> String {
    let shown = |slot: Slot<'_>| match slot.child {
        Child::Text(text) => text.to_string(),
        Child::Element(child) => "\n".repeat(child.own_start() as usize) + &visible(child),
    };
    element.slots().filter(|slot| slot.steps > 0).map(shown).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(64) })]

    #[test]
    fn edits_match_a_plain_string(edits in prop::collection::vec((0..4u8, any::<usize>(), "[a-zé😀]{1,3}"), 1..150)) {
        let (mut tree, mut model) = (tree_of(&[paragraph("start")]), "\nstart".chars().collect::<Vec<_>>());
        for (serial, (kind, place, text)) in edits.iter().enumerate() {
            let index = place % model.len();
            let step = model[..=index].iter().map(|c| c.len_utf16() as u32).sum::<u32>() - 1;
            let caret = tree.caret(step).unwrap();
            prop_assert_eq!(tree.step_of(caret.anchor), Some(step));
            let (path, unit) = (caret.path, tree.node(caret.anchor).unwrap().path());
            match kind {
                0 if index > 0 => {
                    tree.bury(&Range::new(unit, 1), change(serial), Claim::Removal).unwrap();
                    model.remove(index);
                }
                1 => {
                    tree.split(&path, &path.parent().into()).unwrap();
                    model.insert(index + 1, '\n');
                }
                _ => {
                    tree.insert(&path, &[Node::text(text, Attributes::default())]).unwrap();
                    model.splice(index + 1..index + 1, text.chars());
                }
            }
            prop_assert_eq!(tree.check(), Ok(()));
            prop_assert_eq!(visible(tree.body()), model.iter().collect::<String>());
        }
        prop_assert_eq!(Tree::from_stored(tree.to_stored()).unwrap().to_string(), tree.to_string());

        let trimmed = tree.trimmed(&[(MemberId(1), u32::MAX)].into_iter().collect()).unwrap();
        prop_assert_eq!(trimmed.check(), Ok(()));
        prop_assert_eq!(visible(trimmed.body()), visible(tree.body()));
        let offsets = trimmed.body().elements().map(|paragraph| paragraph.len() as usize + 1).sum::<usize>();
        prop_assert_eq!(offsets, model.len(), "no tombstone is left");
    }
}

#[test]
fn a_step_inside_a_surrogate_pair_is_refused() {
    let tree = tree_of(&[paragraph("😀")]);
    assert_eq!(tree.caret(1).unwrap_err(), TreeError::HalfCharacter(1));
    assert_eq!(tree.caret(2).unwrap().path, body(&[0, 1]));
    assert_eq!(tree.caret(3).unwrap_err(), TreeError::NoSuchStep { step: 3, count: 3 });
}

#[test]
fn a_merged_paragraph_stands_alone_while_a_block_is_between() {
    let mut tree = tree_of(&[paragraph("a"), paragraph("b")]);
    tree.bury(&Range::new(body(&[1]), 1), change(0), Claim::Removal).unwrap();
    assert_eq!(visible(tree.body()), "\nab");
    tree.insert(&body(&[1]), &[Node::element(Kind::Block, "", Attributes::default(), vec![paragraph("x")])]).unwrap();
    assert_eq!(visible(tree.body()), "\na\nx\nb");
    tree.bury(&Range::new(body(&[1]), 1), change(1), Claim::Removal).unwrap();
    assert_eq!(visible(tree.body()), "\nab");
    assert_eq!(tree.check(), Ok(()));
}

#[test]
fn the_check_notices_a_stale_count() {
    let mut tree = tree_of(&[paragraph("a")]);
    tree.arena.elements[tree.arena.roots[0]].inner.units.0 += 1;
    assert_eq!(tree.check(), Err("Block at body has a stale weight".into()));
}
