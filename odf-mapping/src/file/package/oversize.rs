//! Keeping a body within the limits of a file. Edits that are each within them can add up to more, and what is saved
//! must open again. No text is lost here.

use lychgate_xml::{Child, Element, Reader, Writer};

use crate::model::FileError;
use crate::model::limits::{MAX_EXPANSION, MAX_REPEAT, MAX_XML_DEPTH};

/// The levels that are left inside the root, `office:body` and `office:text`.
pub(super) const BODY_DEPTH: usize = MAX_XML_DEPTH - 3;
/// With so few levels left, what is still too deep gives up its structure. A table or a note needs fewer.
const RESERVE: usize = 12;
/// A reader allows for only so many counted spaces and repeated cells, and most of that is left to the cells.
const COUNTED_SPACES: usize = MAX_EXPANSION / 10;

/// The XML of a body, from our own writer, in a form that the reader accepts.
pub(crate) fn within_limits(mut body: String) -> Result<String, FileError> {
    if depth(&body) > BODY_DEPTH {
        let mut text = Element { children: Reader::own_fragment(&body)?, ..Element::new("office:text") };
        fit(&mut text, BODY_DEPTH);
        let mut writer = Writer::fragment();
        writer.children(&text.children);
        body = writer.finish();
    }
    Ok(spell_out_spaces(body))
}

/// The writer escapes every `<` and `>` that is no part of a tag.
fn depth(xml: &str) -> usize {
    let (bytes, mut open, mut deepest) = (xml.as_bytes(), 0_usize, 0);
    for at in memchr::memchr2_iter(b'<', b'>', bytes) {
        match (at.checked_sub(1).map(|before| bytes[before]), bytes[at], bytes.get(at + 1)) {
            (_, b'<', Some(b'/')) | (Some(b'/'), b'>', _) => open = open.saturating_sub(1),
            (_, b'<', _) => open += 1,
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}

/// The levels below an element.
fn height(element: &Element) -> usize {
    element.elements().map(|child| 1 + height(child)).max().unwrap_or(0)
}

fn is_paragraph(element: &Element) -> bool {
    matches!(&*element.name, "text:p" | "text:h")
}

/// Leaves at most `room` levels below an element.
pub(super) fn fit(element: &mut Element, room: usize) {
    if height(element) <= room {
        return;
    }
    let holds_line = is_paragraph(element) || matches!(&*element.name, "text:span" | "text:a");
    let holds_blocks = matches!(
        &*element.name,
        "table:table-cell" | "text:section" | "text:list-item" | "text:note-body" | "draw:text-box"
    );
    let children = std::mem::take(&mut element.children);
    match room {
        0 => element.children = vec![Child::Text(Element { children, ..Element::new("") }.text())],
        ..=RESERVE if holds_line => flatten_line(children, room, &mut element.children),
        ..=RESERVE if holds_blocks => flatten_blocks(children, room, &mut element.children),
        _ => {
            element.children = children;
            element.elements_mut().for_each(|child| fit(child, room - 1));
        }
    }
}

/// Tables, lists and sections that are too deep become their paragraphs.
fn flatten_blocks(children: Vec<Child>, room: usize, out: &mut Vec<Child>) {
    for mut element in children.into_iter().filter_map(Child::into_element) {
        if is_paragraph(&element) {
            fit(&mut element, room - 1);
            out.push(Child::Element(element));
        } else if height(&element) < room && matches!(&*element.name, "table:table" | "text:list" | "text:section") {
            out.push(Child::Element(element));
        } else {
            flatten_blocks(element.children, room, out);
        }
    }
}

/// Spans, notes and frames that are too deep become their text, with a line for each paragraph.
fn flatten_line(children: Vec<Child>, room: usize, out: &mut Vec<Child>) {
    for child in children {
        match child {
            Child::Element(element) if height(&element) >= room => dissolve(element, room, out),
            fitting => out.push(fitting),
        }
    }
}

fn dissolve(element: Element, room: usize, out: &mut Vec<Child>) {
    if is_paragraph(&element) {
        out.push(Child::Element(Element::new("text:line-break")));
    }
    if is_paragraph(&element) || matches!(&*element.name, "text:span" | "text:a" | "text:meta" | "text:ruby-base") {
        return flatten_line(element.children, room, out);
    }
    for child in element.children {
        match child {
            Child::Element(inner) if &*inner.name == "office:binary-data" => {}
            Child::Element(inner) => dissolve(inner, room, out),
            text => out.push(text),
        }
    }
}

/// Gives each space an element of its own, once too many have been counted.
fn spell_out_spaces(body: String) -> String {
    const COUNTED: &str = "<text:s text:c=\"";
    let (mut out, mut copied, mut total) = (String::new(), 0, 0_usize);
    for at in memchr::memmem::find_iter(body.as_bytes(), COUNTED) {
        let Some((digits, rest)) = body[at + COUNTED.len()..].split_once('"') else { continue };
        let (Ok(count), Some(after)) = (digits.parse::<usize>(), rest.strip_prefix("/>")) else { continue };
        total = total.saturating_add(count);
        if total > COUNTED_SPACES && count <= MAX_REPEAT {
            out.extend([&body[copied..at], &"<text:s/>".repeat(count)]);
            copied = body.len() - after.len();
        }
    }
    if copied == 0 { body } else { out + &body[copied..] }
}
