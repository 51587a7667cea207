//! XML with canonical names: a streaming reader, a small DOM, and a writer that cannot fail.
//!
//! It is a part of Lychgate and no part of its API.
//!
//! A name is one string that does not depend on the declarations around it:
//!
//! | namespace | name |
//! |---|---|
//! | well known (ODF's own, those it borrows, LibreOffice's) | `text:p`, whatever prefix the file used |
//! | any other | `{uri}prefix:local`, or `{uri}local` from a default namespace |
//! | none | `local` |

mod dom;
mod encoding;
mod error;
pub mod limits;
mod names;
mod namespaces;
pub mod picture;
mod place;
mod reader;
mod scope;
#[cfg(test)]
mod tests;
mod tokens;
mod url;
mod writer;

pub use dom::{Child, Element};
pub use encoding::decode;
pub use error::XmlError;
pub use names::{Name, is_name, is_xml_char};
pub use reader::{Event, Reader};
pub use url::{as_uri, is_local_url, is_safe_url, percent_decode, safe_uri};
pub use writer::Writer;

/// A prefix and the namespace URI that it stands for.
pub type Declaration = (String, String);
