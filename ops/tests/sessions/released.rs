//! Programs as they were written against earlier releases.

use std::sync::Arc;

use lychgate_core::{ChangeId, Kind, MemberId, Range, Tree};
use lychgate_ops::{Client, Error, Label, Move, Schema, Sequencer, Step, apply, move_blocks, rewind};

use crate::{Session, at, paragraphs, start, text};

fn move_last_to_top(client: &mut Client) {
    client.change(Label(8), |transaction| move_blocks(transaction, &Range::new(at(&[2]), 1), &at(&[0]))).unwrap();
}

fn assert_reads(tree: &Tree, texts: &[&str]) {
    assert_eq!(tree.body().to_node(), paragraphs(texts).body().to_node());
}

#[test]
fn an_insertion_at_a_moved_paragraphs_path_lands_in_it() {
    let (_, mut ann, _) = start(&["a", "b", "c"]);
    move_last_to_top(&mut ann);
    let (mut tree, id) = (ann.tree().clone(), ChangeId::new(MemberId(1), 1));
    let top = tree.body().elements().find(|block| block.kind() == Kind::Paragraph).unwrap().path();
    let step = Step::insert(top.child(0), text("x"));
    apply(&mut tree, &step, id).unwrap();
    assert_reads(&tree, &["xc", "a", "b"]);
    rewind(&mut tree, &[step], id).unwrap();
    assert_reads(&tree, &["c", "a", "b"]);
}

#[test]
fn the_steps_of_a_change_apply_to_another_copy_after_a_move() {
    let (_, mut ann, _) = start(&["a", "b", "c"]);
    move_last_to_top(&mut ann);
    let mut tree = ann.tree().clone();
    let top = tree.body().elements().find(|block| block.kind() == Kind::Paragraph).unwrap().path();
    let (id, ()) = ann.change(Label::TYPING, |x| x.push(Step::insert(top.child(0), text("x")))).unwrap();
    ann.last_steps().iter().for_each(|step| apply(&mut tree, step, id).unwrap());
    assert_reads(&tree, &["xc", "a", "b"]);
}

struct NothingAboveTheTitle;

impl Schema for NothingAboveTheTitle {
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        match step {
            Step::Move(Move::Relocate(blocks, to)) if to.offset() == 0 => {
                assert_eq!(
                    tree.element(&blocks.start).unwrap().to_node(),
                    paragraphs(&["c"]).element(&[0, 0]).unwrap().to_node()
                );
                Err("the title stays first".into())
            }
            _ => Ok(()),
        }
    }
}

#[test]
fn the_sequencer_enforces_a_rule_against_a_move() {
    let tree = paragraphs(&["a", "b", "c"]);
    let (mut session, mut ann) = (Session::new(tree.clone(), NothingAboveTheTitle), Client::new(MemberId(1), tree, 0));
    ann.change(Label(8), |transaction| move_blocks(transaction, &Range::new(at(&[2]), 1), &at(&[1]))).unwrap();
    session.settle([&mut ann]).unwrap();
    let moved = ann.tree().body().elements().filter(|block| block.kind() == Kind::Paragraph).nth(1).unwrap().path();
    ann.change(Label(8), |transaction| move_blocks(transaction, &Range::new(moved, 1), &at(&[0]))).unwrap();
    assert_eq!(session.settle([&mut ann]), Err(Error::Schema("the title stays first".into())));
    assert_reads(session.0.replica().tree(), &["a", "c", "b"]);
}

#[test]
fn a_move_that_is_in_the_log_is_replayed_whatever_the_rule() {
    let (mut session, mut ann, _) = start(&["a", "b", "c"]);
    let snapshot = session.0.snapshot(&[]).unwrap();
    move_last_to_top(&mut ann);
    session.settle([&mut ann]).unwrap();
    let restored = Sequencer::restore(&snapshot, &session.1, Arc::new(NothingAboveTheTitle)).unwrap();
    assert_reads(restored.sequencer.replica().tree(), &["c", "a", "b"]);
}
