//! What goes into a statement and what comes out of it, for either database.

use lychgate::{MemberId, Revision};

use super::error::{StoreError, Stored};

/// SQL with `$1`, `$2` and so on, and the values for those.
pub(super) type Statement = (&'static str, Vec<Value>);

macro_rules! values {
    ($($value:expr),*) => { vec![$($value.into()),*] };
}
pub(super) use values;

#[derive(Clone)]
pub(super) enum Value {
    Integer(i64),
    Text(String),
    Bytes(Vec<u8>),
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<Revision> for Value {
    fn from(revision: Revision) -> Self {
        Self::Integer(revision.0.into())
    }
}

impl From<MemberId> for Value {
    fn from(member: MemberId) -> Self {
        Self::Integer(member.0.into())
    }
}

impl From<Vec<u8>> for Value {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Bytes(bytes)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// A row's columns, to be taken in order.
pub(super) struct Row(pub(super) std::vec::IntoIter<Value>);

impl Row {
    pub(super) fn integer<T: TryFrom<i64>>(&mut self) -> Stored<T> {
        let Some(Value::Integer(integer)) = self.0.next() else { return Err(Self::mismatch()) };
        integer.try_into().map_err(|_| Self::mismatch())
    }

    pub(super) fn text(&mut self) -> Stored<String> {
        let Some(Value::Text(text)) = self.0.next() else { return Err(Self::mismatch()) };
        Ok(text)
    }

    pub(super) fn bytes(&mut self) -> Stored<Vec<u8>> {
        let Some(Value::Bytes(bytes)) = self.0.next() else { return Err(Self::mismatch()) };
        Ok(bytes)
    }

    fn mismatch() -> StoreError {
        StoreError::other("a column does not hold what the schema says")
    }
}
