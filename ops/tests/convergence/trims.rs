//! A trim commutes with every step: a member who applied theirs before it gets the tree of those who apply it after.

use std::collections::BTreeSet;

use lychgate_core::{Attributes, Claim, Kind, MemberId, Node, Range, Tree, Unsent};
use lychgate_ops::{AnySchema, Attribute, Client, EditTag, Move, Sequencer, Step};

use crate::trees::{candidates, element, forests, table, tree_of};
use crate::{Case, FIRST, PAST, after, of_sizes, with_moves, with_pasts};

fn trimmed(mut tree: Tree, unsent: &Unsent) -> Tree {
    tree.forget([(MemberId(0), 1)].into_iter().collect(), BTreeSet::new(), unsent);
    tree
}

/// Nameless paragraphs, which can become stubs, with all their text removed and then each range of them.
fn with_dead_paragraphs() -> Vec<Case> {
    let paragraph = element(Kind::Paragraph, "", vec![Node::text("xy", Attributes::default())]);
    let mut plain = Tree::default();
    plain.append(lychgate_core::Root::BODY, vec![paragraph; 3]).unwrap();
    let text = |index| Step::remove(Range::new(lychgate_core::Path::new(lychgate_core::Root::BODY, &[index, 0]), 2));
    let emptied = Case::of(after(&plain, &[text(0), text(1)], PAST).unwrap());
    let is_burial = |step: &&Step| matches!(step, Step::Move(Move::Bury(x, Claim::Removal | Claim::Withdrawal) | Move::BuryWhole(x)) if x.start.len() == 2);
    candidates(&plain, PAST).iter().filter(is_burial).filter_map(|step| emptied.after(step)).collect()
}

#[test]
fn a_trim_commutes_with_every_step() {
    let mut cases = of_sizes(1..=3);
    cases.extend(with_moves().into_iter().chain(with_dead_paragraphs()).chain(with_pasts(tree_of(vec![table(2)]))));
    cases.extend(forests(4, false).into_iter().step_by(7).map(tree_of).flat_map(with_pasts));
    let mut steps = 0;
    for case in cases {
        let early = trimmed(case.tree.clone(), &Unsent::default());
        assert_eq!((early.body().to_node(), early.check()), (case.tree.body().to_node(), Ok(())), "on {}", case.tree);
        assert_eq!(Tree::unpack(&early.pack()).unwrap().to_string(), early.to_string());
        for (step, applied) in case.valid(FIRST) {
            // A replica sees to these before the tree does: see the next test, and tests/scenarios/loss.jsonl.
            if matches!(
                step,
                Step::Move(Move::Revive(_) | Move::Rebury(_) | Move::Relocate(..))
                    | Step::Attribute(Attribute::Retract(_) | Attribute::Restore(_))
            ) {
                continue;
            }
            let unsent = Unsent { oldest: Some(FIRST), made: vec![applied.made_since(case.tree.checkpoint())] };
            let (one, other) = (trimmed(applied, &unsent), after(&early, std::slice::from_ref(&step), FIRST));
            let state = |tree: Tree| (tree.to_string(), tree.check());
            assert_eq!(other.map(state), Some((one.to_string(), Ok(()))), "{step} on {}", case.tree);
            assert_eq!(one.check(), Ok(()), "{step} on {}", case.tree);
            steps += 1;
        }
    }
    assert!(steps > 10_000);
}

#[test]
fn a_trim_commutes_with_an_unsent_block_move_of_format_1() {
    let section =
        element(Kind::Block, "", vec![element(Kind::Paragraph, "", vec![Node::text("?", Attributes::default())])]);
    let plain = tree_of(vec![section.clone(), section]);
    let removal = Step::remove(Range::new(lychgate_core::Path::new(lychgate_core::Root::BODY, &[0]), 1));
    let mut moves = Case::of(plain.clone()).valid(FIRST);
    moves.retain(|(step, _)| matches!(step, Step::Move(Move::Relocate(..))));
    assert!(moves.len() > 8);
    for (step, _) in moves {
        let mut sequencer = Sequencer::new(plain.clone(), 0, std::sync::Arc::new(AnySchema));
        let mut clients = [1, 2].map(|member| Client::new(MemberId(member), plain.clone(), 0));
        let mut exchange = |client: &mut Client, sends: bool, trims: bool| {
            while let Some(message) = sends.then(|| client.poll_message()).flatten() {
                sequencer.receive(client.member(), &message).unwrap();
            }
            if trims {
                sequencer.trim(sequencer.revision()).unwrap();
            }
            sequencer.confirm_stored(sequencer.revision()).unwrap();
            while let Some(message) = sequencer.poll_message(client.member()) {
                client.receive(&message, &mut ()).unwrap();
            }
        };
        for (client, step) in clients.iter_mut().zip([&removal, &step]) {
            exchange(client, true, false);
            client.change(EditTag::REMOVAL, |transaction| transaction.push(step.clone())).unwrap();
        }
        for (member, sends, trims) in [(0, true, true), (1, false, false), (1, true, false), (0, true, false)] {
            exchange(&mut clients[member], sends, trims);
        }
        assert_eq!(clients[1].unacknowledged(), 0);
        assert_eq!(clients[0].tree().to_string(), clients[1].tree().to_string(), "{step}");
    }
}
