//! What `Print`, `Save` and `Changes` reply.

use serde_json::{Map, Value, json};

use super::{Failure, Session};
use crate::revisions::Past;
use crate::view::{Document, Paragraph};
use crate::{ChangeId, Editor, Error, MemberId};

impl Session {
    pub(super) fn name_of(&self, member: MemberId) -> &str {
        self.members.iter().find(|other| other.editor.member() == member).map_or("", |member| &member.name)
    }

    /// A script calls a change by its author's name and its number, from 0: `a.2`.
    pub(super) fn change_named(&self, name: &str) -> Result<ChangeId, Failure> {
        let parts = name.rsplit_once('.').and_then(|(author, serial)| Some((author, serial.parse().ok()?)));
        let (author, serial) =
            parts.ok_or_else(|| Failure::new(format!("{name:?} is no change id such as \"a.0\"")))?;
        Ok(ChangeId::new(self.members[self.index_of(author)?].editor.member(), serial))
    }

    pub(super) fn changes(&self, editor: &Editor) -> Value {
        let change = |change: crate::Change| {
            let author = self.name_of(change.id.author());
            json!({"id": format!("{author}.{}", change.id.serial()), "author": author, "kind": change.kind, "revision": change.revision})
        };
        json!({"changes": editor.changes().into_iter().map(change).collect::<Value>()})
    }

    pub(super) fn cursors(&self, editor: &Editor) -> Value {
        let cursor = |(member, selection): (MemberId, crate::Selection)| {
            (self.name_of(member).into(), json!({"position": selection.position, "length": selection.length}))
        };
        editor.selections().into_iter().map(cursor).collect::<Map<_, _>>().into()
    }

    pub(super) fn state(&self, editor: &Editor) -> Value {
        json!({
            "xml": editor.document().xml(),
            "revision": editor.revision(),
            "undoDepth": editor.undo_depth(),
            "redoDepth": editor.redo_depth(),
            "paragraphs": paragraphs(editor.document()),
            "cursors": self.cursors(editor),
        })
    }
}

/// What `Save` replies: nothing, unless the file could not track some suggestions.
pub(super) fn untrackable(document: Document<'_>) -> Result<Option<Value>, Failure> {
    let ids = document.untrackable_changes().map_err(Error::from)?;
    Ok((!ids.is_empty()).then(|| json!({"untrackable": ids})))
}

pub(super) fn past_state(past: &Past) -> Value {
    json!({"xml": past.document().xml(), "revision": past.revision(), "paragraphs": paragraphs(past.document())})
}

fn paragraphs(document: Document<'_>) -> Value {
    let labels = document.labels();
    let paragraph = |paragraph: Paragraph<'_>| {
        json!({
            "position": paragraph.position(),
            "path": paragraph.path(),
            "text": paragraph.text(),
            "level": paragraph.format().list_level(),
            "label": labels.get(paragraph.handle()),
        })
    };
    document.paragraphs().into_iter().map(paragraph).collect()
}
