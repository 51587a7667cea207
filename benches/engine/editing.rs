//! Keystrokes, list operations, paste, and the undo of each, through the public `Editor`.

use std::time::{Duration, Instant};

use criterion::{BatchSize, Criterion};
use lychgate::operations::*;
use lychgate::{Editor, MemberId, Sequencer};

use crate::SIZES;
use crate::documents::{CHAPTERS, PARAGRAPH_STEPS, book, clipboard, long_paragraph};

/// An operation on the chapter that starts at a step.
type InChapter = fn(u32) -> Operation;

/// The first step of a chapter's paragraph. Its lists start at paragraphs 10 and 20.
fn at(chapter: u32, paragraph: u32) -> u32 {
    chapter + paragraph * PARAGRAPH_STEPS
}

const TEN_ITEMS: i32 = 9 * PARAGRAPH_STEPS as i32;

const OPERATIONS: [(&str, InChapter); 14] = [
    ("keystroke", |x| InsertText::new(at(x, 3) + 5, "a").into()),
    ("backspace", |x| Backspace::new(at(x, 3) + 5).into()),
    ("enter", |x| Enter::new(at(x, 3) + 5).into()),
    ("AddList", |x| AddList::new(x, at(x, 9)).style_name("L").into()),
    ("RemoveList", |x| RemoveList::new(at(x, 10)).into()),
    ("SplitList", |x| SplitList::new(at(x, 10), at(x, 15)).into()),
    ("MergeList", |x| MergeList::new(at(x, 20), at(x, 10)).into()),
    ("SetListProperties", |x| {
        SetListProperties::new(at(x, 10), Attributes::default().set("text:style-name", "M")).into()
    }),
    ("PromoteListItems", |x| PromoteListItems::new(at(x, 10), at(x, 10), at(x, 19)).into()),
    ("DemoteListItems", |x| DemoteListItems::new(at(x, 10), at(x, 10), at(x, 19)).into()),
    ("MakeList", |x| MakeList::new(at(x, 5)).length(TEN_ITEMS).style_name("M").into()),
    ("UnmakeList", |x| UnmakeList::new(at(x, 15)).length(TEN_ITEMS).into()),
    ("Indent", |x| Indent::new(at(x, 15)).length(TEN_ITEMS).into()),
    ("Outdent", |x| Outdent::new(at(x, 15)).length(TEN_ITEMS).into()),
];

/// Applies the operations and undoes them, again and again, and times one of the two. The editor is renewed before its
/// history grows long, and the first round on a new one, which has its memory allocated, is not timed.
fn rounds(start: &Editor, operations: &[Operation], times_undo: bool, iterations: u64) -> Duration {
    const ROUNDS: usize = 8;
    let (mut total, mut timed) = (Duration::ZERO, 0);
    while timed < iterations {
        let mut editor = start.clone();
        for round in 0..=ROUNDS {
            let (batch, began) = (operations.to_vec(), Instant::now());
            batch.into_iter().for_each(|operation| _ = editor.apply(operation).unwrap());
            let applied = began.elapsed();
            operations.iter().for_each(|_| assert!(editor.undo_one().unwrap()));
            if round > 0 {
                total += if times_undo { began.elapsed() - applied } else { applied };
                timed += operations.len() as u64;
            }
        }
    }
    total.mul_f64(iterations as f64 / timed as f64)
}

fn bench_both(criterion: &mut Criterion, name: &str, size: &str, start: &Editor, operations: &[Operation]) {
    for (group, times_undo) in [("apply", false), ("undo", true)] {
        let mut group = criterion.benchmark_group(format!("{group} {name}"));
        group.bench_function(size, |bencher| bencher.iter_custom(|count| rounds(start, operations, times_undo, count)));
    }
}

pub(crate) fn bench(criterion: &mut Criterion) {
    let (books, paragraphs) = (SIZES.map(|(_, factor)| book(factor)), SIZES.map(|(_, factor)| long_paragraph(factor)));
    // As many places at both sizes, spread over the whole document; the last first, so that none shifts another.
    let places = |editor: &Editor| {
        (0..CHAPTERS as u32).rev().map(|x| x * (editor.document().step_count() / CHAPTERS as u32)).collect::<Vec<_>>()
    };
    for (name, operation) in OPERATIONS {
        for ((size, _), book) in SIZES.iter().zip(&books) {
            bench_both(criterion, name, size, book, &places(book).into_iter().map(operation).collect::<Vec<_>>());
        }
    }
    for ((size, _), paragraph) in SIZES.iter().zip(&paragraphs) {
        let keystrokes: Vec<Operation> =
            places(paragraph).into_iter().map(|at| InsertText::new(at + 1, "a").into()).collect();
        bench_both(criterion, "keystroke in a long paragraph", size, paragraph, &keystrokes);
    }
    for ((size, _), book) in SIZES.iter().zip(&books) {
        remote(criterion, size, book, &places(book));
    }
    for (size, factor) in SIZES {
        paste(criterion, size, &clipboard(factor));
    }
}

fn remote(criterion: &mut Criterion, size: &str, book: &Editor, places: &[u32]) {
    let mut sequencer = Sequencer::from_xml(&book.document().xml()).unwrap();
    let [mut typist, mut reader] =
        [1, 2].map(|member| Editor::join(&sequencer.snapshot().unwrap(), MemberId(member)).unwrap());
    let mut carry = |editor: &mut Editor| {
        std::iter::from_fn(|| editor.poll_message().map(|x| (editor.member(), x)))
            .for_each(|(id, x)| sequencer.receive(id, &x).unwrap());
        sequencer.confirm_stored(sequencer.revision()).unwrap();
        let messages: Vec<Vec<u8>> = std::iter::from_fn(|| sequencer.poll_message(editor.member())).collect();
        messages.iter().for_each(|message| editor.receive(message).unwrap());
        messages
    };
    carry(&mut typist);
    carry(&mut reader);
    let start = reader.clone();
    let mut messages = Vec::new();
    for place in places.iter().cycle().take(20 * places.len()) {
        typist.apply(InsertText::new(*place + 5, "a")).unwrap();
        carry(&mut typist);
        messages.extend(carry(&mut reader));
    }
    let (warm_up, timed) = messages.split_at(places.len());
    let take = |editor: &mut Editor, messages: &[Vec<u8>]| {
        messages.iter().for_each(|message| editor.receive(message).unwrap())
    };
    criterion.benchmark_group(format!("receive {} keystrokes", timed.len())).bench_function(size, |bencher| {
        let warm = || {
            let mut editor = start.clone();
            take(&mut editor, warm_up);
            editor
        };
        bencher.iter_batched_ref(warm, |editor| take(editor, timed), BatchSize::PerIteration);
    });
}

fn paste(criterion: &mut Criterion, size: &str, html: &str) {
    let empty = Editor::from_xml("<text:p/>", MemberId(1)).unwrap();
    let paste = |editor: &mut Editor| editor.apply(Paste::new(0).html(html)).unwrap();
    let mut pasted = empty.clone();
    crate::ratios::note_memory("paste", size, || paste(&mut pasted));
    let mut undone = pasted.clone();
    crate::ratios::note_memory("undo paste", size, || undone.undo_one().unwrap());
    criterion
        .benchmark_group("paste")
        .bench_function(size, |x| x.iter_batched_ref(|| empty.clone(), paste, BatchSize::PerIteration));
    criterion.benchmark_group("undo paste").bench_function(size, |bencher| {
        bencher.iter_batched_ref(|| pasted.clone(), |editor| editor.undo_one().unwrap(), BatchSize::PerIteration);
    });
}
