-- Shortest first, which puts an exact match at the top.
SELECT kind, id
FROM (
    SELECT 'driver', driver_id FROM shifts UNION ALL SELECT 'task', task_id FROM tasks
) AS names (kind, id)
WHERE strpos(lower(id), lower(:text)) > 0
GROUP BY kind, id
ORDER BY length(id), id, kind
LIMIT :most
