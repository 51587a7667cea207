//! Finds the bytes of each picture: in its address, among those that the host gave, or in the RTF.

use super::dom::{Dom, Element, NodeId};
use super::rtf::{self, Figure};
use super::{Clipboard, word};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use lychgate_xml::picture::sniff;
use lychgate_xml::{is_local_url, percent_decode, safe_uri};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub(super) enum Source {
    Embedded(Rc<[u8]>),
    Reference(String),
}

/// Why an `img` gives no picture.
pub(super) enum Absence {
    /// Its source is missing, unsafe, or data that is no picture. A browser would show its description.
    Broken,
    /// Only the program that it was copied from can read it.
    NotAtHand,
}

pub(super) struct Pictures<'a> {
    given: HashMap<&'a str, Rc<[u8]>>,
    from_rtf: HashMap<NodeId, Rc<[u8]>>,
    seen_missing: HashSet<&'a str>,
    /// The addresses of those that are not at hand, each once.
    pub missing: Vec<String>,
}

impl<'a> Pictures<'a> {
    pub(super) fn new(dom: &Dom, clipboard: &Clipboard<'a>) -> Self {
        let given = clipboard.pictures.iter().filter(|(_, bytes)| sniff(bytes).is_some());
        Self {
            given: given.map(|&(address, bytes)| (address.trim(), bytes.into())).collect(),
            from_rtf: if clipboard.rtf.is_empty() { HashMap::new() } else { pair(dom, rtf::figures(clipboard.rtf)) },
            seen_missing: HashSet::new(),
            missing: Vec::new(),
        }
    }

    pub(super) fn source_of(&mut self, id: NodeId, image: &'a Element) -> Result<Source, Absence> {
        let url = image.attribute("src").ok_or(Absence::Broken)?;
        if let Some(bytes) = self.given.get(url) {
            Ok(Source::Embedded(Rc::clone(bytes)))
        } else if let Some(bytes) = decode_data_uri(url) {
            sniff(&bytes).map(|_| Source::Embedded(bytes.into())).ok_or(Absence::Broken)
        } else if !is_local_url(url) {
            safe_uri(url).map(Source::Reference).ok_or(Absence::Broken)
        } else if let Some(bytes) = self.from_rtf.remove(&id) {
            Ok(Source::Embedded(bytes))
        } else {
            self.missing.extend(self.seen_missing.insert(url).then(|| url.to_owned()));
            Err(Absence::NotAtHand)
        }
    }
}

/// The two formats share no names for their pictures, only an order. Where their counts differ, the sizes must agree
/// too, since a wrong picture is worse than none.
fn pair(dom: &Dom, mut figures: Vec<Figure>) -> HashMap<NodeId, Rc<[u8]>> {
    const LOOK_AHEAD: usize = 64;
    let is_bullet = |id| dom.ancestry(id).skip(1).take(3).filter_map(|up| dom.element(up)).any(word::holds_label);
    let elements = dom.descendants(Dom::ROOT).filter_map(|id| Some((id, dom.element(id)?)));
    let images: Vec<_> = elements.filter(|&(id, element)| &*element.name == "img" && !is_bullet(id)).collect();
    let (counts_agree, mut next) = (images.len() == figures.len(), 0);
    let mut paired = HashMap::new();
    for (id, image) in images {
        let mut ahead = figures[next..].iter().take(LOOK_AHEAD);
        if let Some(skipped) = ahead.position(|figure| counts_agree || has_size_of(figure, image)) {
            let bytes = std::mem::take(&mut figures[next + skipped].bytes);
            paired.extend(sniff(&bytes).map(|_| (id, bytes.into())));
            next += skipped + 1;
        }
    }
    paired
}

fn has_size_of(figure: &Figure, image: &Element) -> bool {
    // Word rounds the scale to a whole percent, and adds a pixel on each side.
    let is_near = |(pixels, side): (f64, &str)| {
        image.number(side).is_some_and(|stated| (f64::from(stated) - pixels).abs() <= 3.0 + pixels / 50.0)
    };
    figure.pixels.is_some_and(|pixels| pixels.into_iter().zip(["width", "height"]).all(is_near))
}

/// The declared media type is ignored; the bytes decide.
fn decode_data_uri(url: &str) -> Option<Vec<u8>> {
    let (_, rest) = url.split_at_checked("data:".len()).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data:"))?;
    let (header, data) = rest.split_once(',')?;
    let mut bytes = percent_decode(data).into_owned();
    if !header.rsplit(';').next()?.trim().eq_ignore_ascii_case("base64") {
        return Some(bytes);
    }
    bytes.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
    STANDARD_NO_PAD.decode(bytes).ok()
}
