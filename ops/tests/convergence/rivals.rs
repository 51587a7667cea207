//! Whole changes that exclude each other, and removals of containers, which take several steps each.

use lychgate_core::{Attributes, BidId, ChangeId, Kind, Lot, Node, Path, Range, Root, Tree};
use lychgate_ops::{Attribute, Move, Step, Steps, rewind, transform_all};

use crate::trees::{element, move_to, tree_of, write};
use crate::{Case, FIRST, PAST, SECOND, after, check};

fn at(offsets: &[u32]) -> Path {
    Path::new(Root::BODY, offsets)
}

fn one(offsets: &[u32]) -> Range {
    Range::new(at(offsets), 1)
}

fn letter(text: &str) -> Node {
    Node::text(text, Attributes::default())
}

/// A section with a paragraph and a place, and a place after it. All are removed, and then the paragraph is moved out.
pub(crate) fn with_vacated_section() -> Vec<Case> {
    let (paragraph, place) = (element(Kind::Paragraph, "", vec![letter("?")]), element(Kind::Place, "", Vec::new()));
    let unmoved = tree_of(vec![element(Kind::Block, "", vec![paragraph, place.clone()]), place]);
    let removal = [Move::BuryWithin(one(&[0, 0, 0])), Move::BuryWithin(one(&[0, 0])), Move::Vacate(one(&[0]))];
    let removed = after(&unmoved, &removal.map(Step::Move), PAST).unwrap();
    let escaped = after(&removed, &[move_to(&one(&[0, 0]), "e", PAST)], PAST).unwrap();
    assert_eq!([&removed, &escaped].map(|tree| tree.body().inner_steps()), [0, 2]);
    [removed, escaped].map(|tree| Case { tree, unmoved: unmoved.clone() }).into()
}

/// A paragraph in which one character is replaced, for as long as nobody else removes it.
pub(crate) fn with_replaced_match() -> Vec<Case> {
    let plain = tree_of(vec![element(Kind::Paragraph, "", vec![letter("?")])]);
    vec![Case::of(after(&plain, &replacement(PAST, BidId::part(PAST, 0)), PAST).unwrap())]
}

fn replacement(author: ChangeId, id: BidId) -> Vec<Step> {
    vec![
        Step::bid(id, Lot::Match([at(&[0, 0]), at(&[0, 0])])),
        Step::remove(one(&[0, 0])),
        Step::insert(at(&[0, 0]), letter(&author.author().to_string())),
        Step::Move(Move::Stake(one(&[0, 0]), id)),
    ]
}

/// It also removes a character and writes a value of its own.
fn decision(author: ChangeId) -> Vec<Step> {
    let own = author.author().0;
    let mut steps = replacement(author, BidId::whole(author));
    steps.extend([Step::remove(one(&[0, 1 + own])), write(&one(&[0]), &format!("~{own}"), author, 0, false)]);
    steps
}

#[test]
fn every_pair_converges_around_a_vacated_container_and_a_replaced_match() {
    assert!(check(&with_vacated_section()) > 10_000);
    assert!(check(&with_replaced_match()) > 1_000);
}

#[test]
fn the_first_of_two_rivals_stands_whole_and_its_undo_gives_the_other() {
    let plain = tree_of(vec![element(Kind::Paragraph, "", vec![letter("?"); 3])]);
    let alone = |steps: &[Step], author| after(&plain, steps, author).unwrap();
    let kinds: [fn(ChangeId) -> Vec<Step>; 2] = [|author| replacement(author, BidId::part(author, 0)), decision];
    for change in kinds {
        let (first, second) = (change(FIRST), change(SECOND));
        let (mut first_late, mut second_late) = ([Steps::from(&first[..])], [Steps::from(&second[..])]);
        transform_all(&mut first_late, &mut second_late);
        let in_order = after(&alone(&first, FIRST), &second_late[0], SECOND).unwrap();
        let reversed = after(&alone(&second, SECOND), &first_late[0], FIRST).unwrap();
        assert_eq!(in_order.to_string(), reversed.to_string());

        let seen = |tree: &Tree| (tree.body().to_node(), tree.check());
        // The second's text stands before the first's.
        let undo =
            [Step::Move(Move::Revive(FIRST)), Step::Attribute(Attribute::Retract(FIRST)), Step::remove(one(&[0, 1]))];
        for tree in [&in_order, &reversed] {
            assert_eq!(seen(tree), (alone(&first, FIRST).body().to_node(), Ok(())));
            assert_eq!(seen(&after(tree, &undo, PAST).unwrap()), (alone(&second, SECOND).body().to_node(), Ok(())));
        }
        let mut rewound = in_order;
        rewind(&mut rewound, &second_late[0], SECOND).unwrap();
        assert_eq!((rewound.to_string(), rewound.check()), (alone(&first, FIRST).to_string(), Ok(())));
    }
}
