//! The works of a member who receives the trace from another, one message an edit.

use std::slice;

use super::{Run, Sample, Work, time, verify_text};
use crate::{
    edit::Model,
    engine::{Replicated, Undoable},
    trace::Trace,
};

/// Times the delivery and gives the mean size of a message.
pub fn receive<E: Replicated>(trace: &Trace) -> Run<'_> {
    let messages = E::record(&trace.start_text, &[], &trace.edits);
    let received = messages.iter().map(Vec::len).sum::<usize>();
    let sent = E::sent_bytes(&trace.start_text, &trace.edits).unwrap_or(received);
    let mean = |bytes: usize| bytes as f64 / trace.edits.len() as f64;
    Box::new(move || {
        if messages.len() != trace.edits.len() {
            return Err(format!("{} edits became {} messages", trace.edits.len(), messages.len()));
        }
        let mut engine = E::open(&trace.start_text);
        let seconds = time(|| messages.iter().for_each(|message| engine.receive(message)));
        verify_text(&engine, &trace.end_text)?;
        Ok(Sample { seconds, sizes: vec![(Work::WireUp, mean(sent)), (Work::WireDown, mean(received))] })
    })
}

pub fn edits_before_undo(trace: &Trace) -> usize {
    trace.edits.len().min(100_000)
}

/// Times only a replica's first undo: a second would find what the first has cached.
pub fn undo<E: Undoable>(trace: &Trace) -> Run<'_> {
    // Typed at the very end, it shifts no position of the trace, and no edit of the trace removes it.
    const TYPED: &str = "!";
    let start_text = &trace.start_text;
    let own = Model::new(start_text).patch(start_text.chars().count(), 0, TYPED).expect("a text has an end");
    let count = edits_before_undo(trace);
    let messages = E::record(start_text, slice::from_ref(&own), &trace.edits[..count]);
    let undone_text = trace.text_after(count);
    Box::new(move || {
        let mut engine = E::open(start_text);
        engine.edit(&own);
        messages.iter().for_each(|message| engine.receive(message));
        verify_text(&engine, &format!("{undone_text}{TYPED}"))?;
        let seconds = time(|| engine.undo());
        verify_text(&engine, &undone_text)?;
        Ok(Sample { seconds, sizes: Vec::new() })
    })
}
