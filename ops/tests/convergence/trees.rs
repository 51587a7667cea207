//! Small trees, and all the steps that could be made on one.

use lychgate_core::{
    Attributes, BidId, ChangeId, Child, Claim, ElementRef, Kind, LINK, Lot, Node, PLACE, Path, Range, Root, Tree,
};
use lychgate_ops::{Attribute, Follows, Merge, Move, Split, Step, Write};

use crate::PAST;

pub(crate) fn element(kind: Kind, name: &str, children: Vec<Node>) -> Node {
    Node::element(kind, name, Attributes::default(), children)
}

/// Every list of children, of `size` nodes in all, for a paragraph or for a container.
pub(crate) fn forests(size: usize, in_paragraph: bool) -> Vec<Vec<Node>> {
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

pub(crate) fn tree_of(mut blocks: Vec<Node>) -> Tree {
    letter(&mut blocks, &mut ('a'..));
    let mut tree = Tree::default();
    tree.append(Root::BODY, blocks).unwrap();
    tree
}

pub(crate) fn table(size: usize) -> Node {
    let text = || vec![Node::text("?", Attributes::default())];
    let cells = vec![element(Kind::Cell, "", vec![element(Kind::Paragraph, "", text())]); size];
    let columns = element(Kind::Columns, "", vec![element(Kind::Column, "", Vec::new()); size]);
    element(Kind::Grid, "", [vec![columns], vec![element(Kind::Row, "", cells); size]].concat())
}

pub(crate) fn elements(element: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    let below = element.slots().flat_map(|slot| match slot.child {
        Child::Element(child) => elements(child),
        Child::Text(_) => Vec::new(),
    });
    std::iter::once(element).chain(below).collect()
}

pub(crate) fn write(range: &Range, key: &str, writer: ChangeId, depth: u32, follows_merge: bool) -> Step {
    let (key, value) = (key.into(), Some(writer.to_string().into()));
    Step::Attribute(Attribute::Write(Write { range: range.clone(), key, value, writer, depth, follows_merge }))
}

pub(crate) fn move_to(range: &Range, place: &str, writer: ChangeId) -> Step {
    let (key, value) = (PLACE.into(), Some(place.into()));
    Step::Attribute(Attribute::Write(Write {
        range: range.clone(),
        key,
        value,
        writer,
        depth: 0,
        follows_merge: false,
    }))
}

/// Text that is like a neighbour, whose value the past has written.
pub(crate) fn typed(at: &Path, text: &str, key: &str, follows: Follows) -> Step {
    let values = Attributes::default().written((&key.into(), Some(&"old".into())), PAST, 0);
    Step::insert_like(at.clone(), Node::text(text, Attributes::default()), values, follows)
}

/// Steps of all kinds, ranges and targets. Some are not valid. No block of the tree may have moved yet.
pub(crate) fn candidates(tree: &Tree, author: ChangeId) -> Vec<Step> {
    let all = elements(tree.body());
    let positions: Vec<Path> = all.iter().flat_map(|x| (0..=x.len()).map(|offset| x.path().child(offset))).collect();
    let paragraphs: Vec<Path> = all.iter().filter(|x| x.kind() == Kind::Paragraph).map(|x| x.path()).collect();
    let places: Vec<String> = all.iter().filter(|x| x.kind() == Kind::Place).map(|x| x.name().to_string()).collect();
    let name = author.author().to_string();
    let mut steps = vec![Step::Move(Move::Revive(PAST)), Step::Move(Move::Rebury(PAST))];
    steps.extend([Attribute::Retract(PAST), Attribute::Restore(PAST)].map(Step::Attribute));
    steps.push(Step::bid(BidId::whole(author), Lot::Name("name".into())));
    for at in &positions {
        let parent = tree.element(at.parent()).unwrap();
        steps.extend(match parent.kind() {
            Kind::Paragraph => vec![
                Step::insert(at.clone(), Node::text(&name.repeat(2), Attributes::default())),
                typed(at, &name, "~k", Follows::Nothing),
                typed(at, &name, "~k", Follows::Before),
                typed(at, &name, LINK, Follows::After),
            ],
            _ => [Kind::Paragraph, Kind::Fence, Kind::Row, Kind::Column, Kind::Place]
                .map(|kind| Step::insert(at.clone(), element(kind, &name, Vec::new())))
                .to_vec(),
        });
        steps.extend(paragraphs.iter().map(|like| Step::Split(Split { at: at.clone(), like: like.clone() })));
        for range in (1..=parent.len() - at.offset()).map(|len| Range::new(at.clone(), len)) {
            steps.extend([Claim::Removal, Claim::Withdrawal].map(|claim| Step::Move(Move::Bury(range.clone(), claim))));
            steps.extend([write(&range, "~k", author, 0, true), write(&range, "~k", author, 1, false)]);
            steps.extend([write(&range, "!own", author, 0, false), write(&range, "~k", PAST, 0, false)]);
            let (part, ends) = (BidId::part(author, 0), [at.clone(), at.with_offset(range.end() - 1)]);
            steps.extend([Move::BuryWithin(range.clone()), Move::Stake(range.clone(), part)].map(Step::Move));
            if parent.kind() == Kind::Paragraph {
                steps.push(Step::bid(part, Lot::Match(ends)));
                steps.push(write(&range, LINK, author, 0, false));
            } else {
                steps.extend([Move::BuryWhole(range.clone()), Move::Vacate(range.clone())].map(Step::Move));
                steps.push(Step::bid(BidId::whole(author), Lot::Nodes(ends)));
                // The first member's place may be inserted at the same time.
                steps
                    .extend(places.iter().map(String::as_str).chain(["1"]).map(|place| move_to(&range, place, author)));
            }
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
