//! A stack against a plain list of steps.

use lychgate_core::packing::{Packer, Unpacker};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(200) })]

    #[test]
    fn bundles_read_like_a_list_of_steps(actions in prop::collection::vec((0..8_u8, 1..400_u32), 0..24)) {
        let (mut stack, mut steps, mut serial) = (Stack::default(), Vec::<(Vec<u32>, Option<Anchors>)>::new(), 0);
        for (action, count) in actions {
            for _ in 0..if action < 2 { count } else { count % 3 + 1 } {
                serial += u32::from(action < 5);
                match (action, steps.last_mut()) {
                    (0..3, _) => {
                        let selection = (action == 1).then_some(Anchors { nodes: [NodeId(serial); 2], shape: Shape::Forward });
                        stack.push(serial, selection);
                        steps.push((vec![serial], selection));
                    }
                    (3, Some((top, _))) => {
                        stack.extend(serial);
                        top.push(serial);
                    }
                    (5, _) => prop_assert_eq!(stack.pop(), steps.pop().and_then(|step| step.1)),
                    (6, Some(_)) => {
                        stack.drop_oldest();
                        steps.remove(0);
                    }
                    (7, _) => {
                        let voided = [serial.saturating_sub(count), serial];
                        stack.remove(&voided);
                        steps.retain(|(changes, _)| changes.len() > 1 || !voided.contains(&changes[0]));
                    }
                    _ => {}
                }
            }
            prop_assert!(stack.is_sound());
            prop_assert_eq!((stack.depth(), stack.oldest()), (steps.len(), steps.first().map(|step| step.0[0])));
        }
        let mut out = Packer::default();
        stack.pack(&mut out);
        let mut stack = Stack::unpack(&mut Unpacker(&out.0)).unwrap();
        for (changes, selection) in steps.into_iter().rev() {
            prop_assert!(stack.top().eq(changes.into_iter().rev()));
            prop_assert_eq!(stack.pop(), selection);
        }
    }
}
