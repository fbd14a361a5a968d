-- Email verification. Times are Unix milliseconds.

-- +goose Up
CREATE TABLE emails (
    player_id TEXT PRIMARY KEY,
    verified  TEXT NOT NULL DEFAULT '', -- the address that a link has verified, or ''
    pending   TEXT NOT NULL,            -- the address that awaits its link, or ''
    mail_id   TEXT NOT NULL             -- the last mail to the pending address, or ''
);

CREATE TABLE email_links (
    code_hash  BLOB    PRIMARY KEY,
    player_id  TEXT    NOT NULL,
    address    TEXT    NOT NULL,
    expires_at INTEGER NOT NULL
);
CREATE INDEX email_links_by_player ON email_links (player_id);
CREATE INDEX email_links_by_expiry ON email_links (expires_at);

-- Mail to send, and that of the last day, which the limits count.
CREATE TABLE mails (
    id           TEXT    PRIMARY KEY,
    player_id    TEXT    NOT NULL,
    address      TEXT    NOT NULL,
    mailbox      TEXT    NOT NULL,
    delivery     TEXT    NOT NULL,
    requested_at INTEGER NOT NULL,
    changed_at   INTEGER NOT NULL,
    attempts     INTEGER NOT NULL DEFAULT 0,
    due_at       INTEGER -- NULL once it is sent, given up or replaced
);
CREATE INDEX mails_due ON mails (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX mails_by_player ON mails (player_id, requested_at);
CREATE INDEX mails_by_mailbox ON mails (mailbox, requested_at);
CREATE INDEX mails_by_time ON mails (requested_at);
