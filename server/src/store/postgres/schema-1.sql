CREATE SEQUENCE servers AS integer CYCLE;

CREATE TABLE documents (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    snapshot_revision bigint NOT NULL,
    snapshot bytea NOT NULL
);

-- The epoch counts a document's claims. Server 0 is nobody.
CREATE TABLE owners (
    document bigint PRIMARY KEY REFERENCES documents ON DELETE CASCADE,
    epoch bigint NOT NULL,
    server bigint NOT NULL,
    address text NOT NULL
);

CREATE TABLE log (
    document bigint NOT NULL REFERENCES owners ON DELETE CASCADE,
    first_revision bigint NOT NULL,
    last_revision bigint NOT NULL,
    stored_at bigint NOT NULL,
    records bytea NOT NULL,
    PRIMARY KEY (document, first_revision)
);

CREATE TABLE members (
    document bigint NOT NULL REFERENCES owners ON DELETE CASCADE,
    member bigint NOT NULL,
    person text NOT NULL,
    ticket text NOT NULL,
    PRIMARY KEY (document, member)
);
