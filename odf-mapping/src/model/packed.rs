//! Several elements' attributes in one value. The separators are characters that XML cannot hold.

const RECORD: char = '\u{1e}';
const FIELD: char = '\u{1f}';

/// A head, and the attributes of one element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedElement<'a>(&'a str);

impl<'a> PackedElement<'a> {
    pub(crate) fn head(self) -> &'a str {
        self.0.split(FIELD).next().unwrap_or_default()
    }

    pub(crate) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut fields = self.0.split(FIELD).skip(1);
        std::iter::from_fn(move || fields.next().zip(fields.next()))
    }

    pub(crate) fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

pub(crate) fn records(packed: Option<&str>) -> impl DoubleEndedIterator<Item = PackedElement<'_>> {
    packed.into_iter().flat_map(|packed| packed.split_terminator(RECORD)).map(PackedElement)
}

pub(crate) fn push<'a>(packed: &mut String, head: &str, attributes: impl IntoIterator<Item = (&'a str, &'a str)>) {
    packed.push_str(head);
    for field in attributes.into_iter().flat_map(|(name, value)| [name, value]) {
        packed.push(FIELD);
        packed.push_str(field);
    }
    packed.push(RECORD);
}

pub(crate) fn single<'a>(head: &str, attributes: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let mut packed = String::new();
    push(&mut packed, head, attributes);
    packed
}
