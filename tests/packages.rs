//! What a saved package and a snapshot keep of the file that was opened, and what the view tells of tracked changes.
#![cfg(feature = "script")]

use std::io::{Cursor, Read, Write};

use lychgate::operations::{AcceptChange, ApplyDirectStyling, InsertText, Properties, RejectChange, RemoveText};
use lychgate::script::{Failure, Session};
use lychgate::view::TrackedKind;
use lychgate::{Editor, Format, MemberId};
use lychgate_odf::{Opened, Shell};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const THUMBNAIL: &str = "Thumbnails/thumbnail.png";

fn xml(root: &str, content: &str) -> String {
    let odf = |(prefix, name)| format!(r#" xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0""#);
    let own = ["office", "text", "style", "meta"].map(|name| (name, name));
    let declarations: String = own.into_iter().chain([("draw", "drawing")]).map(odf).collect();
    format!(r#"<office:{root}{declarations} xmlns:xlink="http://www.w3.org/1999/xlink">{content}</office:{root}>"#)
}

/// No part is compressed, so that its bytes can be looked for in a snapshot.
fn package(body: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    let content = xml("document-content", &format!("<office:body><office:text>{body}</office:text></office:body>"));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, text) in [("content.xml", content.as_str())].iter().chain(parts) {
        zip.start_file(*path, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn part(file: &[u8], path: &str) -> Option<String> {
    let mut text = String::new();
    ZipArchive::new(Cursor::new(file)).unwrap().by_name(path).ok()?.read_to_string(&mut text).unwrap();
    Some(text)
}

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

fn frame(content: &str) -> String {
    format!(r#"<draw:frame text:anchor-type="as-char">{content}</draw:frame>"#)
}

fn image(path: &str) -> String {
    format!(r#"<draw:image xlink:href="{path}"/>"#)
}

/// The first paragraph holds five drawings and nothing else.
fn illustrated() -> Vec<u8> {
    let object = format!(r#"<draw:object xlink:href="./Object 1"/>{}"#, image("./ObjectReplacements/Object 1"));
    let pictures = ["a%20b.png", "header.png", "fill.png", "foreign.png"].map(|x| image(&format!("Pictures/{x}")));
    let drawings: String = pictures.iter().chain([&object]).map(|content| frame(content)).collect();
    let styles = format!(
        r#"<office:styles><draw:fill-image draw:name="F" xlink:href="Pictures/fill.png"/></office:styles>
        <office:master-styles><style:master-page><style:header><text:p>{}</text:p></style:header></style:master-page>
        </office:master-styles>"#,
        frame(&image("Pictures/header.png"))
    );
    package(
        &format!(r#"<text:p>{drawings}</text:p><x:a xmlns:x="urn:x" x:source="Pictures/foreign.png"/>"#),
        &[
            ("styles.xml", &xml("document-styles", &styles)),
            ("Pictures/a b.png", "private pixels"),
            ("Object 1/content.xml", "private formula"),
            ("ObjectReplacements/Object 1", "private preview"),
            (THUMBNAIL, "private page"),
            ("Pictures/header.png", "logo"),
            ("Pictures/fill.png", "tile"),
            ("Pictures/foreign.png", "unknown"),
            ("Object 10/content.xml", "never referred to"),
        ],
    )
}

const KEPT: [&str; 4] = ["Pictures/header.png", "Pictures/fill.png", "Pictures/foreign.png", "Object 10/content.xml"];

#[test]
fn a_saved_file_holds_nothing_that_was_removed() -> Result<(), Failure> {
    let mut session = Session::open(&illustrated(), &["a"])?;
    let before = session.editor("a")?.save(Format::Odt)?;
    assert!(["pixels", "formula", "preview", "page"].iter().all(|x| holds(&before, &format!("private {x}"))));

    let saved = session.edit("a", RemoveText::new(0, 5))?.editor("a")?.save(Format::Odt)?;
    assert!(!holds(&saved, "private"));
    assert!(KEPT.iter().all(|path| part(&saved, path).is_some()));
    let manifest = part(&saved, "META-INF/manifest.xml").unwrap();
    assert!(!manifest.contains("a b.png") && !manifest.contains("Object 1/") && manifest.contains("fill.png"));

    assert_eq!(session.undo("a")?.editor("a")?.save(Format::Odt)?, before);
    Ok(())
}

#[test]
fn a_snapshot_holds_a_removed_part_only_until_a_trim() -> Result<(), Failure> {
    let mut session = Session::open(&illustrated(), &["a"])?;
    session.edit("a", RemoveText::new(0, 5))?.sync()?.restart("a")?.join("b")?.undo("a")?.sync()?;
    for member in ["a", "b"] {
        let saved = session.editor(member)?.save(Format::Odt)?;
        assert_eq!(part(&saved, "Pictures/a b.png").as_deref(), Some("private pixels"));
    }

    session.redo("a")?.sync()?.trim(0)?.sync()?.join("c")?;
    assert!(!holds(&session.sequencer().snapshot()?, "private"));
    for member in ["a", "b", "c"] {
        let editor = session.editor(member)?;
        assert!(!holds(&editor.snapshot()?, "private") && holds(&editor.snapshot()?, "never referred to"));
        let saved = editor.save(Format::Odt)?;
        assert!(!holds(&saved, "private") && KEPT.iter().all(|path| part(&saved, path).is_some()));
    }
    Ok(())
}

#[test]
fn a_stored_shell_has_a_version_and_the_one_without_is_still_read() {
    const HEADER: &str = "lychgate-shell 2\n-\nPictures/a.png\n\n";
    let body = format!("<text:p>{}</text:p>", frame(&image("Pictures/a.png")));
    let Opened { tree, shell, .. } = Opened::file(&package(&body, &[("Pictures/a.png", "pixels")])).unwrap();
    let stored = shell.to_bytes();
    let first_version = stored.strip_prefix(HEADER.as_bytes()).unwrap();
    let emptied = Opened::body_xml("<text:p/>").unwrap().tree;
    for bytes in [&stored, first_version] {
        let restored = Shell::from_snapshot(bytes, &tree).unwrap();
        assert_eq!(restored.to_bytes(), stored);
        assert!(holds(&restored.save(&tree, Format::Odt).unwrap(), "pixels"));
        assert!(!holds(&restored.save(&emptied, Format::Odt).unwrap(), "pixels"));
    }
    let cause = |bytes: &[u8]| Shell::from_snapshot(bytes, &tree).unwrap_err().to_string();
    assert!(cause(b"lychgate-shell 3\n-\n\n").contains("version"));
    assert!(cause(&stored[..stored.len() - 30]).contains("damaged"));
}

#[test]
fn a_false_signature_goes_at_once_and_the_thumbnail_after_an_edit() -> Result<(), Failure> {
    let (document, macros) = ("META-INF/documentsignatures.xml", "META-INF/macrosignatures.xml");
    let file = package("<text:p>ab</text:p>", &[(THUMBNAIL, "page"), (document, "signed"), (macros, "signed")]);
    let mut session = Session::open(&file, &["a"])?;
    let saved = session.join("b")?.editor("b")?.save(Format::Odt)?;
    assert_eq!([THUMBNAIL, document, macros].map(|path| part(&saved, path).is_some()), [true, false, true]);

    let bold = Properties::default().text("fo:font-weight", "bold");
    session.edit("a", ApplyDirectStyling::new(0, 1, bold))?.sync()?.trim(0)?.sync()?;
    assert_eq!(part(&session.editor("b")?.save(Format::Odt)?, THUMBNAIL), None);
    Ok(())
}

#[test]
fn the_generator_names_us_and_keeps_what_libreoffice_reads_from_it() -> Result<(), Failure> {
    let version = env!("CARGO_PKG_VERSION");
    let office = "OpenOffice.org/2.0$Win32 OpenOffice.org_project/680m5$Build-9011";
    for (old, new) in [
        (None, format!("Lychgate/{version}")),
        (Some(office), format!("Lychgate-{version}+{office}")),
        (Some("MicrosoftOffice/15.0 MicrosoftWord"), format!("MicrosoftOffice/15.0 MicrosoftWord Lychgate/{version}")),
    ] {
        let meta = old.map(|old| format!("<office:meta><meta:generator>{old}</meta:generator></office:meta>"));
        let meta = meta.map(|meta| xml("document-meta", &meta));
        let mut file = package("<text:p/>", meta.as_deref().map(|meta| ("meta.xml", meta)).as_slice());
        for format in [Format::Odt, Format::Fodt, Format::Odt] {
            file = Editor::open(&file, MemberId(1))?.save(format)?;
            let meta =
                if format == Format::Odt { part(&file, "meta.xml") } else { String::from_utf8(file.clone()).ok() };
            assert!(meta.unwrap().contains(&format!("<meta:generator>{new}</meta:generator>")), "{new}");
        }
    }
    Ok(())
}

fn reviewed(deleted: &str) -> String {
    let region = |id: &str, kind: &str, author: &str, content: &str| {
        format!(
            r#"<text:changed-region text:id="{id}"><text:{kind}><office:change-info>
            <dc:creator xmlns:dc="http://purl.org/dc/elements/1.1/">{author}</dc:creator>
            </office:change-info>{content}</text:{kind}></text:changed-region>"#
        )
    };
    format!(
        r#"<text:tracked-changes>{}{}</text:tracked-changes><text:p>a<text:change-start text:change-id="i"/>bc<text:change-end
        text:change-id="i"/>d<text:change text:change-id="d"/></text:p>"#,
        region("d", "deletion", "Bob", deleted),
        region("i", "insertion", "Ann", "")
    )
}

#[test]
fn the_view_tells_tracked_changes_where_edits_have_left_them() -> Result<(), Failure> {
    let mut editor = Editor::from_xml(&reviewed("<text:p>x<text:s/>y</text:p><text:p>z</text:p>"), MemberId(1))?;
    editor.apply(InsertText::new(0, "12"))?;
    let changes = editor.document().tracked_changes();
    let told: Vec<_> = changes.iter().map(|x| (x.kind, &*x.author, x.position, x.length, &*x.deleted_text)).collect();
    assert_eq!(told, [(TrackedKind::Insertion, "Ann", 3, 2, ""), (TrackedKind::Deletion, "Bob", 6, 0, "x y\nz")]);

    for change in changes.iter().rev() {
        editor.apply(RejectChange::new(&change.id).position(change.position))?;
    }
    assert_eq!((editor.document().text(), editor.document().tracked_changes()), ("12adx y\nz".into(), vec![]));
    assert_eq!(editor.apply(AcceptChange::new("i")).unwrap_err().to_string(), r#"there is no tracked change "i""#);
    Ok(())
}

#[test]
fn a_picture_in_a_tracked_deletion_stays_until_that_is_accepted() -> Result<(), Failure> {
    let body = reviewed(&format!("<text:p>{}</text:p>", frame(&image("Pictures/a.png"))));
    let mut editor = Editor::open(&package(&body, &[("Pictures/a.png", "pixels")]), MemberId(1))?;
    assert!(holds(&editor.save(Format::Odt)?, "pixels"));
    editor.apply(AcceptChange::new("d"))?;
    assert!(!holds(&editor.save(Format::Odt)?, "pixels"));
    Ok(())
}
