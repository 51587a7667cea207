//! The spellings of a number that `style:num-format` can ask for.

use super::scripts::{self, Numerals};

const LOWER_CASE: &str = "abcdefghijklmnopqrstuvwxyz";
const UPPER_CASE: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The longest run of one letter in a label. A number that needs more is written in digits.
const MAX_REPEATS: u32 = 200;

/// The zero of each script whose decimal digits follow it in Unicode.
const ZEROS: &str = "٠۰०০੦૦୦௦౦೦൦๐໐༠၀០᠐０";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NumberFormat {
    Digits {
        zero: char,
        width: usize,
    },
    Letters {
        letters: &'static str,
        overflow: Overflow,
        is_capitalized: bool,
    },
    UpperRoman,
    LowerRoman,
    Circled,
    /// 1st, 2nd, 3rd.
    Ordinal,
    Numerals(Numerals),
    JapaneseLegal,
    KoreanWords,
    Hebrew,
}

/// What comes after an alphabet's last letter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Overflow {
    /// aa, ab, ac.
    Carry,
    /// aa, bb, cc.
    Repeat,
    /// a, b, c again.
    Cycle,
    /// 27, 28, 29.
    Digits,
}

impl NumberFormat {
    pub(crate) const DECIMAL: NumberFormat = NumberFormat::Digits { zero: '0', width: 1 };

    /// Reads a format by its first number: "a", or "01" of "01, 02, 03, ...". An empty format shows no number, and
    /// an unknown one is decimal.
    pub(crate) fn parse(format: &str, repeats_letters: bool) -> Option<NumberFormat> {
        let one = format.split(',').next().unwrap_or(format);
        let overflow = if repeats_letters { Overflow::Repeat } else { Overflow::Carry };
        let latin = |letters| Self::Letters { letters, overflow, is_capitalized: false };
        Some(match one.chars().next()? {
            'a' if one.len() == 1 => latin(LOWER_CASE),
            'A' if one.len() == 1 => latin(UPPER_CASE),
            '1' if format == "1st" => Self::Ordinal,
            'I' if one.len() == 1 => Self::UpperRoman,
            'i' if one.len() == 1 => Self::LowerRoman,
            '0' if matches!(one, "01" | "001" | "0001" | "00001") => Self::Digits { zero: '0', width: one.len() },
            '①' => Self::Circled,
            digit => scripts::parse(format).unwrap_or_else(|| Self::Digits {
                zero: ZEROS.chars().find(|&zero| after(zero, 1) == digit).unwrap_or('0'),
                width: 1,
            }),
        })
    }

    pub(crate) fn spell(self, number: u32) -> String {
        match (self, number) {
            // LibreOffice writes zero like this in every format.
            (_, 0) => "0".into(),
            (Self::DECIMAL, _) => number.to_string(),
            (Self::Digits { zero, width }, _) => {
                format!("{number:0width$}").bytes().map(|digit| after(zero, u32::from(digit - b'0'))).collect()
            }
            (Self::Letters { letters, overflow, is_capitalized }, _) => {
                let mut spelled = in_letters(letters, overflow, number).into_iter();
                let capital = is_capitalized.then(|| spelled.next()).flatten();
                capital.into_iter().flat_map(char::to_uppercase).chain(spelled).collect()
            }
            (Self::Ordinal, _) => {
                let last = if number / 10 % 10 == 1 { 0 } else { number as usize % 10 };
                format!("{number}{}", ["th", "st", "nd", "rd"].get(last).unwrap_or(&"th"))
            }
            (Self::Numerals(numerals), ..100_000) => numerals.spell(number),
            (Self::KoreanWords, ..100_000) => scripts::korean_words(number),
            (Self::JapaneseLegal, ..10_000) => scripts::japanese_legal(number),
            (Self::Hebrew, ..1000) => scripts::hebrew(number),
            (Self::UpperRoman, _) if number <= 1000 * MAX_REPEATS => roman(number),
            (Self::LowerRoman, _) if number <= 1000 * MAX_REPEATS => roman(number).to_ascii_lowercase(),
            (Self::Circled, 1..=20) => after('①', number - 1).into(),
            (Self::Circled, 21..=35) => after('㉑', number - 21).into(),
            (Self::Circled, 36..=50) => after('㊱', number - 36).into(),
            _ => number.to_string(),
        }
    }
}

fn after(first: char, steps: u32) -> char {
    char::from_u32(u32::from(first) + steps).unwrap_or(first)
}

fn in_letters(letters: &str, overflow: Overflow, number: u32) -> Vec<char> {
    let len = letters.chars().count() as u32;
    let letter = |number: u32| letters.chars().nth(((number - 1) % len) as usize);
    let times = |count: u32| letter(number).into_iter().cycle().take(count as usize).collect();
    match overflow {
        Overflow::Carry => {
            let places = std::iter::successors(Some(number), |rest| Some((rest - 1) / len).filter(|rest| *rest > 0));
            let mut spelled: Vec<char> = places.filter_map(letter).collect();
            spelled.reverse();
            spelled
        }
        Overflow::Repeat if number <= len * MAX_REPEATS => times(number.div_ceil(len)),
        Overflow::Digits if number <= len => times(1),
        Overflow::Cycle => times(1),
        Overflow::Repeat | Overflow::Digits => number.to_string().chars().collect(),
    }
}

fn roman(number: u32) -> String {
    const HUNDREDS: [&str; 10] = ["", "C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"];
    const TENS: [&str; 10] = ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"];
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    let number = number as usize;
    "M".repeat(number / 1000) + HUNDREDS[number / 100 % 10] + TENS[number / 10 % 10] + UNITS[number % 10]
}
