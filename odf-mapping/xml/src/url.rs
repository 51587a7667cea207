//! Which addresses a document may refer to.

/// Whether following `url` only navigates: it is relative, or its scheme is known to run nothing.
///
/// Unknown schemes are refused, because office suites run macros through schemes of their own.
pub fn is_safe_url(url: &str) -> bool {
    const SAFE_SCHEMES: [&str; 12] =
        ["http", "https", "mailto", "ftp", "ftps", "sftp", "tel", "sms", "file", "news", "geo", "xmpp"];
    let Some((scheme, _)) = url.split(['/', '?', '#']).next().and_then(|start| start.split_once(':')) else {
        return true;
    };
    let scheme: String = scheme.chars().filter(|c| !c.is_whitespace() && !c.is_control()).collect();
    SAFE_SCHEMES.iter().any(|safe| scheme.eq_ignore_ascii_case(safe))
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
}
