//! A trim commutes with every step: a member who applied theirs before it gets the tree of those who apply it after.

use std::collections::{BTreeMap, BTreeSet};

use lychgate_core::{Attributes, Claim, Kind, MemberId, Node, Range, Tree, Unsent};
use lychgate_ops::{AnySchema, Attribute, Client, EditTag, Move, Step};

use crate::rivals::{with_replaced_match, with_vacated_section};
use crate::session::Session;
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
fn a_trim_commutes_with_every_step_that_only_the_tree_sees() {
    let mut cases = of_sizes(1..=3);
    cases.extend(with_moves().into_iter().chain(with_dead_paragraphs()).chain(with_pasts(tree_of(vec![table(2)]))));
    cases.extend(forests(4, false).into_iter().step_by(7).map(tree_of).flat_map(with_pasts));
    cases.extend(with_vacated_section().into_iter().chain(with_replaced_match()));
    let mut steps = 0;
    for case in cases {
        let early = trimmed(case.tree.clone(), &Unsent::default());
        assert_eq!((early.body().to_node(), early.check()), (case.tree.body().to_node(), Ok(())), "on {}", case.tree);
        assert_eq!(Tree::unpack(&early.pack()).unwrap().to_string(), early.to_string());
        for (step, applied) in case.valid(FIRST).into_iter().filter(|(step, _)| !needs_replica(step)) {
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

/// A replica handles these before its tree is trimmed, so they are checked in a whole session.
fn needs_replica(step: &Step) -> bool {
    matches!(
        step,
        Step::Move(Move::Revive(_) | Move::Rebury(_) | Move::Relocate(..))
            | Step::Attribute(Attribute::Retract(_) | Attribute::Restore(_))
    )
}

/// Each removal and write that can be made final, alone and followed by its undo.
fn pasts(plain: &Tree) -> Vec<Vec<Step>> {
    let with_undo = |(step, _): (Step, Tree)| match &step {
        Step::Move(Move::Bury(range, Claim::Removal)) if range.len == 1 => Some([step, Step::Move(Move::Revive(PAST))]),
        Step::Attribute(Attribute::Write(write)) if write.range.len == 1 && write.follows_merge => {
            Some([step, Step::Attribute(Attribute::Retract(PAST))])
        }
        _ => None,
    };
    let pairs = Case::of(plain.clone()).valid(PAST).into_iter().filter_map(with_undo);
    pairs.flat_map(|pair| [pair[..1].to_vec(), pair.to_vec()]).collect()
}

/// Returns whether the step could be made. A member who stays connected has the trim wait for their step.
fn meets_trim(plain: &Tree, past: &[Step], step: &Step, stays: bool) -> bool {
    let mut session = Session::new(plain.clone(), AnySchema);
    let [mut early, mut late] = [PAST, FIRST].map(|id| Client::new(id.author(), plain.clone(), 0));
    for step in past {
        early.change(EditTag::REMOVAL, |transaction| transaction.push(step.clone())).unwrap();
    }
    session.settle([&mut early, &mut late]).unwrap();
    if late.change(EditTag::REVERT, |transaction| transaction.push(step.clone())).is_err() {
        return false;
    }
    if !stays {
        [&mut early, &mut late].into_iter().for_each(|client| session.drop_connection(client));
    }
    session.0.set_recall(true);
    session.0.trim(session.0.revision()).unwrap();
    session.settle([&mut late, &mut early]).unwrap();

    let state = |tree: &Tree| (tree.to_string(), tree.check());
    let due = (session.0.replica().tree().to_string(), Ok(()));
    assert_eq!([state(early.tree()), state(late.tree())], [due.clone(), due], "{step} after {past:?} on {plain}");
    assert_eq!(late.unacknowledged(), 0);
    true
}

#[test]
fn a_trim_commutes_with_every_unsent_undo_and_relocation() {
    let section =
        element(Kind::Block, "", vec![element(Kind::Paragraph, "", vec![Node::text("?", Attributes::default())])]);
    let forests = (1..=3).flat_map(|size| forests(size, false)).chain([vec![section; 2]]);
    let mut kinds = BTreeMap::<String, usize>::new();
    for plain in forests.map(tree_of) {
        let mut steps: Vec<Step> = Case::of(plain.clone()).valid(FIRST).into_iter().map(|(step, _)| step).collect();
        steps.retain(needs_replica);
        for past in pasts(&plain) {
            for (step, stays) in steps.iter().flat_map(|step| [(step, false), (step, true)]) {
                let kind = format!("{step:?}").split('(').take(2).collect();
                *kinds.entry(kind).or_default() += usize::from(meets_trim(&plain, &past, step, stays));
            }
        }
    }
    assert!(kinds.len() == 5 && kinds.values().all(|count| *count > 100), "{kinds:?}");
}
