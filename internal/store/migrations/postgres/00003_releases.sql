-- Keeps a process of an earlier release from writing; see postgres_upgrade.go.

-- +goose Up

-- A session of Parlor states the schema that it knows in the setting parlor.schema. Those of
-- the first releases state none. Other sessions, such as an operator's, may always write.
-- +goose StatementBegin
CREATE FUNCTION refuse_earlier_release() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('application_name') LIKE 'parlor %'
        AND coalesce(nullif(current_setting('parlor.schema', true), '')::bigint, 0)
            < (SELECT max(version_id) FROM goose_db_version) + (SELECT max(version_id) FROM goose_postgres_version)
    THEN
        RAISE 'a later release of parlor has upgraded this database: stop this process, and upgrade it';
    END IF;
    RETURN NULL;
END
$$;
-- +goose StatementEnd

-- No writer has a session during an upgrade, and each new session adds a row here. So
-- this covers all that a writer does, and costs a move nothing.
CREATE TRIGGER refuse_earlier_release BEFORE INSERT OR DELETE ON writers EXECUTE FUNCTION refuse_earlier_release();

-- These cover the statements that commit by themselves, outside the writer.
CREATE TRIGGER refuse_earlier_release BEFORE INSERT OR DELETE ON nodes EXECUTE FUNCTION refuse_earlier_release();
CREATE TRIGGER refuse_earlier_release BEFORE UPDATE OF node ON leases EXECUTE FUNCTION refuse_earlier_release();
CREATE TRIGGER refuse_earlier_release BEFORE INSERT ON listings EXECUTE FUNCTION refuse_earlier_release();
CREATE TRIGGER refuse_earlier_release BEFORE INSERT OR DELETE ON sightings EXECUTE FUNCTION refuse_earlier_release();
