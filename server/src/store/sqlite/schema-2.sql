-- postgres/schema-2.sql says what these are for.
ALTER TABLE documents ADD COLUMN parts BLOB NOT NULL DEFAULT x'';

CREATE TABLE snapshot_parts (
    document INTEGER NOT NULL REFERENCES documents ON DELETE CASCADE,
    digest BLOB NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (document, digest)
) STRICT;

ALTER TABLE members ADD COLUMN since INTEGER NOT NULL DEFAULT 0;

CREATE TABLE deleted_members (ticket TEXT PRIMARY KEY, deleted_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;
CREATE INDEX deleted_members_by_age ON deleted_members (deleted_at);

CREATE TABLE revoked_people (
    person TEXT NOT NULL,
    document TEXT NOT NULL,
    revoked_at_milliseconds INTEGER NOT NULL,
    PRIMARY KEY (person, document)
) STRICT, WITHOUT ROWID;

CREATE TABLE changed_documents (
    name TEXT PRIMARY KEY,
    revision INTEGER NOT NULL,
    is_deleted INTEGER NOT NULL,
    position INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX changed_documents_in_order ON changed_documents (position, name);
CREATE INDEX owners_of_open_documents ON owners (document) WHERE server <> 0;

INSERT INTO changed_documents
    SELECT name, coalesce((SELECT max(last_revision) FROM log WHERE document = id), snapshot_revision), 0, 0
    FROM documents;

-- A running server notices a restore by `restored_at`.
CREATE TABLE lychgate_state (last_position INTEGER NOT NULL, restored_at INTEGER NOT NULL) STRICT;
INSERT INTO lychgate_state VALUES (0, 0);
CREATE TABLE lychgate_probe (bytes BLOB NOT NULL) STRICT;
INSERT INTO lychgate_probe VALUES (x'');
