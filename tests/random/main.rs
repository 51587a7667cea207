//! Random sessions of 2 to 5 members with late delivery, over every operation and command, with undo and redo mixed in.

mod commands;
mod edits;
mod fields;
mod mirror;
mod model;
mod network;
mod session;
mod tally;
mod validity;

use edits::Group::{self, *};
use edits::{SHORT_START, START};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use session::{Plan, play};
use tally::Tally;

const ALL_BUT_MOVES: &[Group] = &[Text, Format, Lists, Oasis, Paste, Tables];
const ALL: &[Group] = &[Text, Format, Lists, Oasis, Paste, Tables, Moves, Commands, Cells];
/// The long run takes these in turn. In the narrow ones, edits of one kind meet far more often.
const MIXES: [(&str, &[Group]); 7] = [
    (START, ALL),
    (START, &[Text, Tables, Cells, Moves]),
    (SHORT_START, &[Text, Moves]),
    (SHORT_START, &[Text, Text, Moves]),
    (SHORT_START, &[Text, Text, Lists, Moves]),
    (SHORT_START, &[Text, Text, Format, Moves]),
    (SHORT_START, &[Text, Text, Text, Text, Moves]),
];

fn number(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |number| number.parse().unwrap())
}

/// `LYCHGATE_SESSIONS` multiplies the number of sessions.
fn scale() -> u32 {
    number("LYCHGATE_SESSIONS", 1) as u32
}

