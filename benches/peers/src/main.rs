//! Measures Lychgate and its peers on one editing trace, verifies every result and judges the speed targets.

mod chart;
mod edit;
mod engine;
mod engines;
mod heap;
mod measure;
mod options;
mod scatter;
mod table;
mod targets;
mod trace;
mod unit;
mod works;

use std::{error::Error, fs, process::ExitCode};

use options::{Options, USAGE};
use trace::Trace;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(problem) => {
            eprintln!("error: {problem}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let Some(options) = Options::parse(lexopt::Parser::from_env())? else {
        println!("{USAGE}");
        return Ok(());
    };
    let trace = Trace::read(&options.trace)?;
    let outcomes = measure::measure(&options.works, &options.contenders, &trace)?;
    println!("{}", table::render(&options.contenders, &outcomes));
    if let Some(path) = &options.chart {
        let svg = chart::render(&options.contenders, &outcomes);
        fs::write(path, svg).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}
