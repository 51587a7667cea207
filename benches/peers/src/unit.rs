//! What a figure counts, and how it is printed.

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Seconds,
    Bytes,
}

impl Unit {
    pub fn format(self, figure: f64) -> String {
        let scales = match self {
            Self::Seconds => [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")],
            Self::Bytes => [(1e6, "MB"), (1e3, "kB"), (1.0, "B")],
        };
        let (scale, symbol) = scales.into_iter().find(|&(scale, _)| figure >= scale).unwrap_or(scales[2]);
        format!("{} {symbol}", three_digits(figure / scale))
    }
}

pub fn three_digits(number: f64) -> String {
    let decimals = [100.0, 10.0, 1.0].into_iter().filter(|&threshold| number < threshold).count();
    format!("{number:.decimals$}")
}
