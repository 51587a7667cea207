//! Prints the outcomes as a Markdown table, one row a target.

use std::iter;

use crate::{measure::Outcome, targets::TARGETS, works::Contender};

pub const NO_UNDO_NOTE: &str = "† plain text with neither undo nor events";

/// Where the work is not the same for all.
const DIFFERENCES: &str = "\
- Lychgate has its updates lent, and one for each message. \"Polling\" takes an owned one for each change.
- Receiving leaves out Lychgate's sequencer, which the peers do not need. Its merges include it.
- In a merge, only Lychgate may keep the break of a removed line in which the other member typed.
- Yrs's snapshot is deflated as Lychgate's is. Loro compresses its own.";

pub fn label(contender: &Contender) -> String {
    format!("{}{}", contender.name, if contender.has_undo { "" } else { " †" })
}

pub fn render(contenders: &[Contender], outcomes: &[Outcome]) -> String {
    let mut lines = vec![
        row("work", contenders.iter().map(label), ["target", "Lychgate's ratio", "met"]),
        row("---", contenders.iter().map(|_| "--:".into()), ["---"; 3]),
    ];
    let (mut met, mut judged) = (0, 0);
    for outcome in outcomes {
        let cell = |contender: &Contender| {
            outcome.figure_of(contender.name).map_or("–".into(), |figure| outcome.work.unit().format(figure))
        };
        if TARGETS.iter().all(|target| target.work != outcome.work) {
            lines.push(row(&outcome.title, contenders.iter().map(cell), [""; 3]));
        }
        for target in TARGETS.iter().filter(|target| target.work == outcome.work) {
            let verdict = target.judge(outcome);
            let judgement = [target.wording, &verdict.ratio, if verdict.met { "yes" } else { "no" }];
            lines.push(row(&outcome.title, contenders.iter().map(cell), judgement));
            met += usize::from(verdict.met);
            judged += 1;
        }
    }
    if contenders.iter().any(|contender| !contender.has_undo) {
        lines.push(format!("\n{NO_UNDO_NOTE}"));
    }
    lines.push(format!("\n{DIFFERENCES}"));
    lines.push(format!("\n{met} of {judged} targets met"));
    lines.join("\n")
}

fn row(work: &str, figures: impl Iterator<Item = String>, judgement: [&str; 3]) -> String {
    let cells: Vec<String> = iter::once(work.into()).chain(figures).chain(judgement.map(String::from)).collect();
    format!("| {} |", cells.join(" | "))
}
