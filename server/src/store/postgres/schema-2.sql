-- A long snapshot is cut into parts. `parts` then lists their digests, and `snapshot` is empty.
ALTER TABLE documents ADD COLUMN parts bytea NOT NULL DEFAULT '';

CREATE TABLE snapshot_parts (
    document bigint NOT NULL REFERENCES documents ON DELETE CASCADE,
    digest bytea NOT NULL,
    bytes bytea NOT NULL,
    PRIMARY KEY (document, digest)
);

-- The revision of the snapshot that a member joined from.
ALTER TABLE members ADD COLUMN since bigint NOT NULL DEFAULT 0;

CREATE TABLE deleted_members (ticket text PRIMARY KEY, deleted_at bigint NOT NULL);
CREATE INDEX deleted_members_by_age ON deleted_members (deleted_at);

-- The document is a name, or * for all.
CREATE TABLE revoked_people (
    person text NOT NULL,
    document text NOT NULL,
    revoked_at_milliseconds bigint NOT NULL,
    PRIMARY KEY (person, document)
);

-- Position 0 is that of a change which has not been listed yet.
CREATE TABLE changed_documents (
    name text PRIMARY KEY,
    revision bigint NOT NULL,
    is_deleted bigint NOT NULL,
    position bigint NOT NULL
);
CREATE INDEX changed_documents_in_order ON changed_documents (position, name);
CREATE INDEX owners_of_open_documents ON owners (document) WHERE server <> 0;

INSERT INTO changed_documents
    SELECT name, coalesce((SELECT max(last_revision) FROM log WHERE document = id), snapshot_revision), 0, 0
    FROM documents;

-- One row each.
CREATE TABLE lychgate_state (last_position bigint NOT NULL);
INSERT INTO lychgate_state VALUES (0);
CREATE TABLE lychgate_probe (bytes bytea NOT NULL);
INSERT INTO lychgate_probe VALUES ('');
