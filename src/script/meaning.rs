//! What XML means as a document, one block a line, so that two spellings compare equal and differences read well.
//!
//! It does not go through the tree, so a fault of the reader cannot hide one of the writer. Prefixes, the order of
//! attributes, how spaces are spelt, where spans are cut, and spans that are empty or bare make no difference.

use lychgate_odf::limits::MAX_REPEAT;
use lychgate_odf::xml::{Child, Element};

use super::Failure;
use crate::Error;

pub(super) fn meaning(xml: &str) -> Result<String, Failure> {
    let mut lines = String::new();
    blocks(&Element::parse_fragment(xml).map_err(|error| Error::File(error.into()))?, 0, &mut lines);
    Ok(lines)
}

fn tag(element: &Element) -> String {
    let mut attributes: Vec<String> =
        element.attributes.iter().map(|(name, value)| format!(" {name}={value:?}")).collect();
    attributes.sort();
    // A foreign name is `{uri}prefix:local`, of which the prefix means nothing.
    let plain = |text: &str| match text.split_once('}') {
        Some((uri, rest)) if uri.trim_start().starts_with('{') => {
            let name_end = rest.find('=').unwrap_or(rest.len());
            format!("{uri}}}{}", &rest[rest[..name_end].find(':').map_or(0, |colon| colon + 1)..])
        }
        _ => text.to_owned(),
    };
    format!("<{}{}>", plain(&element.name), attributes.iter().map(|attribute| plain(attribute)).collect::<String>())
}

fn blocks(children: &[Child], depth: usize, lines: &mut String) {
    let indent = "  ".repeat(depth);
    for child in children {
        match child {
            Child::Text(text) if text.trim().is_empty() => {}
            Child::Text(text) => lines.push_str(&format!("{indent}{:?}\n", text.trim())),
            Child::Element(paragraph) if matches!(&*paragraph.name, "text:p" | "text:h") => {
                let mut line = Line { depth, runs: Vec::new(), skips_space: true };
                line.read(&paragraph.children, &[]);
                let runs: String = line
                    .runs
                    .iter()
                    .map(|(around, content, is_text)| match is_text {
                        true => format!(" {around}{content:?}"),
                        false => format!(" {around}\n{content}{indent}"),
                    })
                    .collect();
                lines.push_str(&format!("{indent}{}{runs}\n", tag(paragraph)));
            }
            Child::Element(element) => {
                lines.push_str(&format!("{indent}{}\n", tag(element)));
                blocks(&element.children, depth + 1, lines);
            }
        }
    }
}

struct Line {
    depth: usize,
    /// The spans and links around each run, its content, and whether that is text.
    runs: Vec<(String, String, bool)>,
    skips_space: bool,
}

impl Line {
    fn push(&mut self, text: &str, around: &[String]) {
        let around = around.concat();
        match self.runs.last_mut() {
            Some((last, run, true)) if *last == around => run.push_str(text),
            _ if text.is_empty() => {}
            _ => self.runs.push((around, text.into(), true)),
        }
    }

    fn read(&mut self, children: &[Child], around: &[String]) {
        for child in children {
            let element = match child {
                Child::Element(element) => element,
                Child::Text(text) => {
                    let spaced = text.chars().map(|c| if c.is_ascii_whitespace() { ' ' } else { c });
                    let kept: String = spaced
                        .filter(|c| !(std::mem::replace(&mut self.skips_space, *c == ' ') && *c == ' '))
                        .collect();
                    self.push(&kept, around);
                    continue;
                }
            };
            match &*element.name {
                "text:span" | "text:a" => {
                    let mut wider = around.to_vec();
                    wider.extend((!element.attributes.is_empty()).then(|| tag(element)));
                    wider.sort_by_key(|wrapper| wrapper.starts_with("<text:span"));
                    self.read(&element.children, &wider);
                    continue;
                }
                "text:s" => {
                    let count = element.attribute("text:c").and_then(|count| count.parse().ok()).unwrap_or(1);
                    self.push(&" ".repeat(MAX_REPEAT.min(count)), around);
                }
                "text:tab" => self.push("\t", around),
                "text:line-break" => self.push("\n", around),
                _ => {
                    let mut inner = String::new();
                    blocks(std::slice::from_ref(child), self.depth + 1, &mut inner);
                    self.runs.push((around.concat(), inner, false));
                }
            }
            self.skips_space = false;
        }
    }
}
