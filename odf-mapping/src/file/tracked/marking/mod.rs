//! From the difference between two trees to the marks and the regions that ODF tells it with.
//!
//! ODF tracks ranges of text in which a paragraph break is one more character. The tree tracks the starts of paragraphs.
//! The two agree wherever a paragraph is open before the range; the other cases are in [`Marker::gap`].

mod tables;

use std::collections::BTreeSet;

use lychgate_core::{Attributes, ElementRef, Kind, Node, NodeId};

use super::alignment::{Spot, Token, common, cut, empty_like, tokens};
use super::effects::differ;
use super::records::{Blame, Records, Who};
use super::{DELETION, END, FORMAT_CHANGE, INSERTION, POINT, START, earlier, mark};
use crate::model::anchors::displaced::Place;
use crate::model::keys::{self, LIST};
use crate::model::lists::ListBlock;
use crate::model::opaque::is_marker;

pub(super) struct Marker<'a> {
    pub(super) blame: &'a Blame,
    pub(super) records: Records<'a>,
    /// What is to be inserted, in document order at each spot.
    pub(super) insertions: Vec<(Spot, Node)>,
    pub(super) row_styles: Vec<(NodeId, String)>,
    /// The suggestions that have done something for which a file has no form.
    pub(super) untracked: BTreeSet<Who>,
}

/// A token, and whose suggestion brought or took it.
type Blamed<'t> = (Token<'t>, Who);

/// A token as it is, and as it was.
type Pair<'t> = (Token<'t>, Token<'t>);

