//! The spellings of a number that `style:num-format` can ask for.

/// The longest run of one letter in a label. A number that needs more is written in digits.
const MAX_REPEATS: u32 = 200;

/// The zero of each script whose decimal digits follow it in Unicode.
const ZEROS: &str = "٠۰०০੦૦୦௦౦೦൦๐໐༠၀០᠐０";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NumberFormat {
    Digits {
        zero: char,
        width: usize,
    },
    /// After z come aa, ab, ac.
    Letters {
        first: char,
    },
    /// After z come aa, bb, cc.
    RepeatedLetters {
        first: char,
    },
    UpperRoman,
    LowerRoman,
    Circled,
}

impl NumberFormat {
    pub(super) const DECIMAL: NumberFormat = NumberFormat::Digits { zero: '0', width: 1 };

    /// Reads a format by its first number: "a", or "01" of "01, 02, 03, ...". An empty format shows no number, and
    /// an unknown one is decimal.
    pub(super) fn parse(format: &str, repeats_letters: bool) -> Option<NumberFormat> {
        let one = format.split(',').next().unwrap_or(format);
        Some(match one.chars().next()? {
            first @ ('a' | 'A') if one.len() == 1 && repeats_letters => Self::RepeatedLetters { first },
            first @ ('a' | 'A') if one.len() == 1 => Self::Letters { first },
            'I' if one.len() == 1 => Self::UpperRoman,
            'i' if one.len() == 1 => Self::LowerRoman,
            '0' if matches!(one, "01" | "001" | "0001" | "00001") => Self::Digits { zero: '0', width: one.len() },
            '①' => Self::Circled,
            digit => {
                Self::Digits { zero: ZEROS.chars().find(|&zero| after(zero, 1) == digit).unwrap_or('0'), width: 1 }
            }
        })
    }

    pub(super) fn spell(self, number: u32) -> String {
        match (self, number) {
            // LibreOffice writes zero like this in every format.
            (_, 0) => "0".into(),
            (Self::Digits { zero, width }, _) => {
                format!("{number:0width$}").bytes().map(|digit| after(zero, u32::from(digit - b'0'))).collect()
            }
            (Self::Letters { first }, _) => letters(first, number),
            (Self::RepeatedLetters { first }, _) if number <= 26 * MAX_REPEATS => {
                after(first, (number - 1) % 26).to_string().repeat(number.div_ceil(26) as usize)
            }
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

fn letters(first: char, mut number: u32) -> String {
    let mut letters = String::new();
    while number > 0 {
        letters.insert(0, after(first, (number - 1) % 26));
        number = (number - 1) / 26;
    }
    letters
}

fn roman(number: u32) -> String {
    const HUNDREDS: [&str; 10] = ["", "C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"];
    const TENS: [&str; 10] = ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"];
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    let number = number as usize;
    "M".repeat(number / 1000) + HUNDREDS[number / 100 % 10] + TENS[number / 10 % 10] + UNITS[number % 10]
}
