//! Numbers by which a host compares replicas.

use std::hash::Hasher;

use lychgate_core::{Attributes, Child, ElementRef, Root, Tree, Visibility};
use twox_hash::XxHash64;

use super::{Client, Sequencer};
use crate::wire::{Session, encode};

fn history_digest(session: &Session, unacknowledged: Option<(u32, u32)>) -> u64 {
    XxHash64::oneshot(0, &encode(&(session.document, session.revision, session.hash, unacknowledged)))
}

impl Client {
    /// A hash of the history, in constant time. It is the sequencer's once all is delivered.
    pub fn digest(&self) -> u64 {
        history_digest(&self.session, (self.pending.len() > 0).then(|| (self.member.0, self.next_serial())))
    }
}

impl Sequencer {
    /// A hash of the history, in constant time.
    pub fn digest(&self) -> u64 {
        history_digest(&self.session, None)
    }
}

/// A hash of all that is in sight, however its text is cut into runs and whatever lies buried.
pub fn content_digest(tree: &Tree) -> u64 {
    let mut digest = ContentDigest { hasher: XxHash64::with_seed(0), format: None, bytes: Vec::new() };
    for root in (0..Root::COUNT).filter_map(|root| tree.element(&[root]).ok()) {
        digest.add_element(root, 0);
    }
    digest.hasher.finish()
}

/// Elements are hashed with their depth instead of their end, so that a merged paragraph just carries on the text.
struct ContentDigest<'a> {
    hasher: XxHash64,
    /// The attributes and the depth of the text that was added last, unless an element has come since.
    format: Option<(&'a Attributes, u32)>,
    bytes: Vec<u8>,
}

impl<'a> ContentDigest<'a> {
    /// It starts with U+FFFF, which no text of a document holds.
    fn add_head(&mut self, kind: u8, name: &str, attributes: &Attributes, depth: u32) {
        self.bytes.extend([0xff, 0xff, kind]);
        self.bytes.extend(depth.to_le_bytes());
        let pairs = attributes.iter().flat_map(|(key, value)| [&**key, &**value]);
        for text in std::iter::once(name).chain(pairs) {
            self.bytes.extend(text.bytes().chain([0xff]));
        }
        self.bytes.push(0xfe);
    }

    fn add_element(&mut self, element: ElementRef<'a>, depth: u32) {
        if element.visibility() != Visibility::Joined {
            self.add_head(element.kind() as u8, element.name(), element.attributes(), depth);
            self.format = None;
        }
        for slot in element.slots() {
            match slot.child {
                Child::Element(child) if !child.is_hidden() => self.add_element(child, depth + 1),
                Child::Text(text) if !text.buried => {
                    let is_alike =
                        |(last, at): (&Attributes, u32)| at == depth && last.iter().eq(text.attributes.iter());
                    if !self.format.replace((text.attributes, depth)).is_some_and(is_alike) {
                        self.add_head(u8::MAX, "", text.attributes, depth);
                    }
                    self.bytes.extend(text.units.iter().flat_map(|unit| unit.to_le_bytes()));
                }
                _ => {}
            }
        }
        self.hasher.write(&self.bytes);
        self.bytes.clear();
    }
}
