//! The command line.

use std::path::PathBuf;

use lexopt::{Arg, Error, Parser, ValueExt};

use crate::{
    engines,
    works::{Contender, Work},
};

pub const USAGE: &str = "usage: lychgate-peers TRACE.json.gz [--only WORK] [--engine NAME] [--chart FILE.svg]";

pub struct Options {
    pub trace: PathBuf,
    pub works: Vec<Work>,
    pub contenders: Vec<Contender>,
    pub chart: Option<PathBuf>,
}

impl Options {
    /// `None` if the user asks for help.
    pub fn parse(mut parser: Parser) -> Result<Option<Self>, Error> {
        let (mut trace, mut chart) = (None, None);
        let (mut works, mut contenders) = (Work::ALL.to_vec(), engines::all());
        while let Some(argument) = parser.next()? {
            match argument {
                Arg::Long("only") => works = pick(Work::ALL.to_vec(), |work| work.key(), &parser.value()?.string()?)?,
                Arg::Long("engine") => {
                    contenders = pick(engines::all(), |contender| contender.name, &parser.value()?.string()?)?;
                }
                Arg::Long("chart") => chart = Some(parser.value()?.into()),
                Arg::Long("help") | Arg::Short('h') => return Ok(None),
                Arg::Value(path) if trace.is_none() => trace = Some(path.into()),
                _ => return Err(argument.unexpected()),
            }
        }
        let trace = trace.ok_or_else(|| format!("no trace given; {USAGE}"))?;
        Ok(Some(Self { trace, works, contenders, chart }))
    }
}

fn pick<T>(mut choices: Vec<T>, name_of: fn(&T) -> &'static str, wanted: &str) -> Result<Vec<T>, String> {
    let names: Vec<&str> = choices.iter().map(name_of).collect();
    choices.retain(|choice| name_of(choice).eq_ignore_ascii_case(wanted));
    if choices.is_empty() { Err(format!("'{wanted}' is not one of {}", names.join(", "))) } else { Ok(choices) }
}
