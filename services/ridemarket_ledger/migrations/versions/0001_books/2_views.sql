CREATE SCHEMA ledger;

CREATE VIEW ledger.assignments AS
SELECT market_id, task_id, driver_id, 'assigned' AS status, price, margin,
       round(price * (1 - commission_rate), 2) AS owed, approach_km, pickup_by, decided_at, sequence
FROM books.answers JOIN books.markets USING (market_id)
WHERE driver_id IS NOT NULL;

CREATE VIEW ledger.rejections AS
SELECT market_id, task_id, reason, price, decided_at, sequence
FROM books.answers
WHERE reason IS NOT NULL;

CREATE VIEW ledger.driver_earnings AS
SELECT market_id, driver_id, count(*) AS rides, sum(price) AS fares, sum(owed) AS owed
FROM ledger.assignments
GROUP BY market_id, driver_id;

CREATE VIEW ledger.market_summary AS
SELECT market_id, policy, currency, closed, last_sequence, totals.*
FROM books.markets,
LATERAL (
    SELECT count(*) AS tasks,
           count(driver_id) AS served,
           count(reason) AS rejected,
           coalesce(sum(price) FILTER (WHERE driver_id IS NOT NULL), 0) AS revenue,
           coalesce(sum(margin), 0) AS profit,
           coalesce(sum(approach_km), 0) AS empty_km
    FROM books.answers
    WHERE answers.market_id = markets.market_id
) AS totals;
