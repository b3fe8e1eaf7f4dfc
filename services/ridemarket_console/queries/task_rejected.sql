SELECT * FROM rejected WHERE task_id = :task_id
