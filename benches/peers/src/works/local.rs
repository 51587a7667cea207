//! The work of one member who types the whole trace.

use super::{Run, Sample, Work, time, verify_text};
use crate::{
    engine::{Engine, Undoable},
    heap,
    trace::Trace,
};

/// Times the replay and counts the heap that it leaves. `undo_steps` gives `None` for an engine that has no undo.
pub fn replay<E: Engine>(trace: &Trace, undo_steps: fn(&E) -> Option<usize>) -> Run<'_> {
    Box::new(move || {
        let ((engine, seconds), bytes) = heap::retained_by(|| {
            let mut engine = E::open(&trace.start_text);
            let seconds = time(|| trace.edits.iter().for_each(|edit| engine.edit(edit)));
            engine.settle(&trace.start_text);
            (engine, seconds)
        });
        verify_text(&engine, &trace.end_text)?;
        match undo_steps(&engine) {
            Some(steps) if steps != trace.edits.len() => {
                Err(format!("{} edits left {steps} undo steps", trace.edits.len()))
            }
            _ => Ok(Sample { seconds, sizes: vec![(Work::Heap, bytes)] }),
        }
    })
}

/// Times loading the snapshot of the whole trace, and gives its size.
pub fn load<'t, E: Undoable>(trace: &'t Trace, typed: Option<&'static str>) -> Run<'t> {
    let mut engine = E::open(&trace.start_text);
    trace.edits.iter().for_each(|edit| engine.edit(edit));
    engine.settle(&trace.start_text);
    let snapshot = engine.snapshot();
    Box::new(move || {
        let mut text = String::new();
        let seconds = time(|| text = E::load(&snapshot, typed));
        if text.strip_prefix(typed.unwrap_or_default()) != Some(trace.end_text.as_str()) {
            return Err("the loaded text is wrong".into());
        }
        Ok(Sample { seconds, sizes: vec![(Work::Snapshot, snapshot.len() as f64)] })
    })
}
