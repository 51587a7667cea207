//! TP1, checked exhaustively: every pair of valid steps on every small tree, in both orders, comparing whole states.
//!
//! A tree's size is the number of its characters, paragraphs, sections and frames, buried or not. Each tree comes
//! plain, with each single node buried, and with a value written on its first paragraph; a table is added by hand.

use lychgate_core::{Attributes, ChangeId, Child, Claim, ElementRef, Kind, MemberId, Node, Path, Range, Root, Tree};
use lychgate_ops::{Attribute, Merge, Move, Split, Step, Steps, Write, apply, rewind, transform, transform_all};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PAST: ChangeId = ChangeId::new(MemberId(0), 0);
const FIRST: ChangeId = ChangeId::new(MemberId(1), 0);
const SECOND: ChangeId = ChangeId::new(MemberId(2), 0);

fn element(kind: Kind, name: &str, children: Vec<Node>) -> Node {
    Node::element(kind, name, Attributes::default(), children)
}

/// Every list of children, of `size` nodes in all, for a paragraph or for a container.
fn forests(size: usize, in_paragraph: bool) -> Vec<Vec<Node>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let mut all = Vec::new();
    for first in 1..=size {
        let holding = |kind| forests(first - 1, kind == Kind::Paragraph).into_iter().map(move |x| element(kind, "", x));
        let heads: Vec<Node> = match (in_paragraph, first) {
            (true, 1) => vec![Node::text("?", Attributes::default())],
            (true, _) => holding(Kind::Object).collect(),
            (false, _) => holding(Kind::Paragraph).chain(holding(Kind::Block)).collect(),
        };
        for head in heads {
            all.extend(forests(size - first, in_paragraph).into_iter().map(|rest| [vec![head.clone()], rest].concat()));
        }
    }
    all
}

/// Gives every node a letter of its own, so that equal states have the same nodes in the same places.
fn letter(nodes: &mut [Node], letters: &mut impl Iterator<Item = char>) {
    for node in nodes {
        let name = letters.next().unwrap().to_string();
        match node {
            Node::Text(text, _) => *text = name.into(),
            Node::Element(element) => {
                element.name = name.into();
                letter(&mut element.children, letters);
            }
        }
    }
}

fn tree_of(mut blocks: Vec<Node>) -> Tree {
    letter(&mut blocks, &mut ('a'..));
    let mut tree = Tree::default();
    tree.append(Root::BODY, blocks).unwrap();
    tree
}

fn table(size: usize) -> Node {
    let text = || vec![Node::text("?", Attributes::default())];
    let cells = vec![element(Kind::Cell, "", vec![element(Kind::Paragraph, "", text())]); size];
    let columns = element(Kind::Columns, "", vec![element(Kind::Column, "", Vec::new()); size]);
    element(Kind::Grid, "", [vec![columns], vec![element(Kind::Row, "", cells); size]].concat())
}

fn elements(element: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    let below = element.children().flat_map(|slot| match slot.child {
        Child::Element(child) => elements(child),
        Child::Text(_) => Vec::new(),
    });
    std::iter::once(element).chain(below).collect()
}

fn write(range: &Range, key: &str, writer: ChangeId, depth: u32, follows_merge: bool) -> Step {
    let (key, value) = (key.into(), Some(writer.to_string().into()));
    Step::Attribute(Attribute::Write(Write { range: range.clone(), key, value, writer, depth, follows_merge }))
}

/// Steps of all kinds, ranges and targets. Some are not valid.
fn candidates(tree: &Tree, author: ChangeId) -> Vec<Step> {
    let all = elements(tree.body());
    let positions: Vec<Path> = all.iter().flat_map(|x| (0..=x.len()).map(|offset| x.path().child(offset))).collect();
    let paragraphs: Vec<Path> = all.iter().filter(|x| x.kind() == Kind::Paragraph).map(|x| x.path()).collect();
    let name = author.author().to_string();
    let mut steps = vec![Step::Move(Move::Revive(PAST)), Step::Move(Move::Rebury(PAST))];
    steps.extend([Attribute::Retract(PAST), Attribute::Restore(PAST)].map(Step::Attribute));
    for at in &positions {
        let parent = tree.element(at.parent()).unwrap();
        steps.extend(match parent.kind() {
            Kind::Paragraph => vec![Step::insert(at.clone(), Node::text(&name.repeat(2), Attributes::default()))],
            _ => [Kind::Paragraph, Kind::Fence, Kind::Row, Kind::Column]
                .map(|kind| Step::insert(at.clone(), element(kind, &name, Vec::new())))
                .to_vec(),
        });
        steps.extend(paragraphs.iter().map(|like| Step::Split(Split { at: at.clone(), like: like.clone() })));
        for range in (1..=parent.len() - at.offset()).map(|len| Range::new(at.clone(), len)) {
            steps.extend([Claim::Removal, Claim::Withdrawal].map(|claim| Step::Move(Move::Bury(range.clone(), claim))));
            steps.extend([write(&range, "k", author, 0, true), write(&range, "k", author, 1, false)]);
            steps.extend([write(&range, "!own", author, 0, false), write(&range, "k", PAST, 0, false)]);
            steps.extend(positions.iter().map(|to| Step::Move(Move::Relocate(range.clone(), to.clone()))));
        }
    }
    for paragraph in &paragraphs {
        steps.extend(
            paragraphs.iter().map(|into| Step::Merge(Merge { paragraph: paragraph.clone(), into: into.clone() })),
        );
    }
    steps
}

