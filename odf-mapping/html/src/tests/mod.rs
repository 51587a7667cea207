//! Conversions from end to end, compared in a short notation.

mod clipboards;
mod limits;
mod pictures;
mod structure;
mod text;

use super::{Clipboard, HtmlError, convert};

fn to_fragment(html: &str) -> Result<String, HtmlError> {
    convert(&Clipboard { html, ..Clipboard::default() }).map(|converted| converted.fragment)
}

/// The content of `office:text`, without the usual prefixes and with `style-name` shortened to `s`.
fn body(html: &str) -> String {
    let document = to_fragment(html).unwrap();
    let shortenings = [
        ("text:", ""),
        ("table:table-", ""),
        ("table:", ""),
        ("style-name", "s"),
        ("list-item", "li"),
        (r#" xlink:type="simple""#, ""),
        ("xlink:", ""),
        ("\"", "'"),
    ];
    let body = between(&document, "<office:text>", "</office:text>").to_owned();
    shortenings.iter().fold(body, |body, (long, short)| body.replace(long, short))
}

/// The definition of the automatic style `name`.
fn style(html: &str, name: &str) -> String {
    let end = if name.starts_with('L') { "</text:list-style>" } else { "</style:style>" };
    between(&to_fragment(html).unwrap(), &format!(r#" style:name="{name}""#), end).replace('"', "'")
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part} in {text}");
    }
}
