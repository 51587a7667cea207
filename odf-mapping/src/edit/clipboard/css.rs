//! ODF's formatting properties as CSS.

pub(super) use crate::model::styles::css::{of_cell, of_paragraph, of_text, string};
