//! Hands updates to JavaScript. Most are a keystroke like the last one, and of those only the differences cross.

use lychgate::ChangeKind;
use lychgate::events::{Event, Origin, Update};
use lychgate::view::{PieceKind, TextFormat};
use wasm_bindgen::prelude::*;

use crate::boundary::to_json;

#[wasm_bindgen]
extern "C" {
    /// Makes JavaScript objects of updates.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Inbox;

    /// Takes a whole update. If it is a keystroke, it becomes the pattern for insertions or for removals.
    #[wasm_bindgen(method)]
    fn take(this: &Inbox, json: &str, is_pattern: bool);

    /// Adds its primitives to the update that it took last.
    #[wasm_bindgen(method, js_name = takePrimitives)]
    pub fn take_primitives(this: &Inbox, json: &str);

    /// Takes an update that is like the pattern. `text` is empty for a removal.
    #[wasm_bindgen(method)]
    fn repeat(this: &Inbox, author: u32, serial: u32, at: u32, removed: u32, text: &str);
}

/// What the keystrokes of one pattern share. `F` is the format and the depth of inserted text.
#[derive(PartialEq)]
struct Pattern<F> {
    kind: ChangeKind,
    origin: Origin,
    text: F,
}

#[derive(Default)]
pub struct Teller {
    insertion: Option<Pattern<(TextFormat, u32)>>,
    removal: Option<Pattern<()>>,
}

/// Whether the pattern is the one that JavaScript has. If not, it will be.
fn is_known<F: PartialEq>(known: &mut Option<Pattern<F>>, pattern: Pattern<F>) -> bool {
    let is_known = known.as_ref() == Some(&pattern);
    *known = Some(pattern);
    is_known
}

impl Teller {
    pub fn tell(&mut self, update: &Update, inbox: &Inbox) {
        let (Some((change, kind)), [Event::Replaced { at, removed, inserted, .. }]) =
            (update.change, &update.events[..])
        else {
            return inbox.take(&to_json(update), false);
        };
        let origin = update.origin;
        let (text, is_known) = match &inserted[..] {
            [] => ("", is_known(&mut self.removal, Pattern { kind, origin, text: () })),
            [piece] if let PieceKind::Text(text, format) = piece.kind() => (
                &**text,
                is_known(&mut self.insertion, Pattern { kind, origin, text: (format.clone(), piece.depth()) }),
            ),
            _ => return inbox.take(&to_json(update), false),
        };
        match is_known {
            true => inbox.repeat(change.author().0, change.serial(), *at, *removed, text),
            false => inbox.take(&to_json(update), true),
        }
    }
}
