//! Why XML could not be read.

/// Why XML could not be read. Each message is one line that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum XmlError {
    /// The text is not well-formed XML.
    #[error("malformed XML at line {line}, column {column}: {reason}")]
    Malformed {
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
    /// The input goes past one of the [limits](crate::limits).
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

impl XmlError {
    /// Refuses an `amount` that is over `limit`.
    pub(crate) fn check_limit(what: &'static str, amount: usize, limit: usize) -> Result<(), XmlError> {
        if amount > limit { Err(XmlError::Limit { what, limit: limit as u64 }) } else { Ok(()) }
    }
}
