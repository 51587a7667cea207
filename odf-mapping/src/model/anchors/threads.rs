//! Which comments belong together. A reply and the end of a range name their comment, and may stand anywhere.

use lychgate_core::ElementRef;

use super::{COMMENT, COMMENT_END, COMMENT_NAME, REPLIES_TO, is, named};

/// A file may let each reply answer the one before. A longer chain than this is taken for a circle.
const MAX_CHAIN: usize = 500;

/// The comment that an element names in `key`. Concurrent pastes can give two comments one name, and then it is the
/// nearest before the element.
fn named_by<'a>(element: ElementRef<'a>, key: &str) -> Option<ElementRef<'a>> {
    let comments = named(element.tree(), COMMENT_NAME, element.attribute(key)?, |x| is(x, COMMENT));
    if comments.len() < 2 {
        return comments.first().copied();
    }
    let path = element.path();
    comments.get(comments.partition_point(|comment| comment.path() < path).saturating_sub(1)).copied()
}

/// The elements called `tag` that name a comment in `key`, in document order.
fn naming<'a>(comment: ElementRef<'a>, tag: &str, key: &str) -> Vec<ElementRef<'a>> {
    let Some(name) = comment.attribute(COMMENT_NAME) else { return Vec::new() };
    named(comment.tree(), key, name, |x| is(x, tag) && named_by(x, key) == Some(comment))
}

/// The comment that starts the thread of a comment or a reply. A reply whose comment is gone starts its own.
pub(crate) fn first_of(comment: ElementRef<'_>) -> ElementRef<'_> {
    let chain = std::iter::successors(Some(comment), |reply| named_by(*reply, REPLIES_TO));
    match chain.take(MAX_CHAIN + 1).enumerate().last() {
        Some((..MAX_CHAIN, first)) => first,
        _ => comment,
    }
}

/// The comment whose range a mark ends.
pub(crate) fn ended_by(end: ElementRef<'_>) -> Option<ElementRef<'_>> {
    named_by(end, COMMENT_NAME)
}

/// The mark that ends a comment's range.
pub(crate) fn end_of(comment: ElementRef<'_>) -> Option<ElementRef<'_>> {
    naming(comment, COMMENT_END, COMMENT_NAME).pop()
}

/// The replies that answer this very comment.
pub(crate) fn answers_to(comment: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    naming(comment, COMMENT, REPLIES_TO)
}

/// A comment, its replies, and theirs.
pub(crate) fn with_replies(comment: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    let (mut thread, mut done) = (vec![comment], 0);
    while let Some(next) = thread.get(done) {
        thread.extend(answers_to(*next).into_iter().filter(|reply| *reply != comment));
        done += 1;
    }
    thread
}

/// All that goes with a comment: itself, its replies, and the ends of their ranges.
pub(crate) fn parts_of(comment: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    with_replies(comment).into_iter().flat_map(|comment| std::iter::once(comment).chain(end_of(comment))).collect()
}
