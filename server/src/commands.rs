//! What the program does instead of serving.

use std::error::Error;
use std::path::PathBuf;

use crate::settings::Command;
use crate::store::{self, Location};
use crate::tokens::{Grant, Keys};

pub fn run(command: Command, database: &str, keys: Option<Keys>) -> Result<(), Box<dyn Error>> {
    match command {
        Command::Token { document, person, access, seconds, name } => {
            let (keys, now) = (keys.ok_or("a token needs a key: set LYCHGATE_KEY")?, crate::unix_time().as_secs_f64());
            let expiry = now.floor() + f64::from(seconds);
            println!("{}", keys.sign(&Grant { document, person, access, expiry, name, issued: Some(now) }));
        }
        Command::Backup { file } => {
            let documents = store::back_up(&sqlite_file(database, "pg_dump")?, &file)?;
            println!("Wrote {} to {}.", counted(documents), file.display());
        }
        Command::Restore { file } => {
            let database = sqlite_file(database, "pg_restore")?;
            let (documents, replaced) = store::restore(&database, &file)?;
            println!("Restored {} to {}.", counted(documents), database.display());
            if let Some(replaced) = replaced {
                println!("What was there is now in {}.", replaced.display());
            }
        }
    }
    Ok(())
}

fn sqlite_file(database: &str, tool: &str) -> Result<PathBuf, Box<dyn Error>> {
    match Location::parse(database)? {
        Location::Sqlite(path) => Ok(path),
        Location::Postgres(_) => Err(format!("this command is for SQLite; for PostgreSQL use {tool}").into()),
    }
}

fn counted(documents: i64) -> String {
    if documents == 1 { "1 document".into() } else { format!("{documents} documents") }
}
