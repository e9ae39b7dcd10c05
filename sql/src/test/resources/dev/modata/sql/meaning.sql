-- Each case starts at a line "-- #", and its lines "-->" are what it must give.

-- # the quotient of two integer columns is exact
PICK p AS FROM range(1, 6) t(v);
ASSERT (SELECT sum(1 / v) FROM p) = 1 + 1 / 3 + 1 / 5;
MAXIMIZE (SELECT max(v / 3) FROM p);
FROM p ORDER BY v;
--> optimal 5/3
--> 1
--> 3
--> 5

-- # known arithmetic is exact in a goal, and plain in a view
CREATE VIEW third AS SELECT 1 / 3 AS v;
ASSERT 0.1::DOUBLE + 0.7::DOUBLE = 0.8;
MAXIMIZE 1 / 3; MAXIMIZE (SELECT 3 * v FROM third);
--> optimal 1/3, 999999999/1000000000
--> warning: v loses digits

-- # a large double keeps the digits that it shows
PICK p AS FROM (VALUES (138721055226::DOUBLE), (1e22), (0.1::FLOAT::DOUBLE)) t(v) WHERE v > 1;
MAXIMIZE (SELECT sum(v) FROM p);
--> optimal 10000000000138721055226

-- # one late double that outgrows 64 bits in billionths
PICK p AS SELECT if(i = 4999, 2e10, i % 7) AS v, if(i = 4998, 1e30, 1)::DOUBLE AS w FROM range(5000) r(i);
ASSERT (SELECT count(*) FROM p) = 2;
MAXIMIZE (SELECT sum(v) FROM p); MAXIMIZE (SELECT sum(w) FROM p WHERE v < 1e10 OR w > 1);
--> optimal 20000000006, 1

-- # a rounded column equals only a constant that is rounded too
PICK p AS SELECT v FROM (VALUES (pi()), (1)) t(v);
MAXIMIZE (SELECT count(*) FROM p WHERE v = round(pi(), 9));
--> optimal 1
--> warning: v loses digits

-- # a double that reads no row is not rounded
DECLARE x BIGINT BETWEEN 0 AND 100000000000;
ASSERT x * power(10, -10) <= 0.3 AND x * power(10, -300) > 0;
MAXIMIZE x;
--> optimal 3000000000

