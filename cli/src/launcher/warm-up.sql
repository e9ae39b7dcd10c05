-- The launcher archives the classes that this script loads, so it touches each common path.
CREATE TABLE logs AS FROM 'warm-up.csv';
CREATE TABLE slots (weight INT, id BIGINT UNIQUE);
INSERT INTO slots VALUES (3, ?), (2, ?), (1, ?);
CREATE VIEW held AS FROM slots JOIN logs USING (id);
DECLARE spare INT BETWEEN 0 AND 100;
PICK load AS FROM logs;
CREATE TABLE trees AS SELECT i AS id, i * 7919 % 61 AS girth, i * i % 997 AS height FROM range(6000) r(i);
CREATE TABLE felled AS SELECT slot, ?::BIGINT AS id FROM range(1, 4) r(slot);
CREATE VIEW timber AS FROM felled JOIN trees USING (id);
PICK planted AS FROM trees;

ASSERT (SELECT count(*) FROM held) = 3;
ASSERT NOT EXISTS (SELECT kind FROM held GROUP BY kind HAVING sum(weight) > 3);
ASSERT EXISTS (SELECT 1 FROM logs WHERE size = spare AND kind <> 'oak');
ASSERT NOT EXISTS (SELECT 1 FROM logs WHERE abs(size - spare) > 20);
ASSERT (SELECT sum(size) FROM load) + spare <= 120;
ASSERT NOT EXISTS (FROM felled WHERE id NOT IN (SELECT id FROM trees));
ASSERT NOT EXISTS (FROM felled a, felled b WHERE a.slot < b.slot AND a.id = b.id);
ASSERT (SELECT sum(girth) FROM timber) <= 100;
ASSERT (SELECT count(*) FROM planted) BETWEEN 2 AND 5;
ASSERT (SELECT sum(girth) FROM planted) >= 200;
MAXIMIZE (SELECT sum(weight * worth) FROM held) + (SELECT sum(worth) FROM load)
  + (SELECT sum(slot * height) FROM timber) - (SELECT sum(height) FROM planted);

SELECT * FROM held ORDER BY weight;
