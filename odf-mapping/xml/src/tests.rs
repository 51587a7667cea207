use proptest::prelude::*;

use super::*;
use crate::XmlError;
use crate::limits::{MAX_ATTRIBUTES, MAX_NAMES, MAX_XML_DEPTH};

const TEXT_URI: &str = "urn:oasis:names:tc:opendocument:xmlns:text:1.0";

fn message(xml: &str) -> String {
    Element::parse(xml).unwrap_err().to_string()
}

fn written(write: impl FnOnce(&mut Writer)) -> String {
    let mut writer = Writer::fragment();
    write(&mut writer);
    writer.finish()
}

#[test]
fn names_do_not_depend_on_prefixes() {
    let xml = format!(
        r#"<t:p t:a="1" b="2" xmlns:t="{TEXT_URI}"><t:p xmlns:t="urn:x"/><t:p/><q xmlns="urn:y" q="3"/><q/></t:p>"#
    );
    let root = Element::parse(&xml).unwrap();
    assert_eq!(root.attributes, [("text:a".into(), "1".into()), ("b".into(), "2".into())]);
    let children: Vec<_> = root.elements().collect();
    assert_eq!(
        children.iter().map(|child| &*child.name).collect::<Vec<_>>(),
        ["{urn:x}t:p", "text:p", "{urn:y}q", "q"]
    );
    assert_eq!(children[2].attribute("q"), Some("3"));
    assert!(Name::ptr_eq(&root.name, &children[1].name));
}

#[test]
fn text_and_values_are_normalised() {
    let xml = "<?xml version='1.0'?>\n<!DOCTYPE a [<!-- > --><!ELEMENT a ANY>]>\n\
               <a v='1\r\n2\t&#9;\"&lt;'>x\r\ny\r&#13;<!-- <b> --><?pi ?><![CDATA[<&amp;\r\n]]>&#x1F600;</a >\n";
    let root = Element::parse(xml).unwrap();
    assert_eq!(root.attribute("v"), Some("1 2 \t\"<"));
    assert_eq!(root.children, [Child::Text("x\ny\n\r<&amp;\n😀".into())]);
}

#[test]
fn errors_name_cause_and_place() {
    assert_eq!(message("<a>\né<b></a>"), "malformed XML at line 2, column 5: expected </b>");
    assert_eq!(message("<a>&nbsp;</a>"), "undeclared entity &nbsp; at line 1, column 4");
    assert!(message("<text:p/>").starts_with("undeclared namespace prefix \"text\""));
    assert!(message("<a>\u{FFFF}</a>").ends_with("U+FFFF"));
    assert_eq!(Element::parse("<!DOCTYPE a [<!ENTITY e 'x'>]><a/>"), Err(XmlError::EntityDeclaration));
}

#[test]
fn each_fault_is_told_where_it_lies() {
    for (xml, column, reason) in [
        ("<a b='1'c='2'/>", 9, "expected a space or the end of the tag"),
        ("<a b/>", 5, "expected = after an attribute's name"),
        ("<a b= 1/>", 7, "expected a quoted value"),
        ("<a b='1/>", 7, "a value has no closing quote"),
        ("<a b='1><c d='2'/></a>", 10, "a value holds <, which must be written &lt;"),
        ("<a b='x&#1;'/>", 9, "\"#1\" is no character that XML allows"),
        ("<a b='&'/>", 8, "a lone & must be written &amp;"),
        ("<a>x & y</a>", 7, "a lone & must be written &amp;"),
        ("<a b='1'", 9, "the text is cut short: expected a space or the end of the tag"),
        ("<a></a", 4, "expected </a>"),
        ("<a>", 4, "the text is cut short: expected </a>"),
        ("<a><!-- ", 8, "the closing --> is missing"),
        ("<a><![CDATA[", 13, "the closing ]]> is missing"),
        ("<a><!x></a>", 4, "expected a comment after <!"),
        ("<a/> x", 6, "text outside the root element"),
        ("<a/>&#32;", 5, "text outside the root element"),
    ] {
        assert_eq!(message(xml), format!("malformed XML at line 1, column {column}: {reason}"), "{xml}");
    }
}

#[test]
fn a_fragment_keeps_a_leading_zero_width_space() {
    assert_eq!(Element::parse_fragment("\u{FEFF}a").unwrap(), [Child::Text("\u{FEFF}a".into())]);
}

#[test]
fn malformed_xml_is_refused() {
    let documents = ["", "x<a/>", "<a/>x", "<a/><a/>", "</a>", "<a></ab>", "<1/>", "<a:b:c/>", "<a>\u{1}</a>"];
    let references = ["<a>&</a>", "<a>&#0;</a>", "<a>&#xD800;</a>", "<a>&#+65;</a>"];
    let attributes =
        ["b", "b=1", "b='<'", "b='1' b='2'", "b='1'c='2'", "xmlns:p=''", "xmlns:xml='urn:x'", "xmlns:='u'"];
    let tags = attributes.map(|attributes| format!("<a {attributes}/>"));
    for xml in documents.into_iter().chain(references).chain(tags.iter().map(String::as_str)) {
        assert!(matches!(Element::parse(xml), Err(XmlError::Malformed { .. })), "{xml}");
    }
}

