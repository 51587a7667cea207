//! Lent and joined updates tell a view all that polled ones do.

use alloc_metrics::{MetricAlloc, thread_metrics};
use lychgate::events::{Event, Update};
use lychgate::operations::{Backspace, Enter, MakeList, Operation, Type};
use lychgate::view::{Piece, PieceKind};
use lychgate::{Editor, MemberId, Sequencer};

#[global_allocator]
static ALLOCATOR: MetricAlloc<std::alloc::System> = MetricAlloc::new(std::alloc::System);

const XML: &str = r#"<text:p>lych <text:span text:style-name="S">gate</text:span></text:p><text:p>roof</text:p>"#;

fn watched(member: u32) -> Editor {
    let mut editor = Editor::from_xml(XML, MemberId(member)).unwrap();
    editor.watch(true);
    editor
}

fn any_key(editor: &Editor, random: &mut fastrand::Rng) -> Operation {
    let at = random.u32(..editor.document().step_count());
    match random.u8(..12) {
        0 => Enter::new(at).into(),
        1 => MakeList::new(at).into(),
        2..5 => Backspace::new(at).into(),
        _ => Type::new(at, ["a", "é", "oak"][at as usize % 3]).into(),
    }
}

fn units(pieces: &[Piece]) -> Vec<char> {
    let text = |piece: &Piece| if let PieceKind::Text(text, _) = piece.kind() { text.clone() } else { "¶".into() };
    pieces.iter().map(text).collect::<String>().chars().collect()
}

fn follow(view: &mut Vec<char>, update: &Update) {
    for event in &update.events {
        if let Event::Replaced { at, removed, inserted, .. } = event {
            view.splice(*at as usize..(at + removed) as usize, units(inserted));
        }
    }
}

#[test]
fn lent_updates_equal_polled_ones() {
    let (mut polling, mut lending, mut random) = (watched(1), watched(1), fastrand::Rng::with_seed(1));
    for _ in 0..300 {
        let key = any_key(&polling, &mut random);
        assert_eq!(polling.apply(key.clone()).is_ok(), lending.apply(key).is_ok());
        assert_eq!(polling.poll_update().as_ref(), lending.lend_update());
    }
}

#[test]
fn a_lent_keystroke_allocates_only_when_the_document_grows_its_buffers() {
    let (mut editor, before) = (watched(1), thread_metrics().allocations);
    for key in 0..2000 {
        editor.apply(Type::new(2 + key, "a")).unwrap();
        assert_eq!(editor.lend_update().unwrap().events.len(), 1);
    }
    assert!(thread_metrics().allocations - before < 200);
}

#[test]
fn joined_updates_keep_a_view_true_across_trims() {
    let (mut sequencer, mut random) = (Sequencer::from_xml(XML).unwrap(), fastrand::Rng::with_seed(2));
    let mut editors = [watched(1), watched(2)];
    editors[1].join_remote_updates(true);
    let all = |editor: &Editor| units(&editor.document().pieces(0..editor.document().step_count()));
    let (mut view, mut joined) = (all(&editors[1]), 0);
    for round in 0..40 {
        for editor in &mut editors {
            for _ in 0..8 {
                _ = editor.apply(any_key(editor, &mut random));
            }
            while let Some(message) = editor.poll_message() {
                sequencer.receive(editor.member(), &message).unwrap();
            }
            if round % 5 == 4 {
                sequencer.trim(sequencer.revision()).unwrap();
            }
        }
        sequencer.confirm_stored(sequencer.revision()).unwrap();
        for editor in &mut editors {
            while let Some(message) = sequencer.poll_message(editor.member()) {
                editor.receive(&message).unwrap();
            }
        }
        while let Some(update) = editors[1].lend_update() {
            follow(&mut view, update);
            joined += usize::from(update.change.is_none() && !update.events.is_empty());
        }
        assert_eq!(view, all(&editors[1]));
        let document = editors[1].document();
        let labels = document.labels();
        assert!(
            document.paragraphs().iter().all(|x| editors[1].label(x.handle()).as_deref() == labels.get(x.handle()))
        );
    }
    assert!((30..100).contains(&joined), "{joined} joined updates");
}
