//! Which items of two sequences stand for each other. Pairs are indices, and ascend on both sides.

use std::ops::Range;

use foldhash::HashSet;
use similar::{Algorithm, DiffOp, capture_diff_slices};

pub(super) type Pair = (usize, usize);

/// Between equal items, no more pairs than this are weighed. The items of a larger gap are paired in their order.
pub(super) const MAX_WEIGHED: usize = 100_000;

/// Pairs of equal items.
pub(super) fn equal(present: &[u64], wanted: &[u64]) -> Vec<Pair> {
    // What only one side has would cost the search most of its time.
    let shared = |own: &[u64], other: &[u64]| -> (Vec<usize>, Vec<u64>) {
        let other: HashSet<u64> = other.iter().copied().collect();
        own.iter().copied().enumerate().filter(|(_, key)| other.contains(key)).unzip()
    };
    let ((left, left_keys), (right, right_keys)) = (shared(present, wanted), shared(wanted, present));
    let mut pairs = Vec::new();
    for op in capture_diff_slices(Algorithm::Myers, &left_keys, &right_keys) {
        if let DiffOp::Equal { old_index, new_index, len } = op {
            pairs.extend((0..len).map(|step| (left[old_index + step], right[new_index + step])));
        }
    }
    pairs
}

/// What lies before each pair and after the last, with that pair. `ends` are the lengths of the sequences.
pub(super) fn gaps(pairs: &[Pair], ends: Pair) -> impl Iterator<Item = (Range<usize>, Range<usize>, Option<Pair>)> {
    let mut start = (0, 0);
    pairs.iter().copied().map(Some).chain([None]).map(move |pair| {
        let end = pair.unwrap_or(ends);
        let start = std::mem::replace(&mut start, (end.0 + 1, end.1 + 1));
        (start.0..end.0, start.1..end.1, pair)
    })
}

/// The equal pairs, and between them those that fit each other and have the most words in common.
pub(super) fn with_alike(
    equal: &[Pair],
    ends: Pair,
    words: [&dyn Fn(usize) -> Vec<u64>; 2],
    fits: impl Fn(Pair) -> bool,
) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (present, wanted, next) in gaps(equal, ends) {
        match present.len().saturating_mul(wanted.len()) {
            2..=MAX_WEIGHED => pairs.extend(most_alike(present, wanted, words, &fits)),
            _ => pairs.extend(present.zip(wanted).filter(|pair| fits(*pair))),
        }
        pairs.extend(next);
    }
    pairs
}

fn most_alike(
    present: Range<usize>,
    wanted: Range<usize>,
    words: [&dyn Fn(usize) -> Vec<u64>; 2],
    fits: impl Fn(Pair) -> bool,
) -> Vec<Pair> {
    let sets = |range: &Range<usize>, side: usize| -> Vec<HashSet<u64>> {
        range.clone().map(|index| words[side](index).into_iter().collect()).collect()
    };
    let (left, right) = (sets(&present, 0), sets(&wanted, 1));
    // The best score for what follows each two indices.
    let mut best = vec![vec![0; right.len() + 1]; left.len() + 1];
    for (row, own) in left.iter().enumerate().rev() {
        for (column, other) in right.iter().enumerate().rev() {
            best[row][column] = best[row + 1][column].max(best[row][column + 1]);
            if fits((present.start + row, wanted.start + column)) {
                let paired = best[row + 1][column + 1] + 1 + 4 * own.intersection(other).count();
                best[row][column] = best[row][column].max(paired);
            }
        }
    }
    let (mut pairs, mut row, mut column) = (Vec::new(), 0, 0);
    while row < left.len() && column < right.len() {
        if best[row][column] == best[row + 1][column] {
            row += 1;
        } else if best[row][column] == best[row][column + 1] {
            column += 1;
        } else {
            pairs.push((present.start + row, wanted.start + column));
            (row, column) = (row + 1, column + 1);
        }
    }
    pairs
}
