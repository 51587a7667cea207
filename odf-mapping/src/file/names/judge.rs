//! What becomes of the bearers of one name. An original keeps it against a copy, and else the first does.

use foldhash::HashMap;
use lychgate_core::NodeId;

use super::{Bearer, Family, Role};

/// How an element is written that cannot be written as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::file) enum Verdict {
    Omit,
    /// The start of a range is followed at once by its end.
    Collapse,
    Rename(String),
    Unname,
}

pub(in crate::file) type Verdicts = HashMap<NodeId, Verdict>;

pub(super) fn is_sound(family: Family, bearers: &[Bearer<'_>]) -> bool {
    let has = |roles: &[Role]| bearers.iter().map(|bearer| bearer.role).eq(roles.iter().copied());
    match family {
        Family::Field => stray_field_marks(bearers).is_empty(),
        Family::Change => has(&[Role::Record, Role::Whole]) || has(&[Role::Record, Role::Start, Role::End]),
        Family::Comment => has(&[Role::Start]) || has(&[Role::Start, Role::End]),
        _ => has(&[Role::Whole]) || has(&[Role::Start, Role::End]),
    }
}

pub(super) fn verdicts(
    family: Family,
    bearers: &[Bearer<'_>],
    is_excerpt: bool,
    free_names: &mut impl Iterator<Item = String>,
) -> Vec<(NodeId, Verdict)> {
    if family == Family::Field {
        return stray_field_marks(bearers).into_iter().map(|node| (node, Verdict::Omit)).collect();
    }
    let mut claims = claims(bearers);
    claims.sort_by_key(|(first, _)| first.copy.is_some());
    let record = bearers.first().filter(|first| first.role == Role::Record);
    if family == Family::Change && record.is_none() {
        claims.clear();
    }

    // `None` for what stays as it is. All that is not entered here is left out.
    let mut kept: HashMap<NodeId, Option<Verdict>> = HashMap::default();
    kept.extend(record.filter(|_| !claims.is_empty()).map(|record| (record.node, None)));
    for (rank, (first, end)) in claims.into_iter().enumerate() {
        let is_half = first.role == Role::Start && end.is_none() && family != Family::Comment;
        let verdict = match family {
            _ if rank == 0 && is_half => Some(if is_excerpt { Verdict::Omit } else { Verdict::Collapse }),
            _ if rank == 0 => None,
            Family::Bookmark | Family::ReferenceMark | Family::IndexMark | Family::Change => continue,
            Family::Caption => Some(Verdict::Unname),
            _ => free_names.next().map(Verdict::Rename),
        };
        kept.extend(end.map(|end| (end, verdict.clone())));
        kept.insert(first.node, verdict);
    }
    let verdict = |node| kept.get(&node).cloned().unwrap_or(Some(Verdict::Omit));
    bearers.iter().filter_map(|bearer| Some((bearer.node, verdict(bearer.node)?))).collect()
}

/// Each element that claims the name, with its end if one follows that came in the same paste.
fn claims<'a>(bearers: &[Bearer<'a>]) -> Vec<(Bearer<'a>, Option<NodeId>)> {
    let mut claims: Vec<(Bearer<'a>, Option<NodeId>)> = Vec::new();
    let mut open: HashMap<Option<&str>, usize> = HashMap::default();
    for bearer in bearers {
        match bearer.role {
            Role::Whole => claims.push((*bearer, None)),
            Role::Start => {
                open.entry(bearer.copy).or_insert(claims.len());
                claims.push((*bearer, None));
            }
            Role::End => open.remove(&bearer.copy).into_iter().for_each(|start| claims[start].1 = Some(bearer.node)),
            Role::Separator | Role::Record => {}
        }
    }
    claims
}

/// The field marks that are no part of a whole field within one flow of text.
fn stray_field_marks(bearers: &[Bearer<'_>]) -> Vec<NodeId> {
    let mut open: HashMap<usize, Vec<(NodeId, Option<NodeId>)>> = HashMap::default();
    let mut strays = Vec::new();
    for bearer in bearers {
        let fields = open.entry(bearer.flow).or_default();
        match (bearer.role, fields.last_mut()) {
            (Role::Start, _) => fields.push((bearer.node, None)),
            (Role::Separator, Some((_, separator @ None))) => *separator = Some(bearer.node),
            (Role::End, Some(_)) => drop(fields.pop()),
            _ => strays.push(bearer.node),
        }
    }
    strays.extend(open.into_values().flatten().flat_map(|(start, separator)| separator.into_iter().chain([start])));
    strays
}
