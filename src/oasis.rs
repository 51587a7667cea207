//! The operations of the OASIS proposal in their XML form.
//!
//! ```
//! use lychgate::oasis::{Export, Operations};
//! use lychgate::{Editor, MemberId};
//!
//! let mut editor = Editor::from_xml("", MemberId(1))?;
//! let xml = r#"<add type="paragraph" s="/1"/> <add type="text" s="/1/1">Hello World!</add>"#;
//! Operations::from_xml(xml)?.apply_to(&mut editor)?;
//! assert_eq!(editor.document().text(), "Hello World!");
//!
//! let export = Export::of(&editor)?;
//! assert!(export.operations().to_xml().contains(">Hello World!</add>"));
//! assert!(export.omissions().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;

use lychgate_odf::Opened;
use lychgate_odf::oasis::{self, Entry, Omitted, ReadError};

use crate::operations::Operation;
use crate::{Editor, FileError, Format};

/// Why operations could not be read or applied, in one line. Operations are numbered from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are no text in a known encoding, are too many, or hold no element at all.
    #[error(transparent)]
    File(FileError),
    /// The root states a version of the format that this release does not read.
    #[error("the operations are of format version {found:?}; this release reads up to version {}", oasis::VERSION)]
    #[non_exhaustive]
    Version {
        /// The version as it is stated.
        found: String,
    },
    /// The XML is not well-formed, or over a limit.
    #[error("operation {number}: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// The operation in or before which the XML breaks.
        number: usize,
        /// What is wrong, and in which line.
        cause: FileError,
    },
    /// An element is no operation, or has a missing, unknown or invalid attribute.
    #[error("operation {number}: {cause}")]
    #[non_exhaustive]
    Invalid {
        /// The operation.
        number: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// An operation does not fit the document.
    #[error("operation {number}: {cause}")]
    #[non_exhaustive]
    Refused {
        /// The operation.
        number: usize,
        /// Why the editor refused it.
        cause: crate::Error,
    },
}

/// A sequence of `add` and `del` operations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operations(Vec<Entry>);

impl Operations {
    /// Reads `<add>` and `<del>` elements, with or without a root around them. The bytes are UTF-8 unless a
    /// byte-order mark or the XML declaration says otherwise.
    pub fn from_xml(xml: impl AsRef<[u8]>) -> Result<Self, Error> {
        oasis::read(xml.as_ref()).map(Self).map_err(|error| match error {
            ReadError::File(cause) => Error::File(cause),
            ReadError::Version(found) => Error::Version { found },
            ReadError::Malformed(number, cause) => Error::Malformed { number, cause },
            ReadError::Invalid(number, cause) => Error::Invalid { number, cause },
        })
    }

    /// An XML document whose root states the format's version. Lengths are in hundredths of a millimetre.
    pub fn to_xml(&self) -> String {
        oasis::write(&self.0)
    }

    /// Each operation, as [`Editor::apply`] takes it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Operation> + '_ {
        self.0.iter().cloned().map(Operation::from)
    }

    /// Applies all of them as one undo step or, if one is refused, none.
    ///
    /// It works on a copy of the editor. For a few operations on a large document, [`iter`](Self::iter) is cheaper.
    pub fn apply_to(&self, editor: &mut Editor) -> Result<(), Error> {
        let mut draft = editor.clone();
        draft.begin_group();
        for (operation, number) in self.iter().zip(1..) {
            draft.apply(operation).map_err(|cause| Error::Refused { number, cause })?;
        }
        draft.end_group().map_err(|cause| Error::Refused { number: self.0.len(), cause })?;
        *editor = draft;
        Ok(())
    }
}

/// A document as operations, and what they leave out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    operations: Operations,
    omissions: Vec<Omission>,
}

impl Export {
    /// Turns an editor's document into operations. It fails only if the document cannot be saved.
    pub fn of(editor: &Editor) -> Result<Self, crate::Error> {
        // Saving turns all direct formatting into automatic styles, so that there is one form to export.
        let exported = oasis::export(&Opened::file(&editor.save(Format::Odt)?)?);
        let omissions = exported.omitted.into_iter().map(Omission).collect();
        Ok(Self { operations: Operations(exported.entries), omissions })
    }

    /// The operations that give an empty document this one's text and look.
    pub fn operations(&self) -> &Operations {
        &self.operations
    }

    /// What they do not express, one entry for each kind.
    pub fn omissions(&self) -> &[Omission] {
        &self.omissions
    }
}

/// One kind of thing that operations do not express. It prints as `table: 2, the first at /3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omission(Omitted);

impl Omission {
    /// Its name, such as `list`, `table`, `note`, `link` or `field`. A later release may tell more kinds apart.
    pub fn what(&self) -> &str {
        &self.0.what
    }

    /// The component path of the first in the source, or of what holds it. `None` for what belongs to the whole
    /// document, such as a page style.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.count
    }
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.what(), self.count())?;
        match self.path() {
            Some(path) if self.count() == 1 => write!(f, ", at {path}"),
            Some(path) => write!(f, ", the first at {path}"),
            None => Ok(()),
        }
    }
}
