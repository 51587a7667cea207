//! Elements that only wrap text become attributes of that text: spans, links, content controls, metadata and ruby.

use lychgate_core::{Attributes, Kind, Node};
use lychgate_xml::{Child, Element, Name, Reader, Writer};

use super::inline::Line;
use super::{Loader, attributes};
use crate::file::keys::{RUBY_TEXT, SERIAL};
use crate::model::FileError;
use crate::model::keys::{LINK, SPANS, WRAPPERS};
use crate::model::limits::MAX_WRAPPER_BYTES;
use crate::model::opaque::InlineWrapper;
use crate::model::packed;

impl Loader {
    pub(super) fn span_or_link(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        if reader.attributes().is_empty() && !line.is_wrapped {
            return self.inline(reader, format, line);
        }
        self.count_node()?;
        let key = if &*name == "text:a" { LINK } else { SPANS };
        let head = || if key == LINK { packed::records(format.get(SPANS)).count().to_string() } else { String::new() };
        let mut inner = self.interner.wrap(format, key, head, attributes(reader));
        // Programs that fill in forms address the content of a control by its elements, so those stay as they are cut.
        if line.is_wrapped && line.nodes.last().is_some_and(|last| last.attributes().get(key) == inner.get(key)) {
            let serial = self.fresh_name();
            inner = self.interner.wrap(format, key, head, attributes(reader).chain([(SERIAL, serial.as_str())]));
        }
        self.wrapped(reader, (name, key), (format, &inner), line)
    }

    /// Reads the content control or the metadata that has just started.
    pub(super) fn wrapper(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        let tag = reader.childless_element(name);
        self.within(&tag, reader, format, line)
    }

    /// The base of a ruby is text, and its annotation rides on that. One of any other shape is an object.
    pub(super) fn ruby(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        let mut ruby = reader.element(name.clone())?;
        let parts: Vec<&Element> = ruby.elements().collect();
        self.is_in_ruby = true;
        match parts[..] {
            [base, text]
                if (&*base.name, &*text.name) == ("text:ruby-base", "text:ruby-text")
                    && base.attributes.is_empty()
                    && !base.text().trim_ascii().is_empty() =>
            {
                let (base, text) = (xml_of(&base.children), xml_of(&[Child::Element(text.clone())]));
                ruby.set_attribute(RUBY_TEXT, &text);
                self.within(&ruby, &mut Reader::fragment(&base), format, line)?;
            }
            _ => {
                let xml = xml_of(&[Child::Element(ruby)]);
                let mut reader = Reader::fragment(&xml);
                reader.next_event()?;
                let object = self.other(&mut reader, name, Some(format), false)?;
                line.push_element(object);
            }
        }
        self.is_in_ruby = false;
        Ok(())
    }

    fn within(
        &mut self,
        tag: &Element,
        content: &mut Reader<'_>,
        format: &Attributes,
        line: &mut Line,
    ) -> Result<(), FileError> {
        self.count_node()?;
        self.reads_anew = true;
        let depth = [SPANS, LINK, WRAPPERS].iter().map(|key| packed::records(format.get(key)).count()).sum();
        let serial = self.fresh_name();
        let own = crate::model::opaque::attributes_of(tag).chain([(SERIAL, serial.as_str())]);
        let mut wrappers = format.get(WRAPPERS).unwrap_or_default().to_owned();
        packed::push(&mut wrappers, &InlineWrapper::head(&tag.name, depth), own);
        let was_wrapped = std::mem::replace(&mut line.is_wrapped, true);
        self.wrapped(content, (tag.name.clone(), WRAPPERS), (format, &format.with(WRAPPERS, &wrappers)), line)?;
        line.is_wrapped = was_wrapped;
        Ok(())
    }

    /// Reads the content of an element that has added a record to `key`, which makes `inner` of `outer`.
    fn wrapped(
        &mut self,
        reader: &mut Reader<'_>,
        (name, key): (Name, &str),
        (outer, inner): (&Attributes, &Attributes),
        line: &mut Line,
    ) -> Result<(), FileError> {
        if !outer.is_empty() {
            let around = outer.get(key).map_or(0, str::len);
            FileError::check_limit("bytes of attributes on the spans around a span", around, MAX_WRAPPER_BYTES)?;
        }
        let pieces = line.pieces;
        self.inline(reader, inner, line)?;
        if line.pieces == pieces {
            // An empty span can give an empty paragraph its height, so it is kept, as a mark.
            let own = packed::records(inner.get(key)).next_back().unwrap_or_default();
            let own: Vec<_> = own.attributes().filter(|(name, _)| !name.starts_with('~')).collect();
            line.push_element(Node::element(Kind::Mark, name, self.interner.extend(outer, own.into_iter()), vec![]));
        }
        Ok(())
    }
}

fn xml_of(children: &[Child]) -> String {
    let mut writer = Writer::fragment();
    writer.children(children);
    writer.finish()
}
