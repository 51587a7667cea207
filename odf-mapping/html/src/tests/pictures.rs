use crate::{Clipboard, convert};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// The header of a GIF, which is told from others by its width.
fn gif(width: u8) -> Vec<u8> {
    [&b"GIF89a"[..], &[width, 0, 1, 0, 0, 0, 0]].concat()
}

/// A picture that is shown `pixels` wide and high.
fn pict(width: u8, pixels: u32) -> String {
    let hex: String = gif(width).iter().map(|byte| format!("{byte:02x}\r\n")).collect();
    let twips = pixels * 30;
    format!(
        r"{{\pict{{\*\picprop{{\sv 1}}}}\picscalex50\picscaley50\picwgoal{twips}\pichgoal{twips}\pngblip{{\*\blipuid ab}}{hex}}}"
    )
}

fn img(name: &str, pixels: u32) -> String {
    format!(r"<img src='file:///C:\Users\ann\{name}' width={pixels} height={pixels} alt='C:\Users\ann\a.gif'>")
}

/// The widths of the embedded pictures, and the names of those that are missing.
fn paste(clipboard: &Clipboard<'_>) -> (Vec<u8>, String) {
    let converted = convert(clipboard).unwrap();
    assert!(!converted.fragment.contains("Users"));
    let data = converted.fragment.split("<office:binary-data>").skip(1).filter_map(|rest| rest.split('<').next());
    let names = converted.missing_pictures.iter().filter_map(|address| address.rsplit(['\\', '/']).next());
    (data.map(|digits| STANDARD.decode(digits).unwrap()[6]).collect(), names.collect())
}

#[test]
fn a_local_picture_needs_bytes_that_are_a_picture() {
    let html = "<img src='blob:x/a'><img src='blob:x/b'><img src='cid:/c'><img src='blob:x/b'>";
    let pictures = [("blob:x/a", &gif(7)[..]), ("blob:x/b", b"text")];
    assert_eq!(paste(&Clipboard { html, pictures: &pictures, rtf: "" }), (vec![7], "bc".into()));
}

#[test]
fn rtf_gives_its_pictures_in_order_without_spare_copies() {
    let rtf = format!(
        r"{{\rtf1{{\*\listtable{}}}\headery9{{\headerr \}} {}}}\{{{{\*\shppict{}}}{{\nonshppict{}}}{{\shp{{\*\shpinst}}{{\shprslt{}}}}}{{\shp{{\sv{}}}}}}}",
        pict(9, 9),
        pict(9, 9),
        pict(1, 9),
        pict(9, 9),
        pict(9, 9),
        pict(2, 9),
    );
    let bullet = format!("<span style='mso-list:Ignore'>{}</span>", img("bullet", 8));
    let html = [bullet, img("a", 50), img("b", 50), img("c", 50)].concat();
    assert_eq!(paste(&Clipboard { html: &html, rtf: &rtf, pictures: &[] }), (vec![1, 2], "b".into()));
    for len in 0..rtf.len() {
        assert!(!paste(&Clipboard { html: &html, rtf: &rtf[..len], pictures: &[] }).0.contains(&9));
    }
}

#[test]
fn where_the_counts_differ_the_sizes_decide() {
    let (html, rtf) = ([img("a", 20), img("b", 50), img("c", 80)].concat(), [pict(1, 49), pict(2, 200)].concat());
    assert_eq!(paste(&Clipboard { html: &html, rtf: &rtf, pictures: &[] }), (vec![1], "ac".into()));
}
