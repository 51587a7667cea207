CREATE TABLE documents (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    snapshot_revision INTEGER NOT NULL,
    snapshot BLOB NOT NULL
) STRICT;

CREATE TABLE owners (
    document INTEGER PRIMARY KEY REFERENCES documents ON DELETE CASCADE,
    epoch INTEGER NOT NULL,
    server INTEGER NOT NULL,
    address TEXT NOT NULL
) STRICT;

CREATE TABLE log (
    document INTEGER NOT NULL REFERENCES owners ON DELETE CASCADE,
    first_revision INTEGER NOT NULL,
    last_revision INTEGER NOT NULL,
    stored_at INTEGER NOT NULL,
    records BLOB NOT NULL,
    PRIMARY KEY (document, first_revision)
) STRICT, WITHOUT ROWID;

CREATE TABLE members (
    document INTEGER NOT NULL REFERENCES owners ON DELETE CASCADE,
    member INTEGER NOT NULL,
    person TEXT NOT NULL,
    ticket TEXT NOT NULL,
    PRIMARY KEY (document, member)
) STRICT, WITHOUT ROWID;
