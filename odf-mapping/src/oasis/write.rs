//! From operations to XML, one a line.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::names::{short_group, short_property};
use super::{Entry, ROOT, VERSION, values};
use crate::edit::operations::{Add, Addition, Properties};
use crate::view::Position;
use lychgate_xml::Writer;

/// A whole XML document, whose root states the version.
pub fn write(entries: &[Entry]) -> String {
    let mut xml = Writer::file(&[]);
    xml.start(ROOT);
    xml.attribute("version", &VERSION.to_string());
    for entry in entries {
        xml.text("\n");
        match entry {
            Entry::Add(operation) => add(&mut xml, operation),
            Entry::Del(operation) => {
                xml.start("del");
                paths(&mut xml, Some(&operation.s), operation.e.as_ref());
            }
        }
        xml.end();
    }
    xml.text("\n");
    xml.finish() + "\n"
}

fn optional(xml: &mut Writer, name: &str, value: Option<impl ToString>) {
    if let Some(value) = value {
        xml.attribute(name, &value.to_string());
    }
}

fn paths(xml: &mut Writer, s: Option<&Position>, e: Option<&Position>) {
    optional(xml, "s", s.and_then(Position::as_path));
    optional(xml, "e", e.and_then(Position::as_path));
}

fn add(xml: &mut Writer, add: &Add) {
    xml.start("add");
    let kind = match add.r#type {
        Addition::Paragraph => "paragraph",
        Addition::Text => "text",
        Addition::Property => "property",
        Addition::Style => "style",
        Addition::Image => "image",
    };
    xml.attribute("type", kind);
    paths(xml, add.s.as_ref(), add.e.as_ref());
    optional(xml, "family", add.family.as_ref());
    optional(xml, "style:name", add.style_name.as_ref());
    optional(xml, "style:parent-style-name", add.parent_style_name.as_ref());
    optional(xml, "outline-level", add.outline_level);
    optional(xml, "url", add.url.as_ref());
    optional(xml, "width", add.width);
    optional(xml, "height", add.height);
    optional(xml, "description", add.description.as_ref());
    optional(xml, "data", add.data.as_ref().map(|data| BASE64_STANDARD.encode(&data.0)));
    xml.text(add.text.as_deref().unwrap_or_default());
    add.properties.iter().for_each(|all| properties(xml, all));
}

fn properties(xml: &mut Writer, properties: &Properties) {
    for (group, attributes) in &properties.0 {
        xml.start("properties");
        xml.attribute("type", short_group(group));
        for (name, value) in &attributes.0 {
            let value = values::from_odf(name, value.as_deref().unwrap_or_default());
            // Under a short name an odd value would be refused.
            let short = short_property(group, name).filter(|_| values::to_odf(name, &value).is_ok());
            xml.attribute(short.unwrap_or(name), &value);
        }
        xml.end();
    }
}
