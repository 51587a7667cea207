//! Moves, writes, undo and trims against a plain list of paragraphs.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{change, paragraph, tree_of, visible};
use crate::attributes::Attributes;
use crate::ids::MemberId;
use crate::node::{Kind, Node};
use crate::path::Range;
use crate::reserved::PLACE;
use crate::state::Claim;
use crate::tree::Tree;
use crate::tree::read::view::ElementRef;
use crate::tree::trim::Unsent;

/// Each paragraph's text and its value of `KEY`.
type Model = Vec<(String, Option<String>)>;

const KEY: &str = "key";

fn paragraphs(element: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    let shown = element.elements().filter(|child| child.is_shown());
    shown.flat_map(|child| if child.kind() == Kind::Paragraph { vec![child] } else { paragraphs(child) }).collect()
}

fn read(tree: &Tree) -> Model {
    paragraphs(tree.body()).into_iter().map(|x| (visible(x), x.attribute(KEY).map(String::from))).collect()
}

fn edit(tree: &mut Tree, model: &mut Model, serial: usize, (kind, one, other): (u8, usize, usize)) {
    let (one, other, id, name) = (one % model.len(), other % model.len(), change(serial), serial.to_string());
    let all = paragraphs(tree.body());
    let (path, len, node, target) = (all[one].path(), all[one].len(), all[one].id(), all[other].path());
    match kind {
        0..3 if one != other => {
            let place = Node::element(Kind::Place, name.as_str(), Attributes::default(), Vec::new());
            tree.insert(&target, &[place]).unwrap();
            let block = Range::new(tree.node(node).unwrap().path(), 1);
            tree.write(&block, (&PLACE.into(), Some(&name.into())), id, 0).unwrap();
            let moved = model.remove(one);
            model.insert(other - usize::from(one < other), moved);
        }
        3 | 4 => {
            tree.write(&Range::new(path, 1), (&KEY.into(), Some(&name.as_str().into())), id, 0).unwrap();
            model[one].1 = Some(name);
        }
        5 | 6 if model.len() > 2 => {
            tree.bury(&Range::new(path.child(0), len), id, Claim::Removal).unwrap();
            tree.bury_whole(&Range::new(path, 1), id).unwrap();
            model.remove(one);
        }
        _ => {
            tree.insert(&path, &[paragraph(&name)]).unwrap();
            model.insert(one, (name, None));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::with_cases(32) })]

    #[test]
    fn blocks_match_a_plain_list(edits in prop::collection::vec(((0..9u8, 0..99usize, 0..99usize), 0..8u8), 30..80)) {
        let section = Node::element(Kind::Block, "", Attributes::default(), ["b", "c", "d"].map(paragraph).into());
        let mut tree = tree_of(&[paragraph("a"), section, paragraph("e")]);
        let mut model = read(&tree);
        for (serial, (pick, then)) in edits.into_iter().enumerate() {
            let before = model.clone();
            edit(&mut tree, &mut model, serial, pick);
            prop_assert_eq!(tree.check(), Ok(()));
            prop_assert_eq!(&read(&tree), &model);
            if then == 0 && model.len() <= before.len() {
                tree.switch_writer(change(serial), true);
                tree.switch_grave(change(serial), true);
                model = before;
            } else if then == 1 {
                let expired = [(MemberId(1), serial as u32)].into_iter().collect();
                tree.forget(expired, Default::default(), &Unsent::default());
            }
            prop_assert_eq!(tree.check(), Ok(()));
            prop_assert_eq!(&read(&tree), &model);
        }
        let restored = Tree::unpack(&tree.pack()).unwrap();
        prop_assert_eq!(restored.check(), Ok(()));
        prop_assert_eq!(restored.to_string(), tree.to_string());
    }
}