fn check(cases: u32, plan: Plan) -> Tally {
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        max_shrink_iters: number("LYCHGATE_SHRINK", 300) as u32,
        ..ProptestConfig::with_cases(cases * scale())
    };
    let sessions = (2..=5usize, prop::collection::vec(any::<u64>().no_shrink(), 4..48));
    let tally = std::cell::RefCell::new(Tally::default());
    let result = TestRunner::new(config).run(&sessions, |(members, actions)| {
        let end = play(plan, members, &actions).map_err(TestCaseError::fail)?;
        tally.borrow_mut().add(end.tally);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
    let tally = tally.into_inner();
    assert_eq!(tally.always_refused(), [""; 0], "these operations were always refused");
    tally
}

#[test]
fn text_converges_and_is_undone_exactly() {
    check(150, Plan::of(&[Text]));
}

#[test]
fn text_formatting_and_lists_converge_and_are_undone_exactly() {
    check(150, Plan::of(&[Text, Format, Lists]));
}

#[test]
fn tables_stay_rectangular_and_are_undone_exactly() {
    check(100, Plan::of(&[Text, Tables]));
}

#[test]
fn everything_but_block_moves_is_undone_exactly() {
    check(200, Plan::of(ALL_BUT_MOVES));
}

#[test]
fn characters_keep_their_order_among_trims_reverts_and_restarts() {
    check(150, Plan { has_reverts_and_restarts: true, has_trims: true, ..Plan::of(ALL_BUT_MOVES) });
}

#[test]
fn the_sessions_draw_every_operation_and_each_can_be_applied() {
    let (mut tally, mut random) = (Tally::default(), fastrand::Rng::with_seed(1));
    for _ in 0..200 {
        let (mut editor, mut fresh) =
            (lychgate::Editor::from_xml(START, lychgate::MemberId(1)).unwrap(), Default::default());
        for _ in 0..80 {
            let edit = edits::pick(&mut random, ALL, &editor, &mut fresh);
            tally.note(&edit, editor.apply(edit.clone()).is_ok());
        }
    }
    assert_eq!(tally.never_applied(), [""; 0]);
}

#[test]
fn commands_are_undone_exactly() {
    check(150, Plan::of(&[Text, Lists, Commands, Commands]));
    check(100, Plan::of(&[Text, Tables, Cells, Cells, Moves]));
}

#[test]
fn block_moves_and_their_reverts_are_undone_exactly() {
    check(150, Plan { has_reverts_and_restarts: true, ..Plan::of(&[Text, Moves]) });
    check(150, Plan { has_reverts_and_restarts: true, ..Plan::of(ALL) });
}

#[test]
fn nothing_is_lost_among_trims_reverts_moves_and_restarts() {
    check(300, Plan { has_reverts_and_restarts: true, has_trims: true, ..Plan::of(ALL) });
}

#[test]
#[ignore = "a long run: LYCHGATE_STEPS says how many steps, and LYCHGATE_SEED where to start; use --release"]
fn many_steps() {
    let (first, wanted) = (number("LYCHGATE_SEED", 0), number("LYCHGATE_STEPS", 1_000_000));
    let (mut seed, mut steps, mut faults) = (first, 0, 0);
    while steps < wanted {
        let mut random = fastrand::Rng::with_seed(seed);
        let (has_trims, is_thorough) = (seed % 3 > 0, seed % 256 == 1);
        let (start, groups) = MIXES[seed as usize % MIXES.len()];
        let plan = Plan { start, groups, has_reverts_and_restarts: true, has_trims, is_thorough };
        let (members, mut actions) = (
            random.choice([2, 2, 2, 3, 4]).unwrap(),
            (0..random.usize(40..160)).map(|_| random.u64(..)).collect::<Vec<_>>(),
        );
        match play(plan, members, &actions) {
            Ok(end) => steps += end.steps as u64,
            Err(fault) => {
                println!("seed {seed}: {}", shortest(plan, members, &mut actions, fault));
                faults += 1;
                assert!(faults < 20, "{steps} steps in {} sessions", seed - first);
            }
        }
        seed += 1;
    }
    println!("{steps} steps in {} sessions", seed - first);
    assert_eq!(faults, 0);
}

/// Leaves out actions for as long as the session still fails.
fn shortest(plan: Plan, members: usize, actions: &mut Vec<u64>, mut fault: String) -> String {
    for size in [16, 8, 4, 2, 1, 1] {
        for start in (0..actions.len()).step_by(size).rev() {
            let fewer = [&actions[..start], &actions[actions.len().min(start + size)..]].concat();
            if let Some(Err(found)) = (!fewer.is_empty()).then(|| play(plan, members, &fewer)) {
                (*actions, fault) = (fewer, found);
            }
        }
    }
    fault
}

fn actions(seed: u64) -> (usize, Vec<u64>) {
    let mut random = fastrand::Rng::with_seed(seed);
    (random.usize(2..=5), (0..random.usize(4..48)).map(|_| random.u64(..)).collect())
}

#[test]
fn alone_undo_gives_back_each_state_before_and_redo_each_state_after() {
    for seed in 0..u64::from(40 * scale()) {
        let mut editor = lychgate::Editor::from_xml(START, lychgate::MemberId(1)).unwrap();
        let (mut fresh, mut states) = (edits::Fresh::default(), vec![editor.document().xml()]);
        for action in actions(seed).1 {
            let edit = edits::pick(&mut fastrand::Rng::with_seed(action), ALL, &editor, &mut fresh);
            let depth = editor.undo_depth();
            if editor.apply(edit).is_ok() && editor.undo_depth() > depth {
                states.push(editor.document().xml());
            }
            assert_eq!(&editor.document().xml(), states.last().unwrap(), "a refused edit changes nothing");
        }
        for _ in 0..2 {
            for state in states.iter().rev().skip(1) {
                assert!(editor.undo_one().unwrap());
                assert_eq!(&editor.document().xml(), state, "undo, seed {seed}");
            }
            for state in &states[1..] {
                assert!(editor.redo_one().unwrap());
                assert_eq!(&editor.document().xml(), state, "redo, seed {seed}");
            }
        }
    }
}

#[test]
#[ignore = "writes documents to the folder LYCHGATE_OUTPUT, for a schema validator"]
fn save_the_results_of_sessions() {
    let folder = std::path::PathBuf::from(std::env::var("LYCHGATE_OUTPUT").unwrap());
    for (seed, (members, actions)) in (0..u64::from(300 * scale())).map(actions).enumerate() {
        let end = play(Plan::of(ALL), members, &actions).unwrap();
        assert!(end.file.starts_with(b"<?xml"));
        std::fs::write(folder.join(format!("{seed}.fodt")), end.file).unwrap();
    }
}
