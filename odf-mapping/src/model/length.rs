//! Lengths, between ODF's units and hundredths of a millimetre.

const POINT: f64 = 2540.0 / 72.0;
const UNITS: [(&str, f64); 7] = [
    ("mm", 100.0),
    ("cm", 1000.0),
    ("in", 2540.0),
    ("inch", 2540.0),
    ("pt", POINT),
    ("pc", 12.0 * POINT),
    ("px", 2540.0 / 96.0),
];

/// A number as ODF spells it, which has neither a plus nor an exponent.
pub(crate) fn decimal(text: &str) -> Option<f64> {
    text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-')).then(|| text.parse().ok())?
}

/// A length with a unit, in hundredths of a millimetre. A hairline does not vanish.
pub(crate) fn from_odf(text: &str) -> Option<i32> {
    let exact = UNITS.iter().find_map(|(unit, size)| Some(decimal(text.strip_suffix(unit)?)? * size))?;
    let rounded = if exact != 0.0 && exact.abs() < 1.0 { exact.signum() } else { exact.round() };
    (rounded.abs() <= f64::from(i32::MAX)).then_some(rounded as i32)
}

/// A length that is not negative.
pub(crate) fn size(text: &str) -> Option<u32> {
    from_odf(text)?.try_into().ok()
}

pub(crate) fn to_millimetres(hundredths: i32) -> String {
    format!("{}mm", f64::from(hundredths) / 100.0)
}

/// In points if it is what a whole number of tenths rounds to, so that 12pt does not come back as 11.99pt.
pub(crate) fn to_font_size(hundredths: i32) -> String {
    let points = format!("{}pt", (f64::from(hundredths) / POINT * 10.0).round() / 10.0);
    if from_odf(&points) == Some(hundredths) { points } else { to_millimetres(hundredths) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_is_read() {
        for inch in ["25.4mm", "2.54cm", "1in", "72pt", "6pc", "96px"] {
            assert_eq!(from_odf(inch), Some(2540), "{inch}");
        }
        assert_eq!(from_odf("-.001mm"), Some(-1));
        for bad in ["", "cm", "1", "1e3cm", "infin", "1,5cm", "99999999999cm"] {
            assert_eq!(from_odf(bad), None, "{bad}");
        }
    }

    #[test]
    fn font_sizes_come_back_exactly() {
        for tenths in 1..10_000 {
            let size = format!("{}pt", f64::from(tenths) / 10.0);
            assert_eq!(from_odf(&size).map(to_font_size), Some(size));
        }
    }
}
