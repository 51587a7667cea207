//! The two laws of intent, judged by what the same edits give one after the other.
//!
//! - Together: concurrent edits to different paragraphs give what one of their orders gives.
//! - Undone: undoing an edit leaves what an edit to other paragraphs would have given alone.
#![cfg(feature = "script")]

#[path = "laws/edits.rs"]
mod edits;

use edits::{ALL_KINDS, BASIC_KINDS, Edit, Kind, Look, Start, look};
use fastrand::Rng;

const MEMBERS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy)]
enum Step<'e> {
    Edit(usize, &'e Edit),
    Undo(usize),
    Sync,
}

/// `None` if an edit means nothing at its turn.
fn play<'e>(start: &Start, members: usize, steps: impl IntoIterator<Item = Step<'e>>) -> Option<Look> {
    let mut session = start.open(&MEMBERS[..members]);
    for step in steps {
        match step {
            Step::Edit(member, edit) => edit.make(session.editor(MEMBERS[member]).unwrap())?,
            Step::Undo(member) => drop(session.undo(MEMBERS[member]).unwrap()),
            Step::Sync => drop(session.sync().unwrap()),
        }
    }
    Some(look(session.editor("a").unwrap()))
}

fn in_turn(start: &Start, edits: &[Edit], order: &[usize]) -> Option<Look> {
    play(start, edits.len(), order.iter().flat_map(|member| [Step::Edit(*member, &edits[*member]), Step::Sync]))
}

/// What came out, and what would have been right.
type Verdict = Option<(Look, Vec<Look>)>;

fn together(start: &Start, edits: &[Edit]) -> Verdict {
    let orders: &[&[usize]] = match edits {
        // Both meant the same one level.
        [one, other] if one.is_same_shift(other) => &[&[0]],
        [_, _] => &[&[0, 1], &[1, 0]],
        _ => &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]],
    };
    let at_once = edits.iter().enumerate().map(|(member, edit)| Step::Edit(member, edit));
    let got = play(start, edits.len(), at_once.chain([Step::Sync]))?;
    Some((got, orders.iter().map(|order| in_turn(start, edits, order)).collect::<Option<_>>()?))
}

fn undone(start: &Start, edits: &[Edit]) -> Verdict {
    let steps = [Step::Edit(0, &edits[0]), Step::Sync, Step::Edit(1, &edits[1]), Step::Sync, Step::Undo(0), Step::Sync];
    Some((play(start, edits.len(), steps)?, vec![in_turn(start, edits, &[1])?]))
}

/// Which edits are drawn, one for each member.
struct Draw {
    kinds: &'static [Kind],
    members: usize,
    are_apart: bool,
}

const APART: Draw = Draw { kinds: ALL_KINDS, members: 2, are_apart: true };

/// Judges so many cases, of which so many in a hundred must hold. `LYCHGATE_SESSIONS` multiplies the cases.
fn check(law: fn(&Start, &[Edit]) -> Verdict, Draw { kinds, members, are_apart }: Draw, cases: usize, floor: usize) {
    let cases = cases * std::env::var("LYCHGATE_SESSIONS").map_or(1, |factor| factor.parse().unwrap());
    let (mut rng, mut judged, mut faults) = (Rng::with_seed(1), 0, Vec::new());
    while judged < cases {
        let edits: Vec<Edit> =
            ['X', 'Y', 'Z'][..members].iter().map(|mark| Edit::draw(&mut rng, kinds, *mark)).collect();
        let meets_earlier = |(index, edit): (usize, &Edit)| edits[..index].iter().any(|other| other.meets(edit));
        if edits.iter().enumerate().any(meets_earlier) == are_apart {
            continue;
        }
        let start = Start::draw(&mut rng);
        let Some((got, wanted)) = law(&start, &edits) else { continue };
        judged += 1;
        if !wanted.contains(&got) {
            faults.push(format!("{start:?}\n{edits:?}\ngot    {got:?}\nwanted {:?}\n", wanted[0]));
        }
    }
    println!("{} of {cases} hold", cases - faults.len());
    assert!(faults.len() * 100 <= cases * (100 - floor), "{} of {cases} fail:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn two_concurrent_edits_to_different_paragraphs_give_one_of_their_orders() {
    check(together, APART, 200, 100);
}

#[test]
fn three_concurrent_edits_to_different_paragraphs_give_one_of_their_orders() {
    check(together, Draw { members: 3, ..APART }, 60, 100);
}

#[test]
fn concurrent_edits_to_the_same_paragraphs_mostly_give_one_of_their_orders() {
    check(together, Draw { kinds: BASIC_KINDS, members: 2, are_apart: false }, 300, 98);
}

#[test]
fn undoing_an_edit_leaves_what_an_edit_to_other_paragraphs_gives_alone() {
    check(undone, APART, 200, 100);
}
