//! The net effect of a change's splices, so that new content is read once, from the finished tree.

use lychgate_core::Splice;

/// Units `at..at + len` of the present stand where `old_len` units stood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub(super) at: u32,
    pub(super) len: u32,
    pub(super) old_len: u32,
    pub(super) is_restyled: bool,
}

impl Region {
    /// What one splice changed, unless that is nothing.
    pub(super) fn of(splice: Splice) -> Option<Self> {
        let region = match splice {
            Splice::Replaced { at, removed, inserted } => {
                Self { at, len: inserted, old_len: removed, is_restyled: false }
            }
            Splice::Restyled { at, len } => Self { at, len, old_len: len, is_restyled: true },
        };
        (region.len > 0 || region.old_len > 0).then_some(region)
    }

    fn end(self) -> u32 {
        self.at + self.len
    }

    /// One region for two, with what lies between them. They must not overlap.
    fn join(self, next: Self) -> Self {
        let (between, is_restyled) = (next.at - self.end(), self.is_restyled && next.is_restyled);
        Self { len: next.end() - self.at, old_len: self.old_len + between + next.old_len, is_restyled, ..self }
    }
}

/// The regions that the splices changed, in order and apart.
pub(super) fn compose(splices: &[Splice]) -> Vec<Region> {
    // Beyond this, one coarse region keeps the work linear.
    const MAX_REGIONS: usize = 512;
    let mut regions: Vec<Region> = Vec::new();
    for Region { at, len: inserted, old_len: removed, is_restyled } in splices.iter().copied().filter_map(Region::of) {
        // Regions that only touch are joined only if they are of one kind.
        let is_apart =
            |end: u32, start: u32, other: &Region| end < start || (end == start && other.is_restyled != is_restyled);
        let first = regions.partition_point(|region| is_apart(region.end(), at, region));
        let last =
            first + regions[first..].iter().take_while(|region| !is_apart(at + removed, region.at, region)).count();
        let point = |at| Region { at, len: 0, old_len: 0, is_restyled };
        let met = regions[first..last].iter().copied().reduce(Region::join).unwrap_or(point(at));
        let covered = point(at.min(met.at)).join(met).join(point(met.end().max(at + removed)));
        let changed = Region { len: covered.len - removed + inserted, ..covered };
        if first == last {
            regions.insert(first, changed);
        } else {
            regions[first] = changed;
            regions.drain(first + 1..last);
        }
        regions[first + 1..].iter_mut().for_each(|later| later.at = later.at + inserted - removed);
        if regions.len() > MAX_REGIONS {
            regions = regions.into_iter().reduce(Region::join).into_iter().collect();
        }
    }
    regions.retain(|region| region.len > 0 || region.old_len > 0);
    regions
}
