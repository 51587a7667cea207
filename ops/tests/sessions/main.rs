//! Clients and a sequencer together, with changes that are built by hand.

mod format;
mod released;
mod session;
mod writers;

use lychgate_core::{Attributes, Kind, MemberId, Node, Path, Root, Tree};
use lychgate_ops::{AnySchema, Client};
use session::Session;

fn at(offsets: &[u32]) -> Path {
    Path::new(Root::BODY, offsets)
}

fn text(text: &str) -> Node {
    Node::text(text, Attributes::default())
}

fn paragraphs(texts: &[&str]) -> Tree {
    let paragraph = |content: &&str| Node::element(Kind::Paragraph, "", Attributes::default(), vec![text(content)]);
    let mut tree = Tree::default();
    tree.append(Root::BODY, texts.iter().map(paragraph).collect()).unwrap();
    tree
}

/// A session with two members, who have greeted.
fn start(texts: &[&str]) -> (Session, Client, Client) {
    let mut session = Session::new(paragraphs(texts), AnySchema);
    let [mut ann, mut bob] = [1, 2].map(|id| Client::new(MemberId(id), paragraphs(texts), 0));
    session.settle([&mut ann, &mut bob]).unwrap();
    (session, ann, bob)
}
