-- The union list as it was last marked sent. It outlives a deleted record, so that the deletion is reported.
CREATE TABLE ulsp_sent (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_number INTEGER NOT NULL,
    bid TEXT NOT NULL,
    fano TEXT NOT NULL,
    loc TEXT NOT NULL,
    title TEXT NOT NULL,
    issn TEXT NOT NULL,
    hlyr TEXT NOT NULL,
    hlv TEXT NOT NULL,
    cont TEXT NOT NULL
);

-- A digest of each row of a transactions file that has been carried out.
CREATE TABLE replayed (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    source_key TEXT NOT NULL UNIQUE
);
