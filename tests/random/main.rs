//! Random sessions of 2 to 5 members with late delivery, over every operation and command, with undo and redo mixed in.

mod edits;
mod mirror;
mod network;
mod session;
mod validity;

use edits::Group::{self, *};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use session::{Plan, play};

const ALL_BUT_MOVES: &[Group] = &[Text, Format, Lists, Oasis, Paste, Tables];
const ALL: &[Group] = &[Text, Format, Lists, Oasis, Paste, Tables, Moves];

/// `LYCHGATE_SESSIONS` multiplies the number of sessions.
fn scale() -> u32 {
    std::env::var("LYCHGATE_SESSIONS").map_or(1, |factor| factor.parse().unwrap())
}

fn check(cases: u32, plan: Plan) {
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..ProptestConfig::with_cases(cases * scale())
    };
    let sessions = (2..=5usize, prop::collection::vec(any::<u64>().no_shrink(), 4..48));
    let result = TestRunner::new(config)
        .run(&sessions, |(members, actions)| play(plan, members, &actions).map(drop).map_err(TestCaseError::fail));
    if let Err(failure) = result {
        panic!("{failure}");
    }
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
fn block_moves_never_lose_or_double_content() {
    check(100, Plan { must_return: false, ..Plan::of(&[Text, Moves]) });
    check(100, Plan { must_return: false, ..Plan::of(ALL) });
}

#[test]
fn trims_restarts_and_reverts_keep_all_in_step() {
    check(200, Plan { must_return: false, has_trims: true, ..Plan::of(ALL) });
}

#[test]
fn a_split_that_a_trim_carries_to_another_paragraph_is_told_in_events() {
    let actions =
        [18166579704250891307, 18081509781913325371, 4986656240719331730, 9039859016280873347, 9959927491205813266];
    assert_eq!(play(Plan { must_return: false, has_trims: true, ..Plan::of(ALL) }, 4, &actions).err(), None);
}

fn actions(seed: u64) -> (usize, Vec<u64>) {
    let mut random = fastrand::Rng::with_seed(seed);
    (random.usize(2..=5), (0..random.usize(4..48)).map(|_| random.u64(..)).collect())
}

#[test]
fn alone_undo_gives_back_each_state_before_and_redo_each_state_after() {
    for seed in 0..u64::from(40 * scale()) {
        let mut editor = lychgate::Editor::from_xml(edits::START, lychgate::MemberId(1)).unwrap();
        let (mut fresh, mut states) = (edits::Fresh::default(), vec![editor.document().xml()]);
        for action in actions(seed).1 {
            let edit = edits::pick(&mut fastrand::Rng::with_seed(action), ALL, &editor, &mut fresh);
            if editor.apply(edit).is_ok() {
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
#[ignore = "a measurement: prints how often sessions with block moves come back to the start"]
fn rate_of_exact_undo_with_block_moves() {
    for groups in [&[Text, Moves], ALL] {
        let plan = Plan { must_return: false, ..Plan::of(groups) };
        let played = (0..u64::from(1000 * scale()))
            .map(actions)
            .map(|(members, actions)| play(plan, members, &actions).unwrap());
        let missed: Vec<Vec<String>> = played.filter(|end| !end.has_returned).map(|end| end.script).collect();
        println!("{groups:?}: {} of {} sessions miss the start", missed.len(), 1000 * scale());
        println!(
            "{}",
            missed.iter().min_by_key(|script| script.len()).map(|script| script.join("\n")).unwrap_or_default()
        );
        assert!(missed.len() < 20 * scale() as usize, "at least 98 % come back");
    }
}

#[test]
#[ignore = "writes documents to the folder LYCHGATE_OUTPUT, for a schema validator"]
fn save_the_results_of_sessions() {
    let folder = std::path::PathBuf::from(std::env::var("LYCHGATE_OUTPUT").unwrap());
    for (seed, (members, actions)) in (0..u64::from(300 * scale())).map(actions).enumerate() {
        let end = play(Plan { must_return: false, ..Plan::of(ALL) }, members, &actions).unwrap();
        assert!(end.file.starts_with(b"<?xml"));
        std::fs::write(folder.join(format!("{seed}.fodt")), end.file).unwrap();
    }
}
