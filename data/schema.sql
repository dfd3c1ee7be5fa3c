-- Today's schema, by the desk that owns each table. Nothing runs this file: the migrations make a library,
-- and a test shows that they arrive at what is written here. The triggers that mark summaries as stale are made
-- from these tables by migrations/staleness.py.

-- ===== Store =====

CREATE TABLE settings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    value TEXT NOT NULL
);

-- password is empty or an scrypt hash. tries counts the attempts since the last one that succeeded.
CREATE TABLE operators (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,
    password TEXT NOT NULL DEFAULT '',
    tries INTEGER NOT NULL DEFAULT 0,
    tried_at REAL NOT NULL DEFAULT 0
);

-- needs is the role that it took. undone is 0, or the id of the operation that undid it.
-- One is outdated, and cannot be undone, if a migration has rewritten what it stored.
CREATE TABLE operations (
    id INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    operator TEXT NOT NULL,
    template TEXT NOT NULL,
    template_values TEXT NOT NULL,
    needs INTEGER NOT NULL,
    undoable INTEGER NOT NULL,
    undone INTEGER NOT NULL DEFAULT 0,
    outdated INTEGER NOT NULL DEFAULT 0
);

-- before is NULL for a row that was inserted, and after is NULL for one that was deleted.
CREATE TABLE changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    operation_id INTEGER NOT NULL REFERENCES operations,
    table_name TEXT NOT NULL,
    row_id INTEGER NOT NULL,
    before TEXT,
    after TEXT
);
CREATE INDEX changes_by_operation ON changes (operation_id);
CREATE INDEX changes_by_row ON changes (table_name, row_id);

-- ===== Catalogue =====

-- nii_code is the LOC registered with NII, which may be empty. It is NULL while it is unset.
CREATE TABLE locations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL,
    code_key TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    parent_id INTEGER REFERENCES locations,
    nii_code TEXT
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

-- The columns from title_key to search_text are worked out from the others. They are stored here, and not in the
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
    search_text TEXT NOT NULL,
    edition TEXT NOT NULL DEFAULT '',
    other_isbns TEXT NOT NULL DEFAULT ''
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

-- A record's other ISBNs, in the form that is searched.
CREATE TABLE record_isbns (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    isbn_key TEXT NOT NULL
);
CREATE INDEX record_isbns_by_key ON record_isbns (isbn_key);
CREATE INDEX record_isbns_by_record ON record_isbns (record_id);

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
    removed_on TEXT,
    item_type TEXT NOT NULL DEFAULT '',
    note TEXT NOT NULL DEFAULT ''
);
CREATE INDEX items_by_record ON items (record_id);
CREATE INDEX items_by_shelf ON items (location_id, shelf_key);
CREATE INDEX items_by_accession ON items (CAST(accession AS INTEGER)) WHERE accession NOT GLOB '*[^0-9]*';
CREATE INDEX items_by_day ON items (accessioned_on) WHERE accessioned_on IS NOT NULL;
CREATE INDEX items_by_state ON items (state) WHERE state != 'shelf';

-- ===== Serials =====

-- An issue is stored as JSON, such as {"numbers":[[13,13],[3,4]],"captions":["v.","no."]} for v.13 no.3/4.

