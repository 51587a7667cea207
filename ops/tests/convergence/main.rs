//! TP1, checked exhaustively: every pair of valid steps on every small tree, in both orders, comparing whole states.
//!
//! A tree's size is the number of its characters, paragraphs, sections and frames, buried or not. Each tree comes
//! plain, with each single node buried, and with a value written on its first block; tables and moved blocks are
//! added by hand.

mod places;
mod rivals;
mod sequences;
#[path = "../sessions/session.rs"]
mod session;
mod trees;
mod trims;

use lychgate_core::{ChangeId, Claim, Kind, MemberId, PLACE, Path, Range, Root, Tree};
use lychgate_ops::{Attribute, Move, Step, apply, rewind, transform};
use trees::*;

const PAST: ChangeId = ChangeId::new(MemberId(0), 0);
const FIRST: ChangeId = ChangeId::new(MemberId(1), 0);
const SECOND: ChangeId = ChangeId::new(MemberId(2), 0);

fn after(tree: &Tree, steps: &[Step], author: ChangeId) -> Option<Tree> {
    let mut tree = tree.clone();
    steps.iter().try_for_each(|step| apply(&mut tree, step, author)).ok().map(|()| tree)
}

/// A tree, and one with the same addresses in which no block has moved.
struct Case {
    tree: Tree,
    unmoved: Tree,
}

impl Case {
    fn of(tree: Tree) -> Self {
        Self { unmoved: tree.clone(), tree }
    }

    fn after(&self, step: &Step) -> Option<Self> {
        Some(Self { tree: after(&self.tree, std::slice::from_ref(step), PAST)?, unmoved: self.unmoved.clone() })
    }

    fn valid(&self, author: ChangeId) -> Vec<(Step, Tree)> {
        let applied = |step: Step| after(&self.tree, std::slice::from_ref(&step), author).map(|tree| (step, tree));
        candidates(&self.unmoved, author).into_iter().filter_map(applied).collect()
    }
}

fn with_pasts(plain: Tree) -> Vec<Case> {
    let (mut steps, plain) = (candidates(&plain, PAST), Case::of(plain));
    steps.retain(|step| match step {
        Step::Move(Move::Bury(range, Claim::Removal)) => range.len == 1,
        Step::Move(Move::BuryWhole(range)) => {
            range.len == 1 && plain.tree.element(&range.start).unwrap().kind() == Kind::Paragraph
        }
        _ => false,
    });
    steps.push(write(&Range::new(Path::new(Root::BODY, &[0]), 1), "~k", PAST, 0, false));
    let mut cases: Vec<Case> = steps.iter().filter_map(|step| plain.after(step)).collect();
    cases.push(plain);
    cases
}

/// Two paragraphs, a section and two places, with each block moved to each place.
fn with_moves() -> Vec<Case> {
    let (paragraph, place) = (element(Kind::Paragraph, "", Vec::new()), element(Kind::Place, "", Vec::new()));
    let section = element(Kind::Block, "", vec![place.clone()]);
    let plain = Case::of(tree_of(vec![paragraph.clone(), paragraph, section, place]));
    let mut moves = candidates(&plain.tree, PAST);
    moves.retain(|step| matches!(step, Step::Attribute(Attribute::Write(x)) if &*x.key == PLACE && x.range.len < 3 && x.value.as_deref() != Some("1")));
    moves.iter().filter_map(|step| plain.after(step)).collect()
}

/// Returns how many pairs there were.
fn check_all_pairs(case: &Case) -> usize {
    let (tree, firsts, seconds) = (&case.tree, case.valid(FIRST), case.valid(SECOND));
    for (first, after_first) in &firsts {
        let mut rewound = after_first.clone();
        rewind(&mut rewound, std::slice::from_ref(first), FIRST).unwrap();
        assert_eq!((rewound.to_string(), rewound.check()), (tree.to_string(), Ok(())), "rewinding {first}");

        for (second, after_second) in &seconds {
            let (first_late, second_late) = transform(first.clone(), second.clone());
            let state = |tree: Option<Tree>| tree.map(|tree| (tree.to_string(), tree.check()));
            let one = state(after(after_first, &second_late, SECOND));
            let other = state(after(after_second, &first_late, FIRST));
            let holds = one == other && one.as_ref().is_some_and(|(_, check)| check.is_ok());
            assert!(holds, "on {tree}{first} => {first_late:?}\n{second} => {second_late:?}\n{one:?}\n{other:?}");
        }
    }
    firsts.len() * seconds.len()
}

fn of_sizes(sizes: std::ops::RangeInclusive<usize>) -> Vec<Case> {
    sizes.flat_map(|size| forests(size, false)).map(tree_of).flat_map(with_pasts).collect()
}

fn check(trees: &[Case]) -> usize {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let share = |first| trees.iter().skip(first).step_by(threads).map(check_all_pairs).sum::<usize>();
    let pairs = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|first| scope.spawn(move || share(first))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).sum()
    });
    println!("{pairs} pairs on {} trees converge", trees.len());
    pairs
}

#[test]
fn every_pair_converges_on_trees_of_up_to_three_nodes() {
    assert!(check(&of_sizes(1..=3)) > 100_000);
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn every_pair_converges_on_trees_of_up_to_five_nodes() {
    assert!(check(&of_sizes(1..=5)) > 10_000_000);
}

#[test]
fn every_pair_converges_on_a_table_and_on_a_row_of_blocks() {
    assert!(check_all_pairs(&Case::of(tree_of(vec![table(2)]))) > 10_000);
    assert!(check_all_pairs(&Case::of(tree_of(vec![element(Kind::Block, "", Vec::new()); 5]))) > 10_000);
}

#[test]
fn every_pair_converges_among_moved_blocks() {
    assert!(check(&with_moves()) > 100_000);
}
