//! A lane against a plain list of changes.

use lychgate_core::packing::{Packer, Unpacker};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::format1::Listed;
use super::*;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(200) })]

    #[test]
    fn runs_read_like_a_list_of_changes(actions in prop::collection::vec((0..6_u8, 1..300_u32), 0..24)) {
        let (mut lane, mut list) = (Lane::default(), Vec::<Summary>::new());
        let (mut node, mut revision, mut ordered, mut forgotten) = (1, 0, 0, 0);
        for (action, count) in actions {
            match action {
                made @ 0..3 => for _ in 0..count {
                    let (made, label) = (made.into(), EditTag::TYPING);
                    list.push(Summary { first_made: node, revision: UNORDERED, made, label, has_extra: false });
                    lane.push(list[list.len() - 1]);
                    node += u32::from(made);
                },
                3 => (node, revision) = (node + count % 2, revision + 1),
                4 => {
                    let end = (ordered + count).min(list.len() as u32);
                    lane.acknowledge(ordered..end, Revision(revision + 1));
                    for serial in std::mem::replace(&mut ordered, end)..end {
                        revision += 1;
                        list[serial as usize].revision = Revision(revision);
                    }
                }
                _ => {
                    forgotten = (forgotten + count).min(ordered);
                    lane.forget(forgotten);
                }
            }
        }
        let mut out = Packer::default();
        lane.pack(&mut out);
        let kept = || (forgotten..).zip(&list[forgotten as usize..]);
        for lane in [Lane::unpack(&mut Unpacker(&out.0)).unwrap(), Listed::from(lane.clone()).into(), lane] {
            prop_assert_eq!(lane.serials(), forgotten..list.len() as u32);
            prop_assert!(kept().all(|(serial, summary)| lane.get(serial) == Some(*summary)));
            for probe in (0..node.max(revision) + 2).step_by(37) {
                let maker = kept().take_while(|(_, summary)| summary.first_made <= probe).last();
                prop_assert_eq!(lane.last_to_start_by(NodeId(probe)), maker.map(|(serial, _)| serial));
                let old = kept().filter(|(_, summary)| (1..=probe).contains(&summary.revision.0)).count();
                prop_assert_eq!(lane.count_up_to(Revision(probe)), forgotten + old as u32);
            }
        }
    }
}
