//! The steps that read a member's document, and comparing what they reply.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Failure, Session};
use crate::operations::Paste;
use crate::view::Search;
use crate::{Authorship, Editor, Position};

#[derive(Deserialize)]
#[serde(tag = "optype", deny_unknown_fields)]
pub(super) enum Query {
    Find(Search),
    SelectionFormat { position: Position, length: Option<i32> },
    View {},
    Authors {},
    Presences {},
    PasteOmissions(Box<Paste>),
}

impl Query {
    pub(super) fn is_named(optype: &str) -> bool {
        matches!(optype, "Find" | "SelectionFormat" | "View" | "Authors" | "Presences" | "PasteOmissions")
    }

    pub(super) fn reply(self, session: &Session, editor: &Editor) -> Result<Value, Failure> {
        let document = editor.document();
        Ok(match self {
            Self::Find(search) => json!({"matches": document.find(&search)}),
            Self::SelectionFormat { position, length } => {
                json!(editor.selection_format(position, length.unwrap_or(0))?)
            }
            Self::Authors {} => {
                let named = |part: Authorship| json!({"range": part.range, "author": session.name_of(part.author)});
                json!({"authors": editor.authors(0..u32::MAX).into_iter().map(named).collect::<Value>()})
            }
            Self::Presences {} => {
                let named = |(member, presence)| (session.name_of(member).to_owned(), json!(presence));
                json!({"presences": editor.presences().into_iter().map(named).collect::<Map<_, _>>()})
            }
            Self::PasteOmissions(paste) => json!(editor.paste_omissions(&paste)?),
            Self::View {} => json!({
                "blocks": document,
                "styles": document.styles(),
                "anchors": document.anchors(0..u32::MAX),
                "comments": document.comments(),
                "bookmarks": document.bookmarks(),
                "trackedChanges": document.tracked_changes(),
                "notes": document.notes(),
            }),
        })
    }
}

/// Fails unless a reply has all that is expected. An object may have more fields, and a missing one counts as null.
pub(super) fn expect_reply(expected: &Value, actual: &Value, place: &str) -> Result<(), Failure> {
    match (expected, actual) {
        (Value::Object(fields), Value::Object(_)) => {
            fields.iter().try_for_each(|(name, value)| expect_reply(value, &actual[name], &format!("{place}.{name}")))
        }
        (Value::Array(items), Value::Array(found)) if items.len() == found.len() => {
            let mut pairs = items.iter().zip(found).enumerate();
            pairs.try_for_each(|(index, (item, found))| expect_reply(item, found, &format!("{place}[{index}]")))
        }
        _ if expected == actual => Ok(()),
        _ => Err(Failure::new(format!("{place} is not as expected\n-{expected}\n+{actual}"))),
    }
}
