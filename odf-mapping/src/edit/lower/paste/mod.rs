//! Pasting: a fragment is broken into the steps of the other operations. There is no paste primitive.

mod blocks;
mod cells;
mod import;
mod names;

use lychgate_ops::Transaction;

use super::selection::Span;
use super::text::{ensure_paragraph, insert_at};
use super::{Lowered, Outcome, removal};
use crate::edit::operations::Paste;
use crate::model::EditError;
use crate::model::limits::MAX_PASTE_BYTES;
use lychgate_xml::is_xml_char;

pub(crate) fn paste(transaction: &mut Transaction<'_>, operation: &Paste) -> Lowered<Outcome> {
    ensure_paragraph(transaction)?;
    let span = Span::of(transaction.tree(), &operation.position, operation.length.unwrap_or(0))?;
    let given = |source: &Option<compact_str::CompactString>| source.is_some();
    if !(given(&operation.odf) || given(&operation.html) || given(&operation.text)) {
        return Err(EditError::InvalidValue("a paste needs odf, html or text".into()));
    }
    let fragment =
        match (operation.odf.as_deref().filter(|x| !x.is_empty()), operation.html.as_deref().filter(|x| !x.is_empty()))
        {
            (Some(odf), _) => EditError::check_limit("bytes that are pasted", odf.len(), MAX_PASTE_BYTES)
                .map(|()| Some(odf.into()))?,
            (None, Some(html)) => from_html(html, operation.text.is_some())?,
            (None, None) => None,
        };
    removal::remove(transaction, span)?;

    let blocks = fragment.map(|xml: String| import::import(transaction, &xml)).transpose()?.unwrap_or_default();
    let end = if blocks.is_empty() {
        // Vertical tabs and form feeds are how some programs copy their line and page breaks.
        let spell = |c| match c {
            '\u{b}' => Some('\u{2028}'),
            '\u{c}' | '\u{85}' => Some('\n'),
            _ => is_xml_char(c).then_some(c),
        };
        let text = operation.text.as_deref().unwrap_or_default();
        EditError::check_limit("bytes that are pasted", text.len(), MAX_PASTE_BYTES)?;
        insert_at(
            transaction,
            span.start,
            &text.trim_start_matches('\u{feff}').chars().filter_map(spell).collect::<String>(),
        )?
    } else {
        cells::paste_into_table(transaction, span.start, blocks)?
    };
    Ok(Outcome { caret: Some(end), convert_from: (operation.auto_convert == Some(true)).then_some(span.start) })
}

#[cfg(feature = "html")]
fn from_html(html: &str, _has_text: bool) -> Lowered<Option<String>> {
    lychgate_html::to_fragment(html).map(Some).map_err(|error| EditError::Clipboard(error.to_string()))
}

#[cfg(not(feature = "html"))]
fn from_html(_html: &str, has_text: bool) -> Lowered<Option<String>> {
    if has_text { Ok(None) } else { Err(EditError::Clipboard("HTML needs the html feature".into())) }
}
