CREATE SCHEMA ledger;

CREATE VIEW ledger.markets AS
SELECT market_id, policy, currency, timezone, speed_kmh, detour_factor, cost_per_km,
       commission_rate, closed
FROM books.markets;

CREATE VIEW ledger.tasks AS
SELECT market_id, task_id, published_at, pickup_by, dropoff_by, pickup_lat, pickup_lon,
       dropoff_lat, dropoff_lon, ride_km, price, willingness_to_pay,
       NULL::timestamptz AS finished_at, NULL::timestamptz AS cancelled_at
FROM books.answers;

CREATE VIEW ledger.shifts AS
SELECT market_id, driver_id, shift_start, shift_end, origin_lat, origin_lon,
       destination_lat, destination_lon, speed_kmh, cost_per_km, max_tasks
FROM books.shifts;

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
           coalesce(sum(margin + coalesce(willingness_to_pay - price, 0)), 0) AS welfare,
           coalesce(sum(approach_km), 0) AS empty_km
    FROM books.answers
    WHERE answers.market_id = markets.market_id
) AS totals;
