CREATE TABLE locations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL,
    code_key TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    parent_id INTEGER REFERENCES locations
);

CREATE TABLE vendors (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL UNIQUE,
    contact TEXT NOT NULL DEFAULT '',
    email TEXT NOT NULL DEFAULT '',
    phone TEXT NOT NULL DEFAULT '',
    address TEXT NOT NULL DEFAULT '',
    notes TEXT NOT NULL DEFAULT '',
    discount TEXT NOT NULL DEFAULT ''
);

-- The columns from title_key on are worked out from the others. They are stored here, and not in the
-- index alone, so that undo restores the index too.
CREATE TABLE records (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    title TEXT NOT NULL,
    reading TEXT NOT NULL,
    abbreviation TEXT NOT NULL,
    issn TEXT NOT NULL,
    eissn TEXT NOT NULL,
    ncid TEXT NOT NULL,
    publisher TEXT NOT NULL,
    place TEXT NOT NULL,
    origin TEXT NOT NULL,
    languages TEXT NOT NULL,
    subjects TEXT NOT NULL,
    notes TEXT NOT NULL,
    other_titles TEXT NOT NULL,
    country TEXT NOT NULL,
    author TEXT NOT NULL,
    year TEXT NOT NULL,
    isbn TEXT NOT NULL,
    call_number TEXT NOT NULL,
    location TEXT NOT NULL,
    author_reading TEXT NOT NULL,
    corporate_author TEXT NOT NULL,
    volume TEXT NOT NULL,
    series TEXT NOT NULL,
    pages TEXT NOT NULL,
    class_number TEXT NOT NULL,
    added_classes TEXT NOT NULL,
    number TEXT NOT NULL,
    form TEXT NOT NULL,
    see TEXT NOT NULL,
    title_key TEXT NOT NULL,
    reading_key TEXT NOT NULL,
    isbn_key TEXT NOT NULL,
    filing_key TEXT NOT NULL,
    abbreviation_key TEXT NOT NULL,
    facets TEXT NOT NULL,
    search_text TEXT NOT NULL
);
CREATE INDEX records_by_title ON records (title_key);
CREATE INDEX records_by_filing ON records (filing_key);
CREATE INDEX records_by_reading ON records (reading_key) WHERE reading_key != '';
CREATE INDEX serials_by_title ON records (title_key) WHERE kind = 'serial';
CREATE INDEX serials_by_reading ON records (reading_key) WHERE kind = 'serial' AND reading_key != '';
CREATE INDEX records_by_abbreviation ON records (abbreviation_key) WHERE abbreviation_key != '';
CREATE INDEX records_by_issn ON records (issn) WHERE issn != '';
CREATE INDEX records_by_eissn ON records (eissn) WHERE eissn != '';
CREATE INDEX records_by_isbn ON records (isbn_key) WHERE isbn_key != '';
CREATE UNIQUE INDEX records_by_ncid ON records (ncid) WHERE ncid != '';

CREATE VIRTUAL TABLE record_index USING fts5(
    search_text, content = 'records', content_rowid = 'id', tokenize = 'ascii', prefix = '1 2 3'
);
CREATE TRIGGER records_indexed AFTER INSERT ON records BEGIN
    INSERT INTO record_index (rowid, search_text) VALUES (new.id, new.search_text);
END;
CREATE TRIGGER records_unindexed AFTER DELETE ON records BEGIN
    INSERT INTO record_index (record_index, rowid, search_text) VALUES ('delete', old.id, old.search_text);
END;
CREATE TRIGGER records_reindexed AFTER UPDATE OF search_text ON records BEGIN
    INSERT INTO record_index (record_index, rowid, search_text) VALUES ('delete', old.id, old.search_text);
    INSERT INTO record_index (rowid, search_text) VALUES (new.id, new.search_text);
END;

-- A report's own number and its other numbers, in the form that is searched.
CREATE TABLE report_numbers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    number_key TEXT NOT NULL
);
CREATE INDEX report_numbers_by_key ON report_numbers (number_key);
CREATE INDEX report_numbers_by_record ON report_numbers (record_id);

-- The record continues, absorbed, or is a supplement to the earlier one.
CREATE TABLE record_links (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    earlier_id INTEGER NOT NULL REFERENCES records,
    relation TEXT NOT NULL,
    year INTEGER
);
CREATE INDEX record_links_by_record ON record_links (record_id);
CREATE INDEX record_links_by_earlier ON record_links (earlier_id);

CREATE TABLE items (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    location_id INTEGER NOT NULL REFERENCES locations,
    material TEXT NOT NULL,
    barcode TEXT UNIQUE,
    call_number TEXT NOT NULL,
    shelf_key TEXT NOT NULL,
    volume_key TEXT NOT NULL,
    label TEXT NOT NULL,
    price INTEGER,
    currency TEXT,
    state TEXT NOT NULL,
    due_on TEXT,
    accession TEXT UNIQUE,
    accessioned_on TEXT,
    removed_on TEXT
);
CREATE INDEX items_by_record ON items (record_id);
CREATE INDEX items_by_shelf ON items (location_id, shelf_key);
CREATE INDEX items_by_accession ON items (CAST(accession AS INTEGER)) WHERE accession NOT GLOB '*[^0-9]*';
CREATE INDEX items_by_day ON items (accessioned_on) WHERE accessioned_on IS NOT NULL;
CREATE INDEX items_by_state ON items (state) WHERE state != 'shelf';