-- # a computed double is rounded once, with the known factors on both sides of an unknown
CREATE TABLE t AS SELECT v, ?::INT AS x FROM (VALUES (0), (25)) t(v);
CREATE VIEW decayed AS SELECT x, v, exp(-v) AS e FROM t;
ASSERT NOT EXISTS (FROM t WHERE x <> v // 25);
MAXIMIZE (SELECT sum(exp(-v) * x * 1e12) FROM t);
MAXIMIZE (SELECT sum(1e12 * e * x) FROM decayed);
--> optimal 2777588773/200000000, 2777588773/200000000
--> warning: exp(-v) * x * 1e12 loses digits
--> warning: 1e12 * e loses digits

-- # arithmetic on a computed double that loses no digits stays exact
PICK p AS FROM (VALUES (4), (9)) t(v);
MAXIMIZE (SELECT sum(sqrt(v) / 3) FROM p);
--> optimal 5/3

-- # tiny columns keep nine digits of their largest, also beside larger numbers
PICK p AS FROM (VALUES (1.2345678912e-10::DOUBLE, 3e-50::DOUBLE, 2e-25::DOUBLE), (1e-12, 1e-52, NULL)) t(a, b, c);
MAXIMIZE (SELECT sum(a) * 1e18 FROM p); MAXIMIZE (SELECT sum(b) * 1e52 FROM p);
MAXIMIZE (SELECT sum(coalesce(c, 1)) * 1e25 FROM p);
--> optimal 124456789, 301, 10000000000000000000000002
--> warning: a loses digits

-- # a function that fails on rows that the goal does not read
PICK p AS FROM (VALUES (0), (1), (100)) t(v);
MAXIMIZE (SELECT sum(log10(v) * 2) FROM p WHERE v > 0);
--> optimal 4

-- # a function of two rows warns
CREATE TABLE t AS FROM (VALUES (0), (2)) t(v); PICK p AS FROM t;
MAXIMIZE (SELECT sum(sqrt(abs(a.v - b.v))) FROM p a, t b);
--> optimal 707106781/250000000
--> warning: sqrt(abs(a.v - b.v)) loses digits

-- # distinct values among many kinds of row are listed, not compared in pairs
DECLARE x INT; DECLARE y INT; ASSERT x >= 0 AND y <= 3 AND x <= y;
CREATE VIEW two AS SELECT x AS v UNION ALL SELECT y;
CREATE VIEW eight AS SELECT a.v + b.v + c.v AS v FROM two a, two b, two c;
MAXIMIZE (SELECT count(DISTINCT a.v + b.v + c.v) FROM eight a, two b, two c);
--> optimal 6

-- # a branch beyond the machine ranges is no ray
DECLARE x INT; DECLARE y INT; ASSERT x <= 5 OR y > 3000000000; MAXIMIZE x;
--> optimal 5

-- # a ray may pass into a branch beyond the machine ranges
DECLARE x INT; DECLARE y INT; ASSERT y = (x > 3000000000)::INT; MAXIMIZE x;
--> unbounded: x can rise without limit

-- # an explicit order outranks the default one
SET default_order = 'DESC';
DECLARE x INT; ASSERT x >= (SELECT i FROM range(1, 10) t(i) ORDER BY i ASC LIMIT 1); MINIMIZE x;
--> optimal 1

-- # nothing overflows
CREATE TABLE t AS SELECT 2000000000::INT AS a, 9000000000000000000 AS b;
PICK p AS FROM t;
MAXIMIZE (SELECT sum(a * a) FROM p); MAXIMIZE (SELECT sum(a * a * b * b) FROM p);
--> optimal 4000000000000000000, 324000000000000000000000000000000000000000000000000000000

-- # a stored column widens rather than overflow
DECLARE x INT BETWEEN 0 AND 2000000000;
CREATE TABLE t AS SELECT x + x AS twice;
MAXIMIZE x;
FROM t;
--> optimal 2000000000
--> 4000000000

-- # a narrow column bounds what is inserted into it
DECLARE x INT;
CREATE TABLE t (v TINYINT);
INSERT INTO t VALUES (x + 1);
MAXIMIZE x;
--> optimal 126

-- # the widest integers
DECLARE x HUGEINT; DECLARE u UHUGEINT;
ASSERT u = 2 * x + 1 AND x = 170141183460469231731687303715884105727;
SELECT u;
--> feasible
--> 340282366920938463463374607431768211455

-- # casts round as DuckDB does
DECLARE x INT BETWEEN 5 AND 5;
MAXIMIZE (x * 0.5)::INT; MAXIMIZE (x / 2)::INT; MAXIMIZE (-x * 0.5)::INT; MAXIMIZE (x / 3)::DECIMAL(4, 2); MAXIMIZE x * 1.5 % 2;
--> optimal 3, 2, -3, 167/100, 3/2

-- # dividing by a zero in the data gives NULL
PICK p AS FROM (VALUES (0), (2)) t(n);
ASSERT (SELECT count(*) FROM p) = 2;
DECLARE x INT BETWEEN 0 AND 9;
MAXIMIZE (SELECT sum(x // n) + count(x / n) FROM p);
--> optimal 5

-- # bounds are rounded inwards, and an empty range is infeasible
DECLARE x INT BETWEEN 1.2 AND 1.8;
--> infeasible: DECLARE x

-- # a sum in a view or macro is NULL over no rows
PICK p AS FROM range(1, 4) t(v);
CREATE VIEW whole AS SELECT sum(v) AS total FROM p;
CREATE MACRO total(v) AS sum(v);
ASSERT (SELECT total FROM whole) <= 2 OR (SELECT total(v) FROM p) <= 2;
MINIMIZE (WITH own AS (SELECT sum(v) AS total FROM p) SELECT total FROM own);
--> optimal 1

-- # macros take unknowns, defaults and tables
CREATE MACRO times(v, k := 2) AS v * k;
DECLARE x INT BETWEEN 0 AND 9;
CREATE MACRO shifted(v) AS v + x;
PICK p AS FROM range(1, 5) t(v);
CREATE MACRO above(n) AS TABLE FROM p WHERE v > n;
ASSERT (SELECT sum(v) FROM above(2)) <= 3 AND times(x) <= 7 AND times(x, k := 3) <= 8;
MAXIMIZE shifted(1) + (SELECT count(*) FROM p);
SELECT shifted(10), max(v) FROM above(0);
--> optimal 6
--> 12 | 3

-- # enums are ordered by their labels' positions, and join with text
CREATE TYPE mood AS ENUM ('sad', 'calm', 'happy');
DECLARE m mood;
CREATE TABLE days (day INT, felt mood UNIQUE);
INSERT INTO days VALUES (1, ?), (2, ?), (3, 'calm');
ASSERT m > 'sad'::mood AND m <> 'happy';
MAXIMIZE (SELECT sum(day * worth) FROM days JOIN (VALUES ('happy', 3), ('sad', 1)) w(name, worth) ON felt = name);
SELECT m, felt FROM days ORDER BY day;
--> optimal 7
--> calm | sad
--> calm | happy
--> calm | calm

-- # dates, timestamps and intervals
DECLARE t TIMESTAMP BETWEEN '2024-01-01' AND TIMESTAMP '2024-01-03 00:00:00';
DECLARE d DATE; DECLARE late BOOLEAN;
ASSERT t + INTERVAL 90 MINUTE >= TIMESTAMP '2024-01-02 10:00:00' AND t::DATE = d - 3;
ASSERT late = (t - TIMESTAMP '2024-01-01' > INTERVAL 1 DAY);
MINIMIZE t - TIMESTAMP '2024-01-02';
SELECT t, d, late;
--> optimal 30600000000
--> 2024-01-02T08:30 | 2024-01-05 | true

-- # text unknowns can take new strings
CREATE TABLE names (name TEXT PRIMARY KEY);
INSERT INTO names VALUES (''), ('text 1');
INSERT INTO names SELECT ? FROM range(4);
SELECT count(DISTINCT name) FROM names;
--> feasible
--> 6

-- # known text is ordered by its bytes
PICK p AS FROM (VALUES ('Z'), ('a'), ('é'), ('😀'), ('～')) t(s);
ASSERT (SELECT min(s) FROM p) > 'Z' AND (SELECT max(s) FROM p) < '😀';
MAXIMIZE (SELECT count(*) FROM p);
--> optimal 3

-- # hostile text stays text
PICK "it's; --" AS FROM (VALUES ('x''); DROP TABLE t; --', 2), ('? $n "', 1)) t("a""b", v);
DECLARE "s'" TEXT;
ASSERT "s'" IN (SELECT "a""b" FROM "it's; --" WHERE v = 2);
SELECT "s'";
--> feasible
--> x'); DROP TABLE t; --

-- # any function of a key that a join makes known
CREATE TABLE words AS FROM (VALUES ('apple', 1), ('bean', 5), ('avocado', 3)) t(name, v);
CREATE TABLE choice AS SELECT ?::TEXT AS name;
CREATE VIEW chosen AS FROM choice JOIN words USING (name);
ASSERT EXISTS (FROM chosen WHERE name LIKE 'a%' AND name > 'ab');
MAXIMIZE (SELECT sum(v * length(name)) FROM chosen);
--> optimal 21

-- # a looked-up cell is a known factor and a known argument
CREATE TABLE w AS FROM (VALUES (1, 'apple', 1.5::DOUBLE), (2, 'bean', 2.25)) t(id, name, v);
DECLARE k INT; DECLARE n INT BETWEEN 0 AND 4;
MAXIMIZE n * (SELECT v FROM w WHERE id = k) + length((SELECT name FROM w WHERE id = k));
--> optimal 13

-- # a solution never makes a scalar subquery give two rows
CREATE TABLE w AS FROM (VALUES (1, 5), (1, 6), (2, 3)) t(id, v);
PICK q AS FROM w;
ASSERT (SELECT count(*) FROM q WHERE id = 1) = 2;
PICK p AS FROM range(1, 3) r(k);
MAXIMIZE (SELECT sum((SELECT v FROM q WHERE id = k)) FROM p);
--> optimal 3

-- # functions of several rows' known columns, and lateral tables
PICK p AS FROM (VALUES ('a', [1, 2]), ('b', [2, 3]), ('c', [3])) t(name, tags);
ASSERT (SELECT count(DISTINCT tag) FROM p, unnest(tags) u(tag)) = 3;
ASSERT NOT EXISTS (FROM p a WHERE EXISTS (FROM p b WHERE a.name < b.name AND list_has_any(a.tags, b.tags)));
SELECT name FROM p ORDER BY name;
--> feasible
--> a
--> c

-- # known subqueries may use all of DuckDB
CREATE TABLE t AS FROM range(1, 6) r(v);
DECLARE x DECIMAL(9, 3); DECLARE y INT;
ASSERT x <= (SELECT v / 3 FROM t ORDER BY v DESC LIMIT 1) + (SELECT median(v) FROM t);
ASSERT y IN (WITH RECURSIVE f(n) AS (SELECT 1 UNION ALL SELECT 2 * n FROM f WHERE n < 40) SELECT n FROM f WHERE n <= y);
MAXIMIZE x; MAXIMIZE y;
--> optimal 2333/500, 64

-- # fresh unknowns beside windows and a limit
CREATE TABLE u AS
  SELECT row_number() OVER (ORDER BY v DESC) AS place, ?::BOOLEAN AS taken FROM range(1, 6) r(v) ORDER BY v DESC LIMIT 3;
MAXIMIZE (SELECT sum(place) FILTER (taken) FROM u);
--> optimal 6

-- # readers of one WITH entry share its fresh unknowns
CREATE TABLE t AS WITH one AS (SELECT ?::TINYINT AS v) SELECT a.v - b.v AS gap FROM one a, one b;
MAXIMIZE (SELECT sum(gap) FROM t);
--> optimal 0

-- # each copy of a picked row gets its own unknowns
PICK p UP TO 2 TIMES AS FROM range(1, 3) t(v);
PICK q AS FROM p WHERE v = 2;
CREATE TABLE r AS SELECT v, ?::TINYINT AS w FROM p;
ASSERT (SELECT count(*) FROM p) <= 3;
MAXIMIZE (SELECT sum(v) FROM q); MAXIMIZE (SELECT count(DISTINCT w) FROM r);
--> optimal 4, 3

-- # a pick keeps the rows that its source had
CREATE TABLE t AS FROM range(3) r(v);
PICK p AS FROM t;
DELETE FROM t WHERE v = 2;
INSERT INTO t VALUES (10);
MAXIMIZE (SELECT sum(v) FROM p); MAXIMIZE (SELECT sum(v) FROM t);
--> optimal 3, 11

-- # a copy keeps the rows that a table had, though more of their shape follow
CREATE TABLE t (k INT, v TINYINT);
INSERT INTO t VALUES (1, ?);
CREATE TABLE earlier AS FROM t;
INSERT INTO t VALUES (2, ?);
MAXIMIZE (SELECT sum(v) FROM earlier); MINIMIZE (SELECT sum(v) FROM t);
--> optimal 127, -1

-- # defaults, column lists and names
CREATE SEQUENCE ids;
CREATE TABLE t (id INT DEFAULT nextval('ids'), v INT CHECK (v = 7), note TEXT DEFAULT 'none');
DECLARE x INT;
INSERT INTO t (v) VALUES (?), (?);
INSERT INTO t VALUES (DEFAULT, x + 1, 'z');
INSERT INTO t BY NAME SELECT 7 AS v;
SELECT id, v, note, x FROM t ORDER BY id;
--> feasible
--> 1 | 7 | none | 6
--> 2 | 7 | none | 6
--> 3 | 7 | z | 6
--> 4 | 7 | none | 6

-- # foreign keys to a table with unknown keys, made before it had them or after
CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE older (id INT REFERENCES parent (id));
INSERT INTO parent VALUES (?), (?), (?);
CREATE TABLE newer (a INT REFERENCES parent, b INT, FOREIGN KEY (b) REFERENCES parent (id));
INSERT INTO older VALUES (4);
INSERT INTO newer VALUES (7, 9), (NULL, NULL);
FROM parent ORDER BY id;
--> feasible
--> 4
--> 7
--> 9

-- # a conflict names table constraints
CREATE TABLE t (v INT UNIQUE CHECK (v BETWEEN 1 AND 2), w INT NOT NULL);
INSERT INTO t SELECT ?, 0 FROM range(3);
--> infeasible: t CHECK (v BETWEEN 1 AND 2), t UNIQUE (v)

-- # UPDATE with an unknown condition, and DELETE after it
CREATE TABLE t AS FROM (VALUES (1, 10), (2, 20), (3, 30)) r(id, v);
UPDATE t SET v = v + 5 WHERE ? AND id > 1;
DELETE FROM t WHERE v = 25 OR (id = 1 AND ?);
ASSERT (SELECT count(*) FROM t) = 1;
MAXIMIZE (SELECT sum(v) FROM t);
FROM t;
--> optimal 35
--> 3 | 35
--> line 3 updates t: 2 | 20 | 25, 3 | 30 | 35
--> line 4 deletes t: 1 | 10, 2 | 25

-- # a table can be replaced and dropped
PICK p AS FROM range(3) t(v);
CREATE OR REPLACE TABLE p AS SELECT v + 1 AS v FROM p;
PICK q AS FROM p;
DROP TABLE p;
CREATE TABLE p AS SELECT 100 AS v;
MAXIMIZE (SELECT sum(v) FROM (FROM q UNION ALL FROM p));
--> optimal 106

-- # goals see known tables as they stand at each solve
CREATE TABLE caps AS SELECT 9 AS cap;
DECLARE x INT;
ASSERT x <= (SELECT min(cap) FROM caps);
MAXIMIZE x;
SELECT x;
INSERT INTO caps VALUES (4);
SELECT x;
--> optimal 4
--> 9
--> 4

-- # with no solution the script stops
DECLARE x INT BETWEEN 0 AND 1;
SELECT 'before';
ASSERT x > 1;
SELECT x;
SELECT 'after';
--> infeasible: line 4
--> before

-- # a top-level query tells declared unknowns from columns and aliases
CREATE TABLE t AS SELECT 1 AS a, 8 AS y;
DECLARE x INT BETWEEN 3 AND 3; DECLARE y INT BETWEEN 4 AND 4;
SELECT x, (x) + a, t.y, unknowns.y, (SELECT x) FROM t ORDER BY x;
--> feasible
--> 3 | 4 | 8 | 4 | 3

-- # an alias in HAVING, and GROUP BY ALL
PICK p AS FROM (VALUES (1, 5), (1, 6), (2, 3)) t(g, v);
ASSERT NOT EXISTS (SELECT g, sum(v) AS v FROM p GROUP BY ALL HAVING v > 6);
MAXIMIZE (SELECT sum(v) FROM p);
--> optimal 9

-- # only groups that have rows count
PICK p AS FROM (VALUES (1, 1), (1, 2), (2, 1)) t(g, v);
ASSERT NOT EXISTS (SELECT g FROM p GROUP BY g HAVING sum(v) < 2);
MAXIMIZE (SELECT count(*) FROM p);
--> optimal 2

-- # natural, semi and full joins
PICK p AS FROM (VALUES (1, 5), (2, 6), (3, 7)) t(id, v);
CREATE TABLE k AS FROM (VALUES (1), (4)) t(id);
ASSERT (SELECT sum(v) FROM p NATURAL JOIN k) = 5 AND (SELECT count(*) FROM p ANTI JOIN k USING (id)) = 1;
MAXIMIZE (SELECT sum(id) FROM p FULL JOIN k USING (id));
--> optimal 8

-- # a join of two known tables is checked through its extremes
CREATE TABLE asks AS SELECT i % 2 AS region, 10 + i AS price FROM range(6) r(i);
CREATE TABLE bids AS SELECT i % 2 AS region, 3 * i AS price FROM range(6) r(i);
DECLARE fee INT;
ASSERT NOT EXISTS (FROM asks a JOIN bids b USING (region) WHERE a.price + fee < b.price);
MINIMIZE fee;
--> optimal 4

-- # real unknowns are exact, and shown as doubles
CREATE TABLE t AS SELECT i, (i / 2)::DOUBLE AS v FROM range(3) r(i);
UPDATE t SET v = v + ? WHERE i = 1;
ASSERT (SELECT sum(v) FROM t) = 4 / 3;
MAXIMIZE (SELECT 3 * v FROM t WHERE i = 1);
--> optimal 1
--> line 3 updates t: 1 | 0.5 | 0.3333333333333333

-- # unknown functions on text and reals
DECLARE FUNCTION owner(TEXT, DATE) RETURNS TEXT;
DECLARE FUNCTION rate(DOUBLE) RETURNS DECIMAL(4, 1);
ASSERT owner('a', DATE '2020-01-01') = 'z' AND owner('b', '2020-01-01') <> 'z' AND rate(0.5) = 2.5;
SELECT owner('a', DATE '2020-01-01'), owner('b', DATE '2020-01-01') = 'z', rate(0.5), rate(NULL);
--> feasible
--> z | false | 2.5 | null

-- # unbounded names the unknown that runs away
CREATE TABLE stock AS SELECT i, ?::BIGINT AS level FROM range(2) r(i);
DECLARE x INT BETWEEN 0 AND 1000;
MAXIMIZE x; MINIMIZE (SELECT sum(level) FROM stock);
--> unbounded: stock.level can fall without limit

-- # files are relative to the script, and COPY writes solved rows
COPY (SELECT i AS id, 10 * i AS v FROM range(1, 4) r(i)) TO 'items.csv';
PICK p AS FROM 'items.csv';
ASSERT (SELECT sum(items.v) FROM p JOIN 'items.csv' USING (id)) = 60;
COPY p TO 'picked.parquet';
SELECT count(*), 'a.csv' IS DISTINCT FROM 'b.csv' FROM 'picked.parquet', read_csv('items.csv');
--> feasible
--> 9 | true

-- # a product of unknowns
DECLARE x INT; DECLARE y INT;
ASSERT 1 + (x + 1) * (y - 2) = 3;
--> 3:12: (x + 1) * (y - 2) multiplies two unknowns

-- # a function of an unknown
DECLARE d DATE; ASSERT year(d) = 2020;
--> 2:24: year(d) is looked up in a table of its values, but its unknowns have more than a million

-- # a function is fine where no row has an unknown
CREATE TABLE t (id INT, name TEXT); INSERT INTO t VALUES (1, 'ab'), (2, ?);
MAXIMIZE (SELECT sum(length(name)) FROM t WHERE id = 1);
--> optimal 2

-- # an unknown divisor
DECLARE x INT; MAXIMIZE 6 / x + x;
--> 2:25: 6 / x divides by an unknown that has no bounds
--> Add the bounds that fit, as in ASSERT x BETWEEN 0 AND 1000.

-- # an order on unknown text
DECLARE s TEXT; ASSERT s < 'b';
--> 2:24: s < 'b' puts an unknown text in order

-- # an average as an objective
PICK p AS FROM range(3) t(v); MAXIMIZE (SELECT avg(v) FROM p);
--> optimal 2

-- # another aggregate
PICK p AS FROM range(3) t(v); MAXIMIZE (SELECT median(v) FROM p);
--> 2:48: median(v) is not supported on rows that depend on unknowns

-- # a limit over unknown rows
PICK p AS FROM range(3) t(v); MAXIMIZE (SELECT v FROM p ORDER BY v LIMIT 1);
--> optimal 2

-- # months
DECLARE d DATE; ASSERT d + INTERVAL 1 MONTH > DATE '2024-01-01';
--> 2:24: months and years differ in length

-- # a value that is no number
PICK p AS SELECT 'nan'::DOUBLE AS v; MAXIMIZE (SELECT sum(v) FROM p);
--> 2:47: the data holds nan

-- # random values in a goal
DECLARE x INT; ASSERT x > random();
--> 2:27: random() gives another value each time

-- # a placeholder with no type
CREATE TABLE t AS SELECT ? AS v;
--> 2:26: the type of this ? is not known
--> Add a cast, such as ?::INT or ?::TEXT.

-- # a placeholder in an assertion
ASSERT ? > 1;
--> 2:8: a ? can only stand in INSERT

-- # a misspelt column after wide characters
CREATE TABLE t AS SELECT 1 AS price;
SELECT 'é😀', prise FROM t;
--> 3:15: there is no column "prise"
--> Did you mean "price"?

-- # a misspelt table
PICK items AS FROM range(3) t(v); MAXIMIZE (SELECT sum(v) FROM itemz);
--> 2:64: there is no table "itemz"
--> Did you mean "items"?

-- # a column outside a query
PICK p AS FROM range(3) t(v); MAXIMIZE sum(v);
--> 2:44: there is no column or declared unknown "v"
--> Read it in a subquery: (SELECT sum(v) FROM p).

-- # an ambiguous name in a top-level query
CREATE TABLE t AS SELECT 1 AS x; DECLARE x INT; SELECT x FROM t;
--> 2:56: x is ambiguous

-- # an ambiguous name under its own alias
CREATE TABLE t AS SELECT 1 AS x; DECLARE x INT; SELECT x AS x FROM t;
--> 2:56: x is ambiguous

-- # a missing semicolon
DECLARE x INT
ASSERT x > 1;
--> 3:1: a semicolon is missing before ASSERT

-- # a misspelt statement
DECLARE x INT; MAXIMISE x;
--> 2:16: there is no statement MAXIMISE
--> Did you mean MAXIMIZE?

-- # a bracket that would reach out of the expression
DECLARE x INT; ASSERT x > 1) OR (true;
--> 2:28: this ) closes nothing

-- # an open quote
SELECT 'a;
--> 2:8: this quote is never closed

-- # a remote database
ATTACH 'jdbc:h2:mem:' AS far;
--> 2:8: this kind of server cannot be attached

-- # a transaction
BEGIN; DECLARE x INT;
--> 2:8: a statement with unknowns cannot be part of a transaction

-- # only the user's tables are shown
CREATE TABLE t AS SELECT 1 AS v; PICK p AS SELECT v + 1 FROM t; SOLVE; SHOW TABLES;
--> feasible
--> p
--> t

-- # a rollback takes a view's definition back
DECLARE x INT; CREATE VIEW cap AS SELECT 5 AS most; CREATE MACRO twice(v) AS 2 * v;
BEGIN; CREATE OR REPLACE VIEW cap AS SELECT 3 AS most; DROP MACRO twice; ROLLBACK;
ASSERT x <= (FROM cap); MAXIMIZE twice(x);
--> optimal 10

-- # a rollback leaves a pick its rows
CREATE TABLE t AS FROM range(4) r(v); PICK p AS FROM t;
BEGIN; DELETE FROM t; ROLLBACK;
MAXIMIZE (SELECT sum(v) FROM p);
--> optimal 6

-- # a table with unknowns is not dropped in a transaction
PICK p AS SELECT 1; BEGIN; DROP TABLE p;
--> 2:28: a statement with unknowns cannot be part of a transaction

-- # a string that spells an unknown's name is known data
DECLARE x INT; CREATE TABLE t (s TEXT); BEGIN; INSERT INTO t VALUES ('x'); COMMIT; FROM t;
--> feasible
--> x

-- # a unique index is a key, made before or after the unknowns
CREATE TABLE a (v INT CHECK (v BETWEEN 0 AND 9));
CREATE UNIQUE INDEX a_v ON a (v);
INSERT INTO a VALUES (?), (?), (?);
CREATE TABLE b AS SELECT ?::UTINYINT AS v FROM range(3);
CREATE INDEX plain ON b (v);
CREATE UNIQUE INDEX halves ON b ((v // 2) DESC);
MINIMIZE (SELECT sum(v) FROM a); MINIMIZE (SELECT sum(v) FROM b);
--> optimal 3, 6

-- # an enum compares with a cast label
CREATE TYPE grade AS ENUM ('c', 'b', 'a');
CREATE TABLE t (g grade);
INSERT INTO t VALUES (?);
ASSERT (FROM t) > 'b'::grade;
FROM t;
--> feasible
--> a

-- # zero bounds an unsigned unknown
DECLARE u UINTEGER; DECLARE w UBIGINT;
MINIMIZE u + w;
--> optimal 0

-- # a goal may be a bare query, and an objective may have a name
PICK p AS FROM range(6) t(v);
ASSERT SELECT count_if(v > 2) = 2 FROM p;
MAXIMIZE total: SELECT sum(v) FROM p;
--> optimal 12

-- # rounding functions
DECLARE x DECIMAL(4, 2) BETWEEN -2.25 AND -2.25; DECLARE n INT BETWEEN 5 AND 5;
MAXIMIZE floor(x); MAXIMIZE ceil(x); MAXIMIZE trunc(x); MAXIMIZE round(x, 1); MAXIMIZE sign(x);
MAXIMIZE round(n / 2); MAXIMIZE ceil(n / 3); MAXIMIZE floor(-n / 3); MAXIMIZE floor(n) // 2;
--> optimal -3, -2, -2, -23/10, -1, 3, 2, -2, 5/2

-- # days between dates, and an unknown number of intervals
DECLARE d DATE BETWEEN '2024-01-01' AND '2024-12-31'; DECLARE n INT;
ASSERT TIMESTAMP '2024-01-01 10:00' + n * INTERVAL 1 HOUR <= TIMESTAMP '2024-01-02';
MAXIMIZE date_diff('day', DATE '2024-03-01', d); MAXIMIZE n;
--> optimal 305, 14

-- # the least and greatest of times
PICK p AS FROM (VALUES (TIME '09:00', TIMESTAMPTZ '2024-01-03 09:00+00'), ('10:30', '2024-01-02 09:00+00'),
                       ('13:00', '2024-01-03 09:00+00')) t(start, stamp);
ASSERT (SELECT max(start) < '12:00' AND min(stamp) > '2024-01-02 10:30+01' FROM p);
MAXIMIZE (SELECT count(*) FROM p);
--> optimal 1

-- # a view may have columns that only top-level queries can read
PICK p AS FROM range(3) t(v);
CREATE VIEW summary AS SELECT sum(v) AS total, list(v ORDER BY v) AS vs FROM p WHERE v > 0;
CREATE VIEW ranked AS SELECT v, row_number() OVER (ORDER BY v DESC) AS place FROM p;
MAXIMIZE (SELECT total FROM summary); MINIMIZE (SELECT count(v) FROM ranked);
SELECT vs, place FROM summary, ranked WHERE v = 1;
--> optimal 3, 2
--> [1, 2] | 2

-- # a window function that a goal reads
PICK p AS FROM range(3) t(v);
MAXIMIZE (SELECT max(r) FROM (SELECT sum(v) OVER (ORDER BY v) AS r FROM p));
--> optimal 3

-- # changes that read other tables, under a WITH
CREATE TABLE s AS FROM (VALUES (1, 10), (2, 20), (3, 30)) t(id, pay);
CREATE TABLE c AS FROM (VALUES (1, 5), (2, 7), (2, 7)) t(id, step);
WITH k AS (FROM c) UPDATE s SET pay = step * ? FROM k WHERE k.id = s.id;
WITH r AS (SELECT 9 AS id) INSERT INTO s SELECT id, ? FROM r;
DELETE FROM s USING c WHERE s.id = c.id + 2 AND ?;
ASSERT (SELECT sum(pay) = 20 AND min(pay) > 0 FROM s);
MINIMIZE (SELECT sum(pay) FROM s WHERE id = 9);
SELECT pay FROM s ORDER BY id;
--> optimal 1
--> 5
--> 14
--> 1
--> line 4 updates s: 1 | 10 | 5, 2 | 20 | 14
--> line 6 deletes s: 3 | 30

-- # a ? as a default
CREATE TABLE t (v INT DEFAULT ?);
--> 2:31: a ? can only stand in

-- # a condition in a declaration
DECLARE x INT >= 0;
--> 2:15: expected BETWEEN or a semicolon

-- # an outer table has the name of an inner column
CREATE TABLE room AS FROM range(3) t(id);
CREATE TABLE talk AS SELECT ?::UTINYINT AS room FROM range(2);
ASSERT NOT EXISTS (FROM room WHERE (SELECT count(*) FROM talk WHERE talk.room = room.id) > 1);
MINIMIZE (SELECT sum(room) FROM talk);
--> optimal 1

-- # groups on unknowns with few values of each type
CREATE TYPE shift AS ENUM ('early', 'late');
CREATE TABLE rooms AS FROM (VALUES ('b', 9), ('a', 5), ('c', 1)) r(name, seats);
CREATE TABLE t (n INT, room TEXT, s shift, late BOOLEAN, day DATE CHECK (day BETWEEN '2024-02-28' AND '2024-02-29'),
                fee DECIMAL(3, 1) CHECK (fee IN (0.5, 0.7)));
INSERT INTO t SELECT n, ?, ?, ?, ?, ? FROM range(2, 6) r(n);
ASSERT NOT EXISTS (FROM t WHERE room NOT IN (SELECT name FROM rooms));
ASSERT NOT EXISTS (SELECT 1 FROM t JOIN rooms ON room = name GROUP BY room, seats HAVING sum(n) > seats);
MAXIMIZE (SELECT count(DISTINCT room) FROM t); MAXIMIZE (SELECT count(DISTINCT (s, late)) FROM t);
MINIMIZE (SELECT max(total) FROM (SELECT sum(n) AS total FROM t GROUP BY day + 1));
MAXIMIZE (SELECT sum(DISTINCT fee) FROM t);
--> optimal 2, 4, 7, 6/5

-- # a conflict keeps the assertion that leaves a grouping few keys
CREATE TABLE t AS SELECT ?::INT AS team FROM range(3);
ASSERT two: NOT EXISTS (FROM t WHERE team NOT BETWEEN 1 AND 2);
ASSERT three: (SELECT count(DISTINCT team) FROM t) = 3;
--> infeasible: two, three

-- # a conflict calls a constraint by its name
CREATE TABLE t (a INT CHECK (a > 0), b INT CONSTRAINT low CHECK (b < 3), CONSTRAINT rising CHECK (a + 1 < b));
INSERT INTO t VALUES (?, ?);
--> infeasible: t CHECK (a > 0), low, rising

-- # an error in a constraint points at its clause
CREATE TABLE t (a INT CHECK (a > 0), b INT,
  CHECK (a * b = 12));
INSERT INTO t VALUES (?, ?);
--> 3:3: a * b multiplies two unknowns

-- # a scalar subquery that has several rows in any solution
CREATE TABLE t AS SELECT ?::INT AS q FROM range(3);
ASSERT (SELECT q FROM t) >= 0;
--> 3:8: (SELECT q FROM t) stands for one value, but gives several rows

-- # an outer join with a side that the data leaves empty
CREATE TABLE t AS FROM (VALUES (1, 3), (2, 0)) v(a, b);
CREATE VIEW pairs AS FROM t x LEFT JOIN t y ON x.a = y.a AND y.b < 0;
ASSERT EXISTS (FROM pairs);
MAXIMIZE (SELECT count(*) FROM (FROM pairs LIMIT 1));
--> optimal 1

-- # a fit to many rows is multiplied out, and exact
DECLARE a DOUBLE; DECLARE b DOUBLE;
MINIMIZE (SELECT sum((y - a - b * x) ** 2) FROM (SELECT i AS x, 3 * i + i % 2 AS y FROM range(101) r(i)));
SELECT b;
--> optimal 2550/101
--> 3.0

-- # a rational optimum under a bounded square is exact
DECLARE x DOUBLE; DECLARE y DOUBLE; ASSERT x * x + y * y <= 25; MAXIMIZE 3 * x + 4 * y;
--> optimal 25

-- # a square that is held at its optimum leaves a line to the next objective
DECLARE x DOUBLE BETWEEN 0 AND 9; DECLARE y DOUBLE BETWEEN 3 AND 9;
MINIMIZE (x + y - 10) ** 2; MAXIMIZE x;
--> optimal 0, 7

-- # an irrational deviation is held exactly for the next objective
CREATE TABLE t AS SELECT i, ?::DOUBLE AS x FROM range(3) r(i); DECLARE z INT BETWEEN 0 AND 3;
ASSERT NOT EXISTS (FROM t WHERE x NOT BETWEEN 2 * i AND 2 * i + 1.5);
MINIMIZE (SELECT stddev_pop(x) FROM t); MAXIMIZE z;
--> optimal 318943976924893/312500000000000, 3

-- # a square stops no ray beside it
DECLARE x INT; DECLARE y INT; MINIMIZE x * x - y;
--> unbounded: y can rise without limit

-- # a ratio runs away only with its dividend
DECLARE x DOUBLE; DECLARE y DOUBLE BETWEEN 1 AND 2; MAXIMIZE x / y;
--> unbounded: x can rise without limit

-- # a factor that only two assertions together bound
DECLARE x INT; DECLARE y INT; ASSERT x + y BETWEEN 0 AND 10 AND x - y BETWEEN -4 AND 4; MAXIMIZE x * y;
--> optimal 25

-- # a conflict keeps the assertion that bounds a factor
DECLARE x INT; DECLARE y INT;
ASSERT narrow: x BETWEEN 2 AND 5; ASSERT other: y < 1000; ASSERT prime: x * y = 13;
--> infeasible: narrow, prime

-- # a subquery that reads a sum of two known columns, beside a row with an unknown
CREATE TABLE pay (base INT, bonus INT); INSERT INTO pay VALUES (1, 2), (4, 5), (7, 1); INSERT INTO pay VALUES (0, ?);
CREATE TABLE bands AS FROM (VALUES (0, 4), (8, 10)) v(low, high); DECLARE x INT BETWEEN 0 AND 9;
ASSERT x = 0 OR NOT EXISTS (FROM pay WHERE NOT EXISTS (FROM bands WHERE low <= base + bonus AND base + bonus < high));
ASSERT x < 7 OR NOT EXISTS (FROM pay WHERE NOT EXISTS (FROM bands WHERE low <= base + bonus AND base + bonus < high - base));
MAXIMIZE x;
--> optimal 6

-- # a pick that takes most of many rows
PICK p AS FROM range(12000) r(i); ASSERT (SELECT count(*) FROM p) = 11998; MAXIMIZE (SELECT sum(i) FROM p);
--> optimal 71993999

-- # a real in each of many rows, of which most stay zero, times a column with NULLs
CREATE TABLE t AS SELECT nullif(i, 6999) AS worth, ?::DOUBLE AS x FROM range(7000) r(i);
ASSERT NOT EXISTS (FROM t WHERE x < 0 OR x > 1); ASSERT (SELECT sum(3 * x) FROM t) <= 4;
MAXIMIZE (SELECT sum(x * worth) FROM t);
--> optimal 27991/3

-- # a column with no bounds as a factor
CREATE TABLE t AS SELECT ?::INT AS q, ?::DOUBLE AS p FROM range(3); MAXIMIZE (SELECT sum(q * p) FROM t);
--> 2:90: q * p multiplies two unknowns, and no whole factor has bounds
--> Add the bounds that fit, as in ASSERT NOT EXISTS (FROM t WHERE q NOT BETWEEN 0 AND 1000).

-- # a square of a real that is to be large
DECLARE x DOUBLE BETWEEN 0 AND 3; MAXIMIZE x * x;
--> 2:44: x * x is not used in the convex direction

-- # products of reals that are not convex together
DECLARE x DOUBLE; DECLARE y DOUBLE; MINIMIZE x * x + y * y + 3 * x * y;
--> 2:62: 3 * x * y multiplies two unknowns that are real numbers, and the sum of such products is not convex

-- # teams whose sizes fix their number
CREATE TABLE t AS SELECT i * i AS skill, ?::INT AS team FROM range(6) r(i);
ASSERT NOT EXISTS (FROM t WHERE team NOT BETWEEN 1 AND 3);
ASSERT NOT EXISTS (SELECT team FROM t GROUP BY team HAVING count(*) <> 2);
MINIMIZE (SELECT var_pop(mean) FROM (SELECT avg(skill) AS mean FROM t GROUP BY team));
--> optimal 56/9

-- # the square of a long sum is not multiplied out
CREATE TABLE t AS SELECT ?::DOUBLE AS x FROM range(600); ASSERT NOT EXISTS (FROM t WHERE x NOT BETWEEN 0 AND 1);
ASSERT (SELECT sum(x) * sum(x) FROM t) <= 10000; MAXIMIZE (SELECT sum(x) FROM t);
--> optimal 100
