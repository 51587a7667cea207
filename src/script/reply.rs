//! What `Print` and `Changes` reply.

use serde_json::{Map, Value, json};

use super::{Failure, Session};
use crate::{ChangeId, Editor, MemberId};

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
        let (document, labels) = (editor.document(), editor.document().labels());
        let paragraph = |paragraph: crate::view::Paragraph<'_>| {
            json!({
                "position": paragraph.position(),
                "path": paragraph.path(),
                "text": paragraph.text(),
                "level": paragraph.format().list_level(),
                "label": labels.get(paragraph.handle()),
            })
        };
        json!({
            "xml": document.xml(),
            "undoDepth": editor.undo_depth(),
            "redoDepth": editor.redo_depth(),
            "paragraphs": document.paragraphs().into_iter().map(paragraph).collect::<Value>(),
            "cursors": self.cursors(editor),
        })
    }
}
