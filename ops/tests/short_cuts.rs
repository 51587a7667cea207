//! The short cuts for appended records and for runs of keys change no result.

use lychgate_core::{Attributes, ChangeId, Kind, MemberId, Node, Path, Range, Root};
use lychgate_ops::{Attribute, Split, Step, Steps, Write, transform_all};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Pick = (u8, u32, u32, u32);

const FIRST: ChangeId = ChangeId::new(MemberId(1), 0);
const SECOND: ChangeId = ChangeId::new(MemberId(2), 0);

fn write(range: Range, writer: ChangeId) -> Step {
    let (key, value) = ("k".into(), Some("v".into()));
    Step::Attribute(Attribute::Write(Write { range, key, value, writer, depth: 0, follows_merge: false }))
}

/// Appends records to two roots, and writes on them and on the two that each root had.
fn on_records(picks: &[Pick], author: ChangeId) -> Vec<Steps> {
    let mut lengths = [2, 2];
    let step = |&(kind, root, record, len): &Pick| {
        let (count, root) = (&mut lengths[root as usize % 2], Root(1 + root % 2));
        if kind % 3 > 0 {
            let range = Range::new(Path::new(root, &[record % *count]), 1);
            return if kind % 3 == 1 { write(range, author) } else { Step::remove(range) };
        }
        // Now and then a record goes before the others, which the short cut must decline.
        let at = if kind == 0 { 0 } else { *count };
        *count += 1 + len % 2;
        Step::insert(
            Path::new(root, &[at]),
            vec![Node::element(Kind::Block, "r", Attributes::default(), Vec::new()); 1 + len as usize % 2],
        )
    };
    picks.iter().map(step).map(|step| Steps::from_buf([step])).collect()
}

/// Keys at a caret that mostly stays where the last one ended, with Backspace and Enter.
fn typing(picks: &[Pick]) -> Vec<Steps> {
    let (mut line, mut column) = (0, 1_u32);
    let step = |&(kind, _, offset, _): &Pick| {
        let at = Path::new(Root::BODY, &[line, column]);
        match kind % 16 {
            0 => {
                (line, column) = (line + 1, 0);
                Step::Split(Split { like: at.parent().into(), at })
            }
            1..5 if column > 0 => {
                column -= 1 + offset % 2 * (offset / 2 % column);
                Step::remove(Range::new(at.with_offset(column), 1))
            }
            _ => {
                column += 1;
                Step::insert(at, Node::text("a", Attributes::default()))
            }
        }
    };
    picks.iter().map(step).map(|step| Steps::from_buf([step])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::with_cases(200) })]

    #[test]
    fn records_and_runs_of_keys_come_out_as_they_do_one_by_one(
        picks in prop::array::uniform2(prop::collection::vec(any::<Pick>(), 20..70)),
    ) {
        let records = (on_records(&picks[0], FIRST), on_records(&picks[1], SECOND));
        for (mut earlier, mut later) in [records, (typing(&picks[0]), typing(&picks[1]))] {
            let (mut singly, mut others) = (earlier.clone(), later.clone());
            singly.chunks_mut(1).for_each(|change| others.chunks_mut(1).for_each(|other| transform_all(change, other)));
            transform_all(&mut earlier, &mut later);
            prop_assert_eq!((earlier, later), (singly, others));
        }
    }
}
