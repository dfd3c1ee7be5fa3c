CREATE TABLE borrowers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    reading TEXT NOT NULL,
    category TEXT NOT NULL,
    department TEXT NOT NULL,
    email TEXT NOT NULL,
    phone TEXT NOT NULL,
    address TEXT NOT NULL,
    expires TEXT,
    block TEXT NOT NULL,
    note TEXT NOT NULL,
    name_key TEXT NOT NULL
);
CREATE INDEX borrowers_by_name ON borrowers (name_key);

-- An empty category or material, or no location, matches any. Amounts are in the library's currency.
CREATE TABLE loan_rules (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    category TEXT NOT NULL DEFAULT '',
    material TEXT NOT NULL DEFAULT '',
    location_id INTEGER REFERENCES locations,
    period TEXT NOT NULL,
    loan_limit INTEGER,
    renewals INTEGER,
    grace INTEGER NOT NULL DEFAULT 0,
    fine_rate INTEGER NOT NULL DEFAULT 0,
    fine_cap INTEGER
);
INSERT INTO loan_rules (category, material, period)
VALUES ('', '', '1 week'), ('', 'book', '1 month'), ('department', '', '1 year');

CREATE TABLE opening_terms (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    start TEXT NOT NULL UNIQUE,
    closed_weekdays TEXT NOT NULL,
    country TEXT NOT NULL
);

CREATE TABLE special_days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day TEXT NOT NULL UNIQUE,
    is_open INTEGER NOT NULL,
    name TEXT NOT NULL
);

-- A loan keeps the borrower's category and department, for statistics, and the fine terms of its day.
CREATE TABLE loans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL REFERENCES items,
    borrower_id INTEGER REFERENCES borrowers,
    category TEXT NOT NULL,
    department TEXT NOT NULL,
    lent_on TEXT NOT NULL,
    due_on TEXT NOT NULL,
    ended_on TEXT,
    outcome TEXT NOT NULL DEFAULT '',
    renewals INTEGER NOT NULL DEFAULT 0,
    renewed_on TEXT,
    grace INTEGER NOT NULL,
    fine_rate INTEGER NOT NULL,
    fine_cap INTEGER,
    recalled_on TEXT,
    claimed_on TEXT,
    missing_on TEXT,
    notice_level INTEGER NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX one_open_loan ON loans (item_id) WHERE ended_on IS NULL;
CREATE INDEX loans_by_item ON loans (item_id);
CREATE INDEX loans_by_borrower ON loans (borrower_id, ended_on);
CREATE INDEX open_loans_by_due ON loans (due_on) WHERE ended_on IS NULL;

-- When an item was in hand at the desk, so that an offline record from before then is not replayed over it.
CREATE TABLE desk_scans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL,
    at TEXT NOT NULL
);
CREATE INDEX desk_scans_by_item ON desk_scans (item_id, at);

-- wanted_item_id is NULL where any copy will do. item_id is the copy that has been set aside.
CREATE TABLE holds (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    borrower_id INTEGER NOT NULL REFERENCES borrowers,
    record_id INTEGER NOT NULL REFERENCES records,
    wanted_item_id INTEGER REFERENCES items,
    pickup_id INTEGER REFERENCES locations,
    placed_on TEXT NOT NULL,
    item_id INTEGER UNIQUE REFERENCES items,
    ready_until TEXT
);
CREATE INDEX holds_by_record ON holds (record_id);
CREATE INDEX holds_by_borrower ON holds (borrower_id);
CREATE INDEX holds_by_wanted_item ON holds (wanted_item_id);

CREATE TABLE transits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL UNIQUE REFERENCES items,
    to_id INTEGER NOT NULL REFERENCES locations,
    sent_on TEXT NOT NULL
);

-- Entries are only ever added. What a borrower owes is their sum.
CREATE TABLE account_entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    borrower_id INTEGER NOT NULL REFERENCES borrowers,
    loan_id INTEGER REFERENCES loans,
    day TEXT NOT NULL,
    kind TEXT NOT NULL,
    amount INTEGER NOT NULL,
    note TEXT NOT NULL
);
CREATE INDEX account_entries_by_borrower ON account_entries (borrower_id);
CREATE INDEX account_entries_by_loan ON account_entries (loan_id);

-- A notice is worded when it goes out, from the lines that still hold then.
CREATE TABLE notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    borrower_id INTEGER NOT NULL REFERENCES borrowers,
    kind TEXT NOT NULL,
    made_on TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    sent_on TEXT,
    text TEXT NOT NULL DEFAULT '',
    error TEXT NOT NULL DEFAULT ''
);
CREATE INDEX notices_by_borrower ON notices (borrower_id);
CREATE INDEX notices_by_state ON notices (state);

CREATE TABLE notice_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    notice_id INTEGER NOT NULL REFERENCES notices,
    loan_id INTEGER REFERENCES loans,
    item_id INTEGER REFERENCES items
);
CREATE INDEX notice_lines_by_notice ON notice_lines (notice_id);
CREATE INDEX notice_lines_by_loan ON notice_lines (loan_id);
CREATE INDEX notice_lines_by_item ON notice_lines (item_id);

-- What a reader wants to hear of. Arrivals up to told_until have been told.
CREATE TABLE interests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    borrower_id INTEGER NOT NULL REFERENCES borrowers,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    record_id INTEGER REFERENCES records,
    told_until TEXT NOT NULL
);
