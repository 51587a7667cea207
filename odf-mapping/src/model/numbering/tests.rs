use super::number_format::NumberFormat;
use super::*;
use lychgate_xml::Element;

fn style(levels: &str) -> ListStyle {
    ListStyle::read(&Element { children: Element::parse_fragment(levels).unwrap(), ..Element::new("text:list-style") })
}

fn number(level: usize, format: &str, more: &str) -> String {
    format!(r#"<text:list-level-style-number text:level="{level}" style:num-format="{format}" {more}/>"#)
}

#[test]
fn numbers_are_spelt_as_in_libreoffice() {
    for (format, repeats, expected) in [
        ("a", false, ["0", "b", "ab", "eww"]),
        ("I", false, ["0", "II", "XXVIII", "MMMMI"]),
        ("i", false, ["0", "ii", "xxviii", "mmmmi"]),
        ("A", true, ["0", "B", "BB", &"W".repeat(154)]),
        ("01, 02, 03, ...", false, ["0", "02", "28", "4001"]),
        ("١, ٢, ٣, ...", false, ["0", "٢", "٢٨", "٤٠٠١"]),
        ("①, ②, ③, ...", false, ["0", "②", "㉘", "4001"]),
        ("unknown", false, ["0", "2", "28", "4001"]),
    ] {
        let format = NumberFormat::parse(format, repeats).unwrap();
        assert_eq!([0, 2, 28, 4001].map(|number| format.spell(number)), expected);
        assert!(format.spell(u32::MAX).chars().count() <= 10);
    }
}

#[test]
fn numbers_of_other_scripts_are_spelt_as_in_libreoffice() {
    for (format, expected) in [
        ("一, 二, 三, ...", ["二", "十五", "六十", "一百零一"]),
        ("壹, 貳, 參, ...", ["貳", "壹拾伍", "陸拾", "壹佰零壹"]),
        ("壱, 弐, 参, ...", ["弐", "壱伍", "六零", "壱零壱"]),
        ("일, 이, 삼, ...", ["이", "십오", "육십", "백일"]),
        ("하나, 둘, 셋, ...", ["둘", "열다섯", "예순", "백일"]),
        ("甲, 乙, 丙, ...", ["乙", "15", "60", "101"]),
        ("ア, イ, ウ, ...", ["イ", "ソ", "セ", "ケ"]),
        ("א, י, ק, ...", ["ב", "טו", "ס", "קא"]),
        ("а, б, .., аа, бб, ... (ru)", ["б", "п", "ббб", "оооо"]),
        ("А, Б, .., Аа, Аб, ... (ru)", ["Б", "П", "Бб", "Во"]),
        ("1st", ["2nd", "15th", "60th", "101st"]),
    ] {
        let format = NumberFormat::parse(format, false).unwrap();
        assert_eq!([2, 15, 60, 101].map(|number| format.spell(number)), expected);
        assert!(format.spell(u32::MAX).chars().count() <= 12);
    }
}

#[test]
fn a_pattern_overrides_the_affixes_and_drops_hidden_numbers() {
    let pattern = |text: &str| format!(r#"style:num-suffix="!" loext:num-list-format="{text}""#);
    let levels = [number(1, "I", &pattern("Art %1%:")), number(2, "", ""), number(3, "a", &pattern("%1%-%2%.%3%"))];
    let style = style(&levels.concat());
    assert_eq!(style.label(&[4]).unwrap(), "Art IV:");
    assert_eq!(style.label(&[4, 1, 2]).unwrap(), "IV-b");
}

#[test]
fn labels_show_outer_levels_between_their_own_affixes() {
    let outer = number(1, "A", r#"style:num-suffix="]" text:start-value="3""#);
    let style =
        style(&(outer + &number(2, "i", r#"style:num-prefix="(" style:num-suffix=")" text:display-levels="9""#)));
    assert_eq!((style.start_value(1), style.start_value(2)), (3, 1));
    assert_eq!(style.label(&[3, 4]).unwrap(), "(C.iv)");
    assert_eq!(style.label(&[3, 4, 5]).unwrap(), "5.");
    assert_eq!(style.label(&[7; 30]).unwrap(), "7.");
    assert_eq!(style.label(&[]), None);
}

#[test]
fn bullets_keep_their_dot_and_hidden_numbers_do_not() {
    let around = |middle: &str| style(&(number(1, "1", "") + middle + &number(3, "1", r#"text:display-levels="3""#)));
    let bullet = around(r#"<text:list-level-style-bullet text:level="2" text:bullet-char="-" style:num-suffix="."/>"#);
    assert_eq!(bullet.label(&[1, 2]).unwrap(), "-");
    assert_eq!(bullet.label(&[1, 2, 3]).unwrap(), "1..3");
    let hidden = around(&number(2, "", ""));
    assert_eq!(hidden.label(&[1, 2]), None);
    assert_eq!(hidden.label(&[1, 2, 3]).unwrap(), "1.3");
}

#[test]
fn default_styles_cover_every_level() {
    assert_eq!(ListStyle::read(&default_list_style("L", false)), ListStyle::fallback());
    let numbered = default_list_style("L", true);
    assert_eq!(numbered.elements().count(), LEVELS);
    assert_eq!(ListStyle::read(&numbered).label(&[2; LEVELS]).unwrap(), "2.");
    assert!(!ListStyle::fallback().is_consecutive());
}
