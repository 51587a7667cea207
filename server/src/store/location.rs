//! What `--database` names.

use std::path::{Path, PathBuf};

use super::error::{StoreError, Stored};

pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

impl Location {
    /// An error never repeats the setting, which may hold a password.
    pub fn parse(setting: &str) -> Stored<Self> {
        if setting.starts_with("postgres://") || setting.starts_with("postgresql://") {
            return Ok(Self::Postgres(setting.into()));
        }
        let starts_with_keyword = setting.split_once('=').is_some_and(|(keyword, _)| !keyword.contains(['/', '\\']));
        let has_scheme =
            setting.contains("://") || ["file:", "postgres:", "postgresql:"].iter().any(|x| setting.starts_with(x));
        if setting.trim().is_empty() || setting == ":memory:" {
            return Err(StoreError::other("--database names no file, so nothing would be kept"));
        }
        if (starts_with_keyword || has_scheme) && !Path::new(setting).is_file() {
            return Err(StoreError::other("--database must be the path of a SQLite file, or a postgres:// URL"));
        }
        Ok(Self::Sqlite(setting.into()))
    }
}
