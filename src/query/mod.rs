//! Reading by name, for scripts and for bindings to other languages. Rust programs call the [view](crate::view).
//!
//! ```
//! use lychgate::{Editor, MemberId, query::Query};
//!
//! let editor = Editor::from_xml("<text:p>tea</text:p>", MemberId(1))?;
//! let query: Query = serde_json::from_str(r#"{"view":"path","position":2}"#)?;
//! assert_eq!(serde_json::to_string(&editor.answer(&query)?)?, r#""/1/3""#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use]
mod define;
mod table;

use serde::{Deserialize, Serialize};
#[cfg(feature = "typescript")]
#[doc(hidden)]
pub use table::Answers;
pub(crate) use table::Any;

use crate::revisions::Past;
use crate::{Editor, Error, Sequencer};

/// Any query. It deserializes from an object such as `{"view":"pieces","start":0,"end":80}`.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "Any"))]
#[serde(transparent)]
pub struct Query(pub(crate) Any);

/// The answer to a query, to be serialized.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct Answer<'a>(table::AnyAnswer<'a>);

impl Editor {
    /// Answers a query about the document or about this editor.
    pub fn answer(&self, query: &Query) -> Result<Answer<'_>, Error> {
        query.0.answer(self.document(), Some(self)).map(Answer)
    }
}

impl Sequencer {
    /// Answers a query about the document at the newest revision. One about an editor gets [`Error::NeedsEditor`].
    pub fn answer(&self, query: &Query) -> Result<Answer<'_>, Error> {
        query.0.answer(self.document(), None).map(Answer)
    }
}

impl Past {
    /// Answers a query about the document. One about an editor gets [`Error::NeedsEditor`].
    pub fn answer(&self, query: &Query) -> Result<Answer<'_>, Error> {
        query.0.answer(self.document(), None).map(Answer)
    }
}
