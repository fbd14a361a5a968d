-- Times are Unix milliseconds.

-- +goose Up
CREATE TABLE wallets (
    player_id  TEXT    NOT NULL PRIMARY KEY,
    balance    INTEGER NOT NULL DEFAULT 0 CHECK (balance >= 0), -- the sum of its entries in the ledger
    granted_at INTEGER NOT NULL,                                -- when it was opened or last topped up
    -- Totals of the bets that were won or lost. They outlast the bets, which go with their matches.
    decided    INTEGER NOT NULL DEFAULT 0,
    wins       INTEGER NOT NULL DEFAULT 0,
    profit     INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;

CREATE TABLE ledger (
    number     INTEGER PRIMARY KEY AUTOINCREMENT,
    player_id  TEXT    NOT NULL,
    kind       TEXT    NOT NULL, -- opening, top_up, stake, payout, refund or carried
    amount     INTEGER NOT NULL, -- negative for a stake
    room_id    TEXT    NOT NULL, -- or '' if the entry is not about a bet
    created_at INTEGER NOT NULL
);
CREATE INDEX ledger_by_player ON ledger (player_id, number);
CREATE INDEX ledger_by_age ON ledger (created_at) WHERE kind <> 'carried';

CREATE TABLE bets (
    number    INTEGER PRIMARY KEY AUTOINCREMENT,
    room_id   TEXT    NOT NULL,
    player_id TEXT    NOT NULL, -- the bettor
    bet_id    TEXT    NOT NULL,
    seat      INTEGER NOT NULL,
    amount    INTEGER NOT NULL CHECK (amount > 0),
    placed_at INTEGER NOT NULL,
    status    TEXT    NOT NULL DEFAULT 'open', -- then won, lost or refunded
    payout    INTEGER,                         -- includes the stake; NULL while the bet is open
    UNIQUE (room_id, player_id, bet_id)
);
CREATE INDEX open_bets ON bets (player_id) WHERE status = 'open';

-- Earlier matches have no bets to settle.
INSERT INTO followers (name, through) SELECT 'bets', number FROM matches ORDER BY number DESC LIMIT 1;
