//! Flat list items as nested `ul` and `ol` elements that show the same labels.

use lychgate_xml::Writer;

use super::text;
use crate::model::lists::ListBlock;
use crate::model::styles::css;

/// The lists that are open, each with an open `li`: its tag, the record that it shows, and whether it runs from right
/// to left.
#[derive(Default)]
pub(super) struct OpenLists<'a>(Vec<(&'static str, &'a str, bool)>);

impl<'a> OpenLists<'a> {
    /// Closes and opens lists and items until the one of `member` is the innermost.
    pub(super) fn enter(
        &mut self,
        html: &mut Writer,
        member: ListBlock<'a>,
        label: Option<&str>,
        is_right_to_left: bool,
    ) {
        self.close(html, member.level);
        let open = self.0.get(member.level - 1).copied().filter(|(_, list, _)| *list == member.list);
        let counter = label.and_then(|label| label.rsplit(|c: char| !c.is_alphanumeric()).find(|x| !x.is_empty()));
        let tag = if counter.is_some() { "ol" } else { "ul" };
        match open {
            Some(_) if member.is_further() => return,
            Some((open_tag, ..)) if open_tag == tag || label.is_none() => html.end(),
            _ => {
                self.close(html, member.level - 1);
                while self.0.len() + 1 < member.level {
                    self.open(html, tag, member.list, is_right_to_left);
                    start_item(html, None);
                }
                self.open(html, tag, member.list, is_right_to_left);
                counter.and_then(list_type).inspect(|kind| html.attribute("type", kind));
            }
        }
        start_item(html, label);
    }

    fn open(&mut self, html: &mut Writer, tag: &'static str, list: &'a str, is_right_to_left: bool) {
        html.start(tag);
        if is_right_to_left || self.has_right_to_left() {
            html.attribute("dir", if is_right_to_left { "rtl" } else { "ltr" });
        }
        self.0.push((tag, list, is_right_to_left));
    }

    pub(super) fn has_right_to_left(&self) -> bool {
        self.0.iter().any(|(.., is_right_to_left)| *is_right_to_left)
    }

    pub(super) fn close(&mut self, html: &mut Writer, keep: usize) {
        for _ in self.0.drain(keep.min(self.0.len())..) {
            html.end();
            html.end();
        }
    }
}

/// CSS can state any label as a string.
fn start_item(html: &mut Writer, label: Option<&str>) {
    html.start("li");
    let number = label
        .and_then(|label| label.strip_suffix('.'))
        .filter(|digits| digits.parse::<u16>().is_ok_and(|number| number.to_string() == *digits));
    let marker = match (label, number) {
        (None, _) => "none".into(),
        (_, Some(_)) => "decimal".into(),
        (Some(label), None) => css::string(&format!("{} ", text::shown(label))),
    };
    number.inspect(|number| html.attribute("value", number));
    html.attribute("style", &format!("list-style-type:{marker}"));
}

/// For programs that do not read such a string, the kind of number that a list starts with.
fn list_type(counter: &str) -> Option<&'static str> {
    match counter.chars().next()? {
        'i' => Some("i"),
        'I' => Some("I"),
        'a'..='z' => Some("a"),
        'A'..='Z' => Some("A"),
        _ => None,
    }
}
