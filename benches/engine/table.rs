//! Measuring one work in two cases, and the closing table that sets each ratio beside its target.

use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};

pub(crate) struct Table {
    pub(crate) criterion: Criterion,
    rows: Vec<Row>,
}

/// What a work is measured on, and how much of it one run does.
#[derive(Clone)]
pub(crate) struct Case {
    name: String,
    throughput: Throughput,
}

impl Case {
    pub(crate) fn of(name: impl Into<String>, elements: usize) -> Self {
        Self { name: name.into(), throughput: Throughput::Elements(elements as u64) }
    }

    pub(crate) fn of_bytes(name: impl Into<String>, bytes: usize) -> Self {
        Self { name: name.into(), throughput: Throughput::Bytes(bytes as u64) }
    }
}

struct Row {
    name: String,
    figures: [String; 2],
    ratio: f64,
    /// The most that the second case may cost, as a multiple of the first.
    target: Option<f64>,
}

pub(crate) fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let elapsed = start.elapsed();
    drop(result);
    elapsed
}

impl Table {
    pub(crate) fn new(criterion: Criterion) -> Self {
        Self { criterion, rows: Vec::new() }
    }

    /// Gives each case the id `work/case`. `run` makes one run of case 0 or 1, and times the part that counts.
    pub(crate) fn compare(
        &mut self,
        work: &str,
        cases: &[Case; 2],
        target: Option<f64>,
        mut run: impl FnMut(usize) -> Duration,
    ) {
        let mut samples = [Vec::new(), Vec::new()];
        let mut group = self.criterion.benchmark_group(work);
        group.sampling_mode(SamplingMode::Flat);
        for (index, (case, samples)) in cases.iter().zip(&mut samples).enumerate() {
            group.throughput(case.throughput.clone());
            group.bench_function(BenchmarkId::from_parameter(&case.name), |bencher| {
                bencher.iter_custom(|count| (0..count).map(|_| run(index)).inspect(|time| samples.push(*time)).sum());
            });
        }
        group.finish();
        // A filter on the command line may have left a case out.
        let [Some(first), Some(second)] = samples.map(median) else { return };
        let name = format!("{work}: {} and {}", cases[0].name, cases[1].name);
        self.compare_times(&name, [first, second], target);
    }

    pub(crate) fn compare_times(&mut self, name: &str, times: [Duration; 2], target: Option<f64>) {
        let figures = times.map(|time| format!("{time:.2?}"));
        self.rows.push(Row { name: name.into(), figures, ratio: times[1].div_duration_f64(times[0]), target });
    }

    pub(crate) fn compare_sizes(&mut self, name: &str, bytes: [usize; 2], target: Option<f64>) {
        let figures = bytes.map(|bytes| format!("{} kB", bytes / 1000));
        self.rows.push(Row { name: name.into(), figures, ratio: bytes[1] as f64 / bytes[0] as f64, target });
    }

    pub(crate) fn print(self) {
        self.criterion.final_summary();
        println!("| work | first | second | ratio | at most | met |\n|---|--:|--:|--:|--:|---|");
        let verdict = |row: &Row| row.target.map(|target| row.ratio <= target);
        for row in &self.rows {
            let Row { name, figures: [first, second], ratio, target } = row;
            let (target, met) =
                (target.map(|x| x.to_string()), verdict(row).map_or("", |x| if x { "yes" } else { "no" }));
            println!("| {name} | {first} | {second} | {ratio:.2} | {} | {met} |", target.unwrap_or_default());
        }
        let verdicts: Vec<bool> = self.rows.iter().filter_map(verdict).collect();
        println!("\n{} of {} targets met", verdicts.iter().filter(|met| **met).count(), verdicts.len());
    }
}

fn median(mut times: Vec<Duration>) -> Option<Duration> {
    times.sort_unstable();
    times.get(times.len() / 2).copied()
}
