//! The two ways to name a position.

use std::fmt;

use lychgate_core::{Kind, Tree};
use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::EditError;
use crate::view::paths;

/// A step number, made from a `u32`, or a component path such as `"/2/5"`, made from a string.
///
/// Steps count from 0 through the whole body: one for each paragraph's start, and one for each UTF-16 unit, field or
/// as-char frame. Paths count components from 1; lists are no components.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(type = "number | string"))]
pub struct Position(Form);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Step(u32),
    Path(Box<str>),
}

impl From<u32> for Position {
    #[inline]
    fn from(step: u32) -> Self {
        Self(Form::Step(step))
    }
}

impl From<&str> for Position {
    fn from(path: &str) -> Self {
        Self(Form::Path(path.into()))
    }
}

impl Position {
    /// The step, which is not checked. A path names the position before a character, or the first one in a block.
    #[inline]
    pub(crate) fn step(&self, tree: &Tree) -> Result<u32, EditError> {
        match &self.0 {
            Form::Step(step) => Ok(*step),
            Form::Path(path) => Self::step_of_path(tree, path),
        }
    }

    fn step_of_path(tree: &Tree, path: &str) -> Result<u32, EditError> {
        let place = paths::resolve(tree, path)?;
        match place.element() {
            _ if place.parent.kind() == Kind::Paragraph => Ok(place.units_before() - 1),
            Some(block) if block.kind() == Kind::Paragraph || block.inner_steps() > 0 => Ok(place.units_before()),
            _ => Err(EditError::NoSuchComponent(path.chars().take(80).collect())),
        }
    }

    pub(crate) fn as_path(&self) -> Option<&str> {
        if let Form::Path(path) = &self.0 { Some(path) } else { None }
    }
}

impl Serialize for Position {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Form::Step(step) => step.serialize(serializer),
            Form::Path(path) => path.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm)
    }
}

struct EitherForm;

impl Visitor<'_> for EitherForm {
    type Value = Position;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a position: a step number from 0, or a path such as \"/2/5\"")
    }

    fn visit_u64<E: Error>(self, step: u64) -> Result<Position, E> {
        u32::try_from(step).map(Position::from).map_err(|_| E::invalid_value(Unexpected::Unsigned(step), &self))
    }

    fn visit_str<E: Error>(self, path: &str) -> Result<Position, E> {
        Ok(path.into())
    }
}
