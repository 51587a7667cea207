//! Which addresses a document may refer to, and how they are spelt in it.

use std::borrow::Cow;

use fluent_uri::IriRef;
use fluent_uri::component::Scheme;
use fluent_uri::pct_enc::encoder::IQuery;
use fluent_uri::pct_enc::{EStr, Encoder};

use crate::is_xml_char;

/// Whether following `url` only navigates: it is relative, or its scheme is known to run nothing.
///
/// Unknown schemes are refused, because office suites run macros through schemes of their own.
pub fn is_safe_url(url: &str) -> bool {
    const SAFE_SCHEMES: [&str; 12] =
        ["http", "https", "mailto", "ftp", "ftps", "sftp", "tel", "sms", "file", "news", "geo", "xmpp"];
    has_scheme_among(url, &SAFE_SCHEMES).unwrap_or(true)
}

/// Whether `url` means something only on the computer or in the program that it came from.
pub fn is_local_url(url: &str) -> bool {
    let is_windows_path = matches!(url.trim_start().as_bytes(), [b'\\', ..] | [_, b':', b'\\' | b'/', ..]);
    is_windows_path || has_scheme_among(url, &["file", "blob", "cid", "webkit-fake-url"]).unwrap_or(false)
}

/// `None` for a relative address. Browsers ignore white space and control characters in a scheme.
fn has_scheme_among(url: &str, schemes: &[&str]) -> Option<bool> {
    let (written, _) = url.split(['/', '?', '#']).next()?.split_once(':')?;
    let cleaned: String = written.chars().filter(|c| !c.is_whitespace() && !c.is_control()).collect();
    Some(Scheme::new(&cleaned).is_some_and(|scheme| schemes.iter().any(|listed| Scheme::new(listed) == Some(scheme))))
}

/// An address as a person typed it, with only that escaped which the schema's `anyURI` refuses: a lone `%`, a second
/// `#`, and brackets in the path.
pub fn as_uri(url: &str) -> String {
    let path_end = url.find(['?', '#']).unwrap_or(url.len());
    escape(url, |at, c| !matches!(c, '[' | ']') || at > path_end)
}

/// An address from a web page as a valid IRI. `None` if it names nothing, could run code, or is beyond repair.
pub fn safe_uri(url: &str) -> Option<String> {
    let url: String = url.chars().filter(|&c| is_xml_char(c) && !c.is_control()).collect();
    let url = url.trim();
    let strict = escape(url, |_, _| false);
    let parsed = IriRef::parse(strict.as_str()).ok()?;
    let names_something = parsed.authority().is_some_and(|authority| !authority.as_str().is_empty())
        || !parsed.path().is_empty()
        || parsed.has_query()
        || (parsed.has_fragment() && !parsed.has_scheme());
    // LibreOffice's links within a document end in `|outline` and the like.
    (names_something && is_safe_url(url)).then(|| escape(url, |_, c| c == '|' || !c.is_ascii()))
}

/// The bytes that `text` stands for. A `%` that starts no escape stays.
pub fn percent_decode(text: &str) -> Cow<'_, [u8]> {
    if !text.contains('%') {
        return text.as_bytes().into();
    }
    let escaped = escape(text, |_, _| false).replace('#', "%23");
    EStr::<IQuery>::new(&escaped).map_or(text.as_bytes().into(), |valid| valid.decode().to_bytes().into_owned().into())
}

/// Percent-encodes what an IRI cannot hold where it stands, but for the characters that `is_tolerated` accepts.
fn escape(url: &str, is_tolerated: impl Fn(usize, char) -> bool) -> String {
    let fragment_at = url.find('#');
    let ipv6_brackets = url.find("//[").and_then(|at| Some([at + 2, at + url[at..].find(']')?]));
    let mut uri = String::with_capacity(url.len());
    for (at, c) in url.char_indices() {
        let stays = match c {
            '%' => url.get(at..at + 3).and_then(EStr::<IQuery>::new).is_some(),
            '#' => fragment_at == Some(at),
            _ => {
                (c.is_ascii() && IQuery::TABLE.allows(c))
                    || ipv6_brackets.is_some_and(|brackets| brackets.contains(&at))
                    || is_tolerated(at, c)
            }
        };
        if stays {
            uri.push(c);
        } else {
            uri.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| EStr::<IQuery>::encode_byte(byte).as_str()));
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_navigating_urls_are_safe() {
        for url in ["HTTPS://example.org/a:b", "mailto:a@example.org", "tel:1", "file:///a", "../a:b", "#a:b", "a"] {
            assert!(is_safe_url(url), "{url}");
        }
        for url in ["javascript:x", " \u{1}JaVa\tScRiPt\n:x", "vbscript:x", "data:,x", "vnd.sun.star.script:x"] {
            assert!(!is_safe_url(url), "{url}");
        }
    }

    #[test]
    fn local_addresses_are_told_from_shared_ones() {
        for url in ["FILE:///C:/a.png", "blob:https://example.org/1", "cid:a", r"C:\a.png", r"\\host\a.png"] {
            assert!(is_local_url(url), "{url}");
        }
        for url in ["https://example.org/file:a", "Pictures/a.png", ""] {
            assert!(!is_local_url(url), "{url}");
        }
    }

    #[test]
    fn addresses_are_repaired_or_refused() {
        assert_eq!(as_uri("http://[::1]/a b[1]%?c[]=%41#d#"), "http://[::1]/a b%5B1%5D%25?c[]=%41#d%23");
        assert_eq!(safe_uri(" http://[::1]/é b[%\n#c|d# ").unwrap(), "http://[::1]/é%20b%5B%25#c|d%23");
        for url in ["", "//", "http://", "mailto:", "ht tp://a", "http://[x]/", "http://a:b/", "javascript:a"] {
            assert_eq!(safe_uri(url), None, "{url}");
        }
        assert_eq!(*percent_decode("<a b='#%41%'>%ff"), *b"<a b='#A%'>\xff");
    }
}