#[test]
fn every_truncation_is_an_error() {
    let xml = "<!DOCTYPE a 'é'><a b='&lt;'><!-- c --><![CDATA[d]]>é&amp;<e/></a>";
    assert!(Element::parse(xml).is_ok());
    assert!(xml.char_indices().all(|(len, _)| Element::parse(&xml[..len]).is_err()));
}

#[test]
fn limits_hold_at_their_edge() {
    let nested: fn(usize) -> String = |n| "<a>".repeat(n) + &"</a>".repeat(n);
    let attributes = |n| format!("<a{}/>", (0..n).map(|i| format!(" a{i}=''")).collect::<String>());
    let names = |n| format!("<a>{}</a>", (1..n).map(|i| format!("<a{i}/>")).collect::<String>());
    for (make, limit) in [(nested, MAX_XML_DEPTH), (attributes, MAX_ATTRIBUTES), (names, MAX_NAMES)] {
        assert!(Element::parse(&make(limit)).is_ok());
        assert!(matches!(Element::parse(&make(limit + 1)), Err(XmlError::Limit { .. })));
    }
}

#[test]
fn encodings_are_followed_and_never_guessed() {
    for text in ["<a>é</a>", "\u{FEFF}<a>é</a>"] {
        assert_eq!(decode(text.as_bytes()).unwrap(), "<a>é</a>");
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode(&text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()).unwrap(), "<a>é</a>");
        }
    }
    assert!(decode(b"<?xml version='1.0' encoding = 'ISO-8859-1'?><a>\xE9</a>").unwrap().ends_with("<a>é</a>"));
    assert_eq!(decode(b"<a>\xE9</a>"), Err(XmlError::WrongEncoding("UTF-8".into())));
    assert_eq!(decode(b"<?xml encoding='runes'?><a/>"), Err(XmlError::UnknownEncoding("runes".into())));
}

#[test]
fn writer_declares_namespaces_without_clashes() {
    let inner = Element::new("{urn:d}d").with_elements([Element::new("plain")]);
    let element = Element::new("{urn:a}x:e")
        .with_attribute("{urn:b}x:k", "1")
        .with_attribute("{urn:c}text:k", "2")
        .with_attribute("{urn:b}y:k", "again")
        .with_attribute("text:k", "3")
        .with_elements([inner]);
    assert_eq!(
        written(|writer| writer.element(&element)),
        concat!(
            r#"<x:e xmlns:x="urn:a" xmlns:ns1="urn:b" ns1:k="1" xmlns:ns2="urn:c" ns2:k="2" text:k="3">"#,
            r#"<d xmlns="urn:d"><plain xmlns=""/></d></x:e>"#
        )
    );
}

#[test]
fn writer_survives_misuse() {
    let xml = written(|writer| {
        writer.end();
        writer.start("text:p");
        writer.attribute("xmlns", "urn:x");
        writer.attribute("a", "\"\n\0");
        writer.attribute("a", "again");
        writer.start("no name");
        writer.attribute("lost", "");
        writer.text("]]>\u{B}");
        writer.end();
        writer.attribute("late", "");
    });
    assert_eq!(xml, "<text:p a=\"&quot;&#10;\u{FFFD}\">]]&gt;\u{FFFD}</text:p>");
}

fn any_name() -> impl Strategy<Value = String> {
    r"(\{(urn:a|urn:b|)\})?((x|ns1|text|loext|xml|xmlns):)?(a|b|xmlns|1)"
}

proptest! {
    #[test]
    fn whatever_is_written_reads_back(calls in prop::collection::vec((0..5, any_name(), any::<String>()), 0..40)) {
        let mut expected = String::new();
        let fragment = written(|writer| {
            for (call, name, text) in &calls {
                match call {
                    0 => writer.start(name),
                    1 | 2 => writer.attribute(name, text),
                    3 => writer.end(),
                    _ => {
                        writer.text(text);
                        expected.extend(text.chars().map(|c| if is_xml_char(c) { c } else { '\u{FFFD}' }));
                    }
                }
            }
        });
        let mut writer = Writer::standalone();
        writer.start("root");
        writer.splice(&fragment);
        let xml = writer.finish();
        prop_assert_eq!(Element::parse(&xml).unwrap().text(), expected);

        let mut independent = quick_xml::NsReader::from_str(&xml);
        while independent.read_event().unwrap() != quick_xml::events::Event::Eof {}
    }

    #[test]
    fn whatever_is_read_writes_back(xml in r#"(<a|<x:b|</a>|>|/>| k='| xmlns:x='u'| xmlns='v'|'|"|&|#|lt;|é|\r|<!\[CDATA\[|\]\]>|<!DOCTYPE|<a>){0,12}"#) {
        if let Ok(children) = Element::parse_fragment(&xml) {
            prop_assert_eq!(Element::parse_fragment(&written(|writer| writer.children(&children))), Ok(children));
        }
    }
}
