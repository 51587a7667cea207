//! A lane's stored form.

use lychgate_core::TreeError;
use lychgate_core::packing::{Packer, Unpacked, Unpacker};

use super::{Lane, MAX_RUN, Run, Summary};
use crate::{EditTag, Revision};

impl Lane {
    /// Each run is stored as it differs from how the one before would go on.
    pub(crate) fn pack(&self, out: &mut Packer) {
        out.number(self.serials().start);
        out.count(self.runs.len());
        let mut expected = (0, 0);
        for (index, run) in self.runs.iter().enumerate() {
            let (first, end) = (run.first, self.end_of(index));
            out.number(end - run.serial);
            out.number(first.first_made.wrapping_sub(expected.0));
            out.number(first.revision.0.wrapping_sub(expected.1));
            out.number(first.made.into());
            out.number(u32::from(first.label.0) << 1 | u32::from(first.has_extra));
            expected = (run.summary(end).first_made, run.summary(end).revision.0);
        }
    }

    pub(crate) fn unpack(bytes: &mut Unpacker<'_>) -> Unpacked<Self> {
        let (mut serial, mut expected) = (bytes.number()?, (0_u32, 0_u32));
        let runs = bytes.list(|bytes| {
            let end =
                Some(bytes.number()?).filter(|len| (1..=MAX_RUN).contains(len)).and_then(|len| serial.checked_add(len));
            let end = end.ok_or(TreeError::Damaged("a run of changes is empty or too long"))?;
            let (first_made, revision) =
                (expected.0.wrapping_add(bytes.number()?), Revision(expected.1.wrapping_add(bytes.number()?)));
            let (made, tag) = (bytes.number()? as u16, bytes.number()?);
            let first =
                Summary { first_made, revision, made, label: EditTag((tag >> 1) as u8), has_extra: tag & 1 == 1 };
            let run = Run { serial: std::mem::replace(&mut serial, end), first };
            expected = (run.summary(end).first_made, run.summary(end).revision.0);
            Ok(run)
        })?;
        Ok(Self { runs, next_serial: serial })
    }
}