-- revision rises with each correction, so that the journal undoes them newest first.
CREATE TABLE sequences (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    first_year INTEGER,
    prefers_whole INTEGER NOT NULL DEFAULT 0,
    revision INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX sequences_by_record ON sequences (record_id, position);

CREATE TABLE patterns (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    kind TEXT NOT NULL,
    marc TEXT NOT NULL,
    start TEXT
);
CREATE INDEX patterns_by_sequence ON patterns (sequence_id);

CREATE TABLE unpublished (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    issue TEXT NOT NULL
);
CREATE INDEX unpublished_by_sequence ON unpublished (sequence_id);

-- The subscription covers the issues from the place claims_from to last_issue.
-- source_key is a digest of the imported row that made the holding. usual_delay was learnt under a former title.
CREATE TABLE holdings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    location_id INTEGER NOT NULL REFERENCES locations,
    call_number TEXT NOT NULL,
    vendor_id INTEGER REFERENCES vendors,
    method TEXT NOT NULL,
    price INTEGER,
    currency TEXT,
    status TEXT NOT NULL,
    note TEXT NOT NULL,
    routing TEXT NOT NULL,
    delivery TEXT NOT NULL,
    claim_after_days INTEGER,
    grace_days INTEGER,
    claims_from INTEGER,
    claims_sequence_id INTEGER REFERENCES sequences,
    last_issue TEXT,
    next_issue TEXT,
    next_sequence_id INTEGER REFERENCES sequences,
    taken_on TEXT NOT NULL,
    treatment TEXT NOT NULL,
    binding_unit TEXT NOT NULL,
    retention_months INTEGER NOT NULL,
    colour TEXT NOT NULL,
    lettering TEXT NOT NULL,
    title_page TEXT NOT NULL,
    source_key TEXT,
    usual_delay INTEGER NOT NULL DEFAULT 0,
    came_ended INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX holdings_by_record ON holdings (record_id);
CREATE INDEX holdings_by_sequence ON holdings (next_sequence_id);
CREATE INDEX holdings_by_claims_sequence ON holdings (claims_sequence_id);
CREATE INDEX holdings_by_source ON holdings (source_key);

-- An old run as it was taken over: no move or loss changes it. Places are those of rules/serials/places.py.
-- last_place is NULL while a run is open. One with a volume_id gives only the years typed with that volume.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    kind TEXT NOT NULL,
    first_place INTEGER NOT NULL,
    last_place INTEGER,
    first_year INTEGER,
    last_year INTEGER,
    volume_id INTEGER REFERENCES volumes,
    first_until INTEGER,
    last_from INTEGER,
    first_month INTEGER,
    last_month INTEGER,
    is_fiscal INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX runs_by_holding ON runs (holding_id);
CREATE INDEX runs_by_volume ON runs (volume_id) WHERE volume_id IS NOT NULL;
CREATE INDEX runs_by_sequence ON runs (sequence_id);

-- A stretch of the share of origin_id that has moved, gone or been bound: see Placement in rules/serials/share.py.
-- One origin's stretches never overlap, and what none of them covers is at home.
CREATE TABLE placements (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    origin_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    first_place INTEGER NOT NULL,
    last_place INTEGER NOT NULL,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    volume_id INTEGER REFERENCES volumes ON DELETE CASCADE,
    left_out INTEGER NOT NULL,
    removal_id INTEGER REFERENCES removals,
    ended_by INTEGER REFERENCES removals
);
CREATE INDEX placements_by_origin ON placements (origin_id, sequence_id, last_place);
CREATE INDEX placements_by_holding ON placements (holding_id, origin_id);
CREATE INDEX placements_by_sequence ON placements (sequence_id);
CREATE INDEX placements_by_volume ON placements (volume_id) WHERE volume_id IS NOT NULL;
CREATE INDEX placements_by_removal ON placements (removal_id) WHERE removal_id IS NOT NULL;
CREATE INDEX placements_by_discard ON placements (ended_by) WHERE ended_by IS NOT NULL;

-- A stretch of a subscription that has ended. Its gaps are claimed if it was paid for, and else only lacking.
CREATE TABLE periods (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    first_place INTEGER NOT NULL,
    last_place INTEGER NOT NULL,
    is_paid INTEGER NOT NULL
);
CREATE INDEX periods_by_holding ON periods (holding_id);

-- What runs and periods store of whole places, for one day of a month or one part of a number.
-- kind is held (by the old run), or for a gap paid, unpaid or disowned.
CREATE TABLE kept_parts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    place INTEGER NOT NULL,
    issue TEXT NOT NULL,
    kind TEXT NOT NULL
);
CREATE INDEX kept_parts_by_holding ON kept_parts (holding_id);

-- Listed by an upgrade, until a librarian has looked them over.
CREATE TABLE holdings_to_review (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings ON DELETE CASCADE,
    reason TEXT NOT NULL
);
CREATE INDEX reviews_by_holding ON holdings_to_review (holding_id);

