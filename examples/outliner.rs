//! A shared to-do outline that is no ODF, on `lychgate-core`, `lychgate-ops` and `lychgate-undo` alone.
//!
//! An item is a block. Its first child is its title, a paragraph, and its other children are items.

use std::sync::Arc;

use lychgate_core::{Attributes, Child, ElementRef, Kind, MemberId, Node, Path, Range, Root, Tree};
use lychgate_ops::{Attribute, Client, Error, Label, Schema, Sequencer, Step, Transaction, move_blocks};
use lychgate_undo::{Grouping, UndoManager};

/// Tells this document's members from another's.
const DOCUMENT: u32 = 7;
/// The labels up to [`Label::REVERT`] have a fixed meaning; the others are the schema's.
const EDIT: Label = Label(5);

struct OutlineSchema;

impl Schema for OutlineSchema {
    fn check(&self, _: &Tree, step: &Step) -> Result<(), String> {
        match step {
            Step::Insert(insert) => insert.content.nodes().iter().try_for_each(check_node),
            Step::Attribute(Attribute::Write(write)) if &*write.key != "done" => {
                Err("only `done` can be set on an item".into())
            }
            Step::Split(_) | Step::Merge(_) => Err("a title is one line".into()),
            _ => Ok(()),
        }
    }
}

fn check_node(node: &Node) -> Result<(), String> {
    let Node::Element(element) = node else { return Ok(()) };
    match (element.kind, &*element.name) {
        // Moves leave nameless marks, by which they are undone.
        (Kind::Block, "item") | (Kind::Paragraph, "title") | (Kind::Mark | Kind::Fence, "") => {
            element.children.iter().try_for_each(check_node)
        }
        (_, name) => Err(format!("an outline holds no {name}")),
    }
}

struct Member {
    client: Client,
    undo: UndoManager,
}

impl Member {
    fn edit(&mut self, build: impl FnOnce(&mut Transaction<'_>) -> Result<(), Error>) -> Result<(), Error> {
        let (change, ()) = self.client.change(EDIT, build)?;
        self.undo.record(change, Grouping::Alone, None);
        Ok(())
    }

    fn outline(&self) -> String {
        outline(self.client.tree().body(), 0)
    }
}

fn item(title: &str) -> Node {
    let title = vec![Node::text(title, Attributes::default())];
    let title = Node::element(Kind::Paragraph, "title", Attributes::default(), title);
    Node::element(Kind::Block, "item", Attributes::default(), vec![title])
}

fn outline(parent: ElementRef<'_>, depth: usize) -> String {
    let line = |item: ElementRef<'_>| {
        let pieces = item.child(0).into_iter().flat_map(ElementRef::children).filter_map(|slot| match slot.child {
            Child::Text(text) if !text.buried => Some(text.to_string()),
            _ => None,
        });
        let (title, tick) = (pieces.collect::<String>(), item.attribute("done").unwrap_or(" "));
        format!("{}[{tick}] {title}\n{}", "  ".repeat(depth), outline(item, depth + 1))
    };
    parent.elements().filter(|child| child.is_shown() && child.kind() == Kind::Block).map(line).collect()
}

/// Offsets count removed nodes and marks too. An application finds paths with [`Transaction::path_of`].
fn at(offsets: &[u32]) -> Path {
    Path::new(Root::BODY, offsets)
}

/// Carries messages until nobody has any.
fn exchange(sequencer: &mut Sequencer, mut members: [&mut Member; 2]) -> Result<(), Error> {
    let mut is_quiet = false;
    while !std::mem::replace(&mut is_quiet, true) {
        for Member { client, .. } in &mut members {
            while let Some(message) = client.poll_message() {
                sequencer.receive(client.member(), &message)?;
                is_quiet = false;
            }
            sequencer.confirm_stored(sequencer.revision())?;
            while let Some(message) = sequencer.poll_message(client.member()) {
                client.receive(&message, &mut ())?;
                is_quiet = false;
            }
        }
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let mut tree = Tree::default();
    tree.append(Root::BODY, vec![item("Pack"), item("Tent"), item("Leave")])?;
    let member = |id| Member { client: Client::new(MemberId(id), tree.clone(), DOCUMENT), undo: Default::default() };
    let (mut ann, mut bob) = (member(1), member(2));
    let mut sequencer = Sequencer::new(tree, DOCUMENT, Arc::new(OutlineSchema));

    // Ann moves an item into another while Bob renames and ticks it.
    let tent = Range::new(at(&[1]), 1);
    ann.edit(|change| move_blocks(change, &tent, &at(&[0, 1])))?;
    bob.edit(|change| change.push(Step::insert(at(&[1, 0, 4]), Node::text(" and pegs", Attributes::default()))))?;
    bob.edit(|change| change.write(tent.clone(), "done", Some("x")))?;
    exchange(&mut sequencer, [&mut ann, &mut bob])?;
    println!("After both have edited:\n{}", ann.outline());
    assert_eq!(ann.outline(), "[ ] Pack\n  [x] Tent and pegs\n[ ] Leave\n");
    assert_eq!(bob.outline(), ann.outline());

    ann.undo.undo(&mut ann.client)?;
    exchange(&mut sequencer, [&mut ann, &mut bob])?;
    println!("After Ann's undo:\n{}", bob.outline());
    assert_eq!(bob.outline(), "[ ] Pack\n[x] Tent and pegs\n[ ] Leave\n");

    let video = Node::element(Kind::Block, "video", Attributes::default(), Vec::new());
    bob.edit(|change| change.push(Step::insert(at(&[0]), video)))?;
    let refusal = exchange(&mut sequencer, [&mut ann, &mut bob]).expect_err("the schema has no videos");
    println!("Bob inserts a video: {refusal}");
    assert_eq!(outline(sequencer.replica().tree().body(), 0), ann.outline());
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
