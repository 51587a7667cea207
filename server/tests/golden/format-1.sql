-- A SQLite database of schema version 1, which every later release must open. It runs in tests/golden/v1.
PRAGMA user_version = 1;
CREATE TABLE documents (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, snapshot_revision INTEGER NOT NULL, snapshot BLOB NOT NULL) STRICT;
CREATE TABLE owners (document INTEGER PRIMARY KEY REFERENCES documents ON DELETE CASCADE, epoch INTEGER NOT NULL, server INTEGER NOT NULL, address TEXT NOT NULL) STRICT;
CREATE TABLE log (document INTEGER NOT NULL REFERENCES owners ON DELETE CASCADE, first_revision INTEGER NOT NULL, last_revision INTEGER NOT NULL, stored_at INTEGER NOT NULL, records BLOB NOT NULL, PRIMARY KEY (document, first_revision)) STRICT, WITHOUT ROWID;
CREATE TABLE members (document INTEGER NOT NULL REFERENCES owners ON DELETE CASCADE, member INTEGER NOT NULL, person TEXT NOT NULL, ticket TEXT NOT NULL, PRIMARY KEY (document, member)) STRICT, WITHOUT ROWID;
INSERT INTO documents VALUES (1, 'golden', 0, readfile('start.snapshot'));
INSERT INTO owners VALUES (1, 1, 1, '');
INSERT INTO log VALUES (1, 1, 18, 1790000000, readfile('session.log'));
INSERT INTO members VALUES (1, 1, 'ann', 'a1'), (1, 2, 'bob', 'b2');
