use super::archive::ArchiveWriter;
use super::*;
use lychgate_xml::Writer;

const IMAGE: &str = r#"<draw:image xlink:href="Pictures/a%20b.png" xlink:type="simple"/>"#;
const PARAGRAPH_STYLE: &str = r#"<style:style style:name="P1" style:family="paragraph"/>"#;
const HEADER: &str = r#"<office:master-styles><style:master-page style:name="P1"><style:header>
    <text:p text:style-name="P1"/></style:header></style:master-page></office:master-styles>"#;

fn file(root: &str, sections: &str) -> String {
    let mut writer = Writer::file(&[("f".into(), "urn:formulas".into())]);
    writer.start(root);
    writer.attribute("office:version", "1.3");
    writer.splice(sections);
    writer.finish()
}

fn content(body: &str) -> String {
    let automatic = format!("<office:automatic-styles>{PARAGRAPH_STYLE}</office:automatic-styles>");
    let body = format!(r#"<office:body><office:text text:global="true">{body}</office:text></office:body>"#);
    file("office:document-content", &(automatic + &body))
}

fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ArchiveWriter::new();
    parts.iter().for_each(|(path, text)| zip.deflate(path, text.as_bytes()).unwrap());
    zip.finish().unwrap()
}

fn sample() -> Vec<u8> {
    let styles = format!("<office:automatic-styles>{PARAGRAPH_STYLE}</office:automatic-styles>{HEADER}");
    zip(&[
        (CONTENT, &content(&format!(r#"{IMAGE}<draw:object xlink:href="./Object 1"/>"#))),
        (STYLES, &file("office:document-styles", &styles)),
        ("Pictures/a b.png", "pixels"),
        ("Object 1/content.xml", r#"<math xmlns="http://www.w3.org/1998/Math/MathML"/>"#),
    ])
}

fn open(bytes: &[u8]) -> Result<(Package, Styles, String), FileError> {
    let mut body = Writer::fragment();
    let (package, styles) = Package::open(bytes, &mut |reader, _| {
        body.children(&reader.element("office:text".into())?.children);
        Ok(())
    })?;
    Ok((package, styles, body.finish()))
}

fn convert(bytes: &[u8], format: Format) -> Vec<u8> {
    let (package, styles, body) = open(bytes).unwrap();
    package.save(format, &styles, &[], &body).unwrap()
}

fn text_of(zip: &[u8], path: &str) -> String {
    String::from_utf8(Archive::open(zip).unwrap().read(path).unwrap().unwrap()).unwrap()
}

fn picture(path: &str) -> Picture {
    Picture { path: path.into(), media_type: "image/png".into(), bytes: b"new".to_vec() }
}

#[test]
fn a_package_keeps_all_it_holds() {
    let saved = convert(&sample(), Format::Ott);
    assert!(saved[30..].starts_with(b"mimetypeapplication/vnd.oasis.opendocument.text-template"));
    for path in [CONTENT, STYLES, "Pictures/a b.png"] {
        assert_eq!(text_of(&saved, path), text_of(&sample(), path));
    }
    assert!(text_of(&saved, MANIFEST).contains(r#"manifest:full-path="Pictures/a b.png""#));
    assert_eq!(convert(&saved, Format::Ott), saved);
}

#[test]
fn flattening_inlines_parts_and_renames_clashing_styles() {
    let flat = convert(&sample(), Format::Fodt);
    let (_, styles, body) = open(&flat).unwrap();
    assert!(body.starts_with("<draw:image><office:binary-data>cGl4ZWxz</office:binary-data></draw:image>"));
    assert!(body.contains("<draw:object><math:math "));
    let names: Vec<_> = styles.automatic.iter().filter_map(|style| style.attribute("style:name")).collect();
    assert_eq!(names, ["P1", "Master1"]);

    let styles = text_of(&convert(&flat, Format::Odt), STYLES);
    assert!(styles.contains(r#"<style:style style:name="Master1""#) && styles.contains(r#"text:style-name="Master1""#));
    assert!(styles.contains(r#"<style:master-page style:name="P1""#) && !styles.contains(PARAGRAPH_STYLE));
}

#[test]
fn pictures_are_added_once_and_only_at_safe_paths() {
    let (package, styles, _) = open(&sample()).unwrap();
    let pictures = ["Pictures/a b.png", "Pictures/c.png", "Pictures/c.png"].map(picture);
    let (saved, ..) = open(&package.save(Format::Odt, &styles, &pictures, "").unwrap()).unwrap();
    assert_eq!(saved.part("Pictures/a b.png").unwrap(), b"pixels");
    assert_eq!(saved.part("Pictures/c.png").unwrap(), b"new");
    assert!(open(&Package::empty().save(Format::Fodt, &styles, &pictures, IMAGE).unwrap()).unwrap().2.contains("bmV3"));
    for path in ["", "/a", "../a", "a/../b", "a\\b", "c:a", "a/", "Content.xml", "META-INF/a"] {
        assert!(
            matches!(package.save(Format::Odt, &styles, &[picture(path)], ""), Err(FileError::Invalid(_))),
            "{path}"
        );
    }
}

#[test]
fn a_restored_package_saves_the_same_bytes() {
    let empty = Package::empty().save(Format::Fodt, &Styles::default(), &[], "").unwrap();
    for bytes in [sample(), convert(&sample(), Format::Fodt), empty] {
        let (package, styles, body) = open(&bytes).unwrap();
        let restored = Package::from_bytes(&package.to_bytes()).unwrap();
        assert_eq!(restored.to_bytes(), package.to_bytes());
        for format in [Format::Odt, Format::Fodt] {
            assert_eq!(restored.save(format, &styles, &[], &body), package.save(format, &styles, &[], &body));
        }
    }
}

#[test]
fn refusals_name_their_cause() {
    let encrypted = r#"<manifest xmlns="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0">
        <file-entry><encryption-data/></file-entry></manifest>"#;
    for (bytes, cause) in [
        (zip(&[(MIMETYPE, "application/vnd.oasis.opendocument.spreadsheet")]), "it is a spreadsheet"),
        (file("office:document", "<office:body><office:drawing/></office:body>").into(), "it is a drawing"),
        (file("office:document", "").into(), "has no office:body"),
        (zip(&[("[Content_Types].xml", "")]), "Microsoft Office"),
        (zip(&[(MANIFEST, encrypted)]), "encrypted"),
        (zip(&[(STYLES, "")]), "has no content.xml"),
        (sample()[..200].into(), "damaged"),
        (b"plain words".into(), "neither a zip package nor XML"),
    ] {
        let message = open(&bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn false_sizes_are_refused() {
    let with_size = |size: u32| {
        let mut bytes = zip(&[(CONTENT, &content(""))]);
        let directory = memchr::memmem::rfind(&bytes, b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        open(&bytes).unwrap_err()
    };
    assert!(matches!(with_size(10), FileError::DamagedZip(_)));
    assert!(matches!(with_size(500 << 20), FileError::Limit { .. }));
}

#[test]
fn damage_anywhere_is_an_error_or_leaves_a_package_that_can_be_stored() {
    let intact = sample();
    for offset in 0..intact.len() {
        let mut bytes = intact.clone();
        bytes[offset] ^= 0xA5;
        if let Ok((package, ..)) = open(&bytes) {
            assert!(Package::from_bytes(&package.to_bytes()).is_ok(), "byte {offset}");
        }
    }
}

#[test]
fn packages_cross_threads_and_extensions_ignore_case() {
    let package = Package::empty();
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| package.part("none")).join().unwrap()), None);
    assert_eq!(["ODT", "Fodt", "doc"].map(Format::from_extension), [Some(Format::Odt), Some(Format::Fodt), None]);
}