impl Marker<'_> {
    pub(super) fn container<'t>(&mut self, now: ElementRef<'t>, before: ElementRef<'t>) {
        let (new, old) = (tokens(now), tokens(before));
        let edges: BTreeSet<u32> = new.iter().chain(&old).flat_map(|x| [x.id.0, x.id.0 + x.len]).collect();
        let [mut new, mut old] = [new, old].map(|tokens| cut(tokens, [&edges, &self.blame.edges]));
        new.retain(|token| !token.is_struck() || self.is_stacked(*token));
        old.retain(|token| !token.is_struck());

        let (mut previous, mut from) = (None, (0, 0));
        for (index, other) in common(&new, &old) {
            let pair = (new[index], old[other]);
            let (came, went) = (self.blamed(&new[from.0..index], true), self.blamed(&old[from.1..other], false));
            self.gap(now, (previous, Some(pair)), &came, &went);
            self.kept(pair);
            (previous, from) = (Some(pair), (index + 1, other + 1));
        }
        let (came, went) = (self.blamed(&new[from.0..], true), self.blamed(&old[from.1..], false));
        self.gap(now, (previous, None), &came, &went);
    }

    fn is_stacked(&self, token: Token<'_>) -> bool {
        self.blame.inserted.contains_key(&token.id) && self.blame.struck.contains_key(&token.id)
    }

    /// Leaves out the bookmarks that outlive their text. A block goes with the paragraph after it.
    fn blamed<'t>(&self, tokens: &[Token<'t>], are_new: bool) -> Vec<Blamed<'t>> {
        let first = if are_new { &self.blame.inserted } else { &self.blame.struck };
        let outlives = |token: &Token<'_>| {
            let Some(mark) = token.element().filter(|x| x.kind() == Kind::Mark && is_marker(x.name())) else {
                return false;
            };
            are_new || self.records.tree().element_by_id(mark.id()).and_then(Place::of).is_some()
        };
        let blame = |token: &Token<'t>| (*token, self.blame.find(first, token.id, token.parent));
        let mut blamed: Vec<_> = tokens.iter().filter(|token| !outlives(token)).map(blame).collect();
        for index in (1..blamed.len()).rev() {
            if blamed[index - 1].0.is_block() {
                blamed[index - 1].1 = blamed[index].1;
            }
        }
        blamed
    }

    /// Marks what came and went between two tokens that stayed.
    fn gap<'t>(
        &mut self,
        container: ElementRef<'t>,
        (previous, next): (Option<Pair<'t>>, Option<Pair<'t>>),
        came: &[Blamed<'t>],
        went: &[Blamed<'t>],
    ) {
        let end = next.map_or((container.id(), container.len()), |(next, _)| next.before());
        let (came, new_tail) = came.split_at(came.iter().rposition(|x| !x.0.is_block()).map_or(0, |x| x + 1));
        let (went, old_tail) = went.split_at(went.iter().rposition(|x| !x.0.is_block()).map_or(0, |x| x + 1));
        let next_start = next.filter(|(next, _)| next.is_start());
        let tail_start = new_tail.first().map_or(end, |(first, _)| first.before());

        if let Some((now, before)) = previous.filter(|(previous, _)| !previous.is_block()) {
            self.deletions(now.after(), before.block, went);
            self.insertions(now.after(), came);
        } else {
            let start = came.first().map_or(tail_start, |(first, _)| first.before());
            let (new_head, came) = came.split_at(came.iter().take_while(|x| x.0.is_block()).count());
            let (old_head, went) = went.split_at(went.iter().take_while(|x| x.0.is_block()).count());
            old_head.iter().for_each(|block| self.deleted_block(start, *block));
            self.inserted_blocks(new_head, came.first().map(|(first, _)| *first));
            match (came, went, next_start) {
                // One paragraph stands for the first of each side.
                ([(now, who), came @ ..], [(before, _), went @ ..], _) => {
                    self.paragraph_format((*now, *before), Some(*who));
                    self.deletions(now.after(), before.block, went);
                    self.insertions(now.after(), came);
                }
                // With no paragraph before, each takes the break after it.
                ([(first, _), ..], [], Some((next, _))) if new_tail.is_empty() && old_tail.is_empty() => {
                    self.insertions(first.after(), &with_breaks_after(came, next));
                }
                ([], [(first, _), ..], Some((now, next))) if old_tail.is_empty() => {
                    self.inserted_blocks(new_tail, Some(now));
                    return self.deletions(now.after(), first.block, &with_breaks_after(went, next));
                }
                ([(first, who), ..], [], _) => self.range(*who, INSERTION, None, (first.before(), tail_start)),
                ([], [(_, who), ..], _) => self.deletion(tail_start, *who, blocks_of(Vec::new(), went)),
                _ => {}
            }
        }
        old_tail.iter().for_each(|block| self.deleted_block(tail_start, *block));
        self.inserted_blocks(new_tail, next_start.map(|(next, _)| next));
    }

    /// `paragraph` is the one in which the first of them stood.
    fn deletions<'t>(&mut self, at: Spot, mut paragraph: ElementRef<'t>, went: &[Blamed<'t>]) {
        for own in went.chunk_by(|a, b| a.1 == b.1) {
            self.deletion(at, own[0].1, blocks_of(vec![empty_like(paragraph)], own));
            paragraph = own.iter().rfind(|x| x.0.is_start()).map_or(paragraph, |(start, _)| start.block);
        }
    }

    fn deletion(&mut self, at: Spot, who: Who, blocks: Vec<Node>) {
        let id = self.records.add(who, DELETION, None, blocks);
        self.insertions.push((at, mark(POINT, &id)));
    }

    fn insertions(&mut self, mut at: Spot, came: &[Blamed<'_>]) {
        let striker = |token: Token<'_>| self.blame.struck.get(&token.id).copied().filter(|_| token.is_struck());
        let chunks: Vec<_> = came.chunk_by(|a, b| (a.1, striker(a.0)) == (b.1, striker(b.0))).collect();
        let chunks: Vec<_> = chunks.into_iter().map(|own| (own, striker(own[0].0))).collect();
        for (own, striker) in chunks {
            let ((first, who), end) = (own[0], own[own.len() - 1].0.after());
            match striker {
                // Only text that stays in the body can be in two valid regions.
                Some(striker) => {
                    let ids = [(striker, DELETION), (who, INSERTION)].map(|x| self.records.add(x.0, x.1, None, vec![]));
                    let text = own.iter().map(|(token, _)| token.to_node());
                    let nodes =
                        ids.iter().map(|id| mark(START, id)).chain(text).chain(ids.iter().rev().map(|x| mark(END, x)));
                    self.insertions.extend(nodes.map(|node| (end, node)));
                }
                None => self.range(who, INSERTION, None, (if first.is_inline() { first.before() } else { at }, end)),
            }
            at = end;
        }
    }

    /// LibreOffice wants the end mark in the paragraph after them.
    fn inserted_blocks(&mut self, blocks: &[Blamed<'_>], next: Option<Token<'_>>) {
        if let (Some((first, who)), Some((last, _))) = (blocks.first(), blocks.last()) {
            // Without a comment of its own it would join this with an insertion that ends the paragraph before, and
            // reject the break between them too.
            let text = Node::text("Inserted block", Attributes::default());
            let comment = Node::element(Kind::Paragraph, "", Attributes::default(), vec![text]);
            self.range(*who, INSERTION, Some(comment), (first.before(), next.unwrap_or(*last).after()));
        }
    }

    fn range(&mut self, who: Who, kind: &str, comment: Option<Node>, (start, end): (Spot, Spot)) {
        let id = self.records.add(who, kind, comment, Vec::new());
        self.insertions.extend([(start, mark(START, &id)), (end, mark(END, &id))]);
    }

    fn kept(&mut self, (now, before): Pair<'_>) {
        if now.is_start() {
            return self.paragraph_format((now, before), None);
        }
        let (new, old) = (now.child.attributes(), before.child.attributes());
        if now.is_inline()
            && now.element().is_none_or(|x| x.kind() == Kind::Object)
            && differ(new, old, keys::is_format)
        {
            let who = self.blame.find(&self.blame.written, now.id, now.parent);
            self.range(who, FORMAT_CHANGE, Some(earlier::of_text(old)), (now.before(), now.after()));
        }
        if let Some((now, before)) = now.element().zip(before.element()) {
            self.note_untracked(now, before);
            match now.kind() {
                Kind::Grid => self.table(now, before),
                _ => self.container(now, before),
            }
        }
    }

    /// The range is empty: rejecting it in LibreOffice would take the formatting off any text in it.
    fn paragraph_format(&mut self, (now, before): Pair<'_>, inserter: Option<Who>) {
        let style = |token: Token<'_>| ListBlock::of(token.block).map(|item| item.style().map(String::from));
        let (new, old) = (now.block.attributes(), before.block.attributes());
        let writer = self.blame.written.get(&now.id).copied().or(inserter);
        let who = writer.unwrap_or_else(|| self.blame.find(&self.blame.written, now.id, now.parent));
        if differ(new, old, earlier::is_told) || style(now) != style(before) {
            self.range(who, FORMAT_CHANGE, Some(earlier::of_paragraph(before.block)), (now.after(), now.after()));
        } else if inserter.is_none() && differ(new, old, |key| key == LIST) {
            self.untracked.insert(who);
        }
    }

    fn note_untracked(&mut self, now: ElementRef<'_>, before: ElementRef<'_>) {
        if differ(now.attributes(), before.attributes(), |key| now.kind() != Kind::Object || !keys::is_format(key)) {
            self.untracked.extend(self.blame.written.get(&now.id()));
        }
    }
}

/// Paragraphs without the start of the first, and with that of the `next`. Each break goes with the paragraph before it.
fn with_breaks_after<'t>(paragraphs: &[Blamed<'t>], next: Token<'t>) -> Vec<Blamed<'t>> {
    let mut owner = paragraphs[0].1;
    let mut tokens: Vec<_> = paragraphs[1..].iter().copied().chain([(next, owner)]).collect();
    for (token, who) in &mut tokens {
        if token.is_start() {
            std::mem::swap(who, &mut owner);
        } else if token.is_block() {
            *who = owner;
        }
    }
    tokens
}

/// Adds copies of tokens to `blocks`.
fn blocks_of(mut blocks: Vec<Node>, tokens: &[Blamed<'_>]) -> Vec<Node> {
    for (token, _) in tokens {
        match blocks.last_mut() {
            Some(Node::Element(paragraph)) if token.is_inline() => paragraph.children.push(token.to_node()),
            _ => blocks.push(token.to_node()),
        }
    }
    blocks
}
