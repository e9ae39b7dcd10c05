-- Release 0.1.0 wrote format-1.db.gz from this script. It holds every kind of thing that the format has.
CREATE TYPE size AS ENUM ('small', 'large');
CREATE TABLE items (id INT PRIMARY KEY, size size, cost DECIMAL(5, 2));
INSERT INTO items VALUES (1, 'small', 1.5), (2, 'large', 4), (3, 'large', 3);
CREATE TABLE orders (item INT REFERENCES items (id), n INT CHECK (n BETWEEN 0 AND 3) DEFAULT 1);
INSERT INTO orders VALUES (?, 2), (1, 0);
UPDATE orders SET n = n + ? WHERE n = 0;
PICK sold UP TO 2 TIMES AS FROM items;
CREATE TABLE totals AS
  SELECT size, count(*) AS n, max(o.n) AS most, ?::BOOLEAN AS flag
  FROM sold LEFT JOIN orders o ON item = id GROUP BY size;
DECLARE budget INT BETWEEN 0 AND 9;
DECLARE FUNCTION bonus(INT) RETURNS TINYINT;
CREATE MACRO spare(spent, kept := 0) AS budget - spent - kept;
CREATE VIEW bill AS SELECT spare(sum(n * cost)) AS rest FROM orders JOIN items ON item = id;
ASSERT paid: (SELECT rest FROM bill) >= 0;
MINIMIZE (SELECT rest FROM bill) - (SELECT sum(n) FROM totals WHERE flag) - bonus(1);

CREATE SCHEMA archive;
CREATE SEQUENCE archive.serial START 5;
CREATE TABLE archive.notes (id INT DEFAULT nextval('archive.serial'), note TEXT COLLATE nocase, twice INT AS (2 * id));
INSERT INTO archive.notes (note) VALUES ('Kept');
CREATE INDEX by_note ON archive.notes (id);
COMMENT ON TABLE items IS 'for sale';

DECLARE k INT BETWEEN 1 AND 3;
DECLARE share DOUBLE BETWEEN 0 AND 1;
DECLARE price DECIMAL(6, 2);
DECLARE huge HUGEINT;
DECLARE due DATE;
DECLARE moment TIMESTAMP;
DECLARE word TEXT;
DECLARE box size;
DECLARE open BOOLEAN;
CREATE TABLE sums AS
  SELECT id, k + id AS a, k - id AS b, k * cost AS c, k / 4 AS d, k // 2 AS e, k % 2 AS f, abs(k - 5) AS g,
    least(k, id) AS h, greatest(k, id) AS i, (price * 0.5)::INT AS j, round(price, 1) AS l, floor(price) AS m,
    CASE WHEN k < id OR NOT open THEN 'low' END AS n, coalesce(nullif(k, id), -1) AS o, k IS NOT DISTINCT FROM id AS p,
    k <= id AND nullif(k, 1) IS NULL AS q, bonus(id) AS r, upper(size::TEXT) AS s, sqrt(id) * k AS t, true AS u,
    EXISTS (FROM items i WHERE i.id > k + items.id) AS v, k IN (SELECT id + 1 FROM items) AS w,
    (SELECT avg(id) FROM items WHERE id <= k) > 1 AS x, (SELECT cost FROM items WHERE id = k) AS y,
    k / cost AS z, k * k AS beyond
  FROM items;
CREATE TABLE mixed AS
  SELECT a FROM sums UNION ALL SELECT * FROM (VALUES (k), (7)) UNION SELECT 9 EXCEPT SELECT 3;
CREATE TABLE paired AS SELECT s.id, i.id AS other FROM sums s FULL JOIN items i ON s.a = i.id;
CREATE TABLE grouped AS
  SELECT p, count(DISTINCT h) AS kinds, sum(a) FILTER (WHERE q) AS total, min(b) AS low, bool_and(w) AS every, bool_or(v) AS one
  FROM sums GROUP BY p;
CREATE TABLE cheapest AS SELECT id, k AS k2, (SELECT id FROM items i WHERE i.id <> o.id ORDER BY cost LIMIT 1) AS rival FROM items o;
CREATE TABLE shelf AS FROM items;
DELETE FROM shelf WHERE id = k;
CREATE MACRO above(bar) AS TABLE SELECT id FROM sums WHERE a > bar;

ASSERT k = 2 AND share * 4 = 1 AND price = 7.26 AND huge = 10000000000000000000000 AND open;
ASSERT due = DATE '2024-02-29' AND moment = TIMESTAMP '2024-02-29 12:30:00' AND box = 'large';
ASSERT (SELECT count(*) FROM above(3)) = 2 AND bonus(2) = 2 AND bonus(3) = 3;
MAXIMIZE (SELECT count(*) FROM shelf);
