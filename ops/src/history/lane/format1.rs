//! A lane as format 1 stored it: one summary for each change. It lies here because it needs the private parts of a lane.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{Lane, Summary};

#[derive(Serialize, Deserialize)]
pub(super) struct Listed {
    trimmed: u32,
    records: Vec<Summary>,
}

impl From<Listed> for Lane {
    fn from(Listed { trimmed, records }: Listed) -> Self {
        let mut lane = Self { runs: VecDeque::new(), next_serial: trimmed };
        records.into_iter().for_each(|summary| lane.push(summary));
        lane
    }
}

impl From<Lane> for Listed {
    fn from(lane: Lane) -> Self {
        Self { trimmed: lane.serials().start, records: lane.serials().filter_map(|serial| lane.get(serial)).collect() }
    }
}
