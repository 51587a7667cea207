//! What Lychgate aims for in each work, and whether it gets there.

use crate::{
    engines::{DIAMOND_TYPES, LORO, LYCHGATE, YRS, YRS_GROUPING},
    measure::Outcome,
    unit::three_digits,
    works::Work,
};

pub struct Target {
    pub work: Work,
    pub wording: &'static str,
    /// The least figure among these peers is the baseline. All of them must have run.
    peers: &'static [&'static str],
    bound: Bound,
}

enum Bound {
    /// The baseline divided by Lychgate's time is at least this.
    SpeedUp(f64),
    /// Lychgate's figure divided by the baseline is at most this.
    Within(f64),
}

pub const TARGETS: [Target; 11] = {
    use Bound::*;
    const fn target(work: Work, wording: &'static str, peers: &'static [&'static str], bound: Bound) -> Target {
        Target { work, wording, peers, bound }
    }
    [
        target(Work::Replay, "10 × the speed of Yrs and Loro", &[YRS, YRS_GROUPING, LORO], SpeedUp(10.0)),
        target(Work::Replay, "within 4 × diamond-types", &[DIAMOND_TYPES], Within(4.0)),
        target(Work::Receive, "3 × the speed of Yrs and Loro", &[YRS, LORO], SpeedUp(3.0)),
        target(Work::Heap, "at most 0.5 × Loro", &[LORO], Within(0.5)),
        target(Work::Undo, "within 1.5 × Yrs", &[YRS], Within(1.5)),
        target(Work::Merge, "ahead of Yrs and Loro", &[YRS, LORO], Within(1.0)),
        target(Work::MergeInParagraph, "within 2 × Yrs", &[YRS], Within(2.0)),
        target(Work::MergeInParagraph, "ahead of Loro", &[LORO], Within(1.0)),
        target(Work::MergeInSection, "ahead of Yrs and Loro", &[YRS, LORO], Within(1.0)),
        target(Work::Snapshot, "within 2 × Yrs and Loro", &[YRS, LORO], Within(2.0)),
        target(Work::LoadAndEdit, "within 2 × Loro", &[LORO], Within(2.0)),
    ]
};

pub struct Verdict {
    /// Lychgate's ratio, or which figure is missing for it.
    pub ratio: String,
    pub met: bool,
}

impl Target {
    pub fn judge(&self, outcome: &Outcome) -> Verdict {
        self.compare(outcome).unwrap_or_else(|engine| Verdict { ratio: format!("no {engine} figure"), met: false })
    }

    /// The error names an engine that has no figure.
    fn compare(&self, outcome: &Outcome) -> Result<Verdict, &'static str> {
        let figure_of = |engine| outcome.figure_of(engine).ok_or(engine);
        let lychgate = figure_of(LYCHGATE)?;
        let baseline = self.peers.iter().try_fold(f64::INFINITY, |best, peer| figure_of(peer).map(|x| x.min(best)))?;
        Ok(match self.bound {
            Bound::SpeedUp(least) => {
                let ratio = baseline / lychgate;
                Verdict { ratio: format!("{} × the speed", three_digits(ratio)), met: ratio >= least }
            }
            Bound::Within(most) => {
                let ratio = lychgate / baseline;
                Verdict { ratio: format!("{} ×", three_digits(ratio)), met: ratio <= most }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdicts(work: Work, figures: &[(&'static str, f64)]) -> Vec<(String, bool)> {
        let outcome = Outcome { work, title: String::new(), figures: figures.to_vec() };
        let targets = TARGETS.iter().filter(|target| target.work == work);
        targets.map(|target| target.judge(&outcome)).map(|verdict| (verdict.ratio, verdict.met)).collect()
    }

    #[test]
    fn replay_can_meet_one_target_and_miss_the_other() {
        let figures = [(LYCHGATE, 40.0), (YRS, 900.0), (YRS_GROUPING, 500.0), (LORO, 400.0), (DIAMOND_TYPES, 8.0)];
        assert_eq!(verdicts(Work::Replay, &figures), [("10.0 × the speed".into(), true), ("5.00 ×".into(), false)]);
    }

    #[test]
    fn merge_is_judged_by_the_faster_of_yrs_and_loro() {
        let figures = [(LYCHGATE, 15.0), (YRS, 20.0), (LORO, 10.0), (DIAMOND_TYPES, 1.0)];
        assert_eq!(verdicts(Work::Merge, &figures), [("1.50 ×".into(), false)]);
    }

    #[test]
    fn a_missing_figure_is_not_met() {
        assert_eq!(verdicts(Work::Undo, &[(YRS, 1.0)]), [("no Lychgate figure".into(), false)]);
        assert_eq!(verdicts(Work::Undo, &[(LYCHGATE, 1.0)]), [("no Yrs figure".into(), false)]);
    }
}
