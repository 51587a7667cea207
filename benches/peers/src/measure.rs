//! Runs each work on every engine in turn, round after round, and keeps each engine's median.

use std::time::{Duration, Instant};

use crate::{
    trace::Trace,
    unit::Unit,
    works::{Contender, Run, Sample, Work},
};

const MAX_RUNS: usize = 15;

/// The figures of one work. Less is better in all of them.
pub struct Outcome {
    pub work: Work,
    pub title: String,
    pub figures: Vec<(&'static str, f64)>,
}

impl Outcome {
    pub fn figure_of(&self, engine: &str) -> Option<f64> {
        self.figures.iter().find(|(name, _)| *name == engine).map(|&(_, figure)| figure)
    }
}

/// The runs of one engine on one work.
struct Series<'t> {
    engine: &'static str,
    run: Run<'t>,
    samples: Vec<Sample>,
    /// Includes each run's set-up and verification.
    spent: Duration,
}

impl Series<'_> {
    /// Quick runs are repeated for 2 s, slow ones three times, and one that takes over 10 s not at all.
    fn wants_run(&self) -> bool {
        let allowance = match self.samples.len() {
            0 | 1 => 10,
            2 => 20,
            _ => 2,
        };
        self.spent < Duration::from_secs(allowance)
    }

    fn figure(&self, work: Work) -> Option<(&'static str, f64)> {
        let figure = match work.unit() {
            Unit::Seconds => median(self.samples.iter().map(|sample| sample.seconds).collect()),
            Unit::Bytes => self.samples.first()?.sizes.iter().find(|(own, _)| *own == work)?.1,
        };
        Some((self.engine, figure))
    }
}

pub fn measure(works: &[Work], contenders: &[Contender], trace: &Trace) -> Result<Vec<Outcome>, String> {
    let mut outcomes = Vec::new();
    for source in Work::ALL {
        let served: Vec<Work> = works.iter().copied().filter(|work| work.source() == source).collect();
        if served.is_empty() {
            continue;
        }
        eprintln!("measuring: {}", served.iter().map(|work| work.key()).collect::<Vec<_>>().join(", "));
        // Sizes do not depend on the machine's load.
        let rounds = if served.contains(&source) { MAX_RUNS } else { 1 };
        let all_series = run_in_turn(source, rounds, contenders, trace)?;
        outcomes.extend(served.into_iter().map(|work| {
            let figures = all_series.iter().filter_map(|series| series.figure(work)).collect();
            Outcome { work, title: work.title(trace), figures }
        }));
    }
    outcomes.sort_by_key(|outcome| outcome.work as usize);
    Ok(outcomes)
}

fn run_in_turn<'t>(
    work: Work,
    rounds: usize,
    contenders: &[Contender],
    trace: &'t Trace,
) -> Result<Vec<Series<'t>>, String> {
    let start_series = |contender: &Contender| {
        let run = contender.prepare(work, trace)?;
        Some(Series { engine: contender.name, run, samples: Vec::new(), spent: Duration::ZERO })
    };
    let mut all_series: Vec<Series> = contenders.iter().filter_map(start_series).collect();
    for _ in 0..rounds {
        for series in all_series.iter_mut().filter(|series| series.wants_run()) {
            let start = Instant::now();
            let sample = (series.run)().map_err(|problem| format!("{}, {}: {problem}", series.engine, work.key()))?;
            series.samples.push(sample);
            series.spent += start.elapsed();
        }
    }
    Ok(all_series)
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    f64::midpoint(samples[(samples.len() - 1) / 2], samples[samples.len() / 2])
}
