//! Transformation of a pair of typing steps.

use std::hint::black_box;

use alloc_metrics::thread_metrics;
use criterion::{BatchSize, Criterion, Throughput};
use lychgate_core::{Attributes, Node, Path, Root};
use lychgate_ops::{Step, Steps, transform};

fn typing(paragraph: u32, offset: u32) -> Step {
    Step::insert(Path::new(Root::BODY, &[paragraph, offset]), Node::text("a", Attributes::default()))
}

/// Callgrind counts what happens in here, which is `transform` and the moves of its arguments and results.
#[inline(never)]
fn transform_a_pair(earlier: Step, later: Step) -> (Steps, Steps) {
    transform(earlier, later)
}

/// For `valgrind --tool=callgrind --toggle-collect='*transform_a_pair*'`. The pairs are in one paragraph, which is the
/// longest way through: before, at and after each other in turn.
pub(crate) fn count_instructions(pairs: u32) {
    for pair in 0..pairs {
        black_box(transform_a_pair(black_box(typing(7, 5)), black_box(typing(7, 4 + pair % 3))));
    }
}

pub(crate) fn bench(criterion: &mut Criterion) {
    let (pair, before) = ((typing(7, 5), typing(7, 9)), thread_metrics());
    let transformed = black_box(transform_a_pair(pair.0, pair.1));
    assert_eq!(thread_metrics().allocations, before.allocations, "a pair of typing steps needs no allocation");
    assert_eq!(transformed.1[0], typing(7, 10));
    let mut group = criterion.benchmark_group("transform");
    group.throughput(Throughput::Elements(1));
    group.bench_function("a pair of typing steps", |bencher| {
        bencher.iter_batched(
            || (typing(7, 5), typing(7, 9)),
            |(a, b)| transform_a_pair(a, b),
            BatchSize::NumIterations(256),
        );
    });
}
