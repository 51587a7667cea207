//! The steps that read a member's document, and comparing what they reply.

use serde_json::{Map, Value, json};

use super::steps::parse;
use super::{Failure, Session};
use crate::query::{Any, Query};
use crate::{Editor, MemberId, Position};

/// `Query` asks anything in the table of queries. The others are short forms of some, which call members by name.
#[derive(serde::Deserialize)]
#[serde(tag = "optype", deny_unknown_fields)]
pub(super) enum Reading {
    Query(Map<String, Value>),
    Find(crate::view::Search),
    SelectionFormat { position: Position, length: Option<i32> },
    View {},
    Authors {},
    Presences {},
    PasteOmissions(Box<crate::operations::Paste>),
}

/// The queries whose answers `View` prints under their own names.
const VIEW: [&str; 6] = ["blocks", "styles", "comments", "bookmarks", "trackedChanges", "notes"];

impl Reading {
    pub(super) fn is_named(optype: &str) -> bool {
        matches!(optype, "Query" | "Find" | "SelectionFormat" | "View" | "Authors" | "Presences" | "PasteOmissions")
    }

    pub(super) fn reply(self, session: &Session, editor: &Editor) -> Result<Value, Failure> {
        let ask = |query: Any| Ok::<_, Failure>(json!(editor.answer(&Query(query))?));
        let name = |member: &Value| session.name_of(MemberId(member.as_u64().unwrap_or_default() as u32));
        Ok(match self {
            Self::Query(fields) => json!({"answer": ask(parse("Query", fields)?)?}),
            Self::Find(search) => json!({"matches": ask(Any::Find { search })?}),
            Self::SelectionFormat { position, length } => {
                ask(Any::SelectionFormat { position, length: length.unwrap_or(0) })?
            }
            Self::PasteOmissions(paste) => ask(Any::PasteOmissions { paste })?,
            Self::Authors {} => {
                let mut authors = ask(Any::Authors { start: 0, end: u32::MAX })?;
                for part in authors.as_array_mut().into_iter().flatten() {
                    part["author"] = name(&part["author"]).into();
                }
                json!({"authors": authors})
            }
            Self::Presences {} => {
                let pairs = ask(Any::Presences {})?;
                let named = pairs.as_array().into_iter().flatten().map(|pair| (name(&pair[0]).into(), pair[1].clone()));
                json!({"presences": named.collect::<Map<_, _>>()})
            }
            Self::View {} => {
                let mut view = Map::from_iter([("anchors".into(), ask(Any::Anchors { start: 0, end: u32::MAX })?)]);
                for name in VIEW {
                    view.insert(name.into(), ask(parse("View", Map::from_iter([("view".into(), name.into())]))?)?);
                }
                view.into()
            }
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