-- The 雑誌コード in a title's 491 barcode, learnt at check-in. A weekly's ends in x, for its week.
CREATE TABLE magazine_codes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL UNIQUE,
    record_id INTEGER NOT NULL REFERENCES records ON DELETE CASCADE
);
CREATE INDEX magazine_codes_by_record ON magazine_codes (record_id);

-- One act of loss, withdrawal or discard. What it took points to it; its places are only those first named.
-- The reason 'moved' only ends a share: of what had moved in format 1, or of a MARC break that is no gap.
CREATE TABLE removals (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    first_place INTEGER NOT NULL,
    last_place INTEGER NOT NULL,
    reason TEXT NOT NULL,
    label TEXT NOT NULL,
    removed_on TEXT NOT NULL
);
CREATE INDEX removals_by_holding ON removals (holding_id);

-- A bound volume. Its item says where it is.
CREATE TABLE volumes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    item_id INTEGER NOT NULL UNIQUE REFERENCES items,
    treatment TEXT NOT NULL,
    spine TEXT NOT NULL,
    lacks TEXT NOT NULL,
    removal_id INTEGER REFERENCES removals
);
CREATE INDEX volumes_by_removal ON volumes (removal_id) WHERE removal_id IS NOT NULL;
CREATE INDEX volumes_by_holding ON volumes (holding_id);

-- The issues that a volume is for. Those that it was bound without are not present.
CREATE TABLE volume_spans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    volume_id INTEGER NOT NULL REFERENCES volumes,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    first_place INTEGER NOT NULL,
    last_place INTEGER NOT NULL,
    present INTEGER NOT NULL
);
CREATE INDEX volume_spans_by_volume ON volume_spans (volume_id);

-- A piece outside the numbering has a name, and the volume with which it belongs, in place of an issue.
-- holding_id is the holding under which it came, and moved_to the one where it stands, if that is another.
CREATE TABLE pieces (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    kind TEXT NOT NULL,
    issue TEXT,
    name TEXT NOT NULL,
    volume INTEGER,
    received_on TEXT NOT NULL,
    received_at TEXT NOT NULL,
    damaged INTEGER NOT NULL,
    price INTEGER,
    currency TEXT,
    note TEXT NOT NULL,
    item_id INTEGER REFERENCES items,
    bound_in INTEGER REFERENCES volumes,
    removal_id INTEGER REFERENCES removals,
    moved_to INTEGER REFERENCES holdings,
    half_of INTEGER
);
CREATE INDEX pieces_by_move ON pieces (moved_to) WHERE moved_to IS NOT NULL;
CREATE INDEX pieces_by_volume ON pieces (bound_in) WHERE bound_in IS NOT NULL;
CREATE INDEX pieces_by_removal ON pieces (removal_id) WHERE removal_id IS NOT NULL;
CREATE INDEX pieces_in_order ON pieces (
    holding_id, sequence_id, kind, json_extract(issue, '$.numbers[0][1]'), json_extract(issue, '$.numbers[1][1]')
);
CREATE INDEX pieces_by_sequence ON pieces (sequence_id);
CREATE INDEX pieces_by_day ON pieces (received_on);
CREATE INDEX pieces_by_item ON pieces (item_id) WHERE item_id IS NOT NULL;

