//! Adding, answering, changing and removing comments.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Tree};
use lychgate_ops::{Step, Transaction};

use super::asides::{ensure_outside_asides, format_inside, paragraphs_of, replace_text};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{AddComment, EditComment, RemoveComment, ReplyToComment, ResolveComment};
use crate::model::anchors::displaced::outliving_paragraph;
use crate::model::anchors::{
    self, COMMENT, COMMENT_END, COMMENT_NAME, REPLIES_TO, RESOLVED, is, own_text, part, threads,
};
use crate::model::{EditError, fingerprint, keys, walk};
use crate::view::Position;
use crate::view::selection::Selection;

pub(crate) fn add(transaction: &mut Transaction<'_>, operation: &AddComment) -> Lowered {
    ensure_paragraph(transaction)?;
    draft(transaction, |tree, draft| {
        let selection = Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?;
        let (start, end) = (selection.start(), selection.end());
        ensure_outside_asides(start.parent, "comment")?;
        let mut attributes = format_inside(start);
        if !selection.span().is_empty() {
            let name = format!("comment{}", draft.fresh_name());
            attributes = attributes.with(COMMENT_NAME, &name);
            let own = outliving_paragraph(&format_inside(end)).with(COMMENT_NAME, &name);
            // The end goes in first, since it cannot shift the start.
            draft.push(Step::insert(end.path.clone(), Node::element(Kind::Mark, COMMENT_END, own, Vec::new())));
        }
        let comment = comment(attributes, &operation.text, operation.author.as_deref(), operation.date.as_deref())?;
        draft.push(Step::insert(start.path.clone(), comment));
        Ok(())
    })
}

fn comment(attributes: Attributes, text: &str, author: Option<&str>, date: Option<&str>) -> Lowered<Node> {
    author.map(ensure_xml).transpose()?;
    ensure_date(date)?;
    let fact = |(name, value): (&str, Option<&str>)| {
        let text = Node::text(value.filter(|value| !value.is_empty())?, Attributes::default());
        Some(Node::element(Kind::Mark, name, Attributes::default(), vec![text]))
    };
    let facts = [("dc:creator", author), ("dc:date", date)].into_iter().filter_map(fact);
    Ok(Node::element(Kind::Block, COMMENT, attributes, facts.chain(paragraphs_of(text, None)?).collect()))
}

pub(crate) fn ensure_date(date: Option<&str>) -> Lowered {
    if date.is_some_and(|date| !is_date_time(date)) {
        return Err(EditError::InvalidValue("the date is not of the form 2025-03-01T09:30:00Z".into()));
    }
    Ok(())
}

/// Whether a text is a `dateTime` of XML Schema, with a year of four digits.
fn is_date_time(text: &str) -> bool {
    let has_shape = |text: &str, shape: &str| {
        text.len() == shape.len()
            && text.bytes().zip(shape.bytes()).all(|(x, y)| x == y || (y == b'0' && x.is_ascii_digit()))
    };
    let Some((time, rest)) = text.split_at_checked(19).filter(|(time, _)| has_shape(time, "0000-00-00T00:00:00"))
    else {
        return false;
    };
    let zone = match rest.strip_prefix('.') {
        Some(fraction) if fraction.starts_with(|c: char| c.is_ascii_digit()) => {
            fraction.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        _ => rest,
    };
    let is_offset = |zone: &str| has_shape(zone, "00:00") && zone <= "14:00" && &zone[3..] < "60";
    let number = |at: usize, digits: usize| time[at..at + digits].parse::<u32>().unwrap_or(0);
    let (year, month) = (number(0, 4), number(5, 2));
    let days = match month {
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    (matches!(zone, "" | "Z") || zone.strip_prefix(['+', '-']).is_some_and(is_offset))
        && year > 0
        && (1..=12).contains(&month)
        && (1..=days).contains(&number(8, 2))
        && number(11, 2) < 24
        && number(14, 2) < 60
        && number(17, 2) < 60
}

fn comment_at<'a>(tree: &'a Tree, position: &Position) -> Lowered<ElementRef<'a>> {
    let step = position.step(tree)?;
    tree.caret(step)?.parent.ancestors().find(|above| is(*above, COMMENT)).ok_or(EditError::NotInComment(step))
}

