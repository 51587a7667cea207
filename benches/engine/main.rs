//! Criterion benchmarks from a writer's seat: events on, a cursor, a sequencer and a second member.
//!
//! Each work and size has an id of its own, such as `Enter, undo/2100 paragraphs`. The run ends with a table that compares
//! the sizes. `LYCHGATE_DOCUMENT` names a real document to measure too. `LYCHGATE_LIFE` asks for a long life of so
//! many edits in place of all that.

mod documents;
mod editing;
mod files;
mod history;
mod life;
mod reading;
mod revisions;
mod room;
mod suggestions;
mod table;
mod tables;
mod transform;

use std::alloc::System;
use std::time::Duration;

use alloc_metrics::MetricAlloc;
use criterion::Criterion;
use table::Table;

#[global_allocator]
static ALLOCATOR: MetricAlloc<System> = MetricAlloc::new(System);

/// The usual size, and ten times that.
const FACTORS: [usize; 2] = [1, 10];

fn main() {
    if let Ok(pairs) = std::env::var("LYCHGATE_PAIRS") {
        return transform::count_instructions(pairs.parse().expect("LYCHGATE_PAIRS is a number"));
    }
    let criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(10)
        .nresamples(1000)
        .configure_from_args();
    let mut table = Table::new(criterion);
    let given =
        std::env::var("LYCHGATE_DOCUMENT").ok().map(|path| std::fs::read(path).expect("LYCHGATE_DOCUMENT is a file"));
    if let Ok(edits) = std::env::var("LYCHGATE_LIFE") {
        life::bench(&mut table, given.as_deref(), edits.parse().expect("LYCHGATE_LIFE is a number"));
        return table.print();
    }
    transform::bench(&mut table.criterion);
    editing::bench(&mut table, given.as_deref());
    tables::bench(&mut table);
    reading::bench(&mut table);
    history::bench(&mut table);
    suggestions::bench(&mut table);
    revisions::bench(&mut table);
    files::bench(&mut table, given.as_deref());
    table.print();
}
