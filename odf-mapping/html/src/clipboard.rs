//! How a clipboard differs from a page: a header, a marked selection, and rows without their table.

use super::dom::Dom;
use html5ever::local_name;
use html5ever::tokenizer::{Tag, TagKind, Token};

/// Drops the `Version:0.9 StartHTML:…` header of Windows, and the NUL that ends its text.
///
/// The header's offsets are ignored: they count bytes in an encoding that the text may since have left.
pub(super) fn without_header(html: &str) -> &str {
    let html = html.trim_start_matches('\u{feff}').trim_end_matches('\0');
    let (header, markup) = html.split_at(html.find('<').unwrap_or(html.len()));
    if header.trim_start().starts_with("Version:") && header.contains("StartHTML:") { markup } else { html }
}

/// Removes what lies outside the fragment comments. The elements around them stay, as they give the context.
/// Returns whether both comments were there.
pub(super) fn keep_selection(dom: &mut Dom) -> bool {
    let is_mark = |id, mark: &str| dom.comment(id).is_some_and(|comment| comment.eq_ignore_ascii_case(mark));
    let start = dom.descendants(Dom::ROOT).find(|&id| is_mark(id, "StartFragment"));
    let from_start = dom.descendants(Dom::ROOT).skip_while(|&id| start.is_some_and(|start| id != start));
    let end = from_start.filter(|&id| is_mark(id, "EndFragment")).last();
    for id in start.map_or(Vec::new(), |start| dom.ancestry(start).collect()) {
        while let Some(previous) = dom[id].previous {
            dom.detach(previous);
        }
    }
    for id in end.map_or(Vec::new(), |end| dom.ancestry(end).collect()) {
        while let Some(next) = dom[id].next {
            dom.detach(next);
        }
    }
    start.is_some() && end.is_some()
}

/// Supplies the `table` tags around rows and cells that come without; the parser would keep only their text.
#[derive(Default)]
pub(super) struct BareRows {
    open_tables: usize,
    outermost_is_implied: bool,
    in_outermost_cell: bool,
}

impl BareRows {
    /// The tag to parse ahead of `token`, if one is missing.
    pub(super) fn tag_before(&mut self, token: &Token) -> Option<Tag> {
        let tag = match token {
            Token::TagToken(tag) => tag,
            Token::CharacterTokens(text) if !text.trim_ascii().is_empty() => return self.end_implied(),
            _ => return None,
        };
        let is_cell = matches!(&*tag.name, "td" | "th" | "caption");
        let is_part = is_cell || matches!(&*tag.name, "tr" | "thead" | "tbody" | "tfoot" | "col" | "colgroup");
        let starts = tag.kind == TagKind::StartTag;
        if is_part && self.open_tables <= 1 {
            self.in_outermost_cell = is_cell && starts;
        }
        if is_part && starts && self.open_tables == 0 {
            (self.open_tables, self.outermost_is_implied) = (1, true);
            return Some(table_tag(TagKind::StartTag));
        }
        let implied = if starts && !is_part { self.end_implied() } else { None };
        if &*tag.name == "table" {
            self.outermost_is_implied &= self.open_tables > 0;
            self.open_tables = if starts { self.open_tables + 1 } else { self.open_tables.saturating_sub(1) };
        }
        implied
    }

    fn end_implied(&mut self) -> Option<Tag> {
        (self.outermost_is_implied && self.open_tables == 1 && !self.in_outermost_cell).then(|| {
            *self = Self::default();
            table_tag(TagKind::EndTag)
        })
    }
}

fn table_tag(kind: TagKind) -> Tag {
    Tag { kind, name: local_name!("table"), self_closing: false, attrs: Vec::new(), had_duplicate_attributes: false }
}
