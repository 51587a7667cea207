//! Turning what looks like a list or a link into one.

use linkify::{LinkFinder, LinkKind};
use lychgate_core::{Child, ElementRef};
use lychgate_ops::Transaction;

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::draft;
use crate::edit::lower::format::direct::link;
use crate::edit::lower::lists::records::Look;
use crate::edit::lower::lists::structure;
use crate::edit::lower::lists::toolbar::make_run;
use crate::edit::lower::text::removal;
use crate::edit::operations::{AutoConvert, ListKind};
use crate::model::keys::{LINK, START_VALUE};
use crate::model::lists::ListBlock;
use crate::view::selection::{Selection, Span};

pub(crate) fn auto_convert(transaction: &mut Transaction<'_>, operation: &AutoConvert) -> Lowered {
    let markers = draft(transaction, |tree, draft| {
        let selection = Selection::of(tree, &operation.position, operation.length)?;
        let (span, mut markers) = (selection.span(), Vec::new());
        for run in selection.runs() {
            let lines: Vec<Line<'_>> = run.iter().map(|paragraph| Line::of(*paragraph, span)).collect();
            for line in &lines {
                line.addresses().into_iter().for_each(|(span, url)| link(tree, draft, span, Some(&url)));
            }
            for alike in lines.chunk_by(|a, b| a.marker.map(|x| x.kind) == b.marker.map(|x| x.kind)) {
                let Some(first) = alike[0].marker else { continue };
                make_run(
                    draft,
                    &alike.iter().map(|line| line.paragraph).collect::<Vec<_>>(),
                    &Look::new(None, Some(first.kind)),
                )?;
                first
                    .number
                    .filter(|number| *number != 1)
                    .inspect(|number| draft.ensure(alike[0].paragraph, START_VALUE, Some(&number.to_string())));
                markers.extend(alike.iter().filter_map(|line| Some((line.start, line.marker?.len))));
            }
        }
        Ok(markers)
    })?;
    markers
        .into_iter()
        .rev()
        .try_for_each(|(start, len)| removal::remove(transaction, Span { start, end: start + len }))
}

#[derive(Clone, Copy)]
struct Marker {
    kind: ListKind,
    number: Option<u32>,
    len: u32,
}

struct Line<'a> {
    paragraph: ElementRef<'a>,
    start: u32,
    /// One for each unit after the start. What is not plain, selected text is U+FFFC.
    units: Vec<u16>,
    marker: Option<Marker>,
}

impl<'a> Line<'a> {
    fn of(paragraph: ElementRef<'a>, span: Span) -> Self {
        const OTHER: u16 = 0xfffc;
        let (start, mut units) = (paragraph.content_start().unwrap_or(1) - 1, Vec::new());
        for slot in paragraph.segments().flat_map(ElementRef::children).filter(|slot| slot.steps > 0) {
            match slot.child {
                Child::Text(text) if text.attributes.get(LINK).is_none() => units.extend(text.units),
                _ => units.resize(units.len() + slot.steps as usize, OTHER),
            }
        }
        units
            .iter_mut()
            .zip(start + 1..)
            .filter(|(_, unit)| !span.units().contains(unit))
            .for_each(|(unit, _)| *unit = OTHER);
        let can_be_item = ListBlock::of(paragraph).is_none() && structure::ensure_lists_allowed(paragraph).is_ok();
        let marker = marker(&String::from_utf16_lossy(&units[..units.len().min(12)])).filter(|_| can_be_item);
        Self { paragraph, start, units, marker }
    }

    /// Web addresses and mail addresses, each with the target of its link.
    fn addresses(&self) -> Vec<(Span, String)> {
        let text = String::from_utf16_lossy(&self.units).replace('\u{fffc}', " ");
        let (mut counted, mut step) = (0, self.start);
        let mut step_at = |offset: usize| {
            step += text[counted..offset].encode_utf16().count() as u32;
            counted = offset;
            step
        };
        let mut finder = LinkFinder::new();
        finder.url_must_have_scheme(false);
        let target = |found: linkify::Link<'_>| {
            let starts = |start: &str| found.as_str().get(..start.len()).is_some_and(|x| x.eq_ignore_ascii_case(start));
            // A bare `example.org` could as well be a file's name.
            let scheme = match found.kind() {
                LinkKind::Email => "mailto:",
                _ if starts("www.") => "https://",
                _ if starts("https://") || starts("http://") => "",
                _ => return None,
            };
            Some((
                Span { start: step_at(found.start()), end: step_at(found.end()) },
                format!("{scheme}{}", found.as_str()),
            ))
        };
        finder.links(&text).filter_map(target).collect()
    }
}

fn marker(start: &str) -> Option<Marker> {
    let (word, _) = start.split_once(' ')?;
    let len = word.encode_utf16().count() as u32 + 1;
    if matches!(word, "-" | "*" | "•") {
        return Some(Marker { kind: ListKind::Bullet, number: None, len });
    }
    // Four digits are more often a year than an item.
    let digits = word
        .strip_suffix(['.', ')'])
        .filter(|digits| digits.len() < 4 && digits.bytes().all(|x| x.is_ascii_digit()))?;
    Some(Marker { kind: ListKind::Number, number: Some(digits.parse().ok()?), len })
}
