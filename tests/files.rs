//! Documents and scripts as people have them give what the clean file gives, or a message that names the cause.
#![cfg(feature = "script")]

use lychgate::operations::{InsertText, MakeList, Paste, SetLink, SetParagraphStyle};
use lychgate::script::{Failure, Player, Session};
use lychgate::{EditError, Editor, Error, Format, MemberId};

const BODY: &str =
    "<text:p>Käse und Brot</text:p><text:list><text:list-item><text:p>é</text:p></text:list-item></text:list>";
const SCRIPT: &str = "# Käse\n{\"optype\":\"Open\",\"xml\":\"<text:p>é</text:p>\"}\n\n{\"optype\":\"Print\"}\n";

fn flat(encoding: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"{encoding}\"?>\n\
         <office:document xmlns:office=\"urn:oasis:names:tc:opendocument:xmlns:office:1.0\"\n\
         xmlns:text=\"urn:oasis:names:tc:opendocument:xmlns:text:1.0\">\n\
         <office:body><office:text>{BODY}</office:text></office:body></office:document>\n"
    )
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

/// Both byte orders, with and without a mark.
fn utf16(text: &str) -> Vec<Vec<u8>> {
    let encode = |text: &str| [u16::to_le_bytes, u16::to_be_bytes].map(|x| text.encode_utf16().flat_map(x).collect());
    [encode(text), encode(&format!("\u{feff}{text}"))].concat()
}

fn output_of(script: &[u8]) -> Result<String, Failure> {
    let mut output = Vec::new();
    Player::default().run("script", script, &mut output)?;
    Ok(String::from_utf8(output).unwrap())
}

#[test]
fn a_document_reads_alike_however_it_is_spelled() -> Result<(), Failure> {
    let clean = flat("UTF-8");
    let prefixed = clean.replace("<text:", "<t:").replace("</text:", "</t:").replace("xmlns:text=", "xmlns:t=");
    let unprefixed = clean.replace("<text:", "<").replace("</text:", "</").replace("xmlns:text=", "xmlns=");
    let pretty = clean.replace("><", ">\n\t<").replace("Käse und", "\n  Käse\n  und");
    let texts = [format!("\u{feff}{clean}"), pretty.replace('\n', "\r\n"), prefixed, unprefixed, pretty];
    let legacy = ["ISO-8859-1", "windows-1252"].map(|encoding| latin1(&flat(encoding)));
    for file in texts.into_iter().map(String::into_bytes).chain(legacy).chain(utf16(&flat("UTF-16"))) {
        let mut session = Session::open(&file, &["a"])?;
        session.expect_xml(BODY)?.edit("a", InsertText::new(0, "→"))?;
        for format in [Format::Odt, Format::Fodt] {
            Session::open(&session.editor("a")?.save(format)?, &["a"])?.expect_text("→Käse und Brot\né")?;
        }
    }
    Ok(())
}

#[test]
fn an_encoding_is_never_guessed() {
    let cause = |file: &[u8]| Editor::open(file, MemberId(1)).unwrap_err().to_string();
    assert!(cause(&latin1(&flat("UTF-8"))).contains("not valid UTF-8"));
    assert!(cause(flat("Klingon").as_bytes()).contains("unknown text encoding \"Klingon\""));
    let failure = output_of(&latin1(SCRIPT)).unwrap_err().to_string();
    assert!(failure.starts_with("script:2: ") && failure.contains("UTF-8"), "{failure}");
}

#[test]
fn a_script_plays_alike_however_it_is_spelled() -> Result<(), Failure> {
    let (clean, windows) = (output_of(SCRIPT.as_bytes())?, SCRIPT.replace('\n', "\r\n"));
    assert!(clean.contains('é'));
    let texts =
        [format!("\u{feff}{SCRIPT}"), SCRIPT.replace('\n', "\r"), SCRIPT.replace('\n', " \n\t"), windows.clone()];
    for script in texts.into_iter().map(String::into_bytes).chain(utf16(&windows)) {
        assert_eq!(output_of(&script)?, clean);
    }
    Ok(())
}

#[test]
fn a_pretty_printed_script_plays_like_the_plain_one() -> Result<(), Failure> {
    let pretty = SCRIPT.replace('{', "{\n  ").replace("\",\"", "\",\n  \"").replace('}', "\n}");
    assert_eq!(output_of(pretty.as_bytes())?, output_of(SCRIPT.as_bytes())?);
    Ok(())
}

#[test]
fn an_extension_may_be_in_any_case() -> Result<(), Failure> {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("A.ODT", "PK"), ("B.Ott", "PK"), ("C.FODT", "<?")] {
        let path = folder.path().join(name);
        Editor::from_xml(BODY, MemberId(1))?.save_file(&path)?;
        assert!(std::fs::read(&path).unwrap().starts_with(start.as_bytes()));
        Session::open_file(&path, &["a"])?.expect_xml(BODY)?;
    }
    Ok(())
}

#[test]
fn characters_that_xml_cannot_hold_never_reach_a_file() -> Result<(), Error> {
    for forbidden in ['\0', '\u{1b}', '\u{1f}', '\u{fffe}', '\u{ffff}'] {
        let (mut editor, text) = (Editor::from_xml("<text:p>x</text:p>", MemberId(1))?, format!("a{forbidden}b"));
        let refusal = Err(EditError::ForbiddenCharacter(forbidden).into());
        assert_eq!(editor.apply(InsertText::new(0, &text)), refusal);
        assert_eq!(editor.apply(SetLink::new(0, 1, &text)), refusal);
        editor.apply(Paste::new(0).text(&text))?;
        editor.apply(SetParagraphStyle::new(0, &text))?;
        editor.apply(MakeList::new(0).style_name(&text))?;
        assert_eq!(Editor::open(&editor.save(Format::Odt)?, MemberId(1))?.document().text(), "abx");
    }
    Ok(())
}

#[test]
fn markup_in_text_stays_text() -> Result<(), Error> {
    const TEXT: &str = " <a> & ]]> \"'\t\u{85}\u{2028}😀  ";
    let mut editor = Editor::from_xml("", MemberId(1))?;
    editor.apply(InsertText::new(0, TEXT))?;
    assert_eq!(Editor::open(&editor.save(Format::Fodt)?, MemberId(1))?.document().text(), TEXT);
    Ok(())
}
