//! Makes text and URLs fit to stand in ODF's XML.

use lychgate_xml::is_safe_url;
use std::fmt::Display;

/// Whether XML 1.0 can hold `c`.
pub(super) fn can_hold(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

pub(super) fn push_escaped(out: &mut String, text: &str) {
    for c in text.chars().filter(|&c| can_hold(c)) {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            _ => out.push(c),
        }
    }
}

/// Appends ` name="value"`, if there is a value.
pub(super) fn push_attribute(out: &mut String, name: &str, value: Option<impl Display>) {
    if let Some(value) = value {
        out.extend([" ", name, "=\""]);
        push_escaped(out, &value.to_string());
        out.push('"');
    }
}

/// `url` as the schema's `anyURI` wants it, or `None` if it is empty or could run code.
pub(super) fn safe_uri(url: &str) -> Option<String> {
    let url: String = url.chars().filter(|&c| can_hold(c) && !c.is_control()).collect();
    let url = url.trim();
    if !is_safe_url(url) || is_beyond_repair(url) {
        return None;
    }
    let fragment_at = url.find('#');
    // Brackets are allowed only around an IPv6 host.
    let host_brackets = url.find("://[").and_then(|at| Some([at + 3, at + url[at..].find(']')?]));
    let mut uri = String::with_capacity(url.len());
    for (at, c) in url.char_indices() {
        let is_allowed = match c {
            '%' => escaped_byte(&url.as_bytes()[at..]).is_some(),
            '#' => fragment_at == Some(at),
            '[' | ']' => host_brackets.is_some_and(|brackets| brackets.contains(&at)),
            _ => !matches!(c, ' ' | '"' | '<' | '>' | '\\' | '^' | '`' | '{' | '}'),
        };
        if is_allowed { uri.push(c) } else { uri.push_str(&format!("%{:02X}", u32::from(c))) }
    }
    Some(uri)
}

/// Whether `url` has white space in its scheme, or names nothing after it.
fn is_beyond_repair(url: &str) -> bool {
    match url.split_once(':').filter(|(scheme, _)| !scheme.contains(['/', '?', '#'])) {
        Some((scheme, _)) if scheme.contains(char::is_whitespace) => true,
        Some((_, rest)) => matches!(rest.split('#').next(), Some("" | "//")),
        None => matches!(url, "" | "//"),
    }
}

/// The byte that a leading `%XX` stands for.
pub(super) fn escaped_byte(bytes: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *bytes else { return None };
    u8::try_from(char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?).ok()
}