-- The item of an issue that only an old run holds, made when it is first lent. holding_id is the run's own.
CREATE TABLE run_items (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    place INTEGER NOT NULL,
    item_id INTEGER NOT NULL UNIQUE REFERENCES items,
    removal_id INTEGER REFERENCES removals,
    part INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX run_items_by_holding ON run_items (holding_id);

-- A claim is closed by its issue's arrival, which is worked out and not stored. place is -1 for a silence.
CREATE TABLE claims (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    place INTEGER NOT NULL,
    times INTEGER NOT NULL DEFAULT 0,
    last_on TEXT,
    reply TEXT NOT NULL DEFAULT '',
    delayed_until TEXT,
    part INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX claims_by_holding ON claims (holding_id, place);

CREATE TABLE yearly_prices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    year INTEGER NOT NULL,
    decision TEXT NOT NULL DEFAULT '',
    price INTEGER,
    currency TEXT,
    UNIQUE (holding_id, year)
);

-- How much of the library's currency one unit of another cost for that subscription year.
CREATE TABLE exchange_rates (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    year INTEGER NOT NULL,
    currency TEXT NOT NULL,
    rate TEXT NOT NULL,
    UNIQUE (year, currency)
);

-- Words about a holding that are no part of its coverage. An unsettled one awaits review.
CREATE TABLE statement_notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    text TEXT NOT NULL,
    unsettled INTEGER NOT NULL
);
CREATE INDEX statement_notes_by_holding ON statement_notes (holding_id);

-- These two hold nothing that cannot be worked out again: see summaries.py.
CREATE TABLE cached_holdings (
    holding_id INTEGER PRIMARY KEY,
    token INTEGER NOT NULL DEFAULT (random()),
    version TEXT NOT NULL DEFAULT '',
    good_from TEXT NOT NULL DEFAULT '',
    good_until TEXT NOT NULL DEFAULT ''
);

CREATE TABLE cached_summaries (
    kind TEXT NOT NULL,
    holding_id INTEGER NOT NULL,
    matters_from TEXT,
    en TEXT NOT NULL,
    ja TEXT NOT NULL,
    PRIMARY KEY (kind, holding_id) ON CONFLICT REPLACE
) WITHOUT ROWID;

-- ===== Binding =====

-- Units are worked out from check-in. A plan is stored only for one that somebody has changed.
-- It stays while its volume is at the bindery, so that cancelling the order brings it back.
CREATE TABLE binding_plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    spine TEXT NOT NULL DEFAULT '',
    held_until TEXT,
    bind_incomplete INTEGER NOT NULL DEFAULT 0,
    volume_id INTEGER REFERENCES volumes
);
CREATE INDEX binding_plans_by_holding ON binding_plans (holding_id);
CREATE INDEX binding_plans_by_volume ON binding_plans (volume_id);

CREATE TABLE plan_spans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    plan_id INTEGER NOT NULL REFERENCES binding_plans,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    first_place INTEGER NOT NULL,
    last_place INTEGER NOT NULL
);
CREATE INDEX plan_spans_by_plan ON plan_spans (plan_id);

-- A supplement or index goes with its own volume unless it has a row here. No plan means left out.
CREATE TABLE plan_extras (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    piece_id INTEGER NOT NULL UNIQUE REFERENCES pieces,
    plan_id INTEGER REFERENCES binding_plans
);
CREATE INDEX plan_extras_by_plan ON plan_extras (plan_id);

CREATE TABLE binding_orders (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    binder_id INTEGER NOT NULL REFERENCES vendors,
    sent_on TEXT NOT NULL,
    due_on TEXT NOT NULL,
    cancelled INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE order_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    order_id INTEGER NOT NULL REFERENCES binding_orders,
    volume_id INTEGER NOT NULL UNIQUE REFERENCES volumes,
    sent_back TEXT NOT NULL DEFAULT ''
);
CREATE INDEX order_lines_by_order ON order_lines (order_id);

-- ===== Lending =====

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

-- The library's own borrower categories. Borrowers, loans and rules hold the name.
CREATE TABLE categories (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL UNIQUE
);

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

-- ===== Acquisitions =====

-- A fiscal year is known by the calendar year in which it starts.
CREATE TABLE closed_years (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    year INTEGER NOT NULL UNIQUE
);

CREATE TABLE funds (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    year INTEGER NOT NULL,
    department TEXT NOT NULL,
    account TEXT NOT NULL,
    department_key TEXT NOT NULL,
    account_key TEXT NOT NULL,
    UNIQUE (year, department_key, account_key)
);

