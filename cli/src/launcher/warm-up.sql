-- The launcher archives the classes that this script loads, so it touches each common path.
CREATE TABLE logs AS FROM 'warm-up.csv';
CREATE TABLE slots (weight INT, id BIGINT UNIQUE);
INSERT INTO slots VALUES (3, ?), (2, ?), (1, ?);
CREATE VIEW held AS FROM slots JOIN logs USING (id);
DECLARE spare INT BETWEEN 0 AND 100;
PICK load AS FROM logs;

ASSERT (SELECT count(*) FROM held) = 3;
ASSERT NOT EXISTS (SELECT kind FROM held GROUP BY kind HAVING sum(weight) > 3);
ASSERT EXISTS (SELECT 1 FROM logs WHERE size = spare AND kind <> 'oak');
ASSERT NOT EXISTS (SELECT 1 FROM logs WHERE abs(size - spare) > 20);
ASSERT (SELECT sum(size) FROM load) + spare <= 120;
MAXIMIZE (SELECT sum(weight * worth) FROM held) + (SELECT sum(worth) FROM load);

SELECT * FROM held ORDER BY weight;
