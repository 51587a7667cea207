//! Counts live heap bytes.
//!
//! The allocator is also in place during the timed runs. It counts in a thread-local, with no atomics or locks, and
//! passes `realloc` on, so an engine that allocates often or grows large buffers is not slowed by being watched.

use std::alloc::System;

use alloc_metrics::{MetricAlloc, thread_metrics};

#[global_allocator]
static ALLOCATOR: MetricAlloc<System> = MetricAlloc::new(System);

/// What `build` returns, and the bytes that it requested on this thread and has not freed.
pub fn retained_by<T>(build: impl FnOnce() -> T) -> (T, f64) {
    let before = thread_metrics().allocated_bytes;
    let built = build();
    (built, (thread_metrics().allocated_bytes - before) as f64)
}