-- A book, a year of a subscription, a binding order or a copy job. price is for one, before the discount.
-- requester is the name of one who is no borrower.
CREATE TABLE purchases (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    stage TEXT NOT NULL,
    control TEXT UNIQUE,
    title TEXT NOT NULL,
    department TEXT NOT NULL DEFAULT '',
    requester_id INTEGER REFERENCES borrowers,
    requester TEXT NOT NULL DEFAULT '',
    fund_id INTEGER REFERENCES funds,
    vendor_id INTEGER REFERENCES vendors,
    method TEXT NOT NULL DEFAULT '',
    quantity INTEGER NOT NULL DEFAULT 1,
    delivered INTEGER NOT NULL DEFAULT 0,
    paid INTEGER NOT NULL DEFAULT 0,
    price INTEGER,
    currency TEXT,
    rate TEXT NOT NULL DEFAULT '1',
    discount TEXT NOT NULL DEFAULT '0',
    selected_on TEXT,
    ordered_on TEXT,
    due_on TEXT,
    chased_on TEXT,
    reason TEXT NOT NULL DEFAULT '',
    holding_id INTEGER REFERENCES holdings,
    subscription_year INTEGER,
    binding_order_id INTEGER REFERENCES binding_orders
);
CREATE INDEX purchases_by_stage ON purchases (stage, kind);
CREATE INDEX purchases_by_requester ON purchases (requester_id) WHERE requester_id IS NOT NULL;
CREATE INDEX purchases_by_holding ON purchases (holding_id, subscription_year);
CREATE INDEX purchases_by_binding_order ON purchases (binding_order_id);

-- A year that was bought under a former title covers the title that continues it there.
CREATE VIEW subscription_years AS
SELECT holding_id, subscription_year AS year, paid FROM purchases WHERE holding_id AND stage != 'cancelled'
UNION ALL
SELECT later.id, subscription_year, paid FROM purchases
JOIN holdings AS earlier ON earlier.id = holding_id
JOIN record_links ON earlier_id = earlier.record_id AND relation = 'continues'
JOIN holdings AS later ON later.record_id = record_links.record_id AND later.location_id = earlier.location_id
WHERE stage != 'cancelled';

CREATE TABLE book_requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purchase_id INTEGER NOT NULL UNIQUE REFERENCES purchases,
    purpose TEXT NOT NULL,
    reading TEXT NOT NULL,
    author TEXT NOT NULL,
    publisher TEXT NOT NULL,
    year TEXT NOT NULL,
    isbn TEXT NOT NULL,
    volume TEXT NOT NULL,
    origin TEXT NOT NULL,
    class_number TEXT NOT NULL,
    title_key TEXT NOT NULL,
    isbn_key TEXT NOT NULL
);
CREATE INDEX book_requests_by_title ON book_requests (title_key);
CREATE INDEX book_requests_by_isbn ON book_requests (isbn_key);

-- invoice_line_id is NULL until the copy is paid for.
CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purchase_id INTEGER NOT NULL REFERENCES purchases,
    item_id INTEGER NOT NULL UNIQUE REFERENCES items,
    day TEXT NOT NULL,
    cost INTEGER NOT NULL,
    invoice_line_id INTEGER REFERENCES invoice_lines,
    returned_on TEXT
);
CREATE INDEX deliveries_by_purchase ON deliveries (purchase_id);

CREATE TABLE copy_jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purchase_id INTEGER NOT NULL UNIQUE REFERENCES purchases,
    service TEXT NOT NULL,
    theme TEXT NOT NULL,
    specification TEXT NOT NULL,
    amount INTEGER NOT NULL,
    record_id INTEGER REFERENCES records,
    source TEXT NOT NULL,
    source_year TEXT NOT NULL,
    pages TEXT NOT NULL,
    accepted_on TEXT,
    source_key TEXT UNIQUE
);
CREATE INDEX copy_jobs_by_record ON copy_jobs (record_id);

-- tax, postage and each line's price are in the invoice's currency.
CREATE TABLE invoices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    vendor_id INTEGER NOT NULL REFERENCES vendors,
    number TEXT NOT NULL,
    number_key TEXT NOT NULL,
    day TEXT NOT NULL,
    currency TEXT NOT NULL,
    rate TEXT NOT NULL,
    tax INTEGER NOT NULL,
    postage INTEGER NOT NULL,
    cancelled INTEGER NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX one_invoice_number ON invoices (vendor_id, number_key) WHERE NOT cancelled;

