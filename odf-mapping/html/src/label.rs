//! Reads a list item's label as it was shown, such as `(b)`, `2.1.` or `Article IV`.

use super::list::{Item, Label, MAX_NUMBER, Marker, Numbering, Numeral};

pub(super) const TWO_DIGITS: &str = "01, 02, 03, ...";

/// `level` counts from 0. `previous` is the item before on that level, which tells the letter `i` from the numeral.
pub(super) fn read(shown: &str, level: usize, previous: Option<&Item>) -> Label {
    let shown = shown.trim();
    let expected = previous.and_then(Item::numeral).map(|last| Numeral { number: last.number + 1, ..last });
    let word = last_word(shown, char::is_alphanumeric);
    let own = [word, last_word(shown, |c| c.is_ascii_digit())]
        .into_iter()
        .flatten()
        .find_map(|(before, word, after)| Some((before, numeral(word, expected)?, after)));
    // A bare `o` is Word's hollow bullet.
    let Some((mut prefix, own, suffix)) = own.filter(|(_, own, _)| shown != "o" || Some(*own) == expected) else {
        return Label::of(without_number(shown, level), 1);
    };
    let mut outer = Vec::new();
    while outer.len() < level
        && let Some((before, word, ".")) = last_word(prefix, char::is_alphanumeric)
        && let Some(numeral) = numeral(word, None)
    {
        outer.insert(0, (numeral, word.into()));
        prefix = before;
    }
    let numbering = Numbering {
        prefix: prefix.into(),
        suffix: suffix.to_owned().into(),
        shown_levels: outer.len() + 1,
        // Word counts `aa`, `bb`, where ODF by default counts `aa`, `ab`.
        repeats_letters: matches!(own.format, "a" | "A") && own.number > 27,
        ..Numbering::plain(own.format)
    };
    Label { marker: Marker::Number(numbering), number: own.number, outer }
}

fn without_number(shown: &str, level: usize) -> Marker {
    let mut chars = shown.chars();
    match (chars.next(), chars.next()) {
        (Some(sign @ ('-' | '\u{2010}'..='\u{2bff}')), None) => Marker::Bullet(sign),
        // Any other sign is a code in a symbol font.
        (Some(sign), None) if sign <= '\u{ff}' || !sign.is_alphanumeric() => Marker::bullet_for(level),
        _ => Marker::Number(Numbering { prefix: shown.into(), ..Numbering::NONE }),
    }
}

/// The last stretch of characters that `is_part` accepts, with what comes before and after it.
fn last_word(text: &str, is_part: fn(char) -> bool) -> Option<(&str, &str, &str)> {
    let through_word = text.trim_end_matches(|c| !is_part(c));
    let before = through_word.trim_end_matches(is_part);
    (!through_word.is_empty()).then(|| (before, &through_word[before.len()..], &text[through_word.len()..]))
}

fn numeral(word: &str, expected: Option<Numeral>) -> Option<Numeral> {
    let with = |format| move |number| Numeral { format, number };
    let (lower, upper) = (word.to_ascii_lowercase(), word.to_ascii_uppercase());
    let [letters, numerals] = if word == lower { ["a", "i"] } else { ["A", "I"] };
    let digits = word.parse().ok();
    let decimal = digits.filter(|number: &u32| number.to_string() == word).map(with("1"));
    let padded = digits.filter(|number| format!("{number:02}") == word).map(with(TWO_DIGITS));
    let (letter, roman) = (letter_value(&lower).map(with(letters)), roman_value(&lower).map(with(numerals)));
    let readings =
        if lower == "i" || word.len() > 1 { [decimal, padded, roman, letter] } else { [decimal, letter, roman, None] };
    let mut readings = readings.into_iter().flatten().filter(|reading| reading.number <= MAX_NUMBER);
    let likeliest = readings.clone().find(|reading| Some(*reading) == expected).or(readings.next());
    likeliest.filter(|_| word == lower || word == upper)
}

/// Word counts `a` to `z`, then `aa`, `bb` and so on.
fn letter_value(word: &str) -> Option<u32> {
    let first = word.bytes().next().filter(u8::is_ascii_lowercase)?;
    word.bytes().all(|byte| byte == first).then(|| 26 * (word.len() as u32 - 1) + u32::from(first - b'a') + 1)
}

/// Only for the usual spelling, so that a word such as `dim` is no number.
fn roman_value(word: &str) -> Option<u32> {
    const PLACES: [(u32, [&str; 9]); 4] = [
        (1000, ["m", "mm", "mmm", "", "", "", "", "", ""]),
        (100, ["c", "cc", "ccc", "cd", "d", "dc", "dcc", "dccc", "cm"]),
        (10, ["x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"]),
        (1, ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]),
    ];
    let (mut rest, mut total) = (word, 0);
    for (unit, digits) in PLACES {
        let fitting = (1..).zip(digits).filter(|(_, digit)| !digit.is_empty() && rest.starts_with(digit));
        if let Some((count, digit)) = fitting.max_by_key(|(_, digit)| digit.len()) {
            (rest, total) = (&rest[digit.len()..], total + count * unit);
        }
    }
    (rest.is_empty() && total > 0).then_some(total)
}
