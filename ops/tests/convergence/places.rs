//! Many moves, splits, removals and undos among nested containers keep the tree sound and its addresses true.

use lychgate_core::{ChangeId, Kind, MemberId, PLACE, Tree};
use lychgate_ops::{Attribute, Move, Step, apply};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::trees::{element, move_to, table, tree_of};

/// A step on the `index`th block of a tree in which nothing has moved.
fn step(unmoved: &Tree, (kind, index, other): (u8, usize, usize), id: ChangeId) -> Option<Step> {
    let all = crate::trees::elements(unmoved.body());
    let blocks: Vec<_> = all.iter().filter(|x| x.parent().is_some()).collect();
    let (block, earlier) =
        (blocks[index % blocks.len()], ChangeId::new(id.author(), other as u32 % id.serial().max(1)));
    let places: Vec<_> = all.iter().filter(|x| x.kind() == Kind::Place).collect();
    let range = lychgate_core::Range::new(block.path(), 1 + (other as u32 / 64) % 2);
    Some(match kind {
        0..3 => Step::insert(block.path(), element(Kind::Place, &id.to_string(), Vec::new())),
        3..9 => move_to(&range, places.get(other % places.len().max(1))?.name(), id),
        9 | 10 => Step::Split(lychgate_ops::Split { at: block.path().child(0), like: block.path() }),
        11 => Step::remove(range),
        12 => Step::Move(Move::BuryWhole(range)),
        13 => Step::Move(Move::Revive(earlier)),
        14 => Step::Attribute(Attribute::Retract(earlier)),
        _ => Step::insert(block.path(), element(Kind::Block, "", vec![element(Kind::Paragraph, "", Vec::new())])),
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 400, ..ProptestConfig::with_cases(300) })]

    #[test]
    fn moved_blocks_stay_sound(picks in prop::collection::vec((0..16u8, 0..999usize, 0..999usize), 20..60)) {
        let paragraph = || element(Kind::Paragraph, "", Vec::new());
        let mut tree = tree_of(vec![paragraph(), element(Kind::Block, "", vec![paragraph(); 2]), paragraph(), table(2), paragraph()]);
        let (mut unmoved, mut steps) = (tree.clone(), Vec::new());
        for (serial, pick) in (0..).zip(picks) {
            let id = ChangeId::new(MemberId(1), serial);
            let Some(step) = step(&unmoved, pick, id).filter(|step| apply(&mut tree, step, id).is_ok()) else { continue };
            if !matches!(&step, Step::Attribute(Attribute::Write(write)) if &*write.key == PLACE) {
                apply(&mut unmoved, &step, id).unwrap();
            }
            steps.push(step.to_string());
            prop_assert_eq!(tree.check(), Ok(()), "{:#?}", steps);
        }
        for element in crate::trees::elements(unmoved.body()).into_iter().skip(1) {
            let path = tree.node(element.id()).unwrap().path();
            prop_assert_eq!((tree.address(&path).unwrap(), tree.path_at(&element.path())), (element.path(), Some(path)));
        }
        prop_assert_eq!(Tree::unpack(&tree.pack()).unwrap().to_string(), tree.to_string(), "{:#?}", steps);
    }
}
