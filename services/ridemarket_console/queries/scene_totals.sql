-- The figures of market_summary as they stood when the scene begins.
SELECT served, abandoned, rejected,
       margin - cost AS profit, approach_km + km AS empty_km, revenue
FROM (
    SELECT count(*) FILTER (WHERE status = 'finished') AS served,
           count(*) FILTER (WHERE status <> 'finished') AS abandoned,
           coalesce(sum(price) FILTER (WHERE status = 'finished'), 0) AS revenue,
           coalesce(sum(margin) FILTER (WHERE status = 'finished'), 0) AS margin,
           coalesce(sum(approach_km) FILTER (WHERE status = 'finished'), 0) AS approach_km
    FROM assignments WHERE ended_at < :start
) AS rides, (
    SELECT count(*) AS rejected FROM rejections WHERE decided_at < :start
) AS refusals, (
    SELECT coalesce(sum(cost), 0) AS cost, coalesce(sum(km), 0) AS km
    FROM moves WHERE arrives_at < :start
) AS moved
