//! The table of what ten times the size costs, from the samples that criterion has just stored.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use alloc_metrics::thread_metrics;

/// The bytes that some work left allocated, by its name and its size.
static MEMORY: Mutex<BTreeMap<(String, String), f64>> = Mutex::new(BTreeMap::new());

pub(crate) fn note_memory<T>(name: &str, size: &str, work: impl FnOnce() -> T) -> T {
    let before = thread_metrics().allocated_bytes;
    let result = work();
    MEMORY.lock().unwrap().insert((name.into(), size.into()), (thread_metrics().allocated_bytes - before) as f64);
    result
}

/// The fastest sample in nanoseconds, if it was measured in this run. On a shared machine a burst of noise can outlast
/// half of the samples and so move the median, but it never makes one faster.
fn fastest(group: &Path, size: &str, started: SystemTime) -> Option<f64> {
    let file = group.join(size).join("new/sample.json");
    let text = std::fs::read(&file)
        .ok()
        .filter(|_| file.metadata().and_then(|x| x.modified()).is_ok_and(|time| time >= started))?;
    let samples: serde_json::Value = serde_json::from_slice(&text).ok()?;
    let column = |name: &str| Some(samples[name].as_array()?.iter().filter_map(serde_json::Value::as_f64));
    column("times")?.zip(column("iters")?).map(|(time, iterations)| time / iterations).reduce(f64::min)
}

pub(crate) fn print(started: SystemTime) {
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from);
    let home = std::env::var_os("CRITERION_HOME").map_or(target.join("criterion"), PathBuf::from);
    let mut groups: Vec<PathBuf> = home.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    groups.sort();
    let memory = MEMORY.lock().unwrap();
    let bytes = |name: &str, size: &str| memory.get(&(name.into(), size.into())).copied();

    println!("| work | usual | ten times | ratio | ratio of heap |\n|---|--:|--:|--:|--:|");
    for group in &groups {
        let name = group.file_name().unwrap_or_default().to_string_lossy();
        if let Some((usual, tenfold)) = fastest(group, "usual", started).zip(fastest(group, "tenfold", started)) {
            let heap = bytes(&name, "usual")
                .zip(bytes(&name, "tenfold"))
                .map(|(usual, tenfold)| format!("{:.1}", tenfold / usual));
            println!(
                "| {name} | {:.2} µs | {:.2} µs | {:.2} | {} |",
                usual / 1e3,
                tenfold / 1e3,
                tenfold / usual,
                heap.unwrap_or_default()
            );
        }
    }
    let given = |name: &str| fastest(&home.join(name), "given", started).zip(bytes(name, "given"));
    if let Some(((open, heap), (scan, content))) = given("open").zip(given("bare scan")) {
        println!("\nThe given document opens in {:.1} ms, {:.2} times a bare scan.", open / 1e6, open / scan);
        println!("It takes {:.1} MB of heap, {:.2} times its content.xml.", heap / 1e6, heap / content);
    }
}
