//! The works that are measured, and which of them each engine takes part in.

mod local;
mod merge;
mod remote;

use std::time::Instant;

use crate::{
    engine::{Engine, Replicated, Undoable},
    scatter::Spread,
    trace::Trace,
    unit::Unit,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    Replay,
    Receive,
    Heap,
    WireUp,
    WireDown,
    Undo,
    Merge,
    MergeInParagraph,
    MergeInSection,
    Snapshot,
    Load,
    LoadAndEdit,
}

impl Work {
    pub const ALL: [Self; 12] = {
        use Work::*;
        [
            Replay,
            Receive,
            Heap,
            WireUp,
            WireDown,
            Undo,
            Merge,
            MergeInParagraph,
            MergeInSection,
            Snapshot,
            Load,
            LoadAndEdit,
        ]
    };

    /// The name that `--only` takes.
    pub fn key(self) -> &'static str {
        match self {
            Self::Replay => "replay",
            Self::Receive => "receive",
            Self::Heap => "heap",
            Self::WireUp => "wire-up",
            Self::WireDown => "wire",
            Self::Undo => "undo",
            Self::Merge => "merge",
            Self::MergeInParagraph => "merge-paragraph",
            Self::MergeInSection => "merge-section",
            Self::Snapshot => "snapshot",
            Self::Load => "load",
            Self::LoadAndEdit => "load-edit",
        }
    }

    pub fn title(self, trace: &Trace) -> String {
        match self {
            Self::Replay => format!("local replay of {} edits", grouped(trace.edits.len())),
            Self::Receive => "decode and apply them one by one".into(),
            Self::Heap => "heap after the replay".into(),
            Self::WireUp => "mean bytes that an edit sends".into(),
            Self::WireDown => "mean bytes in which it arrives".into(),
            Self::Undo => format!("one undo after {} remote edits", grouped(remote::edits_before_undo(trace))),
            Self::Merge => format!("merge of {} scattered offline edits a side", grouped(merge::EDITS_A_SIDE)),
            Self::MergeInParagraph => "the same, typed from one place".into(),
            Self::MergeInSection => "the same, scattered in a section".into(),
            Self::Snapshot => "snapshot with history".into(),
            Self::Load => "load it and read the text".into(),
            Self::LoadAndEdit => "the same with one edit".into(),
        }
    }

    /// The timed work whose runs give this figure. Sizes come along with one, as a pass over a trace can take long.
    pub fn source(self) -> Self {
        match self {
            Self::Heap => Self::Replay,
            Self::WireUp | Self::WireDown => Self::Receive,
            Self::Snapshot => Self::Load,
            timed => timed,
        }
    }

    pub fn unit(self) -> Unit {
        if self.source() == self { Unit::Seconds } else { Unit::Bytes }
    }
}

/// What one run measured.
pub struct Sample {
    pub seconds: f64,
    /// The sizes that come along with this work: see [`Work::source`].
    pub sizes: Vec<(Work, f64)>,
}

/// One run of a timed work from a fresh start. The error says what the engine got wrong.
pub type Run<'t> = Box<dyn Fn() -> Result<Sample, String> + 't>;

/// Makes, once and untimed, the input that all runs of a work share.
type Prepare = fn(&Trace) -> Run<'_>;

/// An engine with its type erased. Runs are compiled for each engine, so no timed loop makes a dynamic call.
pub struct Contender {
    pub name: &'static str,
    pub has_undo: bool,
    works: Vec<(Work, Prepare)>,
}

impl Contender {
    pub fn local<E: Engine>() -> Self {
        Self { name: E::NAME, has_undo: false, works: Vec::new() }
            .enter(Work::Replay, |trace| local::replay::<E>(trace, |_| None))
    }

    pub fn replicated<E: Replicated>() -> Self {
        Self::local::<E>()
            .enter(Work::Receive, remote::receive::<E>)
            .enter(Work::Merge, |trace| merge::merge::<E>(trace, Spread::Scattered, false))
            .enter(Work::MergeInParagraph, |trace| merge::merge::<E>(trace, Spread::FromOnePlace, false))
            .enter(Work::MergeInSection, |trace| merge::merge::<E>(trace, Spread::Scattered, true))
    }

    pub fn undoable<E: Undoable>() -> Self {
        Self::replicated::<E>()
            .with_undo()
            .enter(Work::Replay, |trace| local::replay::<E>(trace, |engine| Some(engine.undo_steps())))
            .enter(Work::Undo, remote::undo::<E>)
            .enter(Work::Load, |trace| local::load::<E>(trace, None))
            .enter(Work::LoadAndEdit, |trace| local::load::<E>(trace, Some("!")))
    }

    pub fn with_undo(self) -> Self {
        Self { has_undo: true, ..self }
    }

    /// `None` if the engine cannot do this work.
    pub fn prepare<'t>(&self, work: Work, trace: &'t Trace) -> Option<Run<'t>> {
        self.works.iter().find(|(entered, _)| *entered == work).map(|(_, prepare)| prepare(trace))
    }

    fn enter(mut self, work: Work, prepare: Prepare) -> Self {
        self.works.retain(|(entered, _)| *entered != work);
        self.works.push((work, prepare));
        self
    }
}

/// In seconds.
fn time(timed: impl FnOnce()) -> f64 {
    let start = Instant::now();
    timed();
    start.elapsed().as_secs_f64()
}

fn verify_text(engine: &impl Engine, expected: &str) -> Result<(), String> {
    let text = engine.text();
    if text == expected {
        return Ok(());
    }
    let agreeing = text.chars().zip(expected.chars()).take_while(|(found, wanted)| found == wanted).count();
    Err(format!("the text is wrong from character {agreeing} on"))
}

fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
