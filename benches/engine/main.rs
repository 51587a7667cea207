//! Criterion benchmarks of apply, transform, list operations, undo, paste, open and save, each at a usual size and at
//! ten times that. They end with a table of the ratios. `LYCHGATE_DOCUMENT` names a further file to open and save.

mod documents;
mod editing;
mod files;
mod ratios;
mod transform;

use std::alloc::System;
use std::time::Duration;

use alloc_metrics::MetricAlloc;
use criterion::Criterion;

#[global_allocator]
static ALLOCATOR: MetricAlloc<System> = MetricAlloc::new(System);

/// The name of each size, and its factor.
const SIZES: [(&str, usize); 2] = [("usual", 1), ("tenfold", 10)];

fn main() {
    if let Ok(pairs) = std::env::var("LYCHGATE_PAIRS") {
        return transform::count_instructions(pairs.parse().expect("LYCHGATE_PAIRS is a number"));
    }
    let started = std::time::SystemTime::now();
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_millis(2500))
        .sample_size(30)
        .nresamples(2000)
        .configure_from_args();
    transform::bench(&mut criterion);
    editing::bench(&mut criterion);
    files::bench(&mut criterion);
    criterion.final_summary();
    ratios::print(started);
}
