//! Under a trim policy, memory levels off however long members type, format and delete. Each new list stays for good.

use std::alloc::System;

use alloc_metrics::{MetricAlloc, thread_metrics};
use lychgate::operations::{ApplyDirectStyling, InsertText, MakeList, Properties, RemoveText};
use lychgate::script::{Failure, Session};

#[global_allocator]
static ALLOCATOR: MetricAlloc<System> = MetricAlloc::new(System);

/// The most that two editors and their sequencer held in each quarter of the edits.
fn peaks(edits: usize, retained: u32, makes_lists: bool) -> Result<[isize; 4], Failure> {
    let before = thread_metrics().allocated_bytes;
    let mut session = Session::from_xml("<text:p>start</text:p>", &["a", "b"])?.without_log();
    session.sequencer().set_retention(Some(retained));
    let (mut peaks, bold) = ([0; 4], Properties::default().text("fo:font-weight", "bold"));
    for round in 0..edits / 5 {
        session.edit("a", InsertText::new(2, "x\ny"))?.edit("a", ApplyDirectStyling::new(2, 3, bold.clone()))?;
        if makes_lists && round % 50 == 0 {
            session.edit("a", MakeList::new(4))?;
        }
        session.edit("a", RemoveText::new(2, 3))?;
        session.edit("b", InsertText::new(5, "z"))?.edit("b", RemoveText::new(5, 1))?.sync()?;
        let peak = &mut peaks[round * 20 / edits];
        *peak = (thread_metrics().allocated_bytes - before).max(*peak);
    }
    session.expect_text("start")?.expect_converged()?;
    println!("bytes held in each quarter of {edits} edits: {peaks:?}");
    Ok(peaks)
}

#[test]
fn memory_levels_off() -> Result<(), Failure> {
    let [_, second, _, last] = peaks(16_000, 400, false)?;
    assert!(last <= second + second / 20, "{second} bytes grew to {last}");
    Ok(())
}

#[test]
fn a_list_that_is_made_and_removed_leaves_little() -> Result<(), Failure> {
    let ([_, second, _, last], lists, replicas) = (peaks(16_000, 400, true)?, 32, 3);
    assert!(last - second <= lists * replicas * 2048, "{second} bytes grew to {last}");
    Ok(())
}

#[test]
#[ignore = "a million edits; run it with --release"]
fn memory_levels_off_over_a_million_edits() -> Result<(), Failure> {
    let [first, .., last] = peaks(1_000_000, 5000, false)?;
    assert!(last <= first + first / 20, "{first} bytes grew to {last}");
    Ok(())
}
