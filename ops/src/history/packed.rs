//! The history's stored form. Most changes are keystrokes that follow each other, so alike summaries are stored as runs.

use std::collections::{BTreeSet, VecDeque};

use lychgate_core::packing::{Packer, Unpacker};
use lychgate_core::{ChangeId, MemberId};

use super::{History, Lane, Summary};
use crate::{EditTag, Error, Revision, decode, encode};

/// Bounds the memory that a short snapshot can ask for.
const MAX_RUN: usize = 255;

/// A summary as it differs from the one before it.
fn difference(last: &Summary, next: &Summary) -> [u32; 4] {
    let gap = next.first_made.wrapping_sub(last.first_made.wrapping_add(last.made.into()));
    let tag = u32::from(next.label.0) << 1 | u32::from(next.has_extra);
    [gap, next.revision.0.wrapping_sub(last.revision.0), next.made.into(), tag]
}

const BEFORE_ALL: Summary =
    Summary { first_made: 0, revision: Revision(0), made: 0, label: EditTag::TYPING, has_extra: false };

impl History {
    pub(crate) fn pack(&self, out: &mut Packer) {
        out.count(self.lanes.len());
        for (member, lane) in &self.lanes {
            let lasts = std::iter::once(&BEFORE_ALL).chain(&lane.records);
            let differences: Vec<[u32; 4]> =
                lasts.zip(&lane.records).map(|(last, next)| difference(last, next)).collect();
            let runs: Vec<_> = differences.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_RUN)).collect();
            out.change(ChangeId::new(*member, lane.trimmed));
            out.count(runs.len());
            for run in runs {
                out.count(run.len());
                run[0].into_iter().for_each(|number| out.number(number));
            }
        }
        out.bytes(&encode(&self.extras));
    }

    pub(crate) fn unpack(bytes: &mut Unpacker<'_>, pinned: BTreeSet<ChangeId>) -> Result<Self, Error> {
        let lanes = bytes.list(|bytes| {
            let (member, trimmed) = (MemberId(bytes.number()?), bytes.number()?);
            let (mut records, mut last) = (VecDeque::new(), BEFORE_ALL);
            for _ in 0..bytes.count()? {
                let len = (bytes.number()? as usize).min(MAX_RUN);
                let (gap, later, made, tag) =
                    (bytes.number()?, bytes.number()?, bytes.number()? as u16, bytes.number()?);
                records.extend((0..len).map(|_| {
                    let first_made = last.first_made.wrapping_add(last.made.into()).wrapping_add(gap);
                    let revision = Revision(last.revision.0.wrapping_add(later));
                    last = Summary {
                        first_made,
                        revision,
                        made,
                        label: EditTag((tag >> 1) as u8),
                        has_extra: tag & 1 == 1,
                    };
                    last
                }));
            }
            records.shrink_to_fit();
            Ok((member, Lane { trimmed, records }))
        })?;
        let history = Self { lanes, extras: decode(bytes.bytes()?)?, pinned };
        history.validate().map(|()| history)
    }
}
