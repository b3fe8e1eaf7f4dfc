CREATE VIEW ledger.markets AS
SELECT market_id, policy, objective, currency, timezone, speed_kmh, detour_factor, cost_per_km,
       commission_rate, cancellation_fee, no_show_fee, closed, halts.reason AS halted
FROM books.markets LEFT JOIN books.halts USING (market_id);

CREATE VIEW ledger.shifts AS
SELECT market_id, driver_id, shift_start, shift_end, origin_lat, origin_lon,
       destination_lat, destination_lon, speed_kmh, cost_per_km, max_tasks, ended_at
FROM books.shifts;

CREATE VIEW ledger.tasks AS
SELECT market_id, task_id, published_at, pickup_by, dropoff_by, pickup_lat, pickup_lon,
       dropoff_lat, dropoff_lon, ride_km, price, willingness_to_pay,
       CASE WHEN status = 'finished' AND ended_at <> dropoff_by THEN ended_at END AS finished_at,
       CASE WHEN status IN ('cancelled', 'no_show') THEN ended_at END AS cancelled_at,
       status, driver_id
FROM books.tasks;

CREATE VIEW ledger.assignments AS
SELECT market_id, task_id, driver_id, status, price, margin, runner_up_margin, approach_km,
       departs_at, arrives_at, pickup_by, picked_up_at, ended_at, presumed, cause, sequence,
       decided_at, recorded_at
FROM books.tasks
WHERE status <> 'rejected';

CREATE VIEW ledger.rejections AS
SELECT market_id, task_id, reason, price, cause, sequence, decided_at, recorded_at
FROM books.tasks
WHERE status = 'rejected';

CREATE VIEW ledger.moves AS
SELECT market_id, driver_id, departs_at, arrives_at, start_lat, start_lon, end_lat, end_lon,
       km, cost, number AS sequence
FROM books.moves;

CREATE VIEW ledger.postings AS
SELECT market_id, driver_id, kind, number, reversal, account, amount * minor_unit AS amount,
       currency, task_id, note, occurred_at, recorded_at
FROM books.postings JOIN books.markets USING (market_id);

CREATE VIEW ledger.payouts AS
SELECT market_id, driver_id, number AS run, -amount AS amount, currency, reversal,
       occurred_at AS paid_at, recorded_at
FROM ledger.postings
WHERE kind = 'payout' AND account = 'driver';

CREATE VIEW ledger.driver_statements AS
SELECT market_id, driver_id, occurred_at, kind, number, reversal, task_id, amount,
       sum(amount) OVER (
           PARTITION BY market_id, driver_id ORDER BY occurred_at, kind, number, reversal
       ) AS balance,
       currency, note, recorded_at
FROM ledger.postings
WHERE account = 'driver';

CREATE VIEW ledger.driver_earnings AS
SELECT market_id, driver_id, currency,
       count(*) FILTER (WHERE account = 'driver' AND kind = 'fare' AND NOT reversal) AS rides,
       coalesce(-sum(amount) FILTER (WHERE account = 'riders' AND kind = 'fare'), 0) AS fares,
       coalesce(-sum(amount) FILTER (WHERE account = 'riders' AND kind <> 'fare'), 0) AS fees,
       coalesce(sum(amount) FILTER (WHERE account = 'commission'), 0) AS commission,
       coalesce(-sum(amount) FILTER (WHERE account = 'moves'), 0) AS repaid,
       coalesce(sum(amount) FILTER (WHERE account = 'driver' AND kind <> 'payout'), 0) AS earned,
       coalesce(sum(amount) FILTER (WHERE account = 'cash'), 0) AS paid,
       sum(amount) FILTER (WHERE account = 'driver') AS owed
FROM ledger.postings
GROUP BY market_id, driver_id, currency;

-- Hours are cut in the market's zone but told apart as instants, so a repeated hour has two rows.
CREATE VIEW ledger.hourly_demand AS
SELECT market_id, hour, hour AT TIME ZONE timezone AS local_hour,
       count(*) AS tasks,
       count(*) FILTER (WHERE status = 'finished') AS served,
       count(*) FILTER (WHERE status = 'rejected') AS rejected,
       round(avg((status = 'finished')::integer), 4) AS service_rate,
       coalesce(sum(price) FILTER (WHERE status = 'finished'), 0) AS revenue
FROM books.tasks JOIN books.markets USING (market_id),
     date_trunc('hour', pickup_by, timezone) AS hour
GROUP BY market_id, hour, timezone;

CREATE VIEW ledger.market_summary AS
SELECT market_id, policy, currency, closed, halts.reason AS halted, last_sequence,
       rides.tasks, served, rejected, abandoned, open_rides, revenue,
       rides.margin - drives.cost AS profit,
       rides.margin - drives.cost + surplus AS welfare,
       rides.km + drives.km AS empty_km,
       money.*
FROM books.markets LEFT JOIN books.halts USING (market_id),
LATERAL (
    SELECT count(*) AS tasks,
           count(*) FILTER (WHERE status = 'finished') AS served,
           count(*) FILTER (WHERE status = 'rejected') AS rejected,
           count(*) FILTER (WHERE status IN ('cancelled', 'no_show')) AS abandoned,
           count(*) FILTER (WHERE status IN ('assigned', 'picked_up')) AS open_rides,
           coalesce(sum(price) FILTER (WHERE status = 'finished'), 0) AS revenue,
           coalesce(sum(margin) FILTER (WHERE status = 'finished'), 0) AS margin,
           coalesce(sum(willingness_to_pay - price) FILTER (WHERE status = 'finished'), 0) AS surplus,
           coalesce(sum(approach_km) FILTER (WHERE status = 'finished'), 0) AS km
    FROM books.tasks WHERE tasks.market_id = markets.market_id
) AS rides,
LATERAL (
    SELECT coalesce(sum(cost), 0) AS cost, coalesce(sum(km), 0) AS km
    FROM books.moves WHERE moves.market_id = markets.market_id
) AS drives,
LATERAL (
    SELECT coalesce(sum(fares), 0) AS fares, coalesce(sum(fees), 0) AS fees,
           coalesce(sum(commission), 0) AS commission, coalesce(sum(repaid), 0) AS repaid,
           coalesce(sum(earned), 0) AS earned, coalesce(sum(paid), 0) AS paid,
           coalesce(sum(owed), 0) AS owed
    FROM ledger.driver_earnings WHERE driver_earnings.market_id = markets.market_id
) AS money;