fn after(tree: &Tree, steps: &[Step], author: ChangeId) -> Option<Tree> {
    let mut tree = tree.clone();
    steps.iter().try_for_each(|step| apply(&mut tree, step, author)).ok().map(|()| tree)
}

fn valid(tree: &Tree, author: ChangeId) -> Vec<(Step, Tree)> {
    let applied = |step: Step| after(tree, std::slice::from_ref(&step), author).map(|tree| (step, tree));
    candidates(tree, author).into_iter().filter_map(applied).collect()
}

fn with_pasts(plain: Tree) -> Vec<Tree> {
    let steps = valid(&plain, PAST);
    let buried = steps
        .iter()
        .filter(|(step, _)| matches!(step, Step::Move(Move::Bury(range, Claim::Removal)) if range.len == 1));
    let written = steps
        .iter()
        .rfind(|(step, _)| matches!(step, Step::Attribute(Attribute::Write(x)) if x.range.start.len() == 2));
    buried.chain(written).map(|(_, tree)| tree.clone()).chain([plain.clone()]).collect()
}

/// Returns how many pairs there were.
fn check_all_pairs(tree: &Tree) -> usize {
    let (firsts, seconds) = (valid(tree, FIRST), valid(tree, SECOND));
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

fn check_sizes(sizes: std::ops::RangeInclusive<usize>) -> usize {
    let trees: Vec<Tree> = sizes.flat_map(|size| forests(size, false)).map(tree_of).flat_map(with_pasts).collect();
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
    assert!(check_sizes(1..=3) > 100_000);
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn every_pair_converges_on_trees_of_up_to_five_nodes() {
    assert!(check_sizes(1..=5) > 10_000_000);
}

#[test]
fn every_pair_converges_on_a_table_and_on_a_row_of_blocks() {
    assert!(check_all_pairs(&tree_of(vec![table(2)])) > 10_000);
    assert!(check_all_pairs(&tree_of(vec![element(Kind::Block, "", Vec::new()); 5])) > 10_000);
}

/// A sequence of valid steps, one a change, and the tree after them.
fn walk(tree: &Tree, picks: &[(usize, u8)], author: ChangeId) -> (Vec<Steps>, Tree) {
    let (mut tree, mut changes) = (tree.clone(), Vec::new());
    for (pick, kind) in picks {
        let mut steps = candidates(&tree, author);
        steps.retain(|step| match step {
            Step::Move(Move::Relocate(..)) => *kind == 0,
            Step::Insert(_) => matches!(kind, 1..8),
            Step::Split(split) => matches!(kind, 8..14) && split.like.get(1).unwrap().abs_diff(split.at[1]) < 2,
            Step::Merge(merge) => matches!(kind, 14..17) && merge.into[1].abs_diff(merge.paragraph[1]) == 1,
            Step::Move(Move::Bury(range, _)) | Step::Attribute(Attribute::Write(Write { range, .. })) => {
                *kind > 16 && range.len < 3
            }
            _ => false,
        });
        let step = steps.get(pick % steps.len().max(1)).filter(|step| apply(&mut tree, step, author).is_ok());
        changes.push(step.cloned().into_iter().collect());
    }
    (changes, tree)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 50, ..ProptestConfig::with_cases(60) })]

    #[test]
    fn long_sequences_converge_and_grouping_them_changes_nothing(
        picks in prop::array::uniform2(prop::collection::vec((any::<usize>(), 0..26u8), 14..20))
    ) {
        let tree = tree_of(vec![element(Kind::Paragraph, "", vec![Node::text("?", Attributes::default()); 2]); 8]);
        let ((mut earlier, after_earlier), (mut later, after_later)) = (walk(&tree, &picks[0], FIRST), walk(&tree, &picks[1], SECOND));
        let (mut singly, mut singly_later) = (earlier.clone(), later.clone());
        singly.chunks_mut(1).for_each(|change| singly_later.chunks_mut(1).for_each(|other| transform_all(change, other)));
        transform_all(&mut earlier, &mut later);
        prop_assert_eq!((&earlier, &later), (&singly, &singly_later));

        let flat = |changes: Vec<Steps>| changes.into_iter().flatten().collect::<Vec<_>>();
        let (one, other) = (after(&after_earlier, &flat(later), SECOND).unwrap(), after(&after_later, &flat(earlier), FIRST).unwrap());
        prop_assert_eq!(one.to_string(), other.to_string());
    }
}
