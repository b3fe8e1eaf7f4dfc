CREATE SCHEMA ledger;

-- Once for each statement and not for each row, which keeps COPY fast. So an entry must be
-- inserted whole, by one statement.
CREATE FUNCTION books.require_balance() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    entry record;
BEGIN
    SELECT market_id, driver_id, kind, number, sum(amount) AS total INTO entry
    FROM added GROUP BY market_id, driver_id, kind, number, reversal HAVING sum(amount) <> 0;
    IF FOUND THEN
        RAISE check_violation USING
            MESSAGE = format('the postings of %s %s of driver %L in market %L add up to %s, not 0',
                             entry.kind, entry.number, entry.driver_id, entry.market_id, entry.total),
            HINT = 'Insert all the postings of an entry in one statement.';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER balanced AFTER INSERT ON books.postings REFERENCING NEW TABLE AS added
FOR EACH STATEMENT EXECUTE FUNCTION books.require_balance();

CREATE FUNCTION books.refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE restrict_violation USING
        MESSAGE = format('%s can only be added to', TG_TABLE_NAME),
        HINT = 'Correct an entry with ledger.reverse().';
END $$;

CREATE TRIGGER permanent BEFORE UPDATE OR DELETE OR TRUNCATE ON books.postings
FOR EACH STATEMENT EXECUTE FUNCTION books.refuse_change();
CREATE TRIGGER permanent BEFORE UPDATE OR DELETE OR TRUNCATE ON books.decisions
FOR EACH STATEMENT EXECUTE FUNCTION books.refuse_change();

CREATE FUNCTION ledger.reverse(market_id text, driver_id text, kind text, number bigint, note text)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO books.postings
    SELECT p.market_id, p.driver_id, p.kind, p.number, p.account, -p.amount, p.task_id,
           p.occurred_at, true, $5
    FROM books.postings AS p
    WHERE (p.market_id, p.driver_id, p.kind, p.number, p.reversal) = ($1, $2, $3, $4, false);
    IF NOT FOUND THEN
        RAISE no_data_found USING
            MESSAGE = format('driver %L has no %s %s in market %L', $2, $3, $4, $1),
            HINT = 'Look the entry up in ledger.driver_statements.';
    END IF;
    INSERT INTO books.unsent VALUES ($1, $2, $3, $4, true);
EXCEPTION WHEN unique_violation THEN
    RAISE unique_violation USING MESSAGE = format('%s %s has been reversed already', $3, $4);
END $$;
COMMENT ON FUNCTION ledger.reverse IS 'Posts the opposite of an entry, once, with a note on why.';

-- A cursor takes exactly one statement that returns rows, so a query cannot end its own
-- read-only transaction.
CREATE FUNCTION books.open_query(query text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    result refcursor := 'result';
BEGIN
    OPEN result NO SCROLL FOR EXECUTE query;
END $$;
