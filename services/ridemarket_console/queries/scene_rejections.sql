-- A rejection stays on the map for a while, so a scene has those from just before it too.
SELECT task_id, reason, price, published_at, decided_at, pickup_lat, pickup_lon
FROM rejected
WHERE published_at <= :end AND decided_at >= :start - interval '10 minutes'
