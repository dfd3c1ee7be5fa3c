-- An issue is stored as JSON, such as {"numbers":[[13,13],[3,4]],"captions":["v.","no."]} for v.13 no.3/4.

CREATE TABLE sequences (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    first_year INTEGER,
    prefers_whole INTEGER NOT NULL DEFAULT 0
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
-- source_key is a digest of the imported row that made the holding.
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
    source_key TEXT
);
CREATE INDEX holdings_by_record ON holdings (record_id);
CREATE INDEX holdings_by_sequence ON holdings (next_sequence_id);
CREATE INDEX holdings_by_claims_sequence ON holdings (claims_sequence_id);
CREATE INDEX holdings_by_source ON holdings (source_key);

-- Places are those of rules/places.py. last_place is NULL while a run is open. volume_id is the bound volume
-- whose entry added the run, so that correcting the volume takes it away again.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    kind TEXT NOT NULL,
    first_place INTEGER NOT NULL,
    last_place INTEGER,
    first_year INTEGER,
    last_year INTEGER,
    volume_id INTEGER REFERENCES volumes
);
CREATE INDEX runs_by_holding ON runs (holding_id);
CREATE INDEX runs_by_volume ON runs (volume_id) WHERE volume_id IS NOT NULL;
CREATE INDEX runs_by_sequence ON runs (sequence_id);

-- Issues that were lost, withdrawn or discarded. It takes the places from the old runs; the pieces, volumes
-- and run items that it took point to it. The rows of one removal differ only in their places.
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
    removal_id INTEGER REFERENCES removals
);
CREATE INDEX pieces_by_volume ON pieces (bound_in) WHERE bound_in IS NOT NULL;
CREATE INDEX pieces_by_removal ON pieces (removal_id) WHERE removal_id IS NOT NULL;
CREATE INDEX pieces_in_order ON pieces (
    holding_id, sequence_id, kind, json_extract(issue, '$.numbers[0][1]'), json_extract(issue, '$.numbers[1][1]')
);
CREATE INDEX pieces_by_sequence ON pieces (sequence_id);
CREATE INDEX pieces_by_day ON pieces (received_on);
CREATE INDEX pieces_by_item ON pieces (item_id) WHERE item_id IS NOT NULL;

-- The item of an issue that only an old run holds, made when it is first lent.
CREATE TABLE run_items (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    place INTEGER NOT NULL,
    item_id INTEGER NOT NULL UNIQUE REFERENCES items,
    removal_id INTEGER REFERENCES removals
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
    delayed_until TEXT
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
