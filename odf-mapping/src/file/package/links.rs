//! Relative addresses. A package counts as a folder, so the file beside it is `../notes.odt`. For a flat file that is
//! `notes.odt`.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::file::parts::paths_of;

const UP: &str = "../";

/// The XML of a package's part, as that of a flat file.
pub(super) fn out_of_package(xml: &str) -> Cow<'_, str> {
    rewrite(xml, |_, address| match address.strip_prefix(UP)? {
        // What is left must not read as another kind of address.
        rest if is_relative(rest) => Some(rest.into()),
        rest => Some(format!("./{rest}")),
    })
}

/// The XML of a flat file, as that of a part of a package that has these other parts.
pub(super) fn into_package<'x>(xml: &'x str, parts: &HashSet<&str>) -> Cow<'x, str> {
    // A chart names the document around it, which moves along.
    rewrite(xml, |element, address| {
        (element != "chart:chart" && !names_part(address, parts)).then(|| format!("{UP}{address}"))
    })
}

/// Makes the links that lead to nothing in the package lead to the files beside it, as those who set them meant.
pub(super) fn lead_outside<'x>(xml: &'x str, parts: &HashSet<&str>) -> Cow<'x, str> {
    rewrite(xml, |element, address| {
        let is_lost = matches!(element, "text:a" | "draw:a") && !address.starts_with(UP) && !names_part(address, parts);
        is_lost.then(|| format!("{UP}{address}"))
    })
}

fn names_part(address: &str, parts: &HashSet<&str>) -> bool {
    paths_of(&address.replace("&amp;", "&")).any(|path| parts.contains(path.as_str()))
}

fn is_relative(address: &str) -> bool {
    let first = address.split(['/', '\\', '?', '#']).next().unwrap_or_default();
    !first.is_empty() && !first.contains(':')
}

/// Changes the relative addresses in XML from our own writer, which escapes every `<` and `>` that is no part of a
/// tag. `change` is given the element's name and the address, still escaped.
fn rewrite(xml: &str, change: impl Fn(&str, &str) -> Option<String>) -> Cow<'_, str> {
    const ATTRIBUTE: &str = " xlink:href=\"";
    let (mut out, mut copied, mut searched, mut tag) = (String::new(), 0, 0, None);
    for at in memchr::memmem::find_iter(xml.as_bytes(), ATTRIBUTE) {
        if let Some(bracket) = xml[searched..at].rfind(['<', '>']) {
            tag = xml[searched + bracket..].strip_prefix('<');
        }
        searched = at;
        let Some(element) = tag.and_then(|tag| tag.split(' ').next()) else { continue };
        let start = at + ATTRIBUTE.len();
        let address = xml[start..].split('"').next().unwrap_or_default();
        if is_relative(address)
            && let Some(new) = change(element, address)
        {
            out.extend([&xml[copied..start], &new]);
            copied = start + address.len();
        }
    }
    if copied == 0 { xml.into() } else { (out + &xml[copied..]).into() }
}
