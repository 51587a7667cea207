//! From nested lists to flat ones. Each block notes only where it departs from "one new item at this level".

use lychgate_core::{Attributes, Kind, Node};

use super::{Loader, attribute, attributes};
use crate::model::FileError;
use crate::model::keys::{
    BARE, CONTINUE_LIST, CONTINUE_NUMBERING, INNER, ITEM, LEVEL, LIST, OPENS, PLACEHOLDER, RIDES, ROLE,
};
use crate::model::limits::MAX_WRAPPER_BYTES;
use crate::model::lists::{REACH, REACH_OF_WORD, READ_IN_ITEM, Role, new_record};
use crate::model::nesting::{Forced, Seat};
use crate::model::packed;
use lychgate_xml::{Event, Name, Reader};

/// One top-level list while it is read.
struct Flattening<'b> {
    name: String,
    blocks: &'b mut Vec<Node>,
    /// The packed attributes of the inner lists that are open.
    inner: String,
    /// What has opened since the last block.
    opened: Vec<Opening>,
    /// The level of the last block: the writer has lists open down to there.
    last_level: usize,
}

struct Opening {
    level: usize,
    /// `None` for a list.
    role: Option<Role>,
    attributes: Vec<(String, String)>,
}

impl Flattening<'_> {
    /// The list attributes of the next block, which is at `level`.
    fn place(&mut self, level: usize, without_item: Role) -> Vec<(String, String)> {
        let mut place = vec![(LIST.into(), self.name.clone()), (LEVEL.into(), level.to_string())];
        let (mut opens, mut role) = (String::new(), without_item);
        for (index, opening) in self.opened.drain(..).enumerate() {
            // Below the first opening all is new anyway; that one must be spelled out if the writer would reuse.
            let is_forced = index == 0 && opening.level <= self.last_level;
            let forced = match opening.role {
                Some(own) if opening.level == level => {
                    place.extend(opening.attributes.into_iter().map(|(name, value)| (format!("{ITEM}{name}"), value)));
                    role = own;
                    continue;
                }
                Some(Role::Header) => Forced::Header,
                Some(_) if is_forced || !opening.attributes.is_empty() => Forced::Item,
                None if is_forced => Forced::List,
                _ => continue,
            };
            let attributes = opening.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()));
            packed::push(&mut opens, &forced.head(opening.level), attributes);
        }
        self.last_level = level;
        let rest = [(ROLE, role.value().unwrap_or_default()), (OPENS, &opens), (INNER, &self.inner)];
        place.extend(
            rest.into_iter().filter(|(_, value)| !value.is_empty()).map(|(key, value)| (key.into(), value.into())),
        );
        place
    }
}

impl Loader {
    pub(super) fn list(&mut self, reader: &mut Reader<'_>, blocks: &mut Vec<Node>) -> Result<(), FileError> {
        let name = self.fresh_name();
        let continues = attribute(reader, CONTINUE_NUMBERING).is_some();
        let reach = (continues && self.is_from_word).then_some((REACH, REACH_OF_WORD));
        self.records.push(new_record(&name, attributes(reader).chain(reach)));
        self.continued_ids.extend(attribute(reader, CONTINUE_LIST).map(String::from));
        self.items(reader, 1, &mut Flattening { name, blocks, inner: String::new(), opened: Vec::new(), last_level: 0 })
    }

    fn place(&mut self, list: &mut Flattening<'_>, level: usize, without_item: Role) -> Attributes {
        let place = list.place(level, without_item);
        self.interner.extend(&Attributes::default(), place.iter().map(|(key, value)| (key.as_str(), value.as_str())))
    }

    fn placeholder(&mut self, list: &mut Flattening<'_>, level: usize) {
        let place = self.place(list, level, Role::Nothing);
        list.blocks.push(Node::element(Kind::Mark, PLACEHOLDER, place, Vec::new()));
    }

