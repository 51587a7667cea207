//! Why a file could not be read or written.

use lychgate_xml::XmlError;

/// Why a file could not be read or written. Each message is one line that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The file is something else, described here: "a spreadsheet".
    #[error("not an OpenDocument text: it is {0}")]
    NotText(String),
    /// The document needs a password.
    #[error("the document is encrypted; save it without a password first")]
    Encrypted,
    /// The zip container is cut short or corrupt.
    #[error("the zip package is damaged: {0}")]
    DamagedZip(String),
    /// The package lacks a part that every document has.
    #[error("the package has no {0}")]
    MissingPart(String),
    /// The text is not well-formed XML.
    #[error("malformed XML at line {line}, column {column}: {reason}")]
    MalformedXml {
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
        /// What is wrong there.
        reason: String,
    },
    /// The XML declaration names an encoding that cannot be decoded.
    #[error("unknown text encoding {0:?}")]
    UnknownEncoding(String),
    /// The bytes are not text in the encoding named here, which the file declares or implies.
    #[error("the text is not valid {0}; its XML declaration must name the encoding that it uses")]
    WrongEncoding(String),
    /// A reference to an entity other than the five that XML defines.
    #[error("undeclared entity &{name}; at line {line}, column {column}")]
    UndeclaredEntity {
        /// The entity's name.
        name: String,
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
    },
    /// A prefix that no `xmlns` attribute in scope declares.
    #[error("undeclared namespace prefix {prefix:?} at line {line}, column {column}")]
    UndeclaredPrefix {
        /// The prefix.
        prefix: String,
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
    },
    /// The DOCTYPE declares entities, which can expand without bound or name other files.
    #[error("the DOCTYPE declares entities, which are not supported")]
    EntityDeclaration,
    /// The input goes past one of the [limits](crate::model::limits).
    #[error("over the limit of {limit} for {what}")]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The most that is accepted.
        limit: u64,
    },
    /// The input is well-formed but makes no sense, for the reason given.
    #[error("{0}")]
    Invalid(String),
}

impl FileError {
    /// A name for the cause that programs can rely on. Messages may be reworded; codes never change.
    pub fn code(&self) -> &'static str {
        match self {
            Self::NotText(_) => "not-text",
            Self::Encrypted => "encrypted",
            Self::DamagedZip(_) => "damaged-zip",
            Self::MissingPart(_) => "missing-part",
            Self::MalformedXml { .. } => "malformed-xml",
            Self::UnknownEncoding(_) => "unknown-encoding",
            Self::WrongEncoding(_) => "wrong-encoding",
            Self::UndeclaredEntity { .. } => "undeclared-entity",
            Self::UndeclaredPrefix { .. } => "undeclared-prefix",
            Self::EntityDeclaration => "entity-declaration",
            Self::Limit { .. } => "file-limit",
            Self::Invalid(_) => "invalid-file",
        }
    }

    /// Refuses an `amount` that is over `limit`.
    pub(crate) fn check_limit(what: &'static str, amount: usize, limit: usize) -> Result<(), FileError> {
        if amount > limit { Err(FileError::Limit { what, limit: limit as u64 }) } else { Ok(()) }
    }
}

#[doc(hidden)]
impl From<XmlError> for FileError {
    fn from(error: XmlError) -> Self {
        match error {
            XmlError::Malformed { line, column, reason } => Self::MalformedXml { line, column, reason },
            XmlError::UnknownEncoding(name) => Self::UnknownEncoding(name),
            XmlError::WrongEncoding(name) => Self::WrongEncoding(name),
            XmlError::UndeclaredEntity { name, line, column } => Self::UndeclaredEntity { name, line, column },
            XmlError::UndeclaredPrefix { prefix, line, column } => Self::UndeclaredPrefix { prefix, line, column },
            XmlError::EntityDeclaration => Self::EntityDeclaration,
            XmlError::Limit { what, limit } => Self::Limit { what, limit },
            XmlError::Invalid(reason) => Self::Invalid(reason),
        }
    }
}