pub(crate) fn reply(transaction: &mut Transaction<'_>, operation: &ReplyToComment) -> Lowered {
    draft(transaction, |tree, draft| {
        let first = threads::first_of(comment_at(tree, &operation.position)?);
        let name = first.attribute(COMMENT_NAME).map_or_else(|| name_by_content(first), String::from);
        // The name may be one that another reply gave, and must outlast the undo of that reply.
        if first.attribute(COMMENT_NAME).is_none() || first.attributes().has_history() {
            draft.write(only(first), COMMENT_NAME, Some(&name));
        }
        // Writer shows as one thread what stands together at the end of the range.
        let parts = threads::parts_of(first).into_iter().filter(|part| part.is_in_sight());
        let last = parts.max_by_key(|part| part.path()).unwrap_or(first);
        let attributes = last.attributes().plain(keys::is_format).with(REPLIES_TO, &name);
        let reply = comment(attributes, &operation.text, operation.author.as_deref(), operation.date.as_deref())?;
        draft.push(Step::insert(last.path().with_offset(last.offset() + 1), reply));
        Ok(())
    })
}

/// A name that no comment has or answers. Members who answer a nameless comment at the same time must give it the same.
fn name_by_content(comment: ElementRef<'_>) -> String {
    let mut content: String = ["dc:creator", "dc:date"].iter().filter_map(|x| part(comment, x)).map(own_text).collect();
    walk(comment, &mut |inner| content.extend((inner.kind() == Kind::Paragraph).then(|| own_text(inner))));
    let is_used = |key, name: &str| !anchors::named(comment.tree(), key, name, |x| is(x, COMMENT)).is_empty();
    let mut name = format!("comment{}", fingerprint(content.as_bytes()));
    while is_used(COMMENT_NAME, &name) || is_used(REPLIES_TO, &name) {
        name = format!("comment{}", fingerprint(name.as_bytes()));
    }
    name
}

pub(crate) fn edit(transaction: &mut Transaction<'_>, operation: &EditComment) -> Lowered {
    let comment = comment_at(transaction.tree(), &operation.position)?.id();
    replace_text(transaction, comment, &operation.text)
}

pub(crate) fn resolve(transaction: &mut Transaction<'_>, operation: &ResolveComment) -> Lowered {
    draft(transaction, |tree, draft| {
        for comment in threads::with_replies(comment_at(tree, &operation.position)?) {
            draft.write(only(comment), RESOLVED, operation.resolved.then_some("true"));
        }
        Ok(())
    })
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveComment) -> Lowered {
    draft(transaction, |tree, draft| {
        let comment = comment_at(tree, &operation.position)?;
        if threads::first_of(comment) == comment {
            threads::parts_of(comment).into_iter().for_each(|part| draft.remove(part));
            return Ok(());
        }
        // In a file each reply may answer the one before.
        for answer in threads::answers_to(comment) {
            draft.write(only(answer), REPLIES_TO, comment.attribute(REPLIES_TO));
        }
        threads::end_of(comment).into_iter().chain([comment]).for_each(|part| draft.remove(part));
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::is_date_time;

    #[test]
    fn only_real_dates_and_times_pass() {
        for good in ["2024-02-29T23:59:59", "2025-03-01T09:30:00Z", "2025-03-01T09:30:00.123+05:30"] {
            assert!(is_date_time(good), "{good}");
        }
        let bad = ["", "2025-03-01", "2025-02-29T00:00:00", "2025-13-01T00:00:00", "2025-03-01T24:00:00"];
        for bad in bad.into_iter().chain(["2025-03-01T09:30:00.", "2025-03-01T09:30:00+15:00", "2025-03-01T09:30:0é"])
        {
            assert!(!is_date_time(bad), "{bad}");
        }
    }
}
