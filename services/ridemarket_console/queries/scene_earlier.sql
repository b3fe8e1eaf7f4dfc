-- The last few answers of each kind before the scene, so that a quiet market still has a list.
(
    SELECT task_id, price, decided_at, driver_id, NULL AS reason
    FROM assignments WHERE decided_at < :start ORDER BY decided_at DESC LIMIT 6
) UNION ALL (
    SELECT task_id, price, decided_at, NULL, reason
    FROM rejections WHERE decided_at < :start ORDER BY decided_at DESC LIMIT 6
)
