//! The work of two members who edit the trace's final text apart and then meet.

use super::{Run, Sample, time, verify_text};
use crate::{
    engine::Replicated,
    scatter::{Divergence, Spread},
    trace::Trace,
};

pub const EDITS_A_SIDE: usize = 10_000;

pub fn merge<E: Replicated>(trace: &Trace, spread: Spread, in_section: bool) -> Run<'_> {
    let divergence = Divergence::new(&trace.end_text, EDITS_A_SIDE, spread);
    Box::new(move || {
        let (mut members, mut hub) = E::pair(&trace.end_text, in_section);
        for (member, edits) in members.iter_mut().zip(&divergence.edits) {
            edits.iter().for_each(|edit| member.edit(edit));
        }
        let seconds = time(|| E::merge(&mut members, &mut hub));

        let merged = members[0].text();
        verify_text(&members[1], &merged).map_err(|problem| format!("the sides differ: {problem}"))?;
        divergence.verify(&merged, E::HAS_PARAGRAPHS)?;
        Ok(Sample { seconds, sizes: Vec::new() })
    })
}