-- spent is the line with its share of tax and postage, in the library's currency.
CREATE TABLE invoice_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    invoice_id INTEGER NOT NULL REFERENCES invoices,
    purchase_id INTEGER NOT NULL REFERENCES purchases,
    quantity INTEGER NOT NULL,
    price INTEGER NOT NULL,
    spent INTEGER NOT NULL
);
CREATE INDEX invoice_lines_by_invoice ON invoice_lines (invoice_id);
CREATE INDEX invoice_lines_by_purchase ON invoice_lines (purchase_id);

-- Entries are never changed, and go only with a fund that was made by mistake.
-- A fund's figures are their sums, in the library's currency.
CREATE TABLE ledger (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    fund_id INTEGER NOT NULL REFERENCES funds,
    purchase_id INTEGER REFERENCES purchases,
    day TEXT NOT NULL,
    event TEXT NOT NULL,
    allocated INTEGER NOT NULL,
    committed INTEGER NOT NULL,
    spent INTEGER NOT NULL,
    note TEXT NOT NULL
);
CREATE INDEX ledger_by_fund ON ledger (fund_id, day);
CREATE INDEX ledger_by_purchase ON ledger (purchase_id);

-- ===== Shelves =====

-- Of a location, between two shelf keys; or of one department's loans.
CREATE TABLE stocktakes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    location_id INTEGER REFERENCES locations,
    first_key TEXT NOT NULL,
    last_key TEXT NOT NULL,
    borrower_id INTEGER REFERENCES borrowers,
    started_at TEXT NOT NULL,
    closed_on TEXT
);

-- A line for each scan and, once it is closed, for each missing item. finding is empty where all was well.
CREATE TABLE stocktake_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    stocktake_id INTEGER NOT NULL REFERENCES stocktakes,
    item_id INTEGER REFERENCES items,
    barcode TEXT NOT NULL,
    finding TEXT NOT NULL
);
CREATE INDEX stocktake_lines_by_stocktake ON stocktake_lines (stocktake_id);
CREATE INDEX stocktake_lines_by_item ON stocktake_lines (item_id);

CREATE TABLE in_house_uses (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL REFERENCES items,
    day TEXT NOT NULL
);
CREATE INDEX in_house_uses_by_item ON in_house_uses (item_id, day);

-- ===== Exchange =====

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

-- A digest of each imported row that cannot be known again by what it did: transactions, and some receipts.
CREATE TABLE replayed (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    source_key TEXT NOT NULL UNIQUE
);

-- Imported MARC records as MARC-in-JSON, so that an export loses no field. link is the title's control
-- number. A holdings record has no record_id until its title has been imported.
CREATE TABLE marc_records (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER REFERENCES records,
    holding_id INTEGER REFERENCES holdings,
    link TEXT NOT NULL,
    is_holdings INTEGER NOT NULL,
    data TEXT NOT NULL
);
CREATE INDEX marc_records_by_record ON marc_records (record_id);
CREATE INDEX marc_records_by_holding ON marc_records (holding_id);
CREATE INDEX marc_records_by_link ON marc_records (link);

-- rules is a JSON list of what --map takes.
CREATE TABLE import_mappings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL,
    rules TEXT NOT NULL,
    UNIQUE (kind, name_key)
);

-- A cell that an import could not read. It waits here until a librarian has dealt with it.
CREATE TABLE odd_cells (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    file TEXT NOT NULL,
    line INTEGER NOT NULL,
    field TEXT NOT NULL,
    text TEXT NOT NULL,
    record_id INTEGER REFERENCES records,
    borrower_id INTEGER REFERENCES borrowers
);
CREATE INDEX odd_cells_by_record ON odd_cells (record_id);
CREATE INDEX odd_cells_by_borrower ON odd_cells (borrower_id);
