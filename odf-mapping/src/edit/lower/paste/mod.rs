//! Pasting: a fragment is broken into the steps of the other operations. There is no paste primitive.

mod blocks;
mod bookmarks;
mod cells;
pub(crate) mod convert;
mod import;
mod names;
mod notes;

use std::borrow::Cow;

use cells::Filling;
use lychgate_core::Tree;
use lychgate_ops::Transaction;
use notes::Barred;

use super::text::blank::ensure_paragraph;
use super::text::inherited::inherited_at;
use super::text::insertion::insert_lines;
use super::text::removal;
use super::{Lowered, Outcome};
use crate::edit::operations::{Omissions, Paste};
use crate::model::EditError;
use crate::model::limits::MAX_PASTE_BYTES;
use crate::view::selection::flow::InFlow;
use crate::view::selection::{Selection, Span};
use lychgate_xml::is_xml_char;

pub(crate) fn paste(transaction: &mut Transaction<'_>, operation: &Paste) -> Lowered<Outcome> {
    ensure_paragraph(transaction)?;
    let selection = Selection::of(transaction.tree(), &operation.position, operation.length.unwrap_or(0))?;
    let filling = match operation.fill_cells {
        Some(true) => Filling::Replacing { selected: selection.cells().map(|cells| cells.rectangle) },
        _ => Filling::OnlyEmpty,
    };
    let (given, flow) = (selection.given(), selection.flow().id());
    let first_cell = selection.cells().and_then(|cells| Some(cells.elements.first()?.id()));
    if operation.odf.is_none() && operation.html.is_none() && operation.text.is_none() {
        return Err(EditError::InvalidValue("a paste needs odf, html or text".into()));
    }
    let fragment = match source(operation) {
        Source::Odf(odf) => Some(Cow::Borrowed(within_limit(odf)?)),
        Source::Html(html) => from_html(html, operation)?.map(|(fragment, _)| fragment.into()),
        Source::Text => None,
    };
    let step = removal::remove_selection(transaction, given)?;
    // Wherever a rectangle was begun, the paste starts at its top left.
    let corner = first_cell.and_then(|cell| Span::inside(transaction.tree().element_by_id(cell)?));
    let at = InFlow { flow, step: corner.map_or(step, |content| content.start) };

    let start = at.cursor(transaction.tree())?;
    let barred = Barred::at(transaction.tree(), start);
    let blocks = fragment.map(|xml| import::import(transaction, &xml, barred)).transpose()?.unwrap_or_default();
    let end = if blocks.is_empty() {
        paste_text(transaction, at, operation.text.as_deref().unwrap_or_default())?
    } else {
        cells::paste_with_tables(transaction, at, blocks, filling)?
    };
    Ok(Outcome { caret: Some(end), convert_from: (operation.auto_convert == Some(true)).then_some(start) })
}

/// Returns the step after the text.
fn paste_text(transaction: &mut Transaction<'_>, at: InFlow, text: &str) -> Lowered<u32> {
    // Vertical tabs and form feeds are how some programs copy their line and page breaks.
    let spell = |c| match c {
        '\u{b}' => Some('\u{2028}'),
        '\u{c}' | '\u{85}' => Some('\n'),
        _ => is_xml_char(c).then_some(c),
    };
    let text: String = within_limit(text)?.trim_start_matches('\u{feff}').chars().filter_map(spell).collect();
    let (caret, steps_before) = (at.caret(transaction.tree())?, transaction.tree().body().inner_steps());
    let (format, path) = (inherited_at(&caret), caret.path);
    insert_lines(transaction, &path, &text, &format)?;
    Ok(at.step + transaction.tree().body().inner_steps() - steps_before)
}

/// What a paste would leave out.
pub fn omissions(tree: &Tree, operation: &Paste) -> Result<Omissions, EditError> {
    let selection = Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?;
    let barred = Barred::at(tree, InFlow { flow: selection.flow().id(), step: selection.span().start }.cursor(tree)?);
    let mut omissions = Omissions::default();
    match source(operation) {
        Source::Odf(odf) if barred != Barred::default() => {
            omissions.notes = barred.remove_from(&mut import::take_apart(within_limit(odf)?)?.0);
        }
        // Most HTML has no `img`, and need not be read twice.
        Source::Html(html) if html.as_bytes().windows(3).any(|tag| tag.eq_ignore_ascii_case(b"<im")) => {
            omissions.pictures = from_html(html, operation)?.map(|(_, missing)| missing).unwrap_or_default();
        }
        _ => {}
    }
    Ok(omissions)
}

enum Source<'a> {
    Odf(&'a str),
    Html(&'a str),
    Text,
}

fn source(operation: &Paste) -> Source<'_> {
    let [odf, html] = [&operation.odf, &operation.html].map(|given| given.as_deref().filter(|x| !x.is_empty()));
    odf.map(Source::Odf).or(html.map(Source::Html)).unwrap_or(Source::Text)
}

fn within_limit(pasted: &str) -> Lowered<&str> {
    EditError::check_limit("bytes that are pasted", pasted.len(), MAX_PASTE_BYTES).map(|()| pasted)
}

/// The fragment, and the addresses of the pictures that it lacks. `None` if the plain text is to be taken.
#[cfg(feature = "html")]
fn from_html(html: &str, operation: &Paste) -> Lowered<Option<(String, Vec<String>)>> {
    let given = operation.pictures.iter().flat_map(|pictures| &pictures.0);
    let pictures: Vec<(&str, &[u8])> = given.map(|(address, bytes)| (&**address, &*bytes.0)).collect();
    let clipboard = lychgate_html::Clipboard { html, rtf: operation.rtf.as_deref().unwrap_or(""), pictures: &pictures };
    let converted = lychgate_html::convert(&clipboard).map_err(|error| EditError::Clipboard(error.to_string()))?;
    Ok(Some((converted.fragment, converted.missing_pictures)))
}

#[cfg(not(feature = "html"))]
fn from_html(_html: &str, operation: &Paste) -> Lowered<Option<(String, Vec<String>)>> {
    if operation.text.is_some() { Ok(None) } else { Err(EditError::Clipboard("HTML needs the html feature".into())) }
}