    /// Reads the content of a `text:list`.
    fn items(&mut self, reader: &mut Reader<'_>, level: usize, list: &mut Flattening<'_>) -> Result<(), FileError> {
        let (first, mut seat) = (list.blocks.len(), Seat::First);
        list.opened.push(Opening { level, role: None, attributes: Vec::new() });
        loop {
            match reader.next_event()? {
                Event::Start(name) if matches!(&*name, "text:list-item" | "text:list-header") => {
                    self.note_id(reader);
                    let role = Some(if &*name == "text:list-item" { Role::Item } else { Role::Header });
                    let attributes = attributes(reader).map(|(name, value)| (name.into(), value.into())).collect();
                    list.opened.push(Opening { level, role, attributes });
                    self.item(reader, level, list)?;
                    seat = Seat::Between;
                }
                // Not valid, but met: content directly in a list reads as if an item stood around it.
                Event::Start(name) if matches!(&*name, "text:p" | "text:h" | "text:list") => {
                    list.opened.extend((&*name != "text:list").then(|| Opening {
                        level,
                        role: Some(Role::Item),
                        attributes: Vec::new(),
                    }));
                    self.item_child(reader, name, level, list)?;
                }
                Event::Start(name) => {
                    let mut mark = self.other(reader, name, None, false)?;
                    if let Node::Element(element) = &mut mark {
                        element.kind = if element.kind == Kind::Block { Kind::Mark } else { element.kind };
                    }
                    list.blocks.push(tagged(mark, RIDES, &seat.value(level)));
                }
                Event::Text(text) if text.trim_ascii().is_empty() => {}
                Event::Text(text) => list.blocks.push(tagged(self.stray_text(&text), RIDES, &seat.value(level))),
                Event::End | Event::Eof => break,
            }
        }
        if !list.opened.is_empty() {
            self.placeholder(list, level);
        }
        if list.blocks[first..].iter().all(|block| block.kind() == Some(Kind::Mark)) {
            let bare: Vec<Node> = list.blocks.drain(first..).map(|block| tagged(block, BARE, "")).collect();
            list.blocks.extend(bare);
        }
        Ok(())
    }

    fn item(&mut self, reader: &mut Reader<'_>, level: usize, list: &mut Flattening<'_>) -> Result<(), FileError> {
        loop {
            match reader.next_event()? {
                Event::Start(name) => self.item_child(reader, name, level, list)?,
                Event::Text(text) if text.trim_ascii().is_empty() => {}
                Event::Text(text) => push_rider(list, self.stray_text(&text), level),
                Event::End | Event::Eof => break,
            }
        }
        if !list.opened.is_empty() {
            self.placeholder(list, level);
        }
        Ok(())
    }

    fn item_child(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        level: usize,
        list: &mut Flattening<'_>,
    ) -> Result<(), FileError> {
        self.note_id(reader);
        match &*name {
            "text:p" | "text:h" => {
                let place = self.place(list, level, Role::Further);
                list.blocks.push(self.paragraph(reader, &name, &place)?);
            }
            "text:list" => {
                let outer = list.inner.len();
                if !reader.attributes().is_empty() {
                    packed::push(&mut list.inner, &(level + 1).to_string(), attributes(reader));
                    FileError::check_limit("bytes of attributes on inner lists", list.inner.len(), MAX_WRAPPER_BYTES)?;
                }
                self.items(reader, level + 1, list)?;
                list.inner.truncate(outer);
            }
            _ => match self.other(reader, name, None, false)? {
                mark if mark.kind() == Some(Kind::Mark) => push_rider(list, mark, level),
                block => {
                    let place = list.place(level, Role::Further);
                    list.blocks.push(
                        place
                            .iter()
                            .fold(tagged(block, READ_IN_ITEM, ""), |block, (key, value)| tagged(block, key, value)),
                    );
                }
            },
        }
        Ok(())
    }
}

fn push_rider(list: &mut Flattening<'_>, mark: Node, level: usize) {
    let seat = if list.opened.is_empty() { Seat::Within } else { Seat::Leading };
    list.blocks.push(tagged(mark, RIDES, &seat.value(level)));
}

pub(super) fn tagged(mut node: Node, key: &str, value: &str) -> Node {
    if let Node::Element(element) = &mut node {
        element.attributes = element.attributes.with(key, value);
    }
    node
}
