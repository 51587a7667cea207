//! Long sequences take short cuts, and must come out exactly as if every step had met every other.

use lychgate_core::{Attributes, BidId, ChangeId, Kind, Lot, Node, Range, Tree};
use lychgate_ops::{Follows, Merge, Move, Split, Step, Steps, apply, transform_all};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::trees::{element, move_to, tree_of, typed, write};
use crate::{FIRST, SECOND, after};

/// Numbers that choose a step: its kind, its block, its offset and its length.
type Pick = (u8, u32, u32, u32);

/// The first `kinds` kinds are drawn, in the body or in the section that is its first block.
fn step(tree: &Tree, (kind, block, offset, len): Pick, kinds: u8, in_section: bool, author: ChangeId) -> Option<Step> {
    let container = if in_section { tree.element(&[0, 0]).ok()? } else { tree.body() };
    let paragraph = container.child(block % container.len()).filter(|block| block.kind() == Kind::Paragraph)?;
    // Most steps are at a paragraph's ends, where they tie with those of the other side.
    let offset = [0, paragraph.len(), offset / 3 % (paragraph.len() + 1)][offset as usize % 3];
    let (path, len) = (paragraph.path(), 1 + len % 3);
    let (at, before) = (path.child(offset), path.with_offset(path.offset().saturating_sub(1)));
    Some(match kind % kinds {
        0..3 => Step::insert(at, Node::text(&"ab"[..len.min(2) as usize], Attributes::default())),
        3 => typed(&at, "t", "~k", [Follows::Before, Follows::After][len as usize % 2]),
        4..7 => Step::Split(Split { at, like: if len == 1 { before } else { path } }),
        7 => Step::remove(Range::new(at, len)),
        8 => Step::Merge(Merge { paragraph: path, into: before }),
        9 => Step::Move(Move::BuryWhole(Range::new(path, len))),
        10 => Step::insert(path, vec![element(Kind::Paragraph, "", Vec::new()); len as usize]),
        11 => write(&Range::new(at, len), "~k", author, 0, false),
        12 => write(&Range::new(path, len), "~k", author, 0, true),
        13 => move_to(&Range::new(path, len), "nowhere", author),
        14 => Step::Move(Move::Vacate(Range::new(path, len))),
        15 => Step::Move(Move::BuryWithin(Range::new(at, len))),
        16 if len == 1 => Step::bid(BidId::whole(author), Lot::Name((block % 3).to_string().into())),
        16 => Step::bid(BidId::part(author, block % 1000), Lot::Nodes([path.clone(), path])),
        _ => Step::Move(Move::Relocate(Range::new(path, 1), before)),
    })
}

/// A sequence of valid steps, one a change, and the tree after them.
fn walk(tree: &Tree, picks: &[Pick], kinds: u8, in_section: bool, author: ChangeId) -> (Vec<Steps>, Tree) {
    let mut tree = tree.clone();
    let mut made =
        |pick: &Pick| step(&tree, *pick, kinds, in_section, author).filter(|x| apply(&mut tree, x, author).is_ok());
    (picks.iter().map(|pick| made(pick).into_iter().collect()).collect(), tree)
}

fn check(picks: [Vec<Pick>; 2], kinds: u8, paragraphs: usize, in_section: bool) -> Result<(), TestCaseError> {
    let blocks = vec![element(Kind::Paragraph, "", vec![Node::text("?", Attributes::default()); 2]); paragraphs];
    let tree = tree_of(if in_section { vec![element(Kind::Block, "", blocks)] } else { blocks });
    let (mut earlier, after_earlier) = walk(&tree, &picks[0], kinds, in_section, FIRST);
    let (mut later, after_later) = walk(&tree, &picks[1], kinds, in_section, SECOND);
    let (mut singly, mut singly_later) = (earlier.clone(), later.clone());
    singly.chunks_mut(1).for_each(|change| singly_later.chunks_mut(1).for_each(|other| transform_all(change, other)));
    transform_all(&mut earlier, &mut later);
    for (quick, single) in earlier.iter().chain(&later).zip(singly.iter().chain(&singly_later)) {
        prop_assert_eq!(quick, single);
    }

    let flat = |changes: Vec<Steps>| changes.into_iter().flatten().collect::<Vec<_>>();
    let (one, other) =
        (after(&after_earlier, &flat(later), SECOND).unwrap(), after(&after_later, &flat(earlier), FIRST).unwrap());
    prop_assert_eq!(one.to_string(), other.to_string());
    Ok(())
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..ProptestConfig::with_cases(cases)
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn long_sequences_converge_and_short_cuts_change_nothing(
        picks in prop::array::uniform2(prop::collection::vec(any::<Pick>(), 20..70)),
        kinds in prop::sample::select(vec![7u8, 9, 11, 11, 12, 14, 17, 17, 18]),
        paragraphs in 1..9usize,
        in_section: bool,
    ) {
        check(picks, kinds, paragraphs, in_section)?;
    }
}

proptest! {
    #![proptest_config(config(4))]

    #[test]
    fn so_do_those_that_make_the_counted_map_three_levels_deep(
        picks in prop::array::uniform2(prop::collection::vec(any::<Pick>(), 1200)),
        paragraphs in 1..200usize,
    ) {
        check(picks, 11, paragraphs, false)?;
    }
}
