-- Where rides and shifts begin and end, to about 100 m. With no base map, this draws the city.
SELECT round(lat * 1000) / 1000 AS lat, round(lon * 1000) / 1000 AS lon
FROM (
    SELECT pickup_lat, pickup_lon FROM tasks
    UNION ALL SELECT dropoff_lat, dropoff_lon FROM tasks
    UNION ALL SELECT origin_lat, origin_lon FROM shifts
) AS places (lat, lon)
GROUP BY 1, 2
ORDER BY count(*) DESC
LIMIT :most
