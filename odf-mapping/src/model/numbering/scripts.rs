//! The alphabets and numerals of other scripts than Latin, under the names that LibreOffice gives their formats.

use super::number_format::{NumberFormat, Overflow};

const RUSSIAN: &str = "абвгдежзиклмнопрстуфхцчшщыэюя";
const BULGARIAN: &str = "абвгдежзиклмнопрстуфхцчшщъюя";
const SERBIAN: &str = "абвгдђежзијклљмнњопрстћуфхцчџш";

/// A format is known by the first three of its letters.
const ALPHABETS: [(&str, Overflow); 20] = [
    ("甲乙丙丁戊己庚辛壬癸", Overflow::Digits),
    ("子丑寅卯辰巳午未申酉戌亥", Overflow::Digits),
    ("アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン", Overflow::Cycle),
    ("ｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜｦﾝ", Overflow::Cycle),
    (
        "イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセスン",
        Overflow::Cycle,
    ),
    ("ｲﾛﾊﾆﾎﾍﾄﾁﾘﾇﾙｦﾜｶﾖﾀﾚｿﾂﾈﾅﾗﾑｳヰﾉｵｸﾔﾏｹﾌｺｴﾃｱｻｷﾕﾒﾐｼヱﾋﾓｾｽﾝ", Overflow::Cycle),
    ("ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ", Overflow::Cycle),
    ("가나다라마바사아자차카타파하", Overflow::Cycle),
    ("㉠㉡㉢㉣㉤㉥㉦㉧㉨㉩㉪㉫㉬㉭", Overflow::Cycle),
    ("㉮㉯㉰㉱㉲㉳㉴㉵㉶㉷㉸㉹㉺㉻", Overflow::Cycle),
    ("أبتثجحخدذرزسشصضطظعغفقكلمنهوى", Overflow::Carry),
    ("آبپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی", Overflow::Carry),
    ("אבגדהוזחטיכלמנסעפצקרשת", Overflow::Carry),
    ("กขคงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรฤลฦวศษสหฬอฮ", Overflow::Carry),
    ("कखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसह", Overflow::Carry),
    ("កខគឃងចឆជឈញដឋឌឍណតថទធនបផពភមយរលវសហឡអ", Overflow::Carry),
    ("ກຂຄງຈຊຍດຕຖທນບປຜຝພຟມຢຣລວສຫອຮຯຮໜໝ", Overflow::Carry),
    ("ཀཁགངཅཆཇཉཏཐདནཔཕབམཙཚཛཝཞཟའཡརལཤསཧཨ", Overflow::Carry),
    ("ကခဂဃငစဆဇဈညဋဌဍဎဏတထဒဓနပဖဗဘမယရလဝသဟဠအ", Overflow::Carry),
    ("*†‡§", Overflow::Repeat),
];

/// Numerals that name each digit and then its power of ten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Numerals {
    one_to_nine: &'static str,
    /// Ten, a hundred, a thousand and ten thousand.
    powers: &'static str,
    /// What stands for the zeros between two digits.
    zero: &'static str,
    one: SilentOne,
}

/// Where the digit one is left out before a power.
#[derive(Clone, Copy, Debug, PartialEq)]
enum SilentOne {
    Never,
    InTeens,
    Always,
}

const KOREAN: Numerals =
    Numerals { one_to_nine: "일이삼사오육칠팔구", powers: "십백천만", zero: "", one: SilentOne::Always };

const NUMERALS: [Numerals; 4] = [
    Numerals {
        one_to_nine: "一二三四五六七八九", powers: "十百千万", zero: "零", one: SilentOne::InTeens
    },
    Numerals { one_to_nine: "壹贰叁肆伍陆柒捌玖", powers: "拾佰仟万", zero: "零", one: SilentOne::Never },
    Numerals { one_to_nine: "壹貳參肆伍陸柒捌玖", powers: "拾佰仟萬", zero: "零", one: SilentOne::Never },
    KOREAN,
];

pub(super) fn parse(format: &str) -> Option<NumberFormat> {
    let start: String = format.split(", ").take(3).collect();
    let cyrillic = [("(ru)", RUSSIAN), ("(bg)", BULGARIAN), ("(sr)", SERBIAN)];
    if let Some((_, letters)) = cyrillic.into_iter().find(|(language, _)| format.ends_with(language)) {
        let overflow = if format.to_lowercase().contains("бб") { Overflow::Repeat } else { Overflow::Carry };
        return Some(NumberFormat::Letters { letters, overflow, is_capitalized: format.starts_with('А') });
    }
    let is_named = |signs: &str| start.chars().count() == 3 && signs.starts_with(&start);
    let alphabet = ALPHABETS.into_iter().find(|(letters, _)| is_named(letters));
    match &*start {
        "איק" => Some(NumberFormat::Hebrew),
        "하나둘셋" => Some(NumberFormat::KoreanWords),
        "壱弐参" => Some(NumberFormat::JapaneseLegal),
        _ => alphabet
            .map(|(letters, overflow)| NumberFormat::Letters { letters, overflow, is_capitalized: false })
            .or_else(|| NUMERALS.into_iter().find(|x| is_named(x.one_to_nine)).map(NumberFormat::Numerals)),
    }
}

fn sign(signs: &str, index: u32) -> Option<char> {
    signs.chars().nth(index as usize)
}

impl Numerals {
    /// Spells a number from 1 to 99,999.
    pub(super) fn spell(self, number: u32) -> String {
        let (mut text, mut owes_zero) = (String::new(), false);
        for power in (0..=number.ilog10()).rev() {
            let digit = number / 10u32.pow(power) % 10;
            if digit == 0 {
                owes_zero = true;
                continue;
            }
            if std::mem::take(&mut owes_zero) {
                text.push_str(self.zero);
            }
            let may_be_silent = self.one == SilentOne::Always || (self.one == SilentOne::InTeens && number < 20);
            text.extend(sign(self.one_to_nine, digit - 1).filter(|_| !(digit == 1 && power > 0 && may_be_silent)));
            text.extend(power.checked_sub(1).and_then(|index| sign(self.powers, index)));
        }
        text
    }
}

/// Spells a number from 1 to 9,999, one sign for each digit.
pub(super) fn japanese_legal(number: u32) -> String {
    number.to_string().chars().filter_map(|digit| sign("零壱弐参四伍六七八九", digit.to_digit(10)?)).collect()
}

/// Spells a number from 1 to 99,999. The native words end at 99.
pub(super) fn korean_words(number: u32) -> String {
    const TENS: [&str; 10] = ["", "열", "스물", "서른", "마흔", "쉰", "예순", "일흔", "여든", "아흔"];
    const UNITS: [&str; 10] = ["", "하나", "둘", "셋", "넷", "다섯", "여섯", "일곱", "여덟", "아홉"];
    match number as usize {
        small @ ..100 => [TENS[small / 10], UNITS[small % 10]].concat(),
        _ => KOREAN.spell(number),
    }
}

/// Spells a number from 1 to 999 in letters whose values add up.
pub(super) fn hebrew(number: u32) -> String {
    let mut text = "ת".repeat(number as usize / 400);
    let mut push = |signs, digit: u32| text.extend(digit.checked_sub(1).and_then(|index| sign(signs, index)));
    push("קרש", number % 400 / 100);
    match number % 100 {
        // Ten and five or six would spell a name of God.
        rest @ (15 | 16) => [9, rest - 9].into_iter().for_each(|digit| push("אבגדהוזחט", digit)),
        rest => {
            push("יכלמנסעפצ", rest / 10);
            push("אבגדהוזחט", rest % 10);
        }
    }
    text
}
