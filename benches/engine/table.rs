//! Comparing two cases by the medians of runs that take turns, so that a burst of noise hits both.

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

pub(crate) struct Table {
    pub(crate) criterion: Criterion,
    rows: Vec<Row>,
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

    /// `run` makes one run of case 0 or 1, and times each of its `parts`. Criterion reports the sum of them all.
    pub(crate) fn compare<const PARTS: usize>(
        &mut self,
        name: &str,
        parts: [&str; PARTS],
        target: Option<f64>,
        mut run: impl FnMut(usize) -> [Duration; PARTS],
    ) {
        let mut samples = [Vec::new(), Vec::new()];
        let mut both = || {
            (0..2).for_each(|case| samples[case].push(run(case)));
            samples.iter().flat_map(|own| own[own.len() - 1]).sum::<Duration>()
        };
        let mut group = self.criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function("both", |bencher| bencher.iter_custom(|count| (0..count).map(|_| both()).sum()));
        for (index, part) in parts.iter().enumerate().filter(|_| !samples[0].is_empty()) {
            let medians = [0, 1].map(|case| {
                let mut times: Vec<Duration> = samples[case].iter().map(|sample| sample[index]).collect();
                times.sort_unstable();
                times[times.len() / 2]
            });
            let (figures, ratio) = (medians.map(|time| format!("{time:.2?}")), medians[1].div_duration_f64(medians[0]));
            self.rows.push(Row { name: format!("{name}{part}"), figures, ratio, target });
        }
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
